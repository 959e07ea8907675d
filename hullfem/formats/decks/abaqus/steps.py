"""Steps: the supports, loads and temperatures of each, which carry over from one to the next."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from hullfem import fem
from hullfem.arrays import Array, unit
from hullfem.errors import InputError
from hullfem.formats.decks.abaqus.amplitudes import Amplitude, Clock
from hullfem.formats.decks.abaqus.definitions import Definitions, Side
from hullfem.formats.decks.abaqus.keywords import Keyword, Row
from hullfem.formats.decks.abaqus.scopes import Assembly
from hullfem.formats.decks.abaqus.states import LoadKind, Loads, State, blended
from hullfem.formats.decks.building import MOST_MODES
from hullfem.formats.decks.dialects import Dialect
from hullfem.formats.decks.materials import positive
from hullfem.formats.decks.nodes import Held

NAMED_SUPPORTS = {
    "ENCASTRE": (0, 1, 2, 3, 4, 5),
    "PINNED": (0, 1, 2),
    **{f"{axis}SYMM": fem.Support.symmetry([], k).dofs for k, axis in enumerate("XYZ")},
    **{f"{axis}ASYMM": fem.Support.antisymmetry([], k).dofs for k, axis in enumerate("XYZ")},
}
_PROCEDURES = ("STATIC", "BUCKLE", "FREQUENCY")
_LOADS = ("CLOAD", "DLOAD", "DSLOAD")
KEYWORDS = (*_PROCEDURES, *_LOADS, "BOUNDARY", "TEMPERATURE", "INERTIARELIEF")

_ON_SURFACES = re.compile(r"(P|HP|TRVEC|EDNOR|EDSHR|EDTRA|EDLD)([1-6]?)")
_ON_ELEMENTS = {
    "GRAV": ("shell", "beam", "rod", "solid", "mass", "spring", "dashpot", "coupling", "rigid"),
    "CENTRIF": ("shell", "beam", "rod", "solid", "mass", "spring", "dashpot", "coupling", "rigid"),
    **dict.fromkeys(("BX", "BY", "BZ"), ("shell", "beam", "rod", "solid")),
    **dict.fromkeys(("PX", "PY", "PZ", "P1", "P2"), ("beam",)),
}
"""The loads that act on whole elements, and the families that take each."""
_VALUE_COUNTS = {"HP": 3, "TRVEC": 4, "EDLD": 4, "GRAV": 4, "CENTRIF": 7}
"""How many numbers a load has, where that is more than its size."""
LOAD_WIDTH = max(_VALUE_COUNTS.values())


@dataclass(frozen=True, eq=False)
class Step:
    """A step, apart from any mesh.

    Attributes:
        name: That of its case.
        keyword: Its *STEP.
        procedure: Its *STATIC, *BUCKLE or *FREQUENCY.
        state: What acts in it.
        material_temperatures: For each node, the temperature at which materials are taken.
        preload: What stays on the structure while its modes are found.
        mode_held: The supports of the buckling modes, where they are not those of the loads.
        waypoints: What acts at earlier shares of a general step's time, where an amplitude turns.
    """

    name: str
    description: str
    keyword: Keyword
    procedure: Keyword
    state: State
    material_temperatures: Array
    preload: State | None = None
    mode_held: Held | None = None
    waypoints: tuple[tuple[float, State], ...] = ()

    @property
    def is_general(self) -> bool:
        """Whether it goes on from the state that the last such step has left."""
        return self.procedure.name == "STATIC" and "PERTURBATION" not in self.keyword


def mode_range(procedure: Keyword) -> fem.ModeRange:
    """Read the data line of *BUCKLE or *FREQUENCY."""
    if not procedure.rows():
        raise InputError("has no number of modes. Add it on the next line.")
    row = procedure.rows()[0]
    vibrates = procedure.name == "FREQUENCY"
    solver = procedure.get("EIGENSOLVER", "LANCZOS" if vibrates else "")
    low, high = row.reals(1, 2) if solver in ("LANCZOS", "AMS") else (0.0, 0.0)
    if solver == "SUBSPACE":
        high = row.real(1)
    high = high if high > 0 else np.inf
    count = row.real(0) or (MOST_MODES if high < np.inf else 0)
    if count < 1:
        raise InputError("asks for no modes. Change the number.")
    if count > MOST_MODES:
        procedure.note(f"at most {MOST_MODES} modes are found.")
    if not vibrates:
        procedure.note(
            "only positive buckling factors are found. Reverse the loads for the others."
        )
    return fem.ModeRange(int(min(count, MOST_MODES)), low, high, with_mechanisms=vibrates)


def _without_op(keyword: Keyword) -> Keyword:
    """Return a keyword that removes nothing earlier."""
    kept = {key: value for key, value in keyword.parameters.items() if key != "OP"}
    return replace(keyword, parameters=kept)


class History:
    """Reads the steps in their order, and keeps what one leaves to the next."""

    def __init__(
        self, assembly: Assembly, definitions: Definitions, dialect: Dialect, is_nonlinear: bool
    ) -> None:
        """`is_nonlinear` tells whether the way to the end of a step may matter."""
        self._is_nonlinear = is_nonlinear
        self._assembly = assembly
        self._definitions = definitions
        self._dialect = dialect
        self._is_calculix = dialect.name == "calculix"
        self._clock = Clock(start=0.0, time=1.0)
        self._elapsed = 0.0
        self._running: list[Keyword] = []
        self._follows_perturbation = False
        held: Held = {}
        initial = np.zeros((len(assembly.points), 3))
        for keyword in assembly.root.keywords:
            with keyword.remarks.going_on(), keyword:
                if keyword.name == "BOUNDARY":
                    self._read_supports(keyword, held)
                elif keyword.name == "INITIALCONDITIONS":
                    keyword.get("TYPE")
                    if keyword.choice("TYPE", "TEMPERATURE", "VELOCITY") == "TEMPERATURE":
                        self._read_temperatures(keyword, initial)
        self._base = State(held, initial, initial)

    def _amplitude(self, keyword: Keyword) -> Amplitude:
        with keyword:
            return self._definitions.amplitude(keyword.get("AMPLITUDE"))

    def _factor(self, keyword: Keyword) -> float:
        if "AMPLITUDE" not in keyword:
            return 1.0
        return self._amplitude(keyword).at(self._clock)

    def _nodes(self, row: Row) -> Array:
        return self._assembly.nodes(self._assembly.root, row.text(0))

    def _read_supports(self, keyword: Keyword, held: Held) -> None:
        keyword.choice("TYPE", "DISPLACEMENT")
        factor = self._factor(keyword)
        for row in keyword.rows():
            with row:
                row.at_most(4)
                if row.text(1) in NAMED_SUPPORTS:
                    dofs = NAMED_SUPPORTS[row.text(1)]
                elif row.whole(1) in (0, 11):
                    row.note("a held temperature does nothing in these steps, and is passed over.")
                    continue
                else:
                    dofs = tuple(row.dofs(1))
                value = factor * row.real(3)
                held.update(
                    {(node, dof): value for node in self._nodes(row).tolist() for dof in dofs}
                )

    def _read_temperatures(self, keyword: Keyword, temperatures: Array) -> None:
        factor = self._factor(keyword)
        for row in keyword.rows():
            with row:
                row.at_most(4)
                temperatures[self._nodes(row)] = row.vector(1) * [factor, 1, 1]

    def _is_surface(self, row: Row) -> bool:
        """Tell whether a distributed load names a surface, as CalculiX lets *DLOAD do too."""
        root = self._assembly.root
        is_set = row.text(0) in root.labels["element"].sets and row.text(1) != "P"
        is_defined = self._definitions.is_defined("SURFACE", root, row.text(0))
        return row.name == "DSLOAD" or (self._is_calculix and is_defined and not is_set)

    def _side(self, elements: Array, label: str, number: str) -> Side:
        """Return the side of some elements that the label of a *DLOAD means."""
        if label.startswith("ED"):
            return self._definitions.side(elements, f"E{number}")
        if self._assembly.families[elements[0]] == "shell":
            return self._definitions.side(elements, "SNEG")  # pressure acts along the normal
        return self._definitions.side(elements, f"S{number}")

    def _targets(self, row: Row) -> list[tuple[LoadKind, Array]]:
        """Return the kinds of load on a line of *DLOAD or *DSLOAD, each with its elements."""
        assembly, name, label = self._assembly, row.text(0), row.text(1)
        on_surface = _ON_SURFACES.fullmatch(label)
        if on_surface and self._is_surface(row):
            sides = self._definitions.sides(assembly.root, name)
            if on_surface[1].startswith("ED") and any(side.kind != "edge" for side in sides):
                raise InputError(f"{label} needs a surface of shells' edges. Check it.")
            kind = LoadKind(row.name, on_surface[1], tag="" if self._is_calculix else name)
            return [(replace(kind, side=s.kind, number=s.number), s.elements) for s in sides]
        if row.name == "DSLOAD" or not (on_surface or label in _ON_ELEMENTS):
            row.give_up(f'the load "{label[:20]}"')
        everything = label == "GRAV" and not name
        elements = (
            np.arange(len(assembly.types)) if everything else assembly.elements(assembly.root, name)
        )
        families = set(assembly.families[elements].tolist())
        if families <= set(_ON_ELEMENTS.get(label, ())):
            direction = unit(row.vector(3)).round(6) + 0.0
            tag = f"{name} {direction}" if self._is_calculix and label == "GRAV" else ""
            return [(LoadKind(row.name, label, tag=tag), elements)]
        if not on_surface:
            row.give_up(f'the load "{label[:20]}" on these elements')
        side = self._side(elements, on_surface[1], on_surface[2])
        return [(LoadKind(row.name, on_surface[1], side.kind, side.number), elements)]

    def _read_loads(self, keyword: Keyword, loads: Loads) -> None:
        factor = self._factor(keyword)
        for row in keyword.rows():
            with keyword.remarks.going_on(), row:
                if keyword.name == "CLOAD":
                    targets = [(LoadKind("CLOAD", number=row.dof(1)), self._nodes(row))]
                else:
                    targets = self._targets(row)
                label = targets[0][0].label
                row.at_most(2 + _VALUE_COUNTS.get(label, 1))
                values = [factor * row.real(2), *row.reals(3, LOAD_WIDTH - 1)]
                direction = values[4:] if label == "CENTRIF" else values[1:4]
                if (
                    label in ("GRAV", "TRVEC", "EDLD", "CENTRIF")
                    and values[0]
                    and not any(direction)
                ):
                    raise InputError("has no direction. Give three components.")
                if label == "HP" and values[1] == values[2]:
                    raise InputError(
                        "gives the pressure at the level where it is zero. Change one."
                    )
                for kind, where in targets:
                    for target in where.tolist():
                        loads.setdefault(kind, {}).setdefault(target, []).append(values)

    def _renewed(self, step: Keyword, earlier: Loads) -> set[str]:
        """Return the keywords whose earlier supports, loads or temperatures OP=NEW removes."""
        firsts: dict[str, bool] = {}
        anywhere = set()
        for keyword in step.options:
            if keyword.name in KEYWORDS and keyword.choice("OP", "MOD", "NEW") == "NEW":
                anywhere.add(keyword.name)
            firsts.setdefault(keyword.name, keyword.name in anywhere)
        # CalculiX heeds only the first keyword of a kind, and has one list of distributed loads.
        in_calculix = {name for name, is_new in firsts.items() if is_new}
        if in_calculix & {"DLOAD", "DSLOAD"}:
            in_calculix |= {"DLOAD", "DSLOAD"}
        renewed = in_calculix if self._is_calculix else anywhere
        for name in sorted(
            (in_calculix ^ anywhere) & {"BOUNDARY", *(kind.keyword for kind in earlier)}
        ):
            self._dialect.matters(
                f"OP=NEW {'removes' if name in renewed else 'keeps'} an earlier *{name}"
            )
        return renewed

    def _carried_over(self, earlier: Loads, given: Loads, renewed: set[str]) -> Loads:
        kept = {kind: own for kind, own in earlier.items() if kind.keyword not in renewed}
        if all(any(kind.label == "GRAV" for kind in loads) for loads in (kept, given)):
            self._dialect.matters(
                "a GRAV in a new direction adds to an earlier step's"
                if self._is_calculix
                else "a GRAV replaces an earlier step's on the same elements"
            )
        return {kind: kept.get(kind, {}) | given.get(kind, {}) for kind in (*kept, *given)}

    def _end_of(self, step: Keyword, start: State, load_case: str = "1") -> State:
        """Return what acts at the end of a step. Buckling modes have the supports of LOAD CASE 2."""
        options = [
            keyword for keyword in step.options if keyword.get("LOADCASE", load_case) == load_case
        ]
        renewed = self._renewed(replace(step, options=options), start.loads)
        held = {} if "BOUNDARY" in renewed else dict(start.held)
        temperatures = (
            start.stress_free if "TEMPERATURE" in renewed else start.temperatures
        ).copy()
        given: Loads = {}
        is_relieved = start.is_relieved
        for keyword in options:
            with keyword.remarks.going_on(), keyword:
                if keyword.name == "BOUNDARY":
                    self._read_supports(keyword, held)
                elif keyword.name == "TEMPERATURE":
                    self._read_temperatures(keyword, temperatures)
                elif keyword.name in _LOADS:
                    self._read_loads(keyword, given)
                elif keyword.name == "INERTIARELIEF":
                    is_relieved = "REMOVE" not in keyword
                    if keyword.rows():
                        keyword.note("every direction that the supports leave free is relieved.")
        loads = self._carried_over(start.loads, given, renewed)
        return State(held, temperatures, start.stress_free, loads, is_relieved)

    def _is_preloaded(self, step: Keyword, procedure: str) -> bool:
        """Tell whether earlier steps' loads stiffen or soften the structure in this one."""
        if not self._base.is_loaded or (procedure == "STATIC" and "PERTURBATION" not in step):
            return False
        in_calculix = "PERTURBATION" in step
        in_abaqus = procedure == "BUCKLE"
        is_preloaded = in_calculix if self._is_calculix else in_abaqus
        if is_preloaded and procedure == "STATIC":
            step.note("the stiffness that earlier steps' loads add or take away is left out.")
        elif in_calculix != in_abaqus:
            verb = "preload" if is_preloaded else "do not preload"
            self._dialect.matters(f"earlier steps' loads {verb} the *{procedure} step")
        return is_preloaded and procedure != "STATIC"

    def _with_running(self, step: Keyword) -> Keyword:
        """Return a step with the earlier keywords whose amplitudes of total time still change."""
        running = [
            _without_op(each)
            for each in self._running
            if self._amplitude(each).changes_after(self._elapsed)
        ]
        for keyword in step.options:
            if any(keyword.name == each.name for each in running):
                keyword.refuse("a change while an earlier step's amplitude of total time goes on")
        return replace(step, options=[*step.options, *running])

    def _waypoints(self, step: Keyword, timed: list[Keyword]) -> Iterator[tuple[float, State]]:
        """Yield what acts wherever an amplitude turns. All without one changes evenly."""
        whole = self._clock
        kept = [_without_op(each) for each in timed]
        for time in sorted({t for each in timed for t in self._amplitude(each).turns(whole)}):
            self._clock = whole._replace(time=time)
            unramped = self._end_of(replace(step, options=kept), self._base)
            share = time / whole.time
            ramped = self._end_of(step, self._base)
            yield share, blended(unramped, ramped, share) if share else unramped
        self._clock = whole

    def _general(self, given: Keyword, name: str, description: str, procedure: Keyword) -> Step:
        step = self._with_running(given)
        timed = [each for each in step.options if "AMPLITUDE" in each and each.name in KEYWORDS]
        self._running = [each for each in timed if self._amplitude(each).is_total]
        if self._running and ("TIMERESET" in procedure or "TOTALTIMEATSTART" in procedure):
            procedure.refuse("a change of the total time, under an amplitude of total time,")
        waypoints = tuple(self._waypoints(step, timed)) if self._is_nonlinear else ()
        self._base = end = self._end_of(step, self._base)
        self._elapsed += self._clock.time
        temperatures = end.temperatures[:, 0]
        return Step(name, description, step, procedure, end, temperatures, waypoints=waypoints)

    def step(self, step: Keyword, name: str) -> Step:
        """Read the next step."""
        procedures = {
            keyword.name: keyword for keyword in step.options if keyword.name in _PROCEDURES
        }
        if len(procedures) != 1:
            raise InputError("needs one of *STATIC, *BUCKLE and *FREQUENCY. Check the step.")
        ((kind, procedure),) = procedures.items()
        with procedure:
            period = (procedure.row(0).real(1) if kind == "STATIC" else 0) or 1.0
            positive(period=period)
        self._clock = Clock(self._elapsed, period)
        base = self._base
        preload = base if self._is_preloaded(step, kind) else None
        description = " ".join(text.lines.strip() for text in step.texts)
        if kind == "STATIC" and "PERTURBATION" not in step:
            if self._follows_perturbation:
                whose = "that step's" if self._is_calculix else "the last general step's"
                self._dialect.matters(f"a step after a perturbation starts from {whose} loads")
            self._follows_perturbation = False
            return self._general(step, name, description, procedure)
        # Abaqus takes the temperatures of a perturbation as changes, and CalculiX as they are.
        unheated = base.stress_free if self._is_calculix else np.zeros_like(base.stress_free)
        start = State(dict.fromkeys(base.held, 0.0), unheated, unheated)
        state = self._end_of(step, start)
        mode_held = None
        if kind == "BUCKLE" and any("LOADCASE" in keyword for keyword in step.options):
            mode_held = self._end_of(step, start, load_case="2").held
        if self._is_calculix:  # it keeps no earlier state to come back to
            supports = {key: base.held.get(key, 0.0) for key in state.held}
            self._base = replace(base, held=supports) if kind == "FREQUENCY" else state
        self._follows_perturbation = kind != "FREQUENCY"
        return Step(
            name, description, step, procedure, state, base.temperatures[:, 0], preload, mode_held
        )

"""Steps: boundary conditions and loads, which carry over from one general step to the next."""

import re
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass, field

import numpy as np

from hullfem import fem
from hullfem.arrays import Array, unit
from hullfem.errors import InputError
from hullfem.formats.decks.abaqus.constraints import Constraints
from hullfem.formats.decks.abaqus.keywords import Keyword, Row
from hullfem.formats.decks.abaqus.sections import Sections
from hullfem.formats.decks.building import Held, supports

_NAMED = {
    "ENCASTRE": range(6),
    "PINNED": range(3),
    **{f"{axis}SYMM": fem.Support.symmetry([], k).dofs for k, axis in enumerate("XYZ")},
    **{f"{axis}ASYMM": fem.Support.antisymmetry([], k).dofs for k, axis in enumerate("XYZ")},
}
OUTPUT = set(
    [
        "OUTPUT",
        "NODEOUTPUT",
        "ELEMENTOUTPUT",
        "ENERGYOUTPUT",
        "CONTACTOUTPUT",
        "INTEGRATEDOUTPUT",
        "NODEPRINT",
        "ELPRINT",
        "ENERGYPRINT",
        "SECTIONPRINT",
        "NODEFILE",
        "ELFILE",
        "ENERGYFILE",
        "FILEFORMAT",
        "RESTART",
        "MONITOR",
        "PRINT",
        "CONTROLS",
        "SOLVERCONTROLS",
        "TIMEPOINTS",
    ]
)
_LOADS = ("CLOAD", "DLOAD", "DSLOAD")


@dataclass
class History:
    """For each load keyword: a value under each (target, kind), which a later step may replace."""

    held: Held = field(default_factory=dict)
    loads: dict[str, dict[tuple[int, Hashable], Array]] = field(
        default_factory=lambda: {k: {} for k in _LOADS}
    )
    relieved: bool = False


def _mode_range(keyword: Keyword | None) -> fem.ModeRange | None:
    if keyword is None:
        return None
    with keyword:
        keyword.allow("EIGENSOLVER, SOLVER, NORMALIZATION, STORAGE, SIM, ACOUSTIC COUPLING")
        if not (rows := keyword.rows()):
            raise InputError("has no number of modes. Add it on the next line.")
        vibrates = keyword.name == "FREQUENCY"
        limited = vibrates and keyword.get("EIGENSOLVER", "LANCZOS") == "LANCZOS"
        low, high = (rows[0].real(1), rows[0].real(2) or np.inf) if limited else (0, np.inf)
        count = rows[0].real(0) or 400 * (high < np.inf)
        if not 1 <= count <= 400:
            raise InputError("asks for no modes, or for over 400. Change the number.")
        return fem.ModeRange(int(count), low, high, vibrates)


class Steps:
    def __init__(self, sections: Sections, constraints: Constraints, mesh: fem.Mesh) -> None:
        self.assembly, self.sections, self.constraints, self.mesh = (
            sections.assembly,
            sections,
            constraints,
            mesh,
        )
        self.base = History()

    def boundary(self, keyword: Keyword, held: Held) -> None:
        keyword.allow("OP, TYPE")
        if keyword.get("TYPE", "DISPLACEMENT") != "DISPLACEMENT":
            keyword.unsupported("a velocity or acceleration")
        for row in keyword.rows():
            with row:
                dofs, value = (
                    (_NAMED[row.text(1)], 0.0)
                    if row.text(1) in _NAMED
                    else (row.dofs(1), row.real(3))
                )
                for node in self.assembly.nodes(self.assembly.root, row.text(0)).tolist():
                    held.update({(node, dof): value for dof in dofs})

    def case(self, step: Keyword, name: str) -> fem.Case:
        step.allow(
            "NAME, NLGEOM, PERTURBATION, INC, AMPLITUDE, UNSYMM, SOLVER, EXTRAPOLATION, CONVERT SDI"
        )
        if "NLGEOM" in step and step.get("NLGEOM", "YES") != "NO":
            step.unsupported("NLGEOM")
        state = History(
            dict(self.base.held),
            {k: dict(v) for k, v in self.base.loads.items()},
            self.base.relieved,
        )
        buckle, frequency = step.option("BUCKLE"), step.option("FREQUENCY")
        if buckle and any(self.base.loads.values()):
            step.unsupported("buckling on top of an earlier step's loads")
        if perturbation := bool("PERTURBATION" in step or buckle or frequency):
            state = History(dict.fromkeys(self.base.held, 0.0))
        renewed = {keyword.name for keyword in step.options if keyword.get("OP", "MOD") == "NEW"}
        if "BOUNDARY" in renewed:
            state.held.clear()
        given = History()
        for keyword in step.options:
            with keyword:
                self._read(keyword, state, given)
        if not (step.option("STATIC") or buckle or frequency):
            raise InputError("has no *STATIC, *BUCKLE or *FREQUENCY. Add one.")
        if frequency and "PERTURBATION" in step and any(self.base.loads.values()):
            step.unsupported("vibration under an earlier step's loads")
        for kind, loads in given.loads.items():
            state.loads[kind] = loads if kind in renewed else state.loads[kind] | loads
        if not perturbation:
            self.base = state
        acting = [load for each in state.loads.values() for load in self._gathered(each)]
        return fem.Case(
            name,
            tuple(acting),
            tuple(supports(state.held, self.constraints.axes)),
            state.relieved or bool(frequency),
            _mode_range(buckle),
            _mode_range(frequency),
        )

    def _read(self, keyword: Keyword, state: History, given: History) -> None:
        if keyword.name == "BOUNDARY":
            self.boundary(keyword, state.held)
        elif keyword.name in _LOADS:
            keyword.allow("OP, FOLLOWER, CONSTANT RESULTANT")
            loads = given.loads[keyword.name]
            for row in keyword.rows():
                with row:
                    for targets, kind, value in self._load(row):
                        for target in targets.tolist():  # within a step, loads add up
                            loads[target, kind] = (
                                loads[target, kind] + value if (target, kind) in loads else value
                            )
        elif keyword.name == "STATIC":
            keyword.allow("DIRECT, SOLVER")
        elif keyword.name == "INERTIARELIEF":
            keyword.allow("REMOVE")
            state.relieved = "REMOVE" not in keyword
        elif keyword.name not in (*OUTPUT, "BUCKLE", "FREQUENCY"):
            keyword.unsupported()

    def _with_face(self, elements: Array, label: str) -> Array:
        faces = np.where(self.assembly.types[elements] == "C3D10", 4, 6)
        if (self.assembly.families[elements] != "solid").any() or (faces < int(label[-1])).any():
            raise InputError(f"some of these elements have no face {label}. Check the set.")
        return elements

    def _load(self, row: Row) -> list[tuple[Array, Hashable, Array]]:
        """(nodes or elements, kind, value)."""
        assembly, kind, size = self.assembly, row.text(1), np.array([row.real(2)])
        if row.keyword == "CLOAD":
            return [(assembly.nodes(assembly.root, row.text(0)), row.dof(1), size)]
        vector = size * unit(np.array(row.reals(3, 3)))
        if kind.startswith(("GRAV", "TRVEC")) and size.any() and not vector.any():
            raise InputError("has no direction. Give three components.")
        if row.keyword == "DSLOAD" and kind in ("P", "TRVEC"):
            scope, surface = self.constraints.surface(assembly.root, row.text(0))
            found: list[tuple[Array, Hashable, Array]] = []
            for face in surface.rows():
                with face:
                    if re.fullmatch("S[1-6]", face.text(1)):
                        solids = self._with_face(
                            assembly.elements(scope, face.text(0)), face.text(1)
                        )
                        found.append(
                            (
                                solids,
                                (face.text(1), row.text(0)),
                                vector if kind == "TRVEC" else size,
                            )
                        )
                        continue
                    if face.text(1) not in ("SPOS", "SNEG"):
                        raise InputError(
                            "a loaded surface must be the SPOS or SNEG face of shells, or S1 to S6 of solids."
                        )
                    value = (
                        vector if kind == "TRVEC" else size * (-1 if face.text(1) == "SPOS" else 1)
                    )
                    found.append(
                        (self.constraints.shells_of(scope, face), (kind, row.text(0)), value)
                    )
            return found
        everything = kind == "GRAV" and not row.text(0)
        elements = (
            np.arange(len(assembly.types))
            if everything
            else assembly.elements(assembly.root, row.text(0))
        )
        on_face = re.fullmatch("(P|TRVEC)([1-6])", kind)
        if row.keyword == "DLOAD" and on_face and (assembly.families[elements] == "solid").any():
            value = size if on_face[1] == "P" else vector
            return [(self._with_face(elements, kind), (f"S{on_face[2]}", on_face[1]), value)]
        takers = {"P": "shell", "TRVEC": "shell", "GRAV": "shell beam rod solid mass spring"}
        takers |= dict.fromkeys(("PX", "PY", "PZ", "P1", "P2"), "beam") | dict.fromkeys(
            ("BX", "BY", "BZ"), "shell beam rod"
        )
        if (
            row.keyword != "DLOAD"
            or not np.isin(assembly.families[elements], takers.get(kind, "").split()).all()
        ):
            raise InputError(
                f'the load "{kind[:20]}" is not supported on these elements. Replace it.'
            )
        if kind[1:] in ("X", "Y", "Z"):
            vector = size * np.eye(3)["XYZ".index(kind[1])]
        return [(elements, (kind, ""), size if kind in ("P", "P1", "P2") else vector)]

    def _gathered(self, loads: dict[tuple[int, Hashable], Array]) -> list[fem.Load]:
        batches = defaultdict(list)
        for (target, kind), value in loads.items():
            batches[kind].append((target, value))
        found: list[fem.Load] = []
        for kind, pairs in batches.items():
            targets, values = map(np.array, zip(*pairs, strict=True))
            if isinstance(kind, int):
                directions = np.tile(np.eye(6)[kind], (len(targets), 1))
                for k in np.flatnonzero(np.isin(targets, list(self.constraints.axes))):
                    directions[k] = self.constraints.direction(targets[k], kind)
                found.append(fem.NodalLoad(targets, values * directions))
            else:
                found += self._distributed(kind[0], targets, values)  # type: ignore[index]
        return found

    def _distributed(self, kind: str, elements: Array, values: Array) -> list[fem.Load]:
        mesh, index, families = (
            self.mesh,
            self.sections.index[elements],
            self.assembly.families[elements],
        )
        if kind == "P":
            return [fem.SurfaceLoad(index, values)]
        if kind.startswith("S"):
            pressed = values.shape[1] == 1
            size, direction = (values, None) if pressed else (np.array(1.0), values)
            return [fem.FaceLoad(index, np.array(int(kind[1]) - 1), size, direction)]
        solids = np.flatnonzero(families == "solid")
        fields, which = np.unique(values[solids], axis=0, return_inverse=True)
        weights = [
            fem.BodyLoad(field, mesh.first_solid + index[solids[which == k]])
            for k, field in enumerate(fields)
        ]
        shells, beams, masses = (
            families == "shell",
            np.isin(families, ["beam", "rod"]),
            families == "mass",
        )
        if kind in ("P1", "P2"):
            values = values * mesh.beam_axes[index, int(kind[1])]
        elif kind.startswith("B"):
            values = values * self.sections.volumes[elements, None]
        elif kind == "GRAV":
            for chosen, each in (
                (shells, mesh.shells.values("mass_per_area")),
                (beams, mesh.beams.values("mass_per_length")),
                (masses, mesh.masses.mass),
            ):
                values[chosen] *= each[index[chosen], None]
        six = np.pad(values, ((0, 0), (0, 3)))
        return [
            fem.SurfaceLoad(index[shells], np.array(1.0), values[shells]),
            fem.BeamLoad(index[beams], six[beams, None]),
            fem.NodalLoad(mesh.masses.nodes[index[masses]], six[masses]),
            *weights,
        ]

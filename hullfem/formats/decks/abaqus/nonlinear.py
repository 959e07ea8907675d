"""The steps of a deck with NLGEOM, *PLASTIC or RIKS, as one load history."""

import math

import numpy as np

from hullfem.errors import InputError
from hullfem.fem.nonlinear.stages import ArcLength, LoadControl, Stage, Target
from hullfem.formats.decks.abaqus.assignments import Structure
from hullfem.formats.decks.abaqus.cases import Cases
from hullfem.formats.decks.abaqus.keywords import Keyword
from hullfem.formats.decks.abaqus.steps import Step
from hullfem.formats.decks.materials import positive
from hullfem.formats.decks.source import integer
from hullfem.loads.histories import HistoryStep, LoadHistory

_STEP_COUNTS = (10, 100)
"""The limits on the equal parts of a step, which the deck's greatest increment sets."""
_FIRST_ARCS = (0.01, 0.1)
"""The limits on the first change of the factor in a RIKS step, which may grow later."""
_LEAST_ARCS = 200
_DROP = 0.2
"""A RIKS step with no end of its own stops once the load has fallen by this share of its peak."""
_ADVICE = "Use *STATIC, RIKS to look for a peak."
_FIXED_LABELS = ("P1", "P2", "TRVEC", "CENTRIF")
"""With edge loads, these would turn or move with the structure in the deck's own program."""


def _has_nlgeom(step: Keyword) -> bool:
    return "NLGEOM" in step and step.choice("NLGEOM", "YES", "NO") == "YES"


def asks_for_it(keyword: Keyword) -> bool:
    """Tell whether a keyword makes its step nonlinear, whatever the materials are."""
    with keyword:
        return "RIKS" in keyword or (keyword.name == "STEP" and _has_nlgeom(keyword))


def _check_loads(step: Step, large_rotations: bool) -> None:
    if (step.state.temperatures != step.state.stress_free).any():
        step.keyword.refuse("a change of temperature in a nonlinear analysis")
    if step.state.is_relieved:
        step.keyword.refuse("inertia relief in a nonlinear analysis")
    if "STABILIZE" in step.procedure:
        step.procedure.note("no damping is added, so the step stops where the structure snaps.")
    if "RIKS" in step.procedure and step.waypoints:
        step.procedure.refuse("an amplitude in a RIKS step")
    if not large_rotations:
        return
    for keyword in step.keyword.options:
        if keyword.name == "CLOAD" and "FOLLOWER" in keyword:
            keyword.refuse("a concentrated load that turns with its node")
    if any(kind.side == "edge" or kind.label in _FIXED_LABELS for kind in step.state.loads):
        step.keyword.note(
            "edge loads, tractions, centrifugal loads, and P1 and P2 on beams keep their size and "
            "direction as the structure moves."
        )


def _check_elements(structure: Structure, first: Step, large_rotations: bool) -> None:
    assembly = structure.assembly
    if (assembly.families == "solid").any():
        first.keyword.refuse("NLGEOM or *PLASTIC in a deck with solids, unlike shells and beams,")
    if large_rotations and (assembly.types == "SPRINGA").any():
        first.keyword.note("each SPRINGA keeps its first direction as the structure moves.")


def _large_rotations(general: list[Step]) -> bool:
    return any(_has_nlgeom(step.keyword) for step in general)


def checked_steps(structure: Structure, steps: list[Step]) -> list[Step]:
    """Return the steps whose results are nonlinear, and refuse what those cannot have.

    Without yielding, the steps before the first that asks for it stay linear.
    """
    general = [step for step in steps if step.is_general]
    asking = [step for step in general if asks_for_it(step.keyword) or asks_for_it(step.procedure)]
    for step in steps:
        if not step.is_general and "RIKS" in step.procedure:
            step.procedure.refuse("RIKS in a perturbation step")
    if not (general and (asking or structure.metals)):
        return []
    followed = general if structure.metals else general[general.index(asking[0]) :]
    large_rotations = _large_rotations(general)
    _check_elements(structure, followed[0], large_rotations)
    for step in general:
        _check_loads(step, large_rotations)
    is_on = False
    for step in followed:
        is_on = _has_nlgeom(step.keyword) if "NLGEOM" in step.keyword else is_on
        if large_rotations and not is_on:
            step.keyword.note("it has large rotations too, since another step has NLGEOM.")
    is_abaqus = structure.dialect.name == "abaqus"
    for step in steps[steps.index(followed[0]) :]:
        if not step.is_general and (is_abaqus or "PERTURBATION" in step.keyword):
            step.keyword.refuse("a perturbation of the state that a nonlinear step has left")
    return followed


def _target(structure: Structure, procedure: Keyword) -> Target | None:
    """Read the node, the degree of freedom and the displacement at which a RIKS step ends."""
    row = procedure.row(0)
    if not row.real(7):
        return None
    nodes = structure.assembly.nodes(structure.assembly.root, row.text(5))
    if len(nodes) != 1:
        raise InputError("the displacement that ends the step must be that of one node. Name one.")
    if nodes[0] in structure.definitions.node_axes:
        raise InputError("the node that ends the step has a *TRANSFORM. Name one without.")
    return Target(int(nodes[0]), row.dof(6), abs(row.real(7)))


def _arc_length(structure: Structure, step: Step) -> ArcLength:
    row = step.procedure.row(0)
    period = row.real(1) or 1.0
    factor = row.real(4) or math.inf
    positive(greatest_factor=factor)
    target = _target(structure, step.procedure)
    has_end = target is not None or factor < math.inf
    if not has_end:
        step.procedure.note(
            f"it has no end, so it stops once the load has fallen by {100 * _DROP:g} % of its peak."
        )
    return ArcLength(
        increment=float(np.clip((row.real(0) or period) / period, *_FIRST_ARCS)),
        drop=None if has_end else _DROP,
        factor=factor,
        steps=max(integer(step.keyword.get("INC", "0")), _LEAST_ARCS),
        until=target,
    )


def _history_step(structure: Structure, cases: Cases, step: Step) -> HistoryStep:
    if "RIKS" in step.procedure:
        case = cases.static(step.name, step.state)
        return HistoryStep(step.name, (Stage(case, _arc_length(structure, step), replaces=True),))
    row = step.procedure.row(0)
    period = row.real(1) or 1.0
    count = np.clip(period / (row.real(3) or period), *_STEP_COUNTS)
    stages = []
    shares = [0.0]
    for share, state in (*step.waypoints, (1.0, step.state)):
        parts = count * (share - shares[-1]) if share else count
        control = LoadControl(steps=max(round(parts), 1))
        stages.append(Stage(cases.static(step.name, state), control, replaces=True))
        shares.append(share)
    return HistoryStep(step.name, tuple(stages), tuple(shares[1:]))


def load_history(structure: Structure, cases: Cases, steps: list[Step]) -> LoadHistory:
    """Return the history through all the general ones of some steps."""
    general = [step for step in steps if step.is_general]
    found = []
    for step in general:
        with step.procedure:
            found.append(_history_step(structure, cases, step))
    keys = structure.builder.column("keys").tolist()
    metals = tuple(structure.metals.get(key) for key in keys)
    return LoadHistory(tuple(found), metals, _large_rotations(general), _ADVICE)

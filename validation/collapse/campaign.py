"""The panel checks against collapse: no panel that passes its buckling check may collapse.

The panels are the first of each kind in the buckling campaign. Each is loaded until it collapses,
and is then judged under that very load by each rule, on two ordinary meshes. It must fail.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

import hullfem
from hullfem import fem
from hullfem.assessment.lateral_loads import LateralLoads
from hullfem.assessment.panels import PanelChecks
from hullfem.fem import nonlinear
from hullfem.fem.dofs import UX, UY, UZ
from hullfem.model.nonlinear import Nonlinear
from hullfem.progress import Progress
from hullfem.studies.nonlinear.loading import Specimen, collapse_result
from hullfem.studies.nonlinear.model_cases import specimen_of
from hullfem.units import MM, MPA
from validation.buckling_campaign import RULES, drawn
from validation.buckling_panels import DrawnPanel
from validation.collapse.panels import kept_straight
from validation.mechanism import Table

COUNTS = {
    "Stiffened, compressed": 5,
    "Stiffened, under pressure": 3,
    "Girder": 1,
    "Bare plate": 5,
    "Free edge": 3,
    "Opening": 1,
    "Curved plate": 2,
}
MODE_MM = 4.0
"""The size of the buckling mode in a panel without stiffeners: 1/200 of its breadth."""


class Truth(NamedTuple):
    """The factor on a panel's load as drawn that it was shown to carry, and what happens there."""

    factor: float
    ending: str


def _model(panel: DrawnPanel, factor: float, size_mm: float, stiffeners: str) -> hullfem.Model:
    case = panel.case("panel", factor) | {"panel_buckling": False}
    mesh = {"size_mm": size_mm, "stiffeners": stiffeners}
    return hullfem.Model.model_validate(panel.members | {"mesh": mesh, "case": [case]})


def _under_force(specimen: Specimen, linear: hullfem.Result) -> Specimen:
    """Return a specimen whose pushed end stays plane, and bears the force that it has in `linear`."""
    case = specimen.case
    pushed = next((each for each in case.supports if np.any(each.value)), None)
    if pushed is None:
        return specimen
    force = linear.solution.reactions[pushed.nodes, UX].sum() * np.eye(6)[UX]
    loads = [*case.loads, fem.NodalLoad(pushed.nodes[:1], force)]
    supports = [each for each in case.supports if each is not pushed]
    equations = (*specimen.mesh.equations, *kept_straight(pushed.nodes, UX))
    mesh = replace(specimen.mesh, equations=equations)
    return Specimen(mesh, specimen.metals, replace(case, loads=loads, supports=supports))


def _as_fabricated(specimen: Specimen, model: hullfem.Model, spacing: float) -> Specimen:
    """Give the usual shapes to a panel that runs from one midspan, over a support, to the next."""
    span = model.extent[1]
    (strake,) = model.strakes
    material = model.material(strake.material)
    assert isinstance(material, hullfem.Material) and strake.stiffeners
    yield_strain = MPA * material.yield_mpa / material.modulus
    bulge = nonlinear.average_bulge(spacing, strake.thickness, yield_strain)
    shapes = nonlinear.FabricationShapes(np.array([span / 2, 0, 0]), np.eye(3), span, spacing)
    points = specimen.mesh.nodes
    fading = np.sin(np.pi * points[:, [1]] / (3 * spacing)) / np.sin(np.pi / 3)
    odd_count = 2 * int(span / spacing / 2) + 1  # the ends are planes of symmetry
    shape = shapes.bulges(points, bulge, odd_count) * np.isclose(points[:, [2]], 0)
    shape += fading * shapes.bow(points) + shapes.sway(
        points, strake.stiffeners[0].shape.web_height
    )
    return replace(specimen, mesh=nonlinear.imperfect(specimen.mesh, shape))


def _with_straight_edges(specimen: Specimen, linear: hullfem.Result) -> Specimen:
    """Keep each supported edge of the plate straight in its plane, as plating around it would."""
    points = linear.mesh.nodes
    is_held = np.zeros(len(points), bool)
    for support in specimen.case.supports:
        is_held[support.nodes] |= UZ in support.dofs
    equations = list(specimen.mesh.equations)
    for across, along in ((UX, UY), (UY, UX)):
        for place in (points[:, across].min(), points[:, across].max()):
            edge = np.flatnonzero(np.isclose(points[:, across], place))
            if not is_held[edge].all():
                continue
            first, *between, last = edge[points[edge, along].argsort()]
            for node in between:
                share = (points[node, along] - points[first, along]) / np.ptp(points[edge, along])
                dofs = 6 * np.array([node, first, last]) + across
                equations.append(fem.Equation(dofs, np.array([1, share - 1, -share])))
    return replace(specimen, mesh=replace(specimen.mesh, equations=tuple(equations)))


def truth(panel: DrawnPanel, straight_edges: bool = False) -> Truth:
    """Load a panel to collapse, with six elements between stiffeners or ten across a bare plate."""
    is_stiffened = "stiffeners" in panel.members["strake"][0]
    model = _model(panel, 1, panel.spacing_mm / 6 if is_stiffened else 80, "shell-web")
    linear = hullfem.run(model)[0]
    shape = {"imperfection": "mode", "imperfection_mm": MODE_MM}
    settings = Nonlinear.model_validate(
        ({"imperfection": "none"} if is_stiffened else shape) | {"greatest_factor": 100}
    )
    specimen, _, _ = specimen_of(model, linear, settings)
    if is_stiffened:
        specimen = _as_fabricated(specimen, model, MM * panel.spacing_mm)
    if straight_edges:
        specimen = _with_straight_edges(specimen, linear)
    path = collapse_result(_under_force(specimen, linear), linear, settings, Progress()).nonlinear
    assert path is not None and path.capacity is not None
    return Truth(path.capacity, path.ending)


def utilisations(panel: DrawnPanel, factor: float) -> Iterator[tuple[str, float]]:
    """Yield each rule with its buckling utilisation under a load, on each of the two meshes."""
    for size_mm, stiffeners in ((200, "shell-web"), (panel.spacing_mm, "beam")):
        model = _model(panel, factor, size_mm, stiffeners)
        (result,) = hullfem.run(model)
        lateral = LateralLoads(model, result.structure).of(result.solution.case)
        for rule in RULES:
            checks = PanelChecks(model.changed({"vessel.buckling_rules": rule}), result.structure)
            found = checks.check(result.solution, result.stresses, lateral)
            assert found is not None
            yield rule, found.worst


def _least(panel: DrawnPanel, known: Truth) -> list[float]:
    """Return each rule's utilisation at the load that was carried, on the mesh that gives less."""
    found = list(utilisations(panel, known.factor))
    return [min(used for name, used in found if name == rule) for rule in RULES]


def straightened(panel: DrawnPanel) -> str:
    """Return the utilisations at the collapse of a panel whose edges are kept straight."""
    known = truth(panel, straight_edges=True)
    words = ", ".join(f"{used:.2f}" for used in _least(panel, known))
    return words if known.ending == "collapse" else f"{words} ({known.ending})"


def row(family: str, number: int) -> list[str]:
    """Return a panel's line of the table. Its last cells are empty if every check fails in time."""
    panel = drawn(family, number)
    known = truth(panel)
    least = _least(panel, known)
    remarks = ["", ""]
    if min(least) <= 1:
        has_failed = known.ending in ("collapse", "plastic strain")
        remarks = ["**passes**" if has_failed else "not settled", straightened(panel)]
    return [f"{family} {number}", known.ending, *(f"{used:.2f}" for used in least), *remarks]


HEADER = ["Panel", "Its path ends in", *RULES, "A check", "With straight edges"]


def table() -> Table:
    rows = [row(family, number) for family, count in COUNTS.items() for number in range(count)]
    return Table("collapse-campaign", HEADER, rows, [each[0] for each in rows if each[-1]])

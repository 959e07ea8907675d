"""Twenty-four welded steel panels that were collapsed in compression. In mm and MPa."""

import csv
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from hullfem import fem
from hullfem.arrays import Array
from hullfem.fem import BeamSection, ShellSection, Support, nonlinear
from hullfem.fem.dofs import RX, RY, RZ, UX, UY, UZ
from hullfem.fem.nonlinear.imperfections import USUAL_BOW
from hullfem.meshing.prisms import Strip, prism
from hullfem.rules.dnv_rp_c208 import scaled_steel_curve
from hullfem.units import MPA
from validation.mechanism import ROOT, Table

MODULUS = 190_000.0
POISSON = 0.3
MEAN_AIM = 0.07
SCATTER_AIM = 0.10


@dataclass(frozen=True)
class Specimen:
    """One stiffener with its plating. Its tested strength is the mean stress over the mean yield."""

    number: float
    spacing: float
    thickness: float
    web_height: float
    web_thickness: float
    flange_width: float
    flange_thickness: float
    span: float
    plate_yield: float
    stiffener_yield: float
    strength: float
    bow: float
    bulge: float

    @property
    def usual_bulge(self) -> float:
        return nonlinear.average_bulge(self.spacing, self.thickness, self.plate_yield / MODULUS)

    @property
    def areas(self) -> list[float]:
        """Those of the plate, the web and the flange."""
        return [
            self.spacing * self.thickness,
            self.web_height * self.web_thickness,
            self.flange_width * self.flange_thickness,
        ]

    @property
    def centroid(self) -> float:
        """Its height over the foot of the web."""
        heights = [
            -self.thickness / 2,
            self.web_height / 2,
            self.web_height + self.flange_thickness / 2,
        ]
        return float(np.average(heights, weights=self.areas))

    @property
    def squash_load(self) -> float:
        return float(
            np.dot(self.areas, [self.plate_yield, self.stiffener_yield, self.stiffener_yield])
        )


def specimens() -> list[Specimen]:
    lines = (ROOT / "validation/references/collapse-panels.csv").read_text("utf-8").splitlines()
    rows = csv.DictReader(line for line in lines if not line.startswith("#"))
    return [Specimen(**{name: float(value) for name, value in row.items()}) for row in rows]


def kept_straight(nodes: Array, direction: int) -> list[fem.Equation]:
    """Return equations that give some nodes one displacement in a direction."""
    first, *others = nodes
    return [
        fem.Equation(6 * np.array([node, first]) + direction, np.array([1.0, -1.0]))
        for node in others
    ]


def _steel(yield_stress: float) -> nonlinear.Plasticity:
    curve = scaled_steel_curve(yield_stress * MPA)
    return nonlinear.Plasticity(curve.stresses / MPA, curve.plastic_strains)


class Imperfections(NamedTuple):
    """The greatest deflection of the plating, and the bow of the stiffener, which sways as much."""

    bulge: float
    bow: float


def usual(panel: Specimen) -> Imperfections:
    """Return the imperfections that a nonlinear case has by default."""
    return Imperfections(panel.usual_bulge, USUAL_BOW * panel.span)


def measured(panel: Specimen) -> Imperfections:
    """Return a panel's own imperfections. An unmeasured bulge is like the mean measured one."""
    share = np.mean([each.bulge / each.usual_bulge for each in specimens() if each.bulge])
    return Imperfections(panel.bulge or float(share * panel.usual_bulge), panel.bow)


def collapse(panel: Specimen, initial: Imperfections) -> nonlinear.LoadPath:
    """Push a stiffener with its plating between pins. The load is over the squash load.

    With an odd number of half waves, half of the span is enough.
    """
    half_waves = max(2 * int(panel.span / panel.spacing / 2) + 1, 2)
    is_half = half_waves % 2 == 1
    if is_half:
        stations = np.linspace(0, panel.span / 2, 4 * half_waves + 1)
    else:
        stations = np.linspace(0, panel.span, 8 * half_waves + 1)
    plate = ShellSection.isotropic(MODULUS, POISSON, panel.thickness)
    web = ShellSection.isotropic(MODULUS, POISSON, panel.web_thickness)
    edge = panel.spacing / 2
    strips = [
        Strip((-edge, 0), (edge, 0), 8, plate, offset=-panel.thickness / 2),
        Strip((0, 0), (0, panel.web_height), 3, web),
    ]
    model = prism(strips, stations)
    _, y, z = model.mesh.nodes[model.node_at[0]].T
    metals: dict[ShellSection | BeamSection, nonlinear.Plasticity] = {
        plate: _steel(panel.plate_yield),
        web: _steel(panel.stiffener_yield),
    }
    mesh = model.mesh
    if panel.flange_width:
        flange = BeamSection.rectangle(MODULUS, POISSON, panel.flange_width, panel.flange_thickness)
        top = model.node_at[:, z.argmax()]
        ends = np.column_stack([top[:-1], top[1:]])
        mesh = replace(
            mesh, beams=fem.Beams.of(ends, flange, offsets=[0, 0, panel.flange_thickness / 2])
        )
        metals[flange] = metals[web]

    shapes = nonlinear.FabricationShapes(np.zeros(3), np.eye(3), panel.span, panel.spacing)
    mesh = nonlinear.imperfect(
        mesh,
        shapes.bulges(mesh.nodes, initial.bulge, half_waves)
        + shapes.bow(mesh.nodes, initial.bow / panel.span)
        + shapes.sway(mesh.nodes, panel.web_height, initial.bow / panel.span),
    )

    pin = len(mesh.nodes)
    pinned = {pin: model.node_at[0]}
    if not is_half:
        pinned[pin + 1] = model.node_at[-1]
    pins = [[x, 0, panel.centroid] for x in (0, panel.span)[: len(pinned)]]
    points = np.vstack([mesh.nodes, pins])
    sides = model.node_at[:, [y.argmin(), y.argmax()]]
    equations = [*kept_straight(sides[:, 0], UY), *kept_straight(sides[:, 1], UY)]
    for leader, end in pinned.items():  # each end stays plane, and the plate may widen there
        equations += fem.rigid_link(points, leader, end[y == 0])
        equations += fem.rigid_link(points, leader, end[y != 0], (UX, UZ, RY))
    supports = [
        Support(np.array(list(pinned)), (UY, UZ, RX, RZ)),
        Support.symmetry(model.node_at[-1], UX) if is_half else Support(np.array([pin + 1]), (UX,)),
        Support(sides, (RX, RZ)),
    ]
    push = fem.NodalLoad(np.array([pin]), panel.squash_load * np.eye(6)[UX])
    stage = nonlinear.Stage(fem.Case("push", [push], supports), nonlinear.ArcLength(0.1, drop=0.01))
    return nonlinear.follow(
        replace(mesh, nodes=points, equations=tuple(equations)), [stage], metals
    )


def _statistics(ratios: Array) -> tuple[list[str], bool]:
    """Return the mean and the scatter of some ratios in words, and whether both meet their aims."""
    mean = ratios.mean()
    scatter = ratios.std(ddof=1) / mean
    found = {
        f"{mean:.3f}": abs(mean - 1) <= MEAN_AIM,
        f"{100 * scatter:.1f} %": scatter < SCATTER_AIM,
    }
    words = [value if is_met else f"{value}, **misses the aim**" for value, is_met in found.items()]
    return words, all(found.values())


def table() -> Table:
    """Return each specimen's ultimate load beside its test, with its own and the usual imperfections."""
    panels = specimens()
    rows = [
        [f"{p.number:g}", f"{p.span:g} x {p.spacing:g} x {p.thickness:g}", f"{p.strength:.3f}"]
        for p in panels
    ]
    rows += [["Mean", "", ""], ["Scatter", "", ""]]
    failures = []
    for recipe in (measured, usual):
        paths = [collapse(panel, recipe(panel)) for panel in panels]
        found = np.array([path.ultimate for path in paths], float)
        ratios = found / [panel.strength for panel in panels]
        words, is_met = _statistics(ratios)
        cells = [[f"{load:.3f}", f"{ratio:.2f}"] for load, ratio in zip(found, ratios, strict=True)]
        for row, more in zip(rows, [*cells, *(["", each] for each in words)], strict=True):
            row += more
        if recipe is measured and not is_met:
            failures.append("the tested panels")
    header = [
        "No.",
        "Plate (mm)",
        "Test",
        "hullfem",
        "Ratio",
        "With the usual imperfections",
        "Ratio",
    ]
    return Table("collapse-panels", header, rows, failures)

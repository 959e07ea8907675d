"""Nishihara's square box girder: by the incremental method, and in shells. In SI units."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import cast

import numpy as np

import hullfem
from hullfem import fem
from hullfem.arrays import Array
from hullfem.fem import ShellSection, Support, nonlinear
from hullfem.fem.dofs import RX, RY, RZ, UX, UY, UZ
from hullfem.hull_girder.ultimate import moment_curvature, ultimate_strength
from hullfem.hull_girder.ultimate_curves import Stiffener
from hullfem.hull_girder.ultimate_elements import Division
from hullfem.meshing.prisms import Strip, prism
from hullfem.model.profiles import Profile
from hullfem.units import MPA
from validation.collapse.panels import kept_straight
from validation.mechanism import Table, judge, references

SIDE = 0.72
SPACING = 0.18
THICKNESS = 0.003
BAR_HEIGHT = 0.05
BAY = 0.9
SHORT_BAY = 0.54
"""A spacing of the frames at which the bars are as stocky as a ship's stiffeners."""
MODULUS = 207e9
YIELD_STRESS = 245e6


def model(bay: float = BAY) -> hullfem.Model:
    def strake(name: str, points: list[list[float]], positions: list[int]) -> dict[str, object]:
        bars = {"profile": "FB50x3", "positions_mm": positions}
        return {
            "name": name,
            "points_m": points,
            "thickness_mm": 3,
            "material": "box",
            "stiffeners": bars,
        }

    half = SIDE / 2
    return hullfem.Model.from_data(
        {
            "format": 1,
            "name": "Nishihara's box",
            "hull": {"x_m": [0, 3 * bay], "symmetric": False},
            "material": [{"name": "box", "kind": "steel", "yield_mpa": 245, "modulus_gpa": 207}],
            "strake": [
                strake("bottom", [[-half, 0], [half, 0]], [180, 360, 540]),
                strake("port", [[half, 0], [half, SIDE]], [180, 360, 540]),
                strake("deck", [[half, SIDE], [-half, SIDE]], [180, 360, 540]),
                strake("starboard", [[-half, SIDE], [-half, 0]], [180, 360, 540]),
            ],
            "frame": [
                {
                    "on": ["bottom", "port", "deck", "starboard"],
                    "profile": "FB100x6",
                    "spacing_m": bay,
                }
            ],
        }
    )


def incremental_values() -> dict[str, float]:
    values = {}
    for name, profile in (("tee", "T235x10+90x15"), ("flat", "FB250x25")):
        curve = Stiffener(205.8e9, Profile.parse(profile), 313.6e6, 313.6e6, 0.85, 0.016, 2.55)
        values[f"{name}.elastic"] = curve.tripping_stress / MPA
        for mode in ("beam_column", "tripping", "web_buckling"):
            for strain in (0.5, 1, 2):
                values[f"{name}.{mode}@{strain}"] = (
                    float(getattr(curve, mode)(np.array(strain))) / MPA
                )
    strength = ultimate_strength(model(), 1.5 * BAY)
    values["box.moment"] = strength.hogging / 1e3
    values["box.curvature"] = strength.curvatures[strength.moments.argmax()]
    return values


def _wall(points: Array, corner: Array, along: Array) -> tuple[Array, Array]:
    """Return a mask of the nodes of one wall with its bars, and its axes. Its inside is on its left."""
    axes = np.array([[1, 0, 0], [0, *along], [0, -along[1], along[0]]])
    _, across, up = ((points - [0, *corner]) @ axes.T).T
    on_a_bar = np.isclose(across[:, None], SPACING * np.arange(1, 4)).any(axis=1)
    return np.isclose(up, 0) | (on_a_bar & (up < 2 * BAR_HEIGHT)), axes


def in_shells(imperfection: float, bay: float = BAY) -> nonlinear.LoadPath:
    """Bend the box from the middle of one bay to that of the next. The top is in compression.

    The initial shapes have their usual sizes, times `imperfection`.
    """
    plate = ShellSection.isotropic(MODULUS, 0.3, THICKNESS)
    reach = BAR_HEIGHT + THICKNESS / 2
    bar = ShellSection.isotropic(MODULUS, 0.3, THICKNESS * BAR_HEIGHT / reach)
    corners = SIDE / 2 * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
    directions = (np.roll(corners, -1, axis=0) - corners) / SIDE
    strips = []
    for corner, along in zip(corners, directions, strict=True):
        feet = corner + SPACING * np.arange(5)[:, None] * along
        for start, end in pairwise(feet):
            strips.append(Strip(start, end, 6 if start[1] + end[1] > 0 else 2, plate))
        inward = np.array([-along[1], along[0]])
        strips += [
            Strip(foot, foot + reach * inward, 3 if foot[1] > 0 else 1, bar) for foot in feet[1:-1]
        ]
    box = prism(strips, np.linspace(-bay / 2, bay / 2, 6 * round(bay / SPACING) + 1))
    points = box.mesh.nodes

    initial = np.zeros_like(points)
    frame_ends: list[tuple[int, int]] = []
    bar_feet = []
    for corner, along in zip(corners, directions, strict=True):
        own, axes = _wall(points, corner, along)
        shapes = nonlinear.FabricationShapes(np.array([0, *corner]), axes, bay, SPACING)
        _, across, up = ((points - shapes.origin) @ axes.T).T
        bulge = nonlinear.average_bulge(SPACING, THICKNESS, YIELD_STRESS / MODULUS)
        fading = np.sin(np.pi * across / SIDE)[:, None]  # the corners stay straight
        moved = (
            shapes.bulges(points, bulge) + fading * shapes.bow(points) + shapes.sway(points, reach)
        )
        initial[own] += imperfection * moved[own]
        at_frame = np.flatnonzero(own & np.isclose(points[:, 0], 0))
        on_plate = at_frame[np.isclose(up[at_frame], 0)]
        frame_ends += pairwise(on_plate[across[on_plate].argsort()])
        for node in np.setdiff1d(at_frame, on_plate):
            bar_feet.append((node, on_plate[np.abs(across[on_plate] - across[node]).argmin()]))

    centre = len(points)
    points = np.vstack([points + initial, [bay / 2, 0, 0]])
    links = list(fem.rigid_link(points, centre, box.node_at[-1], (UX, RY, RZ)))
    for node, foot in bar_feet:
        links += fem.rigid_link(points, foot, [node], (UY, UZ))
    frame = fem.BeamSection.rectangle(MODULUS, 0.3, 0.006, 0.1)
    frames = fem.Beams.of(frame_ends, frame, y_axis=(1, 0, 0))
    yield_turn = YIELD_STRESS / MODULUS / (SIDE / 2) * bay
    # No force crosses the section, so one corner of the frame holds the box without load.
    (first_corner, _), *_ = frame_ends
    supports = [
        Support.symmetry(box.node_at[0], UX),
        Support(np.array([first_corner]), (UY, UZ, RX)),
        Support(np.array([centre]), (UY, UZ, RX, RZ)),
        Support(np.array([centre]), (RY,), -yield_turn),
    ]
    mesh = fem.Mesh(points, box.mesh.shells, frames, equations=tuple(links))
    control = nonlinear.ArcLength(0.2, drop=0.02, factor=3)
    steel = nonlinear.Plasticity.bilinear(YIELD_STRESS)
    stage = nonlinear.Stage(fem.Case("bending", (), supports), control)
    return nonlinear.follow(mesh, [stage], {plate: steel, bar: steel})


def strip(bulge: float, bow: float, sway: float) -> tuple[Array, Array]:
    """Shorten one bar with its plating, from the middle of one bay to that of the next.

    The arguments are factors on the usual imperfections. Return the strains and the mean stresses,
    both over those of yield.
    """
    plate = ShellSection.isotropic(MODULUS, 0.3, THICKNESS)
    reach = BAR_HEIGHT + THICKNESS / 2
    bar = ShellSection.isotropic(MODULUS, 0.3, THICKNESS * BAR_HEIGHT / reach)
    strips = [
        Strip((-SPACING / 2, 0), (SPACING / 2, 0), 6, plate),
        Strip((0, 0), (0, reach), 3, bar),
    ]
    model = prism(strips, np.linspace(-BAY / 2, BAY / 2, 31))
    points = model.mesh.nodes
    shapes = nonlinear.FabricationShapes(np.zeros(3), np.eye(3), BAY, SPACING)
    usual_bulge = nonlinear.average_bulge(SPACING, THICKNESS, YIELD_STRESS / MODULUS)
    initial = shapes.bulges(points, bulge * usual_bulge) + bow * shapes.bow(points)
    initial += sway * shapes.sway(points, reach)
    _, y, z = points[model.node_at[0]].T
    at_frame = model.node_at[len(model.node_at) // 2]
    sides = model.node_at[:, [0, -1]]
    yield_shortening = YIELD_STRESS / MODULUS * BAY
    supports = [
        Support.symmetry(model.node_at[0], UX),
        Support(model.node_at[-1], (RY, RZ)),
        Support(model.node_at[-1], (UX,), -yield_shortening),
        Support(sides, (RX, RZ)),
        Support(at_frame[z == 0], (UZ,)),
        Support(at_frame[y == 0], (UY,)),
    ]
    straight = (*kept_straight(sides[:, 0], UY), *kept_straight(sides[:, 1], UY))
    mesh = replace(model.mesh, nodes=points + initial, equations=straight)
    stage = nonlinear.Stage(
        fem.Case("push", (), supports), nonlinear.ArcLength(0.2, drop=None, factor=2)
    )
    path = nonlinear.follow(mesh, [stage], nonlinear.Plasticity.bilinear(YIELD_STRESS))
    squash_load = YIELD_STRESS * THICKNESS * (SPACING + BAR_HEIGHT)
    return np.array([step.factor for step in path.steps]), path.loads / squash_load


@dataclass(frozen=True, eq=False)
class _TabulatedCurve:
    """A stiffener's curve for the incremental method, from the strains and stresses of `strip`."""

    strains: Array
    stresses: Array
    modulus: float = MODULUS
    strength: float = YIELD_STRESS

    def stress(self, strain: Array) -> Array:
        return self.strength * np.interp(strain, np.maximum.accumulate(self.strains), self.stresses)


def with_curve_of_shells(strains: Array, stresses: Array) -> float:
    """Return the incremental method's ultimate moment, with a strip's curve in place of the rule's."""
    curve = cast(Stiffener, _TabulatedCurve(strains, stresses))
    elements = [
        each._replace(curve=curve) if isinstance(each.curve, Stiffener) else each
        for each in Division(model(), 1.5 * BAY).elements()
    ]
    return moment_curvature(elements).hogging


def table() -> Table:
    values = incremental_values()
    boxes = {
        "box.shells@1": (1, BAY),
        "box.shells@0.25": (0.25, BAY),
        "short.shells": (1, SHORT_BAY),
    }
    for key, (imperfection, bay) in boxes.items():
        if (ultimate := in_shells(imperfection, bay).ultimate) is not None:
            values[key] = ultimate / 1e3
    strains, stresses = strip(bulge=1, bow=1, sway=1)
    values["strip.peak"] = stresses.max()
    values["strip.end"] = stresses[-1]
    values["strip.straight"] = strip(bulge=1, bow=0.05, sway=0.05)[1].max()
    values["box.with_strip"] = with_curve_of_shells(strains, stresses) / 1e3
    return judge("collapse-girder", references("collapse-girder"), {"hullfem": values})

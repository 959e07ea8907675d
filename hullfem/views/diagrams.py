"""Line diagrams: a frame's moment, shear and stress, the girder's shear flow, and its load curves."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from hullfem import fem
from hullfem.afloat.floating import Floating
from hullfem.arrays import Array, unit
from hullfem.errors import InputError
from hullfem.geometry.curves import left_of
from hullfem.results.result import Result
from hullfem.results.screening import Screening
from hullfem.results.submodel import Submodel
from hullfem.studies.girder import HullSection
from hullfem.studies.intact_stability import Stability
from hullfem.studies.sweeps.sweeping import Sweep
from hullfem.tables import printable
from hullfem.views import plots
from hullfem.views.drawing import INK, MEASURE
from hullfem.views.lettering import png
from hullfem.views.opening import Picture
from hullfem.views.righting import stability_figure

_COLOURS = np.array(["#762a83", "#1b7837"])


def _across(axes: Axes, ends: Array, normals: Array, values: Array, title: str) -> None:
    """(n, 2) values at the ends of (n, 2, 2) lines, drawn out from them, with the extremes named."""
    peak = np.abs(values).max()
    tips = ends + normals[:, None] * values[:, :, None] * 0.12 * np.ptp(
        ends.reshape(-1, 2), axis=0
    ).max() / (peak or 1)
    shades = _COLOURS[(values.sum(axis=1) > 0).astype(int)]
    axes.add_collection(
        PolyCollection(
            list(np.hstack([ends, tips[:, ::-1]])), facecolors=shades, alpha=0.4, linewidths=0
        )
    )
    axes.add_collection(LineCollection(list(ends), colors=INK, linewidths=1))
    for k in {values.argmax(), values.argmin()}:
        if abs(values.flat[k]) > 0.02 * peak:
            axes.annotate(
                f"{values.flat[k]:.3g}" if peak < 1e3 else f"{values.flat[k]:.0f}",
                tips.reshape(-1, 2)[k],
                fontsize=9,
                ha="center",
                va="center",
                bbox={"fc": "white", "ec": "none", "pad": 1, "alpha": 0.8},
            )
    axes.autoscale()
    axes.set_aspect("equal")
    axes.set_title(printable(title), fontsize=10, parse_math=False)
    axes.set(xlabel="y (m)", ylabel="z (m)")


def is_plane_frame(result: Result) -> bool:
    return result.is_si and not result.nonlinear and not len(result.mesh.shells)


def frame_figure(result: Result) -> Figure:
    if not is_plane_frame(result):
        raise InputError('diagrams are of a frame\'s beam model. Give the case a "beam_frame_m".')
    mesh, forces = result.mesh, result.stresses.beam_forces
    ends, inward = mesh.nodes[mesh.beams.nodes, 1:], mesh.beam_axes[:, 2, 1:]
    tops = np.array([section.fibres[:, 1].max() for section in mesh.beams.sections])[
        mesh.beams.section, None
    ]
    flange = (
        forces[:, :, 0] / mesh.beams.values("area")[:, None]
        + forces[:, :, 4] * tops / mesh.beams.values("iyy")[:, None]
    )
    wide = np.ptp(ends[..., 0]) > 1.5 * np.ptp(ends[..., 1])
    figure = Figure(figsize=(8, 11) if wide else (14, 6), layout="constrained")
    plots = (
        (forces[:, :, 4] / 1e3, "Bending moment (kNm), drawn on the tension side"),
        (forces[:, :, 2] / 1e3, "Shear force (kN)"),
        (flange / 1e6, "Stress in the free flange (MPa)"),
    )
    panels = figure.subplots(nrows=3) if wide else figure.subplots(ncols=3)
    for axes, (values, title) in zip(panels, plots, strict=True):
        _across(axes, ends, inward, values, title)
    figure.suptitle(printable(f"{result.name}, {result.variant}"), parse_math=False)
    return figure


def _section_figure(section: HullSection) -> Figure:
    stresses, walls = np.abs(section.shear_stresses(1e6)[:, ::2]) / 1e6, section.walls
    assert walls is not None
    figure, ends = Figure(figsize=(10, 7)), walls.points[walls.walls]
    axes, normals = figure.subplots(), left_of(unit(ends[:, 1] - ends[:, 0]))
    outward = np.where(
        (normals * (ends.mean(axis=1) - walls.centroid)).sum(axis=1, keepdims=True) < 0,
        -normals,
        normals,
    )
    _across(
        axes, ends, 0.6 * outward, stresses, f"{section.title}: shear stress (MPa) under 1000 kN"
    )
    axes.add_collection(
        LineCollection(
            list(
                np.stack(
                    [
                        walls.points[walls.boom_nodes],
                        2 * walls.booms[:, 1:3] - walls.points[walls.boom_nodes],
                    ],
                    axis=1,
                )
            ),
            colors=INK,
            linewidths=0.6,
        )
    )
    axes.axhline(
        section.neutral_axis,
        color=MEASURE,
        lw=0.8,
        ls="-.",
        label=f"neutral axis, z = {section.neutral_axis:.3f} m",
    )
    axes.plot(
        *walls.shear_centre,
        "x",
        color="#f26a00",
        ms=9,
        mew=2,
        label=f"shear centre, z = {walls.shear_centre[1]:.3f} m",
    )
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.12), ncols=2, frameon=False)
    return figure


def _floating_figure(position: Floating) -> Figure:
    figure = Figure(figsize=(9, 8), layout="constrained")
    top, middle, bottom = figure.subplots(3, sharex=True)
    edges = position.x[::15]
    weights = np.histogram(
        position.points[:, 0].clip(edges[0], edges[-1]), edges, weights=position.masses
    )[0]
    top.stairs(9.81e-3 * weights / np.diff(edges), edges, color=INK, label="weight")
    top.plot(position.form.x, position.buoyancy / 1e3, color="#2b7bba", label="buoyancy")
    top.legend(frameon=False)
    middle.plot(position.x, position.shear_force / 1e3, color=INK)
    bottom.plot(position.x, position.bending_moment / 1e3, color=INK)
    for axes, label in (
        (top, "Load (kN/m)"),
        (middle, "Shear force (kN)"),
        (bottom, "Bending moment (kNm), hogging +"),
    ):
        axes.set_ylabel(label)
        axes.grid(color="#dddddd")
    bottom.set_xlabel("x (m)")
    return figure


def diagram(
    subject: Result
    | HullSection
    | Floating
    | Stability
    | Screening
    | Submodel
    | fem.StressPath
    | Sweep,
) -> Picture:
    """Draw a line diagram, and return it as a picture.

    Args:
        subject: The result of a nonlinear case or of a frame's beam model, a hull section, a
            floating hull, a GZ curve, a fatigue screening, a submodel, the stress along a path, or
            a sweep.
    """
    figures: dict[type, Callable[[Any], Figure]] = {
        Result: frame_figure,
        HullSection: _section_figure,
        Floating: _floating_figure,
        Stability: stability_figure,
        Screening: plots.screening_figure,
        Submodel: plots.submodel_figure,
        fem.StressPath: plots.path_figure,
        Sweep: plots.sweep_figure,
    }
    if isinstance(subject, Result) and subject.nonlinear:
        return Picture(png(plots.curve_figure(subject)))
    if type(subject) not in figures:
        raise InputError(f"there is no diagram of a {type(subject).__name__}.")
    return Picture(png(figures[type(subject)](subject)))

"""Plots of fatigue, and of a peak as its mesh is refined."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter, ScalarFormatter

from hullfem import fem
from hullfem.assessment.results import display_unit
from hullfem.assessment.screening import Screening
from hullfem.assessment.submodels import Submodel
from hullfem.tables import printable
from hullfem.units import MPA
from hullfem.views.drawing import INK, MEASURE

_ACCENT = "#f26a00"


def finish(axes: Axes, title: str, across: str, up: str) -> None:
    axes.set_title(printable(title), fontsize=10, loc="left", parse_math=False, wrap=True)
    axes.set_xlabel(printable(across), parse_math=False)
    axes.set_ylabel(printable(up), parse_math=False)
    axes.grid(color="#dddddd")
    if len(axes.get_legend_handles_labels()[0]) > 1:
        for text in axes.legend(fontsize=8, frameon=False).get_texts():
            text.set_parse_math(False)


def screening_figure(screening: Screening) -> Figure:
    figure = Figure(figsize=(11, 4.4), layout="constrained")
    strength, loading = figure.subplots(1, 2)
    cycles, (ranges, exceeding) = np.geomspace(1e3, 1e9, 601), screening.exceedance.T
    for curve, site, colour in zip(
        screening.curves, ("stiffeners", "frames"), (INK, "#2b7bba"), strict=True
    ):
        strength.loglog(
            cycles,
            curve.stress(cycles) / MPA,
            color=colour,
            label=printable(f"{site}: {curve.name}"),
        )
    shown = (ranges > 0) & (exceeding > 0)
    strength.loglog(
        exceeding[shown], ranges[shown] / MPA, color=_ACCENT, label="ranges at the worst crossing"
    )
    strength.set(
        xlim=(1e3, 1e9), ylim=(min(c.stress(1e9) for c in screening.curves) / MPA / 3, None)
    )
    strength.yaxis.set_major_formatter(ScalarFormatter())
    finish(strength, "S-N curves", "Cycles", "Stress range (MPa)")
    loading.semilogx(
        exceeding[exceeding > 0], ranges[exceeding > 0] / MPA, color=_ACCENT, label="worst crossing"
    )
    if limit := screening.curves[int(screening.on_frame[0])].limit:
        loading.axhline(
            limit / MPA, color=MEASURE, ls="--", lw=1, label=f"cut-off, {limit / MPA:.1f} MPa"
        )
    title = f"Exceedance in {screening.years:g} years: damage {screening.damage[0]:.3g}"
    finish(loading, title, "Cycles that exceed the range", "Stress range (MPa)")
    return figure


def submodel_figure(submodel: Submodel) -> Figure:
    (stress, in_stress), (length, in_length) = (
        display_unit(name, submodel.result.is_si) for name in ("von_mises", "thickness")
    )
    figure = Figure(figsize=(5.6, 4.3), layout="constrained")
    axes, sizes = figure.subplots(), length * np.array(submodel.sizes)
    axes.semilogx(sizes, stress * np.array(submodel.peaks), "o-", color=INK, label="peak")
    for name, value, colour in (
        ("hot-spot stress", submodel.hot_spot, _ACCENT),
        ("area average", submodel.area_average, "#2b7bba"),
        ("parent mesh", submodel.parent, MEASURE),
    ):
        if value is not None:
            axes.plot(sizes[[0, -1]], [stress * value] * 2, lw=1, label=name, color=colour)
    axes.set_xticks(sizes, [f"{size:.3g}" for size in sizes])
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.invert_xaxis()
    axes.set_ylim(0, 1.1 * axes.get_ylim()[1])
    across, up = (
        "Element size" + f" ({in_length})" * bool(in_length),
        "Von Mises stress" + f" ({in_stress})" * bool(in_stress),
    )
    finish(axes, f"{submodel.member}: {submodel.verdict}", across, up)
    return figure


def path_figure(path: "fem.StressPath") -> Figure:
    figure = Figure(figsize=(7, 4.3), layout="constrained")
    axes = figure.subplots()
    for stresses, name in zip(path.stresses.T, ("along", "across", "shear"), strict=True):
        axes.plot(1e3 * path.distances, stresses / MPA, label=name)
    finish(axes, "Stress along the path", "Distance (mm)", "Stress (MPa)")
    return figure

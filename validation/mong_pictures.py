"""The chart of Mong's values against ours, and pictures of the places that he describes."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter, ScalarFormatter

from validation.mechanism import Reference
from validation.mong_model import Measured

_COLOURS = {
    "slamming": "#0072b2",
    "split-inward": "#009e73",
    "split-outward": "#d55e00",
    "torsion": "#cc79a7",
}
_ROLES = {"traditional": "fitted", "floating": "predicted"}
_STRESS_RANGE = (12, 260)
_VIEWS = {
    "split-outward.bulkheads": "Outward split: worst bulkhead (his region 1)",
    "split-outward.frames": "Outward split: worst frame (his region 2)",
    "torsion.frames": "Torsion: worst frame",
    "slamming.frames": "Slamming: worst frame",
}
_ALLOWABLE_MPA = 108
"""His pictures end their colours at the girders' allowable stress."""


def _scatter(axes: Axes, listed: Sequence[Reference], values: Mapping[str, float]) -> None:
    low, high = _STRESS_RANGE
    band = ([0.75 * low, 0.75 * high], [1.25 * low, 1.25 * high])
    axes.fill_between(_STRESS_RANGE, *band, color="0.9", label="within 25 %")
    axes.plot(_STRESS_RANGE, _STRESS_RANGE, color="0.5", lw=0.8)
    for case, colour in _COLOURS.items():
        own = [each for each in listed if f".{case}." in each.key]
        his = [each.printed for each in own]
        axes.plot(his, [values[each.key] for each in own], "o", color=colour, ms=5, label=case)
    axes.set(xscale="log", yscale="log", xlim=_STRESS_RANGE, ylim=_STRESS_RANGE, aspect=1)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_ticks([20, 50, 100, 200])
        axis.set_major_formatter(ScalarFormatter())
        axis.set_minor_formatter(NullFormatter())
    axes.set(xlabel="Mong, MPa", ylabel="hullfem, MPa")


def draw_chart(stresses: Sequence[Reference], values: Mapping[str, float], path: Path) -> None:
    """Draw each of his stresses against ours, with a panel for each hull."""
    figure = Figure(figsize=(9, 4.6), layout="constrained")
    for axes, (variant, role) in zip(figure.subplots(1, 2), _ROLES.items(), strict=True):
        _scatter(axes, [each for each in stresses if each.key.startswith(variant)], values)
        axes.set_title(f"{variant.capitalize()} hull: {role}")
    figure.axes[0].legend(loc="lower right", frameon=False)
    figure.savefig(path, dpi=100)


def draw_places(measured: Mapping[str, Measured], path: Path) -> None:
    """Draw the equivalent stress in the worst bulkhead and frames of both hulls."""
    figure = Figure(figsize=(9, 12.5), layout="constrained")
    grid = figure.subplots(len(_VIEWS), len(measured))
    for row, (key, title) in zip(grid, _VIEWS.items(), strict=True):
        for axes, (variant, own) in zip(row, measured.items(), strict=True):
            cut = own.cuts[key]
            shells = PolyCollection(list(cut.corners), array=cut.stresses, cmap="turbo", ec="face")
            shells.set_clim(0, _ALLOWABLE_MPA)
            axes.add_collection(shells)
            _, y, z = own.places[f"{key}.equivalent"].position
            axes.plot(y, z, "o", mfc="none", mec="black", ms=16)
            peak = own.values[f"{key}.equivalent"]
            axes.set_title(f"{title}\n{variant}, frame {cut.x:.0f}: {peak:.0f} MPa", fontsize=10)
            axes.set(xlim=(-0.1, 8.4), ylim=(-0.2, 6), aspect=1)
            axes.set_axis_off()
    figure.colorbar(shells, ax=grid, label="Equivalent stress, MPa", shrink=0.35, extend="max")
    figure.savefig(path, dpi=90)

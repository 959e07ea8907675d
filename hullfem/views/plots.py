"""Plots of fatigue, of a peak as its mesh is refined, of stress along a path, and of sweeps."""

import math
from collections import defaultdict

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter, ScalarFormatter

from hullfem import fem
from hullfem.results.peaks import display_unit
from hullfem.results.result import Result
from hullfem.results.screening import Screening
from hullfem.results.submodel import Submodel
from hullfem.studies.sweeps.sweeping import Sweep
from hullfem.tables import Cell, heading, printable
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
    stress, in_stress = display_unit("von_mises", submodel.result.is_si)
    length, in_length = display_unit("thickness", submodel.result.is_si)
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
    across = f"Element size ({in_length})" if in_length else "Element size"
    up = f"Von Mises stress ({in_stress})" if in_stress else "Von Mises stress"
    finish(axes, f"{submodel.member}: {submodel.verdict}", across, up)
    return figure


def curve_figure(result: Result) -> Figure:
    """The load of a nonlinear case against its greatest displacement."""
    path = result.nonlinear
    assert path is not None
    scale, unit = display_unit("displacement", result.is_si)
    deflections = scale * path.deflections
    loads, up = path.factors, "Factor on the load" if result.is_si else "Factor in the step"
    if path.forces is not None:
        loads, up = (path.forces / 1e3, "Force (kN)") if result.is_si else (path.forces, "Force")
    figure = Figure(figsize=(5.6, 4.3), layout="constrained")
    axes = figure.subplots()
    rising, *unloading = path.branches
    axes.plot(deflections[rising], loads[rising], ".-", color=INK, label="equilibria")
    for branch in unloading:
        axes.plot(deflections[branch], loads[branch], ".--", color="#2b7bba", label="unloading")
    if path.first_yield is not None:
        until = rising[: int((path.factors >= path.first_yield).argmax()) + 1]
        place = [
            np.interp(path.first_yield, path.factors[until], v[until]) for v in (deflections, loads)
        ]
        axes.plot(*place, "s", color=MEASURE, label=f"first yield, {path.first_yield:.3g}")
    if path.peak is not None:
        label = f"collapse, {path.ultimate_factor:.3g}"
        axes.plot(deflections[path.peak], loads[path.peak], "o", color=_ACCENT, label=label)
    if path.failure:
        axes.plot(deflections[-1], loads[-1], "x", color=_ACCENT, ms=10, label="not converged")
    across = f"Greatest displacement ({unit})" if unit else "Greatest displacement"
    finish(axes, f"{result.name}, {result.variant}", across, up)
    return figure


def path_figure(path: "fem.StressPath") -> Figure:
    figure = Figure(figsize=(7, 4.3), layout="constrained")
    axes = figure.subplots()
    for stresses, name in zip(path.stresses.T, ("along", "across", "shear"), strict=True):
        axes.plot(1e3 * path.distances, stresses / MPA, label=name)
    finish(axes, "Stress along the path", "Distance (mm)", "Stress (MPa)")
    return figure


def _series(sweep: Sweep) -> tuple[str, dict[str, list[dict[str, Cell]]]]:
    """Of the keys along which points form lines, that with the most values; and a line for each
    combination of the rest. Where there is no such key, the points go by their numbers."""
    rows = [row for row in sweep.table.records() if not row["error"]]
    counts = {key: len({row[key] for row in rows}) for key in (*sweep.keys, "variant", "case")}
    varied = [key for key, count in counts.items() if count > 1]

    def forms_lines(across: str) -> bool:
        rest = {tuple(row[key] for key in varied if key != across) for row in rows}
        return len(rest) < max(len(rows), 2) and all(row[across] is not None for row in rows)

    across = max(filter(forms_lines, sweep.keys), key=counts.__getitem__, default="point")
    others = [key for key in varied if key not in (sweep.keys if across == "point" else [across])]
    lines = defaultdict(list)
    for row in rows:
        lines[
            ", ".join(
                f"{key} = {row[key]}" if key in sweep.keys else str(row[key]) for key in others
            )
        ].append(row)
    return across, lines


def sweep_figure(sweep: Sweep) -> Figure:
    (across, lines), table = _series(sweep), sweep.table
    keys = [
        key
        for key, numeric in zip(table.columns, table.numeric(), strict=True)
        if numeric
        and key not in ("point", *sweep.keys)
        and (key == "von_mises_mpa" or not key.startswith("von_mises"))
    ]
    rows = max(math.ceil(len(keys) / 3), 1)
    figure = Figure(figsize=(12, 3.4 * rows + 0.8), layout="constrained")
    for number, key in enumerate(keys, 1):
        axes = figure.add_subplot(rows, 3, number)
        for k, (name, own) in enumerate(lines.items()):
            named = any(isinstance(row[across], str) for row in own)
            places = np.array(
                [
                    printable(str(row[across])).replace("$", r"\$") if named else row[across]
                    for row in own
                ]
            )
            order, values = (
                np.arange(len(own)) if named else np.argsort(places),
                np.array([row[key] for row in own], float),
            )
            style = {
                "marker": "os^D"[k // 10 % 4],
                "ls": "" if named or across == "point" else "-",
                "ms": 4,
            }
            axes.plot(places[order], values[order], label=printable(name), **style)  # type: ignore[arg-type]
            axes.tick_params("x", labelrotation=30 if named else 0)
        if across == "point":
            axes.locator_params("x", integer=True)
        if key.endswith(("utilisation", "panel_buckling", "laminate_failure", "buckling_factor")):
            axes.axhline(1, color=MEASURE, ls="--", lw=1)
        axes.set_xlabel(printable(across), parse_math=False)
        axes.set_ylabel(printable(heading(key)), parse_math=False)
        axes.grid(color="#dddddd")
    if keys and 1 < len(lines) <= 24:
        legend = figure.legend(
            *axes.get_legend_handles_labels(),
            loc="outside lower center",
            ncols=3,
            fontsize=8,
            frameon=False,
        )
        for text in legend.get_texts():
            text.set_parse_math(False)
    title = table.title if keys else f"{table.title}: no point was solved"
    figure.suptitle(printable(title), parse_math=False)
    return figure

"""The chart of a GZ curve, with the areas of the weather criterion."""

import numpy as np
from matplotlib.figure import Figure

from hullfem.studies.intact_stability import Stability
from hullfem.tables import printable
from hullfem.views.drawing import INK, MEASURE

_HEELING = "#f26a00"
_RIGHTING = "#2b7bba"
_MARGIN_DEG = 3


def stability_figure(found: Stability) -> Figure:
    """Draw the curve of `found`, from the roll to windward to its last heel."""
    figure = Figure(figsize=(9, 5.5), layout="constrained")
    axes = figure.subplots()
    weather = found.weather
    is_shown = found.heels_deg >= (min(weather.start - _MARGIN_DEG, 0) if weather else 0)
    axes.plot(found.heels_deg[is_shown], found.levers[is_shown], color=INK, label="GZ")
    if weather:
        axes.axhline(weather.gust_lever, color=_HEELING, lw=1, label="lever of the gust")
        for name, colour, start, end in (
            ("area a", _HEELING, weather.start, weather.gust_heel),
            ("area b", _RIGHTING, weather.gust_heel, weather.end),
        ):
            heels = np.linspace(start, max(start, end))
            levers = np.interp(heels, found.heels_deg, found.levers)
            axes.fill_between(heels, levers, weather.gust_lever, fc=colour, alpha=0.3, label=name)
    if found.flooding_deg <= found.heels_deg[-1]:
        axes.axvline(found.flooding_deg, color=MEASURE, ls="--", label="flooding")
    axes.axhline(0, color=MEASURE, lw=0.8)
    axes.grid(color="#dddddd")
    axes.set(xlabel=f"Heel to {found.side} (°)", ylabel="Lever (m)", axisbelow=True)
    axes.set_title(printable(f"{found.title}: {found.verdict}"), parse_math=False)
    axes.legend(frameon=False)
    return figure

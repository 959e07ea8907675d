"""Fits the JumboCat's assumed dimensions to all of Mong's results for the traditional hull.

No result of the floating hull is read here. The fit runs on coarse models, with each result scaled
to what his mesh gives at the dimensions that the fit starts from.
"""

from collections.abc import Iterator
from dataclasses import replace

import hullfem
from validation.fitting import Dimension, Sizes, Values, corrected, dimensions_table, fit
from validation.mechanism import Reference, Table, references
from validation.mong_model import (
    GLOBAL,
    HIS_MESH_MM,
    MODEL,
    SLAMMING,
    forward_half,
    his_model,
    measure,
)
from validation.mong_shape import laid_out, section

UPPER = (
    Dimension("car deck", "mm", 6, 14, step=0.5, start=11),
    Dimension("wet deck", "mm", 5, 10, step=0.5, start=6),
    Dimension("haunch", "mm", 5, 14, step=0.5, start=10),
    Dimension("sides", "mm", 5, 9, step=0.5, start=6.5),
    Dimension("bulkheads", "mm", 5, 14, step=0.5, start=10),
    Dimension("cross beam web", "mm", 5, 10, step=0.5, start=7),
    Dimension("haunch frame", "mm", 300, 900, step=25, start=650),
    Dimension("haunch foot", "m", 2.2, 3.6, step=0.05, start=3.1),
    Dimension("haunch breadth", "m", 1.5, 3.0, step=0.05, start=2.2),
    Dimension("haunch radius", "m", 0.5, 4.0, step=0.1, start=2.0),
    Dimension("foot radius", "m", 0.5, 4.0, step=0.1, start=1.0),
)
"""The dimensions that are fitted to the split and torsion cases."""
BOTTOM = (
    Dimension("rise of floor", "m", 0.3, 0.7, step=0.02, start=0.5),
    Dimension("bilge radius", "m", 0.7, 1.1, step=0.05, start=0.8),
    Dimension("keel radius", "m", 0.5, 2.5, step=0.1, start=2.0),
)
"""Those that are fitted to slamming."""
FIRST_GUESS = {each.name: each.start for each in (*UPPER, *BOTTOM)}
_COARSE_GLOBAL_MM = 500
_COARSE_SLAMMING_MM = 250


def _targets(slamming: bool) -> list[Reference]:
    """Return the traditional hull's published results under slamming, or all of its others."""
    found = []
    for each in references("mong"):
        variant, _, key = each.key.partition(".")
        is_slamming = key.startswith("slamming") or key == "deflection"
        if variant == "traditional" and is_slamming == slamming:
            found.append(replace(each, key=key))
    return found


def _with_plain_bottom(sizes: Sizes, size_mm: float) -> hullfem.Model:
    """Return his model for the global fit, to which the details of the bottom hardly matter.

    Each strake's stiffeners are centred, and all knees have one radius.
    """
    plain = {"strake.stiffeners.first_mm": None, "frame.frame.corner_radius_m": 0.4}
    return his_model("traditional", size_mm, section(sizes) | plain)


def _coarse_global(sizes: Sizes) -> Values:
    model = _with_plain_bottom(sizes, _COARSE_GLOBAL_MM)
    values = measure(forward_half(model), GLOBAL).values
    return {key: value / 2 if "split" in key else value for key, value in values.items()}


def _slamming(sizes: Sizes, size_mm: float = _COARSE_SLAMMING_MM) -> Values:
    """Return the results under slamming, with the passenger deck's side load at points."""
    cars, pillars, *_ = hullfem.load(MODEL).to_data()["case"][0]["load"]
    at_the_side = pillars | {"name": "side", "at_m": [27, 8.25, 5.85]}
    loads = {"case.slamming.load": [cars, at_the_side, pillars]}
    model = his_model("traditional", size_mm, section(sizes) | laid_out(sizes) | loads)
    return measure(model, SLAMMING).values


def fit_upper() -> Sizes:
    """Return the first guess, with the upper dimensions fitted to the global cases."""
    fine = measure(_with_plain_bottom(FIRST_GUESS, HIS_MESH_MM), GLOBAL).values
    results = corrected(_coarse_global, fine, FIRST_GUESS)
    return fit(results, UPPER, _targets(slamming=False), FIRST_GUESS)


def fit_bottom(sizes: Sizes) -> Sizes:
    """Return some dimensions with the bottom's fitted to slamming."""
    results = corrected(_slamming, _slamming(sizes, HIS_MESH_MM), sizes)
    return fit(results, BOTTOM, _targets(slamming=True), sizes)


def tables() -> Iterator[Table]:
    sizes = fit_bottom(fit_upper())
    for key, value in (section(sizes) | laid_out(sizes)).items():
        print(f"{key} = {value}")
    yield dimensions_table("mong-calibration", (*UPPER, *BOTTOM), sizes)

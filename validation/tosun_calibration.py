"""Fits the assumed dimensions of Tosun's (2013) engine room to his six stresses."""

import math
from collections.abc import Iterator
from typing import Any

import hullfem
from validation.fitting import Dimension, Sizes, Values, corrected, dimensions_table, fit
from validation.mechanism import Table, references
from validation.tosun import MODEL
from validation.tosun_foundations import CASES, HIS_MESH_MM, measure

DIMENSIONS = (
    Dimension("girder height", "mm", 500, 900, step=25, start=700),
    Dimension("floor height", "mm", 250, 500, step=25, start=400),
    Dimension("top of the side", "m", 2.1, 3.1, step=0.1, start=2.4),
    Dimension("side engines off the centreline", "m", 2.0, 3.0, step=0.1, start=2.5),
)
_DEADRISE = math.radians(18.77)
_HALF_GAUGE = 0.5
"""Each girder is this far from the middle of its engine, in m."""
_COARSE_MM = 150


def engine_room(sizes: Sizes) -> dict[str, Any]:
    """Return the keys of the model that follow from the fitted dimensions."""
    girder = sizes["girder height"]
    floor = sizes["floor height"]
    to_bedplate = (10 / 2 + girder + 25 / 2) / 1000
    to_floor_flange = (10 / 2 + floor + 5 / 2) / 1000 / math.cos(_DEADRISE)

    def above_bottom(x: float, y: float, height: float) -> list[float]:
        return [x, round(y, 3), round(abs(y) * math.tan(_DEADRISE) + height, 3)]

    outboard = sizes["side engines off the centreline"]
    girders = [_HALF_GAUGE, round(outboard - _HALF_GAUGE, 3), round(outboard + _HALF_GAUGE, 3)]
    keys: dict[str, Any] = {
        "girder.profile": f"T{girder:g}x12+250x25",
        "girder.y_m": girders,
        "frame.floor.profile": f"T{floor:g}x10+70x5",
        "strake.side.points_m": [[4.075, 1.385], [4.15, sizes["top of the side"]]],
        "case.load.pillars.at_m": above_bottom(11, 1.0, to_floor_flange),
    }
    for place, middle in (("centre", 0.0), ("side", outboard)):
        for item, xs, centre_x, lift in (
            ("engine", (10.4, 12.1), 11.25, 0.6),
            ("gearbox", (9.6,), 9.6, 0.2),
        ):
            seats = (middle - _HALF_GAUGE, middle + _HALF_GAUGE)
            mounts = [above_bottom(x, y, to_bedplate) for y in seats for x in xs]
            keys[f"equipment.{place} {item}.mounts_m"] = mounts
            keys[f"equipment.{place} {item}.centre_m"] = above_bottom(
                centre_x, middle, to_bedplate + lift
            )
    return keys


def _results(sizes: Sizes, size_mm: float = _COARSE_MM) -> Values:
    model = hullfem.load(MODEL).changed(engine_room(sizes) | {"mesh.size_mm": size_mm})
    return measure(model, CASES)


def tables() -> Iterator[Table]:
    guess = {each.name: each.start for each in DIMENSIONS}
    results = corrected(_results, _results(guess, HIS_MESH_MM), guess)
    sizes = fit(results, DIMENSIONS, references("tosun-foundations"), guess)
    yield dimensions_table("tosun-calibration", DIMENSIONS, sizes)
    for key, value in engine_room(sizes).items():
        print(f"{key} = {value}")

"""The JumboCat's assumed dimensions, as keys of its model file."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.optimize import brentq

from hullfem.geometry.curves import Path

DECK_Z = 5.85
AXIS_Z = 5.5
"""The published height of the cross structure's neutral axis, in m."""
_INNER_Y, _KEEL_Y, _OUTER_Y = 4.55, 6.4, 8.25
_FRAME_SPACING = 1.0
_FRAME_MM = 300
_BOTTOM_SPACING_MM = 235
_LOWEST_HAUNCH = 1.7
"""The turn from the inner side into the haunch begins no lower than this, in m."""
_BEYOND_A_TURN = 0.125
"""A strake runs on for half a stiffener spacing beyond a rounded turn, in m."""


def wet_deck_height(deck_mm: float, wet_deck_mm: float, web_mm: float) -> float:
    """Return the height that puts the axis of the two decks and the cross beams at `AXIS_Z`."""

    def moment_about_axis(z: float) -> float:
        web = web_mm * (DECK_Z - z) / _FRAME_SPACING
        decks = deck_mm * (DECK_Z - AXIS_Z) + wet_deck_mm * (z - AXIS_Z)
        return decks + web * ((DECK_Z + z) / 2 - AXIS_Z)

    return round(brentq(moment_about_axis, 0, AXIS_Z), 2)


def bottom(sizes: Mapping[str, float]) -> dict[str, Any]:
    """Return the keys that shape the bottom."""
    rise = sizes["rise of floor"]
    bilge = sizes["bilge radius"]
    deadrise = math.atan2(rise, _KEEL_Y - _INNER_Y)
    top = round(rise + bilge * math.tan((math.pi / 2 - deadrise) / 2) + _BEYOND_A_TURN, 2)
    keel = sizes["keel radius"]
    below_baseline = keel * (1 / math.cos(deadrise) - 1)  # so that the round keel is on it
    corners = [(_INNER_Y, top), (_INNER_Y, rise), (_KEEL_Y, 0), (_OUTER_Y, rise), (_OUTER_Y, top)]
    points = [[y, round(z - below_baseline, 3)] for y, z in corners]
    return {
        "strake.bottom.points_m": points,
        "strake.bottom.corner_radius_m": [bilge, keel, bilge],
        "strake.outer side.points_m": [points[-1], [_OUTER_Y, DECK_Z]],
    }


def laid_out(sizes: Mapping[str, float]) -> dict[str, Any]:
    """Return the keys that carry the bottom's spacing on into the sides."""
    keys = bottom(sizes)
    points = np.array(keys["strake.bottom.points_m"])
    path = Path.through(points, keys["strake.bottom.corner_radius_m"])
    assert path is not None
    girth_mm = 1000 * path.girths[-1]
    count = round(girth_mm / _BOTTOM_SPACING_MM)
    edge_mm = round((girth_mm - (count - 1) * _BOTTOM_SPACING_MM) / 2)
    return {
        "strake.bottom.stiffeners.first_mm": edge_mm,
        "strake.outer side.stiffeners.first_mm": _BOTTOM_SPACING_MM - edge_mm,
        "strake.inner side.stiffeners.first_mm": _BOTTOM_SPACING_MM - edge_mm,
    }


def section(sizes: Mapping[str, float]) -> dict[str, Any]:
    """Return the keys of the traditional hull that follow from all of the fitted dimensions."""
    keys = bottom(sizes)
    web = sizes["cross beam web"]
    wet_z = wet_deck_height(sizes["car deck"], sizes["wet deck"], web)
    foot_z = sizes["haunch foot"]
    head_y = round(_INNER_Y - sizes["haunch breadth"], 2)
    slope = math.atan2(wet_z - foot_z, sizes["haunch breadth"])
    radius = sizes["haunch radius"]
    head_setback = radius * math.tan(slope / 2)
    end_y = round(head_y - head_setback - _BEYOND_A_TURN, 2)

    # The lower turn is tightened where the upper one, or the bilge, leaves it no room.
    straight = sizes["haunch breadth"] / math.cos(slope) - head_setback - _BEYOND_A_TURN
    setback_per_radius = math.tan((math.pi / 2 - slope) / 2)
    room = min(straight, foot_z - _LOWEST_HAUNCH) / setback_per_radius
    foot_radius = min(sizes["foot radius"], math.floor(10 * room) / 10)
    start_z = round(foot_z - foot_radius * setback_per_radius - _BEYOND_A_TURN, 2)
    haunch = [[_INNER_Y, start_z], [_INNER_Y, foot_z], [head_y, wet_z], [end_y, wet_z]]
    half_depth_mm = 10 * math.ceil(100 * (DECK_Z - wet_z) / 2)
    return keys | {
        "strake.inner side.points_m": [keys["strake.bottom.points_m"][0], haunch[0]],
        "strake.haunch.points_m": haunch,
        "strake.haunch.corner_radius_m": [foot_radius, radius],
        "strake.wet deck.points_m": [haunch[-1], [0, wet_z]],
        "strake.cross deck.points_m": [[0, DECK_Z], [end_y, DECK_Z]],
        "strake.hull deck.points_m": [[end_y, DECK_Z], [_OUTER_Y, DECK_Z]],
        "strake.centreline bulkhead.points_m": [[0, wet_z], [0, DECK_Z]],
        "strake.outer side.thickness_mm": sizes["sides"],
        "strake.inner side.thickness_mm": sizes["sides"],
        "strake.haunch.thickness_mm": sizes["haunch"],
        "strake.wet deck.thickness_mm": sizes["wet deck"],
        "strake.cross deck.thickness_mm": sizes["car deck"],
        "strake.hull deck.thickness_mm": sizes["car deck"],
        "bulkhead.thickness_mm": sizes["bulkheads"],
        "frame.haunch frame.profile": f"T{_FRAME_MM}x{web:g}+100x10",
        "frame.haunch frame.web_heights_mm": [_FRAME_MM, sizes["haunch frame"]],
        "frame.cross beam.profile": f"T{half_depth_mm}x{web:g}+100x10",
    }

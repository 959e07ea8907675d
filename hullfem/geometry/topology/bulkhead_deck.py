"""Finds the bulkhead deck: the deck up to which a damaged hull floods."""

import math
from statistics import median_high

import numpy as np
import shapely

from hullfem.geometry.cross_section import Section
from hullfem.geometry.curves import Y, Z
from hullfem.geometry.topology.framing import Framing
from hullfem.geometry.transverse import plate_area
from hullfem.model.members import Bulkhead
from hullfem.model.schema import TOLERANCE, within

_STEEPEST_DECK = math.radians(30)
_BESIDE = 10 * TOLERANCE
"""The sections aft and forward of a bulkhead are taken this far from it, in m."""


def deck_edge_height(body: shapely.Geometry) -> float:
    """Return the z at which a section's outline, followed up from its widest point, turns inboard."""
    outermost = max(shapely.get_parts(body), key=lambda part: part.bounds[2])
    ring = shapely.get_coordinates(shapely.orient_polygons(outermost).exterior)[:-1]
    ring = np.roll(ring, -ring[:, Y].argmax(), axis=0)
    steps = np.roll(ring, -1, axis=0) - ring
    is_deck = steps[:, Z] < -steps[:, Y] * math.tan(_STEEPEST_DECK)
    return float(ring[is_deck.argmax(), Z])


def top_of_hull(section: Section) -> float:
    """Return the top of the cells that reach below the deck edge. A deckhouse is not among them."""
    body = section.enclosed
    if body.is_empty:
        return float(section.plating.bounds[3])
    lines = shapely.get_parts(shapely.union(section.plating, body.boundary))
    _, bottoms, _, tops = shapely.bounds(shapely.get_parts(shapely.polygonize(lines))).T
    edge = deck_edge_height(body)
    return float(tops[bottoms < edge - TOLERANCE].max(initial=edge))


def _hull_top_at(framing: Framing, x: float) -> float:
    """Return the top of the hull at x. Where the deck has a step, it is the lower one."""
    beside = [each for each in (x - _BESIDE, x + _BESIDE) if within(each, framing.model.extent)]
    return min(top_of_hull(framing.sections.at(each)) for each in beside or [x])


def _bulkhead_top(framing: Framing, x: float) -> float | None:
    """Return how high the bulkheads at x reach within the hull, or None if it has none there."""
    entries = [each.entry for each in framing.plates_at(x) if type(each.entry) is Bulkhead]
    if not entries:
        return None
    hull_top = _hull_top_at(framing, x)
    areas = [plate_area(framing.sections.at(x), entry) for entry in entries]
    _, feet, _, tops = shapely.bounds(areas).T
    in_hull = tops[feet < hull_top - TOLERANCE]
    return min(float(in_hull.max()), hull_top) if len(in_hull) else None


def flood_level(framing: Framing, x: float) -> float:
    """Return the z of the bulkhead deck at x, in m. Flood water stands up to it, and no higher.

    It is the top of the hull, without any deckhouse. Where the bulkheads at x end lower, and so do
    most of the others, it is the deck that they end at.
    """
    hull_top = _hull_top_at(framing, x)
    here = _bulkhead_top(framing, round(x, 3) + 0.0)
    if here is not None and here > hull_top - TOLERANCE:
        return hull_top
    tops = {place: _bulkhead_top(framing, place) for place in framing.placed}
    shortfalls = [
        top - _hull_top_at(framing, place) for place, top in tops.items() if top is not None
    ]
    usual = hull_top + median_high(shortfalls or [0.0])
    return usual if here is None else max(here, usual)

"""Finds what a bulkhead, floor or bracket fills in a cross-section."""

from typing import NamedTuple

import numpy as np
import shapely

from hullfem.errors import InputError
from hullfem.geometry.curves import FAR, mirror_image
from hullfem.geometry.section_members import Section
from hullfem.model.members import Bracket, Bulkhead
from hullfem.model.schema import TOLERANCE

_FRAMING = 0.1
"""Limits frame some cells if they are no further from them than this share of their size."""
_WET_ZONES = ("bottom", "side", "wet-deck")
_NOTHING = shapely.Polygon()


class PlateShape(NamedTuple):
    """The shape of a transverse plate, and how it differs from its entry's limits or outline.

    Attributes:
        area: What it fills.
        beside_cells: What is within its limits and left open, since those frame whole cells.
        clipped: What was cut off its outline, for lying outside the shell.
        outside: The part of `area` that lies outside the hull.
    """

    area: shapely.Geometry
    beside_cells: shapely.Geometry = _NOTHING
    clipped: shapely.Geometry = _NOTHING
    outside: shapely.Geometry = _NOTHING


def _modelled_side(section: Section) -> shapely.Geometry:
    return shapely.box(0 if section.symmetric else -FAR, -FAR, FAR, FAR)


def _chosen_cells(section: Section, entry: Bulkhead) -> shapely.Geometry:
    """Return the cells that hold an entry's points, and in a symmetric hull their mirror images.

    A point in no cell is no error here, for a cell may end before the last plate of the entry.
    """
    points = np.array(entry.contains_m, float)
    if section.symmetric:
        points = np.vstack([points, mirror_image(points)])
    dots = shapely.multipoints(points)
    return shapely.union_all(section.cells[shapely.intersects(section.cells, dots)])


def _within_limits(section: Section, entry: Bulkhead, limits: shapely.Geometry) -> PlateShape:
    """Fill the cells within some limits, or only the whole ones if the limits are drawn round those.

    So limits around a hopper tank do not spill over its sloping top. A bulkhead with one pair of
    limits is a partial bulkhead, which goes on through every cell.
    """
    everything = limits & section.enclosed
    if type(entry) is Bulkhead and not (entry.y_m and entry.z_m):
        return PlateShape(everything)
    side = _modelled_side(section)
    cells = shapely.intersection(section.cells, side)
    is_whole = (shapely.area(cells) > 0) & limits.buffer(2 * TOLERANCE).covers(cells)
    if not is_whole.any():
        return PlateShape(everything)
    outer = np.reshape((everything & side).bounds, (2, 2))
    inner = np.reshape(shapely.total_bounds(cells[is_whole]), (2, 2))
    if (np.abs(outer - inner) > _FRAMING * np.ptp(inner, axis=0)).any():
        return PlateShape(everything)
    others = shapely.union_all(cells[~is_whole & (shapely.area(cells) > 0)])
    beside_cells = limits & others
    if not beside_cells.area:
        return PlateShape(everything)
    if section.symmetric:
        others |= shapely.transform(others, mirror_image)
    return PlateShape(everything - others, beside_cells=beside_cells)


def _stands_on_deck(section: Section, part: shapely.Geometry) -> bool:
    """Say whether an area outside the hull has the hull below it, and none above."""
    y, z = part.representative_point().coords[0]
    below, above = (shapely.LineString([(y, z), (y, end)]) for end in (-FAR, FAR))
    return section.enclosed.intersects(below) and not section.enclosed.intersects(above)


def _is_outside_the_shell(section: Section, part: shapely.Geometry) -> bool:
    """Say whether an area that is in no cell is in the sea, and not in a hold that is left open."""
    if not section.plating.convex_hull.contains(part.representative_point()):
        return True
    is_wet = [
        plate.strake.exposure in _WET_ZONES
        for plate, points in section.whole
        if (shapely.LineString(points) & part.buffer(TOLERANCE)).length > 10 * TOLERANCE
    ]
    return bool(is_wet) and all(is_wet)


def _within_outline(section: Section, entry: Bulkhead, outline: shapely.Geometry) -> PlateShape:
    """Clip an outline to the shell, unless most of it is outside, as that of a skeg's web is."""
    if section.enclosed.is_empty:
        return PlateShape(outline)
    in_the_sea = []
    on_deck = []
    for part in shapely.get_parts(outline - section.enclosed):
        if not part.area:
            continue
        if _stands_on_deck(section, part):
            is_a_stay = isinstance(entry, Bracket) or entry.zone == "house"
            if not is_a_stay and _is_outside_the_shell(section, part):
                on_deck.append(part)
        elif _is_outside_the_shell(section, part):
            in_the_sea.append(part)
    beyond_shell = shapely.union_all(in_the_sea)
    if in_the_sea and beyond_shell.area < outline.area / 2:
        area = outline - beyond_shell
        return PlateShape(area, clipped=beyond_shell, outside=shapely.union_all(on_deck))
    return PlateShape(outline, outside=shapely.union_all([*in_the_sea, *on_deck]))


def plate_shape(section: Section, entry: Bulkhead) -> PlateShape:
    """Return what a transverse plate fills: its outline or closed cells, within its limits."""
    least_y, greatest_y = entry.y_m or (-FAR, FAR)
    least_z, greatest_z = entry.z_m or (-FAR, FAR)
    limits = shapely.box(least_y, least_z, greatest_y, greatest_z)
    if entry.contains_m:
        return PlateShape(limits & _chosen_cells(section, entry))
    if not entry.outline_m:
        return _within_limits(section, entry, limits)
    outline = shapely.Polygon(entry.outline_m)
    if not outline.is_valid:
        raise InputError(f'"{entry.name}": "outline_m" crosses itself. List its corners in order.')
    return _within_outline(section, entry, limits & outline)

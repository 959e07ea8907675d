"""Finds the lengths that hatches cut out of frames."""

from typing import NamedTuple

import numpy as np
import shapely

from hullfem.arrays import Array, unit
from hullfem.geometry.curves import Y, endless_line, left_of, mirror_image
from hullfem.geometry.frame_lines import web_depths
from hullfem.geometry.section_members import Plate, Section
from hullfem.model.members import Frame
from hullfem.model.model import Model
from hullfem.model.outfit import Opening
from hullfem.model.schema import TOLERANCE

_SPARE_DEPTH = 1.2
"""The cut goes this many times as deep as the frame, so that nothing is left of its flange."""
_OUTSIDE = 0.01
"""The cut starts this far outside the plating, in metres."""


class Hatch(NamedTuple):
    """An opening that cuts a frame, and its width at that frame in metres."""

    opening: Opening
    width: float


def hatches_at(model: Model, name: str, x: float) -> list[Hatch]:
    """Return the openings that cut the frame of some name at x. One along their edge stays whole."""
    found = []
    for opening in model.openings:
        from_centre = x - opening.centre_m[0]
        if name in opening.cuts and abs(from_centre) < opening.length_m / 2 - 2 * TOLERANCE:
            across = shapely.LineString(endless_line(Y, from_centre))
            found.append(Hatch(opening, round((opening.outline(np.zeros(2)) & across).length, 6)))
    return found


def _cut_at(lines: list[tuple[Plate, Array]], centre: Array, width: float, depth: float) -> Array:
    """Return the corners of the area behind a hatch, square to the nearest of some plating."""
    facets = np.vstack([np.stack([points[:-1], points[1:]], axis=1) for _, points in lines])
    distances = shapely.distance(shapely.linestrings(facets), shapely.Point(centre))
    nearest = facets[distances < distances.min() + TOLERANCE]
    across = unit(unit(nearest[:, 1] - nearest[:, 0]).sum(axis=0))
    inward = left_of(across)
    half_square = width / 2 * np.array([-1, 1])[:, None] * across
    square = shapely.MultiPoint(
        [*(centre + half_square + width / 2 * inward), *(centre + half_square - width / 2 * inward)]
    ).convex_hull
    facing_alike = facets[(facets[:, 1] - facets[:, 0]) @ across > 0]
    plating = shapely.get_coordinates(shapely.multilinestrings(facing_alike) & square)
    return np.vstack([plating - _OUTSIDE * inward, plating + depth * inward])


def cut_by_hatches(
    model: Model, section: Section, frame: Frame, floats: bool, x: float
) -> shapely.Geometry:
    """Return the area that hatches take out of the frame at x, on both sides of the ship."""
    areas = []
    for opening, width in hatches_at(model, frame.name, x):
        lines = [each for each in section.whole if each[0].strake.name in opening.on]
        if not lines:
            continue
        depth = _SPARE_DEPTH * web_depths(model, frame, floats).max()
        if floats:
            depth += max(
                (each.reach for plate, _ in lines for each in plate.longitudinals), default=0
            )
        corners = _cut_at(lines, np.array(opening.centre_m[1:]), width, depth)
        areas.append(shapely.multipoints(corners).convex_hull)
        if section.symmetric:
            areas.append(shapely.multipoints(mirror_image(corners)).convex_hull)
    return shapely.union_all(areas) if areas else shapely.Polygon()

"""Gives a trimmed plate its openings and its stiffeners."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from hullfem.arrays import Array
from hullfem.errors import InputError
from hullfem.geometry import graph
from hullfem.geometry.curves import left_of
from hullfem.geometry.flats.blanks import direction_in, facing
from hullfem.geometry.flats.fitting import GAP
from hullfem.geometry.flats.flat import Flat, Rib
from hullfem.geometry.flats.planes import MIRROR, ahead_of, lines_of, square_to
from hullfem.geometry.topology.members import plate_stiffener_member
from hullfem.model.model import Model
from hullfem.model.outfit import Opening
from hullfem.model.plates import PlateStiffeners
from hullfem.model.schema import TOLERANCE, within
from hullfem.units import MM

_NEAR_THE_PLANE = 0.05
"""How far, in metres, an opening's centre may be from its plate."""


def spans_centreline(model: Model, flat: Flat) -> bool:
    """Say whether a plate of a symmetric hull goes on in its own plane, as its mirror image."""
    return model.hull.symmetric and flat.plane.is_own_image and flat.box[0, 1] < TOLERANCE


def with_image(model: Model, flat: Flat, shape: shapely.Geometry) -> shapely.Geometry:
    """Return a shape in a plate, with its mirror image if the plate spans the centreline."""
    if not spans_centreline(model, flat):
        return shape
    image = flat.plane.projected(shape, flat.plane.mirrored())
    return shapely.union(shape, image, grid_size=TOLERANCE / 1000)


def _centres(model: Model, flat: Flat, opening: Opening) -> list[Array]:
    """Return where an opening would be in a plate: as given, and on the other side of the ship."""
    centre = np.array(opening.centre_m)
    plane = flat.middle_plane or flat.plane
    reach = _NEAR_THE_PLANE + np.abs(plane.heights(flat.corners)).max()
    bulkhead_x = flat.member.x
    if bulkhead_x is not None:
        # As in a flat bulkhead, the y and z place it.
        length = float(np.abs(flat.box[:, 0] - bulkhead_x).max()) + _NEAR_THE_PLANE
        limits = opening.x_m or (centre[0] - length, centre[0] + length)
        if not within(bulkhead_x, limits) or abs(plane.normal[0]) < TOLERANCE:
            return []
        centre[0] -= plane.heights(centre) / plane.normal[0]
    elif flat.entry.is_repeated and opening.x_m:
        if not within(flat.x, opening.x_m):
            return []
        places = np.array([x for _, x in flat.entry.places(model.extent)])
        middle = np.mean(flat.entry.corners_m, axis=0)[0]
        centre[0] += flat.x - places[np.abs(places + middle - centre[0]).argmin()]
    has_image = model.hull.symmetric or flat.entry.mirror
    centres = [centre, centre * MIRROR] if has_image and centre[1] else [centre]
    return [each for each in centres if abs(plane.heights(each)) <= reach]


def _punched(flat: Flat, hole: shapely.Geometry) -> shapely.Geometry:
    """Return a hole in the axes of a plate. In a corrugation it is drawn in the middle plane."""
    middle = flat.middle_plane
    if middle is None:
        return hole
    facing_share = middle.normal @ flat.plane.normal
    if abs(facing_share) < TOLERANCE:
        raise InputError('a corrugation with square webs can have no hole. Reduce "angle_deg".')

    def moved(points: Array) -> Array:
        drawn = middle.in_ship(points)
        distances = flat.plane.heights(drawn) / facing_share
        return flat.plane.local(drawn - np.outer(distances, middle.normal))

    return shapely.transform(hole, moved)


def with_holes(model: Model, flat: Flat) -> Flat:
    """Return a plate with the holes of its entry, and the openings that cut into it."""
    plane = flat.middle_plane or flat.plane
    rings = [plane.local(flat.placed(ring)) for ring in flat.entry.holes_m]
    holes = [_punched(flat, shapely.Polygon(ring)) for ring in rings]
    openings = []
    for opening in model.openings:
        if flat.member.entry in opening.on:
            for centre in _centres(model, flat, opening):
                hole = _punched(flat, opening.outline(plane.local(centre)))
                if (hole & flat.area).area > TOLERANCE**2:
                    holes.append(hole)
                    openings.append(opening.model_copy(update={"centre_m": tuple(centre.tolist())}))
    if not holes:
        return flat
    all_holes = with_image(model, flat, shapely.union_all(holes))
    return replace(flat, holes=all_holes, openings=tuple(openings))


def _parts_on(line: Array, area: shapely.Geometry) -> Iterator[Array]:
    """Yield the two ends of each part of a straight line that is on an area, in its direction."""
    for part in lines_of(shapely.line_merge(shapely.LineString(line) & area)):
        ends = part[[0, -1]]
        yield ends if (ends[1] - ends[0]) @ (line[1] - line[0]) > 0 else ends[::-1]


def _spaced(
    flat: Flat, entry: PlateStiffeners, area: shapely.Geometry, plating: Sequence[Array]
) -> Iterator[Array]:
    """Yield the ends of stiffeners that stand at whole spacings from the origin of the plane.

    One is left out if it is shorter than half a spacing, or if most of it is within a quarter of
    a spacing of an edge or of other plating.
    """
    assert entry.spacing_mm
    spacing = entry.spacing_mm * MM
    along = direction_in(flat.plane, entry.direction)
    axes = np.array([along, left_of(along)])
    places = shapely.get_coordinates(area) @ axes.T
    (first, least), (last, greatest) = places.min(axis=0), places.max(axis=0)
    supports = shapely.MultiLineString([*lines_of(area), *plating])
    for number in np.arange(np.ceil(least / spacing), np.floor(greatest / spacing) + 1):
        line = np.array([[first - 1, number * spacing], [last + 1, number * spacing]]) @ axes
        for start, end in _parts_on(line, area):
            samples = np.linspace(start, end, 11)[1:-1, None]
            feelers = shapely.linestrings(samples + np.outer([-1, 1], spacing / 4 * axes[1]))
            is_crowded = shapely.intersects(supports, feelers).mean() > 0.5
            if np.linalg.norm(end - start) > spacing / 2 and not is_crowded:
                yield np.array([start, end])


def with_ribs(model: Model, flat: Flat, plating: Sequence[Array]) -> Flat:
    """Return a plate with its stiffeners, which stop at its edges and its holes.

    Args:
        model: The ship.
        flat: The plate.
        plating: The traces of the other plating on it.
    """
    if not flat.entry.stiffeners or flat.entry.corrugation:
        return flat
    plane = flat.plane
    whole = with_image(model, flat, flat.area) - flat.holes
    # A stiffener along an edge, or on the centreline, must not be lost to round-off.
    room = shapely.buffer(flat.area - flat.holes, graph.WELD / 2, join_style="mitre")
    ribs = []
    for entry in flat.entry.stiffeners if not whole.is_empty else ():
        side = 1.0
        if entry.side:
            as_written = plane.normal * (MIRROR if flat.is_image else 1)
            is_to_starboard = np.mean(flat.entry.corners_m, axis=0)[1] < -TOLERANCE
            side = facing(entry.side, "side", as_written, is_to_starboard)
        lines = [plane.local(flat.placed(line)) for line in entry.lines_m]
        if entry.spacing_mm:
            lines = list(_spaced(flat, entry, whole, plating))
        member = plate_stiffener_member(flat.member, entry)
        for line in lines:
            for ends in _parts_on(line, room):
                if np.linalg.norm(ends[1] - ends[0]) > 2 * GAP:
                    ribs.append(Rib(member, ends, side, MM * (entry.spacing_mm or 0)))
    return replace(flat, ribs=tuple(ribs))


def within_length(extent: tuple[float, float], flat: Flat) -> Flat:
    """Return the part of a plate that is between two values of x."""
    area = flat.area
    for limit in (square_to(0, extent[0]), square_to(0, extent[1], -1)):
        area = ahead_of(limit, flat.plane, area)
    return flat if area is flat.area else replace(flat, area=area)

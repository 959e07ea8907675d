"""Turns a [[plate]] entry into blanks: its plates in their places, before they are trimmed."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely

from hullfem.arrays import Array, unit
from hullfem.errors import InputError
from hullfem.geometry.curves import FAR
from hullfem.geometry.flats.flat import Flat
from hullfem.geometry.flats.planes import (
    COPLANAR,
    MIRROR,
    X_AXIS,
    Y_AXIS,
    Z_AXIS,
    Plane,
    ahead_of,
    lines_of,
    polygons_of,
    square_to,
)
from hullfem.geometry.topology.members import plate_member
from hullfem.model.model import Model
from hullfem.model.plates import SIDES, Plate, Way, principal_axes
from hullfem.model.schema import TOLERANCE
from hullfem.model.stiffening import Corrugation
from hullfem.units import MM

_LEAST_FACING = 0.02
"""A direction tells the two sides of a plate apart if it has this component along the normal."""
_LEAST_IN_PLANE = 0.1
"""A direction gives one in a plate if it has this component in the plate's plane."""
_SLIVER = 0.04
"""A flange or a web that is narrower than this, in metres, would be a sliver in the mesh."""
_OUTER_ROLES = ("shell", "transom", "deck", "deckhouse")


def facing(side: Way, key: str, normal: Array, is_to_starboard: bool) -> float:
    """Return 1 if a normal points to the side of a plate that a word or vector means, or else -1.

    Args:
        side: The word or vector.
        key: The model key that it is the value of, for a message.
        normal: The plate's normal.
        is_to_starboard: Whether the plate is on the starboard side, where outboard is towards -y.
    """
    if isinstance(side, str):
        direction = np.array(SIDES[side]) * (MIRROR if is_to_starboard else 1)
    else:
        direction = unit(np.array(side))
    if abs(direction @ normal) < _LEAST_FACING:
        raise InputError(f'"{key}" lies along the plate, and so is neither side. Give another.')
    return float(np.sign(direction @ normal))


def direction_in(plane: Plane, direction: Way) -> Array:
    """Return the unit vector, in a plane's own coordinates, that a word or a vector stands for."""
    named = {
        "vertical": Z_AXIS,
        "horizontal": np.cross(Z_AXIS, plane.normal),
        "longitudinal": X_AXIS,
        "transverse": Y_AXIS,
    }
    vector = named[direction] if isinstance(direction, str) else unit(np.array(direction))
    in_plane = plane.axes[:2] @ vector
    if np.linalg.norm(in_plane) < _LEAST_IN_PLANE:
        shown = f'"{direction}"' if isinstance(direction, str) else list(direction)
        raise InputError(f'{shown} is no direction in this plate. Give another "direction".')
    return unit(in_plane)


def _inward_normal(model: Model, entry: Plate, corners: Array, x: float) -> Array:
    """Return the normal of a plate as it is written, towards its inside."""
    normal = principal_axes(corners)[2]
    middle = corners.mean(axis=0)
    is_to_starboard = middle[1] < -TOLERANCE
    side = entry.inside
    if side is None:
        is_in_forebody = middle[0] + x > sum(model.extent) / 2
        is_outer = entry.role in _OUTER_ROLES
        closes_forward_end = is_in_forebody and (is_outer or entry.ends_hull)
        along = "aft" if closes_forward_end else "forward"
        upright = "down" if entry.role in ("deck", "deckhouse") else "up"
        faces = 0 if entry.ends_hull else np.abs(normal).round(9).argmax()
        side = (along, "inboard", upright)[faces]
    return facing(side, "inside", normal, is_to_starboard) * normal


def _on_port_side(flat: Flat) -> Flat:
    """Return the port half of a plate of a symmetric hull."""
    plane = flat.plane
    area = flat.area
    if flat.is_on_centreline:
        return replace(flat, plane=Plane.through(np.zeros(3), plane.normal[1] * Y_AXIS, flat.x))
    if flat.box[0, 1] < -COPLANAR:
        if not plane.is_own_image:
            raise InputError(
                "crosses the centreline at a slant, so its mirror image would cross it. Give the "
                'port half (y >= 0) only, or set "symmetric = false" under [hull].'
            )
        area = area | plane.projected(area, plane.mirrored())
    return replace(flat, area=ahead_of(square_to(1, 0.0), plane, area))


def _folds(corrugation: Corrugation, low: float, high: float, walls: Array) -> Array:
    """Return the (n, 2) knuckles of a corrugation between two places across it.

    Each is its place, and its height above the middle plane. A flange is centred on place zero.
    A knuckle that would leave a sliver beside the place of one of some `walls` is moved onto it.
    """
    depth = corrugation.depth_mm * MM
    flange = (corrugation.flange_mm or corrugation.depth_mm) * MM
    pitch = flange + depth / math.tan(math.radians(corrugation.angle_deg))
    numbers = range(math.floor(low / pitch), math.ceil(high / pitch) + 1)
    knuckles = np.array(
        [
            (k * pitch + edge * flange / 2, (-1) ** k * depth / 2)
            for k in numbers
            for edge in (-1, 1)
        ]
    )
    places = knuckles[:, 0]
    for wall in walls:
        distances = np.abs(places - wall)
        if distances.min() < min(_SLIVER, flange / 4):
            places[distances < distances.min() + 1e-9] = wall
    return knuckles


def corrugated(flat: Flat, middle: Array, plating: Sequence[Array] = ()) -> Iterator[Flat]:
    """Yield the flanges and webs of a corrugated plate.

    Args:
        flat: The plate, in its middle plane.
        middle: A point on which a flange is centred.
        plating: The (n, 3) points of each line along which other plating meets that plane.
    """
    corrugation = flat.entry.corrugation
    assert corrugation
    normal = flat.plane.normal
    along = direction_in(flat.plane, corrugation.direction) @ flat.plane.axes[:2]
    across = np.cross(normal, along)
    base = Plane(flat.plane.in_ship(flat.plane.local(middle)), np.array([along, across, normal]))
    area = base.projected(flat.area, flat.plane)
    first, low, last, high = area.bounds
    lines = [*lines_of(area), *map(base.local, plating)]
    sides = np.array([side for line in lines for side in pairwise(line[:, 1])])
    walls = sides[np.ptp(sides, axis=1) < TOLERANCE, 0]
    for start, end in pairwise(_folds(corrugation, low, high, walls)):
        run, rise = unit(end - start)
        plane = Plane.through(base.origin + start @ base.axes[1:], run * normal - rise * across)
        if run > 1e-6:
            strip = polygons_of(area & shapely.box(-FAR, start[0], FAR, end[0]))
            points = shapely.get_coordinates(strip)
            heights = start[1] + (points[:, 1] - start[0]) * rise / run
            lifted = base.in_ship(points) + heights[:, None] * normal
            shape = shapely.set_coordinates(strip, plane.local(lifted))
        else:  # The web is square to the plate, and so covers none of its outline.
            line = shapely.LineString([(first, start[0]), (last, start[0])]) & area
            lengths = [each.bounds[::2] for each in shapely.get_parts(line) if each.length]
            boxes = [shapely.box(a, start[1], b, end[1]) for a, b in lengths]
            web = Plane(base.origin + start[0] * across, np.array([along, normal, across]))
            shape = plane.projected(shapely.MultiPolygon(boxes), web)
        if not shape.is_empty:
            yield replace(flat, plane=plane, area=shape, middle_plane=flat.plane)


def blanks_of(model: Model, entry: Plate) -> Iterator[Flat]:
    """Yield the plates of an entry, not yet corrugated. In a symmetric hull, their port halves."""
    corners = np.array(entry.corners_m)
    is_to_starboard = corners[:, 1].max() < COPLANAR < -corners[:, 1].min()
    has_twin = entry.mirror and np.abs(corners[:, 1]).max() > COPLANAR
    images = [False, True] if has_twin else [False]
    if model.hull.symmetric:
        images = [bool(is_to_starboard)]
    for number, x in entry.places(model.extent):
        normal = _inward_normal(model, entry, corners, x)
        for is_image in images:
            side = MIRROR if is_image else 1.0
            points = corners * side + x * X_AXIS
            plane = Plane.through(points.mean(axis=0), normal * side, x)
            area = shapely.Polygon(plane.local(points))
            member = plate_member(entry, entry.title(number, x))
            flat = Flat(member, entry, plane, area, x, is_image=is_image)
            yield _on_port_side(flat) if model.hull.symmetric else flat


def folded(model: Model, flat: Flat) -> list[Flat]:
    """Return a blank as it is, or the flanges and webs of a corrugated one."""
    if not flat.entry.corrugation:
        return [flat]
    middle = flat.box.mean(axis=0)
    if flat.plane.is_own_image and flat.box[0, 1] < COPLANAR and model.hull.symmetric:
        middle[1] = 0
    return list(corrugated(flat, middle))

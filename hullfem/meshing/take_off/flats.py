"""Weighs the flat plates that lie in any direction, with their flanges and stiffeners."""

from itertools import pairwise

import numpy as np
import shapely

from hullfem.geometry.flats.flat import Flat
from hullfem.geometry.flats.planes import ahead_of, lines_of, polygons_of, square_to
from hullfem.geometry.outfit import port_box
from hullfem.geometry.topology.members import Member
from hullfem.meshing.parts import flange_share
from hullfem.meshing.take_off.tally import Tally
from hullfem.model.outfit import Insert


def _under(tally: Tally, insert: Insert, flat: Flat, area: shapely.Geometry) -> shapely.Geometry:
    """Return the part of an area of a plate that is within an insert's limits."""
    for axis, limits in enumerate(port_box(tally.model, insert)):
        for at, sign in zip(limits, (1, -1), strict=True):
            if np.isfinite(at):
                area = ahead_of(square_to(axis, at, sign), flat.plane, area)
    return area


def _add_area(tally: Tally, flat: Flat, member: Member, area: shapely.Geometry) -> None:
    if area.area:
        volume = np.array([member.thickness * area.area])
        tally.add(member, volume, flat.plane.corners(area.centroid), flat.is_on_centreline)


def add_flat(tally: Tally, flat: Flat) -> set[int]:
    """Add one plate, and return the indices of the model's inserts that replace a part of it."""
    member = flat.member
    used_inserts = set()
    rest = polygons_of(flat.area - flat.holes)
    replaced = []
    for index, insert in reversed(list(enumerate(tally.model.inserts))):
        if member.entry in insert.on and _under(tally, insert, flat, flat.area).area:
            used_inserts.add(index)
            own = _under(tally, insert, flat, rest)
            replaced.append((member.with_insert(insert), own))
            rest = polygons_of(rest - own)
    for part, area in [(member, rest), *reversed(replaced)]:
        _add_area(tally, flat, part, area)

    flange = flat.flange
    sides = [side for line in lines_of(flat.free_edges) for side in pairwise(line)]
    if flange.area and sides:
        area = flange.area * flange_share(flange, member.thickness)
        tally.add_lines(member, area, flat.plane.in_ship(np.array(sides)), flat.is_on_centreline)
    for rib in flat.ribs:
        assert rib.member.profile
        axis = flat.plane.in_ship(rib.ends) + flat.rib_offset(rib)
        area = rib.member.profile.constants().area
        tally.add_lines(rib.member, area, axis[None], flat.is_central(rib))
    return used_inserts

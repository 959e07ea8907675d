"""Weighs the flat plates that lie in any direction, with their flanges and stiffeners."""

from itertools import pairwise

import numpy as np
import shapely

from hullfem.geometry.flats.flat import Flat
from hullfem.geometry.flats.planes import lines_of, polygons_of, within_box
from hullfem.geometry.outfit import port_box
from hullfem.geometry.topology.members import Member
from hullfem.meshing.parts import flange_share
from hullfem.meshing.take_off.tally import Tally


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
        box = port_box(tally.model, insert)
        if member.entry in insert.on and within_box(box, flat.plane, flat.area).area:
            used_inserts.add(index)
            own = within_box(box, flat.plane, rest)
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

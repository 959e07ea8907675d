"""Tells from cross-sections alone whether every pillar and mount has something to stand on."""

import numpy as np
import shapely

from hullfem.geometry.topology.framing import Framing, port_side
from hullfem.geometry.topology.hull import FACET
from hullfem.loads.applying import REACH
from hullfem.model.members import Girder
from hullfem.model.model import Model
from hullfem.model.schema import within


def _touches_structure(framing: Framing, x: float, y: float, z: float) -> bool:
    if not within(x, framing.model.extent):
        return False
    section = framing.sections.at(x)
    point = shapely.Point(port_side(section, np.array([[y, z]]))[0])
    girders = [each for each in section.longitudinals if isinstance(each.entry, Girder)]
    webs = [shapely.LineString([each.root, each.tip]) for each in girders]
    if shapely.dwithin([section.plating, *webs], point, REACH).any():
        return True
    placed = framing.placed.get(round(x, 3) + 0.0)
    return bool(placed and shapely.dwithin(framing.webs(section, placed).areas, point, REACH).any())


def all_have_footings(model: Model) -> bool:
    """Say whether each pillar's end and each mount is on plating, a girder or a transverse member.

    It is a quick test. Where it fails, only a mesh can tell whether anything is missed.
    """
    points = [
        (x, *end)
        for pillar in model.pillars
        for _, x in pillar.places(model.extent)
        for end in (pillar.from_m, pillar.to_m)
    ]
    for item in model.equipment:
        points += item.mounts_m
        if item.mirror:
            points += [(x, -y, z) for x, y, z in item.mounts_m]
    if not points:
        return True
    if not model.strakes:  # it has no cross-sections to look at
        return False
    framing = Framing(model, FACET)
    return all(_touches_structure(framing, *point) for point in points)

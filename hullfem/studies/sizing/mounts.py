"""Finds the members that carry equipment, so that sizing leaves them under its mounts."""

from collections.abc import Iterator

import numpy as np
import shapely

from hullfem.arrays import Array
from hullfem.geometry.topology.framing import Framing
from hullfem.geometry.topology.hull import FACET
from hullfem.geometry.topology.members import longitudinal_member
from hullfem.loads.applying import REACH
from hullfem.model.members import Frame
from hullfem.model.model import Model


def _under_mount(framing: Framing, x: float, mount: Array) -> Iterator[tuple[str, float]]:
    """Yield the name of each member within reach of a mount, and the mount's height above it."""
    point = shapely.Point(mount)
    section = framing.sections.at(x)
    for plate in section.plates:
        if shapely.LineString(plate.points).distance(point) <= REACH:
            yield plate.strake.name, 0.0
    for each in section.longitudinals:
        if shapely.LineString([each.root, each.tip]).distance(point) <= REACH:
            yield longitudinal_member(each).entry, float((mount - each.root) @ each.normal)
    for station in (each for each in framing.placed if abs(each - x) <= REACH):
        placed = framing.placed[station]
        section = framing.sections.at(station)
        for member, area in zip(placed, framing.webs(section, placed).areas, strict=True):
            if not area.distance(point) <= REACH:
                continue
            strakes = member.entry.on if isinstance(member.entry, Frame) else ()
            lines = [plate.points for plate in section.plates if plate.strake.name in strakes]
            height = shapely.MultiLineString(lines).distance(point) if lines else 0.0
            yield member.entry.name, height


def _carriers(model: Model) -> list[list[tuple[str, float]]]:
    """Return what is under each mount of a model's equipment."""
    if not (model.equipment and model.strakes):
        return []
    framing = Framing(model, FACET)
    found = []
    for x, y, z in (mount for item in model.equipment for mount in item.mounts_m):
        mount = np.array([abs(y) if model.hull.symmetric else y, z])
        found.append(list(_under_mount(framing, float(np.clip(x, *model.extent)), mount)))
    return found


def mount_heights(model: Model) -> dict[str, float]:
    """Return, by the name of each member that carries equipment, the height of its highest mount.

    The height is from the plating that a profile stands on, in metres. For a plate it is zero.
    """
    heights: dict[str, float] = {}
    for name, height in (pair for under_one in _carriers(model) for pair in under_one):
        heights[name] = max(heights.get(name, 0.0), height)
    return heights


def carries_all(model: Model, as_well_as: Model) -> bool:
    """Say whether a model has a member under each mount that has one in the model it came from."""
    pairs = zip(_carriers(model), _carriers(as_well_as), strict=True)
    return all(under_it or not at_first for under_it, at_first in pairs)

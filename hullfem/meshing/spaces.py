"""Makes the walls from which a hull's spaces are found, and finds those walls again in any mesh."""

import json
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from hullfem.arrays import Array
from hullfem.errors import InputError
from hullfem.geometry.lofting import lofting_stations
from hullfem.geometry.spaces.finding import Spaces
from hullfem.geometry.spaces.walls import Walls
from hullfem.geometry.topology.hull import FACET
from hullfem.geometry.topology.members import PLATES
from hullfem.meshing.hull import mesh_hull
from hullfem.meshing.labelled import LabelledMesh
from hullfem.meshing.region import Plane, Region
from hullfem.model.model import Model
from hullfem.units import MM

_SHORTEST_FACET = 0.5
_FACETS_ALONG = 60
"""Flat walls need no small facets. They are this long in m, or this many make the hull's length."""
_PARALLEL = 0.7
"""A shell lies in a wall if the cosine between their normals is above this. A flange does not."""
_NOT_STRUCTURE = {"name", "vessel", "tanks", "conditions", "cases", "fatigue", "variants"}


def _without_outfit(model: Model) -> Model:
    """Return a model with whole plates, and with nothing that only loads it."""
    mesh = model.mesh.model_copy(update={"stiffeners": "beam"})
    gone = dict.fromkeys(("openings", "inserts", "equipment", "masses", "tanks"), ())
    return model.model_copy(update={"mesh": mesh, **gone})


def _bare_plating(model: Model) -> Model:
    """Return a model without its stiffeners, frames, girders and pillars."""
    changes: dict[str, object] = dict.fromkeys(("frames", "girders", "pillars"), ())
    changes["strakes"] = tuple(each.model_copy(update={"stiffeners": ()}) for each in model.strakes)
    for key in ("bulkheads", "floors", "brackets"):
        plates = getattr(model, key)
        changes[key] = tuple(each.model_copy(update={"stiffeners": None}) for each in plates)
    return model.model_copy(update=changes)


def _wall_shells(structure: LabelledMesh) -> Array:
    return np.flatnonzero(structure.of_kind(*PLATES)[: len(structure.mesh.shells)])


def _mesh_walls(model: Model) -> Walls:
    aft, forward = model.extent
    size = max(_SHORTEST_FACET, (forward - aft) / _FACETS_ALONG, MM * model.mesh.size_mm)
    stations = tuple(Plane(0, x) for x in lofting_stations(model))
    region = Region(model.extent, size_mm=size / MM, planes=stations, facet=FACET)
    try:
        structure = mesh_hull(_bare_plating(model), region)
    except InputError:  # some plating hangs on frames or pillars alone
        structure = mesh_hull(model, region)
    mesh = structure.mesh
    shells = _wall_shells(structure)
    used, member = np.unique(structure.member[shells], return_inverse=True)
    members = [structure.members[k] for k in used]
    return Walls(mesh.nodes, mesh.shells.corners[shells], members, member, model.extent)


_latest_walls: dict[str, Walls] = {}
_latest_spaces: list[Spaces] = []


def spaces_of(model: Model) -> Spaces:
    """Return the spaces of a model. Calls in a row for one structure share their work."""
    for spaces in _latest_spaces:
        if spaces.model is model:
            return spaces
    structure = _without_outfit(model)
    key = json.dumps([structure.model_dump(mode="json", exclude=_NOT_STRUCTURE), model.extent])
    walls = _latest_walls.get(key) or _mesh_walls(structure)
    _latest_walls.clear()
    _latest_walls[key] = walls
    spaces = Spaces(model, walls)
    _latest_spaces[:] = [spaces]
    return spaces


class _OnWalls(NamedTuple):
    """Where the shells of a mesh lie on the walls.

    Attributes:
        walls: The walls.
        facets: For each shell, the facet under its centre.
        senses: For each shell, 1 if its normal is that of the facet, -1 if it is the opposite, and
            0 if it is no part of a wall.
    """

    walls: Walls
    facets: Array
    senses: Array


_placed: WeakKeyDictionary[LabelledMesh, _OnWalls] = WeakKeyDictionary()


def _on_walls(structure: LabelledMesh, walls: Walls) -> _OnWalls:
    mesh = structure.mesh
    shells = _wall_shells(structure)
    names = structure.member_names(shells)
    wall_names = np.array([each.name for each in walls.members])[walls.member]
    facets = np.zeros(len(mesh.shells), int)
    senses = np.zeros(len(mesh.shells), int)
    for name in np.intersect1d(names, wall_names):
        own = shells[names == name]
        facets[own] = walls.nearest(mesh.centres[own], np.flatnonzero(wall_names == name)).facets
        cosines = (mesh.shell_axes[own, 2] * walls.normals[facets[own]]).sum(axis=1)
        senses[own] = np.where(np.abs(cosines) > _PARALLEL, np.sign(cosines), 0)
    return _OnWalls(walls, facets, senses)


def on_shells(structure: LabelledMesh, walls: Walls, values: Array) -> Array:
    """Return, for each shell of a mesh, the value of the facet that it lies on, or else zero.

    Args:
        structure: Any mesh of a part of the hull, a submodel's included.
        walls: The walls of that hull.
        values: One for each facet, such as `Space.outwards`. It changes its sign for a shell whose
            normal is opposite to the facet's.
    """
    found = _placed.get(structure)
    if found is None or found.walls is not walls:
        found = _placed[structure] = _on_walls(structure, walls)
    return values[found.facets] * found.senses

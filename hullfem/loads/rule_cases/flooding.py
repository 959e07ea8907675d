"""Puts flood water on the aft face of a bulkhead, whether that is flat, raked or corrugated."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from hullfem import fem
from hullfem.arrays import Array
from hullfem.geometry.spaces.walls import Walls, facet_of, sides_of
from hullfem.loads.applying import below
from hullfem.loads.plan import Scene
from hullfem.meshing.spaces import on_shells, spaces_of
from hullfem.model.schema import TOLERANCE


def _wet_from_aft(walls: Walls, facets: Array, level: float) -> Array:
    """Return for each facet of the walls 1 if water aft of some facets is behind it, -1 if it is in
    front, and else 0."""
    cells = walls.cells(level)
    places = walls.centres[facet_of(np.arange(len(cells))), 0]
    aft_of_them = np.unique(cells[places < walls.corners[facets, :, 0].min() - TOLERANCE])
    forward_of_them = np.unique(cells[places > walls.corners[facets, :, 0].max() + TOLERANCE])
    is_wet = np.isin(cells[sides_of(facets)], np.setdiff1d(aft_of_them, forward_of_them))
    senses = np.zeros(len(walls.facets), int)
    senses[facets] = is_wet[:, 1].astype(int) - is_wet[:, 0]
    return senses


def flood_water(
    scene: Scene, x: float, level: float, pressure: Callable[[Array], Array]
) -> fem.SurfaceLoad:
    """Return the load on the bulkheads at one x, with water aft of them.

    Args:
        scene: What it lands on.
        x: Their place along the ship, in m.
        level: The z of the water's surface, in m.
        pressure: Gives the pressure at (n, 3) points, in Pa.
    """
    structure = scene.structure
    mesh = structure.mesh
    names = {entry.name for entry in scene.model.bulkheads}
    member = structure.member[: len(mesh.shells)]
    senses = np.zeros(len(mesh.shells), int)
    stools = []
    for k, each in enumerate(structure.members):
        if each.x is None or abs(each.x - x) > TOLERANCE:
            continue
        if each.entry in names and each.kind in ("bulkhead", "plate"):
            senses[member == k] = np.sign(mesh.shell_area_vectors[member == k, 0].sum())
        elif each.role == "bulkhead" and each.kind == "plate":
            stools.append(each.name)
    is_flange = structure.of_kind("bulkhead")[: len(senses)] & (mesh.shell_axes[:, 2, 0] < 0.5)
    senses[is_flange] = 0
    if stools:  # only one of a stool's sides is wet, and a part of its shelf
        walls = spaces_of(scene.model).walls
        senses += on_shells(structure, walls, _wet_from_aft(walls, walls.named(stools), level))
    load = fem.patch_load(mesh, np.flatnonzero(senses), pressure, below(level))
    return replace(load, values=load.values * senses[load.shells, None])

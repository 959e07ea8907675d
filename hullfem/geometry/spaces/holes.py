"""Finds where a model's openings pierce its walls."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from hullfem.arrays import Array, unit
from hullfem.geometry.spaces.walls import Walls
from hullfem.geometry.topology.members import TRANSVERSE_PLATES
from hullfem.model.model import Model
from hullfem.model.outfit import Opening
from hullfem.model.schema import TOLERANCE, within

_SAMPLES = np.linspace(-0.49, 0.49, 7)
"""An opening is tried at these shares of its length and width from its centre."""
_REACH = 0.3
"""An opening's centre is at most this far from the surface of its plating, in m."""
_ON_THE_PLATE = 0.02
_TRANSVERSE = 0.9
"""A plate whose normal has more than this along x has an opening's length along y."""


@dataclass(frozen=True, eq=False)
class Hole:
    """One opening in one wall.

    Attributes:
        opening: The entry that makes it.
        centre: Its x, y and z, in m.
        facets: Some facets of the wall that it pierces: enough to find the cells that it joins.
        sill: The z of its lowest point, in m.
    """

    opening: Opening
    centre: Array
    facets: Array
    sill: float

    @property
    def radius(self) -> float:
        """No part of its rim is further from its centre, in m."""
        return math.hypot(self.opening.length_m, self.opening.width_m) / 2


def _centres(model: Model, walls: Walls, opening: Opening, facets: Array) -> Array:
    """Return the places at which an entry repeats its opening, on both sides of the ship."""
    x, y, z = opening.centre_m
    places = set()
    for member in (walls.members[k] for k in np.unique(walls.member[facets])):
        if member.x is not None and within(member.x, opening.x_m or (x, x)):
            places.add(member.x)
        elif member.kind not in TRANSVERSE_PLATES:
            places.add(x)
    sides = {y, -y} if model.hull.symmetric else {y}
    return np.array([[x, y, z] for x in sorted(places) for y in sorted(sides)]).reshape(-1, 3)


def _holes_of(model: Model, walls: Walls, opening: Opening) -> Iterator[Hole]:
    facets = walls.named(opening.on)
    centres = _centres(model, walls, opening, facets)
    if not len(centres):
        return
    nearest, heights, _ = walls.nearest(centres, facets)
    normals = walls.normals[nearest]
    centres = centres - heights[:, None] * normals
    lengthwise = np.where(np.abs(normals[:, :1]) > _TRANSVERSE, [0, 1, 0], [1, 0, 0])
    widthwise = unit(np.cross(normals, lengthwise))
    axes = np.stack([np.cross(widthwise, normals), widthwise], axis=1)

    grid = np.stack(np.meshgrid(_SAMPLES * opening.length_m, _SAMPLES * opening.width_m), axis=2)
    grid = grid[shapely.contains_xy(opening.outline(np.zeros(2)), grid[..., 0], grid[..., 1])]
    samples = centres[:, None] + grid @ axes
    pierced, above, misses = walls.nearest(samples.reshape(-1, 3), facets)
    is_on_it = (misses < _ON_THE_PLATE) & (np.abs(above) < _REACH)
    pierced = pierced.reshape(len(centres), -1)
    for k, hits in enumerate(is_on_it.reshape(pierced.shape)):
        if hits.any() and abs(heights[k]) < _REACH + TOLERANCE:
            yield Hole(opening, centres[k], np.unique(pierced[k, hits]), samples[k, hits, 2].min())


def holes(model: Model, walls: Walls) -> list[Hole]:
    """Return every hole that a model's openings make in its walls."""
    return [hole for opening in model.openings for hole in _holes_of(model, walls, opening)]

"""Tells the rules which tank a piece of plating bounds."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from hullfem.afloat.loading import Contents, loading
from hullfem.arrays import Array
from hullfem.geometry.spaces.space import Space
from hullfem.meshing.spaces import spaces_of
from hullfem.model.conditions import condition_of
from hullfem.model.model import Model


class Head(NamedTuple):
    """What a tank presses with, as `Spot.tank` has it.

    Attributes:
        top: The z of the tank's top, in m.
        overflow: The z of the highest surface that it is filled to, in m.
        density: That of its heaviest contents, in kg/m³.
    """

    top: float
    overflow: float
    density: float


def _head(space: Space, fillings: list[Contents]) -> Head:
    tank = space.tank
    surfaces = [each.surface for each in fillings]
    if tank.surface_m is not None:
        surfaces.append(tank.surface_m)
    density = max((each.density for each in fillings), default=tank.density_kg_m3)
    return Head(space.top, max(surfaces, default=space.top), density)


class TankHeads:
    """The heads of a model's tanks, each the worst of all its conditions.

    Args:
        model: The model.
    """

    def __init__(self, model: Model) -> None:
        self._model = model
        self._facets: dict[str, Array] = {}

    @cached_property
    def _heads(self) -> dict[Space, Head]:
        model = self._model
        spaces = spaces_of(model)
        conditions = [*model.conditions, *(condition_of(model.conditions, c) for c in model.cases)]
        unlike = {repr(each and each.tanks): each for each in conditions}
        fillings = [each for one in unlike.values() for each in loading(spaces, one).contents]
        return {
            space: _head(space, [each for each in fillings if each.space is space])
            for tank in model.tanks
            for space in spaces.of(tank)
        }

    def at(self, plating: str, point: Array) -> Head | None:
        """Return the head of the tank that presses hardest on some plating, if any does.

        Args:
            plating: The name of a strake, bulkhead or plate.
            point: The x, y and z of a place on it, in m. In a symmetric hull it stands for its
                mirror image too.
        """
        if not self._model.tanks:
            return None
        walls = next(iter(self._heads)).walls
        if plating not in self._facets:
            facets = walls.named([plating])
            bounds_any = any(space.outwards[facets].any() for space in self._heads)
            self._facets[plating] = facets if bounds_any else facets[:0]
        if not len(self._facets[plating]):
            return None
        points = np.array([point, point * [1, -1, 1]] if self._model.hull.symmetric else [point])
        found = walls.nearest(points, self._facets[plating]).facets
        heads = [head for space, head in self._heads.items() if space.outwards[found].any()]
        return max(
            heads, key=lambda h: h.density * (max(h.top, h.overflow) - point[2]), default=None
        )

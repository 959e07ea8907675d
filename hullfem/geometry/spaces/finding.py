"""Finds the space of each tank from its point, and refuses one that leaks."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hullfem.arrays import Array
from hullfem.errors import InputError, located, suggest
from hullfem.fem.solution import place_words
from hullfem.geometry.spaces.holes import Hole, holes
from hullfem.geometry.spaces.leaks import gap_in_section, gap_to_the_outside
from hullfem.geometry.spaces.space import Space
from hullfem.geometry.spaces.walls import NOWHERE, OUTSIDE, Walls, facet_of, sides_of
from hullfem.model.model import Model
from hullfem.model.outfit import Tank
from hullfem.model.schema import TOLERANCE

_MIRROR = np.array([1.0, -1.0, 1.0])


class _Way(NamedTuple):
    """A way into a cell.

    Attributes:
        side: The side of the walls at which it arrives.
        words: What it passes through, for a message. It is empty for the tank's own point.
    """

    side: int
    words: str = ""


class Spaces:
    """The tanks and holds of a model. Each is found when it is first asked for.

    Args:
        model: The model.
        walls: Its plating, without any openings cut in it.
    """

    def __init__(self, model: Model, walls: Walls) -> None:
        self.model = model
        self.walls = walls
        self._found = cache(self._find)

    def of(self, tank: Tank) -> list[Space]:
        """Return the space of a tank, and its mirror image if the tank has one elsewhere."""
        with located(f'tank "{tank.name}"'):
            return self._found(tank)

    @cached_property
    def _holes(self) -> list[Hole]:
        return holes(self.model, self.walls)

    def _find(self, tank: Tank) -> list[Space]:
        known = [name for each in self.walls.members for name in (each.entry, each.name)]
        for name in tank.through:
            if name not in known:
                raise InputError(f'through: there is no plating "{name}". {suggest(name, known)}')
        points = self._points(tank)
        found = [self._space(tank, points)]
        if tank.mirror:
            image = self._space(tank, points * _MIRROR)
            if not np.isin(image.sides, found[0].sides).any():
                found.append(image)
        return found

    def _points(self, tank: Tank) -> Array:
        """Return the tank's point. A [y, z] stands for one between each two plates along `x_m`."""
        walls = self.walls
        if not tank.is_by_section:
            points = np.array([tank.contains_m])
            (facet,), (height,), (miss,) = walls.nearest(points, np.arange(len(walls.facets)))
            if np.hypot(height, miss) < TOLERANCE:
                name = walls.member_of(facet).name
                raise InputError(f'"contains_m" lies on "{name}". Move it into the space.')
            return points
        aft, forward = np.clip(tank.x_m or walls.extent, *walls.extent)
        plates = {each.x for each in walls.members if each.x is not None}
        between = sorted(x for x in plates if aft + TOLERANCE < x < forward - TOLERANCE)
        return np.array(
            [[(a + b) / 2, *tank.contains_m] for a, b in pairwise([aft, *between, forward])]
        )

    def _floors_under(self, points: Array, level: float) -> list[int]:
        """Return the side of the walls that is under each point."""
        floors = []
        for point in points:
            floor = self.walls.side_met(point)
            if floor is None or not self.walls.extent[0] < point[0] < self.walls.extent[1]:
                raise InputError(
                    f'"contains_m" is in no closed cell: {place_words(point)} is outside the hull. '
                    "Move it, or add plating."
                )
            if self.walls.cells(level)[floor] == NOWHERE:
                raise InputError('"top_m" is not above the plating under "contains_m". Raise it.')
            floors.append(floor)
        return floors

    def _space(self, tank: Tank, points: Array) -> Space:
        level = np.inf if tank.top_m is None else tank.top_m
        floors = self._floors_under(points, level)
        try:
            return self._filled(tank, floors, level, points)
        except InputError as leak:
            # Low floors are enough to close a tank whose own surface is lower still.
            if not tank.is_by_section or tank.surface_m is None or tank.top_m is not None:
                raise
            try:
                return self._filled(tank, self._pools(tank, floors), tank.surface_m, points)
            except InputError:
                raise leak from None

    def _pools(self, tank: Tank, floors: Sequence[int]) -> list[int]:
        """Return a side of each pool that a tank's liquid forms in the cells of some floors."""
        assert tank.x_m and tank.surface_m is not None
        walls = self.walls
        sides = np.flatnonzero(np.isin(walls.cells(np.inf), walls.cells(np.inf)[list(floors)]))
        if OUTSIDE in walls.cells(np.inf)[sides]:
            sides = np.array(floors)
        x = walls.centres[facet_of(sides), 0]
        pools = walls.cells(tank.surface_m)[sides]
        is_wet = (pools != NOWHERE) & (x > tank.x_m[0] + TOLERANCE) & (x < tank.x_m[1] - TOLERANCE)
        if not is_wet.any():
            raise InputError("holds nothing.")
        _, firsts = np.unique(pools[is_wet], return_index=True)
        return sides[is_wet][firsts].tolist()

    def _open_holes(self, tank: Tank, level: float) -> list[Hole]:
        """Return the holes that a tank's contents pass. One that is given by section passes none."""
        if tank.is_by_section:
            return []
        return [
            hole
            for hole in self._holes
            if hole.opening.name not in tank.covered and hole.sill < level
        ]

    def _ways_between_cells(self, tank: Tank, level: float) -> dict[int, dict[int, _Way]]:
        """Return, for each cell, the cells that a tank's contents can run on to."""
        walls = self.walls
        cells = walls.cells(level)
        ways: dict[int, dict[int, _Way]] = defaultdict(dict)

        def add(facets: Array, hole: Hole | None) -> None:
            sides = sides_of(facets)
            _, unlike = np.unique(cells[sides], axis=0, return_index=True)
            for facet, (front, back) in zip(facets[unlike], sides[unlike], strict=True):
                member = f'"{walls.member_of(facet).name}"'
                what = f'opening "{hole.opening.name}" in {member}' if hole else member
                words = f"through {what} at {place_words(hole.centre if hole else walls.centres[facet])}"
                if NOWHERE not in (cells[front], cells[back]):
                    ways[cells[front]].setdefault(cells[back], _Way(back, words))
                    ways[cells[back]].setdefault(cells[front], _Way(front, words))

        add(walls.named(tank.through), None)
        for hole in self._open_holes(tank, level):
            add(hole.facets, hole)
        return ways

    def _spread(self, tank: Tank, floors: Sequence[int], level: float) -> Iterator[_Way]:
        """Yield a way into each cell that a tank's contents reach, the nearest first."""
        cells = self.walls.cells(level)
        onwards = self._ways_between_cells(tank, level)
        waiting = [_Way(floor) for floor in floors]
        reached = set()
        while waiting:
            way = waiting.pop(0)
            if (cell := cells[way.side]) not in reached:
                reached.add(cell)
                yield way
                waiting += onwards[cell].values()

    def _refuse_open_air(self, way: _Way, level: float, points: Array) -> None:
        if way.words:
            raise InputError(
                f"is not closed: it leaks {way.words} to the outside. If the hole has a cover, "
                'name it in "covered". Otherwise add plating, or correct "through".'
            )
        gap = gap_to_the_outside(self.walls, way.side, level)
        for point in points:
            if self.walls.side_met(point, upwards=True) is None and (np.isinf(level) or not gap):
                raise InputError(
                    f'"contains_m" is in no closed cell: no plating is above {place_words(point)}. '
                    'Move it, or add plating. For a hold with an open top, give "top_m".'
                )
        if not gap:
            raise InputError('"contains_m" is outside the hull. Move it.')
        raise InputError(f"is not closed: it leaks {gap} to the outside. Add plating there.")

    def _reach_of_end(self, x: float) -> Array:
        """Return the least and greatest x of the plates that stand at x, which may be corrugated."""
        walls = self.walls
        stands_there = [
            each.x is not None and abs(each.x - x) < TOLERANCE for each in walls.members
        ]
        places = np.append(walls.corners[np.array(stands_there)[walls.member], :, 0], x)
        return np.array([places.min() - TOLERANCE, places.max() + TOLERANCE])

    def _check_ends(
        self, limits: tuple[float, float], way: _Way, sides: Array, level: float
    ) -> None:
        """Refuse a cell that reaches beyond a tank's limits."""
        places = self.walls.corners[facet_of(sides), :, 0]
        aft, forward = limits
        passed = [aft] if places.min() < self._reach_of_end(aft).min() else []
        if places.max() > self._reach_of_end(forward).max():
            passed.append(forward)
        for x in passed:
            gap = gap_in_section(self.walls, sides, x, level) or way.words
            if not gap:
                raise InputError('"contains_m" is outside "x_m". Correct one of them.')
            raise InputError(
                f'is not closed: it leaks {gap}. Close it with a bulkhead or floor, or change "x_m".'
            )

    def _open_the_ends(self, tank: Tank, level: float, is_inside: Array) -> None:
        """Count in the far side of plating that stands in an end of the model and is not tight."""
        walls = self.walls
        cells = walls.cells(level)
        leaky = [walls.named(tank.through)]
        for hole in self._open_holes(tank, level):
            of_its_member = np.flatnonzero(np.isin(walls.member, walls.member[hole.facets]))
            at_the_hole = cells[sides_of(hole.facets)].max(axis=1)
            leaky.append(
                of_its_member[np.isin(cells[sides_of(of_its_member)].max(axis=1), at_the_hole)]
            )
        sides = sides_of(np.concatenate(leaky))
        is_at_an_end = is_inside[sides].any(axis=1) & (cells[sides] == NOWHERE).any(axis=1)
        is_inside[sides[is_at_an_end]] = True

    def _filled(self, tank: Tank, floors: Sequence[int], level: float, points: Array) -> Space:
        cells = self.walls.cells(level)
        is_inside = np.zeros(len(cells), bool)
        for way in self._spread(tank, floors, level):
            if cells[way.side] == OUTSIDE:
                self._refuse_open_air(way, level, points)
            sides = np.flatnonzero(cells == cells[way.side])
            if tank.x_m:
                self._check_ends(tank.x_m, way, sides, level)
            is_inside[sides] = True
        self._open_the_ends(tank, level, is_inside)
        covers = []
        passages = []
        for hole in self._holes:
            wet_sides = is_inside[sides_of(hole.facets)].sum(axis=1)
            if (wet_sides == 1).any():
                covers.append(hole)
            elif (wet_sides == 2).any():
                passages.append(hole)
        sides = np.flatnonzero(is_inside)
        return Space(tank, self.walls, sides, level, tuple(covers), tuple(passages))

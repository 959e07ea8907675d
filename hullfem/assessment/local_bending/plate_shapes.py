"""A fine model of one rectangular plate, which serves all plates of its proportions.

The plate is thin (Kirchhoff's theory), and its deflection is a sum of products of B-splines. Its
places run from 0 to 1 along its first and its second direction.

Its outer unknowns are the deflections of its four corners, and then for each side the bulges of
that side and the modes of the slope across it. A slope is per unit of place, so it is a length.
"""

import math
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

import numpy as np
from scipy import linalg, sparse
from scipy.interpolate import BSpline

from hullfem.arrays import Array
from hullfem.assessment.local_bending import modes

CORNERS = np.array([[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]])
SIDE_ENDS = np.array([[0, 1], [3, 2], [0, 3], [1, 2]])
"""The corners that each side runs between."""
SIDE_DIRECTION = np.array([0, 0, 1, 1])
"""The direction that each side runs in."""
SIDE_PLACE = np.array([0, 1, 0, 1])
"""The place of each side in the other direction."""
_ORDER = 5
"""The degree of the splines."""
_INTERVALS_ACROSS = 10
_INTERVALS_PER_BREADTH = 6
"""Along the plate, in a length that equals its breadth."""
_MOST_INTERVALS = 72


def giving(aspects: Array | float) -> Array | float:
    """Return how far the plating beside an arch gives way under its thrust, as two half planes would,
    over how far the arch itself shortens. `aspects` is half a wave of thrust over the arch's breadth.
    """
    return 4 / np.pi * aspects


class Splines:
    """The B-splines on equal intervals from 0 to 1."""

    def __init__(self, intervals: int) -> None:
        knots = np.pad(np.linspace(0, 1, intervals + 1), _ORDER, mode="edge")
        self.count = intervals + _ORDER
        self.at = BSpline(knots, np.eye(self.count), _ORDER)
        self.centres = np.convolve(knots[1:-1], np.ones(_ORDER) / _ORDER, "valid").clip(0, 1)
        self._integral = self.at.antiderivative()
        self._second_integral = self._integral.antiderivative()
        self._interpolation = np.linalg.inv(self.at(self.centres))
        places, weights = modes.gauss_points(_ORDER + 1)
        places = (np.arange(intervals)[:, None] + places).ravel() / intervals
        self._weights = np.tile(weights, intervals) / intervals
        self._derivatives = [self.at(places, order) for order in range(3)]
        self.means = self._weights @ self._derivatives[0]

    def products(self, first: int, second: int) -> Array:
        """Return the integrals of the products of two derivatives of the splines."""
        return self._derivatives[first].T * self._weights @ self._derivatives[second]

    def through(self, values: Array) -> Array:
        """Return the coefficients of the curves that have these values at `centres`."""
        return self._interpolation @ values

    def work(self, limits: Array) -> tuple[Array, Array]:
        """Return the work on each spline of a unit force, and of a unit moment, spread over each
        of (n, 2) stretches. The force is spread evenly, and the moment linearly."""
        stretches, which = np.unique(limits.round(7) @ [1, 1j], return_inverse=True)
        low = stretches.real
        high = stretches.imag
        widths = (high - low)[:, None]
        at_low, at_high = self._integral(low), self._integral(high)
        first_moments = widths * (at_high + at_low) / 2
        first_moments -= self._second_integral(high) - self._second_integral(low)
        return ((at_high - at_low) / widths)[which], (12 * first_moments / widths**3)[which]


_splines = cache(Splines)


@dataclass(frozen=True, eq=False)
class PlateShape:
    """A plate's proportions. Its stiffnesses are shares of that for bending in its second direction.

    Attributes:
        aspect: Its first length over its second.
        first_bending: Its stiffness for bending in its first direction.
        poisson: The stiffness that couples its two curvatures.
        twisting: Its stiffness for twisting.
        arching: For a plate that is curved in its second direction, the pressure per mean
            deflection that it carries as an arch, times its area squared.
        degrees: Those of the sides that run in its first and in its second direction.
    """

    aspect: float
    first_bending: float
    poisson: float
    twisting: float
    arching: float
    degrees: tuple[int, int]

    @property
    def breadths(self) -> tuple[float, float]:
        """Its two lengths, in units of the shorter."""
        return max(self.aspect, 1), max(1 / self.aspect, 1)

    @cached_property
    def splines(self) -> list[Splines]:
        """Those of each direction. They are finer than the modes of the sides."""
        wanted = (math.ceil(_INTERVALS_PER_BREADTH * length) for length in self.breadths)
        return [
            _splines(max(_INTERVALS_ACROSS, degree + 1, min(count, _MOST_INTERVALS)))
            for count, degree in zip(wanted, self.degrees, strict=True)
        ]

    @cached_property
    def sides(self) -> list[slice]:
        """Where each side's unknowns are among the outer ones."""
        ends = len(CORNERS) + np.cumsum([0, *(2 * self.degrees[k] for k in SIDE_DIRECTION)])
        return [slice(ends[k], ends[k + 1]) for k in range(len(SIDE_ENDS))]

    @cached_property
    def _mean_off_chord(self) -> Array:
        """The mean height of each spline of the second direction above its own chord."""
        heights = self.splines[1].means.copy()
        heights[[0, -1]] -= 1 / 2
        return heights

    @cached_property
    def _arch_stiffening(self) -> Array:
        """From the work of a deflection on the splines of the first direction, to that of the
        pressure with which the arch resists it, as a share of `arching`.

        The plating beside the arch gives way less under a short wave of thrust than under a long one.
        """
        products = self.splines[0].products
        squares, waves = linalg.eigh(products(1, 1), products(0, 0))
        half_waves = np.sqrt(squares.clip(np.pi**2)) / np.pi
        shares = (1 + giving(self.aspect)) / (1 + giving(self.aspect / half_waves))
        return products(0, 0) @ (waves * shares) @ waves.T

    def _stiffness(self) -> Array:
        first, second = (each.products for each in self.splines)
        coupling = np.kron(first(2, 0), second(0, 2))
        arch = np.outer(self._mean_off_chord, self._mean_off_chord)
        return (
            self.first_bending / self.aspect**2 * np.kron(first(2, 2), second(0, 0))
            + self.aspect**2 * np.kron(first(0, 0), second(2, 2))
            + self.arching * np.kron(self._arch_stiffening @ first(0, 0), arch)
            + self.poisson * (coupling + coupling.T)
            + 4 * self.twisting * np.kron(first(1, 1), second(1, 1))
        )

    def _side_rows(self, side: int) -> tuple[Array, Array]:
        """Return (splines, outer): the coefficients along a side, and the step to the next row."""
        direction = SIDE_DIRECTION[side]
        along = self.splines[direction]
        degree = self.degrees[direction]
        outer = np.eye(self.sides[-1].stop)
        bulges, slopes = np.split(outer[self.sides[side]], [degree - 1])
        deflection = modes.deflections(degree, along.centres) @ [*outer[SIDE_ENDS[side]], *bulges]
        slope = modes.rotations(degree, along.centres) @ slopes
        inwards = self.splines[1 - direction].centres[1] * (-1 if SIDE_PLACE[side] else 1)
        return along.through(deflection), inwards * along.through(slope)

    def _imposed(self) -> Array:
        """Return (all, outer): the two rows of coefficients that each side sets.

        At a corner the slopes across the two sides count, and not those along them. That lets a
        stiffener kink over its support, as its shear strain makes it do.
        """
        grid = np.zeros((self.splines[0].count, self.splines[1].count, self.sides[-1].stop))
        steps = []
        for side, (direction, place) in enumerate(zip(SIDE_DIRECTION, SIDE_PLACE, strict=True)):
            on_side, step = self._side_rows(side)
            rows = np.moveaxis(grid, 1 - direction, 0)[:: -1 if place else 1]
            rows[0] = on_side
            rows[1] = on_side + step
            steps.append(step)
        for first, second in CORNERS.astype(int):
            first_way, second_way = 1 - 2 * first, 1 - 2 * second
            corner = grid[::first_way, ::second_way]
            first_steps = steps[2 + first][::second_way]
            second_steps = steps[second][::first_way]
            corner[1, 0] = corner[0, 0] + first_steps[0]
            corner[0, 1] = corner[0, 0] + second_steps[0]
            corner[1, 1] = corner[0, 0] + (first_steps[:2] + second_steps[:2]).mean(axis=0)
        return grid.reshape(-1, grid.shape[2])

    @cached_property
    def condensed(self) -> modes.Condensed:
        """Its stiffness, in units of the second bending stiffness over its area."""
        imposed = self._imposed()
        inner = np.flatnonzero(~imposed.any(axis=1))
        return modes.Condensed.of(self._stiffness(), imposed, inner)

    def loads(self, count: int, plates: Array, limits: Array, resultants: Array) -> Array:
        """Return the (count, all) loads on some plates from linear pressures on rectangles.

        Args:
            count: The number of plates.
            plates: (n,) the plate that each rectangle is on.
            limits: (n, 2, 2) where each starts and ends, in each direction.
            resultants: (n, 3) its force, and that force times its two arms from the middle.
        """
        if not len(plates):
            return np.zeros((count, self.splines[0].count * self.splines[1].count))
        first_even, first_linear = self.splines[0].work(limits[:, 0])
        second_even, second_linear = self.splines[1].work(limits[:, 1])
        force, first_moment, second_moment = resultants.T[:, :, None]
        width = self.splines[0].count
        rows = (width * plates[:, None] + np.arange(width)).ravel()
        starts = width * np.arange(len(plates) + 1)

        def summed(first: Array, second: Array) -> Array:
            shape = count * width, len(plates)
            return sparse.csc_array((first.ravel(), rows, starts), shape) @ second

        loads = summed(force * first_even + first_moment * first_linear, second_even)
        loads += summed(second_moment * first_even, second_linear)
        return loads.reshape(count, -1)

    def _as_grid(self, values: Array) -> Array:
        return values.reshape(len(values), self.splines[0].count, -1)

    def as_arch(self, loads: Array) -> Array:
        """Return loads spread evenly over the second direction, and held by the straight sides."""
        totals = self._arch_stiffening @ self._as_grid(loads).sum(axis=2, keepdims=True)
        return (totals * self._mean_off_chord).reshape(loads.shape)

    def sample(self, motions: Array, places: list[Array], orders: tuple[int, int]) -> Array:
        """Return a derivative of the deflection of some plates, on a grid of places."""
        first, second = (self.splines[k].at(places[k], orders[k]) for k in (0, 1))
        return first @ self._as_grid(motions) @ second.T


plate_shape = lru_cache(maxsize=256)(PlateShape)
"""Gives a `PlateShape`, which keeps its matrices for later meshes."""

"""Divides shells into quarters, again and again, and keeps track of where each piece came from."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from hullfem.arrays import Array
from hullfem.meshing.edges import Adjacency

SIDE_MIDDLES = (np.eye(4) + np.roll(np.eye(4), 1, axis=1)) / 2
"""The weights of the four corners at the middle of each side."""
# The points of a shell are its four corners, the middles of its four sides, and its centre.
_POINTS = np.vstack([np.eye(4), SIDE_MIDDLES, np.full(4, 1 / 4)])
_QUARTERS = np.array(
    [
        [[0, 4, 8, 7], [4, 1, 5, 8], [8, 5, 2, 6], [7, 8, 6, 3]],
        [[0, 4, 7, 7], [4, 1, 5, 5], [7, 5, 2, 2], [4, 5, 7, 7]],
    ]
)
"""The points at the corners of each quarter: of a quadrilateral, and of a triangle."""
_INSIDE = 4
"""Stands for the side of a shell, where a side of its piece lies on none."""
_OUTER_SIDES = np.array(
    [
        [[0, 4, 4, 3], [0, 1, 4, 4], [4, 1, 2, 4], [4, 4, 2, 3]],
        [[0, 4, 4, 3], [0, 1, 4, 4], [4, 1, 4, 3], [4, 4, 4, 4]],
    ]
)
"""The side of the whole that each side of each quarter lies on."""


@dataclass(frozen=True, eq=False)
class Pieces:
    """Pieces of some shells, in their order. A triangle repeats its last corner.

    Attributes:
        corners: (n, 4) their nodes. Not every number is used.
        shell: The shell that each is a piece of.
        shapes: (n, 4, 4) that shell's shape functions at each corner.
        sides: (n, 4) the side of that shell which each side lies on, or 4 for none.
    """

    corners: Array
    shell: Array
    shapes: Array
    sides: Array

    @classmethod
    def whole(cls, corners: Array) -> Self:
        """Return shells with (n, 4) corners, each as one piece."""
        is_triangle = (corners[:, 2] == corners[:, 3])[:, None]
        shapes = np.eye(4)[np.where(is_triangle, [0, 1, 2, 2], [0, 1, 2, 3])]
        sides = np.where(is_triangle, [0, 1, _INSIDE, 3], [0, 1, 2, 3])
        return cls(corners, np.arange(len(corners)), shapes, sides)

    @property
    def is_triangle(self) -> Array:
        """A mask of the triangles."""
        return self.corners[:, 2] == self.corners[:, 3]

    def on_sides(self, mask: Array) -> Array:
        """Return a (n, 4) mask of the sides that lie on the shells' sides in a (shells, 4) mask."""
        return np.pad(mask, ((0, 0), (0, 1)))[self.shell[:, None], self.sides]

    def at_corners(self, mask: Array) -> Array:
        """Return a (n, 4) mask of the corners that are the shells' corners in a (shells, 4) mask."""
        return np.asarray(((self.shapes == 1) & mask[self.shell, None]).any(axis=2))

    def halved(self, chosen: Array) -> Self:
        """Return the pieces, with those in a mask quartered. They must share no side with others."""
        corners = self.corners[chosen]
        edges = Adjacency.of(corners)
        middles = self.corners.max() + 1 + edges.of_cell
        centres = middles.max() + 1 + np.arange(len(corners))
        nodes = np.column_stack([corners, middles, centres])
        rows = np.arange(len(corners))[:, None, None]
        form = self.is_triangle[chosen].astype(int)
        shapes = (_POINTS @ self.shapes[chosen])[rows, _QUARTERS[form]]
        sides = np.pad(self.sides[chosen], ((0, 0), (0, 1)), constant_values=_INSIDE)
        before = np.repeat(np.arange(len(chosen)), np.where(chosen, 4, 1))
        found = type(self)(
            self.corners[before], self.shell[before], self.shapes[before], self.sides[before]
        )
        is_new = chosen[before]
        found.corners[is_new] = nodes[rows, _QUARTERS[form]].reshape(-1, 4)
        found.shapes[is_new] = shapes.reshape(-1, 4, 4)
        found.sides[is_new] = sides[rows, _OUTER_SIDES[form]].reshape(-1, 4)
        return found

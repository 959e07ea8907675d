"""The array type, and the few vector helpers that every layer needs."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def unit(vectors: Array) -> Array:
    """Vectors along the last axis scaled to length one; a zero vector stays zero."""
    length = np.linalg.norm(vectors, axis=-1, keepdims=True)
    return vectors / np.where(length > 0, length, 1.0)


def lengths(vectors: Array) -> Array:
    """Along the last axis; several times as fast as numpy's norm."""
    return np.sqrt(np.einsum("...i,...i->...", vectors, vectors))


def resultant(points: Array, loads: Array) -> Array:
    """Total force and moment about the origin of (n, 6) loads that act at (n, 3) points."""
    lever, total = points.T @ loads[:, :3], np.ones(len(loads)) @ loads
    total[3:] += (lever - lever.T)[[1, 2, 0], [2, 0, 1]]
    return total


def sum_rows(index: Array, values: Array, count: int) -> Array:
    """Add each row of `values` into row `index` of a (count, columns) array."""
    columns = [np.bincount(index, column, count) for column in values.T]
    return np.stack(columns, axis=1).astype(float)


def longest_edges(corners: Array) -> Array:
    """Of polygons, from their (..., corners, 3) points."""
    return np.linalg.norm(corners - np.roll(corners, 1, axis=-2), axis=-1).max(axis=-1)


def rigid_motion(arms: Array) -> Array:
    """(n, 6, 6) matrices: motion of points at `arms` from a body's translation and rotation."""
    motion = np.tile(np.eye(6), (len(arms), 1, 1))
    motion[:, :3, 3:] = np.cross(arms[:, None, :], np.eye(3))
    return motion

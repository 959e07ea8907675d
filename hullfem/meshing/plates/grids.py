"""Fills plane faces with a regular grid where their edges allow one, and through gmsh elsewhere."""

import numpy as np
import shapely

from hullfem.arrays import Array
from hullfem.geometry.curves import girths_along, turn
from hullfem.meshing.plates import planar

_CORNER = np.radians(30)
"""An outline that turns by more than this has a corner."""
_STRAIGHT = np.radians(12)
"""One that turns by less goes straight on."""
_MOST_SHEAR = 0.6
"""Nodes on opposite sides may be out of line by this share of the distance between the sides."""


def _sides(ring: Array, points: Array) -> list[Array] | None:
    """Return the nodes of the four sides of an anticlockwise ring, if opposite ones match."""
    steps = points[np.roll(ring, -1)] - points[ring]
    turns = turn(np.roll(steps, 1, axis=0), steps)
    corners = np.flatnonzero(np.abs(turns) > _STRAIGHT)
    if len(corners) != 4 or turns[corners].min() < _CORNER:
        return None
    twice = np.tile(ring, 2)
    ends = np.append(corners[1:], corners[0] + len(ring))
    sides = [twice[start : end + 1] for start, end in zip(corners, ends, strict=True)]
    return sides if len(sides[0]) == len(sides[2]) and len(sides[1]) == len(sides[3]) else None


def _inner_points(bottom: Array, right: Array, top: Array, left: Array) -> Array | None:
    """Return the (rows, columns, 2) points of a grid between four sides; None if it is too skew.

    The bottom and the top run from left to right, and the two others upwards.
    """
    girths = [girths_along(side) for side in (bottom, right, top, left)]
    u0, v1, u1, v0 = (each / each[-1] for each in girths)
    width, height = girths[0][-1], girths[1][-1]
    shear = max(np.abs(u1 - u0).max() * width / height, np.abs(v1 - v0).max() * height / width)
    if shear > _MOST_SHEAR:
        return None
    du, dv = (u1 - u0)[None], (v1 - v0)[:, None]
    u = ((u0[None] + v0[:, None] * du) / (1 - du * dv))[..., None]
    v = ((v0[:, None] + u0[None] * dv) / (1 - du * dv))[..., None]
    lower = (1 - u) * bottom[0] + u * bottom[-1]
    upper = (1 - u) * top[0] + u * top[-1]
    return (1 - v) * lower + v * upper


def _grid(ring: Array, points: Array) -> tuple[Array, Array] | None:
    """Return the new points and the quads of a face, if a grid fits it."""
    sides = _sides(ring, points)
    if sides is None:
        return None
    bottom, right, top, left = sides[0], sides[1], sides[2][::-1], sides[3][::-1]
    places = _inner_points(*(points[side] for side in (bottom, right, top, left)))
    if places is None:
        return None
    added = places[1:-1, 1:-1]
    nodes = np.zeros(places.shape[:2], int)
    nodes[1:-1, 1:-1] = len(points) + np.arange(added.size // 2).reshape(added.shape[:2])
    nodes[0], nodes[:, -1], nodes[-1], nodes[:, 0] = bottom, right, top, left
    quads = np.stack([nodes[:-1, :-1], nodes[:-1, 1:], nodes[1:, 1:], nodes[1:, :-1]], axis=-1)
    return added.reshape(-1, 2), quads.reshape(-1, 4)


def fill(points: Array, edges: Array, faces: Array, size: float) -> tuple[Array, Array]:
    """Return all the points and the anticlockwise cells of some faces. See `planar.fill`."""
    index_of = {tuple(point): k for k, point in enumerate(points.tolist())}
    edge_middles = shapely.STRtree(shapely.points(points[edges].mean(axis=1)))
    cells = [np.zeros((0, 4), int)]
    irregular = []
    for face in shapely.orient_polygons(faces):
        ring = np.array([index_of[point] for point in face.exterior.coords[:-1]])
        has_inner_edges = len(edge_middles.query(face.buffer(1e-6), "contains")) > len(ring)
        grid = None if has_inner_edges else _grid(ring, points)
        if grid is None:
            irregular.append(face)
        else:
            points = np.vstack([points, grid[0]])
            cells.append(grid[1])
    if irregular:
        points, filled, _ = planar.fill(points, edges, irregular, size)
        cells.append(filled)
    return points, np.vstack(cells)

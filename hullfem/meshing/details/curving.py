"""Finds the curved surface that a mesh of flat shells traces, so that new nodes can be put on it."""

import numpy as np

from hullfem import fem
from hullfem.arrays import Array, unit
from hullfem.meshing.edges import SMOOTH, Edges

_SAME_ARC = 4
"""The two ends of an edge see the same arc if their curvatures differ by less than this factor."""


def _curvatures(mesh: fem.Mesh, edges: Edges) -> Array:
    """Return the (edges, 2, 3) curvature at each end of each edge.

    It is that of the line through the edge and its straightest continuation, if any is smooth.
    Free edges and junctions may curve in any direction, and other edges only with their surface.
    """
    # Each edge is taken twice, as a spoke from each of its ends.
    hubs = edges.ends.ravel()
    far_ends = np.flip(edges.ends, axis=1).ravel()
    is_crease = edges.is_crease.repeat(2)
    runs = mesh.nodes[far_ends] - mesh.nodes[hubs]
    lengths = np.linalg.norm(runs, axis=1)
    along = unit(runs)

    by_hub = np.argsort(hubs, kind="stable")
    first = np.searchsorted(hubs[by_hub], hubs, "left")
    after_last = np.searchsorted(hubs[by_hub], hubs, "right")
    straightest = np.full(len(hubs), np.cos(np.radians(SMOOTH)))
    curvatures = np.zeros(runs.shape)
    for step in range((after_last - first).max(initial=0)):
        other = by_hub[np.minimum(first + step, after_last - 1)]  # each spoke of the hub in turn
        straightness = -(along * along[other]).sum(axis=1)
        may_continue = is_crease[other] | ~is_crease
        is_better = (straightness > straightest) & may_continue
        through_both = 2 * (along + along[other]) / (lengths + lengths[other])[:, None]
        straightest[is_better] = straightness[is_better]
        curvatures[is_better] = through_both[is_better]

    curvatures -= along * (curvatures * along).sum(axis=1, keepdims=True)
    normals = mesh.shell_axes[edges.shell.repeat(2), 2]
    with_surface = normals * (curvatures * normals).sum(axis=1, keepdims=True)
    return np.where(is_crease[:, None], curvatures, with_surface).reshape(-1, 2, 3)


def _bows(mesh: fem.Mesh, edges: Edges) -> Array:
    """Return the vector from the middle of each edge to the curve through its ends.

    An edge bows only if both its ends curve the same way, so a single knuckle stays sharp.
    """
    at_ends = _curvatures(mesh, edges)
    sizes = np.linalg.norm(at_ends, axis=2)
    # Where an arc runs out into a straight line, that end sees only a part of its curvature.
    on_one_arc = sizes.max(axis=1) < _SAME_ARC * sizes.min(axis=1)
    trusted_end = np.where(on_one_arc, sizes.argmax(axis=1), sizes.argmin(axis=1))
    curvatures = at_ends[np.arange(len(at_ends)), trusted_end]
    lengths = np.linalg.norm(mesh.nodes[edges.ends[:, 1]] - mesh.nodes[edges.ends[:, 0]], axis=1)
    ends_agree = (at_ends[:, 0] * at_ends[:, 1]).sum(axis=1) > 0
    return np.where(ends_agree[:, None], -curvatures * (lengths**2 / 8)[:, None], 0)


class CurvedShells:
    """The shells of a mesh, each with its edges bowed out to the curves that they trace."""

    def __init__(self, mesh: fem.Mesh) -> None:
        edges = Edges.of_surfaces(mesh)
        self._is_triangle = mesh.shells.is_triangle
        bows = _bows(mesh, edges)[edges.of_shell]
        # A triangle's third edge is listed last, after the place of the one that it lacks.
        bows[self._is_triangle, 2] = bows[self._is_triangle, 3]
        bows[self._is_triangle, 3] = 0
        self._corners_and_bows = np.hstack([mesh.nodes[mesh.shells.corners], bows])

    def point(self, shell: int | Array, shapes: Array) -> Array:
        """Return the (..., 3) points of some shells at which their shape functions are (..., 4)."""
        # Each edge's bubble is one at its middle, and zero on the other edges.
        of_next_corner = np.roll(shapes, -1, axis=-1)
        in_quad = 4 * shapes * of_next_corner / np.maximum(shapes + of_next_corner, 1e-300)
        in_triangle = 4 * shapes * shapes[..., [1, 2, 0, 3]]
        bubbles = np.where(self._is_triangle[shell, None], in_triangle, in_quad)
        weights = np.concatenate([shapes, bubbles], axis=-1)
        return np.einsum("...c,...ck->...k", weights, self._corners_and_bows[shell])

"""Turns the lines of all the flat plates into element edges, whose nodes neighbours share."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.spatial import KDTree

from hullfem.arrays import Array, lengths
from hullfem.geometry import graph
from hullfem.geometry.flats.planes import Plane
from hullfem.meshing.dividing import divisions
from hullfem.meshing.plates.drawing import Drawing
from hullfem.meshing.plates.imprint import Imprint, pin
from hullfem.meshing.plates.patchwork import Patchwork
from hullfem.model.schema import TOLERANCE

Edge = tuple[int, int]


@dataclass(frozen=True, eq=False)
class Wires:
    """The edges that a plate's mesh must have, as (n, 2) nodes.

    Attributes:
        own: Those of its outline, its stiffeners, and its junctions with other flat plates.
        swept: Those that the swept mesh has.
    """

    own: Array
    swept: Array


def _corner_nodes(work: Patchwork, drawings: Sequence[Drawing]) -> list[Array]:
    """Give the ends of every segment a node, and return the (n, 2) nodes of each drawing's."""
    joints = np.vstack([each.flat.plane.in_ship(each.joints) for each in drawings])
    ends = [each.flat.plane.in_ship(each.segments).reshape(-1, 3) for each in drawings]
    points = np.vstack([joints, *ends])
    is_joint = np.arange(len(points)) < len(joints)
    # The first of several points that are close together stays, and must not leave the centreline.
    order = np.lexsort((~is_joint, np.abs(points[:, 1]) > TOLERANCE / 2))
    places, merged_into = graph.weld(points[order], work.tolerance)
    place_of = merged_into[np.argsort(order)]
    is_on_mesh = np.isin(np.arange(len(places)), place_of[is_joint])

    nodes = np.zeros(len(places), int)
    for k, place in enumerate(places):
        node = pin(work, place) if is_on_mesh[k] else None
        nodes[k] = work.add_node(place) if node is None else node
    starts = np.cumsum([len(joints), *map(len, ends)])
    return [nodes[place_of[start:end]].reshape(-1, 2) for start, end in pairwise(starts)]


def _through_nodes(work: Patchwork, segments: Array, nodes: Array, tree: KDTree) -> set[Edge]:
    """Return the pieces of some segments between those of the `nodes` that lie on them."""
    pieces = set()
    for first, second in segments[segments[:, 0] != segments[:, 1]].tolist():
        start, end = work.points[[first, second]]
        length = float(lengths(end - start))
        near = nodes[tree.query_ball_point((start + end) / 2, length / 2)]
        near = near[(near != first) & (near != second)]
        along = (work.points[near] - start) @ (end - start) / length
        aside = lengths(work.points[near] - start - np.outer(along / length, end - start))
        is_on = aside < work.tolerance
        chain = [first, *near[is_on][np.argsort(along[is_on])].tolist(), second]
        pieces |= {(min(pair), max(pair)) for pair in pairwise(chain)}
    return pieces


def wire(
    work: Patchwork, drawings: Sequence[Drawing], sizes: Sequence[float], ends: Sequence[Plane]
) -> list[Wires]:
    """Cut a mesh where some plates meet it, and return the edges of each plate.

    Args:
        work: The swept mesh. It gains the nodes of all the edges.
        drawings: The plates.
        sizes: The size of each one's elements, in metres.
        ends: The planes behind which the mesh is cut off.
    """
    segments = _corner_nodes(work, drawings) if drawings else []
    imprints = [Imprint(work, each.flat.plane, each.area) for each in drawings]
    for imprint in imprints:
        imprint.cut()
    for plane in ends:
        Imprint(work, plane, None).cut()
        work.remove_behind(plane.origin, plane.normal)
    if not drawings:
        return []
    swept = [imprint.edges() for imprint in imprints]

    nodes = np.unique(np.vstack([*segments, *swept]))
    tree = KDTree(work.points[nodes])
    pieces = [sorted(_through_nodes(work, own, nodes, tree)) for own in segments]
    wanted: dict[Edge, float] = {}
    for own, size in zip(pieces, sizes, strict=True):
        for piece in own:
            wanted[piece] = min(size, wanted.get(piece, size))
    inner: graph.PointsOnEdges = {}
    for piece, size in wanted.items():
        if not work.cells_on(*piece):
            start, end = work.points[list(piece)]
            count = divisions(float(lengths(end - start)), size)
            inner[piece] = [work.add_node(at) for at in np.linspace(start, end, count + 1)[1:-1]]
    return [
        Wires(graph.edges_of([graph.refined(piece, inner) for piece in own]), on_mesh)
        for own, on_mesh in zip(pieces, swept, strict=True)
    ]

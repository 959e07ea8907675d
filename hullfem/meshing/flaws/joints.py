"""Finds, in a finished mesh, the joints that are missing or too weak, and edges that are too long."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from hullfem.arrays import Array, unit
from hullfem.fem.locating import candidates
from hullfem.fem.solution import place_words
from hullfem.geometry.topology.members import PLATES
from hullfem.meshing.connectivity import pieces
from hullfem.meshing.dividing import LONGEST_EDGE
from hullfem.meshing.edges import Adjacency
from hullfem.meshing.flaws.records import Flaw, some_of
from hullfem.meshing.labelled import LabelledMesh
from hullfem.meshing.region import Region
from hullfem.model.model import Model
from hullfem.model.schema import TOLERANCE

_WIDEST_GAP = 0.1
"""A free edge that faces other plating within this distance, in m, was probably meant to meet it."""
_FACING = np.cos(np.radians(25))
_SHELLS_TRIED = 12


def _entry_names(structure: LabelledMesh) -> Array:
    """Return the name of each element's entry."""
    return np.array([each.entry for each in structure.members])[structure.member]


def _is_on_a_rim(model: Model, points: Array, names: Array) -> Array:
    """Return a mask of the points, on members of some names, that an opening reaches."""
    mask = np.zeros(len(points), bool)
    for opening in model.openings:
        from_centre = points - opening.centre_m
        if model.hull.symmetric:
            from_centre[:, 1] = np.abs(points[:, 1]) - abs(opening.centre_m[1])
        if opening.x_m:
            from_centre[:, 0] = points[:, 0] - points[:, 0].clip(*opening.x_m)
        reach = np.hypot(opening.length_m, opening.width_m) / 2 + TOLERANCE
        mask |= np.isin(names, opening.on) & (np.linalg.norm(from_centre, axis=1) < reach)
    return mask


def gaps(structure: LabelledMesh, model: Model, adjacency: Adjacency) -> Iterator[Flaw]:
    """Yield a flaw for each entry whose free edges stop just short of another, or lie loose on it."""
    mesh = structure.mesh
    names = _entry_names(structure)
    is_plating = structure.of_kind(*PLATES)[: len(mesh.shells)]
    sides = np.flatnonzero(adjacency.is_free_side & is_plating[adjacency.side_cell])
    middles = mesh.nodes[adjacency.side_nodes[sides]].mean(axis=1)
    is_bare = ~_is_on_a_rim(model, middles, names[adjacency.side_cell[sides]])
    if not is_bare.any():
        return
    middles = middles[is_bare]
    ends = adjacency.side_nodes[sides[is_bare]]
    shells = adjacency.side_cell[sides[is_bare]]
    along = mesh.nodes[ends[:, 1]] - mesh.nodes[ends[:, 0]]
    outward = unit(np.cross(along, mesh.shell_axes[shells, 2]))

    targets = np.flatnonzero(is_plating | structure.of_kind("girder")[: len(mesh.shells)])
    near = candidates(mesh.nodes[mesh.shells.corners[targets]], middles, _SHELLS_TRIED)
    others = targets[near.elements]
    distances = np.linalg.norm(near.arms, axis=2)
    ahead = -np.einsum("nck,nk->nc", near.arms, outward)
    is_faced = (ahead > _FACING * distances) | (distances < TOLERANCE)
    is_joined = (mesh.shells.corners[others][..., None] == ends[:, None, None]).any(axis=(2, 3))
    is_another = structure.member[others] != structure.member[shells, None]
    widths = np.where(is_faced & is_another & ~is_joined, distances, np.inf)
    faced = others[np.arange(len(others)), widths.argmin(axis=1)]
    widths = widths.min(axis=1)

    edges_of = defaultdict(list)
    for edge in np.flatnonzero(widths < _WIDEST_GAP):
        edges_of[frozenset([names[shells[edge]], names[faced[edge]]])].append(edge)
    for edges in edges_of.values():
        edge = edges[widths[edges].argmin()]
        own, other = structure.member_names(np.array([shells[edge], faced[edge]]))
        is_strake = structure.members[structure.member[shells[edge]]].kind == "strake"
        advice = ', or land it with "starts_on" or "ends_on"' if is_strake else ""
        yield Flaw(
            "gap",
            f'There is a gap of {1000 * widths[edge]:.0f} mm between "{own}" and "{other}" at '
            f"{place_words(middles[edge])}. If they are welded together, move the edge onto it"
            f"{advice}.",
            middles[edges],
        )


def _is_on_a_cut(points: Array, model: Model, region: Region) -> Array:
    """Return a mask of the points at which a part of a hull goes on beyond its mesh."""
    mask = np.zeros(len(points), bool)
    if region.half:
        mask |= np.abs(points[:, 1]) < TOLERANCE
    for end in set(region.extent) - set(model.extent):
        mask |= np.abs(points[:, 0] - end) < TOLERANCE
    return mask


def hinges(structure: LabelledMesh, model: Model, region: Region) -> Iterator[Flaw]:
    """Yield a flaw for each entry that has a piece which is joined to the rest at one node."""
    mesh = structure.mesh
    corners = mesh.element_nodes
    # A use is one member's use of one node. A member's elements are connected through its uses.
    shape = (len(structure.members), len(mesh.nodes))
    numbers = np.ravel_multi_index((structure.member[:, None], corners), shape)
    uses, use_of_corner = np.unique(numbers, return_inverse=True)
    member, node = np.unravel_index(uses, shape)
    others = use_of_corner[:, 1:]
    piece = pieces(np.repeat(use_of_corner[:, 0], others.shape[1]), others.ravel(), len(uses))

    is_shared = np.bincount(node)[node] > 1
    joints = np.bincount(piece, is_shared)
    goes_on = np.bincount(piece, _is_on_a_cut(mesh.nodes[node], model, region)) > 0
    sizes = np.bincount(piece)
    is_hung = (joints == 1) & ~goes_on & (np.arange(len(sizes)) != sizes.argmax())

    uses_of = defaultdict(list)
    for use in np.flatnonzero(is_shared & is_hung[piece]):
        uses_of[structure.members[member[use]].entry].append(use)
    for own in uses_of.values():
        places = mesh.nodes[node[own]]
        names = [structure.members[k].name for k in member[own]]
        listed = some_of(
            [f'"{name}" at {place_words(at)}' for name, at in zip(names, places, strict=True)], "; "
        )
        yield Flaw(
            "one node",
            f"Joined to the rest at one node only: {listed}. Let it land along an edge.",
            places,
        )


def long_edges(structure: LabelledMesh, size: float, adjacency: Adjacency) -> Iterator[Flaw]:
    """Yield a flaw if any edges of shells are much longer than the mesh size, in m."""
    ends = structure.mesh.nodes[adjacency.ends]
    lengths = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
    is_long = lengths > LONGEST_EDGE * size + TOLERANCE
    if is_long.any():
        longest = lengths.argmax()
        (name,) = structure.member_names(adjacency.first_cell[[longest]])
        yield Flaw(
            "long edge",
            f'"{name}" has an element edge of {1000 * lengths[longest]:.0f} mm at '
            f"{place_words(ends[longest].mean(axis=0))}, where {1000 * size:g} mm was asked for. "
            "Plating that stands nearly across the ship is better given as a [[plate]].",
            ends[is_long].mean(axis=1),
        )

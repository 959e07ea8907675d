"""Checks on a mesh with flat plates, which use none of the mesher's own geometry."""

from collections import Counter

import numpy as np
import pytest
from scipy.spatial import KDTree

from hullfem.fem.elements.layout import check_shapes
from hullfem.meshing.edges import Adjacency
from hullfem.meshing.take_off.hull import take_off
from hullfem.meshing.weights import weigh

STEEL = {"thickness_mm": 8, "material": "NV-NS"}
KG_PER_M2 = 0.008 * 7850


def plate(name, corners, **keys):
    return {"name": name, "corners_m": np.asarray(corners, float).tolist(), **STEEL, **keys}


def masses(weights):
    found = Counter()
    for weight in weights:
        found[weight.entry] += weight.mass
    return found


def free_edges(structure, *kinds):
    """The (n, 2, 3) ends of the edges that only one shell has."""
    adjacency = Adjacency.of(structure.mesh.shells.nodes)
    is_free = (adjacency.sharing == 1) & structure.of_kind(*kinds)[adjacency.first_cell]
    return structure.mesh.nodes[adjacency.ends[is_free]]


def _walls(structure):
    """The nodes of each shell that is not a flange, for those pass through cut-outs."""
    shells = structure.mesh.shells
    return shells.nodes[~structure.labels.is_flange[: len(shells)]]


def _hanging_nodes(structure):
    """The nodes that lie inside an edge of plating or of a plate."""
    mesh = structure.mesh
    shells = structure.of_kind("strake", "plate")[: len(mesh.shells)]
    edges = Adjacency.of(mesh.shells.nodes[shells]).ends
    start, end = mesh.nodes[edges].transpose(1, 0, 2)
    length = np.linalg.norm(end - start, axis=1)
    near = KDTree(mesh.nodes).query_ball_point((start + end) / 2, length / 2 - 1e-6)
    edge = np.repeat(np.arange(len(edges)), [len(each) for each in near])
    points = mesh.nodes[np.concatenate(near).astype(int)]
    aside = np.linalg.norm(np.cross(points - start[edge], (end - start)[edge]), axis=1)
    is_joined = np.isin(np.concatenate(near), _walls(structure))
    return points[(aside / length[edge] < 1e-5) & is_joined]


def _piercings(structure, depth=0.012):
    """The places where an edge goes through a shell of a plate, by more than a depth each way."""
    mesh = structure.mesh
    ends = mesh.nodes[Adjacency.of(_walls(structure)).ends]
    shells = np.flatnonzero(structure.of_kind("plate")[: len(mesh.shells)])
    reach = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1).max()
    near = KDTree(ends.mean(axis=1)).query_ball_point(mesh.centres[shells], 1.3 * reach)
    shell = np.repeat(shells, [len(each) for each in near])
    lines = ends[np.concatenate(near).astype(int)]
    normals = mesh.shell_axes[shell, 2]
    heights = ((lines - mesh.centres[shell, None]) * normals[:, None]).sum(axis=2)
    crosses = (heights.min(axis=1) < -depth) & (heights.max(axis=1) > depth)
    shell, lines, normals, heights = (each[crosses] for each in (shell, lines, normals, heights))
    share = heights[:, :1] / (heights[:, :1] - heights[:, 1:])
    points = lines[:, 0] + share * (lines[:, 1] - lines[:, 0])
    corners = mesh.nodes[mesh.shells.corners[shell]]
    sides = np.roll(corners, -1, axis=1) - corners
    inward = (np.cross(sides, points[:, None] - corners) * normals[:, None]).sum(axis=2)
    return points[(inward >= -1e-9).all(axis=1)]


def assert_conforming(structure):
    check_shapes(structure.mesh, structure.element)
    assert not KDTree(structure.mesh.nodes).query_pairs(1e-6)
    assert not _hanging_nodes(structure).tolist()
    assert not _piercings(structure).tolist()
    in_plates = structure.of_kind("plate")[: len(structure.mesh.shells)]
    assert (structure.labels.field[in_plates] >= 0).all()


def assert_weighs_as_taken_off(model, structure, copies=1, rel=0.01, least_kg=0.5):
    meshed = masses(weigh(structure, copies))
    taken_off = masses(take_off(model))
    for entry in {*meshed, *taken_off} - {"point masses"}:
        assert meshed[entry] == pytest.approx(taken_off[entry], rel=rel, abs=least_kg), entry

"""CTETRA and CHEXA: their node order, and how PLOAD4 names a face."""

import numpy as np

from hullfem import fem
from hullfem.arrays import Array
from hullfem.errors import InputError
from hullfem.fem.solid_shapes import BRICK, TETRAHEDRON, Shape

SHAPES = {"CTETRA": TETRAHEDRON, "CHEXA": BRICK}
ORDER = np.r_[:12, 16:20, 12:16]
"""Between Nastran's order and ours, either way: it has the upright edges before the upper ones."""


def right_handed(shape: Shape, nodes: Array, points: Array) -> Array:
    """Nastran takes the corners either way round. `nodes` is (n, 20), in our order."""
    own = nodes[:, : len(shape)]
    jacobians = shape.slopes(shape.corners.mean(axis=0, keepdims=True))[0] @ points[own]
    mirror = (shape.natural[:, None, [1, 0, 2]] == shape.natural).all(axis=2).argmax(axis=1)
    own[:] = np.where(np.linalg.det(jacobians)[:, None] < 0, own[:, mirror], own)
    return nodes


def face_corners(mesh: fem.Mesh, solid: int) -> Array:
    return mesh.solids.nodes[solid, (BRICK if mesh.solids.is_brick[solid] else TETRAHEDRON).faces]


def naming_nodes(mesh: fem.Mesh, solid: int, face: int) -> tuple[int, int]:
    """G1 and G3 of a brick's face, or G1 and G4 of a tetrahedron's."""
    corners = face_corners(mesh, solid)[face]
    if mesh.solids.is_brick[solid]:
        return corners[0], corners[2]
    return corners[0], np.setdiff1d(mesh.solids.nodes[solid, :4], corners)[0]


def pressed_face(
    mesh: fem.Mesh, solid: int, first: int, other: int, values: Array
) -> tuple[int, Array]:
    """The face that two nodes name, and P1 to P4 in the order of its corners. They go from the
    first node, anticlockwise seen from outside."""
    count = 4 if mesh.solids.is_brick[solid] else 3
    for face, corners in enumerate(face_corners(mesh, solid)[:, :count].tolist()):
        if first in corners:
            start = corners.index(first)
            opposite = other in mesh.solids.nodes[solid, :4] and other not in corners
            if opposite if count == 3 else corners[start - 2] == other:
                return face, values[(start - np.arange(4)) % count]
    raise InputError("its two grids name no face of the solid. Check G1, and G3 or G4.")

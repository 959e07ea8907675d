"""Finds the shells that water on one side of a corrugated or raked bulkhead presses on."""

import numpy as np
from scipy.spatial import KDTree

from hullfem.arrays import Array
from hullfem.meshing.labelled import LabelledMesh
from hullfem.model.schema import TOLERANCE

_LEVEL = 1 - 1e-6
"""A shell is a part of a shelf if its normal has this vertical component."""


def aft_face(structure: LabelledMesh, x: float) -> tuple[Array, Array]:
    """Return the shells that water aft of such a bulkhead wets, those of its stools included.

    Args:
        structure: A mesh that was just made.
        x: The place of the bulkhead, in metres.

    Returns:
        The shells whose normals point away from the water, and those whose normals point into it.
    """
    mesh = structure.mesh
    flats = [
        flat
        for flat in structure.labels.topology.flats.all
        if flat.member.x is not None and abs(flat.member.x - x) < TOLERANCE
    ]

    def shells_of(chosen: set[object]) -> Array:
        is_chosen = np.array([each.identity in chosen for each in structure.members])
        return np.flatnonzero(is_chosen[structure.member[: len(mesh.shells)]])

    normals = mesh.shell_axes[:, 2]
    raked = shells_of({flat.member.identity for flat in flats if flat.entry.ends_hull})
    folds = shells_of({flat.member.identity for flat in flats if flat.entry.corrugation})
    walls = shells_of({flat.member.identity for flat in flats if flat.member.role == "bulkhead"})
    stools = np.setdiff1d(walls, folds)
    shelves = stools[np.abs(normals[stools, 2]) > _LEVEL]
    if len(shelves) and len(folds):
        nearest = folds[KDTree(mesh.centres[folds]).query(mesh.centres[shelves])[1]]
        ahead = ((mesh.centres[shelves] - mesh.centres[nearest]) * normals[nearest]).sum(axis=1)
        shelves = shelves[ahead < 0]
    sloping = np.concatenate([stools, raked])
    facing_forward = sloping[normals[sloping, 0] > TOLERANCE]
    return np.concatenate([folds, shelves, facing_forward]), raked[normals[raked, 0] < 0]

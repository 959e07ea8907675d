"""Stresses in member axes, and the measures taken of them."""

from dataclasses import dataclass, field

import numpy as np

from hullfem.arrays import Array

SURFACES = ("bottom", "middle", "top")


@dataclass(frozen=True, eq=False)
class Stresses:
    shells: Array
    """(shells, 3, 3): (sx, sy, txy) at the centre, on the bottom, middle and top surface."""
    shell_forces: Array
    """(shells, 8): Nx, Ny, Nxy, Mx, My, Mxy, Qx, Qy per unit width at the centre."""
    beams: Array
    """(beams, 4): least and greatest fibre stress, axial stress, and greatest shear stress."""
    beam_forces: Array
    """(beams, 2, 6): N, Vy, Vz, T, My, Mz at each end, on the face whose normal is +x."""
    solids: Array = field(default_factory=lambda: np.zeros((0, 8, 6)))
    """(solids, 8, 6): sx, sy, sz, txy, txz, tyz in global axes, at `Solids.corners`."""


_TENSOR = [[0, 3, 4], [3, 1, 5], [4, 5, 2]]


def tensors(stress: Array) -> Array:
    """(..., 3, 3) from a solid's six components."""
    return stress[..., _TENSOR]


def components(tensor: Array) -> Array:
    return tensor[..., [0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]]


def von_mises(stress: Array) -> Array:
    """Like the measures below, it takes a shell's three components or a solid's six."""
    if stress.shape[-1] == 6:
        differences = stress[..., :3] - stress[..., [1, 2, 0]]
        return np.sqrt((differences**2 / 2 + 3 * stress[..., 3:] ** 2).sum(axis=-1))
    sx, sy, txy = np.moveaxis(stress, -1, 0)
    return np.sqrt(sx * sx + sy * sy - sx * sy + 3 * txy * txy)


def max_shear(stress: Array) -> Array:
    """The greatest shear stress over all directions; in a shell, over those in its plane."""
    if stress.shape[-1] == 6:
        return -np.diff(principal(stress))[..., 0] / 2
    sx, sy, txy = np.moveaxis(stress, -1, 0)
    return np.sqrt((sx - sy) ** 2 / 4 + txy * txy)


def principal(stress: Array) -> Array:
    """The greatest and the least principal stress, along a new last axis."""
    if stress.shape[-1] == 6:
        return np.linalg.eigvalsh(tensors(stress))[..., [2, 0]]
    mean, radius = (stress[..., 0] + stress[..., 1]) / 2, max_shear(stress)
    return np.stack([mean + radius, mean - radius], axis=-1)

"""Stress measures as one value per element, for shells, beams and solids alike."""

from collections.abc import Callable

import numpy as np

from hullfem import fem
from hullfem.arrays import Array
from hullfem.errors import InputError, suggest

SURFACES = ("worst", "top", "middle", "bottom")


def largest(values: Array, axis: int = -1) -> Array:
    """The value of greatest size along an axis, with its sign."""
    high, low = values.max(axis=axis), values.min(axis=axis)
    return np.where(high >= -low, high, low)


STRESSES: dict[str, Callable[[Array], Array]] = {
    "von_mises": fem.von_mises,
    "normal": lambda stress: largest(stress[..., : (stress.shape[-1] + 1) // 2]),
    "normal_along": lambda stress: stress[..., 0],
    "normal_across": lambda stress: stress[..., 1],
    "shear": lambda stress: np.abs(stress[..., (stress.shape[-1] + 1) // 2 :]).max(axis=-1),
    "max_shear": fem.max_shear,
    "principal_max": lambda stress: fem.principal(stress)[..., 0],
    "principal_min": lambda stress: fem.principal(stress)[..., 1],
}
USAGES = ("utilisation", "panel_buckling", "laminate_failure")
FIELDS = (*STRESSES, *USAGES, "displacement", "thickness")
DAMAGE = "fatigue_damage"
"""The field of a screening, which belongs to no one case."""
CRITERIA = ("von_mises", "normal", "shear")
"""The stresses that are judged, in the order of the allowables."""


def stress_field(stresses: fem.Stresses, name: str, surface: str) -> Array:
    """Only a shell has surfaces. "middle" is a beam's axial stress and a solid's at its centre; the
    others are a beam's worst fibre and a solid's worst corner."""
    if name not in STRESSES:
        raise InputError(f'there is no field "{name}". {suggest(name, FIELDS)}')
    if surface not in SURFACES:
        raise InputError(f'there is no surface "{surface}". {suggest(surface, SURFACES)}')
    layers = [0, 2] if surface == "worst" else [fem.SURFACES.index(surface)]
    fibres = stresses.beams[:, [2] if surface == "middle" else [0, 1]]
    beams = np.stack(np.broadcast_arrays(fibres, 0.0, stresses.beams[:, 3:]), axis=-1)
    solids = stresses.solids.mean(axis=1, keepdims=True) if surface == "middle" else stresses.solids
    pick = {"principal_max": np.max, "principal_min": np.min}.get(name, largest)
    return np.concatenate(
        [pick(STRESSES[name](each), axis=1) for each in (stresses.shells[:, layers], beams, solids)]
    )

"""Stress measures as one value per element, for shells, beams and solids alike."""

from collections.abc import Callable
from functools import reduce

import numpy as np

from hullfem import fem
from hullfem.arrays import Array
from hullfem.errors import InputError, suggest

SURFACES = ("worst", "top", "middle", "bottom")
_LEAST_FIBRE, _GREATEST_FIBRE, _AXIAL, _BEAM_SHEAR = range(4)
"""The columns of `fem.Stresses.beams`."""


def _across(combine: np.ufunc, values: Array) -> Array:
    """A reduction over the last axis; numpy's own is slow where that is short."""
    return reduce(combine, np.moveaxis(values, -1, 0))


def largest(values: Array) -> Array:
    """The value of greatest size along the last axis, with its sign."""
    high, low = _across(np.maximum, values), _across(np.minimum, values)
    return np.where(high >= -low, high, low)


def _normal_count(stress: Array) -> int:
    """The normal components come first: two of a shell's three, and three of a solid's six."""
    return 3 if stress.shape[-1] == 6 else 2


def _normal(stress: Array) -> Array:
    return largest(stress[..., : _normal_count(stress)])


def _shear(stress: Array) -> Array:
    return _across(np.maximum, np.abs(stress[..., _normal_count(stress) :]))


STRESSES: dict[str, Callable[[Array], Array]] = {
    "von_mises": fem.von_mises,
    "normal": _normal,
    "normal_along": lambda stress: stress[..., 0],
    "normal_across": lambda stress: stress[..., 1],
    "shear": _shear,
    "max_shear": fem.max_shear,
    "principal_max": lambda stress: fem.principal(stress)[..., 0],
    "principal_min": lambda stress: fem.principal(stress)[..., 1],
}
"""Each measure of stress, as a function of the components along the last axis."""
ELEMENT_CHECKS = ("panel_buckling", "laminate_failure")
"""The fields that come from a check of their own."""
USAGES = ("utilisation", *ELEMENT_CHECKS)
"""The fields that are a share of what is allowed."""
SIDEWAYS = "flange_sideways"
"""The stress at the edge of a flange from its sideways bending."""
PLASTIC_STRAIN = "plastic_strain"
FIELDS = (*STRESSES, *USAGES, "displacement", "thickness", SIDEWAYS, PLASTIC_STRAIN)
DAMAGE = "fatigue_damage"
"""The field of a screening, which belongs to no one case."""
CRITERIA = ("von_mises", "normal", "shear")
"""The stresses that are judged, in the order of the allowables."""


def _shell_points(stresses: fem.Stresses, surface: str) -> Array:
    """(shells, points, 3): the stress on the chosen surface, or on both faces for "worst"."""
    surfaces = ("bottom", "top") if surface == "worst" else (surface,)
    return stresses.shells[:, [fem.SURFACES.index(each) for each in surfaces]]


def _beam_points(stresses: fem.Stresses, surface: str) -> Array:
    """(beams, points, 3): a beam's stresses in the form of a shell's, with none across it."""
    fibres = [_AXIAL] if surface == "middle" else [_LEAST_FIBRE, _GREATEST_FIBRE]
    along = stresses.beams[:, fibres]
    shear = stresses.beams[:, [_BEAM_SHEAR]]
    return np.stack(np.broadcast_arrays(along, 0.0, shear), axis=-1)


def _solid_points(stresses: fem.Stresses, surface: str) -> Array:
    """(solids, points, 6): the stress at the centre for "middle", or else at the corners."""
    return stresses.solids.mean(axis=1, keepdims=True) if surface == "middle" else stresses.solids


def _worst_point(name: str, values: Array) -> Array:
    if name == "principal_max":
        return _across(np.maximum, values)
    if name == "principal_min":
        return _across(np.minimum, values)
    return largest(values)


def stress_field(stresses: fem.Stresses, name: str, surface: str) -> Array:
    """One measure of stress for every element.

    Only a shell has surfaces. "middle" is a beam's axial stress, and the stress at a solid's
    centre. Any other surface is a beam's worst fibre, and a solid's worst corner.
    """
    if name not in STRESSES:
        raise InputError(f'there is no field "{name}". {suggest(name, FIELDS)}')
    if surface not in SURFACES:
        raise InputError(f'there is no surface "{surface}". {suggest(surface, SURFACES)}')
    measure = STRESSES[name]
    blocks = [points(stresses, surface) for points in (_shell_points, _beam_points, _solid_points)]
    return np.concatenate([_worst_point(name, measure(block)) for block in blocks])

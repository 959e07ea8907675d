"""The kinks and steps that concentrated loads put into a beam's moment and shear force.

A fine beam has smooth modes, so its moment is the polynomial that is nearest to the true one. Statics
gives the true moment of a concentrated load, and so the part of it that the polynomial lacks.
"""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np
from numpy.polynomial import legendre

from hullfem.arrays import Array, sum_rows
from hullfem.assessment.local_bending import modes
from hullfem.assessment.local_bending.beam_shapes import READINGS

_WAVES_PER_DEGREE = 4
"""What a beam's modes lack has a wave number of about this many times its degree over its length."""


@dataclass(frozen=True, eq=False)
class PointLoads:
    """Concentrated loads on beams.

    Attributes:
        beams: (n,) the beam that each is on.
        places: (n,) where along it, from 0 to 1.
        forces: (n,) up the web, in N.
        couples: (n,) by which the moment steps up there, in N m.
    """

    beams: Array
    places: Array
    forces: Array
    couples: Array

    def __getitem__(self, rows: Array) -> Self:
        return type(self)(*(getattr(self, key.name)[rows] for key in fields(self)))

    def __add__(self, other: Self) -> Self:
        pairs = ((getattr(self, key.name), getattr(other, key.name)) for key in fields(self))
        return type(self)(*map(np.concatenate, pairs))


def sharp_share(distances: Array, degrees: Array) -> Array:
    """Return the share of a load on a plate that reaches the beam at its edge as a point load.

    A plate passes a wave of load, of wave number k and at a distance d, on to a clamped edge in the
    share (1 + k d) exp(-k d).

    Args:
        distances: Of the loads from their beams, in lengths of the beam.
        degrees: Those of the beams.
    """
    phase = _WAVES_PER_DEGREE * degrees * distances
    return (1 + phase) * np.exp(-phase)


def _lacking(places: Array, power: int, degree: int) -> Array:
    """Return (places, readings): a step (power 0) or a ramp (power 1) that starts at each place,
    less the nearest polynomial of a degree."""
    beyond = READINGS - places[:, None]
    exact = np.where(beyond > 0, beyond**power, 0)
    unit_modes = np.diag(np.sqrt(2 * np.arange(degree + 1) + 1.0))
    integrals = legendre.legint(unit_modes, power + 1, lbnd=1, scl=-0.5)
    coefficients = legendre.legvander(2 * places - 1, len(integrals) - 1) @ integrals
    return exact - coefficients @ modes.rotations(degree, READINGS).T


def lacking_forces(loads: PointLoads, lengths: Array, degrees: Array) -> tuple[Array, Array]:
    """Return the (beams, readings) moments in N m, and shear forces in N, that the modes lack.

    Args:
        loads: The concentrated loads.
        lengths: Of all beams, in m.
        degrees: Of all beams.
    """
    moments = np.zeros((len(lengths), len(READINGS)))
    shear_forces = np.zeros_like(moments)
    for degree in np.unique(degrees[loads.beams]).tolist():
        own = loads[degrees[loads.beams] == degree]
        forces = own.forces[:, None]
        of_forces = -forces * lengths[own.beams, None] * _lacking(own.places, 1, degree - 2)
        of_couples = own.couples[:, None] * _lacking(own.places, 0, degree - 2)
        moments += sum_rows(own.beams, of_forces + of_couples, len(lengths))
        steps = -forces * _lacking(own.places, 0, degree - 1)
        shear_forces += sum_rows(own.beams, steps, len(lengths))
    return moments, shear_forces

"""The true stress against plastic strain of structural steels, by DNV-RP-C208 (2019, amended 2022).

These are the low-fractile curves of section 4.6.6, for finding a capacity. The values were read in
the package anymaterial 0.2.0, and not checked against the practice's own text. SI units.
"""

from typing import NamedTuple

import numpy as np

from hullfem.arrays import Array
from hullfem.errors import InputError, suggest
from hullfem.units import MM, MPA

_PLATEAU_START = 0.004
_HARDENING_POINTS = 24
_LAST_STRAIN = 1.0
_LEAST_YIELD = 150 * MPA
_GREATEST_YIELD = 550 * MPA
"""Between these yield strengths, a steel is near enough to a grade to borrow its curve."""


class _Row(NamedTuple):
    """The constants of one grade up to a thickness, in mm and MPa."""

    thickness: float
    proportional: float
    plateau_start: float
    plateau_end: float
    strength_coefficient: float


class _Grade(NamedTuple):
    nominal_yield: float
    plateau_end_strain: float
    exponent: float
    rows: tuple[_Row, ...]


_GRADES = {
    "S235": _Grade(235, 0.020, 0.166, (
        _Row(16, 211.7, 236.2, 243.4, 520),
        _Row(40, 202.7, 226.1, 233.2, 520),
        _Row(100, 193.7, 216.1, 223.0, 520),
    )),
    "S275": _Grade(275, 0.017, 0.166, (
        _Row(16, 247.8, 276.5, 282.8, 620),
        _Row(40, 238.8, 266.4, 272.6, 620),
        _Row(63, 229.8, 256.3, 262.4, 620),
    )),
    "S355": _Grade(355, 0.015, 0.166, (
        _Row(16, 320.0, 357.0, 363.3, 740),
        _Row(40, 311.0, 346.9, 353.1, 740),
        _Row(63, 301.9, 336.9, 342.9, 725),
        _Row(100, 283.9, 316.7, 322.5, 725),
    )),
    "S420": _Grade(420, 0.012, 0.14, (
        _Row(16, 378.7, 422.5, 427.6, 738),
        _Row(40, 360.6, 402.4, 407.3, 703),
        _Row(63, 351.6, 392.3, 397.1, 686),
    )),
    "S460": _Grade(460, 0.010, 0.12, (
        _Row(16, 414.8, 462.8, 466.9, 772),
        _Row(40, 396.7, 442.7, 446.6, 745),
        _Row(63, 374.2, 417.5, 421.2, 703),
    )),
}  # fmt: skip


class Curve(NamedTuple):
    """Points of a hardening curve, in the order that `fem.nonlinear.Plasticity` takes them.

    Attributes:
        stresses: True stresses, in Pa. The first is the limit of proportionality.
        plastic_strains: The plastic strain at each.
    """

    stresses: Array
    plastic_strains: Array


def steel_curve(grade: str, thickness: float) -> Curve:
    """Return the curve of a grade: two straight parts, and then a power law.

    Args:
        grade: "S235", "S275", "S355", "S420" or "S460".
        thickness: That of the plate, in m.
    """
    if grade not in _GRADES:
        raise InputError(f'DNV-RP-C208 has no steel "{grade}". {suggest(grade, _GRADES)}')
    steel = _GRADES[grade]
    row = next((row for row in steel.rows if 0 < round(thickness / MM, 6) <= row.thickness), None)
    if row is None:
        raise InputError(
            f"DNV-RP-C208 gives {grade} up to {steel.rows[-1].thickness} mm thick, and not for "
            f"{thickness / MM:g} mm. Give the thickness in metres, or a curve of your own."
        )
    strains = np.geomspace(steel.plateau_end_strain, _LAST_STRAIN, _HARDENING_POINTS)
    shift = (row.plateau_end / row.strength_coefficient) ** (1 / steel.exponent) - strains[0]
    hardened = row.strength_coefficient * (strains + shift) ** steel.exponent
    return Curve(
        stresses=MPA * np.array([row.proportional, row.plateau_start, *hardened]),
        plastic_strains=np.array([0, _PLATEAU_START, *strains]),
    )


def scaled_steel_curve(yield_strength: float) -> Curve:
    """Return the curve of the nearest grade in thin plate, scaled to another yield strength.

    The practice does not do this. It serves for hull steels, and for measured strengths.

    Args:
        yield_strength: The specified or measured yield strength, in Pa.
    """
    if not _LEAST_YIELD <= yield_strength <= _GREATEST_YIELD:
        raise InputError(
            f"a yield strength of {yield_strength / MPA:g} MPa is far from the steels of "
            "DNV-RP-C208. Give it in Pa, or give a curve of your own."
        )
    grade = min(_GRADES, key=lambda name: abs(_GRADES[name].nominal_yield * MPA - yield_strength))
    curve = steel_curve(grade, _GRADES[grade].rows[0].thickness * MM)
    scale = yield_strength / (_GRADES[grade].nominal_yield * MPA)
    return curve._replace(stresses=scale * curve.stresses)


def curve_for(yield_strength: float, thickness: float) -> Curve | None:
    """Return a grade's own curve if it has one, or else a scaled one; None if no grade is near.

    Args:
        yield_strength: The specified yield strength, in Pa.
        thickness: That of the plate, in m.
    """
    for name, grade in _GRADES.items():
        is_listed = 0 < thickness <= grade.rows[-1].thickness * MM
        if is_listed and np.isclose(grade.nominal_yield * MPA, yield_strength):
            return steel_curve(name, thickness)
    if _LEAST_YIELD <= yield_strength <= _GREATEST_YIELD:
        return scaled_steel_curve(yield_strength)
    return None

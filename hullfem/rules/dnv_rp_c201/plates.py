"""Plates by DNV-RP-C201 (2010) sections 6 and 7.4, and their thickness by DNV-OS-C101 (2011)."""

from typing import Any

import numpy as np

from hullfem.arrays import Array
from hullfem.rules.buckling import elastic
from hullfem.rules.buckling.curved import curved_usage
from hullfem.rules.buckling.panel import Loading, Panel, usage, von_mises
from hullfem.units import KPA, MM, MPA

_ARCH = np.radians(30)
"""A plate that turns through more than this is an arch. The limit is our own."""
_LEAST_THICKNESS_BASE = 7.0
"""The t0 of DNV-OS-C101 (2011) Sec.5 F200 for primary structure, in mm."""


def buckling_curve(slenderness: Any, imperfection: Any, plateau: float) -> Array:
    """The share of its strength that an imperfect column reaches. Clauses 6.3, 7.5.1 and 7.5.2.

    Args:
        slenderness: The root of the strength over the elastic buckling stress.
        imperfection: The rate at which the imperfection grows with slenderness.
        plateau: The slenderness up to which the whole strength is reached.
    """
    slender = np.maximum(slenderness, plateau)
    total = 1 + imperfection * (slender - plateau) + slender**2
    root = np.sqrt(np.maximum(total**2 - 4 * slender**2, 0))
    return (total - root) / (2 * slender**2)


def _reduced_slenderness(panel: Panel, factor: Any) -> Array:
    """Clause 6.6, with the modulus in place of the steel that its 28.4 stands for."""
    return 1.05 * panel.slenderness / np.sqrt(factor)


def along_share(panel: Panel, stress_ratio: Any = 1.0) -> Array:
    """Cx, the share of yield that the peak compression along a plate reaches. Clauses 6.2, 6.6."""
    ratio = np.maximum(stress_ratio, elastic.LEAST_STRESS_RATIO)
    factor = np.select(
        [ratio >= 0, ratio >= -1],
        [8.2 / (1.05 + np.abs(ratio)), 7.81 - 6.29 * ratio + 9.78 * ratio**2],
        5.98 * (1 - ratio) ** 2,
    )
    slender = np.maximum(_reduced_slenderness(panel, factor), 0.673)
    return np.minimum((slender - 0.055 * (3 + ratio)) / slender**2, 1)


def _outstand_share(panel: Panel, factor: Any) -> Array:
    """The same share for a plate with a free side. Clause 6.7."""
    slender = np.maximum(_reduced_slenderness(panel, factor), 0.749)
    return np.minimum((slender - 0.188) / slender**2, 1)


def _free_edge_share(panel: Panel, factor: Any, is_outstand: Any) -> Array:
    """A plate whose loaded edge is free, or that has two free sides, is a column of clause 6.3."""
    column = buckling_curve(_reduced_slenderness(panel, factor), 0.21, 0.2)
    return np.where(is_outstand, _outstand_share(panel, factor), column)


def across_resistance(panel: Panel, pressure: Any) -> Array:
    """The characteristic resistance to compression across a plate, in Pa. Clause 6.3."""
    slender = 1.1 * panel.slenderness
    column = np.where(slender < 2, buckling_curve(slender, 0.21, 0.2), 0.5 / slender**2 + 0.07)
    yielding_ends = 1.3 * panel.thickness / panel.span * np.sqrt(panel.modulus / panel.strength)
    yielding_ends = np.minimum(yielding_ends, 1)
    breadth_ratio = panel.spacing / panel.thickness
    excess = np.maximum(np.abs(pressure) / panel.strength - 2 / breadth_ratio**2, 0)
    left_by_pressure = np.maximum(1 - np.maximum(0.05 * breadth_ratio - 0.75, 0) * excess, 0)
    return (yielding_ends + column * (1 - yielding_ends)) * panel.strength * left_by_pressure


def _design_peak(mean: Any, variation: Any) -> Array:
    """The greatest compression, or the greatest tension (negative) where there is none."""
    peak = np.abs(variation) - mean
    return np.where(peak > 0, peak, -mean - np.abs(variation))


def design_across(panel: Panel, load: Loading) -> Array:
    """The uniform compression in Pa that stands for a varying one across the plate. Clause 6.8."""
    peak = _design_peak(load.across, load.across_variation)
    from_end = np.minimum(panel.span / 4, panel.spacing / 2)
    fall = 2 * np.abs(load.across_variation) * from_end / panel.span
    return np.sign(peak) * np.maximum(np.abs(peak) - fall, 0.75 * np.abs(peak))


def biaxial_factor(panel: Panel) -> Array:
    """The interaction factor ci for compression both ways. Clause 6.5."""
    return np.maximum(1 - panel.spacing / (120 * panel.thickness), 0)


def _shear_share(panel: Panel, factor: Any, is_compressed_across: Any) -> Array:
    """The share of the yield stress in shear that a plate reaches. Clauses 6.4 and 6.5."""
    slender = 0.795 * panel.slenderness / np.sqrt(factor)
    alone = np.where(slender <= 1.2, 1 - 0.625 * (slender - 0.8), 0.9 / slender)
    compressed = np.where(slender <= 1.25, 1 - 0.8 * (slender - 0.8), 1 / slender**2)
    return np.minimum(np.where(is_compressed_across, compressed, alone), 1)


def unstiffened(panel: Panel, load: Loading) -> Array:
    """The utilisation of a plate by clause 6.5, as the root of its interaction sum.

    The rule has no buckling factors in shear for free edges and openings, and no curved plates.
    Those are from IACS UR S35.
    """
    k = elastic.factors(panel, load)
    along = _design_peak(load.along, load.along_variation)
    across = design_across(panel, load)
    along_strength = along_share(panel, load.along_edges.ratio) * panel.strength
    across_strength = across_resistance(panel, load.pressure)
    if np.any(panel.has_free_edge):
        is_free = panel.has_free_edge
        free_along = _free_edge_share(panel, k.along, np.equal(panel.free_sides, 1))
        free_across = _free_edge_share(panel, k.across, np.equal(panel.free_ends, 1))
        along_strength = np.where(
            is_free, np.minimum(free_along * panel.strength, along_strength), along_strength
        )
        across = np.where(is_free, _design_peak(load.across, load.across_variation), across)
        across_strength = np.where(
            is_free, np.minimum(free_across * panel.strength, across_strength), across_strength
        )
    x = along / np.where(along > 0, along_strength, panel.strength)
    y = usage(across, np.where(across > 0, across_strength, panel.strength))
    shear = load.shear * 3**0.5 / (_shear_share(panel, k.shear, across > 0) * panel.strength)
    interaction = np.where((x > 0) & (y > 0), biaxial_factor(panel), 1)
    flat = np.sqrt(x**2 + y**2 - interaction * x * y + shear**2)
    return panel.material_factor * np.minimum(flat, curved_usage(panel, load))


def between_stiffeners(panel: Panel, load: Loading) -> Array:
    """The utilisation of the plating of a stiffened panel. Clause 7.4."""
    shear = np.abs(load.shear) * 3**0.5 / panel.strength
    left_by_shear = np.sqrt(np.maximum(1 - shear**2, 0))
    resistance = left_by_shear * across_resistance(panel, load.pressure) / panel.material_factor
    across = usage(np.maximum(design_across(panel, load), 0), resistance)
    return np.maximum(across, shear * panel.material_factor)


def yielding(panel: Panel, load: Loading) -> Array:
    """The von Mises stress at the worse side over the design strength."""
    across = -design_across(panel, load)
    one_side = von_mises(load.along + load.along_variation, across, load.shear)
    other_side = von_mises(load.along - load.along_variation, across, load.shear)
    return np.maximum(one_side, other_side) * panel.material_factor / panel.strength


def thickness(panel: Panel, load: Loading) -> Array:
    """The required thickness over the actual one.

    DNV-OS-C101 (2011) Sec.5 F300 under pressure, and the least thickness of F200 without.
    """
    design = panel.strength / panel.material_factor
    aspect_factor = np.clip((1.1 - 0.25 * panel.spacing / panel.span) ** 2, 0.72, 1)
    membrane = von_mises(load.along, load.across, load.shear)
    bending = np.clip(1.3 * (design - membrane), 1e-4 * design, design)
    pressure_over_stress = (np.abs(load.pressure) / KPA) / (bending / MPA)
    pressed = 15.8 * aspect_factor * panel.spacing * np.sqrt(pressure_over_stress)
    least = 14.3 * _LEAST_THICKNESS_BASE / np.sqrt(design / MPA)
    return np.where(load.pressure != 0, pressed, least) * MM / panel.thickness


def check_plate(panel: Panel, load: Loading) -> dict[str, Array]:
    """The utilisation of a bare plate in buckling, and of its thickness where it is pressed.

    The thickness formula is for flat plates. One that turns through more than 30 degrees carries
    its pressure as an arch, and the check of curved plates takes its hoop stress.
    """
    along, across = panel.curvature
    turn = np.maximum(np.abs(along) * panel.span, np.abs(across) * panel.spacing)
    is_bent = (load.pressure != 0) & (turn < _ARCH)
    return {
        "plate buckling": unstiffened(panel, load),
        "plate thickness": np.where(is_bent, usage(thickness(panel, load), 1), 0),
    }

"""A beam's profile as fibres, each of which yields by itself under normal stress."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.linalg import sqrtm

from hullfem.arrays import Array
from hullfem.errors import InputError
from hullfem.fem.nonlinear.materials import LEAST_HARDENING, ON_YIELD_SURFACE, History, Plasticity
from hullfem.fem.sections import BeamSection

_CELLS = 8
"""The number of cells over a profile's height, and over its width."""
_GAUSS_POINTS = (1 + np.array([-1, 1]) / np.sqrt(3)) / 2
_OUTLINE_MISMATCH = 0.05
"""By how much the radii of gyration of an outline may differ from those of its section."""
_HOLLOW_BELOW = 0.9
"""A section that fills less of its outline than this is tried as a tube."""


class Fibres(NamedTuple):
    """Points of a profile that integrate its area and its second moments exactly."""

    places: Array
    """(fibres, 2) y and z from the centroid."""
    areas: Array
    """(fibres,). The outline's corners have none, and serve to find the first yield."""


def _gauss_rule(start: float, stop: float, longest: float) -> list[tuple[float, float]]:
    """Return the place and weight of two points in each of the cells of an interval."""
    cells = int(np.ceil((stop - start) / longest * (1 - 1e-9)))
    width = (stop - start) / max(cells, 1)
    return [(start + (k + at) * width, width / 2) for k in range(cells) for at in _GAUSS_POINTS]


def _fill_outline(outline: Array) -> Fibres:
    """Return fibres for a polygon, on lines of constant z."""
    cell_width, cell_height = np.ptp(outline, axis=0) / _CELLS
    ahead = np.roll(outline, -1, axis=0)
    places = []
    areas = []
    for bottom, top in pairwise(np.unique(outline[:, 1])):
        for z, height in _gauss_rule(bottom, top, cell_height):
            crosses = (outline[:, 1] < z) != (ahead[:, 1] < z)
            (y0, z0), (y1, z1) = outline[crosses].T, ahead[crosses].T
            for left, right in np.sort(y0 + (z - z0) * (y1 - y0) / (z1 - z0)).reshape(-1, 2):
                for y, width in _gauss_rule(left, right, cell_width):
                    places.append((y, z))
                    areas.append(width * height)
    return Fibres(np.vstack([*places, outline]), np.append(areas, np.zeros(len(outline))))


def _hollowed(outline: Array, share: float) -> Array:
    """Return an outline with a hole of its own shape, whose even wall leaves a share of its area.

    A cut of no width joins the two rings into one polygon.
    """
    width, height = sizes = np.ptp(outline, axis=0)
    middle = outline.min(axis=0) + sizes / 2
    both_walls = (width + height - np.sqrt((width + height) ** 2 - 4 * share * width * height)) / 2
    hole = middle + (outline - middle) * (1 - both_walls / sizes)
    return np.vstack([outline, outline[:1], hole, hole[:1]])


def fibres_of(section: BeamSection) -> Fibres:
    """Return a section's fibres, stretched so that they have its very area and inertia."""
    if section.is_rod:
        return Fibres(np.zeros((1, 2)), np.array([section.area]))
    unknown = InputError(
        "cannot yield, because the stress points (`fibres`) of its section do not outline a solid "
        "profile or an even tube with its second moments of area. Give the section by its shape, "
        "model it in shells, or leave it elastic."
    )
    if len(section.fibres) < 3 or not np.ptp(section.fibres, axis=0).all():
        raise unknown
    places, areas = _fill_outline(section.fibres)
    if section.area < _HOLLOW_BELOW * areas.sum():
        places, areas = _fill_outline(_hollowed(section.fibres, section.area / areas.sum()))
    if not (areas.any() and np.linalg.det(section.inertia) > 0):
        raise unknown
    areas = areas * section.area / areas.sum()
    places = places - areas @ places / section.area
    stretch = sqrtm(section.inertia @ np.linalg.inv(places.T @ (areas[:, None] * places))).real
    if np.abs(np.linalg.eigvals(stretch) - 1).max() > _OUTLINE_MISMATCH:
        raise unknown
    return Fibres(places @ stretch.T, areas)


class Yielded(NamedTuple):
    """Fibres at a new strain. Each array has the shape of the strains."""

    history: History
    trial: Array
    """The stress if they had stayed elastic in this step."""
    softening: Array
    """Young's modulus less the tangent modulus."""


def yield_fibres(metal: Plasticity, modulus: float, strains: Array, before: History) -> Yielded:
    """Take fibres to new strains in one step from their history."""
    trial = modulus * (strains - before.plastic)
    strength = np.interp(before.equivalent, metal.plastic_strains, metal.stresses)
    yields = np.abs(trial) > ON_YIELD_SURFACE * strength
    # The sum of the elastic and the equivalent plastic strain is the same after the return.
    reach = before.equivalent + np.abs(trial) / modulus
    reach_at_points = metal.plastic_strains + metal.stresses / modulus
    stress = np.interp(reach, reach_at_points, metal.stresses)
    increment = np.where(yields, (np.abs(trial) - stress) / modulus, 0.0)
    slopes = np.maximum(metal.slopes, LEAST_HARDENING * modulus)
    slope = slopes[np.searchsorted(reach_at_points, reach, side="right") - 1]
    return Yielded(
        history=History(before.plastic + np.sign(trial) * increment, before.equivalent + increment),
        trial=trial,
        softening=np.where(yields, modulus**2 / (modulus + slope), 0.0),
    )

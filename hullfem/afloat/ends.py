"""Cuts off the cross-sections of a hull where a raked transom or another plate ends it."""

from itertools import product

import numpy as np
import shapely

from hullfem.arrays import Array, unit
from hullfem.geometry.curves import FAR, left_of
from hullfem.geometry.flats.planes import Plane
from hullfem.geometry.flats.trimming import has_flats
from hullfem.geometry.topology.hull import Topology
from hullfem.model.model import Model
from hullfem.model.schema import TOLERANCE

_STATIONS = 17
"""This many cross-sections describe the length over which a plane cuts through the hull."""
_UPRIGHT = 1e-9


def end_planes(model: Model) -> list[Plane]:
    """Return the planes that cut a hull off, on both sides. Each keeps what its normal points to."""
    if not has_flats(model):
        return []
    planes = Topology(model).flats.ends
    return [*planes, *(each.mirrored() for each in planes if model.hull.symmetric)]


def stations_across(plane: Plane, bounds: Array, extent: tuple[float, float]) -> Array:
    """Return some x along the length in which a plane passes through a hull.

    Args:
        plane: The plane.
        bounds: The least y and z, and the greatest y and z, of all the hull's cross-sections.
        extent: The hull's least and greatest x.
    """
    if abs(plane.normal[0]) < _UPRIGHT:
        return np.zeros(0)
    corners = np.array(list(product([0.0], bounds[0::2], bounds[1::2])))
    places = -plane.heights(corners) / plane.normal[0]
    aft, forward = np.clip([places.min() - TOLERANCE, places.max() + TOLERANCE], *extent)
    return np.linspace(aft, forward, _STATIONS)


def kept_of(body: shapely.Geometry, x: float, plane: Plane) -> shapely.Geometry:
    """Return the part of the cross-section at x that a plane keeps."""
    at_origin = float(plane.heights(np.array([x, 0.0, 0.0])))
    slope = float(np.linalg.norm(plane.normal[1:]))
    if slope * FAR / 2 <= abs(at_origin) + _UPRIGHT:  # the plane passes far from the section
        return body if at_origin > -_UPRIGHT else shapely.Polygon()
    inwards = unit(plane.normal[1:])
    foot = -at_origin / slope * inwards
    along = FAR * left_of(inwards)
    return body & shapely.Polygon(
        [foot - along, foot + along, foot + along + FAR * inwards, foot - along + FAR * inwards]
    )

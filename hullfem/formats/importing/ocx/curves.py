"""The curves of OCX as polylines: lines, arcs, circles and NURBS, and the shapes of holes."""

import math
from itertools import pairwise
from xml.etree.ElementTree import Element

import numpy as np
import shapely
from scipy.interpolate import BSpline

from hullfem.arrays import Array, unit
from hullfem.errors import InputError
from hullfem.formats.importing.ocx.document import Document, child, direction, numbers

_STEPS_IN_A_SPAN = 8
_STEPS_IN_A_CIRCLE = 72
_WIDEST_BREAK = 0.02
"""The curves of one contour must meet within this distance, in m."""
_HOLE_SIZES = {
    "RectangularHole": ("Width", "Height"),
    "SymmetricalHole": ("Width", "Height"),
    "ParametricCircle": ("Diameter", "Diameter"),
}
"""The elements that give a standard hole's size along its first and its second axis."""
_NO_CURVES = ("CurveLength", "Description")


class UnsupportedError(Exception):
    """A part is valid OCX, but a model has no place for it. The message completes "whose ..."."""


def _nurbs(document: Document, curve: Element) -> Array:
    controls = list(curve.iter("ControlPoint"))
    points = np.reshape([document.point(each) for each in controls], (-1, 3))
    weights = np.array([numbers(c, "weight", 1) if "weight" in c.attrib else [1] for c in controls])
    vector = child(curve, "KnotVector")
    knots = np.concatenate([numbers(each, "value") for each in list(vector) or [vector]])
    degree = int(numbers(child(curve, "NURBSproperties"), "degree", 1)[0])
    is_whole = len(knots) == len(points) + degree + 1 and 0 < degree < len(points)
    spans = np.unique(knots[degree:-degree]) if is_whole else np.empty(0)
    if len(spans) < 2 or (np.diff(knots) < 0).any() or (weights <= 0).any():
        raise InputError("NURBS3D: its knots, weights and points do not agree. Export it again.")
    steps = [np.linspace(*span, _STEPS_IN_A_SPAN, endpoint=False) for span in pairwise(spans)]
    weighted = BSpline(knots, np.hstack([weights * points, weights]), degree)
    values = weighted(np.concatenate([*steps, spans[-1:]]))
    return values[:, :3] / values[:, 3:]


def _round(centre: Array, first_arm: Array, second_arm: Array, sweep: float) -> Array:
    steps = max(2, math.ceil(_STEPS_IN_A_CIRCLE * sweep / math.tau))
    angles = np.linspace(0, sweep, steps + 1)[:, None]
    return centre + np.cos(angles) * first_arm + np.sin(angles) * second_arm


def _through_three(start: Array, middle: Array, end: Array, is_closed: bool = False) -> Array:
    """The arc, or the whole circle, through three points."""
    to_middle = middle - start
    to_end = end - start
    normal = np.cross(to_middle, to_end)
    if np.linalg.norm(normal) < 1e-12:
        return np.array([start, end])
    lever = (to_middle @ to_middle) * to_end - (to_end @ to_end) * to_middle
    centre = start + np.cross(lever, normal) / (2 * normal @ normal)
    arm = start - centre
    across = np.cross(unit(normal), arm)
    sweep = math.atan2((end - centre) @ across, (end - centre) @ arm) % math.tau
    return _round(centre, arm, across, math.tau if is_closed else sweep)


def _circle(document: Document, curve: Element) -> Array:
    normal = direction(child(curve, "Normal"))
    arm = unit(np.cross(normal, np.eye(3)[np.abs(normal).argmin()]))
    arm *= document.quantity(curve, "Diameter") / 2
    return _round(document.point(child(curve, "Center")), arm, np.cross(normal, arm), math.tau)


def _points(document: Document, curve: Element) -> Array:
    def at(*tags: str) -> list[Array]:
        return [document.point(child(curve, tag)) for tag in tags]

    listed = [document.point(each) for each in curve.iter("Point3D")]
    match curve.tag:
        case "CompositeCurve3D":
            return polyline(document, curve)
        case "Line3D":
            return np.array(at("StartPoint", "EndPoint"))
        case "CircumArc3D":
            start, middle, end = at("StartPoint", "IntermediatePoint", "EndPoint")
            return _through_three(start, middle, end)
        case "NURBS3D":
            return _nurbs(document, curve)
        case "Circle3D":
            return _circle(document, curve)
        case "CircumCircle3D" if len(listed) == 3:
            return _through_three(listed[0], listed[1], listed[2], is_closed=True)
        case "PolyLine3D" if len(listed) > 1:
            return np.array(listed)
    raise UnsupportedError(f"outline has a {curve.tag}")


def polyline(document: Document, contour: Element) -> Array:
    """The (n, 3) points, in m, along the curves in an element, which may be in any order."""
    pieces = [_points(document, each) for each in contour if each.tag not in _NO_CURVES]
    if not pieces:
        raise UnsupportedError("outline is not in the file")
    chain = pieces.pop(0)
    while pieces:
        ends = np.array([piece[[0, -1]] for piece in pieces])
        gaps = np.linalg.norm(ends - chain[[-1, 0], None, None], axis=-1)
        at_the_start, index, by_its_end = np.unravel_index(gaps.argmin(), gaps.shape)
        if gaps.min() > _WIDEST_BREAK:
            raise UnsupportedError("outline is in pieces that do not meet")
        piece = pieces.pop(index)
        onward = (piece[::-1] if by_its_end else piece)[1:]
        chain = np.vstack([onward[::-1], chain] if at_the_start else [chain, onward])
    return chain


def _standard_hole(document: Document, shape: Element) -> Array:
    """The outline, about its centre, of a hole that is given by its sizes."""
    if shape.tag not in _HOLE_SIZES:
        raise UnsupportedError(f"shape is a {shape.tag}")
    half_sizes = np.array([document.quantity(shape, key) for key in _HOLE_SIZES[shape.tag]]) / 2
    radius = half_sizes.min()
    if shape.tag == "RectangularHole":
        radius = document.stated(shape, "FilletRadius") or 0.0
    core = np.maximum(half_sizes - radius, 1e-6)
    outline = shapely.box(*-core, *core).buffer(radius, quad_segs=_STEPS_IN_A_CIRCLE // 4)
    return np.pad(shapely.get_coordinates(outline), ((0, 0), (0, 1)))


def hole_outline(document: Document, hole: Element) -> Array:
    """The (n, 3) points round a hole, in m: its own curves, or a shape from the catalogue."""
    if hole.tag == "InnerContour":
        return polyline(document, hole)
    if hole.tag != "Hole2DContour":
        raise UnsupportedError(f"kind is {hole.tag}")
    shapes = [
        each for each in document.target(child(hole, "HoleRef")) if each.tag not in _NO_CURVES
    ]
    if not shapes:
        raise UnsupportedError("shape is not in the file")
    is_drawn = shapes[0].tag == "Contour"
    local = polyline(document, shapes[0]) if is_drawn else _standard_hole(document, shapes[0])
    place = child(hole, "Transformation")
    axes = [direction(child(place, tag)) for tag in ("PrimaryAxis", "SecondaryAxis")]
    return document.point(child(place, "Origin")) + local[:, :2] @ axes

"""Curves of straight segments and circular arcs in the cross-section.

A point of the cross-section is (y, z), in metres. A place on a curve is given by its girth: the
distance along the curve from its start. Left and anticlockwise are as seen from ahead, with y to
the right and z up.
"""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from hullfem.arrays import Array, unit
from hullfem.errors import InputError
from hullfem.model.schema import TOLERANCE

Y, Z = 0, 1
"""The columns of a point of the cross-section."""
FAR = 1e5
"""A distance, in metres, that is beyond any ship. It stands for "without limit"."""
KNUCKLE = math.radians(15)
"""Plating that turns by more than this at one place has a knuckle there, which supports it."""
_SHORTEST_PIECE = 3 * TOLERANCE
_TRACING_ANGLE = math.radians(1)
_TO_THE_LEFT = np.array([-1, 1])


def left_of(directions: Array) -> Array:
    """Return (..., 2) directions turned anticlockwise through a right angle."""
    return directions[..., ::-1] * _TO_THE_LEFT


def turn(before: Array, after: Array) -> Array:
    """Return the anticlockwise angle, in radians, from one direction to another."""
    return np.arctan2((left_of(before) * after).sum(axis=-1), (before * after).sum(axis=-1))


def mirror_image(points: Array) -> Array:
    """Return (..., 2) points as they lie on the other side of the centreline."""
    return points * [-1, 1]


def segment_lengths(polyline: Array) -> Array:
    """Return the distance from each point of a polyline to the next."""
    return np.linalg.norm(np.diff(polyline, axis=0), axis=1)


def girths_along(polyline: Array) -> Array:
    """Return the distance along a polyline from its first point to each of its points."""
    return np.append(0, np.cumsum(segment_lengths(polyline)))


def endless_line(axis: int, value: float) -> Array:
    """Return the two far ends of the line on which the coordinate `Y` or `Z` has a value."""
    if axis == Y:
        return np.array([[value, -FAR], [value, FAR]])
    return np.array([[-FAR, value], [FAR, value]])


def _directions(angles: Array) -> Array:
    return np.column_stack([np.cos(angles), np.sin(angles)])


def _within_half_a_turn(angles: Array) -> Array:
    return (angles + np.pi) % (2 * np.pi) - np.pi


def _between_zeros(values: Array) -> Array:
    return np.concatenate([[0.0], values, [0.0]])


def _chord_over_arc(sweeps: Array) -> Array:
    """Return the ratio of chord to arc length for arcs that turn through these angles."""
    return np.sinc(sweeps / 2 / np.pi)


@dataclass(frozen=True, order=True)
class Corner:
    """Says which of a strake's given points a joint of its path comes from.

    It names the same joint at every x, also where other points coincide and drop out.

    Attributes:
        point: The index of the given point.
        after_rounding: A rounded corner gives two joints. This is true for the second.
    """

    point: int
    after_rounding: bool = False


FIRST_CORNER = Corner(0)


class _Piece(NamedTuple):
    end: Array
    sweep: float
    corner: Corner


class _Places(NamedTuple):
    """Places on a path: the piece of each, and the length and angle since that piece began."""

    piece: Array
    run: Array
    swept: Array


def _arc_sweeps(chord_lengths: Array, arc_radii: Sequence[float]) -> Array:
    """Return the angle that each segment turns through. A radius of zero means straight."""
    radii = np.broadcast_to(arc_radii or 0.0, len(chord_lengths))
    is_arc = radii != 0
    too_tight = is_arc & (2 * np.abs(radii) < chord_lengths - TOLERANCE)
    if too_tight.any():
        segment = too_tight.argmax()
        raise InputError(
            f"the arc radius of segment {segment + 1} is less than half its length. "
            f"Give at least {chord_lengths[segment] / 2:.3f} m."
        )
    sines = np.divide(chord_lengths, 2 * radii, out=np.zeros_like(chord_lengths), where=is_arc)
    return 2 * np.arcsin(sines.clip(-1, 1))


def _check_roundings_fit(setbacks: Array, chord_lengths: Array, arc_sweeps: Array) -> None:
    taken = setbacks[:-1] + setbacks[1:]
    too_short = taken > chord_lengths + TOLERANCE
    on_an_arc = (taken > 0) & (arc_sweeps != 0)
    misfit = too_short | on_an_arc
    if misfit.any():
        raise InputError(
            f"a rounded corner does not fit on segment {misfit.argmax() + 1}, which must be "
            'straight and long enough. Reduce "corner_radius_m".'
        )


def _pieces(
    points: Array, corner_radii: Sequence[float], arc_radii: Sequence[float]
) -> list[_Piece]:
    """Return a piece for each segment and one for each rounded corner, however short."""
    chords = np.diff(points, axis=0)
    chord_lengths = segment_lengths(points)
    along = unit(chords)
    arc_sweeps = _arc_sweeps(chord_lengths, arc_radii)

    # These have a value for each point, which is zero at the two ends.
    turns = _between_zeros(turn(along[:-1], along[1:]))
    radii = _between_zeros(np.broadcast_to(corner_radii or 0.0, len(chords) - 1))
    setbacks = radii * np.tan(np.abs(turns) / 2)  # from a corner to where its rounding begins
    _check_roundings_fit(setbacks, chord_lengths, arc_sweeps)

    pieces = []
    for k in range(1, len(points)):
        segment_end = points[k] - setbacks[k] * along[k - 1]
        pieces.append(_Piece(segment_end, arc_sweeps[k - 1], Corner(k)))
        if setbacks[k] > 0:
            rounding_end = points[k] + setbacks[k] * along[k]
            pieces.append(_Piece(rounding_end, turns[k], Corner(k, after_rounding=True)))
    return pieces


@dataclass(frozen=True, eq=False)
class Path:
    """A curve made of n pieces, each straight or a circular arc.

    Attributes:
        joints: The (n + 1, 2) ends of the pieces.
        sweeps: The angle that each piece turns through, in radians; zero for a straight one.
        corners: For each joint, the given point that it comes from.
    """

    joints: Array
    sweeps: Array
    corners: tuple[Corner, ...]

    @classmethod
    def through(
        cls, points: Array, corner_radii: Sequence[float] = (), arc_radii: Sequence[float] = ()
    ) -> Self | None:
        """Return the path through some points, or None if they all coincide.

        Args:
            points: The (n, 2) points.
            corner_radii: The radius, in metres, that rounds each inner point; or one for all.
            arc_radii: The radius of each segment, positive if it turns left; or one for all.
        """
        joints = [points[0]]
        corners = [FIRST_CORNER]
        sweeps = []
        for piece in _pieces(points, corner_radii, arc_radii):
            if np.linalg.norm(piece.end - joints[-1]) > _SHORTEST_PIECE:
                joints.append(piece.end)
                corners.append(piece.corner)
                sweeps.append(piece.sweep)
        if not sweeps:
            return None
        joints[-1] = points[-1]
        return cls(np.array(joints), np.array(sweeps), tuple(corners))

    @cached_property
    def girths(self) -> Array:
        """The girth at each joint."""
        lengths = segment_lengths(self.joints) / _chord_over_arc(self.sweeps)
        return np.append(0, np.cumsum(lengths))

    @property
    def length(self) -> float:
        """The whole girth, in metres."""
        return float(self.girths[-1])

    @cached_property
    def _headings(self) -> Array:
        """The direction at the start of each piece, as an angle from the y axis."""
        chords = np.diff(self.joints, axis=0)
        return np.arctan2(chords[:, Z], chords[:, Y]) - self.sweeps / 2

    @cached_property
    def _curvatures(self) -> Array:
        """The angle that each piece turns through in a metre."""
        return self.sweeps / np.diff(self.girths)

    @cached_property
    def kinks(self) -> Array:
        """The angle that the path turns through at each joint; zero at its two ends."""
        change = self._headings[1:] - self._headings[:-1] - self.sweeps[:-1]
        return _between_zeros(_within_half_a_turn(change))

    def joint_at(self, corner: Corner) -> int:
        """Return the index of a corner's joint, or of the earlier one that it coincides with."""
        return bisect_right(self.corners, corner) - 1

    def _locate(self, girths: Array) -> _Places:
        piece = self.girths[1:-1].searchsorted(girths, "right")
        run = girths - self.girths[piece]
        return _Places(piece, run, self._curvatures[piece] * run)

    def points(self, girths: Array) -> Array:
        """Return the (n, 2) points at some girths."""
        piece, run, swept = self._locate(girths)
        chord_angles = self._headings[piece] + swept / 2
        chord_lengths = run * _chord_over_arc(swept)
        return self.joints[piece] + chord_lengths[:, None] * _directions(chord_angles)

    def tangents(self, girths: Array) -> Array:
        """Return the (n, 2) unit tangents. At a joint it is the mean of those on its two sides."""
        total = np.zeros((len(girths), 2))
        for step in (-TOLERANCE, TOLERANCE):
            beside = self._locate(girths + step)
            total += _directions(self._headings[beside.piece] + beside.swept)
        return unit(total)

    def nearest(self, points: Array) -> tuple[Array, Array]:
        """Find the place on each piece that is nearest to each point.

        Returns:
            The girth of that place, and its distance from the point. Both have a row for each
            point and a column for each piece.
        """
        lengths = np.diff(self.girths)
        headings = _directions(self._headings)
        arms = points[:, None] - self.joints[:-1]
        ahead = (arms * headings).sum(axis=2)
        aside = (arms * left_of(headings)).sum(axis=2)

        # On an arc, the nearest place is on the radius through the point.
        curvature = self._curvatures
        from_middle = np.arctan2(curvature * ahead, 1 - curvature * aside) - self.sweeps / 2
        from_start = _within_half_a_turn(from_middle) + self.sweeps / 2
        straight = curvature == 0
        run = np.where(straight, ahead, from_start / np.where(straight, 1, curvature))

        girths = self.girths[:-1] + run.clip(0, lengths)
        places = self.points(girths.ravel()).reshape(*girths.shape, 2)
        return girths, np.linalg.norm(places - points[:, None], axis=2)

    def turning(self, start: float, end: float) -> float:
        """Return the total angle turned through between two girths, left and right alike."""
        swept_at_joints = np.append(0, np.cumsum(np.abs(self.sweeps)))
        at_start, at_end = np.interp([start, end], self.girths, swept_at_joints)
        between = (self.girths > start + TOLERANCE) & (self.girths < end - TOLERANCE)
        return float(at_end - at_start + np.abs(self.kinks[between]).sum())

    def samples(self) -> Array:
        """Return girths that are close enough together to trace the path as a polyline."""
        counts = np.ceil(np.abs(self.sweeps) / _TRACING_ANGLE).astype(int).clip(1)
        on_pieces = [
            np.linspace(start, end, count, endpoint=False)
            for start, end, count in zip(self.girths[:-1], self.girths[1:], counts, strict=True)
        ]
        return np.append(np.concatenate(on_pieces), self.length)

    def traced(self) -> Array:
        """Return the (n, 2) points of a polyline that follows the path closely."""
        return self.points(self.samples()) if self.sweeps.any() else self.joints

    def crossings(self, axis: int, value: float) -> Array:
        """Return the rising girths at which the coordinate `Y` or `Z` has a value."""
        girths = self.samples()
        excess = self.points(girths)[:, axis] - value
        excess[np.abs(excess) < TOLERANCE / 10] = 0
        k = np.flatnonzero(excess[:-1] * excess[1:] < 0)
        between_samples = girths[k] + np.diff(girths)[k] * excess[k] / (excess[k] - excess[k + 1])
        on_samples = girths[excess == 0]
        return np.sort(np.concatenate([between_samples, on_samples]))

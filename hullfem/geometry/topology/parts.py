"""Plate fields, spans and crossings: the parts of a hull that checks are made on.

Each has a place and axes of its own, in the ship's coordinates and in metres. A symmetric hull
has them on both sides.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import shapely

from hullfem.arrays import Array
from hullfem.geometry.topology.members import Member
from hullfem.model.members import Frame, Strake
from hullfem.model.outfit import Opening

Edge = Literal["held", "flanged", "open"]
"""What is along an edge of a field: another member, the field's own flange, or nothing. An open
edge is free unless a load case supports it."""
End = Literal["continuous", "held", "open"]
"""A span goes on beyond its support, ends on its support, or ends with none."""
ALONG_SHIP = np.array([1.0, 0.0, 0.0])


def at_x(points: Array, x: float = 0.0) -> Array:
    """Points or vectors (y, z) of a cross-section as (x, y, z)."""
    placed = np.empty((*np.shape(points)[:-1], 3))
    placed[..., 0] = x
    placed[..., 1:] = points
    return placed


@dataclass(frozen=True, eq=False)
class Strip:
    """Where a field or a span lies on one strake, in one cross-section.

    Attributes:
        strake: The plating.
        x: The place of the cross-section.
        points: (n, 2) points (y, z) along the plating.
        breadth: That of the whole field there, or the breadth that the span carries there.
    """

    strake: Strake
    x: float
    points: Array
    breadth: float


@dataclass(frozen=True, eq=False)
class Field:
    """A plate between the members that hold it.

    Attributes:
        member: The plate. Where a seam runs through the field, the strake in its middle.
        centre: Its middle.
        axes: (3, 3) rows: its first and second direction, and its normal. The first runs along
            the ship in plating and girders, along the frame in a frame's web, and to port in a
            bulkhead. The normal of plating points to the inside, and a bulkhead's forward.
        sizes: Its unsupported lengths in the first and the second direction.
        edges: For each direction, what is at its low edge and at its high edge.
        radius: Of its curvature in the second direction; infinite where it is flat.
        openings: The openings that cut into it.
        strips: Of plating, its parts in each bay and strake.
        outline: Of a transverse or a flat plate, its shape along the first and second direction,
            counted from the ship's origin. For a transverse plate those are y and z.
    """

    member: Member
    centre: Array
    axes: Array
    sizes: tuple[float, float]
    edges: tuple[tuple[Edge, Edge], tuple[Edge, Edge]]
    radius: float = math.inf
    openings: tuple[Opening, ...] = ()
    strips: tuple[Strip, ...] = ()
    outline: shapely.Polygon | None = None

    @property
    def corners(self) -> Array:
        """The (n, 3) points of its outline; none if it has no outline."""
        in_plane = shapely.get_coordinates(self.outline) @ self.axes[:2]
        return in_plane + (self.centre @ self.axes[2]) * self.axes[2]


@dataclass(frozen=True, eq=False)
class Span:
    """A stiffener, girder, frame or pillar from one support to the next.

    Attributes:
        member: What spans.
        points: (n, 3) points along its foot on the plating; of a pillar, its ends.
        axes: (3, 3) rows, at its middle: along it, sideways, and up its web.
        ends: How its first and its last point are supported.
        breadth: The breadth of plating whose load it carries.
        plating: The strake or bulkhead that it stands on; None for a pillar.
        beside: Of a stiffener or girder, the fields on its two sides.
        strips: Where it lies on strakes. A frame's are its whole span, also on strakes that
            another frame covers.
        floating: Whether it is a floating frame, or a longitudinal that one sits on.
        frame: The entry of a frame, which says what it stands on and how its depth varies.
    """

    member: Member
    points: Array
    axes: Array
    ends: tuple[End, End]
    breadth: float = 0.0
    plating: Member | None = None
    beside: tuple[Field, ...] = ()
    strips: tuple[Strip, ...] = ()
    floating: bool = False
    frame: Frame | None = None

    @cached_property
    def length(self) -> float:
        """Its length along its points, in m."""
        return float(np.linalg.norm(np.diff(self.points, axis=0), axis=1).sum())

    @property
    def centre(self) -> Array:
        """The middle between its ends."""
        return (self.points[0] + self.points[-1]) / 2


@dataclass(frozen=True, eq=False)
class Crossing:
    """The place where a longitudinal stiffener meets a frame, floor, bracket or bulkhead.

    Attributes:
        stiffener: The longitudinal.
        frame: What it meets.
        point: The foot of the stiffener there.
        axes: (3, 3) rows: along the stiffener, sideways, and up its web.
    """

    stiffener: Member
    frame: Member
    point: Array
    axes: Array

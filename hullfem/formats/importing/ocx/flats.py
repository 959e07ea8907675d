"""The flat plates of an OCX file, as outlines in their own planes, with the bars on them."""

import math
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Self
from xml.etree.ElementTree import Element

import numpy as np
import shapely

from hullfem.arrays import Array, unit
from hullfem.formats.importing.ocx.catalogues import Bar
from hullfem.formats.importing.ocx.curves import UnsupportedError
from hullfem.model.plates import principal_axes
from hullfem.model.profiles import Profile

FLAT = 0.004
"""A point that is within this distance of a plane, in m, lies in it."""
SAG = 0.012
"""A curved edge becomes straight ones that lie within this distance from it, in m."""
COPE = 0.12
"""A cut across a bracket's corner that is shorter than this, in m, is filled."""
_NEARLY_SQUARE = 0.3
_LEAST_AREA = 1e-3
_PARALLEL = 0.9999
_IN_PLANE = 0.05
"""A web lies in a plane if the sine of its angle to it is less than this."""


@dataclass(frozen=True, eq=False)
class Stiffener:
    """A straight bar on a plate.

    Attributes:
        ends: The (2, 3) ends of its foot, in m.
        web: The direction from its foot to its top.
        bar: Its profile.
        material: The name of its material.
    """

    ends: Array
    web: Array
    bar: Bar
    material: str


@dataclass(eq=False)
class Flat:
    """A flat plate.

    Attributes:
        part: Its element.
        panel: The element of the panel that it is a part of, or its own.
        origin: A point of its plane, in m.
        axes: Unit vectors as rows: two in its plane, and its normal.
        shape: Its area, along the first two of those.
        thickness: In m.
        material: The name of its material.
        stiffeners: The bars on it.
        is_link: Whether it only joins its `part` to the plating under a stiffener.
    """

    part: Element
    panel: Element
    origin: Array
    axes: Array
    shape: shapely.Geometry
    thickness: float
    material: str
    stiffeners: list[Stiffener] = field(default_factory=list)
    is_link: bool = False

    @classmethod
    def within(
        cls, outline: Array, part: Element, panel: Element, thickness: float, material: str
    ) -> Self:
        """The plate inside an (n, 3) `outline`."""
        if len(outline) < 3:
            raise UnsupportedError("outline has no area")
        flat = cls(
            part, panel, outline.mean(axis=0), principal_axes(outline), None, thickness, material
        )
        if not flat.has_in_plane(outline):
            raise UnsupportedError("surface is curved")
        flat.shape = flat.area_inside(outline)
        if flat.shape.area < _LEAST_AREA:
            raise UnsupportedError("outline has no area")
        return flat

    @property
    def is_bracket(self) -> bool:
        """Whether the file calls it a bracket, or the panel that it is a part of."""
        return self.part.tag == "Bracket" or "BRACKET" in self.panel.get("functionType", "")

    def has_in_plane(self, points: Array) -> bool:
        """Whether all of some (n, 3) points lie in its plane."""
        return bool((np.abs((points - self.origin) @ self.axes[2]) < FLAT).all())

    def local(self, points: Array) -> Array:
        """Points of the ship, as seen square to its plane."""
        return (points - self.origin) @ self.axes[:2].T

    def in_ship(self, geometry: shapely.Geometry) -> Array:
        """The (n, 3) points of a shape in its plane."""
        return self.origin + shapely.get_coordinates(geometry) @ self.axes[:2]

    def area_inside(self, outline: Array) -> shapely.Geometry:
        """The area in its plane that an (n, 3) outline goes round, with few corners."""
        area = shapely.make_valid(shapely.Polygon(self.local(outline)), method="structure")
        return area.simplify(SAG)

    @property
    def pieces(self) -> list[shapely.Polygon]:
        """Its parts, of which there are several if a hole divides it."""
        parts = shapely.get_parts(self.shape.simplify(FLAT / 2))
        return [part for part in parts if part.area > _LEAST_AREA]

    def fill_copes(self) -> None:
        """Carry its long edges on to meet, across the small cuts that clear a weld in a corner."""
        if not isinstance(self.shape, shapely.Polygon):
            return
        ring = shapely.get_coordinates(self.shape.exterior)
        edges = [np.array(ends) for ends in pairwise(ring) if math.dist(*ends) > COPE]
        corners = []
        for before, after in zip(edges, edges[1:] + edges[:1], strict=True):
            along = unit(before[1] - before[0])
            onward = unit(after[1] - after[0])
            step = after[0] - before[1]
            is_square_cope = abs(along @ onward) < _NEARLY_SQUARE and np.linalg.norm(step) < COPE
            if is_square_cope:
                run, _ = np.linalg.solve(np.column_stack([along, onward]), step)
                corners.append(before[1] + run * along)
        if corners:
            near = shapely.MultiPoint(corners).buffer(COPE)
            filled = shapely.MultiPoint([*ring, *corners]).convex_hull & near
            self.shape = (self.shape | filled).simplify(FLAT / 2)

    def area_shared_with(self, other: "Flat") -> float:
        """The area, in m², over which another plate lies in the same place."""
        if abs(self.axes[2] @ other.axes[2]) < _PARALLEL or not self.has_in_plane(other.origin):
            return 0.0
        outlines = [self.local(other.in_ship(piece.exterior)) for piece in other.pieces]
        holes = [self.local(other.in_ship(r)) for piece in other.pieces for r in piece.interiors]
        theirs = shapely.union_all(list(map(shapely.Polygon, outlines)))
        return (self.shape & (theirs - shapely.union_all(list(map(shapely.Polygon, holes))))).area

    def link_to(self, stiffener: Stiffener) -> Self | None:
        """If it is welded to a stiffener's web, the part of that web between it and the plating.

        A stiffener is meshed as a beam, whose nodes are on the plating, so a bracket on its top
        would touch nothing.
        """
        if abs(stiffener.web @ self.axes[2]) > _IN_PLANE or not self.has_in_plane(stiffener.ends):
            return None
        profile = Profile.parse(stiffener.bar.designation)
        foot = self.local(stiffener.ends)
        top = self.local(stiffener.ends + (profile.height + FLAT) * stiffener.web)
        contact = shapely.get_coordinates(self.shape & shapely.Polygon([*foot, *top[::-1]]))
        if not len(contact) or self.shape.distance(shapely.LineString(foot)) < FLAT:
            return None
        along = unit(foot[1] - foot[0])
        under = foot[0] + np.outer((contact - foot[0]) @ along, along)
        between = shapely.MultiPoint([*contact, *under]).convex_hull - self.shape
        shape = between.buffer(-FLAT, join_style="mitre").buffer(FLAT, join_style="mitre")
        if shape.area < _LEAST_AREA:
            return None
        thickness = profile.web_thickness
        return replace(self, shape=shape, thickness=thickness, stiffeners=[], is_link=True)


def share_out(trace: Array, flats: list[Flat]) -> list[tuple[Flat, Array]]:
    """Divide the (n, 3) trace of a bar into straight lines, each with the plate that it is on."""
    found = []
    taken: list[tuple[Flat, shapely.Geometry]] = []
    for flat in flats:
        on_plane = [ends for ends in map(np.array, pairwise(trace)) if flat.has_in_plane(ends)]
        if not on_plane:
            continue
        line = shapely.line_merge(shapely.multilinestrings([flat.local(ends) for ends in on_plane]))
        for earlier, part in taken:  # a bar on a seam belongs to one plate only
            if flat.has_in_plane(points := earlier.in_ship(part)):
                line -= shapely.LineString(flat.local(points)).buffer(FLAT, cap_style="flat")
        for part in _on_area(line, flat.shape):
            taken.append((flat, part))
            found += [(flat, np.array(ends)) for ends in pairwise(flat.in_ship(part))]
    return found


def _on_area(line: shapely.Geometry, area: shapely.Geometry) -> list[shapely.LineString]:
    """The parts of a line that are on an area. A line along its edge takes that edge's corners."""
    if line.is_empty:
        return []
    if area.boundary.buffer(2 * SAG).covers(line):
        near = line.buffer(2 * SAG, cap_style="flat")
        edges = [
            edge & near
            for ring in shapely.get_parts(area.boundary)
            for edge in map(shapely.LineString, pairwise(ring.coords))
        ]
        return [part for part in shapely.get_parts(edges) if part.length > 3 * SAG]
    parts = shapely.get_parts(line.simplify(SAG) & area.buffer(FLAT / 10, join_style="mitre"))
    return [part for part in parts if part.length > 3 * SAG]

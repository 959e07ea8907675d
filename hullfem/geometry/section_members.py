"""What a cross-section holds: plates as polylines, and the longitudinals that stand on them."""

import math
from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from hullfem.arrays import Array
from hullfem.geometry.curves import Y, Z, left_of, mirror_image
from hullfem.model.members import Girder, Stiffeners, Strake
from hullfem.model.profiles import Profile
from hullfem.model.schema import TOLERANCE

_GRID = 1e-9
"""Coordinates are rounded to this, in metres, so that lines which meet do so exactly."""


@dataclass(frozen=True, eq=False)
class Longitudinal:
    """One stiffener or girder, where a cross-section cuts it.

    Attributes:
        name: Its own name, such as "deck stiffener 3". It is the same at every x.
        entry: The entry of the model that made it.
        strake: The strake that it stands on.
        girth: Its distance from the strake's first point, in metres.
        root: The (y, z) where it meets the middle of the plating.
        normal: The unit vector along its web, away from the plating.
        sideways: The way that an L or a bulb points, which is towards the strake's last point.
        is_crossing: Whether it is just passing through plating that runs askew.
    """

    name: str
    entry: Stiffeners | Girder
    strake: Strake
    girth: float
    root: Array
    normal: Array
    sideways: Array
    is_crossing: bool = False

    @cached_property
    def profile(self) -> Profile:
        """Its shape, net of corrosion."""
        return self.entry.shape

    @property
    def material(self) -> str:
        """The name of its material, which is the strake's unless it has its own."""
        return self.entry.material or self.strake.material

    @cached_property
    def reach(self) -> float:
        """The length of its web as a line, from mid-plate to mid-flange, in metres."""
        squareness = abs(float(left_of(self.normal) @ self.sideways))
        return self.profile.reach(self.strake.thickness * squareness)

    @cached_property
    def tip(self) -> Array:
        """The (y, z) where its web meets the middle of its flange."""
        return self.root + self.reach * self.normal

    @property
    def to_centroid(self) -> Array:
        """The (y, z) vector from its root to the centroid of its profile."""
        sideways, up = self.profile.constants().centroid
        return sideways * self.sideways + (up + self.strake.thickness / 2) * self.normal

    @property
    def web_mass_share(self) -> float:
        """The share of its web, drawn from the middle of the plating, that is clear of that."""
        return (self.profile.height - self.profile.flange.thickness / 2) / self.reach


@dataclass(frozen=True, eq=False)
class Plate:
    """One strake, where a cross-section cuts it.

    Attributes:
        strake: The entry of the model that made it.
        points: Its mid-surface as an (n, 2) polyline, in the order that puts its inside on the
            left. That may be the reverse of the strake's own order.
        normals: At each point, the unit normal towards the inside.
        girths: At each point, the distance from the strake's first point, in metres.
        labels: At each point, the names of the lines along the ship that pass through it: edges,
            corners, junctions and longitudinals. The mesh joins equal labels of two sections.
        breaks: The rising girths of its ends, knuckles and junctions.
        longitudinals: The girders and stiffeners that stand on it.
    """

    strake: Strake
    points: Array
    normals: Array
    girths: Array
    labels: tuple[tuple[Hashable, ...], ...]
    breaks: Array
    longitudinals: tuple[Longitudinal, ...]

    @property
    def girth(self) -> float:
        """Its whole breadth along the plating, in metres."""
        return float(self.girths.max())

    @property
    def is_on_centreline(self) -> bool:
        """Whether all of it lies in the centre plane."""
        return bool(np.abs(self.points[:, Y]).max() < TOLERANCE)


@dataclass(frozen=True, eq=False)
class Section:
    """The longitudinal members at one x.

    Attributes:
        plates: A plate for each strake that reaches this x.
        symmetric: Whether the plates are the port half, and stand for their mirror image too.
        left_out: The longitudinals that would run into other members here.
        crowded: The stiffeners that are left out for being too close to a girder or a junction.
    """

    plates: tuple[Plate, ...]
    symmetric: bool
    left_out: tuple[Longitudinal, ...]
    crowded: tuple[Longitudinal, ...] = ()

    @cached_property
    def longitudinals(self) -> list[Longitudinal]:
        """The girders and stiffeners of all the plates."""
        return [each for plate in self.plates for each in plate.longitudinals]

    @cached_property
    def whole(self) -> list[tuple[Plate, Array]]:
        """Each plate with its polyline, on both sides of the ship. The inside is on the left."""
        lines = [(plate, plate.points) for plate in self.plates]
        if self.symmetric:
            lines += [(plate, mirror_image(plate.points[::-1])) for plate in self.plates]
        return lines

    @cached_property
    def plating(self) -> shapely.Geometry:
        """All the plating of both sides, as lines that are split where they meet."""
        lines = [shapely.LineString(points) for _, points in self.whole]
        plating = shapely.union_all(lines, grid_size=_GRID)
        shapely.prepare(plating)
        return plating

    @cached_property
    def cells(self) -> Array:
        """The polygon of each closed cell. A section that is open at the top is first given a lid."""
        lines = list(shapely.get_parts(self.plating))
        lid = self._lid(lines)
        if lid is not None:
            lines = list(shapely.get_parts(shapely.union_all([*lines, lid], grid_size=_GRID)))
        return shapely.get_parts(shapely.polygonize(lines))

    @cached_property
    def enclosed(self) -> shapely.Geometry:
        """The area of all the cells together."""
        return shapely.union_all(self.cells)

    def _lid(self, lines: list[shapely.LineString]) -> shapely.LineString | None:
        """Return the line across the two highest free edges, if one is the top of the section."""
        ends = Counter(point for line in lines for point in (line.coords[0], line.coords[-1]))
        free_edges = [point for point, count in ends.items() if count == 1]
        free_edges.sort(key=lambda point: -point[Z])
        top = max(points[:, Z].max() for _, points in self.whole)
        if len(free_edges) < 2 or free_edges[0][Z] <= top - TOLERANCE:
            return None
        # Of edges at one height, to the millimetre, the outermost are taken.
        free_edges.sort(key=lambda point: (-round(point[Z], 3), -abs(point[Y])))
        return shapely.LineString(free_edges[:2])


def limits_of(member: Longitudinal | Plate) -> tuple[float, float]:
    """Return the least and greatest x that a member's entries allow; infinite where none says."""
    strake = member.strake
    limits = [(-math.inf, math.inf)]
    if strake.x_m:
        limits.append(strake.x_m)
    if strake.stations:
        limits.append((strake.stations[0].x_m, strake.stations[-1].x_m))
    if isinstance(member, Longitudinal) and member.entry.x_m:
        limits.append(member.entry.x_m)
    return max(aft for aft, _ in limits), min(forward for _, forward in limits)


def abut(first: Longitudinal | Plate, second: Longitudinal | Plate, x: float) -> bool:
    """Say whether one of two members ends at x, where the other begins."""
    first_aft, first_forward = limits_of(first)
    second_aft, second_forward = limits_of(second)
    one_begins = max(first_aft, second_aft) > x - TOLERANCE
    one_ends = min(first_forward, second_forward) < x + TOLERANCE
    return one_begins and one_ends

"""One flat plate in space, with its stiffeners."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely

from hullfem.arrays import Array
from hullfem.geometry.flats.planes import COPLANAR, Plane, cross_section_at, sides_of, trace_of_area
from hullfem.geometry.topology.members import Member
from hullfem.model.members import Bulkhead
from hullfem.model.outfit import Opening
from hullfem.model.plates import Plate
from hullfem.model.profiles import Flange, Profile
from hullfem.model.schema import TOLERANCE

_ROUND_OFF = 1e-6


@dataclass(frozen=True, eq=False)
class Rib:
    """One straight stiffener on a flat plate.

    Attributes:
        member: The set of stiffeners that it is one of.
        ends: (2, 2): its ends in the plate's plane.
        side: 1 if it stands on the side that the plate's normal points to, and otherwise -1.
        spacing: The distance to the next one, in m; zero if they are given one by one.
    """

    member: Member
    ends: Array
    side: float
    spacing: float


@dataclass(frozen=True, eq=False)
class Flat:
    """A flat plate, or one flange or web of a corrugated one. In a symmetric hull, its port half.

    Attributes:
        member: What it belongs to.
        entry: Its description. For a part of a corrugated or raked bulkhead it is made from that.
        plane: Its mid-surface. The normal points to its inside.
        area: Its shape in that plane, with any openings still filled.
        x: The place along the ship from which the points of its entry count, in m.
        bulkhead: The corrugated or raked bulkhead that it is a part of, if any.
        is_image: Whether its entry describes its mirror image.
        middle_plane: Of a flange or a web, the plane that its corrugation is folded about.
        holes: The area of its holes and openings.
        openings: The entries of those openings, each moved to this plate.
        ribs: Its stiffeners.
        supports: The traces of the plates and webs that it is joined to.
        hull_traces: Those of them that are of the swept hull.
        free_edges: The edges along which it has its flange, if it has one.
    """

    member: Member
    entry: Plate
    plane: Plane
    area: shapely.Geometry
    x: float = 0.0
    bulkhead: Bulkhead | None = None
    is_image: bool = False
    middle_plane: Plane | None = None
    holes: shapely.Geometry = field(default_factory=shapely.Polygon)
    openings: tuple[Opening, ...] = ()
    ribs: tuple[Rib, ...] = ()
    supports: tuple[Array, ...] = ()
    hull_traces: tuple[Array, ...] = ()
    free_edges: shapely.Geometry = field(default_factory=shapely.MultiLineString)

    @cached_property
    def corners(self) -> Array:
        """The (n, 3) points of its outline."""
        return self.plane.corners(self.area)

    @cached_property
    def sides(self) -> Array:
        """The (n, 2, 3) ends of the sides of its outline and its holes."""
        return sides_of(self.plane, self.area if self.holes.is_empty else self.area - self.holes)

    @cached_property
    def box(self) -> Array:
        """(2, 3): its least and its greatest x, y and z. An empty one has none between them."""
        corners = self.corners
        return np.array([corners.min(axis=0, initial=np.inf), corners.max(axis=0, initial=-np.inf)])

    @property
    def centre(self) -> Array:
        """The x, y and z of the middle of its area."""
        return self.plane.corners(self.area.centroid)[0]

    @property
    def is_on_centreline(self) -> bool:
        """Whether it lies in the centre plane."""
        return bool(np.abs(self.corners[:, 1]).max() < COPLANAR)

    @property
    def flange(self) -> Flange:
        """The flat bar along its free edges. It has no area if there is none."""
        if not self.entry.flange:
            return Flange()
        bar = Profile.parse(self.entry.flange)
        return Flange(bar.web_height, bar.web_thickness)

    def placed(self, points: object) -> Array:
        """Return (..., 3) points of its entry where they are on this plate."""
        moved = np.array(points, float)
        moved[..., 0] += self.x
        if self.is_image:
            moved[..., 1] *= -1
        return moved

    def lines_in(self, other: Plane) -> list[Array]:
        """Return the lines along which another plane meets it, in its own coordinates."""
        lines = trace_of_area(other, self.plane.normal, self.sides, TOLERANCE)
        return [self.plane.local(other.in_ship(line)) for line in lines]

    def lines_at(self, x: float) -> list[Array]:
        """Return the (2, 2) ends, in y and z, of each line along which a cross-section cuts it.

        Its holes count as filled.
        """
        if not self.box[0, 0] - _ROUND_OFF < x < self.box[1, 0] + _ROUND_OFF:
            return []
        outline = sides_of(self.plane, self.area)
        return trace_of_area(cross_section_at(x), self.plane.normal, outline, _ROUND_OFF)

    def is_central(self, rib: Rib) -> bool:
        """Say whether the foot of a stiffener lies in the centre plane."""
        return bool(np.abs(self.plane.in_ship(rib.ends)[:, 1]).max() < COPLANAR)

    def rib_axes(self, rib: Rib) -> Array:
        """Return the right-handed rows along a stiffener, sideways, and up its web."""
        start, end = self.plane.in_ship(rib.ends)
        along = (end - start) / np.linalg.norm(end - start)
        web = rib.side * self.plane.normal
        return np.array([along, np.cross(web, along), web])

    def rib_offset(self, rib: Rib) -> Array:
        """Return the vector from the foot of a stiffener, in the mid-surface, to its centroid."""
        assert rib.member.profile
        sideways, up = rib.member.profile.constants().centroid
        return np.array([0, sideways, up + self.member.thickness / 2]) @ self.rib_axes(rib)


def overlap(boxes: Array, box: Array, margin: float) -> Array:
    """Return the indices of the (n, 2, 3) boxes that come within a margin of one box."""
    is_near = (boxes[:, 0] <= box[1] + margin) & (boxes[:, 1] >= box[0] - margin)
    return np.flatnonzero(is_near.all(axis=1))

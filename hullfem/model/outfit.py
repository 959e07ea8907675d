"""The entries of a model that change or load its members locally: openings, inserts, pillars,
equipment, spread masses and tanks."""

from typing import Annotated, Self

import shapely
from pydantic import Field, model_validator

from hullfem.arrays import Array
from hullfem.model.cases import Boxed
from hullfem.model.member_keys import Profiled, Repeated
from hullfem.model.schema import (
    Coordinate,
    Entry,
    Flag,
    Length,
    Name,
    NonNegative,
    Point2,
    Point3,
    Positive,
    Range,
    Several,
    Thickness,
)

Names = Annotated[Several[Name], Field(min_length=1)]

_THINNEST_CORE = 1e-7
"""A circle is drawn around a rectangle of this half-size, in m."""
_QUARTER_ARC_MM = 1571
"""The length of a rounded corner for each metre of its radius."""
_RADIUS_PER_SEGMENT = 0.01
"""By default a corner has a segment for each such length of its radius, in m, up to the usual."""
_USUAL_SEGMENTS = 6
_MOST_SEGMENTS = 500


class Opening(Entry):
    """A hole in plating: a rectangle with rounded corners."""

    name: Name = "opening"
    """The name by which messages refer to it."""
    on: Names
    """The names of the strakes, girders, frames or transverse plates that it is cut in."""
    centre_m: Point3
    """The [x, y, z] of its centre, in m."""
    length_m: Annotated[Length, Field(ge=0.02)]
    """Its size along x, in m; in a transverse member, along y."""
    width_m: Annotated[Length, Field(ge=0.02)]
    """Its size across its length, in m."""
    radius_m: NonNegative = 0.0
    """The radius of its corners, in m."""
    x_m: Range | None = None
    """The limits within which every transverse member that it names has it, in m."""
    edge_size_mm: Annotated[Positive, Field(ge=4)] | None = None
    """The size of the elements along its edge, in mm."""
    cuts: Several[Name] = ()
    """The names of the frames and girders that are cut at its edges, as at a hatch. Others span it."""

    @model_validator(mode="after")
    def _can_be_rounded(self) -> Self:
        if 2 * self.radius_m > min(self.length_m, self.width_m) + 1e-9:
            raise ValueError('"radius_m" is more than half the opening. Reduce it.')
        return self

    def outline(self, centre: Array) -> shapely.Polygon:
        """Its shape in a plane, around the two coordinates of `centre`, in m."""
        sizes = (self.length_m, self.width_m)
        half = [max(size / 2 - self.radius_m, _THINNEST_CORE) for size in sizes]
        core = shapely.box(*(centre - half), *(centre + half))
        if not self.radius_m:
            return core
        return core.buffer(self.radius_m, quad_segs=self._corner_segments()).simplify(1e-6)

    def _corner_segments(self) -> int:
        if self.edge_size_mm:
            count = round(_QUARTER_ARC_MM * self.radius_m / self.edge_size_mm)
        else:
            count = min(_USUAL_SEGMENTS, round(self.radius_m / _RADIUS_PER_SEGMENT))
        return min(max(count, 2), _MOST_SEGMENTS)


class Insert(Boxed):
    """Another thickness or material in the part of some plates that is within limits."""

    name: Name = "insert"
    """The name by which messages and tables refer to it."""
    on: Names
    """The names of the members that it is set into."""
    thickness_mm: Thickness
    """Its thickness, in mm."""
    material: Name | None = None
    """The name of its material. By default, that of the member."""


class Pillar(Repeated, Profiled):
    """Straight posts or struts in the cross-section, meshed as beams."""

    name: Name = "pillar"
    """The name of all the pillars of this entry."""
    from_m: Point2
    """The [y, z] of one end, in m."""
    to_m: Point2
    """The [y, z] of the other end, in m."""
    material: Name
    """The name of its material."""

    @model_validator(mode="after")
    def _has_length(self) -> Self:
        if self.from_m == self.to_m:
            raise ValueError('"from_m" and "to_m" are one point. Move one.')
        return self


class Equipment(Entry):
    """A mass that loads the structure through its mounts, and stiffens nothing."""

    name: Name
    """The name by which messages refer to it."""
    mass_t: Positive
    """The mass of one item, in tonnes."""
    centre_m: Point3
    """The [x, y, z] of its centre of gravity, in m."""
    mounts_m: Annotated[tuple[Point3, ...], Field(min_length=1)]
    """The [x, y, z] of each mount, in m. They share the load as the bolts of a joint do."""
    mirror: Flag = False
    """Whether there is another like it on the other side of the ship."""


class SpreadMass(Boxed):
    """Outfit or cargo, spread evenly over plating. In a symmetric hull it lies on both sides."""

    name: Name
    """The name by which messages refer to it."""
    on: Names
    """The names of the strakes and plates that it lies on."""
    mass_t: Positive
    """Its whole mass, both sides together, in tonnes."""


class Tank(Entry):
    """A tank or hold: the closed space around a point, and what it holds unless a case says
    otherwise."""

    name: Name
    """The name by which cases, conditions and messages refer to it."""
    x_m: Range | None = None
    """Where it starts and ends, in m. A tank that reaches beyond these limits leaks."""
    contains_m: Annotated[tuple[Coordinate, ...], Field(min_length=2)]
    """Any [x, y, z] point inside it, in m. With `x_m`, a [y, z] will do: the tank is then that
    cell of the cross-section, through all the floors and bulkheads between its ends."""
    surface_m: Annotated[NonNegative, Field(le=1e4)] | None = None
    """The z of the surface, in m. Above the tank's top, that in its air pipe. Without it the tank
    is empty, unless a case or a condition fills it."""
    density_kg_m3: Positive = 1025.0
    """The density of the contents, in kg/m³."""
    mirror: Flag = False
    """Whether there is another like it on the other side of the ship."""
    repose_deg: Annotated[NonNegative, Field(le=60)] = 0.0
    """The angle of repose of a bulk cargo, in degrees. It is 0 for a liquid."""
    through: Several[Name] = ()
    """The names of plating that is not tight, such as floors whose holes are not modelled."""
    covered: Several[Name] = ()
    """The names of the openings that have tight covers. The contents pass any other opening."""
    top_m: Coordinate | None = None
    """For a space that is open above, the z of its top, in m. It must be closed below that."""

    @property
    def is_by_section(self) -> bool:
        """Whether it is given as a cell of the cross-section between two x."""
        return len(self.contains_m) == 2

    @model_validator(mode="after")
    def _has_a_place(self) -> Self:
        if len(self.contains_m) > 3 or (self.is_by_section and self.x_m is None):
            raise ValueError('"contains_m" is an [x, y, z] point, or a [y, z] with "x_m".')
        return self


class Excitation(Entry):
    """A source of vibration, such as a propeller, that natural frequencies should avoid."""

    name: Name
    """The name by which tables refer to it."""
    rpm: Positive
    """Its speed, in revolutions per minute."""
    order: Positive = 1.0
    """Its pulses per revolution: a propeller's blades, or an engine's firing order."""

    @property
    def frequency(self) -> float:
        """The frequency of its pulses, in Hz."""
        return self.rpm * self.order / 60

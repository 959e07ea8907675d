"""The entries of a model that describe load cases."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from hullfem.arrays import Array
from hullfem.model.fillings import Fillings
from hullfem.model.nonlinear import NonlinearKey
from hullfem.model.schema import (
    Coordinate,
    Count,
    Entry,
    Flag,
    Length,
    Name,
    Number,
    Point2,
    Point3,
    Positive,
    Range,
    Several,
    Vector,
)

Hold = Literal["all", "pinned", "symmetry", "antisymmetry", "ux", "uy", "uz", "rx", "ry", "rz"]
_TRANSLATIONS = {"ux", "uy", "uz"}
_ROTATIONS = {"rx", "ry", "rz"}
_ZERO = (0.0, 0.0, 0.0)


class Boxed(Entry):
    """The keys of any entry that is limited to a box. A direction without limits is unlimited."""

    x_m: Range | None = None
    """The limits along the ship, in m: [from, to], or one value for both."""
    y_m: Range | None = None
    """The limits across the ship, in m: [from, to], or one value for both."""
    z_m: Range | None = None
    """The limits in height, in m: [from, to], or one value for both."""

    @property
    def box(self) -> Array:
        """(3, 2): the low and the high limit of x, y and z, in m. They are infinite unless
        given."""
        return np.array([limits or (-np.inf, np.inf) for limits in (self.x_m, self.y_m, self.z_m)])


class Named(Entry):
    """The key that any load or support has."""

    name: Name | None = None
    """The name by which tables, messages and variants refer to it. By default it has a number."""

    def model_post_init(self, context: object) -> None:
        """A load made in Python has its type by default, and must keep it when written out."""
        self.model_fields_set.update({"type"} & type(self).model_fields.keys())


class OnPlating(Named, Boxed):
    """The keys of any pressure on plating."""

    on: Annotated[Several[Name], Field(min_length=1)]
    """The names of the members, model entries or groups whose plating is pressed."""
    side: Literal["outside", "inside"] = "outside"
    """The face that is pressed. The inside has the stiffeners; a bulkhead's is its forward face."""
    mirror: Flag = False
    """Whether the mirror image of the limits, on the other side of the ship, is loaded too."""


class Pressure(OnPlating):
    """A pressure on plating, or a total force that is spread evenly over a patch of it."""

    type: Literal["pressure"] = "pressure"
    """The kind of load."""
    pressure_kpa: Number | None = None
    """The pressure, in kPa. A positive one pushes on the face that `side` names."""
    force_kn: Number | None = None
    """In place of a pressure, the total force on the patch, in kN."""
    per_depth_kpa_m: Number = 0.0
    """What the pressure gains for each metre below z = 0, and so loses above it, in kPa/m."""
    direction: Vector | None = None
    """An [x, y, z] vector that the load acts along, in place of the plating's normal."""

    @model_validator(mode="after")
    def _has_size(self) -> Self:
        self.one_of("pressure_kpa", "force_kn")
        if self.direction == _ZERO:
            raise ValueError('"direction" is zero. Give a vector, such as [0, 0, -1].')
        return self


class Hydrostatic(OnPlating):
    """The pressure of a liquid at rest, on the plating below its surface."""

    type: Literal["hydrostatic"] = "hydrostatic"
    """The kind of load."""
    surface_m: Coordinate
    """The z of the surface, in m."""
    density_kg_m3: Positive = 1025.0
    """The density of the liquid, in kg/m³."""


class LineLoad(Named):
    """A force that is spread evenly along a straight line on the structure."""

    type: Literal["line"] = "line"
    """The kind of load."""
    from_m: Point3
    """The [x, y, z] where the line starts, in m."""
    to_m: Point3
    """The [x, y, z] where it ends, in m."""
    force_kn_m: Vector
    """The force along x, y and z on each metre of the line, in kN/m."""
    mirror: Flag = False
    """Whether its mirror image acts on the other side of the ship too."""

    @model_validator(mode="after")
    def _has_length(self) -> Self:
        if self.from_m == self.to_m:
            raise ValueError('"from_m" and "to_m" are one point. Use a point load.')
        return self


class PointLoad(Named):
    """A force and a moment at one point of the structure, or at a row of points along x."""

    type: Literal["point"] = "point"
    """The kind of load."""
    at_m: Point3
    """The [x, y, z] of the point, or of the first one, in m."""
    force_kn: Vector = _ZERO
    """The force along x, y and z at each point, in kN."""
    moment_knm: Vector = _ZERO
    """The moment about x, y and z at each point, in kNm."""
    repeat: Count = 1
    """The number of points in the row."""
    step_m: Coordinate = 0.0
    """The distance along x from one point to the next, in m."""
    mirror: Flag = False
    """Whether its mirror image acts on the other side of the ship too."""


class Gravity(Named):
    """The weight of the structure, its masses and its tanks. No case has weight without it."""

    type: Literal["gravity"] = "gravity"
    """The kind of load."""


class Acceleration(Named):
    """The ship's acceleration, against which its masses pull. Gravity is not included."""

    type: Literal["acceleration"] = "acceleration"
    """The kind of load."""
    linear_m_s2: Vector = _ZERO
    """The acceleration of the point `about_m` along x, y and z, in m/s²."""
    angular_rad_s2: Vector = _ZERO
    """The angular acceleration about x, y and z, in rad/s²."""
    about_m: Point3 = _ZERO
    """The [x, y, z] of the point that the ship turns about, in m."""


class Wheels(Named):
    """Equal downward forces, each spread over the print of a wheel."""

    type: Literal["wheels"] = "wheels"
    """The kind of load."""
    on: Annotated[Several[Name], Field(min_length=1)]
    """The names of the strakes that the wheels stand on."""
    at_m: Annotated[tuple[Point2, ...], Field(min_length=1)]
    """The [x, y] of each wheel, in m."""
    force_kn: Number
    """The downward force of each wheel, in kN."""
    print_m: tuple[Length, Length]
    """The size of each print along x and along y, in m."""


class Buoyancy(Named):
    """The sea's pressure where the hull floats with all its masses, in still water or on a wave."""

    type: Literal["buoyancy"] = "buoyancy"
    """The kind of load."""
    wave_height_m: Coordinate = 0.0
    """The wave's height from trough to crest, in m. A negative one turns it upside down."""
    wave_length_m: Length | None = None
    """The wave's length, in m. By default, that of the hull."""
    crest_m: Coordinate | None = None
    """The x of a crest, in m. By default, at mid-length."""
    density_kg_m3: Positive = 1025.0
    """The density of the water, in kg/m³."""


class HullGirder(Named):
    """Loads on the ends of a compartment that give one section a total moment and shear force."""

    type: Literal["hull-girder"] = "hull-girder"
    """The kind of load."""
    moment_knm: Number = 0.0
    """The vertical bending moment of the whole ship, in kNm. Hogging is positive."""
    shear_kn: Number = 0.0
    """The vertical shear force of the whole ship, in kN. It is positive where the part aft is
    heavier than its buoyancy."""
    at_m: Coordinate | None = None
    """The x of the section that carries them, in m. By default, the middle of the case."""


class Temperature(Named, Boxed):
    """A change of temperature in the elements whose centres are within its limits."""

    type: Literal["temperature"] = "temperature"
    """The kind of load."""
    on: Several[Name] = ()
    """The names of the members, model entries or groups that change. By default, all."""
    rise_k: Number
    """The rise above the temperature at which the structure is free of stress, in K or °C."""
    per_height_k_m: Number = 0.0
    """What the rise gains for each metre above z = 0, in K/m."""


Load = Annotated[
    Pressure
    | Hydrostatic
    | LineLoad
    | PointLoad
    | Wheels
    | Gravity
    | Acceleration
    | Buoyancy
    | HullGirder
    | Temperature,
    Field(discriminator="type"),
]


class Support(Named, Boxed):
    """Holds the nodes in a box, those of some members, or the one node nearest to a point."""

    on: Several[Name] = ()
    """The names of the members, model entries or groups to hold. By default, any."""
    near_m: Point3 | None = None
    """The [x, y, z] of a point, in m. Only the node nearest to it is held."""
    fix: Several[Hold] = ("all",)
    """What is held: "all", "pinned", "symmetry", "antisymmetry", or single translations ("ux",
    "uy", "uz") and rotations ("rx", "ry", "rz")."""
    displacement_mm: Number | None = None
    """How far the nodes are moved along the held directions, in mm."""
    rotation_deg: Number | None = None
    """How far the nodes are turned about the held directions, in degrees."""
    stiffness_kn_m: Positive | None = None
    """The stiffness of a spring at each node, in place of a rigid hold, in kN/m."""

    @property
    def planes(self) -> list[int]:
        """The axes along which the box has no extent: 0 for x, 1 for y and 2 for z."""
        return [axis for axis, (low, high) in enumerate(self.box) if low == high]

    @property
    def clamps_a_section(self) -> bool:
        """Whether it holds a whole cross-section in every direction."""
        partial = self.on or self.near_m or self.y_m or self.z_m
        return "all" in self.fix and self.planes == [0] and not partial

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if not (self.on or self.near_m or np.isfinite(self.box).any()):
            raise ValueError('say where it is, with "x_m", "y_m", "z_m", "on" or "near_m".')
        if not self.fix:
            raise ValueError('"fix" is empty. Name a direction, such as "uz".')
        if {"symmetry", "antisymmetry"} & set(self.fix) and len(self.planes) != 1:
            raise ValueError('symmetry needs one plane, such as "x_m = 12.0".')
        self._check_directions("displacement_mm", _TRANSLATIONS, example="uz")
        self._check_directions("rotation_deg", _ROTATIONS, example="rx")
        self._check_directions("stiffness_kn_m", {*_TRANSLATIONS, "pinned"}, example="uz")
        if self.stiffness_kn_m and self.displacement_mm:
            raise ValueError('give "stiffness_kn_m" or "displacement_mm", not both.')
        return self

    def _check_directions(self, key: str, allowed: set[str], example: str) -> None:
        if getattr(self, key) is not None and not set(self.fix) <= allowed:
            raise ValueError(f'"{key}" needs directions of its own kind, as in fix = "{example}".')


class Case(Entry):
    """A load case: loads and supports on all of the hull or on a part, and what judges the
    result."""

    name: Name
    """The name by which results, combinations and fatigue entries refer to it."""
    rule: Name | None = None
    """The name of a ready case, such as "dnv-hslc.slamming", which brings its own loads and
    supports. The other keys add to it, or replace its defaults."""
    options: dict[str, Number] = Field(default_factory=dict)
    """Numbers that the ready case takes, by name. Each name ends in its unit."""
    combine: dict[str, Number] = Field(default_factory=dict)
    """Other cases to sum, by name, with a factor on each."""
    x_m: Range | None = None
    """The part of the length to mesh, in m. By default, all of it."""
    breadth: Literal["full", "half"] | None = None
    """Whether the "full" breadth is meshed, or the port "half", whose loads count as mirrored."""
    centreline: Literal["symmetry", "antisymmetry", "fixed"] | None = None
    """What holds a half model on the centreline. By default, "symmetry"."""
    free: Flag = False
    """Whether inertia balances the loads, so that no support is needed."""
    beam_frame_m: Coordinate | None = None
    """The x of one frame, in m, to model that frame alone as beams."""
    mesh_size_mm: Annotated[Positive, Field(ge=2)] | None = None
    """The largest element edge in this case, in mm, in place of the model's."""
    criteria: Name | None = None
    """The name of the allowable stresses to judge it by, such as "dnv-hslc.static"."""
    allowable_mpa: Positive | None = None
    """In place of criteria, a limit on the von Mises stress, in MPa."""
    panel_buckling: Flag = True
    """Whether plate fields and stiffeners are checked for buckling."""
    buckling_modes: Annotated[Count, Field(le=100)] | None = None
    """How many of the lowest buckling modes to find."""
    vibration_modes: Annotated[Count, Field(le=100)] | None = None
    """How many of the lowest natural frequencies to find."""
    water_m: Coordinate | None = None
    """The z of the sea's surface, in m, for its added mass in vibration."""
    loads: Several[Load] = Field((), alias="load")
    """The loads that act together in it."""
    supports: Several[Support] = Field((), alias="support")
    """The supports that hold it."""
    nonlinear: NonlinearKey = None
    """True, or a table of settings, to follow the case past yield and buckling, and to judge it by
    its capacity in place of allowable stresses."""
    condition: Name | None = None
    """The name of its loading condition. By default each tank is filled to its own surface."""
    tanks: Fillings | None = None
    """The tanks that hold something in this case, in place of those of its condition."""

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        own = self.rule or self.x_m or self.breadth or self.centreline or self.mesh_size_mm
        if self.combine and (own or self.supports or self.free or self.beam_frame_m is not None):
            raise ValueError(
                "a combination takes its extent and supports from its cases. Remove them."
            )
        moved = any(s.displacement_mm or s.rotation_deg for s in self.supports)
        if self.water_m is not None and not self.vibration_modes:
            raise ValueError(
                '"water_m" is for vibration. Add "vibration_modes", or use a hydrostatic load.'
            )
        if self.beam_frame_m is not None and (self.vibration_modes or self.buckling_modes):
            raise ValueError("a frame's beam model has no modes. Use shells.")
        vibrates_only = self.vibration_modes and not self.buckling_modes
        if not (self.rule or self.combine or self.loads or moved or vibrates_only):
            raise ValueError('has no load. Add a [[case.load]], a "rule" or "combine".')
        if self.options and not self.rule:
            raise ValueError('"options" belong to a "rule". Name one.')
        if self.criteria and self.allowable_mpa:
            raise ValueError('give "criteria" or "allowable_mpa", not both.')
        return self

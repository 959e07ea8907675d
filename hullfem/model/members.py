"""The entries of a model that describe steel and aluminium: plating and what stiffens it."""

import math
from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter
from typing import Annotated, Any, Literal, Self, get_args

import numpy as np
from pydantic import Field, field_validator, model_validator

from hullfem.errors import suggest
from hullfem.model.member_keys import Plated, Profiled, Repeated
from hullfem.model.profiles import Designation
from hullfem.model.schema import (
    TOLERANCE,
    Coordinate,
    Count,
    Entry,
    Flag,
    Length,
    Name,
    NonNegative,
    Number,
    Point2,
    Positive,
    Range,
    Several,
    Thickness,
)
from hullfem.model.stiffening import Corrugation, check_flange

Zone = Literal["bottom", "side", "wet-deck", "deck", "internal", "house"]
_HOUSE_NAMES = ("deckhouse", "wheelhouse", "superstructure")
Polyline = Annotated[tuple[Point2, ...], Field(min_length=2)]


class Stiffeners(Profiled):
    """A set of longitudinal stiffeners on a strake, at a spacing or at listed positions."""

    spacing_mm: Annotated[Positive, Field(ge=20)] | None = None
    """The distance between stiffeners along the girth, in mm."""
    first_mm: NonNegative | None = None
    """The girth from the strake's first point to the first of the spaced stiffeners, in mm. By
    default they are centred between knuckles and junctions."""
    positions_mm: Several[NonNegative] = ()
    """In place of a spacing, the girth from the strake's first point to each one, in mm."""
    x_m: Range | None = None
    """Where they start and end, in m. By default they are as long as the strake."""

    @model_validator(mode="after")
    def _placed(self) -> Self:
        self.one_of("spacing_mm", "positions_mm")
        if self.shape.seat.area:
            raise ValueError("an I profile is for floating frames. Use a T, L, HP or FB profile.")
        return self


class Station(Entry):
    """A cross-section of the hull or of a strake. Straight lines join one station to the next."""

    x_m: Coordinate
    """Its place along the ship, in m."""
    points_m: Polyline
    """Its [y, z] points, in m. Those of a hull run from the keel up."""


def check_stations(stations: tuple[Station, ...]) -> None:
    """Raise an error unless these `stations` can be lofted, or there are none."""
    if len(stations) == 1 or (np.diff([station.x_m for station in stations]) < TOLERANCE).any():
        raise ValueError("give two or more stations, in order of rising x_m.")
    if len({len(station.points_m) for station in stations}) > 1:
        raise ValueError(
            "stations are lofted point by point, so each needs the same number of points. "
            "Repeat a point where two lines meet."
        )


def _check_radii(key: str, radii: tuple[float, ...], needed: int, part: str) -> None:
    if radii and (needed < 1 or len(radii) not in (1, needed)):
        raise ValueError(f'"{key}" takes one value, or one per {part} ({max(needed, 0)}).')


class Strake(Plated):
    """Plating that runs along the ship, given by its mid-surface in the cross-section."""

    name: Name
    """The name by which frames, loads and results refer to it."""
    points_m: Polyline | None = None
    """Its shape as [y, z] points, in m, where that is the same at every x."""
    stations: tuple[Station, ...] = Field((), alias="station")
    """In place of points, its own cross-sections along the ship."""
    hull_z_m: Range | None = None
    """In place of points, the two heights between which it is the hull's shell, in m."""
    hull_deck: Flag = False
    """In place of points, it runs from the centreline to the top of the hull's shell."""
    trim: Flag = False
    """Whether it is cut off where it meets the hull's shell."""
    corner_radius_m: Several[NonNegative] = ()
    """The radius that rounds its inner points, in m: one for all, or one for each."""
    arc_radius_m: Several[Number] = ()
    """The radius that bends its segments, in m: one for all, or one for each. A positive one turns
    from y towards z, and zero leaves a segment straight."""
    x_m: Range | None = None
    """Where it starts and ends, in m. By default it is as long as the model."""
    inside: Literal["up", "down", "inboard", "outboard"] | None = None
    """The side that has the stiffeners, where the cross-section does not show it."""
    zone: Zone | None = None
    """Which sea loads reach it. By default, the zone that it is named after, or "internal"."""
    cargo_t_m2: NonNegative = 0.0
    """The deck cargo that the rules put on it, in t/m²."""
    stiffeners: Several[Stiffeners] = ()
    """Its sets of longitudinal stiffeners."""
    hull_points: Several[Count] = ()
    """In place of points, the two points of the hull's stations between which it is the shell,
    counted from 1 at the keel. With `hull_deck`, the one point that the deck runs out to."""
    starts_on: Several[Name] = ()
    """The strakes that its first edge lands on. At each x its first segment is made longer or
    shorter to meet one of them."""
    ends_on: Several[Name] = ()
    """The same for its last edge."""

    @property
    def follows_hull(self) -> bool:
        """Whether it is a part of the shell that the hull's stations give."""
        return bool(self.hull_z_m or self.hull_points) and not self.hull_deck

    @property
    def needs_hull(self) -> bool:
        """Whether its shape depends on the hull's stations."""
        return self.follows_hull or self.hull_deck or self.trim

    @property
    def exposure(self) -> str:
        """The zone that it is in: as given, or else the one that it is named after."""
        named = self.name.lower().replace(" ", "-")
        if named in _HOUSE_NAMES:
            named = "house"
        return self.zone or (named if named in get_args(Zone) else "internal")

    def _check_hull_points(self) -> None:
        numbers = self.hull_points
        if self.points_m or self.stations:
            raise ValueError('"hull_points" takes the place of its own points. Give only one.')
        if self.hull_deck and (len(numbers) != 1 or self.hull_z_m):
            raise ValueError('with "hull_deck", give one number in "hull_points" and no heights.')
        if not self.hull_deck and (len(numbers) != 2 or numbers[0] >= numbers[1]):
            raise ValueError('"hull_points" takes two rising numbers, such as [1, 2].')

    @model_validator(mode="after")
    def _has_one_shape(self) -> Self:
        if self.hull_points:
            self._check_hull_points()
        else:
            self.one_of("points_m", "stations", "hull_z_m", "hull_deck", "hull_points")
        check_stations(self.stations)
        count = len(self.stations[0].points_m if self.stations else self.points_m or ())
        _check_radii("corner_radius_m", self.corner_radius_m, count - 2, "inner point")
        _check_radii("arc_radius_m", self.arc_radius_m, count - 1, "segment")
        if self.trim and (not count or self.corner_radius_m or self.arc_radius_m):
            raise ValueError('"trim" is for strakes of straight segments between given points.')
        lands = self.starts_on or self.ends_on
        if lands and (self.follows_hull or self.trim or any(self.arc_radius_m)):
            raise ValueError(
                '"starts_on" and "ends_on" lengthen straight segments. They do not go with '
                '"hull_z_m", "hull_points", "trim" or "arc_radius_m".'
            )
        return self


def check_strakes(strakes: Sequence[Strake], hull: Sequence[Station]) -> None:
    """Raise an error if `strakes` refer to each other, or to stations of the `hull`, in vain."""
    lands_on = {strake.name: (*strake.starts_on, *strake.ends_on) for strake in strakes}
    for strake in strakes:
        place = f'strake "{strake.name}"'
        if strake.needs_hull and not hull:
            raise ValueError(
                f"{place}: follows the hull shape, but [hull] gives none. "
                'Add "offsets" or [[hull.station]] entries.'
            )
        if strake.hull_points and max(strake.hull_points) > len(hull[0].points_m):
            raise ValueError(
                f"{place}: hull_points: the hull's stations have only {len(hull[0].points_m)} "
                "points. Count them from 1 at the keel."
            )
        for name in lands_on[strake.name]:
            if name not in lands_on:
                advice = suggest(name, lands_on)
                raise ValueError(f'{place}: there is no strake "{name}" to land on. {advice}')
    try:
        TopologicalSorter(lands_on).prepare()
    except CycleError as error:
        _, circle = error.args
        raise ValueError(
            f'strake "{circle[0]}": lands on itself, by way of {" and ".join(circle[1:])}. '
            'Remove one "starts_on" or "ends_on".'
        ) from None


class Frame(Repeated, Profiled):
    """Web frames, or ordinary transverse frames, on the inside of some strakes."""

    name: Name = "frame"
    """The name of all the frames of this entry."""
    on: Annotated[Several[Name], Field(min_length=1)]
    """The names of the strakes that the frames run along."""
    connection: Literal["fixed", "floating", "alternating"] = "fixed"
    """A "fixed" frame is welded to the plating. A "floating" one sits on the flanges of the
    stiffeners. With "alternating", those with odd numbers float."""
    web_heights_mm: Several[Annotated[Positive, Field(ge=10, le=50_000)]] = ()
    """Web heights that replace the profile's, spread evenly along each strake, in mm."""
    corner_radius_m: Annotated[NonNegative, Field(le=100)] = 0.0
    """The radius of the knees in the frame's corners, in m."""
    as_beams: Flag = False
    """Whether the frames are meshed as beams, and not as shells."""
    both_faces: Flag = False
    """Whether plating on the centreline of a symmetric hull has a web on each face. By default it
    has one, on the port face."""

    def floats(self, number: int) -> bool:
        """Whether the frame with this `number` sits on the stiffeners, clear of the plating."""
        return self.connection == "floating" or (
            self.connection == "alternating" and number % 2 == 1
        )

    @model_validator(mode="after")
    def _can_be_built(self) -> Self:
        if self.as_beams and (self.connection != "fixed" or self.web_heights_mm):
            raise ValueError('"as_beams" is for fixed frames of constant depth. Leave it out.')
        if self.as_beams and self.both_faces:
            raise ValueError('"both_faces" is for webs of shells. Leave out "as_beams".')
        if self.shape.is_tube and not self.as_beams:
            raise ValueError('a tube has no web to mesh. Add "as_beams = true".')
        if self.shape.seat.area and self.connection == "fixed":
            raise ValueError('an I profile is for floating frames. Use a T, or set "connection".')
        return self


class BulkheadStiffeners(Profiled):
    """Evenly spaced stiffeners on the forward face of a transverse plate."""

    spacing_mm: Annotated[Positive, Field(ge=20)]
    """The distance between them, in mm. It is counted from y = 0 or z = 0."""
    direction: Literal["vertical", "horizontal"] = "vertical"
    """Whether they are "vertical" or "horizontal"."""


class Stool(Entry):
    """The box that a corrugated bulkhead stands on, or hangs from: a shelf and two sides."""

    height_m: Annotated[Length, Field(ge=0.1)]
    """From the foot of the bulkhead up to the shelf; of an upper stool, from its top down, in m."""
    width_m: Annotated[Length, Field(ge=0.05)] | None = None
    """Its length along the ship where it meets the hull, in m. By default, that of its shelf."""
    shelf_width_m: Annotated[Length, Field(ge=0.05)] | None = None
    """The length of its shelf along the ship, in m. By default, the depth of the corrugation."""
    thickness_mm: Thickness | None = None
    """The thickness of its plates as built, in mm. By default, that of the bulkhead."""
    stiffeners: BulkheadStiffeners | None = None
    """The stiffeners inside its two sides."""
    diaphragms_y_m: Several[Coordinate] = ()
    """The y of each web across its inside, in m."""


class Bulkhead(Repeated, Plated):
    """A transverse plate that fills the closed cells of the section, or a part of them."""

    name: Name = "bulkhead"
    """The name of all the bulkheads of this entry."""
    y_m: Range | None = None
    """The limits of the plate across the ship, in m. By default it has none."""
    z_m: Range | None = None
    """The limits of the plate in height, in m. By default it has none."""
    outline_m: Annotated[tuple[Point2, ...], Field(min_length=3)] | None = None
    """The [y, z] corners of the plate, in m, in place of the closed cells."""
    flange: Designation | None = None
    """A flat bar along its free edges, such as "FB100x10"."""
    stiffeners: BulkheadStiffeners | None = None
    """Its stiffeners, if it has any."""
    corrugation: Corrugation | None = None
    """Its corrugations, which lie evenly on both sides of its x."""
    lower_stool: Stool | None = None
    """The stool under a corrugated bulkhead."""
    upper_stool: Stool | None = None
    """The stool over a corrugated bulkhead."""
    rake_deg: Annotated[Number, Field(ge=-75, le=75)] = 0.0
    """The slope from upright of one that closes an end of the hull, in degrees. Its top stays at
    the end and its foot moves in; if negative, the other way round. The hull is cut off there."""
    contains_m: tuple[Point2, ...] = ()
    """A [y, z] point in each closed cell that it fills, in m. By default it fills them all."""
    zone: Literal["side", "house", "internal"] | None = None
    """What the rules take a bulkhead for: shell as a transom is ("side"), a wall of a deckhouse,
    or an inner bulkhead. By default that is found for each part, from what lies on its two sides."""

    @property
    def is_shaped(self) -> bool:
        """Whether it is corrugated or raked, and so reaches out of its cross-section."""
        return bool(self.corrugation or self.rake_deg)

    @model_validator(mode="after")
    def _has_one_shape(self) -> Self:
        if self.corrugation and self.rake_deg:
            raise ValueError('a corrugated bulkhead cannot be raked. Remove "rake_deg".')
        for stool in filter(None, (self.lower_stool, self.upper_stool)):
            if not self.corrugation:
                raise ValueError('a stool carries a corrugated bulkhead. Add "corrugation".')
            if 1000 * (stool.shelf_width_m or math.inf) < self.corrugation.depth_mm - 1:
                raise ValueError('"shelf_width_m" is less than the corrugation\'s depth. Raise it.')
        return self

    @field_validator("contains_m", mode="before")
    @classmethod
    def _one_point_will_do(cls, value: Any) -> Any:
        is_one_point = isinstance(value, list | tuple) and value and np.isscalar(value[0])
        return [value] if is_one_point else value

    @model_validator(mode="after")
    def _fills_one_way(self) -> Self:
        if self.contains_m and self.outline_m:
            raise ValueError('"contains_m" and "outline_m" both give its shape. Use only one.')
        if self.zone and type(self) is not Bulkhead:
            raise ValueError('"zone" is for a [[bulkhead]]. Leave it out.')
        return self

    @model_validator(mode="after")
    def _flat_flange(self) -> Self:
        check_flange(self.flange)
        return self


class Floor(Bulkhead):
    """A transverse plate in the bottom. It has the keys of a bulkhead."""

    name: Name = "floor"
    """The name of all the floors of this entry."""


class Bracket(Bulkhead):
    """A small transverse plate in a corner. It has the keys of a bulkhead."""

    name: Name = "bracket"
    """The name of all the brackets of this entry."""


class Girder(Profiled):
    """A deep longitudinal on a strake: a girder at some y, or a stringer at some z."""

    name: Name = "girder"
    """The name of all the girders of this entry."""
    on: Annotated[Several[Name], Field(min_length=1)]
    """The names of the strakes that they stand on."""
    y_m: Several[Coordinate] = ()
    """The y of each girder, in m."""
    z_m: Several[Coordinate] = ()
    """In place of `y_m`, the height of each stringer, in m."""
    x_m: Range | None = None
    """Where they start and end, in m. By default they are as long as the strake."""

    @model_validator(mode="after")
    def _placed(self) -> Self:
        self.one_of("y_m", "z_m")
        if self.shape.seat.area or self.shape.is_tube:
            raise ValueError("a girder takes a T, L, HP or FB profile.")
        return self

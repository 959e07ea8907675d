"""The tables of a model that hold for the whole ship: its particulars, its shape and its mesh."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from hullfem.model.members import Station, check_stations
from hullfem.model.schema import (
    Coordinate,
    Count,
    Entry,
    Flag,
    Length,
    Name,
    NonNegative,
    Positive,
    Range,
    Several,
)

_BUCKLING_ONLY = ("dnv-rp-c201", "iacs-s35")
OFFSETS_KEYS = (
    "offsets",
    "offsets_unit",
    "station_spacing_m",
    "waterline_spacing_m",
    "half_breadth_m",
)
"""The keys of [hull] that name an offsets table and say how to read it."""


class Vessel(Entry):
    """The main particulars. None is required, and a rule names any that it needs and does not
    find."""

    length_m: Length | None = None
    """The rule length, in m. The rules measure x from the aft perpendicular."""
    breadth_m: Length | None = None
    """The greatest moulded breadth, in m."""
    depth_m: Length | None = None
    """The moulded depth, in m, for the freeboard and the axis of roll."""
    draught_m: Length | None = None
    """The fully loaded draught, in m."""
    displacement_t: Positive | None = None
    """The fully loaded displacement, in tonnes."""
    speed_kn: NonNegative | None = None
    """The greatest speed in service, in knots."""
    waterline_breadth_m: Length | None = None
    """The breadth at the waterline, in m; of a twin hull, both hulls together."""
    deadrise_deg: Annotated[NonNegative, Field(lt=90)] | None = None
    """The deadrise at the centre of gravity, in degrees. By default, from the section."""
    service: Literal["R0", "R1", "R2", "R3", "R4", "R5", "R6"] = "R0"
    """DNV's service restriction, from "R0" to the most sheltered, "R6"."""
    acceleration_factor: Positive = 1.0
    """The factor in the rule's design acceleration: DNV's f_g, or RINA's foc."""
    vertical_acceleration_g: Positive | None = None
    """The design acceleration at the centre of gravity, in g. By default, the rule's."""
    wave_height_m: Positive | None = None
    """The greatest significant wave height of operation, in m."""
    hull_spacing_m: Length | None = None
    """The distance between the centrelines of twin hulls, in m. By default, from the section."""
    submerged_breadth_m: Length | None = None
    """The breadth of twin hulls together, where they are wider below the waterline, in m."""
    submerged_breadth_length_m: Length | None = None
    """The length over which they are wider, in m."""
    cross_structure_axis_m: Coordinate | None = None
    """The z of the neutral axis of the structure between twin hulls, in m. By default, from the
    section."""
    rules: Several[Name] = ()
    """The names of the rule sets that judge its scantlings, such as "dnv-hslc"."""
    block_coefficient: Annotated[Positive, Field(le=1)] | None = None
    """The block coefficient. By default, it follows from the displacement."""
    least_draught_m: Length | None = None
    """The least draught at the bow, in m. By default, 0.7 of the draught."""
    ice_class: Name | None = None
    """The ice class, such as "1A" or "IA Super"."""
    power_kw: Positive | None = None
    """The power of the propulsion machinery, in kW, for the ice pressure."""
    ice_waterlines_m: Range | None = None
    """The z of the lower and the upper ice waterline, in m. By default, the draught."""
    ice_midbody_m: Range | None = None
    """Where the midbody starts and ends for ice, in m. By default, from the stern to 0.6 of the
    length."""
    buckling_rules: Literal["dnv-rp-c201", "iacs-s35", "dnv-hslc", "rina-hsc"] | None = None
    """The rule for the panel buckling checks. By default it is that of a high-speed rule set in
    `rules`, and otherwise DNV-RP-C201."""
    buckling_usage: Annotated[Positive, Field(le=1)] = 1.0
    """The allowable utilisation in the panel buckling checks, such as 0.8 for static loads by
    IACS."""
    ice_forefoot_m: Coordinate | None = None
    """The x at which the forefoot of ice class 1A* starts, in m: five frame spacings aft of where
    the bow's profile leaves the keel line. By default it is read off the hull."""

    @model_validator(mode="after")
    def _names_rule_sets(self) -> Self:
        for name in self.rules:
            if name in _BUCKLING_ONLY:
                raise ValueError(
                    f'rules: {name} is a buckling rule. Write buckling_rules = "{name}" under [vessel].'
                )
        return self


class Hull(Entry):
    """The length that is modelled, and the shape of the hull where strakes follow it."""

    x_m: Range | None = None
    """The modelled length, in m. By default, that of the stations, or from zero to the vessel's
    length."""
    symmetric: Flag = True
    """Whether the entries give the port half only, to be mirrored."""
    stations: tuple[Station, ...] = Field((), alias="station")
    """Half sections of the hull, from aft forward, each with the same number of points."""
    offsets: Name | None = None
    """In a model file, the name of a table of offsets, which is read in place of stations."""
    chines: Several[Count] = ()
    """The points of the stations, counted from 1, that a mesh line must follow."""
    offsets_unit: Literal["m", "cm", "mm", "ft", "in"] | None = None
    """The unit of those offsets whose unit the table does not name. By default, metres."""
    station_spacing_m: Length | None = None
    """The distance between whole station numbers, in m, for offsets that have those in place of x.
    Station 0 is at x = 0."""
    waterline_spacing_m: Length | None = None
    """The distance between whole waterline numbers, in m, for offsets that have those in place of
    z. Waterline 0 is at z = 0."""
    half_breadth_m: Length | None = None
    """The half-breadth that the offsets are fractions or percentages of, in m."""
    faired: Flag = False
    """Whether smooth curves join the points of the stations, across and along the ship, in place
    of straight lines. Chines and sharp knuckles stay sharp."""

    @model_validator(mode="after")
    def _lofts(self) -> Self:
        check_stations(self.stations)
        for key in OFFSETS_KEYS:  # reading the file has put stations in their place
            if getattr(self, key):
                raise ValueError(
                    f'"{key}" is read from [hull] of a model file only, with the file that "offsets" '
                    "names. In Python, give stations=hullfem.read_offsets(path)."
                )
        if self.stations and not self.symmetric:
            raise ValueError("stations give a half section, so the hull must be symmetric.")
        return self


class MeshOptions(Entry):
    """How fine the mesh is, and what its stiffeners are made of."""

    size_mm: Annotated[Positive, Field(ge=2)] = 200.0
    """The largest element edge, in mm."""
    stiffeners: Literal["beam", "shell-web", "shell"] = "shell-web"
    """"beam" for offset beams, "shell-web" for shell webs with beam flanges, or "shell" for shells
    throughout."""

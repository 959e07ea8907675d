"""The keys that several kinds of member share: a profile, a thickness, and places along the ship."""

import math
from typing import Annotated, Self

from pydantic import Field, model_validator

from hullfem.model.profiles import Designation, Profile
from hullfem.model.schema import (
    Coordinate,
    Entry,
    Length,
    Name,
    NonNegative,
    Range,
    Several,
    Thickness,
    within,
)


class Profiled(Entry):
    """The keys of any member that has a profile."""

    profile: Designation
    """The designation of its profile, in mm, such as "HP100x6" or "T300x6+100x10"."""
    material: Name | None = None
    """The name of its material. By default, that of the plating that it stands on."""
    corrosion_mm: NonNegative = 0.0
    """What is taken off each thickness of the profile, in mm."""

    @property
    def shape(self) -> Profile:
        """The profile, less the corrosion."""
        return Profile.parse(self.profile).corroded(self.corrosion_mm / 1000)

    @model_validator(mode="after")
    def _survives_corrosion(self) -> Self:
        self.shape  # noqa: B018 - it raises an error if nothing is left
        return self


class Plated(Entry):
    """The keys of any member that is a plate."""

    thickness_mm: Thickness
    """The thickness as built, in mm."""
    material: Name
    """The name of its material: one in the catalogue, a [[material]] or a [[laminate]]."""
    corrosion_mm: NonNegative = 0.0
    """What is taken off the thickness, for stiffness and for mass, in mm."""

    @property
    def thickness(self) -> float:
        """The thickness less the corrosion, in m."""
        return (self.thickness_mm - self.corrosion_mm) / 1000

    @model_validator(mode="after")
    def _survives_corrosion(self) -> Self:
        if self.thickness <= 0:
            raise ValueError('"corrosion_mm" leaves nothing of "thickness_mm". Reduce it.')
        return self


class Repeated(Entry):
    """The keys of any transverse member, which stands at listed places or at a spacing."""

    name: Name
    """The name of all the members of this entry."""
    at_m: Several[Coordinate] = ()
    """The x of each one, in m."""
    spacing_m: Annotated[Length, Field(ge=0.05)] | None = None
    """In place of a list, the distance from one to the next, in m."""
    first_m: Coordinate = 0.0
    """The x from which the spacing is counted, both ways, in m. Number 0 stands there."""
    x_m: Range | None = None
    """The limits within which they stand, in m. By default, the whole model."""

    @model_validator(mode="after")
    def _placed(self) -> Self:
        self.one_of("at_m", "spacing_m")
        return self

    def places(self, extent: tuple[float, float]) -> list[tuple[int, float]]:
        """The number and the x of each one within an `extent`, which is two values of x in m."""
        if self.spacing_m is None:
            found = list(enumerate(sorted(set(self.at_m)), 1))
        else:
            low, high = ((x - self.first_m) / self.spacing_m for x in extent)
            numbers = range(math.floor(low), math.ceil(high) + 1)
            found = [(n, self.first_m + n * self.spacing_m) for n in numbers]
        return [(n, x) for n, x in found if within(x, extent) and within(x, self.x_m)]

    def title(self, number: int, x: float) -> str:
        """The name of the one that has this `number` and stands at `x`, in m."""
        return f"{self.name} {number}" if self.spacing_m else f"{self.name} at {x:g} m"

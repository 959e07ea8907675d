"""What stiffens a plate besides its stiffeners: corrugations, and a flange."""

from typing import Annotated, Literal

from pydantic import Field

from hullfem.model.schema import Entry, Number, Positive


class Corrugation(Entry):
    """Trapezoidal folds, which stiffen a plate in place of stiffeners."""

    depth_mm: Annotated[Positive, Field(ge=50, le=10_000)]
    """The distance between the mid-surfaces of its two rows of flanges, in mm."""
    flange_mm: Annotated[Positive, Field(ge=50, le=10_000)] | None = None
    """The breadth of a flange, in mm. By default, the depth."""
    angle_deg: Annotated[Number, Field(ge=30, le=90)] = 60.0
    """The angle between a web and the plane of the plate, in degrees."""
    direction: Literal["vertical", "horizontal"] = "vertical"
    """Whether the folds are "vertical" or "horizontal"."""


def check_flange(flange: str | None) -> None:
    """Raise an error unless the `flange` of a plate is a flat bar, or there is none."""
    if flange and not flange.upper().strip().startswith("FB"):
        raise ValueError('"flange" is a flat bar along the free edges, such as "FB100x10".')

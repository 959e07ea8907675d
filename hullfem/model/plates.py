"""The entry of a model for a flat plate that may lie anywhere in space."""

import math
from numbers import Real
from typing import Annotated, Any, Literal, Self

import numpy as np
import shapely
from pydantic import BeforeValidator, Field, model_validator

from hullfem.arrays import Array
from hullfem.errors import suggest
from hullfem.model.member_keys import Plated, Profiled, Repeated
from hullfem.model.members import Zone
from hullfem.model.profiles import Designation
from hullfem.model.schema import TOLERANCE, Flag, Name, Point3, Positive, Several
from hullfem.model.stiffening import Corrugation, check_flange

Role = Literal["shell", "transom", "deck", "deckhouse", "bulkhead", "web"]
Ring = Annotated[tuple[Point3, ...], Field(min_length=3, max_length=2000)]

SIDES = {
    "forward": (1.0, 0.0, 0.0),
    "aft": (-1.0, 0.0, 0.0),
    "outboard": (0.0, 1.0, 0.0),
    "inboard": (0.0, -1.0, 0.0),
    "up": (0.0, 0.0, 1.0),
    "down": (0.0, 0.0, -1.0),
}
"""The direction of each word for a side of a plate, on the port side of the ship."""
_LEAST_VECTOR = 1e-9
_FLAT = 5 * TOLERANCE
"""The corners of a plate may be this far from one plane, in metres."""


def _word_or_vector(*words: str) -> BeforeValidator:
    def check(value: Any) -> Any:
        if isinstance(value, str):
            if value not in words:
                raise ValueError(f'"{value[:60]}" is not known. {suggest(value, words)}')
            return value
        is_three = isinstance(value, list | tuple | np.ndarray) and len(value) == 3
        is_vector = is_three and all(isinstance(each, Real) for each in value)
        if not is_vector or not _LEAST_VECTOR < math.hypot(*value) < math.inf:
            raise ValueError(f'expected a word such as "{words[0]}", or a direction [x, y, z].')
        return value

    return BeforeValidator(check)


Way = str | tuple[float, float, float]
Side = Annotated[Way, _word_or_vector(*SIDES)]
Direction = Annotated[Way, _word_or_vector("vertical", "horizontal", "longitudinal", "transverse")]


def principal_axes(points: Array) -> Array:
    """Return unit vectors as rows: two in the plane that fits some points best, and its normal."""
    return np.linalg.svd(points - points.mean(axis=0), full_matrices=False).Vh


class PlateStiffeners(Profiled):
    """Straight stiffeners on a plate: at a spacing, or one by one."""

    spacing_mm: Annotated[Positive, Field(ge=20)] | None = None
    """The distance between them, in mm, measured in the plate."""
    direction: Direction = "vertical"
    """The way that spaced ones run: "vertical", "horizontal", "longitudinal", "transverse", or
    along a vector [x, y, z]."""
    lines_m: tuple[tuple[Point3, Point3], ...] = ()
    """In place of a spacing, the [x, y, z] of the two ends of each one, in m."""
    side: Side | None = None
    """The side of the plate that they stand on, written as its `inside` is. By default, that."""

    @model_validator(mode="after")
    def _placed(self) -> Self:
        self.one_of("spacing_mm", "lines_m")
        if self.lines_m and "direction" in self.model_fields_set:
            raise ValueError('"direction" is for stiffeners at a spacing. Remove it.')
        return self


class Plate(Repeated, Plated):
    """A flat plate anywhere in space, given by the corners of its mid-surface."""

    name: Name
    """The name by which openings, loads and results refer to it."""
    corners_m: Ring
    """The [x, y, z] of its corners in order, in m. With `at_m` or `spacing_m` the plate is
    repeated, and each x of its points is counted from the place where it stands."""
    role: Role = "web"
    """What it is judged as: "shell", "transom", "deck", "deckhouse" (a wall), "bulkhead" or
    "web" (a girder, bracket or other inner plate). With `ends_hull` the default is "transom"."""
    zone: Zone | None = None
    """Which sea loads reach it. By default "side" for the shell and a transom, "deck" for a deck,
    and otherwise "internal"."""
    inside: Side | None = None
    """The side away from the sea, which has the stiffeners: "forward", "aft", "inboard",
    "outboard", "up", "down", or a vector [x, y, z] that points to it."""
    trim: Flag = True
    """Whether what lies outside the hull is cut off; of a deckhouse wall, what lies inside."""
    contains_m: Point3 | None = None
    """A point on the plate, in m. Only the part around it is kept, up to the plating that it
    meets."""
    ends_hull: Flag = False
    """Whether all structure outside its plane is cut off, as at a raked transom."""
    mirror: Flag = False
    """Whether there is another like it on the other side of a hull that is not symmetric."""
    holes_m: tuple[Ring, ...] = ()
    """The corners of each hole of any shape, in m. A rounded one is simpler as an [[opening]]."""
    flange: Designation | None = None
    """A flat bar along its free edges, such as "FB100x10"."""
    stiffeners: Several[PlateStiffeners] = ()
    """Its sets of stiffeners."""
    corrugation: Corrugation | None = None
    """Its corrugations, which lie evenly on both sides of its plane."""

    @property
    def exposure(self) -> str:
        """The zone that it is in: as given, or else that of its role."""
        usual = {"shell": "side", "transom": "side", "deck": "deck"}
        return self.zone or usual.get(self.role, "internal")

    @property
    def is_repeated(self) -> bool:
        """Whether it stands at several places along the ship, from which its x are counted."""
        return bool(self.at_m or self.spacing_m)

    def places(self, extent: tuple[float, float]) -> list[tuple[int, float]]:
        """The number of each one within an `extent`, and the x from which its points count."""
        return super().places(extent) if self.is_repeated else [(1, 0.0)]

    def title(self, number: int, x: float) -> str:
        """The name of the one that has this `number` and stands at `x`, in m."""
        return super().title(number, x) if self.is_repeated else self.name

    @model_validator(mode="before")
    @classmethod
    def _an_end_faces_the_sea(cls, data: Any) -> Any:
        is_an_end = isinstance(data, dict) and data.get("ends_hull") is True
        return {"role": "transom"} | data if is_an_end else data

    @model_validator(mode="after")
    def _placed(self) -> Self:
        if self.is_repeated:
            self.one_of("at_m", "spacing_m")
        elif self.x_m or self.first_m:
            raise ValueError('"x_m" and "first_m" place repeated plates. Add "spacing_m".')
        return self

    @model_validator(mode="after")
    def _can_be_built(self) -> Self:
        check_flange(self.flange)
        if self.corrugation and self.ends_hull:
            raise ValueError('a corrugated plate cannot cut off the hull. Remove "ends_hull".')
        if self.ends_hull and self.is_repeated:
            raise ValueError('a plate with "ends_hull" cannot be repeated. Give its own x.')
        return self

    @model_validator(mode="after")
    def _is_flat(self) -> Self:
        corners = np.array(self.corners_m)
        middle = corners.mean(axis=0)
        axes = principal_axes(corners)
        lines = [line for each in self.stiffeners for line in each.lines_m]
        on_plate = {
            "corners_m": self.corners_m,
            "holes_m": [point for hole in self.holes_m for point in hole],
            "lines_m": [point for line in lines for point in line],
        }
        for key, points in on_plate.items():
            gaps = np.abs((np.reshape(points, (-1, 3)) - middle) @ axes[2])
            if gaps.max(initial=0) > _FLAT:
                raise ValueError(
                    f"{key}: {list(points[gaps.argmax()])} is {1000 * gaps.max():.0f} mm off the "
                    "plane of the corners. A plate is flat: move the point, or use two plates."
                )
        for key, rings in (("corners_m", [self.corners_m]), ("holes_m", self.holes_m)):
            for ring in rings:
                shape = shapely.Polygon((ring - middle) @ axes[:2].T)
                if not shape.is_valid or shape.area < TOLERANCE * shape.length:
                    raise ValueError(
                        f'"{key}" crosses itself, or has no area. List the corners in order.'
                    )
        return self

"""The settings of a load case that is followed past first yield and buckling."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from hullfem.model.schema import Count, Entry, Number, Positive


class Nonlinear(Entry):
    """How a nonlinear case starts, how far it is followed, and what it must carry."""

    imperfection: Literal["fabrication", "mode", "none"] = "fabrication"
    """The initial shape: the usual bulges, bows and sways of "fabrication", a buckling "mode", or
    "none"."""
    imperfection_scale: Annotated[Number, Field(ge=-10, le=10)] = 1.0
    """A factor on the initial shape. A negative one reverses it."""
    mode: Annotated[Count, Field(le=100)] | None = None
    """Which buckling mode is the initial shape. By default, the first."""
    imperfection_mm: Positive | None = None
    """The greatest displacement in that mode, in mm. By default, the usual bulge or bow of the
    member that moves most."""
    softened_zone_mm: Positive = 30.0
    """How far from a weld a metal has its welded yield strength, in mm."""
    required_factor: Annotated[Number, Field(ge=1, le=1000)] = 1.5
    """The factor on the loads that the structure must carry."""
    greatest_factor: Annotated[Number, Field(ge=1, le=1000)] = 10.0
    """The factor at which the search for collapse ends."""
    plastic_strain_limit: Annotated[Positive, Field(le=0.2)] = 0.05
    """The plastic strain that counts as failure, as a share and not in per cent."""
    permanent_set_mm: Positive | None = None
    """The permanent set that the case's own load may leave, in mm. By default, any."""

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if (self.mode or self.imperfection_mm) and self.imperfection != "mode":
            raise ValueError(
                '"mode" and "imperfection_mm" belong to imperfection = "mode". Add that, or size '
                'the fabrication shapes with "imperfection_scale".'
            )
        if self.greatest_factor < self.required_factor:
            raise ValueError('"greatest_factor" is below "required_factor". Raise it.')
        return self


def _as_table(value: Any) -> Any:
    if isinstance(value, bool):
        return {} if value else None
    if isinstance(value, str | int | float):
        raise ValueError(f"expected true, false or a table of settings, but got {value!r:.60}.")
    return value


NonlinearKey = Annotated[Nonlinear | None, BeforeValidator(_as_table)]
"""A table of settings, or true for the defaults."""

"""The keys with which a case or a loading condition says what is in each tank."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from hullfem.model.schema import Coordinate, Entry, Flag, NonNegative, Number


class Filling(Entry):
    """What is in one tank or hold. Without an amount, it is filled to its own `surface_m`, or else
    to its top."""

    share: Annotated[NonNegative, Field(le=1)] | None = None
    """The share of its volume that is filled, from 0 to 1."""
    mass_t: NonNegative | None = None
    """In place of a share, the mass in it, in tonnes. Each of a mirrored pair has this much."""
    surface_m: Coordinate | None = None
    """In place of a share, the z of the surface, in m. Above the top, that in its air pipe."""
    flooded: Flag = False
    """In place of a share, whether sea water stands in it up to the bulkhead deck."""
    density_kg_m3: Annotated[Number, Field(ge=20, le=25_000)] | None = None
    """The density of the contents, in kg/m³. By default, the tank's own."""
    repose_deg: Annotated[NonNegative, Field(le=60)] | None = None
    """The angle of repose of a bulk cargo, in degrees; 0 for a liquid. By default, the tank's own."""

    @model_validator(mode="before")
    @classmethod
    def _from_a_share(cls, data: Any) -> Any:
        return data if isinstance(data, Mapping | Filling) else {"share": data}

    @model_validator(mode="after")
    def _has_one_amount(self) -> Self:
        amounts = (self.share, self.mass_t, self.surface_m, self.flooded or None)
        if sum(each is not None for each in amounts) > 1:
            raise ValueError('give only one of "share", "mass_t", "surface_m" and "flooded".')
        if self.flooded and self.repose_deg:
            raise ValueError('flood water has no angle of repose. Remove "repose_deg".')
        return self


def _by_name(value: Any) -> Any:
    if isinstance(value, Mapping):
        return value
    names = value if isinstance(value, list | tuple) else [value]
    if not all(isinstance(name, str) for name in names):
        raise ValueError(
            'give a list of tanks, such as ["fuel"], or a table, such as { fuel = 0.5 }.'
        )
    return {name: {} for name in names}


Fillings = Annotated[dict[str, Filling], BeforeValidator(_by_name)]
"""A list of the names of tanks, or a table that gives each name a share or a filling."""

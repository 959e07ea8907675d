"""The greatest value of a field, and its share of the allowable."""

from dataclasses import dataclass

import numpy as np

from hullfem.fem.solution import place_words
from hullfem.results.fields import DAMAGE, PLASTIC_STRAIN, SIDEWAYS, STRESSES, USAGES


@dataclass(frozen=True)
class Peak:
    """The greatest size that a field has in some elements, and where it has it.

    Attributes:
        field: The name of the field, such as "von_mises".
        value: The value with its sign: in Pa for a stress, and in m for a displacement.
        element: The index of the element in the mesh.
        member: The name of the member that the element belongs to.
        position: The x, y and z of the element's centre, in m.
        is_si: False for a deck, whose values are in its own units.
    """

    field: str
    value: float
    element: int
    member: str
    position: tuple[float, float, float]
    is_si: bool = True

    def __float__(self) -> float:
        return self.value

    def __str__(self) -> str:
        scale, unit = display_unit(self.field, self.is_si)
        digits = ".2f" if self.field in USAGES else ".4g"
        value = f"{self.value * scale:{digits}} {unit}".strip()
        return f"{value} in {self.member} at {place_words(np.array(self.position))}"


def display_unit(name: str, is_si: bool) -> tuple[float, str]:
    """The factor and unit in which a field is shown."""
    if name == PLASTIC_STRAIN:
        return 100.0, "%"
    if not is_si or name in (*USAGES, DAMAGE):
        return 1.0, ""
    return (1e-6, "MPa") if name in (*STRESSES, SIDEWAYS) else (1e3, "mm")


@dataclass(frozen=True)
class Check:
    """One stress in one group, at the element where it uses most of its allowable.

    Attributes:
        group: The name of the group of members, such as "plating".
        peak: The stress and its place.
        allowable: The limit on the stress there, in Pa, or None if the case has no criteria.
        local_bending: How much of the stress is local bending that the mesh does not show, in Pa.
            It is negative where the mesh's own stress is too high.
        sideways: The greatest stress from the sideways bending of a flange in the group, in Pa, or
            None if it has no flange. The utilisation does not count it.
    """

    group: str
    peak: Peak
    allowable: float | None
    local_bending: float = 0.0
    sideways: float | None = None

    @property
    def utilisation(self) -> float | None:
        """The size of the stress as a share of the allowable, or None without one."""
        return abs(self.peak.value) / self.allowable if self.allowable else None

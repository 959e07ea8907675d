"""What a rule set is given of a member, and what it answers. All in SI units and radians.

A rule set is a module or package here with a `RULES` of this kind. That gives it `hullfem rules`,
its table in the report, and its load cases.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from hullfem.plugins import find
from hullfem.rules.allowables import Grade
from hullfem.rules.craft import Craft

Kind = Literal["plate", "stiffener", "frame", "girder", "pillar", "hull girder"]


@dataclass(frozen=True)
class Spot:
    """A place on the plating, and the member whose load is wanted there."""

    zone: str
    """A strake's zone, or "bulkhead"."""
    x: float
    y: float
    z: float
    kind: Kind = "frame"
    span: float = 1.0
    spacing: float = 1.0
    """For a plate, the shorter side. For a pillar, the deck area that it carries."""
    transverse: bool = False
    """Whether the span runs across the ship."""
    deadrise: float = 0.0
    flare: float = 0.0
    """The plating's angle to the horizontal."""
    entrance: float = 0.0
    """The waterline's angle to the centreline."""
    cargo: float = 0.0
    """Mass per area."""
    foot: float = 0.0
    top: float = 0.0
    """The heights that the member spans. On a bulkhead, `top` is the bulkhead's."""
    tank: tuple[float, float, float] | None = None
    """Of a tank that it bounds: the heights of its top and its overflow, and the density."""


@dataclass(frozen=True)
class Layup:
    """Of a composite plate."""

    fibre: float = 0.0
    """Mass per area in its outer skin; zero if that is not known."""
    core: float = 0.0
    """A sandwich's core thickness. The plate's thickness and modulus are then those of a face."""
    core_properties: tuple[float, float, float] = (0.0, 0.0, 0.0)
    """Modulus, shear modulus and shear strength."""


@dataclass(frozen=True)
class Scantling:
    """What is fitted there."""

    grade: Grade
    modulus: float
    """Young's."""
    plate: float = 0.0
    web: tuple[float, float] = (0.0, 0.0)
    """Height and thickness; of a tube, diameter and wall."""
    flange: tuple[float, float] = (0.0, 0.0)
    area: float = 0.0
    inertia: float = 0.0
    """The least of a pillar; that of the hull girder."""
    section_modulus: Callable[[float], float] = lambda breadth: 0.0
    """With a plate flange of some breadth."""
    floating: bool = False
    """Whether the frames at its ends sit on the stiffeners."""
    is_tube: bool = False
    girder_stress: float | None = None
    """Per unit of hull-girder moment; None where the model is not a whole section."""
    layup: Layup | None = None


class Pressure(NamedTuple):
    value: float
    clause: str


class Requirement(NamedTuple):
    quantity: str
    required: float
    actual: float
    unit: str
    """In which to show it."""
    clause: str
    inputs: str = ""

    @property
    def utilisation(self) -> float:
        return self.required / self.actual if self.actual else float("inf")


@dataclass(frozen=True)
class RuleSet:
    pressures: Callable[[Craft, Spot], Mapping[str, Pressure]]
    """Those that act at a spot, by the names in `loads`."""
    requirements: Callable[[Craft, Spot, Scantling], Iterable[Requirement]]
    remarks: Callable[[Craft], Iterable[str]]
    """Where the craft is outside the rules' scope, and what is not covered."""
    loads: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """The zones that each pressure acts on."""
    criteria: Mapping[str, str] = field(default_factory=dict)
    """For finite-element cases, by load; "" names the default."""
    moment: Callable[[Craft, float, bool], tuple[float, str]] | None = None
    """The hull-girder moment at x, in hogging or else in sagging, and its clause."""
    racking: Callable[[Craft, float], tuple[float, str]] | None = None
    """The transverse acceleration at some height, and its clause."""
    composites: bool = False
    """Whether `requirements` covers them."""

    def on(self, craft: Craft, spot: Spot, fitted: Scantling) -> Iterable[Requirement]:
        return self.requirements(craft, spot, fitted) if fitted.grade.f1 or self.composites else ()


def rule_set(name: str) -> RuleSet:
    return find("hullfem.rules", "RULES", name, "rule set")


def inputs(spot: Spot, load: str, pressure: float, stress: float) -> str:
    return (
        f"{load} {pressure / 1e3:.1f} kPa, span {spot.span:.3f} m, spacing {spot.spacing:.3f} m, "
        f"stress {stress / 1e6:.1f} MPa"
    )


def kpa_per_mpa(pressure: float, stress: float) -> float:
    """Their ratio as the rules' formulas take it."""
    return 1e3 * pressure / stress

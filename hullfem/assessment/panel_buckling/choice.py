"""Which rule checks a model's panels."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from hullfem.arrays import Array
from hullfem.model.model import Vessel
from hullfem.rules import dnv_rp_c201, iacs_s35
from hullfem.rules.buckling import Loading, Panel, high_speed
from hullfem.rules.buckling.profiles import PartUsage

Usages = dict[str, Array]
"""Utilisations, by the name of the failure mode."""


@dataclass(frozen=True)
class BucklingRule:
    """What the panel checks need of a rule.

    Attributes:
        clause: Its title, for tables.
        plate: Checks a plate field.
        stiffener: Checks a stiffener's span.
        parts: Turns the usages of a profile's web, flange and tripping into utilisations.
        column_safety: The factor on the stress in a pillar or another pinned column.
        slenderness: A profile's proportions over their limits. The high speed rules have none
            here, because theirs are among the scantling requirements.
    """

    clause: str
    plate: Callable[[Panel, Loading], Usages]
    stiffener: Callable[[Panel, Loading], Usages]
    parts: Callable[[Panel, dict[str, PartUsage]], Usages]
    column_safety: float
    slenderness: Callable[[Panel], Usages] | None = None


def _rp_c201_plate(panel: Panel, load: Loading) -> Usages:
    """RP-C201, and UR S35 too at a free edge, where a plate can collapse before RP-C201 fails it."""
    usages = dnv_rp_c201.plates.check_plate(panel, load)
    if np.any(panel.has_free_edge):
        by_s35 = iacs_s35.plates.check_plate(panel, load)["plate buckling"]
        usages["plate buckling, by UR S35"] = np.where(panel.has_free_edge, by_s35, 0)
    return usages


_DNV_HSLC = BucklingRule(
    clause="DNV HSLC (2011) Pt.3 Ch.3 Sec.10",
    plate=high_speed.check_plate,
    stiffener=high_speed.check_stiffener,
    parts=high_speed.part_checks,
    column_safety=high_speed.COLUMN_SAFETY,
)
RULES = {
    "dnv-hslc": _DNV_HSLC,
    "rina-hsc": replace(_DNV_HSLC, clause="RINA HSC (as of 2013) C3.8"),
    "dnv-rp-c201": BucklingRule(
        clause=dnv_rp_c201.CLAUSE,
        plate=_rp_c201_plate,
        stiffener=dnv_rp_c201.stiffeners.check_stiffener,
        parts=dnv_rp_c201.stiffeners.part_checks,
        column_safety=Panel.material_factor,
        slenderness=dnv_rp_c201.slenderness,
    ),
    "iacs-s35": BucklingRule(
        clause=iacs_s35.CLAUSE,
        plate=iacs_s35.plates.check_plate,
        stiffener=iacs_s35.stiffeners.check_stiffener,
        parts=iacs_s35.stiffeners.part_checks,
        column_safety=1.0,
        slenderness=iacs_s35.slenderness,
    ),
}


def rule_of(vessel: Vessel) -> BucklingRule:
    """The rule that the vessel names; else that of its first high speed rule set; else RP-C201."""
    names = (vessel.buckling_rules, *vessel.rules, "dnv-rp-c201")
    return next(RULES[name] for name in names if name in RULES)

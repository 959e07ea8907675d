"""The finite-element comparison of Mong (2011), chapter 4, on a stand-in for his hull."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from validation import mong_rules
from validation.mechanism import ROOT, Reference, Table, judge, references
from validation.mong_model import (
    GLOBAL,
    HIS_MESH_MM,
    MODEL as MODEL,
    SLAMMING,
    VARIANTS,
    Measured,
    Place,
    his_model,
    measure,
)
from validation.mong_pictures import draw_chart, draw_places
from validation.mong_reading import COMPONENTS

Hulls = Mapping[str, Measured]
_BULKHEADS = (5, 15, 26, 35, 50)
_BESIDE = 0.2
"""An element whose centre is this near to a bulkhead, in m, is at it."""
_GLOBAL_LIMITS = {"plating and stiffeners": (86.4, 76.8, 43.2), "girders": (108, 96, 54)}
_SLAMMING_LIMITS = {
    "plating": (105.6, 96, 43.2),
    "stiffeners": (96, 86.4, 43.2),
    "girders": (120, 108, 54),
}
"""His allowable equivalent, bending and shear stresses in MPa, from his Tables 4.1 and 4.6."""


def _measured(variant: str) -> Measured:
    model = his_model(variant, HIS_MESH_MM, {})
    local = measure(model, SLAMMING)
    whole = measure(model, GLOBAL)
    return Measured(**{name: kept | vars(whole)[name] for name, kept in vars(local).items()})


def _utilisation(values: Mapping[str, float], variant: str, case: str) -> float:
    """Return the greatest share of his allowables, as his tables give it."""
    shares = []
    limits = _SLAMMING_LIMITS if case == "slamming" else _GLOBAL_LIMITS
    for group, (equivalent, bending, shear) in limits.items():
        allowed = {"equivalent": equivalent, "S11": bending, "S22": bending, "S12": shear}
        shares += [values[f"{variant}.{case}.{group}.{name}"] / allowed[name] for name in allowed]
    return max(shares)


def _findings(his: Mapping[str, float], ours: Mapping[str, float], hulls: Hulls) -> Table:
    def change(values: Mapping[str, float], key: str) -> float:
        return 100 * (values[f"floating.{key}"] / values[f"traditional.{key}"] - 1)

    def changes(key: str) -> list[str]:
        return [f"{key} {change(values, key):+.1f} %" for values in (his, ours)]

    def used(case: str) -> list[str]:
        return [
            ", ".join(f"{_utilisation(values, each, case):.2f} {each}" for each in VARIANTS)
            for values in (his, ours)
        ]

    def governing(variant: str) -> str:
        return max((*SLAMMING, *GLOBAL), key=lambda case: _utilisation(ours, variant, case))

    peak = "split-outward.plating and stiffeners.equivalent"
    xs = [hulls[variant].places[peak].position[0] for variant in VARIANTS]
    places = ", ".join(f"x = {x:.2f} m {each}" for x, each in zip(xs, VARIANTS, strict=True))
    findings = {
        "Under slamming the floating frame is slightly stiffer": (
            changes("deflection"),
            change(ours, "deflection") < 0,
        ),
        "Under slamming both pass": (
            used("slamming"),
            all(_utilisation(ours, variant, "slamming") <= 1 for variant in VARIANTS),
        ),
        "In torsion the floating hull is slightly softer": (
            changes("twist"),
            change(ours, "twist") > 0,
        ),
        "The outward split governs": (
            used("split-outward"),
            all(governing(variant) == "split-outward" for variant in VARIANTS),
        ),
        "Its peaks are at the bulkheads": (
            ["frame 35", places],
            all(min(abs(x - at) for at in _BULKHEADS) < _BESIDE for x in xs),
        ),
    }
    rows = [
        [finding, *cells, "confirmed" if holds else "not confirmed"]
        for finding, (cells, holds) in findings.items()
    ]
    return Table("mong-findings", ["Finding", "Mong", "hullfem", "Verdict"], rows)


def _score(stresses: Sequence[Reference], values: Mapping[str, float], hulls: Hulls) -> Table:
    """Return how many stresses are within their tolerance, by two readings of the elements."""
    averaged = {
        f"{variant}.{key}": value
        for variant, hull in hulls.items()
        for key, value in hull.averaged.items()
    }
    rows = []
    for variant in VARIANTS:
        for title, start in (("Tables 4.2 to 4.7", "Table"), ("Sections 4.2 and 4.3", "section")):
            own = [e for e in stresses if e.key.startswith(variant) and e.table.startswith(start)]
            counts = [sum(e.is_near(found[e.key]) for e in own) for found in (values, averaged)]
            ratios = [values[each.key] / each.printed for each in own]
            cells = [f"{count} of {len(own)}" for count in counts]
            rows.append([variant, title, *cells, f"{min(ratios):.2f} to {max(ratios):.2f}"])
    header = ["Hull", "Stresses of", "Within 25 %", "If averaged everywhere", "Ratios"]
    return Table("mong-score", header, rows)


def _with_place(reference: Reference, values: Mapping[str, float], hulls: Hulls) -> Reference:
    """Return a reference whose note says, for a miss, where our peak is and what its cause is."""
    if reference.is_near(values[reference.key]):
        return reference
    variant, _, key = reference.key.partition(".")
    place = hulls[variant].places.get(key)
    if place is None:
        words = "Cause: stiffness"
    else:
        x, y, z = place.position
        words = f"In the {place.part} at ({x:.2f}, {y:.2f}, {z:.2f}). Cause: {_cause(key, place)}"
    return replace(reference, note=". ".join(filter(None, [reference.note, words])))


def _cause(key: str, place: Place) -> str:
    """Return the name of the paragraph of docs/mong.md that explains a missed stress."""
    _, y, _ = place.position
    if key.startswith("slamming"):
        return "bottom details"
    if place.part in ("frames", "frame flanges"):
        return "knee"
    if place.part in ("webs", "flanges"):
        return "haunch stiffeners" if y < 5 else "waterline load"
    return "waterline load" if "split" in key and y > 8 else "plate thickness"


def tables() -> Iterator[Table]:
    yield from mong_rules.tables()
    hulls = {variant: _measured(variant) for variant in VARIANTS}
    values = {
        f"{variant}.{key}": value
        for variant, hull in hulls.items()
        for key, value in hull.values.items()
    }
    listed = references("mong")
    stresses = [each for each in listed if each.key.endswith(COMPONENTS)]
    explained = [_with_place(each, values, hulls) for each in listed]
    yield judge("mong", explained, {"hullfem": values}, as_ratio=True)
    yield _score(stresses, values, hulls)
    yield _findings({each.key: each.printed for each in listed}, values, hulls)
    draw_chart(stresses, values, ROOT / "docs/mong-chart.png")
    draw_places(hulls, ROOT / "docs/mong-places.png")

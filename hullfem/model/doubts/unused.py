"""Entries and keys that have no effect."""

import json
from collections.abc import Iterator

from hullfem.model.cases import (
    Acceleration,
    Buoyancy,
    Case,
    Gravity,
    LineLoad,
    PointLoad,
    Pressure,
    Temperature,
    Wheels,
)
from hullfem.model.doubts.places import inside, titles, walk
from hullfem.model.fatigue import Fatigue
from hullfem.model.member_keys import Repeated
from hullfem.model.members import Frame, Girder, Stiffeners, Strake
from hullfem.model.model import Model, as_written
from hullfem.model.outfit import Equipment, Insert, Opening, SpreadMass
from hullfem.model.schema import TOLERANCE, Entry, overlap, within
from hullfem.model.ship import Hull, Vessel

_SIZES: dict[type, tuple[str, ...]] = {
    Pressure: ("pressure_kpa", "force_kn", "per_depth_kpa_m"),
    LineLoad: ("force_kn_m",),
    PointLoad: ("force_kn", "moment_knm"),
    Temperature: ("rise_k", "per_height_k_m"),
    Wheels: ("force_kn",),
    Acceleration: ("linear_m_s2", "angular_rad_s2"),
}
"""For each kind of load, the keys that give it a size."""
_NEEDS: dict[type, dict[str, str]] = {
    Stiffeners: {"first_mm": "spacing_mm"},
    Repeated: {"first_m": "spacing_m"},
    Acceleration: {"about_m": "angular_rad_s2"},
    Buoyancy: {"wave_length_m": "wave_height_m", "crest_m": "wave_height_m"},
    Hull: {"chines": "stations", "faired": "stations"},
    Vessel: {"submerged_breadth_length_m": "submerged_breadth_m"},
}
"""For each kind of entry, the keys that do nothing without another."""


def _is_given(entry: Entry, key: str) -> bool:
    """Whether a key has a value other than zero or nothing."""
    value = getattr(entry, key)
    return any(value) if isinstance(value, tuple) else bool(value)


def _idle_keys(entry: Entry) -> Iterator[str]:
    if (sizes := _SIZES.get(type(entry))) and not any(_is_given(entry, key) for key in sizes):
        yield "is zero, and has no effect. Give it a size, or remove it."
    for kind, needs in _NEEDS.items():
        for key, needed in needs.items() if isinstance(entry, kind) else ():
            if _is_given(entry, key) and not _is_given(entry, needed):
                yield f'"{key}" has no effect without "{needed}". Add that, or remove it.'
    if isinstance(entry, PointLoad) and entry.step_m and entry.repeat == 1:
        yield '"step_m" has no effect without "repeat". Add that, or remove it.'
    if isinstance(entry, Case | Fatigue):
        factors = entry.combine if isinstance(entry, Case) else entry.cases
        if factors and not any(factors.values()):
            yield "has a factor of zero on every case, so it has no load. Check them."


def _length_of(model: Model, strake: Strake) -> tuple[float, float]:
    """Where a strake starts and ends, within the model."""
    limits = [model.extent]
    if strake.x_m:
        limits.append(strake.x_m)
    if strake.stations:
        limits.append((strake.stations[0].x_m, strake.stations[-1].x_m))
    return max(low for low, _ in limits), min(high for _, high in limits)


def _reaches(model: Model, entry: Entry, length: tuple[float, float]) -> bool:
    """Whether an entry that stands on a strake has any part within the strake's length."""
    match entry:
        case Frame():
            return bool(entry.places(length))
        case Opening():
            x = entry.centre_m[0]
            return overlap((x - entry.length_m / 2, x + entry.length_m / 2), length) > TOLERANCE
        case Girder() | Insert() | SpreadMass():
            return overlap(entry.x_m, length) > TOLERANCE
    return True


def _off_the_structure(model: Model, entry: Entry) -> Iterator[str]:
    strakes = [strake for strake in model.strakes if strake.name in getattr(entry, "on", ())]
    for strake in strakes:
        low, high = _length_of(model, strake)
        if not _reaches(model, entry, (low, high)):
            yield (
                f'has no effect on "{strake.name}", which runs from x = {low:g} to {high:g} m. '
                "Check its place."
            )
    if isinstance(entry, Strake):
        for title, each in zip(
            titles("stiffeners", entry.stiffeners), entry.stiffeners, strict=True
        ):
            if overlap(each.x_m, _length_of(model, entry)) < TOLERANCE:
                yield f'{title}: lie beyond the ends of the strake, and have no effect. Check "x_m".'
    if isinstance(entry, Opening) and entry.x_m and len(strakes) == len(set(entry.on)):
        yield '"x_m" repeats it in transverse members only, and has no effect in a strake.'
    if isinstance(entry, Equipment) and not any(
        within(x, model.extent) for x, _, _ in entry.mounts_m
    ):
        yield "has all its mounts outside the modelled length, and has no effect. Move it."


def _hull_shape(model: Model) -> Iterator[str]:
    stations = model.hull.stations
    if not stations:
        return
    if not any(strake.needs_hull for strake in model.strakes):
        yield 'hull: no strake follows its shape. Give one "hull_z_m", or remove the shape.'
    count = len(stations[0].points_m)
    if max(model.hull.chines, default=0) > count:
        yield f"hull: chines: the stations have only {count} points. Count them from 1, at the keel."
    heights = [z for station in stations for _, z in station.points_m]
    for strake in model.strakes:
        if strake.hull_z_m and overlap(strake.hull_z_m, (min(heights), max(heights))) < -TOLERANCE:
            yield (
                f'strake "{strake.name}": "hull_z_m" is off the hull, which runs from z = '
                f"{min(heights):g} to {max(heights):g} m, so it has no plating. Check it."
            )


def _unnamed_materials(model: Model) -> Iterator[str]:
    """Those that nothing names: neither this model, nor the one as written, nor any variant."""
    written = as_written(model)
    named: set[str | None] = set()
    for each in (model, written):
        named |= set(each.sizing.laminates)
        for _, entry in walk(each):
            named |= {getattr(entry, "material", None), getattr(entry, "lamina", None)}
    in_variants = json.dumps(written.variants, ensure_ascii=False, default=repr)
    defined = {"material": model.materials, "laminate": model.laminates, "lamina": model.laminas}
    for key, entries in defined.items():
        for name in (each.name for each in entries):  # type: ignore[attr-defined]
            if name not in named and json.dumps(name, ensure_ascii=False) not in in_variants:
                yield f'{key} "{name}": nothing is made of it. Name it in a member, or remove it.'


def _feels_mass(case: Case) -> bool:
    is_accelerated = any(isinstance(load, Gravity | Acceleration | Buoyancy) for load in case.loads)
    return bool(is_accelerated or case.rule or case.free or case.vibration_modes)


def _without_a_case(model: Model) -> Iterator[str]:
    """Entries that only a kind of case would use. A model with no case at all is for other ends."""
    if not model.cases:
        return
    if model.excitations and not any(case.vibration_modes for case in model.cases):
        yield 'excitation: no case has natural frequencies to compare it with. Add "vibration_modes".'
    if not any(map(_feels_mass, model.cases)):
        carried = {"equipment": model.equipment, "mass": model.masses, "tank": model.tanks}
        for key in (key for key, entries in carried.items() if entries):
            yield f'{key}: loads no case, since none has weight. Add a load of type "gravity".'
    if not model.vessel.rules and not any(case.rule for case in model.cases):
        for strake in (strake for strake in model.strakes if strake.cargo_t_m2):
            yield (
                f'strake "{strake.name}": "cargo_t_m2" loads no case, since only rules use it. '
                "Give the cargo as a [[mass]] or a pressure."
            )


def unused_entries(model: Model) -> Iterator[str]:
    """A sentence for each entry or key that changes nothing."""
    for place, entry in walk(model):
        for words in (*_idle_keys(entry), *_off_the_structure(model, entry)):
            yield inside(place, words)
    yield from _hull_shape(model)
    yield from _unnamed_materials(model)
    yield from _without_a_case(model)

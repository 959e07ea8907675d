"""Entries and values that a model has twice."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any

import numpy as np

from hullfem.model.cases import Buoyancy, Case, Hydrostatic, LineLoad, PointLoad, Wheels
from hullfem.model.doubts.places import inside, lists_in, titles, walk
from hullfem.model.fatigue import Spectral
from hullfem.model.members import Frame, Stiffeners, Strake
from hullfem.model.model import Model
from hullfem.model.outfit import Equipment, Tank
from hullfem.model.schema import TOLERANCE, Entry, overlap

_MAY_BE_ALIKE = (
    "case",
    "fatigue",
    "material",
    "lamina",
    "laminate",
    "plies",
    "excitation",
    "station",
)
"""Lists in which two entries with the same keys do not add up, or are meant to."""
_LISTS_OF_PLACES = ("on", "at_m", "positions_mm", "mounts_m", "y_m", "z_m")
_WET_ZONES = ("bottom", "side", "wet-deck")
_MOST_PAIRED = 300
"""In a longer list, only exact copies are looked for: a comparison of every pair would be slow."""


def _content(entry: Entry) -> str:
    """All that an entry says but its name, in a form that can be compared."""
    keys = entry.model_dump(mode="json", exclude={"name"})
    if "on" in keys:
        keys["on"] = sorted(set(keys["on"]))
    return json.dumps(keys, sort_keys=True)


def _is_list_of_places(entry: Entry, key: str) -> bool:
    """The same keys hold one point, or two limits, in other entries."""
    if key == "at_m":
        return isinstance(entry, Wheels) or hasattr(entry, "spacing_m")
    if key in ("y_m", "z_m"):
        return hasattr(entry, "profile")
    return key in _LISTS_OF_PLACES


def _repeated_values(entry: Entry) -> Iterator[str]:
    for key, value in entry:
        if _is_list_of_places(entry, key):
            counts: Counter[Any] = Counter(value)
            for item in (item for item, count in counts.items() if count > 1):
                yield f"{key}: has {json.dumps(item, ensure_ascii=False)} twice. Remove or change one."
    if isinstance(entry, PointLoad) and entry.repeat > 1 and not entry.step_m:
        yield f'acts {entry.repeat} times at one point. Give "step_m".'
    if isinstance(entry, Equipment) and entry.mirror and abs(entry.centre_m[1]) < TOLERANCE:
        yield 'is on the centreline, so "mirror" counts it twice. Remove that.'
    if isinstance(entry, Spectral):
        states = Counter((height, period) for height, period, share in entry.scatter if share)
        for height, period in [state for state, count in states.items() if count > 1][:1]:
            yield f"scatter: has the sea state of {height:g} m and {period:g} s twice. Both count."


def _are_mirror_images(first: Sequence[float], second: Sequence[float], y_index: int) -> bool:
    mirrored = np.array(second)
    mirrored[y_index] *= -1
    return abs(first[y_index]) > TOLERANCE and np.allclose(first, mirrored, atol=TOLERANCE)


def _is_also_mirrored(first: Any, second: Any) -> bool:
    """Whether one entry stands where "mirror" puts a copy of the other."""
    if type(first) is not type(second) or not (
        getattr(first, "mirror", False) or getattr(second, "mirror", False)
    ):
        return False
    match first:
        case Equipment():
            return _are_mirror_images(first.centre_m, second.centre_m, y_index=1)
        case PointLoad():
            return _are_mirror_images(first.at_m, second.at_m, y_index=1)
        case LineLoad():
            ends = ((first.from_m, second.from_m), (first.to_m, second.to_m))
            return all(_are_mirror_images(*pair, y_index=1) for pair in ends)
        case Tank():
            if not (first.is_by_section and second.is_by_section):
                return False  # filling both is an error, which names them
            is_beside = overlap(first.x_m, second.x_m) > TOLERANCE
            return is_beside and _are_mirror_images(first.contains_m, second.contains_m, y_index=0)
    if getattr(first, "y_m", None) and second.y_m:  # pressures
        low, high = first.y_m
        flipped = first.model_copy(
            update={"y_m": (-high + 0.0, -low + 0.0), "mirror": second.mirror}
        )
        return _content(flipped) == _content(second)
    return False


def _wet_the_same_plating(first: Hydrostatic, second: Hydrostatic) -> bool:
    wet_parts = [(-np.inf, each.surface_m) for each in (first, second)]
    overlaps = (
        overlap(first.x_m, second.x_m),
        overlap(first.y_m, second.y_m),
        overlap(first.z_m, second.z_m, *wet_parts),
    )
    is_same_face = first.side == second.side and bool(set(first.on) & set(second.on))
    return is_same_face and min(overlaps) > TOLERANCE


def _stand_on_the_same_lines(first: Stiffeners, second: Stiffeners) -> bool:
    if overlap(first.x_m, second.x_m) < TOLERANCE:
        return False
    if first.spacing_mm:
        return (first.spacing_mm, first.first_mm) == (second.spacing_mm, second.first_mm)
    return bool(set(first.positions_mm) & set(second.positions_mm))


def _clash(first: Any, second: Any) -> str | None:
    """What two unlike entries of one list do twice, as words that the first one's name ends."""
    if _is_also_mirrored(first, second):
        return 'counts twice, since "mirror" already puts a copy opposite'
    match first, second:
        case Tank(), Tank() if first.contains_m == second.contains_m and first.is_by_section:
            if overlap(first.x_m, second.x_m) > TOLERANCE:
                return "fills the same space as"
        case Buoyancy(), Buoyancy():
            return "floats the hull a second time, after"
        case Hydrostatic(), Hydrostatic() if _wet_the_same_plating(first, second):
            return "adds a second liquid on the same face of the plating as"
        case Stiffeners(), Stiffeners() if _stand_on_the_same_lines(first, second):
            return "stands on the same lines as"
    return None


def _repeats_in_list(key: str, entries: Sequence[Entry]) -> Iterator[str]:
    first_with: dict[str, str] = {}
    unlike = []
    for title, entry in zip(titles(key, entries), entries, strict=True):
        content = _content(entry)
        if content in first_with:
            yield f"{title}: is the same as {first_with[content]}. Remove one, or change it."
        else:
            first_with[content] = title
            unlike.append((title, entry))
    if len(unlike) <= _MOST_PAIRED:
        for (first_title, first), (second_title, second) in combinations(unlike, 2):
            if words := _clash(first, second):
                yield f"{second_title}: {words} {first_title}. Remove one, or change it."


def _sea_twice(strakes: Sequence[Strake], case: Case) -> Iterator[str]:
    if not any(isinstance(load, Buoyancy) for load in case.loads):
        return
    wet = {strake.name for strake in strakes if strake.exposure in _WET_ZONES}
    for title, load in zip(titles("load", case.loads), case.loads, strict=True):
        if isinstance(load, Hydrostatic) and load.side == "outside" and wet & set(load.on):
            yield f"{title}: presses on plating that the buoyancy load wets already. Remove one."


def _hidden_frames(model: Model) -> Iterator[str]:
    """Where frames meet, the deepest stands, and of equals the first. One may lose all its places."""
    titled = zip(titles("frame", model.frames), model.frames, strict=True)
    taken: set[tuple[str, float]] = set()
    seen: set[str] = set()
    for title, frame in sorted(titled, key=lambda pair: -pair[1].shape.height):
        places = _frame_places(model, frame)
        if places <= taken and _content(frame) not in seen:  # a copy has a sentence of its own
            yield f"{title}: other frames take all its places, so it has no effect. Move it."
        taken |= places
        seen.add(_content(frame))


def _frame_places(model: Model, frame: Frame) -> set[tuple[str, float]]:
    return {(strake, round(x, 3)) for strake in frame.on for _, x in frame.places(model.extent)}


def repeated_entries(model: Model) -> Iterator[str]:
    """A sentence for each entry or value that repeats another."""
    for place, entry in walk(model):
        found = list(_repeated_values(entry))
        for key, entries in lists_in(entry):
            if key not in _MAY_BE_ALIKE and len(entries) > 1:
                found += _repeats_in_list(key, entries)
        if isinstance(entry, Case):
            found += _sea_twice(model.strakes, entry)
        yield from (inside(place, words) for words in found)
    yield from _hidden_frames(model)

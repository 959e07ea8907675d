"""Finds, in the cross-sections of a mesh, what was left out and what lies outside the hull."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np
import shapely

from hullfem.arrays import Array
from hullfem.fem.solution import place_words
from hullfem.geometry.cross_section import Section
from hullfem.geometry.curves import FAR
from hullfem.geometry.lofting import lofted
from hullfem.geometry.plate_shapes import plate_shape
from hullfem.geometry.plating import NEAR_MISS
from hullfem.geometry.topology.parts import at_x
from hullfem.meshing.flaws.records import Flaw, some_of
from hullfem.meshing.labelled import LabelledMesh
from hullfem.meshing.swept.sweeper import Station
from hullfem.model.members import Bulkhead
from hullfem.model.model import Model
from hullfem.model.schema import within


def _stretch_words(places: Array) -> str:
    """Return words for a line of (n, 3) points along the ship."""
    (aft, y, z), (forward, _, _) = places[[0, -1]]
    along = f"{aft:.2f}" if aft == forward else f"{aft:.2f} to {forward:.2f}"
    return f"x = {along} m, from y = {y:.2f}, z = {z:.2f} m"


def left_out(stations: Sequence[Station]) -> Iterator[Flaw]:
    """Yield a flaw for the longitudinals that give way to others, and for each reason."""
    clashing = defaultdict(list)
    crowded = defaultdict(list)
    for station in stations:
        for each in station.section.left_out:
            clashing[each.name].append(at_x(each.root, station.x))
        for each in station.section.crowded:
            crowded[each.name].append(at_x(each.root, station.x))
    reasons = {"run into other members": clashing, "crowd a girder or a junction": crowded}
    for reason, places in reasons.items():
        if places:
            named = [f"{name} ({_stretch_words(np.array(own))})" for name, own in places.items()]
            words = f"Left out where they would {reason}: {some_of(named)}."
            yield Flaw("left out", words, np.vstack(list(places.values())))


def unlanded(model: Model, stations: Sequence[Station]) -> Iterator[Flaw]:
    """Yield a flaw for each strake that is missing within its own limits, for want of a landing."""
    for strake in model.strakes:
        has_limits = strake.x_m or strake.stations
        if not (has_limits and (strake.starts_on or strake.ends_on)):
            continue
        places = []
        for station in stations:
            points = lofted(strake.stations, station.x) if strake.stations else strake.points_m
            is_there = any(plate.strake is strake for plate in station.section.plates)
            if points is not None and within(station.x, strake.x_m) and not is_there:
                places.append([station.x, *points[0 if strake.starts_on else -1]])
        if places:
            yield Flaw(
                "left out",
                f'Strake "{strake.name}" is left out where it meets nothing that it should land on '
                f'({_stretch_words(np.array(places))}). Check its points and "x_m".',
                np.array(places),
            )


def untrimmed_plates(
    structure: LabelledMesh, model: Model, stations: Sequence[Station]
) -> Iterator[Flaw]:
    """Yield a flaw for each inner [[plate]] that is not trimmed, and reaches out of the shell."""
    for entry in model.plates if stations else ():
        if entry.trim or entry.role not in ("web", "bulkhead"):
            continue
        is_own = np.array([each.entry == entry.name for each in structure.members])
        centres = structure.mesh.centres[is_own[structure.member]]
        following = np.searchsorted([each.x for each in stations], centres[:, 0])
        is_outside = np.ones(len(centres), bool)
        for k in np.unique(following):
            own = following == k
            for station in stations[max(k - 1, 0) : k + 1]:
                hull = station.section.enclosed or station.section.plating.convex_hull
                is_outside[own] &= hull.distance(shapely.points(centres[own, 1:])) > NEAR_MISS
        if is_outside.any():
            places = centres[is_outside]
            words = f'Plate "{entry.name}" lies outside the hull at {place_words(places[0])}.'
            yield Flaw("outside the hull", words, places)


def _middles(section: Section, area: shapely.Geometry) -> Array:
    """Return a (y, z) in each part of an area that is more than a sliver, on the modelled side."""
    if area.is_empty:
        return np.zeros((0, 2))
    side = shapely.box(0 if section.symmetric else -FAR, -FAR, FAR, FAR)
    parts = shapely.get_parts((area & side).buffer(-NEAR_MISS / 2))
    return shapely.get_coordinates(shapely.point_on_surface(parts))


def _odd_places(section: Section, entry: Bulkhead) -> dict[tuple[str, str], Array]:
    """Return the (y, z) at which a plate is not as given, by a label and the words for why."""
    shape = plate_shape(section, entry)
    points = np.reshape(entry.contains_m, (-1, 2))
    clipped = "is clipped to the shell, which its outline passes at {}."
    outside = "lies outside the hull at {}. Check its outline."
    beside_cells = (
        "fills the closed cells within its limits, and leaves the rest open, as at {}. "
        'Choose its cells with "contains_m" to be sure.'
    )
    no_cell = 'finds no closed cell at {}. Check "contains_m".'
    return {
        ("clipped", clipped): _middles(section, shape.clipped),
        ("outside the hull", outside): _middles(section, shape.outside),
        ("left open", beside_cells): _middles(section, shape.beside_cells),
        ("no cell", no_cell): points[~shapely.intersects_xy(section.enclosed, points)],
    }


def misshapen_plates(model: Model, stations: Sequence[Station]) -> Iterator[Flaw]:
    """Yield a flaw for each entry whose plates reach outside the hull, or fill less than it says."""
    odd_places = cache(_odd_places)
    for entry in model.transverse_plates:
        found: dict[tuple[str, str], list[Array]] = defaultdict(list)
        for station in stations:
            if any(each.entry is entry for each in station.placed):
                for reason, points in odd_places(station.section, entry).items():
                    found[reason].extend(at_x(points, station.x))
        for (label, words), places in found.items():
            if places:
                title = f'{type(entry).__name__} "{entry.name}"'
                yield Flaw(
                    label, f"{title} {words.format(place_words(places[0]))}", np.array(places)
                )

"""Names what the entry of a flat plate asks for, and that makes nothing."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from hullfem.geometry.flats.envelope import Envelope
from hullfem.geometry.flats.fitting import GAP
from hullfem.geometry.flats.flat import Flat
from hullfem.geometry.flats.outfitting import with_image
from hullfem.geometry.flats.trimming import Flats, title
from hullfem.model.members import Bulkhead
from hullfem.model.model import Model
from hullfem.model.plates import Plate


def _is_on_any(model: Model, flats: Sequence[Flat], points: object) -> bool:
    """Say whether the shape around some points of an entry reaches onto any of its plates."""
    for flat in flats:
        plane = flat.middle_plane or flat.plane
        shape = shapely.MultiPoint(plane.local(flat.placed(points))).convex_hull
        area = plane.projected(with_image(model, flat, flat.area), flat.plane)
        if (shape & area.buffer(GAP / 4)).length > 2 * GAP:
            return True
    return False


def _of_entry(model: Model, entry: Plate, flats: Sequence[Flat]) -> Iterator[str]:
    """Yield the notes on the flange, holes and stiffeners of all the plates of one name."""
    name = f'"{entry.name}"'
    if entry.flange and not any(flat.free_edges.length > 2 * GAP for flat in flats):
        yield f"{name} has no free edge, so its flange makes nothing."
    for number, ring in enumerate(entry.holes_m, 1):
        if not _is_on_any(model, flats, ring):
            yield f"{name}: its hole {number} is outside it, and cuts nothing."
    built = {rib.member.profile for flat in flats for rib in flat.ribs}
    for stiffeners in entry.stiffeners if not entry.corrugation else ():
        if stiffeners.spacing_mm and stiffeners.shape not in built:
            yield f'{name} has no room for its {stiffeners.profile}. Reduce their "spacing_mm".'
        for line in stiffeners.lines_m:
            if not _is_on_any(model, flats, line):
                start, end = ("({:g}, {:g}, {:g})".format(*point) for point in line)
                yield f"{name}: its stiffener from {start} to {end} is outside it, and is left out."


def notes(model: Model, flats: Flats) -> Iterator[str]:
    """Yield a sentence for each plate, flange, hole or stiffener that is left out or cut short."""
    left = {flat.member for flat in flats.all}
    lost = {blank.member: blank for blank in flats.blanks if blank.member not in left}
    for blank in lost.values():
        yield f"The {title(blank)} makes nothing: it is outside the hull, or others cover it."
    aft, forward = model.extent
    cut_short = (
        blank.entry.name
        for blank in flats.blanks
        if not (blank.entry.trim and model.strakes)
        and np.abs(blank.box[:, 0] - blank.box[:, 0].clip(aft, forward)).max() > GAP
    )
    for name in dict.fromkeys(cut_short):
        yield f'"{name}" is cut off at the modelled length, x = {aft:g} to {forward:g} m.'
    entries: tuple[Bulkhead | Plate, ...] = (*model.transverse_plates, *model.plates)
    for plate in entries:
        if plate.corrugation and plate.stiffeners:
            yield f'"{plate.name}" is corrugated, so its stiffeners are left out. Remove them.'
    by_name = defaultdict(list)
    for flat in flats.all:
        by_name[flat.member.entry].append(flat)
    for own in by_name.values():
        # Of a stool's plates only the sides have stiffeners.
        fullest = max((flat.entry for flat in own), key=lambda entry: len(entry.stiffeners))
        yield from _of_entry(model, fullest, own)
    yield from Envelope(flats).notes()

"""Names the entries of a model that make nothing in a mesh, or that it would count twice.

What the model alone shows, with no geometry, is questioned in `model.doubts`.
"""

from collections.abc import Hashable, Iterator, Sequence
from itertools import combinations
from typing import Any

import shapely

from hullfem.errors import InputError
from hullfem.geometry.lofting import is_prismatic
from hullfem.geometry.longitudinals import girder_names
from hullfem.geometry.topology.framing import Framing
from hullfem.geometry.topology.hull import Topology
from hullfem.geometry.topology.members import transverse_member
from hullfem.geometry.transverse import Placed, openings_in, outlines_of
from hullfem.meshing.assemble import Builder
from hullfem.meshing.region import Region
from hullfem.meshing.swept.sweeper import Station
from hullfem.model.members import Bulkhead, Floor, Frame, Girder
from hullfem.model.model import Model
from hullfem.model.schema import TOLERANCE


def no_place_for(entry: Bulkhead | Girder) -> InputError:
    """Return the error for a plate or a girder of whose name nothing is built."""
    return InputError(
        f'{type(entry).__name__.lower()} "{entry.name}": has no place in the section. '
        'Check its limits; a plate in a section without closed cells needs "outline_m".'
    )


def hits_nothing(kind: str, name: str) -> InputError:
    """Return the error for an insert or a mass that lies on no plating."""
    return InputError(f'{kind} "{name}": hits nothing. Check "on" and its limits.')


def title(kind: str, entry: Any, entries: Sequence[Any]) -> str:
    """Return words for an entry, with its number in the file if others of its kind share its name."""
    words = f'{kind.capitalize()} "{entry.name}"'
    if sum(each.name == entry.name for each in entries) == 1:
        return words
    number = next(k for k, each in enumerate(entries, 1) if each is entry)
    return f"{words} (entry {number})"


def _transverse_title(model: Model, entry: Frame | Bulkhead) -> str:
    alike = [
        each for each in (*model.frames, *model.transverse_plates) if type(each) is type(entry)
    ]
    return title(type(entry).__name__, entry, alike)


def _longitudinals(model: Model, region: Region, stations: Sequence[Station]) -> Iterator[str]:
    """Name the girders and the rows of stiffeners that should be in the mesh, and are not."""
    sections = dict.fromkeys(station.section for station in stations)
    standing = [each for section in sections for each in section.longitudinals]

    def is_expected(own_limits: tuple[float, float] | None, strakes: Sequence[str]) -> bool:
        # A prismatic hull is the same everywhere, if neither a member nor its strakes have limits.
        has_limits = own_limits or any(model.strake(name).x_m for name in strakes)
        return region.holds_all_of(model, own_limits) or (is_prismatic(model) and not has_limits)

    for girder in model.girders:
        built = {each.name for each in standing if each.entry is girder}
        if is_expected(girder.x_m, girder.on):
            for name in girder_names(girder).values():
                if name not in built:
                    yield (
                        f"{title('girder', girder, model.girders)} makes no {name}: its strakes "
                        "do not pass there, or another member has the place."
                    )
    for strake in model.strakes:
        for number, row in enumerate(strake.stiffeners, 1):
            is_built = any(each.entry is row and each.strake is strake for each in standing)
            if is_expected(row.x_m, [strake.name]) and not is_built:
                yield (
                    f'Strake "{strake.name}": its stiffeners (entry {number}) make nothing: they '
                    "are beyond the strake, or other members have their places."
                )


def _is_whole_bulkhead(member: Placed) -> bool:
    return type(member.entry) is Bulkhead


def _transverse(framing: Framing, stations: Sequence[Station], builder: Builder) -> Iterator[str]:
    """Name the frames and plates, and the plates' stiffeners, of which nothing is built."""
    model = framing.model
    entries: tuple[Frame | Bulkhead, ...] = (*model.transverse_plates, *model.frames)
    for entry in entries:
        if isinstance(entry, Bulkhead) and entry.is_shaped:
            continue
        is_built = False
        has_ribs = False
        has_room = False
        for station in stations:
            for index, member in enumerate(station.placed):
                if member.entry is not entry:
                    continue
                webs = framing.webs(station.section, station.placed)
                if isinstance(entry, Frame) and entry.as_beams:
                    is_built |= transverse_member(model, member) in builder.members
                is_built |= not webs.areas[index].is_empty
                has_ribs |= bool(webs.ribs[index])
                # It is usual for a bulkhead to take the place of one frame or floor among many.
                gives_way = isinstance(entry, Frame | Floor)
                has_room |= not (gives_way and any(map(_is_whole_bulkhead, station.placed)))
        places = [x for _, x in entry.places(model.extent)]
        meshed = [each for station in stations for each in station.placed if each.entry is entry]
        if not is_built and meshed and (has_room or len(meshed) == len(places)):
            yield (
                f"{_transverse_title(model, entry)} makes nothing in this mesh: other members "
                "cover all of it, or it has no plating to stand on."
            )
        elif is_built and isinstance(entry, Bulkhead) and entry.stiffeners and not has_ribs:
            yield (
                f"{_transverse_title(model, entry)} has no room for any of its stiffeners in this "
                'mesh. Reduce their "spacing_mm".'
            )


def _doubled_beams(model: Model, region: Region, stations: Sequence[Station]) -> Iterator[str]:
    """Name frames of beams, and pillars, that lie on each other. Unlike shells, both are built."""
    for station in stations:
        entries = [each.entry for each in station.placed]
        of_beams = [each for each in entries if isinstance(each, Frame) and each.as_beams]
        for first, second in combinations(of_beams, 2):
            for name in sorted(set(first.on) & set(second.on)):
                yield (
                    f"{_transverse_title(model, second)} lies on another frame of beams on "
                    f'"{name}". Both count.'
                )
    taken: set[Hashable] = set()
    for pillar in model.pillars:
        ends = frozenset([pillar.from_m, pillar.to_m])
        lines = {(round(x, 3), ends) for _, x in pillar.places(region.extent)}
        if lines & taken:
            yield f"{title('pillar', pillar, model.pillars)} lies on another pillar. Both count."
        taken |= lines


def _openings(framing: Framing, stations: Sequence[Station]) -> Iterator[str]:
    """Name the openings that take nothing out of any of their transverse members in the mesh."""
    model = framing.model
    cuts_something: dict[int, bool] = {}
    for station in stations:
        for index, member in enumerate(station.placed):
            if isinstance(member.entry, Bulkhead) and member.entry.is_shaped:
                continue
            for opening in openings_in(model, member):
                # What is left of the plate touches the rim of an opening that was cut in it.
                area = framing.webs(station.section, station.placed).areas[index]
                rims = shapely.boundary(outlines_of(model, opening))
                is_cut = bool(shapely.dwithin(area, rims, 2 * TOLERANCE).any())
                cuts_something[id(opening)] = cuts_something.get(id(opening), False) or is_cut
    for opening in model.openings:
        if cuts_something.get(id(opening)) is False:
            yield (
                f"{title('opening', opening, model.openings)} cuts nothing in this mesh: it is "
                'outside its member, or within another opening. Check "centre_m".'
            )


def notes(
    topology: Topology, region: Region, stations: Sequence[Station], builder: Builder
) -> list[str]:
    """Return a sentence for each entry that has no effect on a mesh, or is counted twice.

    Args:
        topology: That of the hull.
        region: The part that was meshed. An entry that may have its effect elsewhere is not named.
        stations: The mesh's stations.
        builder: What was built at and between them.
    """
    model = topology.model
    found = [
        *_longitudinals(model, region, stations),
        *_transverse(topology.framing, stations, builder),
        *_doubled_beams(model, region, stations),
        *_openings(topology.framing, stations),
    ]
    return list(dict.fromkeys(found))

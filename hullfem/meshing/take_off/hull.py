"""Weighs all of a model from its geometry."""

from itertools import pairwise

import numpy as np

from hullfem.geometry.cross_section import Section
from hullfem.geometry.flats.trimming import Flats
from hullfem.geometry.lofting import shape_changes
from hullfem.geometry.outfit import longitudinal_openings
from hullfem.geometry.topology.framing import Framing
from hullfem.geometry.topology.members import pillar_member
from hullfem.geometry.topology.parts import at_x
from hullfem.meshing import fittings, idle
from hullfem.meshing.region import Plane, Region
from hullfem.meshing.swept.stations import stations
from hullfem.meshing.take_off.flats import add_flat
from hullfem.meshing.take_off.longitudinal import Cut, LongitudinalTakeOff, Patches
from hullfem.meshing.take_off.tally import Tally
from hullfem.meshing.take_off.transverse import TransverseTakeOff
from hullfem.meshing.weights import POINT_MASSES, Weight
from hullfem.model.members import Bulkhead, Girder
from hullfem.model.model import Model
from hullfem.model.outfit import SpreadMass
from hullfem.model.schema import TOLERANCE

_STEP = 0.5
"""A lofted hull is cut in steps of at most this length, in metres, unless its mesh is coarser."""
_MOST_STEPS = 3
"""Up to this many of those steps are taken as one, if no member begins or ends within them."""
_TONNE = 1e3


def _names_in(section: Section) -> set[str]:
    strakes = {plate.strake.name for plate in section.plates}
    return strakes | {each.name for each in section.longitudinals}


def _cuts(framing: Framing, step: float) -> list[Cut]:
    """Return cross-sections between which every longitudinal member is a ruled surface."""
    model = framing.model
    planes, _ = fittings.marks(model)
    for opening in longitudinal_openings(model):
        x = opening.centre_m[0]
        planes |= {Plane(0, x - opening.length_m / 2), Plane(0, x + opening.length_m / 2)}
    region = Region(model.extent).marked(model, planes, ())
    places = stations(model, region, framing.placed, step)
    changes = [*shape_changes(model), *(at for axis, at in planes if axis == 0)]
    if not framing.is_prismatic:
        changes += framing.placed  # whose sections are made in any case
    needed = {int(np.abs(np.subtract(places, x)).argmin()) for x in changes}

    chosen = set(needed)
    for first, last in pairwise(sorted(needed)):
        aft, forward = (framing.sections.at(places[k]) for k in (first, last))
        if framing.is_prismatic:
            # A stiffener that gives way to a girder stops at the last station before it.
            between = framing.sections.at((places[first] + places[last]) / 2)
            if not _names_in(between) <= _names_in(aft) & _names_in(forward):
                chosen |= {first + 1, last - 1}
        elif last - first > _MOST_STEPS or _names_in(aft) != _names_in(forward):
            chosen.update(range(first, last))
    return [Cut(places[k], framing.sections.at(places[k])) for k in sorted(chosen)]


def _add_pillars(tally: Tally) -> None:
    model = tally.model
    for pillar in model.pillars:
        ends = np.array([pillar.from_m, pillar.to_m])
        central = np.abs(ends[:, 0]).max() < TOLERANCE
        area = pillar.shape.constants().area
        for number, x in pillar.places(model.extent):
            tally.add_lines(pillar_member(pillar, number, x), area, at_x(ends, x)[None], central)


def _add_spread_mass(
    tally: Tally, entry: SpreadMass, plating: dict[str, list[Patches]], flats: Flats
) -> None:
    model = tally.model
    area = 0.0
    moment = np.zeros(3)
    for name in dict.fromkeys(entry.on):
        for patches in plating.get(name, ()):
            inside = patches.within(model, entry)
            has_no_image = model.hull.symmetric & (np.abs(patches.centres[:, 1]) < TOLERANCE / 2)
            areas = np.where(has_no_image, patches.areas / 2, patches.areas)[inside]
            area += areas.sum()
            moment += areas @ patches.centres[inside]
    for own_area, centre in flats.under(entry):
        area += own_area
        moment += own_area * centre
    if area <= 0:
        raise idle.hits_nothing("mass", entry.name)
    if model.hull.symmetric:
        moment[1] = 0
    tally.add_mass(POINT_MASSES, _TONNE * entry.mass_t, moment / area)


def _add_equipment(tally: Tally) -> None:
    for item in tally.model.equipment:
        x, y, z = item.centre_m
        tally.add_mass(POINT_MASSES, _TONNE * item.mass_t, np.array([x, y, z]))
        if item.mirror:
            tally.add_mass(POINT_MASSES, _TONNE * item.mass_t, np.array([x, -y, z]))


def _check_all_made_something(model: Model, tally: Tally, used_inserts: set[int]) -> None:
    made = {weight.entry for weight in tally.weights()}
    expected: tuple[Bulkhead | Girder, ...] = (*model.transverse_plates, *model.girders)
    for entry in expected:
        if entry.name not in made:
            raise idle.no_place_for(entry)
    for index, insert in enumerate(model.inserts):
        if index not in used_inserts:
            raise idle.hits_nothing("insert", insert.name)


def take_off(model: Model) -> tuple[Weight, ...]:
    """Return the weights that a mesh of a whole model would have, without making one.

    The liquid in tanks is left out, as it is from a mesh. Whether the members are joined to each
    other, and equipment to its mounts, is not checked.
    """
    step = max(model.mesh.size_mm / 1000, _STEP)
    framing = Framing(model, facet=step)
    flats = Flats(framing)
    tally = Tally(model, flats.ends)
    longitudinal = LongitudinalTakeOff(tally)
    for aft, forward in pairwise(_cuts(framing, step) if model.strakes else ()):
        longitudinal.add_length(aft, forward)
    transverse = TransverseTakeOff(tally, framing)
    for x, placed in framing.placed.items():
        transverse.add_station(x, placed)
    used_inserts = longitudinal.used_inserts | transverse.used_inserts
    for flat in flats.all:
        used_inserts |= add_flat(tally, flat)
    _add_pillars(tally)
    _check_all_made_something(model, tally, used_inserts)
    for entry in model.masses:
        _add_spread_mass(tally, entry, longitudinal.plating, flats)
    _add_equipment(tally)
    return tally.weights()

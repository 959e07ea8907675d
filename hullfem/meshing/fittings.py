"""Adds inserts, openings and pillars to the swept mesh."""

import math
from itertools import pairwise

import numpy as np

from hullfem.arrays import Array
from hullfem.errors import InputError, located
from hullfem.fem.solution import place_words
from hullfem.geometry.outfit import longitudinal_openings, port_box, port_centre
from hullfem.geometry.topology.members import Member, pillar_member
from hullfem.geometry.topology.parts import at_x
from hullfem.meshing import idle
from hullfem.meshing.assemble import Builder, Elements
from hullfem.meshing.parts import ALONG, Bar, Block, Sheet
from hullfem.meshing.plates.openings import cut_opening
from hullfem.meshing.region import Plane, Region
from hullfem.model.model import Model
from hullfem.model.outfit import Insert, Pillar
from hullfem.model.schema import TOLERANCE, within

_PILLAR_ELEMENTS = 4
_PILLAR_REACH = 0.1
"""A pillar's end may be this far from a node, in metres, or half an element if that is more."""


def _shells_under(
    insert: Insert, model: Model, builder: Builder, points: Array, elements: Elements
) -> Array:
    """Return the shells that an insert replaces. A profile's flange keeps its thickness."""
    is_named = np.array(
        [each.name in insert.on or each.entry in insert.on for each in builder.members]
    )
    is_plate = np.array([isinstance(each, Sheet) and not each.is_flange for each in builder.parts])
    shells = np.flatnonzero(is_named[elements.member] & is_plate[elements.part])
    centres = points[elements.nodes[shells, :3]].mean(axis=1)
    least, greatest = port_box(model, insert).T
    return shells[((centres > least - TOLERANCE) & (centres < greatest + TOLERANCE)).all(axis=1)]


def _put_in(
    insert: Insert, shells: Array, model: Model, builder: Builder, elements: Elements
) -> None:
    members = list(builder.members)
    old_members = elements.member[shells]
    for index in np.unique(old_members):
        own = shells[old_members == index]
        member = members[index].with_insert(insert)
        sheet = Sheet(model.material(member.material), insert.thickness_mm / 1000)
        elements.member[own] = builder.member_index(member)
        elements.part[own] = builder.part_index(sheet)


def _is_same_plate(first: Sheet | Bar, second: Sheet | Bar) -> bool:
    assert isinstance(first, Sheet) and isinstance(second, Sheet)
    return first.material == second.material and math.isclose(first.thickness, second.thickness)


def put_in_inserts(
    model: Model, region: Region, builder: Builder, points: Array, elements: Elements
) -> list[str]:
    """Change the elements under each insert in place, and return notes on those without effect."""
    parts_before = elements.part.copy()
    last_insert = np.full(len(elements), -1)
    hits_something = []
    for index, insert in enumerate(model.inserts):
        shells = _shells_under(insert, model, builder, points, elements)
        if not len(shells) and region.extent == model.extent:
            raise idle.hits_nothing("insert", insert.name)
        _put_in(insert, shells, model, builder, elements)
        last_insert[shells] = index
        hits_something.append(len(shells) > 0)

    parts = list(builder.parts)
    notes = []
    for index, insert in enumerate(model.inserts):
        if not region.holds_all_of(model, insert.x_m):
            continue
        own = last_insert == index
        changes = zip(parts_before[own], elements.part[own], strict=True)
        title = idle.title("insert", insert, model.inserts)
        if not hits_something[index]:
            notes.append(f'{title} hits nothing in this mesh. Check "on" and its limits.')
        elif not own.any():
            notes.append(f"{title} has no effect: later inserts cover all of it.")
        elif all(_is_same_plate(parts[old], parts[new]) for old, new in set(changes)):
            notes.append(f"{title} has no effect: it is the same as the plate that it replaces.")
    return notes


def cut_openings(
    model: Model,
    extent: tuple[float, float],
    builder: Builder,
    points: Array,
    elements: Elements,
    size: float,
) -> tuple[Array, Elements]:
    """Return the points and elements with the openings in strakes and girders cut.

    Those in transverse members are a part of their outlines already.
    """
    aft, forward = extent
    meshed = {each.entry for each in builder.members if each.is_longitudinal}
    for opening in longitudinal_openings(model):
        centre = port_centre(model, opening)
        reach = opening.length_m / 2 - TOLERANCE
        reaches_in = meshed & set(opening.on) and within(centre[0], (aft - reach, forward + reach))
        if reaches_in or aft + TOLERANCE < centre[0] < forward - TOLERANCE:
            with located(f'opening "{opening.name}"'):
                points, elements = cut_opening(builder, points, elements, opening, centre, size)
    return points, elements


def _nodes_at_ends(ends: Array, points: Array, used: Array, size: float) -> Array:
    """Return the used node that is nearest to each end of a pillar, in its own station."""
    at_station = used[np.abs(points[used, 0] - ends[0, 0]) < 2 * TOLERANCE]
    gaps = np.linalg.norm(points[at_station, None] - ends, axis=2)
    is_missed = gaps.min(axis=0) > max(size / 2, _PILLAR_REACH)
    if is_missed.any():
        raise InputError(
            f"its end at {place_words(ends[is_missed.argmax()])} touches nothing. "
            "Move it onto plating, a frame or a girder."
        )
    return at_station[gaps.argmin(axis=0)]


def _pillar_block(
    model: Model, pillar: Pillar, member: Member, line: Array, nodes: Array, points: Array
) -> Block:
    """Return a pillar's beams. They lie on its true line, offset from the nodes at its ends."""
    pairs = np.array(list(pairwise(range(len(nodes)))))
    offsets = line - points[nodes]
    central = model.hull.symmetric and np.abs(line[:, 1]).max() < TOLERANCE
    bar = Bar(model.material(pillar.material), pillar.shape)
    return Block(member, bar, nodes[pairs], ALONG, offsets[pairs], central)


def add_pillars(
    model: Model,
    extent: tuple[float, float],
    builder: Builder,
    points: Array,
    elements: Elements,
    size: float,
) -> tuple[Array, Elements]:
    """Return the points and elements with a row of beams for each pillar within an extent."""
    if not model.pillars:
        return points, elements
    used = np.unique(elements.nodes[elements.nodes >= 0])
    blocks = []
    for pillar in model.pillars:
        for number, x in pillar.places(extent):
            member = pillar_member(pillar, number, x)
            ends = at_x(np.array([pillar.from_m, pillar.to_m]), x)
            with located(member.name):
                first, last = _nodes_at_ends(ends, points, used, size)
            line = np.linspace(ends[0], ends[1], _PILLAR_ELEMENTS + 1)
            between = line[1:-1]
            nodes = np.array([first, *range(len(points), len(points) + len(between)), last])
            points = np.vstack([points, between])
            blocks.append(_pillar_block(model, pillar, member, line, nodes, points))
    return points, Elements.joined([elements, builder.rows(blocks)])


def marks(model: Model) -> tuple[set[Plane], set[tuple[float, float]]]:
    """Return the planes, and the (y, z) points, at which a model's fittings and masses need nodes."""
    planes = set()
    points = set()
    for insert in model.inserts:
        for axis, limits in enumerate(insert.box):
            planes |= {Plane(axis, at) for at in limits if np.isfinite(at)}
    for pillar in model.pillars:
        planes |= {Plane(0, x) for _, x in pillar.places(model.extent)}
        points |= {pillar.from_m, pillar.to_m}
    for mass in model.masses:
        planes |= {Plane(0, x) for x in mass.x_m or ()}
    for item in model.equipment:
        planes |= {Plane(0, x) for x, _, _ in item.mounts_m}
        points |= {(y, z) for _, y, z in item.mounts_m}
    transverse = {entry.name for entry in (*model.frames, *model.transverse_plates)}
    transverse |= {entry.name for entry in model.plates}
    for opening in model.openings:
        has_straight_ends = 2 * opening.radius_m < opening.width_m
        if has_straight_ends and set(opening.on) - transverse:
            x = opening.centre_m[0]
            planes |= {Plane(0, x - opening.length_m / 2), Plane(0, x + opening.length_m / 2)}
    return planes, points

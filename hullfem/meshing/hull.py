"""Meshes a length of hull. This is the way in to the rest of the package.

One side of the ship is swept from station to station (`swept`). It is then given its flat plates in
other directions (`plates`), its inserts, openings and pillars (`fittings`), and is mirrored and numbered (`assemble`).
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from hullfem.arrays import Array
from hullfem.errors import InputError
from hullfem.geometry.flats import idle as idle_flats
from hullfem.geometry.flats.flat import Flat
from hullfem.geometry.flats.outfitting import within_length
from hullfem.geometry.flats.trimming import has_flats
from hullfem.geometry.lofting import courses, is_prismatic
from hullfem.geometry.topology.hull import Topology, topology_of
from hullfem.geometry.transverse import Placed, transverse_members
from hullfem.machine import require_memory
from hullfem.meshing import assemble, fittings, idle
from hullfem.meshing.assemble import Builder, Elements
from hullfem.meshing.connectivity import check_connected
from hullfem.meshing.flaws.finding import with_flaws
from hullfem.meshing.labelled import LabelledMesh
from hullfem.meshing.long_edges import shortened
from hullfem.meshing.plates.flats import add_flats
from hullfem.meshing.region import Region
from hullfem.meshing.swept.sweeper import Station, Sweeper
from hullfem.model.members import Bulkhead, Girder
from hullfem.model.model import Model
from hullfem.model.schema import TOLERANCE

__all__ = ["Region", "mesh_hull"]

BYTES_PER_NODE = 12_000
"""The least memory that solving takes. The factorisation makes its own, closer estimate."""


def _members_to_mesh(model: Model, region: Region) -> dict[float, list[Placed]]:
    clamped = np.round(region.clamped, 3)
    placed = transverse_members(model, region.extent)
    return {x: members for x, members in placed.items() if x not in clamped}


def _check_size(
    model: Model,
    region: Region,
    members: Mapping[float, Sequence[Placed]],
    flats: Sequence[Flat] = (),
) -> None:
    """Refuse at once a mesh whose plating alone could not be solved in this machine's memory."""
    aft, forward = region.extent
    size = region.element_size(model)
    girth = sum(course.path.length for course in courses(model, (aft + forward) / 2).values())
    station_count = max((forward - aft) / size, len(members))
    flat_area = sum(within_length(region.extent, flat).area.area for flat in flats)
    nodes = girth / size * station_count + flat_area / size**2
    if model.hull.symmetric and not region.half:
        nodes *= 2
    require_memory(
        nodes * BYTES_PER_NODE,
        f"a mesh of {1000 * size:g} mm has at least {6 * nodes:,.0f} unknowns and",
        'Raise "size_mm" under [mesh], or use a shorter or half-breadth model.',
    )


def _check_entries_made_something(
    model: Model, region: Region, stations: Sequence[Station], builder: Builder
) -> None:
    """Refuse a plate or girder that should be in the mesh, if nothing of its name is."""
    expected: list[Bulkhead | Girder] = [
        entry
        for entry in model.transverse_plates
        if not entry.is_shaped
        and any(each.entry is entry for station in stations for each in station.placed)
    ]
    if region.extent == model.extent:
        expected += model.girders
    made = {member.entry for member in builder.members}
    for entry in expected:
        if entry.name not in made:
            raise idle.no_place_for(entry)


def _shares(region: Region, points: Array, elements: Elements) -> Array:
    """Return the share of each element that counts: a half for each plane of symmetry it is in."""
    shares = np.ones(len(elements))
    if region.half:
        shares[elements.central] /= 2
    for axis, at in region.mirror_planes:
        on_plane = np.abs(points[:, axis] - at) < TOLERANCE
        in_plane = (on_plane[elements.nodes] | (elements.nodes < 0)).all(axis=1)
        shares[in_plane] /= 2
    return shares


def _swept(
    topology: Topology, region: Region, members: Mapping[float, Sequence[Placed]]
) -> tuple[Builder, list[Station], list[str]]:
    """Return the builder with the swept members of a region, its stations, and the notes."""
    model = topology.model
    if not model.strakes and not members:
        builder = Builder()
        builder.add_points(np.zeros((0, 3)))
        builder.pieces.append(builder.rows([]))
        return builder, [], []
    sweeper = Sweeper(topology.framing, region, members)
    builder = sweeper.build()
    _check_entries_made_something(model, region, sweeper.stations, builder)
    return builder, sweeper.stations, idle.notes(topology, region, sweeper.stations, builder)


def mesh_hull(model: Model, region: Region | None = None) -> LabelledMesh:
    """Return the mesh of a model, without its masses. Plating normals point to the inside.

    Args:
        model: The model.
        region: The part of it to mesh; by default all.
    """
    planes, section_points = fittings.marks(model)
    region = (region or Region(model.extent)).marked(model, planes, section_points)
    if region.half and not model.hull.symmetric:
        raise InputError('a half-breadth model needs a symmetric hull. Use breadth = "full".')
    size = region.element_size(model)
    members = _members_to_mesh(model, region)
    _check_size(model, region, members)

    topology = topology_of(model, region.extent, region.facet or size)
    builder, stations, notes = _swept(topology, region, members)
    points = builder.points
    elements = Elements.joined(builder.pieces)
    if has_flats(model):
        _check_size(model, region, members, topology.flats.all)
        if not is_prismatic(model):
            elements = assemble.unfolded(points, elements)
        if model.mesh.stiffeners == "shell":
            points, elements = assemble.welded(points, elements)
        points, elements = add_flats(model, topology.flats, region, builder, points, elements)
        notes += idle_flats.notes(model, topology.flats)
    if not len(elements):
        aft, forward = region.extent
        raise InputError(f'there is no plating from x = {aft:g} to {forward:g} m. Change "x_m".')
    notes += fittings.put_in_inserts(model, region, builder, points, elements)
    points, elements = fittings.cut_openings(model, region.extent, builder, points, elements, size)
    points, elements = fittings.add_pillars(model, region.extent, builder, points, elements, size)

    if not is_prismatic(model):
        elements = assemble.unfolded(points, elements)
    points, elements = shortened(points, elements, size)
    if model.hull.symmetric:
        points[np.abs(points[:, 1]) < TOLERANCE / 2, 1] = 0
        if not region.half:
            points, elements = assemble.mirrored(points, elements)
    if model.mesh.stiffeners == "shell":
        points, elements = assemble.welded(points, elements)
    labelled = assemble.finish(builder, points, elements, _shares(region, points, elements), notes)
    check_connected(labelled)
    labelled = with_flaws(labelled, model, region, stations)
    return replace(labelled, topology=topology)

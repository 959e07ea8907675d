"""Puts equipment and spread masses on a mesh."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import shapely

from hullfem import fem
from hullfem.arrays import Array
from hullfem.errors import InputError, located
from hullfem.fem.solution import place_words
from hullfem.geometry.curves import FAR
from hullfem.geometry.lofting import course
from hullfem.geometry.outfit import port_box
from hullfem.geometry.topology.hull import Topology
from hullfem.loads.applying import MIRROR, REACH, mirrored_box, nodal_areas
from hullfem.loads.plan import Scene
from hullfem.meshing.region import Region
from hullfem.model.model import Model
from hullfem.model.outfit import Equipment, SpreadMass
from hullfem.model.schema import TOLERANCE, within

_TONNE = 1e3
_IN_LINE = 0.01
"""Mounts that are within about this of one line, in metres, are on it."""
_BENDING_WEIGHT = 1e-3
"""How much the rotations of such mounts count in the link, beside their displacements."""
_STRIPS = 40
"""The number of cross-sections from which the area under a spread mass is found."""


@dataclass(frozen=True, eq=False)
class _Item:
    """One piece of equipment: its mass in kg, its centre, and its (n, 3) mounts."""

    mass: float
    centre: Array
    mounts: Array

    def mirrored(self) -> Self:
        return replace(self, centre=self.centre * MIRROR, mounts=self.mounts * MIRROR)


def _is_in(region: Region, item: _Item) -> bool:
    """Say whether an item stands in a region. One that an end of the region cuts is refused."""
    mounts_inside = [within(x, region.extent) for x in item.mounts[:, 0]]
    if not any(mounts_inside):
        return False
    mirrored_at = [at for axis, at in region.mirror_planes if axis == 0]
    if not all(mounts_inside) or any(abs(item.centre[0] - x) < TOLERANCE for x in mirrored_at):
        raise InputError('an end of this case passes between its mounts. Change the case\'s "x_m".')
    return True


def _port_share(item: _Item, has_twin: bool) -> _Item:
    """Return what a half-breadth case carries: one of a pair, or half of one on the centreline."""
    centre_y = item.centre[1]
    mounts_y = item.mounts[:, 1]
    is_on_one_side = (mounts_y * centre_y > 0).all()
    if has_twin and is_on_one_side:
        return item.mirrored() if centre_y < 0 else item
    if has_twin or abs(centre_y) > TOLERANCE or abs(mounts_y.sum()) > TOLERANCE:
        raise InputError(
            'is not symmetric about the centreline. Add "mirror = true", or use breadth = "full".'
        )
    port_mounts = item.mounts[mounts_y > -TOLERANCE]
    over_port_mounts = np.add(item.centre, [0, port_mounts[:, 1].mean(), 0])
    return _Item(item.mass / 2, over_port_mounts, port_mounts)


def _items(entry: Equipment, region: Region) -> list[_Item]:
    """Return the pieces of equipment that an entry puts in a region."""
    item = _Item(_TONNE * entry.mass_t, np.array(entry.centre_m), np.array(entry.mounts_m))
    if not _is_in(region, item):
        return []
    if region.half:
        return [_port_share(item, entry.mirror)]
    return [item, item.mirrored()] if entry.mirror else [item]


def _link(mesh: fem.Mesh, points: Array, mounts: Array) -> tuple[fem.Equation, ...]:
    """Tie the last of the points to its mounts, which share a load as the bolts of a joint do."""
    unit_forces = np.tile([1.0, 0, 0, 0, 0, 0], (len(mounts), 1))
    on_nodes, gaps = fem.load_at_points(mesh, mounts, unit_forces)
    if gaps.max() > REACH:
        raise InputError(
            f"its mount at {place_words(mounts[gaps.argmax()])} is {gaps.max():.2f} m from any plating. "
            "Move it onto a member."
        )
    shares = on_nodes.values[:, 0]
    carrying = shares > 1e-6
    nodes = on_nodes.nodes[carrying]
    # Mounts on one line can resist a moment about it only by bending what they stand on.
    in_line = np.linalg.matrix_rank(points[nodes] - points[nodes[0]], tol=_IN_LINE) < 2
    bending = _BENDING_WEIGHT if in_line else 0.0
    weights = np.outer(shares[carrying], [1, 1, 1, bending, bending, bending])
    return fem.distributing_link(points, len(points) - 1, nodes.tolist(), weights)


def _area_over_the_hull(model: Model, entry: SpreadMass) -> float:
    """Return the area of all the plating that a mass lies on, from the hull's geometry."""
    (least_x, greatest_x), *across = port_box(model, entry)
    (least_y, greatest_y), (least_z, greatest_z) = np.clip(across, -FAR, FAR)
    limits = shapely.box(least_y, least_z, greatest_y, greatest_z).buffer(1e-9)
    aft = max(least_x, model.extent[0])
    forward = min(greatest_x, model.extent[1])
    courses = [
        course(model, strake, x)
        for x in aft + (forward - aft) * (np.arange(_STRIPS) + 0.5) / _STRIPS
        for strake in model.strakes
        if strake.name in entry.on
    ]
    girths = [(shapely.LineString(each.path.traced()) & limits).length for each in courses if each]
    area = sum(girths) * (forward - aft) / _STRIPS
    area += sum(part for part, _ in Topology(model).flats.under(entry))
    return 2 * area if model.hull.symmetric else area


def boxes_of(scene: Scene, entry: SpreadMass) -> list[Array]:
    """Return a spread mass's limits on each side of the ship that is meshed."""
    box = port_box(scene.model, entry)
    both_sides = scene.model.hull.symmetric and not scene.region.half
    return [box, mirrored_box(box)] if both_sides else [box]


def _bare_strake_notes(scene: Scene, entry: SpreadMass) -> list[str]:
    if not scene.region.holds_all_of(scene.model, entry.x_m):
        return []
    return [
        f'Mass "{entry.name}" puts nothing on "{name}", which is outside its limits.'
        for name in dict.fromkeys(entry.on)
        if not nodal_areas(scene, [name], boxes_of(scene, entry)).any()
    ]


def mass_per_area(scene: Scene, entry: SpreadMass) -> float:
    """Return how much of a spread mass lies on each square metre of its plating, in kg."""
    model = scene.model
    region = scene.region
    if region.holds_all_of(model, entry.x_m):
        meshed_area = nodal_areas(scene, entry.on, boxes_of(scene, entry)).sum()
        whole_area = 2 * meshed_area if region.half else meshed_area
    else:
        whole_area = _area_over_the_hull(model, entry)
    if whole_area <= 0:
        raise InputError('hits nothing. Check "on" and its limits.')
    return _TONNE * entry.mass_t / whole_area


def with_masses(scene: Scene) -> Scene:
    """Return the scene with the model's masses on its mesh.

    Each piece of equipment gets a new node at its centre, after all the others.
    """
    model = scene.model
    if not (model.equipment or model.masses):
        return scene
    mesh = scene.structure.mesh
    masses = np.zeros(len(mesh.nodes))
    notes = list(scene.structure.notes)
    for spread in model.masses:
        with located(f'mass "{spread.name}"'):
            areas = nodal_areas(scene, spread.on, boxes_of(scene, spread))
            masses += mass_per_area(scene, spread) * areas
        notes += _bare_strake_notes(scene, spread)

    points = mesh.nodes
    links: list[fem.Equation] = []
    for entry in model.equipment:
        with located(f'equipment "{entry.name}"'):
            for item in _items(entry, scene.region):
                points = np.vstack([points, item.centre])
                masses = np.append(masses, item.mass)
                links += _link(mesh, points, item.mounts)

    carrying = np.flatnonzero(masses)
    point_masses = fem.Masses.of(carrying, masses[carrying])
    loaded = replace(mesh, nodes=points, masses=point_masses, equations=tuple(links))
    node_ids = np.arange(1, len(points) + 1)
    structure = replace(scene.structure, mesh=loaded, node_ids=node_ids, notes=tuple(notes))
    return replace(scene, structure=structure)

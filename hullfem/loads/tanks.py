"""The loads from the liquid or bulk cargo in tanks and holds, under gravity or an acceleration."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from hullfem import fem
from hullfem.afloat.loading import Contents
from hullfem.arrays import Array, lengths, resultant, rigid_motion
from hullfem.errors import InputError
from hullfem.fem.solution import place_words
from hullfem.geometry.spaces.columns import clipped, surface_points
from hullfem.geometry.spaces.space import Space
from hullfem.loads.applying import ALL_PARTS, ANTISYMMETRIC_PARTS, SYMMETRIC_PARTS, below, total
from hullfem.loads.plan import Scene
from hullfem.meshing.spaces import on_shells
from hullfem.model.schema import TOLERANCE, overlap

_SIDEWAYS_SHARE_OF_BULK = 0.25
"""The share of a bulk cargo's horizontal inertia that presses on the walls. Friction on the floor
takes the rest. IACS Common Structural Rules (2019) Pt.1 Ch.4 Sec.6 2.4 and 2.5."""
_UP = np.array([0.0, 0.0, 1.0])
_NEAR_THE_RIM = 1.2
"""A hole's rim is within this many times its radius of its centre, also in curved plating."""
_UNCARRIED = 0.01
"""The share of the contents' weight that walls with a gap may fail to carry."""


@dataclass(frozen=True, eq=False)
class _Stress:
    """The stress in the contents of a space, with compression positive.

    A bulk cargo presses sideways with 1 - sin(repose) of its vertical stress, which is Jaky's
    pressure at rest. A liquid is the case of no repose.

    Attributes:
        contents: What presses.
        weight: The force on each cubic metre at its centre, in N.
    """

    contents: Contents
    weight: Array

    def _from_depth(self, points: Array) -> Array:
        return (points[:, 2] - self.contents.surface) * self.weight[2]

    def all_round(self, points: Array) -> Array:
        """Return the pressure that acts alike in all directions at (n, 3) points, in Pa."""
        repose = self.contents.repose
        share = _SIDEWAYS_SHARE_OF_BULK if repose else 1.0
        from_sway = (points - self.contents.centre)[:, :2] @ self.weight[:2]
        return (1 - math.sin(repose)) * self._from_depth(points) + share * from_sway

    def upright(self, points: Array) -> Array:
        """Return what the vertical stress has beyond that, in Pa."""
        return math.sin(self.contents.repose) * self._from_depth(points)

    def on_lid(self, edges: Array, apex: Array) -> Array:
        """Return the force and moment on a lid across a gap in the walls.

        Args:
            edges: The (n, 2, 3) edges of the gap, running as they do in the walls around it when
                these are seen with their normals outwards.
            apex: A point of the lid, from which triangles run to all the edges.
        """
        fan = np.concatenate([edges[:, ::-1], np.broadcast_to(apex, (len(edges), 1, 3))], axis=1)
        points, areas = surface_points(clipped(fan, 2, high=self.contents.surface))
        forces = self.all_round(points)[:, None] * areas
        forces[:, 2] += self.upright(points) * areas[:, 2]
        return resultant(points, _with_no_moments(forces))


def _with_no_moments(forces: Array) -> Array:
    return np.hstack([forces, np.zeros_like(forces)])


def _on_walls(scene: Scene, stress: _Stress, outwards: Array) -> list[fem.SurfaceLoad]:
    """Return the loads on the shells that bound a space."""
    mesh = scene.structure.mesh
    shells = np.flatnonzero(outwards)
    wet = below(stress.contents.surface)
    pressure = fem.patch_load(mesh, shells, stress.all_round, wet)
    loads = [replace(pressure, values=pressure.values * outwards[pressure.shells, None])]
    if stress.contents.repose:
        plan_shares = outwards * mesh.shell_axes[:, 2, 2]
        weight = fem.patch_load(mesh, shells, stress.upright, wet, _UP)
        loads.append(replace(weight, values=weight.values * plan_shares[weight.shells, None]))
    return loads


def _spread_over(
    mesh: fem.Mesh, corners: Array, sizes: Array, load: Array, parts: list[int]
) -> fem.NodalLoad:
    """Return forces that vary linearly over some edges or shells, and sum to a force and a moment.

    Args:
        mesh: The mesh.
        corners: The (n, k) nodes of the edges or shells.
        sizes: The length or area of each.
        load: The force, and the moment about the origin.
        parts: Which of those six count.
    """
    nodes, index = np.unique(corners.ravel(), return_inverse=True)
    shares = np.bincount(index, np.repeat(sizes, corners.shape[1]))
    motions = rigid_motion(mesh.nodes[nodes])[:, :3, parts]
    inertia = np.einsum("n,nki,nkj->ij", shares, motions, motions)
    amounts, *_ = np.linalg.lstsq(inertia, load[parts], rcond=None)
    return fem.NodalLoad(nodes, _with_no_moments(shares[:, None] * (motions @ amounts)))


def _rim(mesh: fem.Mesh, outwards: Array) -> Array:
    """Return the (n, 2) nodes of the edges at which the meshed walls of a space end."""
    shells = np.flatnonzero(outwards)
    corners = mesh.shells.corners[shells]
    corners = np.where(outwards[shells, None] > 0, corners, corners[:, ::-1])
    edges = np.stack([corners, np.roll(corners, -1, axis=1)], axis=2).reshape(-1, 2)
    numbers = np.ravel_multi_index(tuple(edges.T), (len(mesh.nodes),) * 2)
    reversed_numbers = np.ravel_multi_index(tuple(edges.T[::-1]), (len(mesh.nodes),) * 2)
    return edges[~np.isin(numbers, reversed_numbers)]


def _lies_in(mesh: fem.Mesh, corners: Array, axis: int, at: float) -> Array:
    """Return a mask of the edges or shells that lie in a plane."""
    return (np.abs(mesh.nodes[corners, axis] - at) < TOLERANCE).all(axis=1)


def _on_rims(scene: Scene, stress: _Stress, outwards: Array) -> tuple[list[fem.Load], Array]:
    """Return the thrust on a space's cut ends and covers, as forces on the edges around them.

    The second value holds the (n, 2) nodes of any wetted edges at which the walls end otherwise.
    """
    mesh = scene.structure.mesh
    contents = stress.contents
    rim = _rim(mesh, outwards)
    if scene.region.half:
        rim = rim[~_lies_in(mesh, rim, 1, 0.0)]
    loads: list[fem.Load] = []
    for x in scene.region.extent:
        is_cut = _lies_in(mesh, rim, 0, x)
        if is_cut.any():
            ends = mesh.nodes[rim[is_cut]]
            # From this apex, the lid needs no edge on the centreline or across an open top.
            thrust = stress.on_lid(ends, apex=np.array([x, 0, contents.surface]))
            sizes = lengths(ends[:, 1] - ends[:, 0])
            loads.append(_spread_over(mesh, rim[is_cut], sizes, thrust, ALL_PARTS))
        rim = rim[~is_cut]
    covers = contents.space.covers
    if covers and len(rim):
        middles = mesh.nodes[rim].mean(axis=1)
        reaches = np.array([lengths(middles - hole.centre) / hole.radius for hole in covers])
        is_covered = reaches.min(axis=0) < _NEAR_THE_RIM
        for edge, k in zip(rim[is_covered], reaches.argmin(axis=0)[is_covered], strict=True):
            force = stress.on_lid(mesh.nodes[edge][None], covers[k].centre)[:3]
            loads.append(fem.NodalLoad(edge, np.append(force / 2, np.zeros(3))))
        rim = rim[~is_covered]
    is_wet = mesh.nodes[rim, 2].min(axis=1) < contents.surface - TOLERANCE
    return loads, rim[is_wet]


def _as_one(mesh: fem.Mesh, loads: list[fem.Load]) -> fem.NodalLoad:
    values = fem.nodal_loads(mesh, loads)
    nodes = np.flatnonzero(values.any(axis=1))
    return fem.NodalLoad(nodes, values[nodes])


def _is_symmetric(space: Space) -> bool:
    least_y, greatest_y = space.box[1]
    return bool(abs(least_y + greatest_y) < TOLERANCE)


def _parts_that_count(contents: Contents, scene: Scene, field: Array) -> list[int]:
    """Return which of the three forces and three moments the mesh must take all of.

    Where a half model cuts through the contents, the other half balances the rest.
    """
    if not scene.region.half:
        return ALL_PARTS
    if _is_symmetric(contents.space):
        return ANTISYMMETRIC_PARTS if field[ANTISYMMETRIC_PARTS].any() else SYMMETRIC_PARTS
    if contents.space.tank.mirror:
        return ALL_PARTS
    raise InputError('is on one side only. Add "mirror = true", or use breadth = "full".')


def _off_the_centre_plane(scene: Scene, load: fem.SurfaceLoad) -> Iterator[fem.Load]:
    """Yield a half model's pressure, with the part on the centre plane as forces at nodes.

    The twin tank presses on the other face of that plating, which therefore does not bend.
    """
    mesh = scene.structure.mesh
    is_central = _lies_in(mesh, mesh.shells.corners[load.shells], 1, 0.0)
    if load.direction is not None or not is_central.any():
        yield load
        return
    yield replace(load, shells=load.shells[~is_central], values=load.values[~is_central])
    yield _as_one(mesh, [fem.SurfaceLoad(load.shells[is_central], load.values[is_central])])


def _bearing_areas(mesh: fem.Mesh, contents: Contents, outwards: Array) -> Array:
    """Return the area with which each shell holds a liquid, or bears a bulk cargo."""
    is_wet = mesh.nodes[mesh.shells.corners, 2].min(axis=1) < contents.surface
    areas = mesh.shell_area_vectors * (outwards * is_wet)[:, None]
    floors = np.maximum(-areas[:, 2], 0)
    return floors if contents.repose and floors.any() else lengths(areas)


def contents_loads(contents: Contents, scene: Scene, field: Array) -> list[fem.Load]:
    """Return the loads from the contents of one space. Their surface stays level.

    The thrust on a cover, or on a cut end of the mesh, goes to the edges around it. A pressure
    cannot give the contents' rotary inertia, nor a bulk cargo's friction on the floor. What it
    lacks is spread over the wetted shells, so that force and moment are exact.

    Args:
        contents: What presses.
        scene: What the loads land on.
        field: The force per mass, as the six values of a `fem.BodyLoad`.
    """
    region = scene.region
    mesh = scene.structure.mesh
    space = contents.space
    shared_length = overlap(tuple(space.box[0]), region.extent)
    if shared_length < -TOLERANCE:
        return []
    can_be_halved = space.tank.mirror or _is_symmetric(space)
    if shared_length < TOLERANCE and region.half and not can_be_halved:
        return []  # it only borders on this case, which cannot show one side alone
    parts = _parts_that_count(contents, scene, field)
    outwards = on_shells(scene.structure, space.walls, space.outwards)
    areas = _bearing_areas(mesh, contents, outwards)
    if not areas.any() or (region.half and space.box[1, 1] < TOLERANCE):
        return []

    per_mass = fem.BodyLoad(field)
    stress = _Stress(contents, contents.density * per_mass.at(contents.centre))
    pressures = _on_walls(scene, stress, outwards)
    on_rims, loose_edges = _on_rims(scene, stress, outwards)
    points, masses = contents.lumps(region.extent, region.half)
    wanted = resultant(points, _with_no_moments(masses[:, None] * per_mass.at(points)))
    lacking = wanted - total(scene, [*pressures, *on_rims])

    forces_that_count = [part for part in parts if part < 3]
    uncarried = np.linalg.norm(lacking[forces_that_count])
    is_whole_mesh = scene.structure.topology is not None  # a submodel has seams
    if is_whole_mesh and len(loose_edges) and uncarried > _UNCARRIED * abs(wanted[:3]).max():
        place = place_words(mesh.nodes[loose_edges[0]].mean(axis=0))
        raise InputError(f"its walls have a gap in this mesh, at {place}. Try another mesh size.")

    bearing = np.flatnonzero(areas)
    rest = _spread_over(mesh, mesh.shells.corners[bearing], areas[bearing], lacking, parts)
    loads: list[fem.Load] = list(pressures)
    if region.half and not field[ANTISYMMETRIC_PARTS].any():
        loads = [part for load in pressures for part in _off_the_centre_plane(scene, load)]
    return [*loads, _as_one(mesh, [*on_rims, rest])]

"""Loads the two ends of a compartment as the rest of the hull girder would."""

import numpy as np

from hullfem import fem
from hullfem.arrays import Array, resultant
from hullfem.errors import InputError
from hullfem.hull_girder.thin_walled import ThinWalled, boom_rows
from hullfem.loads.applying import ALL_PARTS, SYMMETRIC_PARTS, off_the_elements
from hullfem.loads.plan import Scene
from hullfem.model.cases import HullGirder
from hullfem.model.schema import TOLERANCE, within


def _end_section(mesh: fem.Mesh, x: float) -> ThinWalled:
    """Return the longitudinal elements that end at x, as a thin-walled section.

    Its thicknesses and areas are multiplied by Young's modulus, so that materials may differ.
    """
    on_end = np.abs(mesh.nodes[:, 0] - x) < TOLERANCE
    corners_on_end = np.where(mesh.shells.nodes >= 0, on_end[mesh.shells.corners], False)
    runs_along_the_ship = np.abs(mesh.shell_axes[:, 0, 0]) > 0.5
    shells = np.flatnonzero((corners_on_end.sum(axis=1) == 2) & runs_along_the_ship)
    walls = mesh.shells.nodes[shells][corners_on_end[shells]].reshape(-1, 2)
    membrane_compliances = [np.linalg.inv(each.abd[:3, :3]) for each in mesh.shells.sections]
    wall_stiffness = np.array([1 / compliance[0, 0] for compliance in membrane_compliances])

    other_ends = mesh.beams.nodes[:, ::-1]
    beams, ends = np.nonzero(on_end[mesh.beams.nodes] & ~on_end[other_ends])
    beam_stiffness = mesh.beams.values("modulus") * mesh.beams.values("area")
    return ThinWalled(
        points=mesh.nodes[:, 1:],
        walls=walls,
        thickness=wall_stiffness[mesh.shells.section[shells]],
        boom_nodes=mesh.beams.nodes[beams, ends],
        booms=boom_rows(beam_stiffness[beams], mesh.beam_ends[beams, ends, 1:]),
    )


def _beam_theory_patterns(section: ThinWalled) -> Array:
    """Return (6, nodes, 6) nodal loads: one pattern, of any size, for each way to load a beam.

    The first three are normal stresses: even, rising with y, and rising with z. The last three
    are the shear flows of a force along y, of one along z, and of a torque.
    """
    on_wall_ends, on_booms = section.first_moments
    boom_offsets = section.boom_centres - section.points[section.boom_nodes]
    boom_arms = np.insert(boom_offsets, 0, 0.0, axis=1)
    normal = np.zeros((3, len(section.points), 6))
    for k, pattern in enumerate(normal):
        np.add.at(pattern[:, 0], section.walls, on_wall_ends[:, :, k])
        pulls = np.outer(on_booms[:, k], [1, 0, 0])
        np.add.at(pattern, section.boom_nodes, np.hstack([pulls, np.cross(boom_arms, pulls)]))

    half_walls = np.diff(section.points[section.walls], axis=1) / 2
    shear = np.zeros_like(normal)
    for pattern, flows in zip(shear, [*section.bending_flows.T, section.twist_flows], strict=True):
        np.add.at(pattern[:, 1:3], section.walls, flows[:, None, None] * half_walls)
    return np.concatenate([normal, shear])


def _end_load(scene: Scene, x: float, total: Array) -> fem.NodalLoad:
    """Return the stresses of beam theory on an end, with this force and moment about the origin."""
    mesh = scene.structure.mesh
    parts = SYMMETRIC_PARTS if scene.region.half else ALL_PARTS
    patterns = _beam_theory_patterns(_end_section(mesh, x))[parts]
    sizes = np.abs(patterns).sum(axis=(1, 2), keepdims=True)
    patterns = patterns / np.where(sizes > 0, sizes, 1)
    resultants = np.array([resultant(mesh.nodes, pattern)[parts] for pattern in patterns]).T
    amounts, *_ = np.linalg.lstsq(resultants, total[parts], rcond=1e-10)
    if not np.allclose(resultants @ amounts, total[parts], atol=1e-7 * np.abs(total).max()):
        raise InputError(
            "the end section is open, and cannot take the torque of the other loads. Balance them."
        )
    nodes = np.flatnonzero(patterns.any(axis=(0, 2)))
    return fem.NodalLoad(nodes, np.tensordot(amounts, patterns[:, nodes], 1))


def _applied_aft_of(scene: Scene, x: float) -> Array:
    """Return the resultant of the case's other loads on the part of the hull aft of x."""
    mesh = scene.structure.mesh
    elements_aft = mesh.nodes[mesh.element_nodes, 0].mean(axis=1) < x - TOLERANCE
    nodes_aft = mesh.nodes[:, 0] < x - TOLERANCE
    loads = fem.nodal_loads(mesh, scene.applied, elements_aft)
    loads[nodes_aft] += off_the_elements(mesh, scene.applied)[nodes_aft]
    return resultant(mesh.nodes, loads)


def end_loads(load: HullGirder, scene: Scene) -> list[fem.Load]:
    """Return loads on both ends that balance the case's other loads.

    Together with those, they give the wanted bending moment and shear force at the chosen section.
    """
    mesh = scene.structure.mesh
    aft, forward = scene.region.extent
    x = (aft + forward) / 2 if load.at_m is None else load.at_m
    if not within(x, (aft, forward)):
        raise InputError(
            f'"at_m" is outside this case, which runs from {aft:g} to {forward:g} m. Move it.'
        )
    wanted = 1e3 * np.array([[0, 0, load.shear_kn, 0, load.moment_knm, 0]])
    if scene.region.half:
        wanted = wanted / 2
    on_the_section = resultant(np.array([[x, 0, 0]]), wanted)
    on_aft_end = -on_the_section - _applied_aft_of(scene, x)
    all_applied = resultant(mesh.nodes, fem.nodal_loads(mesh, scene.applied))
    on_forward_end = -on_aft_end - all_applied
    return [_end_load(scene, aft, on_aft_end), _end_load(scene, forward, on_forward_end)]

"""Reads our stresses as Abaqus's viewer reported Mong's. docs/mong.md gives the assumptions."""

from dataclasses import dataclass

import numpy as np

import hullfem
from hullfem import fem
from hullfem.arrays import Array, sum_rows, unit

COMPONENTS = ("equivalent", "S11", "S22", "S12")
_ALONG = np.array([1.0, 0, 0])
_ATHWARTSHIPS = np.array([0, 1.0, 0])
_PARALLEL = np.cos(np.radians(0.1))
"""Abaqus takes a normal within 0.1 degrees of its first axis to be along that axis."""


@dataclass(frozen=True, eq=False)
class Part:
    """The elements of one kind, such as the stiffeners' webs, with their stresses.

    Attributes:
        nodes: The (n, corners) nodes of each element.
        region: For each element, a number that it shares with those it is averaged with.
        stresses: The (n, points, 4) `COMPONENTS` at each section point, in Pa.
    """

    nodes: Array
    region: Array
    stresses: Array

    @property
    def sizes(self) -> Array:
        """The (n, 4) sizes of the stresses in each element, at its worst section point."""
        return np.abs(self.stresses).max(axis=1)

    def averaged(self) -> Array:
        """Return the (4,) greatest sizes after averaging at the nodes, even across junctions."""
        is_new_corner = self.nodes != np.roll(self.nodes, 1, axis=1)  # a triangle repeats one
        element, corner = np.nonzero(is_new_corner)
        shape = (self.region.max() + 1, self.nodes.max() + 1)
        pairs = np.ravel_multi_index((self.region[element], self.nodes[element, corner]), shape)
        places, place = np.unique(pairs, return_inverse=True)
        sums = sum_rows(place, self.stresses[element].reshape(len(element), -1), len(places))
        means = (sums / np.bincount(place)[:, None]).reshape(len(places), -1, len(COMPONENTS))
        return np.abs(means).max(axis=(0, 1))


def _shell_stresses(result: hullfem.Result) -> Array:
    """Return the (shells, 2, 4) stresses on both faces, in Abaqus's default axes.

    S11 is along the projection of the athwartships axis, or lengthwise where that is the normal.
    A real hull's sides lean, so on ours S11 runs round the girth although they are upright.
    """
    axes = result.mesh.shell_axes
    normals = axes[:, 2]
    structure = result.structure
    is_shell = structure.select(["bottom", "outer side", "inner side", "haunch"])
    is_shell = (is_shell & structure.select("plating"))[: len(axes)]
    first = np.where(np.abs(normals[:, [1]]) > _PARALLEL, _ALONG, _ATHWARTSHIPS)
    first[is_shell] = np.cross(normals[is_shell], _ALONG)
    cos, sin = unit(np.einsum("nik,nk->ni", axes[:, :2], first)).T[:, :, None]
    on_faces = result.stresses.shells[:, ::2]
    sx, sy, txy = np.moveaxis(on_faces, -1, 0)
    s11 = cos**2 * sx + sin**2 * sy + 2 * cos * sin * txy
    s22 = sx + sy - s11
    s12 = cos * sin * (sy - sx) + (cos**2 - sin**2) * txy
    return np.stack([fem.von_mises(on_faces), s11, s22, s12], axis=-1)


def _beam_stresses(result: hullfem.Result, with_bending: Array) -> Array:
    """Return the (beams, 4, 4) stresses at the four corners of each flange, at mid-length.

    Args:
        result: A solved case.
        with_bending: A mask of the beams whose bending and twist count. The rest are read axially.
    """
    forces = result.stresses.beam_forces.mean(axis=1)
    forces[~with_bending, 1:] = 0
    stresses = np.zeros((len(forces), 4, len(COMPONENTS)))
    for section, own in result.mesh.beams.by_section():
        axial, _, _, torque, moment_y, moment_z = forces[own].T[:, :, None]
        gradient = np.hstack([-moment_z, moment_y]) @ np.linalg.pinv(section.inertia)
        normal = axial / section.area + gradient @ section.fibres.T
        twisting = torque / (section.torsion_modulus or np.inf)
        stresses[own, :, 0] = np.hypot(normal, np.sqrt(3) * twisting)
        stresses[own, :, 1] = normal
    return stresses


def parts(result: hullfem.Result) -> dict[str, Part]:
    """Return the plating, webs, flanges, frames, frame flanges and bulkheads that a result has."""
    structure = result.structure
    count = len(result.mesh.shells)
    in_shells = _shell_stresses(result)
    in_beams = _beam_stresses(result, with_bending=structure.select("stiffeners")[count:])
    corners = result.mesh.shells.corners
    ends = result.mesh.beams.nodes
    found = {}
    shells = {
        "plating": "plating",
        "webs": "stiffeners",
        "frames": "frames",
        "bulkheads": "bulkheads",
    }
    for name, group in shells.items():
        if group in structure.groups:
            own = np.flatnonzero(structure.select(group)[:count])
            found[name] = Part(corners[own], structure.member[own], in_shells[own])
    for name, group in {"flanges": "stiffeners", "frame flanges": "frames"}.items():
        own = np.flatnonzero(structure.select(group)[count:])
        found[name] = Part(ends[own], structure.member[count + own], in_beams[own])
    return found


def twist(result: hullfem.Result) -> dict[str, float]:
    """Return the values of his Table 4.3, in mm and degrees, and the warping about frame 27.

    His twist is the turn of the line to the deck corner from the axis of twist, which is the point
    on the centreline that stays still.
    """
    nodes = result.mesh.nodes
    centre = np.isclose(nodes[:, 0], 50) & (nodes[:, 1] == 0)
    slope, at_base = np.polyfit(nodes[centre, 2], result.displacement[centre, 1], 1)
    axis = -at_base / slope
    corner_y, corner_z = 8.25, 5.85
    _, sway, lift = result.displacement_at([50, corner_y, corner_z])
    height = corner_z - axis
    angle = np.arctan2(height + lift, corner_y + sway) - np.arctan2(height, corner_y)
    warping = np.abs(result.displacement[np.abs(nodes[:, 0] - 27) < 0.51, 0]).max()
    lengths = {"lift": lift, "sway": sway, "axis": axis, "warping": warping}
    return {"twist": np.degrees(angle), **{name: 1e3 * value for name, value in lengths.items()}}

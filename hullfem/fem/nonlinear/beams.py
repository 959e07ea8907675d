"""Beams in large rotations: the linear element in a frame that turns with it, and that yields.

The ways to deform are the six of the linear beam. Bending and twist also stretch the fibres, to
second order. Fibres yield under normal stress at the ends and in the middle of each beam; shear
and torsion stay elastic.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from hullfem.arrays import Array
from hullfem.errors import InputError
from hullfem.fem.dofs import RX, RY, RZ, UX, UY, UZ
from hullfem.fem.elements import beams as linear_beams
from hullfem.fem.elements.beam_kernels import BEND_Y, BEND_Z, STRETCH, SWAY_Y, SWAY_Z, TWIST
from hullfem.fem.elements.geometric_stiffness import wagner
from hullfem.fem.elements.tapers import BENDS, SWAYS
from hullfem.fem.mesh import Mesh
from hullfem.fem.nonlinear.corotation import Corotated, Nodal, Unturned
from hullfem.fem.nonlinear.fibres import fibres_of, yield_fibres
from hullfem.fem.nonlinear.frames import BeamFrames
from hullfem.fem.nonlinear.materials import Condition, History, Metals, Plasticity
from hullfem.fem.nonlinear.rotations import Pose
from hullfem.fem.sections import BeamSection
from hullfem.fem.solution import Names

_STATIONS = np.array([0.0, 0.5, 1.0])
_STATION_WEIGHTS = np.array([1, 4, 1]) / 6
_END_SIGNS = np.array([-1.0, 1.0])
_ROUND_OFF = 1e-12
"""A stiffness that a release cuts to less than this share is none at all."""


def _ways_to_deform(mesh: Mesh) -> Array:
    """Return the (beams, 6, 12) amounts of the six ways, per unit of the ends' local motion."""
    y_centre, z_centre = linear_beams.shear_centres(mesh).T[:, :, None]
    half_lengths = mesh.beam_lengths[:, None] / 2
    ways = np.zeros((len(mesh.beams), 6, 2, 6))
    ways[:, [STRETCH, TWIST, BEND_Y, SWAY_Y, SWAY_Z], :, [UX, RX, RZ, UY, UZ]] = _END_SIGNS
    ways[:, BEND_Z, :, RY] = -_END_SIGNS
    ways[:, SWAY_Y, :, RX] = -_END_SIGNS * z_centre
    ways[:, SWAY_Z, :, RX] = _END_SIGNS * y_centre
    ways[:, SWAY_Y, :, RZ] = -half_lengths
    ways[:, SWAY_Z, :, RY] = half_lengths
    return ways.reshape(-1, 6, 12)


def _released_moduli(mesh: Mesh, ways: Array) -> Array:
    """Return the (beams, 6, 6) moduli, without what the released directions would carry."""
    moduli = linear_beams.moduli(mesh)
    whole = np.einsum("nid,nij,njd->nd", ways, moduli, ways)
    for beam, direction in np.argwhere(mesh.beams.releases):
        forces = moduli[beam] @ ways[beam, :, direction]
        stiffness = forces @ ways[beam, :, direction]
        if stiffness > _ROUND_OFF * whole[beam, direction]:
            before = moduli[beam].diagonal().copy()
            moduli[beam] -= np.outer(forces, forces) / stiffness
            left = moduli[beam].diagonal() > _ROUND_OFF * before
            moduli[beam] *= np.outer(left, left)
    return moduli


def _second_order(mesh: Mesh, shares: Array) -> Array:
    """Return the (beams, 6, 6, 6) second derivatives of what the fibres feel, by the six ways.

    A bent beam is longer than its chord, and the fibres of a twisted one are helices (Wagner's
    effect). A rod, or a beam with a released end, counts as straight.
    """
    lengths = mesh.beam_lengths[:, None, None]
    about_centroid = [
        wagner(replace(each, shear_centre=(0.0, 0.0))) for each in mesh.beams.sections
    ]
    helices = np.array(about_centroid)[mesh.beams.section] / lengths[:, 0]
    terms = np.zeros((len(mesh.beams), 6, 6, 6))
    terms[:, STRETCH, BENDS, BENDS] = lengths / 12 * np.eye(2)
    terms[:, STRETCH, SWAYS, SWAYS] = shares.mT @ shares / (5 * lengths)
    terms[:, STRETCH, TWIST, TWIST] = helices[:, 0]
    terms[:, BENDS, TWIST, TWIST] = -helices[:, 1:]
    # A section that leans against the chord, by shear or by twisting about its shear centre, turns
    # that lean into a curvature as it twists.
    terms[:, BENDS, TWIST, TWIST] += linear_beams.shear_centres(mesh) / lengths[:, 0]
    for bend, sway, sign in ((BEND_Z, SWAY_Y, 1), (BEND_Y, SWAY_Z, -1)):
        terms[:, bend, TWIST, sway] = terms[:, bend, sway, TWIST] = sign / (2 * mesh.beam_lengths)
    terms[mesh.beams.is_rod | mesh.beams.releases.any(axis=1)] = 0
    return terms


def _section_strains(mesh: Mesh, shares: Array) -> Array:
    """Return (beams, station, 3, 6): the strain and its slopes along y and z, per unit of each way."""
    lengths = mesh.beam_lengths[:, None, None, None]
    strains = np.zeros((len(mesh.beams), len(_STATIONS), 3, 6))
    strains[:, :, 0, STRETCH] = 1
    strains[:, :, 1:, BENDS] = -np.eye(2)
    strains[:, :, 1:, SWAYS] = (12 * _STATIONS - 6)[:, None, None] * shares[:, None] / lengths
    return strains / lengths


class _Constants(NamedTuple):
    """What stays the same about beams as they move. Each array has a row for each beam."""

    nodes: Array
    axes: Array
    offsets: Array
    node_chords: Array
    lengths: Array
    ways: Array
    moduli: Array
    second_order: Array
    section_strains: Array


class BeamBatch:
    """Beams that all stay elastic, or that have one section and one metal.

    Args:
        elements: (n,) their numbers in the mesh.
        constants: Their own rows.
        section: Their section, if they yield.
        metal: Their metal, if they yield.

    Attributes:
        elements: (n,) their numbers in the mesh.
        nodes: (n, 2).
        metal: Their metal, or None.
        unyielded: Their history before loading.
    """

    def __init__(
        self, elements: Array, constants: _Constants, section: BeamSection, metal: Plasticity | None
    ) -> None:
        self.elements = elements
        self.nodes = constants.nodes
        self.metal = metal
        self._own = constants
        self._unturned: Callable[[Array], Unturned] | None = None
        self._modulus = section.modulus
        fibre_count = 1
        if metal is not None:
            fibres = fibres_of(section)
            fibre_count = len(fibres.areas)
            self._areas = fibres.areas
            self._levers = np.column_stack([np.ones(fibre_count), fibres.places])
        points = (len(elements), len(_STATIONS), fibre_count)
        self.unyielded = History(np.zeros(points), np.zeros(points))

    def _places(self, node_chords: Array, arms: Array) -> Array:
        """Return the (n, 2, 3) places of both ends, from the first."""
        chords = node_chords + arms[:, 1] - arms[:, 0]
        return np.stack([np.zeros_like(chords), chords], axis=1)

    def _frames(self, pose: Pose) -> tuple[BeamFrames, Corotated]:
        """Return their frames in a pose, and their deformation in those."""
        own = self._own
        rotations = pose.rotations[own.nodes]
        arms = np.einsum("neij,nej->nei", rotations, own.offsets)
        moved_apart = np.diff(pose.displacements[own.nodes], axis=1)[:, 0]
        places = self._places(own.node_chords + moved_apart, arms)
        frames = BeamFrames(places[:, 1], np.einsum("neij,nj->nei", rotations, own.axes[:, 1]))
        initial_places = self._places(own.node_chords, own.offsets)
        return frames, Corotated(frames, own.axes, initial_places, places, rotations, arms)

    def axes(self, pose: Pose) -> Array:
        """Return their (n, 3, 3) axes in a pose."""
        return self._own.axes if self._unturned else self._frames(pose)[0].axes

    def keep_frames(self, at_rest: Pose) -> None:
        """Make the strains linear in the motion from here on, as for small displacements."""
        _, corotated = self._frames(at_rest)
        self._unturned = partial(Unturned, corotated, corotated.gradient)
        self._own.second_order[:] = 0

    def _yield(
        self, metal: Plasticity, felt: Array, before: History, forces: Array, moduli: Array
    ) -> tuple[History, float, Array]:
        """Take what has yielded out of the (n, 6) elastic forces and the moduli, in place.

        Return the new history, the overstress, and the (n, 2) least and greatest fibre stress.
        """
        operator = self._own.section_strains
        strains = np.einsum("nsij,nj->nsi", operator, felt) @ self._levers.T
        yielded = yield_fibres(metal, self._modulus, strains, before)
        weighted = operator * np.outer(self._own.lengths, _STATION_WEIGHTS)[:, :, None, None]
        relieved = (self._modulus * self._areas * yielded.history.plastic) @ self._levers
        forces -= np.einsum("nsij,nsi->nj", weighted, relieved)
        softened = self._levers.T @ ((self._areas * yielded.softening)[..., None] * self._levers)
        moduli -= (weighted.mT @ softened @ operator).sum(axis=1)
        stresses = self._modulus * (strains - yielded.history.plastic)
        extremes = np.column_stack([stresses.min(axis=(1, 2)), stresses.max(axis=(1, 2))])
        return yielded.history, np.abs(yielded.trial).max() / metal.yield_stress, extremes

    def respond(self, pose: Pose, before: History) -> tuple[Nodal, Condition]:
        """Return their forces, stiffness and state in a pose, reached in one step from a history."""
        own = self._own
        turned = self._unturned(pose.motion[own.nodes]) if self._unturned else self._frames(pose)[1]
        amounts = np.einsum("nij,nj->ni", own.ways, turned.deformation)
        growth = np.einsum("nijk,nk->nij", own.second_order, amounts)
        felt = amounts + np.einsum("nij,nj->ni", growth, amounts) / 2
        forces = np.einsum("nij,nj->ni", own.moduli, felt)
        moduli = own.moduli.copy()
        history = before
        overstress = 0.0
        extremes = np.full((len(forces), 2), np.nan)
        if self.metal is not None:
            history, overstress, extremes = self._yield(self.metal, felt, before, forces, moduli)

        operator = (np.eye(6) + growth) @ own.ways
        local_forces = np.einsum("nij,ni->nj", operator, forces)
        geometric = np.einsum("ni,nijk->njk", forces, own.second_order)
        stiffness = operator.mT @ moduli @ operator + own.ways.mT @ geometric @ own.ways
        section_forces = turned.balanced(local_forces) * _END_SIGNS[:, None]
        condition = Condition(history, overstress, extremes, section_forces)
        return turned.nodal(local_forces, stiffness), condition


def beam_batches(mesh: Mesh, metals: Metals, names: Names) -> list[BeamBatch]:
    """Return all the beams of a mesh: those of each section that yields, and the elastic ones."""
    beams = mesh.beams
    if not len(beams):
        return []
    ways = _ways_to_deform(mesh)
    shares = linear_beams.bending_shares(mesh)
    constants = _Constants(
        nodes=beams.nodes,
        axes=mesh.beam_axes,
        offsets=beams.offsets,
        node_chords=np.diff(mesh.nodes[beams.nodes], axis=1)[:, 0],
        lengths=mesh.beam_lengths,
        ways=ways,
        moduli=_released_moduli(mesh, ways),
        second_order=_second_order(mesh, shares),
        section_strains=_section_strains(mesh, shares),
    )

    def batch(own: Array, section: BeamSection) -> BeamBatch:
        rows = _Constants(*(each[own] for each in constants))
        return BeamBatch(len(mesh.shells) + own, rows, section, metals.get(section))

    batches = []
    elastic = np.ones(len(beams), bool)
    for section, own in beams.by_section():
        if section not in metals:
            continue
        elastic[own] = False
        released = beams.releases[own].any(axis=1)
        name = names.element(len(mesh.shells) + own[released.argmax()])
        if section.stations or (released.any() and not section.is_rod):
            raise InputError(
                f"{name} cannot yield, because it is tapered or has a released end. Use prismatic "
                "beams and a link, or leave it elastic."
            )
        try:
            batches.append(batch(own, section))
        except InputError as error:
            raise InputError(f"{name} {error}") from None
    if elastic.any():
        batches.append(batch(np.flatnonzero(elastic), beams.sections[beams.section[elastic][0]]))
    return batches

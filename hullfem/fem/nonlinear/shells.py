"""Shells in large rotations: the linear element in a frame that turns with it, and that yields."""

from collections.abc import Callable
from functools import partial

import numpy as np

from hullfem.arrays import Array
from hullfem.errors import InputError
from hullfem.fem.elements.shell_strains import DOFS, DRILL, ROWS, STRAINS, WORKSPACE
from hullfem.fem.elements.shells import CENTRE, kernel_arrays
from hullfem.fem.jit import in_parallel
from hullfem.fem.mesh import Mesh
from hullfem.fem.nonlinear.corotation import Corotated, Nodal, Unturned
from hullfem.fem.nonlinear.frames import ShellFrames
from hullfem.fem.nonlinear.materials import Condition, History, Metals
from hullfem.fem.nonlinear.rotations import Pose
from hullfem.fem.nonlinear.shell_kernels import (
    LAYER_HEIGHTS,
    LAYER_WEIGHTS,
    Operators,
    Plates,
    fill_operators,
    yield_layers,
)
from hullfem.fem.nonlinear.shell_strains import SectionStrains
from hullfem.fem.sections import ShellSection
from hullfem.fem.solution import Names

_BATCH = 384
"""Shells that are worked on together. Their matrices then stay in the processor's cache."""
_SURFACE_LAYERS = [0, len(LAYER_HEIGHTS) // 2, -1]
_SAME = 1e-4
"""The relative difference within which a section is that of a plain plate."""


def plain_plate(section: ShellSection) -> dict[str, float] | None:
    """Return the constants of a solid, isotropic plate, or None if the section is not one."""
    material = section.stress[1, :, :3]
    thickness = section.thickness
    if not (material[0, 0] > 0 and thickness > 0):
        return None
    poisson = material[0, 1] / material[0, 0]
    modulus = material[0, 0] * (1 - poisson**2)
    share = section.abd[0, 0] / (material[0, 0] * thickness)
    plain = share * ShellSection.isotropic(modulus, poisson, thickness).abd
    scale = np.sqrt(np.outer(plain.diagonal(), plain.diagonal()))
    if not (np.abs(section.abd - plain) <= _SAME * scale).all():
        return None
    return {"modulus": modulus, "poisson": poisson, "thickness": thickness, "share": share}


def _plates(mesh: Mesh, metals: Metals, names: Names) -> Plates:
    """Return the table of the sections that yield."""
    sections = mesh.shells.sections
    points = 1 + max((len(metal.stresses) for metal in metals.values()), default=0)
    constants = np.zeros((4, len(sections)))
    curves = np.full((3, len(sections), points), np.inf)
    plates = Plates(*constants, *curves)
    for index, first_shell in zip(*np.unique(mesh.shells.section, return_index=True), strict=True):
        if (metal := metals.get(sections[index])) is None:
            continue
        if (plate := plain_plate(sections[index])) is None:
            raise InputError(
                f"{names.element(first_shell)} cannot yield, because it is not a solid plate of "
                "one isotropic material. Leave it elastic."
            )
        for name, value in plate.items():
            getattr(plates, name)[index] = value
        for name in ("plastic_strains", "stresses", "slopes"):
            getattr(plates, name)[index, : len(metal.stresses)] = getattr(metal, name)
    return plates


class ShellBatch:
    """Some shells, with what stays the same about them as they move.

    Args:
        mesh: The mesh.
        elements: (n,) their numbers.
        operators: Their own rows of the linear element's operators.
        moduli: (n, 9, 9) their elastic moduli, with the drilling penalty last.
        plates: The table of the mesh's sections.

    Attributes:
        elements: (n,) their numbers.
        nodes: (n, 4) with -1 last in a triangle.
        unyielded: Their history before loading.
    """

    def __init__(
        self, mesh: Mesh, elements: Array, operators: Operators, moduli: Array, plates: Plates
    ) -> None:
        count = len(elements)
        self.elements = elements
        self.nodes = mesh.shells.nodes[elements]
        self._corners = mesh.shells.corners[elements]
        self._sections = mesh.shells.section[elements]
        self._axes = mesh.shell_axes[elements]
        self._places = mesh.nodes[self._corners] - mesh.nodes[self._corners[:, :1]]
        self._moduli = moduli
        self._plates = plates
        self._unturned: Callable[[Array], Unturned] | None = None
        self._stress = np.array([mesh.shells.sections[each].stress for each in self._sections])
        layers = (count, 4, len(LAYER_HEIGHTS))
        self.unyielded = History(np.zeros((*layers, 3)), np.zeros(layers))

        in_own_axes = operators.strains.reshape(count, -1, 3) @ self._axes.mT
        self._operator = in_own_axes.reshape(count, 4, STRAINS, DOFS)
        self._weights = operators.weights
        self._to_centre = np.where(self.nodes[:, 3:] < 0, CENTRE.in_triangles, CENTRE.in_quads)
        shares = operators.weights / operators.weights.sum(axis=1, keepdims=True)
        self._gradients = np.einsum("ng,ngak->nak", shares, operators.gradients)
        # Slopes in the frame have no mean, so their mean square is a covariance of the rotations.
        scatter = operators.values - shares[:, None] @ operators.values
        self._covariance = scatter.mT @ (shares[:, :, None] * scatter)
        is_membrane = ~moduli[:, 3:6, 3:6].any(axis=(1, 2))
        self._covariance[is_membrane] = 0

        thickness = plates.thickness[self._sections, None]
        widths = plates.share[self._sections, None] * thickness * LAYER_WEIGHTS
        self._layer_integrals = np.stack([widths, widths * thickness * LAYER_HEIGHTS], axis=1)

    def _corotated(self, pose: Pose) -> Corotated:
        displacements = pose.displacements[self._corners]
        places = self._places + (displacements - displacements[:, :1])
        frames = ShellFrames(self._gradients, places)
        return Corotated(frames, self._axes, self._places, places, pose.rotations[self._corners])

    def keep_frames(self, at_rest: Pose) -> None:
        """Make the strains linear in the motion from here on, as for small displacements."""
        corotated = self._corotated(at_rest)
        self._unturned = partial(Unturned, corotated, corotated.gradient)
        self._covariance[:] = 0

    def _centre_stresses(self, strains: Array, history: History) -> Array:
        """Return the (n, surface, 3) stresses at the centres."""
        mean_strains = np.einsum("ng,ngi->ni", self._to_centre, strains[:, :, :6])
        on_surfaces = history.plastic[:, :, _SURFACE_LAYERS].reshape(len(strains), 4, -1)
        plastic = (self._to_centre[:, None] @ on_surfaces).reshape(-1, 3, 3)
        relieved = plastic @ self._stress[:, 1, :, :3]
        return np.einsum("nsij,nj->nsi", self._stress, mean_strains) - relieved

    def respond(self, pose: Pose, before: History) -> tuple[Nodal, Condition]:
        """Return their forces, stiffness and state in a pose, reached in one step from a history."""
        count = len(self.elements)
        turned = (
            self._unturned(pose.motion[self._corners]) if self._unturned else self._corotated(pose)
        )
        strained = SectionStrains(self._operator, self._covariance, turned.deformation)
        strains = np.where(self._weights[:, :, None] > 0, strained.values, 0.0)

        forces = strains @ self._moduli.mT
        moduli = np.repeat(self._moduli[:, None], 4, axis=1)
        history = before
        overstress = 0.0
        if self._layer_integrals.any():
            history = History(before.plastic.copy(), before.equivalent.copy())
            overstress = yield_layers(self._plates, self._sections, strains, history, moduli)
            plastic = (self._layer_integrals[:, None] @ history.plastic).reshape(count, 8, 3)
            forces[:, :, :6] -= (plastic @ self._stress[:, 1, :, :3]).reshape(count, 4, 6)

        moduli *= self._weights[:, :, None, None]
        nodal = turned.nodal(*strained.integrate(self._weights[:, :, None] * forces, moduli))
        mean_forces = np.einsum("ng,ngi->ni", self._to_centre, forces[:, :, :DRILL])
        stresses = self._centre_stresses(strains, history)
        return nodal, Condition(history, overstress, stresses, mean_forces)


def shell_batches(mesh: Mesh, metals: Metals, names: Names) -> list[ShellBatch]:
    """Return all the shells of a mesh, in their order."""
    count = len(mesh.shells)
    if not count:
        return []
    plates = _plates(mesh, metals, names)
    linear = kernel_arrays(mesh)
    operators = Operators(
        strains=np.zeros((count, ROWS, DOFS)),
        weights=np.zeros((count, 4)),
        values=np.zeros((count, 4, 4)),
        gradients=np.zeros((count, 4, 4, 2)),
    )
    in_parallel(fill_operators, count, WORKSPACE, linear, operators)
    moduli = np.zeros((count, STRAINS, STRAINS))
    moduli[:, :DRILL, :DRILL] = linear.moduli[linear.section]
    moduli[:, DRILL, DRILL] = linear.drilling
    return [
        ShellBatch(mesh, own, Operators(*(each[own] for each in operators)), moduli[own], plates)
        for own in np.array_split(np.arange(count), -(-count // _BATCH))
    ]

"""A finite-element mesh as blocks of plain arrays. Every node has six degrees of freedom."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from hullfem.arrays import Array, unit
from hullfem.errors import InputError
from hullfem.fem.links import Equation
from hullfem.fem.sections import BeamSection, ShellSection, SolidSection
from hullfem.fem.solid_shapes import BRICK, TETRAHEDRON, Shape

DOF_NAMES = ("ux", "uy", "uz", "rx", "ry", "rz")


def _rows(values: ArrayLike, shape: tuple[int, ...], dtype: Any = float) -> Array:
    """One value or one per element, as the writable C array that the kernels are compiled for."""
    array = np.asarray(values, dtype=dtype)
    return np.zeros(shape, dtype) if shape[0] == 0 else np.broadcast_to(array, shape).copy()


class _Family:
    nodes: Array
    sections: tuple[Any, ...]
    section: Array

    def __len__(self) -> int:
        return len(self.nodes)

    def values(self, name: str) -> Array:
        """A section attribute for each element."""
        return np.array([getattr(s, name) for s in self.sections], dtype=float)[self.section]


@dataclass(frozen=True, eq=False)
class Shells(_Family):
    """Quadrilaterals and triangles. The normal follows the node order by the right-hand rule."""

    nodes: Array
    """(n, 4) node indices; a triangle has -1 last."""
    sections: tuple[ShellSection, ...]
    section: Array
    axis: Array
    """(n, 3): its projection is the member's first axis. Where it is normal to the element,
    global y is taken, then z."""
    offset: Array
    """From the nodes to the reference surface, along the normal."""

    @classmethod
    def of(
        cls,
        nodes: ArrayLike = (),
        sections: ShellSection | Sequence[ShellSection] = (),
        section: ArrayLike = 0,
        axis: ArrayLike = (1, 0, 0),
        offset: ArrayLike = 0.0,
    ) -> Self:
        corners = np.asarray(nodes, dtype=np.int64)
        if corners.ndim == 2 and corners.shape[1] == 3:
            corners = np.pad(corners, ((0, 0), (0, 1)), constant_values=-1)
        count = len(corners)
        return cls(
            _rows(corners, (count, 4), np.int64),
            (sections,) if isinstance(sections, ShellSection) else tuple(sections),
            _rows(section, (count,), np.int64),
            _rows(axis, (count, 3)),
            _rows(offset, (count,)),
        )

    @cached_property
    def is_triangle(self) -> Array:
        return self.nodes[:, 3] < 0

    @cached_property
    def corners(self) -> Array:
        """(n, 4) node indices with a triangle's third node repeated."""
        return np.where(self.nodes < 0, self.nodes[:, 2:3], self.nodes)


@dataclass(frozen=True, eq=False)
class Beams(_Family):
    """Two-node Timoshenko beams and rods."""

    nodes: Array
    sections: tuple[BeamSection, ...]
    section: Array
    y_axis: Array
    """(n, 3): any vector in the beam's x-y plane. A rod needs none."""
    offsets: Array
    """(n, 2, 3): from each node to the centroid of that end, in global axes."""
    releases: Array
    """(n, 12): true where an end passes no force or moment in that local direction."""

    @classmethod
    def of(
        cls,
        nodes: ArrayLike = (),
        sections: BeamSection | Sequence[BeamSection] = (),
        section: ArrayLike = 0,
        y_axis: ArrayLike = (0, 1, 0),
        offsets: ArrayLike = 0.0,
        releases: ArrayLike = False,
    ) -> Self:
        count = len(np.asarray(nodes))
        return cls(
            _rows(nodes, (count, 2), np.int64),
            (sections,) if isinstance(sections, BeamSection) else tuple(sections),
            _rows(section, (count,), np.int64),
            _rows(y_axis, (count, 3)),
            _rows(offsets, (count, 2, 3)),
            _rows(releases, (count, 12), bool),
        )


@dataclass(frozen=True, eq=False)
class Solids(_Family):
    """Ten-node tetrahedra and twenty-node bricks, in the node order of Abaqus and VTK."""

    nodes: Array
    """(n, 20) node indices; a tetrahedron has -1 for the last ten."""
    sections: tuple[SolidSection, ...]
    section: Array

    @classmethod
    def of(
        cls,
        nodes: ArrayLike = (),
        sections: SolidSection | Sequence[SolidSection] = (),
        section: ArrayLike = 0,
    ) -> Self:
        given = np.asarray(nodes, dtype=np.int64)
        if given.ndim == 2 and given.shape[1] == 10:
            given = np.pad(given, ((0, 0), (0, 10)), constant_values=-1)
        if len(given) and given.shape[1:] != (20,):
            raise InputError("A solid has 10 or 20 nodes. Mesh with second-order elements.")
        return cls(
            _rows(given, (len(given), 20), np.int64),
            (sections,) if isinstance(sections, SolidSection) else tuple(sections),
            _rows(section, (len(given),), np.int64),
        )

    @cached_property
    def is_brick(self) -> Array:
        return self.nodes[:, 10] >= 0

    @property
    def shapes(self) -> list[tuple[Shape, Array]]:
        """Those present, each with a mask of its solids."""
        pairs = (TETRAHEDRON, ~self.is_brick), (BRICK, self.is_brick)
        return [(shape, own) for shape, own in pairs if own.any()]

    @cached_property
    def corners(self) -> Array:
        """(n, 8) node indices, with a tetrahedron's four twice."""
        return np.where(self.is_brick[:, None], self.nodes[:, :8], np.tile(self.nodes[:, :4], 2))


@dataclass(frozen=True, eq=False)
class Springs:
    """Any stiffness between two nodes, or between a node and the ground (second node -1)."""

    nodes: Array = field(default_factory=lambda: np.zeros((0, 2), np.int64))
    stiffness: Array = field(default_factory=lambda: np.zeros((0, 12, 12)))
    """(n, 12, 12) in global axes."""

    @classmethod
    def of(cls, nodes: ArrayLike, stiffness: ArrayLike) -> Self:
        """Uncoupled springs, with six stiffnesses each, along and about the global axes."""
        pairs = np.array(nodes, dtype=np.int64).reshape(-1, 2)
        diagonal = _rows(stiffness, (len(pairs), 6))[:, :, None] * np.eye(6)
        return cls(pairs, np.kron([[1.0, -1.0], [-1.0, 1.0]], diagonal))

    def __len__(self) -> int:
        return len(self.nodes)


@dataclass(frozen=True, eq=False)
class Masses:
    """Rigid bodies carried by nodes."""

    nodes: Array
    mass: Array
    offset: Array
    """(n, 3): from the node to the centre of mass."""
    inertia: Array
    """(n, 3, 3): the tensor about the centre of mass."""

    @classmethod
    def of(
        cls,
        nodes: ArrayLike = (),
        mass: ArrayLike = 0.0,
        offset: ArrayLike = 0.0,
        inertia: ArrayLike = 0.0,
    ) -> Self:
        count = len(np.asarray(nodes))
        return cls(
            _rows(nodes, (count,), np.int64),
            _rows(mass, (count,)),
            _rows(offset, (count, 3)),
            _rows(inertia, (count, 3, 3)),
        )


@dataclass(frozen=True, eq=False)
class Mesh:
    """Nodes and elements. Elements are numbered shells first, then beams, then solids."""

    nodes: Array
    shells: Shells = field(default_factory=Shells.of)
    beams: Beams = field(default_factory=Beams.of)
    springs: Springs = field(default_factory=Springs)
    masses: Masses = field(default_factory=Masses.of)
    equations: tuple[Equation, ...] = ()
    solids: Solids = field(default_factory=Solids.of)

    def __post_init__(self) -> None:
        object.__setattr__(self, "nodes", np.array(self.nodes, dtype=float, order="C"))
        if self.nodes.ndim != 2 or self.nodes.shape[1] != 3 or not np.isfinite(self.nodes).all():
            raise InputError("Mesh nodes must be an (n, 3) array of finite coordinates.")
        # The kernels do not check their indices.
        count = len(self.nodes)
        for what, indices, lowest, limit in (
            ("shell", self.shells.nodes[:, :3], 0, count),
            ("shell", self.shells.nodes[:, 3], -1, count),
            ("beam", self.beams.nodes, 0, count),
            ("solid", self.solids.nodes[:, :10], 0, count),
            ("solid", self.solids.nodes[self.solids.is_brick], 0, count),
            ("solid", self.solids.section, 0, len(self.solids.sections)),
            ("spring", self.springs.nodes[:, 0], 0, count),
            ("spring", self.springs.nodes[:, 1], -1, count),
            ("mass", self.masses.nodes, 0, count),
            ("shell", self.shells.section, 0, len(self.shells.sections)),
            ("beam", self.beams.section, 0, len(self.beams.sections)),
        ):
            if indices.size and (indices.min() < lowest or indices.max() >= limit):
                raise InputError(f"A {what} refers to a node or section that the mesh lacks.")

    @property
    def element_count(self) -> int:
        return self.first_solid + len(self.solids)

    @property
    def first_solid(self) -> int:
        return len(self.shells) + len(self.beams)

    def by_family(self, values: Array) -> list[Array]:
        """A value for each element, split into those of the shells, the beams and the solids."""
        return np.split(values, [len(self.shells), self.first_solid])

    @cached_property
    def size(self) -> float:
        """The diagonal of the bounding box; one for a single point."""
        return float(np.linalg.norm(np.ptp(self.nodes, axis=0))) or 1.0

    @cached_property
    def middle(self) -> Array:
        return self.nodes.mean(axis=0)

    @cached_property
    def shell_area_vectors(self) -> Array:
        a, b, c, d = (self.nodes[corner] for corner in self.shells.corners.T)
        return np.cross(c - a, d - b) / 2

    @cached_property
    def shell_axes(self) -> Array:
        """(n, 3, 3): rows are each shell's first axis, second axis and normal."""
        normal = unit(self.shell_area_vectors)
        second = np.cross(normal, unit(self.shells.axis))
        for fallback in np.eye(3)[1:]:
            along_normal = np.linalg.norm(second, axis=1) < 2e-3
            second[along_normal] = np.cross(normal[along_normal], fallback)
        second = unit(second)
        return np.stack([np.cross(second, normal), second, normal], axis=1)

    @cached_property
    def beam_ends(self) -> Array:
        """(n, 2, 3): the centroid at each end."""
        return self.nodes[self.beams.nodes] + self.beams.offsets

    @cached_property
    def beam_lengths(self) -> Array:
        return np.linalg.norm(self.beam_ends[:, 1] - self.beam_ends[:, 0], axis=1)

    @cached_property
    def beam_axes(self) -> Array:
        """(n, 3, 3): rows are each beam's x, y and z axis; y and z are zero if undefined."""
        along = unit(self.beam_ends[:, 1] - self.beam_ends[:, 0])
        any_side = np.eye(3)[np.abs(along).argmin(axis=1)]
        side = np.where(self.beams.values("is_rod")[:, None] > 0, any_side, self.beams.y_axis)
        third = np.cross(along, unit(side))
        third = unit(third * (np.linalg.norm(third, axis=1, keepdims=True) > 1e-6))
        return np.stack([along, np.cross(third, along), third], axis=1)

    @cached_property
    def centres(self) -> Array:
        """The middle of every element."""
        used = self.shells.nodes >= 0
        total = np.einsum("nc,nck->nk", used, self.nodes[self.shells.corners])
        shells, solids = total / used.sum(axis=1, keepdims=True), self.nodes[self.solids.corners]
        return np.vstack([shells, self.beam_ends.mean(axis=1), solids.mean(axis=1)])

    @cached_property
    def solid_volumes(self) -> Array:
        volumes = np.zeros(len(self.solids))
        for shape, own in self.solids.shapes:
            points = self.nodes[self.solids.nodes[own, : len(shape)]]
            volumes[own] = (
                np.linalg.det(shape.slopes(shape.rule[0]) @ points[:, None]) @ shape.rule[1]
            )
        return volumes

    @cached_property
    def thicknesses(self) -> Array:
        """Of every element; NaN for one that is no shell."""
        others = np.full(self.element_count - len(self.shells), np.nan)
        return np.append(self.shells.values("thickness"), others)

    @cached_property
    def element_masses(self) -> Array:
        areas = np.linalg.norm(self.shell_area_vectors, axis=1)
        return np.concatenate(
            [
                areas * self.shells.values("mass_per_area"),
                self.beam_lengths * self.beams.values("mass_per_length"),
                self.solid_volumes * self.solids.values("density"),
            ]
        )

    @cached_property
    def element_nodes(self) -> Array:
        """(elements, 4) node indices, or 20 in a mesh with solids. Where an element has fewer,
        its last one is repeated."""
        nodes = np.vstack([self.shells.corners, self.beams.nodes[:, [0, 1, 1, 1]]])
        if not len(self.solids):
            return nodes
        solids = np.where(self.solids.nodes < 0, self.solids.nodes[:, 9:10], self.solids.nodes)
        return np.vstack([nodes[:, np.minimum(np.arange(20), 3)], solids])

    @cached_property
    def is_used(self) -> Array:
        """For each node, whether an element has it."""
        return np.bincount(self.element_nodes.ravel(), minlength=len(self.nodes)) > 0

    def elements_at(self, nodes: ArrayLike) -> Array:
        """Indices of the elements that touch any of these nodes."""
        return np.flatnonzero(np.isin(self.element_nodes, nodes).any(axis=1))

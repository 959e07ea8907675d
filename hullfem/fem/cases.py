"""What acts on a mesh: loads, supports, and the load case that gathers them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from hullfem.arrays import Array
from hullfem.fem.links import ALL_DOFS


def _fill(load: object, index: str, **shapes: tuple[int, ...]) -> None:
    """Turn a load's fields into arrays with one row for each node or element in `index`."""
    indices = np.array(getattr(load, index), dtype=np.int64).ravel()
    object.__setattr__(load, index, indices)
    for name, shape in shapes.items():
        values = np.asarray(getattr(load, name), dtype=float)
        object.__setattr__(load, name, np.broadcast_to(values, (len(indices), *shape)))


@dataclass(frozen=True, eq=False)
class NodalLoad:
    """Forces and moments at nodes: six values for all of them, or (n, 6)."""

    nodes: Array
    values: Array

    def __post_init__(self) -> None:
        _fill(self, "nodes", values=(6,))


@dataclass(frozen=True, eq=False)
class SurfaceLoad:
    """Force per area on shells: one value, (n, 1), or (n, 4) at the corners.

    It acts along each element's normal, or along `direction`, one vector or (n, 3).
    """

    shells: Array
    values: Array
    direction: Array | None = None

    def __post_init__(self) -> None:
        _fill(self, "shells", values=(4,))
        if self.direction is not None:
            _fill(self, "shells", direction=(3,))


@dataclass(frozen=True, eq=False)
class FaceLoad:
    """Force per area on faces of solids: one value, (n, 1), or (n, 4) at the face's corners.

    Faces are numbered as Abaqus does, but from 0. It presses inwards, or acts along `direction`.
    """

    solids: Array
    faces: Array
    values: Array
    direction: Array | None = None

    def __post_init__(self) -> None:
        _fill(self, "solids", faces=(), values=(4,))
        object.__setattr__(self, "faces", self.faces.astype(np.int64))
        if self.direction is not None:
            _fill(self, "solids", direction=(3,))


@dataclass(frozen=True, eq=False)
class BeamLoad:
    """Force and moment per length on the centroid line of beams, in global axes.

    `values`, six numbers or (n, 2, 6), vary linearly over `span`, given as fractions of the
    length. Where a span has no length, its first values are a concentrated load.
    """

    beams: Array
    values: Array
    span: Array | tuple[float, float] = (0.0, 1.0)

    def __post_init__(self) -> None:
        _fill(self, "beams", values=(2, 6), span=(2,))


@dataclass(frozen=True, eq=False)
class BodyLoad:
    """Force per mass, as gravity is: values[:3] + values[3:] x position.

    A structure that accelerates carries the negative of its acceleration. `elements` limits
    the load to those elements, and then leaves point masses out.
    """

    values: Array
    elements: Array | None = None

    def __post_init__(self) -> None:
        values = np.asarray(self.values, dtype=float)
        object.__setattr__(self, "values", np.pad(values, (0, 6 - len(values))))


Load = NodalLoad | SurfaceLoad | FaceLoad | BeamLoad | BodyLoad


def scaled(load: Load, factor: float) -> Load:
    return replace(load, values=load.values * factor)


@dataclass(frozen=True, eq=False)
class Support:
    """Holds `dofs` of `nodes` at `value`, or with a `stiffness` ties them to ground by springs.

    `axes` (rows are unit vectors) turns the directions of a rigid support.
    """

    nodes: Array
    dofs: tuple[int, ...] = ALL_DOFS
    value: float | Array = 0.0
    """One, or without `axes` one for each node and direction."""
    stiffness: float | None = None
    axes: Array | None = None

    def __post_init__(self) -> None:
        _fill(self, "nodes")

    @classmethod
    def symmetry(cls, nodes: ArrayLike, normal: int) -> Self:
        """Nodes on a plane of symmetry that is normal to global axis 0, 1 or 2."""
        return cls(np.asarray(nodes), (normal, *(3 + k for k in range(3) if k != normal)))

    @classmethod
    def antisymmetry(cls, nodes: ArrayLike, normal: int) -> Self:
        return cls(np.asarray(nodes), (*(k for k in range(3) if k != normal), 3 + normal))


@dataclass(frozen=True)
class ModeRange:
    """The lowest `count` modes whose factor or frequency is within limits."""

    count: int
    low: float = 0.0
    high: float = np.inf
    with_rigid: bool = False
    """Whether a free body's rigid motions count, at zero frequency."""


@dataclass(frozen=True, eq=False)
class Water:
    """On one face of some shells, where their centres are below the surface."""

    shells: Array
    side: Array | float = -1.0
    """1 where the normal points into the water, and otherwise -1."""
    density: float = 1025.0
    surface: float = np.inf
    mirror: float = 0.0
    """For a half model: 1 if the other side of y = 0 moves symmetrically, -1 if the opposite way."""


@dataclass(frozen=True, eq=False)
class Case:
    """With `inertia_relief`, the structure's mass balances the loads in every rigid motion
    that the supports leave free."""

    name: str
    loads: Sequence[Load] = ()
    supports: Sequence[Support] = ()
    inertia_relief: bool = False
    buckling: ModeRange | None = None
    """Factors on the loads. For a number, give `ModeRange(number)`."""
    vibration: ModeRange | None = None
    """Frequencies of the unloaded structure. A free one needs `inertia_relief`."""
    water: Water | None = None

"""Says which part of a hull to mesh, and where that mesh needs nodes."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from hullfem.arrays import Array
from hullfem.geometry.curves import Y, Z, endless_line
from hullfem.model.model import Model
from hullfem.model.schema import within


class Plane(NamedTuple):
    """The plane on which x (axis 0), y (axis 1) or z (axis 2) has a value, in metres."""

    axis: int
    at: float


CENTRE_PLANE = Plane(1, 0.0)


@dataclass(frozen=True)
class Region:
    """The part of the hull to mesh.

    Attributes:
        extent: Its least and greatest x, in metres.
        half: Whether it is the port half alone.
        size_mm: The size of its elements, in place of the model's.
        mirror_planes: Its planes of symmetry. A member that lies in one counts half.
        clamped: Each x at which everything is clamped. Members there would do nothing, and are
            left out.
        planes: The planes that need nodes.
        points: Each (y, z) that needs a line of nodes along the ship, if it is on the plating.
        facet: The longest facet on curved plating, in metres; by default the size of the elements.
    """

    extent: tuple[float, float]
    half: bool = False
    size_mm: float | None = None
    mirror_planes: tuple[Plane, ...] = ()
    clamped: tuple[float, ...] = ()
    planes: tuple[Plane, ...] = ()
    points: tuple[tuple[float, float], ...] = ()
    facet: float | None = None

    def element_size(self, model: Model) -> float:
        """Return the size of its elements, in metres."""
        return (self.size_mm or model.mesh.size_mm) / 1000

    def holds_all_of(self, model: Model, limits: tuple[float, float] | None) -> bool:
        """Say whether it has all of the hull that is between two x; for None, all of the hull."""
        return all(within(x, self.extent) for x in np.clip(limits or model.extent, *model.extent))

    def marks(self) -> list[Array]:
        """Return its points, and its planes along the ship, as polylines in the cross-section."""
        lines = [np.array([point]) for point in self.points]
        for axis, at in self.planes:
            if axis != 0:
                lines.append(endless_line(Y if axis == 1 else Z, at))
        return lines

    def marked(
        self,
        model: Model,
        planes: Iterable[tuple[int, float]],
        points: Iterable[tuple[float, float]],
    ) -> Self:
        """Return it with more planes and points. For a symmetric hull they are folded to port."""

        def to_port(y: float) -> float:
            return abs(y) if model.hull.symmetric else float(y)

        all_planes = {
            Plane(axis, to_port(at) if axis == CENTRE_PLANE.axis else float(at))
            for axis, at in (*self.planes, *planes)
        }
        all_points = {(to_port(y), z) for y, z in (*self.points, *points)}
        return replace(self, planes=tuple(sorted(all_planes)), points=tuple(sorted(all_points)))

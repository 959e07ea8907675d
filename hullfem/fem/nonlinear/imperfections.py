"""Initial shapes that make a structure buckle as a real one does. They leave no stress."""

from dataclasses import dataclass, replace

import numpy as np

from hullfem.arrays import Array, lengths
from hullfem.errors import InputError
from hullfem.fem.dofs import TRANSLATIONS
from hullfem.fem.mesh import Mesh

AVERAGE_BULGE = 0.1
"""Smith's average deflection of welded plating, over its slenderness squared times its thickness."""
USUAL_BOW = 0.0015
"""The usual bow of a stiffener, and its sway, over its span."""


def imperfect(mesh: Mesh, shape: Array, amplitude: float | None = None) -> Mesh:
    """Return a mesh whose nodes are moved into an initial shape.

    Args:
        mesh: The perfect mesh.
        shape: (nodes, 3) displacements, or a (nodes, 6) buckling mode.
        amplitude: The greatest displacement, to which the shape is scaled. A negative one
            reverses it. Without it, the shape is taken as it is.
    """
    shape = np.asarray(shape, dtype=float)
    if shape.shape not in ((len(mesh.nodes), 3), (len(mesh.nodes), 6)):
        raise InputError(
            f"an initial shape needs 3 or 6 numbers for each of the {len(mesh.nodes)} nodes, "
            f"but it is {shape.shape}."
        )
    moved = shape[:, TRANSLATIONS]
    if amplitude is not None:
        if not moved.any():
            raise InputError("the initial shape moves no node. Choose another mode.")
        moved = moved * amplitude / lengths(moved).max()
    return replace(mesh, nodes=mesh.nodes + moved)


def average_bulge(spacing: float, thickness: float, yield_strain: float) -> float:
    """Return the usual initial deflection of welded plating between stiffeners, 0.1 β² t.

    Args:
        spacing: The breadth of the plating between stiffeners.
        thickness: Its thickness.
        yield_strain: Its yield stress over Young's modulus.
    """
    return AVERAGE_BULGE * spacing**2 * yield_strain / thickness


def critical_half_waves(aspect: float, along: float = 1.0, across: float = 0.0) -> int:
    """Return in how many half waves a simply supported plate buckles along its length.

    Args:
        aspect: Its length over its breadth.
        along: The compression along its length.
        across: That across it. If neither compresses it, there is one half wave.
    """
    counts = np.arange(1, int(2 * aspect) + 3)
    squares = (counts / aspect) ** 2
    over_critical = (along * squares + across) / (squares + 1) ** 2
    return int(counts[over_critical.argmax()]) if over_critical.max() > 0 else 1


@dataclass(frozen=True, eq=False)
class FabricationShapes:
    """The three usual initial shapes of a flat panel with evenly spaced stiffeners and frames.

    Each is a sine wave that changes its sign from one bay, or one plate field, to the next.
    """

    origin: Array
    """(3,) a point where the foot of a stiffener meets a frame."""
    axes: Array
    """(3, 3) rows of unit vectors: along the stiffeners, across them, and up their webs."""
    span: float
    """The distance between frames."""
    spacing: float
    """The distance between stiffeners."""

    def _waves(self, points: Array, axis: int, half_wave: float) -> Array:
        return np.sin(np.pi * (points - self.origin) @ self.axes[axis] / half_wave)

    def bulges(self, points: Array, amplitude: float, half_waves: int | None = None) -> Array:
        """Return the (n, 3) displacements of plating that has buckled between the stiffeners.

        Args:
            points: (n, 3) the nodes of the panel.
            amplitude: The greatest deflection, such as `average_bulge`.
            half_waves: Their number in a span. By default, that of elastic buckling under
                compression along the stiffeners.
        """
        if half_waves is None:
            half_waves = critical_half_waves(self.span / self.spacing)
        along = self._waves(points, 0, self.span / half_waves)
        return np.outer(amplitude * along * self._waves(points, 1, self.spacing), self.axes[2])

    def bow(self, points: Array, share: float = USUAL_BOW) -> Array:
        """Return the (n, 3) displacements of stiffeners that bow with their plating, as columns.

        Args:
            points: (n, 3) the nodes of the panel.
            share: The bow over the span. A positive one moves the first bay up the webs, so that
                compression bends more of itself into the plating there. Try both signs.
        """
        return np.outer(share * self.span * self._waves(points, 0, self.span), self.axes[2])

    def sway(self, points: Array, height: float, share: float = USUAL_BOW) -> Array:
        """Return the (n, 3) displacements of stiffeners that lean sideways about their feet.

        Args:
            points: (n, 3) the nodes of the panel.
            height: That of the stiffeners.
            share: The sway at that height, over the span.
        """
        lean = (points - self.origin) @ self.axes[2] / height
        return np.outer(share * self.span * lean * self._waves(points, 0, self.span), self.axes[1])

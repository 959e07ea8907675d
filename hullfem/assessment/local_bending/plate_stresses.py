"""The greatest stress in each shell of plating: the mesh's membrane stress, and the plate's bending."""

import math
from dataclasses import dataclass

import numpy as np

from hullfem import fem
from hullfem.arrays import Array
from hullfem.assessment.local_bending.cells import Cells
from hullfem.assessment.local_bending.edges import CellEdges
from hullfem.assessment.local_bending.parts import dot, greatest, members
from hullfem.assessment.local_bending.plate_shapes import CORNERS
from hullfem.assessment.local_bending.plates import PlateGroup, PlateLoads, Plates
from hullfem.assessment.local_bending.unknowns import Unknowns
from hullfem.results.fields import largest

_READINGS_ACROSS = 12
_READINGS_PER_BREADTH = 4
_DENSEST = 3
"""Under a patch, or on a fine mesh, a plate is read up to this many times as closely."""
_CROSSING = 1 / 8
"""In breadths. Within this of a corner where members cross, theory has no finite stress."""
_OPEN_CORNER = 1 / 14
"""In breadths. Within this of a corner on an edge with no support, the plate is not accurate."""
_FADING = (4, 10)
"""From the first to the second number of elements across a regular cell that is no plain
rectangle, the mesh's own bending takes over from the plate's."""
_VON_MISES = np.array([[1, -0.5, 0], [-0.5, 1, 0], [0, 0, 3]])
_BOTTOM, _MIDDLE, _TOP = range(3)


@dataclass(frozen=True, eq=False)
class ShellStresses:
    """What local bending gives for each of the cells' shells.

    Attributes:
        stresses: (shells, 3) the greatest von Mises, normal and shear stress on its faces, in Pa.
        bending: (shells, 3) the bending stresses on its top face where they are greatest, in Pa.
        deflections: The greatest deflection of its cell from the cell's supported edges, in m.
    """

    stresses: Array
    bending: Array
    deflections: Array


def per_moment(mesh: fem.Mesh) -> Array:
    """Return for each shell the stress on its top face per moment, in 1/m²."""
    found = [section.stress[_TOP, 0, 3] / section.abd[3, 3] for section in mesh.shells.sections]
    return np.array(found)[mesh.shells.section]


def on_faces(membrane: Array, bending: Array, starts: Array) -> Array:
    """Return the greatest von Mises, normal and shear stress on either face of each shell.

    Args:
        membrane: (shells, 3) stresses.
        bending: (readings, 3) stresses on the top face, in the order of the shells.
        starts: The first reading of each shell.
    """
    weighted = bending @ _VON_MISES
    at_readings = np.repeat(membrane, np.diff(starts, append=len(bending)), axis=0)
    added = dot(weighted, bending) + 2 * np.abs(dot(weighted, at_readings))
    von_mises = np.sqrt(dot(membrane @ _VON_MISES, membrane) + np.maximum.reduceat(added, starts))
    components = membrane + np.copysign(np.maximum.reduceat(np.abs(bending), starts), membrane)
    return np.column_stack([von_mises, largest(components[:, :2]), np.abs(components[:, 2])])


class PlateStresses:
    """Reads the plates on grids, and gives each shell the worst of the readings that it covers.

    Attributes:
        per_moment: For each of the cells' shells, the stress on its face per moment, in 1/m².
        trust: For each cell, how far the mesh's own bending counts in place of the plate's.
    """

    def __init__(
        self, mesh: fem.Mesh, cells: Cells, edges: CellEdges, unknowns: Unknowns, plates: Plates
    ) -> None:
        self._cells = cells
        self._plates = plates
        self.per_moment = per_moment(mesh)[cells.shells]
        counts = 1 / cells.mean(np.diff(plates.limits, axis=2)[:, :, 0])
        across = counts[np.arange(cells.count), plates.sizes.argmin(axis=1)]
        self._density = np.round(across / _READINGS_ACROSS).clip(1, _DENSEST)
        is_rough = cells.is_regular & ~cells.is_rectangle
        self.trust = np.where(is_rough, np.interp(across, _FADING, (0, 1)), 0)
        self._is_supported = ~np.append(edges.is_bare, False)[edges.of_cell]
        is_outer = np.append(edges.is_outer, True)[edges.of_cell]
        first, second = CORNERS.astype(int).T
        is_inner = ~(is_outer[:, second] & is_outer[:, 2 + first])
        is_framed = self._is_supported[:, second] & self._is_supported[:, 2 + first]
        is_held = ~unknowns.is_free[unknowns.of_node[cells.corners]]
        self._clearances = np.select([~is_framed, is_inner & is_held], [_OPEN_CORNER, _CROSSING], 0)

    def _moments(
        self, group: PlateGroup, cells: Array, motions: Array, places: list[Array]
    ) -> Array:
        """Return (cells, first places, second places, 3) moments per breadth, in N."""
        shape = group.shape
        plates = self._plates
        first, second = plates.sizes[cells].T
        orders = (2, 0), (0, 2), (1, 1)
        derivatives = np.stack([shape.sample(motions, places, each) for each in orders], axis=3)
        per_derivative = -np.column_stack([1 / first**2, 1 / second**2, 2 / (first * second)])
        rigidities = per_derivative[:, :, None] * plates.rigidities[cells]
        moments = (derivatives.reshape(len(cells), -1, 3) @ rigidities).reshape(derivatives.shape)
        for corner, clearances in zip(CORNERS, self._clearances[cells].T, strict=True):
            distances = [np.abs(places[k] - corner[k]) * shape.breadths[k] for k in (0, 1)]
            for clearance in (_CROSSING, _OPEN_CORNER):
                near = [each < clearance for each in distances]
                moments[np.ix_(clearances == clearance, *near)] = 0
        return moments

    def _sag(self, group: PlateGroup, cells: Array, motions: Array, places: list[Array]) -> Array:
        """Return each plate's greatest deflection from the supported sides that are nearest."""
        deflections = group.shape.sample(motions, places, (0, 0))
        sags = np.full((len(cells), 2), np.inf)
        for direction, sides in enumerate(([2, 3], [0, 1])):
            rows = np.moveaxis(deflections, 1 + direction, 2)
            weights = self._is_supported[cells][:, sides, None] * (
                np.array([1 - places[direction], places[direction]]) + 1e-9
            )
            totals = weights.sum(axis=1, keepdims=True)
            chords = rows[:, :, [0, -1]] @ (weights / np.where(totals > 0, totals, 1))
            is_held = totals.any(axis=(1, 2))
            sags[is_held, direction] = np.abs(rows - chords).max(axis=(1, 2))[is_held]
        least = sags.min(axis=1)
        return np.where(np.isfinite(least), least, np.ptp(deflections, axis=(1, 2)))

    def _readings(self, shells: Array, plates: Array, moments: Array) -> tuple[Array, Array]:
        """Return the moments on the grid that each shell covers, and each shell's first row."""
        grid = np.array(moments.shape[1:3])
        low, high = np.round(self._plates.limits[shells].T * (grid - 1)[:, None]).astype(int)
        widths = high - low + 1
        counts = widths.prod(axis=0)
        starts = np.cumsum(counts) - counts
        shell = np.repeat(np.arange(len(shells)), counts)
        first, second = np.divmod(np.arange(len(shell)) - starts[shell], widths[1, shell])
        origins = (plates * grid[0] + low[0]) * grid[1] + low[1]
        return moments.reshape(-1, 3)[origins[shell] + first * grid[1] + second], starts

    def read(self, loads: PlateLoads, corrections: Array, membrane: Array) -> ShellStresses:
        """Return the stresses of the corrected plates, with (shells, 3) membrane stresses."""
        cells = self._cells
        found = ShellStresses(
            np.zeros_like(membrane), np.zeros_like(membrane), np.zeros(len(membrane))
        )
        density = np.where(loads.is_concentrated, _DENSEST, self._density).astype(int)
        in_cell = members(cells.cell, cells.count)
        for group, outer, own in zip(self._plates.groups, loads.motions, loads.loads, strict=True):
            motions = group.shape.condensed.motions(outer + group.equations.own(corrections), own)
            wanted = (2 * math.ceil(_READINGS_PER_BREADTH * b / 2) for b in group.shape.breadths)
            counts = [max(_READINGS_ACROSS, count) for count in wanted]
            for level in np.unique(density[group.cells]):
                rows = density[group.cells] == level
                chosen = group.cells[rows]
                places = [np.linspace(0, 1, level * count + 1) for count in counts]
                shells = np.concatenate([in_cell[cell] for cell in chosen])
                plates = np.searchsorted(chosen, cells.cell[shells])
                moments = self._moments(group, chosen, motions[rows], places)
                readings, starts = self._readings(shells, plates, moments)
                shell = np.repeat(np.arange(len(shells)), np.diff(starts, append=len(readings)))
                bending = readings * self.per_moment[shells][shell, None]
                found.stresses[shells] = on_faces(membrane[shells], bending, starts)
                sizes = dot(bending @ _VON_MISES, bending)
                found.bending[shells] = bending[greatest(shell, sizes, len(shells))]
                found.deflections[shells] = self._sag(group, chosen, motions[rows], places)[plates]
        return found

    def fade(self, found: ShellStresses, stresses: fem.Stresses, at_corners: Array) -> None:
        """Let the mesh's own bending, read at the outlines of the cells, take over where it can.

        Args:
            found: What the plates gave. It is changed in place.
            stresses: The mesh's own, at the centres of the shells.
            at_corners: The same at their corners, as `fem.corner_stresses` gives them.
        """
        cells = self._cells
        rows = np.flatnonzero(self.trust[cells.cell])
        shells = cells.shells[rows]
        corners = (at_corners[shells, :, _TOP] - at_corners[shells, :, _BOTTOM]) / 2
        middles = (corners + np.roll(corners, -1, axis=1)) / 2
        centres = (stresses.shells[shells, _TOP] - stresses.shells[shells, _BOTTOM]) / 2
        bending = np.where(cells.on_rim[rows, :, None], middles, centres[:, None])
        starts = 4 * np.arange(len(rows))
        own = on_faces(stresses.shells[shells, _MIDDLE], bending.reshape(-1, 3), starts)
        trust = self.trust[cells.cell[rows], None]
        sizes = (1 - trust) * np.abs(found.stresses[rows]) + trust * np.abs(own)
        found.stresses[rows] = np.copysign(sizes, np.where(trust < 0.5, found.stresses[rows], own))
        worst = bending[np.arange(len(rows)), fem.von_mises(bending).argmax(axis=1)]
        found.bending[rows] = (1 - trust) * found.bending[rows] + trust * worst

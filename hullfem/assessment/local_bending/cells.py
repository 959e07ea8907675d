"""The plating of a mesh as cells: its fields, divided at floating frames and at lines of support."""

from collections import defaultdict

import numpy as np

from hullfem.arrays import Array, lengths, unit
from hullfem.assessment.local_bending.parts import (
    Holds,
    Separated,
    dot,
    element_edges,
    greatest,
    means,
    members,
)
from hullfem.assessment.local_bending.plate_shapes import (
    CORNERS,
    SIDE_DIRECTION,
    SIDE_ENDS,
)
from hullfem.geometry.topology.members import PLATES
from hullfem.geometry.topology.parts import Field
from hullfem.meshing.connectivity import pieces
from hullfem.meshing.edges import Adjacency
from hullfem.meshing.labelled import LabelledMesh

_MOST_MISFIT = 0.12
"""How far the outline of a regular cell may be from its four straight sides, in breadths."""
_MOST_SKEW = np.sin(np.radians(30))
_MOST_TAPER = 0.5
"""The least ratio of a regular cell's opposite sides."""
_MOST_RISE = 0.15
"""The greatest mean height of a regular cell above its chord, in breadths."""
_ALMOST_RECTANGLE = 0.2
"""A flat cell counts as a rectangle while it uses less than this share of the limits above."""
_ALMOST_FLAT = 0.1
"""A cell counts as flat while its mean height above its chord is less than this, in thicknesses."""


def _stretches(structure: LabelledMesh, shells: Array) -> Array:
    """Label shells by their field, and in it by the stiffener spans that they lie beside."""
    labels = structure.labels
    ends: dict[Field, set[float]] = defaultdict(set)
    for span in labels.topology.spans:
        for field in span.beside if span.floating else ():
            ends[field].update(span.points[[0, -1], 0].round(4))
    own = labels.field[shells]
    x = structure.mesh.centres[shells, 0]
    in_field = members(own, len(labels.topology.fields))
    stretch = np.zeros(len(shells), int)
    for field, rows in zip(labels.topology.fields, in_field, strict=True):
        if field in ends:
            stretch[rows] = np.searchsorted(sorted(ends[field]), x[rows])
    return own * (stretch.max(initial=0) + 1) + stretch


def _rise(field: Field, normal: Array) -> float:
    """Return a curved field's mean height above its chord, along a normal, in breadths."""
    if not np.isfinite(field.radius):
        return 0.0
    middle = field.strips[len(field.strips) // 2].x
    points = np.vstack([strip.points for strip in field.strips if strip.x == middle])
    across = points @ field.axes[1, 1:]
    order = np.argsort(across)
    across, heights = across[order], (points @ normal[1:])[order]
    heights = heights - np.interp(across, across[[0, -1]], heights[[0, -1]])
    mean = np.diff(across) @ (heights[1:] + heights[:-1]) / 2 / np.ptp(across)
    # A few facets lie inside the curve that they stand for, so they give only its side.
    return float(np.copysign(max(field.sizes[1] / (12 * field.radius), 0), mean))


class Cells:
    """The cells of a mesh under some supports.

    A regular cell has four nearly straight sides, and is joined to its neighbours. Any other cell
    stands alone.

    Args:
        structure: The mesh.
        holds: The supports.

    Attributes:
        count: The number of cells.
        shells: The shells that are in a cell.
        cell: The cell of each of `shells`.
        is_member: A mask of the other elements that can hold them, which the gauges cannot.
        copies: The cells, each with its own copies of its nodes.
        field: For each cell, its index in the topology's fields.
        axes: (cells, 3, 3) rows: the mean axes of its shells.
        corners: (cells, 4) the nodes at its corners.
        corner_copies: (cells, 4) its copies of those nodes.
        sizes: (cells, 2) the lengths of the rectangle that stands for it, in m.
        curvature: Of each cell in its second direction, in 1/m. It is positive where the cell's
            edges rise along its normal.
        is_regular: A mask of the regular cells.
        is_rectangle: A mask of the cells that are flat rectangles, with nothing inside.
        places: (copies, 2) the place of each copy in its cell, from 0 to 1 in each direction.
        on_rim: (shells, 4) a mask of the edges of `shells` that are on the outline of their cell.
        rim: (n, 2) the copies at the ends of each mesh edge on the outline of a cell.
        rim_side: The side of its cell that each of those is on.
        rim_shell: The shell of each of those.
        is_propped: A mask of the copies inside a cell that a support or another member holds.
    """

    def __init__(self, structure: LabelledMesh, holds: Holds) -> None:
        self._mesh = mesh = structure.mesh
        labels = structure.labels
        is_plating = structure.of_kind(*PLATES)[: len(mesh.shells)] & (labels.field >= 0)
        self.shells = np.flatnonzero(is_plating)
        self.is_member = np.ones(mesh.element_count, bool)
        self.is_member[self.shells] = False
        is_gauge = np.array([section.is_rod for section in mesh.beams.sections], bool)
        self.is_member[len(mesh.shells) : mesh.first_solid] = ~is_gauge[mesh.beams.section]
        self._areas = lengths(mesh.shell_area_vectors[self.shells])
        self.cell, self.on_rim = self._divide(_stretches(structure, self.shells), holds)
        self.count = int(self.cell.max(initial=-1)) + 1
        part = np.full(mesh.first_solid, -1)
        part[self.shells] = self.cell
        self.copies = Separated(mesh, part)
        self.field = np.zeros(self.count, int)
        self.field[self.cell] = labels.field[self.shells]
        self.fields = [labels.topology.fields[k] for k in self.field]
        self.rim = element_edges(self.copies.corners)[self.on_rim]
        self.rim_shell = self.shells[np.nonzero(self.on_rim)[0]]

        normal = unit(self.mean(mesh.shell_axes[self.shells, 2]))
        # Mirroring turns a bulkhead's first axis round, so across the centreline they would cancel.
        first = mesh.shell_axes[self.shells, 0]
        of_field = np.array([field.axes[0] for field in self.fields]).reshape(-1, 3)[self.cell]
        first = np.where((first * of_field).sum(axis=1, keepdims=True) < 0, -first, first)
        second = unit(np.cross(normal, self.mean(first)))
        self.axes = np.stack([np.cross(second, normal), second, normal], axis=1)
        self.corner_copies = self._find_corners()
        self.corners = self.copies.node[self.corner_copies]
        self._fit_rectangles()
        self.is_propped = self._find_props(holds)
        self.is_rectangle[self.copies.part[self.is_propped]] = False

    def mean(self, values: Array) -> Array:
        """Return each cell's mean of a value or a row for each of `shells`."""
        return means(self.cell, values, self._areas, self.count)

    def _divide(self, stretch: Array, holds: Holds) -> tuple[Array, Array]:
        """Return the cell of each shell, and a (shells, 4) mask of the edges on an outline."""
        mesh = self._mesh
        edges = Adjacency.of(mesh.shells.nodes[self.shells])
        owner = edges.side_cell
        order = np.lexsort((stretch[owner], edges.side_edge))
        first, second = order[:-1], order[1:]
        is_shared = edges.side_edge[first] == edges.side_edge[second]
        is_shared &= stretch[owner[first]] == stretch[owner[second]]
        first, second = first[is_shared], second[is_shared]
        normals = mesh.shell_axes[self.shells[owner[first]], 2]
        is_open = ~holds.deflection(edges.side_nodes[first], normals)
        cell = pieces(owner[first[is_open]], owner[second[is_open]], len(self.shells))
        is_inside = cell[owner[first]] == cell[owner[second]]
        is_outer = np.ones(len(owner), bool)
        is_outer[first[is_inside]] = is_outer[second[is_inside]] = False
        on_rim = edges.of_cell >= 0
        on_rim[edges.of_cell >= 0] = is_outer
        return cell.astype(np.int64), on_rim

    def _in_plane(self, cells: Array, points: Array) -> Array:
        return np.einsum("nik,nk->ni", self.axes[cells, :2], points)

    def _bounds(self, values: Array) -> tuple[Array, Array]:
        """Return each cell's least and greatest of (copies, 2) values."""
        starts = np.searchsorted(self.copies.part, np.arange(self.count))
        return np.minimum.reduceat(values, starts), np.maximum.reduceat(values, starts)

    def _find_corners(self) -> Array:
        """Return the copies that lie farthest out on each cell's diagonals, once it is unskewed."""
        copies = self.copies
        flat = self._in_plane(copies.part, self._mesh.nodes[copies.node])
        flat -= self.mean(flat[copies.corners].mean(axis=1))[copies.part]
        spread = self.mean((flat[copies.corners] ** 2).mean(axis=1))
        product = self.mean(flat[copies.corners].prod(axis=2).mean(axis=1))
        is_longer = (spread.argmax(axis=1)[:, None] == [0, 1])[copies.part]
        slope = (product / spread.max(axis=1))[copies.part, None]
        flat -= np.where(is_longer, 0, slope * flat[:, ::-1])
        low, high = self._bounds(flat)
        flat /= (high - low)[copies.part]
        farthest = [greatest(copies.part, flat @ (2 * each - 1), self.count) for each in CORNERS]
        return np.column_stack(farthest)

    def locate(self, cells: Array, points: Array) -> tuple[Array, Array]:
        """Return the (n, 2) places of points in their cells, and (n, 2, 3) those places' gradients."""
        origin, first, second, warp = self._maps[cells].transpose(1, 0, 2)
        wanted = self._in_plane(cells, points) - origin
        places = np.full((len(cells), 2), 0.5)
        for _ in range(3):
            along = first + warp * places[:, 1:]
            across = second + warp * places[:, :1]
            miss = wanted - first * places[:, :1] - across * places[:, 1:]
            area = along[:, 0] * across[:, 1] - along[:, 1] * across[:, 0]
            rows = [across[:, ::-1] * [1, -1], along[:, ::-1] * [-1, 1]]
            inverse = np.stack(rows, axis=1) / area[:, None, None]
            places = (places + dot(inverse, miss[:, None])).clip(0, 1)
        return places, inverse @ self.axes[cells, :2]

    def _fit_rectangles(self) -> None:
        """Find which cells are regular, and map every cell onto its rectangle."""
        mesh = self._mesh
        copies = self.copies
        corners = np.einsum("nik,nck->nci", self.axes[:, :2], mesh.nodes[self.corners])
        sides = np.diff(corners[:, SIDE_ENDS], axis=2)[:, :, 0]
        pairs = lengths(sides).reshape(-1, 2, 2).clip(1e-9)
        self.sizes = pairs.mean(axis=2)
        rise = np.array(list(map(_rise, self.fields, self.axes[:, 2])))
        self.curvature = -12 * rise / np.array([field.sizes[1] for field in self.fields])

        rim_cell = copies.part[self.rim[:, 0]]
        rim_ends = np.stack(
            [self._in_plane(rim_cell, mesh.nodes[copies.node[end]]) for end in self.rim.T], axis=1
        )
        arms = rim_ends[:, None] - corners[rim_cell][:, SIDE_ENDS[:, :1]]
        across = unit(sides)[rim_cell][:, :, None, ::-1] * [1, -1]
        distances = np.abs(dot(arms, across)).max(axis=2)
        self.rim_side = distances.argmin(axis=1)
        misfit = np.zeros(self.count)
        np.maximum.at(misfit, rim_cell, distances.min(axis=1))
        mean_sides = unit(sides.reshape(-1, 2, 2, 2).mean(axis=2))
        unlikeness = np.max(
            [
                misfit / self.sizes.min(axis=1) / _MOST_MISFIT,
                np.abs(dot(mean_sides[:, 0], mean_sides[:, 1])) / _MOST_SKEW,
                (1 - pairs.min(axis=2) / pairs.max(axis=2)).max(axis=1) / (1 - _MOST_TAPER),
            ],
            axis=0,
        )
        is_whole = np.array([not field.openings for field in self.fields], bool)
        has_sides = np.bincount(4 * rim_cell + self.rim_side, minlength=4 * self.count) > 0
        self.is_regular = (unlikeness < 1) & (np.abs(rise) < _MOST_RISE) & is_whole
        self.is_regular &= has_sides.reshape(-1, 4).all(axis=1)
        thickness = self.mean(mesh.thicknesses[self.shells])
        is_flat = np.abs(rise) * self.sizes[:, 1] < _ALMOST_FLAT * thickness
        self.is_rectangle = self.is_regular & is_flat & (unlikeness < _ALMOST_RECTANGLE)
        self.sizes[:, 1] *= np.sqrt(1 - np.minimum(dot(*mean_sides.transpose(1, 0, 2)) ** 2, 0.5))

        self._box_irregular_cells(corners)
        warp = corners[:, 0] - corners[:, 1] + corners[:, 2] - corners[:, 3]
        from_first = corners - corners[:, :1]
        self._maps = np.stack([corners[:, 0], from_first[:, 1], from_first[:, 3], warp], axis=1)
        self.places = self.locate(copies.part, mesh.nodes[copies.node])[0]

    def _box_irregular_cells(self, corners: Array) -> None:
        """Give each irregular cell the corners of a box around it, and the sizes of its field."""
        copies = self.copies
        low, high = self._bounds(self._in_plane(copies.part, self._mesh.nodes[copies.node]))
        is_whole_field = np.bincount(self.field)[self.field] == 1
        for cell in np.flatnonzero(~self.is_regular):
            field = self.fields[cell]
            middle = (low[cell] + high[cell]) / 2
            self.sizes[cell] = np.minimum(field.sizes, high[cell] - low[cell])
            if is_whole_field[cell]:  # it may go on beyond a plane of symmetry
                middle = self.axes[cell, :2] @ field.centre
                self.sizes[cell] = field.sizes
            reach = np.maximum(high[cell] - middle, middle - low[cell])
            corners[cell] = middle + (2 * CORNERS - 1) * reach

    def _find_props(self, holds: Holds) -> Array:
        mesh = self._mesh
        copies = self.copies
        is_touched = np.zeros(len(mesh.nodes), bool)
        is_touched[mesh.element_nodes[self.is_member]] = True
        is_touched |= np.bincount(copies.node, minlength=len(mesh.nodes)) > 1
        is_held = holds.deflection(copies.node[:, None], self.axes[copies.part, 2])
        is_propped = is_touched[copies.node] | is_held
        is_propped[self.rim] = False
        return is_propped

    @property
    def rim_places(self) -> Array:
        """(n, 2): where the ends of each edge of `rim` are along their side."""
        return self.places[self.rim, SIDE_DIRECTION[self.rim_side, None]]

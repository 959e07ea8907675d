"""The edges of the regular cells: what lies along each, and how the mesh moves it.

An edge runs from its lower node to its higher. It deflects along its normal, and turns about its
own direction by the right-hand rule.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from hullfem.arrays import Array, lengths, unit
from hullfem.assessment.local_bending import modes
from hullfem.assessment.local_bending.cells import Cells
from hullfem.assessment.local_bending.parts import Holds, dot, edge_keys, element_edges, means
from hullfem.assessment.local_bending.plate_shapes import SIDE_DIRECTION, SIDE_ENDS
from hullfem.assessment.local_bending.span_lines import SpanLines
from hullfem.meshing import connectivity
from hullfem.meshing.labelled import LabelledMesh

FITTED_DEGREE = 12
"""The highest degree of the modes that are fitted to the mesh's motion along an edge."""
_LEAST_DEGREE = 5
_DEGREE_PER_BREADTH = 2
"""An edge gets so many more modes for each breadth of its cells that it is long."""
_MOST_DEGREE = 32
_PIECES_PER_MODE = 1.5
_TRUSTED_PIECES = 6
"""With more elements than this along an edge, the mesh's rotation of it soon counts alone."""
COPLANAR = np.cos(np.radians(14))
"""Shells whose normals have a smaller scalar product meet in a knuckle, which supports them."""


@dataclass(frozen=True, eq=False)
class EdgeMotions:
    """The mesh's motion along each edge, in the edge's modes up to `FITTED_DEGREE`.

    Attributes:
        bulges: (edges, modes, 3) displacements from the line between its ends, in m.
        rotations: (edges, modes) in radians.
    """

    bulges: Array
    rotations: Array

    def of(self, edges: Array, normals: Array, degree: int) -> Array:
        """Return the (n, 2 x degree) bulges along some normals, and then the rotations."""
        found = np.zeros((len(edges), 2 * degree))
        fitted = min(degree, FITTED_DEGREE)
        found[:, : fitted - 1] = dot(self.bulges[edges, : fitted - 1], normals[:, None])
        found[:, degree - 1 : degree + fitted] = self.rotations[edges, : fitted + 1]
        return found


def _look_up(keys: Array, wanted: Array) -> tuple[Array, Array]:
    """Return every pair of indices, in `wanted` and in `keys`, at which the two are equal."""
    order = np.argsort(keys, kind="stable")
    starts = np.searchsorted(keys[order], wanted)
    counts = np.searchsorted(keys[order], wanted, side="right") - starts
    rows = np.repeat(np.arange(len(wanted)), counts)
    return rows, order[starts[rows] + np.arange(len(rows)) - (np.cumsum(counts) - counts)[rows]]


class CellEdges:
    """The edges of the regular cells. Cells whose sides have the same two ends share an edge.

    Args:
        structure: The mesh.
        cells: Its cells.
        lines: Its spans.
        holds: The supports.

    Attributes:
        count: The number of edges.
        of_cell: (cells, 4) the edge on each side of each regular cell.
        is_reversed: (cells, 4) whether that edge runs against the side.
        nodes: (edges, 2) their ends.
        directions: (edges, 3) unit vectors from the first end to the second.
        normals: (edges, 3) up the web of the beam along each, or else the normal of a cell.
        lengths: Of each edge, in m.
        degrees: Of each edge. The opposite edges of a cell have the same.
        piece_edge: The edges of the mesh are pieces of these edges; this is the edge of each.
        piece_nodes: (pieces, 2) their nodes, in the order of the edge.
        piece_places: (pieces, 2) the places of those nodes along the edge.
        piece_segment: The segment of a span that lies along each piece, or -1.
        is_beam: A mask of the edges that one span runs along and carries.
        is_bare: A mask of the edges that nothing supports.
        is_outer: A mask of the edges at which the structure ends.
        can_turn: A mask of the edges whose rotation is found anew. The others keep the mesh's.
        is_balanced: A mask of the edges that plating with other edges meets. Its load is taken to
            balance theirs, so a load does not turn them.
        goes_on: A mask of those beyond which that plating goes on smoothly, and not at a knuckle.
        springs: The moment per radian with which shells that are not its own hold each edge, in N m.
    """

    def __init__(
        self, structure: LabelledMesh, cells: Cells, lines: SpanLines, holds: Holds
    ) -> None:
        self._mesh = mesh = structure.mesh
        ends = cells.corners[:, SIDE_ENDS]
        self.is_reversed = ends[:, :, 0] > ends[:, :, 1]
        sides = np.flatnonzero(np.repeat(cells.is_regular, 4))
        keys = edge_keys(ends, len(mesh.nodes)).ravel()[sides]
        _, first, edge, self._sharing = np.unique(keys, True, True, True)
        self.count = len(first)
        self.of_cell = np.full((cells.count, 4), -1)
        self.of_cell.flat[sides] = edge
        self.nodes = np.sort(ends.reshape(-1, 2)[sides[first]], axis=1)
        self.directions = unit(np.diff(mesh.nodes[self.nodes], axis=1)[:, 0])
        self.normals = cells.axes[sides[first] // 4, 2]
        self.degrees = self._find_degrees(cells)
        self._find_pieces(cells, sides[first])
        self._find_supports(structure, cells, lines, holds)
        self._bulge_fit, self._rotation_fit = self._fits()

    def mean(self, values: Array) -> Array:
        """Return each edge's mean of a value or a row for each piece."""
        return means(self.piece_edge, values.astype(float), self._piece_lengths, self.count)

    def _find_degrees(self, cells: Cells) -> Array:
        edges = self.of_cell[cells.is_regular]
        row = connectivity.pieces(edges[:, [0, 2]].ravel(), edges[:, [1, 3]].ravel(), self.count)
        sizes = cells.sizes[cells.is_regular]
        breadths = (sizes / sizes.min(axis=1, keepdims=True))[:, SIDE_DIRECTION].ravel()
        typical = np.exp(means(row[edges].ravel(), np.log(breadths), 1 / breadths, self.count))
        degrees = _LEAST_DEGREE + np.round(_DEGREE_PER_BREADTH * typical[row])
        return degrees.clip(max=_MOST_DEGREE).astype(int)

    def _find_pieces(self, cells: Cells, first_sides: Array) -> None:
        rim_sides = 4 * cells.copies.part[cells.rim[:, 0]] + cells.rim_side
        rows = np.flatnonzero(np.isin(rim_sides, first_sides))
        places = cells.rim_places[rows]
        places = np.where(self.is_reversed.ravel()[rim_sides[rows], None], 1 - places, places)
        order = places.argsort(axis=1)
        self.piece_edge = self.of_cell.ravel()[rim_sides[rows]]
        self.piece_places = np.take_along_axis(places, order, 1)
        self.piece_nodes = np.take_along_axis(cells.copies.node[cells.rim[rows]], order, 1)
        self._piece_normals = self._mesh.shell_axes[cells.rim_shell[rows], 2]
        self._piece_lengths = lengths(np.diff(self._mesh.nodes[self.piece_nodes], axis=1)[:, 0])
        self.lengths = np.bincount(self.piece_edge, self._piece_lengths, self.count)

    def _find_supports(
        self, structure: LabelledMesh, cells: Cells, lines: SpanLines, holds: Holds
    ) -> None:
        mesh = self._mesh
        edge = self.piece_edge
        keys = edge_keys(self.piece_nodes, len(mesh.nodes))

        def share(pieces: Array) -> Array:
            """Return the share of each edge's length that some pieces make up."""
            return self.mean(np.bincount(pieces, minlength=len(keys)) > 0)

        all_keys = edge_keys(element_edges(mesh.element_nodes[:, :4]), len(mesh.nodes))
        piece, found = _look_up(all_keys.ravel(), keys)
        element = found // 4
        is_plating = np.isin(element, cells.shells)
        plating, shells = piece[is_plating], element[is_plating]
        facing = np.abs(dot(mesh.shell_axes[shells, 2], self._piece_normals[plating]))
        on_knuckle = share(plating[facing < COPLANAR]) > 0.5
        has_strangers = self.mean(np.bincount(plating, minlength=len(keys)) > self._sharing[edge])
        overlaps = self.mean(np.bincount(_look_up(keys, keys)[0]) > 1) > 0
        is_held = self.mean(holds.deflection(self.piece_nodes, self.normals[edge])) > 0.5
        is_clamped = self.mean(holds.rotation(self.piece_nodes, self.directions[edge])) > 0.5

        can_deflect = ~(on_knuckle | overlaps | is_held)
        self.is_beam = can_deflect & self._find_spans(lines, keys)
        has_member = share(piece[cells.is_member[element]]) >= 0.5
        self.is_bare = can_deflect & ~has_member & (has_strangers == 0)
        self.can_turn = ~is_clamped
        self.is_balanced = has_strangers > 0.5
        webs = np.vstack([lines.axes[:, 2], np.zeros(3)])[self.piece_segment]
        self.normals[self.is_beam] = unit(self.mean(webs))[self.is_beam]

        is_web = ~is_plating & (element < len(mesh.shells)) & ~self.is_beam[edge[piece]]
        self.springs = self._web_springs(structure, piece[is_web], element[is_web])
        own_edges = self.of_cell[cells.cell[np.searchsorted(cells.shells, shells)]]
        is_stranger = (own_edges != edge[plating, None]).all(axis=1)
        self.goes_on = share(plating[is_stranger & (facing >= COPLANAR)]) > 0.5
        trust = 1 + (np.bincount(edge, minlength=self.count) / _TRUSTED_PIECES) ** 2
        self.is_outer = (
            (self._sharing == 1) & ~self.is_beam & ~self.is_balanced & (self.springs == 0)
        )
        self.springs += trust * self._web_springs(
            structure, plating[is_stranger], shells[is_stranger]
        )

    def _find_spans(self, lines: SpanLines, keys: Array) -> Array:
        """Find each piece's segment, and return a mask of the edges with one span all along."""
        pieces, segments = _look_up(edge_keys(lines.nodes, len(self._mesh.nodes)), keys)
        self.piece_segment = np.full(len(keys), -1)
        self.piece_segment[pieces] = segments
        has_web = np.array([not section.profile.is_tube for section in lines.sections], bool)
        span = np.append(np.where(has_web[lines.span], lines.span, -1), -1)[self.piece_segment]
        any_span = np.zeros(self.count, int)
        any_span[self.piece_edge] = span
        return self.mean((span < 0) | (span != any_span[self.piece_edge])) == 0

    def _web_springs(self, structure: LabelledMesh, pieces: Array, webs: Array) -> Array:
        """Take each web as a strip that is clamped at its other side, or at half the edge's length."""
        mesh = self._mesh
        labels = structure.labels
        rigidities = np.array([section.abd[4, 4] for section in mesh.shells.sections])
        depths = np.array([*(min(field.sizes) for field in labels.topology.fields), np.inf])
        edges = self.piece_edge[pieces]
        depth = np.minimum(depths[labels.field[webs]], self.lengths[edges] / 2)
        springs = 4 * rigidities[mesh.shells.section[webs]] / depth * self._piece_lengths[pieces]
        return np.bincount(edges, springs, self.count).astype(float)

    def _fits(self) -> tuple[sparse.csr_array, sparse.csr_array]:
        """Return the matrices from values at the pieces' ends to the modes that a mesh can show."""
        places = self.piece_places
        widths = np.diff(places).clip(1e-9)
        pieces = np.bincount(self.piece_edge, minlength=self.count)
        highest = np.ceil(pieces / _PIECES_PER_MODE)[self.piece_edge, None, None]
        size = FITTED_DEGREE + 1
        rises = np.diff(modes.deflections(FITTED_DEGREE, places), axis=1) / widths[:, None]
        bulges = rises * np.array([[-1], [1]])
        shares, weights = modes.gauss_points(3)
        rotations = modes.rotations(FITTED_DEGREE, places[:, :1] + widths * shares)
        rotations = widths[:, None] * (np.array([1 - shares, shares]) * weights @ rotations)

        def matrix(weights: Array) -> sparse.csr_array:
            weights = weights * (np.arange(size) <= highest)
            piece, end, mode = np.nonzero(weights)
            rows = size * self.piece_edge[piece] + mode
            shape = size * self.count, places.size
            return sparse.csr_array((weights[piece, end, mode], (rows, 2 * piece + end)), shape)

        return matrix(bulges), matrix(rotations)

    def motions(self, motion: Array) -> EdgeMotions:
        """Fit the modes of every edge to a motion of the mesh."""
        at_ends = motion[self.piece_nodes]
        turning = dot(at_ends[:, :, 3:], self.directions[self.piece_edge, None])
        bulges = self._bulge_fit @ at_ends[:, :, :3].reshape(-1, 3)
        rotations = self._rotation_fit @ turning.ravel()
        size = FITTED_DEGREE + 1
        return EdgeMotions(bulges.reshape(-1, size, 3)[:, 2:], rotations.reshape(-1, size))

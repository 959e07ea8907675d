"""The unknowns of the fine model. Each is a correction to a motion that the mesh has given.

Every edge has its bulges and its rotations. A corner has a deflection, and a slope for each plane
in which beams meet there. Wherever members cross, the deflection stays the mesh's: that is the
share of the frames and of the hull girder.
"""

import numpy as np
from scipy import sparse

from hullfem import fem
from hullfem.arrays import Array
from hullfem.assessment.local_bending import modes
from hullfem.assessment.local_bending.cells import Cells
from hullfem.assessment.local_bending.edges import CellEdges
from hullfem.assessment.local_bending.parts import Holds, dot
from hullfem.assessment.local_bending.plate_shapes import SIDE_DIRECTION
from hullfem.assessment.local_bending.span_lines import PARALLEL, SpanLines


class BeamEnds:
    """The two ends of each edge that is a beam. Arrays have the shape (beams, 2).

    Attributes:
        edges: (beams,) those edges.
        nodes: The node at each end.
        segments: The span's segment there.
        stations: The span's station there.
        tips: The node at the top of the web there, or -1.
        sideways: (beams, 3) the direction that makes the edge's axes right-handed.
        joint: Ends that turn together have the same joint.
        signs: 1 where the end's sideways direction is that of its joint, and otherwise -1.
        is_tip_held: Whether a support holds the top of the web lengthwise, which clamps the end.
        is_clamped: Whether a support keeps the end from turning.
        is_alone: Whether the span goes on outside the fine model, which then holds the end.
        is_in_corner: Whether the beams of its joint meet at an angle.
    """

    def __init__(self, edges: CellEdges, lines: SpanLines, holds: Holds) -> None:
        self.edges = np.flatnonzero(edges.is_beam)
        self.nodes = edges.nodes[self.edges]
        order = np.lexsort((edges.piece_places[:, 0], edges.piece_edge))
        starts = np.searchsorted(edges.piece_edge[order], np.arange(edges.count + 1))
        pieces = order[np.column_stack([starts[self.edges], starts[self.edges + 1] - 1])]
        self.segments = edges.piece_segment[pieces]
        is_second = lines.nodes[self.segments, 1] == self.nodes
        self.stations = lines.stations[self.segments, is_second.astype(int)]
        self.tips = lines.tips[self.stations]
        self.sideways = np.cross(edges.normals[self.edges], edges.directions[self.edges])

        axes = np.repeat(self.sideways, 2, axis=0)
        self._find_joints(axes)
        along = np.repeat(edges.directions[self.edges], 2, axis=0)
        is_tip_held = holds.lengthwise(self.tips.reshape(-1, 1), along).reshape(-1, 2)
        self.is_tip_held = is_tip_held & (self.tips >= 0)
        is_turn_held = holds.rotation(self.nodes.reshape(-1, 1), axes).reshape(-1, 2)
        self.is_clamped = self.is_tip_held | is_turn_held
        self.is_alone = lines.is_joined[self.stations] & (self.count() == 1)
        of_joint = np.zeros((self.joint.size, 3))
        of_joint[self.joint.ravel()] = along
        is_in_line = np.abs(dot(along, of_joint[self.joint.ravel()])) > PARALLEL
        self.is_in_corner = self.count(~is_in_line.reshape(-1, 2)) > 0

    def _find_joints(self, axes: Array) -> None:
        nodes = self.nodes.ravel()
        leader = np.full(len(nodes), -1)
        while len(waiting := np.flatnonzero(leader < 0)):
            _, first, group = np.unique(nodes[waiting], return_index=True, return_inverse=True)
            candidates = waiting[first][group]
            is_parallel = np.abs(dot(axes[waiting], axes[candidates])) > PARALLEL
            is_parallel |= waiting == candidates
            leader[waiting[is_parallel]] = candidates[is_parallel]
        self.joint = np.unique(leader, return_inverse=True)[1].reshape(-1, 2)
        self.signs = np.sign(dot(axes, axes[leader])).reshape(-1, 2)

    def count(self, mask: Array | bool = True) -> Array:
        """Return for each end how many ends of its joint are in a mask."""
        weights = np.broadcast_to(mask, self.joint.shape).ravel()
        return np.bincount(self.joint.ravel(), weights)[self.joint]


class Unknowns:
    """Numbers the unknowns, and finds which of them are free.

    Attributes:
        of_edge: The first unknown of each edge. Its bulges come first, and then its rotations.
        of_node: For each node of the mesh that is a corner, the unknown of its deflection. Other
            nodes have the last unknown, which is never free.
        normals: (nodes, 3) the direction of that deflection.
        of_end: (beams, 2) the unknown of the slope at each end of each beam.
        of_flange_end: (beams, 2) that of the sideways slope of the flange there.
        ends: The ends of the beams.
        is_free: A mask of the unknowns that the fine model corrects.
        springs: For each unknown, the stiffness that ties it to the mesh's motion.
    """

    def __init__(
        self, mesh: fem.Mesh, cells: Cells, edges: CellEdges, lines: SpanLines, holds: Holds
    ) -> None:
        self.ends = ends = BeamEnds(edges, lines, holds)
        self._edges = edges
        starts = np.cumsum([0, *(2 * edges.degrees)])
        self.of_edge = starts[:-1]
        corners = np.unique(edges.nodes)
        self.of_node = np.full(len(mesh.nodes), -1)
        self.of_node[corners] = starts[-1] + np.arange(len(corners))
        self.normals = np.zeros((len(mesh.nodes), 3))
        self.normals[edges.nodes] = edges.normals[:, None]
        self.of_end = starts[-1] + len(corners) + ends.joint
        joints = ends.joint.max(initial=-1) + 1
        self.of_flange_end = self.of_end + joints
        self.count = starts[-1] + len(corners) + 2 * joints + 1

        edge = np.repeat(np.arange(edges.count), 2 * edges.degrees)
        is_rotation = np.arange(len(edge)) - starts[edge] >= edges.degrees[edge] - 1
        can_deflect = edges.is_beam | edges.is_bare
        self.is_free = np.zeros(self.count, bool)
        self.is_free[: len(edge)] = np.where(is_rotation, edges.can_turn[edge], can_deflect[edge])
        self.is_free[self.of_node[corners]] = ~self._held_corners(mesh, cells, lines, holds)[
            corners
        ]
        self.is_free[self.of_end] = ends.count(ends.is_clamped | ends.is_alone) == 0
        self.is_free[self.of_flange_end] = self.is_free[self.of_end] & ~ends.is_in_corner
        self.springs = np.zeros(self.count)
        self.springs[: len(edge)] = np.where(is_rotation, edges.springs[edge], 0)

    def _held_corners(self, mesh: fem.Mesh, cells: Cells, lines: SpanLines, holds: Holds) -> Array:
        """Return a mask of the nodes that anything holds but plating and a single beam."""
        edges = self._edges
        ends = self.ends
        count = len(mesh.nodes)
        is_held = holds.deflection(np.arange(count)[:, None], self.normals)
        is_held[edges.nodes[~(edges.is_beam | edges.is_bare)]] = True
        beam_count = np.bincount(ends.nodes.ravel(), minlength=count)
        is_held |= beam_count > 1
        is_held[ends.nodes[lines.is_attached[ends.stations]]] = True
        webs = np.repeat(edges.normals[ends.edges], 2, axis=0)
        is_tip_held = holds.deflection(ends.tips.reshape(-1, 1), webs) & (ends.tips.ravel() >= 0)
        is_held[ends.nodes.ravel()[is_tip_held]] = True

        others = mesh.element_nodes[cells.is_member]
        is_held[others[beam_count[others] == 0]] = True
        copies = np.bincount(cells.copies.node, minlength=count)
        return is_held | (
            copies > np.bincount(cells.corners[cells.is_regular].ravel(), None, count)
        )

    def rim_matrices(self, cells: Cells) -> tuple[sparse.csr_array, sparse.csr_array]:
        """Return the matrices to the forces on the unknowns: from the lateral force on each copy
        of the cells' nodes, and from the three moments on each."""
        edges = self._edges
        copies = cells.copies
        rim, first = np.unique(cells.rim, return_index=True)
        side = cells.rim_side[first // 2]
        is_regular = cells.is_regular[copies.part[rim]]
        rim, side = rim[is_regular], side[is_regular]
        cell = copies.part[rim]
        edge = edges.of_cell[cell, side]
        places = cells.places[rim, SIDE_DIRECTION[side]]
        places = np.where(edges.is_reversed[cell, side], 1 - places, places)
        # A beam's own model gives the torque on its edge, in place of the mesh's.
        takes_torque = ~(edges.is_beam | edges.is_balanced)[edge]
        takes_torque &= (copies.node[rim, None] != edges.nodes[edge]).all(1)

        forces = sparse.csr_array((self.count, len(copies.node)))
        moments = sparse.csr_array((self.count, 3 * len(copies.node)))
        for degree in np.unique(edges.degrees).tolist():
            own = np.flatnonzero(edges.degrees[edge] == degree)
            unknowns, scales = self.deflections(edge[own], cells.axes[cell[own], 2], degree)
            weights = scales * modes.deflections(degree, places[own])
            forces += _matrix(weights, unknowns, rim[own, None], forces.shape)
            own = own[takes_torque[own]]
            unknowns = self.of_edge[edge[own], None] + np.arange(degree - 1, 2 * degree)
            for axis in range(3):
                weights = (
                    modes.rotations(degree, places[own]) * edges.directions[edge[own], axis, None]
                )
                moments += _matrix(weights, unknowns, 3 * rim[own, None] + axis, moments.shape)
        return forces, moments

    def deflections(self, edges: Array, normals: Array, degree: int) -> tuple[Array, Array]:
        """Return the unknowns of some edges' ends and bulges, and their parts along some normals."""
        nodes = self._edges.nodes[edges]
        bulges = self.of_edge[edges, None] + np.arange(degree - 1)
        facing = np.repeat(dot(self._edges.normals[edges], normals)[:, None], degree - 1, axis=1)
        scales = np.hstack([dot(self.normals[nodes], normals[:, None]), facing])
        return np.hstack([self.of_node[nodes], bulges]), scales


def _matrix(
    weights: Array, rows: Array, columns: Array, shape: tuple[int, int]
) -> sparse.csr_array:
    rows, columns = np.broadcast_arrays(rows, columns)
    return sparse.csr_array((weights.ravel(), (rows.ravel(), columns.ravel())), shape)

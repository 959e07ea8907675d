"""A mesh that can be edited locally: its nodes moved, and its edges and cells split.

While it is edited, a shell may be any convex polygon, so that every step leaves the mesh
conforming. The polygons are divided into elements at the end.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from hullfem.arrays import Array, lengths, unit
from hullfem.meshing.assemble import Elements
from hullfem.meshing.edges import four_corners
from hullfem.meshing.plates.polygons import area_vector, corner_sines, divided, side_lengths
from hullfem.meshing.region import Plane
from hullfem.model.schema import TOLERANCE

_STRAY = 0.1
"""A node may leave its surface, or its line, by this share of the way that it moves."""
_LEAST_SINE = 0.3
"""A move may sharpen or flatten a corner until its sine is this."""
_SHRINK = 0.5
"""A move may leave this share of a cell's shortest side."""
_STRETCH = 1.3
"""A move may make a side this many times the mesh size."""
_EXACT = 1e-7


@dataclass(eq=False)
class Cell:
    """A shell or a beam, or a part of one.

    Attributes:
        row: The element that it came from.
        nodes: Its nodes in order. Those of a beam are a chain, and those of a shell a ring.
        is_beam: Whether it is a beam.
        is_changed: Whether it has other nodes than its element had.
    """

    row: int
    nodes: list[int]
    is_beam: bool
    is_changed: bool = False

    def sides(self) -> list[tuple[int, int]]:
        following = self.nodes[1:] if self.is_beam else [*self.nodes[1:], self.nodes[0]]
        return list(zip(self.nodes, following, strict=False))


def _grown(rows: Array, count: int, filler: float) -> Array:
    """Return an array with room for some number of rows."""
    if count <= len(rows):
        return rows
    return np.concatenate([rows, np.full((count, *rows.shape[1:]), filler)])


class Patchwork:
    """The nodes and cells of a mesh.

    Args:
        points: The (n, 3) nodes.
        elements: The elements.
        is_wall: A mask of those that plates are joined to, which are plating and webs.
        planes: The planes that need nodes. A node that is on one stays on it.
        size: The mesh size, in metres.
        tolerance: Points that are nearer than this, in metres, are one.
    """

    def __init__(
        self,
        points: Array,
        elements: Elements,
        is_wall: Array,
        planes: Sequence[Plane],
        size: float,
        tolerance: float,
    ) -> None:
        self.points = points.copy()
        self.tolerance = tolerance
        self._node_count = len(points)
        self._elements = elements
        self._is_wall = is_wall
        self._planes = planes
        self._size = size
        self._cells: dict[int, Cell] = {}
        self._at: dict[int, set[int]] = defaultdict(set)
        self._normals: dict[int, list[Array]] = defaultdict(list)
        for row, listed in enumerate(elements.nodes.tolist()):
            nodes = [node for node in listed if node >= 0]
            self._cells[row] = Cell(row, nodes, is_beam=len(nodes) == 2)
            for node in nodes:
                self._at[node].add(row)
        corners = points[four_corners(elements.nodes)]
        self._boxes = np.stack([corners.min(axis=1), corners.max(axis=1)], axis=1)
        self._cell_count = len(elements)

    def cell(self, number: int) -> Cell:
        return self._cells[number]

    def shells_near(
        self, low: Array, high: Array, with_flanges: bool = False
    ) -> tuple[Array, Array]:
        """Return the walls, or all shells, that reach into a box, and the box around each."""
        boxes = self._boxes
        found = np.flatnonzero((boxes[:, 0, 0] <= high[0]) & (boxes[:, 1, 0] >= low[0]))
        found = found[((boxes[found, 0] <= high) & (boxes[found, 1] >= low)).all(axis=1)]
        cells = (self._cells[k] for k in found.tolist())
        is_wanted = [not c.is_beam if with_flanges else self._is_wall[c.row] for c in cells]
        found = found[np.array(is_wanted, bool)]
        return found, boxes[found]

    def cells_on(self, first: int, second: int) -> list[int]:
        """Return the cells that have an edge between two nodes."""
        edge = {(first, second), (second, first)}
        shared = sorted(self._at[first] & self._at[second])
        return [k for k in shared if edge.intersection(self._cells[k].sides())]

    def neighbours(self, node: int) -> set[int]:
        """Return the nodes that an edge joins to one."""
        sides = (side for k in self._at[node] for side in self._cells[k].sides())
        return {a if b == node else b for a, b in sides if node in (a, b)}

    def is_seam(self, first: int, second: int) -> bool:
        """Say whether an edge is anything but one between two like shells."""
        cells = [self._cells[k] for k in self.cells_on(first, second)]
        if len(cells) != 2 or cells[0].is_beam or cells[1].is_beam:
            return True
        one, other = (cell.row for cell in cells)
        member, part = self._elements.member, self._elements.part
        return bool(member[one] != member[other] or part[one] != part[other])

    def add_node(self, point: Array) -> int:
        self._node_count += 1
        self.points = _grown(self.points, self._node_count, 0.0)
        self.points[self._node_count - 1] = point
        return self._node_count - 1

    def keep_in(self, node: int, *normals: Array) -> None:
        """From now on, let a node move only square to some directions."""
        self._normals[node] += normals

    def _measure(self, number: int) -> None:
        corners = self.points[self._cells[number].nodes]
        self._boxes[number] = corners.min(axis=0), corners.max(axis=0)

    def remove(self, number: int) -> Cell:
        cell = self._cells.pop(number)
        self._boxes[number] = np.nan
        for node in cell.nodes:
            self._at[node].discard(number)
        return cell

    def replace_cell(self, number: int, rings: Sequence[list[int]]) -> None:
        """Put some polygons in the place of a shell."""
        row = self.remove(number).row
        for ring in rings:
            new = self._cell_count
            self._cell_count += 1
            self._boxes = _grown(self._boxes, self._cell_count, np.nan)
            self._cells[new] = Cell(row, ring, is_beam=False, is_changed=True)
            for node in ring:
                self._at[node].add(new)
            self._measure(new)

    def put_on_side(self, number: int, first: int, second: int, node: int) -> None:
        """Lead the side of one cell that is between two nodes by way of a third."""
        cell = self._cells[number]
        side = next(k for k, ends in enumerate(cell.sides()) if set(ends) == {first, second})
        cell.nodes.insert(side + 1, node)
        cell.is_changed = True
        self._at[node].add(number)
        self._measure(number)

    def split_edge(self, first: int, second: int, point: Array) -> int:
        """Return a new node at a point of an edge. Every cell on that edge gains it."""
        node = self.add_node(point)
        for number in self.cells_on(first, second):
            self.put_on_side(number, first, second, node)
        both = self._normals[second]
        self.keep_in(node, *(n for n in self._normals[first] if any(n is other for other in both)))
        return node

    def _stays_on_its_lines(self, node: int, step: Array, leeway: float) -> bool:
        here = self.points[node]
        for axis, at in self._planes:
            if abs(here[axis] - at) < 2 * TOLERANCE and abs(step[axis]) > _EXACT:
                return False
        if any(abs(normal @ step) > _EXACT for normal in self._normals[node]):
            return False
        for other in self.neighbours(node):
            if self.is_seam(node, other):
                along = unit(self.points[other] - here)
                if lengths(step - (step @ along) * along) > leeway:
                    return False
        return True

    def _stays_sound(self, cell: Cell, node: int, step: Array, leeway: float) -> bool:
        before = self.points[cell.nodes]
        after = before.copy()
        after[cell.nodes.index(node)] += step
        old_sides, new_sides = side_lengths(before), side_lengths(after)
        is_stretched = new_sides > np.maximum(old_sides, _STRETCH * self._size) + _EXACT
        if (new_sides < _SHRINK * old_sides).any() or is_stretched.any():
            return False
        if cell.is_beam:
            return True
        normal = unit(area_vector(before))
        least_sines = np.minimum(corner_sines(before, normal) - _EXACT, _LEAST_SINE)
        keeps_its_corners = (corner_sines(after, normal) > least_sines).all()
        return bool(abs(normal @ step) <= leeway and keeps_its_corners)

    def try_to_move(self, node: int, target: Array) -> bool:
        """Move a node, if that keeps the shape of the structure and leaves its cells sound."""
        step = target - self.points[node]
        leeway = min(self.tolerance / 2, _STRAY * float(lengths(step)))
        cells = self._at[node]
        if not self._stays_on_its_lines(node, step, leeway) or not all(
            self._stays_sound(self._cells[k], node, step, leeway) for k in cells
        ):
            return False
        self.points[node] = target
        for number in cells:
            self._measure(number)
        return True

    def remove_behind(self, origin: Array, normal: Array) -> None:
        """Remove what is behind a plane. Whatever crosses it must have been cut there."""
        heights = (self.points[: self._node_count] - origin) @ normal
        behind = set(np.flatnonzero(heights < -self.tolerance).tolist())
        for number in {k for node in behind for k in self._at[node]}:
            cell = self._cells[number]
            ahead = [node for node in cell.nodes if node not in behind]
            if cell.is_beam and len(ahead) > 1:
                for node in behind.intersection(cell.nodes):
                    self._at[node].discard(number)
                cell.nodes = ahead
            elif cell.is_beam or heights[cell.nodes].mean() < 0:
                self.remove(number)

    def _pieces(self, cell: Cell) -> Iterator[Sequence[int]]:
        if cell.is_beam:
            yield from cell.sides()
        elif cell.is_changed:
            yield from divided(tuple(cell.nodes), self.points)
        else:
            yield cell.nodes

    def result(self) -> tuple[Array, Elements]:
        """Return the points and the elements."""
        rows = []
        nodes = []
        for cell in self._cells.values():
            for piece in self._pieces(cell):
                rows.append(cell.row)
                nodes.append([*piece, -1, -1][:4])
        points = self.points[: self._node_count]
        parents = self._elements[np.array(rows, int)]
        elements = replace(parents, nodes=np.array(nodes, np.int64).reshape(-1, 4))

        # The offsets of a beam vary along it, from those at one end to those at the other.
        beams = np.flatnonzero(elements.is_beam)
        start, end = points[parents.nodes[beams, :2]].transpose(1, 0, 2)
        reached = lengths(points[elements.nodes[beams, :2]] - start[:, None])
        shares = (reached / lengths(end - start)[:, None])[..., None]
        first, last = parents.offsets[beams, :1], parents.offsets[beams, 1:]
        elements.offsets[beams] = first + shares * (last - first)
        return points, elements

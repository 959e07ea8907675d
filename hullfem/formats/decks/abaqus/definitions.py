"""What a deck defines under a name: orientations, amplitudes and surfaces, and nodes' own axes."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np
from scipy.spatial.transform import Rotation

from hullfem.arrays import Array, unit
from hullfem.errors import InputError, suggest
from hullfem.formats.decks.abaqus.amplitudes import Amplitude
from hullfem.formats.decks.abaqus.generating import rectangular_axes
from hullfem.formats.decks.abaqus.keywords import Keyword, Row
from hullfem.formats.decks.abaqus.known import TYPES
from hullfem.formats.decks.abaqus.scopes import Assembly, Scope

NAMED = ("MATERIAL", "ORIENTATION", "AMPLITUDE", "SURFACE")
_FACE_COUNTS = {4: 4, 6: 5, 8: 6}
"""Of a solid, by the number of its corners."""
_SHELL_SIDES = {"SPOS": 1, "S2": 1, "SNEG": -1, "S1": -1}
_SHELL_EDGES = {f"E{k + 1}": k for k in range(4)} | {f"S{k + 3}": k for k in range(4)}
"""CalculiX also numbers a shell's two sides and its edges as the faces of a solid."""


@dataclass(frozen=True, eq=False)
class Side:
    """The same side of several elements.

    Attributes:
        elements: Their indices in the assembly.
        kind: Whether it is a face of solids, or a side or an edge of shells.
        number: That of the face or the edge, from 0. For the side of a shell, it is 1 where the
            normal points out of it, and otherwise -1.
    """

    elements: Array
    kind: Literal["face", "side", "edge"]
    number: int


def _cylindrical_axes(start: Array, end: Array, point: Array) -> Array:
    """Return the radial, tangential and axial directions at a point."""
    axial = unit(end - start)
    tangent = np.cross(axial, point - start)
    if np.linalg.norm(tangent) <= 1e-12 * np.linalg.norm(point - start):  # any will do on the axis
        tangent = np.cross(axial, np.eye(3)[np.abs(axial).argmin()])
    return rectangular_axes(np.cross(tangent, axial), tangent)


@dataclass(frozen=True, eq=False)
class Orientation:
    """An *ORIENTATION in the assembly.

    Attributes:
        is_cylindrical: Whether its axes differ from place to place.
        points: Its points a, b and c. A cylindrical system has the first two on its axis.
        normal: The axis that is normal to a shell, from 0.
        angle: A further rotation about that axis, in radians.
    """

    is_cylindrical: bool
    points: Array
    normal: int = 2
    angle: float = 0.0

    def _unturned(self, point: Array) -> Array:
        a, b, c = self.points
        return (
            _cylindrical_axes(a, b, point)
            if self.is_cylindrical
            else rectangular_axes(a - c, b - c)
        )

    def axes_at(self, point: Array) -> Array:
        """Return the three axes at a point, as rows."""
        axes = self._unturned(point)
        return Rotation.from_rotvec(self.angle * axes[self.normal]).apply(axes)

    def on_shells(self, centres: Array, normals: Array) -> Array:
        """Return the first material direction of each shell, which lies in its plane."""
        places = centres if self.is_cylindrical else centres[:1]
        given = np.array([self.axes_at(centre)[(self.normal + 1) % 3] for centre in places])
        second = np.cross(normals, given)
        if np.linalg.norm(second, axis=1).min() < 1e-6:
            raise InputError("its orientation is normal to a shell. Give one along its plane.")
        return np.cross(unit(second), normals)


class Definitions:
    """Finds what has a name. Each is checked only when it is used.

    Attributes:
        node_axes: The axes of the nodes that *TRANSFORM turns.
    """

    def __init__(self, assembly: Assembly) -> None:
        self._assembly = assembly
        self._named: dict[str, dict[str, tuple[Scope, Keyword]]] = {kind: {} for kind in NAMED}
        self.node_axes: dict[int, Array] = {}
        for scope in assembly.scopes.values():
            for keyword in scope.keywords:
                with keyword.remarks.going_on(), keyword:
                    if keyword.name in NAMED:
                        self._define(scope, keyword)
                    elif keyword.name == "TRANSFORM":
                        self._transform(scope, keyword)

    def _define(self, scope: Scope, keyword: Keyword) -> None:
        name = scope.qualified(keyword.get("NAME"))
        if name in self._named[keyword.name]:
            keyword.note("it replaces an earlier one of the same name.")
        self._named[keyword.name][name] = scope, keyword

    def _transform(self, scope: Scope, keyword: Keyword) -> None:
        points = np.reshape([*keyword.row(0).reals(0, 6), 0, 0, 0], (3, 3))
        system = Orientation(keyword.choice("TYPE", "R", "C") == "C", scope.place(points))
        for node in self._assembly.nodes(scope, keyword.get("NSET")).tolist():
            self.node_axes[node] = system.axes_at(self._assembly.points[node])

    def direction(self, node: int, dof: int) -> Array:
        """Return one degree of freedom of a node, as a 6-vector in global axes."""
        return np.kron(np.eye(2)[dof // 3], self.node_axes.get(node, np.eye(3))[dof % 3])

    def all(self, kind: str) -> list[Keyword]:
        return [keyword for _, keyword in self._named[kind].values()]

    def is_defined(self, kind: str, scope: Scope, name: str) -> bool:
        return name in self._named[kind] or scope.qualified(name) in self._named[kind]

    def find(self, kind: str, scope: Scope, name: str) -> tuple[Scope, Keyword]:
        """Return a definition and its scope. One in `scope` comes before one of the whole model."""
        known = self._named[kind]
        found = known.get(scope.qualified(name)) or known.get(name.removeprefix("ASSEMBLY."))
        if found is None:
            raise InputError(f'there is no {kind.lower()} "{name[:80]}". {suggest(name, known)}')
        found[1].check()
        return found

    def orientation(self, scope: Scope, name: str) -> Orientation:
        """Return the orientation of this name; or, for no name, the axes of the scope's part."""
        if not name:
            return Orientation(False, scope.place(np.diag([1.0, 1, 0])))
        with self.find("ORIENTATION", scope, name)[1] as keyword:
            keyword.choice("DEFINITION", "COORDINATES")
            is_cylindrical = keyword.choice("SYSTEM", "RECTANGULAR", "CYLINDRICAL") == "CYLINDRICAL"
            points = scope.place(np.reshape(keyword.row(0).reals(0, 9), (3, 3)))
            turn = keyword.row(1)
            if turn.whole(0, 3) not in (1, 2, 3):
                raise InputError("its second line must name axis 1, 2 or 3. Change it.")
            return Orientation(
                is_cylindrical, points, turn.whole(0, 3) - 1, np.radians(turn.real(1))
            )

    def amplitude(self, name: str) -> Amplitude:
        """Return the amplitude of this name."""
        with self.find("AMPLITUDE", self._assembly.root, name)[1] as keyword:
            return Amplitude.read(keyword)

    def side(self, elements: Array, label: str) -> Side:
        """Return the side of some elements that a label such as S3, SPOS or E2 names."""
        types = [TYPES[name] for name in np.unique(self._assembly.types[elements])]
        families = {each.family for each in types}
        corners = min(each.corners for each in types)
        if families == {"solid"} and label in [f"S{k + 1}" for k in range(_FACE_COUNTS[corners])]:
            return Side(elements, "face", int(label[1]) - 1)
        if families == {"shell"} and label in _SHELL_SIDES:
            return Side(elements, "side", _SHELL_SIDES[label])
        if families == {"shell"} and _SHELL_EDGES.get(label, corners) < corners:
            return Side(elements, "edge", _SHELL_EDGES[label])
        raise InputError(
            f'some of these elements have no face "{label[:20]}". '
            "Name S1 to S6 of solids, or SPOS, SNEG or E1 to E4 of shells."
        )

    def node_rows(self, scope: Scope, name: str) -> tuple[Scope, list[Row]]:
        """Return the scope and the data lines of a surface of nodes. Any other has no such lines."""
        owner, keyword = self.find("SURFACE", scope, name)
        is_of_nodes = keyword.choice("TYPE", "ELEMENT", "NODE") == "NODE"
        return owner, keyword.rows() if is_of_nodes else []

    def sides(self, scope: Scope, name: str) -> list[Side]:
        """Return the sides that make up a surface of elements."""
        owner, keyword = self.find("SURFACE", scope, name)
        if keyword.choice("TYPE", "ELEMENT", "NODE") == "NODE" or not keyword.rows():
            raise InputError(
                f'the surface "{name}" must be made of the faces of elements. Change it.'
            )
        groups: dict[tuple[str, int], list[Array]] = {}
        found = {}
        for row in keyword.rows():
            with row:
                side = self.side(self._assembly.elements(owner, row.text(0)), row.text(1))
                groups.setdefault((side.kind, side.number), []).append(side.elements)
                found[side.kind, side.number] = side
        return [
            Side(np.unique(np.concatenate(groups[key])), side.kind, side.number)
            for key, side in found.items()
        ]

    def edge_pieces(self, side: Side) -> tuple[Array, Array]:
        """Return the straight pieces of shells' edges: the element of each, and its two nodes."""
        owners = []
        pairs: list[tuple[int, int]] = []
        for element in side.elements.tolist():
            kind = TYPES[self._assembly.types[element]]
            nodes = self._assembly.element_nodes[element]
            chain = [nodes[side.number], nodes[(side.number + 1) % kind.corners]]
            if kind.nodes > kind.corners:
                chain.insert(1, nodes[kind.corners + side.number])
            owners += [element] * (len(chain) - 1)
            pairs += pairwise(chain)
        return np.array(owners), np.array(pairs)

"""Nodal axes, surfaces, multi-point constraints, equations and couplings."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from hullfem import fem
from hullfem.arrays import Array, unit
from hullfem.errors import InputError, suggest
from hullfem.formats.decks.abaqus.keywords import Keyword, Row
from hullfem.formats.decks.abaqus.scopes import Assembly, Scope


class Constraints:
    def __init__(self, assembly: Assembly) -> None:
        self.assembly, self.points = assembly, assembly.points
        self.axes: dict[int, Array] = {}
        """Of the nodes that *TRANSFORM turns."""
        self._surfaces: dict[str, tuple[Scope, Keyword]] = {}
        self.readers: dict[str, Callable[[Scope, Keyword], Iterator[fem.Equation]]] = {
            "MPC": self._mpc,
            "EQUATION": self._equation,
            "COUPLING": self._coupling,
            "KINEMATICCOUPLING": self._kinematic_coupling,
            "RIGIDBODY": self._rigid_body,
        }

    def direction(self, node: int, dof: int) -> Array:
        return np.kron(np.eye(2)[dof // 3], self.axes.get(node, np.eye(3))[dof % 3])

    def transform(self, scope: Scope, keyword: Keyword) -> None:
        keyword.allow("NSET, TYPE")
        a, b = np.reshape(keyword.row(0).reals(0, 6), (2, 3))
        if (kind := keyword.get("TYPE", "R")) not in ("R", "C"):
            keyword.unsupported("a spherical system")
        for node in self.assembly.nodes(scope, keyword.get("NSET")).tolist():
            if kind == "R":
                x, z = unit(scope.rotation @ a), unit(scope.rotation @ np.cross(a, b))
            else:
                start, end = scope.place(np.array([a, b]))
                z = unit(end - start)
                x = unit(np.cross(np.cross(z, self.points[node] - start), z))
            if not (x.any() and z.any()):
                raise InputError(
                    f"gives node {self.assembly.node_ids[node]} no axes. Check its two points."
                )
            self.axes[node] = np.array([x, np.cross(z, x), z])

    def add_surface(self, scope: Scope, keyword: Keyword) -> None:
        self._surfaces[".".join(filter(None, [scope.name, keyword.get("NAME")]))] = scope, keyword

    def surface(self, scope: Scope, name: str) -> tuple[Scope, Keyword]:
        found = self._surfaces.get(f"{scope.name}.{name}") or self._surfaces.get(name)
        if found is None:
            raise InputError(f'there is no surface "{name}". {suggest(name, self._surfaces)}')
        found[1].allow("NAME, TYPE, INTERNAL, TRIM")
        return found

    def shells_of(self, scope: Scope, row: Row) -> Array:
        elements = self.assembly.elements(scope, row.text(0))
        if (self.assembly.families[elements] != "shell").any():
            raise InputError("only shells can make a surface here. Check the set.")
        return elements

    def _surface_nodes(self, scope: Scope, name: str) -> tuple[list[int], Array]:
        """With the length or area that each stands for."""
        scope, keyword = self.surface(scope, name)
        weights = np.zeros(len(self.points))
        for row in keyword.rows():
            with row:
                if keyword.get("TYPE", "ELEMENT") == "NODE":
                    weights[self.assembly.nodes(scope, row.text(0))] = row.real(1, 1.0)
                    continue
                for corners in self.assembly.element_nodes[self.shells_of(scope, row), :4]:
                    nodes, side = corners[corners >= 0], row.text(1)
                    if side in ("E1", "E2", "E3", "E4")[: len(nodes)]:
                        nodes = np.roll(nodes, 1 - int(side[1]))[:2]
                        size = np.linalg.norm(np.diff(self.points[nodes], axis=0))
                    elif side in ("SPOS", "SNEG"):
                        size = (
                            np.linalg.norm(
                                np.cross(*(self.points[nodes[[2, -1]]] - self.points[nodes[:2]]))
                            )
                            / 2
                        )
                    else:
                        raise InputError("name a face or an edge: SPOS, SNEG, or E1 to E4.")
                    weights[nodes] += size / len(nodes)
        if weights.min() < 0 or not weights.any():
            raise InputError(f'the surface "{name}" is empty, or has negative weights. Check it.')
        return np.flatnonzero(weights).tolist(), weights[weights > 0]

    def _paired(self, scope: Scope, words: Sequence[str]) -> Array:
        """Sets run side by side, and a single node goes with every one."""
        sets = [self.assembly.nodes(scope, word) for word in words]
        if len({len(nodes) for nodes in sets} - {1}) > 1:
            raise InputError("its node sets differ in size. Make them equal.")
        return np.column_stack(np.broadcast_arrays(*sets))

    def _mpc(self, scope: Scope, keyword: Keyword) -> Iterator[fem.Equation]:
        keyword.allow()
        for row in keyword.rows():
            with row:
                if (kind := row.text(0)) not in ("BEAM", "TIE", "PIN", "LINK") or len(
                    row.words
                ) != 3:
                    raise InputError(
                        f'"{kind[:20]}" is not supported. Use BEAM, TIE, PIN or LINK, with two nodes.'
                    )
                for node, leader in self._paired(scope, row.words[1:]).tolist():
                    if kind == "BEAM":
                        yield from fem.rigid_link(self.points, leader, [node])
                        continue
                    along = np.pad(unit(self.points[node] - self.points[leader]), (0, 3))
                    motions = {
                        "TIE": np.eye(6),
                        "PIN": np.eye(6)[:3],
                        "LINK": along[None][: int(along.any())],
                    }
                    for motion in motions[kind]:
                        yield fem.Equation.along([node, leader], [motion, -motion])

    def _equation(self, scope: Scope, keyword: Keyword) -> Iterator[fem.Equation]:
        keyword.allow()
        rows = iter(keyword.rows())
        for head in rows:
            with head:
                count, words = head.whole(0), list[str]()
                while len(words) < 3 * count and (row := next(rows, None)):
                    words += row.words
                terms, starts = Row(head.keyword, words, head.place), range(0, len(words), 3)
                if len(words) != 3 * count or not any(terms.real(k + 2) for k in starts):
                    raise InputError(
                        f"needs {count} terms of node, degree of freedom and coefficient."
                    )
                for nodes in self._paired(scope, words[::3]).tolist():
                    vectors = [
                        terms.real(k + 2) * self.direction(n, terms.dof(k + 1))
                        for n, k in zip(nodes, starts, strict=True)
                    ]
                    yield fem.Equation.along(nodes, vectors)

    def _coupling(self, scope: Scope, keyword: Keyword) -> Iterator[fem.Equation]:
        keyword.allow("CONSTRAINT NAME, REF NODE, SURFACE")
        reference = self.assembly.one_node(scope, keyword.get("REFNODE"))
        nodes, weights = self._surface_nodes(scope, keyword.get("SURFACE"))
        if len(keyword.options) != 1:
            raise InputError("needs *KINEMATIC or *DISTRIBUTING after it. Add one.")
        with keyword.options[0] as kind:
            kind.allow("WEIGHTING METHOD, COUPLING, ROTATIONAL COUPLING, ALPHA")
            dofs = sorted({dof for row in kind.rows() for dof in row.dofs(0)}) or list(range(6))
            if (
                kind.get("WEIGHTINGMETHOD", "UNIFORM") != "UNIFORM"
                or kind.get("COUPLING", "CONTINUUM") != "CONTINUUM"
            ):
                kind.unsupported("any but uniform, continuum coupling")
        if kind.name == "KINEMATIC":
            yield from fem.rigid_link(self.points, reference, nodes, dofs)
        else:
            yield from fem.distributing_link(
                self.points, reference, nodes, weights, sorted({0, 1, 2, *dofs}), partial=True
            )

    def _kinematic_coupling(self, scope: Scope, keyword: Keyword) -> Iterator[fem.Equation]:
        keyword.allow("REF NODE, ALPHA")
        reference = self.assembly.one_node(scope, keyword.get("REFNODE"))
        for row in keyword.rows():
            with row:
                nodes = self.assembly.nodes(scope, row.text(0)).tolist()
                yield from fem.rigid_link(
                    self.points, reference, nodes, row.dofs(1) if row.text(1) else range(6)
                )

    def _rigid_body(self, scope: Scope, keyword: Keyword) -> Iterator[fem.Equation]:
        keyword.allow("REF NODE, TIE NSET, PIN NSET")
        reference = self.assembly.one_node(scope, keyword.get("REFNODE"))
        for key, count in (("TIENSET", 6), ("PINNSET", 3)):
            if key in keyword:
                yield from fem.rigid_link(
                    self.points,
                    reference,
                    self.assembly.nodes(scope, keyword.get(key)).tolist(),
                    range(count),
                )

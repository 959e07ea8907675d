"""Nodes, elements and sets, in the instances of an assembly or in a flat file."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from hullfem.arrays import Array, unit
from hullfem.errors import InputError, suggest
from hullfem.formats.decks.abaqus.keywords import Keyword, Row
from hullfem.formats.decks.source import integer

_FAMILIES = {
    "shell": {"S4": 4, "S4R": 4, "S4R5": 4, "S3": 3, "S3R": 3, "STRI3": 3},
    "beam": {"B31": 2, "B31R": 2, "B31H": 2, "B33": 2, "B33H": 2},
    "solid": {"C3D10": 10, "C3D20": 20, "C3D20R": 20},
    "rod": {"T3D2": 2},
    "spring": {"SPRING1": 1, "SPRING2": 2, "SPRINGA": 2},
    "mass": {"MASS": 1, "ROTARYI": 1},
}
TYPES = {
    kind: (family, count) for family, kinds in _FAMILIES.items() for kind, count in kinds.items()
}
_QUADRATIC = {
    "S8R": ("S4", 8, [0, 1, 2, 3, 4]),
    "S6": ("S3", 6, [0, 1, 2, 3]),
    "B32R": ("B31", 3, [0, 1, 3]),
}
KEYWORDS = ("NODE", "ELEMENT", "NSET", "ELSET")


@dataclass
class Labels:
    """One scope's ids of nodes or of elements, and its sets of them, as indices of the whole model."""

    what: str
    index: dict[int, int] = field(default_factory=dict)
    sets: dict[str, list[int]] = field(default_factory=dict)

    def find(self, ids: list[int]) -> list[int]:
        try:
            return [self.index[number] for number in ids]
        except KeyError as error:
            raise InputError(f"there is no {self.what} {error.args[0]}. Check the id.") from None


@dataclass(eq=False)
class Scope:
    name: str
    keywords: list[Keyword]
    placement: list[Row] = field(default_factory=list)
    nodes: Labels = field(default_factory=lambda: Labels("node"))
    elements: Labels = field(default_factory=lambda: Labels("element"))
    rotation: Array = field(default_factory=lambda: np.eye(3))

    def place(self, points: Array) -> Array:
        """Moved, and then turned about an axis, as the instance says."""
        for row in self.placement[:1]:
            with row:
                points = points + row.reals(0, 3)
        for row in self.placement[1:2]:
            with row:
                start, angle = np.array(row.reals(0, 3)), np.radians(row.real(6))
                axis = unit(np.array(row.reals(3, 3)) - start)
                if angle and not axis.any():
                    raise InputError("the two points of its axis coincide. Move one.")
                self.rotation = np.cos(angle) * np.eye(3) + np.sin(angle) * np.cross(
                    np.eye(3), axis
                )
                self.rotation += (1 - np.cos(angle)) * np.outer(axis, axis)
                points = start + (points - start) @ self.rotation.T
        return points


class Assembly:
    """The scope without a name is the assembly itself, or all of a flat file; it comes last."""

    def __init__(self, scopes: list[Scope]) -> None:
        self.scopes, self.root = {scope.name: scope for scope in scopes}, scopes[-1]
        self._node_ids: list[int] = []
        self._points: list[Array] = [np.zeros((0, 3))]
        self._blocks: list[tuple[Keyword, Array]] = []
        self._element_count = 0
        for scope in scopes:
            for names, read in (
                (["NODE"], self._read_nodes),
                (["ELEMENT"], self._read_elements),
                (KEYWORDS[2:], self._read_set),
            ):
                for keyword in (keyword for keyword in scope.keywords if keyword.name in names):
                    with keyword:
                        read(scope, keyword)
        self.node_ids, self.points = np.array(self._node_ids, np.int64), np.vstack(self._points)
        rows = self._rows()
        self.element_ids, self.element_nodes = rows[:, 0], rows[:, 1:]
        self.block = np.repeat(
            np.arange(len(self._blocks)), np.array([len(block) for _, block in self._blocks], int)
        )
        self.types = np.array([keyword.get("TYPE") for keyword, _ in self._blocks], str)[self.block]
        self.families = np.array(
            [TYPES[keyword.get("TYPE")][0] for keyword, _ in self._blocks], str
        )[self.block]

    def _rows(self) -> Array:
        """Each element's id and nodes, filled up with -1."""
        blocks = [np.zeros((0, 5), np.int64), *(block for _, block in self._blocks)]
        width = max(block.shape[1] for block in blocks)
        return np.vstack(
            [np.pad(b, ((0, 0), (0, width - b.shape[1])), constant_values=-1) for b in blocks]
        )

    def definition(self, element: int) -> Keyword:
        return self._blocks[self.block[element]][0]

    @staticmethod
    def _label(labels: Labels, ids: list[int], start: int, name: str) -> None:
        if len(set(ids)) < len(ids) or not labels.index.keys().isdisjoint(ids):
            twice = Counter([*labels.index, *ids]).most_common(1)[0][0]
            raise InputError(f"{labels.what} {twice} is defined twice. Renumber one.")
        labels.index.update(zip(ids, range(start, start + len(ids)), strict=True))
        if name:
            labels.sets.setdefault(name, []).extend(range(start, start + len(ids)))

    def _read_nodes(self, scope: Scope, keyword: Keyword) -> None:
        keyword.allow("NSET, SYSTEM")
        table = keyword.table(4, whole=False, least=1)
        if keyword.get("SYSTEM", "R") == "C":
            table[:, 1:3] = table[:, 1:2] * np.column_stack(
                [np.cos(np.radians(table[:, 2])), np.sin(np.radians(table[:, 2]))]
            )
        elif keyword.get("SYSTEM", "R") != "R":
            keyword.unsupported("a spherical system")
        ids = table[:, 0].astype(np.int64).tolist()
        self._label(scope.nodes, ids, len(self._node_ids), keyword.get("NSET", ""))
        self._node_ids += ids
        self._points.append(scope.place(table[:, 1:]))

    def _read_elements(self, scope: Scope, keyword: Keyword) -> None:
        keyword.allow("TYPE, ELSET")
        corners = None
        if keyword.linear and keyword.get("TYPE") in _QUADRATIC:
            keyword.parameters["TYPE"], count, columns = _QUADRATIC[keyword.get("TYPE")]
            corners = keyword.table(1 + count, whole=True, least=1 + count)[:, columns]
        if keyword.get("TYPE") not in TYPES:
            keyword.unsupported(f"the element type {keyword.get('TYPE')[:20]}")
        family, count = TYPES[keyword.get("TYPE")]
        if (
            family in ("spring", "mass") and scope is self.root
        ):  # these may name an instance's nodes
            listed = []
            for row in keyword.rows():
                with row:
                    listed.append(
                        [
                            row.whole(0),
                            *(self.one_node(scope, row.text(k + 1)) for k in range(count)),
                        ]
                    )
            table = np.array(listed, np.int64).reshape(-1, 1 + count)
        else:
            width = 1 + count + (family == "beam")
            if family == "solid":
                keyword.join_lines(width)
            table = (
                keyword.table(width, whole=True, least=1 + count) if corners is None else corners
            )
            given = np.ones(table[:, 1:].shape, bool)
            given[:, count:] = table[:, 1 + count :] > 0  # a beam's third node orients it
            table[:, 1:][given] = scope.nodes.find(table[:, 1:][given].tolist())
            table[:, 1:][~given] = -1
        self._label(
            scope.elements, table[:, 0].tolist(), self._element_count, keyword.get("ELSET", "")
        )
        self._blocks.append((keyword, table))
        self._element_count += len(table)

    def _read_set(self, scope: Scope, keyword: Keyword) -> None:
        keyword.allow("NSET, ELSET, GENERATE, INSTANCE, INTERNAL, UNSORTED")
        kind, owner = (
            "nodes" if keyword.name == "NSET" else "elements",
            keyword.get("INSTANCE", scope.name),
        )
        if owner not in self.scopes:
            raise InputError(
                f'there is no instance "{owner}". {suggest(owner, filter(None, self.scopes))}'
            )
        source, found = self.scopes[owner], list[int]()
        index = getattr(source, kind).index
        if kind == "nodes" and "ELSET" in keyword:
            nodes = self._rows()[:, 1:]
            found += np.setdiff1d(nodes[self.elements(source, keyword.get("ELSET"))], [-1]).tolist()
        for row in keyword.rows():
            with row:
                if "GENERATE" in keyword:
                    ids = range(row.whole(0), row.whole(1) + 1, max(row.whole(2, 1), 1))
                    if not 0 < len(ids) <= max(10**7, 100 * len(index)):
                        raise InputError(
                            f"the range {ids.start} to {ids.stop - 1} is empty or absurdly long. Check it."
                        )
                    present = sorted(n for n in index if n in ids) if len(ids) > len(index) else ids
                    found += [index[n] for n in present if n in index]
                else:
                    # A set may list ids that were never defined; they are passed over, as Abaqus does.
                    found += [
                        k
                        for word in row.words
                        if word
                        for k in self._resolve(source, kind, word, lenient=True)
                    ]
        sets = getattr(scope, kind).sets
        sets[keyword.get(keyword.name)] = list(
            dict.fromkeys([*sets.get(keyword.get(keyword.name), ()), *found])
        )

    def _resolve(self, scope: Scope, kind: str, word: str, lenient: bool = False) -> list[int]:
        labels: Labels = getattr(scope, kind)
        if word in labels.sets:
            return labels.sets[word]
        if word.isdecimal():
            return labels.find([n for n in [integer(word)] if n in labels.index or not lenient])
        owner, _, rest = word.rpartition(".")
        owner = owner.removeprefix("ASSEMBLY.") if owner not in self.scopes else owner
        if owner and owner in self.scopes:
            return self._resolve(self.scopes[owner], kind, rest, lenient)
        raise InputError(
            f'there is no {labels.what} set "{word[:80]}". {suggest(word, labels.sets)}'
        )

    def _filled(self, scope: Scope, kind: str, word: str) -> Array:
        if not (found := self._resolve(scope, kind, word)):
            raise InputError(f'the set "{word}" is empty. Check its ids.')
        return np.array(found, np.int64)

    def nodes(self, scope: Scope, word: str) -> Array:
        """From an id or a set's name, either of them perhaps after an instance's name and a dot."""
        return self._filled(scope, "nodes", word)

    def elements(self, scope: Scope, word: str) -> Array:
        return self._filled(scope, "elements", word)

    def one_node(self, scope: Scope, word: str) -> int:
        if len(found := self.nodes(scope, word)) != 1:
            raise InputError(f'"{word}" must be one node, but is {len(found)}.')
        return int(found[0])

"""Load sets. Each is read only if a subcase selects it."""

from collections import defaultdict

import numpy as np

from hullfem import fem
from hullfem.arrays import Array, unit
from hullfem.errors import InputError
from hullfem.formats.decks.building import Held
from hullfem.formats.decks.nastran.cards import Card, Deck
from hullfem.formats.decks.nastran.constraints import by_set, displacements
from hullfem.formats.decks.nastran.elements import Elements
from hullfem.formats.decks.nastran.grids import ids_in
from hullfem.formats.decks.nastran.solids import pressed_face

_CARDS = (
    "FORCE MOMENT FORCE1 MOMENT1 FORCE2 MOMENT2 PLOAD PLOAD1 PLOAD2 PLOAD4 GRAV SPCD LOAD "
    "RFORCE RFORCE1 ACCEL ACCEL1 SLOAD PLOADX1 PLOADE1 PLOADB3 PRESAX"
)


class _Gathered:
    """Many cards become a few loads."""

    def __init__(self) -> None:
        self.nodal: list[tuple[int, Array]] = []
        self.normal: list[tuple[Array, Array]] = []
        self.faces: list[tuple[int, int, Array]] = []
        self.other: list[fem.Load] = []
        self.moved: Held = defaultdict(float)

    def loads(self) -> list[fem.Load]:
        loads = list(self.other)
        if self.nodal:
            loads.append(fem.NodalLoad(*map(np.array, zip(*self.nodal, strict=True))))
        if self.faces:
            loads.append(fem.FaceLoad(*map(np.array, zip(*self.faces, strict=True))))
        if self.normal:
            shells, values = zip(*self.normal, strict=True)
            loads.append(
                fem.SurfaceLoad(
                    np.concatenate(shells), np.repeat(values, [len(s) for s in shells], axis=0)
                )
            )
        return loads


class LoadSets:
    def __init__(self, deck: Deck, elements: Elements, mesh: fem.Mesh) -> None:
        self._sets, self._elements, self._mesh = by_set(deck.take(*_CARDS.split())), elements, mesh
        self._grids, builder = elements.grids, elements.builder
        self._ids = {"shell": builder.shells.column("ids"), "beam": builder.beams.column("ids")}
        self._solids = {number: k for k, number in enumerate(builder.solids.column("ids").tolist())}
        self._order = {kind: np.argsort(ids) for kind, ids in self._ids.items()}
        self._ids = {kind: np.sort(ids) for kind, ids in self._ids.items()}

    def _find(self, kind: str, card: Card, start: int, stop: int | None = None) -> Array:
        return self._order[kind][ids_in(card, start, self._ids[kind], f"{kind} element", stop)]

    def read(self, factors: list[tuple[int, float]]) -> tuple[list[fem.Load], Held]:
        """The loads and the enforced displacements of some sets, each times a factor."""
        gathered = _Gathered()
        for number, factor in factors:
            self._add_set(number, factor, gathered, nested=False)
        return gathered.loads(), dict(gathered.moved)

    def _add_set(self, number: int, factor: float, into: _Gathered, nested: bool) -> None:
        if number not in self._sets:
            raise InputError(f"there is no load set {number}. Check the id.")
        cards = [card for card in self._sets[number] if not (nested and card.name == "LOAD")]
        if not cards:
            raise InputError(f"set {number} is itself a LOAD card. List its sets directly.")
        combined = any(card.name == "LOAD" for card in cards)
        for card in cards:
            with card:
                if card.name == "LOAD":
                    for k in range(2, len(card.fields), 2):
                        if card.text(k) or card.text(k + 1):
                            self._add_set(
                                card.whole(k + 1),
                                factor * card.real(1, None) * card.real(k, None),
                                into,
                                True,
                            )
                elif card.name == "SPCD":
                    for key, value in displacements(card, self._grids).items():
                        into.moved[key] += factor * value
                elif combined:
                    raise InputError("shares its set id with a LOAD card. Give it another.")
                else:
                    self._add_card(card, factor, into)

    def _add_card(self, card: Card, factor: float, into: _Gathered) -> None:
        grids = self._grids
        if card.name.startswith(("FORCE", "MOMENT")):
            node = grids.node(card, 1)
            into.nodal.append(
                (
                    node,
                    np.kron(np.eye(2)[int(card.name[0] == "M")], factor * self._vector(card, node)),
                )
            )
        elif card.name == "GRAV":
            system = grids.system(card.whole(1, 0))
            if system.kind != "R":
                card.unsupported("gravity in a curvilinear system")
            into.other.append(
                fem.BodyLoad(factor * card.real(2, None) * np.array(card.reals(3, 3)) @ system.axes)
            )
        elif card.name == "PLOAD2":
            into.normal.append(
                (self._find("shell", card, 2), np.full(4, factor * card.real(1, None)))
            )
        elif card.name == "PLOAD4":
            self._pressure(card, factor, into)
        elif card.name == "PLOAD1":
            into.other.append(fem.scaled(self._line(card), factor))
        elif card.name == "PLOAD":
            nodes = [grids.node(card, k) for k in range(2, 6 if card.whole(5, 0) else 5)]
            face = fem.Mesh(
                grids.points[nodes],
                fem.Shells.of([range(len(nodes))], fem.ShellSection.isotropic(1, 0, 1)),
            )
            pressed = fem.SurfaceLoad(np.array([0]), np.array(factor * card.real(1, None)))
            into.nodal += zip(nodes, fem.nodal_loads(face, [pressed]), strict=True)
        else:
            card.unsupported("this load")

    def _vector(self, card: Card, node: int) -> Array:
        grids = self._grids
        if not card.name[-1].isdigit():
            axes = grids.system(card.whole(2, 0)).axes_at(grids.points[node])
            return card.real(3, None) * np.array(card.reals(4, 3)) @ axes
        lines = [
            np.diff(grids.points[[grids.node(card, k), grids.node(card, k + 1)]], axis=0)[0]
            for k in (3, 5)[: int(card.name[-1])]
        ]
        direction = unit(lines[0] if len(lines) == 1 else np.cross(*lines))
        if not direction.any():
            raise InputError("its grids give no direction. Check them.")
        return card.real(2, None) * direction

    def _pressure(self, card: Card, factor: float, into: _Gathered) -> None:
        if card.text(12) not in ("", "SURF"):
            card.unsupported("a line load on an edge")
        through = ["THRU", card.text(7)] * (card.text(6) == "THRU")
        values = factor * np.array([card.real(k, card.real(2)) for k in range(2, 6)])
        vector = np.array(card.reals(9, 3))
        if (solid := self._solids.get(card.whole(1))) is not None:
            named = [self._grids.node(card, k) for k in (6, 7)]
            face, values = pressed_face(self._mesh, solid, named[0], named[1], values)
            if vector.any():
                centre = self._mesh.centres[self._mesh.first_solid + solid]
                along = unit(vector) @ self._grids.system(card.whole(8, 0)).axes_at(centre)
                into.other.append(fem.FaceLoad(np.array([solid]), np.array(face), values, along))
            else:
                into.faces.append((solid, face, values))
            return
        shells = self._find("shell", Card(card.name, [card.text(1), *through], card.place), 0)
        if vector.any():
            system = self._grids.system(card.whole(8, 0))
            directions = np.array(
                [unit(vector) @ system.axes_at(centre) for centre in self._mesh.centres[shells]]
            )
            into.other.append(fem.SurfaceLoad(shells, values, directions))
        else:
            into.normal.append((shells, values))

    def _line(self, card: Card) -> fem.BeamLoad:
        beams, kind, scale = self._find("beam", card, 1, 2), card.text(2), card.text(3)
        kinds = [a + b + c for a in "FM" for b in "XYZ" for c in ("", "E")]
        if not len(beams) or kind not in kinds or scale not in ("LE", "FR", "LEPR", "FRPR"):
            raise InputError(
                "needs an element, a TYPE such as FZ or FYE, and a SCALE of LE, FR, LEPR or FRPR."
            )
        axes, length = self._mesh.beam_axes[beams[0]], self._mesh.beam_lengths[beams[0]]
        direction = (axes if kind.endswith("E") else np.eye(3))["XYZ".index(kind[1])]
        span = np.array([card.real(4), card.real(6, card.real(4))]) / (
            length if scale.startswith("LE") else 1
        )
        if not -1e-6 <= span[0] <= span[1] <= 1.001:
            raise InputError("X1 and X2 must lie on the element, in that order.")
        if scale.endswith("PR") and not kind.endswith("E") and span[1] > span[0]:
            direction = direction * np.linalg.norm(np.cross(direction, axes[0]))
        load = np.kron(np.eye(2)[int(kind[0] == "M")], direction)
        # It acts on the element's axis, and beam loads are given at the centroid.
        load[3:] -= np.cross(
            self._elements.centroids.get(int(beams[0]), np.zeros(2)) @ axes[1:], load[:3]
        )
        return fem.BeamLoad(beams, np.outer([card.real(5), card.real(7)], load), span.clip(0, 1))

"""Shells, beams, rods, solids, springs and masses."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from hullfem.arrays import Array, rigid_motion, unit
from hullfem.errors import InputError
from hullfem.formats.decks.building import Builder
from hullfem.formats.decks.nastran.cards import Card, Deck
from hullfem.formats.decks.nastran.grids import Grids, by_id
from hullfem.formats.decks.nastran.properties import Properties
from hullfem.formats.decks.nastran.solids import ORDER, SHAPES, right_handed


def _frame(along: Array, towards: Array) -> Array:
    """Rows x, y and z, with y on the side of `towards`."""
    z = np.cross(unit(along), unit(towards))
    if np.linalg.norm(z) < 1e-6:
        raise InputError("has no length, or an orientation vector along its axis. Check both.")
    return np.array([unit(along), np.cross(unit(z), unit(along)), unit(z)])


def _title(card: Card) -> str:
    return card.title or f"{card.name} {card.text(0)}"


@dataclass
class Elements:
    """Reads the element cards into a builder."""

    grids: Grids
    properties: Properties
    builder: Builder
    centroids: dict[int, Array] = field(default_factory=dict)
    """For a beam whose centroid is off its axis: from that axis, in the beam's (y, z)."""

    def read(self, deck: Deck) -> None:
        shells, bars = ("CQUAD4", "CQUADR", "CTRIA3", "CTRIAR"), ("CBAR", "CBEAM")
        cards = by_id(deck.take(*shells, *bars, "CROD", "CONROD", *SHAPES)).values()
        self._shells([card for card in cards if card.name in shells])
        self._bars([card for card in cards if card.name in bars])
        self._rods([card for card in cards if card.name.endswith("ROD")])
        self._solids([card for card in cards if card.name in SHAPES])
        stiffnesses: dict[int, float] = {}
        for card in deck.take("PELAS"):
            with card:
                stiffnesses |= {card.whole(k): card.real(k + 1) for k in (0, 4) if card.text(k)}
        for card in deck.take("CELAS1", "CELAS2", "CBUSH", "CONM2"):
            with card:
                if card.name.startswith("CELAS"):
                    self._spring(card, stiffnesses)
                else:
                    (self._bush if card.name == "CBUSH" else self._mass)(card)

    def _shells(self, cards: list[Card]) -> None:
        batches = defaultdict(list)
        for card in cards:
            with card:
                count = 4 if card.name.startswith("CQUAD") else 3
                nodes = [self.grids.node(card, k) for k in range(2, 2 + count)] + [-1] * (4 - count)
                owner = self.properties.card(card.whole(1, card.whole(0)), "PSHELL", "PCOMP")
                thickness = None
                if any(card.fields[10 : 10 + count]) and owner.name == "PSHELL":
                    scale = owner.real(2, None) if card.whole(9, 0) else 1.0
                    given = [
                        card.real(k) * scale if card.text(k) else owner.real(2, None)
                        for k in range(10, 10 + count)
                    ]
                    thickness = sum(given) / count
                batches[owner, thickness].append((card, nodes, card.real(count + 3)))
        for (owner, thickness), rows in batches.items():
            section, shift, directed = self.properties.shell(owner, thickness)
            members, corner_lists, offsets = zip(*rows, strict=True)
            axes = (
                np.array([self._material_axis(card, corners) for card, corners, _ in rows])
                if directed
                else None
            )
            ids = np.array([card.whole(0) for card in members])
            material = f"MAT {owner.text(1)}" if owner.name == "PSHELL" else "laminate"
            self.builder.add_shells(
                _title(owner),
                material,
                section,
                ids,
                np.array(corner_lists),
                np.add(offsets, shift),
                axes,
            )

    def _material_axis(self, card: Card, nodes: list[int]) -> Array:
        corners = self.grids.points[[node for node in nodes if node >= 0]]
        with card:
            if card.is_integer(k := 2 + len(corners)):
                return self.grids.system(card.whole(k)).axes_at(corners.mean(axis=0))[0]
            side, normal = (
                corners[1] - corners[0],
                unit(np.cross(corners[2] - corners[0], corners[-1] - corners[1])),
            )
            angle = np.radians(card.real(k))
            return np.cos(angle) * side + np.sin(angle) * np.cross(normal, side)

    def _orientation(self, card: Card, node: int, basic: bool = False) -> Array:
        if card.is_integer(4) and not (card.text(5) or card.text(6)):
            return self.grids.points[self.grids.node(card, 4)] - self.grids.points[node]
        return np.array(card.reals(4, 3)) @ (np.eye(3) if basic else self.grids.axes(node))

    def _bars(self, cards: list[Card]) -> None:
        batches = defaultdict(list)
        for card in cards:
            with card:
                kinds = ("PBAR", "PBARL") if card.name == "CBAR" else ("PBEAM", "PBEAML")
                batches[self.properties.card(card.whole(1, card.whole(0)), *kinds)].append(card)
        for owner, members in batches.items():
            bar = self.properties.bar(owner)
            if bar.tapered:
                self.builder.notes.append(
                    "Each tapered beam has its mean section, for stiffness and for stress."
                )
            ids, *columns = map(
                np.array, zip(*(self._bar(card, bar.centroid) for card in members), strict=True)
            )
            with owner:
                added = self.builder.add_beams(
                    _title(owner), f"MAT {owner.text(1)}", bar.section, ids, *columns
                )
            self.centroids |= dict.fromkeys(
                added.tolist() if bar.centroid.any() else (), bar.centroid
            )

    def _bar(self, card: Card, centroid: Array) -> tuple[object, ...]:
        with card:
            card.unsupported("warping", 16, 17)
            nodes = [self.grids.node(card, k) for k in (2, 3)]
            kinds = card.text(7) if card.text(7).isalpha() else "GGG"
            if len(kinds) != 3 or kinds[0] not in "GB" or set(kinds[1:]) - set("GO"):
                raise InputError(
                    f'OFFT "{kinds}" is not known. Use GGG, BGG, GGO, GOG, GOO or the like.'
                )
            towards, ends = (
                self._orientation(card, nodes[0], kinds[0] == "B"),
                self.grids.points[nodes],
            )
            offsets = np.reshape(card.reals(10, 6), (2, 3))
            for end in range(2):
                offsets[end] = offsets[end] @ (
                    self.grids.axes(nodes[end])
                    if kinds[1 + end] == "G"
                    else _frame(ends[1] - ends[0], towards)
                )
            axes = _frame(np.diff(ends + offsets, axis=0)[0], towards)
            releases = np.zeros(12, bool)
            releases[[*card.dofs(8), *(6 + dof for dof in card.dofs(9))]] = True
            return card.whole(0), nodes, axes[1], offsets + centroid @ axes[1:], releases

    def _rods(self, cards: list[Card]) -> None:
        batches = defaultdict(list)
        for card in cards:
            with card:
                own = card.name == "CONROD"
                owner = card if own else self.properties.card(card.whole(1, card.whole(0)), "PROD")
                key = (tuple(card.fields[3:8]) if own else owner), own
                batches[key].append(
                    (owner, card.whole(0), [self.grids.node(card, k - own) for k in (2, 3)])
                )
        for (_, own), rows in batches.items():
            (owner, *_), ids, nodes = zip(*rows, strict=True)
            start = 3 if own else 1
            with owner:
                section, name = (
                    self.properties.rod(owner, start),
                    "CONROD" if own else _title(owner),
                )
                self.builder.add_beams(
                    name,
                    f"MAT {owner.text(start)}",
                    section,
                    np.array(ids),
                    np.array(nodes),
                    np.zeros(3),
                )

    def _solids(self, cards: list[Card]) -> None:
        batches = defaultdict(list)
        for card in cards:
            with card:
                count = len(SHAPES[card.name])
                if not all(card.whole(k, 0) for k in range(2, 2 + count)):
                    card.unsupported("a solid without all its midside grids")
                nodes = [self.grids.node(card, k) for k in range(2, 2 + count)] + [-1] * (
                    20 - count
                )
                owner = self.properties.card(card.whole(1), "PSOLID")
                batches[owner, card.name].append([card.whole(0), *nodes])
        for (owner, kind), rows in batches.items():
            with owner:
                if owner.text(6) not in ("", "SMECH"):
                    owner.unsupported("a fluid")
                table, material = np.array(rows), self.properties.material(owner.whole(1))
                ordered = right_handed(SHAPES[kind], table[:, 1 + ORDER], self.grids.points)
                self.builder.add_solids(
                    _title(owner), f"MAT {owner.text(1)}", material, table[:, 0], ordered
                )

    def _spring(self, card: Card, stiffnesses: dict[int, float]) -> None:
        if card.name == "CELAS1" and card.whole(1, card.whole(0)) not in stiffnesses:
            raise InputError("its PELAS is missing. Check the id.")
        stiffness = (
            card.real(1, None)
            if card.name == "CELAS2"
            else stiffnesses[card.whole(1, card.whole(0))]
        )
        ends = [self.grids.component(card, k) for k in (2, 4) if card.whole(k, 0)]
        if not ends:
            raise InputError("joins nothing. Give a grid.")
        (first, pull), (second, push) = [*ends, (-1, np.zeros(6))][:2]
        self.builder.add_spring((first, second), np.append(pull, -push)[None], [stiffness])

    def _bush(self, card: Card) -> None:
        with self.properties.card(card.whole(1, card.whole(0)), "PBUSH") as owner:
            line = next((k for k in range(1, len(owner.fields), 8) if owner.text(k) == "K"), None)
            stiffnesses = owner.reals(line + 1, 6) if line else [0.0] * 6
            if "M" in owner.fields[1::8]:
                owner.unsupported("a bush's own mass")
        first, second = (
            self.grids.node(card, 2),
            self.grids.node(card, 3) if card.whole(3, 0) else -1,
        )
        a, b = self.grids.points[[first, first if second < 0 else second]]
        if card.text(7):
            axes = self.grids.system(card.whole(7)).axes_at(a)
        elif any(card.fields[4:7]):
            axes = _frame(b - a, self._orientation(card, first))
        elif any(stiffnesses[k] for k in (1, 2, 4, 5)) or (a == b).all():
            raise InputError(
                "has no axes. Give CID, or an orientation vector and two separate grids."
            )
        else:
            axes = _frame(b - a, np.eye(3)[np.abs(b - a).argmin()])
        spot = a + card.real(8, 0.5) * (b - a)
        if card.whole(9, -1) >= 0:
            spot = a + np.array(card.reals(10, 3)) @ self.grids.system(card.whole(9)).axes_at(a)
        near, far = rigid_motion(spot - np.array([a, b]))
        self.builder.add_spring(
            (first, second),
            np.kron(np.eye(2), axes) @ np.hstack([-near, far * (second >= 0)]),
            stiffnesses,
        )

    def _mass(self, card: Card) -> None:
        node, system, factor = (
            self.grids.node(card, 1),
            card.whole(2, 0),
            self.properties.mass_factor,
        )
        axes = self.grids.system(max(system, 0)).axes_at(self.grids.points[node])
        offset = np.array(card.reals(4, 3)) @ axes - self.grids.points[node] * (system == -1)
        xx, xy, yy, xz, yz, zz = card.reals(8, 6)
        inertia = axes.T @ np.array([[xx, -xy, -xz], [-xy, yy, -yz], [-xz, -yz, zz]]) @ axes
        self.builder.masses.append((node, factor * card.real(3), offset, factor * inertia))

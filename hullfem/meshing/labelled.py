"""A mesh whose elements know their members, and whose nodes and elements have ids."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from hullfem import fem
from hullfem.arrays import Array
from hullfem.errors import InputError, suggest
from hullfem.fem.solution import place_words
from hullfem.geometry.topology.hull import Topology
from hullfem.geometry.topology.members import Member
from hullfem.meshing.flaws.records import Flaw
from hullfem.meshing.labelling import Labels


@dataclass(frozen=True, eq=False)
class LabelledMesh(fem.Names):
    """A mesh with what its elements stand for.

    Attributes:
        members: The strakes, stiffeners, frames and so on that it has.
        member: For each element, its index in `members`.
        node_ids: The number by which messages and files name each node.
        element_ids: The same for each element.
        notes: What the mesher has to say of it.
        topology: That of the hull which was meshed. It is not stored, and a deck has none.
        flaws: The places where it may not be the ship that was meant. Each has a note too.
    """

    members: tuple[Member, ...]
    member: Array
    node_ids: Array
    element_ids: Array
    notes: tuple[str, ...] = ()
    topology: Topology | None = field(default=None, metadata={"stored": False})
    flaws: tuple[Flaw, ...] = ()

    def __getstate__(self) -> dict[str, object]:
        """A copy for another process goes without the topology, as a stored one does."""
        state = {name: value for name, value in vars(self).items() if name != "labels"}
        return state | {"topology": None}

    @cached_property
    def labels(self) -> Labels:
        """The field, span and crossing that each element is in. This needs a `topology`."""
        if self.topology is None:
            raise InputError("only a hull that was just meshed knows its fields and spans. Run it.")
        return Labels(self.topology, self.mesh, self.members, self.member)

    def of_kind(self, *kinds: str) -> Array:
        """A mask of the elements whose members are of some kinds, such as "strake"."""
        return np.array([each.kind in kinds for each in self.members], bool)[self.member]

    @cached_property
    def groups(self) -> list[str]:
        """The groups that have elements, such as "plating"."""
        return list(dict.fromkeys(self.members[k].group for k in np.unique(self.member)))

    def member_names(self, elements: Array) -> Array:
        """The name of the member of each of some `elements`."""
        return np.array([each.name for each in self.members])[self.member[elements]]

    def select(self, names: str | Sequence[str] | None) -> Array:
        """A mask of the elements of groups, entries or members; of all, for None."""
        if names is None:
            return np.ones(len(self.member), bool)
        chosen = np.zeros(len(self.members), bool)
        for name in [names] if isinstance(names, str) else names:
            named = [name in (each.name, each.entry, each.group) for each in self.members]
            if not any(named):
                known = [word for m in self.members for word in (m.group, m.entry or m.name)]
                raise InputError(f'no member or group is called "{name}". {suggest(name, known)}')
            chosen |= named
        return chosen[self.member]

    def nodes(self, nodes: Array) -> str:
        """Words for some `nodes` in a message: their member and their place."""
        place = place_words(self.mesh.nodes[nodes].mean(axis=0))
        elements = self.mesh.elements_at(nodes)
        counts = np.bincount(self.member[elements], minlength=1)
        names = [self.members[k].name for k in np.argsort(-counts)[:1] if counts[k]]
        node = f"node {self.node_ids[nodes[0]]}"
        if len(nodes) == 1 or not names:
            return f"{node} at {place_words(self.mesh.nodes[nodes[0]])}" + "".join(
                f' of "{name}"' for name in names
            )
        if len(elements) == self.mesh.element_count:
            return "the whole structure"
        return (
            f'the part with "{names[0]}" ({len(elements)} elements near {place}, {node} among them)'
        )

    def element(self, element: int) -> str:
        """Words for an `element` in a message: its id, its member and its place."""
        member, place = self.members[self.member[element]], place_words(self.mesh.centres[element])
        return f'element {self.element_ids[element]} of "{member.name}" at {place}'

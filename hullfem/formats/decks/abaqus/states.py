"""The supports, loads and temperatures that act at one moment of a deck's history."""

from dataclasses import dataclass, field, replace

from hullfem.arrays import Array
from hullfem.formats.decks.nodes import Held


@dataclass(frozen=True)
class LoadKind:
    """Loads of one kind on one node or element add up in a step, and replace an earlier step's.

    Attributes:
        keyword: CLOAD, DLOAD or DSLOAD.
        label: The type of a distributed load, without the number of a face.
        side: The kind of its `Side`, if it has one.
        number: That of the side, or the degree of freedom of a concentrated load.
        tag: Whatever else keeps two loads apart, such as the name of a surface.
    """

    keyword: str
    label: str = ""
    side: str = ""
    number: int = 0
    tag: str = ""


Loads = dict[LoadKind, dict[int, list[list[float]]]]
"""For each kind of load and each node or element, the numbers of each line that loads it."""


@dataclass(frozen=True, eq=False)
class State:
    """What acts at the end of a step.

    Attributes:
        temperatures: For each node, its temperature and two gradients.
        stress_free: The same where they cause no strain.
        is_relieved: Whether inertia balances the loads.
    """

    held: Held
    temperatures: Array
    stress_free: Array
    loads: Loads = field(default_factory=dict)
    is_relieved: bool = False

    @property
    def is_loaded(self) -> bool:
        is_heated = (self.temperatures != self.stress_free).any()
        return bool(self.loads or any(self.held.values()) or is_heated)


def blended(start: State, end: State, share: float) -> State:
    """Return the state at a share of the way from one to another. It has the supports of the end."""
    loads: Loads = {}
    for state, weight in ((start, 1 - share), (end, share)):
        for kind, given in state.loads.items():
            for target, lines in given.items():
                weighted = [[weight * size, *rest] for size, *rest in lines]
                loads.setdefault(kind, {}).setdefault(target, []).extend(weighted)
    held = {
        key: (1 - share) * start.held.get(key, 0.0) + share * value
        for key, value in end.held.items()
    }
    return replace(end, held=held, loads=loads)

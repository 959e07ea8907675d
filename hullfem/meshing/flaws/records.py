"""The record of one flaw, which is stored with its mesh."""

from collections.abc import Sequence
from dataclasses import dataclass

from hullfem.arrays import Array

_MOST_NAMED = 3


@dataclass(frozen=True, eq=False)
class Flaw:
    """Something in a mesh that its author probably did not mean.

    Attributes:
        label: A word or two for a picture, such as "gap".
        words: Whole sentences that say what it is, where, and how to mend it.
        places: The (n, 3) points at which to mark it, in m.
    """

    label: str
    words: str
    places: Array


def some_of(items: Sequence[str], separator: str = ", ") -> str:
    """Return the first few of some items as a list in words, with a count of the rest."""
    listed = separator.join(items[:_MOST_NAMED])
    rest = len(items) - _MOST_NAMED
    return f"{listed} and {rest} more" if rest > 0 else listed

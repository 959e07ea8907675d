"""The text of a model file that is being written, in which every input says where it is from."""

import re
import textwrap
import tomllib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import tomlkit

from hullfem.formats.account import Account
from hullfem.model.model import FORMAT, Model
from hullfem.tables import printable

PUBLISHED = "published"
DERIVED = "derived"
ASSUMED = "assumed"
_KEY = (
    f"Each input is marked: {PUBLISHED} if that file states it, {DERIVED} if it is worked out from "
    f"that file, and {ASSUMED} if it only holds a place. Replace each {ASSUMED} one with your own."
)
_WIDTH = 100
_DECIMALS = 4
_MOST_LISTED = 12


def _as_toml(value: Any) -> str:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{key} = {_as_toml(each)}" for key, each in value.items()) + " }"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_as_toml, value)) + "]"
    if isinstance(value, float):
        rounded = round(value, _DECIMALS) + 0.0
        return str(int(rounded)) if rounded.is_integer() else repr(rounded)
    return tomlkit.item(_one_line(value) if isinstance(value, str) else value).as_string()


def _one_line(text: str) -> str:
    return re.sub(r"\s+", " ", printable(text.encode(errors="replace").decode())).strip()


def some(phrases: Sequence[str]) -> str:
    """The first few of some phrases as a list in words, with the number of the rest."""
    more = f", and {len(phrases) - _MOST_LISTED} more" if len(phrases) > _MOST_LISTED else ""
    return "; ".join(phrases[:_MOST_LISTED]) + more


def _comment(text: str, bullet: str = "") -> list[str]:
    indent = "# " + " " * len(bullet)
    return textwrap.wrap(
        _one_line(text), _WIDTH, initial_indent=f"# {bullet}", subsequent_indent=indent
    )


class Draft:
    """A model file, line by line.

    Args:
        source: The file that it is made from.

    Attributes:
        account: How that file was understood. It stands at the top of the text.
    """

    def __init__(self, source: Path) -> None:
        self.source = source
        self.account = Account()
        self._lines = [f"format = {FORMAT}", f"name = {_as_toml(source.stem)}"]

    def table(self, header: str) -> None:
        """Start a table, with a `header` such as "[hull]" or "[[strake]]"."""
        self._lines += ["", header]

    def put(self, mark: str = "", **values: Any) -> None:
        """Add keys to the latest table. The `mark` says where their values are from."""
        remark = f"  # {_one_line(mark)}" if mark else ""
        self._lines += [f"{key} = {_as_toml(value)}{remark}" for key, value in values.items()]

    def put_rows(self, key: str, rows: Mapping[str, list[Any]]) -> None:
        """Add a list with an item on each line. The `rows` are grouped by their marks."""
        self._lines.append(f"{key} = [")
        for mark, items in rows.items():
            self._lines.append(f"    # {_one_line(mark)}")
            self._lines += [f"    {_as_toml(item)}," for item in items]
        self._lines.append("]")

    def text(self) -> str:
        """The whole file."""
        head = _comment(f"Imported by hullfem from {self.source.name}.") + _comment(_KEY)
        lists = {
            "How it was read:": self.account.understood,
            "Check these:": self.account.doubts,
            "Not imported:": self.account.left_out,
        }
        for title, sentences in lists.items():
            if sentences:
                head += ["#", f"# {title}"]
                head += [line for sentence in sentences for line in _comment(sentence, "- ")]
        return "\n".join([*head, "", *self._lines, ""])

    def model(self) -> Model:
        """The model that the file describes so far."""
        return Model.from_data(tomllib.loads("\n".join(self._lines)))

"""Splits an input file into keywords, each with its parameters and data lines."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from hullfem.arrays import Array
from hullfem.errors import InputError
from hullfem.formats.decks.source import (
    LARGEST_ID,
    Files,
    Numbered,
    Place,
    PlacedError,
    Statement,
    real,
)

MIDSIDES = "** hullfem: midside nodes were added for CalculiX, and may be dropped."
_STAR_LINE = re.compile(r"^[ \t]*\*.*\n?", re.MULTILINE)
_SHARE = re.compile(r"\*\* hullfem share = (\S+)")
_UNQUOTED_COMMA = re.compile(r',(?=[^"]*(?:"[^"]*"[^"]*)*$)')


def _words(line: str) -> list[str]:
    if '"' in line:
        return [word.strip().replace('"', "") for word in _UNQUOTED_COMMA.split(line[:2000])]
    return [word.strip() for word in line.split(",")]


@dataclass(eq=False, slots=True)
class Row(Numbered, Statement):
    """A data line, in capitals, without its trailing empty fields."""

    keyword: str
    words: list[str]
    place: Place

    def __str__(self) -> str:
        return f"{self.place}: *{self.keyword}"

    def text(self, k: int) -> str:
        return self.words[k] if k < len(self.words) else ""

    def _filled(self, k: int) -> str:
        if not self.text(k):
            raise InputError(f"value {k + 1} is missing. Fill it in.")
        return self.words[k]

    def dofs(self, k: int) -> range:
        """From a first and an optional last degree of freedom, counted from 0."""
        first, last = self.whole(k), self.whole(k + 1, 0) or self.whole(k)
        if not 1 <= first <= last <= 6:
            raise InputError(f"degrees of freedom {first} to {last} are not supported. Use 1 to 6.")
        return range(first - 1, last)

    def dof(self, k: int) -> int:
        return Row(self.keyword, [self.text(k)], self.place).dofs(0)[0]


@dataclass(eq=False)
class Keyword(Statement):
    name: str
    parameters: dict[str, str]
    place: Place
    chunks: list[tuple[str, Place]] = field(default_factory=list)
    options: list["Keyword"] = field(default_factory=list)
    """The keywords that follow and belong to it."""
    linear: bool = False
    """Whether its file has the comment MIDSIDES."""
    share: float = 1.0
    """From a comment of hullfem's: the share of a member that a section stands for."""

    def __str__(self) -> str:
        return f"{self.place}: *{self.name[:40]}"

    def get(self, key: str, default: str | None = None) -> str:
        """A parameter's value in capitals; without a default, it must be there."""
        if not self.parameters.get(key) and default is None:
            raise InputError(f"needs {key}=. Add it.")
        return (self.parameters.get(key) or default or "").upper()

    def __contains__(self, key: str) -> bool:
        return key in self.parameters

    def allow(self, keys: str = "") -> None:
        """Any other parameter might change the answer."""
        for key in self.parameters:
            if key not in keys.replace(" ", "").split(","):
                self.unsupported(f"the parameter {key[:30]}")

    def unsupported(self, what: str = "this keyword") -> None:
        raise PlacedError(
            f"{self}: {what} is not supported, and may change the answer. Remove or replace it."
        )

    def option(self, name: str) -> "Keyword | None":
        return next((option for option in self.options if option.name == name), None)

    def rows(self, keep_blank: bool = False) -> list[Row]:
        rows = []
        for text, (path, first) in self.chunks:
            for number, line in enumerate(text.removesuffix("\n").split("\n"), first):
                if (line := line.upper().rstrip(", \t")) or keep_blank:
                    rows.append(Row(self.name, _words(line), Place(path, number)))
        return rows

    def row(self, k: int) -> Row:
        """A blank line counts; a missing one reads as blank."""
        rows = self.rows(keep_blank=True)
        return rows[k] if k < len(rows) else Row(self.name, [], self.place)

    def join_lines(self, width: int) -> None:
        """Where an element's nodes run over several lines, put them all on the first."""
        for index, (text, place) in enumerate(self.chunks):
            lines, open_line = text.split("\n"), None
            for k, line in enumerate(lines):
                if open_line is None:
                    open_line = k if line.strip() else None
                else:
                    lines[open_line], lines[k] = f"{lines[open_line].rstrip(', ')},{line}", ""
                if (
                    open_line is not None
                    and lines[open_line].rstrip(", \t").count(",") >= width - 1
                ):
                    open_line = None
            self.chunks[index] = "\n".join(lines), place

    def table(self, width: int, whole: bool, least: int) -> Array:
        """Numbers, the first of them an id. Short lines are filled with zeros down to `least`."""
        text = "".join(chunk if chunk.endswith("\n") else chunk + "\n" for chunk, _ in self.chunks)
        try:
            fast = (
                np.loadtxt(io.StringIO(text), delimiter=",", ndmin=2, comments=None)
                if text.strip()
                else None
            )
        except ValueError:
            fast = None
        if fast is not None and fast.shape[1] == width and (np.abs(fast) < 1e60).all():
            ids = fast if whole else fast[:, :1]
            if (ids == ids.round()).all() and np.abs(ids).max() <= LARGEST_ID:
                return fast.astype(np.int64) if whole else fast
        values = []
        for row in self.rows():
            with row:
                if len(row.words) < least or (whole and len(row.words) > width):
                    raise InputError(
                        f"has {len(row.words)} values, and needs {least}. Check the line."
                    )
                values.append(
                    [
                        row.whole(0),
                        *(row.whole(k, 0) if whole else row.real(k) for k in range(1, width)),
                    ]
                )
        return np.array(values, np.int64 if whole else float).reshape(-1, width)


def _keyword(line: str, place: Place) -> Keyword:
    name, *words = _words(line.strip()[1:])
    pairs = (word.partition("=") for word in words if word)
    parameters = {re.sub(r"\s", "", key).upper(): value.strip() for key, _, value in pairs}
    return Keyword(re.sub(r"\s", "", name).upper(), parameters, place)


def _pieces(
    files: Files, name: str | None = None, place: Place | None = None
) -> Iterator[Keyword | tuple[str, Place]]:
    """Keywords and the runs of text between them, with included files in their places."""
    with files.text(name, place) as (path, text):
        position, number, share = 0, 1, 1.0
        while found := _STAR_LINE.search(text, position):
            if found.start() > position:
                yield text[position : found.start()], Place(path, number)
            number += text.count("\n", position, found.start())
            line, position, here = found[0].strip(), found.end(), Place(path, number)
            number += 1
            if line.startswith("**"):
                if comment := _SHARE.match(line):
                    with Row("", [], here):
                        share = real(comment[1])
                continue
            while (
                line.endswith(",")
                and "=" in (more := text[position : text.find("\n", position) + 1])
                and "*" not in more
            ):
                line, position, number = line + more.strip(), position + len(more), number + 1
            keyword = _keyword(line, here)
            keyword.share, keyword.linear, share = share, MIDSIDES in text[:300], 1.0
            if keyword.name != "INCLUDE":
                yield keyword
            if keyword.name == "INCLUDE" or "INPUT" in keyword:
                yield from _pieces(files, keyword.parameters.pop("INPUT", ""), here)
        if position < len(text):
            yield text[position:], Place(path, number)


def read_keywords(path: Path) -> list[Keyword]:
    """Names and parameter keys are in capitals, without spaces."""
    keywords: list[Keyword] = []
    for piece in _pieces(Files(path)):
        if isinstance(piece, Keyword):
            keywords.append(piece)
        elif keywords:
            keywords[-1].chunks.append(piece)
    return keywords

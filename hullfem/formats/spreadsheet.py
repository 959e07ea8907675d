"""Tables as spreadsheets save them: any delimiter and encoding, titles, decimal commas."""

import csv
import io
import re
from dataclasses import dataclass
from pathlib import Path

from hullfem.errors import InputError
from hullfem.files import read_text

_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d{1,2})?")
_BLANK = ("", "-", "\N{EN DASH}", "\N{EM DASH}")


@dataclass(frozen=True)
class Line:
    number: int
    cells: list[str]

    def text(self, k: int) -> str:
        return self.cells[k] if k < len(self.cells) else ""

    def is_number(self, k: int) -> bool:
        return bool(_NUMBER.fullmatch(self.text(k)))

    def value(self, k: int) -> float | None:
        """None for an empty cell."""
        if self.text(k) in _BLANK:
            return None
        if not self.is_number(k):
            raise InputError(
                f'line {self.number}, column {k + 1}: "{self.text(k)[:30]}" is not a number. '
                "Write it without a unit or a thousands separator."
            )
        return float(self.text(k).replace(",", "."))


def _split(text: str, delimiter: str) -> list[Line]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    lines = []
    for row in reader:
        cells = [
            cell.replace("\N{MINUS SIGN}", "-").strip(" \t\u00a0\u200b\u202f'") for cell in row
        ]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            lines.append(Line(reader.line_num, cells))
    return lines


def read_lines(path: Path) -> list[Line]:
    """The lines that have something in them, without any empty columns on the left."""
    text = read_text(path)
    try:
        # The delimiter is the one that gives most cells that are numbers. A comma is tried last,
        # and wins only outright, since it also splits decimal commas.
        choices = [_split(text, delimiter) for delimiter in ";\t|,"]
    except csv.Error as error:
        raise InputError(f"{path}: is not a table ({error}). Save it as CSV.") from None
    scores = [
        sum(
            line.is_number(k)
            for line in lines
            for k in range(len(line.cells))
            if len(line.cells) > 1
        )
        for lines in choices
    ]
    if not any(scores):  # a table of words
        scores = [sum(len(line.cells) - 1 for line in lines) for lines in choices]
    lines = choices[scores.index(max(scores[:3]) or scores[3])]
    numbers = [
        (line, cell) for line in lines for k, cell in enumerate(line.cells) if line.is_number(k)
    ]
    commas, points = ([pair for pair in numbers if mark in pair[1]] for mark in ",.")
    if commas and points:
        line, cell = min(commas, points, key=len)[0]
        raise InputError(
            f'{path}: line {line.number}: "{cell}" could have a thousands separator, since the table has '
            "both decimal points and commas. Use one decimal mark, and no separator."
        )
    wide = [line for line in lines if sum(map(bool, line.cells)) > 1]
    margin = min((next(k for k, cell in enumerate(line.cells) if cell) for line in wide), default=0)
    return [Line(line.number, line.cells[margin:]) for line in lines]

"""The points of a sweep, from the command line or from the rows of a CSV file."""

import math
import tomllib
from pathlib import Path
from typing import Any

from hullfem.errors import InputError, located
from hullfem.formats.model_file import parse_value
from hullfem.formats.spreadsheet import Line, read_lines

MOST_POINTS = 100_000


def _steps(text: str) -> list[Any] | None:
    numbers = [parse_value(part) for part in text.split(":")]
    if len(numbers) != 3 or not all(type(each) in (int, float) for each in numbers):
        return None
    first, last, step = numbers
    if not (step and 0 <= (last - first) / step < MOST_POINTS):
        raise InputError(
            f"the step does not lead from {first} to {last}, or is far too small. Check it."
        )
    return [
        round(first + k * step, 12) for k in range(math.floor((last - first) / step + 1e-9) + 1)
    ]


def parse_values(text: str) -> tuple[str, list[Any]]:
    """`key=5,6,8`, or `key=first:last:step`."""
    key, _, values = (part.strip() for part in text.partition("="))
    with located(f"--vary {text}"):
        if not (key and values):
            raise InputError("write key=5,6,8 or key=first:last:step.")
        try:
            return key, tomllib.loads(f"values = [{values}]")["values"]
        except tomllib.TOMLDecodeError:
            return key, _steps(values) or [parse_value(part) for part in values.split(",")]


def _cell(line: Line, k: int) -> Any:
    text = line.text(k)
    if line.is_number(k):
        return int(text) if text.lstrip("+-").isdecimal() else line.value(k)
    return parse_value(text.lower() if text.lower() in ("true", "false") else text)


def read_points(path: Path) -> list[dict[str, Any]]:
    """A header of model keys, and a row for each point. An empty cell leaves its key as it is."""
    lines = read_lines(path)
    with located(path):
        start = next(
            (
                k
                for k, line in enumerate(lines)
                if all("." in cell and not line.is_number(j) for j, cell in enumerate(line.cells))
            ),
            len(lines),
        )
        if start >= len(lines) - 1:
            raise InputError(
                "needs a header of model keys, such as strake.bottom.thickness_mm, and rows below it."
            )
        header, *rows = lines[start:]
        if len(set(header.cells)) < len(header.cells):
            raise InputError(f"line {header.number}: has a key twice. Remove one.")
        for line in (line for line in rows if len(line.cells) > len(header.cells)):
            raise InputError(
                f"line {line.number}: has more cells than the header. Put quotes around a value with a comma in it."
            )
        return [
            {key: _cell(line, k) for k, key in enumerate(header.cells) if line.text(k)}
            for line in rows
        ]

"""The CSV files that a fatigue entry names: histogram, series, transfer functions, scatter diagram."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from hullfem.errors import InputError, located
from hullfem.formats.spreadsheet import Line, read_lines


def _key(heading: str) -> str:
    return re.sub(r"[\W_]+", "_", heading.casefold()).strip("_")


def _is_header(line: Line, names: Sequence[str]) -> bool:
    return set(map(_key, names)) <= set(map(_key, line.cells))


def _number(line: Line, column: int) -> float:
    if (value := line.value(column)) is None:
        raise InputError(f"line {line.number}, column {column + 1}: is empty. Give a number.")
    return value


def _rows(lines: list[Line], names: Sequence[str]) -> list[list[Any]]:
    """The named columns, below their header. One that is called "case" is text."""
    start = next((k for k, line in enumerate(lines) if _is_header(line, names)), None)
    if start is None or start == len(lines) - 1:
        raise InputError(f"needs a header with {', '.join(names)}, and rows below it.")
    keys = [_key(cell) for cell in lines[start].cells]
    for line in (line for line in lines[start:] if len(line.cells) > len(keys)):
        raise InputError(
            f"line {line.number}: has more cells than the header. Check it for decimal commas."
        )
    columns = [(keys.index(_key(name)), name) for name in names]
    return [
        [line.text(k) if name == "case" else _number(line, k) for k, name in columns]
        for line in lines[start + 1 :]
    ]


def _scatter(lines: list[Line]) -> list[list[Any]]:
    """A list of sea states, or a matrix with the periods along its top and the heights down its side."""
    names = "height_m", "period_s", "share"
    if any(_is_header(line, names[:2]) for line in lines):
        return _rows(lines, names)
    start = next((k for k, line in enumerate(lines) if line.is_number(1)), None)
    if start is None or lines[start].is_number(0) or start == len(lines) - 1:
        raise InputError(
            f"needs a header with {', '.join(names)}; or one with a title and the periods, "
            "above rows that start with a height."
        )
    header = lines[start]
    for line in (line for line in lines[start:] if len(line.cells) > len(header.cells)):
        raise InputError(
            f"line {line.number}: has more cells than there are periods. Leave out any totals."
        )
    return [
        [_number(line, 0), _number(header, k), share]
        for line in lines[start + 1 :]
        for k in range(1, len(header.cells))
        if (share := line.value(k))
    ]


def _read(key: str, lines: list[Line], cases: Sequence[str]) -> Any:
    if key == "series":
        names = ["time_s", *cases]
        return dict(zip(names, zip(*_rows(lines, names), strict=True), strict=True))
    if key == "transfer":
        return _rows(lines, ("case", "heading_deg", "frequency_rad_s", "amplitude", "phase_deg"))
    return _scatter(lines) if key == "scatter" else _rows(lines, ("factor", "cycles"))


def read_named_files(entries: Any, folder: Path) -> None:
    """In the data of fatigue entries, put each file's values in place of its name."""
    for entry in entries if isinstance(entries, list) else [entries]:
        if not (isinstance(entry, dict) and isinstance(entry.get("cases"), dict)):
            continue
        spectral = entry.get("spectral")
        for holder, key in (
            (entry, "histogram"),
            (entry, "series"),
            (spectral, "transfer"),
            (spectral, "scatter"),
        ):
            if isinstance(holder, dict) and isinstance(holder.get(key), str):
                lines = read_lines(path := folder / holder[key])
                with located(path):
                    holder[key] = _read(key, lines, list(entry["cases"]))

"""A sweep's folder. Each finished point is a file of its own, named by all that it was made from."""

import json
from pathlib import Path
from typing import Any

from hullfem.errors import InputError
from hullfem.files import read_json, write_whole

FORMAT = 1
TABLE, PLOTS, _MARK = "sweep.csv", "sweep.png", "sweep.json"
_GENERATOR = "hullfem sweep"


class Journal:
    def __init__(self, folder: Path) -> None:
        self.folder, mark = folder, read_json(folder / _MARK)
        if not (isinstance(mark, dict) and mark.get("generator") == _GENERATOR):
            for path in (
                folder / name for name in (_MARK, TABLE, PLOTS) if (folder / name).exists()
            ):
                raise InputError(
                    f"{path}: was not written by hullfem, and is kept. Move it, or give another --out."
                )
        elif mark.get("format") != FORMAT:
            raise InputError(
                f"{folder}: holds a sweep of a newer hullfem, which is kept. Give another --out."
            )
        try:
            (folder / "points").mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(
                f"{folder}: cannot be written ({error.strerror}). Give another --out."
            ) from None
        write_whole(folder / _MARK, json.dumps({"format": FORMAT, "generator": _GENERATOR}) + "\n")

    def rows(self, key: str) -> list[dict[str, Any]] | None:
        """None for a point that is not finished, or whose file is damaged."""
        rows = read_json(self.folder / "points" / f"{key}.json")
        return (
            rows
            if isinstance(rows, list) and rows and all(isinstance(row, dict) for row in rows)
            else None
        )

    def record(self, key: str, rows: list[dict[str, Any]]) -> None:
        write_whole(self.folder / "points" / f"{key}.json", json.dumps(rows))

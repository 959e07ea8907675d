"""The formats of curved patches, IGES and STEP. Each gives (n, 3, 3) triangles in metres.

OpenCASCADE passes over what it cannot read, so a damaged file would give a part of a hull. The
checks here refuse such a file first.
"""

import re
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

from hullfem.arrays import Array
from hullfem.errors import InputError
from hullfem.meshing.cad import tessellate

_IGES_SECTION_COLUMN = 72
_IGES_DATA_WIDTH = 64
_IGES_WIDTH = 80
_STEP_TEXT_OR_COMMENT = re.compile(r"'[^']*'|/\*.*?\*/", re.DOTALL)


def _tessellated(text: str, suffix: str) -> Array:
    """Hand OpenCASCADE a plain copy, since it knows only one encoding and few suffixes."""
    with TemporaryDirectory() as folder:
        copy = Path(folder, f"hull{suffix}")
        copy.write_bytes(text.encode("ascii", "replace"))
        return tessellate(copy)


def _check_iges_numbers(records: Mapping[int, str]) -> None:
    """Refuse anything but numbers in the data of curves and surfaces, whose types are 100 to 199."""
    types: dict[str, str] = {}
    for number, record in records.items():
        if record[_IGES_SECTION_COLUMN : _IGES_SECTION_COLUMN + 1] == "P":
            data = record[:_IGES_DATA_WIDTH]
            entity = record[_IGES_DATA_WIDTH:_IGES_SECTION_COLUMN]
            kind = types.setdefault(entity, data.partition(",")[0].strip())
            values = data.partition(";")[0]
            if re.fullmatch(r"1\d\d", kind) and re.search(r"[^-+.,\d\sEDed]", values):
                raise InputError(f"line {number}: has a value that is no number. Export it again.")


def iges(text: str) -> Array:
    """The surfaces of an IGES file."""
    records = {n: line.rstrip() for n, line in enumerate(text.split("\n"), 1) if line.strip()}
    counts: Counter[str] = Counter()
    plain = []
    for number, record in records.items():
        found = re.search(r"([SGDPT])[ \d]{6}\d$", record)
        # Letters of several bytes make a line of the two opening sections look short.
        if not found or (len(record) != _IGES_WIDTH and found[1] not in "SG"):
            raise InputError(
                f"line {number}: is not an IGES record of 80 columns. Export the file again, as "
                "uncompressed text."
            )
        counts[found[1]] += 1
        content = record[: found.start()].ljust(_IGES_SECTION_COLUMN)[:_IGES_SECTION_COLUMN]
        plain.append(content + found[0])
    announced = dict(re.findall(r"([DP]) *(\d+)", plain[-1])) if counts["T"] else {}
    if any(counts[section] != int(announced.get(section, -1)) for section in "DP"):
        raise InputError(
            "is cut short: it lacks lines that the last one of an IGES file counts. Export it again."
        )
    _check_iges_numbers(records)
    return _tessellated("\n".join(plain) + "\n", ".igs")


def step(text: str) -> Array:
    """The surfaces of a STEP file."""
    bare = _STEP_TEXT_OR_COMMENT.sub("", text)
    if not bare.lstrip().startswith("ISO-10303-21"):
        raise InputError('line 1: a STEP file starts with "ISO-10303-21;". Export it again.')
    if "END-ISO-10303-21" not in bare:
        raise InputError('is cut short: it does not end with "END-ISO-10303-21;". Export it again.')
    if missing := set(re.findall(r"#(\d+)", bare)) - set(re.findall(r"#(\d+)\s*=", bare)):
        raise InputError(f"entity #{min(missing)} is used, but is missing. Export the file again.")
    return _tessellated(text.lstrip(), ".stp")

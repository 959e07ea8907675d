"""The formats that list flat facets: STL, OBJ and WAMIT's GDF. Each gives (n, 3, 3) triangles."""

import math
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely

from hullfem.arrays import Array
from hullfem.errors import InputError

_STL_HEADER_BYTES = 84
_STL_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
_GDF_HEADER_LINES = 4
_GDF_PANEL_NUMBERS = 12
_QUAD_AS_TRIANGLES = [[0, 1, 2], [0, 2, 3]]


def _lines(text: str) -> Iterator[tuple[int, list[str]]]:
    """The number and the words of each line that has any, without comments."""
    for number, line in enumerate(text.split("\n"), 1):
        if words := line.partition("#")[0].split():
            yield number, words


def _numbers(words: Sequence[str], line: int, count: int | None = None) -> list[float]:
    """The first `count` words of a line as numbers, or all of them."""
    if count is not None and len(words) < count:
        raise InputError(f"line {line}: needs {count} numbers. Export the file again.")
    values = []
    for word in words[:count]:
        try:
            value = float(word.lower().replace("d", "e"))  # Fortran writes 1.0D+00
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            advice = "Write a decimal point." if "," in word else "Correct it."
            raise InputError(f'line {line}: "{word[:40]}" is not a number. {advice}')
        values.append(value)
    return values


def binary_stl(path: Path) -> Array | None:
    """The triangles of a binary STL file, or None for a text one. Both may start with "solid"."""
    data = path.read_bytes()
    count = int.from_bytes(data[_STL_HEADER_BYTES - 4 : _STL_HEADER_BYTES], "little")
    held, spare_bytes = divmod(len(data) - _STL_HEADER_BYTES, _STL_FACET.itemsize)
    is_exact = count == held and not spare_bytes
    if held < 0 or (not is_exact and b"facet" in data[:2000].replace(b"\0", b"").lower()):
        return None
    if count != held:
        raise InputError(
            f"is not a whole STL file: it announces {count:,} triangles, and has room for "
            f"{held:,}. Export it again."
        )
    corners = np.frombuffer(data, _STL_FACET, count, _STL_HEADER_BYTES)["corners"]
    if (faulty := np.flatnonzero(~np.isfinite(corners).all(axis=(1, 2)))).size:
        raise InputError(f"triangle {faulty[0] + 1}: a corner is not a number. Export it again.")
    return corners.astype(float)


def text_stl(text: str) -> Array:
    """The triangles of a text STL file, which may hold several solids."""
    triangles = []
    corners = []
    keyword = "endsolid"
    for line, words in _lines(text):
        keyword = words[0].lower()
        if keyword == "vertex":
            corners.append(_numbers(words[1:], line, 3))
        elif keyword == "endfacet":
            if len(corners) != 3:
                raise InputError(
                    f"line {line}: the facet has {len(corners)} corners, not 3. Export it again."
                )
            triangles.append(corners)
            corners = []
    if triangles and keyword not in ("endsolid", "end"):
        raise InputError('is cut short: it does not end with "endsolid". Export it again.')
    return np.reshape(triangles, (-1, 3, 3))


def _as_triangles(corners: Array) -> Array:
    """Cover a face of (n, 3) corners, which may be concave, with triangles."""
    fan = np.array([corners[[0, k, k + 1]] for k in range(1, len(corners) - 1)])
    normals = np.cross(fan[:, 1] - fan[:, 0], fan[:, 2] - fan[:, 0])
    normal = normals.sum(axis=0)
    if (normals @ normal >= 0).all():
        return fan
    axes = np.argsort(np.abs(normal))  # the face is seen along the last of them
    outline = shapely.Polygon(corners[:, axes])
    if not outline.is_valid:
        return fan
    pieces = shapely.constrained_delaunay_triangles(outline)
    rings = shapely.get_coordinates(pieces, include_z=True).reshape(-1, 4, 3)
    return rings[:, :3, np.argsort(axes)]


def _obj_corner(word: str, known: int, line: int) -> int:
    """The index of a face's vertex. The file counts from 1, or backwards from the latest."""
    found = re.fullmatch(r"([-+]?\d{1,12})(/.*)?", word)
    number = int(found[1]) if found else 0
    if number == 0 or number < -known:
        raise InputError(f'line {line}: "{word[:40]}" is not the number of a vertex. Correct it.')
    return number - 1 if number > 0 else known + number


def obj(text: str) -> Array:
    """The faces of a Wavefront OBJ file, as triangles."""
    vertices = []
    faces = {}
    for line, (keyword, *words) in _lines(re.sub(r"\\[ \t]*\n", " ", text)):
        if keyword.lower() == "v":
            vertices.append(_numbers(words, line, 3))
        elif keyword.lower() == "f":
            faces[line] = [_obj_corner(word, len(vertices), line) for word in words]
        elif keyword.lower() == "surf":
            raise InputError(
                f"line {line}: has a free-form surface. Export it as a polygon mesh, or as IGES."
            )
    points = np.array(vertices)
    for line, face in faces.items():
        if len(face) < 3 or max(face) >= len(points):
            raise InputError(
                f"line {line}: a face needs three or more of the file's {len(points):,} vertices. "
                "Export it again."
            )
    plain = np.array([face for face in faces.values() if len(face) == 3], int).reshape(-1, 3)
    others = [_as_triangles(points[face]) for face in faces.values() if len(face) > 3]
    return np.vstack([points.reshape(-1, 3)[plain], *others])


class Gdf(NamedTuple):
    """What a GDF file holds.

    Attributes:
        triangles: Its panels, as they are listed.
        gravity: The acceleration of gravity, which shows the unit of length.
        mirrored_axes: Those of x (0) and y (1) in which the panels are to be mirrored.
    """

    triangles: Array
    gravity: float
    mirrored_axes: list[int]


def gdf(text: str) -> Gdf:
    """Read a low-order geometric data file of WAMIT's. Commas may part its numbers."""
    _, _, after_title = text.partition("\n")
    lines = list(_lines("\n" + after_title.replace(",", " ")))
    if len(lines) < _GDF_HEADER_LINES:
        raise InputError(
            "is not a GDF file. That has a title, ULEN and GRAV, ISX and ISY, the number of "
            "panels, and then their corners."
        )
    (scales_line, scales), (flags_line, flags), (count_line, count), *rest = lines
    _, gravity = _numbers(scales, scales_line, 2)
    symmetry = _numbers(flags, flags_line, 2)
    if not set(symmetry) <= {0, 1}:
        raise InputError(f"line {flags_line}: write ISX and ISY, each as 0 or 1.")
    (panels,) = _numbers(count, count_line, 1)
    values = [value for line, words in rest for value in _numbers(words, line)]
    if len(values) != _GDF_PANEL_NUMBERS * panels:
        raise InputError(
            f"line {count_line}: announces {panels:g} panels of four corners, but "
            f"{len(values) / _GDF_PANEL_NUMBERS:g} follow. Correct it. A file of higher-order "
            "patches must be exported as low-order panels."
        )
    triangles = np.reshape(values, (-1, 4, 3))[:, _QUAD_AS_TRIANGLES].reshape(-1, 3, 3)
    return Gdf(triangles, gravity, [axis for axis, flag in enumerate(symmetry) if flag])

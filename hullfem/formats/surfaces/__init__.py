"""Reads a hull's surface, and makes it a whole hull in metres and in the ship's axes."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hullfem.arrays import Array
from hullfem.errors import InputError, located
from hullfem.files import decode_file, note_input
from hullfem.formats.account import Account
from hullfem.formats.surfaces import facets, patches
from hullfem.geometry.surfaces.halves import Sides, in_plane, sides_of
from hullfem.geometry.surfaces.triangles import X, Y, Z, bounds, mirrored, sizes, without_repeats
from hullfem.units import GRAVITY

FORMATS = {
    ".igs": "IGES", ".iges": "IGES", ".stp": "STEP", ".step": "STEP",
    ".stl": "STL", ".obj": "OBJ", ".gdf": "GDF",
}  # fmt: skip
"""The formats of hull surfaces, by the ends of their files' names."""
_STATE_THEIR_UNIT = ("IGES", "STEP")
_MOST_BYTES = 500e6
_LONGEST = 1000
_LONGEST_BUILT = 460
_SHORTEST = 0.3
_SHORTEST_BUILT = 2
"""A hull beyond the outer two of these lengths, in m, is refused, and beyond the inner doubted."""
_FLAT = 1e-4
"""A surface that is thinner than this share of its length is flat."""
_CLEARLY_LONGER = 1.5
_FOOT = 0.3048
_AXES = {"x": (1, 0, 0), "y": (0, 1, 0), "z": (0, 0, 1)}


@dataclass(frozen=True)
class Placing:
    """What the user says of a file's geometry. None leaves a matter to the file.

    Attributes:
        scale: What its lengths are multiplied by, after any unit that it states.
        half: Whether it is one side of the ship, to be mirrored.
        forward: Its axis that points to the bow, such as "x" or "-y".
        up: Its axis that points up.
    """

    scale: float | None = None
    half: bool | None = None
    forward: str | None = None
    up: str | None = None

    def __post_init__(self) -> None:
        if self.scale is not None and not 0 < self.scale < math.inf:
            raise InputError(f"--scale {self.scale:g}: give a number above zero, such as 0.001.")


@dataclass(frozen=True, eq=False)
class Surface:
    """A whole hull.

    Attributes:
        triangles: (n, 3, 3), in metres, with x forward and z up.
        centre: The y of its plane of symmetry, if it has one.
    """

    triangles: Array
    centre: float | None


def _binary_stl(path: Path) -> Array | None:
    """The triangles, if this is a binary STL file. `decode_file` reports a missing or huge one."""
    if not path.is_file() or path.stat().st_size > _MOST_BYTES:
        return None
    note_input(path)
    with located(path):
        return facets.binary_stl(path)


def _gdf(text: str, placing: Placing, account: Account) -> tuple[Array, bool]:
    """A GDF file's panels with their mirror images, and whether its flags gave both sides."""
    file = facets.gdf(text)
    if placing.scale is None and not math.isclose(file.gravity, GRAVITY, rel_tol=0.03):
        raise InputError(
            f"line 2: gravity is {file.gravity:g}, so its lengths may not be metres. Give --scale: "
            f"{_FOOT} for feet, or 1 for metres."
        )
    triangles = file.triangles
    for axis in file.mirrored_axes:
        flag = f"IS{'XY'[axis]} = 1"
        low, high = (extreme[axis] for extreme in bounds(triangles))
        if min(-low, high) > 0.01 * (high - low):
            raise InputError(
                f"line 3: {flag} says that it is a half, but its panels lie on both sides of "
                f"{'xy'[axis]} = 0. Write 0 there."
            )
        triangles = mirrored(triangles, axis)
        account.understood.append(f"It is mirrored in {'xy'[axis]} = 0, as {flag} says.")
    return triangles, Y in file.mirrored_axes


def _read(path: Path, placing: Placing, account: Account) -> tuple[Array, bool]:
    """The triangles of a file, and whether it says that they are both sides of the hull."""
    kind = FORMATS[path.suffix.lower()]
    if kind == "STL" and (triangles := _binary_stl(path)) is not None:
        return triangles, False
    text = decode_file(path, "latin-1", _MOST_BYTES).text
    readers = {
        "IGES": patches.iges,
        "STEP": patches.step,
        "STL": facets.text_stl,
        "OBJ": facets.obj,
    }
    with located(path):
        return _gdf(text, placing, account) if kind == "GDF" else (readers[kind](text), False)


def _check_size(triangles: Array, kind: str, placing: Placing, account: Account) -> None:
    length = sizes(triangles).max()
    if not sizes(triangles).min() > _FLAT * length:
        raise InputError("is flat, and so is no hull. Check that it is the right file.")
    if kind in _STATE_THEIR_UNIT:
        advice = "The unit that the file states is applied first, and --scale multiplies that."
    else:
        advice = f"--scale is the file's unit in metres: 0.001 for millimetres, {_FOOT} for feet."
    if not _SHORTEST <= length <= _LONGEST:
        raise InputError(f"gives a hull that is {length:,.5g} m long. Check --scale. {advice}")
    if placing.scale is None and not _SHORTEST_BUILT <= length <= _LONGEST_BUILT:
        account.doubts.append(f"The hull is {length:.4g} m long. If not, give --scale. {advice}")


def _direction(option: str, name: str) -> Array:
    axis = name.lower().removeprefix("-").removeprefix("+")
    if axis not in _AXES:
        raise InputError(f'--{option} "{name}": give x, y or z, with a minus sign if need be.')
    return np.array(_AXES[axis]) * (-1 if name.startswith("-") else 1)


def _in_ship_axes(triangles: Array, placing: Placing, account: Account) -> Array:
    up = _direction("up", placing.up or "z")
    forward_name = placing.forward
    if forward_name is None:
        extents = dict(zip(_AXES, sizes(triangles), strict=True))
        usual, other = (name for name, axis in _AXES.items() if not up @ axis)
        forward_name = usual
        if extents[other] > _CLEARLY_LONGER * extents[usual]:
            forward_name = other
            account.doubts.append(
                f"It is longest along {other}, which is taken as forward. If that is wrong, give "
                "--forward and --up."
            )
        elif sizes(triangles) @ np.abs(up) > _CLEARLY_LONGER * extents[usual]:
            account.doubts.append("It is taller than it is long. If not, give --forward and --up.")
    forward = _direction("forward", forward_name)
    if forward @ up:
        raise InputError("--forward and --up name the same axis. Give two different ones.")
    return triangles @ np.column_stack([forward, np.cross(up, forward), up])


def _mirror_plane(sides: Sides, half: bool | None, account: Account) -> float | None:
    """The y in which a surface is to be mirrored, or None if it is the whole hull."""
    if half is False:
        return None
    if sides.open_at is not None:
        if sides.open_at and not half:
            account.doubts.append(
                f"It is open along y = {sides.open_at:.5g} m, which is taken as its centreline. "
                "If it is no half hull, give --whole; if y is up in it, --up y."
            )
        return sides.open_at
    if half:
        if not sides.is_to_one_side:
            raise InputError("lies on both sides of y = 0, so it is no half. Leave out --half.")
        return 0.0
    if sides.is_walled_at_zero and not sides.is_symmetric:
        account.doubts.append(
            "It ends in a flat wall on y = 0, and is taken as half of a hull. If it is the whole, "
            "give --whole; if y is up in it, --up y."
        )
        return 0.0
    if sides.is_to_one_side:
        account.doubts.append(
            "It lies to one side of y = 0, and is taken as the whole hull. If it is one of two "
            "hulls or halves, give --half; if not, --whole."
        )
    if not sides.is_symmetric:
        account.doubts.append(
            "Its two sides differ. Check that z is up in it; if y is, give --up y."
        )
    return None


def _whole(triangles: Array, half: bool | None, account: Account) -> Surface:
    sides = sides_of(triangles)
    plane = _mirror_plane(sides, half, account)
    if plane is None:
        return Surface(triangles, sides.middle if sides.is_symmetric else None)
    account.understood.append(f"It is one side of the ship, and is mirrored in y = {plane:.5g} m.")
    return Surface(mirrored(triangles[~in_plane(triangles, plane)], Y, plane), plane)


def read_surface(path: Path, placing: Placing, account: Account) -> Surface:
    """Read a file in one of the `FORMATS`, and add to the `account` how it was understood."""
    kind = FORMATS[path.suffix.lower()]
    triangles, has_both_sides = _read(path, placing, account)
    with located(path):
        if not len(triangles):
            raise InputError(f"has no surface. Export the hull again, as {kind}.")
        triangles = without_repeats(triangles * (placing.scale or 1.0))
        _check_size(triangles, kind, placing, account)
        unit = "in the unit that it states" if kind in _STATE_THEIR_UNIT else "in metres"
        scaled = "" if placing.scale is None else f", times {placing.scale:g}"
        account.understood.insert(0, f"It is read as {kind}, with its lengths {unit}{scaled}.")
        triangles = _in_ship_axes(triangles, placing, account)
        surface = _whole(triangles, False if has_both_sides else placing.half, account)
    low, high = bounds(surface.triangles)
    spans = [f"{'xyz'[k]} = {low[k]:z.3f} to {high[k]:z.3f}" for k in (X, Y, Z)]
    account.understood.append(f"The hull spans {', '.join(spans)} m.")
    return surface

"""A stiffened twin hull of square cells as an Abaqus deck, in N and mm.

It is 16.2 m wide and 6 m deep, clamped aft, and lifted at the forward ends of its keels. A bay is
1 m long. Ten bays have 35,448 quads, and 45 have 149,952.
"""

from pathlib import Path

import numpy as np
from scipy import ndimage

from hullfem.arrays import Array

CELL = np.array([250.0, 150.0, 150.0])
_SLICES = 4


def _cells() -> Array:
    """True inside the section, with a border of one cell."""
    filled = np.ones((108, 40), bool)
    filled[24:-24, :30] = False
    return np.pad(filled, 1)


def _lines(cells: Array) -> Array:
    """(n, 2, 2) ends of the edges of the plating, and of a stiffener at every second point of it."""
    found = []
    for step, (one, other) in (
        ((1, 0), (cells[1:-1, :-1], cells[1:-1, 1:])),
        ((0, 1), (cells[:-1, 1:-1], cells[1:, 1:-1])),
    ):
        starts = np.argwhere(one != other)
        found.append(np.stack([starts, starts + step], axis=1))
    plating = np.vstack(found)
    within = np.pad(cells[:-1, :-1] & cells[1:, :-1] & cells[:-1, 1:] & cells[1:, 1:], (0, 1))
    roots = np.unique(plating.reshape(-1, 2), axis=0)
    roots = roots[(roots % 2 == 0).all(axis=1)]
    tips = roots[:, None] + np.array([(1, 0), (-1, 0), (0, 1), (0, -1)])
    usable = within[tips[..., 0], tips[..., 1]]
    webs = np.stack([roots, tips[np.arange(len(roots)), usable.argmax(axis=1)]], axis=1)
    return np.vstack([plating, webs[usable.any(axis=1)]])


def quads(bays: int) -> Array:
    """(n, 4, 3) corners, in cells. Every tenth frame is a bulkhead."""
    cells, square = _cells(), np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
    strip = np.insert(_lines(cells)[:, [0, 1, 1, 0]], 0, [0, 0, 1, 1], axis=2)
    frame = cells & ~ndimage.binary_erosion(cells, np.ones((7, 7)))
    ring, wall = (
        np.insert(np.argwhere(each)[:, None] - 1 + square, 0, 0, axis=2) for each in (frame, cells)
    )
    along = np.array([1, 0, 0])
    return np.vstack(
        [
            *(strip + k * along for k in range(_SLICES * bays)),
            *((ring if k % 10 else wall) + _SLICES * k * along for k in range(bays + 1)),
        ]
    )


def write_deck(path: Path, bays: int, cases: int = 1) -> Array:
    """Returns the ids of the lifted nodes. After the first case, each loads one more node."""
    points, corners = np.unique(quads(bays).reshape(-1, 3), axis=0, return_inverse=True)
    ids, (x, _, z) = np.arange(1, len(points) + 1), points.T
    keels, deck = ids[(x == x.max()) & (z == 0)], ids[(x > 0) & (z == z.max())]
    places = points * CELL
    lines = [
        "*NODE, NSET=NALL",
        *(f"{k}, {a}, {b}, {c}" for k, (a, b, c) in enumerate(places.tolist(), 1)),
    ]
    lines.append("*ELEMENT, TYPE=S4, ELSET=HULL")
    lines += [
        ", ".join(map(str, [k, *row]))
        for k, row in enumerate((corners + 1).reshape(-1, 4).tolist(), 1)
    ]
    for name, own in (("AFT", ids[x == 0]), ("KEELS", keels)):
        lines += [f"*NSET, NSET={name}", *map(str, own)]
    lines += ["*MATERIAL, NAME=ALLOY", "*ELASTIC", "70000, 0.3"]
    lines += ["*SHELL SECTION, ELSET=HULL, MATERIAL=ALLOY", "6", "*BOUNDARY", "AFT, 1, 6"]
    for load in ["KEELS, 3, 1000", *(f"{node}, 3, -100" for node in deck[: cases - 1])]:
        lines += [
            "*STEP",
            "*STATIC",
            "*CLOAD",
            load,
            "*NODE PRINT, NSET=KEELS",
            "U",
            "*EL FILE",
            "S",
            "*END STEP",
        ]
    path.write_text("\n".join([*lines, ""]))
    return keels

"""CalculiX on two bays of the JumboCat under slamming, as both programs refine the mesh."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np

import hullfem
from hullfem.arrays import Array
from validation.calculix import solve_in_calculix
from validation.fitting import solved
from validation.mechanism import Table
from validation.mong_model import VARIANTS, his_model

_TWO_BAYS = {
    "name": "slam",
    "x_m": [29, 30],
    "breadth": "half",
    "support": [{"x_m": 29}, {"x_m": 30, "fix": "symmetry"}],
    "load": [{"type": "pressure", "on": "bottom", "x_m": [29.5, 30], "pressure_kpa": 82.3}],
}
"""A quarter of the bays on both sides of frame 30, by symmetry."""
_KEEL = (30, 6.4, 0.5)
"""The frame's node that is nearest to this is on its flange, above the keel."""


class Trial(NamedTuple):
    """An idealisation of the stiffeners, a mesh size in mm, and whether CalculiX solves it too."""

    stiffeners: str
    size_mm: float
    in_calculix: bool


_TRIALS = (
    Trial("shell-web", 250, in_calculix=True),
    Trial("shell-web", 125, in_calculix=True),
    Trial("shell-web", 40, in_calculix=False),
    Trial("shell", 40, in_calculix=False),
)


def _their_displacement(model: hullfem.Model, result: hullfem.Result) -> Array:
    with TemporaryDirectory() as folder:
        (deck,) = hullfem.export(model, Path(folder, "hull.inp"))
        moved, _ = solve_in_calculix(deck, result.structure.element_ids[:1])
    return moved[np.searchsorted(moved[:, 0], result.structure.node_ids), 1:]


def _row(variant: str, trial: Trial) -> list[str]:
    changes = {"case": [_TWO_BAYS], "mesh.stiffeners": trial.stiffeners}
    model = his_model(variant, trial.size_mm, changes)
    (result,) = solved(model, ["slam"])
    ours = result.displacement

    def nodes_of(group: str) -> Array:
        return np.unique(result.mesh.element_nodes[result.structure.select(group)])

    frame = nodes_of("frames")
    keel = frame[np.linalg.norm(result.mesh.nodes[frame] - _KEEL, axis=1).argmin()]
    row = [variant, f'"{trial.stiffeners}", {trial.size_mm:g} mm', f"{1e3 * ours[keel, 2]:.3f}"]
    if not trial.in_calculix:
        return [*row, "", "", ""]
    theirs = _their_displacement(model, result)
    gaps = np.linalg.norm(theirs - ours, axis=1)
    row.append(f"{1e3 * theirs[keel, 2]:.3f}")
    for nodes in (frame, nodes_of("stiffeners")):
        worst = nodes[gaps[nodes].argmax()]
        share = gaps[worst] / np.linalg.norm(ours[nodes], axis=1).max()
        x, y, z = result.mesh.nodes[worst]
        row.append(f"{100 * share:.1f} % at ({x:.2f}, {y:.2f}, {z:.2f})")
    return row


def tables() -> Iterator[Table]:
    header = ["Hull", "Mesh", "Frame's deflection, mm", "In CalculiX"]
    header += ["Greatest difference, frame", "Greatest difference, stiffeners"]
    rows = [_row(variant, trial) for variant in VARIANTS for trial in _TRIALS]
    yield Table("calculix-jumbocat", header, rows)

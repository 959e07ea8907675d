"""CalculiX solves the tanker starter with its holds loaded alternately: whole, and in part more finely."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import hullfem
from hullfem import fem
from hullfem.arrays import Array, lengths, rigid_motion
from validation.calculix import solve_in_calculix
from validation.mechanism import ROOT, Table

CASE = "alternate"
LIMIT = 0.05
MIDDLE_HOLD = (43.0, 60.2)
"""With both its bulkheads and their stools, in m."""
MEMBERS = {
    "bottom": ["bottom"],
    "side": ["side"],
    "deck": ["deck"],
    "inner hull": ["inner hull"],
    "girders and stringer": ["centre girder", "hopper girder", "stringer"],
    "webs": ["web"],
    "deck transverses": ["deck transverse"],
    "corrugations": ["bulkhead"],
    "lower stools": ["bulkhead lower stool"],
    "upper stools": ["bulkhead upper stool"],
}
ROUND_A_BULKHEAD = {"case.x_m": [42, 46.8], "mesh.size_mm": 400}
KNOWN_MISSES = {"tanker.upper stools, MPa"}
"""The docs give the cause of each."""


def _deformation(points: Array, moves: Array) -> Array:
    """Return displacements less the rigid motion that fits them best, since the hull is free."""
    motions = rigid_motion(points - points.mean(axis=0))[:, :3].reshape(-1, 6)
    amounts, *_ = np.linalg.lstsq(motions, moves.ravel(), rcond=None)
    return moves - (motions @ amounts).reshape(-1, 3)


def _membrane_von_mises(mesh: fem.Mesh, shells: Array, tensors: Array) -> Array:
    """Return the von Mises stress in the plane of shells, from six global components for each."""
    axes = mesh.shell_axes[shells]
    local = axes @ tensors[:, [[0, 3, 4], [3, 1, 5], [4, 5, 2]]] @ axes.mT
    # A deck gives a plate in the centre plane half its modulus, and so half its stress.
    in_centre_plane = (mesh.nodes[mesh.shells.corners[shells], 1] == 0).all(axis=1)
    return np.where(in_centre_plane, 2, 1) * fem.von_mises(local[:, [0, 1, 0], [0, 1, 1]])


def _row(name: str, ours: Array, theirs: Array, gaps: Array) -> tuple[list[str], bool]:
    """Return a row of the table, and whether the greatest values agree."""
    of_the_greatest = ours.max() / theirs.max() - 1
    cells = [
        name,
        f"{ours.max():.1f}",
        f"{theirs.max():.1f}",
        f"{100 * of_the_greatest:+.1f} %",
        f"{100 * np.sqrt(np.mean(gaps**2)) / theirs.max():.1f} %",
        f"{100 * gaps.max() / theirs.max():.1f} %",
    ]
    return cells, abs(of_the_greatest) <= LIMIT


def compare(result: hullfem.Result, moved: Array, tensors: Array, name: str) -> Table:
    """Return the table of differences.

    Args:
        result: Ours.
        moved: Rows of a node's id and its displacement in CalculiX, in m.
        tensors: The mean stress of each shell in CalculiX, in Pa.
        name: That of the table.
    """
    mesh = result.mesh
    structure = result.structure
    shells = np.arange(len(mesh.shells))
    theirs = moved[np.searchsorted(moved[:, 0], structure.node_ids), 1:]
    our_moves = 1e3 * _deformation(mesh.nodes, result.displacement)
    their_moves = 1e3 * _deformation(mesh.nodes, theirs)
    gaps = lengths(our_moves - their_moves)
    rows = [_row("displacement, mm", lengths(our_moves), lengths(their_moves), gaps)]

    our_stress = result.field("von_mises", "middle")[shells] / 1e6
    their_stress = _membrane_von_mises(mesh, shells, tensors) / 1e6
    x = mesh.centres[shells, 0]
    in_the_hold = (x > MIDDLE_HOLD[0]) & (x < MIDDLE_HOLD[1])
    for title, names in MEMBERS.items():
        own = in_the_hold & structure.select(names)[shells]
        ours, theirs = our_stress[own], their_stress[own]
        rows.append(_row(f"{title}, MPa", ours, theirs, np.abs(ours - theirs)))
    header = [
        "Quantity",
        "Greatest",
        "In CalculiX",
        "Difference",
        "Root mean square",
        "Worst place",
    ]
    missed = {f"{name}.{cells[0]}" for cells, agrees in rows if not agrees}
    return Table(name, header, [cells for cells, _ in rows], sorted(missed - KNOWN_MISSES))


def solved(changes: dict[str, object]) -> tuple[hullfem.Result, Array, Array]:
    """Return our result, and the displacements and stresses that CalculiX finds for its mesh."""
    quick = {"vessel.rules": [], "case.panel_buckling": False}
    results = hullfem.run(ROOT / "hullfem/starters/tanker.toml", case=CASE, changes=quick | changes)
    (result,) = results
    with TemporaryDirectory() as folder:
        (deck,) = hullfem.export(results, Path(folder, "tanker.inp"))
        shells = result.structure.element_ids[: len(result.mesh.shells)]
        return result, *solve_in_calculix(deck, shells)


def tables() -> Iterator[Table]:
    yield compare(*solved({}), "tanker")
    yield replace(compare(*solved(ROUND_A_BULKHEAD), "tanker-bulkhead"), failures=())  # only shown

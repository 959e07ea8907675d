"""CalculiX solves the exported compartment of a small barge under sea pressure, in both framings."""

import os
import subprocess
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from scipy.spatial import KDTree

import hullfem
from hullfem import fem
from hullfem.arrays import Array, sum_rows
from hullfem.views.faces import creases
from validation.mechanism import ROOT, Table

COMPARTMENT = {  # a quarter of it, by symmetry
    "mesh.size_mm": 36,
    "mesh.stiffeners": "shell",
    "case.sea.x_m": [0, 2],
    "case.sea.breadth": "half",
    "case.sea.support": [{"x_m": 0}, {"x_m": 2, "fix": "symmetry"}],
}
LIMITS = {"displacement": 0.03, "stress": 0.05}
_REQUESTS = "*NODE PRINT, NSET=NALL\nU\n*EL PRINT, ELSET=COMPARED, GLOBAL=YES\nS\n*END STEP"


def solve_in_calculix(deck: Path, elements: Array) -> tuple[Array, Array]:
    """Rows of a node and its displacement; and each element's mean stress tensor, as six values."""
    text = deck.read_text()
    chosen = "*ELSET, ELSET=COMPARED\n" + "".join(f"{number}\n" for number in elements)
    deck.write_text(
        text[: text.index("*NODE FILE")].replace("*STEP", chosen + "*STEP") + _REQUESTS + "\n"
    )
    threads = {"OMP_NUM_THREADS": str(os.cpu_count())}
    subprocess.run(
        ["ccx", deck.stem],
        cwd=deck.parent,
        env=threads | dict(os.environ),
        capture_output=True,
        check=True,
    )
    rows = [
        line.split()
        for line in deck.with_suffix(".dat").read_text().splitlines()
        if line.strip()[:1].isdigit()
    ]
    stresses = np.array([row[:8] for row in rows if len(row) >= 8], float)
    order = np.argsort(elements)
    own = order[np.searchsorted(elements[order], stresses[:, 0])]
    means = sum_rows(own, stresses[:, 2:], len(elements)) / np.bincount(own)[:, None]
    return np.array([row for row in rows if len(row) == 4], float), means


def _clear_of_junctions(result: hullfem.Result) -> Array:
    """Quads that touch no line where plates meet, and that keep their distance from supports, from
    the corners of the section, and from where a frame crosses a stiffener."""
    mesh, structure, shells = result.mesh, result.structure, np.arange(len(result.mesh.shells))
    joined = np.append(creases(mesh, structure.member, shells), mesh.beams.nodes)
    clear = ~np.isin(mesh.shells.corners, joined).any(axis=1) & ~mesh.shells.is_triangle
    edges = [support.nodes for support in result.solution.case.supports]
    edges.append(
        creases(mesh, structure.member, np.flatnonzero(structure.select("plating"))).ravel()
    )
    frames, stiffeners = (mesh.element_nodes[structure.select(g)] for g in ("frames", "stiffeners"))
    crossings = np.intersect1d(frames, stiffeners)
    for nodes, distance in ((np.concatenate(edges), 0.5), (crossings, 0.1)):
        clear &= KDTree(mesh.nodes[nodes]).query(mesh.centres[shells])[0] > distance
    return np.flatnonzero(clear)


def compare(model: hullfem.Model, variant: str, case: str) -> dict[str, float]:
    """The greatest differences from CalculiX, each over the greatest of our values.

    Displacements are those of the frames and stiffeners. Stresses are von Mises membrane stresses.
    """
    result = hullfem.run(model, variant=variant, case=case)[0]
    structure, elements = result.structure, _clear_of_junctions(result)
    with TemporaryDirectory() as folder:
        (deck,) = hullfem.export(model, Path(folder, "hull.inp"), variant=variant, case=case)
        moved, stress = solve_in_calculix(deck, structure.element_ids[elements])
    nodes = np.unique(result.mesh.element_nodes[structure.select(["frames", "stiffeners"])])
    theirs = moved[np.searchsorted(moved[:, 0], structure.node_ids[nodes]), 1:]
    axes = result.mesh.shell_axes[elements]
    local = axes @ stress[:, [[0, 3, 4], [3, 1, 5], [4, 5, 2]]] @ axes.transpose(0, 2, 1)
    ours, their_stress = (
        result.field("von_mises", "middle")[elements],
        fem.von_mises(local[:, [0, 1, 0], [0, 1, 1]]),
    )
    gaps, travel = (
        np.linalg.norm(theirs - result.displacement[nodes], axis=1),
        np.linalg.norm(result.displacement[nodes], axis=1),
    )
    return {
        "displacement": gaps.max() / travel.max(),
        "stress": np.abs(their_stress - ours).max() / ours.max(),
    }


def tables() -> Iterator[Table]:
    model = hullfem.load(ROOT / "tests/data/barge.toml").changed(COMPARTMENT)
    rows, failures = [], []
    for variant in model.variant_names:
        for name, gap in compare(model, variant, "sea").items():
            rows.append([variant, name, f"{100 * gap:.1f} %", f"{100 * LIMITS[name]:g} %"])
            failures += [f"{variant}.{name}"] * bool(gap > LIMITS[name])
    yield Table("calculix", ["Variant", "Quantity", "Greatest difference", "Limit"], rows, failures)

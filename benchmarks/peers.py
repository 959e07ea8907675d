"""From a deck to stresses on disk, as whole processes, beside CalculiX and OpenSeesPy with MUMPS."""

import argparse
import sys
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import numpy as np

import hullfem
from benchmarks.timing import hullfem_run, whole_process
from benchmarks.twin_hull import write_deck
from hullfem.tables import Cell


def _ours(folder: Path, bays: int) -> tuple[float, float, float]:
    keels = write_deck(folder / "hull.inp", bays)
    hullfem_run("hull.inp", folder)  # compiles the kernels, if need be
    times, memory = zip(*(hullfem_run("hull.inp", folder) for _ in range(3)), strict=True)
    return (
        median(times),
        max(memory),
        hullfem.open_results(folder / "out")[0].displacement[keels - 1, 2].mean(),
    )


def _calculix(folder: Path) -> tuple[float, float, float]:
    measured = whole_process(["ccx", "hull"], folder)
    return *measured, np.loadtxt(folder / "hull.dat", skiprows=2)[:, 3].mean()


def _opensees(folder: Path) -> tuple[float, float, float]:
    measured = whole_process(
        [sys.executable, Path(__file__).with_name("opensees_peer.py"), "hull.inp"], folder
    )
    return *measured, np.load(folder / "lift.npy").mean()


PEERS = {"CalculiX": _calculix, "OpenSeesPy": _opensees}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bays", type=int, default=10)
    parser.add_argument("--peer", choices=PEERS, action="append", help="by default both")
    options = parser.parse_args()
    bays = options.bays
    with TemporaryDirectory() as name:
        folder = Path(name)
        found = {"hullfem": _ours(folder, bays)}
        for peer in options.peer or PEERS:
            try:
                found[peer] = PEERS[peer](folder)
            except (RuntimeError, FileNotFoundError) as error:
                print(f"{peer} did not run: {error}")
    columns = "program seconds memory_gib lift_mm time_ratio memory_ratio lift_ratio".split()
    rows: list[list[Cell]] = [
        [name, *map(float, row), *np.divide(row, found["hullfem"]).tolist()]
        for name, row in found.items()
    ]
    print(hullfem.Table(f"Twin hull of {bays} bays", columns, rows))


if __name__ == "__main__":
    main()

"""A stiffened panel of 5,040 shells is shortened past its collapse, here and in CalculiX.

Both take twelve equal steps, which they may split, on one thread. The times are processor times,
without the compilation of kernels, so that a shared machine gives the same ratio. Lengths are in mm.
"""

import os
import subprocess
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

import hullfem
from hullfem import fem
from hullfem.fem import nonlinear
from hullfem.fem.dofs import UX, UY, UZ
from hullfem.meshing.prisms import Strip, prism

SPAN = 2550.0
SPACING = 850.0
BAR_HEIGHT = 250.0
MODULUS = 205_800.0
YIELD_STRESS = 313.6
SHORTENING = 1.2 * YIELD_STRESS / MODULUS * SPAN
STEPS = 12


class Run(NamedTuple):
    seconds: float
    iterations: int
    forces: list[float]
    """The end force in each step, in N."""


def panel(along: int, across: int, up: int) -> tuple[fem.Mesh, list[fem.Support]]:
    """Return six fields of 16 mm plate between five flat bars. The last support pushes."""
    plate = fem.ShellSection.isotropic(MODULUS, 0.3, 16)
    bar = fem.ShellSection.isotropic(MODULUS, 0.3, 25)
    strips = [Strip((0, 0), (6 * SPACING, 0), 6 * across, plate)]
    strips += [Strip((y, 0), (y, BAR_HEIGHT), up, bar) for y in SPACING * np.arange(1, 6)]
    model = prism(strips, np.linspace(0, SPAN, along + 1))
    points = model.mesh.nodes
    shapes = nonlinear.FabricationShapes(np.zeros(3), np.eye(3), SPAN, SPACING)
    bulge = nonlinear.average_bulge(SPACING, 16, YIELD_STRESS / MODULUS)
    bow = shapes.bow(points) * np.sin(np.pi * points[:, [1]] / (6 * SPACING))
    initial = shapes.bulges(points, bulge) + bow + shapes.sway(points, BAR_HEIGHT)
    _, y, z = points[model.node_at[0]].T
    ends = model.node_at[[0, -1]]
    supports = [
        fem.Support(
            np.append(ends[:, z == 0], model.node_at[1:-1, [y.argmin(), y.argmax()]]), (UZ,)
        ),
        fem.Support(ends[:, np.isclose(y, 3 * SPACING)], (UY,)),
        fem.Support(model.node_at[0], (UX,)),
        fem.Support(model.node_at[-1], (UX,), -SHORTENING),
    ]
    return nonlinear.imperfect(model.mesh, initial), supports


def ours(mesh: fem.Mesh, supports: list[fem.Support]) -> Run:
    stage = nonlinear.Stage(fem.Case("push", (), supports), nonlinear.LoadControl(steps=STEPS))
    start = time.process_time()
    with threadpool_limits(1):
        path = nonlinear.follow(mesh, [stage], nonlinear.Plasticity.bilinear(YIELD_STRESS))
    if path.failure:
        raise RuntimeError(path.failure)
    return Run(time.process_time() - start, path.iterations, path.loads.tolist())


def _deck(mesh: fem.Mesh, supports: list[fem.Support]) -> str:
    lines = ["*NODE"]
    lines += [f"{k + 1}, {x:.9f}, {y:.9f}, {z:.9f}" for k, (x, y, z) in enumerate(mesh.nodes)]
    lines += ["*MATERIAL, NAME=STEEL", "*ELASTIC", f"{MODULUS}, 0.3"]
    lines += ["*PLASTIC", f"{YIELD_STRESS}, 0", f"{YIELD_STRESS}, 1"]
    for number, (section, shells) in enumerate(mesh.shells.by_section()):
        lines.append(f"*ELEMENT, TYPE=S4, ELSET=E{number}")
        lines += [", ".join(map(str, [k + 1, *mesh.shells.nodes[k] + 1])) for k in shells]
        lines += [f"*SHELL SECTION, ELSET=E{number}, MATERIAL=STEEL", f"{section.thickness}"]
    lines += ["*NSET, NSET=PUSHED", *(f"{node + 1}" for node in supports[-1].nodes)]
    lines += ["*STEP, NLGEOM", "*STATIC", f"{1 / STEPS:.9f}, 1, 1e-4, {1 / STEPS:.9f}", "*BOUNDARY"]
    for support in supports:
        dof = support.dofs[0] + 1
        lines += [f"{node + 1}, {dof}, {dof}, {support.value:.9f}" for node in support.nodes]
    return "\n".join([*lines, "*NODE PRINT, NSET=PUSHED, TOTALS=ONLY", "RF", "*END STEP", ""])


def calculix(mesh: fem.Mesh, supports: list[fem.Support]) -> Run:
    with TemporaryDirectory() as folder:
        Path(folder, "panel.inp").write_text(_deck(mesh, supports))
        before = os.times()
        one_thread = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
        subprocess.run(
            ["ccx", "panel"], cwd=folder, env=one_thread, capture_output=True, check=True
        )
        after = os.times()
        rows = [line.split() for line in Path(folder, "panel.dat").read_text().splitlines()]
        steps = Path(folder, "panel.sta").read_text().splitlines()[2:]
    seconds = after.children_user - before.children_user
    seconds += after.children_system - before.children_system
    iterations = sum(int(line.split()[3]) for line in steps)
    return Run(seconds, iterations, [-float(row[0]) for row in rows if len(row) == 3])


def main() -> None:
    ours(*panel(3, 2, 1))  # compiles the kernels, if need be
    model = panel(63, 10, 4)
    runs = {"hullfem": ours(*model), "CalculiX": calculix(*model)}
    rows: list[list[str | float]] = [
        [
            name,
            run.seconds,
            run.seconds / runs["hullfem"].seconds,
            run.iterations,
            max(run.forces) / 1e6,
        ]
        for name, run in runs.items()
    ]
    columns = ["program", "processor_s", "ratio", "iterations", "peak_mn"]
    print(hullfem.Table("A stiffened panel to collapse", columns, rows))


if __name__ == "__main__":
    main()

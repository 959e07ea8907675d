"""Solves the twin hull's deck in OpenSeesPy, and writes its stresses and its keels' displacements."""

import sys
from pathlib import Path

import numpy as np
import openseespy.opensees as ops


def main(deck: Path) -> None:
    blocks = dict(block.split("\n", 1) for block in deck.read_text().split("*")[1:])
    nodes, elements, aft, keels = (
        np.loadtxt(blocks[key].splitlines(), delimiter=",")
        for key in (
            "NODE, NSET=NALL",
            "ELEMENT, TYPE=S4, ELSET=HULL",
            "NSET, NSET=AFT",
            "NSET, NSET=KEELS",
        )
    )
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    for number, *point in nodes.tolist():
        ops.node(int(number), *point)
    ops.section("ElasticMembranePlateSection", 1, 70000.0, 0.3, 6.0, 0.0)
    for row in elements.astype(int).tolist():
        ops.element("ShellMITC4", *row, 1)
    for node in aft.astype(int).tolist():
        ops.fix(node, *[1] * 6)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    for node in keels.astype(int).tolist():
        ops.load(node, 0.0, 0.0, 1000.0, 0.0, 0.0, 0.0)
    # The symmetric solver is faster, and the option is passed over unless others follow it.
    ops.system("Mumps", "-matrixType", 1, "-ICNTL14", 20, "-ICNTL7", 7)
    ops.numberer("Plain")
    ops.constraints("Plain")
    ops.integrator("LoadControl", 1.0)
    ops.algorithm("Linear")
    ops.analysis("Static")
    if ops.analyze(1):
        sys.exit("OpenSees found no solution.")
    ops.reactions()  # brings the elements' stresses up to date
    np.save(
        deck.with_name("stresses"), [ops.eleResponse(int(k), "stresses") for k in elements[:, 0]]
    )
    np.save(deck.with_name("lift"), [ops.nodeDisp(int(node), 3) for node in keels])


if __name__ == "__main__":
    main(Path(sys.argv[1]))

"""The clamped plates under pressure as decks of shells, loaded in one step and unloaded in the next."""

import numpy as np

from validation.collapse.plates import HARDENING, MODULUS, POISSON, YIELD_STRESS, Clamped


def _quarter(plate: Clamped, count: int) -> tuple[list[str], list[str], np.ndarray]:
    """Return the nodes' coordinates, the shells' nodes, and the nodes' ids by row and column."""
    shares = np.sin(np.linspace(0, np.pi / 2, count + 1)) / 2
    ids = 1 + np.arange((count + 1) ** 2).reshape(count + 1, -1)
    points = [f"{plate.length * s:.6f},{plate.breadth * t:.6f},0." for s in shares for t in shares]
    corners = np.stack([ids[:-1, :-1], ids[1:, :-1], ids[1:, 1:], ids[:-1, 1:]], 2).reshape(-1, 4)
    return points, [",".join(map(str, each)) for each in corners], ids


def abaqus(plate: Clamped, count: int = 16) -> str:
    points, shells, ids = _quarter(plate, count)
    lines = ["*NODE", *(f"{k},{point}" for k, point in enumerate(points, 1))]
    lines += ["*ELEMENT, TYPE=S4, ELSET=PLATE", *(f"{k},{s}" for k, s in enumerate(shells, 1))]
    lines += ["*MATERIAL, NAME=STEEL", "*ELASTIC", f"{MODULUS},{POISSON}", "*PLASTIC"]
    lines += [f"{YIELD_STRESS},0.", f"{YIELD_STRESS + HARDENING},1."]
    lines += ["*SHELL SECTION, ELSET=PLATE, MATERIAL=STEEL", f"{plate.thickness}", "*BOUNDARY"]
    lines += [f"{node},XSYMM" for node in ids[0]] + [f"{node},YSYMM" for node in ids[:, 0]]
    lines += [f"{node},ENCASTRE" for node in (*ids[-1], *ids[:, -1])]
    lines += ["*STEP, NLGEOM", "*STATIC", "*DLOAD", f"PLATE,P,{plate.pressure}", "*END STEP"]
    return "\n".join([*lines, "*STEP", "*STATIC", "*DLOAD, OP=NEW", "*END STEP", ""])


def nastran(plate: Clamped, count: int = 16) -> str:
    points, shells, ids = _quarter(plate, count)
    lines = ["SOL 106", "CEND", "SPC=1", "NLPARM=1", "SUBCASE 1", "LOAD=1", "SUBCASE 2"]
    lines += ["BEGIN BULK", "PARAM,LGDISP,1", "NLPARM,1,10"]
    lines += [f"GRID,{k},,{point}" for k, point in enumerate(points, 1)]
    lines += [f"CQUAD4,{k},1,{shell}" for k, shell in enumerate(shells, 1)]
    lines += [f"PSHELL,1,1,{plate.thickness:.1f},1,,1", f"MAT1,1,{MODULUS},,{POISSON}"]
    lines += [f"MATS1,1,,PLASTIC,{HARDENING},1,1,{YIELD_STRESS}"]
    for held, nodes in (("156", ids[0]), ("246", ids[:, 0]), ("123456", [*ids[-1], *ids[:, -1]])):
        lines += [f"SPC1,1,{held},{node}" for node in nodes]
    return "\n".join([*lines, f"PLOAD2,1,{plate.pressure},1,THRU,{len(shells)}", "ENDDATA", ""])

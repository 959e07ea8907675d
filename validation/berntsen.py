"""The midship section of Berntsen (2013): from his table, as a thin-walled beam, and as shells."""

from collections.abc import Iterator

import numpy as np

import hullfem
from validation.mechanism import ROOT, Reference, Table, judge, references

MODEL = ROOT / "models/seven-seas.toml"
X, MOMENT, SHEAR = 19.5, -1_050e6, -21.3e6
BENT = ("deck", "inner deck", "inner bottom", "bottom")
SHEARED = {
    f"{level} {wall}": (y, z)
    for wall, y in (("side", 14.2), ("longitudinal bulkhead", 8.25))
    for level, z in (("lower", 3.4), ("middle", 6.9), ("upper", 10.1))
}


def _mean(result: hullfem.Result, strake: str, component: int) -> tuple[float, float]:
    """A membrane stress in MPa over the strake's breadth at X, and the strake's height."""
    mesh = result.mesh
    plates = np.flatnonzero(result.structure.select(strake) & result.structure.select("plating"))
    gaps = np.abs(mesh.centres[plates, 0] - X)
    plates = plates[gaps < gaps.min() + 1e-6]
    masses = mesh.element_masses[plates]
    stress = np.average(result.stresses.shells[plates, 1, component], weights=masses)
    return float(stress) / 1e6, float(np.average(mesh.centres[plates, 2], weights=masses))


def tables() -> Iterator[Table]:
    sections = {
        "table": hullfem.section(ROOT / "models/seven-seas-members.csv", half=True),
        "model": hullfem.section(MODEL, x=X),
    }
    values = {
        f"{source}.{name}": getattr(section, name)
        for source, section in sections.items()
        for name in ("area", "neutral_axis", "inertia")
    }
    beam, result, theory = sections["model"], hullfem.run(MODEL, case="lc2-sagging")[0], []
    mesh = f"{hullfem.load(MODEL).mesh.size_mm:g} mm"
    for strake in BENT:
        values[strake], z = _mean(result, strake, 0)
        stress = MOMENT * (z - beam.neutral_axis) / beam.inertia / 1e6
        theory.append(
            Reference(
                strake,
                f"Bending stress in the {strake}, MPa",
                "M z / I",
                round(stress, 2),
                0.03,
                mesh=mesh,
            )
        )
    for strake, point in SHEARED.items():
        values[strake] = abs(_mean(result, strake, 2)[0])
        stress = beam.shear_stress(SHEAR, point) / 1e6
        theory.append(
            Reference(
                strake,
                f"Shear stress in the {strake}, MPa",
                "Shear flow",
                round(stress, 2),
                0.05,
                mesh=mesh,
            )
        )
    yield judge(
        "berntsen", references("berntsen"), {"hullfem": values | {"shear": values["upper side"]}}
    )
    yield judge("berntsen-shells", theory, {"Shell model": values})

"""Profile moduli, weights and the loads on the engine mounts of Tosun (2013)."""

from collections.abc import Iterator

import hullfem
from validation.mechanism import ROOT, Table, judge, references

MODEL = ROOT / "models/supply-vessel-engine-room.toml"
# Published, and summed here by size: m² of each thickness in mm, and metres of each profile.
PLATING = {5: 632, 6: 374, 7: 332, 10: 523, 12: 44, 15: 32, 25: 6}
PRIMARY = {5: 248, 7: 62}
PROFILES = {
    "L55x5+40x5": 461,
    "T56x4+60x4": 1040,
    "T73x5+50x7": 606,
    "T91x5+50x9": 1060,
    "TUBE100x10": 55,
}


def _modulus(key: str) -> float:
    profile, plate = key.split(" on ")
    breadth, thickness = (float(size) / 1000 for size in plate.split("x"))
    return 1e6 * hullfem.Profile.parse(profile).with_plating(breadth, thickness)[1]


def _meshed_mass(
    group: str, size: float, thickness: float = 5, profile: str | None = None
) -> float:
    """That of a strip 1 m wide and `size` long, or of its one stiffener, scaled from a short mesh."""
    strake = hullfem.Strake(
        name="strip",
        points_m=[(0, 0), (1, 0)],
        inside="up",
        thickness_mm=thickness,
        material="5083-H321",
        stiffeners=[hullfem.Stiffeners(profile=profile, positions_mm=500)] if profile else [],
    )
    model = hullfem.Model(
        hull=hullfem.Hull(x_m=(0, 1), symmetric=False),
        strakes=strake,
        cases=hullfem.Case(name="weight", loads=hullfem.Gravity(), supports=hullfem.Support(x_m=0)),
    )
    return size * sum(
        each.mass for each in hullfem.run(model).weights["base"] if each.group == group
    )


def _weights() -> dict[str, float]:
    found = {
        name: sum(_meshed_mass("plating", area, thickness) for thickness, area in plates.items())
        for name, plates in (("plating", PLATING), ("primary", PRIMARY))
    }
    found["profiles"] = sum(
        _meshed_mass("stiffeners", length, profile=name) for name, length in PROFILES.items()
    )
    return found | {"total": 1.03 * sum(found.values())}


def _mount_loads() -> dict[str, float]:
    model, values = hullfem.load(MODEL), {}
    massless = model.changed({"equipment.side engine.mass_t": 1e-9, "mesh.size_mm": 400})
    coarse = model.changed({"mesh.size_mm": 400})
    for whole, without in zip(hullfem.run(coarse), hullfem.run(massless), strict=True):
        values[f"mount.{whole.name}"] = (
            without.solution.applied[2] - whole.solution.applied[2]
        ) / 4
    return values


def tables() -> Iterator[Table]:
    listed = references("tosun")
    moduli = {each.key: _modulus(each.key) for each in listed if " on " in each.key}
    yield judge("tosun", listed, {"hullfem": moduli | _weights() | _mount_loads()})

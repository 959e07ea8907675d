"""Curved plating between frames, on coarse meshes and on a fine one.

Run it as `python -m validation.campaign.curved`.
"""

import numpy as np

import hullfem
from hullfem import fem
from hullfem.arrays import Array
from hullfem.model.model import Model
from validation.campaign.truths import Reader, solved

SPACING = 0.33
_FLAT = 1.2, 0.3
"""In m: the straight parts before the bend and after it, and so the bend's centre."""
_PANELS = ((0.6, 10, True), (1.5, 6, True), (0.6, 8, False))
"""Each has a radius in m, a thickness in mm, and longitudinals or none."""


def model(radius: float, thickness: float, has_longitudinals: bool, mesh: dict) -> Model:
    """Return a bay and a half of aluminium plating that turns through 90 degrees, under pressure."""
    y, z = np.add(_FLAT, radius)
    bay = 1.0 if has_longitudinals else 0.5
    strake = {
        "name": "plate",
        "points_m": [[y, 0], [y, z], [0, z]],
        "corner_radius_m": radius,
        "thickness_mm": thickness,
        "material": "5083-H321",
        "inside": "up",
        "stiffeners": [{"profile": "FB80x8", "spacing_mm": 330}] if has_longitudinals else [],
    }
    mirrors = [{"x_m": 1.5 * bay, "fix": "symmetry"}, {"y_m": 0, "fix": "symmetry"}]
    case = {
        "name": "pressure",
        "panel_buckling": False,
        "load": [{"type": "pressure", "on": "plate", "pressure_kpa": 50}],
        "support": [{"x_m": 0}, {"z_m": 0}, *mirrors],
    }
    return Model.model_validate(
        {
            "format": 1,
            "name": "Curved plating",
            "hull": {"x_m": [0, 1.5 * bay], "symmetric": False},
            "mesh": mesh,
            "strake": [strake],
            "frame": [{"on": "plate", "profile": "T220x8+100x10", "at_m": [bay]}],
            "case": [case],
        }
    )


def _highest_in_bend(points: Array, stresses: Array) -> float:
    angles = np.degrees(np.arctan2(points[:, 2] - _FLAT[1], points[:, 1] - _FLAT[0]))
    return float(stresses[(angles > 1) & (angles < 89)].max())


def main() -> None:
    print("| Radius, m | Thickness, mm | Framing | Truth, MPa | Ratio at 330 mm | At 160 mm |")
    print("|---|---|---|---|---|---|")
    for radius, thickness, has_longitudinals in _PANELS:
        fine = model(radius, thickness, has_longitudinals, {"size_mm": 28, "stiffeners": "shell"})
        read = Reader(solved(fine, "pressure"), SPACING, is_plain=False).plating()
        truth = _highest_in_bend(read.points, fem.von_mises(read.stresses).max(axis=1))
        row = [radius, thickness, "longitudinal" if has_longitudinals else "transverse"]
        row.append(f"{truth / 1e6:.0f}")
        for size in (330, 160):
            (result,) = hullfem.run(model(radius, thickness, has_longitudinals, {"size_mm": size}))
            plating = result.structure.select("plating")
            found = _highest_in_bend(result.mesh.centres[plating], result.judged_stress()[plating])
            row.append(f"{found / truth:.2f}")
        print("|", " | ".join(map(str, row)), "|")


if __name__ == "__main__":
    main()

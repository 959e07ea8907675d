"""Submodels beside a model that is fine throughout, and their verdicts on a hole and on a corner."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import hullfem
from hullfem.assessment.peaks import Reading
from validation.mechanism import Table

LIMIT = 0.03
NEAR_ZERO = "stiffener's flange, near zero moment (not tested)"
PLACES = {
    "plate, between stiffeners": (1.5, 1.05, 0),
    "stiffener's flange, at mid-span": (1.5, 0.91, 0.086),
    NEAR_ZERO: (1.1, 0.91, 0.086),
    "frame's flange": (1.02, 1.05, 0.207),
}


def plate_with_opening(radius: float) -> hullfem.Model:
    """2.4 m wide under 100 MPa, with an opening of 0.2 m."""
    return hullfem.Model(
        hull=hullfem.Hull(x_m=(0, 3), symmetric=False),
        mesh=hullfem.MeshOptions(size_mm=100),
        strake=(
            hullfem.Strake(
                name="plate",
                points_m=((0, 0), (2.4, 0)),
                inside="up",
                thickness_mm=10,
                material="NV-NS",
            ),
        ),
        opening=(
            hullfem.Opening(
                on=("plate",), centre_m=(1.5, 1.2, 0), length_m=0.2, width_m=0.2, radius_m=radius
            ),
        ),
        case=(
            hullfem.Case(
                name="pull",
                support=(
                    hullfem.Support(x_m=(0, 0), fix=("ux", "uz", "ry")),
                    hullfem.Support(near_m=(0, 1.2, 0), fix=("uy",)),
                ),
                load=(
                    hullfem.LineLoad(from_m=(3, 0, 0), to_m=(3, 2.4, 0), force_kn_m=(1000, 0, 0)),
                ),
            ),
        ),
    )


def hole_factor(share: float) -> float:
    """On the gross stress of a strip, by Heywood's formula. `share` is the diameter over the width."""
    return (2 + (1 - share) ** 3) / (1 - share)


def beside_a_fine_model(stiffeners: tuple[str, ...] = ("shell-web", "beam")) -> Table:
    """The panel starter under pressure: parents of 100 mm, and all shells of 12.5 mm."""
    with TemporaryDirectory() as folder:
        model = hullfem.load(hullfem.new("panel", Path(folder, "panel.toml")))

    def solved(size: float, kind: str) -> hullfem.Results:
        changes = {"mesh.size_mm": size, "mesh.stiffeners": kind}
        return hullfem.run(model, variant="base", case="pressure", changes=changes)

    fine, parents = (
        Reading(solved(12.5, "shell")[0].solution),
        [solved(100, kind) for kind in stiffeners],
    )
    rows, failures = [], []
    for name, place in PLACES.items():
        expected = fine.peak(np.array(place), 0)[0]
        found = [hullfem.submodel(parent, at=place, radius=0).submodels[0] for parent in parents]
        errors = [each.peaks[-1] / expected - 1 for each in found]
        cells = [
            f"{100 * e:+.1f} % (cut {100 * each.cut_mismatch:.0f} %)"
            for e, each in zip(errors, found, strict=True)
        ]
        rows.append([name, f"{expected / 1e6:.1f}", *cells])
        failures += [name] * bool(np.abs(errors).max() > LIMIT and name != NEAR_ZERO)
    header = [
        "Place",
        "Fine model, MPa",
        *(f'Submodel of a "{kind}" parent' for kind in stiffeners),
    ]
    return Table("submodels", header, rows, failures)


def verdicts() -> Table:
    hole, corner = (
        hullfem.submodel(plate_with_opening(radius)).submodels[0] for radius in (0.1, 0)
    )
    expected = 100e6 * hole_factor(0.2 / 2.4)
    rows = [
        [name, ", ".join(f"{peak / 1e6:.0f}" for peak in each.peaks), each.verdict, reference]
        for name, each, reference in (
            ("Round hole", hole, f"{expected / 1e6:.0f} MPa, by Heywood's formula"),
            ("Square opening", corner, "no limit"),
        )
    ]
    sound = abs((hole.stress or 0) / expected - 1) <= LIMIT and corner.verdict == "singular"
    return Table(
        "verdicts",
        ["Plate in tension", "Peaks, MPa", "Verdict", "Theory"],
        rows,
        ["verdicts"] * (not sound),
    )


def tables() -> Iterator[Table]:
    yield beside_a_fine_model()
    yield verdicts()

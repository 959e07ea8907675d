"""Mong's (2011) crossing of a bottom stiffener and a floating frame, and CalculiX on its solids."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

import hullfem
from hullfem import fem
from validation.calculix import solve_in_calculix
from validation.mechanism import Table, judge, references
from validation.mong import MODEL

KINDS: dict[str, dict[str, Any]] = {
    "Shells": {"shells": True},
    "Solids": {},
    "Solids with welds": {"weld_mm": (5, 8)},  # published
}
LIMIT = 0.02


def solved(kind: str, **options: Any) -> hullfem.CrossingStresses:
    """The pressure and the moment are published."""
    return hullfem.crossing(
        MODEL, "bottom", pressure_kpa=82.3, frame_moment_knm=26.2, **KINDS[kind] | options
    )


def stresses(
    found: hullfem.CrossingStresses, contact: str, key: str = "nominal_mpa"
) -> dict[str, float]:
    rows = (row for row in found.table.records() if row["contact"] == contact)
    return {str(row["site"])[0]: float(row[key] or 0) for row in rows}


def beside_calculix(result: hullfem.Result) -> dict[str, float]:
    """The greatest differences over all nodes and all elements, each over the greatest of our values."""
    with TemporaryDirectory() as folder:
        (deck,) = hullfem.export(hullfem.Results((result,)), Path(folder, "crossing.inp"))
        moved, stress = solve_in_calculix(deck, result.structure.element_ids)
    ours = result.stresses.solids.mean(axis=1)
    return {
        "displacement": np.abs(moved[:, 1:] - result.displacement).max()
        / np.abs(result.displacement).max(),
        "stress": np.abs(stress - ours).max() / fem.von_mises(ours).max(),
    }


def tables() -> Iterator[Table]:
    found = {kind: solved(kind) for kind in KINDS}
    columns = {kind: stresses(each, "frictionless") for kind, each in found.items()}
    yield judge("mong-detail", references("mong-detail"), columns, as_ratio=True)
    welded, keys = found["Solids with welds"], ("nominal_mpa", "hot_spot_mpa")
    rows = [
        [
            contact,
            *(f"{value:.1f}" for key in keys for value in stresses(welded, contact, key).values()),
        ]
        for contact in welded.results.variants
    ]
    header = [f"{kind} {site}" for kind in ("Nominal", "Hot spot") for site in "ABC"]
    yield Table("contact", ["Between the welds", *header], rows)
    gaps = beside_calculix(welded.results[0])
    rows = [[name, f"{gap:.0e}", f"{LIMIT:g}"] for name, gap in gaps.items()]
    failures = [name for name, gap in gaps.items() if gap > LIMIT]
    yield Table("solid-calculix", ["Quantity", "Greatest difference", "Limit"], rows, failures)

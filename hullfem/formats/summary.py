"""What summary.json says of a run, of its cases, and of their submodels and fatigue."""

import math
from dataclasses import asdict
from typing import Any

from hullfem.assessment.overstress import OverLimit, over_limit_table
from hullfem.assessment.verdict import Finding, findings
from hullfem.results.collection import Results
from hullfem.results.result import Result
from hullfem.results.screening import Screening
from hullfem.results.submodel import Submodel
from hullfem.scantling_checks.requirements import Scantlings
from hullfem.tables import Cell, Table

ABOUT = ("name", "source", "source_sha256", "changes", "version", "created")
"""The attributes of `Results` that summary.json holds as they are."""

_WORST_CROSSINGS = 10
"""How many crossings of a fatigue screening summary.json lists."""


_EARLIER = (
    "Local bending, and the buckling of webs and flanges: an earlier hullfem made these results. "
    "Run the model again."
)


def _finite(value: Cell) -> Cell:
    """JSON has no infinity, which is the utilisation of what is required and not there."""
    return "inf" if value == math.inf else value


def _finding(finding: Finding) -> dict[str, Any]:
    return {"utilisation": _finite(finding.utilisation), "words": finding.words}


def _scantlings(scantlings: Scantlings | None) -> dict[str, Any] | None:
    if scantlings is None:
        return None
    table = scantlings.table
    return {
        "passed": scantlings.passed,
        "title": table.title,
        "columns": table.columns,
        "rows": [[_finite(cell) for cell in row] for row in table.rows],
        "remarks": scantlings.remarks,
        "not_judged": scantlings.not_judged,
    }


def _over_limit(result: Result) -> dict[str, Any]:
    over = OverLimit.of(result)
    return {
        "mass_share": over.share,
        "overstressed_places": len(over.places) - len(over.peaks),
        "peaks": len(over.peaks),
        "worst": over_limit_table([over]).records(),
    }


def case_summary(result: Result) -> dict[str, Any]:
    solution = result.solution
    modes = {"buckling_factors": solution.buckling, "frequencies_hz": solution.vibration}
    return {
        "name": result.name,
        "variant": result.variant,
        "dofs": solution.dofs,
        "applied_force": solution.applied[:3].tolist(),
        "applied_moment": solution.applied[3:].tolist(),
        "reaction_force": solution.reaction[:3].tolist(),
        "reaction_moment": solution.reaction[3:].tolist(),
        "residual": solution.residual,
        "imbalance": solution.imbalance,
        "mass": float(result.mesh.element_masses.sum() + result.mesh.masses.mass.sum()),
        "utilisation": result.utilisation,
        "passed": result.passed,
        "verdict": result.verdict,
        "doubts": result.doubts,
        "not_judged": result.not_judged,
        "over_limit": _over_limit(result),
        "checks": [
            {
                "group": check.group,
                "stress": check.peak.field,
                "peak": check.peak.value,
                "allowable": check.allowable,
                "utilisation": check.utilisation,
                "local_bending": check.local_bending,
                "flange_sideways": check.sideways,
                "member": check.peak.member,
                "position": check.peak.position,
                "element_id": int(result.structure.element_ids[check.peak.element]),
            }
            for check in result.checks
        ],
        "rule_values": [
            {"name": each.name, "value": each.value, "applied": each.applied, "clause": each.clause}
            for each in result.setup.figures
        ],
        "notes": result.notes,
        **({"nonlinear": result.nonlinear.summary()} if result.nonlinear else {}),
        **{name: each.worst for name, each in result.judged.items()},
        **{key: each.values.tolist() for key, each in modes.items() if each},
    }


def submodel_summary(submodel: Submodel) -> dict[str, Any]:
    keys = "case member position verdict stress hot_spot area_average face_average counted_stress"
    keys += " sizes peaks cut_mismatch"
    names = {"name": submodel.result.name, "variant": submodel.result.variant}
    return names | {key: getattr(submodel, key) for key in keys.split()}


def screening_summary(screening: Screening) -> dict[str, Any]:
    return {
        "name": screening.name,
        "variant": screening.variant,
        "passed": screening.passed,
        "worst": screening.table(_WORST_CROSSINGS).records(),
    }


def run_summary(results: Results) -> dict[str, Any]:
    """What summary.json says of the run as a whole."""
    return {
        **{key: getattr(results, key) for key in ABOUT},
        "stamp": results.stamp,
        "weights": {
            variant: [asdict(weight) for weight in weights]
            for variant, weights in results.weights.items()
        },
        "units": "SI" if results[0].is_si else "deck",
        "passed": results.passed,
        "verdict": results.verdict,
        "worst": {each.kind: _finding(each) for each in findings(results)},
        "doubts": results.doubts,
        "not_judged": results.not_judged,
        "left_out": results.left_out,
        "scantlings": _scantlings(results.scantlings),
        "scantlings_error": results.scantlings_error,
    }


def read_coverage(summary: dict[str, Any]) -> dict[str, Any]:
    """The attributes of `Results` that tell of its scantlings and of what it left out."""
    if "verdict" not in summary:
        return {"left_out": (_EARLIER,) if summary["units"] == "SI" else ()}
    scantlings = None
    if stored := summary["scantlings"]:
        rows = [[math.inf if cell == "inf" else cell for cell in row] for row in stored["rows"]]
        table = Table(stored["title"], stored["columns"], rows)
        scantlings = Scantlings(table, tuple(stored["remarks"]), tuple(stored["not_judged"]))
    return {
        "left_out": tuple(summary["left_out"]),
        "scantlings": scantlings,
        "scantlings_error": summary["scantlings_error"],
    }

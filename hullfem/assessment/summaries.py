"""Tables of results, for the terminal, the report and spreadsheets."""

from collections.abc import Iterable, Sequence

import numpy as np

from hullfem.assessment.results import Check, Result, Results
from hullfem.assessment.stability import excitation_rows
from hullfem.loads.records import Setup
from hullfem.tables import Cell, Table

STRESS_NAMES = {"von_mises": "von Mises", "normal": "normal", "shear": "shear"}
_FIGURE_SCALES = {"kN": 1e-3, "kNm": 1e-3, "kPa": 1e-3, "t": 1e-3}


def keyed(is_si: bool, unit: str, *names: str) -> list[str]:
    """Column keys with their unit; a deck's units are not known."""
    return [f"{name}_{unit}" if is_si else name for name in names]


def _check_table(title: str, pairs: Iterable[tuple[Result, Check]], is_si: bool) -> Table:
    scale = 1e-6 if is_si else 1.0
    rows: list[list[Cell]] = []
    for result, check in pairs:
        peak, limit = check.peak, check.allowable and check.allowable * scale
        judged = [limit, check.utilisation] * is_si
        rows.append(
            [
                result.variant,
                result.name,
                check.group,
                STRESS_NAMES[peak.field],
                peak.value * scale,
                *judged,
                peak.member,
                *peak.position,
            ]
        )
    judging = ["allowable_mpa", "utilisation"] * is_si
    columns = [
        "variant",
        "case",
        "group",
        "stress",
        *keyed(is_si, "mpa", "peak"),
        *judging,
        "member",
        *keyed(is_si, "m", "x", "y", "z"),
    ]
    return Table(title, columns, rows)


def governing_table(results: Results) -> Table:
    pairs = [
        (r, check) for r in results for group in r.structure.groups if (check := r.governing(group))
    ]
    return _check_table("Governing stresses", pairs, results[0].is_si)


def checks_table(results: Results) -> Table:
    pairs = [(result, check) for result in results for check in result.checks]
    return _check_table("All stress checks", pairs, results[0].is_si)


def _six(is_si: bool) -> list[str]:
    return [*keyed(is_si, "kn", "Fx", "Fy", "Fz"), *keyed(is_si, "knm", "Mx", "My", "Mz")]


def loads_table(setups: Sequence[tuple[str, str, Setup]]) -> Table:
    """From (variant, case, setup). Moments are about the origin."""
    rows: list[list[Cell]] = [
        [variant, case, record.name, record.clause, *(record.resultant / 1e3).tolist()]
        for variant, case, setup in setups
        for record in setup.records
    ]
    return Table(
        "Loads and their resultants", ["variant", "case", "load", "clause", *_six(True)], rows
    )


def figures_table(setups: Sequence[tuple[str, str, Setup]]) -> Table:
    rows: list[list[Cell]] = []
    for variant, case, setup in setups:
        for figure in setup.figures:
            scale = _FIGURE_SCALES.get(figure.unit, 1.0)
            applied = None if figure.applied is None else figure.applied * scale
            rows.append(
                [
                    variant,
                    case,
                    figure.name,
                    figure.value * scale,
                    applied,
                    figure.unit,
                    figure.clause,
                ]
            )
    return Table(
        "Rule values",
        ["variant", "case", "quantity", "rule", "on_the_mesh", "unit", "clause"],
        rows,
    )


def setups_of(results: Results) -> list[tuple[str, str, Setup]]:
    return [(result.variant, result.name, result.setup) for result in results]


def equilibrium_table(results: Results) -> Table:
    is_si = results[0].is_si
    rows: list[list[Cell]] = []
    for result in results:
        solution, scale = result.solution, 1e-3 if is_si else 1.0
        # Round-off is shown as zero, not as 1e-13.
        applied, reaction = (
            np.where([solution.relative(part) > 1e-9 for part in np.diag(total)], total, 0) * scale
            for total in (solution.applied, solution.reaction)
        )
        rows.append([result.variant, result.name, "loads", *applied.tolist(), None, None])
        rows.append(
            [
                result.variant,
                result.name,
                "reactions",
                *reaction.tolist(),
                solution.imbalance,
                solution.residual,
            ]
        )
    return Table(
        "Equilibrium", ["variant", "case", "sum_of", *_six(is_si), "imbalance", "residual"], rows
    )


def _others(results: Results) -> Iterable[str]:
    yield from map(repr, results.fatigue)
    for name, words in (("panel_buckling", "Panel buckling"), ("laminate_failure", "Laminates")):
        if found := [result for result in results if name in result.judged]:
            worst = max(found, key=lambda result: result.judged[name].worst)
            yield f"{words}: {worst.peak(name)}, in {worst.name} ({worst.variant})."
    if found := [result for result in results if len(result.buckling_factors)]:
        worst = min(found, key=lambda result: result.buckling_factors[0])
        yield f"Lowest buckling factor {worst.buckling_factors[0]:.4g}, in {worst.name} ({worst.variant})."
    if sources := [str(row[2]) for row in excitation_rows(results) if row[-1] == "RESONANT"]:
        yield f"A natural frequency is close to the excitation from {', '.join(dict.fromkeys(sources))}."


def verdict(results: Results) -> str:
    judged = [result for result in results if result.utilisation is not None]
    if not judged:
        return " ".join(
            ["Solved. There are no allowable stresses, so nothing is judged.", *_others(results)]
        )
    worst = max(judged, key=lambda result: result.utilisation or 0)
    check = worst.governing()
    assert check is not None
    failed = sum(not result.passed for result in judged)
    opening = (
        f"FAILS in {failed} of {len(judged)} cases."
        if failed
        else "PASSES the checks."
        if results.passed
        else "FAILS in fatigue."
    )
    stress = (
        f"Highest utilisation {check.utilisation:.2f}, in {worst.name} ({worst.variant}): "
        f"{STRESS_NAMES[check.peak.field]} stress {check.peak}."
    )
    return " ".join([opening, stress, *_others(results)])

"""The verdict on a run in words: one headline, and the worst of each kind of check."""

from collections.abc import Iterator
from typing import NamedTuple

from hullfem.assessment.overstress import OverLimit
from hullfem.results.collection import Results
from hullfem.results.result import Result
from hullfem.results.tables.stability import excitation_rows
from hullfem.results.tables.stresses import STRESS_NAMES

_MOST_DOUBTS = 5


class Finding(NamedTuple):
    """The worst outcome of one kind of check."""

    kind: str
    utilisation: float
    words: str

    def __str__(self) -> str:
        if self.kind == "fatigue":  # its words give the damage, which is no share of a load
            return self.words
        return f"{self.kind.capitalize()} {self.utilisation:.2f}: {self.words}"


def _case(result: Result) -> str:
    return f"{result.name} ({result.variant})"


def _scantlings(results: Results) -> Iterator[Finding]:
    if results.scantlings and (rows := results.scantlings.table.records()):
        worst = max(rows, key=lambda row: float(row["utilisation"] or 0))
        words = f"{worst['quantity']} of {worst['member']} ({worst['variant']}), {worst['clause']}."
        yield Finding("scantlings", float(worst["utilisation"] or 0), words)


def _yield(results: Results) -> Iterator[Finding]:
    judged = [
        result for result in results if result.utilisation is not None and not result.nonlinear
    ]
    if not judged:
        return
    worst = max(judged, key=lambda result: result.utilisation or 0)
    check = worst.governing()
    assert check and check.utilisation is not None
    words = f"{STRESS_NAMES[check.peak.field]} stress {check.peak}, in {_case(worst)}."
    if any(check.peak.element == each.element for each in worst.refined):
        words += " A submodel has been made there."
    over = OverLimit.of(worst)
    if over.places:
        words += f" In that case, {over}"
    if over.places and over.peaks == over.places and not worst.refined:
        words += " A peak depends on the mesh; run with --refine to judge it."
    yield Finding("yield", check.utilisation, words)


def _of_elements(results: Results, field: str, kind: str) -> Iterator[Finding]:
    if checked := [result for result in results if field in result.judged]:
        worst = max(checked, key=lambda result: result.judged[field].worst)
        checks, peak = worst.judged[field], worst.peak(field)
        mode = checks.modes[checks.mode[peak.element]]
        place = str(peak).partition(" ")[2]
        yield Finding(kind, checks.worst, f"{mode} {place}, in {_case(worst)}.")


def _eigenvalues(results: Results) -> Iterator[Finding]:
    linear = [result for result in results if result.is_si and not result.nonlinear]
    if solved := [result for result in linear if len(result.buckling_factors)]:
        worst = min(solved, key=lambda result: result.buckling_factors[0])
        factor = float(worst.buckling_factors[0])
        yield Finding("buckling", 1 / factor, f"buckling factor {factor:.4g}, in {_case(worst)}.")


def _nonlinear(results: Results) -> Iterator[Finding]:
    for result in results:
        for limit in result.nonlinear.limits if result.nonlinear else ():
            yield Finding(limit.name, limit.utilisation, f"{limit.words}, in {_case(result)}.")


def _fatigue(results: Results) -> Iterator[Finding]:
    for each in results.fatigue:
        yield Finding("fatigue", float(each.damage[0] / each.allowable), repr(each))


def findings(results: Results) -> list[Finding]:
    """The worst of each kind of check that was made."""
    worst: dict[str, Finding] = {}
    for each in (
        *_scantlings(results),
        *_yield(results),
        *_of_elements(results, "panel_buckling", "buckling"),
        *_eigenvalues(results),
        *_of_elements(results, "laminate_failure", "laminates"),
        *_nonlinear(results),
        *_fatigue(results),
    ):
        if each.kind not in worst or each.utilisation > worst[each.kind].utilisation:
            worst[each.kind] = each
    return list(worst.values())


def headline(results: Results, found: list[Finding]) -> str:
    """One sentence, which starts with PASSES, FAILS or INCOMPLETE."""
    if results.verdict == "pass":
        return f"PASSES the checks: {', '.join(each.kind for each in found)}."
    if results.verdict == "incomplete":
        return "INCOMPLETE: no check fails, but this run cannot show that the structure passes."
    kinds = ", ".join(each.kind for each in found if each.utilisation > 1)
    if failed := sum(result.verdict == "fail" for result in results):
        return f"FAILS in {failed} of {len(results)} cases. Over the limit: {kinds}."
    return f"FAILS in {kinds}."


def remarks(results: Results) -> list[str]:
    """What else the reader of a verdict must know, a sentence or two for each."""
    said = results.doubts[:_MOST_DOUBTS]
    if (more := len(results.doubts) - _MOST_DOUBTS) > 0:
        said.append(f"{more} more such reasons are in summary.json.")
    of_decks = [each for each in results if len(each.buckling_factors) and not each.is_si]
    if of_decks:
        worst = min(of_decks, key=lambda result: result.buckling_factors[0])
        said.append(f"Lowest buckling factor {worst.buckling_factors[0]:.4g}, in {_case(worst)}.")
    if sources := [str(row[2]) for row in excitation_rows(results) if row[-1] == "RESONANT"]:
        names = ", ".join(dict.fromkeys(sources))
        said.append(f"A natural frequency is close to the excitation from {names}.")
    return said

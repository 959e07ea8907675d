"""Prints a run on one screen: each case with its variants together, and the verdict."""

import hullfem
from hullfem.cli.terminal import say, show
from hullfem.tables import Cell, Table


def _row(result: "hullfem.Result") -> list[Cell]:
    """Return a case's verdict, its utilisations, and the member that has the greatest of them."""
    check = result.governing()
    members = {result.utilisation or 0: check.peak.member if check else ""}
    for name, checks in result.judged.items():
        members[checks.worst] = result.peak(name).member
    if len(result.buckling_factors):
        members[1 / result.buckling_factors[0]] = "lowest buckling mode"
    buckling = round(result.panels.worst, 2) if result.panels else None
    yielding = None if result.utilisation is None else round(result.utilisation, 2)
    return [result.name, result.variant, result.verdict, yielding, buckling, members[max(members)]]


def _comparison(results: "hullfem.Results", variant: str) -> str:
    """Return a variant's mass and its greatest displacement in each case, over the first's."""
    first = results.variants[0]

    def mass(name: str) -> float:
        return sum(each.mass for each in results.weights.get(name, ()))

    def travel(name: str) -> dict[str, float]:
        own = [result for result in results if result.variant == name]
        return {result.name: result.peak("displacement").value for result in own}

    theirs = travel(first)
    changes = [
        f"{case} {100 * (value / theirs[case] - 1):+.0f} %"
        for case, value in travel(variant).items()
        if theirs.get(case)
    ]
    words = (
        f"{variant} beside {first}: {mass(variant) / 1e3:.1f} t against {mass(first) / 1e3:.1f} t"
    )
    return f"{words}; greatest displacement in {', '.join(changes)}." if changes else f"{words}."


def say_briefly(results: "hullfem.Results") -> None:
    """Print a line for each case, how the variants compare, and the worst of each kind of check."""
    from hullfem.assessment.verdict import findings, headline, remarks

    by_case = sorted(results, key=lambda result: results.cases.index(result.name))
    columns = ["case", "variant", "verdict", "yield", "buckling", "worst_member"]
    show(Table("Utilisations", columns, [_row(result) for result in by_case]))
    for variant in results.variants[1:]:
        say(_comparison(results, variant))
    found = findings(results)
    say(headline(results, found), "bold")
    for line in (*map(str, found), *remarks(results)):
        say(f"  {line}")
    if results.notes or results.not_judged:
        counts = f"Notes: {len(results.notes)}. Not judged: {len(results.not_judged)}."
        say(f"{counts} The report and summary.json list them.")

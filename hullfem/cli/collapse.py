"""The command that loads one panel until it collapses."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import hullfem
from hullfem.cli.options import Cases, Csv, Variants, app, warn
from hullfem.cli.terminal import progress, say, show
from hullfem.cli.verdict import say_verdict


@app.command()
def collapse(
    source: Annotated[
        Path, Argument(metavar="DIR-or-FILE", help="A result folder, or a model to run.")
    ],
    at: Annotated[
        tuple[float, float, float] | None,
        Option(metavar="X Y Z", help="A place on the panel; by default the most used panel."),
    ] = None,
    case: Cases = None,
    variant: Variants = None,
    out: Annotated[
        Path | None, Option(help="The folder for the panel's results; by default DIR-collapse.")
    ] = None,
    csv: Csv = None,
    no_report: Annotated[bool, Option("--no-report", help="Write no report.")] = False,
) -> None:
    """Take a panel out of a solved model, and find its capacity under the stresses there."""
    from hullfem.results.tables.stability import curves_table, stability_tables

    solved = source.resolve() if source.is_dir() else Path("results", source.stem)
    out = out or solved.with_name(f"{solved.name}-collapse")
    with progress() as on_step:
        results = hullfem.collapse(
            source, at=at, case=case, variant=variant, out=out, on_step=on_step
        )
        if not no_report:
            on_step("report")
            hullfem.report(results, warn)
    show(*stability_tables(results).values())
    if csv:
        curves_table(results).save(csv)
    for note in results.notes:
        say(f"Note: {note}")
    say_verdict(results)
    say(f"Results are in {out}. To see them: hullfem view {out}")

"""The commands. Heavy modules load only when a command needs them."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

import hullfem
from hullfem.cli.brief import say_briefly
from hullfem.cli.options import (
    Cases,
    Csv,
    Drawing,
    File,
    ModelFile,
    OneVariant,
    Out,
    Rules,
    Settings,
    Strict,
    Variants,
    app,
    parsed,
    warn,
)
from hullfem.cli.terminal import progress, say, show
from hullfem.cli.verdict import say_verdict

Dialect = Annotated[
    str | None, Option(help="What a deck was written for: nastran, mystran, abaqus or calculix.")
]


@app.command()
def new(
    kind: Annotated[
        str,
        Argument(metavar="KIND", help="panel, web-frame, monohull, catamaran, workboat or tanker."),
    ],
    file: Annotated[Path | None, Argument(metavar="[FILE]", help="By default KIND.toml.")] = None,
) -> None:
    """Write a commented starter model that runs as it is."""
    path = hullfem.new(kind, file)
    say(f"Wrote {path}. Next: hullfem run {path} --out results")


@app.command()
def check(
    file: File,
    case: Cases = None,
    variant: Variants = None,
    settings: Settings = None,
    dialect: Dialect = None,
) -> None:
    """Validate, mesh and summarise, without solving."""
    with progress() as on_step:
        tables = hullfem.check(
            file,
            variant=variant,
            case=case,
            changes=parsed(settings),
            on_step=on_step,
            dialect=dialect,
        )
    show(*tables)
    count = sum(len(table.rows) for table in tables if table.title == "Warnings")
    say(f"{file} is valid, but read the warnings above." if count else f"{file} is valid.")


@app.command()
def run(
    file: File,
    out: Out = None,
    case: Cases = None,
    variant: Variants = None,
    settings: Settings = None,
    no_report: Annotated[
        bool, Option("--no-report", help="Write no report, tables or pictures.")
    ] = False,
    strict: Strict = False,
    solver: Annotated[
        str | None, Option(help="frontal (default), cholmod, superlu or pardiso.")
    ] = None,
    refine: Annotated[
        bool, Option("--refine", help="Make submodels of the peaks that decide the verdict.")
    ] = False,
    dialect: Dialect = None,
    brief: Annotated[
        bool,
        Option("--brief", help="Print a line for each case, and leave the rest to the report."),
    ] = False,
) -> None:
    """Solve the load cases, and store the results with a report."""
    from hullfem.results.tables.stability import stability_tables

    out = out or Path("results", file.stem)
    with progress() as on_step:
        results = hullfem.run(
            file,
            variant=variant,
            case=case,
            changes=parsed(settings),
            out=out,
            solver=solver,
            refine=refine,
            dialect=dialect,
            on_step=on_step,
        )
        if not no_report:
            on_step("report")
            hullfem.report(results, warn)
    if brief:
        say_briefly(results)
    else:
        show(
            results.table(),
            *stability_tables(results).values(),
            *(each.table(5) for each in results.fatigue),
        )
        for each in results.submodels:
            say(repr(each))
        for note in results.notes:
            say(f"Note: {note}")
        say_verdict(results)
    report_place = "" if no_report else f", the report in {out / 'report.html'}"
    say(f"Results are in {out}{report_place}. To see them: hullfem view {out}")
    if strict and not results.passed:
        raise typer.Exit(1)


@app.command()
def view(
    source: Annotated[
        Path, Argument(metavar="DIR-or-FILE", help="A result folder, a model or a deck.")
    ],
    case: Annotated[str | None, Option(help='A case, or "envelope".')] = None,
    variant: Annotated[list[str] | None, Option(help="One variant, or two side by side.")] = None,
    field: Annotated[
        str | None,
        Option(
            help="von_mises, normal, shear, displacement, utilisation, panel_buckling, laminate_failure, "
            "fatigue_damage or thickness."
        ),
    ] = None,
    surface: Annotated[str, Option(help="worst, top, middle or bottom.")] = "worst",
    scale: Annotated[float, Option(help="Magnify the deformation by this.")] = 0.0,
    top: Annotated[float | None, Option(help="The end of the colour range, in MPa or mm.")] = None,
    hide: Annotated[list[str] | None, Option(help="A group to hide, such as plating.")] = None,
    frame: Annotated[float | None, Option(help="Isolate the frame nearest to this x.")] = None,
    spot: Annotated[
        int | None, Option(help="Go to the worst spot (1), the next (2), and so on.")
    ] = None,
    camera: Annotated[str, Option(help="iso, profile, plan or body.")] = "iso",
    edges: Annotated[bool, Option("--edges", help="Draw the mesh.")] = False,
    smooth: Annotated[bool, Option("--smooth", help="Smooth the colours.")] = False,
    loads: Annotated[bool | None, Option(help="Draw loads and supports.")] = None,
    settings: Settings = None,
    screenshot: Annotated[
        Path | None, Option(help="Save a PNG picture, and open no window.")
    ] = None,
) -> None:
    """Open the 3D window on results, or on an unsolved model."""
    hullfem.view(
        source, case=case, variant=variant, field=field, surface=surface, scale=scale, top=top,
        hide=hide or (), frame=frame, spot=spot, camera=camera, edges=edges, smooth=smooth,
        loads=loads, changes=parsed(settings), screenshot=screenshot,
    )  # fmt: skip
    if screenshot:
        say(f"Wrote {screenshot}.")


@app.command()
def report(folder: Annotated[Path, Argument(metavar="DIR", help="A result folder.")]) -> None:
    """Write report.html again from stored results."""
    say(f"Wrote {hullfem.report(folder, warn)}.")


@app.command()
def export(
    file: Annotated[Path, Argument(metavar="FILE", help="A model (.toml), or a result folder.")],
    target: Annotated[
        Path | None, Argument(metavar="[DECK]", help="The deck to write: .bdf or .inp.")
    ] = None,
    out: Annotated[Path | None, Option(metavar="DECK", help="The same, as an option.")] = None,
    case: Cases = None,
    variant: Variants = None,
    settings: Settings = None,
    dialect: Annotated[
        str, Option(help="calculix or abaqus for .inp; mystran for .bdf.")
    ] = "calculix",
) -> None:
    """Write a model's cases as Nastran or Abaqus/CalculiX decks, one deck for each mesh."""
    if not (deck := out or target):
        raise hullfem.InputError("name the deck to write, as in: hullfem export ship.toml ship.bdf")
    for path in hullfem.export(
        file, deck, variant=variant, case=case, changes=parsed(settings), dialect=dialect
    ):
        say(f"Wrote {path}.")


@app.command()
def compare(
    sources: Annotated[
        list[Path], Argument(metavar="DIR-or-FILE...", help="Result folders, or models to run.")
    ],
    case: Cases = None,
    variant: Variants = None,
    csv: Csv = None,
) -> None:
    """Put variants or runs side by side: mass, displacement, stress and utilisation."""
    table = hullfem.compare(*sources, variant=variant, case=case)
    show(table)
    if csv:
        table.save(csv)


@app.command()
def section(
    file: Annotated[
        Path, Argument(metavar="FILE", help="A model (.toml), or a table of members (.csv).")
    ],
    x: Annotated[
        float | None, Option(help="Where to cut the model; by default at mid-length.")
    ] = None,
    variant: OneVariant = None,
    settings: Settings = None,
    half: Annotated[bool, Option("--half", help="The table lists one side only.")] = False,
    drawing: Drawing = None,
    still_water_knm: Annotated[
        float | None, Option(help="Check the ultimate moment under this; hogging is positive.")
    ] = None,
    wave_knm: Annotated[
        float | None, Option(help="The wave moment for that check, taken both ways.")
    ] = None,
    csv: Csv = None,
) -> None:
    """Give the hull girder's section properties, shear flow and ultimate moment.

    The table for --csv is the moment against the curvature.
    """
    if (still_water_knm is None) != (wave_knm is None):
        raise hullfem.InputError("the check needs both --still-water-knm and --wave-knm.")
    found = hullfem.section(file, x=x, variant=variant, changes=parsed(settings), half=half)
    show(*found.tables())
    if drawing:
        hullfem.diagram(found).save(drawing)
    try:
        ultimate = found.ultimate
    except hullfem.InputError as error:
        if csv or wave_knm is not None:
            raise
        if found.model:
            warn(str(error))
        return
    show(ultimate.table())
    if still_water_knm is not None and wave_knm is not None:
        show(ultimate.check_table(1e3 * still_water_knm, 1e3 * wave_knm))
    if csv:
        ultimate.curve_table().save(csv)


@app.command("float")
def float_hull(
    file: ModelFile,
    wave_height: Annotated[
        float, Option(help="Trough to crest, in m; negative for a trough amidships.")
    ] = 0.0,
    wave_length: Annotated[float | None, Option(help="In m; by default the hull's length.")] = None,
    crest: Annotated[float | None, Option(help="The x of a crest; by default mid-length.")] = None,
    variant: OneVariant = None,
    settings: Settings = None,
    drawing: Drawing = None,
    csv: Csv = None,
    condition: Annotated[str | None, Option(help="The name of a loading condition.")] = None,
) -> None:
    """Float the hull: hydrostatics, shear force and bending moment."""
    from hullfem.studies.girder import floating_tables

    position = hullfem.floating(
        file,
        wave_height=wave_height,
        wave_length=wave_length,
        crest=crest,
        condition=condition,
        variant=variant,
        changes=parsed(settings),
    )
    hydrostatics, load_curves = floating_tables(position)
    show(hydrostatics, load_curves)
    if drawing:
        hullfem.diagram(position).save(drawing)
    if csv:
        load_curves.save(csv)


@app.command()
def rules(
    file: ModelFile,
    sets: Rules = None,
    variant: Variants = None,
    settings: Settings = None,
    each: Annotated[
        bool, Option("--each", help="List every stiffener and frame, not only the worst.")
    ] = False,
    inputs: Annotated[bool, Option("--inputs", help="Also show each formula's inputs.")] = False,
    csv: Csv = None,
    strict: Strict = False,
) -> None:
    """Judge the scantlings by class rules, without solving."""
    found = hullfem.scantlings(
        file, rules=sets, variant=variant, changes=parsed(settings), each=each
    )
    table = found.table
    show(table if inputs else table.part(table.columns[:-1]))
    for remark in found.remarks:
        say(f"Note: {remark}")
    say(found.verdict, "bold" if found.passed else "bold red")
    if csv:
        table.save(csv)
    if strict and not found.passed:
        raise typer.Exit(1)


@app.command()
def catalogue() -> None:
    """List the built-in materials and bulb flats."""
    show(*hullfem.catalogue())

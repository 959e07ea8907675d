"""The commands that read the designer's own geometry."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import hullfem
from hullfem.cli.options import Csv, OneVariant, app
from hullfem.cli.terminal import say, show

Scale = Annotated[
    float | None,
    Option(help="Multiply lengths by this, after any unit that the file states: 0.001 for mm."),
]
Half = Annotated[
    bool | None,
    Option("--half/--whole", help="Mirror it, or do not. By default its shape decides."),
]
Forward = Annotated[
    str | None, Option(metavar="AXIS", help="A surface's axis towards the bow, such as -x.")
]
Up = Annotated[str | None, Option(metavar="AXIS", help="A surface's upward axis; by default z.")]


@app.command()
def hydrostatics(
    file: Annotated[
        Path,
        Argument(metavar="FILE", help="A model (.toml) or a surface (.igs .stp .stl .obj .gdf)."),
    ],
    waterline_m: Annotated[
        list[float],
        Option(metavar="Z", help="In the file's own axes, after scaling; may be repeated."),
    ],
    scale: Scale = None,
    half: Half = None,
    forward: Forward = None,
    up: Up = None,
    variant: OneVariant = None,
    csv: Csv = None,
) -> None:
    """Give the whole hull's volume, centres and waterplane at level waterlines."""
    table = hullfem.hydrostatics(
        file,
        waterline_m,
        scale=scale,
        half=half,
        forward=forward,
        up=up,
        variant=variant,
        on_note=lambda note: say(f"Note: {note}"),
    )
    show(table)
    if csv:
        table.save(csv)


@app.command("import")
def import_model(
    file: Annotated[
        Path,
        Argument(
            metavar="FILE",
            help="A surface (.igs .stp .stl .obj .gdf), a section (.dxf) or a structure (.3docx).",
        ),
    ],
    model: Annotated[Path, Argument(metavar="MODEL", help="The model to write (.toml).")],
    scale: Scale = None,
    half: Half = None,
    forward: Forward = None,
    up: Up = None,
    origin_m: Annotated[
        tuple[float, float] | None,
        Option(metavar="X Z", help="The file's point that becomes the origin, after scaling."),
    ] = None,
    layer: Annotated[
        list[str] | None, Option(help="A drawing's layer that holds structure; may be repeated.")
    ] = None,
    replace: Annotated[bool, Option("--replace", help="Write over MODEL if it exists.")] = False,
) -> None:
    """Write a model from a hull surface, a DXF midship section or an OCX file."""
    path = hullfem.import_model(
        file,
        model,
        scale=scale,
        half=half,
        forward=forward,
        up=up,
        origin_m=origin_m,
        layers=layer or (),
        replace=replace,
        on_note=lambda note: say(f"Note: {note}"),
    )
    say(f'Wrote {path}. Replace its values that are marked "assumed". Next: hullfem check {path}')

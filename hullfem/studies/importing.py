"""Makes a model file from a file of the designer's own."""

import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from pathlib import Path

from hullfem.errors import HullfemWarning, InputError, located
from hullfem.files import keeping_inputs, write_whole
from hullfem.formats.importing.draft import Draft
from hullfem.formats.importing.dxf import draft_section
from hullfem.formats.importing.hull import draft_hull
from hullfem.formats.importing.ocx import draft_structure
from hullfem.formats.surfaces import FORMATS, Placing

_OCX = (".3docx", ".ocx", ".xml")


def _check_target(target: Path, replace: bool) -> None:
    if target.suffix.lower() != ".toml" or not target.parent.is_dir() or target.is_dir():
        raise InputError(f"{target}: name a file that ends in .toml, in a folder that exists.")
    if (target.exists() or target.is_symlink()) and not replace:
        raise InputError(f"{target}: already exists, and is kept. Give another name, or --replace.")


def _fill(
    draft: Draft, placing: Placing, origin: tuple[float, float] | None, layers: Sequence[str]
) -> None:
    def refuse(kind: str, options: Mapping[str, object]) -> None:
        for option, value in options.items():
            if value is not None:
                raise InputError(f"{draft.source}: {option} is not for {kind}. Leave it out.")

    suffix = draft.source.suffix.lower()
    axes = {"--forward": placing.forward, "--up": placing.up}
    if suffix in FORMATS:
        refuse("a surface", {"--layer": layers or None})
        draft_hull(draft, placing, origin or (0.0, 0.0))
    elif suffix == ".dxf":
        refuse("a section", axes)
        draft_section(draft, placing, origin, layers)
    elif suffix in _OCX:
        placed = {"--scale": placing.scale, "--half or --whole": placing.half, "--origin-m": origin}
        refuse("OCX, which states its units and axes", axes | placed | {"--layer": layers or None})
        draft_structure(draft)
    else:
        raise InputError(
            f"{draft.source}: is of no kind that can be imported. Give a file that ends in "
            f"{', '.join(FORMATS)}, .dxf or .3docx."
        )


def import_model(
    source: str | PathLike[str],
    target: str | PathLike[str],
    *,
    scale: float | None = None,
    half: bool | None = None,
    forward: str | None = None,
    up: str | None = None,
    origin_m: tuple[float, float] | None = None,
    layers: Sequence[str] = (),
    replace: bool = False,
    on_note: Callable[[str], None] | None = None,
) -> Path:
    """Write a model file from a hull surface, a DXF section or an OCX file, and return its path.

    The model marks each input as published, derived or assumed, and lists what is not imported.
    Whatever is doubtful also gives a warning.

    Args:
        source: An IGES, STEP, STL, OBJ, GDF, DXF or OCX file.
        target: The model file to write.
        scale: What a surface's or a drawing's lengths are multiplied by, after any unit that the
            file states.
        half: Whether a surface or a drawing is one side of the ship. By default, its shape shows.
        forward: The axis of a surface that points to the bow, such as "-x". By default, "x".
        up: The axis of a surface that points up. By default, "z".
        origin_m: The point that becomes the model's origin, in m after scaling: a surface's x and
            z, or the place in a drawing where the centreline meets the baseline.
        layers: The layers of a drawing that hold the structure. By default, all but annotation.
        replace: Whether an existing `target` is replaced.
        on_note: Is called with each sentence on how the file was understood, and what is left out.
    """
    target = Path(target)
    _check_target(target, replace)
    if origin_m is not None and not all(map(math.isfinite, origin_m)):
        raise InputError("--origin-m: give two numbers.")
    layers = [layers] if isinstance(layers, str) else layers
    draft = Draft(Path(source))
    with keeping_inputs():
        _fill(draft, Placing(scale, half, forward, up), origin_m, layers)
        with located(f"{source}: makes no valid model"):
            draft.model()
        if origin_m is not None:
            draft.account.understood.append(
                f"The model's origin is its point ({origin_m[0]:g}, {origin_m[1]:g}) m."
            )
        _check_target(target, replace)  # reading may have taken a while
        write_whole(target, draft.text())
    for doubt in draft.account.doubts:
        warnings.warn(f"{source}: {doubt}", HullfemWarning, stacklevel=2)
    if on_note:
        for note in draft.account.understood:
            on_note(note)
        for note in draft.account.left_out:
            on_note(f"Not imported: {note}")
    return target

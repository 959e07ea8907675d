"""Opens the window on results or on a model, or makes a picture of them."""

import ctypes
import os
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from hullfem.errors import InputError, located
from hullfem.files import write_whole
from hullfem.formats.store import open_results
from hullfem.results.collection import Results
from hullfem.results.result import Result
from hullfem.studies.comparing import is_stored
from hullfem.studies.pipeline.jobs import Choice, Source, prepare_job
from hullfem.views.offscreen import render
from hullfem.views.state import State
from hullfem.views.subjects import Subject, solved_subjects


@dataclass(frozen=True, repr=False)
class Picture:
    """An image that shows itself in a notebook.

    Attributes:
        png: The contents of its PNG file.
    """

    png: bytes

    def _repr_png_(self) -> bytes:
        return self.png

    def __repr__(self) -> str:
        return "<Picture>"

    def save(self, path: str | PathLike[str]) -> None:
        """Write the image to `path`, a name that ends in .png."""
        if Path(path).suffix.lower() != ".png":
            raise InputError(f"{path}: pictures are PNG files. End the name with .png.")
        write_whole(Path(path), self.png)


def has_display() -> bool:
    if sys.platform != "linux":
        return True
    if not os.environ.get("DISPLAY"):
        return False
    try:
        x11 = ctypes.CDLL("libX11.so.6")
    except OSError:
        return False
    x11.XOpenDisplay.restype = ctypes.c_void_p
    if display := x11.XOpenDisplay(None):
        x11.XCloseDisplay(ctypes.c_void_p(display))
    return bool(display)


def _subjects(
    source: Results | Result | Source, variant: Choice, changes: Mapping[str, Any] | None
) -> Sequence[Subject]:
    if isinstance(source, Result):
        return solved_subjects(Results((source,)))
    if isinstance(source, Results) or is_stored(source):
        if changes:
            raise InputError("stored results cannot be changed with --set. Run the model again.")
        return solved_subjects(source if isinstance(source, Results) else open_results(str(source)))
    job = prepare_job(source, variant, None, changes)
    found = [
        Subject(a.variant, case.name, a.structure, a.is_si, case)
        for a in job.analyses
        for case in a.cases
    ]
    if found:
        return found
    from hullfem.studies.pipeline.preparing import whole_hull

    with located(job.source):
        meshes = {name: whole_hull(model)[0] for name, model in job.models.items()}
    return [Subject(name, "structure", mesh, True, None) for name, mesh in meshes.items()]


def view(
    source: Results | Result | Source,
    *,
    case: str | None = None,
    variant: Choice = None,
    field: str | None = None,
    surface: str = "worst",
    scale: float = 0.0,
    top: float | None = None,
    hide: Sequence[str] = (),
    frame: float | None = None,
    spot: int | None = None,
    camera: str = "iso",
    edges: bool = False,
    smooth: bool = False,
    loads: bool | None = None,
    changes: Mapping[str, Any] | None = None,
    screenshot: str | PathLike[str] | None = None,
    size: tuple[int, int] = (1500, 900),
    window: bool | None = None,
    step: int | None = None,
) -> Picture | None:
    """Show results, their folder, or an unsolved model or deck.

    A window opens, or else a picture is returned. The options set what is shown first.

    Args:
        source: Results, one result, a result folder, a model or a deck.
        case: The name of a load case, or "envelope". By default, the first.
        variant: The name of one variant, or of two to show side by side.
        field: What the colours show: a name that `Result.field` takes, or "fatigue_damage".
        surface: Where a shell's stress is read: "worst", "top", "middle" or "bottom".
        scale: The factor that magnifies the deformation. With 0, none is shown.
        top: Where the colour range ends, in MPa or mm.
        hide: The names of groups to leave out, such as "plating".
        frame: Show only the frame nearest to this x, in m.
        spot: Go to the worst place (1), the next worst (2), and so on.
        camera: The direction of view: "iso", "profile", "plan" or "body".
        edges: Draw the edges of the elements.
        smooth: Smooth the colours between elements.
        loads: Draw the loads and supports. By default, only on an unsolved model.
        changes: Model keys to set, with their values, for an unsolved model.
        screenshot: Save the picture in this PNG file, and open no window.
        size: The width and the height, in pixels.
        window: Whether to open a window. By default one opens, except in a notebook.
        step: The step of a nonlinear case to show, from 0. By default, its result.
    """
    if window is None:
        window = screenshot is None and "ipykernel" not in sys.modules
    if window and not has_display():
        raise InputError(
            "there is no display to open a window on. Save a picture instead: --screenshot view.png"
        )
    variants = (variant,) if isinstance(variant, str) else tuple(variant or ())
    if len(variants) > 2:
        raise InputError("at most two variants fit side by side. Name one or two.")
    subjects = _subjects(source, variant, changes)
    options: dict[str, Any] = {
        "case": case or "", "variants": variants, "field": field or "", "surface": surface, "scale": scale,
        "top": top, "hidden": frozenset([hide] if isinstance(hide, str) else hide), "frame": frame,
        "spot": spot, "camera": camera, "edges": edges, "smooth": smooth, "loads": loads,
        "step": step,
    }  # fmt: skip
    state = State(subjects, **options)
    if window:
        from hullfem.views.window import Window

        Window(state, size).run()
        return None
    options["variants"] = tuple(subject.variant for subject in state.shown)
    options["hidden"] = _present(state)
    (image,) = render(state.shown, [(options, size)])
    picture = Picture(image)
    if screenshot is not None:
        picture.save(screenshot)
    return picture


def _present(state: State) -> frozenset[str]:
    return state.hidden & {group for subject in state.shown for group in subject.structure.groups}

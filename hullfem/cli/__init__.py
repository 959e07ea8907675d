"""The command line. Each command is a thin shell over a public function."""

import atexit
import gc
import sys
import warnings
from typing import Any, NoReturn

from hullfem.errors import HullfemError, HullfemWarning

BAD_INPUT = 2
"""The exit status for anything that the user can mend."""


def _refuse(message: str) -> NoReturn:
    from hullfem.tables import printable

    print(f"error: {printable(message)}", file=sys.stderr)
    sys.exit(BAD_INPUT)


def _print_warnings_plainly() -> None:
    """Print each of hullfem's own warnings once, without a line of source code."""
    from hullfem.cli.options import warn

    show_other = warnings.showwarning
    printed: set[str] = set()

    def show(message: Warning | str, category: type[Warning], *place: Any) -> None:
        if not issubclass(category, HullfemWarning):
            show_other(message, category, *place)
        elif str(message) not in printed:
            printed.add(str(message))
            warn(str(message))

    warnings.showwarning = show  # type: ignore[assignment]


def main() -> None:
    """Run the command that the program's arguments name."""
    # Importing makes many objects and no garbage, and looking for it would take a tenth of a run.
    gc.set_threshold(200_000, 20, 20)
    atexit.register(gc.freeze)
    # Each of these adds its commands.
    from hullfem.cli import afloat, collapse, commands, details, importing, studies  # noqa: F401
    from hullfem.cli.options import app
    from hullfem.files import keeping_inputs

    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    _print_warnings_plainly()
    try:
        with keeping_inputs():
            app(prog_name="hullfem")
    except HullfemError as error:
        _refuse(str(error))
    except MemoryError:
        _refuse("out of memory. Use a coarser mesh, or a shorter or half-breadth model.")
    except OSError as error:
        if error.filename is None:
            raise
        _refuse(f"{error.filename}: cannot be used ({error.strerror}). Check the path.")

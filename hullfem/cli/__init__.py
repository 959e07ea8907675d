"""The command line. Each command is a thin shell over a public function."""

import atexit
import gc
import sys

from hullfem.errors import HullfemError


def main() -> None:
    # Importing makes many objects and no garbage, and looking for it would take a tenth of a run.
    gc.set_threshold(200_000, 20, 20)
    atexit.register(gc.freeze)
    from hullfem.cli import commands, details, studies  # noqa: F401 - each adds its commands
    from hullfem.cli.options import app
    from hullfem.tables import printable

    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    try:
        app(prog_name="hullfem")
    except HullfemError as error:
        print(f"error: {printable(str(error))}", file=sys.stderr)
        sys.exit(2)
    except MemoryError:
        print(
            "error: out of memory. Use a coarser mesh, or a shorter or half-breadth model.",
            file=sys.stderr,
        )
        sys.exit(2)

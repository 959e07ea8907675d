"""The command line. Each command is a thin shell over a public function."""

import sys

from hullfem.errors import HullfemError


def main() -> None:
    from hullfem.cli import commands, details  # noqa: F401 - each adds its commands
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

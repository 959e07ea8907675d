"""Prints reference values beside hullfem's, and exits with status 1 if a tested one is missed."""

import argparse
import sys
from importlib import import_module

from validation.mechanism import write_table

QUICK = (
    "shells",
    "beams",
    "mong_rules",
    "berntsen",
    "tosun",
    "rules",
    "modes",
    "solids",
    "fatigue",
)
LONG = (
    "mong",
    "mong_calibration",
    "tosun_foundations",
    "tosun_calibration",
    "calculix",
    "calculix_jumbocat",
    "submodels",
    "mong_detail",
    "sizing",
    "rp_c201",
    "buckling_campaign",
    "collapse",
    "tanker",
)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m validation", description=__doc__)
    names = [name.replace("_", "-") for name in (*QUICK, *LONG)]
    parser.add_argument(
        "names",
        nargs="*",
        metavar="NAME",
        help=f"{', '.join(names)}; by default the first {len(QUICK)}",
    )
    parser.add_argument("--write", action="store_true", help="also rewrite the tables in docs/")
    options = parser.parse_args()
    failures: list[str] = []
    for name in options.names or names[: len(QUICK)]:
        if name not in names:
            parser.error(f"{name} is not one of {', '.join(names)}")
        for table in import_module(f"validation.{name.replace('-', '_')}").tables():
            print(table.text(), end="\n\n", flush=True)
            failures += table.failures
            if options.write:
                write_table(table)
    print(
        f"Missed: {', '.join(failures)}"
        if failures
        else "Every tested value is within its tolerance."
    )
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())

"""Fifty load cases on one set of supports beside one, from the input to the utilisation tables."""

from pathlib import Path
from tempfile import TemporaryDirectory

import hullfem
from benchmarks.timing import hullfem_run, seconds
from benchmarks.twin_hull import write_deck
from hullfem.tables import Cell
from validation.mong import MODEL


def catamaran(count: int) -> hullfem.Model:
    """One compartment of the JumboCat, with a patch of pressure that moves along it."""
    cases = [
        {
            "name": f"patch {k}",
            "x_m": [26, 35],
            "support": [{"x_m": 26}, {"x_m": 35}],
            "load": [
                {
                    "type": "pressure",
                    "on": "bottom",
                    "pressure_kpa": 80,
                    "x_m": [26 + k / 7, 27 + k / 7],
                }
            ],
        }
        for k in range(count)
    ]
    return hullfem.load(MODEL).variant("traditional").changed({"case": cases, "fatigue": []})


def measure(folder: Path, count: int) -> dict[str, float]:
    write_deck(deck := folder / "hull.inp", 10, count)
    model = catamaran(count)
    return {
        "Twin hull's deck, in Python": seconds(lambda: hullfem.run(deck).table()),
        "The same as a command, with all results stored": seconds(
            lambda: hullfem_run(deck.name, folder)
        ),
        "JumboCat compartment with panel checks, in Python": seconds(
            lambda: hullfem.run(model).table()
        ),
    }


def main() -> None:
    with TemporaryDirectory() as folder:
        one, fifty = measure(Path(folder), 1), measure(Path(folder), 50)
    rows: list[list[Cell]] = [
        [name, one[name], fifty[name], fifty[name] / one[name]] for name in one
    ]
    print(hullfem.Table("Seconds", ["run", "one_case", "fifty_cases", "ratio"], rows))


if __name__ == "__main__":
    main()

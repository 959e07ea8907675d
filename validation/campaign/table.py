"""The table of truths, which is kept so that the fine meshes are solved only once."""

import csv
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from validation.campaign.draws import draw
from validation.campaign.truths import Truth, truths

TABLE = Path(__file__).with_name("truths.csv")
SEED = 4
"""The seed that is reported. The method was developed on seeds 1 to 3."""
COUNT = 300


def read_truths(path: Path = TABLE) -> dict[int, dict[str, Truth]]:
    """Return the truths of each draw's groups, by its number."""
    found: dict[int, dict[str, Truth]] = defaultdict(dict)
    with path.open(newline="") as file:
        for row in csv.DictReader(file):
            truth = Truth(float(row["utilisation"]), row["where"], float(row["plain"]))
            found[int(row["number"])][row["group"]] = truth
    return dict(found)


def write_truths(seed: int, numbers: Iterable[int], path: Path = TABLE) -> None:
    """Solve the fine mesh of each draw, and write the table."""
    with path.open("w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["number", "group", "utilisation", "plain", "where"])
        for number in numbers:
            for group, truth in truths(draw(seed, number)).items():
                figures = f"{truth.utilisation:.4g}", f"{truth.plain:.4g}"
                writer.writerow([number, group, *figures, truth.where])
            file.flush()

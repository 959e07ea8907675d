"""Judges every draw on two coarse meshes, prints each miss, and exits with 1 if the aim is missed."""

import argparse
import sys

from validation.campaign.draws import draw
from validation.campaign.table import COUNT, SEED, read_truths, write_truths
from validation.campaign.trials import SHARE_CLOSE, summary, trials
from validation.campaign.truths import truths


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m validation.campaign", description=__doc__)
    parser.add_argument(
        "numbers", nargs="*", type=int, help=f"the draws; by default 0 to {COUNT - 1}"
    )
    parser.add_argument("--seed", type=int, default=SEED, help="another seed solves its own truths")
    parser.add_argument("--truths", action="store_true", help="first make the table of truths anew")
    options = parser.parse_args()
    if options.truths:
        write_truths(SEED, range(COUNT))
    known = read_truths() if options.seed == SEED else {}
    done = []
    for number in options.numbers or range(COUNT):
        drawn = draw(options.seed, number)
        for trial in trials(drawn, known.get(number) or truths(drawn)):
            done.append(trial)
            for reading, own in (("truth", trial), ("plain reading", trial.by_plain_reading())):
                if own.is_wrong or not own.is_close:
                    print("WRONG" if own.is_wrong else "off", f"by the {reading}:", own, flush=True)
    print(summary(done))
    is_close = sum(trial.is_close for trial in done) >= SHARE_CLOSE * len(done)
    return 0 if is_close and not any(trial.is_wrong for trial in done) else 1


if __name__ == "__main__":
    sys.exit(main())

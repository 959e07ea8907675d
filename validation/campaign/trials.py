"""Judges the draws on coarse meshes, and counts how far they are from the truth."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

import hullfem
from validation.campaign.draws import Draw
from validation.campaign.truths import Truth

MUST_FAIL = 1.1
MUST_PASS = 0.8
CLOSE = 0.1
"""A utilisation is close if it is within this share of the truth."""
SHARE_CLOSE = 0.95
_KINDS = ("mesh", "form", "metal", "framing", "frames", "load", "idealisation")


@dataclass(frozen=True)
class Trial:
    """One draw on one mesh, under the load that gives it its target as its true utilisation.

    Attributes:
        draw: The structure.
        mesh: "default" or "one per spacing".
        utilisation: What hullfem finds.
        verdict: What hullfem says.
        found: The stress that governs in hullfem, in words.
        truth: The one that governs in truth, in words.
        target: The true utilisation under its load.
        plain: The utilisation that the plain reading of the fine mesh gives under that load.
    """

    draw: Draw
    mesh: str
    utilisation: float
    verdict: str
    found: str
    truth: str
    target: float
    plain: float

    def by_plain_reading(self) -> "Trial":
        """Return the same trial, with the plain reading taken for the truth."""
        return replace(self, target=self.plain)

    @property
    def ratio(self) -> float:
        """The utilisation that was found, over the true one."""
        return self.utilisation / self.target

    @property
    def is_close(self) -> bool:
        return abs(self.ratio - 1) <= CLOSE

    @property
    def is_wrong(self) -> bool:
        """Whether it passes though it is clearly too weak, or does not though it is clearly sound."""
        if self.verdict == "pass":
            return self.target > MUST_FAIL
        return self.target < MUST_PASS

    def __str__(self) -> str:
        draw = self.draw
        words = f"{draw.form}, {draw.framing}, {draw.frames}, {draw.load}, {draw.idealisation}"
        outcome = f"{self.ratio:.2f} of {self.target:.2f}, {self.verdict}"
        return f"{draw.number} ({words}), {self.mesh}: {outcome}; {self.found}; truth: {self.truth}"


def trials(draw: Draw, truths: Mapping[str, Truth]) -> Iterator[Trial]:
    """Judge a draw on the default mesh, and on one element per spacing."""
    group = max(truths, key=lambda name: truths[name].utilisation)
    factor = draw.target / truths[group].utilisation
    plain = factor * max(truth.plain for truth in truths.values())
    for mesh, size in (("default", None), ("one per spacing", draw.spacing)):
        (result,) = hullfem.run(draw.model(draw.idealisation, size, factor), case="scaled")
        check = result.governing()
        assert check and check.utilisation
        place = " ".join(f"{value:.2f}" for value in check.peak.position)
        found = f"{check.group} {check.peak.field} at {place}"
        truth = f"{group} {truths[group].where}"
        yield Trial(draw, mesh, check.utilisation, result.verdict, found, truth, draw.target, plain)


def _row(name: str, own: Sequence[Trial]) -> str:
    ratios = np.array([trial.ratio for trial in own])
    close = np.mean([trial.is_close for trial in own])
    figures = (f"{value:.2f}" for value in np.percentile(ratios, [0, 50, 100]))
    wrong = sum(trial.is_wrong for trial in own)
    return f"| {name} | {len(own)} | {100 * close:.1f} | {' | '.join(figures)} | {wrong} |"


def summary(done: Sequence[Trial]) -> str:
    """Return a Markdown table of all trials, and of those of each kind."""
    rows = [
        "| Trials | Count | Within 10 %, % | Least ratio | Median | Greatest | Wrong verdicts |",
        "|---|---|---|---|---|---|---|",
        _row("all", done),
        _row("all, by the plain reading", [trial.by_plain_reading() for trial in done]),
    ]
    for kind in _KINDS:
        groups = defaultdict(list)
        for trial in done:
            groups[trial.mesh if kind == "mesh" else getattr(trial.draw, kind)].append(trial)
        rows += [_row(f"{kind}: {name}", own) for name, own in sorted(groups.items())]
    return "\n".join(rows)

"""From the lightest design that the rules' tables admit to the lightest that passes every check."""

from collections.abc import Callable, Sequence

import numpy as np

from hullfem.studies.sizing.choosing import Choices, Design
from hullfem.studies.sizing.members import Member
from hullfem.studies.sizing.trials import Trial


class Search:
    def __init__(
        self,
        members: Sequence[Member],
        choices: Choices,
        check: Callable[[Design], Trial],
        trials: int,
    ) -> None:
        self.members, self.choices, self._check, self._trials = members, choices, check, trials
        self._sizes = [np.array([each.size(option) for option in each.options]) for each in members]
        self.tried: dict[Design, Trial] = {}
        self.best: Design | None = None

    def _passes(self, design: Design) -> bool:
        if design not in self.tried:
            self.tried[design] = self._check(design)
        passed = self.tried[design].passed
        if passed and (self.best is None or self.tried[design].mass < self.tried[self.best].mass):
            self.best = design
        return passed

    @property
    def _left(self) -> int:
        return self._trials - len(self.tried)

    def _strengthen(self) -> None:
        """Each member that fails grows with its utilisation, and its stiffeners get no further apart."""
        masks = [each.copy() for each in self.choices.allowed]
        while (
            self._left > 0 and (design := self.choices.lightest(masks)) and not self._passes(design)
        ):
            grown = False
            for k, (member, sizes, own) in enumerate(
                zip(self.members, self._sizes, design, strict=True)
            ):
                used = self.tried[design].governing.get(member.name, (0.0, ""))[0]
                gaps = np.array([option.spacing_mm or 1 for option in member.options])
                capacity = sizes / gaps ** (2 if member.is_plate else 1)
                stronger = masks[k] & (capacity > capacity[own]) & (sizes >= sizes[own])
                if used > 1 and stronger.any():
                    enough = stronger & (
                        capacity
                        >= min(capacity[own] * min(used, 4) ** 0.8, capacity[stronger].max())
                    )
                    for mask in (enough, stronger):
                        if self.choices.lightest([*masks[:k], mask, *masks[k + 1 :]]):
                            masks[k], grown = mask, True
                            break
            if not grown:  # what fails cannot grow, but stronger neighbours may relieve it
                before = masks
                masks = [
                    m & (s > s[own]) if (m & (s > s[own])).any() else m
                    for m, s, own in zip(masks, self._sizes, design, strict=True)
                ]
                if all(np.array_equal(*pair) for pair in zip(before, masks, strict=True)):
                    return

    def _lighter_by_one(self, design: Design, k: int) -> Design | None:
        """With one member changed to the strongest of its lighter options."""
        masses = self.choices.masses[k]
        others = (
            (*design[:k], j, *design[k + 1 :])
            for j in np.argsort(-self._sizes[k]).tolist()
            if masses[j] < masses[design[k]]
        )
        return next(filter(self.choices.admits, others), None)

    def _lighten(self) -> None:
        settled: set[int] = set()
        while self.best and self._left > 0:
            steps = {
                k: step
                for k in range(len(self.members))
                if k not in settled and (step := self._lighter_by_one(self.best, k))
            }
            if not steps:
                return
            k = min(steps, key=lambda k: self.choices.mass(steps[k]))
            if not self._passes(steps[k]) or self.best != steps[k]:
                settled.add(k)

    def _exhaust(self) -> bool:
        """Tries every lighter design, if the trials that are left will do for that."""
        limit, lighter = self.choices.mass(self.best) if self.best else np.inf, list[Design]()
        while (
            design := self.choices.lightest(None, [*self.tried, *lighter])
        ) and self.choices.mass(design) < limit * (1 - 1e-9):
            lighter.append(design)
            if len(lighter) > self._left:
                return False
        any(self._passes(design) for design in lighter)
        return True

    def run(self) -> bool:
        """Whether no design that the tables admit is lighter than the best, and passes."""
        self._strengthen()
        self._lighten()
        return self._exhaust()

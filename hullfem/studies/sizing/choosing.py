"""The lightest choice of one option for each variable, as a mixed-integer linear programme."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from hullfem.arrays import Array

Design = tuple[int, ...]


@dataclass
class Choices:
    masses: list[Array]
    allowed: list[Array]
    """For each variable, a mask of its options."""
    pairs: list[tuple[int, int, Array]] = field(default_factory=list)
    """Two variables, and which of their options go together."""

    def mass(self, design: Design) -> float:
        return float(sum(masses[k] for masses, k in zip(self.masses, design, strict=True)))

    def admits(self, design: Design) -> bool:
        alone = all(allowed[k] for allowed, k in zip(self.allowed, design, strict=True))
        return alone and all(together[design[a], design[b]] for a, b, together in self.pairs)

    def lightest(
        self, masks: Sequence[Array] | None = None, excluded: Iterable[Design] = ()
    ) -> Design | None:
        """Among the options in further masks. None if there is no such design."""
        starts = np.cumsum([0, *map(len, self.masses)])
        columns = sparse.eye_array(starts[-1], format="csr")
        own = [columns[start:end] for start, end in pairwise(starts)]
        rules = [LinearConstraint(np.array([each.sum(axis=0) for each in own]), 1, 1)]
        for a, b, together in self.pairs:
            # The options of b that go with the same ones of a need one constraint between them.
            patterns, kind = np.unique(together.T, axis=0, return_inverse=True)
            alike = sparse.csr_array(np.eye(len(patterns))[kind].T)
            rules.append(
                LinearConstraint(
                    alike @ own[b] - sparse.csr_array(patterns.astype(float)) @ own[a], ub=0
                )
            )
        if rows := [columns[starts[:-1] + design].sum(axis=0) for design in excluded]:
            rules.append(LinearConstraint(np.array(rows), ub=len(own) - 1))
        usable = np.concatenate(self.allowed) & (True if masks is None else np.concatenate(masks))
        found = milp(
            np.concatenate(self.masses),
            integrality=1,
            bounds=Bounds(0, usable),
            constraints=rules,
            options={"mip_rel_gap": 1e-9},
        )
        return None if found.x is None else tuple(int((each @ found.x).argmax()) for each in own)

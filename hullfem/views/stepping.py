"""The steps of a nonlinear case as subjects of the window."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from hullfem.arrays import Array, lengths
from hullfem.results.fields import PLASTIC_STRAIN
from hullfem.results.nonlinear import NonlinearPath
from hullfem.views.subjects import Solved, Subject


@dataclass(frozen=True, eq=False)
class Stepped(Subject):
    """One equilibrium on a path."""

    path: NonlinearPath
    step: int

    @property
    def fields(self) -> tuple[str, ...]:
        return ("von_mises", PLASTIC_STRAIN, "displacement", "thickness")

    @property
    def displacement(self) -> Array:
        return self.path.displacements[self.step]

    @property
    def remark(self) -> str:
        path = self.path
        words = f"step {self.step} of {len(path.factors) - 1}, factor {path.factors[self.step]:.3g}"
        if self.step == path.peak:
            return f"{words}: collapse"
        return f"{words}: unloading" if path.is_unloading[self.step] else words

    def values(self, field: str, surface: str) -> tuple[Array, Array]:
        if field == "thickness":
            return super().values(field, surface)
        if field == "displacement":
            values = lengths(self.displacement)[self.structure.mesh.element_nodes].max(axis=1)
        elif field == PLASTIC_STRAIN:
            values = self.path.plastic_strains[self.step]
        else:
            values = self.path.von_mises[self.step]
        return values.astype(float), np.zeros(len(values))


def path_of(subject: Subject) -> NonlinearPath | None:
    """Return the path that a subject lies on, if any."""
    if isinstance(subject, Stepped):
        return subject.path
    return subject.result.nonlinear if isinstance(subject, Solved) else None


@lru_cache(maxsize=64)
def at_step(subject: Subject, step: int | None) -> Subject:
    """Return a nonlinear case at a step, or at its last one. Anything else stays as it is."""
    if step is None or (path := path_of(subject)) is None:
        return subject
    about = subject.variant, subject.name, subject.structure, subject.is_si, subject.case
    return Stepped(*about, path, min(step, len(path.factors) - 1))

"""The path that a nonlinear case has taken, and what it says of the structure's strength."""

from dataclasses import dataclass

import numpy as np

from hullfem.arrays import Array, lengths
from hullfem.tables import Cell, Table


@dataclass(frozen=True)
class Limit:
    """One demand on a nonlinear case.

    Attributes:
        name: "collapse" or "permanent set".
        utilisation: What is demanded, as a share of what the structure offers.
        words: What was found, as the start of a sentence.
    """

    name: str
    utilisation: float
    words: str


@dataclass(frozen=True, eq=False, repr=False)
class NonlinearPath:
    """The equilibria of a nonlinear case, in SI units or in those of a deck.

    A model's case is loaded until it collapses. The last steps start again from its own load, and
    take that off, if anything has yielded by then. Displacements count from the imperfect shape.

    Attributes:
        factors: (steps,) the factor on the case's loads. In a deck it is the share of the step's
            time, or under arc-length control the load proportionality factor.
        forces: (steps,) the force that displaces the supports, if the case has no other load; or
            else None.
        is_unloading: (steps,) true for the steps that take a model's load off again.
        displacements: (steps, nodes, 3) how far each node has moved.
        von_mises: (steps, elements) the stress on each element's worse face.
        plastic_strains: (steps, elements) the greatest equivalent plastic strain in each element.
        shown: The step that the result's own displacements and stresses are from.
        first_yield: The factor at which the first point yields, or None.
        peak: The step with the greatest load, if the load falls after it in steps that converged;
            or else None.
        permanent_set: The greatest displacement that is left after unloading, or None.
        failure: Why the path ends early, or "". Its last load is not a collapse load.
        limits: The demands on a model's case. A deck has none.
        capacity: The factor that a model's case was shown to carry; None in a deck.
        ending: What happens there. At "collapse" and "plastic strain" the structure fails. At a
            "fork", "no convergence" or the "greatest factor", it may carry more.
    """

    factors: Array
    forces: Array | None
    is_unloading: Array
    displacements: Array
    von_mises: Array
    plastic_strains: Array
    shown: int
    first_yield: float | None = None
    peak: int | None = None
    permanent_set: float | None = None
    failure: str = ""
    limits: tuple[Limit, ...] = ()
    capacity: float | None = None
    ending: str = ""

    @property
    def deflections(self) -> Array:
        """(steps,) how far the node that has moved most has moved."""
        return np.array([lengths(each).max() for each in self.displacements], float)

    @property
    def branches(self) -> list[Array]:
        """The steps of each line of the curve: that of loading, and any of unloading."""
        loading, unloading = np.flatnonzero(~self.is_unloading), np.flatnonzero(self.is_unloading)
        return [loading, np.append(self.shown, unloading)] if len(unloading) else [loading]

    @property
    def ultimate_factor(self) -> float | None:
        """The factor at collapse, or None if the path shows no peak."""
        return None if self.peak is None else float(self.factors[self.peak])

    @property
    def ultimate_force(self) -> float | None:
        """The greatest of the `forces`, or None if there are none or they show no peak."""
        if self.peak is None or self.forces is None:
            return None
        return float(self.forces[self.peak])

    @property
    def plastic_strain(self) -> float:
        """The greatest plastic strain in the step that is `shown`."""
        return float(self.plastic_strains[self.shown].max())

    @property
    def utilisation(self) -> float | None:
        """The highest utilisation of the `limits`, or None without any."""
        return max((each.utilisation for each in self.limits), default=None)

    def summary(self) -> dict[str, object]:
        """Its figures and its curve, as summary.json has them."""
        return {
            "converged": not self.failure,
            "failure": self.failure or None,
            "factor": float(self.factors[self.shown]),
            "first_yield_factor": self.first_yield,
            "ultimate_factor": self.ultimate_factor,
            "ultimate_force": self.ultimate_force,
            "capacity": self.capacity,
            "ending": self.ending or None,
            "plastic_strain": self.plastic_strain,
            "permanent_set": self.permanent_set,
            "curve": self.table(is_si=False).records(),
        }

    def table(self, is_si: bool = True) -> Table:
        """The load-deflection curve, with a row for each step.

        Args:
            is_si: Whether the values are in SI units, and are to be shown in mm and kN.
        """
        length, force = (1e3, 1e-3) if is_si else (1.0, 1.0)
        columns: dict[str, list[Cell]] = {
            "step": list(range(len(self.factors))),
            "branch": np.where(self.is_unloading, "unloading", "loading").tolist(),
            "factor": self.factors.tolist(),
            "deflection_mm" if is_si else "deflection": (length * self.deflections).tolist(),
            "plastic_strain": self.plastic_strains.max(axis=1).tolist(),
        }
        if self.forces is not None:
            columns["force_kn" if is_si else "force"] = (force * self.forces).tolist()
        rows = [list(row) for row in zip(*columns.values(), strict=True)]
        return Table("Load against deflection", list(columns), rows)

    def __repr__(self) -> str:
        return f"<NonlinearPath of {len(self.factors)} steps>"

"""Newton's method: from one equilibrium to the next, along the tangent and then back to the path."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.sparse.linalg import LinearOperator, gmres

from hullfem.arrays import Array
from hullfem.fem.analysis.mechanisms import diagonals, idle_directions
from hullfem.fem.dofs import ROTATIONS
from hullfem.fem.linalg.blocks import diagonal_places
from hullfem.fem.linalg.factorisation import SingularError
from hullfem.fem.nonlinear.indefinite import Factoriser, SignedFactor
from hullfem.fem.nonlinear.materials import History
from hullfem.fem.nonlinear.structure import Structure, Trial

TOLERANCE = 1e-6
"""The force that may be left over, as a share of the greatest loads and reactions so far."""
_GAP_TOLERANCE = 1e-10
_STRAIN_ROUND_OFF = 1e-14
"""Round-off leaves the forces of a strain of this size, whatever the load."""
_MOST_ITERATIONS = 25
_PATIENCE = 6
"""Iterations without a new least error, after which a step is given up."""
_LINEAR_TOLERANCES = (1e-6, 1e-3)
"""A linear solution need be no better than the error that it corrects, within these limits."""
_MOST_REFINEMENTS = 20
_NEARBY = 3e-4
"""The factor of a trial with less error than this also serves the equilibrium that follows it."""
_SMOOTH = 4
"""A step that took no more iterations than this shows how the path bends in the next one."""
_LARGEST_SPIN = 1.0
"""A correction that turns a node by more radians than this has lost its way."""
_LARGEST_PLASTIC_SPIN = 0.2
"""Where points yield, a correction is first cut to this many radians."""
_OVERSHOOT = 0.8
"""A correction has overshot if the energy rises at its end by this share of its first descent."""
_DEEPEST_CUT = 0.25
_MOST_CUTS = 4
_DIVERGES = "Newton's method does not converge"


class NoEquilibriumError(Exception):
    """A step failed. The message says how, as the end of a sentence."""


class Tangent:
    """The factorised tangent stiffness of a trial.

    Only its symmetric part is factorised. Where the rest matters, GMRES makes up for it, as far
    as the trial's relative `error` calls for.

    Args:
        structure: The structure.
        factorise: Its factoriser.
        trial: The trial.
        error: The force left over in it, as a share of the loads and reactions.
        nearby: The tangent of nearly the same trial, whose factor then serves for this one too.

    Attributes:
        unstable_modes: The number of negative eigenvalues of the symmetric part.
    """

    def __init__(
        self,
        structure: Structure,
        factorise: Factoriser,
        trial: Trial,
        error: float = 1.0,
        nearby: "Tangent | None" = None,
    ) -> None:
        self._tolerance = np.clip(error, *_LINEAR_TOLERANCES)
        self._structure = structure
        self._trial = trial
        self._map = trial.linked.map
        self._idle_springs = factorise.added
        self._factor: SignedFactor
        if nearby is not None:
            self._factor = nearby._factor
        else:
            try:
                self._factor = factorise(self._map.stiffness(trial.stiffness))
            except SingularError:
                raise NoEquilibriumError("the stiffness is singular") from None
        self.unstable_modes = self._factor.negative_pivots

    def _solve(self, loads: Array) -> Array:
        """Return the motion under loads on the unknowns."""
        reach = self._structure.reach
        weights = self._structure.free.ravel() / reach

        def resisted(unknowns: Array) -> Array:
            forces = self._map.reduce(self._trial.times(self._map.expand(unknowns)))
            return (forces + (self._idle_springs @ unknowns.reshape(-1, 6, 1)).ravel()) * weights

        unknowns = self._factor.solve(loads)
        missing = loads * weights - resisted(unknowns)
        allowed = self._tolerance * np.linalg.norm(loads * weights)
        if np.linalg.norm(missing) > allowed:
            operator = LinearOperator(
                (len(loads), len(loads)),
                lambda y: resisted(self._factor.solve(y * reach)),
                dtype=float,
            )
            more, _ = gmres(
                operator, missing, rtol=0, atol=allowed, restart=_MOST_REFINEMENTS, maxiter=1
            )
            unknowns += self._factor.solve(more * reach)
        return self._map.expand(unknowns)

    def correction(self) -> Array:
        """Return the motion that removes the trial's errors, at its load factors."""
        closing = self._trial.linked.closing
        errors = self._trial.left_over.ravel() + self._map.reduce(self._trial.times(closing))
        return closing + self._solve(-errors)

    def rate(self, case: int) -> Array:
        """Return the motion per unit of the factor on a case."""
        imposed = self._map.expand(self._structure.prescribed[case])
        loads = self._trial.unit_loads[case] - self._trial.times(imposed)
        return imposed + self._solve(self._map.reduce(loads))


class Bend(NamedTuple):
    """How far a step ended from its tangent, over the square of its length along that."""

    motion: Array
    factor: float


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """A point of the path, and the way on from it as the factor on one case changes."""

    trial: Trial
    case: int
    """The case whose factor changes."""
    rate: Array
    """(6 nodes,) the motion per unit of that factor."""
    load: float
    """As in `Step.load`."""
    load_rate: float
    """The change of the load per unit of the factor."""
    unstable_modes: int
    force_scale: float
    """The size of the greatest loads and reactions so far."""
    errors: tuple[float, ...]
    """The force that was left over in each iteration, relative to that scale."""
    bend: Bend | None = None
    """That of the step which led here, if the path is smooth."""

    @property
    def factor(self) -> float:
        """The factor on the case that changes."""
        return float(self.trial.factors[self.case])

    @property
    def overstress(self) -> float:
        """The greatest elastic trial stress, over the stress of first yield."""
        return max(condition.overstress for condition in self.trial.conditions)

    def predicted_bend(self, normal: Array | None, square: float) -> Bend:
        """Return how far from the tangent a step will end, if the path bends as it has done.

        Args:
            normal: As in `Aim`. The prediction keeps to it as the corrections do.
            square: That of the step's length.
        """
        if self.bend is None:
            return Bend(np.zeros_like(self.rate), 0.0)
        motion, factor = self.bend
        back = factor if normal is None else (normal @ motion) / (normal @ self.rate)
        return Bend(square * (motion - back * self.rate), square * (factor - back))


class Aim(NamedTuple):
    """Where a step is to go."""

    increment: float
    """The change of the factor along the tangent."""
    normal: Array | None = None
    """(6 nodes,) corrections keep square to this, and change the factor as they must. Without it,
    they keep the factor."""


class Newton:
    """Finds equilibria of a structure.

    Attributes:
        iterations: How many it has made, in steps that failed too.
    """

    def __init__(self, structure: Structure) -> None:
        self._structure = structure
        self.iterations = 0
        self.unloaded = structure.at_rest()
        reduced = self.unloaded.linked.map.stiffness(self.unloaded.stiffness)
        blocks = reduced.data[diagonal_places(reduced)]
        # A direction that nothing resists, such as the spin of a rod's end, is held by a spring.
        idle = idle_directions(blocks, structure.free, structure.mesh.size)
        typical = (diagonals(blocks).ravel() / structure.reach**2).max() * structure.reach**2
        self._factorise = Factoriser(structure.free, idle * typical.reshape(-1, 6, 1))
        stretching = self.unloaded.stiffness.diagonal() / structure.reach * structure.reach.max()
        self._round_off = _STRAIN_ROUND_OFF * float(np.linalg.norm(stretching))

    def _equilibrium(
        self,
        trial: Trial,
        case: int,
        force_scale: float,
        errors: tuple[float, ...],
        nearby: Tangent | None = None,
    ) -> Equilibrium:
        structure = self._structure
        tangent = Tangent(structure, self._factorise, trial, nearby=nearby)
        rate = tangent.rate(case)
        load = float(trial.factors[case])
        load_rate = 1.0
        prescribed = structure.prescribed[case]
        if structure.loadings[case].is_empty and prescribed.any():
            pattern = prescribed / np.abs(prescribed).max()
            load = float(pattern @ trial.left_over.ravel())
            load_rate = float(pattern @ trial.linked.map.reduce(trial.times(rate)))
        return Equilibrium(
            trial, case, rate, load, load_rate, tangent.unstable_modes, force_scale, errors
        )

    def start(self, case: int, factors: Array, last: Equilibrium | None) -> Equilibrium:
        """Return the last equilibrium, or the first, with the elastic tangent for a case.

        `factors` are those on this structure's cases that give the loads of that equilibrium.
        """
        if last is None:
            return self._equilibrium(self.unloaded, case, 0.0, ())
        histories = [condition.history for condition in last.trial.conditions]
        trial = self._structure.trial(last.trial.pose, factors, histories)
        return self._equilibrium(trial, case, last.force_scale, ())

    def step(self, start: Equilibrium, aim: Aim) -> Equilibrium:
        """Return the next equilibrium, or raise NoEquilibriumError."""
        structure = self._structure
        histories = [condition.history for condition in start.trial.conditions]
        varied = np.eye(len(start.trial.factors))[start.case]
        along = aim.increment * start.rate
        square = structure.distance(along) ** 2
        ahead, beyond = start.predicted_bend(aim.normal, square)
        factors = start.trial.factors + (aim.increment + beyond) * varied
        pose = start.trial.pose.moved(along + ahead)
        errors: list[float] = []
        nearby = None
        self.iterations += 1
        trial = structure.trial(pose, factors, histories)
        for iteration in range(_MOST_ITERATIONS):
            error = structure.force_size(trial.left_over * structure.free)
            if not np.isfinite(error):
                raise NoEquilibriumError("an element folds up")
            errors.append(error)
            applied = structure.force_size(trial.factors @ trial.unit_loads)
            scale = max(
                start.force_scale, applied, structure.force_size(structure.reactions(trial))
            )
            if error <= TOLERANCE * scale + self._round_off and trial.linked.gap <= _GAP_TOLERANCE:
                relative = tuple(each / (scale or 1.0) for each in errors)
                end = self._equilibrium(trial, start.case, scale, relative, nearby)
                if len(errors) > _SMOOTH or not square:
                    return end
                moved = (trial.pose.motion - start.trial.pose.motion).ravel()
                overshoot = end.factor - start.factor - aim.increment
                return replace(end, bend=Bend((moved - along) / square, overshoot / square))
            if iteration - int(np.argmin(errors)) >= _PATIENCE:
                break
            tangent = Tangent(structure, self._factorise, trial, error / (scale or 1.0))
            nearby = tangent if error < _NEARBY * scale else None
            change = tangent.correction()
            increment = 0.0
            if aim.normal is not None:
                rate = tangent.rate(start.case)
                increment = -(aim.normal @ change) / (aim.normal @ rate)
                change += increment * rate
            trial = self._corrected(trial, change, increment * varied, histories)
        raise NoEquilibriumError(_DIVERGES)

    def _corrected(
        self, trial: Trial, change: Array, increments: Array, histories: list[History]
    ) -> Trial:
        """Return the trial after a correction of its motion and its factors, or after a part of it.

        A point that yields has almost no stiffness in the tangent, but all of it when it unloads.
        A correction may then overshoot, and is cut back towards the least energy on its line.
        """
        structure = self._structure
        spin = np.abs(change.reshape(-1, 6)[:, ROTATIONS]).max()
        is_yielding = any(condition.overstress > 1 for condition in trial.conditions)
        if not (spin <= _LARGEST_SPIN or (is_yielding and np.isfinite(spin))):
            raise NoEquilibriumError(_DIVERGES)
        descent = change @ trial.times(change) if is_yielding else 0.0
        share = _LARGEST_PLASTIC_SPIN / max(spin, _LARGEST_PLASTIC_SPIN) if is_yielding else 1.0
        for _ in range(_MOST_CUTS):
            self.iterations += 1
            pose = trial.pose.moved(share * change)
            ahead = structure.trial(pose, trial.factors + share * increments, histories)
            ascent = structure.work_of_errors(ahead, change)
            if not ascent > _OVERSHOOT * descent > 0:
                break
            share *= max(descent / (descent + ascent), _DEEPEST_CUT)
        return ahead

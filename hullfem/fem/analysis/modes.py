"""The buckling factors and natural frequencies that a case asks for."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from hullfem.arrays import Array
from hullfem.errors import SolveError
from hullfem.fem.analysis import mechanisms
from hullfem.fem.analysis.added_mass import added_mass
from hullfem.fem.analysis.constraints import Restraint, restraint
from hullfem.fem.analysis.eigen import DENSE, Eigenproblem, Product
from hullfem.fem.analysis.factorised import Factorised
from hullfem.fem.analysis.prestress import geometric_stiffness, load_stiffness
from hullfem.fem.analysis.relief import Relief, relief_of
from hullfem.fem.cases import ModeRange
from hullfem.fem.dofs import ROTATIONS, TRANSLATIONS, with_every_diagonal_block
from hullfem.fem.elements.mass import mass_matrix
from hullfem.fem.linalg.factorisation import OWN_BACKEND
from hullfem.fem.mesh import Mesh
from hullfem.fem.solution import Modes, Names, Solution

MOST = 400
"""The most modes that are searched for those within a range."""
_FIRST_TRY = 20
"""The number of modes that are sought first, when the range has an upper limit."""
_SMALL_SHIFT = 1e-7
_LARGE_SHIFT = 1e-9
"""The shifts that make a small and a large mechanism stiff, over its mean stiffness per mass."""
_UNSYMMETRIC = 0.2
"""The greatest effect of the unsymmetric part of a pressure's stiffness, beside that of the stresses,
at which it is left out. It changes a buckling factor by about the square of this."""
_ROUND_OFF = 1e-13
"""The share of the stiffness's diagonal that is just clear of round-off."""


def _unit_shapes(mesh: Mesh, motions: Array) -> Array:
    """Return columns of motion as (modes, nodes, 6), each with a greatest displacement of one."""
    shapes = motions.T.reshape(motions.shape[1], len(mesh.nodes), 6)
    travel = np.linalg.norm(shapes[:, :, TRANSLATIONS], axis=2).max(axis=1, initial=0)
    turn = np.linalg.norm(shapes[:, :, ROTATIONS], axis=2).max(axis=1, initial=0)
    sizes = np.maximum(travel, 1e-6 * mesh.size * turn)  # a pure twist displaces no node
    return (shapes / sizes[:, None, None]).astype(np.float32)


def _in_range(
    mesh: Mesh, problem: Eigenproblem, wanted: ModeRange, value_of: Callable[[Array], Array]
) -> Modes:
    """Find ever more modes until the range is full. `value_of` gives the factor or frequency of m."""
    count = min(wanted.count, _FIRST_TRY) if np.isfinite(wanted.high) else wanted.count
    while True:
        found, motions = problem.greatest(count)
        values = value_of(found)
        has_enough = (values >= wanted.low).sum() >= wanted.count
        if len(found) < count or has_enough or values[-1] > wanted.high:
            break
        if count >= MOST:
            raise SolveError(f"the range holds modes beyond the first {MOST}. Narrow it.")
        count = min(2 * count, MOST)
    if wanted.with_rigid:
        values = np.append(np.zeros(problem.rigid.shape[1]), values)
        motions = np.hstack([problem.rigid, motions])
    kept = np.flatnonzero((values >= wanted.low) & (values <= wanted.high))[: wanted.count]
    return Modes(values[kept], _unit_shapes(mesh, motions[:, kept]))


def _frequencies(squared: Array) -> Array:
    """Return cycles per unit of time from squared angular frequencies."""
    return np.sqrt(squared) / (2 * np.pi)


@dataclass(frozen=True, eq=False)
class _Structure:
    """A mesh as it is held and preloaded while it buckles or vibrates."""

    mesh: Mesh
    matrix: sparse.bsr_array
    """The stiffness, with that of any preload."""
    held: Restraint
    names: Names
    backend: str | None
    is_preloaded: bool = False
    pressure_kept_direction: bool = False
    """Whether the preload has a pressure that is not conservative."""

    def factorised(
        self, relief: Relief | None = None, shift: sparse.csr_array | None = None
    ) -> Factorised:
        # Our own solver tells for certain whether a preloaded matrix is positive definite.
        backend = OWN_BACKEND if self.is_preloaded else self.backend
        try:
            return Factorised(
                self.mesh,
                self.matrix,
                self.held,
                self.names,
                backend=backend,
                relief=relief,
                shift=shift,
            )
        except SolveError:
            if not self.is_preloaded:
                raise
            raise SolveError(
                "the structure is not stable under the preload alone. Reduce the preload, or check "
                "the supports."
            ) from None


def _following(
    solution: Solution, geometric: sparse.csr_array, stiffness: Factorised, mass: sparse.csr_array
) -> sparse.csr_array | None:
    """Return the symmetric part of the pressures' stiffness, or None if the rest matters.

    The rest comes from free edges of the loaded surface, as at the end face of a free column. There
    the symmetric part alone would give four times Euler's load, so the pressure keeps its direction.
    """
    whole = load_stiffness(solution)
    if not whole.nnz:
        return whole
    symmetric = (whole + whole.T) / 2
    rest = Eigenproblem(stiffness, (whole - symmetric).dot, mass.dot).rough_size()
    stresses = Eigenproblem(stiffness, geometric.dot, mass.dot).rough_size()
    return symmetric if rest <= _UNSYMMETRIC * stresses else None


def _preloaded(
    structure: _Structure, preload: Solution, mass: sparse.csr_array, following_pressure: bool
) -> _Structure:
    """Return the structure with the stiffness that a preload adds."""
    added = geometric_stiffness(preload, structure.matrix)
    if following_pressure and load_stiffness(preload).nnz:
        held = restraint(preload.mesh, preload.case.supports, structure.names.nodes)
        relief = relief_of(preload.mesh, structure.matrix, held, preload.case, structure.names)
        turning = _following(preload, added, replace(structure, held=held).factorised(relief), mass)
        if turning is None:
            structure = replace(structure, pressure_kept_direction=True)
        else:
            added += turning
    matrix = with_every_diagonal_block(structure.matrix + added.tobsr((6, 6)))
    return replace(structure, matrix=matrix, is_preloaded=True)


def _mean_stiffness_per_mass(stiffness: Array, mass: Array) -> float:
    """Return the ratio of two diagonals' sums, over the translations or else over the rotations."""
    for part in (TRANSLATIONS, ROTATIONS):
        stiff = stiffness.reshape(-1, 6)[:, part].sum()
        heavy = mass.reshape(-1, 6)[:, part].sum()
        if stiff and heavy:
            return float(stiff / heavy)
    return 1.0


def _vibration(stiffness: Factorised, mass: Product, wanted: ModeRange) -> Modes:
    problem = Eigenproblem(stiffness, mass, mass, wanted.masters)
    return _in_range(stiffness.mesh, problem, wanted, lambda m: _frequencies(1 / m))


def _with_free_vibration(
    solution: Solution, structure: _Structure, mass: sparse.csr_array, wanted: ModeRange
) -> Solution:
    """Add modes of which some may have no stiffness.

    If any has none, they are found on the stiffness plus a small multiple of the mass.
    """
    with suppress(SolveError):
        parts = mechanisms.parts(structure.mesh, structure.matrix, structure.held)
        if not any(len(part.motions) for part in parts):
            stiffness = structure.factorised()
            modes = _vibration(stiffness, mass.dot, wanted)
            return replace(solution, vibration=modes, dofs=stiffness.unknown_count)
    diagonal = np.abs(structure.matrix.diagonal())
    mean = _mean_stiffness_per_mass(diagonal, mass.diagonal())
    is_small = np.count_nonzero(diagonal) <= 2 * DENSE
    shift = mean * (_SMALL_SHIFT if is_small else _LARGE_SHIFT)
    # A free motion without mass, such as the spin of a bar, gets a trace of it.
    mass = mass + sparse.diags_array(_ROUND_OFF * diagonal / shift)
    stiffness = structure.factorised(shift=shift * mass)

    def frequencies(m: Array) -> Array:
        squared = 1 / m - shift
        return _frequencies(np.where(squared > _ROUND_OFF * mean, squared, 0))

    problem = Eigenproblem(stiffness, mass.dot, mass.dot, wanted.masters)
    modes = _in_range(structure.mesh, problem, wanted, frequencies)
    return replace(solution, vibration=modes, dofs=stiffness.unknown_count)


def with_modes(
    solution: Solution,
    matrix: sparse.bsr_array,
    names: Names,
    *,
    backend: str | None,
    static: Factorised | None,
    preloaded: Solution | None,
) -> Solution:
    """Return a static solution with the modes that its case asks for.

    Args:
        solution: The static solution.
        matrix: The mesh's stiffness.
        names: Words for nodes in errors.
        backend: The sparse solver.
        static: The factorisation of the static solution, or None for a case that may be a mechanism.
        preloaded: The solution of the case's preload, if it has one.
    """
    case = solution.case
    mesh = solution.mesh
    mass = mass_matrix(mesh, case.consistent_mass, case.rotary_inertia)
    if case.vibration and not mass.nnz:
        raise SolveError("nothing has mass, so nothing vibrates. Give densities.")
    supports = case.supports if case.mode_supports is None else case.mode_supports
    held = restraint(mesh, supports, names.nodes)
    structure = _Structure(mesh, matrix, held, names, backend)
    if preloaded is not None:
        structure = _preloaded(structure, preloaded, mass, case.following_pressure)
        solution = replace(solution, pressure_kept_direction=structure.pressure_kept_direction)
    if static is None:
        assert case.vibration is not None
        return _with_free_vibration(solution, structure, mass, case.vibration)

    stiffness = static
    if structure.is_preloaded or not static.held.holds_like(held):
        relief = relief_of(mesh, matrix, held, case, names)
        if relief and structure.is_preloaded:
            raise SolveError("a preload cannot be combined with inertia relief. Add supports.")
        stiffness = structure.factorised(relief)
    if case.buckling:
        softening = -geometric_stiffness(solution, matrix)
        if case.following_pressure:
            turning = _following(solution, softening, stiffness, mass)
            if turning is None:
                solution = replace(solution, pressure_kept_direction=True)
            else:
                softening -= turning
        problem = Eigenproblem(stiffness, softening.dot, mass.dot, case.buckling.masters)
        solution = replace(
            solution, buckling=_in_range(mesh, problem, case.buckling, np.reciprocal)
        )
    if case.vibration:
        water = added_mass(mesh, case.water) if case.water else np.zeros_like
        modes = _vibration(stiffness, lambda motion: mass @ motion + water(motion), case.vibration)
        solution = replace(solution, vibration=modes)
    return solution

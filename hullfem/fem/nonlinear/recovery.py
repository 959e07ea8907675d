"""The results that are kept of each equilibrium, and what in them calls for a warning."""

from collections.abc import Sequence

import numpy as np
from scipy.spatial.transform import Rotation

from hullfem.arrays import Array
from hullfem.fem.dofs import ROTATIONS
from hullfem.fem.nonlinear.beams import BeamBatch
from hullfem.fem.nonlinear.newton import TOLERANCE, Equilibrium
from hullfem.fem.nonlinear.path import Step
from hullfem.fem.nonlinear.structure import Structure, Trial
from hullfem.fem.post.recovery import beam_stresses
from hullfem.fem.solution import Names
from hullfem.fem.stresses import Stresses

LARGE_STRAIN = 0.05
"""The plastic strain above which thinning and tearing, which are left out, may matter."""
_SHEAR_THAT_MATTERS = 0.5
"""The share of the yield stress in shear above which shear lowers a beam's plastic moment."""
_FIBRE_EXTREMES = slice(0, 2)
_SHEAR = 3


def _stresses(structure: Structure, trial: Trial) -> Stresses:
    mesh = structure.mesh
    shell_count = len(mesh.shells)
    shells = np.zeros((shell_count, 3, 3))
    shell_forces = np.zeros((shell_count, 8))
    beam_forces = np.zeros((len(mesh.beams), 2, 6))
    extremes = np.zeros((len(mesh.beams), 2))
    holding = np.tensordot(trial.factors, [each.beam_holding for each in structure.loadings], 1)
    for batch, condition in zip(structure.batches, trial.conditions, strict=True):
        if isinstance(batch, BeamBatch):
            own = batch.elements - shell_count
            in_frames = (holding[own] @ batch.axes(trial.pose).mT).reshape(-1, 2, 6)
            beam_forces[own] = condition.section_forces + in_frames * np.array([[-1.0], [1.0]])
            extremes[own] = condition.stresses
        else:
            shells[batch.elements] = condition.stresses
            shell_forces[batch.elements] = condition.section_forces
    beams = beam_stresses(mesh, beam_forces, ())
    beams[:, _FIBRE_EXTREMES] = np.where(np.isnan(extremes), beams[:, _FIBRE_EXTREMES], extremes)
    return Stresses(shells, shell_forces, beams, beam_forces)


def _plastic_strain(structure: Structure, trial: Trial) -> Array:
    strain = np.zeros(structure.mesh.element_count)
    for batch, condition in zip(structure.batches, trial.conditions, strict=True):
        strain[batch.elements] = condition.history.equivalent.max(axis=(1, 2))
    return strain


def step_of(structure: Structure, point: Equilibrium, stage: int) -> Step:
    """Return the results of an equilibrium."""
    pose = point.trial.pose
    motion = pose.motion.copy()
    if structure.large_rotations:
        motion[:, ROTATIONS] = Rotation.from_matrix(pose.rotations).as_rotvec()

    def without_noise(forces: Array) -> Array:
        """What is left after unloading may be no more than the error of Newton's method."""
        is_noise = structure.force_size(forces) < TOLERANCE * point.force_scale
        return np.zeros_like(forces) if is_noise else forces

    return Step(
        stage=stage,
        factor=point.factor,
        load=point.load,
        motion=motion,
        applied=without_noise((point.trial.factors @ point.trial.unit_loads).reshape(-1, 6)),
        reactions=without_noise(structure.reactions(point.trial)),
        stresses=_stresses(structure, point.trial),
        plastic_strain=_plastic_strain(structure, point.trial),
        unstable_modes=point.unstable_modes,
        errors=point.errors,
    )


def theory_warnings(
    structure: Structure, steps: Sequence[Step], names: Names, strain_limit: float
) -> list[str]:
    """Return a sentence for each limit of the theory that some steps pass."""
    warnings = []
    strain = steps[-1].plastic_strain
    if strain.max() > strain_limit:
        warnings.append(
            f"The plastic strain reaches {100 * strain.max():.0f} % in "
            f"{names.element(int(strain.argmax()))}. Thinning and tearing are left out."
        )
    shear = np.max([step.stresses.beams[:, _SHEAR] for step in steps], axis=0)
    usage = np.zeros(structure.mesh.element_count)
    for batch in structure.batches:
        if isinstance(batch, BeamBatch) and batch.metal is not None:
            own = batch.elements - len(structure.mesh.shells)
            usage[batch.elements] = np.sqrt(3) * shear[own] / batch.metal.yield_stress
    if usage.max() > _SHEAR_THAT_MATTERS:
        warnings.append(
            f"Shear reaches {100 * usage.max():.0f} % of yield in "
            f"{names.element(int(usage.argmax()))}. Beams do not yield in shear or torsion, so the "
            "load may be too high. Model that member in shells."
        )
    return warnings

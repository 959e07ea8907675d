"""What nonlinear statics cannot do is refused, with the cause."""

from dataclasses import replace

import numpy as np
import pytest

from hullfem import fem
from hullfem.errors import InputError, SolveError
from hullfem.fem.nonlinear import (
    ArcLength,
    DisplacementControl,
    LoadControl,
    Plasticity,
    Stage,
    follow,
)

BAR = fem.BeamSection.rectangle(2e5, 0.3, 10, 20)
POINTS = np.array([[0, 0, 0], [100, 0, 0], [0, 100, 0]])
MESH = fem.Mesh(POINTS, beams=fem.Beams.of([[0, 1]], BAR))
CASE = fem.Case("tip", [fem.NodalLoad([1], np.eye(6)[2])], [fem.Support([0])])
STEEL = Plasticity.bilinear(300)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Plasticity([300, 250], [0, 0.1]), "may not fall"),
        (lambda: Plasticity([300, 350], [0.002, 0.1]), "rise from 0"),
        (lambda: Plasticity([300, 350], [0]), "one stress for each"),
        (lambda: Plasticity.bilinear(np.nan), "must be positive"),
        (lambda: LoadControl(steps=0), "whole number"),
        (lambda: LoadControl(np.inf), "finite target"),
        (lambda: ArcLength(-1), "positive increment"),
        (lambda: ArcLength(drop=5), "between 0 and 1"),
        (lambda: DisplacementControl(1, 6, 1.0), "from 0 to 5"),
    ],
)
def test_a_wrong_curve_or_control(make, words):
    with pytest.raises(InputError, match=words):
        make()


@pytest.mark.parametrize(
    ("stages", "words"),
    [
        ([], "at least one stage"),
        ([Stage(replace(CASE, inertia_relief=True))], "inertia relief"),
        ([Stage(replace(CASE, loads=[fem.TemperatureLoad([0], 10.0)]))], "temperatures"),
        ([Stage(replace(CASE, buckling=fem.ModeRange(1)))], "finds no modes"),
        ([Stage(replace(CASE, loads=()))], "moves nothing"),
        ([Stage(CASE, DisplacementControl(0, 2, 1.0))], "does not move node 0"),
        ([Stage(CASE, DisplacementControl(9, 2, 1.0))], "not in the mesh"),
        (
            [Stage(CASE), Stage(replace(CASE, supports=[*CASE.supports, fem.Support([1], (0,))]))],
            "hold different directions",
        ),
    ],
)
@pytest.mark.slow
def test_a_history_that_cannot_be_followed(stages, words):
    with pytest.raises(InputError, match=words):
        follow(MESH, stages)


@pytest.mark.slow
def test_a_structure_that_is_not_held():
    with pytest.raises(SolveError, match="free to"):
        follow(MESH, [Stage(replace(CASE, supports=[fem.Support([0], (0, 1, 2))]))])


@pytest.mark.parametrize(
    ("beams", "words"),
    [
        (fem.Beams.of([[0, 1]], replace(BAR, fibres=np.zeros((0, 2)))), "do not outline"),
        (fem.Beams.of([[0, 1]], replace(BAR, iyy=2 * BAR.iyy)), "do not outline"),
        (fem.Beams.of([[0, 1]], BAR, releases=np.arange(12) == 11), "released end"),
        (fem.Beams.of([[0, 1]], fem.BeamSection.tapered([0, 1], [BAR, BAR])), "tapered"),
    ],
)
@pytest.mark.slow
def test_a_beam_that_cannot_yield(beams, words):
    with pytest.raises(InputError, match=f"element 0 .* cannot yield.*{words}"):
        follow(replace(MESH, beams=beams), [Stage(CASE)], STEEL)


@pytest.mark.slow
def test_a_shell_that_cannot_yield_and_a_metal_for_no_section():
    plate = fem.ShellSection.anisotropic(np.diag([2e5, 1e5, 4e4]), 5)
    mesh = replace(MESH, shells=fem.Shells.of([[0, 1, 2]], plate))
    with pytest.raises(InputError, match="not a solid plate"):
        follow(mesh, [Stage(CASE)], {plate: STEEL})
    with pytest.raises(InputError, match="a section that the mesh lacks"):
        follow(MESH, [Stage(CASE)], {plate: STEEL})

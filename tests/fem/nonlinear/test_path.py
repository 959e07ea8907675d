"""What a run of equilibria proves, and what it does not."""

import pytest

from hullfem.fem.nonlinear import LoadPath, Step


def path_of(*stages):
    """Each stage is its loads as words, with a star on those that are unstable."""
    steps = [
        Step(stage, 0, float(word.rstrip("*")), None, None, None, None, None, word.count("*"), ())
        for stage, words in enumerate(stages)
        for word in words.split()
    ]
    return LoadPath(None, tuple(steps), None, None, (), 0)


@pytest.mark.parametrize(
    ("stages", "ultimate", "bifurcation"),
    [
        (["0 5 10 9*"], 10, None),
        (["0 -5 -10 -9*"], -10, None),
        (["0 5 10"], None, None),
        (["0 5 10 9.999"], None, None),
        (["0"], None, None),
        (["0 5 10", "10 5 0"], None, None),
        (["0 5 6* 4* 12"], None, None),
        (["0 5* 10* 9*"], None, 5),
        (["0 5 9.95* 10* 9*"], 10, None),
        (["0 5 10*"], None, 10),
        (["0 5* 6*", "0 1 0.5*"], None, 5),
        (["0 10 9*", "9* 8* 7*"], 10, None),
    ],
)
def test_only_a_stable_rise_and_a_fall_make_an_ultimate_load(stages, ultimate, bifurcation):
    path = path_of(*stages)
    assert path.ultimate == ultimate
    assert (path.bifurcation and path.bifurcation.load) == bifurcation

import numpy as np
import pytest

from validation.campaign.draws import draw
from validation.campaign.table import COUNT, SEED, read_truths
from validation.campaign.trials import trials
from validation.campaign.truths import truths


def test_the_table_has_a_truth_for_every_draw():
    assert list(read_truths()) == list(range(COUNT))


@pytest.mark.slow
@pytest.mark.parametrize("number", range(3))
def test_the_table_has_the_truths_of_the_fine_mesh(number):
    found = {group: each.utilisation for group, each in truths(draw(SEED, number)).items()}
    kept = {group: each.utilisation for group, each in read_truths()[number].items()}
    assert found == pytest.approx(kept, rel=0.01)


@pytest.mark.slow
def test_a_sample_of_the_campaign_is_as_good_as_reported():
    known = read_truths()
    done = [trial for k in range(0, COUNT, 10) for trial in trials(draw(SEED, k), known[k])]
    assert not any(trial.is_wrong for trial in done)
    assert sum(trial.is_close for trial in done) >= 0.9 * len(done)
    assert np.median([trial.ratio for trial in done]) == pytest.approx(1, abs=0.03)


@pytest.mark.slow
@pytest.mark.parametrize(
    "number",
    [
        pytest.param(53, id="the foot of a web under a swaying frame"),
        pytest.param(56, id="a point load on a crossing"),
        pytest.param(232, id="a wheel beside a bulkhead"),
        pytest.param(286, id="a flange beam in a knee"),
        pytest.param(141, id="plating under a floating frame"),
    ],
)
def test_a_hard_place_is_within_a_tenth_of_the_fine_mesh(number):
    ratios = [trial.ratio for trial in trials(draw(SEED, number), read_truths()[number])]
    assert ratios == pytest.approx([1, 1], abs=0.1)

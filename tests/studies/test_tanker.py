import pytest

import hullfem

G = 9.81


@pytest.mark.slow
def test_the_tanker_starter_passes_and_carries_its_cargo(tmp_path):
    path = hullfem.new("tanker", tmp_path / "tanker.toml")
    assert len(path.read_text().splitlines()) <= 150
    results = hullfem.run(path)
    assert results.verdict == "pass"

    # The section of a hold is 14 x 7.8 m less two hoppers. It has a whole stool above and below.
    lower_stool = 1.5 * (11.2 * 2.4 + (14 * 2.4 + 11.2 * 0.7) / 2 + 14 * 0.7) / 3
    hold = 14.4 * (14 * 7.8 - 1.4 * 1.5) - lower_stool - 14 * 0.7 * 1.0
    full, alternate = (
        results[name].setup.records[0].resultant[2] for name in ("full", "alternate")
    )
    assert 2 * (alternate - full) == pytest.approx(0.98 * 900 * G * hold, rel=1e-3)

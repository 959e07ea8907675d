import numpy as np
import pytest

import hullfem
from hullfem.afloat.floating import Form


@pytest.mark.parametrize("end", [0, 8])
def test_a_raked_end_takes_its_wedge_out_of_the_buoyancy(root, end):
    raked = {"at_m": end, "rake_deg": 20, "thickness_mm": 12, "material": "NV-NS"}
    form = Form(
        hullfem.load(root / "tests/data/spaces/double-hull.toml").changed({"bulkhead": [raked]})
    )
    volume = form.areas(np.full(len(form.x), 2.0)).sum() * form.step
    cut_off = np.tan(np.radians(20)) * (5 + 3) / 2  # the mean, from the keel to the waterline
    assert volume == pytest.approx(8 * 2 * (8 - cut_off), rel=1e-3)

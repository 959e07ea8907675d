"""What a cut through a surface encloses."""

import numpy as np
import pytest

from hullfem.geometry.surfaces.closing import close


def test_an_open_deck_is_closed_across_the_ship_and_not_to_the_bilge_keels():
    port = np.array([[(0, 0), (3, 0)], [(3, 0), (3, 2)], [(3, 0), (3.3, -0.3)]])
    cut = close(np.concatenate([port, port * [-1, 1]]), seam=0.04)
    assert cut.body.area == pytest.approx(6 * 2)

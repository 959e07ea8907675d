import pytest

import hullfem
from hullfem.loads.footings import all_have_footings

PILLAR = {"at_m": 3, "from_m": [1, 0], "to_m": [1, 1.5], "profile": "TUBE100x10", "material": "A"}
PUMP = {"name": "pump", "mass_t": 1, "centre_m": [3, 1, 1], "mounts_m": [[3, 1, 0.24], [3.4, 1, 0]]}
COMPARTMENT = {"case.x_m": [0, 1], "case.support": [{"x_m": 0}], "mesh.size_mm": 1000}


def test_sound_pillars_and_mounts_need_no_mesh(barge):
    assert all_have_footings(barge.changed({"pillar": [PILLAR], "equipment": [PUMP]}))


@pytest.mark.parametrize(
    ("entries", "words"),
    [
        ({"pillar": [PILLAR | {"to_m": [1, 2.5]}]}, "touches nothing"),
        ({"equipment": [PUMP | {"mounts_m": [[3.4, 1, 0.7]]}]}, "from any plating"),
    ],
)
def test_a_compartment_refuses_what_misses_the_structure_beyond_it(barge, entries, words):
    with pytest.raises(hullfem.InputError, match=words):
        hullfem.check(barge, variant="base", case="sea", changes=COMPARTMENT | entries)

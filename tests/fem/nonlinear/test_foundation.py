import numpy as np
import pytest

from hullfem import fem
from hullfem.errors import InputError
from hullfem.fem.nonlinear import on_foundation
from validation.collapse import ice


def test_floating_ice_bends_most_where_niclasen_finds():
    assert ice.table().failures == []


def test_a_sloping_shell_is_carried_by_its_area_as_seen_along_the_foundation():
    plate = fem.Shells.of([[0, 1, 2]], fem.ShellSection.isotropic(1, 0, 1))
    mesh = fem.Mesh(np.array([[0, 0, 0], [2, 0, 5], [0, 3, 0]]), plate)
    assert on_foundation(mesh, [0], 10).springs.stiffness[:, 2, 2] == pytest.approx([10, 10, 10])
    with pytest.raises(InputError, match="positive modulus"):
        on_foundation(mesh, [0], -1)

"""A shell's strains in its own frame: those of the linear element, and two terms of higher order.

The membrane feels the mean of the squared slopes, as in von Kármán's theory. With that, a coarse
mesh knows that a bent element's chord is shorter than its arc.

The curvatures grow with the variance of the drilling rotations. Little else resists a chequerboard
of those, and on a faceted surface it relieves bending, so a sharp bend would buckle where no real
shell does. In a real deformation that variance is too small to matter.
"""

import numpy as np

from hullfem.arrays import Array
from hullfem.fem.dofs import RX, RY, RZ
from hullfem.fem.elements.shell_strains import DOFS, EX, EY, GXY, KX, KXY, ROWS, STRAINS
from hullfem.fem.jit import kernel, step
from hullfem.fem.nonlinear.stiffness_kernels import add_product

_CURVATURES = slice(KX, KXY + 1)
_STEADYING = 18.0
"""Twice the curvatures' relative growth per unit of variance. A chequerboard of angles a has the
variance a² / 9, so it adds a² of the curvature, where it could relieve about half of that."""


@step
def _fill_operator(
    linear: Array, scatter: Array, growth: float, curvatures: Array, operator: Array
) -> None:
    """Fill the (9, 24) derivative of one point's strains by the deformation."""
    for row in range(STRAINS):
        factor = growth if KX <= row <= KXY else 1.0
        for column in range(DOFS):
            operator[row, column] = factor * linear[row, column]
    for node in range(4):
        about_x, about_y, drilling = scatter[node, 0], scatter[node, 1], scatter[node, 2]
        operator[EX, 6 * node + RY] += about_y
        operator[EY, 6 * node + RX] += about_x
        operator[GXY, 6 * node + RX] -= about_y
        operator[GXY, 6 * node + RY] -= about_x
        for k in range(3):
            operator[KX + k, 6 * node + RZ] += _STEADYING * drilling * curvatures[k]


@step
def _add_geometric(
    linear: Array, covariance: Array, scatter: Array, curvatures: Array, forces: Array, out: Array
) -> None:
    """Add the work of one point's weighted forces on the second derivatives of its strains."""
    work = 0.0
    for k in range(3):
        work += forces[KX + k] * curvatures[k]
    for a in range(4):
        for b in range(4):
            out[6 * a + RY, 6 * b + RY] += forces[EX] * covariance[a, b]
            out[6 * a + RX, 6 * b + RX] += forces[EY] * covariance[a, b]
            out[6 * a + RX, 6 * b + RY] -= forces[GXY] * covariance[a, b]
            out[6 * a + RY, 6 * b + RX] -= forces[GXY] * covariance[a, b]
            out[6 * a + RZ, 6 * b + RZ] += _STEADYING * work * covariance[a, b]
    for column in range(DOFS):
        on_node = 0.0
        for k in range(KX, KXY + 1):
            on_node += _STEADYING * forces[k] * linear[k, column]
        for node in range(4):
            out[column, 6 * node + RZ] += on_node * scatter[node, 2]
            out[6 * node + RZ, column] += on_node * scatter[node, 2]


@kernel
def _integrate(
    linear: Array,
    covariance: Array,
    scatter: Array,
    growth: Array,
    curvatures: Array,
    forces: Array,
    moduli: Array,
) -> tuple[Array, Array]:
    """Return the nodal forces and stiffness, from weighted section forces and moduli."""
    count = len(linear)
    nodal = np.zeros((count, DOFS))
    stiffness = np.empty((count, DOFS, DOFS))
    operator = np.empty((ROWS, DOFS))
    for e in range(count):
        stressed = np.zeros((ROWS, DOFS))
        for g in range(4):
            own = slice(STRAINS * g, STRAINS * (g + 1))
            _fill_operator(linear[e, g], scatter[e], growth[e], curvatures[e, g], operator[own])
            add_product(stressed[own], 1.0, moduli[e, g], operator[own])
            for row in range(STRAINS):
                for column in range(DOFS):
                    nodal[e, column] += forces[e, g, row] * operator[STRAINS * g + row, column]
        np.dot(operator.T, stressed, stiffness[e])
        for g in range(4):
            _add_geometric(
                linear[e, g],
                covariance[e],
                scatter[e],
                curvatures[e, g],
                forces[e, g],
                stiffness[e],
            )
    return nodal, stiffness


class SectionStrains:
    """The strains of n shells at their four points.

    Args:
        linear: (n, 4, 9, 24) the linear strains per unit of deformation.
        covariance: (n, 4, 4) that of the nodes' functions over each shell.
        deformation: (n, 24) the nodes' motion in the frames.

    Attributes:
        values: (n, 4, 9) the strains.
    """

    def __init__(self, linear: Array, covariance: Array, deformation: Array) -> None:
        count = len(deformation)
        self._linear = linear
        self._covariance = covariance
        values = linear.reshape(count, ROWS, DOFS) @ deformation[:, :, None]
        self.values = values.reshape(count, 4, STRAINS)
        angles = deformation.reshape(count, 4, 6)[:, :, RX:]
        self._scatter = covariance @ angles
        variances = angles.mT @ self._scatter
        self.values[:, :, EX] += variances[:, 1, 1, None] / 2
        self.values[:, :, EY] += variances[:, 0, 0, None] / 2
        self.values[:, :, GXY] -= variances[:, 0, 1, None]
        self._curvatures = self.values[:, :, _CURVATURES].copy()
        self._growth = 1 + _STEADYING * variances[:, 2, 2] / 2
        self.values[:, :, _CURVATURES] *= self._growth[:, None, None]

    def integrate(self, forces: Array, moduli: Array) -> tuple[Array, Array]:
        """Return the (n, 24) forces that work on the deformation, and their (n, 24, 24) derivative.

        Args:
            forces: (n, 4, 9) the section forces, times each point's share of the area.
            moduli: (n, 4, 9, 9) their derivative by the strains, times the same.
        """
        return _integrate(
            self._linear,
            self._covariance,
            self._scatter,
            self._growth,
            self._curvatures,
            forces,
            moduli,
        )

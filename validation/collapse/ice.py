"""Niclasen's (2015) floating ice: a narrow wedge loaded at its tip, and a sheet loaded at its edge.

Lengths are over the characteristic length of each, so the bending stiffness equals the foundation's.
"""

import numpy as np

from hullfem import fem
from hullfem.arrays import Array
from hullfem.fem import ShellSection, Support, nonlinear
from hullfem.fem.dofs import RZ, UX, UY, UZ
from validation.grids import grid
from validation.mechanism import Table, judge, references

THICKNESS = 0.01
WEDGE_LENGTH = 2.94
"""The wedge's characteristic length, in m."""
_MX = 3


def _ice(poisson: float) -> ShellSection:
    return ShellSection.isotropic(12 * (1 - poisson**2) / THICKNESS**3, poisson, THICKNESS)


def _moments(mesh: fem.Mesh, load: fem.Load, supports: list[Support]) -> Array:
    """Return each shell's bending moment per width along x, for a load of one."""
    afloat = nonlinear.on_foundation(mesh, np.arange(len(mesh.shells)), 1.0)
    in_plane = Support(np.arange(len(mesh.nodes)), (UX, UY, RZ))
    (solution,) = fem.solve(afloat, [fem.Case("ice", [load], [in_plane, *supports])])
    return fem.recover([solution])[0].shell_forces[:, _MX]


def _peak(x: Array, moments: Array) -> tuple[float, float]:
    """Return the place and size of the greatest moment, from a parabola through three values."""
    top = int(moments.argmax())
    parabola = np.polynomial.Polynomial.fit(x[top - 1 : top + 2], moments[top - 1 : top + 2], 2)
    (place,) = np.asarray(parabola.deriv().roots(), float).tolist()
    return place, float(parabola(place))


def wedge(loaded_length: float) -> float:
    """Return where the moment peaks in a wedge of 2°, which is pressed from its tip to some length."""
    stations = np.append(np.linspace(0, loaded_length, 11), np.geomspace(loaded_length, 8, 200)[1:])

    def surface(s: Array, t: Array) -> tuple[Array, Array, float]:
        x = np.interp(s, np.linspace(0, 1, len(stations)), stations)
        return x, x * np.radians(2) * (t - 0.5), 0

    mesh = grid(surface, len(stations) - 1, 1, _ice(0.0)).mesh
    x = mesh.centres[:, 0]
    pressure = fem.SurfaceLoad(np.flatnonzero(x < loaded_length), np.array(-1.0))
    return _peak(x, _moments(mesh, pressure, []))[0]


def sheet() -> tuple[float, float]:
    """Return the place and size of the greatest hogging moment ahead of a force on a free edge."""
    half = grid(lambda s, t: (8 * s**2, 8 * t**2, 0), 48, 32, _ice(0.34))
    force = fem.NodalLoad(half.index[0, :1], -0.5 * np.eye(6)[UZ])
    moments = _moments(half.mesh, force, [Support.symmetry(half.index[:, 0], UY)])
    on_axis = np.isin(half.mesh.shells.nodes, half.index[:, 0]).any(axis=1)
    return _peak(half.mesh.centres[on_axis, 0], moments[on_axis])


def table() -> Table:
    values = {f"wedge.{tenths}": wedge(tenths / 10 / WEDGE_LENGTH) for tenths in range(1, 11)}
    values["sheet.place"], values["sheet.moment"] = sheet()
    return judge("collapse-ice", references("collapse-ice"), {"hullfem": values})

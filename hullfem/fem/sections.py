"""Sections of shells, beams and solids: stiffness, mass, and how strain becomes stress."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from hullfem.arrays import Array


def plane_stress(modulus: float, poisson: float, shear_modulus: float | None = None) -> Array:
    """The 3 x 3 matrix from (ex, ey, gxy) to (sx, sy, txy)."""
    stiff = modulus / (1 - poisson**2)
    shear = modulus / (2 * (1 + poisson)) if shear_modulus is None else shear_modulus
    return np.array([[stiff, poisson * stiff, 0], [poisson * stiff, stiff, 0], [0, 0, shear]])


@dataclass(frozen=True, eq=False)
class ShellSection:
    """A plate's stiffness about its reference surface, in the element's member axes."""

    abd: Array
    """(6, 6): membrane strains and curvatures to forces and moments per unit width."""
    shear: Array
    """(2, 2): transverse shear strains to shear forces per unit width."""
    stress: Array
    """(3, 3, 6): the same strains to (sx, sy, txy) on the bottom, middle and top surface."""
    thickness: float
    mass_per_area: float = 0.0
    drilling: float = 0.05
    """Penalty that ties the drilling rotation to the membrane's, over the in-plane shear stiffness.
    Less lets warped elements hinge; more stiffens doubly curved ones."""

    @classmethod
    def isotropic(
        cls, modulus: float, poisson: float, thickness: float, density: float = 0.0
    ) -> Self:
        material = plane_stress(modulus, poisson)
        return cls(
            abd=np.kron(np.diag([thickness, thickness**3 / 12]), material),
            shear=5 / 6 * material[2, 2] * thickness * np.eye(2),
            stress=np.array([np.kron([1, z * thickness], material) for z in (-0.5, 0, 0.5)]),
            thickness=thickness,
            mass_per_area=density * thickness,
        )

    def scaled(self, share: float) -> Self:
        """A share of the stiffness and mass at the same stress, as on a plane of symmetry."""
        return replace(
            self,
            abd=self.abd * share,
            shear=self.shear * share,
            mass_per_area=self.mass_per_area * share,
        )


@dataclass(frozen=True, eq=False)
class SolidSection:
    """An isotropic material."""

    modulus: float
    poisson: float
    density: float = 0.0


@dataclass(frozen=True, eq=False)
class BeamSection:
    """A beam's section in its own (y, z) axes through the centroid. A rod has only an area."""

    modulus: float
    shear_modulus: float
    area: float
    iyy: float = 0.0
    """The integral of z squared."""
    izz: float = 0.0
    """The integral of y squared."""
    iyz: float = 0.0
    """The integral of y times z."""
    torsion_constant: float = 0.0
    shear_areas: tuple[float, float] = (0.0, 0.0)
    """Along y and z; zero means no shear deformation."""
    shear_centre: tuple[float, float] = (0.0, 0.0)
    mass_per_length: float = 0.0
    fibres: Array = field(default_factory=lambda: np.zeros((0, 2)))
    """(n, 2) points where normal stress is recovered; in order, they outline the profile."""
    torsion_modulus: float = 0.0
    """Torque per unit of peak shear stress; zero leaves torsion out of the stresses."""

    @property
    def is_rod(self) -> bool:
        return self.iyy == 0 and self.izz == 0

    @property
    def spin_inertia(self) -> float:
        """Mass moment of inertia per length, about the beam's own axis."""
        return self.mass_per_length * (self.iyy + self.izz) / self.area if self.area else 0.0

    @property
    def inertia(self) -> Array:
        """Second moments as a matrix on (y, z)."""
        return np.array([[self.izz, self.iyz], [self.iyz, self.iyy]])

    @classmethod
    def rectangle(
        cls, modulus: float, poisson: float, width: float, height: float, density: float = 0.0
    ) -> Self:
        """A solid bar, `width` along y and `height` along z. Torsion after Roark, Table 10.1."""
        area = width * height
        thin, wide = sorted((width, height))
        ratio = thin / wide
        return cls(
            modulus,
            modulus / (2 * (1 + poisson)),
            area,
            iyy=area * height**2 / 12,
            izz=area * width**2 / 12,
            torsion_constant=wide * thin**3 * (1 / 3 - 0.21 * ratio * (1 - ratio**4 / 12)),
            shear_areas=(5 / 6 * area, 5 / 6 * area),
            mass_per_length=density * area,
            fibres=np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * [width / 2, height / 2],
            torsion_modulus=wide * thin**2 / (3 + 1.8 * ratio),
        )

    def scaled(self, share: float) -> Self:
        """A share of the stiffness and mass at the same stress, as on a plane of symmetry."""
        return replace(
            self,
            area=self.area * share,
            iyy=self.iyy * share,
            izz=self.izz * share,
            iyz=self.iyz * share,
            torsion_constant=self.torsion_constant * share,
            shear_areas=(self.shear_areas[0] * share, self.shear_areas[1] * share),
            mass_per_length=self.mass_per_length * share,
            torsion_modulus=self.torsion_modulus * share,
        )

"""Finite-element sections for plating and profiles, and the blocks of elements that use them."""

from dataclasses import dataclass, field, replace

import numpy as np

from hullfem import fem
from hullfem.arrays import Array
from hullfem.geometry.topology.members import Member
from hullfem.model.composites import Composite
from hullfem.model.materials import Material
from hullfem.model.profiles import Flange, Profile

ALONG = np.array([1.0, 0.0, 0.0])
ACROSS = np.array([0.0, 1.0, 0.0])
_GAUGE_AREA = 1e-9


def plies_of(material: Composite, thickness: float) -> list[fem.Ply]:
    """Return a laminate's plies from the outside in, scaled to a whole thickness in metres."""
    scale = thickness / sum(ply.thickness_mm for ply, _ in material.layers)
    plies = []
    for ply, lamina in material.layers:
        e1, e2, nu12, g12, g13, g23, density = lamina.constants
        elastic = fem.Lamina(e1, e2, nu12, g12, g13, g23, density)
        plies.append(fem.Ply(elastic, scale * ply.thickness_mm, np.radians(ply.angle_deg)))
    return plies


@dataclass(frozen=True)
class Sheet:
    """What a shell is made of.

    Mid-surfaces overlap at a junction, and the two shares take out what would be counted twice.

    Attributes:
        material: A metal or a laminate.
        thickness: In metres.
        share: The factor on its stiffness and its mass. It is below one only for a flange.
        mass_share: A further factor on its mass alone.
    """

    material: Material
    thickness: float
    share: float = 1.0
    mass_share: float = 1.0

    @property
    def is_flange(self) -> bool:
        """Whether it is the flange of a profile, and not a plate or a web."""
        return self.share != 1

    def section(self) -> fem.ShellSection:
        """Return its stiffness and mass."""
        material = self.material
        density = material.density * self.mass_share
        if isinstance(material, Composite):
            layup = fem.laminate(plies_of(material, self.thickness))
            return replace(layup, mass_per_area=density * self.thickness).scaled(self.share)
        plate = fem.ShellSection.isotropic(
            material.modulus, material.poisson, self.thickness, density, material.expansion
        )
        return plate.scaled(self.share)


@dataclass(frozen=True)
class Bar:
    """What a beam is made of.

    Attributes:
        material: Its material.
        shape: A whole profile; a flat bar with its width along the beam's y axis; or None for a
            gauge. That is a rod of no consequence along a free edge, which reads the stress where
            it is greatest and no shell has its centre.
        share: The factor on its stiffness and its mass.
        mass_share: A further factor on its mass alone.
    """

    material: Material
    shape: Profile | Flange | None
    share: float = 1.0
    mass_share: float = 1.0

    def section(self) -> fem.BeamSection:
        """Return its stiffness, mass and thermal expansion."""
        return replace(self._cold_section(), expansion=self.material.expansion)

    def _cold_section(self) -> fem.BeamSection:
        material = self.material
        shape = self.shape
        density = material.density * self.mass_share
        if shape is None:
            return fem.BeamSection(material.modulus, material.shear_modulus, _GAUGE_AREA)
        if isinstance(shape, Flange):
            flat_bar = fem.BeamSection.rectangle(
                material.modulus, material.poisson, shape.width, shape.thickness, density
            )
            return flat_bar.scaled(self.share)
        constants = shape.constants()._asdict()
        centroid = constants.pop("centroid")
        return fem.BeamSection(
            material.modulus,
            material.shear_modulus,
            mass_per_length=density * constants["area"],
            fibres=shape.outline() - centroid,
            **constants,
        ).scaled(self.share)


def gauge(material: Material) -> Bar:
    """Return the rod that reads the stress along a free edge."""
    return Bar(material, None)


def flange_share(flange: Flange, web_thickness: float) -> float:
    """Return the share of a flange that its web, drawn to its middle, does not already cover."""
    return 1 - web_thickness / (2 * flange.width)


def flange_bar(material: Material, flange: Flange, web_thickness: float) -> Bar:
    """Return the beam along the edge of a web of shells: its flange, or a gauge if it has none."""
    if not flange.area:
        return gauge(material)
    return Bar(material, replace(flange, offset=0.0), flange_share(flange, web_thickness))


def flange_sheet(material: Material, flange: Flange, web_thickness: float) -> Sheet:
    """Return what a flange of shells is made of."""
    return Sheet(material, flange.thickness, flange_share(flange, web_thickness))


def flange_edges(flange: Flange) -> tuple[float, float]:
    """Return the distances from a web to the two edges of its flange of shells, in metres."""
    if flange.offset:
        return 0.0, flange.width
    return -flange.width / 2, flange.width / 2


@dataclass(frozen=True, eq=False)
class Block:
    """Elements of one member and one section.

    Attributes:
        member: What they belong to.
        part: What they are made of.
        nodes: Their node numbers: (n, 4) for shells, and (n, 2) for beams.
        axis: A shell's first axis, or a beam's y axis: one for all, or one for each element.
        offsets: The vectors from beams' nodes to their centroids, in any shape that broadcasts
            to (n, 2, 3).
        central: Whether they belong to the centre plane, and so are not mirrored.
    """

    member: Member
    part: Sheet | Bar
    nodes: Array
    axis: Array = field(default_factory=lambda: ALONG)
    offsets: Array = field(default_factory=lambda: np.zeros(3))
    central: bool = False

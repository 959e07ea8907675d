"""One cell of a flat panel that repeats without end: two bays long, and two spacings wide."""

from dataclasses import dataclass, replace

import numpy as np

from hullfem import fem
from hullfem.arrays import Array
from hullfem.fem.dofs import RX, RY, RZ, UX, UY, UZ
from hullfem.fem.nonlinear.imperfections import (
    FabricationShapes,
    average_bulge,
    critical_half_waves,
)
from hullfem.geometry.topology.members import Member
from hullfem.meshing.labelled import LabelledMesh
from hullfem.meshing.prisms import Prism, Strip, prism
from hullfem.model.materials import Material
from hullfem.rules.buckling import Loading
from hullfem.studies.nonlinear.initial_shapes import NEXT_WAVE
from hullfem.units import MPA

_ACROSS = 8
"""The elements between two stiffeners."""
_PER_HALF_WAVE = 6
_LEAST_ALONG = 12
_MOST_ALONG = 60
"""The limits on the elements in a bay."""
_UP_THE_WEB = 4
_STRETCH, _WIDENING, _SLIP = UX, UY, UZ
"""The directions of one extra node, which stand for the cell's change of length, its change of
width, and the slip of one side along the other."""


@dataclass(frozen=True)
class PanelCell:
    """The scantlings of a panel and its loads, in SI units. The stiffeners run along x.

    Attributes:
        span: The distance between the frames, which stay straight.
        spacing: That between the stiffeners, or between the lines that hold a bare plate.
        plating: The plate, with its net thickness.
        stiffener: The stiffener, or None.
        materials: The material of each of these two members, by its name.
        load: The membrane stresses in the plating, and the pressure on it.
    """

    span: float
    spacing: float
    plating: Member
    stiffener: Member | None
    materials: dict[str, Material]
    load: Loading

    def _section(self, member: Member, thickness: float) -> fem.ShellSection:
        metal = self.materials[member.material]
        return fem.ShellSection.isotropic(metal.modulus, metal.poisson, thickness, metal.density)

    def _stiffener_strips(self, y: float) -> list[Strip]:
        if self.stiffener is None or (profile := self.stiffener.profile) is None:
            return []
        top = (y, profile.web_height)
        web = self._section(self.stiffener, profile.web_thickness)
        strips = [Strip((y, 0), top, _UP_THE_WEB, web)]
        flange = profile.flange
        if not flange.area:
            return strips
        section = self._section(self.stiffener, flange.thickness)
        behind = flange.width / 2 - abs(flange.offset)
        if behind < profile.web_thickness:  # an angle or a bulb
            edges = [(top, (y + flange.width, top[1]))]
        else:
            edges = [((y - behind, top[1]), top), (top, (y + flange.width - behind, top[1]))]
        count = 2 // len(edges)
        return strips + [Strip(*ends, count, section, flange.thickness / 2) for ends in edges]

    @property
    def _half_waves(self) -> int:
        return critical_half_waves(self.span / self.spacing, -self.load.along, -self.load.across)

    def _prism(self) -> Prism:
        thickness = self.plating.thickness
        plate = self._section(self.plating, thickness)
        strips = [Strip((0, 0), (2 * self.spacing, 0), 2 * _ACROSS, plate, -thickness / 2)]
        for place in (0.5, 1.5):
            strips += self._stiffener_strips(place * self.spacing)
        wanted = _PER_HALF_WAVE * max(self.span / self.spacing, self._half_waves)
        in_half_a_bay = int(np.ceil(np.clip(wanted, _LEAST_ALONG, _MOST_ALONG) / 2))
        return prism(strips, np.linspace(0, 2 * self.span, 4 * in_half_a_bay + 1))

    def _forces(self) -> Array:
        """Return the forces on the extra node that give the stresses."""
        load, thickness = self.load, self.plating.thickness
        forces = np.zeros(6)
        forces[_STRETCH] = load.along * 2 * self.spacing * thickness
        forces[_WIDENING] = load.across * 2 * self.span * thickness
        forces[_SLIP] = load.shear * 2 * self.span * thickness
        if self.stiffener and (profile := self.stiffener.profile):
            plate = self.materials[self.plating.material]
            strain = (load.along - plate.poisson * load.across) / plate.modulus
            area = profile.web_height * profile.web_thickness + profile.flange.area
            forces[_STRETCH] += 2 * area * self.materials[self.stiffener.material].modulus * strain
        return forces

    def built(self) -> tuple[LabelledMesh, fem.Case]:
        """Return the perfect mesh, whose opposite edges move alike, and its load case."""
        cell = self._prism()
        index = cell.node_at
        _, y, z = cell.mesh.nodes[index[0]].T
        extra = len(cell.mesh.nodes)
        plate = np.flatnonzero(z == 0)
        feet = plate[[_ACROSS // 2, 3 * _ACROSS // 2]]
        frames = index[[len(index) // 4, 3 * (len(index) // 4)]]
        equations = [
            *_repeats(index[-1], index[0], {UX: 6 * extra + _STRETCH}),
            *_repeats(
                index[:-1, plate[-1]],
                index[:-1, plate[0]],
                {UX: 6 * extra + _SLIP, UY: 6 * extra + _WIDENING},
            ),
        ]
        supports = [
            fem.Support(frames[:, plate[:-1]], (UZ,)),
            fem.Support(frames[:1, feet[0]], (UX, UY)),
            fem.Support(np.array([extra]), (RX, RY, RZ)),
        ]
        if self.stiffener is None:
            supports.append(fem.Support(index[:-1, feet], (UZ,)))
        for foot in feet:  # the frames keep the webs upright
            for above in np.flatnonzero((y == y[foot]) & (z > 0)):
                equations += _repeats(frames[:, above], frames[:, foot], {}, (UY,))
        points = np.vstack([cell.mesh.nodes, [self.span, self.spacing, 0]])
        mesh = replace(cell.mesh, nodes=points, equations=tuple(equations))
        structure = LabelledMesh(
            mesh,
            members=tuple(each for each in (self.plating, self.stiffener) if each),
            member=np.minimum(cell.strip, 1),
            node_ids=np.arange(1, len(points) + 1),
            element_ids=np.arange(1, mesh.element_count + 1),
        )
        loads: list[fem.Load] = [
            fem.NodalLoad(np.array([extra]), self._forces()),
            fem.SurfaceLoad(np.flatnonzero(cell.strip == 0), np.array(self.load.pressure)),
        ]
        return structure, fem.Case("panel", loads, supports)

    def welded_nodes(self, points: Array) -> Array:
        """Return those of some points that lie on a frame, or on the foot of a stiffener."""
        x, y, z = points.T
        on_frame = np.isclose(x / self.span % 1, 0.5)
        return np.flatnonzero(on_frame | (np.isclose(y / self.spacing % 1, 0.5) & (z == 0)))

    def initial_shape(self, points: Array) -> Array:
        """Return the (n, 3) usual bulges, bows and sways at some points of the cell."""
        origin = np.array([self.span, self.spacing, 0]) / 2
        shapes = FabricationShapes(origin, np.eye(3), self.span, self.spacing)
        plate = self.materials[self.plating.material]
        yield_strain = MPA * plate.yield_mpa / plate.modulus
        bulge = average_bulge(self.spacing, self.plating.thickness, yield_strain)
        shape = shapes.bulges(points, (1 - NEXT_WAVE) * bulge, self._half_waves)
        shape += shapes.bulges(points, NEXT_WAVE * bulge, self._half_waves + 1)
        shape[points[:, 2] > 0] = 0
        if self.stiffener and self.stiffener.profile:
            shape += shapes.bow(points) + shapes.sway(points, self.stiffener.profile.web_height)
        return shape


def _repeats(
    nodes: Array, others: Array, gaps: dict[int, int], directions: tuple[int, ...] = tuple(range(6))
) -> list[fem.Equation]:
    """Return equations that move some nodes as others do.

    `gaps` has for some directions the degree of freedom by which they move further.
    """
    equations = []
    for node, other in zip(nodes.tolist(), others.tolist(), strict=True):
        for direction in directions:
            dofs = [6 * node + direction, 6 * other + direction]
            if direction in gaps:
                dofs.append(gaps[direction])
            equations.append(fem.Equation(np.array(dofs), np.array([1.0, -1.0, -1.0][: len(dofs)])))
    return equations

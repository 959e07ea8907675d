"""Builds the hull girder's thin-walled section at some x from the model."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from hullfem.arrays import Array
from hullfem.geometry import graph
from hullfem.geometry.cross_section import Longitudinal, Plate, Section, limits_of
from hullfem.geometry.curves import Y, mirror_image
from hullfem.geometry.flats.fitting import Traces
from hullfem.geometry.flats.flat import Flat
from hullfem.geometry.flats.planes import lines_of
from hullfem.hull_girder.plates import GirderPlates
from hullfem.hull_girder.thin_walled import ThinWalled, boom_rows
from hullfem.model.members import Girder
from hullfem.model.model import Model
from hullfem.model.profiles import Profile
from hullfem.model.schema import TOLERANCE

_LONGEST_WALL = 0.25
"""Plating is cut into walls shorter than this, in metres, to follow the shear flow along it."""


class GirderSection(NamedTuple):
    """The hull girder's section, on both sides of the ship.

    Attributes:
        walls: The section, as if it were all of the first strake's material.
        names: For each wall, the name of its strake, plate or girder.
        modular_ratios: For each wall, its own Young's modulus over that material's.
    """

    walls: ThinWalled
    names: list[str]
    modular_ratios: Array


@dataclass(frozen=True, eq=False)
class _Plating:
    """A strake, a plate or a girder's web, as a polyline with its true thickness."""

    name: str
    points: Array
    thickness: float
    modular_ratio: float


@dataclass(frozen=True, eq=False)
class _Boom:
    """A stiffener or a girder's flange, and the point at which it is joined to the walls."""

    joined_at: Array
    centre: Array
    area: float
    inertia: Array
    torsion_constant: float

    def scaled(self, ratio: float) -> Self:
        return replace(
            self,
            area=ratio * self.area,
            inertia=ratio * self.inertia,
            torsion_constant=ratio * self.torsion_constant,
        )

    def mirrored(self) -> Self:
        return replace(
            self,
            joined_at=mirror_image(self.joined_at),
            centre=mirror_image(self.centre),
            inertia=self.inertia * [[1, -1], [-1, 1]],
        )


def _boom(each: Longitudinal) -> _Boom:
    """Return a whole stiffener as a boom; or the flange of a girder, whose web carries shear."""
    if isinstance(each.entry, Girder):
        return _Boom(each.tip, each.tip, each.profile.flange.area, np.zeros((2, 2)), 0.0)
    axes = np.array([each.sideways, each.normal])
    return _stiffener(each.profile, each.root, axes, each.strake.thickness)


def _stiffener(profile: Profile, root: Array, axes: Array, plate_thickness: float) -> _Boom:
    """Return a profile as a boom. The rows of `axes` point sideways and up its web."""
    own = profile.constants()
    centre = root + np.add(own.centroid, [0, plate_thickness / 2]) @ axes
    inertia = axes.T @ np.array([[own.izz, own.iyz], [own.iyz, own.iyy]]) @ axes
    return _Boom(root, centre, own.area, inertia, own.torsion_constant)


def _booms_on(flat: Flat, plates: GirderPlates) -> Iterator[tuple[_Boom, str]]:
    """Yield the stiffeners and the flange of a plate that run along the ship, with their materials."""
    for rib in flat.ribs:
        root = plates.crossing(flat.plane.in_ship(rib.ends))
        if root is not None and rib.member.profile:
            axes = flat.rib_axes(rib)[1:, 1:]
            boom = _stiffener(rib.member.profile, root, axes, flat.member.thickness)
            yield boom, rib.member.material
    for line in lines_of(flat.free_edges) if flat.flange.area else ():
        for side in pairwise(line):
            edge = plates.crossing(flat.plane.in_ship(np.array(side)))
            if edge is not None:
                boom = _Boom(edge, edge, flat.flange.area, np.zeros((2, 2)), 0.0)
                yield boom, flat.member.material


def _in_short_walls(points: Array) -> Array:
    pieces = []
    for start, end in pairwise(points):
        count = int(np.linalg.norm(end - start) / _LONGEST_WALL) + 1
        pieces.append(np.linspace(start, end, count, endpoint=False))
    return np.vstack([*pieces, points[-1:]])


def _joined(plating: list[_Plating], booms: list[_Boom]) -> GirderSection:
    lines = [each.points for each in plating]
    boom_points = [np.array([boom.joined_at]) for boom in booms]
    points, chains = graph.join([*lines, *boom_points])
    walls = []
    owners = []
    for owner, chain in zip(plating, chains[: len(lines)], strict=True):
        for wall in pairwise(chain):
            walls.append(wall)
            owners.append(owner)
    section = ThinWalled(
        points,
        walls=np.array(walls),
        thickness=np.array([owner.thickness * owner.modular_ratio for owner in owners]),
        boom_nodes=np.array([node for (node,) in chains[len(lines) :]], int),
        booms=boom_rows(
            areas=np.array([boom.area for boom in booms]),
            centres=np.reshape([boom.centre for boom in booms], (-1, 2)),
            inertias=np.reshape([boom.inertia for boom in booms], (-1, 2, 2)),
            torsion=np.array([boom.torsion_constant for boom in booms]),
        ),
    )
    names = [owner.name for owner in owners]
    return GirderSection(section, names, np.array([owner.modular_ratio for owner in owners]))


def girder_section(
    model: Model, section: Section, x: float, plates: GirderPlates | None = None
) -> GirderSection:
    """Return the hull girder's section. Where one member ends and one begins, the latter counts.

    Args:
        model: The model.
        section: Its cross-section at x.
        x: The place along the ship, in metres.
        plates: The flat plates there. By default none counts.
    """
    plates = plates or GirderPlates(x)
    plating: list[_Plating] = []
    booms: list[_Boom] = []

    def counts(member: Plate | Longitudinal) -> bool:
        _, forward_end = limits_of(member)
        return forward_end > x + TOLERANCE or x > model.extent[1] - TOLERANCE

    def modular_ratio(material: str) -> float:
        return model.material(material).modulus / model.material(model.strakes[0].material).modulus

    def add_plating(name: str, points: Array, thickness: float, material: str) -> None:
        port = _Plating(name, _in_short_walls(points), thickness, modular_ratio(material))
        plating.append(port)
        if section.symmetric and np.abs(points[:, Y]).max() > TOLERANCE:
            plating.append(replace(port, points=mirror_image(port.points)))

    def add_boom(boom: _Boom, material: str) -> None:
        port = boom.scaled(modular_ratio(material))
        booms.append(port)
        if section.symmetric and boom.joined_at[Y] > TOLERANCE:
            booms.append(port.mirrored())

    for plate in filter(counts, section.plates):
        add_plating(plate.strake.name, plate.points, plate.strake.thickness, plate.strake.material)
    for each in filter(counts, section.longitudinals):
        if isinstance(each.entry, Girder):
            web_area = each.profile.web_thickness * each.profile.web_height
            web = np.array([each.root, each.tip])
            add_plating(each.name, web, web_area / each.reach, each.material)
        add_boom(_boom(each), each.material)
    swept = Traces([each.points for each in plating])
    for flat in plates.counted:
        member = flat.member
        for line in map(swept.drawn, flat.lines_at(plates.x)):
            add_plating(member.name, line, member.thickness, member.material)
        for boom, material in _booms_on(flat, plates):
            add_boom(boom, material)
    return _joined(plating, booms)

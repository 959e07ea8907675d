"""A fine model of a length of stiffener, which serves all that are alike.

It bends and shears in the plane of its web, together with a strip of plating. Its web bends as a
plate when its foot turns, and its flange bends sideways and twists. The flange of an angle or a
bulb moves sideways under any bending, and so carries less than it seems to.

Its axes are along it, sideways, and up its web. Heights are from the middle of the plating.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial
from scipy import linalg

from hullfem.arrays import Array, sum_rows
from hullfem.assessment.local_bending import modes
from hullfem.model.profiles import Profile

READINGS = np.linspace(0, 1, 49)
"""The places along a beam at which its stresses are read."""
_FLANGE_LAG = 0.2
"""At a support, a flange's stress over the web is that of beam theory so many outstands farther on."""
_HEIGHT = Polynomial([0, 1])
_WEB_SHAPES = (
    -_HEIGHT * (1 - _HEIGHT) ** 2,
    _HEIGHT**2 * (3 - 2 * _HEIGHT),
    _HEIGHT**2 * (1 - _HEIGHT),
    _HEIGHT**2 * (1 - _HEIGHT) ** 2,
    _HEIGHT**3 * (1 - _HEIGHT) ** 2,
)
"""How the web moves sideways over its height: as its foot turns, as its flange moves, as its flange
turns, and in two bulges."""


def read_at(readings: Array, beams: Array, places: Array) -> Array:
    """Interpolate (beams, `READINGS`) values at (n, k) places along n of those beams."""
    position = places.clip(0, 1) * (len(READINGS) - 1)
    below = position.astype(int).clip(0, len(READINGS) - 2)
    beyond = position - below
    rows = beams[:, None]
    return (1 - beyond) * readings[rows, below] + beyond * readings[rows, below + 1]


@cache
def _mode_values(
    kind: Callable[[int, Array, int], Array],
    degree: int,
    places: tuple[float, ...],
    derivative: int,
) -> Array:
    return kind(degree, np.array(places), derivative)


@cache
def _web_values(heights: tuple[float, ...], derivative: int) -> Array:
    return np.array([shape.deriv(derivative)(np.array(heights)) for shape in _WEB_SHAPES])


@dataclass(frozen=True)
class CombinedSection:
    """A profile with the plating that bends with it.

    Attributes:
        profile: The profile.
        modulus: Its Young's modulus, in Pa.
        shear_modulus: Its shear modulus, in Pa.
        lift: The height of its foot, in m.
        plate_area: The effective area of plating, as an area of the profile's material, in m².
    """

    profile: Profile
    modulus: float
    shear_modulus: float
    lift: float
    plate_area: float

    @property
    def top(self) -> float:
        """The height of its outermost fibre, in m."""
        return self.lift + self.profile.height

    @property
    def reach(self) -> float:
        """The height of the middle of its flange, in m."""
        return self.top - self.profile.flange.thickness / 2

    @property
    def area(self) -> float:
        """In m², with the plating."""
        return self.profile.constants().area + self.plate_area

    @property
    def first_moment(self) -> float:
        """About the middle of the plating, in m³."""
        own = self.profile.constants()
        return own.area * (self.lift + own.centroid[1])

    @property
    def neutral_axis(self) -> float:
        """Its height, in m."""
        return self.first_moment / self.area

    @property
    def inertia(self) -> float:
        """The second moment about the neutral axis, in m⁴."""
        own = self.profile.constants()
        about_plating = own.iyy + self.first_moment**2 / own.area
        return about_plating - self.first_moment * self.neutral_axis

    @property
    def sideways_moment(self) -> float:
        """The first moment about the plane of the web, in m³."""
        own = self.profile.constants()
        return own.area * own.centroid[0]

    @property
    def bending(self) -> Array:
        """(2, 2) second moments for curvature in the plane of the web, and sideways, in m⁴."""
        own = self.profile.constants()
        lever = self.first_moment / own.area - self.neutral_axis
        product = own.iyz + self.sideways_moment * lever
        sideways = own.izz + self.sideways_moment**2 * (1 / own.area - 1 / self.area)
        return np.array([[self.inertia, product], [product, sideways]])

    def per_lateral_load(self) -> float:
        """Return the stress on the flange's outer face from the curvature that shear strain gives
        it, per unit of force per length, in 1/m."""
        shear_stiffness = self.shear_modulus * self.profile.constants().shear_areas[1]
        return self.modulus * self.profile.flange.thickness / 2 / shear_stiffness

    def per_reaction(self) -> float:
        """Return the stress that shear lag adds to the flange over its web at a support, per unit
        of shear force, in 1/m²."""
        flange = self.profile.flange
        outstand = flange.width / 2 + abs(flange.offset)
        return _FLANGE_LAG * outstand * (self.top - self.neutral_axis) / self.inertia

    def per_free_moment(self) -> list[float]:
        """Return the stress at the foot in 1/m³, and its gradient up the web in 1/m⁴, per unit of a
        moment that leaves the flange free to bend sideways."""
        in_plane, sideways = np.linalg.solve(self.bending, [-1, 0])
        foot = self.neutral_axis * in_plane + self.sideways_moment / self.area * sideways
        return [foot, -in_plane]

    def shear_stress(self, height: float) -> float:
        """Return the stress in the web at a height, per unit of shear force, in 1/m²."""
        profile = self.profile
        if profile.is_tube:
            return 1 / profile.constants().shear_areas[1]
        web_top = self.top - profile.flange.thickness
        height = min(height, web_top)
        web = profile.web_thickness * (web_top - height)
        above = web * ((web_top + height) / 2 - self.neutral_axis)
        above += profile.flange.area * (self.reach - self.neutral_axis)
        return abs(above) / (self.inertia * profile.web_thickness)


class FlangeEnd(NamedTuple):
    """Whether the flange is held in its place, and in its direction, at one end of a beam."""

    in_place: bool
    in_direction: bool


class BeamStresses(NamedTuple):
    """What a beam carries at some places along it.

    Attributes:
        foot: The stress along it at the middle of the plating, in Pa.
        gradient: How that stress grows up the web, in Pa/m.
        shear_force: In N.
        web_bending: The stress on the faces of the web where its foot is bent, in Pa.
        top_bending: The same under its flange, in Pa.
        sideways: The greatest stress in the flange from its sideways bending, in Pa.
        flange_bending: What the flange gains on its outer face as it follows the web's shear strain,
            and by shear lag at a support, in Pa.
    """

    foot: Array
    gradient: Array
    shear_force: Array
    web_bending: Array
    top_bending: Array
    sideways: Array
    flange_bending: Array


@dataclass(frozen=True, eq=False)
class BeamShape:
    """A straight beam of one section.

    Its outer unknowns are the deflections of its ends, the bulges and rotations of its foot, and the
    slopes of its end sections. Then come the sideways slopes, the sideways movements and the
    rotations of the ends of its flange. Sideways is towards the flange of an angle.

    Attributes:
        section: Its section.
        length: In m.
        degree: That of the edge which it lies along.
        ends: How its flange is held at its two ends.
    """

    section: CombinedSection
    length: float
    degree: int
    ends: tuple[FlangeEnd, FlangeEnd]

    @property
    def edge(self) -> slice:
        """Where the bulges and rotations of its foot are among its unknowns."""
        return slice(2, 2 + 2 * self.degree)

    @property
    def end_slopes(self) -> slice:
        """Where the slopes of its end sections are."""
        return slice(self.edge.stop, self.edge.stop + 2)

    @property
    def flange_slopes(self) -> slice:
        """Where the sideways slopes of its flange's ends are, from the line between those ends."""
        return slice(self.end_slopes.stop, self.end_slopes.stop + 2)

    @property
    def flange_ends(self) -> slice:
        """Where the movements and the rotations of its flange's ends are."""
        return slice(self.flange_slopes.stop, self.flange_slopes.stop + 4)

    @staticmethod
    @cache
    def _flange_series(
        degree: int, ends: tuple[FlangeEnd, FlangeEnd], holds_direction: bool
    ) -> tuple[Array, Array]:
        """Return the series of a motion of the flange: for the slopes and then the values at its
        ends, and for its free modes.
        """
        values = modes.rotations(degree, np.array([0, 1]))
        slopes = modes.rotations(degree, np.array([0, 1]), 1)
        chord = [-1, 1] if all(end.in_place for end in ends) else [0, 0]
        rows, targets = [np.zeros(degree + 1)], [np.zeros(4)]
        for k, end in enumerate(ends):
            if end.in_place:
                rows.append(values[k])
                targets.append(np.eye(4)[2 + k])
            if end.in_direction and holds_direction:
                rows.append(slopes[k])
                targets.append(np.append(np.eye(2)[k], chord))
        return np.linalg.pinv(np.array(rows)) @ targets, linalg.null_space(np.array(rows))

    @cached_property
    def _series(self) -> dict[str, Array]:
        """For each motion, the matrix from all unknowns to the coefficients of its modes."""
        size = self.degree + 1
        sway_ends, sway_modes = self._flange_series(self.degree, self.ends, holds_direction=True)
        twist_ends, twist_modes = self._flange_series(self.degree, self.ends, holds_direction=False)
        counts = [size, size, 2, 4, 2, size - 3, sway_modes.shape[1], twist_modes.shape[1], size]
        unknowns = np.split(np.eye(sum(counts) + size), np.cumsum(counts))
        deflection, foot, end_slopes, end_sways, end_twists, slopes, sways, twists, *bulges = (
            unknowns
        )
        return {
            "deflection": deflection,
            "slope": np.vstack([end_slopes, slopes]),
            "foot": foot,
            "sway": sway_ends * [self.length, self.length, 1, 1] @ end_sways + sway_modes @ sways,
            "twist": twist_ends[:, 2:] @ end_twists + twist_modes @ twists,
            "first bulge": bulges[0],
            "second bulge": bulges[1],
        }

    def motion(self, name: str, places: Array, derivative: int = 0) -> Array:
        """Return (places, all): a motion, or its derivative along the beam, for each unknown."""
        series = self._series[name]
        kind = modes.deflections if name in ("deflection", "slope") else modes.rotations
        shapes = _mode_values(kind, len(series) - 1, tuple(places), derivative)
        return shapes @ series / self.length**derivative

    def _web_motions(self, places: Array, derivative: int) -> Array:
        """Return (shapes, places, all): the size of each of the web's shapes, as a length."""
        reach = self.section.reach
        scales = {"foot": reach, "sway": 1, "twist": reach, "first bulge": 1, "second bulge": 1}
        return np.array([k * self.motion(name, places, derivative) for name, k in scales.items()])

    def _web_shapes(self, heights: Array, derivative: int) -> Array:
        return _web_values(tuple(heights), derivative) / self.section.reach**derivative

    def _curvatures(self, places: Array) -> Array:
        return np.array([self.motion("slope", places, 1), self.motion("sway", places, 2)])

    def _shear_strain(self, places: Array) -> Array:
        return self.motion("deflection", places, 1) - self.motion("slope", places)

    @property
    def _shear_stiffness(self) -> float:
        return self.section.shear_modulus * self.section.profile.constants().shear_areas[1]

    @property
    def _poisson(self) -> float:
        """That of an isotropic web. A laminate's own two moduli would give too much."""
        return float(np.clip(self.section.modulus / self.section.shear_modulus / 2 - 1, 0, 0.35))

    def _stiffness(self) -> Array:
        section = self.section
        flange = self.section.profile.flange
        places, weights = modes.gauss_points(self.degree + 1)
        heights, height_weights = modes.gauss_points(len(_WEB_SHAPES) + 1)

        def energy(first: Array, moduli: Array | float, second: Array) -> Array:
            """Integrate the product of two sets of (strains, places, all) along the beam."""
            weighted = np.tensordot(np.atleast_2d(moduli), second, 1) * weights[:, None]
            return self.length * np.tensordot(first, weighted, ((0, 1), (0, 1)))

        def over_height(first: int, second: int) -> Array:
            weighted = self._web_shapes(heights, first) * height_weights
            return section.reach * weighted @ self._web_shapes(heights, second).T

        web = [self._web_motions(places, derivative) for derivative in range(3)]
        coupling = energy(web[2], over_height(0, 2), web[0])
        web_plate = (
            energy(web[2], over_height(0, 0), web[2])
            + energy(web[0], over_height(2, 2), web[0])
            + self._poisson * (coupling + coupling.T)
            + 2 * (1 - self._poisson) * energy(web[1], over_height(1, 1), web[1])
        )
        web_rigidity = section.profile.web_thickness**3 / (12 * (1 - self._poisson**2))
        torsion = section.shear_modulus * flange.width * flange.thickness**3 / 3
        curvatures = self._curvatures(places)
        shear = self._shear_strain(places)[None]
        twisting = self.motion("twist", places, 1)[None]
        return (
            energy(curvatures, section.modulus * section.bending, curvatures)
            + energy(shear, self._shear_stiffness, shear)
            + energy(twisting, torsion, twisting)
            + section.modulus * web_rigidity * web_plate
        )

    @cached_property
    def condensed(self) -> modes.Condensed:
        """Its stiffness, in SI units."""
        stiffness = self._stiffness()
        outer = self.flange_ends.stop
        imposed = np.eye(len(stiffness), outer)
        return modes.Condensed.of(stiffness, imposed, np.arange(outer, len(stiffness)))

    @cached_property
    def _readings(self) -> Array:
        """(stresses, readings, all): the `BeamStresses` for each unknown."""
        section = self.section
        profile = self.section.profile
        in_plane, sideways = section.modulus * self._curvatures(READINGS)
        foot = section.neutral_axis * in_plane + section.sideways_moment / section.area * sideways
        at_edges = self._web_shapes(np.array([0.0, 1.0]), 2).T
        at_foot, at_top = np.tensordot(at_edges, self._web_motions(READINGS, 0), 1)
        face = section.modulus / (1 - self._poisson**2) * profile.web_thickness / 2
        stresses = BeamStresses(
            foot=foot,
            gradient=-in_plane,
            shear_force=self._shear_stiffness * self._shear_strain(READINGS),
            web_bending=face * at_foot,
            top_bending=face * at_top,
            sideways=sideways * profile.flange.width / 2,
            flange_bending=np.zeros_like(foot),
        )
        return np.array(stresses)

    def loads(
        self, count: int, beams: Array, places: Array, forces: Array, moments: Array
    ) -> Array:
        """Return (count, all) loads from forces up the web, and moments that raise the slope.

        Args:
            count: The number of beams.
            beams: (n,) the beam that each force and moment is on.
            places: (n,) where they act.
            forces: (n,) in N.
            moments: (n,) in N m.
        """
        shapes = modes.deflections(self.degree, places)
        on_deflections = sum_rows(beams, forces[:, None] * shapes, count)
        on_slopes = sum_rows(beams, moments[:, None] * shapes[:, :-1], count)
        return on_deflections @ self._series["deflection"] + on_slopes @ self._series["slope"]

    @cached_property
    def _flexibility_on_pins(self) -> Array:
        """(outer, 2): the slopes of its ends for each force, while its foot cannot turn."""
        stiffness = self.condensed.stiffness
        free = np.r_[2 : self.degree + 1, self.end_slopes]
        flexibility = np.zeros((len(stiffness), 2))
        flexibility[free] = np.linalg.inv(stiffness[np.ix_(free, free)])[:, -2:]
        return flexibility

    def released(self, forces: Array) -> Array:
        """Return (n, 2): how far the ends of beams on pins turn under (n, outer) forces."""
        return forces @ self._flexibility_on_pins

    def stresses(self, motions: Array) -> Array:
        """Return (n, stresses, readings): the `BeamStresses` of beams, from (n, all) motions."""
        return np.tensordot(motions, self._readings, (1, 2))


beam_shape = lru_cache(maxsize=1024)(BeamShape)
"""Gives a `BeamShape`, which keeps its matrices for later meshes."""

"""Hydrostatics, the floating position, and the shear force and bending moment along the hull."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy.optimize import least_squares

from hullfem import fem
from hullfem.afloat.loading import Loading
from hullfem.arrays import Array
from hullfem.errors import InputError
from hullfem.geometry.curves import FAR, Z, endless_line
from hullfem.geometry.flats.envelope import Envelope
from hullfem.geometry.flats.trimming import Flats
from hullfem.geometry.lofting import shape_changes
from hullfem.geometry.topology.framing import Framing
from hullfem.model.cases import Buoyancy
from hullfem.model.model import Model
from hullfem.units import GRAVITY

_STRIPS = 600
"""The hull is cut into this many strips of equal length, to sum its weight and buoyancy."""
_STATIONS = 40
"""About this many cross-sections give its shape, for lofted areas are not linear in x."""
_FEWEST_STEPS = 3
"""There are at least this many steps from one change of shape to the next."""
_WATERLINES = 121
_FACET = 0.1
"""The greatest length of a facet on curved plating, in metres."""
_SMEARING = np.linspace(-0.45, 0.45, 10)
"""Each mass is cut into equal parts, at these shares of its length from its centre."""
_BALANCED = 1e-7
"""The greatest share of the weight, or of weight times length, that may be left unbalanced."""


def _lengths_under_point_masses(model: Model, mesh: fem.Mesh) -> Array:
    """Return the length of hull that each point mass stands for: that of the elements there.

    It is zero at the ends of a spread mass, so that none of it spills beyond them.
    """
    rings = np.unique(mesh.nodes[:, 0].round(3))
    gaps = np.diff(rings, prepend=rings[0], append=rings[-1])
    shorter_gap = np.minimum(gaps[1:], gaps[:-1])
    places = mesh.nodes[mesh.masses.nodes, 0]
    lengths = np.interp(places, rings, shorter_gap)
    ends = [x for each in model.masses if each.x_m for x in each.x_m]
    lengths[np.isin(places.round(3), np.round(ends, 3))] = 0
    return lengths


def mass_points(model: Model, mesh: fem.Mesh, half: bool, carried: Loading) -> tuple[Array, Array]:
    """Return every mass of the whole ship: its structure, its outfit and what it carries.

    Args:
        model: The model.
        mesh: A mesh of its whole length, with its masses.
        half: Whether the mesh is of the port half alone.
        carried: The contents of its tanks, and the other masses of its condition.

    Returns:
        The (n, 3) places in metres, and the n masses in kg.
    """
    centres = np.vstack([mesh.centres, mesh.nodes[mesh.masses.nodes]])
    own_masses = np.append(mesh.element_masses, mesh.masses.mass)
    if half:
        centres[:, 1] = 0
        own_masses = 2 * own_masses

    # Each mass is spread along x, or the shear force would be a staircase.
    element_lengths = np.ptp(mesh.nodes[mesh.element_nodes, 0], axis=1)
    lengths = np.append(element_lengths, _lengths_under_point_masses(model, mesh))
    points = [centres + np.outer(share * lengths, [1, 0, 0]) for share in _SMEARING]
    masses = [own_masses / len(_SMEARING) for _ in _SMEARING]
    carried_points, carried_masses = carried.lumps()
    return np.vstack([*points, carried_points]), np.concatenate([*masses, carried_masses])


def wave_profile(water: Buoyancy, extent: tuple[float, float], x: Array) -> Array:
    """Return the height of a wave above the still water at some x, in metres.

    Unless `water` says otherwise, it is as long as the `extent` and has its crest in the middle.
    """
    aft, forward = extent
    crest = (aft + forward) / 2 if water.crest_m is None else water.crest_m
    wave_length = water.wave_length_m or forward - aft
    return water.wave_height_m / 2 * np.cos(2 * np.pi * (x - crest) / wave_length)


def _stations(model: Model) -> Array:
    """Return the x of every change of shape, with equal steps from each to the next."""
    changes = np.array(shape_changes(model))
    steps = max(_FEWEST_STEPS, _STATIONS // len(changes))
    positions = np.arange(steps * (len(changes) - 1) + 1) / steps
    return np.interp(positions, range(len(changes)), changes)


class Form:
    """The watertight body of a hull: all that its cross-sections enclose.

    Args:
        model: The model.
        facet: The greatest length of a facet on curved plating, in metres.

    Attributes:
        stations: The x, in metres, of the cross-sections that describe it.
        bodies: At each station, the enclosed area as a shapely geometry in (y, z).
        keel: The height of its lowest point, in metres.
        top: The height of its highest point, in metres.
        edges: The x of the ends of the equal strips that its length is cut into.
        x: The x of the middle of each strip.
        step: The length of a strip, in metres.
    """

    def __init__(self, model: Model, facet: float = _FACET) -> None:
        envelope = Envelope(Flats(Framing(model, facet)))
        self.stations = np.unique(np.append(_stations(model), envelope.stations()).round(9))
        self.bodies = np.array([envelope.at(x) for x in self.stations])
        if shapely.is_empty(self.bodies).all():
            raise InputError(
                "the section encloses nothing, so it cannot float. Close it with sides."
            )
        _, self.keel, _, self.top = shapely.total_bounds(self.bodies)
        self.edges = np.linspace(*model.extent, _STRIPS + 1)
        self.x = (self.edges[1:] + self.edges[:-1]) / 2
        self.step = self.edges[1] - self.edges[0]

    def immersed(self, levels: Array) -> Array:
        """Return the part of each station that is under water, as shapely geometries.

        Args:
            levels: The height of the water at each station, or one for all, in metres.
        """
        return shapely.intersection(self.bodies, shapely.box(-FAR, -FAR, FAR, levels))

    @cached_property
    def _bonjean(self) -> tuple[Array, Array]:
        """Bonjean's curves: some waterlines, and each strip's area below each of them."""
        from scipy.interpolate import make_interp_spline

        waterlines = np.linspace(self.keel, self.top, _WATERLINES)
        at_stations = np.array([shapely.area(self.immersed(np.array(z))) for z in waterlines]).T
        return waterlines, make_interp_spline(self.stations, at_stations, k=1)(self.x)

    def areas(self, surface: Array) -> Array:
        """Return the immersed area of each strip's cross-section, in square metres.

        Args:
            surface: The height of the water at the middle of each strip, in metres.
        """
        waterlines, table = self._bonjean
        position = np.interp(surface, waterlines, np.arange(len(waterlines)))
        line_below = np.minimum(position.astype(int), len(waterlines) - 2)
        strips = np.arange(len(self.x))
        area_below = table[strips, line_below]
        area_above = table[strips, line_below + 1]
        return area_below + (position - line_below) * (area_above - area_below)


def _second_moment_about_centreline(waterline: shapely.Geometry) -> float:
    """Return the integral of y squared along the parts of a level line."""
    parts = [part for part in shapely.get_parts(waterline) if part.length]
    least_y, _, greatest_y, _ = np.reshape([part.bounds for part in parts], (-1, 4)).T
    return (greatest_y**3 - least_y**3).sum() / 3


@dataclass(frozen=True, eq=False)
class Floating:
    """An upright ship at rest, in still water or poised on a wave.

    A hogging moment is positive. So is the shear force where the part of the ship aft of the
    section is heavier than its buoyancy.

    Attributes:
        form: The hull's watertight body.
        water: The density of the sea, and the height, length and place of any wave.
        points: The (n, 3) places of the ship's masses, in metres.
        masses: The n masses, in kg.
        draught: The height of the mean surface above z = 0 at mid-length, in metres.
        slope: How much the mean surface rises per metre forward. Trim by the bow is positive.
        free_surface_moment: The sum, over the slack tanks, of the liquid's density times the
            transverse second moment of its surface, in kg m.
    """

    form: Form
    water: Buoyancy
    points: Array
    masses: Array
    draught: float
    slope: float
    free_surface_moment: float = 0.0

    @classmethod
    def find(cls, model: Model, points: Array, masses: Array, water: Buoyancy) -> "Floating":
        """Find the draught and trim at which buoyancy balances weight.

        Args:
            model: The model, which gives the hull's shape.
            points: The (n, 3) places of all the ship's masses, in metres.
            masses: The n masses, in kg.
            water: The sea that it floats in.

        Raises:
            InputError: If the hull cannot float with these masses.
        """
        form = Form(model)
        length = np.ptp(form.edges)
        mass = masses.sum()
        centre = masses @ points[:, 0] / mass

        def imbalance(draught_and_slope: Array) -> list[float]:
            trial = cls(form, water, points, masses, *draught_and_slope)
            shares_of_weight = trial.buoyancy * form.step / GRAVITY / mass
            return [shares_of_weight.sum() - 1, shares_of_weight @ (form.x - centre) / length]

        half_immersed = [(form.keel + form.top) / 2, 0]
        found = least_squares(
            imbalance, half_immersed, x_scale=[1, 1 / length], xtol=1e-14, ftol=1e-14, gtol=1e-14
        )
        if np.abs(found.fun).max() > _BALANCED:
            raise InputError(
                f"the hull cannot float its {mass / 1e3:,.1f} t with their centre at x = {centre:.2f} m. "
                "Check the masses."
            )
        return cls(form, water, points, masses, *found.x)

    @property
    def mass(self) -> float:
        """The ship's whole mass, in kg."""
        return float(self.masses.sum())

    @property
    def centre_of_gravity(self) -> Array:
        """The x, y and z of the centre of that mass, in metres."""
        return self.masses @ self.points / self.mass

    @property
    def x(self) -> Array:
        """The places, in metres, at which `shear_force` and `bending_moment` are given."""
        return self.form.edges

    def surface(self, x: Array) -> Array:
        """Return the height of the water above z = 0, in metres.

        Unless `water` says otherwise, a wave is as long as the hull and has its crest at mid-length.

        Args:
            x: Places along the ship, in metres.
        """
        wave = wave_profile(self.water, (self.x[0], self.x[-1]), x)
        return self.draught + self.slope * (x - self.x.mean()) + wave

    @property
    def buoyancy(self) -> Array:
        """The upward force per length, in N/m, at the middle of each strip (`form.x`)."""
        return self.water.density_kg_m3 * GRAVITY * self.form.areas(self.surface(self.form.x))

    def _downward_forces(self) -> tuple[Array, Array]:
        """Return the x of every weight and of every strip's buoyancy, and those forces."""
        places = np.append(self.points[:, 0], self.form.x)
        forces = np.append(GRAVITY * self.masses, -self.buoyancy * self.form.step)
        return places, forces

    def _sum_aft(self, places: Array, values: Array) -> Array:
        """Return, at each of `x`, the sum of the values whose places are aft of it."""
        next_edge = np.searchsorted(self.x, places, "right").clip(1, _STRIPS)
        return np.cumsum(np.bincount(next_edge, values, len(self.x)))

    @property
    def shear_force(self) -> Array:
        """The vertical shear force at each of `x`, in N."""
        return self._sum_aft(*self._downward_forces())

    @property
    def bending_moment(self) -> Array:
        """The bending moment at each of `x`, in N m, from the vertical forces alone."""
        places, forces = self._downward_forces()
        return self.x * self.shear_force - self._sum_aft(places, forces * places)

    def particulars(self) -> dict[str, float]:
        """Return the hydrostatics at this position.

        Returns:
            `volume` displaced in m3 and `waterplane_area` in m2; and in metres
            `centre_of_buoyancy_x`, `centre_of_buoyancy_z`, `centre_of_flotation_x` and the
            transverse `metacentric_height`, which has no correction for free surfaces.
        """
        form = self.form

        def over_length(at_stations: list[float] | Array, weight: Array | float = 1.0) -> float:
            at_strips = np.interp(form.x, form.stations, at_stations)
            return float((at_strips * weight).sum() * form.step)

        levels = self.surface(form.stations)
        immersed = form.immersed(levels)
        # Shapely calls a cross-section's second coordinate y, and that is the ship's z.
        moments = [each.area * each.centroid.y if each.area else 0 for each in immersed]
        buoyancy_height = over_length(moments) / over_length(shapely.area(immersed))

        level_lines = shapely.linestrings([endless_line(Z, level) for level in levels])
        waterlines = shapely.intersection(form.bodies, level_lines)
        breadths = shapely.length(waterlines)
        waterplane_area = over_length(breadths)
        inertia = over_length([_second_moment_about_centreline(line) for line in waterlines])

        volume = self.mass / self.water.density_kg_m3
        metacentre = buoyancy_height + inertia / volume
        return {
            "volume": volume,
            "centre_of_buoyancy_x": float(self.buoyancy @ form.x / self.buoyancy.sum()),
            "centre_of_buoyancy_z": buoyancy_height,
            "waterplane_area": waterplane_area,
            "centre_of_flotation_x": over_length(breadths, form.x) / waterplane_area,
            "metacentric_height": metacentre - float(self.centre_of_gravity[2]),
        }

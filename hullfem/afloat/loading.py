"""A loading condition in plain values: the masses that a ship carries, and their free surfaces."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, pairwise, product

import numpy as np

from hullfem.arrays import Array, lengths
from hullfem.errors import InputError, located
from hullfem.geometry.outfit import port_box
from hullfem.geometry.spaces.columns import (
    area_vectors,
    clipped,
    surface_points,
    volume_below,
    volume_points,
)
from hullfem.geometry.spaces.finding import Spaces
from hullfem.geometry.spaces.space import Space
from hullfem.geometry.spaces.walls import sides_of
from hullfem.geometry.topology.bulkhead_deck import flood_level
from hullfem.geometry.topology.hull import Topology
from hullfem.model.conditions import Condition
from hullfem.model.fillings import Filling
from hullfem.model.outfit import SpreadMass, Tank
from hullfem.model.schema import TOLERANCE
from hullfem.units import SEA_WATER

_SLICES = 16
"""The contents of a tank are cut into this many slices along the ship, each of eight masses."""
_CUBE = np.array(list(product([-1.0, 1.0], repeat=3)))
_NO_VOLUME = 1e-9
_ROUNDED_UP = 1.001
"""A mass may be this many times what its tank holds, since a capacity is given to few digits."""
_TONNE = 1e3


@dataclass(frozen=True, eq=False)
class FreeSurface:
    """The level surface of the liquid in a tank that is not full.

    Attributes:
        name: That of the tank.
        density: That of the liquid, in kg/m³.
        area: In m².
        centre: Its x, y and z, in m.
        transverse_inertia: Its second moment about the line along the ship through its centre,
            in m⁴. It lessens the stability in heel.
        longitudinal_inertia: The same about the line across the ship, for trim.
    """

    name: str
    density: float
    area: float
    centre: Array
    transverse_inertia: float
    longitudinal_inertia: float


@dataclass(frozen=True, eq=False)
class Contents:
    """The liquid or the bulk cargo in one space. Its surface is level.

    Attributes:
        space: The tank or hold.
        surface: The z of the surface, in m. Above the top of the space, that in its air pipe.
        density: In kg/m³.
        repose: The angle of repose of a bulk cargo, in radians. It is zero for a liquid.
    """

    space: Space
    surface: float
    density: float
    repose: float

    @property
    def name(self) -> str:
        """The name of the tank."""
        return self.space.tank.name

    @property
    def _level(self) -> float:
        return min(self.surface, self.space.top)

    @cached_property
    def mass(self) -> float:
        """In kg."""
        return self.density * volume_below(self.space.triangles, self._level)

    @cached_property
    def centre(self) -> Array:
        """The x, y and z of the centre of gravity, in m."""
        points, volumes = volume_points(self.space.triangles, self._level)
        return volumes @ points / volumes.sum()

    def lumps(
        self, extent: tuple[float, float] = (-np.inf, np.inf), half: bool = False
    ) -> tuple[Array, Array]:
        """Return (n, 3) places in m, and masses in kg, with the contents' mass, centre and inertia.

        Args:
            extent: Only what is between these two x counts.
            half: Whether only what is to port counts.
        """
        boundary = clipped(self.space.triangles, 1, low=0 if half else -np.inf)
        places = [np.zeros((0, 3))]
        masses = [np.zeros(0)]
        start, end = np.clip(extent, *self.space.box[0]).tolist()
        for aft, forward in pairwise(np.linspace(start, end, _SLICES + 1)):
            points, volumes = volume_points(clipped(boundary, 0, aft, forward), self._level)
            if (volume := volumes.sum()) > _NO_VOLUME:
                centre = volumes @ points / volume
                arms = points - centre
                spread = arms.T * volumes @ arms / volume + _NO_VOLUME * np.eye(3)
                places.append(centre + _CUBE @ np.linalg.cholesky(spread).T)
                masses.append(np.full(len(_CUBE), self.density * volume / len(_CUBE)))
        return np.vstack(places), np.concatenate(masses)

    @property
    def free_surface(self) -> FreeSurface | None:
        """Its free surface. A bulk cargo has none, nor has a closed tank that is full."""
        is_pressed_up = np.isinf(self.space.open_top) and self.surface > self.space.top - TOLERANCE
        if self.repose or is_pressed_up:
            return None
        # Seen from above, the wetted walls cover just what the surface does.
        points, areas = surface_points(clipped(self.space.triangles, 2, high=self._level))
        plan_areas = areas[:, 2]
        area = plan_areas.sum()
        middle = plan_areas @ points[:, :2] / area
        for_trim, for_heel = plan_areas @ (points[:, :2] - middle) ** 2
        centre = np.append(middle, self._level)
        return FreeSurface(self.name, self.density, area, centre, for_heel, for_trim)


@dataclass(frozen=True, eq=False)
class Cargo:
    """A mass that one condition spreads over plating.

    Attributes:
        entry: The entry that gives it.
        points: (n, 3) places on the plating, in m.
        masses: The share of the mass at each, in kg.
    """

    entry: SpreadMass
    points: Array
    masses: Array


@dataclass(frozen=True, eq=False)
class Loading:
    """What the whole ship carries in one condition, beside the masses that it always has.

    Attributes:
        contents: What is in each tank or hold that is not empty.
        cargoes: The masses that lie on plating.
    """

    contents: tuple[Contents, ...] = ()
    cargoes: tuple[Cargo, ...] = ()

    def lumps(self) -> tuple[Array, Array]:
        """Return all of it as (n, 3) places in m, and n masses in kg."""
        parts = [(np.zeros((0, 3)), np.zeros(0))]
        parts += [each.lumps() for each in self.contents]
        parts += [(each.points, each.masses) for each in self.cargoes]
        points, masses = zip(*parts, strict=True)
        return np.vstack(points), np.concatenate(masses)

    @property
    def free_surfaces(self) -> list[FreeSurface]:
        """Those of the liquids in tanks that are not full."""
        return [surface for each in self.contents if (surface := each.free_surface)]


def _surface(spaces: Spaces, space: Space, filling: Filling, density: float) -> float:
    """Return the z up to which a filling fills a space."""
    if filling.flooded:
        framing = Topology(spaces.model).framing
        return max(flood_level(framing, x) for x in space.box[0])
    if filling.share is not None:
        return space.level_of(filling.share * space.volume)
    if filling.mass_t is not None:
        capacity = density * space.volume / _TONNE
        if filling.mass_t > _ROUNDED_UP * capacity:
            raise InputError(
                f"cannot hold {filling.mass_t:,g} t: at {density:g} kg/m³ it is full with "
                f'{capacity:,.1f} t. Check "mass_t" and "density_kg_m3".'
            )
        return space.level_of(_TONNE * filling.mass_t / density)
    given = (filling.surface_m, space.tank.surface_m, space.top)
    return next(z for z in given if z is not None)


def _contents(spaces: Spaces, space: Space, filling: Filling) -> Contents:
    tank = space.tank
    density = filling.density_kg_m3 or (SEA_WATER if filling.flooded else tank.density_kg_m3)
    repose = tank.repose_deg if filling.repose_deg is None else filling.repose_deg
    if filling.flooded:
        repose = 0
    surface = _surface(spaces, space, filling, density)
    if (repose or np.isfinite(space.open_top)) and surface > space.top + TOLERANCE:
        raise InputError(
            f"overflows: it holds its contents only up to z = {space.top:.4g} m, and they stand at "
            f"{surface:.4g} m. Lower their surface."
        )
    return Contents(space, surface, density, np.radians(repose))


def fillings_in(condition: Condition | None, tanks: tuple[Tank, ...]) -> list[tuple[Tank, Filling]]:
    """Return each tank that a condition fills, with its filling."""
    if condition is None or condition.tanks is None:
        return [(tank, Filling()) for tank in tanks if tank.surface_m is not None]
    listed = [(tank, condition.tanks[tank.name]) for tank in tanks if tank.name in condition.tanks]
    return [(tank, filling) for tank, filling in listed if 0 not in (filling.share, filling.mass_t)]


def _all_contents(spaces: Spaces, condition: Condition | None) -> Iterator[Contents]:
    for tank, filling in fillings_in(condition, spaces.model.tanks):
        for space in spaces.of(tank):
            with located(f'tank "{tank.name}"'):
                contents = _contents(spaces, space, filling)
            if contents.mass > _NO_VOLUME * contents.density:
                yield contents


def _check_apart(contents: tuple[Contents, ...]) -> None:
    for first, second in combinations(contents, 2):
        if np.isin(first.space.sides, second.space.sides).any():
            raise InputError(
                f'tank "{second.name}" overlaps tank "{first.name}": no plating parts them, so '
                "their contents would count twice. Fill only one, or put a bulkhead between them."
            )


def _cargo(spaces: Spaces, entry: SpreadMass) -> Cargo:
    model = spaces.model
    fronts = sides_of(spaces.walls.named(entry.on))[:, 0]
    triangles = spaces.walls.triangles(fronts)
    for axis, (low, high) in enumerate(port_box(model, entry)):
        triangles = clipped(triangles, axis, low - _NO_VOLUME, high + _NO_VOLUME)
    if model.hull.symmetric:
        triangles = np.concatenate([triangles, triangles * [1, -1, 1]])
    areas = lengths(area_vectors(triangles))
    if areas.sum() < TOLERANCE**2:
        raise InputError(f'mass "{entry.name}": hits nothing. Check "on" and its limits.')
    return Cargo(entry, triangles.mean(axis=1), _TONNE * entry.mass_t * areas / areas.sum())


def loading(spaces: Spaces, condition: Condition | None) -> Loading:
    """Return what a ship carries in a condition.

    Args:
        spaces: The ship's tanks and holds.
        condition: The condition. With None, each tank is filled to its own `surface_m`.

    Raises:
        InputError: If a tank leaks or overflows, or two that are filled share a space.
    """
    contents = tuple(_all_contents(spaces, condition))
    _check_apart(contents)
    masses = condition.masses if condition else ()
    return Loading(contents, tuple(_cargo(spaces, entry) for entry in masses))

"""The hydrostatics of an upright hull at a level waterline, from its immersed cross-sections."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from hullfem.afloat.floating import Form
from hullfem.arrays import Array
from hullfem.geometry.curves import Z, endless_line
from hullfem.geometry.surfaces import triangles as facets
from hullfem.geometry.surfaces.closing import DECIMALS, Cut, close
from hullfem.model.model import Model

HAIR = 1e-6
"""A cut is made this far inside a face, in metres, so that it does not lie in the face."""
_STRIPS = 160
_OFF_ROUND = 0.0731
"""The sections are moved by this share of a strip, off the round places where seams lie."""
_HALVINGS = 7
"""A strip across which the area jumps, as at a step or a transom, is halved up to so often."""
_JUMP = 0.015
"""The share of the greatest area by which two neighbouring sections may differ unrefined."""
_DIP = 0.9
"""A section with less than this share of the area on both sides of it lies in a seam."""
_UPRIGHT = 0.999
_FACET_SHARE = 1.5e-3
"""The length of a facet on curved plating, as a share of the modelled length."""


def exact_form(model: Model) -> Form:
    """Return a model's watertight body, with facets that are fine enough for a small hull too."""
    return Form(model, facet=_FACET_SHARE * np.ptp(model.extent))


@dataclass(frozen=True, eq=False)
class Immersion:
    """The part of a hull that is under water. Lengths are in metres.

    Attributes:
        level: The height of the water.
        x: The places of some cross-sections, rising. Between them, all varies linearly.
        bodies: The immersed area of each, as a shapely geometry in (y, z).
    """

    level: float
    x: Array
    bodies: Array

    def along(self, values: Array | list[float], power: int = 0) -> float:
        """Return the integral over the length of `values` at the sections, times x to a `power`."""
        ends = np.asarray(values)
        middles = (ends[1:] + ends[:-1]) / 2 * ((self.x[1:] + self.x[:-1]) / 2) ** power
        ends = ends * self.x**power
        return float(np.diff(self.x) @ (ends[:-1] + 4 * middles + ends[1:]) / 6)

    @cached_property
    def volume(self) -> float:
        """The displaced volume, in m³."""
        return self.along(shapely.area(self.bodies))

    @property
    def centre_of_buoyancy(self) -> Array:
        """The x, y and z of the centre of that volume."""
        moments = np.array(
            [
                body.area * np.ravel(body.centroid.xy) if body.area else (0, 0)
                for body in self.bodies
            ]
        )
        about_x = self.along(shapely.area(self.bodies), power=1)
        return np.array([about_x, *map(self.along, moments.T)]) / self.volume

    @cached_property
    def _waterlines(self) -> list[Array]:
        """For each section, the (n, 2) least and greatest y of each stretch of its waterline."""
        line = shapely.LineString(endless_line(Z, self.level - HAIR))
        stretches = [shapely.get_parts(body & line) for body in self.bodies]
        return [shapely.bounds(each[shapely.length(each) > 0])[:, [0, 2]] for each in stretches]

    def across_waterplane(self, power: int = 0) -> Array:
        """Return, for each section, the integral of y to a `power` along its waterline."""
        sums = [np.diff(limits ** (power + 1)).sum() for limits in self._waterlines]
        return np.array(sums) / (power + 1)

    def waterplane(self) -> "Waterplane | None":
        """Return the properties of the waterplane, or None if the hull is wholly under water."""
        breadths = self.across_waterplane()
        area = self.along(breadths)
        if not area:
            return None
        centre_x = self.along(breadths, power=1) / area
        centre_y = self.along(self.across_waterplane(1)) / area
        return Waterplane(
            area,
            centre_x,
            transverse_inertia=self.along(self.across_waterplane(2)) - area * centre_y**2,
            longitudinal_inertia=self.along(breadths, power=2) - area * centre_x**2,
        )


@dataclass(frozen=True)
class Waterplane:
    """Its area in m², the x of its centre in m, and its second moments about that centre in m⁴."""

    area: float
    centre_x: float
    transverse_inertia: float
    longitudinal_inertia: float


@dataclass(frozen=True, eq=False)
class ImmersedSurface(Immersion):
    """The part of a hull's surface that is under water.

    Attributes:
        cuts: The cross-section at each x, with what had to be done to close it.
        triangles: (n, 3, 3): the surface below the water.
    """

    cuts: list[Cut]
    triangles: Array

    @classmethod
    def of(cls, triangles: Array, level: float) -> "ImmersedSurface":
        """Cut a whole hull of (n, 3, 3) `triangles`, which must reach below z = `level`."""
        seam = facets.widest_seam(triangles)
        level = round(level - HAIR, DECIMALS)  # a lid on the waterplane is not under water
        wet = facets.below(triangles, level)
        slicer = facets.Slicer(wet)
        low, high = facets.bounds(wet)
        cuts: dict[float, Cut] = {}
        wanted = np.linspace(low[facets.X] + HAIR, high[facets.X] - HAIR, _STRIPS + 1)
        wanted[1:-1] += _OFF_ROUND * (wanted[1] - wanted[0])
        for _ in range(_HALVINGS + 1):
            cuts |= {x: close(slicer.at(x), seam, level) for x in wanted.tolist()}
            places = np.array(sorted(cuts))
            areas = np.array([cuts[x].body.area for x in places])
            jumps = np.abs(np.diff(areas)) > _JUMP * areas.max()
            wanted = ((places[1:] + places[:-1]) / 2)[jumps]

        beside = [np.interp(places + step, places, areas, 0, 0) for step in (-seam, seam)]
        places = places[areas >= _DIP * np.minimum(*beside)]
        kept = [cuts[x] for x in places]
        return cls(level, places, np.array([cut.body for cut in kept]), kept, wet)

    @property
    def outer_girths(self) -> Array:
        """The length of each section's outline, without its waterline."""
        return shapely.length(self.bodies) - self.across_waterplane()

    @property
    def wetted_area(self) -> float:
        """The area of the surface, in m², without any transverse bulkheads inside it."""
        vectors = facets.area_vectors(self.triangles)
        areas = np.linalg.norm(vectors, axis=1)
        is_transverse = np.abs(vectors[:, facets.X]) > _UPRIGHT * areas
        x, y, z = self.triangles[is_transverse].mean(axis=1).T
        padded = np.array([None, *self.bodies, None])
        aft = padded[np.searchsorted(self.x, x - 2 * HAIR)]
        forward = padded[np.searchsorted(self.x, x + 2 * HAIR) + 1]
        is_inside = shapely.contains_xy(aft, y, z) & shapely.contains_xy(forward, y, z)
        return float(areas.sum() - areas[is_transverse][is_inside].sum())

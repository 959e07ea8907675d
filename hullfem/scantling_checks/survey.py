"""What rules read off the structure: zones, spacings, keel, waterline and deadrise.

All lengths are in m and all angles in radians.
"""

import math
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
import shapely

from hullfem.arrays import Array
from hullfem.errors import InputError
from hullfem.geometry.cross_section import Sections
from hullfem.geometry.topology.hull import Topology
from hullfem.geometry.topology.weather import Walls
from hullfem.geometry.transverse import FAR
from hullfem.model.members import Bracket, Strake
from hullfem.model.model import Model
from hullfem.model.schema import TOLERANCE
from hullfem.rules.craft import Craft
from hullfem.rules.formulas import clamp
from hullfem.rules.ice.classes import forefoot_start
from hullfem.rules.scantlings import Spot
from hullfem.scantling_checks.fitted import grade as grade
from hullfem.scantling_checks.floors import Floors
from hullfem.units import GRAVITY, KNOT, SEA_WATER

_STEP = 0.25
"""The hull's angles are measured at every multiple of this x, and over this length each way."""
_OFF_THE_KEEL = 0.02
"""The bow's profile has left the keel line where it is this far above it."""


class FrameShare(NamedTuple):
    """A frame's x, and the x halfway to its neighbour aft and to its neighbour forward."""

    x: float
    aft: float
    forward: float


class Survey:
    """Measures a model's hull for the rules.

    Args:
        model: The model.
    """

    def __init__(self, model: Model) -> None:
        self.model = model
        self._angles = cache(self._find_angles)

    @cached_property
    def topology(self) -> Topology:
        """The fields and spans of the whole hull."""
        return Topology(self.model)

    @cached_property
    def floors(self) -> Floors:
        """The spans of the floors."""
        return Floors(self.topology.framing)

    @cached_property
    def walls(self) -> Walls:
        """What each part of a bulkhead is: shell, deckhouse or inner bulkhead."""
        return Walls(self.topology.framing)

    @property
    def sections(self) -> Sections:
        """The hull's cross-sections."""
        return self.topology.framing.sections

    def particular(self, key: str) -> float:
        """Return a key of [vessel], or refuse a model that lacks it."""
        if (value := getattr(self.model.vessel, key)) is None:
            raise InputError(f'this rule needs "{key}". Add it under [vessel].')
        return value

    def _displacement(self, box_volume: float) -> float:
        vessel = self.model.vessel
        if vessel.block_coefficient and not vessel.displacement_t:
            return vessel.block_coefficient * SEA_WATER * box_volume
        return 1e3 * self.particular("displacement_t")

    def _twin_sizes(self, draught: float) -> tuple[float | None, float | None]:
        """Return the hull spacing and the waterline breadth. A twin hull's are measured if not given."""
        spacing = self.model.vessel.hull_spacing_m
        wetted = self.model.vessel.waterline_breadth_m
        middle = sum(self.model.extent) / 2
        if (spacing and wetted) or not self._has_bottom or not self.is_twin(middle):
            return spacing, wetted
        sides = self.waterline(middle, draught)
        inner = sides[0]
        outer = sides[-1]
        return spacing or inner + outer, wetted or 2 * (outer - inner)

    def _midship_deadrise(self, length: float) -> float:
        given = self.model.vessel.deadrise_deg
        if given is None and self._has_bottom:
            return self.deadrise(clamp(length / 2, *self.model.extent))
        return math.radians(given or 0)

    def _forefoot(self, length: float) -> float | None:
        """Return where an ice class's forefoot starts. A keel that never rises ends at the bow."""
        vessel = self.model.vessel
        if vessel.ice_forefoot_m is not None or not vessel.ice_class:
            return vessel.ice_forefoot_m
        bays = self.topology.framing.bays
        keels = [self.sections.at(bay.middle).plating.bounds[1] for bay in bays]
        on_keel = [
            bay for bay, z in zip(bays, keels, strict=True) if z < np.nanmin(keels) + _OFF_THE_KEEL
        ]
        last = on_keel[-1]
        keel_end = length if last is bays[-1] else last.middle
        return forefoot_start(keel_end, float(np.median([b.forward - b.aft for b in bays])))

    @property
    def _has_bottom(self) -> bool:
        return bool(self.names("bottom", needed=False))

    @cached_property
    def craft(self) -> Craft:
        """The vessel's particulars in SI units. What [vessel] leaves out is measured on the hull."""
        vessel = self.model.vessel
        length, breadth, draught = map(self.particular, ("length_m", "breadth_m", "draught_m"))
        hull_spacing, waterline_breadth = self._twin_sizes(draught)
        in_g = vessel.vertical_acceleration_g
        return Craft(
            length=length,
            breadth=breadth,
            draught=draught,
            displacement=self._displacement(length * breadth * draught),
            speed=self.particular("speed_kn") * KNOT,
            waterline_breadth=waterline_breadth,
            service=vessel.service,
            acceleration_factor=vessel.acceleration_factor,
            acceleration=in_g * GRAVITY if in_g else None,
            wave_height=vessel.wave_height_m,
            hull_spacing=hull_spacing,
            submerged_breadth=vessel.submerged_breadth_m,
            submerged_breadth_length=vessel.submerged_breadth_length_m or 0.0,
            depth=vessel.depth_m,
            block=vessel.block_coefficient,
            deadrise=self._midship_deadrise(length),
            least_draught=vessel.least_draught_m,
            ice_class=vessel.ice_class,
            power=1e3 * vessel.power_kw if vessel.power_kw else None,
            ice_waterlines=vessel.ice_waterlines_m,
            ice_midbody=vessel.ice_midbody_m,
            ice_forefoot=self._forefoot(length),
        )

    def _half_breadth(self, x: float) -> float:
        """Return the outermost y on the waterline, or zero if the section is dry."""
        level = shapely.LineString([(0, self.craft.draught), (FAR, self.craft.draught)])
        _, _, outermost, _ = (self.sections.at(x).plating & level).bounds
        return float(np.nan_to_num(outermost))

    def _entrance(self, x: float) -> float:
        """Return the waterline's angle to the centreline, where it narrows forwards."""
        aft, forward = np.clip([x - _STEP, x + _STEP], *self.model.extent)
        narrowing = self._half_breadth(aft) - self._half_breadth(forward)
        return max(math.atan2(narrowing, forward - aft), 0)

    def _find_angles(self, x: float) -> tuple[float, float]:
        """Return the deadrise and the angle of entrance at x."""
        has_bottom = any(plate.strake.exposure == "bottom" for plate in self.sections.at(x).plates)
        deadrise = self.deadrise(x) if has_bottom else self.craft.deadrise
        return deadrise, self._entrance(x)

    def spot(self, strake: Strake, x: float, y: float, z: float) -> Spot:
        """Return a point of a strake with its zone, its cargo and the hull's angles there."""
        deadrise, entrance = self._angles(clamp(round(x / _STEP) * _STEP, *self.model.extent))
        cargo = 1e3 * strake.cargo_t_m2
        return Spot(strake.exposure, x, y, z, deadrise=deadrise, entrance=entrance, cargo=cargo)

    def names(self, *zones: str, needed: bool = True) -> list[str]:
        """Return the names of the strakes in some zones. If they are `needed`, none is an error."""
        names = [strake.name for strake in self.model.strakes if strake.exposure in zones]
        if needed and not names:
            raise InputError(
                f'this rule loads the {zones[0]}. Give its strakes zone = "{zones[0]}".'
            )
        return names

    def facets(self, x: float, *zones: str) -> Array:
        """Return the facets of some zones on the port side, with the inside on their left.

        The shape is (facets, 2, 2): each has two ends, and each end a y and a z.
        """
        names = self.names(*zones)
        lines = [plate.points for plate in self.sections.at(x).plates if plate.strake.name in names]
        if not lines:
            raise InputError(f"this rule loads the {zones[0]}, and there is none at x = {x:g} m.")
        facets = np.vstack([np.stack([line[:-1], line[1:]], axis=1) for line in lines])
        return facets[facets[:, :, 0].mean(axis=1) > -TOLERANCE]

    def keel(self, x: float) -> tuple[float, float]:
        """Return the y and z of the bottom's lowest point, or of the middle of a flat bottom."""
        y, z = self.facets(x, "bottom").reshape(-1, 2).T
        is_lowest = z < z.min() + TOLERANCE / 10
        inner = y[is_lowest].min()
        outer = y[is_lowest].max()
        middle = 0.0 if inner < TOLERANCE else (inner + outer) / 2
        return float(middle), float(z[is_lowest][0])

    def is_twin(self, x: float) -> bool:
        """Return whether the bottom at x stays clear of the centreline."""
        return self.facets(x, "bottom")[:, :, 0].min() > TOLERANCE

    def bottom_girth(self, x: float) -> float:
        """Return the girth of the bottom of one whole hull."""
        to_port = float(np.linalg.norm(np.diff(self.facets(x, "bottom"), axis=1), axis=2).sum())
        return to_port if self.is_twin(x) else 2 * to_port

    def deadrise(self, x: float) -> float:
        """Return the median slope over the bottom's breadth. That leaves out the bilge and keel."""
        runs, rises = np.abs(np.diff(self.facets(x, "bottom"), axis=1)[:, 0]).T
        slopes = np.arctan2(rises, runs)
        order = np.argsort(slopes)
        halfway = np.searchsorted(np.cumsum(runs[order]), runs.sum() / 2)
        return float(slopes[order][halfway])

    def crossings_of_level(self, x: float, z: float, *zones: str) -> list[float]:
        """Return each y at which the port plating of some zones passes a height, from inboard."""
        found = set()
        for facet in self.facets(x, *zones):
            facet_y, facet_z = facet[np.argsort(facet[:, 1])].T
            if facet_z[0] <= z < facet_z[1]:
                found.add(round(float(np.interp(z, facet_z, facet_y)), 4))
        return sorted(found)

    def waterline(self, x: float, draught: float) -> list[float]:
        """Return each y at which the port shell meets the waterline, from inboard."""
        found = self.crossings_of_level(x, draught, "side", "bottom", "wet-deck")
        if not found:
            raise InputError(
                f"no side plating reaches the waterline at z = {draught:g} m. "
                'Check "zone" and "draught_m".'
            )
        return found

    def frames(self) -> list[float]:
        """Return each x that has a frame, a floor or a bulkhead."""
        return [
            x
            for x, members in self.topology.framing.placed.items()
            if any(not isinstance(each.entry, Bracket) for each in members)
        ]

    @cached_property
    def _bulkheads(self) -> list[float]:
        return sorted(
            x
            for entry in self.model.bulkheads
            for _, x in entry.places(self.model.extent)
            if self.walls.is_in_hull(entry, x)
        )

    def bulkheads(self) -> list[float]:
        """Return each x that has a bulkhead in the hull. The ends of a deckhouse do not count."""
        return self._bulkheads

    def compartment(self, x: float) -> tuple[float, float]:
        """Return the bulkheads aft and forward of x, or else the ends of the model."""
        start, end = self.model.extent
        aft = max([start, *(at for at in self._bulkheads if at < x - TOLERANCE)])
        forward = min([end, *(at for at in self._bulkheads if at > x + TOLERANCE)])
        return float(aft), float(forward)

    @cached_property
    def frame_shares(self) -> list[FrameShare]:
        """Each frame or floor between the model's ends that is no bulkhead, from aft."""
        places = sorted({*self.frames(), *self.model.extent})
        bulkheads = self.bulkheads()
        return [
            FrameShare(x, (aft + x) / 2, (x + forward) / 2)
            for aft, x, forward in zip(places, places[1:], places[2:], strict=False)
            if all(abs(x - bulkhead) > TOLERANCE for bulkhead in bulkheads)
        ]

    def frame_near(self, x: float) -> FrameShare:
        """Return the frame nearest to x that is no bulkhead."""
        if not self.frame_shares:
            raise InputError(
                "this rule loads one frame, and the model has none between its ends. Add a [[frame]]."
            )
        return min(self.frame_shares, key=lambda share: abs(share.x - x))


_latest: list[Survey] = []


def survey_of(model: Model) -> Survey:
    """Return a survey of a model. Calls in a row for one model share it, and so measure once."""
    survey = next((each for each in _latest if each.model is model), None) or Survey(model)
    _latest[:] = [survey]
    return survey

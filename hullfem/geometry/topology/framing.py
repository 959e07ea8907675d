"""The stations and bays of a hull, and what the transverse members at each station hold."""

import math
from collections.abc import Callable, Hashable, Sequence
from functools import cache, cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from hullfem.arrays import Array
from hullfem.geometry.cross_section import Longitudinal, Plate, Section, Sections
from hullfem.geometry.hatches import hatches_at
from hullfem.geometry.lofting import is_prismatic
from hullfem.geometry.topology.cross_plates import cross_plates
from hullfem.geometry.topology.runs import Run, SectionRuns
from hullfem.geometry.transverse import (
    Placed,
    Webs,
    openings_in,
    plate_area,
    transverse_members,
    webs,
)
from hullfem.model.members import Bracket, Bulkhead, Floor, Frame, Girder
from hullfem.model.model import Model
from hullfem.model.schema import TOLERANCE, within

TOUCHING = 0.02
"""A member within this distance of a point, in metres, touches it. That leaves room for the
facets of two sections to differ."""


class Bay(NamedTuple):
    """The length of hull between two stations. No member begins or ends inside it."""

    number: int
    aft: float
    forward: float

    @property
    def middle(self) -> float:
        return (self.aft + self.forward) / 2


def girths_of_lines(plate: Plate) -> dict[Hashable, float]:
    """Where each line along the ship crosses a plate, measured along its facets."""
    girths = np.append(0, np.cumsum(np.linalg.norm(np.diff(plate.points, axis=0), axis=1)))
    return {label: s for s, labels in zip(girths, plate.labels, strict=True) for label in labels}


def _onto_plate(source: Plate, target: Plate, points: Array) -> Array:
    """Each point keeps its place between the lines along the ship that both plates have."""
    here, there = girths_of_lines(source), girths_of_lines(target)
    shared = np.array(sorted((here[label], there[label]) for label in here.keys() & there.keys()))
    girths = shapely.line_locate_point(shapely.LineString(source.points), shapely.points(points))
    moved = np.interp(girths, shared[:, 0], np.maximum.accumulate(shared[:, 1]))
    found = shapely.line_interpolate_point(shapely.LineString(target.points), moved)
    return shapely.get_coordinates(found)


def port_side(section: Section, points: Array) -> Array:
    """Points (y, z), folded onto the side that a symmetric section describes."""
    return np.column_stack([np.abs(points[:, 0]), points[:, 1]]) if section.symmetric else points


def follow(source: Section, target: Section, points: Array) -> tuple[Array, Array]:
    """Follow (n, 2) points of the plating along the ship, from one section to another.

    Returns:
        The points in the target, and a mask of those that got there. The others, whose strake
        ends before it, stay as they were.
    """
    if source is target:
        return points, np.ones(len(points), bool)
    namesakes = {plate.strake.name: plate for plate in target.plates}
    plates = [plate for plate in source.plates if plate.strake.name in namesakes]
    if not plates:
        return points, np.zeros(len(points), bool)
    folded = port_side(source, points)
    dots = shapely.points(folded)
    gaps = np.array([shapely.distance(shapely.LineString(plate.points), dots) for plate in plates])
    arrived, nearest = gaps.min(axis=0) < TOUCHING, gaps.argmin(axis=0)
    moved = folded.copy()
    for k in np.unique(nearest[arrived]):
        own = arrived & (nearest == k)
        moved[own] = _onto_plate(plates[k], namesakes[plates[k].strake.name], folded[own])
    moved[folded[:, 0] != points[:, 0], 0] *= -1
    return moved, arrived


class Framing:
    """A model's cross-sections and transverse members. Each is worked out when first asked for.

    Args:
        model: The hull.
        facet: The longest facet on curved plating, in m.
    """

    def __init__(self, model: Model, facet: float) -> None:
        self.model = model
        self.sections = Sections(model, facet)
        self.is_prismatic = is_prismatic(model)
        self.placed = transverse_members(model, model.extent)
        """The frames and plates at each x."""
        self.runs = cache(SectionRuns)
        """The runs of a section."""
        self.section_in: Callable[[Bay], Section] = cache(lambda bay: self.sections.at(bay.middle))
        """The section that describes a bay."""
        self._cross_plates = cross_plates(model)
        self._webs: dict[Hashable, Webs] = {}
        self._frame_runs: dict[Hashable, list[Run]] = {}

    @cached_property
    def bays(self) -> list[Bay]:
        """From aft to forward."""
        model = self.model
        if not model.strakes:
            return []
        limits = [strake.x_m for strake in model.strakes]
        limits += [girder.x_m for girder in model.girders]
        limits += [each.x_m for strake in model.strakes for each in strake.stiffeners]
        limits += [(s.stations[0].x_m, s.stations[-1].x_m) for s in model.strakes if s.stations]
        stations = list(self.placed)
        for x in [
            *model.extent,
            *self._cross_plates,
            *(x for pair in limits if pair for x in pair),
        ]:
            is_new = all(abs(x - other) > 3 * TOLERANCE for other in stations)
            if is_new and within(x, model.extent):
                stations.append(x)
        return [Bay(k, *ends) for k, ends in enumerate(pairwise(sorted(stations)))]

    def bays_in(self, extent: tuple[float, float]) -> list[Bay]:
        low, high = extent
        return [b for b in self.bays if b.forward > low + TOLERANCE and b.aft < high - TOLERANCE]

    def neighbour(self, bay: Bay, step: int) -> Bay | None:
        """The next bay aft (step -1) or forward (step 1), if there is one."""
        number = bay.number + step
        return self.bays[number] if 0 <= number < len(self.bays) else None

    def likeness(self, section: Section, placed: Sequence[Placed]) -> Hashable:
        """A key that is the same for stations whose webs are the same."""
        return section, *(
            (
                id(each.entry),
                each.floats,
                *openings_in(self.model, each),
                *hatches_at(self.model, each.entry.name, each.x),
            )
            for each in placed
        )

    def webs(self, section: Section, placed: Sequence[Placed]) -> Webs:
        """The outlines of some members that stand at one x."""
        key = self.likeness(section, placed)
        if key not in self._webs:
            self._webs[key] = webs(self.model, section, placed)
        return self._webs[key]

    def frames_at(self, x: float) -> list[Placed]:
        return [each for each in self.placed.get(x, ()) if isinstance(each.entry, Frame)]

    def plates_at(self, x: float) -> list[Placed]:
        """The bulkheads, floors and brackets."""
        return [each for each in self.placed.get(x, ()) if not isinstance(each.entry, Frame)]

    def touched_by_plates(self, x: float, points: Array, without: tuple[type, ...] = ()) -> Array:
        """A mask of the points (y, z) that a transverse plate at x touches, leaving out the
        entries of some classes."""
        touched = np.zeros(len(points), bool)
        if plates := self.plates_at(x):
            section = self.sections.at(x)
            dots = shapely.points(port_side(section, points))
            for each, area in zip(plates, self.webs(section, plates).areas, strict=True):
                if isinstance(each.entry, Bulkhead) and each.entry.is_shaped:
                    area = plate_area(section, each.entry)
                if not isinstance(each.entry, without):
                    touched |= shapely.dwithin(area, dots, TOUCHING)
        for plate in self._cross_plates.get(round(x, 3), ()):
            if plate.acts_as not in without:
                touched |= shapely.dwithin(plate.area, shapely.points(points), TOUCHING)
        return touched

    def _touched_by_other_frames(self, x: float, points: Array, strakes: Sequence[str]) -> Array:
        """A mask of the points on strakes with no frame at x that another strake's frame runs into,
        as a deck beam does into a bulkhead along the ship."""
        frames = self.frames_at(x)
        touched = ~np.isin(strakes, [name for each in frames for name in _on(each)]) & bool(frames)
        if touched.any():
            section, placed = self.sections.at(x), self.placed[x]
            areas = zip(placed, self.webs(section, placed).areas, strict=True)
            of_frames = np.array([area for each, area in areas if each in frames])
            dots = shapely.points(port_side(section, points[touched]))
            touched[touched] = shapely.dwithin(of_frames[:, None], dots, TOUCHING).any(axis=0)
        return touched

    def holds_plating(self, x: float, points: Array, strakes: Sequence[str]) -> Array:
        """A mask of the points of some strakes at which a member is welded to the plating."""
        framed = [name for each in self.frames_at(x) if not each.floats for name in _on(each)]
        held = np.isin(strakes, framed) | self.touched_by_plates(x, points)
        return held | self._touched_by_other_frames(x, points, strakes)

    def holds_stiffeners(self, x: float, points: Array, strakes: Sequence[str]) -> Array:
        """A mask of the points of some strakes at which a stiffener would be held.

        A floating frame holds stiffeners as a fixed one does. A bracket holds none, since nothing
        says that it is held itself.
        """
        framed = [name for each in self.frames_at(x) for name in _on(each)]
        held = np.isin(strakes, framed) | self.touched_by_plates(x, points, without=(Bracket,))
        return held | self._touched_by_other_frames(x, points, strakes)

    def is_walled_off(self, x: float, points: Array) -> bool:
        """Whether a bulkhead touches all of some points."""
        return bool(self.touched_by_plates(x, points, without=(Floor, Bracket)).all())

    def holds_frames(self, each: Longitudinal) -> bool:
        """Whether it is a girder that holds some frames: those that are no deeper than itself."""
        depths = [frame.shape.height for frame in self.model.frames if each.strake.name in frame.on]
        return isinstance(each.entry, Girder) and each.profile.height >= min(depths, default=0)

    def has_deeper_frame(self, x: float, girder: Longitudinal) -> bool:
        """Whether a frame at x is deeper than a girder on the same strake, and so holds it."""
        frames = [each.entry for each in self.frames_at(x) if isinstance(each.entry, Frame)]
        depths = [frame.shape.height for frame in frames if girder.strake.name in frame.on]
        return max(depths, default=0) > girder.profile.height

    def frame_runs(self, x: float) -> list[Run]:
        """The spans that a frame at x would have: between corners, deep girders and pillars."""
        section = self.sections.at(x)
        pillars = [pillar for pillar in self.model.pillars if pillar.places((x, x))]
        key = section, *map(id, pillars), *(id(each.entry) for each in self.frames_at(x))
        if key not in self._frame_runs:
            girders = filter(self.holds_frames, section.longitudinals)
            supports = [each.root for each in girders if not self.has_deeper_frame(x, each)]
            supports += [np.array(end) for each in pillars for end in (each.from_m, each.to_m)]
            self._frame_runs[key] = self.runs(section).between_corners(supports)
        return self._frame_runs[key]

    def pillars_under(self, girder: Longitudinal) -> list[float]:
        """Each x at which a pillar ends on a girder."""
        reach = girder.reach + 0.05
        return [
            x
            for pillar in self.model.pillars
            if min(math.dist(girder.tip, end) for end in (pillar.from_m, pillar.to_m)) < reach
            for _, x in pillar.places(self.model.extent)
        ]

    def compartment(self, x: float) -> tuple[float, float]:
        """The bulkheads aft and forward of x, or else the ends of the model."""
        extent = self.model.extent
        walls = [at for entry in self.model.bulkheads for _, at in entry.places(extent)]
        aft = max([extent[0], *(at for at in walls if at < x - TOLERANCE)])
        forward = min([extent[1], *(at for at in walls if at > x + TOLERANCE)])
        return float(aft), float(forward)


def _on(placed: Placed) -> Sequence[str]:
    return placed.entry.on if isinstance(placed.entry, Frame) else ()

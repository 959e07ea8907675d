"""The frames, bulkheads, floors and brackets at one x, as areas in the cross-section."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import shapely

from hullfem.arrays import Array
from hullfem.errors import InputError
from hullfem.geometry.areas import GRID, merged, tidied
from hullfem.geometry.curves import FAR, Y, Z, endless_line, mirror_image
from hullfem.geometry.frame_bands import frame_bands
from hullfem.geometry.frame_lines import is_one_sided
from hullfem.geometry.hatches import cut_by_hatches
from hullfem.geometry.plate_shapes import plate_shape
from hullfem.geometry.section_members import Section
from hullfem.model.members import Bulkhead, Frame
from hullfem.model.model import Model
from hullfem.model.outfit import Opening
from hullfem.model.profiles import Flange, Profile
from hullfem.model.schema import TOLERANCE, within

_ON_THE_EDGE = 5 * TOLERANCE


@dataclass(frozen=True, eq=False)
class Placed:
    """One of the frames or transverse plates that an entry of the model repeats along the ship.

    Attributes:
        entry: The entry.
        number: Which of the entry's members it is.
        x: Its place along the ship, in metres.
    """

    entry: Frame | Bulkhead
    number: int
    x: float

    @property
    def name(self) -> str:
        """Its own name, such as "frame 12" or "bulkhead at 7 m"."""
        return self.entry.title(self.number, self.x)

    @property
    def floats(self) -> bool:
        """Whether it is a frame that sits on the stiffeners, clear of the plating."""
        return isinstance(self.entry, Frame) and self.entry.floats(self.number)


@dataclass(frozen=True, eq=False)
class Webs:
    """The shapes of the transverse members at one x. For a symmetric hull, the port half.

    Attributes:
        areas: For each member, the area of its plate or web, less its openings. It is empty for
            a frame that is made of beams, for a member that earlier ones cover, and for a
            corrugated or raked bulkhead, which is built of flat plates in space.
        gap: The space between floating frames and the plating.
        unflanged: The free edges that get no flange: the ends of frames, and the rims of openings.
        ribs: For each member, the two ends of each of its own stiffeners.
        one_sided: The part of the areas that has no mirror image: webs on centreline plating.
        cut_away: For each member, what hatches take out of it.
    """

    areas: list[shapely.Geometry]
    gap: shapely.Geometry
    unflanged: shapely.Geometry
    ribs: list[list[Array]]
    one_sided: shapely.Geometry
    cut_away: list[shapely.Geometry]

    @cached_property
    def mirrored_areas(self) -> list[shapely.Geometry]:
        """For each member, the part of its area that is not one-sided."""
        if self.one_sided.is_empty:
            return self.areas
        return [tidied(area - self.one_sided) for area in self.areas]

    def is_seat(self, points: Array) -> Array:
        """Return a mask of the (n, 2) points of free edges at which a floating frame has its seat."""
        return shapely.dwithin(self.gap, shapely.points(points), _ON_THE_EDGE)

    def is_flanged(self, points: Array) -> Array:
        """Return a mask of the (n, 2) points of free edges that get their member's flange."""
        is_bare = shapely.dwithin(self.unflanged, shapely.points(points), _ON_THE_EDGE)
        return ~is_bare & ~self.is_seat(points)


def _replaces(entry: Frame | Bulkhead, other: Frame | Bulkhead) -> bool:
    """Say whether one frame takes another's place, as a web frame does an ordinary frame's."""
    if not (isinstance(entry, Frame) and isinstance(other, Frame)):
        return False
    return bool(set(entry.on) & set(other.on)) and entry.shape.height > other.shape.height


def transverse_members(model: Model, extent: tuple[float, float]) -> dict[float, list[Placed]]:
    """Return the transverse members between two x, by their x rounded to the millimetre.

    Where two at one x overlap, the earlier one has the place. Bulkheads come first, then floors,
    brackets and frames. Frames are in the model's order, but that a deeper one comes before any
    that stands on the same strake.
    """
    found: dict[float, list[Placed]] = defaultdict(list)
    entries: tuple[Frame | Bulkhead, ...] = (*model.transverse_plates, *model.frames)
    for entry in entries:
        for number, x in entry.places(extent):
            rounded = round(x, 3) + 0.0  # adding zero turns -0.0 into 0.0
            earlier = found[rounded]
            replaced = [k for k, each in enumerate(earlier) if _replaces(entry, each.entry)]
            earlier.insert(min(replaced, default=len(earlier)), Placed(entry, number, x))
    return dict(sorted(found.items()))


def plate_flange(entry: Bulkhead) -> Flange:
    """Return the flat bar along the free edges of a transverse plate. It has no area if none."""
    if not entry.flange:
        return Flange()
    bar = Profile.parse(entry.flange)
    return Flange(bar.web_height, bar.web_thickness)


def openings_in(model: Model, member: Placed) -> list[Opening]:
    """Return the openings that are cut in one transverse member."""
    found = []
    for opening in model.openings:
        x = opening.centre_m[0]
        if member.entry.name in opening.on and within(member.x, opening.x_m or (x, x)):
            found.append(opening)
    return found


def outlines_of(model: Model, opening: Opening) -> list[shapely.Polygon]:
    """Return an opening in a transverse member, and in a symmetric hull its mirror image too."""
    centre = np.array(opening.centre_m[1:], float)
    centres = [centre, mirror_image(centre)] if model.hull.symmetric else [centre]
    return [opening.outline(each) for each in centres]


def holes_in(model: Model, member: Placed) -> shapely.Geometry:
    """Return the area of all the openings in one transverse member, on both sides of the ship."""
    outlines = [
        outline for opening in openings_in(model, member) for outline in outlines_of(model, opening)
    ]
    return shapely.union_all(outlines) if outlines else shapely.Polygon()


def plate_area(section: Section, entry: Bulkhead) -> shapely.Geometry:
    """Return what a transverse plate fills, before other members and openings are taken out."""
    return plate_shape(section, entry).area


def _ribs(entry: Frame | Bulkhead, area: shapely.Geometry) -> list[Array]:
    """Return the two ends of each stiffener on a transverse plate.

    They stand at whole spacings from the centreline or the baseline. One that would be shorter
    than half a spacing, or run within a quarter of a spacing of an edge, is left out.
    """
    if isinstance(entry, Frame) or entry.stiffeners is None or area.is_empty:
        return []
    spacing = entry.stiffeners.spacing_mm / 1000
    spaced_along = Y if entry.stiffeners.direction == "vertical" else Z
    least, greatest = np.reshape(area.bounds, (2, 2))[:, spaced_along]
    ribs = []
    for number in np.arange(np.ceil(least / spacing), np.floor(greatest / spacing) + 1):
        line = shapely.LineString(endless_line(spaced_along, spacing * number))
        for part in shapely.get_parts(shapely.line_merge(line & area)):
            middle = part.interpolate(0.5, normalized=True)
            if part.length > spacing / 2 and area.boundary.distance(middle) > spacing / 4:
                ribs.append(np.array(part.coords)[[0, -1]])
    return ribs


def _to_port(ribs: list[Array]) -> list[Array]:
    """Return the part of each upright or level rib that is on the centreline or to port of it."""
    return [np.maximum(rib, [0, -FAR]) for rib in ribs if rib[:, Y].max() >= 0]


def _less_openings(model: Model, member: Placed, area: shapely.Geometry) -> shapely.Geometry:
    holes = holes_in(model, member)
    openings = openings_in(model, member)
    if openings and not area.is_empty and not area.intersects(holes):
        raise InputError(
            f'opening "{openings[0].name}": is not in "{member.name}". Check "centre_m".'
        )
    return area - holes


def _cut_away(model: Model, section: Section, member: Placed) -> shapely.Geometry:
    if not isinstance(member.entry, Frame):
        return shapely.Polygon()
    return cut_by_hatches(model, section, member.entry, member.floats, member.x)


def webs(model: Model, section: Section, placed: Sequence[Placed]) -> Webs:
    """Return the shapes of the transverse members at one x.

    Args:
        model: The model.
        section: The cross-section at that x.
        placed: The members there, in the order that `transverse_members` gives.
    """
    frames = {
        member: (member.entry, member.floats)
        for member in placed
        if isinstance(member.entry, Frame) and not member.entry.as_beams
    }
    # A flange of shells bends wherever its line has a kink, so its knees need short facets.
    longest_facet = model.mesh.size_mm / 1000 if model.mesh.stiffeners == "shell" else np.inf
    plates = {
        member: tidied(plate_area(section, member.entry))
        for member in placed
        if isinstance(member.entry, Bulkhead)
    }
    find_bands = partial(
        frame_bands, section, list(frames.values()), longest_facet, plates=list(plates.values())
    )
    bands = find_bands()
    frame_webs = {member: band - bands.gap for member, band in zip(frames, bands.webs, strict=True)}
    cut_away = [_cut_away(model, section, member) for member in placed]

    modelled_side = shapely.box(0 if section.symmetric else -FAR, -FAR, FAR, FAR)
    taken = shapely.Polygon()
    areas = []
    ribs = []
    for member, cut in zip(placed, cut_away, strict=True):
        wanted = plates.get(member) or tidied(frame_webs.get(member, shapely.Polygon()) - cut)
        still_free = tidied(shapely.difference(wanted, taken, grid_size=GRID))
        taken = shapely.union(taken, wanted, grid_size=GRID)
        if isinstance(member.entry, Bulkhead) and member.entry.is_shaped:
            still_free = shapely.Polygon()
        area = _less_openings(model, member, still_free)
        areas.append(tidied(area & modelled_side))
        own_ribs = _ribs(member.entry, area)
        ribs.append(_to_port(own_ribs) if section.symmetric else own_ribs)

    holes = [holes_in(model, member) for member in placed]
    rims = [hole.boundary for hole in (*holes, *cut_away) if not hole.is_empty]
    ends = [bands.ends]
    one_sided = shapely.Polygon()
    if any(
        is_one_sided(section, each, plate)
        for each, _ in frames.values()
        for plate in section.plates
    ):
        mirrored = find_bands(one_sided=False)
        ends.append(mirrored.ends)
        two_sided = merged([*mirrored.webs, *plates.values()])
        one_sided = tidied(shapely.difference(merged(areas), two_sided, grid_size=GRID))
    return Webs(areas, bands.gap, shapely.union_all([*ends, *rims]), ribs, one_sided, cut_away)

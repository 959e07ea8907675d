"""Gathers the plates, stiffeners and pillars of an OCX file, and notes what cannot be imported."""

import math
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from xml.etree.ElementTree import Element

import numpy as np
import shapely

from hullfem.arrays import Array
from hullfem.errors import located
from hullfem.formats.importing.draft import DERIVED
from hullfem.formats.importing.ocx.catalogues import Bar, Materials, bar_of
from hullfem.formats.importing.ocx.curves import UnsupportedError, hole_outline, polyline
from hullfem.formats.importing.ocx.document import Document, child, direction, name_of, title
from hullfem.formats.importing.ocx.flats import FLAT, Flat, Stiffener, share_out
from hullfem.model.profiles import Profile

_SQUARE = math.cos(math.radians(3))
"""A web stands square to its plate if the cosine of its tilt is more than this."""
_LAPPED = 0.5
"""A plate is a lug or a doubler if this share of it lies on a larger one."""
_PLACED = 0.95
"""A bar is on its plates if this share of its length is."""


@dataclass(frozen=True, eq=False)
class Post:
    """A pillar: its element, the (2, 3) places of its ends in m, its profile and its material."""

    part: Element
    ends: Array
    bar: Bar
    material: str


class Structure:
    """What a model can hold of an OCX file.

    Attributes:
        materials: The materials of its parts.
        flats: Its plates and brackets, with their stiffeners.
        posts: Its pillars.
        masses: The mass, in kg, that the model gives to each part that was imported.
        left_out: The parts that were not, by their kind and the reason.
        remarks: The names of the parts that were changed, by a sentence on how.
    """

    def __init__(self, document: Document) -> None:
        self._document = document
        self.materials = Materials(document)
        self.flats: list[Flat] = []
        self.posts: list[Post] = []
        self.masses: dict[Element, float] = {}
        self.left_out: dict[tuple[str, str], list[Element]] = defaultdict(list)
        self.remarks: dict[str, list[str]] = defaultdict(list)

        vessel = document.vessel
        panels = {part: panel for panel in vessel.iter("Panel") for part in panel.iter()}
        for part in vessel.iter("Plate"):
            with self._importing(part):
                self.flats.append(self._flat(part, panels.get(part, part)))
        plates = list(self.flats)
        on_panel = defaultdict(list)
        for flat in plates:
            on_panel[flat.panel].append(flat)
        for owner in (*vessel.iter("Panel"), *vessel.iter("Plate")):
            self._cut_holes(
                owner, on_panel[owner] or [flat for flat in plates if flat.part is owner]
            )
        for part in (*vessel.iter("Stiffener"), *vessel.iter("EdgeReinforcement")):
            with self._importing(part):
                self._add_stiffener(part, on_panel[panels[part]] if part in panels else plates)
        for part in vessel.iter("Bracket"):
            with self._importing(part):
                self._add_bracket(part)
        for part in vessel.iter("Pillar"):
            with self._importing(part):
                self._add_pillar(part)
        for flat in self.flats:
            if flat.is_bracket:
                flat.fill_copes()
        self._leave_out_lapped_plates()
        for flat in self.flats:
            area = sum(piece.area for piece in flat.pieces)
            self.masses[flat.part] = area * flat.thickness * self.materials.density(flat.material)
        self._link_brackets()

    @contextmanager
    def _importing(self, part: Element) -> Iterator[None]:
        try:
            with located(title(part)):
                yield
        except UnsupportedError as reason:
            self.left_out[part.tag, str(reason)].append(part)

    def _flat(self, part: Element, panel: Element) -> Flat:
        document = self._document
        contour = part.find("OuterContour")
        if contour is None and len(list(panel.iter("Plate"))) == 1:
            contour = panel.find("OuterContour")
        if contour is None:
            raise UnsupportedError("outline is not in the file")
        outline = polyline(document, contour)
        material = child(part, "PlateMaterial")
        thickness = document.quantity(material, "Thickness")
        return Flat.within(outline, part, panel, thickness, self.materials.name(material))

    def _cut_holes(self, owner: Element, flats: list[Flat]) -> None:
        for hole in (*owner.findall("CutBy/*"), *owner.findall("InnerContour")):
            with located(title(owner)), self._importing(hole):
                outline = hole_outline(self._document, hole)
                cut = [flat for flat in flats if len(outline) > 3 and flat.has_in_plane(outline)]
                if not cut:
                    raise UnsupportedError("outline is in the plane of no plate")
                for flat in cut:
                    flat.shape -= flat.area_inside(outline)

    def _bar(self, part: Element) -> tuple[Bar, str]:
        """The profile of a stiffener or a pillar, and the name of its material."""
        section = self._document.target(child(part, "SectionRef"))
        return bar_of(self._document, section), self.materials.name(child(part, "MaterialRef"))

    def _mass_per_length(self, bar: Bar, material: str) -> float:
        return Profile.parse(bar.designation).constants().area * self.materials.density(material)

    def _is_face_bar(self, part: Element, bar: Bar) -> bool:
        """Whether a bar is a flat one that lies evenly across a plate's edge."""
        offset = part.find("SectionRef/OffsetV")
        if offset is None or not bar.designation.startswith("FB"):
            return False
        shift = abs(self._document.quantity(part, "SectionRef/OffsetV"))
        return math.isclose(shift, Profile.parse(bar.designation).height / 2, rel_tol=0.2)

    def _add_stiffener(self, part: Element, flats: list[Flat]) -> None:
        bar, material = self._bar(part)
        trace = polyline(self._document, child(part, "TraceLine"))
        lines = share_out(trace, flats)
        if not lines:
            raise UnsupportedError("plate is not imported")
        webs = [direction(each) for each in part.findall("Inclination/WebDirection")]
        if not webs:
            self.remarks["These have no web direction, so check their side"].append(name_of(part))
        if any(abs(web @ flat.axes[2]) < _SQUARE for web in webs for flat, _ in lines):
            self.remarks["These lean, and are stood square to their plates"].append(name_of(part))
        is_face_bar = self._is_face_bar(part, bar)
        for flat, ends in lines:
            web = flat.axes[2] if not webs or webs[0] @ flat.axes[2] > 0 else -flat.axes[2]
            if is_face_bar:
                halves = [Stiffener(ends, way, _half_of(bar), material) for way in (web, -web)]
                flat.stiffeners += halves
            else:
                flat.stiffeners.append(Stiffener(ends, web, bar, material))
        length = sum(float(np.linalg.norm(ends[1] - ends[0])) for _, ends in lines)
        if length < _PLACED * np.linalg.norm(np.diff(trace, axis=0), axis=1).sum():
            self.remarks["These run off the imported plates, and are cut short"].append(
                name_of(part)
            )
        self.masses[part] = length * self._mass_per_length(bar, material)

    def _add_bracket(self, part: Element) -> None:
        self.flats.append(self._flat(part, part))
        if part.find("BracketParameters/FlangeEdgeReinforcement") is not None:
            self.remarks["These brackets lose their flanges"].append(name_of(part))

    def _add_pillar(self, part: Element) -> None:
        bar, material = self._bar(part)
        trace = polyline(self._document, child(part, "TraceLine"))
        ends = trace[[0, -1]]
        length = float(np.linalg.norm(ends[1] - ends[0]))
        if np.ptp(trace[:, 0]) > FLAT:
            raise UnsupportedError("ends are not at one x")
        if shapely.LineString(trace[:, 1:]).length > length + FLAT:
            raise UnsupportedError("line is curved")
        self.posts.append(Post(part, ends, bar, material))
        self.masses[part] = length * self._mass_per_length(bar, material)

    def _leave_out_lapped_plates(self) -> None:
        corners = [flat.in_ship(flat.shape.envelope) for flat in self.flats]
        plans = [shapely.MultiPoint(each[:, :2]).envelope.buffer(FLAT) for each in corners]
        covered = np.zeros(len(self.flats))
        for index, other in shapely.STRtree(plans).query(np.array(plans, object)).T:
            flat = self.flats[index]
            is_larger = (self.flats[other].shape.area, index) > (flat.shape.area, other)
            if is_larger and not flat.stiffeners:
                covered[index] += flat.area_shared_with(self.flats[other])
        for flat, area in list(zip(self.flats, covered, strict=True)):
            if area >= _LAPPED * flat.shape.area:
                reason = "place is that of a larger plate, as a lug's or a doubler's is"
                self.left_out[flat.part.tag, reason].append(flat.part)
                self.flats.remove(flat)

    def _link_brackets(self) -> None:
        stiffeners = [each for flat in self.flats for each in flat.stiffeners]
        feet = np.reshape([each.ends[0] for each in stiffeners], (-1, 3))
        for flat in list(self.flats):
            if flat.is_bracket:
                for index in np.flatnonzero(np.abs((feet - flat.origin) @ flat.axes[2]) < FLAT):
                    if link := flat.link_to(stiffeners[index]):
                        link.material = self.materials.weightless(stiffeners[index].material)
                        self.flats.append(link)


def _half_of(flat_bar: Bar) -> Bar:
    profile = Profile.parse(flat_bar.designation)
    designation = f"FB{500 * profile.height:g}x{1000 * profile.web_thickness:g}"
    return Bar(designation, f"{DERIVED}: half of a face bar {flat_bar.designation} on each side")

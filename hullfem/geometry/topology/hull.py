"""The topology of a length of hull."""

from collections.abc import Iterator
from functools import cached_property
from weakref import WeakValueDictionary

import numpy as np
import shapely

from hullfem.geometry.cross_section import Longitudinal, Section
from hullfem.geometry.flats.trimming import Flats
from hullfem.geometry.topology.flat_plates import fields_and_spans
from hullfem.geometry.topology.frames import frame_spans, frame_web, pillar_spans
from hullfem.geometry.topology.framing import TOUCHING, Framing
from hullfem.geometry.topology.longitudinals import Longitudinals, sides_of
from hullfem.geometry.topology.members import transverse_member
from hullfem.geometry.topology.parts import ALONG_SHIP, Crossing, Field, Span, at_x
from hullfem.geometry.topology.plating import PlatingFields
from hullfem.geometry.topology.transverse_plates import TransversePlates
from hullfem.geometry.transverse import Placed
from hullfem.model.members import Frame
from hullfem.model.model import Model
from hullfem.model.schema import TOLERANCE, within

FACET = 0.1
"""The longest facet on curved plating, in m, where no mesh sets it."""


class Topology:
    """The fields, spans and crossings of a hull. Each list is made when first asked for.

    Args:
        model: The hull.
        extent: Only what reaches into this length, in m, is listed; by default all. A field or
            span that goes on beyond it keeps its whole size.
        facet: The longest facet on curved plating, in m.
    """

    def __init__(
        self, model: Model, extent: tuple[float, float] | None = None, facet: float = FACET
    ) -> None:
        self.model = model
        self.extent = extent or model.extent
        self.framing = Framing(model, facet)
        self.plating = PlatingFields(self.framing)
        self.flats = Flats(self.framing)
        self._longitudinals = Longitudinals(self.framing, self.plating)
        self._stations = [x for x in self.framing.placed if within(x, self.extent)]

    @cached_property
    def _on_plates(self) -> list[tuple[list[Field], list[Span]]]:
        plates = TransversePlates(self.framing)
        return [plates.at(x) for x in self._stations]

    @cached_property
    def _on_flats(self) -> list[tuple[list[Field], list[Span]]]:
        aft, forward = self.extent
        return [
            fields_and_spans(self.model, flat)
            for flat in self.flats.all
            if flat.box[0, 0] < forward + TOLERANCE and flat.box[1, 0] > aft - TOLERANCE
        ]

    @cached_property
    def _frame_spans(self) -> list[tuple[Placed, Span]]:
        return [pair for x in self._stations for pair in frame_spans(self.framing, x)]

    @cached_property
    def frame_webs(self) -> dict[Span, Field]:
        """The web of each frame's span."""
        webs = {span: frame_web(self.framing, placed, span) for placed, span in self._frame_spans}
        return {span: web for span, web in webs.items() if web}

    @cached_property
    def fields(self) -> list[Field]:
        """Those of plating, of girders' and frames' webs, and of all other plates."""
        bays = self.framing.bays_in(self.extent)
        cells = (cell for bay in bays for cell in self.plating.cells(bay))
        return [
            *dict.fromkeys(map(self.plating.field, cells)),
            *self._longitudinals.girder_webs(bays),
            *self.frame_webs.values(),
            *(field for fields, _ in self._on_plates for field in fields),
            *(field for fields, _ in self._on_flats for field in fields),
        ]

    @cached_property
    def spans(self) -> list[Span]:
        """Those of stiffeners, girders, frames, plates' stiffeners and pillars."""
        return [
            *self._longitudinals.spans(self.framing.bays_in(self.extent)),
            *(span for _, span in self._frame_spans),
            *(span for _, spans in self._on_plates for span in spans),
            *(span for _, spans in self._on_flats for span in spans),
            *pillar_spans(self.model, self.extent),
        ]

    @cached_property
    def crossings(self) -> list[Crossing]:
        """Those of the longitudinal stiffeners with the frames, floors and bulkheads."""
        return [crossing for x in self._stations for crossing in self._crossings_at(x)]

    def _first_met(self, section: Section, x: float, stiffener: Longitudinal) -> Placed | None:
        placed = self.framing.placed[x]
        web = shapely.LineString([stiffener.root, stiffener.tip])
        for each, area in zip(placed, self.framing.webs(section, placed).areas, strict=True):
            is_on_it = isinstance(each.entry, Frame) and stiffener.strake.name in each.entry.on
            if is_on_it or shapely.dwithin(area, web, TOUCHING):
                return each
        return None

    def _crossings_at(self, x: float) -> Iterator[Crossing]:
        section = self.framing.sections.at(x)
        frames = {each: transverse_member(self.model, each) for each in self.framing.placed[x]}
        for member, each in self._longitudinals.members_in(section).items():
            if member.kind == "stiffener" and (met := self._first_met(section, x, each)):
                for side in sides_of(section, each):
                    axes = np.array(
                        [ALONG_SHIP, at_x(each.sideways * side), at_x(each.normal * side)]
                    )
                    yield Crossing(member, frames[met], at_x(each.root * side, x), axes)


_IN_USE: WeakValueDictionary[tuple[int, tuple[float, float], float], Topology] = (
    WeakValueDictionary()
)


def topology_of(model: Model, extent: tuple[float, float], facet: float) -> Topology:
    """A topology that meshes of one length of one model share, for as long as any of them lives."""
    key = id(model), extent, facet
    if (topology := _IN_USE.get(key)) is None:
        topology = _IN_USE[key] = Topology(model, extent, facet)
    return topology

"""The fields of bulkheads, floors and brackets, and the spans of their stiffeners."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from hullfem.arrays import Array, unit
from hullfem.geometry.areas import offset
from hullfem.geometry.cross_section import Section
from hullfem.geometry.topology.framing import Framing
from hullfem.geometry.topology.members import bulkhead_stiffener_member, transverse_member
from hullfem.geometry.topology.outlines import free_sides, sizes_of
from hullfem.geometry.topology.parts import ALONG_SHIP, Edge, End, Field, Span, at_x
from hullfem.geometry.topology.runs import MIRROR
from hullfem.geometry.transverse import Placed, holes_in, openings_in
from hullfem.model.members import Frame, Girder
from hullfem.model.outfit import Opening
from hullfem.model.schema import TOLERANCE
from hullfem.units import MM

_CUT = 3 * TOLERANCE
"""Half the width of the cut that a stiffener makes in the outline of its plate."""
_AXES = np.array([[0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [1.0, 0.0, 0.0]])


@dataclass(frozen=True, eq=False)
class _Panel:
    """A field's shape in the cross-section, which serves every station that is alike."""

    outline: shapely.Polygon
    sizes: tuple[float, float]
    is_free: Array
    """(2, 2): in y and in z, whether nothing holds its low and its high edge."""
    openings: tuple[Opening, ...]


@dataclass(frozen=True, eq=False)
class _Rib:
    """A stiffener's span in the cross-section."""

    points: Array
    ends: tuple[End, End]
    beside: list[int]


def _both_sides(section: Section, shape: shapely.Geometry) -> shapely.Geometry:
    if not section.symmetric:
        return shape
    return shapely.union(shape, shapely.transform(shape, lambda points: points * MIRROR))


def _divided_by_girders(section: Section, area: shapely.Geometry) -> list[shapely.Geometry]:
    """A girder divides a plate only where it passes right through it."""
    webs = [
        [each.root, each.tip] for each in section.longitudinals if isinstance(each.entry, Girder)
    ]
    cuts = _both_sides(section, shapely.MultiLineString(webs)).buffer(TOLERANCE, cap_style="square")
    parts = shapely.get_parts(area - cuts)
    if len(parts) == len(shapely.get_parts(area)):
        return [area]
    return [offset(offset(part, _CUT), -_CUT) for part in parts]


class TransversePlates:
    """Divides each plate by the plating, the girders and its own stiffeners."""

    def __init__(self, framing: Framing) -> None:
        self._framing = framing
        self._shapes: dict[Hashable, tuple[list[_Panel], list[_Rib]]] = {}

    def _divide(
        self, section: Section, plates: list[Placed], k: int
    ) -> tuple[list[_Panel], list[_Rib]]:
        model, made = self._framing.model, self._framing.webs(section, plates)
        area = _both_sides(section, made.areas[k])
        if area.is_empty:
            return [], []
        lines = shapely.line_merge(_both_sides(section, shapely.MultiLineString(made.ribs[k])))
        plating, holes = section.plating.buffer(TOLERANCE), holes_in(model, plates[k])
        cuts = shapely.union(plating, lines.buffer(_CUT, cap_style="square"))
        webs = [[each.root, each.tip] for each in section.longitudinals]
        others = [other for j, other in enumerate(made.areas) if j != k]
        holding = _both_sides(section, shapely.union_all([shapely.MultiLineString(webs), *others]))
        not_free = shapely.union_all([cuts, holding, holes])
        shapely.prepare(not_free)
        panels = [
            _Panel(
                outline,
                sizes_of(outline, _CUT),
                free_sides(outline, not_free, 2 * _CUT),
                tuple(self._openings(section, plates[k], outline)),
            )
            for part in _divided_by_girders(section, area)
            for outline in shapely.get_parts(part - cuts)
            if not outline.is_empty
        ]
        outlines = shapely.STRtree([panel.outline for panel in panels])
        ribs = []
        for line in shapely.get_parts(lines - plating) if not lines.is_empty else ():
            points = shapely.get_coordinates(line)[[0, -1]]
            is_held = shapely.dwithin(plating, shapely.points(points), _CUT)
            ends: list[End] = ["held" if each else "open" for each in is_held]
            middle = line.interpolate(0.5, normalized=True)
            beside = outlines.query(middle, "dwithin", 2 * _CUT).tolist()
            ribs.append(_Rib(points, (ends[0], ends[1]), beside))
        return panels, ribs

    def _openings(
        self, section: Section, placed: Placed, outline: shapely.Polygon
    ) -> Iterator[Opening]:
        for opening in openings_in(self._framing.model, placed):
            hole = _both_sides(section, opening.outline(np.array(opening.centre_m[1:])))
            if hole.distance(outline) < _CUT:
                yield opening

    def at(self, x: float) -> tuple[list[Field], list[Span]]:
        """The fields of the plates at x, and the spans of their stiffeners."""
        framing, plates = self._framing, self._framing.plates_at(x)
        fields, spans = [], []
        for k, placed in enumerate(plates):
            section = framing.sections.at(x)
            key = framing.likeness(section, plates), k
            if key not in self._shapes:
                self._shapes[key] = self._divide(section, plates, k)
            panels, ribs = self._shapes[key]
            own = [self._field(x, placed, panel) for panel in panels]
            fields += own
            spans += [self._span(x, placed, rib, own) for rib in ribs]
        return fields, spans

    def _field(self, x: float, placed: Placed, panel: _Panel) -> Field:
        assert not isinstance(placed.entry, Frame)
        free: Edge = "flanged" if placed.entry.flange else "open"
        edges: list[Edge] = [free if is_free else "held" for is_free in panel.is_free.ravel()]
        return Field(
            member=transverse_member(self._framing.model, placed),
            centre=at_x(np.reshape(panel.outline.bounds, (2, 2)).mean(axis=0), x),
            axes=_AXES,
            sizes=panel.sizes,
            edges=((edges[0], edges[1]), (edges[2], edges[3])),
            openings=panel.openings,
            outline=panel.outline,
        )

    def _span(self, x: float, placed: Placed, rib: _Rib, fields: list[Field]) -> Span:
        assert not isinstance(placed.entry, Frame) and placed.entry.stiffeners
        points = at_x(rib.points, x)
        along = unit(points[1] - points[0])
        return Span(
            member=bulkhead_stiffener_member(placed),
            points=points,
            axes=np.array([along, np.cross(ALONG_SHIP, along), ALONG_SHIP]),
            ends=rib.ends,
            breadth=placed.entry.stiffeners.spacing_mm * MM,
            plating=transverse_member(self._framing.model, placed),
            beside=tuple(fields[k] for k in rib.beside),
        )

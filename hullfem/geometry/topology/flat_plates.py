"""The fields of flat plates that lie in any direction, and the spans of their stiffeners."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely

from hullfem.arrays import Array, lengths, unit
from hullfem.geometry import graph
from hullfem.geometry.curves import left_of
from hullfem.geometry.flats.fitting import GAP, Traces, faces_between, mostly_in
from hullfem.geometry.flats.flat import Flat, Rib
from hullfem.geometry.flats.outfitting import spans_centreline, with_image
from hullfem.geometry.flats.planes import MIRROR, lines_of, square_to
from hullfem.geometry.topology.outlines import free_sides, sizes_of
from hullfem.geometry.topology.parts import Edge, End, Field, Span
from hullfem.model.model import Model
from hullfem.model.outfit import Opening
from hullfem.model.schema import TOLERANCE

_LEAST_CROSSING = 0.1
"""A line crosses a stiffener if the sine of the angle between them is more than this."""
_ALONGSIDE = 0.1
"""A field is beside a span if they share this much of the span's length."""


def _whole(model: Model, flat: Flat) -> Flat:
    """The plate with what its mirror image adds: its other half, or a support on the centreline."""
    if not model.hull.symmetric or flat.is_on_centreline:
        return flat
    if not spans_centreline(model, flat):
        return replace(flat, supports=(*flat.supports, *flat.lines_in(square_to(1, 0.0))))
    image = flat.plane.mirrored()

    def mirrored(points: Array) -> Array:
        return flat.plane.local(image.in_ship(points))

    ribs = []
    for rib in flat.ribs:
        is_on_centreline = np.abs(flat.plane.in_ship(rib.ends)[:, 1]) < graph.WELD
        other = mirrored(rib.ends)
        outer = int(is_on_centreline[0])
        is_square = abs(flat.rib_axes(rib)[0, 1]) > 1 - 1e-6
        if is_on_centreline.all():
            ribs.append(rib)
        elif is_on_centreline.any() and is_square:
            ends = rib.ends.copy()
            ends[1 - outer] = other[outer]
            ribs.append(replace(rib, ends=ends))
        else:
            ribs += [rib, replace(rib, ends=other[::-1])]
    return replace(
        flat,
        area=with_image(model, flat, flat.area).simplify(TOLERANCE / 10),
        supports=(*flat.supports, *map(mirrored, flat.supports)),
        ribs=tuple(ribs),
    )


def _mirrored(fields: list[Field], spans: list[Span]) -> tuple[list[Field], list[Span]]:
    """The same on the other side of the ship. The axes of those fields are left-handed."""

    def moved(opening: Opening) -> Opening:
        x, y, z = opening.centre_m
        return opening.model_copy(update={"centre_m": (x, -y, z)})

    images = {
        field: replace(
            field,
            centre=field.centre * MIRROR,
            axes=field.axes * MIRROR,
            openings=tuple(map(moved, field.openings)),
        )
        for field in fields
    }
    return list(images.values()), [
        replace(
            span,
            points=span.points * MIRROR,
            axes=span.axes * MIRROR,
            beside=tuple(images[field] for field in span.beside),
        )
        for span in spans
    ]


class _Division:
    """One plate, divided by what it is joined to and by its own stiffeners."""

    def __init__(self, flat: Flat) -> None:
        self._flat = flat
        sides = [side for line in flat.supports for side in pairwise(line)]
        self._support_sides = np.reshape(sides, (-1, 2, 2))
        edges = Traces([*flat.supports, *lines_of(flat.area)])
        self._holding = Traces([*flat.supports, *(edges.drawn(rib.ends) for rib in flat.ribs)])
        faces = faces_between([*lines_of(flat.area), *self._holding.lines])
        faces = faces[mostly_in(flat.area, faces) & ~shapely.covers(flat.holes, faces)]
        is_sliver = shapely.is_empty(shapely.buffer(faces, -GAP / 4))
        self._faces = shapely.simplify(faces[~is_sliver], TOLERANCE / 10)
        self.fields = [self._field(face) for face in self._faces]

    def _first_direction(self, face: shapely.Polygon) -> Array:
        """Along or across the longest held edge, whichever is nearer to the plate's first axis."""
        ring = shapely.get_coordinates(face.exterior)
        steps = np.diff(ring, axis=0)
        is_held = self._holding.touch(ring[:-1] + steps / 2, GAP / 4)
        longest = unit(steps[(lengths(steps) * np.where(is_held, 1, TOLERANCE)).argmax()])
        choices = np.array([longest, -longest, left_of(longest), -left_of(longest)])
        return choices[choices[:, 0].argmax()]

    def _openings(self, face: shapely.Polygon) -> Iterator[Opening]:
        for opening in self._flat.openings:
            hole = opening.outline(self._flat.plane.local(np.array(opening.centre_m)))
            if (hole & face).area > TOLERANCE**2:
                yield opening

    def _field(self, face: shapely.Polygon) -> Field:
        flat = self._flat
        plane = flat.plane
        first = self._first_direction(face)
        turn = np.array([first, left_of(first)])
        axes = np.vstack([turn @ plane.axes[:2], plane.normal])

        def in_own_axes(shape: shapely.Geometry) -> shapely.Geometry:
            return shapely.transform(shape, lambda points: plane.in_ship(points) @ axes[:2].T)

        outline = in_own_axes(face)
        near = shapely.clip_by_rect(self._holding.shape, *face.buffer(GAP).bounds)
        is_free = free_sides(outline, in_own_axes(near), GAP / 4)
        free: Edge = "flanged" if flat.entry.flange else "open"
        edges: list[Edge] = [free if each else "held" for each in is_free.ravel()]
        middle = np.reshape(outline.bounds, (2, 2)).mean(axis=0)
        return Field(
            member=flat.member,
            centre=np.append(middle, plane.origin @ plane.normal) @ axes,
            axes=axes,
            sizes=sizes_of(outline),
            edges=((edges[0], edges[1]), (edges[2], edges[3])),
            openings=tuple(self._openings(face)),
            outline=outline,
        )

    def _stops(self, rib: Rib) -> list[tuple[float, End]]:
        """The distance along a stiffener of each of its ends and supports, and what is there.

        Between its ends it is held by what crosses it: plating, a web, or a deeper stiffener.
        """
        assert rib.member.profile
        height = rib.member.profile.height
        deeper = [
            other.ends
            for other in self._flat.ribs
            if other.member.profile and other.member.profile.height > height
        ]
        line = shapely.LineString(rib.ends)
        sides = np.concatenate([self._support_sides, np.reshape(deeper, (-1, 2, 2))])
        across = left_of(unit(rib.ends[1] - rib.ends[0]))
        is_crossing = np.abs(unit(sides[:, 1] - sides[:, 0]) @ across) > _LEAST_CROSSING
        lines = shapely.linestrings(sides)
        met = shapely.points(
            shapely.get_coordinates(shapely.intersection(line, lines[is_crossing]))
        )
        is_held = shapely.dwithin(lines[:, None], shapely.points(rib.ends), GAP).any(axis=0)
        ends: list[End] = ["held" if each else "open" for each in is_held]
        first, last = ends
        stops: list[tuple[float, End]] = [(0.0, first)]
        for distance in np.sort(shapely.line_locate_point(line, met)).tolist():
            if stops[-1][0] + 2 * GAP < distance < line.length - 2 * GAP:
                stops.append((distance, "continuous"))
        return [*stops, (line.length, last)]

    def spans(self) -> Iterator[Span]:
        flat = self._flat
        for rib in flat.ribs:
            direction = unit(rib.ends[1] - rib.ends[0])
            for (start, first), (end, last) in pairwise(self._stops(rib)):
                ends = rib.ends[0] + np.outer([start, end], direction)
                strip = shapely.LineString(ends).buffer(GAP, cap_style="flat")
                shared = shapely.area(shapely.intersection(self._faces, strip)) / strip.area
                beside = [self.fields[k] for k in np.flatnonzero(shared > _ALONGSIDE / 2)]
                axes = flat.rib_axes(rib)
                across = [each.sizes[np.abs(each.axes[:2] @ axes[1]).argmax()] for each in beside]
                carried = float(np.dot(across, shared[shared > _ALONGSIDE / 2]))
                yield Span(
                    member=rib.member,
                    points=flat.plane.in_ship(ends),
                    axes=axes,
                    ends=(first, last),
                    breadth=rib.spacing or max(carried, GAP),
                    plating=flat.member,
                    beside=tuple(beside),
                )


def fields_and_spans(model: Model, flat: Flat) -> tuple[list[Field], list[Span]]:
    """The fields of a plate and the spans of its stiffeners, on both sides of a symmetric hull."""
    division = _Division(_whole(model, flat))
    fields = division.fields
    spans = list(division.spans())
    if not model.hull.symmetric or flat.is_on_centreline or spans_centreline(model, flat):
        return fields, spans
    other_fields, other_spans = _mirrored(fields, spans)
    return fields + other_fields, spans + other_spans

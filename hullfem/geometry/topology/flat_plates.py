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


def _image(flat: Flat) -> Flat:
    """The plate on the other side of the ship. The axes of its plane are left-handed."""
    openings = (
        each.model_copy(update={"centre_m": tuple((each.centre_m * MIRROR).tolist())})
        for each in flat.openings
    )
    ribs = (replace(rib, ends=rib.ends[::-1]) for rib in flat.ribs)
    return replace(flat, plane=flat.plane.mirrored(), openings=tuple(openings), ribs=tuple(ribs))


class _Division:
    """One plate, divided by what it is joined to and by its own stiffeners."""

    def __init__(self, flat: Flat) -> None:
        self._flat = flat
        self._supports = Traces(flat.supports)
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
        holding = shapely.MultiLineString([*self._flat.supports, *deeper])
        direction = unit(rib.ends[1] - rib.ends[0])
        crossing = [
            side
            for points in lines_of(holding)
            for side in map(np.array, pairwise(points))
            if abs(unit(side[1] - side[0]) @ left_of(direction)) > 0.1
        ]
        met = shapely.points(shapely.get_coordinates(line & shapely.MultiLineString(crossing)))
        is_held = shapely.dwithin(holding, shapely.points(rib.ends), GAP)
        first, last = ("held" if each else "open" for each in is_held)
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
    whole = _whole(model, flat)
    has_image = model.hull.symmetric and not flat.is_on_centreline
    sides = [whole, _image(whole)] if has_image and not spans_centreline(model, flat) else [whole]
    divisions = [_Division(each) for each in sides]
    fields = [field for each in divisions for field in each.fields]
    return fields, [span for each in divisions for span in each.spans()]

"""Meshes one web frame as a plane model of beams, with the plating as its effective flange."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from hullfem.arrays import Array
from hullfem.errors import InputError
from hullfem.geometry import graph
from hullfem.geometry.cross_section import Plate, Section, Sections
from hullfem.geometry.curves import Y, Z, left_of
from hullfem.geometry.frame_bands import frame_bands
from hullfem.geometry.topology.members import Member, transverse_member
from hullfem.geometry.topology.parts import at_x
from hullfem.geometry.transverse import Placed, transverse_members
from hullfem.meshing import assemble
from hullfem.meshing.dividing import subdivide
from hullfem.meshing.fittings import add_pillars
from hullfem.meshing.labelled import LabelledMesh
from hullfem.meshing.parts import ALONG, Bar, Block
from hullfem.meshing.region import Region
from hullfem.model.members import Frame
from hullfem.model.model import Model
from hullfem.model.profiles import Flange, Profile
from hullfem.rules.dnv_hslc import effective_breadth

SIZE = 0.1
"""The greatest length of a beam, in metres."""
FIXED_ENDS = 0.6
"""The share of a span with fixed ends that lies between its points of zero moment."""
_LEVEL = 0.13
"""Plating that meets the centreline at a smaller slope than this has no knuckle there."""
_SLENDER = 0.7
"""Frames are slender if their webs cover at least this share of their girth times their depth."""
_PILLAR_REACH = 0.4
"""How far a pillar's end may be from the plating, in metres, for here a frame has no depth."""
_LIMIT = "A beam model leaves out knees, and the stress peaks in corners. Check those with shells."


class _CrossSection(NamedTuple):
    """What a beam is made of, and how far its centroid is inside the plating, in metres."""

    bar: Bar
    lift: float


def _span(plate: Plate, girth: float, symmetric: bool) -> float:
    """Return the length of plating between the knuckles or junctions on either side of a girth.

    A level run to the centreline goes on to the other side of the ship.
    """
    after = int(np.clip(np.searchsorted(plate.breaks, girth), 1, len(plate.breaks) - 1))
    start, end = plate.breaks[after - 1 : after + 1]
    ends = plate.points[[np.abs(plate.girths - each).argmin() for each in (start, end)]]
    reaches_centreline = symmetric and ends[:, Y].min() == 0
    is_level = np.ptp(ends[:, Z]) < _LEVEL * ends[:, Y].max()
    length = float(end - start)
    return 2 * length if reaches_centreline and is_level else length


def _profile_at(frame: Frame, plate: Plate, girth: float) -> Profile:
    """Return a frame's profile at some girth, with its web height to the millimetre."""
    heights_mm = frame.web_heights_mm
    if not heights_mm:
        return frame.shape
    height_mm = np.interp(girth, np.linspace(0, plate.girth, len(heights_mm)), heights_mm)
    return replace(frame.shape, web_height=round(height_mm) / 1000)


def _cross_section(
    model: Model, plate: Plate, placed: Placed | None, girth: float, spacing: float
) -> _CrossSection:
    """Return the beam at some girth: a frame with its plating, a floating frame, or bare plating."""
    strake = plate.strake
    plating = model.material(strake.material)
    if placed is None:
        return _CrossSection(Bar(plating, Flange(spacing, strake.thickness)), 0.0)
    assert isinstance(placed.entry, Frame)
    material = model.material(transverse_member(model, placed).material)
    shape = _profile_at(placed.entry, plate, girth)
    if placed.floats:
        seat_height = min((each.reach for each in plate.longitudinals), default=0.0)
        underside = seat_height - shape.seat.thickness / 2
    else:
        span = _span(plate, girth, model.hull.symmetric)
        breadth = effective_breadth(FIXED_ENDS * span, spacing)
        breadth *= plating.modulus / material.modulus
        shape = replace(shape, seat=Flange(breadth, strake.thickness))
        underside = -strake.thickness / 2
    _, centroid_height = shape.constants().centroid
    return _CrossSection(Bar(material, shape), underside + centroid_height)


def _check_slender(section: Section, placed: Sequence[Placed]) -> None:
    frames = [(each.entry, each.floats) for each in placed if isinstance(each.entry, Frame)]
    depth_on = {name: frame.shape.height for frame, _ in frames for name in frame.on}
    nominal_area = sum(
        shapely.LineString(line).length * depth_on.get(plate.strake.name, 0)
        for plate, line in section.whole
    )
    has_plates = len(frames) < len(placed)
    if has_plates or (
        shapely.union_all(frame_bands(section, frames).webs).area < _SLENDER * nominal_area
    ):
        raise InputError(
            "a beam model takes slender frames only, and here there are plates or overlapping "
            "webs. Use shells."
        )


def _frame_on(plate: Plate, placed: Sequence[Placed]) -> Placed | None:
    for each in placed:
        if isinstance(each.entry, Frame) and plate.strake.name in each.entry.on:
            return each
    return None


def _member(model: Model, plate: Plate, placed: Placed | None, x: float) -> Member:
    strake = plate.strake
    if placed is None:
        return Member(strake.name, "plating", strake.name, strake.material, x=x, kind="frame")
    frame = transverse_member(model, placed)
    name = f"{frame.name} on {strake.name}"
    return Member(name, "frames", frame.entry, frame.material, frame.scantling, x, "frame")


def _girth_at(plate: Plate, point: Array) -> float:
    share = shapely.LineString(plate.points).project(shapely.Point(point), normalized=True)
    return plate.girths[0] + share * (plate.girths[-1] - plate.girths[0])


def mesh_plane_frame(model: Model, region: Region, x: float) -> LabelledMesh:
    """Return the beam model of a frame. Each beam's z axis points to the inside.

    Args:
        model: The model.
        region: The length of hull that the frame carries.
        x: The frame's place along the ship, in metres.
    """
    section = Sections(model, SIZE).at(x)
    placed = transverse_members(model, (x, x))[round(x, 3)]
    _check_slender(section, placed)
    aft, forward = region.extent

    points, chains = graph.join([*(plate.points for plate in section.plates), *region.marks()])
    chains = chains[: len(section.plates)]
    points, inner = subdivide(points, graph.edges_of(chains), SIZE)
    blocks = []
    for plate, chain in zip(section.plates, chains, strict=True):
        frame = _frame_on(plate, placed)
        member = _member(model, plate, frame, x)
        central = section.symmetric and plate.is_on_centreline
        for start, end in pairwise(graph.refined(chain, inner)):
            girth = _girth_at(plate, (points[start] + points[end]) / 2)
            bar, lift = _cross_section(model, plate, frame, girth, spacing=forward - aft)
            run = points[end] - points[start]
            offset = at_x(lift * left_of(run) / np.linalg.norm(run))
            blocks.append(Block(member, bar, np.array([[start, end]]), -ALONG, offset, central))

    builder = assemble.Builder()
    nodes, elements = add_pillars(
        model, (x, x), builder, at_x(points, x), builder.rows(blocks), size=2 * _PILLAR_REACH
    )
    if model.hull.symmetric and not region.half:
        nodes, elements = assemble.mirrored(nodes, elements)
    shares = np.where(elements.central & region.half, 0.5, 1.0)
    return assemble.finish(builder, nodes, elements, shares, [_LIMIT])

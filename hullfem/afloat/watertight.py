"""The body that keeps a heeled hull afloat, and the outline that it shows to a beam wind."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from hullfem.arrays import Array
from hullfem.errors import InputError
from hullfem.geometry.cross_section import Section
from hullfem.geometry.curves import FAR, mirror_image
from hullfem.geometry.flats.envelope import Envelope
from hullfem.geometry.flats.trimming import Flats
from hullfem.geometry.lofting import shape_changes
from hullfem.geometry.topology.bulkhead_deck import deck_edge_height, top_of_hull
from hullfem.geometry.topology.framing import Framing
from hullfem.model.model import Model
from hullfem.model.schema import TOLERANCE

_STRIPS = 40
"""No strip is longer than the hull over this number. Each has two cross-sections."""
_GAUSS_POINTS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)
_STRAIGHT = 1e-6
"""A corner that is this near to a straight line, in m, is left out."""
_FACET_SHARE = 1.5e-3
"""The length of a facet on curved plating, as a share of the modelled length."""


def _strip_ends(model: Model, envelope: Envelope) -> Array:
    """Return the x between strips. No strip spans a step, such as the end of a deckhouse."""
    changes = np.unique(np.append(shape_changes(model), envelope.stations()).round(6))
    longest = np.ptp(changes) / _STRIPS
    parts = [
        np.linspace(aft, forward, int(np.ceil((forward - aft) / longest)), endpoint=False)
        for aft, forward in pairwise(changes)
    ]
    return np.append(np.concatenate(parts), changes[-1])


def outline(body: shapely.Geometry) -> Array:
    """Return the (n, 2, 2) sides of an area, each with the area on its left."""
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(body)))
    corners = [shapely.get_coordinates(ring) for ring in rings]
    sides = [np.stack([each[:-1], each[1:]], axis=1) for each in corners]
    return np.concatenate([np.zeros((0, 2, 2)), *sides])


def _below(body: shapely.Geometry, z: float) -> shapely.Geometry:
    return body & shapely.box(-FAR, -FAR, FAR, z)


def _rim(section: Section, flats: Flats, x: float, body: shapely.Geometry) -> Array:
    """Return the (n, 2) ends of those sides of a body that neither strakes nor plates close."""
    model = flats.framing.model
    lines = [line for flat in flats.all for line in flat.lines_at(x)] if model.plates else []
    if model.hull.symmetric:
        lines += [mirror_image(line) for line in lines]
    plating = shapely.GeometryCollection([section.plating, *map(shapely.LineString, lines)])
    sides = outline(section.enclosed)
    middles = shapely.points(sides.mean(axis=1))
    is_open = ~shapely.dwithin(middles, plating, TOLERANCE)
    is_outside = shapely.dwithin(middles, shapely.multilinestrings(outline(body)), TOLERANCE)
    return sides[is_open & is_outside].reshape(-1, 2)


class _Heights(NamedTuple):
    """The z of a section's deck edge, of the top of its hull, and of the top of its plating."""

    deck_edge: float
    hull: float
    plating: float


def _heights(section: Section | None, whole: shapely.Geometry) -> _Heights:
    """Measure the `whole` enclosed area, with the `section` of the strakes if there are any."""
    highest = whole.bounds[3]
    outer_edge = deck_edge_height(whole.buffer(0))
    if section is None or section.enclosed.is_empty:
        return _Heights(outer_edge, outer_edge, highest)
    is_cut_off = highest < section.enclosed.bounds[3] - TOLERANCE
    return _Heights(
        deck_edge=deck_edge_height(section.enclosed),
        hull=max(top_of_hull(section), outer_edge),
        plating=highest if is_cut_off else max(highest, section.plating.bounds[3]),
    )


def _at(x: float, points: Array) -> Array:
    """Return (n, 2) points of the cross-section at x as (n, 3) points of the ship."""
    return np.insert(points, 0, x, axis=1)


@dataclass(frozen=True, eq=False)
class Watertight:
    """A hull as cross-sections, each of which stands for a length of it. Lengths are in m.

    Attributes:
        x: The place of each section.
        lengths: The length that each stands for.
        sides: (n, 2, 2): the y and z of both ends of all sides of the sections, anticlockwise.
        section: For each side, the number of its section.
        silhouette: For each section, its least and greatest z, with deckhouses and bulwarks.
        deck: (n, 3) corners at and above the deck edge. The edge is the first of them to dip.
        rim: (n, 3) points on the edges of what is open above, and is taken as closed.
        volume_left_out: That of the enclosed spaces that do not count, in m³.
    """

    x: Array
    lengths: Array
    sides: Array
    section: Array
    silhouette: Array
    deck: Array
    rim: Array
    volume_left_out: float

    @classmethod
    def of(cls, model: Model, top: float | None = None) -> "Watertight":
        """Cut a model into sections.

        Args:
            model: The model.
            top: The z up to which all that the plating encloses counts. By default the hull
                counts, and deckhouses do not.
        """
        facet = _FACET_SHARE * np.ptp(model.extent)
        flats = Flats(Framing(model, facet))
        envelope = Envelope(flats)
        strip_ends = _strip_ends(model, envelope)
        places = (strip_ends[:-1, None] + np.outer(np.diff(strip_ends), _GAUSS_POINTS)).ravel()
        lengths = np.repeat(np.diff(strip_ends) / 2, 2)

        outlines = []
        silhouette = np.zeros((len(places), 2))
        deck = [np.zeros((0, 3))]
        rim = [np.zeros((0, 3))]
        left_out = 0.0
        for number, x in enumerate(places.tolist()):
            section = flats.framing.sections.at(x) if model.strakes else None
            whole = envelope.at(x)
            if not whole.area:
                outlines.append(np.zeros((0, 2, 2)))
                continue
            heights = _heights(section, whole)
            body = _below(whole, heights.hull if top is None else top)
            outlines.append(outline(body.simplify(_STRAIGHT)))
            left_out += lengths[number] * (whole.area - body.area)

            silhouette[number] = whole.bounds[1], heights.plating
            corners = outlines[-1][:, 0]
            edge = min(heights.deck_edge, np.inf if top is None else top)
            deck.append(_at(x, corners[corners[:, 1] > edge - TOLERANCE]))
            if section is not None and body.area:
                rim.append(_at(x, _rim(section, flats, x, body)))

        sides = np.concatenate(outlines)
        if not len(sides):
            raise InputError("nothing is watertight. Close the hull, or raise --watertight-to-m.")
        return cls(
            x=places,
            lengths=lengths,
            sides=sides,
            section=np.repeat(np.arange(len(places)), [len(each) for each in outlines]),
            silhouette=silhouette,
            deck=np.vstack(deck),
            rim=np.vstack(rim),
            volume_left_out=left_out,
        )

    def lateral_area(self, low: Array | float, high: Array | float) -> tuple[float, float]:
        """Return the area of the silhouette between two heights in m², and the z of its centre.

        Args:
            low: The lower height, at each section or for all.
            high: The upper height.
        """
        bottoms, tops = (np.clip(heights, low, high) for heights in self.silhouette.T)
        areas = self.lengths * (tops - bottoms)
        return float(areas.sum()), float(areas @ (tops + bottoms) / 2 / areas.sum())

"""The body that keeps a heeled hull afloat, and the outline that it shows to a beam wind."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from hullfem.arrays import Array
from hullfem.errors import InputError
from hullfem.geometry.cross_section import Section, Sections
from hullfem.geometry.curves import FAR
from hullfem.geometry.flats.ends import RakedEnds
from hullfem.geometry.lofting import shape_changes
from hullfem.geometry.topology.bulkhead_deck import _deck_edge, _top_of_hull
from hullfem.model.model import Model
from hullfem.model.schema import TOLERANCE

_STRIPS = 40
"""No strip is longer than the hull over this number. Each has two cross-sections."""
_GAUSS_POINTS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)
_STRAIGHT = 1e-6
"""A corner that is this near to a straight line, in m, is left out."""
_FACET_SHARE = 1.5e-3
"""The length of a facet on curved plating, as a share of the modelled length."""


def _strip_ends(model: Model, ends: RakedEnds) -> Array:
    """Return the x between strips. No strip spans a step, such as the end of a deckhouse."""
    changes = np.unique(np.append(shape_changes(model), ends.stations()).round(6))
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


def _rim(section: Section, body: shapely.Geometry) -> Array:
    """Return the (n, 2) ends of those sides of a section's area that no plating closes."""
    sides = outline(body)
    middles = shapely.points(sides.mean(axis=1))
    return sides[shapely.distance(middles, section.plating) > TOLERANCE].reshape(-1, 2)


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
        sections = Sections(model, facet)
        ends = RakedEnds(model, facet)
        strip_ends = _strip_ends(model, ends)
        places = (strip_ends[:-1, None] + np.outer(np.diff(strip_ends), _GAUSS_POINTS)).ravel()
        lengths = np.repeat(np.diff(strip_ends) / 2, 2)

        outlines = []
        silhouette = np.zeros((len(places), 2))
        deck = [np.zeros((0, 3))]
        rim = [np.zeros((0, 3))]
        left_out = 0.0
        for number, x in enumerate(places.tolist()):
            section = sections.at(x)
            whole = ends.left_of(section.enclosed, x)
            if not whole.area:
                outlines.append(np.zeros((0, 2, 2)))
                continue
            body = _below(whole, _top_of_hull(section) if top is None else top)
            outlines.append(outline(body.simplify(_STRAIGHT)))
            left_out += lengths[number] * (whole.area - body.area)

            is_cut_off = whole.bounds[3] < section.enclosed.bounds[3] - TOLERANCE
            highest = whole.bounds[3] if is_cut_off else section.plating.bounds[3]
            silhouette[number] = whole.bounds[1], highest
            corners = outlines[-1][:, 0]
            edge = min(_deck_edge(section.enclosed), np.inf if top is None else top)
            deck.append(_at(x, corners[corners[:, 1] > edge - TOLERANCE]))
            open_ends = _rim(section, section.enclosed)
            is_on_body = shapely.dwithin(shapely.points(open_ends), body, TOLERANCE)
            rim.append(_at(x, open_ends[is_on_body]))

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

"""Lands frames on the plating and floors that they run into.

A web is drawn square to its own plating. Where that slopes away from a tank top, a wedge is left
between the two, which a shipyard would fill by cutting the frame to the tank top.
"""

from collections.abc import Iterator

import numpy as np
import shapely

from hullfem.arrays import Array, unit
from hullfem.geometry.areas import GRID, HAIRLINE
from hullfem.geometry.curves import left_of
from hullfem.geometry.frame_lines import FrameLine
from hullfem.model.schema import TOLERANCE

_LONGEST_WEDGE = 2.0
"""A frame's flange is made longer by at most this many depths of its web."""
_NARROWEST_WEDGE = 2 * TOLERANCE


class Footholds:
    """The lines in a cross-section that a frame may land on.

    Args:
        lines: The plating, and the edges of the transverse plates there.
    """

    def __init__(self, lines: shapely.Geometry) -> None:
        self._lines = lines
        points, line = shapely.get_coordinates(shapely.get_parts(lines), return_index=True)
        segments = np.stack([points[:-1], points[1:]], axis=1)[line[:-1] == line[1:]]
        both_ways = np.concatenate([segments, segments[:, ::-1]])
        self._starts = both_ways[:, 0]
        self._directions = unit(both_ways[:, 1] - both_ways[:, 0])

    def _leaves_a_wedge(self, foot: Array, web: Array, onward: Array, own: Array | None) -> bool:
        """Say whether the first line beyond a web's square end leaves its foot at a slant."""
        leaving = self._directions[np.abs(self._starts - foot).max(axis=1) < 2 * TOLERANCE]
        if own is not None:
            leaving = leaving[leaving @ own < 1 - 1e-4]
        rising = leaving[leaving @ unit(web) > HAIRLINE]
        if not len(rising):
            return False
        run = (rising @ onward / (rising @ unit(web))).min()  # for each metre of depth
        return bool(_NARROWEST_WEDGE / np.linalg.norm(web) < run < _LONGEST_WEDGE)

    def wedge(
        self, foot: Array, web: Array, onward: Array, own: Array | None
    ) -> shapely.Polygon | None:
        """Return the area between a web's square end and the line that it should land on, if any.

        Args:
            foot: Where the end stands on its plating.
            web: The vector from there to its flange.
            onward: The unit vector along the plating, out of the web.
            own: The direction in which the same frame goes on from there, if it does.
        """
        if not self._leaves_a_wedge(foot, web, onward, own):
            return None
        beyond = _LONGEST_WEDGE * np.linalg.norm(web) * onward
        room = shapely.Polygon([foot, foot + web, foot + web + beyond, foot + beyond])
        cuts = (self._lines & room.buffer(0.01)).buffer(HAIRLINE / 4, quad_segs=1)
        parts = shapely.get_parts(shapely.difference(room, cuts, grid_size=GRID))
        beside_flange = shapely.Point(foot + 0.99 * web + TOLERANCE / 2 * onward)
        far_end = shapely.LineString([foot + beyond, foot + beyond + web])
        for part in parts[shapely.contains(parts, beside_flange)]:
            if part.distance(far_end) > TOLERANCE:
                return part
        return None


def wedges(line: FrameLine, footholds: Footholds) -> Iterator[tuple[int, shapely.Polygon]]:
    """Yield the wedges at the feet of a line of fixed frames, each with the index of its segment."""
    along = unit(np.diff(line.points, axis=0))
    count = len(along)
    for k, direction in enumerate(along):
        before = -along[k - 1] if k > 0 or line.closed else None
        after = along[(k + 1) % count] if k + 1 < count or line.closed else None
        for point, onward, own in ((k, -direction, before), (k + 1, direction, after)):
            if line.gaps[point]:
                continue
            web = line.depths[point] * left_of(direction)
            wedge = footholds.wedge(line.points[point], web, onward, own)
            if wedge is not None:
                yield k, wedge

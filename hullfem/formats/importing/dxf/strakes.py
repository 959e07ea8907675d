"""Makes strakes of drawn plating, with the thicknesses and stiffeners that the drawing gives."""

import math
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

import numpy as np
import shapely

from hullfem.arrays import Array
from hullfem.formats.account import Account
from hullfem.formats.importing.draft import ASSUMED, DERIVED, PUBLISHED
from hullfem.formats.importing.dxf import labels
from hullfem.formats.importing.dxf.drawing import Drawing, Label, Stroke
from hullfem.formats.importing.dxf.plating import (
    REACH,
    DrawnStiffener,
    Run,
    line_of,
    path_of,
    place_words,
)
from hullfem.geometry.curves import Path, Y, Z, left_of, mirror_image

_PLACEHOLDER_MM = 10.0
_LABEL_REACH = 0.06
"""A text belongs to a plate within this share of the section's breadth or depth."""
_WEB_SLENDERNESS = 18
"""The height over the thickness that is assumed for a stiffener without a designation."""
_NARROWEST_FLANGE = 0.025
_LEVEL = math.cos(math.radians(45))


class Scantling(NamedTuple):
    """A plate's thickness in mm and its material, if known, with the mark of their source."""

    thickness_mm: float
    material: str | None
    mark: str


class Standing(NamedTuple):
    """A stiffener on a strake.

    Attributes:
        girth: From the strake's first point, in m.
        profile: Its designation.
        mark: Where that is from.
        side: The word for the face that it stands on, if the drawing shows it.
    """

    girth: float
    profile: str
    mark: str
    side: str | None


@dataclass(eq=False)
class DrawnStrake:
    """A run of plating of one zone and one scantling, with the stiffeners on it."""

    run: Run
    zone: str
    scantling: Scantling
    stiffeners: list[Standing] = field(default_factory=list)

    @cached_property
    def path(self) -> Path:
        """Its curve."""
        return path_of(self.run)


class _Zones:
    """Says which part of the ship a stroke is, by where it lies in the whole section."""

    def __init__(self, lines: Array, is_half: bool) -> None:
        section = shapely.multilinestrings(lines)
        if is_half:
            section |= shapely.transform(section, mirror_image)
        _, self.bottom, _, self.top = section.bounds
        # A wide hatch lets the outside in. The convex hull then stands for the body.
        filled = shapely.union_all(
            [shapely.Polygon(part.exterior) for part in shapely.get_parts(section.buffer(REACH))]
        )
        self.body = filled if filled.area > section.convex_hull.area / 2 else section.convex_hull

    def of(self, stroke: Stroke) -> str:
        path = path_of([stroke])
        middle = np.array([path.length / 2])
        point = path.points(middle)[0]
        normal = left_of(path.tangents(middle))[0]
        outward = [
            way
            for way in (normal, -normal)
            if not shapely.contains_xy(self.body, *(point + 3 * REACH * way))
        ]
        if len(outward) != 1:
            return "internal"
        if outward[0][Z] > _LEVEL:
            return "deck"
        if outward[0][Z] > -_LEVEL + 1e-3:
            return "side"
        return "bottom" if point[Z] < self.bottom + (self.top - self.bottom) / 3 else "wet-deck"


def _stated(stroke: Stroke) -> Scantling | None:
    """The scantling that a stroke's own layer or width gives."""
    material = labels.material_in(stroke.layer)
    thickness = None if labels.is_bare_number(stroke.layer) else labels.thickness_in(stroke.layer)
    if thickness:
        return Scantling(thickness, material, f'{PUBLISHED}: layer "{stroke.layer}"')
    if thickness := labels.thickness_in(f"{1000 * stroke.width:.2f}"):
        return Scantling(thickness, material, f"{PUBLISHED}: the width of its polyline")
    return None


class StrakeMaker:
    """Joins the texts and the stiffeners of a drawing to its plating.

    Args:
        drawing: The drawing, in the ship's axes.
        plating: Its runs of plating.
        is_half: Whether it is the port half alone.
        account: Is told of doubts, and of what finds no place.

    Attributes:
        strakes: The strakes.
    """

    def __init__(
        self, drawing: Drawing, plating: list[Run], is_half: bool, account: Account
    ) -> None:
        self._account = account
        self._labels = drawing.labels
        self._used: set[int] = set()
        strokes = [stroke for run in plating for stroke in run]
        lines = np.array([line_of([stroke]) for stroke in strokes])
        size = np.ptp(shapely.total_bounds(lines).reshape(2, 2), axis=0).max()
        self._reach = _LABEL_REACH * size * (1 + is_half)
        written = self._written_beside(strokes, lines)
        zones = _Zones(lines, is_half)
        self.strakes = []
        for run in plating:
            known = [written.get(stroke) or _stated(stroke) for stroke in run]
            kinds = zip(map(zones.of, run), self._spread(run, known), run, strict=True)
            for (zone, scantling), group in groupby(kinds, key=lambda kind: kind[:2]):
                self.strakes.append(DrawnStrake([stroke for *_, stroke in group], zone, scantling))
        self._lines = np.array([line_of(strake.run) for strake in self.strakes])

    def _written_beside(self, strokes: list[Stroke], lines: Array) -> dict[Stroke, Scantling]:
        """Give each text that is a thickness to the stroke that is nearest to it."""
        written: dict[Stroke, Scantling] = {}
        for number, (text, place) in enumerate(self._labels):
            thickness = labels.thickness_in(text)
            gaps = shapely.distance(lines, shapely.Point(place))
            stroke = strokes[gaps.argmin()]
            is_guess = labels.is_bare_number(text) and _stated(stroke)
            if not thickness or gaps.min() > self._reach or is_guess:
                continue
            self._used.add(number)
            mark = f'{DERIVED}: the text "{text}" beside it'
            earlier = written.setdefault(
                stroke, Scantling(thickness, labels.material_in(text), mark)
            )
            if earlier.thickness_mm != thickness:
                self._account.doubts.append(
                    f"The line at {place_words(place)} has texts for {earlier.thickness_mm:g} and "
                    f"{thickness:g} mm. The first is taken: divide the line at its seam."
                )
        if any(labels.is_bare_number(self._labels[number].text) for number in self._used):
            self._account.doubts.append(
                'Bare numbers beside plating are taken as its thickness. "PL 12" leaves no doubt.'
            )
        return written

    @staticmethod
    def _spread(run: Run, known: list[Scantling | None]) -> list[Scantling]:
        """Give each stroke of a run a scantling: its own, or that of the nearest text on the run."""
        girths = path_of(run).girths
        middles = (girths[1:] + girths[:-1]) / 2
        texts = {k: each for k, each in enumerate(known) if each and each.mark.startswith(DERIVED)}

        def borrowed(index: int) -> Scantling:
            if not texts:
                return Scantling(_PLACEHOLDER_MM, labels.material_in(run[index].layer), ASSUMED)
            nearest = texts[min(texts, key=lambda k: abs(middles[k] - middles[index]))]
            return nearest._replace(mark=f"{ASSUMED}: as the plate that it carries on from")

        return [each or borrowed(index) for index, each in enumerate(known)]

    def _strake_at(self, point: Array, reach: float) -> DrawnStrake | None:
        gaps = shapely.distance(self._lines, shapely.Point(point))
        return self.strakes[gaps.argmin()] if gaps.min() <= reach else None

    def _designation_beside(self, strake: DrawnStrake, root: Array) -> str | None:
        """The nearest of the texts that name a profile and stand beside this strake."""
        beside = {
            number: label
            for number, label in enumerate(self._labels)
            if labels.profile_in(label.text) and self._strake_at(label.place, self._reach) is strake
        }
        if not beside:
            return None
        number = min(beside, key=lambda k: float(np.linalg.norm(beside[k].place - root)))
        self._used.add(number)
        return labels.profile_in(beside[number].text)

    def add_stiffener(self, drawn: DrawnStiffener) -> None:
        """Put a stiffener that is drawn in lines on its strake."""
        strake = self._strake_at(drawn.root, math.inf)
        assert strake is not None
        girth = _girth_of(strake.path, drawn.root)
        along = strake.path.tangents(np.array([girth]))[0]
        heights = (drawn.points - drawn.root) @ left_of(along)
        height = heights[np.abs(heights).argmax()]
        if profile := labels.profile_in(drawn.layer):
            mark = f"{PUBLISHED}: the name of their layer"
        elif profile := self._designation_beside(strake, drawn.root):
            mark = f"{DERIVED}: the text beside them"
        else:
            profile = _as_drawn(abs(height), (drawn.points - drawn.root) @ along)
            mark = f"{ASSUMED}: the thicknesses. The height and the breadth are as drawn"
        side = _side_word(np.sign(height) * left_of(along), drawn.root)
        strake.stiffeners.append(Standing(girth, profile, mark, side))

    def add_symbol(self, symbol: Label) -> None:
        """Put a block that is named after a profile on the strake that it stands on."""
        if strake := self._strake_at(symbol.place, 2 * REACH):
            girth = _girth_of(strake.path, symbol.place)
            mark = f"{PUBLISHED}: the name of their block"
            strake.stiffeners.append(Standing(girth, symbol.text, mark, None))
        else:
            self._account.left_out.append(
                f"A block {symbol.text} at {place_words(symbol.place)}, which is not on plating."
            )

    def unused_texts(self) -> Counter[str]:
        """The texts that gave nothing, with how often each stands in the drawing."""
        return Counter(text for k, (text, _) in enumerate(self._labels) if k not in self._used)


def _girth_of(path: Path, point: Array) -> float:
    girths, gaps = path.nearest(point[None])
    return float(girths[0, gaps[0].argmin()])


def _side_word(direction: Array, place: Array) -> str:
    if abs(direction[Z]) > _LEVEL:
        return "up" if direction[Z] > 0 else "down"
    return "outboard" if (direction[Y] > 0) == (place[Y] > -REACH) else "inboard"


def _as_drawn(height: float, offsets: Array) -> str:
    """A profile of this `height`, whose points have these `offsets` from its web, in m."""
    height_mm = max(round(1000 * height), 10)
    thickness_mm = max(round(height_mm / _WEB_SLENDERNESS), 4)
    breadth_mm = round(1000 * np.ptp(offsets))
    if breadth_mm < max(1000 * _NARROWEST_FLANGE, 2 * thickness_mm):
        return f"FB{height_mm}x{thickness_mm}"
    is_tee = min(-offsets.min(), offsets.max()) > np.ptp(offsets) / 4
    return f"{'T' if is_tee else 'L'}{height_mm}x{thickness_mm}+{breadth_mm}x{thickness_mm}"

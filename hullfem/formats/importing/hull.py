"""Drafts a model from a hull's surface: its stations, and scantlings that only hold a place."""

import math

import numpy as np

from hullfem.afloat.immersion import ImmersedSurface, Immersion, exact_form
from hullfem.arrays import Array
from hullfem.errors import InputError, located
from hullfem.formats.importing.draft import ASSUMED, DERIVED, Draft
from hullfem.formats.surfaces import Placing, Surface, read_surface
from hullfem.geometry.curves import Y, Z
from hullfem.geometry.surfaces import triangles as facets
from hullfem.geometry.surfaces.stations import Lines, lines_of
from hullfem.model.schema import TOLERANCE

_FRAME_SPACES = 40
_ELEMENTS_IN_DEPTH = 10
_BULKHEAD_SHARES = (0.25, 0.5, 0.75)
_STEEL = "NV-NS"
_OFF_THE_BASELINE = 0.02
"""A keel further than this share of the depth from z = 0 gets a warning."""
_VOLUME_ERROR = 0.005


def _round_size(length: float) -> float:
    """A length near this one that has two significant figures, the second being 0 or 5."""
    step = 10 ** math.floor(math.log10(length)) / 2
    return round(length / step) * step


def _on_centreline(surface: Surface, draft: Draft) -> Array:
    """The triangles, moved so that their plane of symmetry is y = 0."""
    if surface.centre is None:
        raise InputError(
            "has two sides that differ, and a model's stations give a symmetric hull. If it is one "
            "hull of a pair, give --half; if y is up in it, give --up y."
        )
    if abs(surface.centre) > TOLERANCE:
        draft.account.doubts.append(
            f"Its centre plane at y = {surface.centre:.5g} m is moved to y = 0."
        )
    return surface.triangles - [0, surface.centre, 0]


def _question_the_axes(lines: Lines, draft: Draft) -> None:
    keel = float(np.median(lines.points[..., Z].min(axis=1)))
    lowest = lines.points[..., Z].min()
    depth = np.ptp(lines.points[..., Z])
    slack = _OFF_THE_BASELINE * depth
    if not lowest - slack <= 0 <= keel + slack or abs(lines.x[0]) > 0.1 * np.ptp(lines.x):
        draft.account.doubts.append(
            f"The stern is at x = {lines.x[0]:z.2f} m and the keel at z = {lowest:z.2f} m. Class "
            "rules measure from the aft perpendicular and the baseline: before you use them, import "
            "it with --origin-m X Z."
        )
    deck_breadths = lines.points[:, -1, Y] - lines.points[:, 0, Y]
    near_ends = lines.x[0] + np.array([0.05, 0.95]) * np.ptp(lines.x)
    aft, forward = np.interp(near_ends, lines.x, deck_breadths)
    if forward > 1.5 * aft:
        draft.account.doubts.append(
            "Its deck is much wider forward than aft. If the bow points the other way, give "
            "--forward -x."
        )


def _stations(x: Array, points: Array) -> list[dict[str, Array]]:
    return [{"x_m": place, "points_m": each} for place, each in zip(x, points, strict=True)]


def _write_plating(lines: Lines, draft: Draft, thickness_mm: int) -> None:
    heights = lines.points[..., Z]
    draft.table("[hull]")
    if lines.chines:
        draft.put(DERIVED, chines=[index + 1 for index in lines.chines])
    draft.put_rows("station", {DERIVED: _stations(lines.x, lines.points)})

    draft.table("[[strake]]")
    draft.put(name="shell")
    limits = [math.floor(10 * heights.min() - 1) / 10, math.ceil(10 * heights.max() + 1) / 10]
    draft.put(f"{DERIVED}: all of it. Divide it into strakes, and stiffen them", hull_z_m=limits)
    draft.put(ASSUMED, zone="bottom", thickness_mm=thickness_mm, material=_STEEL)

    draft.table("[[strake]]")
    draft.put(name="deck")
    starts = lines.points[:, 0]
    edges = lines.points[:, -1]
    is_apart = starts[:, Y] > 0
    if is_apart.any():
        over_centreline = edges * [0, 1]
        inner_edges = np.where(is_apart[:, None], starts, over_centreline)
        decks = np.stack([inner_edges, edges], axis=1)
        draft.put_rows("station", {f"{ASSUMED}: flat": _stations(lines.x, decks)})
    else:
        draft.put(f"{ASSUMED}: flat, from one deck edge to the other", hull_deck=True)
    draft.put(ASSUMED, thickness_mm=thickness_mm, material=_STEEL)
    if is_apart.all():
        draft.account.doubts.append("Nothing joins its two hulls. Add the cross structure.")


def _write_framing(lines: Lines, draft: Draft, thickness_mm: int) -> None:
    aft, forward = lines.x[[0, -1]]
    depth = min(np.ptp(lines.points[..., Z]), 2 * np.ptp(lines.points[..., Y]))
    spacing = max(_round_size((forward - aft) / _FRAME_SPACES), 0.05)
    web_mm = max(round(_round_size(1000 * depth / 20)), 4 * thickness_mm)

    draft.table("[[frame]]")
    draft.put(ASSUMED, on=["shell", "deck"], spacing_m=spacing, as_beams=True)
    flange_mm = max(web_mm // 3, 2 * thickness_mm)
    draft.put(ASSUMED, profile=f"T{web_mm}x{thickness_mm}+{flange_mm}x{thickness_mm}")
    draft.put(ASSUMED, x_m=[aft + spacing / 2, forward - spacing / 2])

    inner = [
        round((aft + share * (forward - aft)) / spacing) * spacing for share in _BULKHEAD_SHARES
    ]
    draft.table("[[bulkhead]]")
    draft.put(f"{ASSUMED}, but for the two that close the ends", at_m=[aft, *inner, forward])
    draft.put(ASSUMED, thickness_mm=thickness_mm, material=_STEEL)

    draft.table("[mesh]")
    size = _round_size(max(depth / _ELEMENTS_IN_DEPTH, spacing / 3))
    draft.put(ASSUMED, size_mm=1000 * size)

    draft.table("[[case]]")
    draft.put(name="still-water")
    loads = [{"type": "gravity"}, {"type": "buoyancy"}]
    draft.put(f"{ASSUMED}: the bare hull afloat", free=True, load=loads)


def _compare_volumes(triangles: Array, lines: Lines, draft: Draft) -> None:
    """Say how well the model's hull displaces what the surface does."""
    form = exact_form(draft.model())
    level = round((form.keel + np.median(lines.points[:, -1, Z])) / 2, 2)
    of_model = Immersion(level, form.stations, form.immersed(np.array(level))).volume
    of_surface = ImmersedSurface.of(triangles, level).volume
    error = of_model / of_surface - 1
    sentence = (
        f"Its {len(lines.x)} stations of {lines.points.shape[1]} points hold {of_model:,.5g} m³ below "
        f"z = {level:g} m, which is {100 * error:+.2f} % from the surface's volume."
    )
    account = draft.account
    (account.understood if abs(error) < _VOLUME_ERROR else account.doubts).append(sentence)


def _list_what_is_left_out(triangles: Array, lines: Lines, draft: Draft) -> None:
    left_out = draft.account.left_out
    low, high = facets.bounds(triangles)
    for end, length in (("aft", lines.x[0] - low[0]), ("forward", high[0] - lines.x[-1])):
        if length > 1e-3 * np.ptp(lines.x):
            left_out.append(f"The {end} {length:.2f} m, where the hull is too fine to mesh.")
    if (rise := high[facets.Z] - lines.points[:, -1, Z].max()) > 10 * TOLERANCE:
        left_out.append(f"The top {rise:.2f} m, which is above the highest deck edge.")
    if lines.volume_left_out > TOLERANCE:
        left_out.append(f"{lines.volume_left_out:.3g} m³ of bodies that stand apart from the hull.")
    left_out.append("Any camber, deckhouses, fins and inner surfaces: only the shell is read.")


def draft_hull(draft: Draft, placing: Placing, origin: tuple[float, float]) -> None:
    """Fill a draft from a hull's surface.

    Args:
        draft: An empty draft, whose source is the surface.
        placing: What the user says of that file.
        origin: The x and z, in m, of the point in it that becomes the model's origin.
    """
    surface = read_surface(draft.source, placing, draft.account)
    with located(draft.source):
        triangles = _on_centreline(surface, draft) - [origin[0], 0, origin[1]]
        lines = lines_of(triangles)
        thickness_mm = round(4 + np.ptp(lines.x) / 12)
        _question_the_axes(lines, draft)
        _write_plating(lines, draft, thickness_mm)
        _write_framing(lines, draft, thickness_mm)
        _compare_volumes(triangles, lines, draft)
        _list_what_is_left_out(triangles, lines, draft)

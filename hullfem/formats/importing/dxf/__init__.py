"""Drafts a model from a DXF drawing of a midship section."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from hullfem.errors import InputError, located
from hullfem.formats.importing.draft import ASSUMED, DERIVED, PUBLISHED, Draft, some
from hullfem.formats.importing.dxf import plating
from hullfem.formats.importing.dxf.drawing import Drawing, read_drawing
from hullfem.formats.importing.dxf.placing import placed
from hullfem.formats.importing.dxf.strakes import DrawnStrake, StrakeMaker
from hullfem.formats.surfaces import Placing
from hullfem.geometry.cross_section import Sections
from hullfem.model.schema import TOLERANCE

_STEEL = "NV-NS"
_LENGTH_M = 2.0


def _write_stiffeners(strake: DrawnStrake, name: str, draft: Draft) -> None:
    sides = Counter(each.side for each in strake.stiffeners if each.side)
    if sides:
        draft.put(DERIVED, inside=sides.most_common(1)[0][0])
    if {"up", "down"} <= set(sides) or {"inboard", "outboard"} <= set(sides):
        draft.account.doubts.append(f'"{name}" has stiffeners on both faces. All are put on one.')
    elif not sides and strake.zone == "internal":
        draft.account.doubts.append(
            f'Blocks do not show which face of "{name}" is stiffened. Give its "inside".'
        )
    positions: dict[str, dict[str, set[int]]] = defaultdict(lambda: defaultdict(set))
    for each in strake.stiffeners:
        positions[each.mark][each.profile].add(round(1000 * each.girth))
    rows = {
        mark: [{"profile": key, "positions_mm": sorted(at)} for key, at in profiles.items()]
        for mark, profiles in positions.items()
    }
    draft.put_rows("stiffeners", rows)


def _write_strake(strake: DrawnStrake, name: str, draft: Draft) -> None:
    draft.table("[[strake]]")
    draft.put(name=name)
    draft.put(PUBLISHED, points_m=strake.path.joints)
    radii = [stroke.radius for stroke in strake.run]
    if any(radii):
        draft.put(PUBLISHED, arc_radius_m=radii)
    draft.put(f"{DERIVED}: from where it lies", zone=strake.zone)
    thickness_mm, material, mark = strake.scantling
    draft.put(mark, thickness_mm=thickness_mm)
    if material:
        draft.put(mark, material=material)
    else:
        draft.put(ASSUMED, material=_STEEL)
    if strake.stiffeners:
        _write_stiffeners(strake, name, draft)


def _write(strakes: list[DrawnStrake], is_half: bool, draft: Draft) -> None:
    draft.table("[hull]")
    draft.put(f"{ASSUMED}: one bay between frames", x_m=[0, _LENGTH_M])
    draft.put(DERIVED, symmetric=is_half)
    totals = Counter(strake.zone for strake in strakes)
    numbers: Counter[str] = Counter()
    unknown = []
    for strake in strakes:
        numbers[strake.zone] += 1
        name = f"{strake.zone} {numbers[strake.zone]}" if totals[strake.zone] > 1 else strake.zone
        _write_strake(strake, name, draft)
        if strake.scantling.mark.startswith(ASSUMED):
            unknown.append(name)
    if unknown:
        draft.account.doubts.append(f"It gives no thickness for: {some(unknown)}. Fill them in.")
    if any(each.mark.startswith(ASSUMED) for strake in strakes for each in strake.stiffeners):
        draft.account.doubts.append("Some stiffeners have no designation. Fill in their profiles.")
    draft.table("[[case]]")
    draft.put(name="own-weight")
    draft.put(ASSUMED, support=[{"x_m": 0}, {"x_m": _LENGTH_M}], load=[{"type": "gravity"}])


def _list_what_is_left_out(drawing: Drawing, maker: StrakeMaker, draft: Draft) -> None:
    left_out = draft.account.left_out
    left_out += [f"{count} x {words}." for words, count in drawing.passed_over.items()]
    if texts := [f'"{text[:40]}"' for text in maker.unused_texts()]:
        left_out.append(f"Texts that give no plate or stiffener its size: {some(texts)}.")
    left_out.append("Frames, floors and the length, which a section does not give. Add them.")


def _try_the_section(draft: Draft) -> None:
    try:
        section = Sections(draft.model()).at(_LENGTH_M / 2)
    except InputError as error:
        draft.account.doubts.append(f"The model needs mending before it runs: {error}")
        return
    if names := [each.name for each in section.left_out]:
        draft.account.doubts.append(
            f"These stiffeners run into other members, and will be left out: {some(names)}."
        )


def draft_section(
    draft: Draft, placing: Placing, origin: tuple[float, float] | None, layers: Sequence[str]
) -> None:
    """Fill a draft from a drawing of a section.

    Args:
        draft: An empty draft, whose source is the drawing.
        placing: What the user says of that file.
        origin: Where the centreline meets the baseline in it, in m, if the user says.
        layers: The layers that hold the structure. By default, all that are not annotation.
    """
    account = draft.account
    drawing = read_drawing(draft.source, layers)
    with located(draft.source):
        drawing, is_half = placed(drawing, placing.scale, placing.half, origin, account)
        strokes = plating.without_repeats(drawing.strokes)
        if repeats := len(drawing.strokes) - len(strokes):
            account.left_out.append(f"{repeats} lines that lie on others.")
        parts = plating.sort_runs(plating.runs_of(strokes), is_half)
        runs, longest_move = plating.snapped(parts.plating, is_half)
        if longest_move > TOLERANCE:
            account.understood.append(
                f"Ends of lines are moved by up to {1000 * longest_move:.0f} mm, to meet each other."
            )
        maker = StrakeMaker(drawing, runs, is_half, account)
        for stiffener in parts.stiffeners:
            maker.add_stiffener(stiffener)
        for symbol in drawing.symbols:
            maker.add_symbol(symbol)
        crossed = plating.with_joints_at_crossings([strake.run for strake in maker.strakes])
        strakes = [
            DrawnStrake(run, strake.zone, strake.scantling, strake.stiffeners)
            for run, strake in zip(crossed, maker.strakes, strict=True)
        ]
        _write(strakes, is_half, draft)
    breadth, depth = np.ptp(np.vstack([strake.path.traced() for strake in strakes]), axis=0)
    account.understood.append(
        f"As drawn it is {breadth:.3f} m wide and {depth:.3f} m deep, with {len(strakes)} strakes "
        f"and {sum(len(strake.stiffeners) for strake in strakes)} stiffeners."
    )
    _list_what_is_left_out(drawing, maker, draft)
    _try_the_section(draft)

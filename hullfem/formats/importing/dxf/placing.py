"""Brings a drawn section into metres, with the centreline at y = 0 and the baseline at z = 0."""

from dataclasses import replace

import numpy as np
import shapely

from hullfem.arrays import Array
from hullfem.errors import InputError
from hullfem.formats.account import Account
from hullfem.formats.importing.draft import some
from hullfem.formats.importing.dxf.drawing import Drawing, Label
from hullfem.formats.importing.dxf.plating import REACH, has_length, line_of
from hullfem.geometry.curves import Y, Z
from hullfem.geometry.surfaces.closing import connected_groups

_WIDEST = 150
_NARROWEST = 0.3
"""No section is beyond these sizes, in m."""
_FRAMED = 0.1
"""A figure counts beside another if its lines are this share as long."""
_SYMMETRIC = 0.9
"""A section is whole if this share of its lines have mirror images about its middle."""


def _moved(drawing: Drawing, factors: Array, origin: Array) -> Drawing:
    """A drawing whose places are counted from an `origin`, and multiplied by two `factors`."""

    def labels(given: list[Label]) -> list[Label]:
        return [Label(text, (place - origin) * factors) for text, place in given]

    strokes = [
        replace(
            stroke,
            ends=(stroke.ends - origin) * factors,
            radius=stroke.radius * factors[Y],  # a mirror image turns the other way
            width=stroke.width * factors[Z],
        )
        for stroke in drawing.strokes
    ]
    return replace(
        drawing, strokes=strokes, labels=labels(drawing.labels), symbols=labels(drawing.symbols)
    )


def _in_metres(drawing: Drawing, scale: float | None, account: Account) -> Drawing:
    size = np.ptp([stroke.ends for stroke in drawing.strokes], axis=(0, 1)).max()
    unit = drawing.unit or 1.0
    if drawing.unit is None and scale is None:
        unit = 0.001 if size > _WIDEST else 1.0
        account.doubts.append(
            f"It states no unit, and is taken to be in {'metres' if unit == 1 else 'millimetres'}. "
            "If not, give its unit in metres with --scale."
        )
    factor = unit * (scale or 1.0)
    if not _NARROWEST <= factor * size <= _WIDEST:
        raise InputError(
            f"gives a section that is {factor * size:,.5g} m across, with {unit:g} m as its unit. "
            "Give --scale, which multiplies that, or choose the section's lines with --layer."
        )
    account.understood.append(f"A unit of the drawing is {factor:g} m.")
    drawing = _moved(drawing, np.array([factor, factor]), np.zeros(2))
    return replace(drawing, strokes=list(filter(has_length, drawing.strokes)))


def _section_alone(drawing: Drawing, account: Account) -> tuple[Drawing, Array]:
    """The drawing with only the figure that is the section, and the lines of that figure.

    It is the longest figure that hangs together, other than a bare frame round the rest.
    """
    lines = np.array([line_of([stroke]) for stroke in drawing.strokes])
    groups = connected_groups(lines, REACH)
    figures = [shapely.multilinestrings(lines[groups == k]) for k in range(groups.max() + 1)]
    lengths = shapely.length(figures)
    main = int(lengths.argmax())
    outline = figures[main].envelope
    is_bare = outline.boundary.buffer(REACH).covers(figures[main])
    inner_lengths = np.where(shapely.contains_properly(outline, figures), lengths, 0)
    if is_bare and inner_lengths.max() > _FRAMED * lengths[main]:
        main = int(inner_lengths.argmax())
    for index, figure in enumerate(figures):
        if index != main:
            x, y = figure.centroid.coords[0]
            words = f"{figure.length:.2f} m of lines around ({x:z.2f}, {y:z.2f}) m in the drawing"
            account.left_out.append(f"{words}, which do not touch the section.")
    if (apart := lengths.sum() - lengths[main]) > _FRAMED * lengths[main]:
        account.doubts.append(
            f"{apart:.1f} m of lines do not touch the section, and are left out. Join any that are "
            "structure."
        )
    strokes = [drawing.strokes[index] for index in np.flatnonzero(groups == main)]
    return replace(drawing, strokes=strokes), lines[groups == main]


def _is_symmetric(lines: Array, middle: float) -> bool:
    figure = shapely.multilinestrings(lines)
    image = shapely.transform(figure, lambda points: points * [-1, 1] + [2 * middle, 0])
    return bool((image & figure.buffer(REACH)).length > _SYMMETRIC * figure.length)


def _centreline(lines: Array, half: bool | None, account: Account) -> float:
    """Where the ship's centreline is, across a drawing that does not say."""
    left, _, right, _ = shapely.total_bounds(lines)
    middle = (left + right) / 2
    touches_zero = min(abs(left), abs(right)) < REACH
    if half is False or (half is None and _is_symmetric(lines, middle)):
        if half is None and touches_zero:
            account.doubts.append("It is symmetric, and is taken as whole. If not, give --half.")
        return middle
    if touches_zero or (half is None and left < 0 < right):
        return 0.0
    # A half is cut at the side where its bottom is lowest, or else where less plating stands.
    figure = shapely.multilinestrings(lines)
    strips = {
        edge: figure & shapely.box(edge - REACH, -1e9, edge + REACH, 1e9) for edge in (left, right)
    }
    return min(strips, key=lambda edge: (round(strips[edge].bounds[1], 2), strips[edge].length))


def placed(
    drawing: Drawing,
    scale: float | None,
    half: bool | None,
    origin: tuple[float, float] | None,
    account: Account,
) -> tuple[Drawing, bool]:
    """The drawing in the ship's axes, and whether it is a half, which is then to port.

    Args:
        drawing: As it was read.
        scale: What its lengths are multiplied by, after any unit that it states.
        half: Whether it is one side of the ship, if the user says.
        origin: Where the centreline meets the baseline in it, in m, if the user says.
        account: Is told what was made of it.
    """
    if drawing.strokes:
        drawing = _in_metres(drawing, scale, account)
    if not drawing.strokes:
        passed_over = some(list(drawing.passed_over)) or "nothing"
        raise InputError(
            f"has no lines of a section in its model space (passed over: {passed_over}). Draw the plating "
            "as lines, arcs or polylines, or name its layers with --layer."
        )
    drawing, lines = _section_alone(drawing, account)
    left, bottom, right, _ = shapely.total_bounds(lines)
    if origin is None:
        origin = (_centreline(lines, half, account), bottom if abs(bottom) > REACH else 0.0)
        if np.abs(origin).max() > REACH:
            account.doubts.append(
                f"The centreline is taken to meet the baseline at ({origin[0]:z.3f}, "
                f"{origin[1]:z.3f}) m in the drawing. If not, give --origin-m."
            )
    is_on_the_left = right < origin[Y] + REACH
    is_to_one_side = is_on_the_left or left > origin[Y] - REACH
    if half and not is_to_one_side:
        raise InputError(
            "lies on both sides of its centreline. Leave out --half, or give --origin-m."
        )
    is_half = bool(is_to_one_side) and half is not False
    account.understood.append(
        "It is half a section, and is mirrored."
        if is_half
        else "It is whole, with port to the right."
    )
    factors = np.array([-1.0 if is_half and is_on_the_left else 1.0, 1.0])
    return _moved(drawing, factors, np.array(origin)), is_half

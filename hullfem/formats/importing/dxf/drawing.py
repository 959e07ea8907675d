"""Reads the lines, texts and symbols of a DXF drawing, and counts whatever it passes over."""

import logging
import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from io import StringIO
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from hullfem.arrays import Array
from hullfem.errors import HullfemError, InputError, located, suggest
from hullfem.files import decode_file, note_input
from hullfem.formats.importing.dxf.labels import profile_in

_MOST_BYTES = 100e6
_MOST_ENTITIES = 100_000
_DEEPEST_BLOCK = 10
_BINARY = b"AutoCAD Binary DXF"
_ANNOTATION_LAYER = re.compile(
    r"dim|text|anno|note|label|title|border|hatch|grid|axis|axes|defpoints|waterline"
    r"|base.?line|cent(er|re)(.?lines?)?$|^[cb]l$",
    re.IGNORECASE,
)
_BROKEN_LINE = re.compile(r"cent|dash|dot|hidden|phantom|divide|border|iso", re.IGNORECASE)
_CURVE_SAG = 1e-3
"""A spline becomes straight lines that lie within this share of its size from it."""
_LONGEST_ARC_DEG = 120


@dataclass(frozen=True, eq=False)
class Stroke:
    """A straight line or a circular arc.

    Attributes:
        ends: The (2, 2) places of its start and its end.
        radius: That of an arc, which is positive if it turns left. Zero for a straight line.
        layer: The name of its layer.
        width: The width that it is drawn with, if it is a part of a polyline that has one.
    """

    ends: Array
    radius: float
    layer: str
    width: float = 0.0


class Label(NamedTuple):
    """A text, or the profile that a block is named after, and where it stands."""

    text: str
    place: Array


@dataclass
class Drawing:
    """What a DXF file shows.

    Attributes:
        unit: The length of its unit, in m, if it states one.
        strokes: Its lines and arcs.
        labels: Its texts.
        symbols: Its blocks that are named after a profile.
        passed_over: The number of other things, by a phrase that describes them.
    """

    unit: float | None
    strokes: list[Stroke] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    symbols: list[Label] = field(default_factory=list)
    passed_over: Counter[str] = field(default_factory=Counter)


def _flat(point: Any) -> Array:
    return np.array([point[0], point[1]])


def _arc_strokes(arc: Any, layer: str, width: float) -> Iterator[Stroke]:
    start = arc.dxf.start_angle
    sweep = (arc.dxf.end_angle - start) % 360 or 360
    angles = np.linspace(start, start + sweep, 1 + math.ceil(sweep / _LONGEST_ARC_DEG))
    radius = math.copysign(
        arc.dxf.radius, arc.dxf.extrusion.z
    )  # a mirrored arc is seen from behind
    for ends in pairwise(map(_flat, arc.vertices(angles))):
        yield Stroke(np.array(ends), radius, layer, width)


def _curve_strokes(curve: Any, layer: str) -> Iterator[Stroke]:
    from ezdxf.path import make_path

    path = make_path(curve)
    size = np.ptp([_flat(point) for point in path.control_vertices()], axis=0).max()
    for ends in pairwise(map(_flat, path.flattening(_CURVE_SAG * size, segments=1))):
        yield Stroke(np.array(ends), 0.0, layer)


def _strokes(entity: Any, layer: str, width: float = 0.0) -> Iterator[Stroke]:
    kind = entity.dxftype()
    if kind == "LINE":
        yield Stroke(np.array([_flat(entity.dxf.start), _flat(entity.dxf.end)]), 0.0, layer, width)
    elif kind == "ARC":
        yield from _arc_strokes(entity, layer, width)
    elif kind in ("LWPOLYLINE", "POLYLINE"):
        width = entity.dxf.const_width if kind == "LWPOLYLINE" else entity.dxf.default_start_width
        for part in entity.virtual_entities():
            yield from _strokes(part, layer, width)
    elif kind in ("SPLINE", "ELLIPSE"):
        yield from _curve_strokes(entity, layer)


class _Reader:
    """Sorts the entities of a document into a drawing."""

    def __init__(self, document: Any, wanted_layers: Sequence[str]) -> None:
        from ezdxf import units

        self.layers = {layer.dxf.name.lower(): layer for layer in document.layers}
        self.wanted = {name.lower() for name in wanted_layers}
        self.seen_layers: set[str] = set()
        self.count = 0
        metres = units.InsertUnits.Meters
        unit = units.conversion_factor(document.units, metres) if document.units else None
        self.drawing = Drawing(unit)

    def _is_hidden(self, layer: str) -> bool:
        settings = self.layers.get(layer.lower())
        is_off = settings is not None and (settings.is_off() or settings.is_frozen())
        return is_off and layer.lower() not in self.wanted

    def _reason_to_pass(self, entity: Any, layer: str) -> str | None:
        """Why the lines of an entity are no part of the structure, if they are not."""
        if self.wanted:
            return None if layer.lower() in self.wanted else "not asked for"
        settings = self.layers.get(layer.lower())
        if _ANNOTATION_LAYER.search(layer):
            return "named as annotation"
        linetype = entity.dxf.linetype
        if linetype.upper() == "BYLAYER" and settings is not None:
            linetype = settings.dxf.linetype
        return "in broken lines" if _BROKEN_LINE.search(linetype) else None

    def _take_block(self, insert: Any, layer: str, depth: int) -> None:
        names = [*(attribute.dxf.text for attribute in insert.attribs), insert.dxf.name]
        if profile := next(filter(None, map(profile_in, names)), None):
            place = _flat(insert.ocs().to_wcs(insert.dxf.insert))
            self.drawing.symbols.append(Label(profile, place))
        else:
            self.take(insert.attribs, layer, depth + 1)
            self.take(insert.virtual_entities(), layer, depth + 1)

    def take(self, entities: Iterable[Any], outer_layer: str = "0", depth: int = 0) -> None:
        """Add some entities. Those on layer 0 of a block are on the `outer_layer`."""
        for entity in entities:
            self.count += 1
            if self.count > _MOST_ENTITIES or depth > _DEEPEST_BLOCK:
                raise InputError(
                    f"has over {_MOST_ENTITIES:,} entities, or blocks inside themselves. Save the "
                    "section alone in a drawing of its own."
                )
            kind = entity.dxftype()
            layer = entity.dxf.layer if entity.dxf.is_supported("layer") else "0"
            layer = outer_layer if layer == "0" else layer
            self.seen_layers.add(layer)
            if self._is_hidden(layer):
                self.drawing.passed_over[f'{kind} on layer "{layer}" (hidden)'] += 1
            elif kind in ("TEXT", "ATTRIB"):
                place = entity.ocs().to_wcs(entity.get_placement()[1])
                self.drawing.labels.append(Label(entity.plain_text(), _flat(place)))
            elif kind == "MTEXT":
                self.drawing.labels.append(Label(entity.plain_text(), _flat(entity.dxf.insert)))
            elif kind == "INSERT" and entity.mcount > 1:
                self.take(entity.multi_insert(), layer, depth + 1)
            elif kind == "INSERT":
                self._take_block(entity, layer, depth)
            else:
                strokes = list(_strokes(entity, layer))
                reason = self._reason_to_pass(entity, layer) if strokes else "not a line"
                if reason:
                    self.drawing.passed_over[f'{kind} on layer "{layer}" ({reason})'] += 1
                else:
                    self.drawing.strokes += strokes


@contextmanager
def _refusing_damage(path: Path) -> Iterator[None]:
    """Turn ezdxf's complaints, which come in many classes, into one error."""
    import ezdxf

    logger = logging.getLogger("ezdxf")
    was_disabled = logger.disabled
    logger.disabled = True
    try:
        with located(path):
            try:
                yield
            except HullfemError:
                raise
            except (
                ezdxf.DXFError,
                ValueError,
                LookupError,
                ArithmeticError,
                StopIteration,
            ) as error:
                raise InputError(
                    f"is not a whole DXF file ({str(error).strip()[:120] or 'it is cut short'}). "
                    "Save it again as DXF."
                ) from None
    finally:
        logger.disabled = was_disabled


def _is_binary(path: Path) -> bool:
    if not path.is_file() or path.stat().st_size > _MOST_BYTES:
        return False
    with path.open("rb") as file:
        return file.read(len(_BINARY)) == _BINARY


def _trimmed(text: str) -> StringIO:
    """A file's text without the blanks that editors leave, which ezdxf takes for parts of names."""
    return StringIO("\n".join(line.rstrip() for line in text.lstrip("\n").split("\n")))


def read_drawing(path: Path, layers: Sequence[str] = ()) -> Drawing:
    """The model space of a DXF file, in its own unit. Its lines are those of the `layers`, if any."""
    import ezdxf

    text = None if _is_binary(path) else decode_file(path, "latin-1", _MOST_BYTES).text
    note_input(path)
    with _refusing_damage(path):
        document = ezdxf.readfile(path) if text is None else ezdxf.read(_trimmed(text))
        reader = _Reader(document, layers)
        reader.take(document.modelspace())
        for name in layers:
            if name.lower() not in map(str.lower, reader.seen_layers):
                advice = suggest(name, sorted(reader.seen_layers))
                raise InputError(f'has nothing on the layer "{name}". {advice}')
        drawing = reader.drawing
        for stroke in drawing.strokes:
            if not np.isfinite([*stroke.ends.ravel(), stroke.radius, stroke.width]).all():
                raise InputError(
                    f'layer "{stroke.layer}": a line\'s place is no number. Redraw it.'
                )
    return drawing

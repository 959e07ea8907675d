"""An OCX file as a tree of elements, whose quantities are read in SI units.

The version of OCX is part of its XML namespace, so only the local names are looked at.
"""

import math
import re
from contextlib import suppress
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from hullfem.arrays import Array
from hullfem.errors import InputError, located
from hullfem.files import decode_file

_MOST_BYTES = 500e6
_DECLARATION = re.compile(r"\A\s*<\?xml[^>]*>")
_PREFIXES = {None: 1, "G": 1e9, "M": 1e6, "k": 1e3, "d": 0.1, "c": 0.01, "m": 1e-3}
_ROOT_UNITS = {
    "meter": 1, "metre": 1, "inch": 0.0254, "foot": 0.3048, "gram": 1e-3, "kilogram": 1,
    "metric_ton": 1e3, "newton": 1, "pascal": 1,
}  # fmt: skip
_USUAL_UNITS = {
    "m": 1, "cm": 0.01, "mm": 1e-3, "kg": 1, "t": 1e3, "kgoverm3": 1, "noverm2": 1,
    "novermm2": 1e6, "pa": 1, "mpa": 1e6, "dimless": 1,
}  # fmt: skip
"""The size of each unit that a file may use without defining it, by its id without "U" or "u_"."""


def title(element: Element) -> str:
    """The kind and the name of an element, for a message."""
    return f'{element.tag} "{name_of(element)}"'


def name_of(element: Element) -> str:
    """The name of an element, or else its id."""
    return (element.get("name") or "").strip() or element.get("id") or element.tag


def child(element: Element, path: str) -> Element:
    """The first element at a `path` below another, which must be there."""
    found = element.find(path)
    if found is None:
        raise InputError(f"{element.tag} has no {path}. Export the file again.")
    return found


def numbers(element: Element, attribute: str, count: int | None = None) -> Array:
    """The finite numbers in an attribute, of which there must be `count`, if that is given."""
    text = element.get(attribute, "")
    with suppress(ValueError):
        values = np.array([float(word) for word in text.split()])
        if len(values) == (count or len(values) or 1) and np.isfinite(values).all():
            return values
    wanted = "a number" if count == 1 else f"{count or 'some'} numbers"
    raise InputError(f'{element.tag}: {attribute}="{text[:60]}" is not {wanted}. Correct it.')


def direction(element: Element) -> Array:
    """A unit vector. Version 3 writes it in one attribute, and version 2 in three."""
    if "direction" in element.attrib:
        vector = numbers(element, "direction", 3)
    else:
        vector = np.concatenate([numbers(element, axis, 1) for axis in "xyz"])
    if not vector.any():
        raise InputError(f"{element.tag} has no length. Correct it.")
    return vector / np.linalg.norm(vector)


def _unit_size(unit: Element) -> float | None:
    size = 1.0
    roots = list(unit.iter("EnumeratedRootUnit"))
    for root in roots:
        if root.get("unit") not in _ROOT_UNITS or root.get("prefix") not in _PREFIXES:
            return None
        power = numbers(root, "powerNumerator", 1)[0] if "powerNumerator" in root.attrib else 1
        size *= (_PREFIXES[root.get("prefix")] * _ROOT_UNITS[root.attrib["unit"]]) ** power
    return size if roots else None


def _parse(text: str) -> Element:
    if "<!ENTITY" in text:
        raise InputError("defines XML entities, which OCX has none of. Export the file again.")
    try:
        root = ElementTree.fromstring(_DECLARATION.sub("", text))
    except ElementTree.ParseError as error:
        raise InputError(f"is not whole XML ({error}). Export the file again.") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
        element.attrib = {key.rpartition("}")[2]: value for key, value in element.items()}
    if root.tag != "ocxXML" or root.find("Vessel") is None:
        raise InputError("is not the OCX file of a vessel: it has no ocxXML with a Vessel in it.")
    return root


def _declared_encoding(path: Path) -> str | None:
    """The code page that a file's first line names, in case it is not Unicode."""
    if not path.is_file():
        return None
    with path.open("rb") as file:
        found = re.match(rb"""<\?xml[^>]*encoding=["'](?!(?i:utf))([-\w]+)""", file.read(200))
    return found[1].decode() if found else None


class Document:
    """An OCX file.

    Attributes:
        root: Its outermost element.
        vessel: The element that holds the structure.
    """

    def __init__(self, path: Path) -> None:
        text = decode_file(path, _declared_encoding(path), _MOST_BYTES).text
        with located(path):
            self.root = _parse(text)
            self._units = {unit.get("id"): _unit_size(unit) for unit in self.root.iter("Unit")}
        self.vessel = child(self.root, "Vessel")
        self._by_id = {
            key: element
            for kind in ("Material", "BarSection", "Hole2D")
            for element in self.root.iter(kind)
            for key in (element.get("id"), element.get("GUIDRef"))
            if key
        }

    def _unit(self, element: Element) -> float:
        name = element.get("unit", "")
        size = self._units.get(name) or _USUAL_UNITS.get(re.sub("^u_?", "", name.lower()))
        if size is None:
            raise InputError(
                f'{element.tag}: the unit "{name[:40]}" is not known. Export it in SI.'
            )
        return size

    def quantity(self, element: Element, path: str) -> float:
        """The value of the element at a `path` below another."""
        found = child(element, path)
        return float(numbers(found, "numericvalue", 1)[0]) * self._unit(found)

    def stated(self, element: Element, path: str) -> float | None:
        """The same, or None if it is missing, zero or "NaN", as programs write for "not known"."""
        found = element.find(path)
        if found is None or found.get("numericvalue", "nan").strip().lower() == "nan":
            return None
        value = self.quantity(element, path)
        return value if 0 < value < math.inf else None

    def weight(self, part: Element) -> float | None:
        """The mass that a part states for itself, in kg."""
        paths = ("PhysicalProperties/DryWeight", "MassProperties/MouldedDryWeight")
        return next(filter(None, (self.stated(part, path) for path in paths)), None)

    def point(self, element: Element) -> Array:
        """A place. Version 3 writes it in one attribute, and version 2 in three elements."""
        if "coordinates" in element.attrib:
            return numbers(element, "coordinates", 3) * self._unit(element)
        if (inner := element.find("Point3D")) is not None:
            return self.point(inner)
        return np.array([self.quantity(element, axis) for axis in "XYZ"])

    def target(self, reference: Element) -> Element:
        """The material, profile or hole shape that an element refers to."""
        for key in ("localRef", "GUIDRef"):
            if (found := self._by_id.get(reference.get(key, ""))) is not None:
                return found
        raise InputError(
            f'{reference.tag} "{reference.get("localRef")}" is not in the file. Export it with its '
            "catalogues."
        )

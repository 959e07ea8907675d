"""Understands what a draughtsman writes beside a plate or a stiffener, or names a layer."""

import re

from hullfem.errors import InputError
from hullfem.model.materials import catalogue
from hullfem.model.profiles import Profile

_NUMBER = r"\d+(?:[.,]\d+)?"
_PROFILE = re.compile(
    rf"(?<![A-Z])(HP|FB|T|L)[ _-]?({_NUMBER}(?: ?[X+] ?{_NUMBER}){{1,3}})", re.IGNORECASE
)
_THICKNESS = re.compile(
    rf"(?<![A-Z])(?:PLATE|PL|THK|T)[ _.=:-]*({_NUMBER})(?![\d.,]| ?(?:X|M\b))"
    rf"|(?<![\d.,X])({_NUMBER})[ _]?MM(?![A-Z])",
    re.IGNORECASE,
)
_THINNEST_MM = 2
_THICKEST_MM = 100


def profile_in(text: str) -> str | None:
    """The designation of the profile that a text names, such as "HP200x10"."""
    found = _PROFILE.search(re.sub("[\N{MULTIPLICATION SIGN}*]", "x", text))
    if not found:
        return None
    designation = found[1].upper() + found[2].lower().replace(" ", "").replace(",", ".")
    try:
        Profile.parse(designation)
    except InputError:
        return None
    return designation


def material_in(text: str) -> str | None:
    """The name of the catalogue's material that a text has, other than a single letter."""
    words = re.split(r"[\s_,;/()\"']+", text.upper())
    return next((name for name in catalogue() if len(name) > 1 and name.upper() in words), None)


def is_bare_number(text: str) -> bool:
    """Whether a text is a number and nothing else."""
    return bool(re.fullmatch(_NUMBER, text.strip()))


def thickness_in(text: str) -> float | None:
    """The thickness, in mm, of a text such as "PL 12", "t=12", "12 mm", "12 AH36" or "12"."""
    if _PROFILE.search(text):
        return None
    if found := _THICKNESS.search(text):
        number = found[1] or found[2]
    else:
        number = text.upper().replace((material_in(text) or "").upper(), "").strip(" ()_")
    thickness = float(number.replace(",", ".")) if is_bare_number(number) else 0
    return thickness if _THINNEST_MM <= thickness <= _THICKEST_MM else None

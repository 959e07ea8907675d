"""Tells a deck for Abaqus from one for CalculiX, by what only one of the two reads."""

from collections.abc import Iterator

from hullfem.formats.decks.abaqus.keywords import Keyword
from hullfem.formats.decks.abaqus.steps import NAMED_SUPPORTS

_ABAQUS_KEYWORDS = frozenset(
    "PART INSTANCE ASSEMBLY PREPRINT SYSTEM NGEN NFILL ELGEN SHELLGENERALSECTION RELEASE "
    "ROTARYINERTIA KINEMATICCOUPLING INERTIARELIEF TRANSVERSESHEARSTIFFNESS FILEFORMAT".split()
)
_ABAQUS_PARAMETERS = {
    "STEP": ("NAME",),
    "STATIC": ("RIKS", "STABILIZE"),
    "OUTPUT": ("FIELD", "HISTORY"),
    "FREQUENCY": ("EIGENSOLVER",),
    "BUCKLE": ("EIGENSOLVER",),
    "RIGIDBODY": ("TIENSET", "PINNSET"),
}
_ABAQUS_VALUES = {
    "TYPE": ("B33", "B31H", "B32H", "B33H", "S4R5", "S8R5", "S9R5", "STRI3", "STRI65", "LAMINA"),
    "SECTION": ("I", "L", "GENERAL"),
}
_ABAQUS_LABELS = {
    "BOUNDARY": tuple(NAMED_SUPPORTS),
    "DLOAD": ("PX", "PY", "PZ", "BX", "BY", "BZ", "HP", "TRVEC"),
    "DSLOAD": ("HP", "TRVEC", "EDLD", "EDNOR", "EDSHR", "EDTRA"),
}
_CALCULIX_PARAMETERS = {
    "RIGIDBODY": ("NSET", "ROTNODE"),
    "BEAMSECTION": ("OFFSET1", "OFFSET2"),
    "NODEFILE": ("OUTPUT",),
    "ELFILE": ("OUTPUT", "SECTIONFORCES"),
    "STATIC": ("SOLVER",),
    "FREQUENCY": ("SOLVER", "STORAGE"),
}
_CALCULIX_VALUES: dict[str, tuple[str, ...]] = {"TYPE": ("B31R", "B32R", "S6", "S8")}


def _in_parameters(
    keyword: Keyword, keys: dict[str, tuple[str, ...]], values: dict[str, tuple[str, ...]]
) -> Iterator[str]:
    for key in keyword.parameters:
        if key in keys.get(keyword.name, ()):
            yield f"{keyword.label} with {key}"
        elif keyword.get(key, "") in values.get(key, ()):
            yield f"{key}={keyword.get(key)}"


def _of_abaqus(keyword: Keyword) -> Iterator[str]:
    if keyword.name in _ABAQUS_KEYWORDS:
        yield keyword.label
    yield from _in_parameters(keyword, _ABAQUS_PARAMETERS, _ABAQUS_VALUES)
    if keyword.name in _ABAQUS_LABELS:
        yield from (
            row.text(1) for row in keyword.rows() if row.text(1) in _ABAQUS_LABELS[keyword.name]
        )
    elif keyword.name == "MPC" and keyword.row(0).text(0) in ("BEAM", "TIE", "PIN", "LINK"):
        yield f"*MPC of type {keyword.row(0).text(0)}"
    elif keyword.get("SECTION", "") == "CIRC" and not keyword.row(0).text(1):
        yield "a CIRC section with one size"


def marks(keywords: list[Keyword]) -> dict[str, str | None]:
    """Return a mark of each program, if there is one.

    CalculiX only warns of much that it does not know, and Abaqus stops. So a mark of CalculiX wins.
    """
    for keyword in keywords:
        for mark in _in_parameters(keyword, _CALCULIX_PARAMETERS, _CALCULIX_VALUES):
            return {"abaqus": None, "calculix": mark}
    found = (mark for keyword in keywords for mark in _of_abaqus(keyword))
    return {"abaqus": next(found, None), "calculix": None}

"""PARAM cards and statements, and the marks by which a deck for MYSTRAN is known."""

from dataclasses import dataclass

from hullfem.errors import InputError
from hullfem.formats.decks.dialects import Dialect
from hullfem.formats.decks.materials import positive
from hullfem.formats.decks.nastran.cards import Deck
from hullfem.formats.decks.nastran.control import Control, Subcase
from hullfem.formats.decks.source import real

_ACTED_ON = frozenset(("WTMASS", "INREL", "COUPMASS", "FOLLOWK", "LGDISP"))
_OUTPUT = (
    "POST POSTEXT GRDPNT OGEOM OUGCORD OMACHPR OMID OIBULK OPGEOM NOCOMPS NOFISR SRCOMPS CURV "
    "PATVER DBCCONV DBCDIAG DBCOVWRT USETPRT USETSEL UNITSYS TINY CHECKOUT EST OELMOPT OEE OEF OES "
    "OQG OUG OGPS OGPF OPG OUMU NASPRT DESPCH XYUNIT"
)
_SOLVER = (
    "AUTOSPC AUTOSPCR AUTOMSET AUTOQSET PRGPST EPZERO EPPRT MAXRATIO BAILOUT NEWSEQ SPARSEDR MPCX "
    "ASING RESVEC RESVINER MECHFIX"
)
_OTHER_SOLUTIONS = "G W3 W4 ALPHA1 ALPHA2 KDAMP LFREQ HFREQ LMODES DDRMM MODACC LANGLE AUNITS VREF"
_SHELL_FORMULATION = "K6ROT SNORM SNORMPRT"
_MYSTRAN = frozenset(
    "ARP_TOL AUTOSPC_ CBMIN3 CBMIN4 CBMIN4T CHKGRDS CRS_CCS CUSERIN DARPACK DELBAN EIGESTL EIGNORM2 "
    "ELFORCEN EPSERR EPSIL EQCHECK FILES GRIDSEQ HEXAXIS IORQ1B IORQ1M IORQ1S IORQ2B IORQ2T ITMAX "
    "KLLRAT KOORAT LANCMETH MATSPARS MEFMCORD MEFMLOC MEMAFAC MIN4TRED MPFOUT MXALLOCA MXITERI "
    "MXITERL NOCOUNTS OTMSKIP PBARLDEC PCHSPC1 PCOMPEQ Q4SURFIT QUAD4TYP QUADAXIS RCONDK SETLKTK "
    "SETLKTM SHRFXFAC SOLLIB SORT_MAX SPARSTOR STR_CID SUPINFO SUPWARN THRESHK TRIA3TYP USR_JCT "
    "WINAMEM".split()
)
_HARMLESS = _MYSTRAN | set(f"{_OUTPUT} {_SOLVER} {_OTHER_SOLUTIONS} {_SHELL_FORMULATION}".split())
_MATRIX_FACTORS = frozenset(("CK1", "CK2", "CK3", "CM1", "CM2", "CP1", "CP2"))


def _is_passed_over(name: str) -> bool:
    """Tell whether a parameter needs a note. Every one that starts with PRT only prints."""
    return name not in _ACTED_ON and name not in _HARMLESS and not name.startswith("PRT")


@dataclass(frozen=True)
class Parameters:
    """The parameters that change the answer, as they are in one subcase.

    Attributes:
        mass_factor: WTMASS, which multiplies every mass.
        relief: INREL: 0 for no inertia relief, -1 with SUPORT, and -2 without.
        consistent_mass: COUPMASS.
        following_pressure: FOLLOWK: whether pressure turns with its surface in buckling.
    """

    mass_factor: float
    relief: int
    consistent_mass: bool
    following_pressure: bool


def bulk_parameters(deck: Deck) -> dict[str, str]:
    """Return the values of the PARAM cards, and note those that are passed over."""
    values: dict[str, str] = {}
    for card in deck.find("PARAM"):
        name, value = card.text("N"), card.text("V1")
        with card:
            if name in _MATRIX_FACTORS:
                if card.real("V1", 1.0) != 1:
                    card.refuse("a factor on a whole matrix")
            elif _is_passed_over(name):
                card.note(f"the parameter {name[:20]} is passed over, and may change the answer.")
            elif name in _ACTED_ON:
                if name != "FOLLOWK":
                    card.real("V1", None)
                if values.get(name, value) != value:
                    card.note(f"this replaces an earlier value of {name}.")
                values[name] = value
    for card in deck.find("MDLPRM"):
        for name in filter(None, card.fields[::2]):
            if name != "HDF5":
                card.note(f"the parameter {name[:20]} is passed over, and may change the answer.")
    return values


def parameters_of(subcase: Subcase, bulk: dict[str, str], dialect: Dialect) -> Parameters:
    """Return a subcase's parameters, where its own come before those of the bulk data."""
    for name in filter(_is_passed_over, subcase.parameters):
        dialect.remarks.note(f"PARAM {name[:20]} is passed over, and may change the answer.")
    values = bulk | subcase.parameters
    mass_factor = real(values.get("WTMASS", "1"))
    positive(mass_factor=mass_factor)
    relief = real(values.get("INREL", "0"))
    if relief not in (0, -1, -2):
        raise InputError("PARAM INREL must be 0, -1 or -2. Change it.")
    follows = values.get("FOLLOWK", "NO" if dialect.name == "mystran" else "YES") != "NO"
    return Parameters(mass_factor, int(relief), real(values.get("COUPMASS", "-1")) > 0, follows)


def mystran_mark(deck: Deck, control: Control) -> str | None:
    """Return something in the deck that points to MYSTRAN, if there is any."""
    marks = [f"PARAM {card.text('N')}" for card in deck.find("PARAM") if card.text("N") in _MYSTRAN]
    marks += [card.name for card in deck.find("DEBUG", "CQUAD4K", "CTRIA3K")]
    marks += [line.name for line in deck.control if line.name == "ELDATA"]
    names_approach = any(line.name == "APP" for line in deck.control)  # as NASA's Nastran does
    if control.solution in ("1", "3", "5") and not names_approach:
        marks.append(f"SOL {control.solution}")
    return marks[0] if marks else None

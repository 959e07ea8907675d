"""The executive and case control sections: which subcases to solve, with which sets."""

import re
from dataclasses import dataclass, field, replace
from enum import Enum
from pathlib import Path

from hullfem.errors import InputError
from hullfem.formats.decks.nastran.cards import ControlLine, Deck
from hullfem.formats.decks.remarks import Place
from hullfem.formats.decks.source import integer, real


class Kind(Enum):
    """What a solution or a subcase finds."""

    STATICS = "statics"
    BUCKLING = "buckling"
    VIBRATION = "vibration"


_SOLUTIONS = {
    **dict.fromkeys(("1", "24", "101", "SESTATIC", "SESTATICS", "STATIC", "STATICS"), Kind.STATICS),
    **dict.fromkeys(("5", "105", "SEBUCKL", "BUCKLING"), Kind.BUCKLING),
    **dict.fromkeys(("3", "103", "SEMODES", "MODES", "MODAL", "NORMAL"), Kind.VIBRATION),
}
_NONLINEAR_SOLUTIONS = ("106", "NLSTATIC", "NLSTATICS")
_SOLUTIONS |= dict.fromkeys(_NONLINEAR_SOLUTIONS, Kind.STATICS)
_ANALYSES = {"STAT": Kind.STATICS, "BUCK": Kind.BUCKLING, "MODE": Kind.VIBRATION}
_HARMLESS_EXECUTIVE = frozenset(
    "ID TIME DIAG APP SOL ASSIGN INIT GEOMCHECK DOMAINSOLVER SPARSESOLVER ECHO ECHOON ECHOOFF "
    "CHKPNT OUTPUT4 PARTN IN4 DBCLEAN PROJ PROJECT".split()
)
_HARMLESS_SYSTEM_CELLS = frozenset(
    "BUFFSIZE BUFFPOOL PARALLEL SMP DMP MAXLINES NLINES OP2NEW REAL SPARSE SYSTEM(319) SYSTEM(442)".split()
)
_ALTERS = frozenset("ALTER MALTER RFALTER COMPILE COMPILER LINK BEGIN".split())

# Nastran knows a case control command by its first four letters.
_SETS = {"LOAD": "LOAD", "SPC": "SPC", "MPC": "MPC", "METH": "METHOD", "SUPO": "SUPORT1"}
_TITLES = {"TITL": "TITLE", "SUBT": "SUBTITLE", "LABE": "LABEL"}
_OUTPUT_REQUESTS = (
    "ACCE BOUT CSTR DISP ECHO EDE EKE ELDA ELFO ELSD ELST ELSU ENTH EQUI ESE FLUX FORC FORM GPFO "
    "GPKE GPSD GPST GPRS GROU LINE MAXL MAXM MEFF MODA MONI MPCF MPFA NLST NOUT OFRE OLOA OMOD OTIM "
    "OUTP PAGE PART PLOT POST PRES REPC SACC SCRE SDIS SET SETS SPCF STRA STRE STRF STRN SURF SVEC "
    "SVEL THER VECT VELO VOLU VUGR WEIG"
)
_SOLVER_CONTROLS = "AUTO RESV RIGI SEAL SUPE SMET SYSS"
_OTHER_SOLUTIONS = (
    "NLCN DLOA FREQ TSTE SDAM CMET FMET RAND IC TRIM GUST DESO DESS DESG DESV DRSP DSAP"
)
_HARMLESS = frozenset(f"{_OUTPUT_REQUESTS} {_SOLVER_CONTROLS} {_OTHER_SOLUTIONS}".split())
_UNSUPPORTED = frozenset(
    "ANAL TEMP STAT SUBS SYM SYMC SYMS K2GG M2GG P2G K2PP M2PP A2GG BCON BGSE BCSE BOLT EXTS MODE".split()
)
_TEMPERATURE_USES = {
    "LOAD": ("TEMP(LOAD)",),
    "INIT": ("TEMP(INITIAL)", "TEMP(MATERIAL)"),
    "MAT": ("TEMP(MATERIAL)",),
    "BOTH": ("TEMP(LOAD)", "TEMP(MATERIAL)"),
}


@dataclass(eq=False)
class Subcase:
    """A subcase, with what it takes over from the statements above all subcases.

    Attributes:
        sets: The ids that it selects, under LOAD, SPC, TEMP(LOAD), STATSUB and so on.
        titles: Its title, subtitle and label.
        parameters: The values of its PARAM statements.
        factors: For a SUBCOM, those of the subcases before it.
        stepping: The id of its NLPARM, or 0.
        kind: What it finds. It is None until an ANALYSIS statement or the solution settles it.
    """

    number: int
    place: Place
    sets: dict[str, int] = field(default_factory=dict)
    titles: dict[str, str] = field(default_factory=dict)
    parameters: dict[str, str] = field(default_factory=dict)
    factors: list[float] | None = None
    kind: Kind | None = None
    stepping: int = 0

    @property
    def name(self) -> str:
        return f"subcase-{self.number}"

    @property
    def description(self) -> str:
        selected = (f"{key} = {value}" for key, value in self.sets.items())
        return "; ".join(filter(None, [*self.titles.values(), *selected]))


@dataclass(frozen=True)
class Control:
    """The number or name of a deck's solution, and its subcases."""

    solution: str
    subcases: list[Subcase]

    @property
    def is_nonlinear(self) -> bool:
        return self.solution in _NONLINEAR_SOLUTIONS

    def subcase(self, number: int) -> Subcase:
        for each in self.subcases:
            if each.number == number and each.kind is Kind.STATICS:
                return each
        raise InputError(f"there is no static subcase {number}. Check STATSUB.")


def _settles_something(line: ControlLine) -> bool:
    """Tell whether a command starts a subcase or selects a set. No other may swallow such a one."""
    return line.name.startswith("SUBC") or bool(_selected(line))


def _joined(lines: list[ControlLine]) -> list[ControlLine]:
    """Join each line that ends in a comma to the next, unless it is a title."""
    joined: list[ControlLine] = []
    for line in lines:
        last = joined[-1] if joined else None
        is_open = last and last.text.endswith(",") and last.name[:4] not in (*_TITLES, "ID")
        if last and is_open and not _settles_something(line):
            joined[-1] = replace(last, text=last.text + line.text)
        else:
            joined.append(line)
    return joined


def _solution(lines: list[ControlLine], path: Path) -> str:
    """Read the executive section, and return its solution."""
    solution = None
    is_altered = False
    for line in _joined(lines):
        if named := re.match(r"SOL[\s=]*(\d+|\b\w+)", line.text.upper()):
            solution = named[1]
            if solution not in _SOLUTIONS:
                line.refuse(f"SOL {solution[:20]}, unlike SOL 101, 103, 105 and 106,")
                solution = "101"
        elif line.name == "NASTRAN":
            for cell in re.findall(r"([\w()]+)\s*=", line.text.upper()):
                if cell not in _HARMLESS_SYSTEM_CELLS:
                    line.note(f"the setting {cell[:20]} is passed over.")
        elif line.name in _ALTERS:
            is_altered = True
            line.note("this change to Nastran's own program is passed over.")
        elif line.name not in _HARMLESS_EXECUTIVE and not is_altered:
            line.note("this executive statement is passed over.")
    if lines and solution is None:
        raise InputError(f"{path}: has no SOL statement. Add SOL 101 before CEND.")
    return solution or "101"


def _commands(lines: list[ControlLine]) -> list[ControlLine]:
    """Return the case control commands, without those that are skipped or only draw plots."""
    commands = []
    is_skipped = False
    is_plot = False
    for line in _joined(lines):
        text = line.text.upper().replace(" ", "")
        if line.name.startswith("SKIP"):
            is_skipped = text != "SKIPOFF"
        elif is_skipped:
            continue
        elif re.match(r"OUTPUT\((XY|PLOT|POST)", text):
            is_plot = True
        elif not is_plot or _settles_something(line):
            is_plot = False
            commands.append(line)
    return commands


def _new_subcase(line: ControlLine, above: Subcase, earlier: list[Subcase]) -> Subcase:
    number = integer(re.sub(r"^[A-Z]+[\s=]*", "", line.text.upper()))
    if any(number == other.number for other in earlier):
        raise InputError(f"subcase {number} is there twice. Renumber one.")
    return Subcase(
        number,
        line.place,
        sets=dict(above.sets),
        titles=dict(above.titles),
        parameters=dict(above.parameters),
        factors=[] if line.name.startswith("SUBCOM") else None,
        kind=above.kind,
        stepping=above.stepping,
    )


def _selected(line: ControlLine) -> tuple[str, ...]:
    """Return the keys of `Subcase.sets` that a command sets, if it selects a set at all."""
    word = line.name[:4]
    option = "".join(re.findall(r"\(\s*(\w+)", line.text.upper().partition("=")[0])[:1])
    if word == "TEMP":
        use = next((key for key in _TEMPERATURE_USES if (option or "BOTH").startswith(key)), "")
        return _TEMPERATURE_USES.get(use, ())
    if word == "STAT" and "STATSUB".startswith(line.name):
        return {"PREL": ("PRELOAD",), "BUCK": ("STATSUB",), "": ("STATSUB",)}.get(option[:4], ())
    if word in _SETS and _SETS[word].startswith(line.name) and option[:4] in ("", "STRU"):
        return (_SETS[word],)
    return ()


def _apply(line: ControlLine, subcase: Subcase, given: dict[str, int]) -> None:
    """Act on one command. `given` has the sets that this subcase has selected itself so far."""
    word = line.name[:4]
    value = line.text.partition("=")[2].strip()
    if keys := _selected(line):
        number = integer(value or line.text.split()[-1])
        for key in keys:
            if given.setdefault(key, number) != number:
                line.note("this replaces an earlier choice in the same subcase.")
            subcase.sets[key] = number
    elif word in _TITLES:
        subcase.titles[_TITLES[word]] = value
    elif line.name == "SUBSEQ" and subcase.factors is not None:
        subcase.factors = [real(factor) for factor in re.split(r"[\s,]+", value.strip(", "))]
    elif line.name == "PARAM" and len(words := re.split(r"[\s,=]+", line.text.upper())) > 2:
        subcase.parameters[words[1]] = words[2]
    elif word == "NLPA":
        subcase.stepping = integer(value or line.text.split()[-1])
    elif word == "ANAL" and value.upper()[:4] in _ANALYSES:
        subcase.kind = _ANALYSES[value.upper()[:4]]
    elif word in _HARMLESS or word.rstrip("0123456789") == "SET" or line.name == "MODES":
        pass
    elif word in _UNSUPPORTED or value.isdecimal():  # a number selects something to act
        line.refuse("this case control command")
    else:
        line.note("this case control command is not known, and is passed over.")


def _settle_kinds(subcases: list[Subcase], solution: Kind) -> None:
    """Decide which subcases are static, and which find modes."""
    preloading = {each.sets.get(key) for each in subcases for key in ("STATSUB", "PRELOAD")}
    for each in subcases:
        finds_modes = "METHOD" in each.sets and each.number not in preloading
        each.kind = each.kind or (solution if finds_modes else Kind.STATICS)
    kinds = {each.kind for each in subcases}
    if kinds == {Kind.BUCKLING} and len(subcases) > 1:  # METHOD stands above the subcases
        subcases[0].kind = Kind.STATICS


def read_control(deck: Deck, path: Path) -> Control:
    """Read all that stands before BEGIN BULK."""
    end = next((k for k, line in enumerate(deck.control) if line.name == "CEND"), -1)
    solution = _solution(deck.control[: max(end, 0)], path)
    above = Subcase(1, Place(path, 1))
    subcases: list[Subcase] = []
    given: dict[str, int] = {}
    for line in _commands(deck.control[end + 1 :]):
        with line:
            if line.name.startswith("SUBC"):
                subcases.append(_new_subcase(line, above, subcases))
                given = {}
            else:
                _apply(line, subcases[-1] if subcases else above, given)
    subcases = subcases or [above]
    _settle_kinds(subcases, _SOLUTIONS[solution])
    if all(each.kind is not _SOLUTIONS[solution] for each in subcases):
        deck.remarks.note(
            f"No subcase finds {_SOLUTIONS[solution].value}. Check METHOD and ANALYSIS."
        )
    return Control(solution, subcases)

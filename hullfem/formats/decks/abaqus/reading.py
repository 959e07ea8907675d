"""Reads an Abaqus or CalculiX input file."""

from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np

from hullfem.arrays import Array
from hullfem.errors import InputError, located, suggest
from hullfem.formats.decks.abaqus import constraints, nonlinear, scopes, sections, steps
from hullfem.formats.decks.abaqus.assignments import Structure
from hullfem.formats.decks.abaqus.cases import Cases
from hullfem.formats.decks.abaqus.definitions import NAMED, Definitions
from hullfem.formats.decks.abaqus.keywords import Keyword, read_keywords
from hullfem.formats.decks.abaqus.known import HARMLESS_KEYWORDS, OPTIONS, PARAMETERS
from hullfem.formats.decks.abaqus.marks import marks
from hullfem.formats.decks.abaqus.materials import depends_on_temperature
from hullfem.formats.decks.abaqus.scopes import Assembly, Scope
from hullfem.formats.decks.building import Builder
from hullfem.formats.decks.dialects import Dialect
from hullfem.formats.decks.remarks import Remarks
from hullfem.loads.records import Analysis

_IN_PARTS = {
    *scopes.KEYWORDS,
    *sections.READERS,
    *sections.PREPARATIONS,
    *constraints.KEYWORDS,
    *NAMED,
    "TRANSFORM",
}
_BLOCKS = {"PART": _IN_PARTS, "INSTANCE": _IN_PARTS, "STEP": {*steps.KEYWORDS, "AMPLITUDE"}}
"""The keywords that run up to an *END of their own, and those that each may hold."""
_AT_THE_TOP = {*_IN_PARTS, *_BLOCKS, "BOUNDARY", "INITIALCONDITIONS"}


def _nest(keywords: list[Keyword]) -> list[Keyword]:
    """Put each keyword that belongs to another among that one's options, and return the rest."""
    top: list[Keyword] = []
    block: Keyword | None = None
    for keyword in keywords:
        listed = block.options if block else top
        if block and keyword.name == f"END{block.name}":
            block = None
        elif keyword.name in _BLOCKS:
            if block:
                raise InputError(
                    f"{keyword}: comes before the *END {block.name} of {block.place}. Add that."
                )
            block = keyword
            top.append(block)
        elif listed and keyword.name in OPTIONS.get(listed[-1].name, ()):
            listed[-1].options.append(keyword)
        else:
            listed.append(keyword)
    if block:
        raise InputError(f"{block}: has no *END {block.name}. The file may be cut short.")
    return top


def _check(keywords: list[Keyword], allowed: set[str]) -> None:
    """Refuse what is unknown or out of place. What has a name is checked when it is used."""
    for keyword in keywords:
        if keyword.name == "RESTART" and "READ" in keyword:
            keyword.refuse("reading earlier results")
        elif keyword.name in PARAMETERS and keyword.name not in allowed:
            keyword.refuse("this keyword, in this place,")
        elif keyword.name not in HARMLESS_KEYWORDS and keyword.name not in NAMED:
            keyword.check()
            _check(
                keyword.options, {*_BLOCKS.get(keyword.name, ()), *OPTIONS.get(keyword.name, ())}
            )


def _scopes(top: list[Keyword]) -> list[Scope]:
    parts = {}
    instances: dict[str, Scope] = {}
    for keyword in top:
        with keyword:
            if keyword.name == "PART":
                parts[keyword.get("NAME")] = keyword.options
            elif keyword.name == "INSTANCE":
                name, part = keyword.get("NAME"), keyword.get("PART")
                if part not in parts or name in instances:
                    raise InputError(
                        f"needs a new name, and a part that is defined before it. {suggest(part, parts)}"
                    )
                instances[name] = Scope(name, parts[part] + keyword.options, keyword.rows())
    root = [keyword for keyword in top if keyword.name not in _BLOCKS]
    for step in (keyword for keyword in top if keyword.name == "STEP"):
        root += [keyword for keyword in step.options if keyword.name == "AMPLITUDE"]
    return [*instances.values(), Scope("", root)]


def _steps(top: list[Keyword], history: steps.History) -> list[steps.Step]:
    found: dict[str, steps.Step] = {}
    for keyword in top:
        with keyword.remarks.going_on(), keyword:
            if keyword.name in ("BOUNDARY", "INITIALCONDITIONS") and found:
                keyword.note("it stands after a step, but acts from the first one.")
            elif keyword.name == "STEP":
                name = keyword.parameters.get("NAME") or f"step-{len(found) + 1}"
                if name in found:
                    raise InputError(f'the name "{name}" is used already. Rename it.')
                found[name] = history.step(keyword, name)
    return list(found.values())


def _element_temperatures(assembly: Assembly, definitions: Definitions, step: steps.Step) -> Array:
    """Return the temperature at which each element's material is taken."""
    if not any(map(depends_on_temperature, definitions.all("MATERIAL"))):
        return np.zeros(len(assembly.types))
    return assembly.element_means(step.material_temperatures, np.arange(len(assembly.types))).round(
        6
    )


def read(path: Path, named: str | None, remarks: Remarks) -> tuple[list[Analysis], list[str]]:
    """Read a deck, as `read_deck` describes.

    Steps share one analysis, unless their temperatures give the materials different moduli.
    """
    keywords = read_keywords(path, remarks)
    with located(path):
        commented = keywords[0].dialect if keywords else None
        dialect = Dialect.choose(named or commented, marks(keywords), remarks)
    top = _nest(keywords)
    _check(top, _AT_THE_TOP)
    assembly = Assembly(_scopes(top))
    definitions = Definitions(assembly)
    may_be_nonlinear = any(
        each.name == "PLASTIC" or nonlinear.asks_for_it(each) for each in keywords
    )
    all_steps = _steps(top, steps.History(assembly, definitions, dialect, may_be_nonlinear))
    by_temperatures = defaultdict(list)
    for step in all_steps:
        by_temperatures[_element_temperatures(assembly, definitions, step).tobytes()].append(step)
    if not all_steps:  # the sections are read all the same, for what they may have to refuse
        by_temperatures[np.zeros(len(assembly.types)).tobytes()] = []
    analyses = []
    for temperatures, own in by_temperatures.items():
        builder = Builder(assembly.node_ids, assembly.points, remarks)
        structure = Structure(assembly, definitions, dialect, builder)
        cases = Cases(structure, np.frombuffer(temperatures), own)
        followed = nonlinear.checked_steps(structure, all_steps)
        remarks.stop_if_refused()
        history = nonlinear.load_history(structure, cases, all_steps) if followed else None
        described = []
        for step in own:
            with step.procedure:
                case = cases.case(step)
            described.append(replace(case, history=history) if step in followed else case)
        with located(path):
            if not described:
                raise InputError("has no *STEP. Add one, with *STATIC and its loads.")
            analyses.append(builder.analysis(cases.mesh, described))
    return analyses, [step.name for step in all_steps]

"""Reads a Nastran or MYSTRAN deck."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from hullfem.errors import InputError, located
from hullfem.formats.decks.building import Builder, DescribedCase
from hullfem.formats.decks.dialects import Dialect
from hullfem.formats.decks.nastran import beams, layouts, nonlinear, shells, solids
from hullfem.formats.decks.nastran.cards import Deck, by_id
from hullfem.formats.decks.nastran.control import Subcase, read_control
from hullfem.formats.decks.nastran.grids import Grids
from hullfem.formats.decks.nastran.parameters import bulk_parameters, mystran_mark, parameters_of
from hullfem.formats.decks.nastran.properties import Properties
from hullfem.formats.decks.nastran.rigid import rigid_elements
from hullfem.formats.decks.nastran.springs import add_masses, add_springs
from hullfem.formats.decks.nastran.subcases import Subcases
from hullfem.formats.decks.nastran.syntax import read_statements
from hullfem.formats.decks.nastran.temperatures import DEPENDENT_MATERIALS
from hullfem.formats.decks.remarks import PlacedError, Remarks
from hullfem.loads.records import Analysis

_NOTED_CARDS = {"SNORM": "each shell keeps its own normal."}
_KNOWN_CARDS = {
    *layouts.LAYOUTS,
    *layouts.HARMLESS_CARDS,
    *layouts.UNSELECTED_CARDS,
    *layouts.OTHER_LOADS,
    *layouts.OTHER_MATERIALS,
    *layouts.OTHER_PROPERTIES,
    *DEPENDENT_MATERIALS,
    *_NOTED_CARDS,
    "MDLPRM",
}


def _remark_on_unread_cards(deck: Deck) -> None:
    for name, cards in deck.cards.items():
        if name in _NOTED_CARDS:
            for card in cards:
                card.note(_NOTED_CARDS[name])
        elif name not in _KNOWN_CARDS:
            for card in cards:
                card.refuse("this card")


@contextmanager
def _within(subcase: Subcase) -> Iterator[None]:
    """Put a subcase in front of any error that has no place yet."""
    try:
        yield
    except PlacedError:
        raise
    except InputError as error:
        raise PlacedError(f"{subcase.place}: subcase {subcase.number}: {error}") from None


def _build(deck: Deck, grids: Grids, properties: Properties, is_heated: bool) -> Builder:
    """Read all elements."""
    builder = Builder(grids.ids, grids.points, deck.remarks)
    elements = by_id(
        deck.take(*shells.CORNERS, "CSHEAR", *beams.PROPERTY_KINDS, *solids.NODE_COUNTS)
    ).values()
    going_on = deck.remarks.going_on
    with going_on():
        own = [card for card in elements if card.name in shells.CORNERS]
        shells.add_shells(own, grids, properties, builder)
    with going_on():
        own = [card for card in elements if card.name == "CSHEAR"]
        shells.add_shear_panels(own, grids, properties, builder)
    with going_on():
        own = [card for card in elements if card.name in beams.PROPERTY_KINDS]
        beams.add_beams(deck, own, grids, properties, builder)
    with going_on():
        own = [card for card in elements if card.name in solids.NODE_COUNTS]
        solids.add_solids(own, grids, properties, builder)
    with going_on():
        add_springs(deck, grids, properties, builder)
    with going_on():
        add_masses(deck, grids, properties.mass_factor, builder)
    with going_on():
        builder.equations += rigid_elements(deck, grids, is_heated)
    return builder


def read(path: Path, named: str | None, remarks: Remarks) -> tuple[list[Analysis], list[str]]:
    """Read a deck, as `read_deck` describes. There is one analysis for each MPC set."""
    deck = read_statements(path, remarks)
    _remark_on_unread_cards(deck)
    control = read_control(deck, path)
    with located(path):
        marks = {"mystran": mystran_mark(deck, control), "nastran": None}
        dialect = Dialect.choose(named or deck.dialect, marks, remarks)
    bulk = bulk_parameters(deck)
    parameters = {}
    for subcase in control.subcases:
        with _within(subcase):
            parameters[subcase] = parameters_of(subcase, bulk, dialect)
            mass_factor = parameters[subcase].mass_factor
            if mass_factor != parameters[control.subcases[0]].mass_factor:
                raise InputError("PARAM WTMASS differs between subcases. Give one for all.")
    grids = Grids(deck)
    is_heated = any("TEMP(LOAD)" in subcase.sets for subcase in control.subcases)
    is_relieved = any(each.relief for each in parameters.values())
    builder = _build(deck, grids, Properties(deck, mass_factor, bars_spin=is_relieved), is_heated)
    mesh = builder.mesh()
    subcases = Subcases(deck, control, grids, builder, mesh, dialect)
    cases: dict[int, list[DescribedCase]] = defaultdict(list)
    equations = {}
    for subcase in control.subcases:
        with remarks.going_on(), _within(subcase):
            case = subcases.case(subcase, parameters[subcase])
            mpc_set = subcases.mpc_set(subcase)
            cases[mpc_set].append(DescribedCase(case, subcase.description))
            if mpc_set not in equations:
                equations[mpc_set] = subcases.constraints.equations(mpc_set)
    if control.is_nonlinear:
        with remarks.going_on():
            cases = nonlinear.with_history(deck, control, bulk, builder, cases)
    else:
        for card in deck.find("MATS1"):
            card.note("the material stays elastic, as in any linear solution.")
    remarks.stop_if_refused()
    with located(path):
        analyses = [
            builder.analysis(replace(mesh, equations=(*mesh.equations, *equations[number])), own)
            for number, own in cases.items()
        ]
    return analyses, [subcase.name for subcase in control.subcases]

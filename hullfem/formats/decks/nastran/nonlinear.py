"""The subcases of SOL 106 as one load history, and the metals of MATS1."""

from dataclasses import replace

import numpy as np

from hullfem import fem
from hullfem.arrays import Array
from hullfem.errors import InputError
from hullfem.fem.nonlinear.materials import Plasticity
from hullfem.fem.nonlinear.stages import ArcLength, LoadControl, Stage
from hullfem.formats.decks.building import Builder, DescribedCase
from hullfem.formats.decks.materials import positive
from hullfem.formats.decks.nastran.cards import Card, Deck, by_id
from hullfem.formats.decks.nastran.control import Control, Subcase
from hullfem.formats.decks.nastran.layouts import FIELDS_PER_LINE
from hullfem.formats.decks.nastran.properties import Properties
from hullfem.formats.decks.source import real
from hullfem.loads.histories import HistoryStep, LoadHistory

_STEP_COUNTS = (10, 100)
"""The limits on the equal parts of a subcase, which NINC sets."""
_LEAST_ARCS = 200
_ON_ELASTIC_LINE = 0.02
"""The share by which the first slope of a table, or its yield point, may differ from MAT1's and
MATS1's own."""
_FAR_STRAIN = 1.0
"""The last slope of a table goes on for this much more plastic strain."""
_FOLLOWING = 1
"""The LGDISP with which loads turn with the structure."""
_FOLLOWER_CARDS = ("FORCE1", "FORCE2", "MOMENT1", "MOMENT2", "PLOAD", "RFORCE")
_ADVICE = "Add an NLPCI to look for a peak."


def _table_points(table: Card) -> Array:
    """Return the (n, 2) strains and stresses of a TABLES1."""
    words = [word for word in table.fields[FIELDS_PER_LINE:] if word and word != "SKIP"]
    if "ENDT" not in words or words.index("ENDT") % 2 or not words.index("ENDT"):
        raise InputError("needs pairs of a strain and a stress, and then ENDT. Check them.")
    return np.reshape([real(word) for word in words[: words.index("ENDT")]], (-1, 2))


def _tabulated(table: Card, modulus: float, yield_stress: float) -> Plasticity:
    """Read stress against total strain, or against plastic strain in a table of TYPE 2."""
    strains, stresses = _table_points(table).T
    if table.whole("TYPE", 1) != 2:
        if len(strains) < 3 or strains[0] or stresses[0] or not strains[1] > 0:
            raise InputError("needs the origin, the yield point and a later point. Check them.")
        if abs(stresses[1] / strains[1] / modulus - 1) > _ON_ELASTIC_LINE:
            raise InputError("its first slope is not the material's modulus. Make them agree.")
        stresses = stresses[1:]
        strains = strains[1:] - stresses / modulus
        strains -= strains[0]
    if yield_stress and abs(stresses[0] / yield_stress - 1) > _ON_ELASTIC_LINE:
        raise InputError("its yield point is not LIMIT1 of the MATS1. Make them agree.")
    within = Plasticity(stresses, strains)
    last_slope = within.slopes[-2] if len(stresses) > 1 else 0.0
    return Plasticity(
        np.append(stresses, stresses[-1] + last_slope * _FAR_STRAIN),
        np.append(strains, strains[-1] + _FAR_STRAIN),
    )


def _metal(deck: Deck, card: Card, modulus: float) -> Plasticity:
    card.check()
    if card.text("TYPE") != "PLASTIC":
        card.give_up(f"the TYPE {card.text('TYPE')[:20]}, unlike PLASTIC,")
    if card.whole("YF", 1) != 1:
        card.refuse("a yield function other than von Mises'")
    if not (number := card.whole("TID", 0)):
        metal = Plasticity.bilinear(card.real("LIMIT1", None), card.real("H"))
    elif card.real("H"):
        raise InputError("has both a table and a slope H. Keep one.")
    elif table := by_id(deck.find("TABLES1")).get(number):
        yield_stress = card.real("LIMIT1")
        with table:
            metal = _tabulated(table, modulus, yield_stress)
    else:
        raise InputError(f"there is no TABLES1 {number}. Check the id.")
    if card.whole("HR", 1) != 1 and metal.slopes.any():
        card.refuse("kinematic hardening")
    return metal


def _check_properties(deck: Deck, yielding: set[str]) -> None:
    """Refuse the shells that have a material which yields in only a part of them."""
    for card in deck.find("PCOMP", "PCOMPG"):
        is_global = card.name == "PCOMPG"
        first = FIELDS_PER_LINE + 1 if is_global else FIELDS_PER_LINE
        if yielding & set(card.fields[first :: FIELDS_PER_LINE if is_global else 4]):
            card.refuse("a ply that yields")
    for card in deck.find("PSHELL"):
        materials = {card.text("MID1"), card.text("MID2")} - {""}
        if len(materials) > 1 and yielding & materials:
            card.refuse("a MATS1 on only one of two materials")
    for card in deck.find("PSHEAR"):
        if card.text("MID") in yielding:
            card.refuse("a shear panel that yields")


def _metals(deck: Deck, builder: Builder) -> tuple[Plasticity | None, ...]:
    """Return how each element yields."""
    properties = Properties(deck, 1.0, bars_spin=False)
    materials = builder.materials()
    cards = by_id(deck.find("MATS1"))
    _check_properties(deck, {card.text("MID") for card in cards.values()})
    by_name = {}
    for number, card in cards.items():
        with card:
            modulus = properties.elastic(number).modulus
            if (name := f"MAT {card.text('MID')}") in materials:
                by_name[name] = _metal(deck, card, modulus)
    metals = [by_name.get(name) for name in materials]
    bars = by_id(deck.find("CBAR"))
    for element, number in enumerate(builder.column("ids").tolist()):
        if number in bars and metals[element]:
            bars[number].note("a bar stays elastic, as in Nastran. Use CBEAM to let it yield.")
            metals[element] = None
    return tuple(metals)


def _control(deck: Deck, subcase: Subcase) -> LoadControl | ArcLength:
    count = min(_STEP_COUNTS)
    if subcase.stepping:
        if (card := by_id(deck.find("NLPARM")).get(subcase.stepping)) is None:
            raise InputError(
                f"{subcase.place}: subcase {subcase.number}: there is no NLPARM "
                f"{subcase.stepping}. Check the id."
            )
        with card:
            card.check()
            positive(number_of_increments=card.whole("NINC", count))
            count = int(np.clip(card.whole("NINC", count), *_STEP_COUNTS))
    if arcs := by_id(deck.find("NLPCI")).get(subcase.stepping):
        with arcs:
            most = max(arcs.whole("MXINC", 0), _LEAST_ARCS)
        return ArcLength(1 / count, drop=None, factor=1.0, steps=most)
    return LoadControl(steps=count)


def _selected_sets(deck: Deck, control: Control) -> set[str]:
    """Return the ids of the load sets that act in any subcase."""
    selected = {str(subcase.sets.get("LOAD")) for subcase in control.subcases}
    combined = [card for card in deck.find("LOAD") if card.text("SID") in selected]
    return selected | {word for card in combined for word in card.fields[3::2]}


def _refuse_unsupported(deck: Deck, control: Control, cases: list[fem.Case], lgdisp: int) -> None:
    for subcase, case in zip(control.subcases, cases, strict=False):
        found = {
            "a SUBCOM": subcase.factors is not None,
            "a search for modes": "METHOD" in subcase.sets,
            "a temperature load": "TEMP(LOAD)" in subcase.sets,
            "inertia relief": case.inertia_relief,
            "a change of the MPC set": subcase.sets.get("MPC")
            != control.subcases[0].sets.get("MPC"),
        }
        for what in (what for what, is_there in found.items() if is_there):
            deck.remarks.refuse(subcase.place, "SUBCASE", subcase.name, f"in SOL 106, {what}")
    for card in deck.find("CTETRA", "CPENTA", "CHEXA"):
        card.refuse("in SOL 106, a solid")
    for card in deck.find("PELAST", "PBUSHT"):
        card.refuse("a nonlinear spring")
    selected = _selected_sets(deck, control)
    for card in deck.find(*_FOLLOWER_CARDS):
        if lgdisp == _FOLLOWING and card.text("SID") in selected:
            card.refuse("with LGDISP 1, this load that turns with its grids")


def _lgdisp(control: Control, bulk: dict[str, str]) -> int:
    values = {real((bulk | each.parameters).get("LGDISP", "-1")) for each in control.subcases}
    if len(values) > 1 or not values <= {-1, 0, 1, 2}:
        raise InputError(
            f"{control.subcases[0].place}: PARAM LGDISP must be -1, 1 or 2, and the same in all "
            "subcases. Change it."
        )
    return int(values.pop())


def with_history(
    deck: Deck,
    control: Control,
    bulk: dict[str, str],
    builder: Builder,
    by_mpc_set: dict[int, list[DescribedCase]],
) -> dict[int, list[DescribedCase]]:
    """Return the cases of a deck as steps of one history. Each has the whole load at its end.

    Args:
        deck: The deck.
        control: Its subcases.
        bulk: The values of its PARAM cards.
        builder: Its elements.
        by_mpc_set: The cases of the subcases, by the id of their MPC set.
    """
    lgdisp = _lgdisp(control, bulk)
    cases = [each.case for own in by_mpc_set.values() for each in own]
    _refuse_unsupported(deck, control, cases, lgdisp)
    metals = _metals(deck, builder)
    if lgdisp <= 0:
        deck.remarks.note("Without PARAM LGDISP 1, displacements count as small: nothing buckles.")
    steps = []
    for subcase, case in zip(control.subcases, cases, strict=False):
        whole = replace(case, following_pressure=lgdisp == _FOLLOWING)
        steps.append(
            HistoryStep(case.name, (Stage(whole, _control(deck, subcase), replaces=True),))
        )
    history = LoadHistory(tuple(steps), metals, lgdisp > 0, _ADVICE)
    return {
        number: [replace(each, history=history) for each in own]
        for number, own in by_mpc_set.items()
    }

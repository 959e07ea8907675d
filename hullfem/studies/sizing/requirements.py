"""Tabulates what each option weighs, and which options meet the rules, at one frame spacing.

A rule ties a plate to its place, and a profile to the plate that it stands on. So the rules become
tables over single options and pairs. What ties all members together, as the hull girder does, is
left to the check of a whole design.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hullfem.arrays import Array
from hullfem.meshing.take_off.hull import take_off
from hullfem.model.model import Model
from hullfem.rules.scantlings import Requirement, Scantling, rule_set
from hullfem.scantling_checks import fitted
from hullfem.scantling_checks.members import Pieces
from hullfem.scantling_checks.piece import Piece
from hullfem.scantling_checks.survey import Survey
from hullfem.scantling_checks.walls import is_inner_web
from hullfem.studies.sizing.choosing import Choices, Pairing
from hullfem.studies.sizing.depths import depth_pairings, reach_their_mounts
from hullfem.studies.sizing.members import Member, Option, members, sized_with
from hullfem.studies.sizing.mounts import mount_heights


class _OnPlating(NamedTuple):
    """The names of a member, and of the plate that it is or stands on."""

    member: str
    plating: str


class _Layout:
    """The model at one spacing of its stiffeners.

    Attributes:
        masses: The mass of each member, in kg, by its name.
        critical: For each member on each plate, the pieces at which some requirement is worst.
    """

    def __init__(self, model: Model, rules: Sequence[str]) -> None:
        self.model = model
        self._rule_sets = [rule_set(name) for name in rules]
        self.masses: dict[str, float] = defaultdict(float)
        for weight in take_off(model):
            self.masses[sized_with(weight.entry)] += weight.mass
        self.critical: dict[_OnPlating, list[Piece]] = {}
        if rules:
            survey = Survey(model)
            self._craft = survey.craft
            self.critical = self._critical_pieces(survey)

    def _needs(self, piece: Piece, scantling: Scantling) -> Iterator[Requirement]:
        for rules in self._rule_sets:
            yield from rules.on(self._craft, piece.spot, scantling)

    def _critical_pieces(self, survey: Survey) -> dict[_OnPlating, list[Piece]]:
        worst: dict[tuple[_OnPlating, str, str], Piece] = {}
        highest: dict[tuple[_OnPlating, str, str], float] = {}
        for piece in Pieces(survey):
            for need in self._needs(piece, piece.fitted):
                key = (
                    _OnPlating(sized_with(piece.owner), sized_with(piece.plating)),
                    need.clause,
                    need.quantity,
                )
                if key not in worst or need.utilisation > highest[key]:
                    worst[key] = piece
                    highest[key] = need.utilisation
        critical: dict[_OnPlating, list[Piece]] = {}
        for (place, _, _), piece in worst.items():
            pieces = critical.setdefault(place, [])
            if not any(piece is other for other in pieces):
                pieces.append(piece)
        return critical

    def _passes(self, piece: Piece, scantling: Scantling) -> bool:
        return not any(need.utilisation > 1 for need in self._needs(piece, scantling))

    def _plating(self, piece: Piece, plate: Member, option: Option) -> Scantling:
        """Return an option for a piece's plating. A floating frame has none to work with it."""
        thickness = plate.thickness(option) if piece.fitted.plate else 0.0
        scantling = fitted.plate(self.model.material(option.text), thickness)
        if piece.corrugation:
            return fitted.corrugated(scantling, piece.corrugation)
        return replace(scantling, girder_stress=piece.fitted.girder_stress)

    def plate_passes(self, plate: Member, option: Option) -> bool:
        """Say whether a plate meets the rules with one of its options."""
        pieces = self.critical.get(_OnPlating(plate.name, plate.name), ())
        return all(self._passes(piece, self._plating(piece, plate, option)) for piece in pieces)

    def profile_passes(
        self, member: Member, option: Option, plate: Member, plate_option: Option
    ) -> bool:
        """Say whether a profile meets the rules with one of its options, on one of a plate's."""
        for piece in self.critical.get(_OnPlating(member.name, plate.name), ()):
            scantling = fitted.profiled(
                member.shape(option),
                self.model.material(piece.material),
                self._plating(piece, plate, plate_option),
                floating=piece.fitted.floating,
            )
            if not self._passes(piece, scantling):
                return False
        return True

    def mass(self, member: Member, option: Option) -> float:
        """Return a member's mass with an option, in kg, in proportion to its present one."""

        def amount(each: Option) -> float:
            if member.is_plate:
                return member.thickness(each) * self.model.material(each.text).density
            return member.shape(each).constants().area

        present = amount(member.present)
        return self.masses[member.name] * (amount(option) / present if present else 1.0)


_Layouts = Mapping[float | None, _Layout]
"""By the spacing of the stiffeners in mm; None for the model's own."""


def _layouts(model: Model, listed: Sequence[Member], rules: Sequence[str]) -> _Layouts:
    keys = [f"{each.key}.spacing_mm" for each in listed if each.is_respaced and not each.is_plate]
    spacings = dict.fromkeys(option.spacing_mm for each in listed for option in each.options)
    return {
        spacing: _Layout(model.changed(dict.fromkeys(keys, spacing) if spacing else {}), rules)
        for spacing in spacings
    }


def _allowed(member: Member, layouts: _Layouts, is_judged: bool) -> Array:
    """Return a mask of the options that a member may have, whatever the others have."""
    is_present = np.array([member.is_present(option) for option in member.options])
    allowed = ~is_present | member.may_stay if is_judged else is_present
    if member.is_plate:
        allowed &= [layouts[each.spacing_mm].plate_passes(member, each) for each in member.options]
    return allowed


def _is_part_of_a_web(model: Model, member: Member) -> bool:
    """Say whether a member is or stiffens a plate whose strength as a girder no formula judges."""
    webs = {each.name for each in model.plates if is_inner_web(each)}
    return bool(webs & {member.name, *member.on})


def _on_plate(member: Member, plate: Member, plate_allowed: Array, layouts: _Layouts) -> Array:
    """Return a mask of which options of a plate (rows) and of a profile on it go together."""
    together = np.zeros((len(plate.options), len(member.options)), bool)
    for row in np.flatnonzero(plate_allowed):
        plate_option = plate.options[row]
        layout = layouts[plate_option.spacing_mm]
        for column, option in enumerate(member.options):
            if not member.is_respaced or option.spacing_mm == plate_option.spacing_mm:
                together[row, column] = layout.profile_passes(member, option, plate, plate_option)
    return together


def tabulate(model: Model, rules: Sequence[str], with_cases: bool) -> tuple[list[Member], Choices]:
    """Return the members of a model that can be sized, and the choices that the rules leave.

    Args:
        model: The model.
        rules: The names of the rule sets.
        with_cases: Whether the load cases will judge the members too. Members that nothing judges
            keep their scantlings.
    """
    mounts = mount_heights(model)
    named = members(model, stay_in_place=mounts.keys())
    listed = list(named.values())
    layouts = _layouts(model, listed, rules)
    judged = {place.member for layout in layouts.values() for place in layout.critical}

    masses = []
    allowed = []
    for member in listed:
        options = member.options
        masses.append(np.array([layouts[each.spacing_mm].mass(member, each) for each in options]))
        by_rule = _allowed(member, layouts, is_judged=with_cases or member.name in judged)
        if not with_cases and _is_part_of_a_web(model, member):
            by_rule &= [member.size(each) >= member.size(member.present) for each in options]
        allowed.append(by_rule & reach_their_mounts(member, mounts))

    pairs = []
    for index, member in enumerate(listed):
        for name in member.on:
            plate_index = listed.index(named[name])
            together = _on_plate(member, named[name], allowed[plate_index], layouts)
            pairs.append(Pairing(plate_index, index, together))
    return listed, Choices(masses, allowed, [*pairs, *depth_pairings(model, listed)])

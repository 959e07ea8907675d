"""What the rules require of each member, beside what is fitted."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from hullfem.errors import InputError, located
from hullfem.model.model import Model
from hullfem.plugins import offers
from hullfem.rules.scantlings import Requirement, rule_set
from hullfem.scantling_checks.members import Pieces
from hullfem.scantling_checks.piece import Piece
from hullfem.scantling_checks.survey import Survey, survey_of
from hullfem.scantling_checks.walls import is_inner_web
from hullfem.tables import Cell, Table

_PER_SI_UNIT = {"mm": 1e3, "cm²": 1e4, "cm³": 1e6, "kN": 1e-3, "MPa": 1e-6}
_COLUMNS = (
    "variant", "member", "quantity", "required", "actual", "unit", "utilisation", "x_m", "y_m",
    "z_m", "clause", "inputs",
)  # fmt: skip
_ROUNDING = 1e-9
"""Of members whose utilisations differ by less than this share, the first is listed."""


@dataclass(frozen=True, repr=False)
class Scantlings:
    """The worst of each requirement on each member, and what the rules do not cover.

    Attributes:
        table: A row for each requirement, with the required and actual value in the row's unit.
        remarks: All that a reader should know: where the vessel is outside a rule's scope, what
            was assumed, and then the sentences of `not_judged`.
        not_judged: What the rules ask for and no row covers, in sentences.
    """

    table: Table
    remarks: tuple[str, ...]
    not_judged: tuple[str, ...] = ()

    @property
    def failures(self) -> list[dict[str, Cell]]:
        """The rows whose utilisation is above 1, each as a dictionary by column."""
        return [row for row in self.table.records() if float(row["utilisation"] or 0) > 1]

    @property
    def passed(self) -> bool:
        """Whether every requirement that was checked is met."""
        return not self.failures

    @property
    def verdict(self) -> str:
        """One sentence that says how many requirements are met."""
        total = len(self.table.rows)
        if not total:
            return "No scantling requirement applies to this model."
        if self.passed:
            return f"MEETS all {total} scantling requirements that were checked."
        return f"FALLS SHORT of {len(self.failures)} of {total} scantling requirements."

    def __repr__(self) -> str:
        return "\n".join([repr(self.table), *self.remarks, self.verdict])

    def _repr_html_(self) -> str:
        return self.table._repr_html_()


def _scope(survey: Survey, names: Sequence[str]) -> Iterator[str]:
    for name in names:
        yield from (f"{name}: {remark}" for remark in rule_set(name).remarks(survey.craft))
    for entry in filter(survey.walls.may_be_transom, survey.model.bulkheads):
        yield (
            f'"{entry.name}" at x = {survey.model.extent[0]:g} m is judged as an inner bulkhead. '
            'If it is the transom, give it zone = "side".'
        )


def _not_judged(survey: Survey, names: Sequence[str]) -> Iterator[str]:
    model = survey.model
    for name in names:
        yield from (f"{name}: {gap}" for gap in rule_set(name).not_judged(survey.craft))
        if model.laminates and not rule_set(name).composites:
            yield f"{name}: Composite members are not judged."
    if unloaded := [s.name for s in model.strakes if s.exposure == "internal" and not s.cargo_t_m2]:
        yield (
            f"No sea or deck load acts on {', '.join(unloaded)}. "
            'Give a "zone" or "cargo_t_m2" if one should.'
        )
    if webs := [each.name for each in model.plates if is_inner_web(each)]:
        yield (
            f"No formula judges {', '.join(webs)} as girders or brackets. Judge them by a load "
            'case, or give a "role" if they take a pressure.'
        )
    if any(not (each.core or each.fibre_kg_m3) for each in model.laminas):
        yield 'The least reinforcement is judged only where each lamina has "fibre_kg_m3".'
    spanning = {span.member.entry for span in survey.floors.spans}
    for floor in dict.fromkeys(each.name for each in model.floors if each.name not in spanning):
        yield f'The scantlings of "{floor}" are not judged: it does not span from support to support.'
    if model.openings or model.inserts:
        yield "The scantling formulas take no account of openings and inserts."
    for opening in (each for each in model.openings if each.cuts):
        yield (
            f'The formulas take the beams that "{opening.name}" cuts as held at its edge. Judge '
            "them and its coamings by a load case."
        )


def remarks(model: Model, names: Sequence[str]) -> Iterator[str]:
    """Say where a model is outside the scope of some rule sets, and what they do not judge.

    Args:
        model: The model.
        names: The names of the rule sets.
    """
    survey = survey_of(model)
    yield from _scope(survey, names)
    yield from _not_judged(survey, names)


def _worst(survey: Survey, names: Sequence[str], each: bool) -> list[tuple[Piece, Requirement]]:
    pieces = list(Pieces(survey))
    found: list[tuple[Piece, Requirement]] = []
    for rules in map(rule_set, dict.fromkeys(names)):
        worst: dict[tuple[str, str, str], tuple[Piece, Requirement]] = {}
        for piece in pieces:
            for need in rules.on(survey.craft, piece.spot, piece.fitted):
                row = (piece.entry, piece.member if each else "", need.quantity)
                _, so_far = worst.setdefault(row, (piece, need))
                if need.utilisation > so_far.utilisation * (1 + _ROUNDING):
                    worst[row] = (piece, need)
        found += worst.values()
    return found


def worst_requirements(
    model: Model, names: Sequence[str], each: bool = False
) -> list[tuple[Piece, Requirement]]:
    """Return the place where each requirement on each entry is at its worst.

    Args:
        model: The model.
        names: The names of the rule sets.
        each: Whether to list every stiffener and frame, and not only the worst of its entry.
    """
    return _worst(survey_of(model), names, each)


def _row(variant: str, piece: Piece, need: Requirement) -> list[Cell]:
    spot = piece.spot
    stands_alone = piece.member in (piece.entry, piece.owner) or spot.kind == "hull girder"
    scale = _PER_SI_UNIT.get(need.unit, 1)
    return [
        variant,
        piece.entry if stands_alone else f"{piece.entry}: {piece.member}",
        need.quantity,
        float(need.required * scale),
        float(need.actual * scale),
        need.unit,
        float(need.utilisation),
        float(spot.x),
        float(spot.y),
        float(spot.z),
        need.clause,
        need.inputs,
    ]


def judge(
    models: Mapping[str, Model], rules: str | Sequence[str] | None = None, each: bool = False
) -> Scantlings:
    """Set the scantlings of some models against the rules' formulas.

    Args:
        models: The models, by the name of their variant.
        rules: The name of a rule set, or several. By default they are those of each vessel.
        each: Whether to list every stiffener and frame, and not only the worst of its entry.
    """
    rows = []
    scope: list[str] = []
    gaps: list[str] = []
    for variant, model in models.items():
        names = [rules] if isinstance(rules, str) else list(rules or model.vessel.rules)
        with located(model.source), located(f'variant "{variant}"' if len(models) > 1 else ""):
            if not names:
                known = ", ".join(offers("hullfem.rules", "RULES"))
                raise InputError(f'names no rules. Add "rules" under [vessel], from {known}.')
            survey = Survey(model)
            rows += [_row(variant, piece, need) for piece, need in _worst(survey, names, each)]
            scope += _scope(survey, names)
            gaps += _not_judged(survey, names)
    return Scantlings(
        Table("Rule scantlings", _COLUMNS, rows),
        remarks=tuple(dict.fromkeys([*scope, *gaps])),
        not_judged=tuple(dict.fromkeys(gaps)),
    )

"""Tables of panel buckling, laminate checks, nonlinear cases, modes, and their distance from excitation."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from hullfem.arrays import Array
from hullfem.results.collection import Results
from hullfem.results.element_checks import NO_MODE, ON_RESERVE
from hullfem.results.result import Result
from hullfem.tables import Cell, Table

_TITLES = {"panel_buckling": "Panel buckling", "laminate_failure": "Laminates"}
MARGIN = 0.1
"""A natural frequency this close to an excitation, as a share of it, is called resonant."""


def _worst_rows(result: Result, name: str, each_entry: bool) -> Iterator[list[Cell]]:
    """The worst element of each group, or of each model entry with the check's inputs.

    The worst of those that pass on their reserve after buckling has a row of its own.
    """
    checks = result.judged[name]
    structure = result.structure
    parts = [member.entry if each_entry else member.group for member in structure.members]
    _, part_of_member = np.unique(parts, return_inverse=True)
    part_of_element = part_of_member[structure.member]
    is_checked = checks.mode != NO_MODE
    on_reserve = np.array([mode.endswith(ON_RESERVE) for mode in checks.modes])[checks.mode]
    for part, is_on_reserve in product(np.unique(part_of_element[is_checked]), (False, True)):
        candidates = is_checked & (part_of_element == part) & (on_reserve == is_on_reserve)
        if not candidates.any():
            continue
        element = int(np.where(candidates, checks.utilisation, -1).argmax())
        yield [
            result.variant,
            result.name,
            structure.members[structure.member[element]].name,
            checks.modes[checks.mode[element]],
            float(checks.utilisation[element]),
            *result.mesh.centres[element].tolist(),
            *(checks.inputs[element].tolist() if each_entry else ()),
        ]


def _element_check_table(checked: list[Result], name: str, each_entry: bool) -> Table:
    clauses = " and ".join(dict.fromkeys(result.judged[name].clause for result in checked))
    columns = ["variant", "case", "member", "mode", "utilisation", "x_m", "y_m", "z_m"]
    if each_entry:
        columns += checked[0].judged[name].columns
    rows = [row for result in checked for row in _worst_rows(result, name, each_entry)]
    return Table(f"{_TITLES[name]}, by {clauses}", columns, rows)


def _moving_member(result: Result, shape: Array) -> str:
    """The name of the member that moves most in a mode shape."""
    motion = np.linalg.norm(shape[:, :3], axis=1)[result.mesh.element_nodes].mean(axis=1)
    if not len(motion):
        return ""
    return result.structure.members[result.structure.member[motion.argmax()]].name


def _mode_rows(result: Result) -> Iterator[list[Cell]]:
    case = [result.variant, result.name]
    if buckling := result.solution.buckling:
        for k, factor in enumerate(buckling.values.tolist()):
            yield [*case, k + 1, factor, None, _moving_member(result, buckling.shapes[k])]
    if vibration := result.solution.vibration:
        for k, frequency in enumerate(vibration.values.tolist()):
            yield [*case, k + 1, None, frequency, _moving_member(result, vibration.shapes[k])]


def _resonance_words(margins: Array) -> str:
    """The verdict on an excitation, from each natural frequency's distance above it as a share."""
    if np.abs(margins).min() < MARGIN:
        return "RESONANT"
    return "clear" if margins[-1] > 0 else "ask for more modes"


def excitation_rows(results: Results) -> Iterator[list[Cell]]:
    """For each source of excitation, the nearest natural frequency of each case that has any."""
    for result in results:
        if not results.models or not len(result.frequencies):
            continue
        for source in results.models[result.variant].excitations:
            margins = result.frequencies / source.frequency - 1
            nearest = int(np.abs(margins).argmin())
            yield [
                result.variant,
                result.name,
                source.name,
                source.frequency,
                float(result.frequencies[nearest]),
                round(100 * float(margins[nearest]), 1),
                _resonance_words(margins),
            ]


def _nonlinear_table(results: Results) -> Table:
    is_si = results[0].is_si
    length, force = (1e3, 1e-3) if is_si else (1.0, 1.0)
    rows: list[list[Cell]] = [
        [
            result.variant,
            result.name,
            path.first_yield,
            path.ultimate_factor,
            path.ultimate_force and force * path.ultimate_force,
            length * float(path.deflections[path.shown]),
            100 * path.plastic_strain,
            path.permanent_set and length * path.permanent_set,
            path.capacity,
            "NOT CONVERGED" if path.failure else path.ending or "end of the step",
        ]
        for result in results
        if (path := result.nonlinear)
    ]
    in_mm, in_kn = ("_mm", "_kn") if is_si else ("", "")
    columns = ["variant", "case", "first_yield_factor", "ultimate_factor", f"ultimate_force{in_kn}"]
    columns += [f"deflection{in_mm}", "plastic_strain_pct", f"permanent_set{in_mm}"]
    columns += ["capacity_factor", "ends_at"]
    filled = [k for k in range(len(columns)) if any(row[k] is not None for row in rows)]
    kept = [[row[k] for k in filled] for row in rows]
    return Table("Nonlinear cases", [columns[k] for k in filled], kept)


def curves_table(results: Results) -> Table:
    """The load-deflection curves of all nonlinear cases, one below the other."""
    records: list[dict[str, Cell]] = [
        {"variant": result.variant, "case": result.name, **record}
        for result in results
        if result.nonlinear
        for record in result.nonlinear.table(result.is_si).records()
    ]
    columns = list(dict.fromkeys(column for record in records for column in record))
    rows = [[record.get(column) for column in columns] for record in records]
    return Table("Load against deflection", columns, rows)


def stability_tables(results: Results, each_entry: bool = False) -> dict[str, Table]:
    """The tables of panels, laminates, nonlinear cases, modes and excitation that have rows.

    Args:
        results: The results of a run.
        each_entry: List the worst element of each model entry, with the inputs of its check, and
            not only the worst of each group.
    """
    tables = {}
    for name in _TITLES:
        if checked := [result for result in results if name in result.judged]:
            tables[name] = _element_check_table(checked, name, each_entry)
    tables["nonlinear"] = _nonlinear_table(results)
    tables["modes"] = Table(
        "Modes",
        ["variant", "case", "mode", "buckling_factor", "frequency_hz", "moves_most"],
        [row for result in results for row in _mode_rows(result)],
    )
    tables["excitation"] = Table(
        "Excitation",
        ["variant", "case", "source", "excitation_hz", "nearest_mode_hz", "margin_pct", "verdict"],
        list(excitation_rows(results)),
    )
    return {name: table for name, table in tables.items() if table.rows}

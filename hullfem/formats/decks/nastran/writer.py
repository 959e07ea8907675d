"""Writes a mesh and its cases as a Nastran deck, in large fields."""

import textwrap
from collections.abc import Iterator, Sequence

import numpy as np

from hullfem import fem
from hullfem.arrays import Array
from hullfem.formats.decks.nastran.solids import ORDER, naming_nodes
from hullfem.formats.decks.writing import (
    HEADER,
    Plate,
    batches,
    by_family,
    held,
    member_sets,
    plain,
    split_loads,
)
from hullfem.meshing.labelled import LabelledMesh


def _field(value: object) -> str:
    if isinstance(value, float):
        return f"{value + 0.0:16.9E}" if abs(value) > 1e-99 else f"{'0.':>16}"
    return f"{'' if value is None else value:>16}"


def card(name: str, *values: object) -> str:
    fields = [_field(value) for value in values] + [""] * (-len(values) % 8)
    rows = ["".join(fields[k : k + 4]) for k in range(0, len(fields), 4)]
    return f"{name + '*':<8}" + "\n*       ".join(rows)


def _stress_points(section: fem.BeamSection) -> Array:
    """The four fibres farthest out along the diagonals, from the shear centre."""
    scaled = section.fibres / np.ptp(section.fibres, axis=0)
    chosen = (scaled @ np.array([[1, 1, -1, -1], [1, -1, -1, 1]])).argmax(axis=0)
    return section.fibres[chosen] - section.shear_centre


def _shell_cards(number: int, structure: LabelledMesh, shells: Array) -> Iterator[str]:
    block = structure.mesh.shells
    plate = Plate.of(block.sections[block.section[shells[0]]])
    yield card("MAT1", number, plate.modulus, None, plate.poisson, plate.density)
    half = plate.thickness / 2
    yield card(
        "PSHELL",
        number,
        number,
        plate.share * plate.thickness,
        number,
        plate.share**-2,
        number,
        5 / 6,
        None,
        -half,
        half,
    )
    rows = zip(structure.element_ids[shells].tolist(), block.nodes[shells].tolist(), strict=True)
    for element, nodes in rows:
        corners = [int(structure.node_ids[node]) for node in nodes if node >= 0]
        yield card("CQUAD4" if len(corners) == 4 else "CTRIA3", element, number, *corners)


def _beam_cards(number: int, structure: LabelledMesh, beams: Array) -> Iterator[str]:
    mesh = structure.mesh
    s = mesh.beams.sections[mesh.beams.section[beams[0]]]
    yield card("MAT1", number, s.modulus, s.shear_modulus, None, s.mass_per_length / s.area)
    ids, nodes = (
        structure.element_ids[len(mesh.shells) + beams].tolist(),
        structure.node_ids[mesh.beams.nodes[beams]].tolist(),
    )
    if s.is_rod:
        yield card("PROD", number, number, s.area)
        yield from (
            card("CROD", element, number, *ends) for element, ends in zip(ids, nodes, strict=True)
        )
        return
    constants = map(float, (s.area, s.izz, s.iyy, s.iyz, s.torsion_constant, 0))
    factors, centroid = (
        [float(area / s.area) for area in s.shear_areas],
        [-float(v) for v in s.shear_centre],
    )
    yield card(
        "PBEAM",
        number,
        number,
        *constants,
        *_stress_points(s).ravel().tolist(),
        *factors,
        *[None] * 10,
        *centroid,
        *centroid,
    )
    axes = mesh.beam_axes[beams]
    offsets = (
        mesh.beams.offsets[beams] + (np.array(s.shear_centre) @ axes[:, 1:])[:, None]
    ).reshape(-1, 6)
    for element, ends, side, offset in zip(
        ids, nodes, axes[:, 1].tolist(), offsets.tolist(), strict=True
    ):
        yield card("CBEAM", element, number, *ends, *side, *([None] * 3 + offset) * any(offset))


def _solid_cards(number: int, structure: LabelledMesh, solids: Array) -> Iterator[str]:
    mesh = structure.mesh
    section = mesh.solids.sections[mesh.solids.section[solids[0]]]
    yield card(
        "MAT1", number, float(section.modulus), None, float(section.poisson), float(section.density)
    )
    yield card("PSOLID", number, number)
    ids = structure.element_ids[mesh.first_solid + solids].tolist()
    for element, nodes in zip(ids, mesh.solids.nodes[solids][:, ORDER], strict=True):
        grids = structure.node_ids[nodes[nodes >= 0]].tolist()
        yield card("CHEXA" if len(grids) == 20 else "CTETRA", element, number, *grids)


def _structure(structure: LabelledMesh, springs: Array, sets: dict[str, Array]) -> Iterator[str]:
    mesh, ids = structure.mesh, structure.node_ids.tolist()
    yield from (
        card("GRID", node, None, *point)
        for node, point in zip(ids, mesh.nodes.tolist(), strict=True)
    )
    families = (mesh.shells, _shell_cards), (mesh.beams, _beam_cards), (mesh.solids, _solid_cards)
    number = 0
    for name, elements in sets.items():
        for (family, cards), own in zip(families, by_family(mesh, elements), strict=True):
            for batch in batches(own, family.section[own]):
                yield f"$ Elements and Element Properties for region : {name}"
                yield from cards(number := number + 1, structure, batch)
    element = int(structure.element_ids.max())
    for node, dof in np.argwhere(springs).tolist():
        yield card("CELAS2", element := element + 1, float(springs[node, dof]), ids[node], dof + 1)
    masses = mesh.masses
    for node, mass, offset, inertia in zip(
        masses.nodes, masses.mass.tolist(), masses.offset.tolist(), masses.inertia, strict=True
    ):
        moments = ((2 * np.eye(3) - 1) * inertia)[np.tril_indices(3)].tolist()
        yield card("CONM2", element := element + 1, ids[node], None, mass, *offset, None, *moments)
    for equation in mesh.equations:
        terms = [
            [ids[dof // 6], dof % 6 + 1, c]
            for dof, c in zip(equation.dofs.tolist(), equation.coefficients.tolist(), strict=True)
        ]
        fields = [
            field
            for k in range(0, len(terms), 2)
            for field in (None, *terms[k], *[*terms[k + 1 : k + 2], [None] * 3][0], None)
        ]
        yield card("MPC", 1, *fields[1:])


def _case(number: int, structure: LabelledMesh, case: fem.Case) -> tuple[list[str], list[str]]:
    """Case control and bulk cards. Gravity has a set of its own, as Nastran wants."""
    mesh, ids = structure.mesh, structure.node_ids.tolist()
    (fixed, values, _), loads = held(mesh, case), split_loads(mesh, case.loads, uniform_only=False)
    cards = []
    for node in np.flatnonzero(fixed.any(axis=1)).tolist():
        for value in np.unique(values[node, fixed[node]]).tolist():
            dofs = np.flatnonzero(fixed[node] & (values[node] == value)) + 1
            cards.append(card("SPC", number, ids[node], "".join(map(str, dofs)), value))
    control = [
        f"SUBCASE {number}",
        f"  SUBTITLE = {plain(case.name)}",
        *[f"  SPC = {number}"] * bool(cards),
    ]
    own, parts = 1000 * number + 1, []
    applied = [
        card(name, own, ids[node], None, 1.0, *part[node].tolist())
        for name, part in (("FORCE", loads.nodal[:, :3]), ("MOMENT", loads.nodal[:, 3:]))
        for node in np.flatnonzero(part.any(axis=1)).tolist()
    ]
    for shell in np.flatnonzero(loads.pressures.any(axis=1)).tolist():
        corners = loads.pressures[shell, : 3 if mesh.shells.is_triangle[shell] else 4].tolist()
        applied.append(card("PLOAD4", own, int(structure.element_ids[shell]), *corners))
    for solid, face in np.argwhere(loads.faces).tolist():
        element = int(structure.element_ids[mesh.first_solid + solid])
        named = [ids[node] for node in naming_nodes(mesh, solid, face)]
        applied.append(
            card("PLOAD4", own, element, float(loads.faces[solid, face]), *[None] * 3, *named)
        )
    parts += [1.0, own] * bool(applied)
    if loads.gravity.any():
        applied.append(card("GRAV", own + 1, None, 1.0, *loads.gravity.tolist()))
        parts += [1.0, own + 1]
    if parts:
        applied.append(card("LOAD", number, 1.0, *parts))
        control.append(f"  LOAD = {number}")
    return control + ["  PARAM,INREL,-2"] * case.inertia_relief, cards + applied


def _set(number: int, name: str, ids: Array) -> list[str]:
    runs = np.split(ids, np.flatnonzero(np.diff(ids) != 1) + 1)
    words = [f"{run[0]}_THRU_{run[-1]}" if len(run) > 1 else f"{run[0]}" for run in runs]
    lines = textwrap.wrap(f"SET {number} = " + ", ".join(words), 70, subsequent_indent="  ")
    return [f"$ Set {number}: {name}", *(line.replace("_", " ") for line in lines)]


def nastran_deck(title: str, structure: LabelledMesh, cases: Sequence[fem.Case]) -> str:
    sets = member_sets(structure)
    lines = [f"$ {HEADER}", "SOL 101", "CEND", f"TITLE = {plain(title)}", "ECHO = NONE"]
    lines += [f"{request}(PLOT) = ALL" for request in ("DISPLACEMENT", "SPCFORCES", "STRESS")]
    lines += ["MPC = 1"] * bool(structure.mesh.equations)
    for number, (name, elements) in enumerate(sets.items(), 1):
        lines += _set(number, name, structure.element_ids[elements])
    written = [_case(number, structure, case) for number, case in enumerate(cases, 1)]
    lines += [line for control, _ in written for line in control]
    lines += [
        "BEGIN BULK",
        "PARAM,POST,-1",
        *_structure(structure, held(structure.mesh, cases[0])[2], sets),
    ]
    return "\n".join([*lines, *(line for _, cards in written for line in cards), "ENDDATA", ""])

"""Builds the mesh of a deck, and turns its steps into cases on that mesh."""

from dataclasses import replace

import numpy as np

from hullfem import fem
from hullfem.arrays import Array, lengths
from hullfem.formats.decks.abaqus import constraints
from hullfem.formats.decks.abaqus.assignments import Structure
from hullfem.formats.decks.abaqus.known import TYPES
from hullfem.formats.decks.abaqus.loads import Loads
from hullfem.formats.decks.abaqus.sections import read_sections
from hullfem.formats.decks.abaqus.states import State
from hullfem.formats.decks.abaqus.steps import Step, mode_range
from hullfem.formats.decks.building import DescribedCase
from hullfem.formats.decks.nodes import Held

_SMOOTH = 2 * np.sin(np.radians(10))
"""CalculiX lets shells share a node's expansion where their normals differ by up to 20 degrees."""


def _shared_offsets(mesh: fem.Mesh) -> Array:
    """Return for each node the offset that all its shells and beams have, or else zero."""
    shell_offsets = mesh.shells.offset[:, None] * mesh.shell_axes[:, 2]
    offsets = np.vstack([np.repeat(shell_offsets, 4, axis=0), mesh.beams.offsets.reshape(-1, 3)])
    nodes = np.append(mesh.shells.corners, mesh.beams.nodes)
    shared = np.zeros(mesh.nodes.shape)
    shared[nodes] = offsets
    differs = lengths(offsets - shared[nodes]) > _SMOOTH * lengths(shared[nodes])
    shared[nodes[differs]] = 0
    return shared


def _acted_on(steps: list[Step]) -> set[int] | None:
    """Return the nodes that have a support or a concentrated load; or None if edges are loaded."""
    nodes = {node for step in steps for node, _ in step.state.held}
    for step in steps:
        for kind, given in step.state.loads.items():
            if kind.side == "edge":
                return None
            if kind.keyword == "CLOAD":
                nodes.update(given)
    return nodes


class Cases:
    """A deck's mesh, with its materials at one set of temperatures.

    Attributes:
        mesh: With all its equations.
    """

    def __init__(self, structure: Structure, temperatures: Array, steps: list[Step]) -> None:
        self._structure = structure
        self._axes = dict(structure.definitions.node_axes)
        builder = structure.builder
        read_sections(structure, temperatures)
        unlinked = builder.mesh()
        linking = constraints.Constraints(structure, unlinked)
        for scope in structure.assembly.scopes.values():
            for keyword in scope.keywords:
                if keyword.name in constraints.KEYWORDS:
                    with keyword.remarks.going_on(), keyword:
                        builder.equations += linking.equations(scope, keyword)
        self._stand_ins = self._add_stand_ins(unlinked, steps)
        self.mesh = builder.mesh()
        self._loads = Loads(structure, self.mesh, self._stand_ins)

    def _add_stand_ins(self, mesh: fem.Mesh, steps: list[Step]) -> dict[int, int]:
        """Add a node in the middle of each offset section that CalculiX would load or hold there."""
        builder, dialect = self._structure.builder, self._structure.dialect
        offsets = _shared_offsets(mesh)
        acted_on = _acted_on(steps)
        nodes = [
            n
            for n in np.flatnonzero(offsets.any(axis=1)).tolist()
            if acted_on is None or n in acted_on
        ]
        if not nodes:
            return {}
        if dialect.name == "abaqus":
            dialect.matters("loads and supports act at the nodes of offset shells and beams")
            return {}
        dialect.matters("loads and supports act in the middle of offset shells and beams")
        stand_ins = {node: builder.nodes.add([node], [1.0], offsets[node]) for node in nodes}
        points = builder.nodes.points
        for node, stand_in in stand_ins.items():
            builder.equations += fem.rigid_link(points, node, [stand_in])
            if node in self._axes:
                self._axes[stand_in] = self._axes[node]
        return stand_ins

    def _supports(self, held: Held) -> tuple[fem.Support, ...]:
        moved = {
            (self._stand_ins.get(node, node) if dof < 3 else node, dof): value
            for (node, dof), value in held.items()
        }
        return tuple(self._structure.builder.nodes.supports(moved, self._axes))

    def static(self, name: str, state: State) -> fem.Case:
        """Return the case of what acts in a state."""
        return fem.Case(name, self._loads.of(state), self._supports(state.held), state.is_relieved)

    def _has_consistent_mass(self) -> bool:
        """CalculiX always has. Abaqus lumps the mass of its linear elements, but for B33."""
        dialect = self._structure.dialect
        types = set(self._structure.assembly.types.tolist())
        if any(TYPES[name].nodes > TYPES[name].corners or name.startswith("B33") for name in types):
            return True
        dialect.matters(f"mass is {'consistent' if dialect.name == 'calculix' else 'lumped'}")
        return dialect.name == "calculix"

    def case(self, step: Step) -> DescribedCase:
        """Return the case of a step."""
        case = self.static(step.name, step.state)
        if step.preload:
            case = replace(case, preload=self.static(step.name, step.preload))
        with step.procedure as procedure:
            if procedure.name == "BUCKLE":
                case = replace(case, buckling=mode_range(procedure))
                if any(kind.side == "edge" or kind.label == "TRVEC" for kind in step.state.loads):
                    procedure.note(
                        "tractions and edge loads keep their direction as the structure buckles."
                    )
                is_pressed = any(kind.label == "P" for kind in step.state.loads)
                if is_pressed and self._structure.dialect.name == "calculix":
                    procedure.note(
                        "pressure turns with its surface, as a fluid's does. CalculiX keeps its "
                        "direction, and so finds higher factors for rings and tubes."
                    )
                if step.mode_held is not None and step.mode_held.keys() != step.state.held.keys():
                    case = replace(case, mode_supports=self._supports(step.mode_held))
            elif procedure.name == "FREQUENCY":
                if step.state.loads:
                    procedure.note(
                        "the loads in this step cannot change its frequencies, and are passed over."
                    )
                case = replace(
                    case,
                    vibration=mode_range(procedure),
                    loads=(),
                    supports=self._supports(dict.fromkeys(step.state.held, 0.0)),
                    inertia_relief=False,
                    consistent_mass=self._has_consistent_mass(),
                    rotary_inertia=not np.char.startswith(
                        self._structure.assembly.types, "B33"
                    ).any(),
                )
        return DescribedCase(case, step.description)

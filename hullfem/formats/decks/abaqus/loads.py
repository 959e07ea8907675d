"""Turns the loads and temperatures of a step into loads on the mesh."""

import numpy as np

from hullfem import fem
from hullfem.arrays import Array, lengths, unit
from hullfem.errors import InputError
from hullfem.formats.decks.abaqus.assignments import Structure
from hullfem.formats.decks.abaqus.definitions import Side
from hullfem.formats.decks.abaqus.states import LoadKind, State
from hullfem.formats.decks.building import Family


def _spread(family: Family, elements: Array, values: Array) -> tuple[Array, Array]:
    """Return the members of a family that these elements became, each with its row of values."""
    pieces = [family.by_key.get(element, ()) for element in elements.tolist()]
    indices = np.array([index for own in pieces for index in own], np.int64)
    return indices, np.repeat(values, [len(own) for own in pieces], axis=0)


def _vectors(values: Array) -> Array:
    """Return each size times the direction that follows it."""
    return values[:, :1] * unit(values[:, 1:4])


def _pressures(label: str, values: Array, heights: Array) -> Array:
    """Return the pressures at corners of these heights. HP has a level of zero and one of its size."""
    if label == "P":
        return values[:, :1]
    size, zero_level, full_level = values[:, :3].T[:, :, None]
    return size * np.maximum((zero_level - heights) / (zero_level - full_level), 0)


class Loads:
    """Makes the loads of any step on one mesh."""

    def __init__(self, structure: Structure, mesh: fem.Mesh, stand_ins: dict[int, int]) -> None:
        """`stand_ins` has the nodes that bear concentrated loads in place of others."""
        self._structure = structure
        self._builder = structure.builder
        self._mesh = mesh
        self._stand_ins = stand_ins

    def of(self, state: State) -> tuple[fem.Load, ...]:
        """Return all that loads the structure in this state."""
        readers = {
            "face": self._on_faces,
            "side": self._on_shells,
            "edge": self._on_edges,
            **dict.fromkeys(("PX", "PY", "PZ", "P1", "P2"), self._on_beams),
            **dict.fromkeys(("BX", "BY", "BZ"), self._by_volume),
            **dict.fromkeys(("GRAV", "CENTRIF"), self._by_mass),
            "": self._concentrated,
        }
        loads = self._thermal(state)
        for kind, given in state.loads.items():
            targets = np.repeat(list(given), [len(lines) for lines in given.values()])
            values = np.array([line for lines in given.values() for line in lines])
            if kind.keyword != "CLOAD" and kind.label not in ("GRAV", "CENTRIF"):
                self._check_sections(targets)
            loads += readers[kind.side or kind.label](kind, targets, values)
        return tuple(loads)

    def _check_sections(self, elements: Array) -> None:
        """Elements of a rigid body may lack a section, and then are not in the mesh."""
        if len(lacking := np.setdiff1d(elements, self._builder.column("keys"))):
            number = self._structure.assembly.element_ids[lacking[0]]
            raise InputError(f"element {number} is loaded, but has no section. Give it one.")

    def _concentrated(self, kind: LoadKind, nodes: Array, values: Array) -> list[fem.Load]:
        definitions = self._structure.definitions
        directions = np.tile(np.eye(6)[kind.number], (len(nodes), 1))
        for k in np.flatnonzero(np.isin(nodes, list(definitions.node_axes))):
            directions[k] = definitions.direction(nodes[k], kind.number)
        load = self._builder.nodes.point_loads(nodes, values[:, :1] * directions)
        bearers = [self._stand_ins.get(node, node) for node in load.nodes.tolist()]
        return [fem.NodalLoad(np.array(bearers), load.values)]

    def _on_faces(self, kind: LoadKind, elements: Array, values: Array) -> list[fem.Load]:
        solids, values = _spread(self._builder.solids, elements, values)
        face = np.array(kind.number)
        if kind.label == "TRVEC":
            return [fem.FaceLoad(solids, face, np.array(1.0), _vectors(values))]
        heights = np.zeros((len(solids), 4))
        for shape, own in self._mesh.solids.shapes:
            if (chosen := own[solids]).any():
                corners = self._mesh.solids.nodes[solids[chosen]][:, shape.faces[kind.number]]
                heights[chosen] = self._mesh.nodes[corners, 2]
        return [fem.FaceLoad(solids, face, _pressures(kind.label, values, heights))]

    def _on_shells(self, kind: LoadKind, elements: Array, values: Array) -> list[fem.Load]:
        shells, values = _spread(self._builder.shells, elements, values)
        if kind.label == "TRVEC":
            return [fem.SurfaceLoad(shells, np.array(1.0), _vectors(values))]
        heights = self._mesh.nodes[self._mesh.shells.corners[shells], 2]
        return [fem.SurfaceLoad(shells, -kind.number * _pressures(kind.label, values, heights))]

    def _on_edges(self, kind: LoadKind, elements: Array, values: Array) -> list[fem.Load]:
        """Loads that start with ED are forces per length. The others act on the area of the edge."""
        mesh = self._mesh
        nodes = []
        forces = []
        for element, own in zip(elements.tolist(), values[:, None], strict=True):
            ends = self._structure.definitions.edge_pieces(
                Side(np.array([element]), "edge", kind.number)
            )[1]
            shell = self._builder.shells.by_key[element][0]
            along = mesh.nodes[ends[:, 1]] - mesh.nodes[ends[:, 0]]
            if kind.label in ("EDLD", "TRVEC"):
                force = lengths(along)[:, None] * _vectors(own)
            elif kind.label == "EDSHR":
                force = own[:, :1] * along
            elif kind.label == "EDTRA":
                force = -own[:, :1] * np.outer(lengths(along), mesh.shell_axes[shell, 2])
            else:
                heights = mesh.nodes[ends, 2].mean(axis=1, keepdims=True)
                inwards = np.cross(mesh.shell_axes[shell, 2], along)
                force = inwards * _pressures("HP" if kind.label == "HP" else "P", own, heights)
            if not kind.label.startswith("ED"):
                force = force * mesh.thicknesses[shell]
            nodes += [self._stand_ins.get(node, node) for node in ends.ravel().tolist()]
            forces.append(np.repeat(force / 2, 2, axis=0))
        return [fem.NodalLoad(np.array(nodes), np.pad(np.vstack(forces), ((0, 0), (0, 3))))]

    def _along_beams(self, beams: Array, forces: Array) -> fem.BeamLoad:
        return fem.BeamLoad(beams, np.pad(forces, ((0, 0), (0, 3)))[:, None])

    def _on_beams(self, kind: LoadKind, elements: Array, values: Array) -> list[fem.Load]:
        beams, values = _spread(self._builder.beams, elements, values)
        sizes = values[:, :1]
        if kind.label[1] in "XYZ":
            return [self._along_beams(beams, sizes * np.eye(3)["XYZ".index(kind.label[1])])]
        axis = int(kind.label[1])
        dialect = self._structure.dialect
        if dialect.name == "calculix":
            dialect.matters("P1 and P2 on a beam are pressures on its faces")
            sections = self._mesh.beams.sections
            breadths = np.array(
                [np.ptp(s.fibres[:, 2 - axis]) if len(s.fibres) else 0 for s in sections]
            )
            sizes = sizes * breadths[self._mesh.beams.section[beams], None]
        else:
            dialect.matters("P1 and P2 on a beam are forces per length")
        return [self._along_beams(beams, sizes * self._mesh.beam_axes[beams, axis])]

    def _by_volume(self, kind: LoadKind, elements: Array, values: Array) -> list[fem.Load]:
        mesh = self._mesh
        forces = values[:, :1] * np.eye(3)["XYZ".index(kind.label[1])]
        shells, on_shells = _spread(self._builder.shells, elements, forces)
        beams, on_beams = _spread(self._builder.beams, elements, forces)
        solids, on_solids = _spread(self._builder.solids, elements, forces)
        loads: list[fem.Load] = [
            fem.SurfaceLoad(shells, mesh.thicknesses[shells, None], on_shells),
            self._along_beams(beams, on_beams * mesh.beams.values("area")[beams, None]),
        ]
        for force in np.unique(on_solids, axis=0):  # it is the weight of solids of unit density
            alike = solids[(on_solids == force).all(axis=1)]
            unit_density = fem.Solids.of(mesh.solids.nodes[alike], fem.SolidSection(1, 0, 1))
            weights = fem.nodal_loads(
                fem.Mesh(mesh.nodes, solids=unit_density), [fem.BodyLoad(force)]
            )
            loads.append(fem.NodalLoad(np.arange(len(weights)), weights))
        return loads

    def _by_mass(self, kind: LoadKind, elements: Array, values: Array) -> list[fem.Load]:
        firsts = 0, len(self._mesh.shells), self._mesh.first_solid
        families = self._builder.shells, self._builder.beams, self._builder.solids
        point_masses = self._structure.masses
        loads: list[fem.Load] = []
        distinct, groups = np.unique(values, axis=0, return_inverse=True)
        for group, own in enumerate(distinct):
            alike, repeats = np.unique(elements[groups == group], return_counts=True)
            for count in np.unique(repeats).tolist():  # an element may be loaded by several lines
                chosen = alike[repeats == count]
                indices = np.concatenate(
                    [
                        first + _spread(family, chosen, chosen)[0]
                        for first, family in zip(firsts, families, strict=True)
                    ]
                )
                masses = np.array(
                    [point_masses[k] for k in chosen.tolist() if k in point_masses], np.int64
                )
                if kind.label == "GRAV":
                    loads.append(fem.BodyLoad(count * _vectors(own[None])[0], indices, masses))
                else:
                    spin = fem.BodyLoad.spinning(own[1:4], unit(own[4:]), indices, masses)
                    loads.append(fem.scaled(spin, count * own[0]))
        return loads

    def _thermal(self, state: State) -> list[fem.Load]:
        if (state.temperatures == state.stress_free).all():
            return []
        mesh, nodes = self._mesh, self._builder.nodes
        final, initial = (
            nodes.extended(each)[mesh.element_nodes]
            for each in (state.temperatures, state.stress_free)
        )
        rises = final[..., 0] - initial[..., 0]
        keys = self._builder.column("keys")
        for elements, expansion in self._structure.varying_expansions:
            own = np.isin(keys, elements)
            rises[own] = expansion.equivalent(final[own, :, 0]) - expansion.equivalent(
                initial[own, :, 0]
            )
        # A deck gives the gradient along a shell's normal or a beam's second axis first.
        gradients = (final - initial)[..., [2, 1]]
        if gradients[: mesh.first_solid].any():
            self._check_gradients()
        return [fem.TemperatureLoad(np.arange(mesh.element_count), rises, gradients)]

    def _check_gradients(self) -> None:
        if self._structure.varying_expansions:
            self._builder.remarks.note("Temperature gradients take a material's largest expansion.")
        for scope in self._structure.assembly.scopes.values():
            for keyword in scope.keywords:
                if keyword.name == "BEAMSECTION":
                    keyword.choice("TEMPERATURE", "GRADIENTS")

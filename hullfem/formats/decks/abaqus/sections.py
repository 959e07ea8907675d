"""Materials, and the sections that turn listed elements into shells, beams, solids, springs and masses."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from hullfem import fem
from hullfem.arrays import Array, unit
from hullfem.errors import InputError, suggest
from hullfem.formats.decks import shapes
from hullfem.formats.decks.abaqus.keywords import Keyword
from hullfem.formats.decks.abaqus.scopes import Assembly, Scope
from hullfem.formats.decks.building import Builder, lamina, positive
from hullfem.formats.decks.shapes import Shape
from hullfem.formats.decks.source import real

_RELEASES = {
    "T": [3],
    "M1": [4],
    "M2": [5],
    "M1-M2": [4, 5],
    "M1-T": [3, 4],
    "M2-T": [3, 5],
    "ALLM": [3, 4, 5],
}


def _girder(
    origin: float, height: float, b1: float, b2: float, t1: float, t2: float, web: float
) -> Shape:
    shape = shapes.girder(height, web, (b1, t1), (b2, t2))
    return replace(shape, centroid=shape.centroid - [0, origin])


# The number of dimensions, the shape, and Abaqus's shear factor.
_LIBRARY: dict[str, tuple[int, Callable[..., Shape], float]] = {
    "RECT": (2, shapes.bar, 0.85),
    # Abaqus gives a radius; CalculiX gives two diameters.
    "CIRC": (2, lambda a, b: shapes.ellipse(a / 2, b / 2) if b else shapes.ellipse(a, a), 0.89),
    "PIPE": (2, lambda r, wall: shapes.ellipse(r, r, 1 - wall / r), 0.53),
    "BOX": (6, lambda a, b, *walls: shapes.box(a, b, walls), 0.44),
    "I": (7, _girder, 0.44),
    "L": (4, shapes.angle, 1.0),
}


class Sections:
    """Reads section keywords into a builder."""

    def __init__(
        self, assembly: Assembly, builder: Builder, named: dict[tuple[str, str], Keyword]
    ) -> None:
        self.assembly, self.builder, self._named = assembly, builder, named
        count = len(assembly.element_ids)
        self.index = np.full(count, -1)
        """Each element's place among the shells, the beams, the solids or the masses; 0 for a spring."""
        self.volumes = np.zeros(count)
        """A shell's thickness, or a beam's area."""
        self._releases = np.zeros((count, 12), bool)
        self.readers: dict[str, tuple[str, Callable[[Scope, Keyword, Array], None]]] = {
            "SHELLSECTION": ("shell", self._shell),
            "SHELLGENERALSECTION": ("shell", self._shell),
            "BEAMSECTION": ("beam", self._beam),
            "BEAMGENERALSECTION": ("beam", self._beam),
            "SOLIDSECTION": ("solid or rod", self._solid_or_rod),
            "SPRING": ("spring", self._spring),
            "MASS": ("mass", self._mass),
            "ROTARYINERTIA": ("mass", self._mass),
        }

    def read(self, scope: Scope, keyword: Keyword) -> None:
        family, read = self.readers[keyword.name]
        elements = self.assembly.elements(scope, keyword.get("ELSET"))
        for faulty, fault in (
            (~np.isin(self.assembly.families[elements], family.split()), f"is no {family}"),
            (self.index[elements] >= 0, "has a section already"),
        ):
            if faulty.any():
                raise InputError(
                    f"element {self.assembly.element_ids[elements[faulty.argmax()]]} {fault}. Check the set."
                )
        read(scope, keyword, elements)

    def release(self, scope: Scope, keyword: Keyword) -> None:
        for row in keyword.rows():
            with row:
                if row.text(1) not in ("S1", "S2") or row.text(2) not in _RELEASES:
                    raise InputError(f"give an end, S1 or S2, and one of {', '.join(_RELEASES)}.")
                columns = np.add(_RELEASES[row.text(2)], 6 * (row.text(1) == "S2"))
                self._releases[np.ix_(self.assembly.elements(scope, row.text(0)), columns)] = True

    def check_complete(self) -> None:
        for element in np.flatnonzero(self.index < 0)[:1]:
            with self.assembly.definition(element):
                raise InputError(
                    f"element {self.assembly.element_ids[element]} has no section. Give it one."
                )

    def _find(self, kind: str, name: str) -> Keyword:
        if (kind, name) not in self._named:
            known = [known for sort, known in self._named if sort == kind]
            raise InputError(f'there is no {kind.lower()} "{name}". {suggest(name, known)}')
        return self._named[kind, name]

    def _material(self, name: str, isotropic: bool = False) -> fem.Lamina:
        with self._find("MATERIAL", name) as material:
            for option in material.options:
                if option.name in (
                    "PLASTIC",
                    "HYPERELASTIC",
                    "USERMATERIAL",
                    "DEFORMATIONPLASTICITY",
                ):
                    option.unsupported()
            elastic, mass = material.option("ELASTIC"), material.option("DENSITY")
            if elastic is None or not elastic.rows():
                raise InputError("has no *ELASTIC data. Add it.")
        with mass or material:
            density = mass.rows()[0].real(0) if mass and mass.rows() else 0.0
        with elastic:
            elastic.allow("TYPE, MODULI")
            kind, (row, *more) = elastic.get("TYPE", "ISO").replace(" ", ""), elastic.rows()
            if kind == "ENGINEERINGCONSTANTS" and len(more) == 1 and not isotropic:
                return lamina(*(row.real(k) for k in (0, 1, 3, 6, 7)), more[0].real(0), density)
            if more or not (kind.startswith("ISO") or (kind == "LAMINA" and not isotropic)):
                elastic.unsupported("this type, or a dependence on temperature,")
            if kind == "LAMINA":
                return lamina(*row.reals(0, 6), density)
            shear = row.real(0) / (2 + 2 * row.real(1))
            return lamina(row.real(0), row.real(0), row.real(1), shear, shear, shear, density)

    def _name(self, scope: Scope, keyword: Keyword) -> str:
        return ".".join(filter(None, [scope.name, keyword.parameters["ELSET"]]))

    def _shell(self, scope: Scope, keyword: Keyword, elements: Array) -> None:
        keyword.allow(
            "ELSET, MATERIAL, OFFSET, COMPOSITE, SYMMETRIC, LAYUP, ORIENTATION, "
            "DENSITY, POISSON, CONTROLS, SECTION INTEGRATION"
        )
        plies = []
        for row in keyword.rows() if "COMPOSITE" in keyword else [keyword.row(0)]:
            with row:
                positive(thickness=row.real(0, None))
                material = self._material(
                    row.text(2) if "COMPOSITE" in keyword else keyword.get("MATERIAL")
                )
                plies.append(
                    fem.Ply(
                        material,
                        row.real(0),
                        np.radians(row.real(3)) if "COMPOSITE" in keyword else 0.0,
                    )
                )
        positive(number_of_layers=len(plies), share=keyword.share)
        section = fem.laminate(plies + plies[::-1] * ("SYMMETRIC" in keyword))
        section = replace(
            section,
            stress=section.stress / keyword.share,
            mass_per_area=section.mass_per_area + real(keyword.get("DENSITY", "0")),
        )
        if option := keyword.option("TRANSVERSESHEARSTIFFNESS"):
            first, second, both = option.row(0).reals(0, 3)
            positive(shear_stiffness=first)
            section = replace(section, shear=np.array([[first, both], [both, second or first]]))
        axis = None
        if "ORIENTATION" in keyword and any(ply.lamina.e1 != ply.lamina.e2 for ply in plies):
            with self._find("ORIENTATION", keyword.get("ORIENTATION")) as system:
                if (
                    system.get("SYSTEM", "RECTANGULAR")[0] != "R"
                    or system.row(1).real(1)
                    or system.row(1).whole(0, 3) != 3
                ):
                    system.unsupported("any but a plain rectangular orientation about axis 3")
                system.allow("NAME, SYSTEM")
                axis = scope.rotation @ (
                    np.array(system.row(0).reals(0, 3)) - system.row(0).reals(6, 3)
                )
        # The offset says where the nodes are, from the middle, in thicknesses.
        offset = -section.thickness * real(
            {"SPOS": "0.5", "SNEG": "-0.5"}.get(word := keyword.get("OFFSET", "0"), word)
        )
        ids, nodes = self.assembly.element_ids[elements], self.assembly.element_nodes[elements, :4]
        name = self._name(scope, keyword)
        self.index[elements] = self.builder.add_shells(
            name, keyword.get("MATERIAL", "laminate"), section, ids, nodes, offset, axis
        )
        self.volumes[elements] = section.thickness

    def _shape(self, keyword: Keyword) -> Shape:
        kind, row = keyword.get("SECTION", "GENERAL"), keyword.row(0)
        if kind in _LIBRARY:
            count, make, factor = _LIBRARY[kind]
            shape = make(*row.reals(0, count))
            # CalculiX's offsets say where the nodes are, in widths and heights.
            shift = np.ptp(shape.section.fibres, axis=0) * [
                real(keyword.get(f"OFFSET{k}", "0")) for k in (1, 2)
            ]
            return Shape(
                replace(shape.section, shear_areas=(factor * shape.section.area,) * 2),
                shape.centroid - shift,
            )
        if kind != "GENERAL" or keyword.name != "BEAMGENERALSECTION":
            keyword.unsupported(f"the section {kind[:20]}")
        area, i11, i12, i22, torsion = row.reals(0, 5)
        centroid, centre = (
            np.array(each.row(0).reals(0, 2)) if each else np.zeros(2)
            for each in map(keyword.option, ("CENTROID", "SHEARCENTER"))
        )
        listed = keyword.option("SECTIONPOINTS")
        points = [real(word) for line in (listed.rows() if listed else ()) for word in line.words]
        fibres = np.reshape(points[: len(points) // 2 * 2], (-1, 2)) - centroid
        return Shape(
            fem.BeamSection(
                1,
                1,
                area,
                i11,
                i22,
                i12,
                torsion,
                (area, area),
                tuple(centre - centroid),
                fibres=fibres,
            ),
            centroid,
        )

    def _beam(self, scope: Scope, keyword: Keyword, elements: Array) -> None:
        keyword.allow(
            "ELSET, MATERIAL, SECTION, DENSITY, POISSON, TEMPERATURE, ROTARY INERTIA, LUMPED, OFFSET1, OFFSET2, ZERO"
        )
        shape = self._shape(keyword)
        if "MATERIAL" in keyword or keyword.name == "BEAMSECTION":
            material = self._material(keyword.get("MATERIAL"), isotropic=True)
            modulus, shear, density = material.e1, material.g12, material.density
        else:
            modulus, shear, density = *keyword.row(2).reals(0, 2), 0.0
        positive(modulus=modulus, shear_modulus=shear, share=keyword.share)
        density = real(keyword.get("DENSITY")) if "DENSITY" in keyword else density
        section = shape.made_of(
            modulus / keyword.share, shear / keyword.share, density / keyword.share
        ).scaled(keyword.share)
        if option := keyword.option("TRANSVERSESHEARSTIFFNESS"):
            along_2, along_1 = option.row(0).reals(0, 2)
            section = replace(
                section,
                shear_areas=(
                    (along_1 or along_2) / section.shear_modulus,
                    along_2 / section.shear_modulus,
                ),
            )
        direction = np.array(keyword.row(1).reals(0, 3))
        direction = scope.rotation @ (direction if direction.any() else [0, 0, -1])
        slender = np.char.startswith(self.assembly.types[elements], "B33")
        for chosen, used in (
            (elements[~slender], section),
            (elements[slender], replace(section, shear_areas=(0.0, 0.0))),
        ):
            nodes = self.assembly.element_nodes[chosen]
            first, second, third = self.assembly.points[nodes[:, :3].T]
            along = unit(second - first)
            z = unit(np.cross(along, np.where(nodes[:, 2:3] >= 0, third - first, direction)))
            y = np.cross(z, along)
            offsets = (shape.centroid[0] * y + shape.centroid[1] * z)[:, None]
            if len(chosen):
                ids, name = self.assembly.element_ids[chosen], self._name(scope, keyword)
                self.index[chosen] = self.builder.add_beams(
                    name,
                    keyword.get("MATERIAL", ""),
                    used,
                    ids,
                    nodes[:, :2],
                    y,
                    offsets,
                    self._releases[chosen],
                )
        self.volumes[elements] = section.area

    def _solid_or_rod(self, scope: Scope, keyword: Keyword, elements: Array) -> None:
        keyword.allow("ELSET, MATERIAL")
        is_rod = self.assembly.families[elements] == "rod"
        if is_rod.any():
            self._rod(scope, keyword, elements[is_rod])
        if len(solids := elements[~is_rod]):
            name, nodes = keyword.get("MATERIAL"), self.assembly.element_nodes[solids]
            self.index[solids] = self.builder.add_solids(
                self._name(scope, keyword),
                name,
                self._material(name, isotropic=True),
                self.assembly.element_ids[solids],
                fem.Solids.of(nodes).nodes,
            )

    def _rod(self, scope: Scope, keyword: Keyword, elements: Array) -> None:
        material, area = (
            self._material(keyword.get("MATERIAL"), isotropic=True),
            keyword.row(0).real(0, 1.0),
        )
        section = fem.BeamSection(
            material.e1, material.g12, area, mass_per_length=material.density * area
        )
        ids, nodes = self.assembly.element_ids[elements], self.assembly.element_nodes[elements, :2]
        self.index[elements] = self.builder.add_beams(
            self._name(scope, keyword), keyword.get("MATERIAL"), section, ids, nodes, np.zeros(3)
        )
        self.volumes[elements] = area

    def _spring(self, scope: Scope, keyword: Keyword, elements: Array) -> None:
        keyword.allow("ELSET")
        rows = [keyword.row(0), *keyword.rows()]
        turn = np.kron(np.eye(2), scope.rotation.T)
        for element in elements:
            kind, (first, second) = (
                self.assembly.types[element],
                self.assembly.element_nodes[element, :2].tolist(),
            )
            if len(rows) != (2 if kind == "SPRINGA" else 3):
                raise InputError(
                    "needs a line of degrees of freedom, blank for SPRINGA, and one of stiffness."
                )
            if kind == "SPRINGA":
                pull = np.pad(
                    unit(self.assembly.points[second] - self.assembly.points[first]), (0, 3)
                )
                push = pull
            else:
                pull, push = (
                    turn[rows[1].dof(0)],
                    turn[rows[1].dof(1)] if second >= 0 else np.zeros(6),
                )
            self.builder.add_spring(
                (first, second), np.append(pull, -push)[None], [rows[-1].real(0, None)]
            )
        self.index[elements] = 0

    def _mass(self, scope: Scope, keyword: Keyword, elements: Array) -> None:
        keyword.allow("ELSET, ALPHA, COMPOSITE")
        xx, yy, zz, xy, xz, yz = keyword.row(0).reals(0, 6)
        tensor = (
            scope.rotation @ np.array([[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]]) @ scope.rotation.T
        )
        mass, inertia = (xx, np.zeros((3, 3))) if keyword.name == "MASS" else (0.0, tensor)
        for element in elements:
            self.index[element] = len(self.builder.masses)
            self.builder.masses.append(
                (self.assembly.element_nodes[element, 0], mass, np.zeros(3), inertia)
            )

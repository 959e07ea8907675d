"""One solved load case, and the questions that can be put to it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from hullfem import display, fem
from hullfem.arrays import Array
from hullfem.errors import InputError
from hullfem.loads.records import Setup
from hullfem.meshing.labelled import LabelledMesh
from hullfem.results.element_checks import ElementChecks
from hullfem.results.fields import CRITERIA, ELEMENT_CHECKS, PLASTIC_STRAIN, SIDEWAYS, stress_field
from hullfem.results.local_bending import LocalBending
from hullfem.results.nonlinear import NonlinearPath
from hullfem.results.peaks import Check, Peak
from hullfem.results.refinement import Refinement, refinement_factors
from hullfem.results.tables.stresses import CaseCheck, check_table

Names = str | Sequence[str] | None
Verdict = Literal["pass", "fail", "incomplete"]
NO_CRITERIA = "There are no allowable stresses, so nothing is judged. Only a model file has them."


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The displacements, stresses and checks of one load case of one variant.

    Elements are numbered shells first, then beams, then solids. A model's results are in SI units.

    Attributes:
        variant: The name of the variant; "base" for a model without variants, and for a deck.
        structure: The mesh, with the member that each element belongs to.
        solution: The motions, loads, reactions and modes, as the solver gave them.
        stresses: The stress components of each element, in Pa.
        setup: What was applied in this case, and the allowables that it is judged by.
        is_si: False for a deck, whose results are in its own units.
        panels: The buckling checks of plate fields and stiffeners, if they were made.
        plies: The strength checks of laminates, if there are any.
        not_judged: What no check of this case covered, in words.
        doubts_of_solution: Why the analysis cannot carry a pass, each reason with its remedy.
        doubts_of_mesh: The same, for reasons that a submodel can lift.
        refined: The stresses that submodels have found, which count in place of the mesh's own.
        local_bending: The stresses with the local bending of plating and stiffeners. A deck has none.
        nonlinear: The path of a nonlinear case, with its ultimate factor and permanent set.
    """

    variant: str
    structure: LabelledMesh
    solution: fem.Solution
    stresses: fem.Stresses
    setup: Setup
    is_si: bool = True
    panels: ElementChecks | None = None
    plies: ElementChecks | None = None
    not_judged: tuple[str, ...] = ()
    doubts_of_solution: tuple[str, ...] = ()
    doubts_of_mesh: tuple[str, ...] = ()
    refined: tuple[Refinement, ...] = ()
    local_bending: LocalBending | None = None
    nonlinear: NonlinearPath | None = None

    @property
    def judged(self) -> dict[str, ElementChecks]:
        """The checks that were made beside those on stresses, by the name of their field."""
        found = {"panel_buckling": self.panels, "laminate_failure": self.plies}
        return {name: each for name, each in found.items() if each}

    @property
    def buckling_factors(self) -> Array:
        """The factors on the load at which the structure buckles; empty unless asked for."""
        return self.solution.buckling.values if self.solution.buckling else np.zeros(0)

    @property
    def frequencies(self) -> Array:
        """The natural frequencies in Hz, lowest first; empty unless asked for."""
        return self.solution.vibration.values if self.solution.vibration else np.zeros(0)

    @property
    def name(self) -> str:
        """The name of the load case."""
        return self.solution.case.name

    @property
    def mesh(self) -> fem.Mesh:
        """The nodes and elements that the case was solved on."""
        return self.structure.mesh

    @property
    def displacement(self) -> Array:
        """(nodes, 3): how far each node moves along x, y and z, in m."""
        return self.solution.motion[:, :3]

    @property
    def rotation(self) -> Array:
        """(nodes, 3): how far each node turns about x, y and z, in radians."""
        return self.solution.motion[:, 3:]

    @property
    def notes(self) -> tuple[str, ...]:
        """What the reader should know about the mesh, the loads and the solution, in words."""
        return (*self.structure.notes, *self.setup.notes)

    def _everywhere(self, value: float) -> Array:
        return np.full(self.mesh.element_count, value)

    def allowable(self, name: str) -> Array:
        """For each element, the limit on a stress, in Pa. It is infinite where there is none.

        Args:
            name: The stress: "von_mises", "normal" or "shear".
        """
        if self.setup.allowables is None:
            return self._everywhere(np.inf)
        return self.setup.allowables[self.structure.member, CRITERIA.index(name)]

    @property
    def is_local_bending(self) -> Array:
        """A mask of the elements whose utilisation is set by local bending, not by the mesh."""
        if self.local_bending:
            return self.local_bending.governs
        return np.zeros(self.mesh.element_count, bool)

    def _unrefined_stress(self, name: str, surface: str) -> Array:
        if self.local_bending and surface == "worst" and name in CRITERIA:
            return self.local_bending.stresses[:, CRITERIA.index(name)]
        return self.field(name, surface)

    def judged_stress(self, name: str = "von_mises", surface: str = "worst") -> Array:
        """For each element, the stress that is held against its allowable, in Pa.

        Args:
            name: The stress: "von_mises", "normal" or "shear".
            surface: Where a shell's stress is read, as in `Result.field`. Only "worst" includes
                local bending.
        """
        stress = self._unrefined_stress(name, surface)
        if not self.refined:
            return stress
        von_mises = self._unrefined_stress("von_mises", "worst")
        return stress * refinement_factors(von_mises, self.refined)

    def _stress_utilisation(self, surface: str) -> Array:
        if self.setup.allowables is None or self.nonlinear:
            return self._everywhere(np.nan)
        shares = [
            np.abs(self.judged_stress(name, surface)) / self.allowable(name) for name in CRITERIA
        ]
        return np.max(shares, axis=0)

    def field(self, name: str = "von_mises", surface: str = "worst") -> Array:
        """One value for each element. A shell's is that at its centre, never averaged with others.

        Args:
            name: A stress in Pa: "von_mises", "normal", "normal_along", "normal_across", "shear",
                "max_shear", "principal_max" or "principal_min", which are the mesh's own; or
                "flange_sideways". Or a length in m: "displacement" or "thickness". Or a share of
                what is allowed, NaN where nothing is judged: "utilisation", which includes local
                bending, "panel_buckling" or "laminate_failure". Or "plastic_strain", which is zero
                unless the case is nonlinear.
            surface: Where a shell's stress is read: "top", "middle", "bottom", or "worst" for the
                worse of its two faces.
        """
        if name == "displacement":
            at_nodes = np.linalg.norm(self.displacement, axis=1)
            return at_nodes[self.mesh.element_nodes].max(axis=1)
        if name == "thickness":
            return self.mesh.thicknesses
        if name == "utilisation":
            return self._stress_utilisation(surface)
        if name == PLASTIC_STRAIN:
            path = self.nonlinear
            return path.plastic_strains[path.shown].astype(float) if path else self._everywhere(0.0)
        if name == SIDEWAYS:
            return self.local_bending.sideways if self.local_bending else self._everywhere(np.nan)
        if name in ELEMENT_CHECKS:
            checks = self.judged.get(name)
            return checks.utilisation if checks else self._everywhere(np.nan)
        return stress_field(self.stresses, name, surface)

    def _peak(self, name: str, values: Array, ranking: Array, chosen: Array) -> Peak:
        """The value at the element that ranks highest among the chosen ones."""
        element = int(np.where(chosen, np.nan_to_num(ranking, nan=-1), -np.inf).argmax())
        return Peak(
            field=name,
            value=float(values[element]),
            element=element,
            member=self.structure.members[self.structure.member[element]].name,
            position=tuple(self.mesh.centres[element].tolist()),
            is_si=self.is_si,
        )

    def peak(self, field: str = "von_mises", group: Names = None, surface: str = "worst") -> Peak:
        """The value of greatest size that a field has, and its place.

        Args:
            field: The name of the field, as in `Result.field`.
            group: Where to look: names of groups, model entries or single members. By default,
                everywhere.
            surface: Where a shell's stress is read, as in `Result.field`.
        """
        values = self.field(field, surface)
        return self._peak(field, values, np.abs(values), self.structure.select(group))

    def _check(self, group: str, chosen: Array, name: str, stress: Array) -> Check:
        limits = self.allowable(name)
        is_limited = np.isfinite(limits[chosen]).all()
        peak = self._peak(name, stress, np.abs(stress) / (limits if is_limited else 1), chosen)
        allowable = float(limits[peak.element]) if is_limited else None
        if not self.local_bending:
            return Check(group, peak, allowable)
        with_bending = self._unrefined_stress(name, "worst")[peak.element]
        added = abs(with_bending) - abs(self.field(name)[peak.element])
        sideways = float(self.local_bending.sideways[chosen].max()) or None
        return Check(group, peak, allowable, float(added), sideways)

    @cached_property
    def checks(self) -> tuple[Check, ...]:
        """For each group, its von Mises, normal and shear stress against their allowables."""
        stresses = {name: self.judged_stress(name) for name in CRITERIA}
        groups = {group: self.structure.select(group) for group in self.structure.groups}
        return tuple(
            self._check(group, chosen, name, stress)
            for group, chosen in groups.items()
            for name, stress in stresses.items()
        )

    def governing(self, group: str | None = None) -> Check | None:
        """The check with the highest utilisation; without criteria, the highest von Mises stress.

        Args:
            group: The group to look in. By default, all.
        """

        def severity(check: Check) -> tuple[float, bool, float]:
            return check.utilisation or 0, check.peak.field == "von_mises", check.peak.value

        checks = [check for check in self.checks if group in (None, check.group)]
        return max(checks, key=severity, default=None)

    def governing_checks(self) -> list[CaseCheck]:
        """The governing check of each group, with the names of this variant and case."""
        checks = (self.governing(group) for group in self.structure.groups)
        return [CaseCheck(self.variant, self.name, check) for check in checks if check]

    @property
    def utilisation(self) -> float | None:
        """The highest share of an allowable that any stress uses, or None without criteria.

        In a nonlinear case it is that of its capacity or its permanent set.
        """
        if self.nonlinear:
            return self.nonlinear.utilisation
        check = self.governing()
        return check.utilisation if check else None

    @property
    def is_only_vibration(self) -> bool:
        """Whether the case asks for natural frequencies, and has no load to be judged under."""
        return (
            bool(self.solution.vibration)
            and not self.solution.case.loads
            and not self.solution.motion.any()
        )

    @property
    def doubts(self) -> tuple[str, ...]:
        """Why this case cannot carry a pass, each reason with its remedy."""
        if self.setup.allowables is None:
            return (NO_CRITERIA, *self.doubts_of_solution)
        return (*self.doubts_of_solution, *self.doubts_of_mesh)

    @property
    def verdict(self) -> Verdict:
        """The outcome: "fail" if a check is over its limit, "incomplete" if there are `doubts`,
        and otherwise "pass"."""
        utilisations = [self.utilisation or 0, *(each.worst for each in self.judged.values())]
        # A deck's load is often a unit load, so its buckling factor judges nothing.
        buckles = self.is_si and not self.nonlinear and (self.buckling_factors < 1).any()
        if buckles or not all(each <= 1 for each in utilisations):
            return "fail"
        return "incomplete" if self.doubts else "pass"

    @property
    def passed(self) -> bool:
        """Whether the verdict is "pass"."""
        return self.verdict == "pass"

    def displacement_at(self, point: ArrayLike) -> Array:
        """The displacement along x, y and z of the node nearest to `point`, both in m."""
        distances = np.linalg.norm(self.mesh.nodes - np.asarray(point), axis=1)
        return self.displacement[distances.argmin()]

    def _linear_solution(self) -> fem.Solution:
        if self.nonlinear:
            raise InputError(
                f'"{self.name}" is nonlinear, so its stresses do not follow from its displacements. '
                "Read them with `field`, or use a linear case."
            )
        return self.solution

    def cut(self, point: ArrayLike, normal: ArrayLike = (1, 0, 0), group: Names = None) -> Array:
        """The force, in N, and the moment, in N m, that pass through a plane: six components.

        Args:
            point: A point on the plane, in m. The moment is taken about it.
            normal: Points to the side that exerts the force on the other.
            group: The groups, model entries or members to cut. By default, all.
        """
        return fem.cut(self._linear_solution(), point, normal, self.structure.select(group))

    def path(
        self,
        start: ArrayLike,
        end: ArrayLike,
        surface: str | ArrayLike = "top",
        group: Names = None,
    ) -> "fem.StressPath":
        """The stress along a straight line, as for a hot-spot stress.

        Args:
            start: Where the line starts, in m.
            end: Where it ends, in m.
            surface: On shells, "top", "middle", "bottom", or the direction that the surface faces.
            group: The groups, model entries or members to read. By default, all.
        """
        return fem.stress_path(
            self._linear_solution(), start, end, surface, self.structure.select(group)
        )

    def show(self, **options: Any) -> Any:
        """Open the 3D window, or give a picture in a notebook. `options` go to `hullfem.view`."""
        return display.show(self, **options)

    def __repr__(self) -> str:
        return f"<Result {self.name!r} of {self.variant!r}>"

    def _repr_html_(self) -> str:
        return check_table("Governing stresses", self.governing_checks(), self.is_si)._repr_html_()

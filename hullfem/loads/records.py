"""What was applied in a load case, kept with its results."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace

from hullfem import fem
from hullfem.arrays import Array
from hullfem.loads.histories import LoadHistory
from hullfem.meshing.labelled import LabelledMesh
from hullfem.model.nonlinear import Nonlinear


@dataclass(frozen=True, eq=False)
class LoadRecord:
    """One named load, as it reached the mesh.

    Attributes:
        name: What the model or the rule calls it.
        resultant: Its force along x, y and z in N, and its moment about the origin in N m. For a
            half-breadth case it is that on the half.
        clause: The rule that it comes from, if any.
    """

    name: str
    resultant: Array
    clause: str = ""


@dataclass(frozen=True)
class Figure:
    """A value that a rule gives, such as a design pressure or a bending moment.

    Attributes:
        name: What it is.
        value: The rule's value, in SI units.
        unit: The unit to show it in, such as "kNm".
        clause: The rule that it comes from.
        applied: What the loads on the mesh give, in SI units; None if that cannot be measured.
    """

    name: str
    value: float
    unit: str
    clause: str = ""
    applied: float | None = None


@dataclass(frozen=True, eq=False)
class Setup:
    """How a load case was set up, and what it is judged by.

    Attributes:
        description: Its extent, mesh and supports, in words.
        records: Its loads.
        figures: The values that its rule gives.
        criteria: Where the allowable stresses come from, in words.
        allowables: For each member, the allowable equivalent, normal and shear stress, in Pa.
            It is None for a deck.
        notes: What the user should know about the case.
        panel_buckling: Whether its plate fields and stiffeners are checked for buckling.
        nonlinear: Until the case is solved: a model's nonlinear settings, or the history that a
            deck's step belongs to.
    """

    description: str = ""
    records: tuple[LoadRecord, ...] = ()
    figures: tuple[Figure, ...] = ()
    criteria: str = ""
    allowables: Array | None = None
    notes: tuple[str, ...] = ()
    panel_buckling: bool = False
    nonlinear: Nonlinear | LoadHistory | None = field(default=None, metadata={"stored": False})


@dataclass(frozen=True, eq=False)
class Analysis:
    """One mesh, with cases that are ready to solve.

    Attributes:
        variant: The name of the model's variant.
        structure: The mesh.
        cases: The loads and supports of each case.
        setups: The description of each.
        is_si: False for a deck, which keeps its own units.
        copies: How many such meshes make up the whole model: 1 or 2; 0 if it is only a part.
    """

    variant: str
    structure: LabelledMesh
    cases: tuple[fem.Case, ...]
    setups: tuple[Setup, ...]
    is_si: bool = True
    copies: int = 1

    def with_cases(self, names: Collection[str]) -> "Analysis":
        """Return the analysis with only those of its cases that are among `names`."""
        kept = [k for k, case in enumerate(self.cases) if case.name in names]
        return replace(
            self,
            cases=tuple(self.cases[k] for k in kept),
            setups=tuple(self.setups[k] for k in kept),
        )

"""The load history of a deck whose steps are nonlinear."""

from dataclasses import dataclass

from hullfem.fem.nonlinear.materials import Plasticity
from hullfem.fem.nonlinear.stages import Stage


@dataclass(frozen=True, eq=False)
class HistoryStep:
    """One step or subcase of a deck.

    Attributes:
        name: That of its case.
        stages: Its parts, each of which replaces what acted before. Amplitudes make several.
        shares: The share of the step's time at which each part ends.
    """

    name: str
    stages: tuple[Stage, ...]
    shares: tuple[float, ...] = (1.0,)


@dataclass(frozen=True, eq=False)
class LoadHistory:
    """Steps that follow one another, each from the state that the one before has left.

    Attributes:
        steps: The steps in their order.
        metals: For each element, how it yields; None for one that stays elastic.
        large_rotations: Whether equilibrium is found in the deformed shape.
        arc_length_advice: A sentence on how this kind of deck asks for arc-length control.
    """

    steps: tuple[HistoryStep, ...]
    metals: tuple[Plasticity | None, ...]
    large_rotations: bool
    arc_length_advice: str

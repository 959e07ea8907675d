"""Puts the nonlinear results of an analysis in the place of its linear ones."""

from collections.abc import Sequence
from dataclasses import replace

from hullfem.errors import located
from hullfem.loads.histories import LoadHistory
from hullfem.loads.records import Setup
from hullfem.model.model import Model
from hullfem.model.nonlinear import Nonlinear
from hullfem.progress import Progress
from hullfem.results.result import Result
from hullfem.studies.nonlinear.deck_steps import deck_results
from hullfem.studies.nonlinear.model_cases import model_result


def followed(
    model: Model | None, linear: Sequence[Result], setups: Sequence[Setup], progress: Progress
) -> list[Result]:
    """Follow the cases that are nonlinear, and return the results of all.

    A deck's steps after one that did not converge have no result.

    Args:
        model: The hull, or None for a deck.
        linear: The linear results of the cases on one mesh.
        setups: Their setups, without the notes on those results.
        progress: Is told of each equilibrium.
    """
    results = []
    steps = []
    history = None
    with progress.step("nonlinear"):
        for result, setup in zip(linear, setups, strict=True):
            plain = replace(result, setup=replace(setup, nonlinear=None))
            if isinstance(setup.nonlinear, LoadHistory):
                history = setup.nonlinear
                steps.append(plain)
            elif isinstance(setup.nonlinear, Nonlinear) and model:
                with located(f'case "{result.name}"'):
                    results.append(model_result(model, plain, setup.nonlinear, progress))
            else:
                results.append(result)
        if history:
            results += deck_results(history, steps, progress)
    return results

"""Fits the assumed dimensions of a model to published results, in few runs."""

import hashlib
import json
import pickle
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import wraps
from itertools import chain
from pathlib import Path
from typing import TypeVar

import numpy as np
from scipy.optimize import least_squares

import hullfem
from hullfem import fem
from hullfem.arrays import Array
from hullfem.loads.placing import applied_loads, placed_supports
from hullfem.loads.planning import plans
from hullfem.loads.records import Setup
from hullfem.studies.pipeline.preparing import Meshes
from validation.mechanism import ROOT, Reference, Table

CACHE = ROOT / ".validation_cache"
"""What was measured on each model. Delete it after a change to hullfem."""

_PROBE = 0.2
"""Slopes are taken over this share of a dimension's range, because remeshing makes peaks jump."""
_MOST_STEPS = 6
_PULL = 1.0
"""Moving a dimension over its whole range costs as much as this many misses by the tolerance."""

Sizes = dict[str, float]
Values = Mapping[str, float]
Kept = TypeVar("Kept")
Measure = Callable[[hullfem.Model, Sequence[str]], Kept]


def solved(model: hullfem.Model, cases: Sequence[str]) -> Iterator[hullfem.Result]:
    """Yield the stresses of some cases, one mesh at a time. Nothing is judged, which saves time."""
    for region, listed in plans(model).items():
        chosen = [plan for plan in listed if plan.case.name in cases]
        if not chosen:
            continue
        scene = Meshes().scene(model, region)
        solvable = [
            fem.Case(
                plan.case.name,
                loads=tuple(chain(*applied_loads(scene, plan))),
                supports=tuple(placed_supports(scene.structure, plan.case)),
            )
            for plan in chosen
        ]
        solutions = fem.solve(scene.structure.mesh, solvable)
        for solution, stresses in zip(solutions, fem.recover(solutions), strict=True):
            yield hullfem.Result("base", scene.structure, solution, stresses, Setup())


def _cache_path(model: hullfem.Model, cases: Sequence[str]) -> Path:
    data = model.to_data()
    data["case"] = [case for case in data["case"] if case["name"] in cases]
    inputs = json.dumps([hullfem.__version__, data], sort_keys=True)
    return CACHE / f"{hashlib.sha256(inputs.encode()).hexdigest()[:20]}.pickle"


def cached(measure: Measure[Kept]) -> Measure[Kept]:
    """Keep on disk what a function measures on some cases of a model."""

    @wraps(measure)
    def from_disk(model: hullfem.Model, cases: Sequence[str]) -> Kept:
        path = _cache_path(model, cases)
        if not path.exists():
            CACHE.mkdir(exist_ok=True)
            path.write_bytes(pickle.dumps(measure(model, cases)))
        kept: Kept = pickle.loads(path.read_bytes())
        return kept

    return from_disk


@dataclass(frozen=True)
class Dimension:
    """An assumed dimension. It is tried only at whole multiples of `step`, within its bounds."""

    name: str
    unit: str
    least: float
    greatest: float
    step: float
    start: float

    def share(self, size: float) -> float:
        """Return how far a size is from the lower bound to the upper, from 0 to 1."""
        return (size - self.least) / (self.greatest - self.least)

    def size(self, share: float) -> float:
        """Return the buildable size that is nearest to a share of the range."""
        exact = self.least + share * (self.greatest - self.least)
        return round(self.step * round(exact / self.step), 6)


def misses(values: Values, targets: Sequence[Reference]) -> Array:
    """Return the logarithm of each value's ratio to its target, in units of the tolerance."""
    ratios = np.array([values[each.key] / each.target for each in targets])
    return np.log(np.abs(ratios)) / np.log1p([each.tolerance for each in targets])


def fit(
    evaluate: Callable[[Sizes], Values],
    dimensions: Sequence[Dimension],
    targets: Sequence[Reference],
    start: Sizes,
) -> Sizes:
    """Return the sizes that bring some results nearest to their targets, by least squares.

    The slopes are measured once, and then follow Broyden's update. A miss beyond its tolerance
    counts by its size and not by its square, so that no single peak rules the fit. A weak pull
    towards each dimension's first guess settles those that the results say little about.

    Args:
        evaluate: Gives the results for some sizes, by the keys of the targets.
        dimensions: What may change.
        targets: The published results.
        start: The sizes to start from. Those that are not among the dimensions stay as they are.
    """
    guess = np.array([each.share(each.start) for each in dimensions])
    tried: list[tuple[Array, Array]] = []
    slopes = np.zeros((len(targets) + len(dimensions), len(dimensions)))

    def sizes_at(shares: Array) -> Sizes:
        return start | {d.name: d.size(share) for d, share in zip(dimensions, shares, strict=True)}

    def run(shares: Array) -> tuple[Array, Array]:
        """Return the shares that were built, and the residuals there."""
        sizes = sizes_at(shares)
        built = np.array([each.share(sizes[each.name]) for each in dimensions])
        missed = misses(evaluate(sizes), targets)
        shown = " ".join(f"{sizes[each.name]:g}" for each in dimensions)
        print(f"{shown}: mean miss {np.abs(missed).mean():.2f}", file=sys.stderr, flush=True)
        return built, np.concatenate([missed, _PULL * (built - guess)])

    def residuals(shares: Array) -> Array:
        built, found = run(shares)
        if tried and (move := built - tried[-1][0]).any():
            surprise = found - tried[-1][1] - slopes @ move
            slopes[:] += np.outer(surprise, move) / (move @ move)
        tried.append((built, found))
        return found

    first = np.array([each.share(start[each.name]) for each in dimensions])
    _, at_first = run(first)
    for index, share in enumerate(first):
        probe = first.copy()
        probe[index] += _PROBE if share + _PROBE <= 1 else -_PROBE
        built, found = run(probe)
        slopes[:, index] = (found - at_first) / (built - first)[index]
    best = least_squares(
        residuals, first, lambda _: slopes.copy(), (0, 1), loss="soft_l1", max_nfev=_MOST_STEPS
    )
    return sizes_at(best.x)


def corrected(
    coarse: Callable[[Sizes], Values], fine: Values, at: Sizes
) -> Callable[[Sizes], Values]:
    """Return a coarse model's results, each scaled to match a fine model's at some sizes."""
    there = coarse(at)

    def evaluate(sizes: Sizes) -> Values:
        found = coarse(sizes)
        return {key: value * fine[key] / there[key] for key, value in found.items() if there[key]}

    return evaluate


def dimensions_table(name: str, dimensions: Sequence[Dimension], sizes: Sizes) -> Table:
    """Return the table of some fitted dimensions, with their bounds."""
    rows = []
    for each in dimensions:
        size = sizes[each.name]
        remark = ", at its bound" if size in (each.least, each.greatest) else ""
        bounds = f"{each.least:g} to {each.greatest:g}"
        title = f"{each.name.capitalize()}, {each.unit}"
        rows.append([title, bounds, f"{each.start:g}", f"{size:g}{remark}"])
    return Table(name, ["Dimension", "Bounds", "First guess", "Fitted"], rows)

"""Takes a panel out of a solved model, and finds its capacity under the stresses it has there."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hullfem.arrays import Array, lengths
from hullfem.errors import InputError
from hullfem.fem.nonlinear.imperfections import imperfect
from hullfem.fem.solution import place_words
from hullfem.formats import store
from hullfem.formats.folder import check_writable
from hullfem.geometry.topology.hull import Topology
from hullfem.loads.records import Analysis, Setup
from hullfem.meshing.weights import weigh
from hullfem.model.materials import Material
from hullfem.model.model import Model
from hullfem.model.nonlinear import Nonlinear
from hullfem.progress import Progress
from hullfem.results.collection import Results
from hullfem.results.result import Result
from hullfem.rules.buckling import Loading
from hullfem.studies.comparing import as_results
from hullfem.studies.nonlinear.loading import Specimen, collapse_result
from hullfem.studies.nonlinear.metals import element_metals
from hullfem.studies.nonlinear.panel_cell import PanelCell
from hullfem.studies.pipeline.jobs import Choice, Source, choose
from hullfem.studies.pipeline.running import finished, solve_analysis
from hullfem.units import KPA, MM, MPA

_PLATING = ("strake", "bulkhead")
_STIFFENERS = ("stiffener", "bulkhead stiffener")
_SETTINGS = Nonlinear(required_factor=1, greatest_factor=1000)
_LEAST_STRESS = 0.1 * MPA
_LEAST_PRESSURE = 0.1 * KPA
"""A panel whose stresses and pressure are all below these is not loaded."""
_LEFT_OUT = "The frames and girders around the panel, which are taken to stay straight."


class Spot(NamedTuple):
    """An element of plating or of a stiffener, in one case."""

    result: Result
    element: int

    @property
    def utilisation(self) -> float:
        """That of its buckling check."""
        return float(self.result.field("panel_buckling")[self.element])

    @property
    def place(self) -> Array:
        return self.result.mesh.centres[self.element]


def _checked(result: Result, *kinds: str) -> Array:
    """Return the elements of some kinds of member that have a buckling check."""
    return np.flatnonzero(result.structure.of_kind(*kinds) & (result.field("panel_buckling") >= 0))


def _nearest(result: Result, elements: Array, place: Array) -> int:
    return int(elements[lengths(result.mesh.centres[elements] - place).argmin()])


def _spot(result: Result, place: Array | None) -> Spot | None:
    """Return a case's panel at a place, or else its most used one; or None if it has none there."""
    elements = _checked(result, *_PLATING, *_STIFFENERS)
    if not len(elements):
        return None
    if place is None:
        return Spot(result, int(elements[result.field("panel_buckling")[elements].argmax()]))
    spot = Spot(result, _nearest(result, elements, place))
    return spot if lengths(spot.place - place) <= _inputs(spot)["span_m"] else None


def _inputs(spot: Spot) -> dict[str, float]:
    """Return the sizes and loads that went into the buckling check."""
    checks = spot.result.panels
    assert checks is not None
    return dict(zip(checks.columns, checks.inputs[spot.element].tolist(), strict=True))


def _stiffener_at(spot: Spot) -> Spot | None:
    """Return the most used stiffener along a plate field, or the spot itself if it is in one."""
    result = spot.result
    stiffeners = _checked(result, *_STIFFENERS)
    if spot.element in stiffeners:
        return spot
    assert result.panels is not None
    nodes = result.mesh.element_nodes
    is_alike = (result.panels.inputs == result.panels.inputs[spot.element]).all(axis=1)
    is_near = lengths(result.mesh.centres - spot.place) < _inputs(spot)["span_m"]
    touching = stiffeners[np.isin(nodes[stiffeners], nodes[is_alike & is_near]).sum(axis=1) > 1]
    spots = [Spot(result, element) for element in touching.tolist()]
    return max(spots, key=lambda each: each.utilisation, default=None)


def _cell(model: Model, spot: Spot) -> PanelCell:
    result = spot.result
    members, member_of = result.structure.members, result.structure.member
    stiffened = _stiffener_at(spot)
    values = _inputs(stiffened or spot)
    plate = members[member_of[_nearest(result, _checked(result, *_PLATING), spot.place)]]
    plate = replace(plate, thickness=MM * values["thickness_mm"], x=None)
    stiffener = replace(members[member_of[stiffened.element]], x=None) if stiffened else None
    if stiffener and stiffener.profile and stiffener.profile.is_tube:
        raise InputError(f"{stiffener.name} is a tube, which makes no panel. Choose another place.")
    load = Loading(
        along=MPA * (values["along_mpa"] - values["along_variation_mpa"]),
        across=MPA * (values["across_mpa"] - values["across_variation_mpa"]),
        shear=MPA * values["shear_mpa"],
        pressure=KPA * values["pressure_kpa"],
    )
    stress = max(abs(load.along), abs(load.across), abs(load.shear))
    if stress < _LEAST_STRESS and abs(load.pressure) < _LEAST_PRESSURE:
        raise InputError(
            f"the panel at {place_words(spot.place)} has no load in {result.name}. Choose another."
        )
    materials = {}
    for member in filter(None, (plate, stiffener)):
        metal = model.material(member.material)
        assert isinstance(metal, Material), "only metal has a buckling check"
        materials[member.material] = metal
    return PanelCell(values["span_m"], values["spacing_m"], plate, stiffener, materials, load)


def _differences(model: Model, spot: Spot, cell: PanelCell) -> Iterator[str]:
    """Say where the hull's own field is no flat, whole plate with all its edges held."""
    x = float(spot.place[0])
    fields = Topology(model, (x - cell.span, x + cell.span)).fields
    own = [field for field in fields if field.member.kind in _PLATING]
    field = min(own, key=lambda each: float(lengths(each.centre - spot.place)))
    remedy = "Make the case nonlinear, to follow the structure as it is."
    if field.openings:
        yield f"The field has an opening, which the panel lacks. {remedy}"
    if cell.stiffener is None and any(edge != "held" for pair in field.edges for edge in pair):
        yield f"No member holds one of the field's edges, but the panel's are all held. {remedy}"


def _description(spot: Spot, cell: PanelCell) -> str:
    load = cell.load
    stiffener = f" with {cell.stiffener.scantling}" if cell.stiffener else ""
    return (
        f"{cell.plating.name} at {place_words(spot.place)}: {cell.span:.3g} x {cell.spacing:.3g} m "
        f"of {cell.plating.thickness / MM:.3g} mm plate{stiffener}, under {load.along / MPA:.3g} MPa "
        f"along, {load.across / MPA:.3g} MPa across, {load.shear / MPA:.3g} MPa of shear and "
        f"{load.pressure / KPA:.3g} kPa"
    )


def _collapsed(model: Model, spot: Spot, progress: Progress) -> Result:
    cell = _cell(model, spot)
    structure, case = cell.built()
    case = replace(case, name=spot.result.name)
    welds = cell.welded_nodes(structure.mesh.nodes)
    metals = element_metals(model, structure, MM * _SETTINGS.softened_zone_mm, welds)
    description = _description(spot, cell)
    notes = (
        f"The panel is {description}. Its buckling check has a utilisation of {spot.utilisation:.2f}.",
        "It is taken as flat and as one of many alike, with the usual bulges, bows and sways. All "
        "its loads grow by one factor.",
        *metals.notes,
    )
    analysis = Analysis(spot.result.variant, structure, (case,), (Setup(description),))
    (linear,) = solve_analysis(analysis, None, progress)
    linear = replace(linear, setup=Setup(description, notes=notes))
    mesh = imperfect(structure.mesh, cell.initial_shape(structure.mesh.nodes))
    with progress.step("nonlinear"):
        result = collapse_result(Specimen(mesh, metals.curves, case), linear, _SETTINGS, progress)
    doubts = (*result.doubts_of_solution, *_differences(model, spot, cell))
    return replace(result, doubts_of_solution=doubts, not_judged=(_LEFT_OUT,))


def collapse(
    source: Results | Source,
    *,
    at: ArrayLike | None = None,
    case: Choice = None,
    variant: Choice = None,
    out: str | PathLike[str] | None = None,
    on_step: Callable[[str], None] | None = None,
) -> Results:
    """Load one panel of a solved model until it collapses, under the stresses that it has there.

    Each variant gives one result, from the case in which the buckling check uses the panel most.
    Its `nonlinear` has the curve and the ultimate factor.

    Args:
        source: Results, their folder, or a model to run.
        at: The x, y and z of a place on the panel, in m. By default, the most used panel.
        case: The name or names of the load cases to look in. By default, all.
        variant: The name or names of the variants to look in. By default, all.
        out: A folder to store the panel's results in. By default they are not stored.
        on_step: Is called with the name of each step as it starts.
    """
    place = None if at is None else np.asarray(at, dtype=float)
    if place is not None and not (place.shape == (3,) and np.isfinite(place).all()):
        raise InputError("a place is three numbers: x, y and z.")
    results = as_results(source)
    if out is not None:
        if results.folder and Path(out).resolve() == results.folder.resolve():
            raise InputError(f"{out}: holds the model's own results. Give another folder.")
        check_writable(Path(out), store.FORMAT)
    progress = Progress(on_step)
    cases = choose(case, results.cases, "case")
    found = []
    for name in choose(variant, results.variants, "variant"):
        chosen = [each for each in results if each.variant == name and each.name in cases]
        if spots := [spot for each in chosen if (spot := _spot(each, place))]:
            worst = max(spots, key=lambda spot: spot.utilisation)
            found.append(_collapsed(results.models[name], worst, progress))
    if not found:
        where = "" if place is None else f" near {place_words(place)}"
        raise InputError(
            f"no metal plating{where} has a buckling check in these cases. Give a model's linear "
            "case with panel_buckling, and a place on its plating."
        )
    panels = Results(
        tuple(found),
        name=f"{results.name}: collapse of a panel",
        source=results.source,
        source_sha256=results.source_sha256,
        weights={each.variant: weigh(each.structure, 1) for each in found},
    )
    return finished(panels, progress, out)

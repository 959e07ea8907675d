"""report.html, with its tables as CSV files and its pictures as PNG files."""

import base64
import json
import math
import textwrap
import warnings
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from os import PathLike
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from hullfem.assessment.overstress import OverLimit, over_limit_table
from hullfem.assessment.verdict import findings, headline, remarks
from hullfem.errors import InputError
from hullfem.files import write_whole, writing
from hullfem.formats.folder import REPORT, RunFolder, is_our_report, locked, require_current
from hullfem.formats.store import file_stem, open_results, stored_run
from hullfem.results.collection import Results
from hullfem.results.result import Result
from hullfem.results.submodel import submodel_tables
from hullfem.results.tables import inventory, summaries
from hullfem.results.tables.stability import curves_table, stability_tables
from hullfem.results.tables.stresses import STRESS_NAMES
from hullfem.studies.comparing import compare
from hullfem.studies.pipeline.coverage import with_scantlings
from hullfem.tables import Table
from hullfem.views.diagrams import diagram, is_plane_frame
from hullfem.views.drawing import section_figure
from hullfem.views.lettering import png
from hullfem.views.offscreen import RenderError, Shot, render
from hullfem.views.subjects import Subject, screened, solved, zoomed

MOST_PICTURED = 16
"""Of more cases than this, only those with the highest utilisation get pictures."""
_SHOWN_DEFLECTION = 0.03
"""The share of a mesh's size to which a smaller deflection is magnified."""
MOST_LISTED = 15
"""Crossings in the report; the CSV file has all."""


def _tables(results: Results) -> dict[str, Table]:
    setups = summaries.setups_of(results)
    by_mesh = {result.structure: result.variant for result in results}
    meshes = [
        (v, ", ".join(r.name for r in results if r.structure is mesh), mesh)
        for mesh, v in by_mesh.items()
    ]
    cases = [[variant, case, setup.description, setup.criteria] for variant, case, setup in setups]
    tables = {
        "governing": results.table(),
        "scantlings": inventory.scantlings_table(results.weights, results.models, results[0].is_si),
        "mass": inventory.mass_table(results.weights, results[0].is_si),
        "meshes": inventory.mesh_table(meshes),
        "quality": inventory.quality_table(meshes),
        "cases": Table("Load cases", ["variant", "case", "extent_and_supports", "criteria"], cases),
        "rule-values": summaries.figures_table(setups),
        "loads": summaries.loads_table(setups),
        "equilibrium": summaries.equilibrium_table(results),
        "checks": summaries.checks_table(results),
    }
    tables |= stability_tables(results, each_entry=True)
    tables["curves"] = curves_table(results)
    tables |= submodel_tables(results.submodels)
    tables["over-limit"] = over_limit_table([OverLimit.of(result) for result in results])
    if results.scantlings:
        tables["rule-scantlings"] = results.scantlings.table
    if results.models:
        tables["particulars"] = inventory.particulars_table(results.models)
    if len(results.variants) > 1:
        tables["comparison"] = compare(results)
    return {name: table for name, table in tables.items() if table.rows}


def _pictured(results: Results) -> list[int]:
    def severity(k: int) -> float:
        if results[k].nonlinear:
            return math.inf
        check = results[k].governing()
        return (check.utilisation or check.peak.value) if check else 0.0

    with_elements = [k for k, result in enumerate(results) if result.mesh.element_count]
    return sorted(sorted(with_elements, key=severity, reverse=True)[:MOST_PICTURED])


def _at_its_end(result: Result) -> tuple[Subject, dict[str, object]]:
    """The plastic strain of a nonlinear case at the end of its loading, on the deformed shape."""
    assert result.nonlinear is not None
    last = int(result.nonlinear.branches[0][-1])
    share = result.nonlinear.deflections[last] / result.mesh.size
    scale = max(round(_SHOWN_DEFLECTION / share), 1) if share else 0
    return solved(result), {"field": "plastic_strain", "step": last, "scale": scale}


def _pictures(results: Results, chosen: Sequence[int]) -> list[bytes]:
    """For each chosen case, the whole of it and then its governing spot. Then the same for each
    screening, and one picture of each submodel and of each chosen case that is nonlinear."""
    subjects = [*(solved(results[k]) for k in chosen), *map(screened, results.fatigue)]
    shown: list[tuple[Subject, dict[str, object]]] = []
    for subject in subjects:
        close = {
            "field": "utilisation" if "utilisation" in subject.fields else subject.fields[0],
            "spot": 1,
        }
        shown += [(subject, {}), (subject, close)]
    shown += [(zoomed(each), {"spot": 1}) for each in results.submodels]
    shown += [_at_its_end(results[k]) for k in chosen if results[k].nonlinear]
    shots: list[Shot] = [
        ({"case": subject.name, "variants": (subject.variant,)} | options, (800, 620))
        for subject, options in shown
    ]
    distinct = {(subject.variant, subject.name): subject for subject, _ in shown}
    return render(list(distinct.values()), shots) if shots else []


def _drawings(results: Results) -> list[tuple[str, bytes]]:
    return [
        (variant, png(section_figure(model, variant))) for variant, model in results.models.items()
    ]


def _uri(image: bytes) -> str:
    return "data:image/png;base64," + base64.b64encode(image).decode()


def report(
    source: Results | str | PathLike[str], on_warning: Callable[[str], None] = warnings.warn
) -> Path:
    """Write report.html in a result folder, and return its path. Nothing is solved again.

    Args:
        source: Stored results, or their folder.
        on_warning: Is told of anything that the report has to do without, such as pictures that
            cannot be rendered.
    """
    results = source if isinstance(source, Results) else open_results(source)
    run_name = stored_run(results)
    if results.folder is None or not run_name:
        raise InputError(
            "a report is written beside stored results. Run with out=FOLDER, or save them first."
        )
    folder = results.folder
    path = folder / REPORT
    run = RunFolder(folder / run_name)
    if path.exists() and not is_our_report(path):
        raise InputError(f"{path}: was not written by hullfem, and is kept. Move it away.")
    results = with_scantlings(results)  # those of an earlier release were stored without
    if results.scantlings_error:
        on_warning(f"the report has no rule scantlings: {results.scantlings_error}")
    tables = _tables(results)
    for name, table in tables.items():
        table.save(run.file(f"{name}.csv"))
    for number, screening in enumerate(results.fatigue, 1):
        screening.table().save(run.file(f"fatigue-{number}.csv"))
    chosen = _pictured(results)
    failure = ""
    spots = []
    images: Iterator[bytes] = iter(())
    try:
        images = iter(_pictures(results, chosen))
        for k in chosen:
            whole, close = next(images), next(images)
            write_whole(run.file(f"{file_stem(k + 1, results[k])}.png"), whole)
            write_whole(run.file(f"{file_stem(k + 1, results[k])}-spot.png"), close)
            spots.append((results[k], results[k].governing(), _uri(whole), _uri(close)))
    except RenderError as error:
        failure = str(error)
        on_warning(failure)
    fatigue = [
        (
            Markup(each.table(MOST_LISTED)._repr_html_()),
            [*map(_uri, islice(images, 2))],
            _uri(diagram(each).png),
        )
        for each in results.fatigue
    ]
    submodels = [
        (each, [*map(_uri, [*islice(images, 1), diagram(each).png])]) for each in results.submodels
    ]
    nonlinear = [
        (results[k], [*map(_uri, [diagram(results[k]).png, *islice(images, 1)])])
        for k in chosen
        if results[k].nonlinear
    ]
    found = findings(results)
    pages = Environment(
        loader=PackageLoader("hullfem.views", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
    )
    page = pages.get_template("report.html.jinja").render(
        results=results,
        ruled=results.scantlings,
        headline=headline(results, found),
        findings=found,
        remarks=remarks(results),
        tables={
            name: Markup(table._repr_html_()) for name, table in tables.items()
        },  # escaped there
        drawings=[(variant, _uri(image)) for variant, image in _drawings(results)],
        spots=spots,
        fatigue=fatigue,
        submodels=submodels,
        nonlinear=nonlinear,
        diagrams=[_uri(diagram(result).png) for result in results if is_plane_frame(result)],
        stress_names=STRESS_NAMES,
        failure=failure,
        inputs={variant: _listing(model.to_data()) for variant, model in results.models.items()},
    )
    with writing(path), locked(folder):
        require_current(folder, run_name)
        write_whole(path, page)
    return path


def _listing(data: dict[str, object]) -> str:
    """A model, one entry to a line."""
    entries = [
        (key, each)
        for key, value in data.items()
        for each in (value if isinstance(value, list) else [value])
    ]
    return "\n".join(
        textwrap.shorten(f"{key} = {json.dumps(each, ensure_ascii=False)}", 20_000)
        for key, each in entries
        if each != {}
    )

"""Validates, meshes and summarises a model without solving it."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from hullfem.errors import located
from hullfem.fem.elements.layout import check_shapes
from hullfem.model.doubts import doubts
from hullfem.model.model import Model, readings_of
from hullfem.progress import Progress
from hullfem.results.tables import inventory, summaries
from hullfem.studies.capacities import capacity_tables
from hullfem.studies.pipeline.jobs import Choice, Source, prepare_job
from hullfem.tables import Table


def _readings_table(models: Iterable[Model]) -> Table:
    readings = dict.fromkeys(reading for model in models for reading in readings_of(model))
    rows = [[reading.file, words] for reading in readings for words in reading.understood]
    return Table("How the files were read", ["file", "understood"], rows)


def check(
    source: Source,
    *,
    variant: Choice = None,
    case: Choice = None,
    changes: Mapping[str, Any] | None = None,
    on_step: Callable[[str], None] | None = None,
    dialect: str | None = None,
) -> list[Table]:
    """Read, mesh and load a model or a deck without solving it, and return tables of what it has.

    They give the masses, the tanks, the meshes, the loads, how each table was read, and whatever
    looks like a slip. Bad input raises the errors that `run` would.

    Args:
        source: A model, or the path of a model file or a deck.
        variant: The name or names of the variants to check. By default, all.
        case: The name or names of the load cases to check. By default, all.
        changes: Dotted keys to set first, with their values, as a variant sets them.
        on_step: Is called with the name of each step as it starts.
        dialect: The program that a deck was written for: "nastran", "mystran", "abaqus" or
            "calculix". By default it is told from the deck.
    """
    job = prepare_job(source, variant, case, changes, Progress(on_step), dialect=dialect)
    meshes = [(a.variant, ", ".join(c.name for c in a.cases), a.structure) for a in job.analyses]
    with located(job.source):
        for _, _, structure in meshes:
            check_shapes(structure.mesh, structure.element)
        capacities = capacity_tables(job.models)
    setups = [
        (a.variant, c.name, setup)
        for a in job.analyses
        for c, setup in zip(a.cases, a.setups, strict=True)
    ]
    notes = [note for _, _, structure in meshes for note in structure.notes]
    notes += [note for _, _, setup in setups for note in setup.notes]
    warnings = dict.fromkeys(doubt for model in job.models.values() for doubt in doubts(model))
    tables = [
        inventory.mass_table(job.weights(), bool(job.models)),
        *capacities,
        inventory.mesh_table(meshes),
        inventory.quality_table(meshes),
        summaries.figures_table(setups),
        summaries.loads_table(setups),
        _readings_table(job.models.values()),
        Table("Notes", ["note"], [[note] for note in dict.fromkeys(notes) if note not in warnings]),
        Table("Warnings", ["warning"], [[warning] for warning in warnings]),
    ]
    return [table for table in tables if table.rows]

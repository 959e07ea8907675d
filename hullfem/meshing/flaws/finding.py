"""Gathers the flaws of a mesh, and adds them to it."""

from collections.abc import Sequence
from dataclasses import replace

from hullfem.meshing.edges import Adjacency
from hullfem.meshing.flaws import joints, sections
from hullfem.meshing.labelled import LabelledMesh
from hullfem.meshing.region import Region
from hullfem.meshing.swept.sweeper import Station
from hullfem.model.model import Model


def with_flaws(
    structure: LabelledMesh, model: Model, region: Region, stations: Sequence[Station]
) -> LabelledMesh:
    """Return a mesh with its flaws, and with a note for each.

    Args:
        structure: The finished mesh.
        model: The model that it was made from.
        region: The part that was meshed.
        stations: The stations that it was swept through.
    """
    adjacency = Adjacency.of(structure.mesh.shells.nodes)
    flaws = (
        *joints.gaps(structure, model, adjacency),
        *joints.hinges(structure, model, region),
        *sections.misshapen_plates(model, stations),
        *sections.untrimmed_plates(structure, model, stations),
        *sections.unlanded(model, stations),
        *sections.left_out(stations),
        *joints.long_edges(structure, region.element_size(model), adjacency),
    )
    notes = (*(flaw.words for flaw in flaws), *structure.notes)
    return replace(structure, notes=notes, flaws=flaws)

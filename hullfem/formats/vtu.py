"""A result as a VTU file, for ParaView and other viewers."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from hullfem import fem
from hullfem.arrays import Array
from hullfem.results.result import Result

_PARAVIEW_ORDER = [0, 1, 2, 3, 5, 4]
"""ParaView has a tensor's yz before its xz."""
_BY_CORNERS = {"wedge15": ("wedge", 6)}
"""meshio cannot write these shapes, so they go as the shape that their corners make."""


class _Block(NamedTuple):
    """The elements of one shape."""

    cell_type: str
    node_count: int
    elements: Array


def _blocks(mesh: fem.Mesh) -> list[_Block]:
    is_triangle = mesh.shells.is_triangle
    blocks = [
        _Block("quad", 4, np.flatnonzero(~is_triangle)),
        _Block("triangle", 3, np.flatnonzero(is_triangle)),
        _Block("line", 2, np.arange(len(mesh.shells), mesh.first_solid)),
    ]
    for shape, own in mesh.solids.shapes:
        cell_type, node_count = _BY_CORNERS.get(shape.name, (shape.name, len(shape)))
        blocks.append(_Block(cell_type, node_count, mesh.first_solid + np.flatnonzero(own)))
    return [block for block in blocks if len(block.elements)]


def _plane_stress(result: Result, surface: str) -> Array:
    """(elements, 3): a shell's components on one surface, and the others' normal stress."""
    shells = result.stresses.shells[:, fem.SURFACES.index(surface)]
    normal = result.field("normal", "middle" if surface == "middle" else "worst")
    return np.vstack([shells, np.outer(normal[len(shells) :], [1, 0, 0])])


def _solid_stress(result: Result) -> Array:
    """(elements, 6): the stress at each solid's centre, and zero for the other elements."""
    stress = np.zeros((result.mesh.element_count, 6))
    stress[result.mesh.first_solid :] = result.stresses.solids.mean(axis=1)[:, _PARAVIEW_ORDER]
    return stress


def _element_fields(result: Result) -> dict[str, Array]:
    exact = {
        "element_id": result.structure.element_ids,
        "member": result.structure.member.astype(np.int32),
        "von_mises": result.field("von_mises"),
        "shear": result.field("shear"),
    }
    # The rest is stored in single precision, to keep the file small.
    rest = {name: result.field(name) for name in ("normal", "max_shear", "thickness")}
    if result.nonlinear:
        rest["plastic_strain"] = result.field("plastic_strain")
    elif result.setup.allowables is not None:
        rest["utilisation"] = result.field("utilisation")
    if result.local_bending:
        rest["judged_von_mises"] = result.judged_stress("von_mises")
        rest["flange_sideways"] = result.field("flange_sideways")
    rest["stress_bottom"] = _plane_stress(result, "bottom")
    rest["stress_membrane"] = _plane_stress(result, "middle")
    rest["stress_top"] = _plane_stress(result, "top")
    if len(result.mesh.solids):
        rest["stress"] = _solid_stress(result)
    return exact | {name: np.nan_to_num(field).astype(np.float32) for name, field in rest.items()}


def write_vtu(result: Result, path: Path) -> None:
    """Write the mesh of a result, with its displacements and stresses."""
    import meshio

    mesh = result.mesh
    cells: list[tuple[str, Array]]
    if blocks := _blocks(mesh):
        cells = [
            (cell_type, mesh.element_nodes[elements, :node_count].astype(np.int32))
            for cell_type, node_count, elements in blocks
        ]
        cell_data = {
            name: [field[block.elements] for block in blocks]
            for name, field in _element_fields(result).items()
        }
    else:  # a deck of springs and masses alone
        cells = [("vertex", np.arange(len(mesh.nodes))[:, None])]
        cell_data = {}
    point_data = {
        "node_id": result.structure.node_ids,
        "displacement": result.displacement,
        "rotation": result.rotation,
    }
    meshio.vtu.write(path, meshio.Mesh(mesh.nodes, cells, point_data, cell_data), compression=None)

"""How each element of a hull yields: the curve of its metal, and the softened zones beside welds."""

from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from hullfem.arrays import Array
from hullfem.fem.nonlinear.materials import Plasticity
from hullfem.fem.nonlinear.structure import can_yield
from hullfem.meshing.labelled import LabelledMesh
from hullfem.model.materials import Material
from hullfem.model.model import Model
from hullfem.rules.dnv_rp_c208 import curve_for
from hullfem.units import MPA

_PROOF_STRAIN = 0.002
_ALUMINIUM_STRAINS = np.array([1e-4, 5e-4, _PROOF_STRAIN, 0.006, 0.02, 0.05])
"""The plastic strains at which aluminium's curve is sampled. The first counts as elastic, and
nothing hardens beyond the last."""
_PROOF_STRESS_PER_EXPONENT = 10 * MPA


def aluminium(proof_stress: float) -> Plasticity:
    """Return a Ramberg-Osgood curve, whose exponent is a tenth of the proof stress in MPa."""
    exponent = proof_stress / _PROOF_STRESS_PER_EXPONENT
    stresses = proof_stress * (_ALUMINIUM_STRAINS / _PROOF_STRAIN) ** (1 / exponent)
    return Plasticity(stresses, np.append(0.0, _ALUMINIUM_STRAINS[1:]))


@cache
def _curve(kind: str, strength: float, thickness: float) -> Plasticity:
    if kind == "aluminium":
        return aluminium(strength)
    curve = curve_for(strength, thickness)
    return Plasticity(*curve) if curve else Plasticity.bilinear(strength)


def beside_welds(structure: LabelledMesh, reach: float, more_welds: Array | None = None) -> Array:
    """Return a mask of the elements that touch a weld, or whose centres are within reach of one.

    There is a weld wherever two members share a node, and at the nodes `more_welds`.
    """
    mesh = structure.mesh
    numbers: dict[object, int] = {}
    identities = [numbers.setdefault(each.identity, len(numbers)) for each in structure.members]
    member = np.array(identities)[structure.member]
    at_node = np.empty(len(mesh.nodes), int)
    at_node[mesh.element_nodes] = member[:, None]
    is_weld = np.zeros(len(mesh.nodes), bool)
    is_weld[mesh.element_nodes[at_node[mesh.element_nodes] != member[:, None]]] = True
    if more_welds is not None:
        is_weld[more_welds] = True
    distances, _ = KDTree(mesh.nodes[is_weld]).query(mesh.centres, distance_upper_bound=reach)
    return is_weld[mesh.element_nodes].any(axis=1) | np.isfinite(distances)


class ElementMetals(NamedTuple):
    """The metals of a mesh.

    Attributes:
        curves: For each element, how it yields; None for one that stays elastic.
        strengths: (elements,) the yield strength of each in Pa, which is infinite in a laminate.
        notes: What the user should know of them.
    """

    curves: list[Plasticity | None]
    strengths: Array
    notes: list[str]


def element_metals(
    model: Model, structure: LabelledMesh, softened_zone: float, more_welds: Array | None = None
) -> ElementMetals:
    """Give each element the curve of its material.

    Args:
        model: The hull, which has the materials.
        structure: The mesh.
        softened_zone: The reach of a weld, in m.
        more_welds: The nodes at which members are welded on that are not in the mesh.
    """
    is_welded = beside_welds(structure, softened_zone, more_welds)
    curves = np.full(len(is_welded), None, object)
    strengths = np.full(len(is_welded), np.inf)
    notes = {}
    for number in np.unique(structure.member):
        member = structure.members[number]
        material = model.material(member.material)
        if not isinstance(material, Material):
            continue
        own = structure.member == number
        unwelded = MPA * material.yield_mpa
        for chosen, strength in (
            (own & ~is_welded, unwelded),
            (own & is_welded, material.strength),
        ):
            curves[chosen] = _curve(material.kind, strength, member.gross_thickness)
            strengths[chosen] = strength
        if material.kind == "steel" and curve_for(unwelded, member.gross_thickness) is None:
            notes[material.name] = (
                f'DNV-RP-C208 has no steel like "{material.name}", so it does not harden.'
            )
        elif material.strength < unwelded:
            notes[material.name] = (
                f'"{material.name}" has its welded strength in the elements at the joints between '
                "members. Butt welds within a member are left out."
            )
    curves[~can_yield(structure.mesh)] = None
    return ElementMetals(curves.tolist(), strengths, list(notes.values()))

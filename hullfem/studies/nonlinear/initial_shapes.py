"""The imperfections of a hull's mesh: the usual shapes of fabrication, or a buckling mode."""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import shortest_path
from scipy.sparse.linalg import spsolve
from scipy.spatial import KDTree

from hullfem import fem
from hullfem.arrays import Array, lengths
from hullfem.errors import InputError
from hullfem.fem.nonlinear.imperfections import USUAL_BOW, average_bulge, critical_half_waves
from hullfem.fem.stresses import tensors
from hullfem.geometry.topology.parts import Field, Span
from hullfem.model.materials import Material
from hullfem.model.model import Model
from hullfem.model.nonlinear import Nonlinear
from hullfem.results.result import Result
from hullfem.units import MM, MPA

NEXT_WAVE = 0.1
"""The share of a bulge that has one more half wave. It keeps a field from being symmetric, where
the path would fork."""
_BOWING = ("stiffener", "bulkhead stiffener", "pillar")
_BAY_PHASE = 0.2371
"""Keeps the middle of a span off the whole numbers at which the sign of its bow changes."""
_MIDDLE = fem.SURFACES.index("middle")


def _usual_bulge(model: Model, field: Field) -> float:
    material = model.material(field.member.material)
    if not isinstance(material, Material):
        return 0.0
    yield_strain = MPA * material.yield_mpa / material.modulus
    return average_bulge(min(field.sizes), field.member.thickness, yield_strain)


def _incidence(mesh: fem.Mesh, elements: Array, groups: Array) -> sparse.csr_array:
    """Return (groups, nodes), which is not zero where one of a group's elements has the node."""
    nodes = mesh.element_nodes[elements]
    rows = np.repeat(groups, nodes.shape[1])
    shape = groups.max(initial=0) + 1, len(mesh.nodes)
    return sparse.csr_array((np.ones(nodes.size), (rows, nodes.ravel())), shape=shape).sign()


def _alternating(fields: sparse.csr_array, normals: Array) -> Array:
    """Return for each field a normal that points against those of its neighbours in its plane."""
    shared = (fields @ fields.T).tocoo()
    is_beside = (shared.data > 1) & (
        np.abs((normals[shared.row] * normals[shared.col]).sum(1)) > 0.7
    )
    pairs = shared.row[is_beside], shared.col[is_beside]
    neighbours = sparse.csr_array((np.ones(is_beside.sum()), pairs), shape=shared.shape)
    signs = np.zeros(len(normals))
    while not signs.all():
        steps = shortest_path(neighbours, unweighted=True, indices=int((signs == 0).argmax()))
        reached = np.isfinite(steps)
        signs[reached] = (-1.0) ** steps[reached]
    return signs[:, None] * normals


class _Fabrication:
    """The bulges, bows and sways of a mesh that has a topology."""

    def __init__(self, model: Model, linear: Result) -> None:
        self._model = model
        self._linear = linear
        self._mesh = mesh = linear.mesh
        self._labels = labels = linear.structure.labels
        self._shells = np.flatnonzero(labels.field >= 0)
        self._numbers, self._field_of = np.unique(labels.field[self._shells], return_inverse=True)
        self._fields = _incidence(mesh, self._shells, self._field_of)
        others = np.setdiff1d(np.arange(mesh.element_count), self._shells)
        self._is_inside = self._fields.sum(axis=0) == 1
        self._is_inside[mesh.element_nodes[others]] = False

    def _compression(self, shells: Array, axes: Array) -> Array:
        """Return the mean membrane compression of some shells along two directions."""
        stresses = tensors(self._linear.stresses.shells[shells, _MIDDLE])
        directions = axes @ self._mesh.shell_axes[shells, :2].mT
        return -np.einsum("nai,nij,naj->a", directions, stresses, directions) / len(shells)

    def _bulge(self, field: Field, shells: Array, nodes: Array) -> Array:
        """Return the deflection of a field's nodes, with the half waves in which it would buckle."""
        order = np.argsort(field.sizes)[::-1]
        axes = field.axes[order]
        length, breadth = np.array(field.sizes)[order]
        points = self._mesh.nodes[nodes]
        along, across = ((points - field.centre) @ axes.T / [length, breadth]).T
        count = critical_half_waves(length / breadth, *self._compression(shells, axes))
        phase = np.pi * np.clip(along + 0.5, 0, 1)
        waves = (1 - NEXT_WAVE) * np.sin(count * phase) + NEXT_WAVE * np.sin((count + 1) * phase)
        waves *= np.cos(np.pi * np.clip(across, -0.5, 0.5))
        # A field that is no rectangle must fade towards its own edges.
        to_edge, _ = KDTree(points[~self._is_inside[nodes]]).query(points)
        room = np.sin(np.pi * np.minimum(to_edge / breadth, 0.5))
        return _usual_bulge(self._model, field) * np.clip(waves, -room, room)

    def bulges(self) -> Array:
        """Return the (nodes, 3) displacements of the plate fields between their edges."""
        shape = np.zeros(self._mesh.nodes.shape)
        fields = [self._labels.topology.fields[k] for k in self._numbers]
        if not fields:
            return shape
        normals = _alternating(self._fields, np.array([field.axes[2] for field in fields]))
        for k, field in enumerate(fields):
            nodes = self._fields[[k]].indices
            deflection = self._bulge(field, self._shells[self._field_of == k], nodes)
            shape[nodes] += np.outer(deflection, normals[k])
        return shape

    def _bow_and_sway(self, span: Span, points: Array) -> Array:
        along, sideways, up = span.axes
        chord = span.points[-1] - span.points[0]
        share = np.clip((points - span.points[0]) @ chord / (chord @ chord), 0, 1)
        sign = (-1.0) ** np.floor(span.centre @ along / span.length + _BAY_PHASE)
        wave = sign * USUAL_BOW * span.length * np.sin(np.pi * share)
        if span.member.kind == "pillar":
            return np.outer(wave, up + sideways) / np.sqrt(2)
        assert span.member.profile is not None
        heights = (points - span.points[0] - np.outer(share, chord)) @ up
        lean = np.clip(heights / span.member.profile.web_height, 0, 1)
        sway = np.outer(wave * lean, sideways)
        return sway + np.outer(wave, up) if span.member.kind in _BOWING else sway

    def bows(self) -> Array:
        """Return the (nodes, 3) displacements of stiffeners and pillars, which plating follows.

        Girders only sway, and frames stay as they are.
        """
        mesh, labels = self._mesh, self._labels
        shape = np.zeros(mesh.nodes.shape)
        is_free = self._is_inside.copy()
        for number in np.unique(labels.span[labels.span >= 0]):
            span = labels.topology.spans[number]
            if span.member.kind in (*_BOWING, "girder"):
                nodes = np.unique(mesh.element_nodes[labels.span == number])
                shape[nodes] = self._bow_and_sway(span, mesh.nodes[nodes])
                is_free[nodes] = False
        for support in self._linear.solution.case.supports:
            if sum(dof < 3 for dof in support.dofs) == len(support.dofs) or len(support.dofs) > 3:
                is_free[support.nodes] = False  # it is an edge, and no plane of symmetry
        return _spread(mesh, shape, is_free) if is_free.any() else shape


def _spread(mesh: fem.Mesh, shape: Array, is_free: Array) -> Array:
    """Return a shape whose free nodes lie between their neighbours, as on a taut membrane."""
    starts = mesh.shells.corners.ravel()
    ends = np.roll(mesh.shells.corners, 1, axis=1).ravel()
    sides = lengths(mesh.nodes[ends] - mesh.nodes[starts])
    weights = np.divide(1, sides**2, out=np.zeros(len(sides)), where=sides > 0)
    joins = sparse.csr_array((weights, (starts, ends)), shape=(len(shape), len(shape)))
    joins = joins + joins.T
    # The slight excess on the diagonal settles a plate of which no node is given.
    taut = sparse.csr_array(sparse.diags_array((1 + 1e-9) * joins.sum(axis=1)) - joins)[is_free]
    spread = shape.copy()
    pulls = -taut[:, ~is_free] @ shape[~is_free]
    spread[is_free] = spsolve(taut[:, is_free].tocsc(), pulls).reshape(-1, 3)
    return spread


def _usual_size(model: Model, linear: Result, shape: Array) -> float:
    """Return the usual bulge or bow of the member that moves most in a mode."""
    if linear.structure.topology is not None:
        labels = linear.structure.labels
        element = lengths(shape)[linear.mesh.element_nodes].mean(axis=1).argmax()
        if element < len(labels.field) and labels.field[element] >= 0:
            return _usual_bulge(model, labels.topology.fields[labels.field[element]])
        if labels.span[element] >= 0:
            return USUAL_BOW * labels.topology.spans[labels.span[element]].length
    return 0.0


def _mode(model: Model, linear: Result, case: fem.Case, settings: Nonlinear) -> tuple[Array, str]:
    number = settings.mode or 1
    asking = replace(case, buckling=fem.ModeRange(number))
    modes = fem.solve(linear.mesh, [asking], names=linear.structure)[0].buckling
    if modes is None or len(modes.values) < number:
        raise InputError(
            f'the load gives no buckling mode {number}. Use imperfection = "fabrication" or "none".'
        )
    shape = modes.shapes[number - 1, :, :3]
    size = MM * (settings.imperfection_mm or 0) or _usual_size(model, linear, shape)
    if not size:
        raise InputError('the buckling mode has no usual size. Give "imperfection_mm".')
    sign = -1.0 if np.vdot(shape, linear.displacement) < 0 else 1.0
    words = f"buckling mode {number}, whose factor is {modes.values[number - 1]:.3g}"
    return sign * size * shape / lengths(shape).max(), words


def initial_shape(
    model: Model, linear: Result, case: fem.Case, settings: Nonlinear
) -> tuple[Array, str]:
    """Return the (nodes, 3) imperfection of a case's mesh in m, and a sentence that describes it.

    Args:
        model: The hull.
        linear: The case's linear result.
        case: The case, with supports that hold it.
        settings: Which imperfection it asks for.
    """
    if settings.imperfection == "mode":
        shape, words = _mode(model, linear, case, settings)
    elif settings.imperfection == "fabrication" and linear.structure.topology is not None:
        fabrication = _Fabrication(model, linear)
        shape = fabrication.bulges() + fabrication.bows()
        words = "the bulges, bows and sways of fabrication"
    else:
        return np.zeros(linear.mesh.nodes.shape), "The structure has no imperfection."
    shape = settings.imperfection_scale * shape
    return shape, f"The initial shape is {words}, with {lengths(shape).max() / MM:.3g} mm at most."

"""The true utilisation of a draw, read from a fine mesh of shells. Nothing here uses local bending.

Each shell's stresses are extrapolated to its nodes, and averaged there within one plate field, web
or flange. So a plate is read on its supports. Where two lines of support meet or one ends, shell
theory has no finite stress, and the nodes around are left out. A span is extrapolated over that
gap to its support. A flange is read on the line of its web.

The plain reading extrapolates to the middle of every support, whatever lies on the way. The truth
stops at the face of a floating frame's seat, and does not extrapolate across a point load: the
plain reading gives stresses there that are nowhere in the mesh. The truth also reads the foot of a
web under a seat, which the plain reading leaves out.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import LinearNDInterpolator
from scipy.spatial import KDTree

from hullfem import fem
from hullfem.arrays import Array, sum_rows, unit
from hullfem.geometry.topology.parts import Span
from hullfem.meshing.edges import Edges
from hullfem.model.model import Model
from hullfem.progress import Progress
from hullfem.results.fields import CRITERIA, STRESSES
from hullfem.results.result import Result
from hullfem.studies.pipeline.jobs import prepare_job
from hullfem.studies.pipeline.running import solve_analysis
from validation.campaign.draws import Draw

ELEMENTS_PER_SPACING = 12
UNDER_WHEELS = 24
"""Elements per spacing. With 12, the plating beside a small wheel reads up to 9 % low."""
GROUPS = ("plating", "bulkheads", "stiffeners", "frames")
_CLEARANCE = 1 / 8
"""In spacings. Nodes that are nearer than this to a singular one are left out."""
_WEB_HEIGHTS = np.linspace(0.02, 0.98, 9)
"""The shares of a web's height at which it is extrapolated to a support."""


@dataclass(frozen=True)
class _Readings:
    """Stresses (n, faces, 3) at (n, 3) points, each with an element that it belongs to."""

    points: Array
    stresses: Array
    elements: Array


def _held(result: Result, nodes: Array, directions: Array) -> Array:
    """Return whether a support holds all of each row of nodes along a direction."""
    found = np.zeros(len(nodes), bool)
    for support in result.solution.case.supports:
        share = sum(directions[:, dof] ** 2 for dof in support.dofs if dof < 3)
        found |= np.isin(nodes, support.nodes).all(axis=1) & (share > 0.5)
    return found


def _singular_points(result: Result) -> Array:
    """Return the places where lines of support meet or end, and those of single pins."""
    mesh = result.mesh
    edges = Edges.of_surfaces(mesh)
    is_held = _held(result, edges.ends, mesh.shell_axes[edges.shell, 2])
    ribs = mesh.beams.nodes[result.structure.of_kind("bulkhead stiffener")[len(mesh.shells) :]]
    joints = np.vstack([edges.ends[edges.is_crease & (edges.sharing > 1)], ribs])
    lines = np.vstack([joints, edges.ends[is_held]])
    directions = unit(np.diff(mesh.nodes[lines], axis=1)[:, 0])
    products = np.repeat((directions[:, :, None] * directions[:, None]).reshape(-1, 9), 2, axis=0)
    spread = np.linalg.eigvalsh(
        sum_rows(lines.ravel(), products, len(mesh.nodes)).reshape(-1, 3, 3)
    )
    counts = np.bincount(joints.ravel(), minlength=len(mesh.nodes))
    case = result.solution.case
    is_plating = result.structure.of_kind("strake")[edges.shell]
    on_border = [edges.ends[is_plating & (edges.sharing == 1)].ravel()]
    on_border += [support.nodes for support in case.supports]
    ends_inside = (counts == 1) & ~np.isin(np.arange(len(counts)), np.concatenate(on_border))
    nodes = np.flatnonzero(((spread[:, 1] > 0.1) & (counts > 0)) | ends_inside)
    pins = [support.nodes[0] for support in case.supports if len(support.nodes) == 1]
    return mesh.nodes[[*nodes, *pins]]


def _under_point_loads(result: Result) -> Iterator[tuple[Array, float]]:
    """Yield the place of each point load, and the depth of the web that it stands on."""
    structure = result.structure
    mesh = result.mesh
    for load in result.solution.case.loads:
        if isinstance(load, fem.NodalLoad) and load.points is not None and len(load.points) == 1:
            node = np.linalg.norm(mesh.nodes - load.points, axis=1).argmin()
            members = [structure.members[k] for k in structure.member[mesh.elements_at([node])]]
            yield load.points[0], max(m.profile.web_height for m in members if m.profile)


def _at_nodes(result: Result, shells: Array, parts: Array, stresses: Array) -> _Readings:
    """Average (shells, corners, faces, 3) stresses at the nodes, within each part."""
    mesh = result.mesh
    keys = parts[:, None] * len(mesh.nodes) + mesh.shells.corners[shells]
    found, first, rows, counts = np.unique(keys, True, True, True)
    means = sum_rows(rows.ravel(), stresses.reshape(-1, 6), len(found)) / counts[:, None]
    points = mesh.nodes[found % len(mesh.nodes)]
    return _Readings(points, means.reshape(-1, 2, 3), shells[first // 4])


def _extrapolated(readings: Array, steps: float) -> Array:
    """Return the stresses at a support, from three in a row that start `steps` steps from it.

    Shear jumps at a concentrated load, so it takes the lesser of its two slopes.
    """
    near, far = -np.diff(readings, axis=0)
    lesser = np.where(np.abs(near) < np.abs(far), near, far)
    near[..., 2] = np.where(near * far > 0, lesser, 0)[..., 2]
    return readings[0] + steps * near


def _shear_shares(span: Span) -> Array:
    """Return the shear stress at each of the web's heights over the mean, by beam theory."""
    assert span.member.profile and span.plating
    profile = span.member.profile
    heights = np.linspace(0, profile.web_height, 51)
    web = np.full(len(heights), profile.web_thickness * profile.web_height / len(heights))
    areas = np.array([span.breadth * span.plating.thickness, *web, profile.flange.area])
    levels = np.array([0, *heights, profile.web_height])
    first_moments = np.cumsum(areas * (np.average(levels, weights=areas) - levels))[:-1]
    shares = np.interp(_WEB_HEIGHTS, np.linspace(0, 1, len(first_moments)), first_moments)
    return shares / shares.mean()


class Reader:
    """Reads a fine mesh of shells, by the plain reading or for the truth."""

    def __init__(self, result: Result, spacing: float, is_plain: bool) -> None:
        self._is_plain = is_plain
        self._result = result
        self._spacing = spacing
        self._faces = fem.corner_stresses(result.solution)[:, :, ::2]
        self._singular = KDTree(_singular_points(result))

    def _is_clear(self, points: Array) -> Array:
        is_clear = self._singular.query(points)[0] > _CLEARANCE * self._spacing
        for place, depth in _under_point_loads(self._result):
            is_clear &= np.linalg.norm(points - place, axis=1) > depth
        return is_clear

    def plating(self) -> _Readings:
        structure = self._result.structure
        shells = np.flatnonzero(structure.of_kind("strake", "bulkhead"))
        found = _at_nodes(self._result, shells, structure.labels.field[shells], self._faces[shells])
        rows = self._is_clear(found.points)
        return _Readings(found.points[rows], found.stresses[rows], found.elements[rows])

    def _supports(self, span: Span) -> Iterator[tuple[float, float]]:
        """Yield how far along a span each support is, and the way from there into the span."""
        result = self._result
        knee = span.frame is not None and len(span.frame.on) > 1
        depth = span.member.profile.height if span.member.profile else 0
        if knee and span.floating:
            depth += max(s.member.profile.height for s in self._stiffeners() if s.member.profile)
        for end, place, way in zip((0, -1), (0, span.length), (1, -1), strict=True):
            node = np.linalg.norm(result.mesh.nodes - span.points[end], axis=1).argmin()
            if span.ends[end] != "open" or _held(result, np.array([[node]]), span.axes[2:])[0]:
                yield place + way * depth * knee, way

    def _stiffeners(self) -> list[Span]:
        return [
            s for s in self._result.structure.labels.topology.spans if s.member.kind == "stiffener"
        ]

    def _half_seat(self, point: Array, span: Span) -> float:
        """Return half the width of the floating frame that sits on a stiffener at a point."""
        seats = [
            frame.member.profile.seat.width / 2
            for frame in self._result.structure.labels.topology.spans
            if frame.frame and frame.member.profile and abs(frame.points[0, 0] - point[0]) < 1e-3
        ]
        return max(seats, default=0) if span.member.kind == "stiffener" else 0

    def _room(self, span: Span, face: float, way: float) -> float:
        """Return how far it is from the face of a support to the nearest point load on a span."""
        places = [span.axes @ (at - span.points[0]) for at, _ in _under_point_loads(self._result)]
        rooms = [way * (along - face) for along, aside, _ in places if abs(aside) < 1e-3]
        return min((room for room in rooms if room > 0), default=np.inf)

    def _along_span(self, span: Span, found: _Readings, is_web: bool) -> Iterator[_Readings]:
        """Yield the readings away from a span's supports, and their extrapolations to them."""
        assert span.member.profile
        places = (found.points - span.points[0]) @ span.axes[[0, 2]].T
        near = np.clip(span.member.profile.height / 2, self._spacing / 8, self._spacing / 4)
        is_kept = self._is_clear(found.points)
        order = np.argsort(places[:, 0])
        for support, way in self._supports(span):
            distances = way * (places[:, 0] - support)
            half_seat = self._half_seat(span.points[0] + support * span.axes[0], span)
            first = near + half_seat
            point = span.points[0] + support * span.axes[0]
            is_on_foot = is_web & (places[:, 1] < places[:, 1].min() + 1e-6)
            is_floating = half_seat > 0 and self._is_clear(point[None])[0] and not self._is_plain
            is_kept &= (np.abs(distances) > first) | (is_on_foot & is_floating)
            if distances.min() > near or distances.max() < first + 2 * near:
                continue
            face = support + way * half_seat
            room = np.inf if self._is_plain else self._room(span, face, way)
            step = min(near, room / 2)
            stations = face + way * step * np.arange(1, 4)
            if is_web:
                heights = places[:, 1].min() + np.ptp(places[:, 1]) * _WEB_HEIGHTS
                heights[-1] = places[:, 1].max() - 1e-6
                membrane = LinearNDInterpolator(places, found.stresses.mean(axis=1) * [1, 0, 1])
                readings = np.array([membrane(each, heights)[:, None] for each in stations])
            else:
                flat = found.stresses[order].reshape(len(order), -1)
                values = [np.interp(stations, places[order, 0], column) for column in flat.T]
                readings = np.transpose(values).reshape(len(stations), 1, -1, 3)
            readings = np.nan_to_num(readings)
            stresses = _extrapolated(readings, first / near if self._is_plain else 1)
            if (
                room < span.member.profile.height
            ):  # it is no beam there, with a moment that is linear
                stresses = readings[0]
            # Between a support and a load that is near it, the shear force is even.
            if is_web and room < 3 * near + span.member.profile.height:
                stresses[..., 2] = abs(readings[0, ..., 2].mean()) * _shear_shares(span)[:, None]
            yield _Readings(
                np.tile(point, (len(stresses), 1)), stresses, found.elements[[0] * len(stresses)]
            )
        yield _Readings(found.points[is_kept], found.stresses[is_kept], found.elements[is_kept])

    def _of_shells(self, span: Span, shells: Array) -> Iterator[_Readings]:
        result = self._result
        is_flange = result.structure.labels.is_flange[shells]
        for own, axis in ((shells[~is_flange], span.axes[1]), (shells[is_flange], span.axes[2])):
            is_web = (
                axis is not None and len(own) > 0 and not result.structure.labels.is_flange[own[0]]
            )
            is_turned = (result.mesh.shell_axes[own, 2] @ axis < 0)[:, None, None, None]
            stresses = np.where(is_turned, self._faces[own, :, ::-1] * [1, 1, -1], self._faces[own])
            if is_web:
                found = _at_nodes(result, own, np.zeros(len(own), int), stresses)
                yield from self._along_span(span, found, is_web=True)
                continue
            is_along = np.abs(result.mesh.shell_axes[own, 0] @ span.axes[0]) > 0.9
            found = _at_nodes(
                result, own[is_along], 0 * own[is_along], stresses[is_along] * [1, 0, 0]
            )
            offsets = (found.points - span.points[0]) @ span.axes.T
            is_seat = offsets[:, 2] < offsets[:, 2].max(initial=0) - 0.005
            for flange in (is_seat, ~is_seat):
                rows = flange & (np.abs(offsets[:, 1]) < 1e-4)
                if rows.sum() > 1:
                    line = _Readings(found.points[rows], found.stresses[rows], found.elements[rows])
                    yield from self._along_span(span, line, is_web=False)

    def _of_beams(self, span: Span, elements: Array) -> Iterator[_Readings]:
        """A bulkhead's stiffeners are always beams. They are read at their elements' middles."""
        mesh = self._result.mesh
        beams = elements - len(mesh.shells)
        section = mesh.beams.sections[mesh.beams.section[beams[0]]]
        axial, _, shear, _, moment, _ = self._result.stresses.beam_forces[beams].mean(axis=1).T
        stresses = np.zeros((len(beams), 2, 3))
        stresses[:, 0, 0] = axial / section.area + moment * section.fibres[:, 1].max() / section.iyy
        stresses[:, 1, 2] = np.abs(shear) / section.shear_areas[1]
        yield from self._along_span(
            span, _Readings(mesh.centres[elements], stresses, elements), False
        )

    def spans(self) -> Iterator[_Readings]:
        labels, shell_count = self._result.structure.labels, len(self._result.mesh.shells)
        for number in np.unique(labels.span[labels.span >= 0]):
            span, elements = labels.topology.spans[number], np.flatnonzero(labels.span == number)
            if len(shells := elements[elements < shell_count]):
                yield from self._of_shells(span, shells)
            else:
                yield from self._of_beams(span, elements)


@dataclass(frozen=True)
class Truth:
    """The highest utilisation in a group of members.

    Attributes:
        utilisation: The true one.
        where: Its stress and its place, in words.
        plain: That of the plain reading, on 12 elements per spacing.
    """

    utilisation: float
    where: str
    plain: float


def solved(model: Model, case: str) -> Result:
    """Return a case as the mesh has it, with no checks."""
    job = prepare_job(model, case=case)
    (result,) = solve_analysis(job.analyses[0], None, Progress())
    return result


def _highest(result: Result, spacing: float, is_plain: bool) -> dict[str, tuple[float, str]]:
    """Return each group's highest utilisation, and its stress and place in words."""
    structure = result.structure
    reader = Reader(result, spacing, is_plain)
    found: dict[str, tuple[float, str]] = {}
    allowables = {name: result.allowable(name) for name in CRITERIA}
    groups = np.array([member.group for member in structure.members])[structure.member]
    for readings in (reader.plating(), *reader.spans()):
        for name, limits in allowables.items():
            shares = (
                np.abs(STRESSES[name](readings.stresses)).max(axis=1) / limits[readings.elements]
            )
            for group in np.unique(groups[readings.elements]).tolist():
                worst = np.where(groups[readings.elements] == group, shares, 0).argmax()
                place = " ".join(f"{value:.2f}" for value in readings.points[worst])
                own = float(shares[worst]), f"{name} at {place}"
                found[group] = max(found.get(group, own), own)
    return found


def truths(draw: Draw) -> dict[str, Truth]:
    """Return the truth for each group of a draw's members, under its load as drawn."""
    result = solved(draw.model("shell", draw.spacing / ELEMENTS_PER_SPACING), "scaled")
    plain = _highest(result, draw.spacing, is_plain=True)
    if draw.load == "wheels":
        result = solved(draw.model("shell", draw.spacing / UNDER_WHEELS), "scaled")
    return {
        group: Truth(utilisation, where, plain[group][0])
        for group, (utilisation, where) in _highest(result, draw.spacing, is_plain=False).items()
    }

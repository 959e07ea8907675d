"""One 3D viewport, showing one subject at a time."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pyvista as pv
from vtkmodules.vtkCommonDataModel import vtkPlane
from vtkmodules.vtkRenderingCore import vtkActor, vtkCellPicker, vtkPolyDataMapper

from hullfem.arrays import Array, unit
from hullfem.meshing.labelled import LabelledMesh
from hullfem.results.peaks import display_unit
from hullfem.views.faces import Faces, creases, faces_of, smoothed, smoothing_groups, solid_creases
from hullfem.views.flaw_marks import FLAW_COLOUR, flaw_marks
from hullfem.views.glyphs import load_glyphs, support_glyphs
from hullfem.views.state import State
from hullfem.views.subjects import Subject


@lru_cache(maxsize=8)
def _faces(structure: LabelledMesh) -> Faces:
    return faces_of(structure.mesh, structure.member)


@lru_cache(maxsize=4)
def _groups(structure: LabelledMesh) -> Array:
    return smoothing_groups(structure.mesh, structure.member)


@dataclass(eq=False)
class _Drawn:
    """Polygons that the graphics card holds; only their colours change."""

    data: pv.PolyData
    actor: vtkActor
    faces: Array
    outline: vtkActor
    used: Array


def _actor(data: pv.PolyData, colour: str | None = None) -> vtkActor:
    mapper, actor = vtkPolyDataMapper(), vtkActor()
    mapper.SetInputData(data)
    mapper.SetResolveCoincidentTopologyToPolygonOffset()
    actor.SetMapper(mapper)
    look = actor.GetProperty()
    look.SetAmbient(0.55)
    look.SetDiffuse(0.55)
    look.SetEdgeColor(0.25, 0.25, 0.25)
    if colour:
        mapper.ScalarVisibilityOff()
        look.SetColor(pv.Color(colour).float_rgb)
        actor.PickableOff()
    return actor


class Pane:
    def __init__(self, renderer: pv.Renderer, colours: pv.LookupTable, plane: vtkPlane) -> None:
        self.renderer, self._colours, self._plane = renderer, colours, plane
        self._made: dict[Hashable, _Drawn] = {}
        self._extras: list[vtkActor] = []
        self._current: _Drawn | None = None
        self.subject: Subject | None = None
        self.marked: Array | None = None

    def _points(self, subject: Subject, state: State) -> Array:
        faces = _faces(subject.structure)
        if subject.displacement is None or not state.scale:
            return faces.points
        return faces.points + state.scale * subject.displacement[faces.node]

    def _outline(self, subject: Subject, state: State, visible: Array) -> vtkActor:
        """The lines of a drawing. Those of the stiffeners would cover the colours."""
        structure = subject.structure
        major = np.array([member.group != "stiffeners" for member in structure.members], bool)
        shells = np.flatnonzero((visible & major[structure.member])[: len(structure.mesh.shells)])
        lines = [creases(structure.mesh, structure.member, shells)]
        if len(structure.mesh.solids):
            lines.append(
                solid_creases(structure.mesh, _faces(structure), structure.member, visible)
            )
        ends = self._points(subject, state)[np.vstack(lines).ravel()]
        return _actor(pv.line_segments_from_points(ends) if len(ends) else pv.PolyData(), "#3d4852")

    def _geometry(self, subject: Subject, state: State, visible: Array) -> _Drawn:
        key = (
            subject.structure,
            state.scale and (subject, state.scale),
            state.smooth,
            hash(visible.tobytes()),
        )
        if key not in self._made:
            faces = _faces(subject.structure)
            kept = np.flatnonzero(visible[faces.element])
            corners = faces.corners[kept]
            used = corners.ravel() if state.smooth else np.flatnonzero(np.bincount(corners.ravel()))
            cells = (
                np.arange(corners.size).reshape(-1, 4)
                if state.smooth
                else np.searchsorted(used, corners)
            )
            points = self._points(subject, state)[used].astype(np.float32)
            data = pv.PolyData.from_regular_faces(points, cells) if len(kept) else pv.PolyData()
            self._made[key] = _Drawn(
                data, _actor(data), kept, self._outline(subject, state, visible), used
            )
            self.renderer.AddActor(self._made[key].actor)
            self.renderer.AddActor(self._made[key].outline)
            if len(self._made) > 8:
                oldest = self._made.pop(next(iter(self._made)))
                self.renderer.RemoveActor(oldest.actor)
                self.renderer.RemoveActor(oldest.outline)
        return self._made[key]

    def show(self, subject: Subject | None, state: State, picked: int | None) -> None:
        for drawn in self._made.values():
            drawn.actor.VisibilityOff()
            drawn.outline.VisibilityOff()
        while self._extras:
            self.renderer.RemoveActor(self._extras.pop())
        self.subject, self._current, self.marked = subject, None, None
        if subject is None:
            return
        visible, faces = state.visible(subject), _faces(subject.structure)
        self._current = drawn = self._geometry(subject, state, visible)
        values, usage = state.values(subject)
        # NaN takes the colour for "over the allowable"; far below the range is "no value".
        values = np.nan_to_num(values * display_unit(state.field, subject.is_si)[0], nan=-1e30)
        over, mapper = (usage > 1)[faces.element[drawn.faces]], drawn.actor.GetMapper()
        low = self._colours.scalar_range[0]
        values = np.where(values > -1e30, np.maximum(values, low), values)
        if state.smooth:
            scalars = smoothed(faces, _groups(subject.structure), values)[drawn.faces]
        else:
            scalars = values[faces.element[drawn.faces]]
        scalars[over] = np.nan
        if len(scalars):
            holder = drawn.data.point_data if state.smooth else drawn.data.cell_data
            holder.set_scalars(scalars.ravel(), "values")
        mapper.SetLookupTable(self._colours)
        mapper.UseLookupTableScalarRangeOn()
        mapper.InterpolateScalarsBeforeMappingOn()
        for each in (mapper, drawn.outline.GetMapper()):
            if state.clip != bool(each.GetNumberOfClippingPlanes()):
                each.AddClippingPlane(self._plane) if state.clip else each.RemoveAllClippingPlanes()
        drawn.outline.VisibilityOn()
        drawn.actor.GetProperty().SetEdgeVisibility(
            state.edges or bool(state.spot) or state.frame is not None
        )
        drawn.actor.VisibilityOn()
        self._annotate(subject, state, visible, picked)

    def _annotate(self, subject: Subject, state: State, visible: Array, picked: int | None) -> None:
        mesh, faces = subject.structure.mesh, _faces(subject.structure)
        if subject.structure.flaws:
            moved = self._points(subject, state)[: len(mesh.nodes)]
            self._extras.append(_actor(flaw_marks(subject.structure, visible, moved), FLAW_COLOUR))
        if state.loads:
            shown = np.ones(len(mesh.nodes), bool)
            if not visible.all():
                shown = np.bincount(mesh.element_nodes[visible].ravel(), minlength=len(shown)) > 0
            self._extras += [
                _actor(load_glyphs(subject, shown), "#c2185b"),
                _actor(support_glyphs(subject, shown), "#333333"),
            ]
        if picked is not None:
            corners = self._points(subject, state)[faces.corners[faces.element == picked]]
            if not len(corners):  # a solid with no face on the skin
                corners = self._points(subject, state)[mesh.element_nodes[[picked], :4]]
            self.marked = corners.mean(axis=(0, 1))
            outline = pv.PolyData.from_regular_faces(
                corners.reshape(-1, 3), np.arange(corners.size // 3).reshape(-1, 4)
            )
            self._extras.append(actor := _actor(outline.extract_all_edges(), "black"))
            actor.GetProperty().SetLineWidth(4)
        for actor in self._extras:
            self.renderer.AddActor(actor)

    def swing(self, scale: float) -> None:
        """Move the polygons to another deformation, for one frame of an animation."""
        drawn, subject = self._current, self.subject
        if drawn and subject and subject.displacement is not None and len(drawn.faces):
            faces = _faces(subject.structure)
            moved = faces.points[drawn.used] + scale * subject.displacement[faces.node[drawn.used]]
            drawn.data.points = moved.astype(np.float32)
            drawn.outline.VisibilityOff()

    @property
    def points(self) -> Array:
        return np.asarray(self._current.data.points) if self._current else np.zeros((0, 3))

    def element_at(self, x: int, y: int) -> int | None:
        picker = vtkCellPicker()
        picker.SetTolerance(1e-4)
        if self._current is None or self.subject is None or not picker.Pick(x, y, 0, self.renderer):
            return None
        if picker.GetActor() is not self._current.actor:
            return None
        return int(_faces(self.subject.structure).element[self._current.faces[picker.GetCellId()]])

    def clearest_direction(self, element: int, reach: float) -> Array:
        """From where the marked element is seen best past the structure around it."""
        assert self._current and self.subject and self.marked is not None
        mesh = self.subject.structure.mesh
        slants = [
            (x, y, z)
            for x in (-1.0, 1.0)
            for y in (-1.0, -0.4, 0.4, 1.0)
            for z in (-0.9, -0.35, 0.35, 0.9)
        ]
        best = []
        for direction in unit(np.array(slants)):
            facing = (
                abs(direction @ mesh.shell_axes[element, 2]) if element < len(mesh.shells) else 0.7
            )
            starts = self.marked + reach * (
                0.05 * direction + 0.06 * np.vstack([np.zeros(3), np.eye(3), -np.eye(3)])
            )
            blocked = [
                len(self._current.data.ray_trace(s, s + 4 * reach * direction, first_point=True)[1])
                for s in starts
            ]
            best.append(
                (3 * blocked[0] + sum(blocked) - 2 * facing - 0.3 * direction[2], tuple(direction))
            )
        return np.array(min(best)[1])

"""The picture: panes with one camera and one colour scale, and the text around them."""

import textwrap
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
import pyvista as pv
from vtkmodules.vtkCommonDataModel import vtkPlane
from vtkmodules.vtkRenderingAnnotation import vtkLeaderActor2D, vtkScalarBarActor
from vtkmodules.vtkRenderingCore import vtkActor2D, vtkTextActor, vtkTextProperty, vtkTextRenderer

from hullfem.arrays import Array, unit
from hullfem.results.fields import STRESSES
from hullfem.results.peaks import display_unit
from hullfem.tables import printable
from hullfem.views import inset
from hullfem.views.flaw_marks import flaw_legend
from hullfem.views.pane import Pane
from hullfem.views.state import State
from hullfem.views.stepping import Stepped, path_of
from hullfem.views.subjects import SIGNED, Subject, label

OVER = "#f26a00"
"""Orange stands apart from blue, green and purple in every common kind of colour blindness."""
SIDEBAR = 300
_FONT = Path(matplotlib.get_data_path(), "fonts/ttf/DejaVuSans.ttf")
_LOOKS = {"iso": (-1, -0.8, 0.55), "profile": (0, -1, 0), "plan": (0, 0, 1), "body": (1, 0, 0)}


def _style(text: vtkTextProperty, size: int, colour: str = "#1a1a1a") -> None:
    text.SetFontFamily(4)  # from a file, for letters beyond ASCII
    text.SetFontFile(str(_FONT))
    text.SetFontSize(size)
    text.SetColor(pv.Color(colour).float_rgb)
    text.ShadowOff()
    text.ItalicOff()
    text.BoldOff()


def _text(
    renderer: pv.Renderer, x: float, y: float, size: int, background: str = ""
) -> vtkTextActor:
    """Hung from its top left corner, or stood on its bottom left one in the lower half."""
    actor = vtkTextActor()
    text = actor.GetTextProperty()
    _style(text, size)
    text.SetLineSpacing(1.25)
    text.SetVerticalJustification(2 if y > 0.5 else 0)
    if background:
        text.SetBackgroundColor(pv.Color(background).float_rgb)
        text.SetBackgroundOpacity(0.9)
    actor.GetPositionCoordinate().SetCoordinateSystemToNormalizedViewport()
    actor.SetPosition(x, y)
    renderer.AddViewProp(actor)
    return actor


def _write(actor: vtkTextActor, lines: list[str], width: int = 70) -> None:
    wrapped = [
        piece
        for line in lines
        for piece in textwrap.wrap(printable(line), width, max_lines=3) or [""]
    ]
    actor.SetInput("\n".join(wrapped))
    actor.SetVisibility(bool(lines))


class Scene:
    """Renderer 0 is the sidebar, 1 and 2 are the panes, and 3 is the strip with the colour bar."""

    def __init__(
        self, state: State, size: tuple[int, int], off_screen: bool, sidebar: list[tuple[str, str]]
    ) -> None:
        self.state, self._sidebar = state, sidebar
        self._fonts = vtkTextRenderer.GetInstance()
        self._fonts.SetDefaultBackend(1)  # FreeType: a name with $ or | in it is not mathematics
        self.plotter = pv.Plotter(
            shape=(1, 4),
            window_size=list(size),
            off_screen=off_screen,
            border=False,
            title="hullfem",
        )
        self.plotter.disable_anti_aliasing()
        side, left, right, strip = self.plotter.renderers
        self.plotter.link_views([1, 2])
        self.colours, self.plane = pv.LookupTable(), vtkPlane()
        self.panes = [Pane(renderer, self.colours, self.plane) for renderer in (left, right)]
        for renderer in self.plotter.renderers:
            renderer.set_background("#eef1f4" if renderer is side else "white")
            renderer.SetInteractive(renderer in (left, right))
        self._bearings = [_text(left, 0, 0, 14) for _ in range(3)]
        self._headings = [_text(pane.renderer, 0.015, 0.985, 16, "white") for pane in self.panes]
        self._details = [_text(pane.renderer, 0.015, 0.02, 14, "#fff8dc") for pane in self.panes]
        left_edge, lower_edge = inset.CORNER
        self._curve_words = [
            _text(pane.renderer, left_edge, lower_edge - 0.05, 12, "white") for pane in self.panes
        ]
        self._curves: list[list[vtkActor2D]] = [[] for _ in self.panes]
        self._keys, self._actions = _text(side, 0.04, 0.985, 14), _text(side, 0.27, 0.985, 14)
        self._caption, self._over = _text(strip, 0.02, 0.92, 16), _text(strip, 0.8, 0.4, 14, OVER)
        self._bar, self._bar_colours = vtkScalarBarActor(), pv.LookupTable()
        self._add_bar(strip)
        self._pointer = vtkLeaderActor2D()
        self._pointer.GetProperty().SetColor(0, 0, 0)
        self._pointer.GetProperty().SetLineWidth(2)
        self._pointer.SetArrowPlacementToPoint2()
        self._pointer.SetArrowLength(0.03)
        self._pointer.SetArrowWidth(0.015)
        self._pointer.GetPositionCoordinate().SetValue(0.2, 0.25)
        self._pointer.GetPosition2Coordinate().SetCoordinateSystemToWorld()
        self.message = ""

    def _add_bar(self, strip: pv.Renderer) -> None:
        bar = self._bar
        bar.SetLookupTable(self._bar_colours)
        bar.SetOrientationToHorizontal()
        bar.SetTextPositionToPrecedeScalarBar()
        bar.SetPosition(0.04, 0.04)
        bar.SetPosition2(0.72, 0.56)
        bar.SetBarRatio(0.5)
        bar.SetNumberOfLabels(6)
        bar.SetLabelFormat("%.4g" if pv.vtk_version_info < (9, 6) else "{:.4g}")
        bar.UnconstrainedFontSizeOn()
        _style(bar.GetLabelTextProperty(), 14)
        strip.AddViewProp(bar)

    @property
    def camera(self) -> Any:
        return self.panes[0].renderer.GetActiveCamera()

    def lay_out(self) -> None:
        width, height = self.plotter.window_size
        start, floor = (
            min(SIDEBAR / width, 0.5) * bool(self._sidebar and self.state.keys),
            min(84 / height, 0.3),
        )
        middle = (1 + start) / 2 if len(self.state.shown) > 1 else 1.0
        boxes = [
            (0, 0, start, 1),
            (start, floor, middle, 1),
            (middle, floor, 1, 1),
            (start, 0, 1, floor),
        ]
        for renderer, box in zip(self.plotter.renderers, boxes, strict=True):
            renderer.SetDraw(box[2] > box[0])
            renderer.SetViewport(box if box[2] > box[0] else (0, 0, 1e-3, 1e-3))

    def _set_colours(self) -> None:
        signed, limits = self.state.field in SIGNED, self.state.colour_range()
        shades = np.linspace(0.05, 0.95, 10) if signed else np.linspace(0.1, 1, 10)
        colours = (255 * matplotlib.colormaps["PRGn" if signed else "YlGnBu"](shades)).astype(
            np.uint8
        )
        for table in (self.colours, self._bar_colours):
            table.values, table.scalar_range = colours, limits
        self.colours.nan_color, self.colours.below_range_color = OVER, "#9a9a9a"
        self._bar.SetNumberOfLabels(11 if signed else 6)

    def update(self) -> None:
        """Bring everything in line with the state."""
        state, shown = self.state, self.state.shown
        self.lay_out()
        self._set_colours()
        judged = False
        for index, pane in enumerate(self.panes):
            subject = shown[index] if index < len(shown) else None
            picked = state.picked[1] if state.picked and state.picked[0] == index else None
            pane.show(subject, state, picked)
            pane.renderer.RemoveViewProp(self._pointer)
            self._draw_curve(index, subject)
            if subject is None:
                continue
            (values, usage), visible = state.values(subject), state.visible(subject)
            judged |= bool(usage.any())
            peak = subject.amount(state.field, np.nanmax(np.abs(values[visible]), initial=0))
            heading = [
                f"{subject.name}, {subject.variant}",
                subject.remark,
                f"greatest shown: {peak}",
            ]
            _write(self._headings[index], [line for line in heading if line])
            _write(
                self._details[index],
                [] if picked is None else subject.details(picked, state.field, state.surface),
            )
            if pane.marked is not None:
                self._pointer.GetPosition2Coordinate().SetValue(*pane.marked)
                pane.renderer.AddViewProp(self._pointer)
        self._write_legend(judged)
        self._write_bearings()

    def _draw_curve(self, pane: int, subject: Subject | None) -> None:
        """Put the load-deflection curve of a nonlinear case in a pane's corner."""
        renderer = self.panes[pane].renderer
        while self._curves[pane]:
            renderer.RemoveViewProp(self._curves[pane].pop())
        words = []
        if subject and (path := path_of(subject)):
            step = subject.step if isinstance(subject, Stepped) else path.shown
            self._curves[pane] = inset.curve_actors(path, step)
            words = ["load against deflection"]
        for actor in self._curves[pane]:
            renderer.AddViewProp(actor)
        _write(self._curve_words[pane], words)

    def _write_bearings(self) -> None:
        """Words beside the model, for which way it lies."""
        points = self.panes[0].points[:: 1 + len(self.panes[0].points) // 5000]
        words = ("aft", "forward", "port") if self.state.shown[0].is_si else ("-x", "+x", "+y")
        for actor, word, way in zip(
            self._bearings, words, ([-1, 0, 0], [1, 0, 0], [0, 1, 0]), strict=True
        ):
            extent = np.ptp(points, axis=0) if len(points) else np.zeros(3)
            actor.SetVisibility(bool(extent @ np.abs(way) > 0.1 * extent.max()))
            if actor.GetVisibility():
                outward = np.multiply(way, extent / 2 + 0.06 * extent.max())
                actor.SetInput(word)
                actor.GetTextProperty().SetJustificationToCentered()
                actor.GetTextProperty().SetColor(0.4, 0.4, 0.4)
                actor.GetPositionCoordinate().SetCoordinateSystemToWorld()
                actor.GetPositionCoordinate().SetValue(
                    *points.min(axis=0) + extent * [0.5, 0.5, 1] + outward
                )

    def _write_legend(self, judged: bool) -> None:
        state = self.state
        units = display_unit(state.field, state.shown[0].is_si)[1]
        words = [label(state.field) + f" ({units})" * bool(units)]
        if state.field in (*STRESSES, "utilisation"):
            words.append(f"{state.surface if state.step is None else 'worst'} surface")
        words += [f"deformation x {state.scale:g}"] * bool(state.scale) + [
            "smoothed"
        ] * state.smooth
        words += [f"frame at x = {state.frame:g} m"] if state.frame is not None else []
        words += [f"worst spot {state.spot}"] * bool(state.spot)
        words += ["red: loads, black: supports"] * bool(state.loads)
        words += flaw_legend(state.shown[0].structure)
        _write(self._caption, ["   |   ".join([*words, *filter(None, [self.message])])], 200)
        self._over.SetInput(" over the allowable ")
        self._over.SetVisibility(judged)
        groups = [
            (str(k), f"{'show' if g in state.hidden else 'hide'} {g}")
            for k, g in enumerate(state.groups[:6], 1)
        ]
        rows = [
            row for pair in self._sidebar for row in (groups if pair == ("1-6", "") else [pair])
        ]
        self._keys.SetInput("\n".join(key or " " for key, _ in rows))
        self._actions.SetInput("\n".join(action or " " for _, action in rows))

    def aim(self, name: str | None = None) -> None:
        """Fit what is shown, from a named side, or at the current spot."""
        state, camera = self.state, self.camera
        name = name or (
            "body" if state.frame is not None and state.camera == "iso" else state.camera
        )
        points = np.vstack([pane.points[:: 1 + len(pane.points) // 20_000] for pane in self.panes])
        direction: Array = unit(np.array(_LOOKS[name], float))
        if state.spot and state.picked and name == "iso":
            direction = self.panes[state.picked[0]].clearest_direction(state.picked[1], state.reach)
        if not len(points):
            return
        across = unit(np.cross((0, 1, 0) if name == "plan" else (0, 0, 1), direction))
        axes = np.array([across, np.cross(direction, across), direction])
        low, high = (points @ axes.T).min(axis=0), (points @ axes.T).max(axis=0)
        centre, (wide, tall, _) = (low + high) / 2 @ axes, high - low
        width, height = self.panes[0].renderer.GetSize()
        camera.ParallelProjectionOn()
        camera.SetFocalPoint(centre)
        camera.SetPosition(centre + 2 * np.linalg.norm(high - low) * direction)
        camera.SetViewUp(axes[1])
        camera.SetParallelScale(0.6 * max(tall, wide * height / max(width, 1)) or 1.0)
        reach = 2 * float(np.linalg.norm(high - low))
        camera.SetClippingRange(0.05 * reach, 2 * reach)
        for pane in self.panes:
            pane.renderer.camera_set = True

"""The interactive window: keys, clicks and the clipping plane."""

import time
from collections.abc import Callable
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np
from vtkmodules.vtkInteractionWidgets import vtkImplicitPlaneRepresentation, vtkImplicitPlaneWidget2

from hullfem.tables import printable
from hullfem.views.scene import Scene
from hullfem.views.state import State
from hullfem.views.subjects import Mode

KEYS = [
    ("Look at", ""),
    ("n", "next worst spot"),
    ("click", "inspect an element"),
    ("c", "case, mode or envelope"),
    ("f", "field"),
    ("s", "surface"),
    ("v", "variant, or side by side"),
    ("t", "step of a nonlinear case"),
    ("shift", "with these, steps back"),
    ("", ""),
    ("Inside", ""),
    ("1-6", ""),
    ("i", "isolate each group"),
    ("\u2190 \u2192", "single frames"),
    ("x", "clipping plane; drag it"),
    ("a", "show all again"),
    ("", ""),
    ("Display", ""),
    ("+ \u2212", "deformation"),
    ("\u2191 \u2193", "colour range"),
    ("e", "mesh edges"),
    ("m", "smoothing"),
    ("l", "loads and supports"),
    ("", ""),
    ("Camera", ""),
    ("drag", "turn; with shift, pan"),
    ("wheel", "zoom"),
    ("7 8 9", "profile, plan, body"),
    ("0", "whole view"),
    ("", ""),
    ("p", "save a picture"),
    ("h", "hide this list"),
    ("q", "quit"),
]


class Window:
    def __init__(
        self, state: State, size: tuple[int, int] = (1500, 900), off_screen: bool = False
    ) -> None:
        self.state, self.scene = state, Scene(state, size, off_screen, KEYS)
        self._pressed, self._widget = (0, 0), vtkImplicitPlaneWidget2()
        self._actions = self._bindings()
        self.scene.update()
        self.scene.aim()
        self._listen()

    def _bindings(self) -> dict[str, Callable[[], None]]:
        state = self.state
        actions: dict[str, Callable[[], None]] = {"a": state.show_all, "p": self._save}
        for forward, back, move in (
            ("c", "C", state.next_case),
            ("f", "F", state.next_field),
            ("s", "S", state.next_surface),
            ("v", "V", state.next_variant),
            ("t", "T", state.next_step),
            ("n", "N", state.next_spot),
            ("i", "I", state.isolate_next),
            ("Right", "Left", state.next_frame),
            ("Up", "Down", state.stretch_range),
            ("plus", "minus", state.deform),
            ("equal", "underscore", state.deform),
            ("KP_Add", "KP_Subtract", state.deform),
        ):
            actions |= {forward: partial(move, 1), back: partial(move, -1)}
        for key, name in zip("emlxh", ("edges", "smooth", "loads", "clip", "keys"), strict=True):
            actions[key] = partial(
                lambda name: setattr(state, name, not getattr(state, name)), name
            )
        for key, name in zip("7890", ("profile", "plan", "body", "iso"), strict=True):
            actions[key] = partial(self.scene.aim, name)
        return actions | {str(k + 1): partial(state.toggle_group, k) for k in range(6)}

    def _listen(self) -> None:
        plotter = self.scene.plotter
        assert plotter.iren is not None
        plotter.iren.clear_key_event_callbacks()
        interactor = plotter.iren.interactor
        interactor.RemoveObservers(
            "CharEvent"
        )  # VTK's own keys: e would exit, and 3 turn on stereo
        interactor.AddObserver("KeyPressEvent", lambda *_: self.press(interactor.GetKeySym()))
        interactor.AddObserver("ConfigureEvent", lambda *_: self.scene.lay_out())
        interactor.AddObserver("LeftButtonPressEvent", self._on_press, 1.0)
        plotter.iren.add_observer("LeftButtonReleaseEvent", self._on_release)
        handle = vtkImplicitPlaneRepresentation()
        handle.SetPlaceFactor(1.02)
        handle.OutlineTranslationOff()
        handle.ScaleEnabledOff()
        handle.GetPlaneProperty().SetOpacity(0.12)
        handle.GetSelectedPlaneProperty().SetOpacity(0.12)
        for look in (
            handle.GetOutlineProperty(),
            handle.GetEdgesProperty(),
            handle.GetPlaneProperty(),
        ):
            look.SetColor(0.3, 0.3, 0.3)
        self._widget.SetInteractor(interactor)
        self._widget.KeyPressActivationOff()
        self._widget.SetDefaultRenderer(self.scene.panes[0].renderer)
        self._widget.SetRepresentation(handle)
        self._widget.AddObserver("InteractionEvent", lambda *_: handle.GetPlane(self.scene.plane))
        self._widget.AddObserver("EndInteractionEvent", lambda *_: self._refresh())

    def _place_plane(self) -> None:
        points, handle = self.scene.panes[0].points, self._widget.GetImplicitPlaneRepresentation()
        if self.state.clip and not self._widget.GetEnabled() and len(points):
            low, high = points.min(axis=0), points.max(axis=0)
            handle.PlaceWidget(np.column_stack([low, high]).ravel().tolist())
            handle.SetOrigin(*(low + high) / 2 + (high - low) * [0.011, 0, 0])
            handle.SetNormal(
                1 if self.scene.camera.GetDirectionOfProjection()[0] >= 0 else -1, 0, 0
            )
            handle.GetPlane(self.scene.plane)
        self._widget.SetEnabled(self.state.clip)

    def _refresh(self) -> None:
        origin = self.scene.plane.GetOrigin()
        clipped = (
            f" - clipped at ({origin[0]:.2f}, {origin[1]:.2f}, {origin[2]:.2f})" * self.state.clip
        )
        window = self.scene.plotter.render_window
        assert window is not None
        window.Render()
        window.SetWindowName(printable(self.state.title()) + clipped)

    def _framing(self) -> tuple[Any, ...]:
        """When this changes, the camera is aimed anew."""
        state = self.state
        return (
            state.spot,
            state.frame is None,
            len(state.shown),
            round(state.shown[0].structure.mesh.size, 1),
        )

    def press(self, key: str) -> None:
        if key in ("q", "Escape"):
            assert self.scene.plotter.iren is not None
            self.scene.plotter.iren.terminate_app()
        elif key in self._actions:
            before, self.scene.message = self._framing(), ""
            self._actions[key]()
            self._place_plane()
            self.scene.update()
            if self._framing() != before:
                self.scene.aim()
            self._refresh()

    def _on_press(self, interactor: Any, _: str) -> None:
        self._pressed = interactor.GetEventPosition()

    def _on_release(self, *_: Any) -> None:
        assert self.scene.plotter.iren is not None
        x, y = self.scene.plotter.iren.get_event_position()
        if abs(x - self._pressed[0]) + abs(y - self._pressed[1]) < 4:
            self.click(x, y)

    def click(self, x: int, y: int) -> None:
        self.state.picked = None
        for index, pane in enumerate(self.scene.panes):
            if pane.renderer.IsInViewport(x, y) and (element := pane.element_at(x, y)) is not None:
                self.state.picked = index, element
        self.scene.update()
        self._refresh()

    def _save(self) -> None:
        path = next(p for k in count(1) if not (p := Path(f"hullfem-{k}.png")).exists())
        keys, self.state.keys = self.state.keys, False
        self.scene.update()
        try:
            self.scene.plotter.render()
            self.scene.plotter.screenshot(path)
            self.scene.message = f"saved {path}"
        except OSError as error:
            self.scene.message = f"{path} could not be saved: {error.strerror}"
        self.state.keys = keys

    def tick(self, seconds: float) -> None:
        """A mode swings once in two seconds."""
        if self.state.swings:
            for pane in self.scene.panes:
                pane.swing(self.state.scale * np.cos(np.pi * seconds))
            self._refresh()

    def run(self) -> None:
        if any(isinstance(subject, Mode) for subject in self.state.subjects):
            assert self.scene.plotter.iren is not None
            interactor = self.scene.plotter.iren.interactor
            interactor.Initialize()
            interactor.AddObserver("TimerEvent", lambda *_: self.tick(time.monotonic()))
            interactor.CreateRepeatingTimer(60)
        self.scene.plotter.show(title=printable(self.state.title()))

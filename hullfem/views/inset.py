"""The load-deflection curve in the corner of a pane, with a dot on the step that is shown."""

import numpy as np
import pyvista as pv
from vtkmodules.vtkRenderingCore import vtkActor2D, vtkCoordinate, vtkPolyDataMapper2D

from hullfem.arrays import Array
from hullfem.results.nonlinear import NonlinearPath

CORNER = np.array([0.74, 0.08])
SIZE = np.array([0.23, 0.22])
"""The lower left corner of the plot, and its size, as shares of the pane."""
_DOT_PIXELS = 10


def _actor(points: Array, colour: str) -> vtkActor2D:
    """Return a line through (n, 2) points of the unit square, or a dot at one."""
    placed = np.pad(CORNER + SIZE * points, ((0, 0), (0, 1)))
    in_pane = vtkCoordinate()
    in_pane.SetCoordinateSystemToNormalizedViewport()
    mapper = vtkPolyDataMapper2D()
    mapper.SetInputData(pv.lines_from_points(placed) if len(placed) > 1 else pv.PolyData(placed))
    mapper.SetTransformCoordinate(in_pane)
    actor = vtkActor2D()
    actor.SetMapper(mapper)
    actor.GetProperty().SetColor(pv.Color(colour).float_rgb)
    actor.GetProperty().SetLineWidth(2)
    actor.GetProperty().SetPointSize(_DOT_PIXELS)
    return actor


def curve_actors(path: NonlinearPath, step: int) -> list[vtkActor2D]:
    """Return the axes, the branches of the curve, and the dot."""
    loads = path.factors if path.forces is None else path.forces
    points = np.column_stack([path.deflections, loads])
    low = np.minimum(points.min(axis=0), 0)
    extent = points.max(axis=0) - low
    points = (points - low) / np.where(extent > 0, extent, 1)
    return [
        _actor(np.array([[0.0, 1], [0, 0], [1, 0]]), "#9a9a9a"),
        *(_actor(points[branch], "#1a1a1a") for branch in path.branches),
        _actor(points[[step]], "#f26a00"),
    ]

"""Marks the flaws of a mesh in a picture: gaps, loose joints, and what was left out."""

import numpy as np
import pyvista as pv
from scipy.spatial import KDTree

from hullfem.arrays import Array
from hullfem.meshing.labelled import LabelledMesh

FLAW_COLOUR = "#e6007e"
_RADIUS = 1 / 200
"""The radius of a mark, as a share of the diagonal of what is shown."""
_NEAR_SHOWN = 0.25
"""A flaw that is further than this beyond what is shown, in m, is not marked."""


def flaw_marks(structure: LabelledMesh, visible: Array, moved_nodes: Array) -> pv.PolyData:
    """Return a ball at each flaw among the visible elements.

    Args:
        structure: The mesh.
        visible: A mask of the elements that are shown.
        moved_nodes: Where its nodes are drawn. A mark moves with the nearest of them.
    """
    if not structure.flaws or not visible.any():
        return pv.PolyData()
    mesh = structure.mesh
    shown = np.unique(mesh.element_nodes[visible])
    low = mesh.nodes[shown].min(axis=0)
    high = mesh.nodes[shown].max(axis=0)
    places = np.vstack([flaw.places for flaw in structure.flaws])
    places = places[np.abs(places[:, 0] - places[:, 0].clip(low[0], high[0])) < _NEAR_SHOWN]
    if not len(places):
        return pv.PolyData()
    _, nearest = KDTree(mesh.nodes[shown]).query(places)
    places = places + (moved_nodes - mesh.nodes)[shown[nearest]]
    radius = _RADIUS * np.linalg.norm(high - low)
    ball = pv.Sphere(radius=radius, theta_resolution=10, phi_resolution=8)
    return pv.PolyData(places).glyph(orient=False, scale=False, geom=ball)


def flaw_legend(structure: LabelledMesh) -> list[str]:
    """Return words for the caption that say what the marks are; none if there are no marks."""
    labels = dict.fromkeys(flaw.label for flaw in structure.flaws)
    return [f"pink balls: {', '.join(labels)}"] if labels else []

"""Covers the surfaces of an IGES or a STEP file with triangles, by gmsh's OpenCASCADE."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from hullfem.arrays import Array
from hullfem.errors import InputError
from hullfem.meshing.gmsh_session import session

_MILLIMETRE = 1e-3
"""OpenCASCADE converts from the unit that a file states into this one, in metres."""
_SAG = 4e-4
"""How far a triangle may lie from its surface, as a share of the whole shape's least extent."""
_MOST_SLENDER = 100
"""The least extent counts as the greatest over this, at least, for a flat shape has none."""
_SLIVER = 1e-5
"""A surface with less than this share of the shape's outline may be left without triangles."""
_TRIANGLE = 2
_OPTIONS = {
    "Mesh.StlLinearDeflection": 1.0,  # set once the size is known
    "Mesh.StlLinearDeflectionRelative": 0,
    "Mesh.StlAngularDeflection": 0.5,
    "Geometry.OCCImportLabels": 0,
    "Geometry.OCCScaling": 1,
}
_STANDARD_OUTPUT = 1


@contextmanager
def _silenced() -> Iterator[None]:
    """Hide what OpenCASCADE prints, for which gmsh has no option."""
    sys.stdout.flush()
    kept = os.dup(_STANDARD_OUTPUT)
    try:
        with Path(os.devnull).open("w") as nowhere:
            os.dup2(nowhere.fileno(), _STANDARD_OUTPUT)
            yield
    finally:
        os.dup2(kept, _STANDARD_OUTPUT)
        os.close(kept)


def _triangles(gmsh: Any) -> Array:
    surfaces = gmsh.model.getEntities(2)
    if not surfaces:
        curves = len(gmsh.model.getEntities(1))
        raise InputError(
            f"has {curves} curves and no surface. Loft the curves and export the surface, or give "
            'their points as a table, with "offsets" under [hull].'
        )
    box = np.reshape(gmsh.model.getBoundingBox(-1, -1), (2, 3))
    least, middle, greatest = np.sort(box[1] - box[0])
    gmsh.option.setNumber("Mesh.StlLinearDeflection", _SAG * max(least, greatest / _MOST_SLENDER))
    gmsh.model.mesh.importStl()
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    places = np.zeros((int(tags.max(initial=0)) + 1, 3))
    places[tags] = coordinates.reshape(-1, 3)

    patches = []
    for _, surface in surfaces:
        corners = gmsh.model.mesh.getElementsByType(_TRIANGLE, surface)[1]
        if not len(corners) and gmsh.model.occ.getMass(2, surface) > _SLIVER * middle * greatest:
            raise InputError(
                f"surface {surface} of {len(surfaces)} cannot be covered with triangles. Check its "
                "trimming, or export the hull as STL."
            )
        patches.append(places[corners.reshape(-1, 3)])
    return _MILLIMETRE * np.vstack(patches)


def tessellate(path: Path) -> Array:
    """Return the (n, 3, 3) triangles, in metres, of a file whose name ends in .igs or .stp."""
    with session(_OPTIONS) as gmsh, _silenced():
        their_unit = gmsh.option.getString("Geometry.OCCTargetUnit")
        if their_unit:  # OpenCASCADE refuses any unit until it has read a file
            gmsh.option.setString("Geometry.OCCTargetUnit", "MM")
        try:
            gmsh.model.occ.importShapes(str(path), highestDimOnly=False)
            gmsh.model.occ.synchronize()
            return _triangles(gmsh)
        except Exception as error:
            if type(error) is not Exception:  # gmsh raises no class of its own
                raise
            raise InputError("has no shape that can be read. Export it again.") from None
        finally:
            gmsh.option.setString("Geometry.OCCTargetUnit", their_unit)

"""Covers the surfaces of an IGES or a STEP file with triangles, by gmsh's OpenCASCADE.

That runs in a process of its own, since a damaged file can crash it, and since it prints as it reads.
"""

import os
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np

from hullfem.arrays import Array
from hullfem.errors import HullfemError, InputError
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
_PATIENCE_S = 90
_BYTES_PER_S = 30e3
"""Reading may take so long, and a second more for so many bytes. Damage can make it endless."""


def _triangles(gmsh: Any) -> Array:
    surfaces = gmsh.model.getEntities(2)
    if not surfaces:
        curves = len(gmsh.model.getEntities(1))
        if not curves:
            raise InputError("has no surface that can be read. Export it again, or as STL.")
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


def _convert(path: Path) -> None:
    """Write a file's triangles beside it, or else the reason why there are none."""
    try:
        with session(_OPTIONS) as gmsh:
            gmsh.model.occ.importShapes(str(path), highestDimOnly=False)
            gmsh.model.occ.synchronize()
            np.save(path.with_suffix(".npy"), _triangles(gmsh))
    except HullfemError as error:
        path.with_suffix(".txt").write_text(str(error), "utf-8")


def tessellate(path: Path) -> Array:
    """Return the (n, 3, 3) triangles, in metres, of an .igs or .stp file in a scratch folder."""
    patience = _PATIENCE_S + path.stat().st_size / _BYTES_PER_S
    places = {"PYTHONPATH": os.pathsep.join(sys.path)}
    command = [sys.executable, "-P", "-m", __name__, str(path)]
    try:
        done = subprocess.run(
            command, env=os.environ | places, capture_output=True, timeout=patience
        )
    except subprocess.TimeoutExpired:
        raise InputError(
            f"was not read within {patience:.0f} s. Export the hull's shell alone, or as STL."
        ) from None
    if path.with_suffix(".txt").exists():
        raise InputError(path.with_suffix(".txt").read_text("utf-8"))
    if done.returncode:
        raise InputError("has no shape that can be read. Export it again, or as STL.")
    return np.load(path.with_suffix(".npy"))


if __name__ == "__main__":
    _convert(Path(sys.argv[1]))

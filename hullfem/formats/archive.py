"""Dataclasses of arrays in one .npz file: the arrays as they are, the rest as a JSON tree.

The tags in `STORED_CLASSES`, and the names of those classes' fields, are the stored format. A class
may be renamed or moved, and a field may be added with a default. Anything else needs a new format
number and a migration.
"""

import json
from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np

from hullfem import fem
from hullfem.fatigue.curves import Curve
from hullfem.formats.upgrades import upgraded
from hullfem.geometry.topology.members import Member
from hullfem.loads.records import Figure, LoadRecord, Setup
from hullfem.meshing.flaws.records import Flaw
from hullfem.meshing.labelled import LabelledMesh
from hullfem.model.profiles import Flange, Profile
from hullfem.results.element_checks import Judged
from hullfem.results.local_bending import LocalBending
from hullfem.results.nonlinear import Limit, NonlinearPath
from hullfem.results.refinement import Refinement
from hullfem.results.result import Result
from hullfem.results.screening import Screening
from hullfem.results.submodel import Submodel

STORED_CLASSES: dict[str, type] = {
    "BeamLoad": fem.BeamLoad,
    "Beams": fem.Beams,
    "BeamSection": fem.BeamSection,
    "BodyLoad": fem.BodyLoad,
    "Case": fem.Case,
    "Equation": fem.Equation,
    "FaceLoad": fem.FaceLoad,
    "Masses": fem.Masses,
    "Mesh": fem.Mesh,
    "ModeRange": fem.ModeRange,
    "Modes": fem.Modes,
    "NodalLoad": fem.NodalLoad,
    "Shells": fem.Shells,
    "ShellSection": fem.ShellSection,
    "Solids": fem.Solids,
    "SolidSection": fem.SolidSection,
    "Solution": fem.Solution,
    "Springs": fem.Springs,
    "Stresses": fem.Stresses,
    "Support": fem.Support,
    "SurfaceLoad": fem.SurfaceLoad,
    "TemperatureLoad": fem.TemperatureLoad,
    "Water": fem.Water,
    "Curve": Curve,
    "Figure": Figure,
    "Flange": Flange,
    "Flaw": Flaw,
    "Profile": Profile,
    "Judged": Judged,
    "LabelledMesh": LabelledMesh,
    "Limit": Limit,
    "LoadRecord": LoadRecord,
    "LocalBending": LocalBending,
    "Member": Member,
    "NonlinearPath": NonlinearPath,
    "Refinement": Refinement,
    "Result": Result,
    "Screening": Screening,
    "Setup": Setup,
    "Submodel": Submodel,
}
"""Each class by the tag that stands for it in a file. A tag never changes, whatever its class is
called."""
_TAGS = {kind: tag for tag, kind in STORED_CLASSES.items()}
_INLINE = 64
"""Arrays up to this size go into the tree; a file entry for each would be slow."""


def _stored(value: Any) -> list[str]:
    return [each.name for each in fields(value) if each.metadata.get("stored", True)]


def write_archive(path: Path, root: object, shared: Mapping[str, object]) -> None:
    """Objects in `shared` are stored elsewhere, and only named here."""
    arrays: dict[str, Any] = {}
    names = {id(value): name for name, value in shared.items()}

    def encode(value: Any) -> Any:
        if id(value) in names:
            return {"shared": names[id(value)]}
        if isinstance(value, np.ndarray):
            if value.size <= _INLINE:
                return {
                    "values": value.ravel().tolist(),
                    "shape": value.shape,
                    "dtype": value.dtype.str,
                }
            arrays[f"a{len(arrays)}"] = value
            return {"array": f"a{len(arrays) - 1}"}
        if isinstance(value, tuple | list):
            return [encode(item) for item in value]
        if type(value) in _TAGS:
            return {
                "class": _TAGS[type(value)],
                "fields": {name: encode(getattr(value, name)) for name in _stored(value)},
            }
        return value.item() if isinstance(value, np.generic) else value

    tree = json.dumps(encode(root)).encode()
    with path.open("wb") as file:
        np.savez(file, tree=np.frombuffer(tree, np.uint8), **arrays)


def read_archive(path: Path, shared: Mapping[str, object]) -> Any:
    with path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:

        def decode(node: Any) -> Any:
            if isinstance(node, list):
                return tuple(decode(item) for item in node)
            if not isinstance(node, dict):
                return node
            if "class" in node:
                values = {name: decode(value) for name, value in node["fields"].items()}
                return STORED_CLASSES[node["class"]](**upgraded(node["class"], values))
            if "values" in node:
                return np.array(node["values"], node["dtype"]).reshape(node["shape"])
            return shared[node["shared"]] if "shared" in node else arrays[node["array"]]

        return decode(json.loads(arrays["tree"].tobytes()))

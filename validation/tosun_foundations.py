"""The stresses in Tosun's (2013) engine foundations, read as we take ANSYS to have given his."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.spatial import KDTree

import hullfem
from hullfem import fem
from hullfem.fem.stresses import tensors
from validation.fitting import cached, solved
from validation.mechanism import Table, judge, references
from validation.tosun import MODEL

HIS_MESH_MM = 43
CASES = ("still-water", "inertia")
_FOOTPRINT = 0.1
"""His forces act on connections and ours at points, so stresses this near, in m, are left out."""


def _load_points(model: hullfem.Model) -> list[tuple[float, float, float]]:
    mounts = [mount for item in model.equipment for mount in item.mounts_m]
    pillars = [load.at_m for load in model.cases[0].loads if isinstance(load, hullfem.PointLoad)]
    return [*mounts, *pillars]


@cached
def measure(model: hullfem.Model, cases: Sequence[str]) -> dict[str, float]:
    """Return the greatest stresses of the whole model, in MPa.

    ANSYS gives one component in the global axes, by default the normal stress along x and the
    shear stress in the xy plane.
    """
    values = {}
    for result in solved(model, cases):
        mesh = result.mesh
        count = len(mesh.shells)
        distances, _ = KDTree(_load_points(model)).query(mesh.centres)
        is_clear = distances > _FOOTPRINT
        in_plane = mesh.shell_axes[:, :2]
        on_faces = result.stresses.shells[:, ::2]
        in_space = np.einsum("nia,nfij,njb->nfab", in_plane, tensors(on_faces), in_plane)
        in_beams = np.abs(result.field("normal")[count:])
        runs_along = np.abs(mesh.beam_axes[:, 0, 0]) > 0.5
        stresses = {
            "normal": np.append(np.abs(in_space[..., 0, 0]).max(axis=1), in_beams * runs_along),
            "shear": np.append(np.abs(in_space[..., 0, 1]).max(axis=1), np.zeros_like(in_beams)),
            "von_mises": np.append(fem.von_mises(on_faces).max(axis=1), in_beams),
        }
        for name, stress in stresses.items():
            values[f"{result.name}.{name}"] = float(stress[is_clear].max()) / 1e6
    return values


def tables() -> Iterator[Table]:
    model = hullfem.load(MODEL).changed({"mesh.size_mm": HIS_MESH_MM})
    values = {"hullfem": measure(model, CASES)}
    yield judge("tosun-foundations", references("tosun-foundations"), values, as_ratio=True)

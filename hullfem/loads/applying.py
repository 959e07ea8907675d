"""The two ways in which any load reaches a mesh: as a pressure on plating, or at points.

A box is a (3, 2) array of the least and greatest x, y and z, in metres. A load at a point is six
numbers: the force along x, y and z in N, and the moment about them in N m.
"""

from collections.abc import Callable, Sequence

import numpy as np

from hullfem import fem
from hullfem.arrays import Array, resultant
from hullfem.errors import InputError
from hullfem.fem.solution import place_words
from hullfem.loads.plan import Scene
from hullfem.meshing.region import CENTRE_PLANE
from hullfem.model.schema import TOLERANCE

EVERYWHERE = np.array([[-np.inf, np.inf]] * 3)
"""The box without limits."""
REACH = 0.05
"""How far, in metres, a point or line load may be from the plating that takes it."""
ALL_PARTS = [0, 1, 2, 3, 4, 5]
SYMMETRIC_PARTS = [0, 2, 4]
"""Of the six parts of a load, the force along x and z and the moment about y."""
ANTISYMMETRIC_PARTS = [1, 3, 5]
"""The force along y, and the moments about x and z."""
MIRROR = np.array([1.0, -1.0, 1.0])
"""The factors that take a point or a force to the other side of the ship."""
_MIRROR_LOAD = np.concatenate([MIRROR, -MIRROR])
"""The same for a force and a moment, whose sense a mirror reverses."""


def below(height: float) -> Array:
    """Return the box that holds everything up to a height."""
    return np.array([[-np.inf, np.inf], [-np.inf, np.inf], [-np.inf, height]])


def mirrored_box(box: Array) -> Array:
    """Return the same box on the other side of the ship."""
    along, (least_y, greatest_y), up = box
    return np.array([along, [-greatest_y, -least_y], up])


def total(scene: Scene, loads: Sequence[fem.Load]) -> Array:
    """Return the force of some loads, and their moment about the origin."""
    mesh = scene.structure.mesh
    return resultant(mesh.nodes, fem.nodal_loads(mesh, loads))


def off_the_elements(mesh: fem.Mesh, loads: Sequence[fem.Load]) -> Array:
    """Return, as (nodes, 6), the part of some loads that acts directly on nodes and point masses."""
    on_elements = fem.nodal_loads(mesh, loads, np.ones(mesh.element_count, bool))
    return fem.nodal_loads(mesh, loads) - on_elements


def plating(scene: Scene, names: Sequence[str]) -> Array:
    """Return the indices of the shells of some members, entries or groups.

    A plate that the model has, but this part of the hull lacks, adds none and is no error.
    """
    structure = scene.structure
    in_model = {each.name for each in scene.model.strakes}
    in_model |= {each.name for each in (*scene.model.transverse_plates, *scene.model.plates)}
    in_mesh = {name for each in structure.members for name in (each.name, each.entry, each.group)}
    elsewhere = in_model - in_mesh
    chosen = structure.select([name for name in names if name not in elsewhere])
    return np.flatnonzero(chosen[: len(structure.mesh.shells)])


def press(
    scene: Scene,
    names: Sequence[str],
    size: Callable[[Array], Array] | float,
    box: Array = EVERYWHERE,
    direction: Array | None = None,
) -> fem.SurfaceLoad:
    """Return a pressure on the outside of some members.

    Args:
        scene: What it lands on.
        names: The members, entries or groups that are pressed.
        size: The pressure in Pa, or a function that gives it at (n, 3) points.
        box: Its limits. They need not follow the edges of elements.
        direction: The unit vector that it acts along, if not the plating's normal.
    """
    intensity = size if callable(size) else lambda points: np.full(len(points), size)
    return fem.patch_load(scene.structure.mesh, plating(scene, names), intensity, box, direction)


def nodal_areas(scene: Scene, names: Sequence[str], boxes: Sequence[Array]) -> Array:
    """Return each node's share of the area of some members within some boxes, in square metres."""
    # A unit pressure in one fixed direction gives forces that are equal to the areas.
    forward = np.array([1.0, 0.0, 0.0])
    patches = [press(scene, names, 1.0, box, forward) for box in boxes]
    return fem.nodal_loads(scene.structure.mesh, patches)[:, 0]


def at_points(scene: Scene, points: Array, loads: Array, mirror: bool = False) -> list[fem.Load]:
    """Put concentrated loads on the nearest plating.

    Args:
        scene: What they land on.
        points: The (n, 3) places.
        loads: The (n, 6) loads on the whole ship. A model that ends in a plane of symmetry takes
            half of a load in that plane.
        mirror: Whether each load that is off the centreline has a twin on the other side.
    """
    region = scene.region
    if mirror and not region.half:
        off_centre = np.abs(points[:, 1]) > TOLERANCE
        points = np.vstack([points, points[off_centre] * MIRROR])
        loads = np.vstack([loads, loads[off_centre] * _MIRROR_LOAD])
    planes = list(region.mirror_planes)
    if region.half:
        planes.append(CENTRE_PLANE)
    for axis, at in planes:
        in_plane = np.abs(points[:, axis] - at) < TOLERANCE
        loads = np.where(in_plane[:, None], loads / 2, loads)
    load, distances = fem.load_at_points(scene.structure.mesh, points, loads)
    if distances.max() > REACH:
        raise InputError(
            f"hits nothing: its point {place_words(points[distances.argmax()])} is "
            f"{distances.max():.2f} m from the nearest plating in this case. Move it onto a member."
        )
    return [load]


def check_half_model(loads: Sequence[fem.Load], centreline: str) -> None:
    """Refuse an acceleration that lacks the symmetry of a half-breadth case.

    Such a case stands for its mirror image too, where a sideways acceleration would be reversed.
    """
    symmetry = "antisymmetry" if centreline == "antisymmetry" else "symmetry"
    factors = -_MIRROR_LOAD if symmetry == "antisymmetry" else _MIRROR_LOAD
    for load in loads:
        if isinstance(load, fem.BodyLoad) and not np.allclose(load.values, load.values * factors):
            raise InputError(
                f'does not have the {symmetry} of this half-breadth case. Use breadth = "full".'
            )

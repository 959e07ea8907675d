"""Cuts an opening in a strake or a girder's web, by meshing the patch around it anew.

The patch is meshed as it is seen square to the plating at the opening's centre. Its new nodes are
then put back on the plating, which may be curved.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import shapely

from hullfem.arrays import Array, unit
from hullfem.errors import InputError
from hullfem.fem import locating
from hullfem.geometry import graph
from hullfem.geometry.areas import GRID
from hullfem.geometry.topology.parts import at_x
from hullfem.meshing.assemble import Builder, Elements
from hullfem.meshing.connectivity import pieces
from hullfem.meshing.dividing import subdivide
from hullfem.meshing.edges import Adjacency, among
from hullfem.meshing.parts import ALONG, Block, gauge
from hullfem.meshing.plates import planar
from hullfem.model.outfit import Opening

NEAR_THE_PLANE = 0.05
"""How far, in metres, an opening's centre may be from its plating."""
_IN_THE_PLANE = 0.005
"""Plating that is within this of one plane, in metres, is flat."""
_STEEPEST_DEG = 50
"""Plating at an opening may turn this far from its direction at the centre."""
_FOLD = np.radians(3)
"""Where shells meet at more than this angle, the line between them stays a line of the mesh."""
_RIM_SLACK = 1.2
"""An edge on the rim may be this many times the wanted size, so that no facet of it is halved."""
_GROWTH = 0.5
"""Edges grow by this share of their distance from the rim."""


@dataclass(frozen=True, eq=False)
class _PlatingAxes:
    """Axes in the plating at an opening.

    Attributes:
        centre: The opening's centre, as given.
        axes: The rows are unit vectors along the ship, across it in the plating, and normal to it.
        lift: The distance from that centre to the plating, along the normal.
    """

    centre: Array
    axes: Array
    lift: float

    def local(self, points: Array) -> Array:
        """Return points in these axes, so that the third coordinate is zero on the plating."""
        return (points - self.centre) @ self.axes.T - [0, 0, self.lift]


def greatest_rise(opening: Opening) -> float:
    """Return how far curved plating at an opening's rim may be from the plane at its centre, in m."""
    return NEAR_THE_PLANE + opening.width_m / 2 * np.tan(np.radians(_STEEPEST_DEG) / 2)


def _corners(points: Array, elements: Elements) -> Array:
    """Return each element's four corner points. Its first stands in for any that it lacks."""
    return points[np.where(elements.nodes < 0, elements.nodes[:, :1], elements.nodes)]


def _normals(corners: Array) -> Array:
    return unit(np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]))


def _plating_axes(corners: Array, centre: Array) -> _PlatingAxes:
    """Return the axes at the place, on shells with these corners, that is nearest to a centre."""
    if len(corners):
        (shells,), _, (arms,) = locating.candidates(corners, centre[None])
        distances = np.linalg.norm(arms, axis=1)
        meeting_there = shells[distances < distances.min() + graph.WELD]
        normal = unit(_normals(corners[meeting_there]).sum(axis=0))
        lift = -arms[distances.argmin()] @ normal
        if abs(lift) <= NEAR_THE_PLANE:
            across = unit(np.cross(normal, ALONG))
            return _PlatingAxes(centre, np.array([np.cross(across, normal), across, normal]), lift)
    raise InputError('its centre is not on its member. Check "centre_m" and "on".')


def _smoothly_joined(shells: Elements, may_join: Callable[[Array, Array], Array]) -> Array:
    """Return a label for each shell, which is equal for those that are joined along edges.

    Args:
        shells: The shells.
        may_join: Gives a mask of the pairs of neighbours, by their indices, that count as joined.
    """
    adjacency = Adjacency.of(shells.nodes)
    first = adjacency.side_cell
    second = adjacency.first_cell[adjacency.side_edge]
    is_joined = may_join(first, second)
    return pieces(first[is_joined], second[is_joined], len(shells))


def _facets(shells: Elements, points: Array) -> Array:
    """Return a label for each shell, which is equal for those with no fold between them."""
    normals = _normals(_corners(points, shells))
    return _smoothly_joined(
        shells, lambda first, second: (normals[first] * normals[second]).sum(axis=1) > np.cos(_FOLD)
    )


def _is_in_patch(shells: Elements, local: Array, hole: shapely.Polygon, margin: float) -> Array:
    """Return a mask of the shells to mesh anew, from the nodes in the plating's axes."""
    corners = _corners(local, shells)
    shapes = shapely.convex_hull(shapely.multipoints(corners[:, :, :2]))
    off_plane = np.abs(corners[:, :, 2])
    is_near = shapely.dwithin(shapes, hole, margin)
    is_cut = np.zeros(len(shells), bool)
    is_cut[is_near] = shapely.area(shapely.intersection(shapes[is_near], hole)) > 1e-8
    # Other plating of the same member may lie behind the opening, and is left whole.
    sheet = _smoothly_joined(shells, lambda first, second: is_cut[first] & is_cut[second])
    is_cut &= np.isin(sheet, sheet[is_cut & (off_plane.min(axis=1) < NEAR_THE_PLANE)])
    if not is_cut.any():
        raise InputError("cuts no plating. Move it, or check its size.")
    is_flat = off_plane.max(axis=1) < _IN_THE_PLANE
    if is_flat[is_cut].all():
        return is_near & is_flat
    is_facing = _normals(corners)[:, 2] > np.cos(np.radians(_STEEPEST_DEG))
    if not is_facing[is_cut].all():
        raise InputError(
            f"its plating turns by more than {_STEEPEST_DEG}° between its centre and its edge. "
            "Move it, or make it smaller."
        )
    is_near &= is_facing
    sheet = _smoothly_joined(shells, lambda first, second: is_near[first] & is_near[second])
    return is_near & np.isin(sheet, sheet[is_cut])


def _on_plating(flat: Array, flat_corners: Array, corners: Array) -> Array:
    """Return the x, y and z of (n, 2) points, on shells whose corners are given both ways."""
    if not len(flat):
        return np.zeros((0, 3))
    found = locating.nearest(at_x(flat_corners), at_x(flat))
    return np.einsum("nc,nck->nk", found.shapes, corners[found.elements])


def _without_stiffeners_on(
    cut_edges: Array, opening: Opening, builder: Builder, points: Array, elements: Elements
) -> Elements:
    """Return the elements without the lengths of stiffener, or of cut girder, on some edges."""
    gives_way = [
        each.kind == "stiffener" or (each.kind == "girder" and each.entry in opening.cuts)
        for each in builder.members
    ]
    is_stiffener = np.array(gives_way)[elements.member]
    corners_x = _corners(points, elements)[:, :, 0]
    aft_ends = corners_x.min(axis=1)
    forward_ends = corners_x.max(axis=1)
    is_cut = np.zeros(len(elements), bool)
    for edge in cut_edges:
        stands_on_it = is_stiffener & (np.isin(elements.nodes, edge).sum(axis=1) == 2)
        same_member = np.isin(elements.member, elements.member[stands_on_it])
        aft, forward = np.sort(points[edge, 0])
        is_cut |= same_member & (aft_ends > aft - 1e-6) & (forward_ends < forward + 1e-6)
    return elements[~is_cut]


def _shared_with(elements: Elements, edges: Array) -> Array:
    """Return those of some edges that the elements have too."""
    touching = elements.nodes[np.isin(elements.nodes, edges).any(axis=1)]
    return edges[among(edges, Adjacency.of(touching).ends)]


def _outline_graph(
    held: Array,
    held_edges: Array,
    areas: list[shapely.Geometry],
    hole: shapely.Polygon,
    rim_size: float,
    size: float,
) -> tuple[Array, Array]:
    """Return the points and edges that bound the new patch.

    Args:
        held: The points that it shares with other elements. They come first in the result.
        held_edges: The edges between those, which stay whole. Free edges and seams are divided.
        areas: What the patch covers, less the hole.
        hole: The opening.
        rim_size: The length of an edge at the opening, in metres.
        size: That of one far from it.
    """
    rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(areas))]
    points, chains = graph.joined(held, held_edges, rings)
    edges = graph.edges_of(chains)
    loose = edges[~among(edges, held_edges)]
    distances = shapely.distance(hole, shapely.linestrings(points[loose]))
    sizes = np.minimum(size, _RIM_SLACK * rim_size + _GROWTH * distances)
    points, inner = subdivide(points, loose, sizes)
    divided = [graph.refined(chain, inner) for chain in chains]
    return points, graph.edges_of([*divided, *held_edges.tolist()])


def _rim_gauges(
    builder: Builder, patch: Elements, points: Array, hole: shapely.Polygon
) -> Elements:
    """Return a gauge on each edge of a new patch that lies on the opening's rim."""
    adjacency = Adjacency.of(patch.nodes)
    free_edges = adjacency.ends[adjacency.side_edge[adjacency.is_free_side]]
    middles = shapely.points(points[free_edges].mean(axis=1))
    rim = free_edges[shapely.distance(hole, middles) < graph.WELD]
    member = list(builder.members)[patch.member[0]]
    sheet = list(builder.parts)[patch.part[0]]
    return builder.rows([Block(member, gauge(sheet.material), rim, central=bool(patch.central[0]))])


def cut_opening(
    builder: Builder,
    points: Array,
    elements: Elements,
    opening: Opening,
    centre: Array,
    size: float,
) -> tuple[Array, Elements]:
    """Return the points and elements with an opening cut in them.

    Stiffeners that cross the opening stop short of it. Frames and girders span it, unless it
    names them in `cuts`.

    Args:
        builder: What numbered the elements' members and parts.
        points: The (n, 3) nodes so far.
        elements: The elements so far.
        opening: The entry.
        centre: Its centre, on the side of the ship that is being meshed.
        size: The size of the elements, in metres.
    """
    is_named = np.array(
        [
            each.is_longitudinal and (each.name in opening.on or each.entry in opening.on)
            for each in builder.members
        ]
    )
    named = np.flatnonzero(is_named[elements.member] & ~elements.is_beam)
    axes = _plating_axes(_corners(points, elements[named]), centre)
    local = axes.local(points)
    flat = local[:, :2]
    hole = opening.outline(np.zeros(2))
    margin = max(0.7 * size, min(opening.radius_m, 3 * size))  # room for the elements to grow
    replaced = named[_is_in_patch(elements[named], local, hole, margin)]
    old_patch = elements[replaced]

    old_edges = Adjacency.of(old_patch.nodes).ends
    is_cut = shapely.intersects(hole.buffer(-graph.WELD), shapely.linestrings(flat[old_edges]))
    rest = _without_stiffeners_on(
        old_edges[is_cut], opening, builder, points, elements.without(replaced)
    )
    shared_edges = _shared_with(rest, old_edges)
    held = np.unique(shared_edges)

    # The seams between members, those around inserts, and folds stay where they are.
    traits = np.column_stack([old_patch.member, old_patch.part, _facets(old_patch, points)])
    _, example, kind = np.unique(traits, axis=0, return_index=True, return_inverse=True)
    shapes = shapely.polygons(_corners(flat, old_patch))
    areas = [
        shapely.union_all(shapes[kind == k], grid_size=GRID) - hole for k in range(len(example))
    ]

    rim_size_mm = opening.edge_size_mm or 1000 * max(opening.radius_m / 3, size / 2)
    held_edges = np.searchsorted(held, shared_edges)
    outline, edges = _outline_graph(flat[held], held_edges, areas, hole, rim_size_mm / 1000, size)
    patch_points, cells, area = planar.fill_areas(outline, edges, areas, size, graded=True)
    patch = replace(old_patch[example[area]], nodes=cells)
    gauges = _rim_gauges(builder, patch, patch_points, hole)

    added = _on_plating(
        patch_points[len(held) :], _corners(flat, old_patch), _corners(points, old_patch)
    )
    number = np.append(held, len(points) + np.arange(len(added)))
    parts = [rest, patch.renumbered(number), gauges.renumbered(number)]
    return np.vstack([points, added]), Elements.joined(parts)

"""Small hulls of triangles whose volumes are known in closed form, and writers of their files."""

import numpy as np


def grid(points):
    """The triangles of an (m, n, 3) grid of points."""
    points = np.asarray(points, float)
    a, b, c, d = points[:-1, :-1], points[1:, :-1], points[1:, 1:], points[:-1, 1:]
    return np.stack([a, b, c, a, c, d], axis=2).reshape(-1, 3, 3)


def prism(section, aft=0.0, forward=20.0):
    return grid([[[x, y, z] for y, z in section] for x in (aft, forward)])


def wall(x, low_y, high_y, low_z, high_z):
    return grid([[[x, y, z] for y in (low_y, high_y)] for z in (low_z, high_z)])


def box(aft, forward, low_y, high_y, low_z, high_z):
    ring = [(low_y, low_z), (high_y, low_z), (high_y, high_z), (low_y, high_z), (low_y, low_z)]
    ends = [wall(x, low_y, high_y, low_z, high_z) for x in (aft, forward)]
    return np.vstack([prism(ring, aft, forward), *ends])


def both_sides(half):
    return np.vstack([half, half * [1, -1, 1]])


CHINED = [(0, 0), (2, 1), (2, 3)]
"""Half a section. A whole prism of it, 20 m long, holds 120 m³ below z = 2."""


def wigley(stations=41, waterlines=21):
    """Half a Wigley hull of 100 x 10 x 6.25 m below z = 0, which holds 4/9 of its box."""
    x, z = np.meshgrid(np.linspace(-1, 1, stations), np.linspace(-1, 0, waterlines), indexing="ij")
    return grid(np.stack([50 * x, 5 * (1 - x**2) * (1 - z**2), 6.25 * z], axis=-1))


def write_stl(path, triangles, header=b"solid, but binary"):
    facets = np.zeros(
        len(triangles), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")]
    )
    facets["corners"] = triangles
    path.write_bytes(header.ljust(80) + len(triangles).to_bytes(4, "little") + facets.tobytes())
    return path


def stl_text(triangles):
    facets = "".join(
        "facet normal 0 0 0\nouter loop\n"
        + "".join(f"vertex {x} {y} {z}\n" for x, y, z in triangle)
        + "endloop\nendfacet\n"
        for triangle in triangles
    )
    return f"solid hull\n{facets}endsolid hull\n"


def obj_text(triangles):
    return "".join(
        "".join(f"v {x} {y} {z}\n" for x, y, z in triangle) + "vt 0 0\nf -3/1 -2/1 -1/1\n"
        for triangle in triangles
    )


def gdf_text(triangles, flags="0 0", gravity=9.80665):
    corners = "".join(f"{x} {y} {z}\n" for each in triangles for x, y, z in each[[0, 1, 2, 2]])
    return f"A hull\n1 {gravity} ULEN GRAV\n{flags} ISX ISY\n{len(triangles)}\n{corners}"


def write_half_cylinder(path):
    """A quarter of a tube in IGES or STEP: half a hull 20 m long, of 2 m radius, in millimetres."""
    from hullfem.meshing.gmsh_session import session

    with session({}) as gmsh:
        occ = gmsh.model.occ
        keel, centre, edge = (occ.addPoint(0, y, z) for y, z in [(0, -2e3), (0, 0), (2e3, 0)])
        occ.extrude([(1, occ.addCircleArc(keel, centre, edge))], 20e3, 0, 0)
        occ.synchronize()
        gmsh.write(str(path))
    return path

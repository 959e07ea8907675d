"""Adds up the masses of members."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import shapely

from hullfem.arrays import Array
from hullfem.geometry.flats.planes import (
    Plane,
    ahead_of,
    clipped_lines,
    clipped_triangles,
    cross_section_at,
)
from hullfem.geometry.topology.members import Member
from hullfem.meshing.weights import Heading, Weight, weight_from
from hullfem.model.model import Model


class Tally:
    """The mass and its moments under each heading, for both sides of a ship.

    Args:
        model: The ship.
        ends: The planes behind which the hull is cut off.
    """

    def __init__(self, model: Model, ends: Sequence[Plane] = ()) -> None:
        self.model = model
        self._ends = ends
        self._masses: dict[Heading, float] = defaultdict(float)
        self._moments: dict[Heading, Array] = defaultdict(lambda: np.zeros(3))
        self._densities: dict[str, float] = {}

    def add_mass(self, heading: Heading, mass: float, centre: Array) -> None:
        """Add a mass in kg, with the x, y and z of its centre."""
        self._masses[heading] += mass
        self._moments[heading] += mass * centre

    def add(self, member: Member, volumes: Array, centres: Array, central: bool = False) -> None:
        """Add pieces of a member, and in a symmetric hull their mirror images.

        Args:
            member: What they belong to.
            volumes: The volume of each piece, in cubic metres. A negative one is cut away.
            centres: The (n, 3) centre of each.
            central: Whether they belong to the centre plane, and so have no mirror image.
        """
        if not len(volumes):
            return
        if member.material not in self._densities:
            self._densities[member.material] = self.model.material(member.material).density
        masses = self._densities[member.material] * volumes
        moments = masses @ centres
        copies = 1
        if self.model.hull.symmetric:
            moments[1] = 0
            copies = 1 if central else 2
        heading = Heading.of(member)
        self._masses[heading] += copies * masses.sum()
        self._moments[heading] += copies * moments

    def add_lines(self, member: Member, area: float, lines: Array, central: bool = False) -> None:
        """Add straight bars of one cross-sectional area, from the (n, 2, 3) ends of their axes."""
        for end in self._ends:
            lines = clipped_lines(lines, end)
        lengths = np.linalg.norm(lines[:, 1] - lines[:, 0], axis=1)
        self.add(member, area * lengths, lines.mean(axis=1), central)

    def triangles_in_hull(self, triangles: Array) -> Array:
        """Return what is not cut off of some (n, 3, 3) triangles, as triangles."""
        for end in self._ends:
            triangles = clipped_triangles(triangles, end)
        return triangles

    def area_in_hull(self, area: shapely.Geometry, x: float) -> shapely.Geometry:
        """Return what is not cut off of an area in the cross-section at x."""
        for end in self._ends:
            area = ahead_of(end, cross_section_at(x), area)
        return area

    def weights(self) -> tuple[Weight, ...]:
        """Return a weight for each heading, in the order in which they were first added to."""
        return tuple(
            weight_from(heading, mass, self._moments[heading])
            for heading, mass in self._masses.items()
        )

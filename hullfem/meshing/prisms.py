"""Meshes of flat strips that run along x."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hullfem import fem
from hullfem.arrays import Array


class Strip(NamedTuple):
    """A straight line of a cross-section. Its shells' normal is x cross the way that it runs."""

    start: Sequence[float] | Array
    end: Sequence[float] | Array
    divisions: int
    section: fem.ShellSection
    offset: float = 0.0


class Prism(NamedTuple):
    """A mesh of strips.

    Attributes:
        mesh: The mesh.
        node_at: (stations, points) the node at each station and point of the section. The points are
            in the order of y, and then of z.
        strip: (shells,) the index of each shell's strip.
    """

    mesh: fem.Mesh
    node_at: Array
    strip: Array


def prism(strips: Sequence[Strip], stations: Array) -> Prism:
    """Mesh strips, whose nodes coincide where they meet, between some values of x."""
    lines = [np.linspace(strip.start, strip.end, strip.divisions + 1) for strip in strips]
    points, numbers = np.unique(np.vstack(lines).round(9) + 0.0, axis=0, return_inverse=True)
    index = np.arange(len(stations) * len(points)).reshape(len(stations), -1)
    nodes = np.column_stack([np.repeat(stations, len(points)), np.tile(points, (len(stations), 1))])
    quads = []
    for line in np.split(numbers, np.cumsum([len(line) for line in lines])[:-1]):
        own = index[:, line]
        quads.append(
            np.stack([own[:-1, :-1], own[1:, :-1], own[1:, 1:], own[:-1, 1:]], 2).reshape(-1, 4)
        )
    strip_of = np.repeat(np.arange(len(strips)), [len(each) for each in quads])
    offsets = np.array([strip.offset for strip in strips])[strip_of]
    shells = fem.Shells.of(
        np.vstack(quads), [strip.section for strip in strips], strip_of, offset=offsets
    )
    return Prism(fem.Mesh(nodes, shells), index, strip_of)

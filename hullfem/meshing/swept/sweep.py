"""Joins two slices with the elements of the longitudinal structure between them."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hullfem.arrays import Array
from hullfem.geometry.curves import girths_along, left_of
from hullfem.geometry.topology.parts import at_x
from hullfem.meshing.parts import ALONG, Block
from hullfem.meshing.swept.slices import BeamNode, RowName, ShellRow, Slice


class _Rung(NamedTuple):
    """An edge along the ship, by the positions of its two nodes in the aft and the forward row."""

    aft: int
    forward: int


def _fixed_rungs(aft: ShellRow, forward: ShellRow) -> list[_Rung]:
    """Return the rungs on the rows' ends, and on the lines that both name, without any crossing.

    Two rungs share a node where their lines meet at a station.
    """
    last = _Rung(len(aft.nodes) - 1, len(forward.nodes) - 1)
    named = {
        _Rung(aft.nodes.index(aft.labels[label]), forward.nodes.index(forward.labels[label]))
        for label in aft.labels.keys() & forward.labels.keys()
    }
    rungs = [_Rung(0, 0)]
    for rung in sorted(named):
        is_inside = 0 < rung.aft < last.aft and 0 < rung.forward < last.forward
        if is_inside and rung.forward >= rungs[-1].forward:
            rungs.append(rung)
    return [*rungs, last]


def _shares_of_girth(points: Array) -> Array:
    girths = girths_along(points)
    return girths / (girths[-1] or 1)


def _cells_between(aft: list[int], forward: list[int], points: Array) -> Iterator[list[int]]:
    """Yield quads between two rows of nodes, and a triangle for each node that one row has more.

    Each step takes the next rung that is nearest to running straight along the ship.
    """
    aft_shares = _shares_of_girth(points[aft])
    forward_shares = _shares_of_girth(points[forward])

    def skew(rung: _Rung) -> float:
        return abs(aft_shares[rung.aft] - forward_shares[rung.forward])

    rung = _Rung(0, 0)
    last = _Rung(len(aft) - 1, len(forward) - 1)
    while rung != last:
        left_aft = last.aft - rung.aft
        left_forward = last.forward - rung.forward
        choices = []
        if left_aft and left_forward:
            choices.append(_Rung(rung.aft + 1, rung.forward + 1))
        if left_aft > left_forward:
            choices.append(_Rung(rung.aft + 1, rung.forward))
        if left_forward > left_aft:
            choices.append(_Rung(rung.aft, rung.forward + 1))
        following = min(choices, key=skew)
        around = [
            aft[rung.aft],
            forward[rung.forward],
            forward[following.forward],
            aft[following.aft],
        ]
        corners = list(dict.fromkeys(around))
        yield corners if len(corners) == 4 else [*corners, -1]
        rung = following


def _shells(aft: ShellRow, forward: ShellRow, shift: int, points: Array) -> Block:
    forward_nodes = [node + shift for node in forward.nodes]
    cells: list[list[int]] = []
    for start, end in pairwise(_fixed_rungs(aft, forward)):
        on_aft = aft.nodes[start.aft : end.aft + 1]
        on_forward = forward_nodes[start.forward : end.forward + 1]
        cells += _cells_between(on_aft, on_forward, points)
    return Block(aft.member, aft.part, np.array(cells), ALONG, central=aft.central)


def _where_it_ends(row: ShellRow, wide: Slice, narrow: Slice) -> int | None:
    """Return the node of the narrow slice that the edge of a strake's neighbour runs to."""
    shell = [plate.strake.name for plate in wide.section.plates if plate.strake.follows_hull]
    for name in shell:
        here = wide.plate_row(name)
        there = narrow.plate_row(name)
        if here and there:
            if here.nodes[0] == row.nodes[-1]:
                return there.nodes[0]
            if here.nodes[-1] == row.nodes[0]:
                return there.nodes[-1]
    return None


def _tapering_out(wide: Slice, narrow: Slice) -> Iterator[tuple[ShellRow, int]]:
    """Yield each strake of the hull's shell that tapers to a point, and the node at that point."""
    for plate in wide.section.plates:
        strake = plate.strake
        if strake.follows_hull and not strake.x_m and not narrow.plate_row(strake.name):
            row = wide.rows[RowName("plate", strake.name)]
            point = _where_it_ends(row, wide, narrow)
            if point is not None:
                yield row, point


def _beam(aft: BeamNode, forward: BeamNode, shift: int) -> Block:
    nodes = [aft.node, forward.node + shift]
    offsets = [aft.offset, forward.offset]
    # A beam's y axis is sideways and its z axis is its web, which settles the way that it runs.
    runs_forward = left_of(aft.longitudinal.sideways) @ aft.longitudinal.normal > 0
    if not runs_forward:
        nodes.reverse()
        offsets.reverse()
    y_axis = at_x(aft.longitudinal.sideways + forward.longitudinal.sideways)
    return Block(
        aft.member, aft.part, np.array([nodes]), y_axis, at_x(np.array(offsets)), aft.central
    )


def sweep(aft: Slice, forward: Slice) -> list[Block]:
    """Return the elements between two slices. The normals of plating point to the inside.

    Their nodes are numbered through the aft slice, and then on through the forward one.
    """
    shift = len(aft.points)
    points = np.vstack([aft.points, forward.points])
    blocks = [
        _shells(row, forward.rows[name], shift, points)
        for name, row in aft.rows.items()
        if name in forward.rows
    ]
    for row, point in _tapering_out(aft, forward):
        fan = [[a, point + shift, b, -1] for a, b in pairwise(row.nodes)]
        blocks.append(Block(row.member, row.part, np.array(fan)))
    for row, point in _tapering_out(forward, aft):
        fan = [[point, a + shift, b + shift, -1] for a, b in pairwise(row.nodes)]
        blocks.append(Block(row.member, row.part, np.array(fan)))
    blocks += [
        _beam(beam, forward.beams[name], shift)
        for name, beam in aft.beams.items()
        if name in forward.beams
    ]
    return blocks

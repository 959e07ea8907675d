"""Buckling of the plate fields: plating, bulkheads, floors, brackets, and the webs of frames."""

from dataclasses import replace

import numpy as np

from hullfem.arrays import Array
from hullfem.assessment.panel_buckling.choice import BucklingRule
from hullfem.assessment.panel_buckling.outcome import Outcome, inputs_of, worst_window
from hullfem.assessment.panel_buckling.rectangles import HIGH, LOW, Hole, Rectangles
from hullfem.assessment.panel_buckling.stretches import Fit, Stretches, averaging, in_windows
from hullfem.assessment.panel_buckling.supports import Supported
from hullfem.geometry.topology.members import Member
from hullfem.rules.buckling import Loading, Panel, elastic
from hullfem.rules.buckling.curved import curved_usage

_IN_PLATING = ("strake", "bulkhead")
"""The kinds of field whose edges the plating round them keeps straight."""
_WHOLE = 0.75
"""A field of which less than this share is meshed is cut by a plane of symmetry, and the stress
is then no straight line over the whole of it."""


def _elastic_usage(panel: Panel, load: Loading) -> Array:
    """A curved plate's capacity is under its elastic buckling load, and so is a bound on that."""
    return np.minimum(elastic.plate_usage(panel, load), curved_usage(panel, load))


def _without_varying_tension(mean: Array, variation: Array) -> Array:
    """The variation of a stress, or none where both edges are in tension and nothing buckles."""
    return np.where(mean > np.abs(variation), 0, variation)


def _as_uniform(mean: Array, variation: Array) -> Array:
    """A uniform stress as severe as one that peaks inside a plate: halfway from mean to peak."""
    return mean - np.abs(variation) / 2


def _turned_lengthwise(panel: Panel, load: Loading) -> tuple[Panel, Loading]:
    """The same plates, with the span along the longer side, as the rules take them."""
    is_wide = panel.spacing > panel.span
    if not is_wide.any():
        return panel, load

    def swapped(first: Array, second: Array) -> tuple[Array, Array]:
        return np.where(is_wide, second, first), np.where(is_wide, first, second)

    span, spacing = swapped(panel.span, panel.spacing)
    free_sides, free_ends = swapped(panel.free_sides, panel.free_ends)
    along, across = swapped(load.along, load.across)
    along_variation, across_variation = swapped(load.along_variation, load.across_variation)
    panel = replace(
        panel,
        span=span,
        spacing=spacing,
        free_sides=free_sides,
        free_ends=free_ends,
        opening=swapped(*panel.opening),
        curvature=swapped(*panel.curvature),
        side_restraint=np.where(is_wide, 1, panel.side_restraint),
    )
    return panel, Loading(
        along, across, load.shear, load.pressure, along_variation, across_variation
    )


def _is_in_plating(member: Member) -> bool:
    return member.kind in _IN_PLATING or (member.kind == "plate" and member.role != "web")


class FieldChecks:
    """Checks each stretch of each field, in three windows.

    Args:
        stretches: Those of the mesh.
        plates: Their thickness, strength, modulus and side restraint. Its sizes are not used.
    """

    def __init__(self, stretches: Stretches, plates: Panel) -> None:
        self._stretches = stretches
        rectangles, own = stretches.rectangles, stretches.rectangle
        curvature = np.array([(0, 1 / field.radius) for field in rectangles.fields])
        is_plating = np.array([_is_in_plating(field.member) for field in rectangles.fields])
        self._plates = replace(
            plates,
            opening=stretches.oriented(stretches.opening),
            curvature=stretches.oriented(curvature[own]),
            straight_edges=(is_plating & (rectangles.edges[:, 1] == "held").all(axis=1))[own],
        )
        self._length, self._breadth = stretches.oriented(
            (stretches.high - stretches.low).clip(1e-9)
        )
        self._meshed_length, self._meshed_breadth = stretches.oriented(
            (rectangles.high - rectangles.low)[own]
        )
        # The topology has a frame's greatest depth, and a stretch of it may be shallower.
        self._is_frame = np.array([field in rectangles.spans for field in rectangles.fields])[own]
        is_first = stretches.oriented(stretches.low <= rectangles.low[own] + 1e-6)[0]
        is_last = stretches.oriented(stretches.high >= rectangles.high[own] - 1e-6)[0]
        self._is_at_end = np.column_stack([is_first, is_last])

    def panels(self, supported: Supported) -> Panel:
        """The plate of each stretch in a load case, with the span along the stretch."""
        stretches = self._stretches
        span, spacing = stretches.oriented(supported.sizes[stretches.rectangle])
        is_shallower = self._is_frame & (stretches.direction == 0)
        spacing = np.where(is_shallower, np.minimum(spacing, self._breadth), spacing)
        ends, sides = self._free_edges(supported)
        return replace(
            self._plates,
            span=span,
            spacing=spacing,
            free_sides=sides.sum(axis=1),
            free_ends=ends.sum(axis=1),
        )

    def _free_edges(self, supported: Supported) -> tuple[Array, Array]:
        """Whether each stretch's low and high end are free, and whether its sides are."""
        ends, sides = self._stretches.oriented(supported.is_free[self._stretches.rectangle])
        return ends & self._is_at_end, sides

    def _along(self, panel: Panel, fit: Fit, windows: Array) -> tuple[Array, Array]:
        """The stress along each stretch in its windows, and its change towards the high side."""
        mean = in_windows(fit.along, windows)
        variation = _without_varying_tension(mean, in_windows(fit.along_variation, windows))
        is_linear = self._meshed_breadth > _WHOLE * panel.spacing
        return np.where(is_linear, mean, _as_uniform(mean, variation)), np.where(
            is_linear, variation, 0
        )

    def _across(self, panel: Panel, fit: Fit) -> tuple[Array, Array]:
        """The stress across each stretch's whole field, and its change towards the high end.

        Where the stretch is most compressed at an end of the field, its straight line is drawn on
        over the whole field. A peak anywhere else has no supported end beside it to help.
        """
        mean = fit.across[0]
        slope = _without_varying_tension(mean, fit.across[1])
        peaks_at_end = np.where(slope > 0, self._is_at_end[:, LOW], self._is_at_end[:, HIGH])
        is_linear = peaks_at_end & (self._meshed_length > _WHOLE * panel.span)
        variation = np.where(is_linear, slope * panel.span / self._length, 0)
        drawn_on = mean - np.abs(slope) + np.abs(variation)
        return np.where(is_linear, drawn_on, _as_uniform(mean, slope)), variation

    def _loading(self, panel: Panel, supported: Supported, fit: Fit, pressure: Array) -> Loading:
        """The reference stresses in each window, (3, stretches)."""
        windows = fit.windows(np.minimum(panel.spacing / self._length, 1))
        along, along_variation = self._along(panel, fit, windows)
        across, across_variation = self._across(panel, fit)
        shear = np.maximum(np.abs(in_windows(fit.shear, windows)), np.abs(fit.shear[0]))
        ends, sides = self._free_edges(supported)
        return Loading(
            along=along,
            across=across,
            shear=shear,
            pressure=pressure,
            along_variation=np.where(sides[:, LOW], -along_variation, along_variation),
            across_variation=np.where(ends[:, LOW], -across_variation, across_variation),
        )

    def check(self, rule: BucklingRule, supported: Supported, fit: Fit, pressure: Array) -> Outcome:
        """The outcome for each stretch.

        Args:
            rule: The rule.
            supported: The rectangles in the load case.
            fit: Its stresses.
            pressure: That on each stretch, in Pa.
        """
        panel = self.panels(supported)
        panel, load = _turned_lengthwise(panel, self._loading(panel, supported, fit, pressure))
        elastic_usage = _elastic_usage(panel, load).max(axis=0)
        usages, inputs = worst_window(
            rule.plate(panel, load), inputs_of(panel, load, elastic_usage)
        )
        return Outcome(self._stretches.rectangles.shells, self._stretches.stretch, usages, inputs)


def _strip_beside(
    rectangles: Rectangles, hole: Hole, direction: int, side: int
) -> tuple[Array, float]:
    """The rows of the shells between a hole and one edge of its rectangle, and their breadth.

    The strip runs in `direction`, for the length of the hole.
    """
    rows = rectangles.rows_of(hole.rectangle)
    middles = rectangles.places[rows].mean(axis=1)
    along, across = middles[:, direction], middles[:, 1 - direction]
    is_alongside = (along > hole.low[direction]) & (along < hole.high[direction])
    is_high = across > (hole.low + hole.high)[1 - direction] / 2
    if side == HIGH:
        breadths = rectangles.high[hole.rectangle] - hole.high
    else:
        breadths = hole.low - rectangles.low[hole.rectangle]
    return rows[is_alongside & (is_high == (side == HIGH))], breadths[1 - direction]


class OpeningChecks:
    """Checks the strips beside each opening as plates with a free side, under their mean stress
    along the opening and their mean shear. IACS UR S35 (2023) Sec.5 2.4.

    Args:
        stretches: Those of the mesh.
        plates: Their thickness, strength and modulus.
    """

    def __init__(self, stretches: Stretches, plates: Panel) -> None:
        rectangles = stretches.rectangles
        rows, sizes, directions = [], [], []
        for hole in stretches.holes:
            for direction, side in np.ndindex(2, 2):
                own, breadth = _strip_beside(rectangles, hole, direction, side)
                length = (hole.high - hole.low)[direction]
                if len(own) and breadth > 1e-3:
                    rows.append(own)
                    sizes.append((length, breadth))
                    directions.append(direction)
        self._shells = [rectangles.shells[own] for own in rows]
        if not rows:
            return
        self._direction = np.array(directions)
        self._strip = np.repeat(np.arange(len(rows)), [len(own) for own in rows])
        every = np.concatenate(rows)
        shape = len(rows), len(rectangles.shells)
        self._mean = averaging(self._strip, every, stretches.areas[every], shape)
        span, spacing = np.array(sizes).T
        self._panel = Panel(
            span=span,
            spacing=spacing,
            thickness=self._mean @ plates.thickness[stretches.stretch],
            strength=self._mean @ plates.strength[stretches.stretch],
            modulus=self._mean @ plates.modulus[stretches.stretch],
            free_sides=np.ones(len(rows), int),
            free_ends=np.zeros(len(rows), int),
        )

    def check(self, rule: BucklingRule, corner_stresses: Array) -> list[Outcome]:
        """An outcome for each strip, since strips may overlap.

        Args:
            rule: The rule.
            corner_stresses: From `MembraneStresses`.
        """
        if not self._shells:
            return []
        first, second, shear = (self._mean @ corner_stresses.mean(axis=1)).T
        along = np.minimum(np.where(self._direction == 0, first, second), 0)
        panel, load = _turned_lengthwise(self._panel, Loading(along=along, shear=shear))
        usages = {"buckling beside an opening": rule.plate(panel, load)["plate buckling"]}
        inputs = inputs_of(panel, load, _elastic_usage(panel, load))
        return [
            Outcome(shells, np.full(len(shells), strip), usages, inputs)
            for strip, shells in enumerate(self._shells)
        ]

"""Makes a model's cross-section at any x: its plating, with the longitudinals that stand on it."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from weakref import WeakValueDictionary

import numpy as np

from hullfem.errors import InputError
from hullfem.geometry.lofting import Course, courses, is_prismatic, junctions, shape_changes
from hullfem.geometry.longitudinals import clashing, longitudinals_on
from hullfem.geometry.plating import Mark, check_no_near_misses, join_plates, make_plate
from hullfem.geometry.section_members import Longitudinal, Plate, Section, limits_of
from hullfem.geometry.skew_crossings import SkewCrossing
from hullfem.geometry.strake_layout import StrakeLayout, breaks, lay_out
from hullfem.model.model import Model
from hullfem.model.schema import TOLERANCE

__all__ = ["Longitudinal", "Plate", "Section", "Sections", "limits_of"]


def _root_marks(course: Course, longitudinals: Sequence[Longitudinal]) -> list[Mark]:
    """Return a mark for each longitudinal whose root lies on a strake.

    Where one strake takes over from another, each is so marked by the other's longitudinals too.
    """
    roots = np.array([each.root for each in longitudinals]).reshape(-1, 2)
    girths, gaps = course.path.nearest(roots)
    return [
        Mark(girths[root, piece], longitudinals[root].name)
        for root, piece in np.argwhere(gaps < TOLERANCE)
    ]


@dataclass(eq=False)
class _Shared:
    """What all the `Sections` of one model have in common.

    Attributes:
        model: The model. While it is held here, no other can have its id.
        layouts: The layout of each of its strakes.
        made: The sections so far, by the length of their facets and then by their place.
    """

    model: Model
    layouts: list[StrakeLayout]
    made: dict[float, dict[Hashable, Section]] = field(default_factory=dict)


_IN_USE: WeakValueDictionary[int, _Shared] = WeakValueDictionary()


class Sections:
    """The cross-sections of a model. Equal ones are one object, so that each is meshed once.

    Args:
        model: The model.
        size: The greatest length of a facet on curved plating, in metres.
    """

    def __init__(self, model: Model, size: float = math.inf) -> None:
        self.model = model
        self.size = size
        self._shared = _IN_USE.get(id(model)) or _Shared(model, lay_out(model))
        _IN_USE[id(model)] = self._shared
        self._layouts = self._shared.layouts
        self._is_prismatic = is_prismatic(model)
        self._inner_changes = np.array(shape_changes(model)[1:-1])
        self._made = self._shared.made.setdefault(size, {})

    def at(self, x: float) -> Section:
        """Return the section at x, in metres. It has both members where one ends and one begins."""
        key = self._key(x)
        if key not in self._made:
            self._made[key] = self._make(x)
        return self._made[key]

    @property
    def skew_crossings(self) -> list[SkewCrossing]:
        """Where stiffeners pass through plating that runs askew. A mesh needs a station at each."""
        lines = [line for layout in self._layouts for line in layout.stiffeners]
        return [crossing for line in lines for crossing in line.crossings]

    def _key(self, x: float) -> Hashable:
        """Return a value that is equal for places with the same section."""
        if not self._is_prismatic:
            return round(x, 6)
        changes_passed = int((self._inner_changes < x - TOLERANCE).sum())
        changes_reached = int((self._inner_changes < x + TOLERANCE).sum())
        return changes_passed, changes_reached

    def _make(self, x: float) -> Section:
        model = self.model
        symmetric = model.hull.symmetric
        found = courses(model, x)
        if not found and model.plates:
            raise InputError(
                f"there is no strake at x = {x:g} m, and plates alone make no cross-section. "
                "Give some of the plating there as a [[strake]]."
            )
        if not found:
            raise InputError(f'there is no plating at x = {x:g} m. Change "x_m" under [hull].')
        met = junctions(found)
        breaks_of = {index: breaks(course, met[index]) for index, course in found.items()}

        wanted = []
        crowded = []
        for index, course in found.items():
            strake = model.strakes[index]
            own = longitudinals_on(model, x, strake, course, self._layouts[index], met[index])
            wanted += own.standing
            crowded += own.crowded
        left_out = clashing(wanted, found, symmetric, x)
        standing = [each for each in wanted if each not in left_out]

        plates = []
        for index, course in found.items():
            strake = model.strakes[index]
            junction_marks = [Mark(junction.girth, junction.meets) for junction in met[index]]
            plate = make_plate(
                strake,
                course,
                side=self._layouts[index].side,
                marks=junction_marks + _root_marks(course, standing),
                breaks=breaks_of[index],
                longitudinals=[each for each in standing if each.strake is strake],
                size=self.size,
            )
            plates.append(plate)
        section = Section(
            plates=tuple(join_plates(plates, symmetric, x)),
            symmetric=symmetric,
            left_out=tuple(left_out),
            crowded=tuple(crowded),
        )
        check_no_near_misses(section)
        return section

"""What the window is showing, and how each key changes that. Nothing here draws."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, TypeVar

import numpy as np

from hullfem.arrays import Array
from hullfem.assessment.peaks import separated
from hullfem.errors import InputError, suggest
from hullfem.results.fields import STRESSES, SURFACES, USAGES
from hullfem.results.peaks import display_unit
from hullfem.views.stepping import at_step, path_of
from hullfem.views.subjects import SIGNED, Mode, Subject, label

Item = TypeVar("Item")
CAMERAS = ("iso", "profile", "plan", "body")
_SPOTS = 20


def _next(items: Sequence[Item], current: Item, step: int) -> Item:
    return items[
        ((items.index(current) if current in items else min(-step, 0)) + step) % len(items)
    ]


def _one_of(name: Any, known: Sequence[str], what: str) -> None:
    if name not in known:
        raise InputError(f'there is no {what} "{name}". {suggest(str(name), known)}')


@dataclass(eq=False)
class State:
    subjects: Sequence[Subject]
    case: str = ""
    variants: tuple[str, ...] = ()
    field: str = ""
    surface: str = "worst"
    scale: float = 0.0
    """The magnification of displacements; zero draws the undeformed shape."""
    top: float | None = None
    """The end of the colour range, in the units shown; None follows the values."""
    hidden: frozenset[str] = frozenset()
    frame: float | None = None
    spot: int | None = None
    """Which of the worst spots is shown with its surroundings only, from 1."""
    picked: tuple[int, int] | None = None
    """A pane and an element."""
    camera: str = "iso"
    edges: bool = False
    smooth: bool = False
    loads: bool | None = None
    clip: bool = False
    keys: bool = True
    step: int | None = None
    """Which step of a nonlinear case is shown; None shows its result."""

    def __post_init__(self) -> None:
        self.variants = self.variants or tuple(self.all_variants[:2])
        for variant in self.variants:
            _one_of(variant, self.all_variants, "variant")
        offering = [
            s.name for s in self.subjects if s.variant in self.variants and self.field in s.fields
        ]
        self.case = self.case or [*offering, *self.cases][0]
        _one_of(self.case, self.cases, "case")
        offered = self.shown[0].fields
        if self.step is not None and (self.step < 0 or not any(map(path_of, self.shown))):
            raise InputError("only a nonlinear case has steps, and they count from 0.")
        self.field = self.field or offered[0]
        _one_of(self.field, self.fields, "field")
        _one_of(self.surface, SURFACES, "surface")
        _one_of(self.camera, CAMERAS, "camera")
        for group in self.hidden:
            _one_of(group, self.groups, "group")
        if not np.isfinite(self.scale) or not 0 < (1 if self.top is None else self.top) < np.inf:
            raise InputError("the scale must be a number, and the top of the range a positive one.")
        if self.frame is not None:
            if not self.frames:
                raise InputError("there are no frames to isolate.")
            self.frame = min(self.frames, key=lambda x: abs(x - (self.frame or 0)))
        self.loads = len(offered) == 1 if self.loads is None else self.loads
        if self.swings and not self.scale:
            self.deform(1)
        if self.spot:
            self.go_to_spot(self.spot)

    @property
    def fields(self) -> list[str]:
        """Those that can be shown, also the stresses that the keys do not step through."""
        offered = self.shown[0].fields
        return [*offered, *(STRESSES if "normal" in offered else ())]

    @property
    def swings(self) -> bool:
        return isinstance(self.shown[0], Mode)

    @property
    def all_variants(self) -> list[str]:
        return list(dict.fromkeys(subject.variant for subject in self.subjects))

    @property
    def cases(self) -> list[str]:
        return list(dict.fromkeys(s.name for s in self.subjects if s.variant in self.variants))

    @property
    def shown(self) -> list[Subject]:
        return [
            at_step(s, self.step)
            for variant in self.variants
            for s in self.subjects
            if (s.variant, s.name) == (variant, self.case)
        ]

    @property
    def groups(self) -> list[str]:
        return list(dict.fromkeys(group for s in self.subjects for group in s.structure.groups))

    @property
    def frames(self) -> list[float]:
        return sorted({m.x for s in self.shown for m in s.structure.members if m.x is not None})

    def values(self, subject: Subject) -> tuple[Array, Array]:
        return _values(subject, self.field, self.surface)

    def filtered(self, subject: Subject) -> Array:
        """A mask of the elements that the hidden groups and the isolated frame leave."""
        members = subject.structure.members
        kept = [m.group not in self.hidden and self.frame in (None, m.x) for m in members]
        return np.array(kept, bool)[subject.structure.member]

    def visible(self, subject: Subject) -> Array:
        mask = self.filtered(subject)
        if self.spot and (focus := self.focus) is not None:
            mask &= np.abs(subject.structure.mesh.centres - focus).max(axis=1) < self.reach
        return mask

    @property
    def focus(self) -> Array | None:
        if not self.spot or not (spots := self.spots()):
            return None
        pane, element = spots[(self.spot - 1) % len(spots)]
        return self.shown[pane].structure.mesh.centres[element]

    @property
    def reach(self) -> float:
        """How much is shown around a spot."""
        mesh = self.shown[0].structure.mesh
        typical = np.median(
            np.ptp(mesh.nodes[mesh.element_nodes[:: 1 + mesh.element_count // 500]], axis=1).max(
                axis=1
            )
        )
        return float(
            max(5 * typical, min(mesh.size / 8, 1.2) if self.shown[0].is_si else mesh.size / 12)
        )

    def spots(self) -> list[tuple[int, int]]:
        """(pane, element) of the worst places, by their use of the allowable where there is one."""
        return _spots(
            tuple(self.shown),
            self.field,
            self.surface,
            self.hidden,
            self.frame,
            self.reach,
            self.filtered,
        )

    def colour_range(self) -> tuple[float, float]:
        """In the units shown. Values over their allowable have their own colour, and do not count."""
        scale, within = display_unit(self.field, self.shown[0].is_si)[0], [0.0]
        for subject in self.shown:
            (values, usage), mask = self.values(subject), self.visible(subject)
            mask &= ~np.isnan(values)
            within.append(np.abs(values[mask & (usage <= 1)]).max(initial=0))
        top = self.top or (1.0 if self.field in USAGES else _rounded_up(scale * max(within)))
        return -top if self.field in SIGNED else 0.0, top

    def title(self) -> str:
        words = [self.case, " | ".join(self.variants), label(self.field), self.surface]
        words += [f"frame at x = {self.frame:g} m"] if self.frame is not None else []
        words += [f"step {self.step}"] if self.step is not None else []
        words += [f"hidden: {', '.join(sorted(self.hidden))}"] if self.hidden else []
        if self.picked:
            structure, element = self.shown[self.picked[0]].structure, self.picked[1]
            words.append(
                f"element {structure.element_ids[element]} of {structure.members[structure.member[element]].name}"
            )
        return "hullfem: " + " - ".join(words)

    def go_to_spot(self, number: int) -> None:
        spots = self.spots()
        self.spot = (number - 1) % len(spots) + 1 if spots else None
        self.picked = spots[self.spot - 1] if self.spot else None

    def _moved_on(self) -> None:
        self.spot = self.picked = None
        self.case = self.case if self.case in self.cases else self.cases[0]
        self.frame = self.frame if self.frame in self.frames else None
        if self.field not in self.fields and (
            self.field not in USAGES or "normal" not in self.fields
        ):
            self.field, self.top = self.fields[0], None

    def next_case(self, step: int) -> None:
        self.step = None
        swung, self.case = self.swings, _next(self.cases, self.case, step)
        if swung != self.swings:
            self.scale, self.top, self.field = 0.0, None, self.shown[0].fields[0]
            if self.swings:
                self.deform(1)
        self._moved_on()

    def next_step(self, step: int) -> None:
        """Go along the path of a nonlinear case. The result itself lies between the last step and
        the first."""
        if counts := [len(path.factors) for path in map(path_of, self.shown) if path]:
            if not self.scale and self.step is None:
                self.deform(1)
            self.step = _next([None, *range(max(counts))], self.step, step)
            self._moved_on()

    def next_variant(self, step: int) -> None:
        names = self.all_variants
        choices = [*((names[0], name) for name in names[1:]), *((name,) for name in names)]
        self.variants = _next(choices, self.variants, step)
        self._moved_on()

    def next_field(self, step: int) -> None:
        self.field, self.top, self.spot = _next(self.shown[0].fields, self.field, step), None, None

    def next_surface(self, step: int) -> None:
        self.surface, self.spot = _next(SURFACES, self.surface, step), None

    def next_frame(self, step: int) -> None:
        if self.frames:
            self.frame, self.hidden = _next(self.frames, self.frame, step), frozenset()
            self._moved_on()

    def next_spot(self, step: int) -> None:
        self.go_to_spot((self.spot or (step < 0)) + step)

    def toggle_group(self, index: int) -> None:
        self.hidden ^= frozenset(self.groups[index : index + 1])
        self._moved_on()

    def isolate_next(self, step: int) -> None:
        choices = [frozenset(), *(frozenset(self.groups) - {group} for group in self.groups)]
        self.hidden, self.frame = _next(choices, self.hidden, step), None
        self._moved_on()

    def show_all(self) -> None:
        self.hidden, self.frame, self.spot, self.clip = frozenset(), None, None, False

    def deform(self, step: int) -> None:
        """Double or halve, starting from the scale that moves the worst point by 3 % of the model."""
        moves = [
            np.abs(path.displacements if (path := path_of(s)) else s.displacement).max()
            / s.structure.mesh.size
            for s in self.shown
            if s.displacement is not None
        ]
        if any(moves):
            natural = _rounded_up(0.03 / max(moves))
            self.scale = self.scale * 2.0**step or natural * (step > 0)
            self.scale *= self.scale > natural / 5

    def stretch_range(self, step: int) -> None:
        self.top = _rounded_up(self.colour_range()[1] * (1.05 if step > 0 else 0.66))


def _rounded_up(value: float) -> float:
    if not value > 0:
        return 1.0
    power = 10.0 ** np.floor(np.log10(value))
    return float(
        next(
            m * power
            for m in (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 9, 10)
            if m * power >= value * (1 - 1e-9)
        )
    )


@lru_cache(maxsize=24)
def _values(subject: Subject, name: str, surface: str) -> tuple[Array, Array]:
    return subject.values(name, surface)


@lru_cache(maxsize=2)
def _spots(
    shown: tuple[Subject, ...],
    name: str,
    surface: str,
    hidden: object,
    frame: object,
    reach: float,
    filtered: Callable[[Subject], Array],
) -> list[tuple[int, int]]:
    """`hidden` and `frame` decide what `filtered` gives, and so belong to the cache's key."""
    found = []
    for pane, subject in enumerate(shown):
        (values, usage), centres = _values(subject, name, surface), subject.structure.mesh.centres
        rank = np.where(
            filtered(subject) & subject.searched,
            np.nan_to_num(usage if usage.any() else np.abs(values)),
            0,
        )
        found += [(-rank[k], pane, k) for k in separated(rank, centres, reach, _SPOTS)]
    return [(pane, k) for _, pane, k in sorted(found)]

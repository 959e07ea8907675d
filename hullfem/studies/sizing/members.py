"""Lists the members of a model that can be sized, and the options that each one has."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from hullfem.assessment.panels import beyond_slenderness_limits
from hullfem.errors import InputError, suggest
from hullfem.geometry.topology.members import Member as HullMember
from hullfem.model.member_keys import Plated, Profiled
from hullfem.model.members import Bulkhead, Frame, Girder, Strake
from hullfem.model.model import Model
from hullfem.model.profiles import Profile

_TYPICAL_PLATING = (0.3, 0.006)
"""The breadth and thickness, in metres, of the plating with which profiles are ranked."""
_SCANTLING_KEYS = ("profile", "thickness_mm", "material", "corrosion_mm")


class _StoolPlating(Plated):
    """The plates of a stool, which has its bulkhead's material and by default its thickness."""


@dataclass(frozen=True)
class Option:
    """One scantling that a member could have.

    Attributes:
        text: The designation of a profile, or the name of a plate's material.
        thickness_mm: That of a plate.
        spacing_mm: That of the stiffeners on a plate, or of those stiffeners themselves. None
            leaves it as it is.
    """

    text: str
    thickness_mm: float = 0.0
    spacing_mm: float | None = None


@dataclass(frozen=True, eq=False)
class Member:
    """The entries of one name and kind, which all get the same scantling.

    Attributes:
        name: What the tables of mass call it.
        key: The dotted key of its entries in the model.
        entry: The first of them.
        options: What it could have. The present scantling comes first.
        may_stay: Whether the present scantling may be chosen: it is in stock, or has no rival.
        on: The names of the plates that a profile stands on.
    """

    name: str
    key: str
    entry: Plated | Profiled
    options: list[Option]
    may_stay: bool
    on: tuple[str, ...] = ()

    @property
    def is_plate(self) -> bool:
        """Whether it has a thickness, and not a profile."""
        return isinstance(self.entry, Plated)

    @property
    def present(self) -> Option:
        """Its scantling in the model, at whatever spacing that has."""
        return replace(self.options[0], spacing_mm=None)

    @property
    def is_respaced(self) -> bool:
        """Whether its options differ in the spacing of the stiffeners too."""
        return self.options[0].spacing_mm is not None

    def thickness(self, option: Option) -> float:
        """Return a plate's thickness net of corrosion, in metres."""
        return (option.thickness_mm - self.entry.corrosion_mm) / 1000

    def shape(self, option: Option) -> Profile:
        """Return a profile net of corrosion."""
        return Profile.parse(option.text).corroded(self.entry.corrosion_mm / 1000)

    def size(self, option: Option) -> float:
        """Return what its stresses fall with: thickness squared, or section modulus."""
        if self.is_plate:
            return self.thickness(option) ** 2
        _, section_modulus = self.shape(option).with_plating(*_TYPICAL_PLATING)
        return section_modulus

    def is_present(self, option: Option) -> bool:
        """Say whether an option is its scantling in the model, at any spacing."""
        return replace(option, spacing_mm=None) == self.present

    def changes(self, option: Option) -> dict[str, Any]:
        """Return the dotted keys that give it an option."""
        values: dict[str, Any] = {}
        if isinstance(self.entry, _StoolPlating):  # it would else follow its bulkhead
            values = {"thickness_mm": option.thickness_mm}
        elif not self.is_present(option):  # entries that are kept may differ among themselves
            if self.is_plate:
                values = {"thickness_mm": option.thickness_mm, "material": option.text}
            else:
                values = {"profile": option.text}
        if option.spacing_mm and not self.is_plate:
            values["spacing_mm"] = option.spacing_mm
        return {f"{self.key}.{key}": value for key, value in values.items()}

    def words(self, option: Option) -> str:
        """Return an option as a table shows it, such as "6 mm" or "HP100x6 at 500"."""
        entry = self.entry
        if isinstance(entry, Plated):
            thickness = f"{option.thickness_mm:g} mm"
            return thickness if option.text == entry.material else f"{thickness} {option.text}"
        spacing_mm = option.spacing_mm or getattr(entry, "spacing_mm", None)
        if isinstance(entry, Frame) and entry.spacing_m:
            spacing_mm = 1000 * entry.spacing_m
        return f"{option.text} at {spacing_mm:g}" if spacing_mm else option.text


class _Namesakes(NamedTuple):
    """Entries that are sized together. The names are as in `Member`."""

    name: str
    key: str
    entries: Sequence[Plated | Profiled]
    on: tuple[str, ...]


def _stools(name: str, bulkheads: Sequence[Bulkhead]) -> Iterator[_Namesakes]:
    """Yield the stools of the bulkheads of one name, each followed by its stiffeners."""
    for key in ("lower_stool", "upper_stool"):
        having = [(each, stool) for each in bulkheads if (stool := getattr(each, key))]
        if not having:
            continue
        title = f"{name} {key.replace('_', ' ')}"
        if len(having) < len(bulkheads):
            raise InputError(
                f'only some entries of "{name}" have a {key}. Give those their own name.'
            )
        plating = [
            _StoolPlating(
                thickness_mm=stool.thickness_mm or each.thickness_mm,
                material=each.material,
                corrosion_mm=each.corrosion_mm,
            )
            for each, stool in having
        ]
        yield _Namesakes(title, f"bulkhead.{name}.{key}", plating, ())
        if stiffeners := [stool.stiffeners for _, stool in having if stool.stiffeners]:
            own_key = f"bulkhead.{name}.{key}.stiffeners"
            yield _Namesakes(f"{title} stiffeners", own_key, stiffeners, (title,))


def sized_with(entry: str) -> str:
    """Return the member that sizes an entry of the tables of mass. A diaphragm goes with its stool."""
    return entry.removesuffix(" diaphragms") if entry.endswith(" stool diaphragms") else entry


def _namesakes(model: Model) -> Iterator[_Namesakes]:
    """Yield the entries of each name. A plate is followed by its stiffeners."""
    kinds: dict[str, Sequence[Any]] = {
        "strake": model.strakes,
        "bulkhead": model.bulkheads,
        "floor": model.floors,
        "bracket": model.brackets,
        "plate": model.plates,
        "frame": model.frames,
        "girder": model.girders,
    }
    for kind, listed in kinds.items():
        for name in dict.fromkeys(each.name for each in listed):
            entries = [each for each in listed if each.name == name]
            key = f"{kind}.{name}"
            if kind in ("frame", "girder"):
                strakes = dict.fromkeys(strake for each in entries for strake in each.on)
                yield _Namesakes(name, key, entries, tuple(strakes))
                continue
            yield _Namesakes(name, key, entries, ())
            if kind in ("strake", "plate"):
                stiffeners = entries[0].stiffeners
            else:
                stiffeners = [each.stiffeners for each in entries if each.stiffeners]
            if stiffeners:
                yield _Namesakes(f"{name} stiffeners", f"{key}.stiffeners", stiffeners, (name,))
            if kind == "bulkhead":
                yield from _stools(name, entries)


def _spacings(
    model: Model, plate: Plated | Profiled, stay_in_place: Collection[str]
) -> Sequence[float | None]:
    """Return the spacings to try on a plate. Only a strake with one evenly spaced row has any."""
    fixed = {*model.sizing.keep, *stay_in_place}
    if not isinstance(plate, Strake) or f"{plate.name} stiffeners" in fixed:
        return [None]
    has_one_even_row = len(plate.stiffeners) == 1 and plate.stiffeners[0].spacing_mm
    if has_one_even_row and model.sizing.spacings_mm:
        return model.sizing.spacings_mm
    return [None]


def _plates_in_stock(model: Model, entry: Plated) -> list[Option]:
    thickness_of = {
        each.name: sum(ply.thickness_mm for ply in each.plies) for each in model.laminates
    }
    for name in model.sizing.laminates:
        if name not in thickness_of:
            raise InputError(
                f'sizing: there is no laminate "{name}". {suggest(name, thickness_of)}'
            )
    if entry.material in thickness_of:
        return [Option(name, round(thickness_of[name], 6)) for name in model.sizing.laminates]
    return [
        Option(entry.material, thickness)
        for thickness in model.sizing.thicknesses_mm
        if thickness > entry.corrosion_mm
    ]


def _listed_profiles(model: Model, entry: Profiled) -> Sequence[str]:
    if isinstance(entry, Frame):
        return model.sizing.frames
    return model.sizing.girders if isinstance(entry, Girder) else model.sizing.stiffeners


def _can_take(entry: Profiled, profile: str) -> bool:
    try:
        entry.from_data(entry.to_data() | {"profile": profile})
    except InputError:
        return False
    return True


def _is_too_slender(model: Model, entry: Profiled, profile: str, plate: Plated | Profiled) -> bool:
    """Say whether a profile, as a stiffener on a plate, is beyond the buckling rule's limits."""
    stiffener = HullMember(
        name="",
        group="stiffeners",
        material=entry.material or plate.material or "",
        scantling=profile,
        profile=Profile.parse(profile).corroded(entry.corrosion_mm / 1000),
    )
    return bool(beyond_slenderness_limits(model, stiffener))


def _profiles_in_stock(model: Model, entry: Profiled, plate: Plated | Profiled) -> list[Option]:
    """Return the profiles that the model lists; or else a series, which includes the present one."""
    if listed := _listed_profiles(model, entry):
        return [Option(profile) for profile in listed if _can_take(entry, profile)]
    series = [each for each in model.sizing.series(entry.profile) if _can_take(entry, each)]
    if not isinstance(entry, Frame | Girder):
        series = [each for each in series if not _is_too_slender(model, entry, each, plate)]
    return [Option(profile) for profile in (entry.profile, *series)]


def _check_alike(namesakes: _Namesakes) -> None:
    scantlings = {
        tuple(getattr(each, key, None) for key in _SCANTLING_KEYS) for each in namesakes.entries
    }
    if len(scantlings) > 1:
        raise InputError(
            f'the entries of "{namesakes.name}" differ in scantling. Give each its own name, '
            'or list it under "keep" in [sizing].'
        )


def _member(
    model: Model, namesakes: _Namesakes, earlier: dict[str, Member], stay_in_place: Collection[str]
) -> Member:
    entry = namesakes.entries[0]
    is_kept = namesakes.name in model.sizing.keep
    if not is_kept:
        _check_alike(namesakes)
    if isinstance(entry, Plated):
        present = Option(entry.material, entry.thickness_mm)
        stock = [] if is_kept else _plates_in_stock(model, entry)
        spacings = _spacings(model, entry, stay_in_place)
    else:
        is_tapered = isinstance(entry, Frame) and entry.web_heights_mm
        present = Option(entry.profile)
        plate = earlier[namesakes.on[0]].entry
        stock = [] if is_kept or is_tapered else _profiles_in_stock(model, entry, plate)
        spacings = [None]
        if not isinstance(entry, Frame | Girder):
            spacings = _spacings(model, plate, stay_in_place)
    options = [
        replace(scantling, spacing_mm=spacing)
        for scantling in dict.fromkeys([present, *stock])
        for spacing in spacings
    ]
    may_stay = not stock or present in stock
    return Member(namesakes.name, namesakes.key, entry, options, may_stay, namesakes.on)


def members(model: Model, stay_in_place: Collection[str] = ()) -> dict[str, Member]:
    """Return the members of a model that can be sized, by their names.

    Args:
        model: The model.
        stay_in_place: The names of the stiffeners that keep their spacing.
    """
    found: dict[str, Member] = {}
    for namesakes in _namesakes(model):
        if namesakes.name in found:
            raise InputError(
                f'two kinds of member are called "{namesakes.name}". '
                "Rename one, so that each can be sized."
            )
        found[namesakes.name] = _member(model, namesakes, found, stay_in_place)
    for name in model.sizing.keep:
        if name not in found:
            raise InputError(f'sizing: keep: there is no member "{name}". {suggest(name, found)}')
    return found

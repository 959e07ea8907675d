"""The model: one description of a ship, its structure and its load cases."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from hullfem.errors import InputError, suggest
from hullfem.model.cases import Case
from hullfem.model.composites import Composite, Lamina, Laminate
from hullfem.model.conditions import Condition, unknown_names
from hullfem.model.fatigue import Fatigue
from hullfem.model.limits import MOST_VARIANTS, check_limits
from hullfem.model.materials import Material, catalogue
from hullfem.model.member_keys import Repeated
from hullfem.model.members import (
    Bracket,
    Bulkhead,
    Floor,
    Frame,
    Girder,
    Strake,
    check_strakes,
)
from hullfem.model.outfit import Equipment, Excitation, Insert, Opening, Pillar, SpreadMass, Tank
from hullfem.model.overrides import overridden
from hullfem.model.plates import Plate
from hullfem.model.readings import Reading
from hullfem.model.schema import (
    TOLERANCE,
    Entry,
    Name,
    Several,
    overlap,
)
from hullfem.model.ship import Hull, MeshOptions, Vessel
from hullfem.model.stock import Sizing

FORMAT = 1
BASE = "base"
"""The name of the model without the changes of any variant."""
_LEAST_LENGTH = 10 * TOLERANCE


@dataclass(frozen=True)
class Origin:
    """Where a model came from. Its variants and changed copies keep this.

    It is no part of the ship, so all origins are equal, and models are compared by their keys.

    Attributes:
        written: The model as it was written, with all its variants. None in that model itself.
        readings: How the model file, and each table that it names, was understood.
    """

    written: "Model | None" = field(default=None, compare=False)
    readings: tuple[Reading, ...] = field(default=(), compare=False)


class Model(Entry):
    """One description of a ship: its structure, what it carries, its load cases and its
    variants."""

    format: Annotated[int, Field(strict=True)] = FORMAT
    """The version of the file format."""
    name: Name = "model"
    """The title of reports and tables. By default, the name of the file."""
    vessel: Vessel = Field(default_factory=Vessel)
    """The main particulars, which class rules need."""
    hull: Hull = Field(default_factory=Hull)
    """The modelled length, and the shape of the hull."""
    mesh: MeshOptions = Field(default_factory=MeshOptions)
    """How to mesh it."""
    materials: Several[Material] = Field((), alias="material")
    """Metals beside those in the catalogue."""
    laminas: Several[Lamina] = Field((), alias="lamina")
    """The materials of plies and cores."""
    laminates: Several[Laminate] = Field((), alias="laminate")
    """Layups of plies, which members may name as their material."""
    strakes: Several[Strake] = Field((), alias="strake")
    """The plating that runs along the ship, with its stiffeners."""
    girders: Several[Girder] = Field((), alias="girder")
    """Deep longitudinal members."""
    frames: Several[Frame] = Field((), alias="frame")
    """Transverse frames."""
    bulkheads: Several[Bulkhead] = Field((), alias="bulkhead")
    """Transverse bulkheads."""
    floors: Several[Floor] = Field((), alias="floor")
    """Transverse plates in the bottom."""
    brackets: Several[Bracket] = Field((), alias="bracket")
    """Transverse plates in corners."""
    plates: Several[Plate] = Field((), alias="plate")
    """Flat plates that lie in any direction."""
    pillars: Several[Pillar] = Field((), alias="pillar")
    """Posts and struts."""
    openings: Several[Opening] = Field((), alias="opening")
    """Holes in plating."""
    inserts: Several[Insert] = Field((), alias="insert")
    """Parts of plating that have another thickness or material."""
    equipment: Several[Equipment] = ()
    """Masses that stand on mounts."""
    masses: Several[SpreadMass] = Field((), alias="mass")
    """Masses that are spread over plating."""
    tanks: Several[Tank] = Field((), alias="tank")
    """Tanks and holds."""
    excitations: Several[Excitation] = Field((), alias="excitation")
    """Sources of vibration."""
    cases: Several[Case] = Field((), alias="case")
    """The load cases."""
    fatigue: Several[Fatigue] = ()
    """The fatigue screenings to make."""
    sizing: Sizing = Field(default_factory=Sizing)
    """What sizing may choose from."""
    variants: dict[str, dict[str, Any]] = Field(default_factory=dict, alias="variant")
    """Other designs, by name. Each is a table of dotted keys and their new values."""
    conditions: Several[Condition] = Field((), alias="condition")
    """The loading conditions that cases may name."""
    source: str = Field("", exclude=True)
    """The file that it was read from, for messages. Reading a file sets it."""
    _origin: Origin = Origin()

    @model_validator(mode="before")
    @classmethod
    def _readable(cls, data: Any) -> Any:
        check_limits(data)
        if isinstance(data, Mapping) and data.get("format", FORMAT) not in (FORMAT, str(FORMAT)):
            raise ValueError(
                f"format {data['format']!r} is not known; this version reads format {FORMAT}. "
                "If the file is from a newer hullfem, upgrade."
            )
        return data

    @model_validator(mode="after")
    def _holds_together(self) -> Self:
        if len(self.variants) > MOST_VARIANTS:
            raise ValueError(f"has more than {MOST_VARIANTS:,} variants. Use a sweep.")
        if not self.strakes and not self.plates:
            raise ValueError('the key "strake" is missing. Add a [[strake]], or a [[plate]].')
        self._check_names_are_unique()
        self._check_materials()
        self._check_members_named()
        self._check_within_length()
        self._check_openings()
        for message in unknown_names(self.tanks, self.openings, self.conditions, self.cases):
            raise ValueError(message)
        check_strakes(self.strakes, self.hull.stations)
        return self

    def _check_names_are_unique(self) -> None:
        named: dict[str, tuple[Any, ...]] = {
            "strake": self.strakes,
            "plate": self.plates,
            "case": self.cases,
            "condition": self.conditions,
            "material": (*self.materials, *self.laminates),
            "lamina": self.laminas,
            "fatigue": self.fatigue,
        }
        for kind, entries in named.items():
            for name, count in Counter(entry.name for entry in entries).items():
                if count > 1:
                    raise ValueError(
                        f'{kind} "{name}": the name is used {count} times. Rename one.'
                    )

    def _check_materials(self) -> None:
        composites = {each.name: Composite.of(each, self.laminas) for each in self.laminates}
        known = [*(material.name for material in self.materials), *composites, *catalogue()]
        for place, entry in self._entries():
            name = getattr(entry, "material", None)
            if name and name not in known:
                raise ValueError(f'{place}: there is no material "{name}". {suggest(name, known)}')
            if name in composites:
                composites[name].check_thickness(place, getattr(entry, "thickness_mm", None))

    def _check_members_named(self) -> None:
        strakes = [strake.name for strake in self.strakes]
        others: tuple[Girder | Repeated, ...] = (
            *self.girders,
            *self.frames,
            *self.transverse_plates,
            *self.plates,
        )
        members = [*strakes, *(entry.name for entry in others)]
        for place, entry in self._entries():
            kind = "member" if isinstance(entry, Opening | Insert) else "strake"
            known = members if kind == "member" else strakes
            if isinstance(entry, SpreadMass):
                known = [*strakes, *(plate.name for plate in self.plates)]
            for name in getattr(entry, "on", ()):
                if name not in known:
                    advice = suggest(name, known)
                    raise ValueError(f'{place}: on: there is no {kind} "{name}". {advice}')

    def _lies_outside(self, entry: Entry) -> bool:
        if isinstance(entry, Repeated):
            listed = max(len(set(entry.at_m)), 1)
            return len(entry.places(self.extent)) < listed
        if isinstance(entry, Opening) and self._longitudinal_names() & set(entry.on):
            x = entry.centre_m[0]
            if overlap((x - entry.length_m / 2, x + entry.length_m / 2), self.extent) < TOLERANCE:
                return True
        length_inside = overlap(getattr(entry, "x_m", None), self.extent)
        if isinstance(entry, Opening | Insert):  # it may be in a transverse member, with no length
            return length_inside < -TOLERANCE
        return length_inside < TOLERANCE

    def _longitudinal_names(self) -> set[str]:
        return {each.name for each in self.strakes} | {each.name for each in self.girders}

    def _check_within_length(self) -> None:
        low, high = self.extent
        if high - low < _LEAST_LENGTH:
            raise ValueError("hull: x_m has no length. Give [aft end, forward end].")
        for place, entry in self._entries():
            if self._lies_outside(entry):
                raise ValueError(
                    f"{place}: lies outside the modelled length, x = {low:g} to {high:g} m. "
                    'Move it, or change "x_m" under [hull].'
                )

    def _check_openings(self) -> None:
        transverse: tuple[Repeated, ...] = (*self.frames, *self.transverse_plates)
        for opening in self.openings:
            beams = [each.name for each in self.frames] + [each.name for each in self.girders]
            for name in sorted(set(opening.cuts) - set(beams)):
                raise ValueError(
                    f'opening "{opening.name}": cuts: there is no frame or girder "{name}". '
                    f"{suggest(name, beams)}"
                )
            x = opening.centre_m[0]
            limits = opening.x_m or (x, x)
            anywhere = self._longitudinal_names() | {plate.name for plate in self.plates}
            for name in set(opening.on) - anywhere:
                if not any(entry.places(limits) for entry in transverse if entry.name == name):
                    raise ValueError(
                        f'opening "{opening.name}": there is no "{name}" at its x. Check "centre_m".'
                    )

    def _entries(self) -> Iterator[tuple[str, Entry]]:
        """Each member and each item of outfit that has a material or a length, with its place."""
        listed: dict[str, tuple[Any, ...]] = {
            "strake": self.strakes,
            "girder": self.girders,
            "frame": self.frames,
            "bulkhead": self.bulkheads,
            "floor": self.floors,
            "bracket": self.brackets,
            "plate": self.plates,
            "pillar": self.pillars,
            "opening": self.openings,
            "insert": self.inserts,
            "mass": (*self.masses, *(mass for each in self.conditions for mass in each.masses)),
            "tank": self.tanks,
        }
        for key, entries in listed.items():
            for entry in entries:
                place = f'{key} "{entry.name}"'
                yield place, entry
                if isinstance(entry, Strake | Plate):
                    yield from ((f"{place}: stiffeners", each) for each in entry.stiffeners)
                elif isinstance(entry, Bulkhead):
                    for part in (entry, entry.lower_stool, entry.upper_stool):
                        if part and part.stiffeners:
                            yield f"{place}: stiffeners", part.stiffeners

    @property
    def transverse_plates(self) -> tuple[Bulkhead, ...]:
        """The bulkheads, floors and brackets together."""
        return (*self.bulkheads, *self.floors, *self.brackets)

    @property
    def extent(self) -> tuple[float, float]:
        """The modelled length, as its least and greatest x, in m."""
        lofted = self.hull.stations or [s for strake in self.strakes for s in strake.stations]
        if self.hull.x_m:
            return self.hull.x_m
        if lofted:
            return min(s.x_m for s in lofted), max(s.x_m for s in lofted)
        if self.vessel.length_m:
            return 0.0, self.vessel.length_m
        if not self.strakes and not any(plate.is_repeated for plate in self.plates):
            places = [x for plate in self.plates for x, _, _ in plate.corners_m]
            return min(places), max(places)
        raise InputError(
            'the modelled length is not given. Add "x_m = [aft, forward]" under [hull].'
        )

    def material(self, name: str) -> Material:
        """The material or laminate with this `name`: the model's own, or else the catalogue's."""
        if laminate := next((each for each in self.laminates if each.name == name), None):
            return Composite.of(laminate, self.laminas)
        return next((m for m in self.materials if m.name == name), None) or catalogue()[name]

    def strake(self, name: str) -> Strake:
        """The strake with this `name`."""
        return next(strake for strake in self.strakes if strake.name == name)

    def changed(self, changes: Mapping[str, Any]) -> Self:
        """A copy with `changes` to dotted keys, such as {"strake.bottom.thickness_mm": 7}."""
        copy = self.from_data(overridden(self.to_data(), changes) | {"source": self.source})
        copy._origin = Origin(as_written(self), readings_of(self))
        return copy

    @property
    def variant_names(self) -> list[str]:
        """The variants to run. The base comes first, unless an empty variant gives it a name."""
        is_named = BASE in self.variants or not all(self.variants.values())
        return list(self.variants) if is_named else [BASE, *self.variants]

    def variant(self, name: str) -> Self:
        """The model with the changes of the variant of this `name`, and no variants of its own."""
        if name not in (*self.variant_names, BASE):
            raise InputError(f'there is no variant "{name}". {suggest(name, self.variant_names)}')
        try:
            return self.changed({**self.variants.get(name, {}), "variant": {}})
        except InputError as error:
            raise InputError(f'variant "{name}": {error}') from None


def as_written(model: Model) -> Model:
    """The model that this one is a variant or a changed copy of, or else this one."""
    return model._origin.written or model


def readings_of(model: Model) -> tuple[Reading, ...]:
    """How the files behind a model were understood. There are none for one built in Python."""
    return model._origin.readings


def keep_readings(model: Model, readings: Sequence[Reading]) -> None:
    """Let a model that has just been read remember how its files were understood."""
    model._origin = Origin(readings=tuple(readings))

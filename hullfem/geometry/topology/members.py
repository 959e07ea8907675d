"""The members of a hull, each with what it is made of."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import Literal

from hullfem.geometry.cross_section import Longitudinal
from hullfem.geometry.transverse import Placed
from hullfem.model.member_keys import Plated, Profiled
from hullfem.model.members import Bracket, Floor, Frame, Girder, Strake
from hullfem.model.model import Model
from hullfem.model.outfit import Insert, Pillar
from hullfem.model.plates import Plate, PlateStiffeners
from hullfem.model.profiles import Profile
from hullfem.units import MM

Kind = Literal[
    "",
    "strake",
    "stiffener",
    "girder",
    "frame",
    "floor",
    "bracket",
    "bulkhead",
    "bulkhead stiffener",
    "pillar",
    "plate",
]
LONGITUDINAL_KINDS = ("strake", "stiffener", "girder")
TRANSVERSE_PLATES = ("floor", "bracket", "bulkhead")
PLATES = ("strake", *TRANSVERSE_PLATES, "plate")
"""The kinds that are plating, which may bound a space and take a pressure."""


@dataclass(frozen=True)
class Member:
    """One strake, stiffener, frame or bulkhead; in a deck, one property or element set.

    Attributes:
        name: What tables call it, such as "bottom stiffener 3".
        group: "plating", "stiffeners", "frames" or "bulkheads". In a deck it is "shells", "beams"
            or "solids".
        entry: The name of the model entry that made it.
        material: The name of its material.
        scantling: Its thickness or profile, as text to show.
        x: The place of a transverse member along the ship, in m.
        kind: What it is. A deck's members have no kind.
        profile: Its profile, net of corrosion; None for a plate.
        thickness: That of the plate, or of the profile's web, net of corrosion, in m.
        gross_thickness: Its greatest thickness as built, in m.
        role: What a plate, or a stiffener on it, is judged as: "shell", "transom", "deck",
            "deckhouse", "bulkhead" or "web". It is empty where the kind and the zone tell.
    """

    name: str
    group: str
    entry: str = ""
    material: str = ""
    scantling: str = ""
    x: float | None = None
    kind: Kind = ""
    profile: Profile | None = None
    thickness: float = 0.0
    gross_thickness: float = 0.0
    role: str = ""

    def __hash__(self) -> int:
        """Members are keys in many tables, and a profile is slow to hash."""
        return hash((self.name, self.scantling))

    @property
    def is_longitudinal(self) -> bool:
        """Whether it runs along the ship."""
        return self.kind in LONGITUDINAL_KINDS

    @property
    def is_transverse(self) -> bool:
        """Whether it stands in one cross-section, at `x`."""
        return self.kind not in ("", "plate") and not self.is_longitudinal

    @property
    def identity(self) -> Hashable:
        """What it shares with the inserts in it, and with no other member."""
        return self.kind, self.name, self.entry, self.profile

    def with_insert(self, insert: Insert) -> "Member":
        """The part of it that an insert replaces."""
        return replace(
            self,
            material=insert.material or self.material,
            scantling=f"{insert.thickness_mm:g} mm {insert.name}",
            thickness=insert.thickness_mm * MM,
            gross_thickness=insert.thickness_mm * MM,
        )


def _plated(member: Member, entry: Plated) -> Member:
    return replace(
        member,
        material=entry.material,
        scantling=f"{entry.thickness_mm:g} mm",
        thickness=entry.thickness,
        gross_thickness=entry.thickness_mm * MM,
    )


def _profiled(member: Member, entry: Profiled, material_of_plating: str) -> Member:
    built = Profile.parse(entry.profile)
    return replace(
        member,
        material=entry.material or material_of_plating,
        scantling=entry.profile,
        profile=entry.shape,
        thickness=entry.shape.web_thickness,
        gross_thickness=max(built.web_thickness, built.flange.thickness, built.seat.thickness),
    )


def strake_member(strake: Strake) -> Member:
    return _plated(Member(strake.name, "plating", strake.name, kind="strake"), strake)


def longitudinal_member(each: Longitudinal) -> Member:
    """A stiffener or a girder. Its port and starboard copies are one member."""
    if isinstance(each.entry, Girder):
        member = Member(each.name, "frames", each.entry.name, kind="girder")
    else:
        member = Member(each.name, "stiffeners", f"{each.strake.name} stiffeners", kind="stiffener")
    return _profiled(member, each.entry, each.strake.material)


def transverse_member(model: Model, placed: Placed) -> Member:
    """A frame, floor, bracket or bulkhead."""
    entry = placed.entry
    member = Member(placed.name, "frames", entry.name, x=round(placed.x, 3) + 0.0)
    if isinstance(entry, Frame):
        member = replace(member, kind="frame", group="stiffeners" if entry.as_beams else "frames")
        return _profiled(member, entry, model.strake(entry.on[0]).material)
    if isinstance(entry, Floor | Bracket):
        member = replace(member, kind="floor" if isinstance(entry, Floor) else "bracket")
    else:
        member = replace(member, kind="bulkhead", group="bulkheads")
    return _plated(member, entry)


def bulkhead_stiffener_member(placed: Placed) -> Member:
    """All the stiffeners of one bulkhead, floor or bracket."""
    entry = placed.entry
    assert not isinstance(entry, Frame) and entry.stiffeners
    member = Member(
        name=f"{placed.name} stiffeners",
        group="stiffeners",
        entry=f"{entry.name} stiffeners",
        x=round(placed.x, 3) + 0.0,
        kind="bulkhead stiffener",
    )
    return _profiled(member, entry.stiffeners, entry.material)


def plate_member(plate: Plate, name: str) -> Member:
    """One flat plate of an entry, or all the flanges and webs of a corrugated one."""
    group = {"bulkhead": "bulkheads", "web": "frames"}.get(plate.role, "plating")
    return _plated(Member(name, group, plate.name, kind="plate", role=plate.role), plate)


def plate_stiffener_member(plate: Member, entry: PlateStiffeners) -> Member:
    """All the stiffeners of one profile on a flat plate."""
    member = Member(
        name=f"{plate.name} stiffeners",
        group="stiffeners",
        entry=f"{plate.entry} stiffeners",
        x=plate.x,
        kind="bulkhead stiffener",
        role=plate.role,
    )
    return _profiled(member, entry, plate.material)


def pillar_member(pillar: Pillar, number: int, x: float) -> Member:
    member = Member(pillar.title(number, x), "frames", pillar.name, x=x, kind="pillar")
    return _profiled(member, pillar, pillar.material)

"""One field or span of a hull, as it is handed to a rule."""

from dataclasses import dataclass

from hullfem.geometry.topology.members import Member
from hullfem.model.stiffening import Corrugation
from hullfem.rules.scantlings import Scantling, Spot


@dataclass(frozen=True)
class Piece:
    """One field or span, ready for a rule.

    Attributes:
        entry: What the table calls it and its like.
        member: The name of the single member.
        spot: Its place, span and spacing.
        fitted: Its scantlings.
        owner: The entry, as the tables of mass name it.
        plating: The strake, bulkhead or plate that it is, or stands on.
        material: That of a profile.
        corrugation: Of a fold that is judged as a beam, its shape.
    """

    entry: str
    member: str
    spot: Spot
    fitted: Scantling
    owner: str = ""
    plating: str = ""
    material: str = ""
    corrugation: Corrugation | None = None


def of_profile(member: Member, entry: str, spot: Spot, fitted: Scantling, plating: str) -> Piece:
    """Return the piece for a span of a member that stands on some plating."""
    return Piece(entry, member.name, spot, fitted, member.entry, plating, member.material)

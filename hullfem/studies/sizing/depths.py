"""What the depths of profiles must be, for the structure to go together as it does now."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from hullfem.arrays import Array
from hullfem.loads.applying import REACH
from hullfem.model.members import Frame, Girder, Stiffeners
from hullfem.model.model import Model
from hullfem.studies.sizing.choosing import Pairing
from hullfem.studies.sizing.members import Member


def _heights(member: Member) -> Array:
    return np.array([member.shape(option).height for option in member.options])


def depth_pairings(model: Model, members: Sequence[Member]) -> Iterator[Pairing]:
    """Yield the ties between the depth of each frame and that of the longitudinals it crosses.

    Stiffeners go on passing through a fixed frame. A girder goes on holding the frames if it is
    the deeper, and being held by them if not.
    """
    for first, frame in enumerate(members):
        if not isinstance(frame.entry, Frame):
            continue
        for second, other in enumerate(members):
            if not set(frame.on) & set(other.on):
                continue
            deeper_by = _heights(frame)[:, None] - _heights(other)
            at_present = deeper_by[0, 0]
            passes_through = frame.entry.connection != "floating" and at_present > 0
            if isinstance(other.entry, Girder):
                yield Pairing(first, second, (deeper_by > 0) == (at_present > 0))
            elif isinstance(other.entry, Stiffeners) and passes_through:
                clearance = min(model.sizing.clearance_mm / 1000, at_present)
                yield Pairing(first, second, deeper_by >= clearance - 1e-9)


def reach_their_mounts(member: Member, heights: Mapping[str, float]) -> Array:
    """Return a mask of a member's options that still reach the equipment which it carries."""
    if member.is_plate or member.name not in heights:
        return np.ones(len(member.options), bool)
    reaches = np.array([member.shape(option).reach(0.0) for option in member.options])
    is_present = np.array([member.is_present(option) for option in member.options])
    # A mount may be above the present profile, on a knee or on a frame that floats.
    needed = min(heights[member.name] - REACH, member.shape(member.present).reach(0.0))
    return is_present | (reaches >= needed)

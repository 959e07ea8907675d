"""Checks on the particulars that the stability and planing studies are given."""

import math

from hullfem.errors import InputError
from hullfem.model.model import Model

_WHOLE_SHIP = 0.9
"""A model with this share of the vessel's length stands for all of it."""


def check_number(
    flag: str, value: float | None, least: float = -math.inf, most: float = math.inf
) -> None:
    """Refuse a `value` of a `flag` that is given, and is not a number from `least` to `most`."""
    if value is None or (math.isfinite(value) and least <= value <= most):
        return
    wanted = "a number"
    if math.isfinite(most):
        wanted += f" from {least:g} to {most:g}"
    elif math.isfinite(least):
        wanted += f" of at least {least:g}"
    raise InputError(f"{flag} is {value:g}. Give {wanted}.")


def missing_length(model: Model) -> str | None:
    """Say in words that a model is only a part of its vessel, or return None if it is not."""
    aft, forward = model.extent
    length = model.vessel.length_m
    if length and forward - aft < _WHOLE_SHIP * length:
        return f"only {forward - aft:g} m of the vessel's {length:g} m are modelled"
    return None

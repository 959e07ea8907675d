"""The spectral method, as in Mong (2011) section 5.2: each sea state and heading gives a narrow-band
response, whose ranges follow Rayleigh's distribution."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hullfem.arrays import Array
from hullfem.errors import InputError
from hullfem.fatigue.ranges import Weibull
from hullfem.units import GRAVITY

_STEPS = 400
_SPREAD = np.radians(np.arange(-75, 76, 15))


def wave_spectrum(frequency: ArrayLike, height: ArrayLike, period: ArrayLike) -> Array:
    """Pierson-Moskowitz in rad/s, from the significant height and the zero-crossing period."""
    omega = np.maximum(frequency, 1e-6)
    ratio = (2 * np.pi / np.asarray(period) / omega) ** 4
    return np.square(height) / (4 * np.pi) * ratio / omega * np.exp(-ratio / np.pi)


@dataclass(frozen=True, eq=False)
class TransferFunctions:
    """Loads per metre of wave amplitude. They are zero outside their frequencies."""

    frequencies: Array
    """Of the waves, in rad/s, rising."""
    headings: Array
    """In radians, rising: 0 in following seas, and pi in head seas."""
    values: Array
    """(loads, headings, frequencies), complex."""

    def __post_init__(self) -> None:
        if np.shape(self.values)[1:] != (len(self.headings), len(self.frequencies)):
            raise InputError(
                "transfer functions need a value for each load, heading and frequency."
            )
        rising = all((np.diff(each) > 0).all() for each in (self.frequencies, self.headings))
        if len(self.frequencies) < 2 or not rising or self.frequencies[0] < 0:
            raise InputError(
                "transfer functions need two or more frequencies. They and the headings must rise."
            )

    def around(self, angles: Array) -> Array:
        """(angles, headings): shares that interpolate. Headings up to pi stand for both sides."""
        given, one_side = (
            np.asarray(self.headings),
            0 <= self.headings[0] <= self.headings[-1] <= np.pi + 1e-9,
        )
        folded, period = (np.arccos(np.cos(angles)), None) if one_side else (angles, 2 * np.pi)
        return np.array(
            [np.interp(folded, given, each, period=period) for each in np.eye(len(given))]
        ).T

    @property
    def even_shares(self) -> Array:
        """Of each heading, when waves come from all sides alike."""
        return self.around(np.radians(np.arange(0.25, 360, 0.5))).mean(axis=0)


@dataclass(frozen=True, eq=False)
class Seaway:
    """A scatter diagram as a list of sea states, and how the ship meets them."""

    heights: Array
    periods: Array
    shares: Array
    """In any unit; they are scaled to a sum of one."""
    speed: float = 0.0
    heading_shares: Array | None = None
    """For each heading of the transfer functions; by default all directions are alike."""
    short_crested: bool = False
    """Whether the waves are spread by the square of the cosine."""

    def __post_init__(self) -> None:
        for shares in (self.shares, *[self.heading_shares] * (self.heading_shares is not None)):
            if not (np.min(np.asarray(shares)) >= 0 and np.sum(np.asarray(shares)) > 0):
                raise InputError(
                    "the shares of sea states and headings must not be negative, nor all zero."
                )
        if np.min(self.periods) <= 0 or np.min(self.heights) < 0:
            raise InputError("wave periods and heights must be positive.")


def spectral_response(
    stresses: ArrayLike, transfer: TransferFunctions, seaway: Seaway, seconds: float
) -> Weibull:
    """The long-term ranges at places whose stress per unit of each load is along the last axis.

    The moments are integrated over wave frequency, with the encounter frequency in the second. That
    equals the integral over encounter frequency, and has no singularity in following seas.
    """
    given, headings = np.asarray(transfer.frequencies), np.asarray(transfer.headings)
    omega = np.union1d(given, np.linspace(given[0], given[-1], _STEPS))
    values = transfer.values @ np.array(
        [np.interp(omega, given, each) for each in np.eye(len(given))]
    )
    widths = np.gradient(omega) * np.where(np.isin(omega, given[[0, -1]]), 0.5, 1)
    met = omega * (1 - np.outer(np.cos(headings), omega) * seaway.speed / GRAVITY)
    periods, which = np.unique(seaway.periods, return_inverse=True)
    spectra = wave_spectrum(omega, 1.0, periods[:, None]) * widths
    cross = np.einsum("ahw,bhw->abhw", values, values.conj()).real
    moments = np.array([(cross * met**order) @ spectra.T for order in (0, 2)])
    if seaway.short_crested:
        weights = np.cos(_SPREAD) ** 2 / (np.cos(_SPREAD) ** 2).sum()
        moments = (
            np.array([weights @ transfer.around(mean + _SPREAD) for mean in headings]) @ moments
        )
    units = np.asarray(stresses, dtype=float)
    unit_moments = np.einsum("...a,...b,kabhp->k...hp", units, units, moments, optimize=True).clip(
        0
    )
    zeroth, second = unit_moments[..., which] * np.square(seaway.heights)
    facing = (
        transfer.even_shares if seaway.heading_shares is None else np.asarray(seaway.heading_shares)
    )
    if len(facing) != len(headings):
        raise InputError(f"give a share for each of the {len(headings)} headings.")
    shares = np.outer(facing / facing.sum(), seaway.shares / np.sum(seaway.shares))
    cycles = seconds * shares * np.sqrt(second / np.maximum(zeroth, 1e-300)) / (2 * np.pi)
    flat = (*units.shape[:-1], -1)
    return Weibull(np.sqrt(8 * zeroth).reshape(flat), cycles.reshape(flat), 2.0)

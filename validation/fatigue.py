"""Mong's (2011) S-N curves and Miner sums, and the spectral method beside rainflow counting."""

from collections.abc import Iterator

import numpy as np

from hullfem import fatigue, fem
from validation.mechanism import Table, judge, references

SITES = {"A": ("ec9.23-3.4", 28.5e6), "B": ("ec9.20-3.4", 29.3e6), "C": ("ec9.18-3.4", 55.4e6)}


def mong() -> dict[str, float]:
    path = fem.StressPath(np.array([0, 0.03, 0.08]), np.outer([-60, -22.5, -12.5], [1, 0, 0]))
    values = {"nominal": path.nominal(0.03, 0.08)}
    for site, (name, greatest) in SITES.items():
        curve = fatigue.curve(name)
        values[f"limit.{site}"] = curve.limit / 1e6
        for shape in (0.81, 0.9):
            values[f"{site}.{shape}"] = float(
                fatigue.Weibull.of(greatest, shape, 1e8).damage(curve)
            )
    strengths = fatigue.curve("ec9.18-3.4").stress([1e5, 1e4]) / 1e6
    return values | {"strength.1e5": strengths[0], "strength.1e4": strengths[1]}


def narrow_band(speed: float) -> float:
    """The spectral damage over that counted in 36 hours of a resonant response to head seas."""
    omega, step, count = np.linspace(0.3, 2.0, 341), 0.125, 2**20
    response = 1 / (1 - (omega / 0.9) ** 2 + 0.1j * omega / 0.9)
    transfer = fatigue.TransferFunctions(omega, np.array([np.pi]), response[None, None])
    seaway, curve = (
        fatigue.Seaway(np.array([3.0]), np.array([6.0]), np.ones(1), speed),
        fatigue.curve("c203.D"),
    )
    spectral = fatigue.spectral_response([8e6], transfer, seaway, step * count).damage(curve)
    # Waves of random phase, evenly spaced in the frequency at which the ship meets them.
    met = 2 * np.pi * np.fft.rfftfreq(count, step)
    waves = 2 * met / (1 + np.sqrt(1 + 4 * met * speed / 9.81))
    gain = 8e6 * np.interp(waves, omega, np.abs(response), 0, 0)
    amplitudes = gain * np.sqrt(2 * fatigue.wave_spectrum(waves, 3, 6) * np.gradient(waves))
    phases = np.exp(2j * np.pi * np.random.default_rng(0).random(len(met)))
    history = np.fft.irfft(amplitudes * phases) * count / 2
    return float(spectral / fatigue.Histogram.rainflow(history).damage(curve))


def tables() -> Iterator[Table]:
    values = mong() | {"spectral.still": narrow_band(0), "spectral.moving": narrow_band(10)}
    yield judge("fatigue", references("fatigue"), {"hullfem": values})

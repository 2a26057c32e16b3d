"""The one gain that brings a take to a loudness, as far as its ceiling allows."""

from typing import NamedTuple

import numpy as np

from xencs.base.arrays import Floats
from xencs.effects.loudness import gated, powers, true_peak
from xencs.formats.audio import channels
from xencs.score.hall import Hall
from xencs.score.sound import Sound, decibels

_USUAL_CEILING = -1.0
"""In dBTP, as EBU R 128 has it."""


class Level(NamedTuple):
    gain: float = 1
    loudness: float | None = None
    true_peak: float | None = None
    shortfall: str = ""
    """Why the loudness was not reached."""

    def facts(self) -> dict[str, float]:
        found = {"loudness": self.loudness, "true_peak": self.true_peak}
        found["levelled"] = decibels(self.gain)
        return {key: round(value, 2) for key, value in found.items() if value is not None}


class Reading(NamedTuple):
    """What a meter shows of a sound."""

    powers: Floats
    """K-weighted, of each 0.4 s."""
    true_peak: float

    @staticmethod
    def of(sound: Sound, hall: Hall | None) -> "Reading":
        if not 0 < sound.peak < np.inf:
            return Reading(np.zeros(0), sound.peak)
        return Reading(powers(sound, channels.weights(hall, sound.channels)), true_peak(sound))


def find(reading: Reading, target: float | None, ceiling: float | None) -> Level:
    if not 0 < reading.true_peak < np.inf:
        is_silent = target is not None and not reading.true_peak
        return Level(shortfall="silence has no loudness" if is_silent else "")
    ceiling = _USUAL_CEILING if ceiling is None else ceiling
    power, peak = reading.powers, decibels(reading.true_peak)
    wanted, shortfall = 0.0, ""
    if target is not None and power.any():
        wanted = target - 10 * np.log10(power.max())
        for _ in range(4):  # What passes the absolute gate depends on the gain.
            wanted += target - (gated(power * 10 ** (wanted / 10)) or target)
    elif target is not None:
        shortfall = "loudness is measured over 0.4 s of sound, and this take has less"
    change = float(min(wanted, ceiling - peak))
    reached = gated(power * 10 ** (change / 10))
    if target is not None and reached is not None and reached < target - 0.05:
        shortfall = (
            f"the loudness is {reached:.1f} LUFS, not {target:g}: the true peak would be "
            f"{peak + wanted:+.1f} dB, past the ceiling of {ceiling:g}, and xencs never limits. "
            "Ask for less, or soften the loudest moment."
        )
    return Level(10 ** (change / 20), reached, peak + change, shortfall)

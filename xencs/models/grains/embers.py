"""The sound that grains are cut from when no file is given. It is ours, after Concret PH."""

import numpy as np

from xencs.score import Orchestra, Part, Score, Synthesis
from xencs.theory.chance import Chance

_SECONDS, _CRACKS = 4, 2400
_LOWEST, _HIGHEST = 700, 9000
"""Hertz, at its beginning and at its end: so a grain's position chooses its brightness."""


def embers(sr: int) -> Score:
    """It is the same for every seed, as a recording would be."""
    chance = Chance(1958, "embers")
    start = np.sort(chance.uniform(_CRACKS)) * _SECONDS
    usual = _LOWEST * (_HIGHEST / _LOWEST) ** (start / _SECONDS)
    notes = {
        "start": start,
        "duration": 0.004 + 0.012 * chance.exponential(_CRACKS),
        "amplitude": 0.045 * 2 ** (0.5 * chance.normal(_CRACKS)),
        "frequency": np.minimum(usual * 2 ** (0.45 * chance.normal(_CRACKS)), 0.45 * sr).round(1),
    }
    part = Part("embers", "Ember", notes, ("amplitude", "frequency"))
    return Score("embers", sr, _SECONDS, 1, Synthesis((part,), Orchestra(("embers.orc",))))

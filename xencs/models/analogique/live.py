"""`xencs analogique --live`: Csound runs the chain, and scatters Poisson grains."""

from typing import Any

import numpy as np

from xencs.base.errors import InputError
from xencs.composing.patch import EXPONENTIAL, WHOLE, Control, Patch, account_for, fixed
from xencs.models.analogique.cloud import WINDOWS, Cloud
from xencs.models.analogique.matrix import Matrix
from xencs.models.analogique.phons import sound_pressure
from xencs.models.analogique.poisson import pressure
from xencs.models.analogique.recipe import Analogique
from xencs.models.analogique.screens import Screens

_HONOURED = "start matrix screen_table screen_length grain_length window"


def _cells(screens: Screens, letter: str, full_scale: float) -> list[list[float]]:
    rows = []
    for cell in screens.cells[letter]:
        band = screens.frequency[cell.frequency - 1]
        phons = np.array(screens.intensity[cell.intensity - 1])
        levels = sound_pressure(np.full(2, np.mean(band)), phons) - 20 * np.log10(full_scale)
        rows.append([*band, *levels.round(1), round(screens.density[cell.density - 1], 3)])
    # A table cannot be empty, so a silent screen has a cell of no grains.
    return rows or [[100, 100, -120, -120, 0]]


def patch(**values: Any) -> Patch:
    recipe = Analogique(**values)
    honoured = _HONOURED + (" grains" if recipe.grains == "poisson" else "")
    account_for(recipe, honoured, refused="part protocol plan tapes recording")
    screens, matrix = recipe.screen_table or Screens.xenakis(), recipe.matrix or Matrix.xenakis()
    if len(screens.letters) < 2:
        raise InputError("a live chain needs two screens or more", key="screen_table")
    length = fixed(recipe.screen_length, "screen_length") if recipe.screen_length else 0.5
    nowhere = np.zeros(0, np.int64)
    cloud = Cloud(screens, "", nowhere, nowhere, recipe.sr, recipe.grain_length, recipe.window)
    full_scale, start = cloud.expected_peak(pressure), screens.letters.index(recipe.start) + 1
    controls = [
        Control("screen_length", length, 0.02, 10, "seconds", EXPONENTIAL),
        Control("density", 1, 0, 4, "times each cell's grains a second"),
        Control("transpose", 0, -24, 24, "semitones"),
        Control("grain_length", recipe.grain_length, 0.002, 0.2, "seconds", EXPONENTIAL),
        Control("perturbation", 0, 0, 2, "0 none; 1 P0 repeats `screen`; 2 P' follows it", WHOLE),
        Control("screen", start, 1, len(screens.letters), "of the perturbation, 1 for A", WHOLE),
    ]
    data = {
        "matrix": matrix.array.round(6).tolist(),
        "screens": {letter: _cells(screens, letter, full_scale) for letter in screens.letters},
        "window": WINDOWS[recipe.window][0],
        "start": start,
    }
    return Patch.of(recipe, "Analogique B", "live-analogique.csd.j2", controls, data)

"""The panels of Analogique's picture."""

import numpy as np

from xencs.analogique.cloud import Cloud
from xencs.analogique.screens import Screens
from xencs.figure import Grid, Grids, Panel, Spectrogram, Strip


def grids(screens: Screens) -> Grids:
    """Each screen as Xenakis draws it: frequency across, intensity up, density in the cell."""
    columns = [str(region + 1) for region in range(len(screens.frequency))]
    rows = [f"{low:g}" for low, _ in reversed(screens.intensity)]
    drawn = []
    for letter, cells in screens.cells.items():
        values = np.zeros((len(rows), len(columns)))
        for cell in cells:
            values[-cell.intensity, cell.frequency - 1] += screens.density[cell.density - 1]
        drawn.append(Grid(letter, np.where(values > 0, values, np.nan), columns, rows))
    caption = "The screens: frequency region across, phons up, grains a second in the cells"
    return Grids(caption, drawn, across=2, number_format=".0f")


def panels(cloud: Cloud, stages: list[tuple[str, int]]) -> list[Panel]:
    times = cloud.edges / cloud.sr
    result: list[Panel] = []
    if len(stages) > 1:
        marks = times[np.cumsum([0] + [count for _, count in stages])]
        result.append(Strip("plan", marks[:-1], marks[1:], [name for name, _ in stages]))
    letters = Strip("screen", times[:-1], times[1:], cloud.protocol)
    return [*result, letters, Spectrogram(), grids(cloud.screens)]

"""What the ways of sounding a protocol share: its screens in time, and the grain."""

from collections.abc import Callable

import numpy as np

from xencs.base.arrays import Floats, Ints
from xencs.base.frozen import frozen
from xencs.models.analogique.screens import Screens
from xencs.score import Orchestra

# name: (Csound's GEN20 number, the window's mean square)
WINDOWS = {
    "sinc": (9, 0.451),
    "hann": (2, 0.375),
    "hamming": (1, 0.397),
    "blackman": (4, 0.305),
    "triangle": (3, 0.333),
    "gaussian": (6, 0.148),
    "rectangle": (8, 1.0),
}
CREST = 6.2
"""A dense cloud is Gaussian noise: its peak in an hour is about this many times its RMS."""

Loudness = Callable[[Floats, Floats], Floats]
"""A grain's amplitude, from its frequency and its phons."""


@frozen
class Cloud:
    screens: Screens
    protocol: str
    starts: Ints
    ends: Ints
    """Of each screen, in samples."""
    sr: int
    grain_length: float
    window: str

    def cell_table(self) -> tuple[Ints, Floats]:
        """For each letter and cell, its three regions from 0, and its density (0 if absent)."""
        size = max(1, *map(len, self.screens.cells.values()))
        regions = np.zeros((len(self.screens.cells), size, 3), dtype=np.int64)
        density = np.zeros(regions.shape[:2])
        for row, cells in enumerate(self.screens.cells.values()):
            for column, cell in enumerate(cells):
                regions[row, column] = np.array(cell) - 1
                density[row, column] = self.screens.density[cell.density - 1]
        return regions, density

    def states(self) -> Ints:
        return np.frombuffer(self.protocol.encode(), np.uint8).astype(np.int64) - ord("A")

    def expected_peak(self, amplitude: Loudness) -> float:
        """Of the loudest screen, whichever screens the protocol uses."""
        steps = (np.arange(16) + 0.5) / 16
        overlap = self.grain_length * WINDOWS[self.window][1] / 2
        peak = 1e-9
        for cells in self.screens.cells.values():
            power = strongest = 0.0
            for cell in cells:
                low, high = self.screens.frequency[cell.frequency - 1]
                soft, loud = self.screens.intensity[cell.intensity - 1]
                levels = amplitude(
                    low + (high - low) * steps, soft + (loud - soft) * steps[:, None]
                )
                power += (
                    float(np.mean(levels**2)) * self.screens.density[cell.density - 1] * overlap
                )
                strongest = max(strongest, levels.max())
            # Few grains overlap unevenly, and stand out further than noise would.
            peak = max(peak, CREST * power**0.5 + strongest)
        return float(peak)

    def orchestra(self, *files: str, **data: object) -> Orchestra:
        constants = (
            ("giGrainLength", self.grain_length, "seconds"),
            ("giWindowShape", WINDOWS[self.window][0], f"GEN20's number for {self.window}"),
        )
        return Orchestra(("grain-tables.orc", *files), constants, data)

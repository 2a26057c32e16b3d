"""Rendered audio, kept on disk and read in blocks so that its length costs no memory."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from xencs.arrays import Floats


def decibels(amplitude: float) -> float:
    return 20 * math.log10(max(amplitude, 1e-10))


@dataclass(frozen=True)
class Sound:
    """A file of interleaved 32-bit floats, full scale = 1."""

    path: Path
    sr: int
    channels: int
    frames: int

    @property
    def duration(self) -> float:
        return self.frames / self.sr

    def read(self, start: int = 0, count: int | None = None) -> Floats:
        """Frames by channels."""
        count = max(0, min(self.frames - start, self.frames if count is None else count))
        offset = 4 * start * self.channels
        values = np.fromfile(self.path, np.float32, count * self.channels, offset=offset)
        return values.reshape(-1, self.channels)

    def blocks(self, size: int = 65536) -> Iterator[Floats]:
        for start in range(0, self.frames, size):
            yield self.read(start, size)

    @cached_property
    def peak(self) -> float:
        """The largest magnitude; NaN if any sample is."""
        return float(np.max([np.abs(block).max() for block in self.blocks()]))

"""Bars in an order of playing: from beats as they are written to beats as they are played."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from xencs.base.arrays import Floats


class Visit(NamedTuple):
    bar: int
    shift: float
    """From its written beats to the played ones."""
    is_leap: bool
    """Whether it follows another bar than the one before it."""


class Route:
    """`edges` are the written beats at which the bars begin, and at which the last one ends."""

    def __init__(self, bars: Sequence[int], edges: list[float]) -> None:
        self.edges, self.visits, shift, before = edges, list[Visit](), 0.0, -1
        for bar in bars:
            shift += edges[before + 1] - edges[bar]
            self.visits.append(Visit(bar, shift, bar != before + 1))
            before = bar
        self.end = edges[before + 1] + shift

    def written(self, played: Floats) -> Floats:
        starts, shifts = np.array([(self.edges[v.bar] + v.shift, v.shift) for v in self.visits]).T
        return np.asarray(
            played - shifts[np.maximum(np.searchsorted(starts, played, "right") - 1, 0)]
        )

    def played(self, changes: Mapping[float, float]) -> Iterator[tuple[float, float]]:
        """A value that changes at written beats, 0 among them. A leap finds it as it is there."""
        beats = sorted(changes)
        for bar, shift, is_leap in self.visits:
            first, last = self.edges[bar : bar + 2]
            if is_leap:
                yield first + shift, changes[beats[bisect_right(beats, first) - 1]]
            for beat in beats[bisect_left(beats, first) : bisect_left(beats, last)]:
                yield beat + shift, changes[beat]

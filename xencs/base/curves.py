"""Curves as straight lines."""

from typing import NamedTuple

import numpy as np

from xencs.base.arrays import Floats


class Curve(NamedTuple):
    """Values joined by straight lines. Before the first time and after the last, it is level."""

    times: Floats
    values: Floats

    @staticmethod
    def level(value: float) -> "Curve":
        return Curve(np.zeros(1), np.full(1, float(value)))

    @property
    def moves(self) -> bool:
        return bool(np.ptp(self.values))

    def at(self, times: Floats) -> Floats:
        return np.asarray(np.interp(times, self.times, self.values))

    def later(self, seconds: float) -> "Curve":
        return Curve(self.times + seconds, self.values)


def corners(times: Floats, values: Floats, tolerance: float, *, halving: bool = False) -> list[int]:
    """The points that straight lines need to stay so near the rest (Douglas and Peucker).

    `values` may have several rows, which then share their corners. A line that strays is broken
    where it strays furthest; or, with `halving`, in its middle.

    >>> corners(np.arange(6.0), np.array([0, 1, 2, 3, 3, 3]), 0.1)
    [0, 3, 5]
    """
    rows, kept = np.atleast_2d(values), [0]
    waiting = [(0, len(times) - 1)] if len(times) > 1 else []
    while waiting:
        first, last = waiting.pop()
        inner = slice(first + 1, last)
        shares = (times[inner] - times[first]) / (times[last] - times[first] or 1)
        line = rows[:, first, None] + (rows[:, last] - rows[:, first])[:, None] * shares
        away = np.abs(rows[:, inner] - line).max(axis=0)
        if away.max(initial=0) <= tolerance:
            kept.append(last)
            continue
        furthest = first + 1 + np.flatnonzero(away > away.max() - 1e-9)
        corner = (first + last) // 2 if halving else int(furthest[len(furthest) // 2])
        waiting += [(corner, last), (first, corner)]
    return kept


def ticks(seconds: float, most: int = 30_000) -> Floats:
    """The times at which a stream is read to make a curve: about a hundred in a second."""
    return np.linspace(0, seconds, min(round(seconds / 0.01) + 2, most))

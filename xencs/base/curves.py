"""Curves as straight lines."""

from collections.abc import Callable
from typing import Any, NamedTuple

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

    def times_by(self, other: "Curve") -> "Curve":
        """Their product, at the corners of both that lie within this one's times."""
        inside = (other.times > self.times[0]) & (other.times < self.times[-1])
        times = np.union1d(self.times, other.times[inside])
        return Curve(times, self.at(times) * other.at(times))

    def area(self, times: Floats) -> Floats:
        """Under it, from its first time to each of these.

        >>> Curve(np.array([0.0, 2]), np.array([0.0, 4])).area(np.array([1.0, 3])).tolist()
        [1.0, 8.0]
        """
        pieces = np.diff(self.times) * (self.values[:-1] + self.values[1:]) / 2
        corner = np.maximum(np.searchsorted(self.times, times, "right") - 1, 0)
        rest = (times - self.times[corner]) * (self.values[corner] + self.at(times)) / 2
        return np.asarray(np.append(0, np.cumsum(pieces))[corner] + rest)


def in_the_middle(strays: Floats) -> int:
    return (len(strays) - 1) // 2


def corners(
    times: Floats, values: Floats, tolerance: float, where: Callable[[Floats], Any] = np.argmax
) -> list[int]:
    """The points that straight lines need to stay so near the rest (Douglas and Peucker).

    `values` may have several rows, which then share their corners. `where` is given how far each
    point strays from a line, and picks the one at which to break it.

    >>> corners(np.arange(6.0), np.array([0, 1, 2, 3, 3, 3]), 0.1)
    [0, 3, 5]
    >>> corners(np.array([0.0, 1, 1]), np.array([5, 5, 9]), 0.1)
    [0, 1, 2]
    """
    rows, kept = np.atleast_2d(values), [0]
    waiting = [(0, len(times) - 1)] if len(times) > 1 else []
    while waiting:
        first, last = waiting.pop()
        inner = slice(first + 1, last)
        # A symmetric curve has two furthest points, so a seed's notes depend on this very rounding.
        slopes = (rows[:, last] - rows[:, first]) / (times[last] - times[first] or 1)
        lines = slopes[:, None] * (times[inner] - times[first]) + rows[:, first, None]
        lines[:, times[inner] == times[last]] = rows[:, last, None]  # A leap at its end.
        strays = np.abs(rows[:, inner] - lines).max(axis=0)
        if strays.max(initial=0) <= tolerance:
            kept.append(last)
        else:
            corner = first + 1 + int(where(strays))
            waiting += [(corner, last), (first, corner)]
    return kept


def ticks(seconds: float, most: int = 30_000) -> Floats:
    """The times at which a stream is read to make a curve: about a hundred in a second."""
    return np.linspace(0, seconds, min(round(seconds / 0.01) + 2, most))

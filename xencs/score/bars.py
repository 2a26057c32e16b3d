"""Bars and their beats, in ticks."""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate
from math import gcd
from typing import NamedTuple

from xencs.base import limits
from xencs.score.layout import MOST_BEATS, Metre

QUARTER = 20160
"""Ticks. Every tuplet of 64th notes is a whole number of them, and can be halved."""


class Beat(NamedTuple):
    start: int
    length: int
    bar: int

    @property
    def end(self) -> int:
        return self.start + self.length


class Bar(NamedTuple):
    start: int
    end: int
    metre: Metre
    beats: range


def is_plain(ticks: float) -> bool:
    """Whether it is a note value with no dot."""
    sixteenths_of_64ths, rest = divmod(ticks * 64, QUARTER)
    return not rest and int(sixteenths_of_64ths).bit_count() == 1


def _groups(count: int, unit: int) -> list[int]:
    """Eighths and shorter units are beaten in threes, or in twos with a three at the end."""
    if unit <= 4 or count == 1:
        return [1] * count
    if count % 3 == 0:
        return [3] * (count // 3)
    return [2] * (count // 2 - 1) + [2 + count % 2]


def _beats(metre: Metre) -> list[int]:
    return [group for count in metre.counts for group in _groups(count, metre.unit)]


def length_of(metre: Metre) -> int:
    return 4 * QUARTER * sum(metre.counts) // metre.unit


def metre_lasting(ticks: float) -> Metre:
    """In the longest unit that counts it, to the nearest 32nd note, and as long as a bar may be.

    >>> print(metre_lasting(2 * QUARTER), metre_lasting(0.75 * QUARTER))
    2/4 3/16
    """
    count = max(round(8 * ticks / QUARTER), 1)
    shared = gcd(count, 8)
    return Metre((min(count // shared, MOST_BEATS),), 32 // shared)


def cut_short(metre: Metre, ticks: int) -> list[Metre]:
    """A bar's first ticks: a bar of its whole beats, and another for any part of a beat.

    >>> print(*cut_short(Metre.read("3+2+2/8"), 11 * QUARTER // 4))
    3+2/8 1/16
    """
    if ticks == length_of(metre):
        return [metre]
    unit, beats = 4 * QUARTER // metre.unit, _beats(metre)
    whole = beats[: bisect_right(list(accumulate(beats)), ticks / unit)]
    plain = Metre((sum(whole),), metre.unit)
    found = [plain if _beats(plain) == whole else Metre(tuple(whole), metre.unit)] if whole else []
    rest = ticks - sum(whole) * unit
    return [*found, metre_lasting(rest)] if rest else found


class Bars:
    """The metres in turn, for as long as they are asked for."""

    def __init__(
        self, metres: Iterator[Metre], most: int = limits.NOTES, what: str = "bars"
    ) -> None:
        self.bars, self.beats = list[Bar](), list[Beat]()
        self._metres, self._limit = metres, (most, what)
        self._starts, self._end = list[int](), 0

    def _add(self) -> None:
        limits.check(len(self.bars), *self._limit)
        metre, start, first = next(self._metres), self._end, len(self.beats)
        for group in _beats(metre):
            beat = Beat(self._end, group * 4 * QUARTER // metre.unit, len(self.bars))
            self.beats.append(beat)
            self._starts.append(beat.start)
            self._end = beat.end
        self.bars.append(Bar(start, self._end, metre, range(first, len(self.beats))))

    def bar(self, number: int) -> Bar:
        """Counted from 0."""
        while number >= len(self.bars):
            self._add()
        return self.bars[number]

    def index(self, tick: float) -> int:
        """Of the beat that it falls in."""
        while tick >= self._end:
            self._add()
        return max(bisect_right(self._starts, tick) - 1, 0)

    def beat(self, tick: float) -> Beat:
        return self.beats[self.index(tick)]

    def nearest_beat(self, tick: float) -> int:
        beat = self.beat(tick)
        return beat.start if tick - beat.start < beat.length / 2 else beat.end

    def until(self, tick: int) -> list[Bar]:
        return self.bars[: self.beat(tick - 1).bar + 1]

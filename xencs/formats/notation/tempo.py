"""Seconds as ticks, and the tempo marks that say how."""

from collections.abc import Iterator, Sequence

import numpy as np

from xencs.base.arrays import Floats
from xencs.formats.notation import marks
from xencs.formats.notation.bars import QUARTER, Bar
from xencs.formats.notation.marks import Mark
from xencs.score import Score

_SETTLED = 2 * QUARTER
"""A tempo that lasts so long has a mark of its own."""


class Clock:
    def __init__(self, score: Score) -> None:
        self.times, self.tempos = np.array(list(score.listing.written_tempos().items()), float).T
        self._rates = self.tempos * QUARTER / 60
        self.places = np.append(0, np.cumsum(np.diff(self.times) * self._rates[:-1]))

    def ticks(self, seconds: Floats) -> Floats:
        at = np.maximum(np.searchsorted(self.times, seconds, "right") - 1, 0)
        return np.asarray(self.places[at] + (seconds - self.times[at]) * self._rates[at])

    def seconds(self, ticks: Floats) -> Floats:
        at = np.searchsorted(self.places, ticks, "right") - 1
        return np.asarray(self.times[at] + (ticks - self.places[at]) / self._rates[at])

    def _course(self, bar: Bar) -> tuple[float, str]:
        """The tempo at its start, and the word for where it goes, if it moves one way."""
        first, last = np.searchsorted(self.places, [bar.start + 0.5, bar.end + 0.5]) - 1
        steps = np.diff(self.tempos[first : last + 1])
        word = ""
        if len(steps) > 1 and (steps > 0).all():
            word = "accel."
        elif len(steps) > 1 and (steps < 0).all():
            word = "rit."
        return float(self.tempos[first]), word

    def marks(self, bars: Sequence[Bar]) -> Iterator[Mark]:
        """A tempo in motion is shown every other bar. Its steps between are only for playback."""
        in_halves = all(bar.metre.unit == 2 for bar in bars)
        places = self.places.round().astype(int).tolist()
        changes = dict(zip(places, self.tempos.tolist(), strict=True))
        lasts = np.diff(self.places, append=bars[-1].end) >= _SETTLED - 1
        settled = {place for place, is_long in zip(places, lasts, strict=True) if is_long}
        starts = {bar.start: bar for bar in bars}
        shown, said, wait = 0.0, "", 0
        for tick in sorted({*changes, *starts}):
            if tick >= bars[-1].end:
                break
            tempo, word = self._course(starts[tick]) if tick in starts else (changes[tick], "")
            wait -= tick in starts
            is_due = tick in starts and wait <= 0 and abs(tempo - shown) > 0.04 * shown
            has_turned = word not in ("", said)
            if is_due or has_turned or (tick in settled and (said or round(tempo) != round(shown))):
                yield Mark(tick, marks.metronome(tempo, in_halves, word if has_turned else ""))
                shown, said, wait = tempo, word, 2
            elif tick in changes:
                yield Mark(tick, marks.playback(tempo))

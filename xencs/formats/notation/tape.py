"""The tape line: a staff with no notes, that shows the layers which are not written."""

from collections import defaultdict
from collections.abc import Callable, Container, Iterator, Sequence
from copy import copy
from itertools import count, groupby

import numpy as np

from xencs.base.arrays import Floats
from xencs.base.curves import Curve
from xencs.formats.notation import dynamics, marks
from xencs.formats.notation.clefs import Signs
from xencs.formats.notation.desks import Desk
from xencs.formats.notation.elements import Scribe
from xencs.formats.notation.marks import Mark, clock
from xencs.formats.notation.notes import DYNAMICS
from xencs.formats.notation.part import WrittenPart
from xencs.formats.notation.values import Value
from xencs.score import Listing
from xencs.score.bars import Bars
from xencs.score.ensemble.people import Person
from xencs.score.listing import Inset
from xencs.score.players import Player

_NAME = "Tape"
_TAPE = Player("", "tape", _NAME, _NAME, 0, 127, (), ("percussion",), sound="synth.effects")
_EVERY = 4
"""Seconds from one clock time to the next, at least."""
_DECIBELS = 6
"""From one dynamic to the next. The tape's loudest moment is ff."""


def _faded(tapes: Sequence[Inset], times: Floats) -> Floats:
    """Where the sound has not been measured, the layers' faders stand for it."""
    each = (t.fader.at(times - t.start) * (t.start <= times) * (times < t.end) for t in tapes)
    return np.asarray(np.linalg.norm(list(each), axis=0))


class TapeLine(WrittenPart):
    _lines = "<staff-details><staff-lines>1</staff-lines></staff-details>"

    def __init__(self, listing: Listing, level: Curve | None, bars: Bars, shown: range) -> None:
        """`level` is the tape's RMS, in the piece's seconds."""
        super().__init__(Desk(Person(_NAME, ()), _NAME, _NAME, [_TAPE]), bars, shown)
        self._timeline, tapes = listing.timeline, [t for t in listing.tapes() if t.is_heard]
        self._beats = bars.beats[self.bars[shown[0]].beats.start : self.bars[shown[-1]].beats.stop]
        self._all = bars
        starts, ends = self._timeline.seconds(np.array([(b.start, b.end) for b in self._beats]).T)
        is_on = np.any([(t.start < ends - 0.01) & (t.end > starts + 0.01) for t in tapes], axis=0)
        self._sounding = {beat.bar for beat, on in zip(self._beats, is_on, strict=True) if on}
        middles = (starts + ends) / 2
        levels = level.at(middles) if level else _faded(tapes, middles)
        self.news = list(self._news(tapes))
        self._course = list(self._sketch(levels, is_on.tolist()))
        self.marks = self.skipping(()).marks

    def skipping(self, hidden: Container[int]) -> "TapeLine":
        """With no clock times or dynamics in these bars, which are in multi-bar rests."""
        line = copy(self)
        line.marks = [*self.news, *self._times(hidden), *self._course_outside(hidden)]
        return line

    def _course_outside(self, hidden: Container[int]) -> list[Mark]:
        """The last dynamic that is hidden stands after its rest instead, if the tape goes on."""
        said, course = dict[int | Mark, Mark](), iter(self._course)
        for mark in course:
            first = self._all.beat(mark.tick).bar
            if "<wedge" in mark.xml:
                last = self._all.beat((end := next(course)).tick - 1).bar
                if not any(number in hidden for number in range(first, last + 1)):
                    said |= {mark: mark, end: end}
            elif (seen := next(n for n in count(first) if n not in hidden)) in self._sounding:
                tick = max(mark.tick, self.bars[seen].start)
                said[tick] = mark._replace(tick=tick)
        return list(said.values())

    def _news(self, tapes: Sequence[Inset]) -> Iterator[Mark]:
        """Each entry and end stands at the nearest beat, with its true time."""
        first, last, news = self._beats[0], self._beats[-1], defaultdict[int, list[str]](list)
        events = [(t.start, t.name) for t in tapes] + [(t.end, f"end of {t.name}") for t in tapes]
        for time, text in sorted(events):
            tick = self._all.nearest_beat(self._timeline.ticks(time))
            if first.start <= tick <= last.end:
                news[min(tick, last.start)].append(f"{clock(time)} {text}")
        opening = float(self._timeline.seconds(first.start))
        if running := [t.name for t in tapes if t.start < opening - 0.01 < t.end - 0.02]:
            news[first.start].insert(0, f"{clock(opening)} ({', '.join(running)})")
        return (Mark(tick, marks.words(", ".join(texts))) for tick, texts in news.items())

    def _times(self, hidden: Container[int]) -> Iterator[Mark]:
        told, latest = {self._all.beat(mark.tick).bar for mark in self.news}, -np.inf
        for number in self.shown:
            time = float(self._timeline.seconds(start := self.bars[number].start))
            if number in told:
                latest = time
            elif time > latest + _EVERY - 0.01 and number not in hidden:
                yield Mark(start, marks.words(clock(latest := time)))

    def _sketch(self, levels: Floats, is_on: Sequence[bool]) -> Iterator[Mark]:
        decibels = 20 * np.log10((levels / max(levels.max(), 1e-9)).clip(1e-9))
        steps = (DYNAMICS.index("ff") + decibels / _DECIBELS).clip(0)
        for on, same in groupby(range(len(is_on)), is_on.__getitem__):
            if on and (run := list(same)):
                yield from dynamics.sketch([self._beats[n].start for n in run], steps[run])

    def _voices(
        self, name: str, staff: int, number: int, written: Callable[[Player], int], signs: Signs
    ) -> Iterator[tuple[int, list[tuple[Value, str]]]]:
        """It has a rest only where it is silent. Elsewhere, unseen beats carry its marks."""
        if number not in self._sounding:
            return super()._voices(name, staff, number, written, signs)
        beats = (self._all.beats[index] for index in self.bars[number].beats)
        rests = [Value(None, beat.start, beat.length, beat) for beat in beats]
        return iter(
            [(1, list(Scribe(name, staff, 1, "", True, {}, {}, lambda _: "").write(rests)))]
        )

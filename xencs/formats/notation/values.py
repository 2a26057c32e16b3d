"""A voice as note values and rests that show the beat."""

import math
from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from xencs.formats.notation.quantise import written_unit
from xencs.formats.notation.voices import Chord
from xencs.score.bars import QUARTER, Bar, Bars, Beat, is_plain

Span = tuple[Chord | None, int, int]
_WRITABLE = (32, 24, 16, 12, 8, 6, 4, 3, 2, 1)


@dataclass(slots=True, eq=False)
class Value:
    """One written chord or rest."""

    chord: Chord | None
    start: int
    length: int
    beat: Beat
    tuplet: tuple[int, int, int] | None = None
    """So many, in the time of so many, of this value."""
    is_goal: bool = False
    """Whether it is the small note at which a glissando ends. A grace note has no length."""

    @property
    def end(self) -> int:
        return self.start + self.length

    @property
    def written(self) -> int:
        return self.length * self.tuplet[0] // self.tuplet[1] if self.tuplet else self.length


def is_writable(ticks: int) -> bool:
    return ticks <= 6 * QUARTER and (is_plain(ticks) or is_plain(ticks / 1.5))


def _in_beat(beat: Beat, spans: Sequence[Span]) -> Iterator[Value]:
    if len(spans) == 1:
        yield Value(spans[0][0], beat.start, beat.length, beat)
        return
    step = math.gcd(beat.length, *(start - beat.start for _, start, _ in spans))
    if not is_plain(beat.length) and is_plain(step / 1.5):
        step //= 3
    count = beat.length // step
    unit = written_unit(beat.length, count)
    tuplet = None if unit == step else (count, beat.length // unit, unit)
    # A value that starts off the beat's main divisions stops at the next of them.
    group = count
    if not is_plain(beat.length) and count % 3 == 0:
        group = count // 3
    elif count % 2 == 0 and count > 4:
        group = count // 2 if count < 16 else count // 4
    for chord, start, end in spans:
        at, last = (start - beat.start) // step, (end - beat.start) // step
        while at < last:
            room = min(last - at, group - at % group) if at % group else last - at
            if room > group and not is_plain(beat.length):
                room -= room % group
            size = next(size for size in _WRITABLE if size <= room)
            if chord is None and not tuplet and at % 2 and count % 2 == 0:
                size = 1
            yield Value(chord, beat.start + at * step, size * step, beat, tuplet)
            at += size
            if chord and all(note.is_stroke for note in chord.notes):
                chord.off, chord = beat.start + at * step, None  # A stroke needs no tie.


def _may_join(run: Sequence[Value], bar: Bar) -> bool:
    first, last = run[0], run[-1]
    length, place = last.end - first.start, first.start - bar.start
    if first.start != first.beat.start or not is_writable(length) or any(v.tuplet for v in run):
        return False
    if any(value.beat.length != first.beat.length for value in run):
        return False
    is_whole = last.end == last.beat.end
    if not is_plain(first.beat.length):
        return is_whole and place % length == 0
    if first.chord is None:
        return is_whole and is_plain(length) and place % length == 0
    return is_whole or (len(run) == 2 and place % (2 * first.beat.length) == 0)


def _joined(values: list[Value], bar: Bar, cuts: Container[int]) -> Iterator[Value]:
    """Whole beats of one note or rest become one value. A glissando keeps a stem on each."""
    for chord, same in groupby(values, lambda value: value.chord):
        run = list(same)
        if chord and chord.goal is not None:
            yield from run
            continue
        while run:
            most = next((n for n in range(1, len(run)) if run[n].start in cuts), len(run))
            count = next((n for n in range(most, 1, -1) if _may_join(run[:n], bar)), 1)
            yield replace(run[0], length=run[count - 1].end - run[0].start) if count > 1 else run[0]
            run = run[count:]


def _with_goal(value: Value) -> list[Value]:
    """The end of a glissando's last value is given to its goal, if `finest` allows."""
    assert value.chord
    if value.start > value.chord.on and value.written <= QUARTER:
        return [replace(value, is_goal=True)]
    tail = value.length // (2 if is_plain(value.written) else 3)
    goal = replace(value, start=value.end - tail, length=tail, is_goal=True)
    if goal.written * value.chord.notes[0].layout.finest < 4 * QUARTER:
        return [value, replace(value, length=0, tuplet=None, is_goal=True)]
    return [replace(value, length=value.length - tail), goal]


def values(voice: Sequence[Chord], bars: Bars, cuts: Container[int]) -> dict[int, list[Value]]:
    """By bar, for those in which the voice sounds. No value lasts over a beat in `cuts`."""
    by_beat = defaultdict[int, list[Span]](list)
    for chord in voice:
        for index in range(bars.index(chord.on), bars.index(chord.off - 1) + 1):
            beat = bars.beats[index]
            by_beat[index].append((chord, max(chord.on, beat.start), min(chord.off, beat.end)))
    found = {}
    for number in sorted({bars.beats[index].bar for index in by_beat}):
        bar, cut = bars.bars[number], list[Value]()
        for index in bar.beats:
            cut += _in_beat(bars.beats[index], _with_rests(bars.beats[index], by_beat[index]))
        found[number] = list[Value]()
        for value in _joined(cut, bar, cuts):
            own = value.chord
            needs_goal = own and own.goal is not None and not own.leads_on and value.end == own.off
            found[number] += _with_goal(value) if needs_goal else [value]
    return found


def _with_rests(beat: Beat, spans: Sequence[Span]) -> list[Span]:
    filled, now = list[Span](), beat.start
    for span in spans:
        if span[1] > now:
            filled.append((None, now, span[1]))
        filled.append(span)
        now = span[2]
    return filled if now == beat.end else [*filled, (None, now, beat.end)]

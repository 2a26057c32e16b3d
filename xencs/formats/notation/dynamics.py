"""Dynamics, hairpins and accents from the course of a player's level, and words for techniques."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from xencs.base.arrays import Floats
from xencs.base.curves import corners
from xencs.formats.notation import marks
from xencs.formats.notation.bars import QUARTER
from xencs.formats.notation.marks import Mark
from xencs.formats.notation.notes import DYNAMICS, WrittenNote
from xencs.score.timbres import TIMBRES

_STANDS_OUT, _WORTH_A_MARK = 0.7, 0.75
"""In steps from one dynamic to the next."""
_ROOM = QUARTER * 3 // 4
"""The least length of a hairpin."""
_STAGE = 6 * QUARTER
_PAUSE = 4 * QUARTER
"""No hairpin crosses a rest as long."""


class _Pen:
    """Writes a dynamic only where it is news."""

    def __init__(self) -> None:
        self.marks, self.level, self.tick = list[Mark](), -1, -1

    def say(self, tick: int, level: float) -> None:
        if round(level) != self.level and tick > self.tick:
            self.level, self.tick = round(level), tick
            self.marks.append(Mark(tick, marks.dynamic(DYNAMICS[self.level])))

    def hairpin(self, start: int, end: int, level: float) -> None:
        if round(level) != self.level:
            kind = "crescendo" if level > self.level else "diminuendo"
            self.marks += [Mark(start, marks.wedge(kind)), Mark(end, marks.wedge("stop"), True)]


def _amid_the_worst(strays: Floats) -> int:
    """Equally loud notes stray equally, and a hairpin should turn in the middle of them."""
    worst = np.flatnonzero(strays > strays.max() - 1e-9)
    return int(worst[len(worst) // 2])


def _without_accents(chords: Sequence[list[WrittenNote]]) -> Floats:
    """Accents the notes that are louder than those on both sides, and gives the level beneath."""
    levels = np.array([max(max(note.levels) for note in chord) for chord in chords])
    if len(levels) < 5:
        return levels
    quiet = np.sort(sliding_window_view(np.pad(levels, 4, "reflect"), 4))[:, 1]
    around = np.maximum(quiet[: len(levels)], quiet[5:])
    stands_out = levels > around + _STANDS_OUT
    for index in np.flatnonzero(stands_out).tolist():
        for note in chords[index]:
            note.is_accented = True
    beneath = np.pad(np.where(stands_out, around, levels), 3, "edge")
    return np.asarray(np.median(sliding_window_view(beneath, 7), axis=1))


def _course(pen: _Pen, chords: Sequence[list[WrittenNote]]) -> None:
    levels, ticks = _without_accents(chords), [chord[0].on for chord in chords]
    pen.say(ticks[0], levels[0])
    for first, last in pairwise(
        corners(np.array(ticks, float), levels, _WORTH_A_MARK, _amid_the_worst)
    ):
        if abs(levels[last] - pen.level) < _WORTH_A_MARK:
            continue
        steps = np.abs(np.diff(levels[first : last + 1]))
        if steps.max() > 0.7 * steps.sum():
            pen.say(ticks[first + int(steps.argmax()) + 1], levels[last])
            continue
        _gradually(pen, ticks[first : last + 1], round(levels[last]))


def _gradually(pen: _Pen, ticks: Sequence[int], goal: int) -> None:
    """A long change is shown in stages, each with its dynamic."""
    origin, length, start = pen.level, ticks[-1] - ticks[0], ticks[0]
    stages = max(min(abs(goal - origin), length // _STAGE), 1)
    for stage in range(1, stages + 1):
        level = round(origin + (goal - origin) * stage / stages)
        end = ticks[bisect_left(ticks, ticks[0] + length * stage // stages)]
        if end - start >= 2 * _ROOM:
            pen.hairpin(start, end, level)
        pen.say(start := end, level)


def _swell(pen: _Pen, note: WrittenNote, then: WrittenNote | None, places: Sequence[int]) -> None:
    """Its marks stand where something is written, or on a beat."""
    first, middle, last = map(round, note.levels)
    end = min(note.off, then.on) if then else note.off
    has_room = end - note.on >= _ROOM or (note.is_long and end == note.off)
    if first == middle == last or not has_room:
        pen.say(note.on, max(first, middle, last))
        return
    inside = places[
        bisect_left(places, note.on + _ROOM) : bisect_right(places, end - _ROOM * 2 // 3)
    ]
    is_followed = then is not None and then.on - end < _ROOM
    clear = [place for place in inside if then and then.on - place >= _ROOM]
    if is_followed and clear and end - clear[-1] < 2 * QUARTER:
        end, is_followed = clear[-1], False
    turns = [place for place in inside if place <= end - _ROOM]
    start = note.on
    if (middle - first) * (last - middle) >= 0:
        pen.say(start, first)
    elif turns:
        pen.say(start, first)
        start = min(turns, key=lambda place: abs(2 * place - note.on - note.off))
        pen.hairpin(note.on, start, middle)
        pen.say(start, middle)
    else:
        # With no room to turn, the greater of its two moves is written.
        is_early = abs(middle - first) >= abs(last - middle)
        first, last = (first, middle) if is_early else (middle, last)
        pen.say(start, first)
    pen.hairpin(start, end, last)
    if is_followed or end >= places[-1]:
        pen.level = -1
    else:
        pen.say(end, last)


def dynamics(notes: Sequence[WrittenNote], places: Sequence[int]) -> list[Mark]:
    """`places` are the ticks that a mark may stand at, and last the end of the score."""
    pen, chords = _Pen(), [list(chord) for _, chord in groupby(notes, lambda note: note.on)]
    loudest = [max(chord, key=lambda note: max(note.levels)) for chord in chords]
    is_shaped = any(note.is_shaped for note in notes)
    run: list[list[WrittenNote]] = []
    for chord, note, then in zip(chords, loudest, [*loudest[1:], None], strict=True):
        stands_alone = is_shaped or max(note.levels) - min(note.levels) > 1
        if run and (stands_alone or note.on - run[-1][0].off >= _PAUSE):
            _course(pen, run)
            run = []
        if stands_alone:
            _swell(pen, note, then, places)
        else:
            run.append(chord)
    if run:
        _course(pen, run)
    return pen.marks


def techniques(notes: Sequence[WrittenNote]) -> Iterator[Mark]:
    """A tremolo is bowed, and has strokes instead of a word."""
    said = "arco"
    for note in notes:
        word = "arco" if note.timbre == "tremolo" else TIMBRES[note.timbre].word
        if word and word != said and note.drum < 0:
            yield Mark(note.on, marks.words(said := word))

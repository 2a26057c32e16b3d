"""Note heads: their letters, accidentals and cents."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from xencs.formats.notation.values import Value
from xencs.score.players import Player
from xencs.theory.pitch import LETTERS, Interval, Pitch

ACCIDENTALS: dict[float, str] = {
    -2: "flat-flat",
    -1: "flat",
    -0.5: "quarter-flat",
    0: "natural",
    0.5: "quarter-sharp",
    1: "sharp",
    2: "double-sharp",
}
_STEPS = 7 * 13
"""Letters in all octaves."""


class Head(NamedTuple):
    step: int
    """Its letter and octave, as in Pitch."""
    alter: float
    cents: int = 0
    accidental: str = ""

    def xml(self) -> str:
        alter = f"<alter>{self.alter:g}</alter>" if self.alter else ""
        octave = min(max(self.step // 7 - 1, 0), 9)
        letter = LETTERS[self.step % 7]
        return f"<pitch><step>{letter}</step>{alter}<octave>{octave}</octave></pitch>"


@lru_cache(4096)
def spelled(midi: float, step: int, written: int) -> Head:
    """The nearest quarter tone, on the given letter if that is plain, and the cents left."""
    midi += written
    quarter = round(2 * midi) / 2
    near = quarter if abs(midi - quarter) < 0.15 else round(midi)
    pitch = Pitch(near, step + Interval.of(written).steps)
    if near % 1 and (step < 0 or abs(pitch.alter) > 0.5):
        below, above = Pitch.of(near - 0.5), Pitch.of(near + 0.5)
        pitch = Pitch(near, (above if below.alter else below).step)
    elif step < 0 or abs(pitch.alter) > (1 if written % 12 else 2):
        pitch = Pitch.of(near)
    cents = round(100 * (midi - near))
    return Head(pitch.step, round(2 * pitch.alter) / 2, cents if abs(cents) > 1 else 0)


def is_stem(value: Value) -> bool:
    """Whether it only marks time along a glissando, and has no head."""
    chord = value.chord
    return bool(chord and chord.goal is not None and value.start > chord.on and not value.is_goal)


def sounding(value: Value) -> list[float]:
    """The pitches at a value's start."""
    if not (chord := value.chord):
        return []
    if chord.goal is None:
        return [note.pitch for note in chord.notes]
    share = 1 if value.is_goal else (value.start - chord.on) / (chord.off - chord.on)
    return [chord.notes[0].pitch + share * (chord.goal - chord.notes[0].pitch)]


def _heads(value: Value, written: int) -> list[Head]:
    assert value.chord
    chord, first = value.chord, value.chord.notes[0]
    if value.is_goal or is_stem(value):
        steps = 2 if first.pitch % 1 or abs((chord.goal or 0) - first.pitch) < 1 else 1
        pitch = round(steps * sounding(value)[0]) / steps
        if value.is_goal and pitch == round(2 * first.pitch) / 2:  # The line must lead somewhere.
            pitch += 0.5 if sounding(value)[0] > first.pitch else -0.5
        return [spelled(pitch, -1, written)]
    if chord.is_reached and chord.goal is not None:
        return [spelled(round(2 * first.pitch) / 2, first.step, written)]
    return [spelled(note.pitch, note.step, written) for note in chord.notes]


def _altered(values: Iterable[Value], written: Callable[[Player], int]) -> Iterator[int]:
    """The steps of the heads that are not natural. A bare stem stands for its note's head."""
    for value in values:
        if (chord := value.chord) and chord.notes[0].drum < 0:
            seen = replace(value, start=chord.on) if is_stem(value) else value
            yield from (head.step for head in _heads(seen, written(chord.player)) if head.alter)


def heads_in_bar(
    values: Iterable[Value],
    written: Callable[[Player], int],
    readings: Mapping[Value, object],
    before: Iterable[Value],
) -> dict[Value, list[Head]]:
    """An accidental holds for its octave to the end of the bar. A quarter tone always has one.

    After a change of clef or octave line, a letter that was altered has its accidental again.
    So has one that was altered in a value just `before` the bar line.
    """
    found = dict[Value, list[Head]]()
    in_force: dict[int, float | None] = dict.fromkeys(_altered(before, written))
    reading = None
    for value in sorted(values, key=lambda value: value.start):
        if not value.chord or value.chord.notes[0].drum >= 0:
            continue
        if reading != (reading := readings[value]) and found:
            altered = {step % 7 for step, alter in in_force.items() if alter != 0}
            in_force = {step: None for step in range(_STEPS) if step % 7 in altered}
        found[value] = heads = _heads(value, written(value.chord.player))
        for number, head in enumerate(heads):
            usual = in_force.get(head.step, 0)
            if value.chord.notes[0].is_doubled:
                continue
            if is_stem(value):
                heads[number] = Head(head.step, usual or 0)
            elif value.start > value.chord.on and not value.is_goal:
                if usual != head.alter:
                    in_force[head.step] = None
            else:
                if usual != head.alter or head.alter % 1:
                    heads[number] = head._replace(accidental=ACCIDENTALS[head.alter])
                in_force[head.step] = head.alter
    return found

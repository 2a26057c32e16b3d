"""The words above a staff: techniques, changes of instrument, and how a section is divided."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from xencs.formats.notation import marks
from xencs.formats.notation.desks import Desk
from xencs.formats.notation.marks import Mark
from xencs.formats.notation.notes import WrittenNote
from xencs.score.bars import QUARTER
from xencs.score.timbres import TIMBRES

Words = Iterator[tuple[int, str]]
_TIME_TO_TELL = 2 * QUARTER
"""A rest as long says which instrument comes next."""


def _techniques(notes: Sequence[WrittenNote]) -> Words:
    """A tremolo is bowed, and has strokes instead of a word."""
    said = "arco"
    for note in notes:
        word = "arco" if note.timbre == "tremolo" else TIMBRES[note.timbre].word
        if word and word != said and note.drum < 0:
            yield note.on, (said := word)


def _drums(desk: Desk, turn: Sequence[WrittenNote]) -> Words:
    """Each instrument of a shared staff is named early on, if possible where it plays alone."""
    played = [(note.on, desk.drums[note.drum].name) for note in turn]
    for name in dict.fromkeys(name for _, name in played):
        own = [on for on, each in played if each == name][:4]
        others = {on for on, each in played if each != name}
        yield next((on for on in own if on not in others), own[0]), name


def _instruments(desk: Desk, notes: Sequence[WrittenNote], start: int) -> Words:
    def name(note: WrittenNote) -> str:
        return desk.drums[note.drum].name if note.drum >= 0 else note.player.name

    turns = [list(turn) for _, turn in groupby(notes, lambda note: note.player)]
    if desk.doubles or len({kit.name for kit in desk.drums.values()}) > 1:
        for turn in turns:
            yield from _drums(desk, turn) if turn[0].drum >= 0 else [(turn[0].on, name(turn[0]))]
    frees = [start, *(max(note.off for note in turn) for turn in turns)]
    for free, (first, *_) in zip(frees, turns if desk.doubles else (), strict=False):
        if first.on - free >= _TIME_TO_TELL:
            yield free, f"{'take' if free == start else 'to'} {name(first)}"


def _divisions(notes: Sequence[WrittenNote]) -> Words:
    for words, (first, *_) in groupby(notes, lambda note: note.staff.words):
        yield first.on, words


def instructions(desk: Desk, notes: Sequence[WrittenNote], start: int) -> list[Mark]:
    """`start` is the tick at which the page begins."""
    found = (*_divisions(notes), *_instruments(desk, notes, start), *_techniques(notes))
    return [Mark(tick, marks.words(text)) for tick, text in found if text]

"""What a player is told: techniques, instruments, divisions, a composer's words, and the pedal."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from xencs.formats.notation import marks
from xencs.formats.notation.desks import Desk
from xencs.formats.notation.marks import Mark
from xencs.formats.notation.notes import WrittenNote
from xencs.score.bars import QUARTER
from xencs.score.timbres import TIMBRES

Words = Iterator[tuple[int, str]]
_TIME_TO_TELL = 2 * QUARTER
"""A rest as long says which instrument, or what mute, comes next."""
_WITH_THE_NOTE, _SIXTEENTH = QUARTER / 100, QUARTER // 4
_WORDS = {"mute": ("con sord.", "senza sord."), "sul ponticello": ("sul pont.", "ord.")}
_WORDS |= {"sul tasto": ("sul tasto", "ord.")}
"""For each technique, those that begin it and end it."""


def _techniques(notes: Sequence[WrittenNote]) -> Words:
    """A tremolo is bowed, and has strokes instead of a word."""
    said, before = "arco", ""
    for note in notes:
        if note.technique != before:
            begun = [
                on
                for name, (on, _) in _WORDS.items()
                if name in note.technique and name not in before
            ]
            ended = [
                off
                for name, (_, off) in _WORDS.items()
                if name in before and name not in note.technique
            ]
            ended = [word for word in ended if word != "ord." or "sul" not in note.technique]
            yield from ((note.on, word) for word in (*ended, *begun))
            # After "ord.", a player would take up the bow.
            said, before = "arco" if "ord." in ended else said, note.technique
        word = "arco" if note.timbre == "tremolo" else TIMBRES[note.timbre].word
        if word and word != said and note.drum < 0:
            yield note.on, (said := word)


def _mutes(notes: Sequence[WrittenNote]) -> Words:
    """A player who has a rest in which to change is told at its start."""
    for before, note in pairwise(notes):
        was, now = ("mute" in each.technique for each in (before, note))
        if was != now and note.on - before.off >= _TIME_TO_TELL:
            yield before.off, "mute on" if now else "mute off"


def _drums(desk: Desk, turn: Sequence[WrittenNote]) -> Words:
    """Each instrument of a shared staff is named at its first stroke."""
    named = set[str]()
    for on, chord in groupby(turn, lambda note: note.on):
        names = dict.fromkeys(desk.drums[note.drum].name for note in chord)
        yield on, " + ".join(name for name in names if name not in named)
        named.update(names)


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


def _texts(notes: Sequence[WrittenNote]) -> Words:
    """A layer gives its words to each of a percussionist's drums, who need read them only once."""
    for (text, _), same in groupby((n for n in notes if n.text), lambda n: (n.text, n.staff.layer)):
        own = list(same)
        yield from dict.fromkeys((note.on, text) for note in own if note.staff is own[0].staff)


def instructions(desk: Desk, notes: Sequence[WrittenNote], start: int) -> list[Mark]:
    """`start` is the tick at which the page begins."""
    found = (
        *_divisions(notes),
        *_instruments(desk, notes, start),
        *_techniques(notes),
        *_mutes(notes),
    )
    return [Mark(tick, marks.words(text)) for tick, text in (*found, *_texts(notes)) if text]


def pedal_marks(notes: Sequence[WrittenNote], last: int, staff: int) -> list[Mark]:
    """Each stands at the attack that it belongs to, or else on a 16th, by the tick `last`."""
    starts, found = [note.start for note in notes], list[Mark]()

    def placed(tick: float) -> int:
        first = bisect_left(starts, tick - _WITH_THE_NOTE)
        if first < len(notes) and starts[first] < tick + _WITH_THE_NOTE:
            return notes[first].on
        return min(round(tick / _SIXTEENTH) * _SIXTEENTH, last)

    for down, lift in sorted({note.pedal for note in notes if note.pedal}):
        start, end = max(placed(down), notes[0].on, *(m.tick for m in found[-1:])), placed(lift)
        if start < end:
            is_changed = bool(found) and found[-1].tick == start
            found[len(found) - is_changed :] = [
                Mark(start, marks.pedal("change" if is_changed else "start", staff)),
                Mark(end, marks.pedal("stop", staff), True),
            ]
    return found

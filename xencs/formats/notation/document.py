"""The score and its parts as MusicXML 4.0 documents."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import numpy as np

from xencs.base import limits
from xencs.base.curves import Curve
from xencs.base.errors import InputError, quote, warn
from xencs.formats.notation import marks, resting
from xencs.formats.notation.desks import desks
from xencs.formats.notation.heading import Key, drum_key, heading, preface
from xencs.formats.notation.marks import Mark, plain, rehearsal
from xencs.formats.notation.part import WrittenPart
from xencs.formats.notation.quantise import Grid
from xencs.formats.notation.roster import part_list
from xencs.formats.notation.sheet import MARGIN, Sheet, for_a_part, for_a_score
from xencs.formats.notation.systems import breaks
from xencs.formats.notation.tape import TapeLine
from xencs.formats.notation.tempo import tempo_marks
from xencs.score import Listing, Score
from xencs.score.bars import QUARTER, Bar, Bars
from xencs.score.timeline import NEAR

_OPENING = """<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE score-partwise PUBLIC "-//Recordare//DTD MusicXML 4.0 Partwise//EN" \
"http://www.musicxml.org/dtds/partwise.dtd">
<score-partwise version="4.0">"""


class Book(NamedTuple):
    """The score or a part, with what an engraver needs beyond its MusicXML."""

    musicxml: str
    sheet: Sheet
    title: str
    composer: str
    player: str = ""
    """Nothing for the score."""
    preface: Sequence[str] = ()
    drum_key: Key = ()
    turns: Mapping[int, float] = {}
    """If a player reads it: for each bar, from 0, the seconds in which to turn a page before it."""


def _defaults(sheet: Sheet) -> str:
    width, height, margin = (
        round(mm * 40 / sheet.staff) for mm in (sheet.width, sheet.height, MARGIN)
    )
    sides = ("left", "right", "top", "bottom")
    margins = "".join(f"<{side}-margin>{margin}</{side}-margin>" for side in sides)
    return (
        f"<defaults><scaling><millimeters>{sheet.staff:.2f}</millimeters><tenths>40</tenths></scaling>"
        f"<page-layout><page-height>{height}</page-height><page-width>{width}</page-width>"
        f'<page-margins type="both">{margins}</page-margins></page-layout></defaults>'
    )


def _shown(listing: Listing, bars: Bars, end: int) -> range:
    """From the bar in which the passage begins, until the notes and the tape have ended."""
    last = listing.passage[1] if listing.passage else np.inf
    ends = [min(tape.end, last) - 0.01 for tape in listing.tapes() if tape.is_heard]
    ticks = [listing.timeline.ticks(time) for time in ends]
    marked = (time for time, _ in listing.marks if time < min(last, listing.length - NEAR))
    ticks += [bars.nearest_beat(listing.timeline.ticks(time)) for time in marked]
    first = bars.beat(listing.timeline.ticks(listing.first + 1e-6)).bar
    return range(first, bars.beat(max([end - 1, *ticks])).bar + 1)


def _letters(listing: Listing, bars: Bars, shown: Sequence[Bar]) -> Iterator[Mark]:
    """Each mark stands at the nearest beat."""
    for time, name in listing.marks:
        tick = listing.timeline.ticks(time)
        if tick < shown[-1].end and (beat := bars.nearest_beat(tick)) >= shown[0].start:
            yield Mark(beat, rehearsal(name, beat == bars.bars[bars.beat(beat).bar].start))
        elif not listing.passage:
            warn(f"mark {quote(name)} is not in the score, which ends before its time, {time:g} s")


def _count(parts: Sequence[WrittenPart]) -> int:
    return sum(len(part.staves) for part in parts)


class Page:
    """A score, quantised once, from which the full score and the parts are written."""

    def __init__(self, score: Score, tape_level: Curve | None = None) -> None:
        """`tape_level` is the RMS of the layers that are not written, if it has been measured."""
        self._listing = listing = score.listing
        if not (parts := score.staves()):
            raise InputError("there is no note to write: none starts in what is heard")
        count = sum(len(part.notes["start"]) for part in parts)
        limits.check(count, limits.NOTATED, "notes in MusicXML")
        self.layout, self.title = listing.layout, listing.layout.title or score.title
        timeline = listing.timeline
        self._bars = bars = Bars(timeline.metres(), limits.NOTATED, "bars in MusicXML")
        length = len(bars.until(int(timeline.ticks(listing.end)) + 1))
        limits.check(
            length * len(listing.people()), limits.NOTATED, "bars of all staves in MusicXML"
        )
        every = desks(listing, lambda notes: Grid(notes, bars))
        grids = [grid for desk in every for grid in desk.grids]
        for grid in grids:
            grid.place()
        notes = [note for grid in grids for note in grid.notes]
        self.shown = shown = _shown(listing, bars, max(note.off for note in notes))
        """The numbers of its bars, counted from 0."""
        self._parts = [WrittenPart(desk, bars, shown) for desk in every]
        has_tape = any(tape.is_heard for tape in listing.tapes())
        self._tape = [TapeLine(listing, tape_level, bars, shown)] if has_tape else []
        own = bars.bars[shown.start : shown.stop]
        self._above = [
            *_letters(listing, bars, own),
            *tempo_marks(timeline, bars.bars[: shown.stop], own[0].start),
        ]
        listing.warn_of_overlaps()
        written = timeline.seconds(np.array([note.on for note in notes], float))
        self.error = float(np.abs(written - [note.seconds for note in notes]).max())
        """The most seconds by which an attack is moved."""
        if max(grid.error() for grid in grids) > QUARTER:
            cure = "raise written_tempo or finest, or share them among more players"
            warn(f"notes too dense to write are up to {self.error:.2g} s late; {cure}")
        if unslid := sum(part.unslid for part in self._parts):
            warn(f"{unslid:,} glissandi are not written, as their staves have no voice left")

    def facts(self) -> dict[str, float]:
        """For the summary."""
        facts = {"quantising_error": float(np.ceil(self.error * 1000 - 0.01) / 1000) or 0.0}
        if shortened := sum(part.shortened for part in self._parts):
            facts["notes_shortened"] = shortened
        return facts

    def _clocks(self, parts: Sequence[WrittenPart]) -> list[list[Mark]]:
        """For each part. A bar of stemless notes has its time, above the first who has any."""
        found, told = [], set[int]()
        for part in parts:
            own = {self._bars.beat(n.on).bar for n in part.notes if n.layout.is_spatial} - told
            starts = [self._bars.bars[number].start for number in own]
            times = (marks.clock(float(self._listing.timeline.seconds(start))) for start in starts)
            found.append(list(map(Mark, starts, map(marks.small_words, times))))
            told |= own
        return found

    def _written(
        self,
        book: Book,
        parts: Sequence[WrittenPart],
        is_transposed: bool,
        rests: Mapping[int, int],
    ) -> Book:
        """The book with its MusicXML."""
        title, sheet = ": ".join(filter(None, [book.title, book.player])), book.sheet
        composer, every = plain(book.composer), [part.desk for part in parts]
        new_lines = breaks(parts, self._bars, (sheet.width - 2 * MARGIN) * 4 / sheet.staff, rests)
        lines = [
            _OPENING,
            f"<!-- No attack is more than {self.facts()['quantising_error']} s from its time. -->",
            f"<work><work-title>{plain(title)}</work-title></work>",
            "<identification>",
            f'<creator type="composer">{composer}</creator>' if composer else "",
            "<encoding><software>xencs</software></encoding></identification>",
            _defaults(sheet),
            *heading(title, book.composer, book.preface, key := drum_key(every), sheet),
            *part_list(every),
        ]
        for number, (part, clocks) in enumerate(zip(parts, self._clocks(parts), strict=True), 1):
            above = [*self._above, *clocks] if number == 1 else clocks
            lines += part.lines(f"P{number}", is_transposed, above, new_lines, rests)
        text = "\n".join([*filter(None, lines), "</score-partwise>\n"])
        return book._replace(musicxml=text, drum_key=key)

    def score(self) -> Book:
        is_transposed = self.layout.transposed_score
        every = [part.desk for part in (*self._parts, *self._tape)]
        if is_transposed and not any(each.written % 12 for desk in every for each in desk.players):
            warn("transposed_score has no effect: no player transposes")
        waiting = iter(self._parts)
        staves = [p.shared_with(next(waiting)) if p.desk.person.has_partner else p for p in waiting]
        staves += self._tape
        book = Book("", for_a_score(self.layout, _count(staves)), self.title, self.layout.composer)
        book = book._replace(preface=preface(every, self._listing, is_transposed))
        if len(self._parts) == 1:  # A soloist reads the score.
            book = book._replace(turns=resting.times_to_turn(self._parts, self._listing.timeline))
        return self._written(book, staves, is_transposed, {})

    def _part(self, name: str, own: Sequence[WrittenPart]) -> Book:
        others = [part for part in self._parts if part not in own]
        busy = set[int]().union(*(part.played_bars() for part in own[1:]))
        own = [
            resting.with_cues(own[0], others, busy, self._bars, self._listing.timeline),
            *own[1:],
        ]
        turns = resting.times_to_turn(own, self._listing.timeline)
        seen = [*(m for m in self._above if m.is_seen), *(m for t in self._tape for m in t.news)]
        rests, cycles = resting.multi_bar_rests(own, seen, self._bars)
        own = [own[0].with_marks(cycles), *own[1:]]
        hidden = {first + n for first, count in rests.items() for n in range(count)}
        staves = [*own, *(tape.skipping(hidden) for tape in self._tape)]
        book = Book("", for_a_part(self.layout, _count(staves)), self.title, self.layout.composer)
        return self._written(book._replace(player=name, turns=turns), staves, True, rests)

    def books(self) -> list[Book]:
        """The parts. The divisions of a string section read one. Every part has the tape line."""
        desks = groupby(self._parts, lambda part: part.desk.person.section or part.desk.name)
        return [self._part(name, list(own)) for name, own in desks]

    def text(self) -> str:
        return self.score().musicxml

    def parts(self) -> list[tuple[str, str]]:
        return [(book.player, book.musicxml) for book in self.books()]


def text(score: Score) -> str:
    return Page(score).text()


def parts(score: Score) -> list[tuple[str, str]]:
    """Each player's name and own MusicXML: transposed, on the score's bars and tempo marks."""
    return Page(score).parts()


def write(score: Score, path: Path) -> dict[str, float]:
    """Gives the facts of the quantising."""
    page = Page(score)
    path.write_text(page.text(), encoding="utf-8", newline="\n")
    return page.facts()

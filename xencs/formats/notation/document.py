"""The score and its parts as MusicXML 4.0 documents."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path

import numpy as np

from xencs.base import limits
from xencs.base.curves import Curve
from xencs.base.errors import InputError, quote, warn
from xencs.formats.notation.desks import desks
from xencs.formats.notation.heading import heading
from xencs.formats.notation.marks import Mark, plain, rehearsal
from xencs.formats.notation.part import WrittenPart
from xencs.formats.notation.quantise import Grid
from xencs.formats.notation.roster import part_list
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
_WIDTH, _HEIGHT, _MARGIN = 210, 297, 14
"""A4, in millimetres."""


def _sizes(staves: int) -> tuple[float, float]:
    """A staff's height in millimetres, and the paper's size over A4's. An orchestra gets A3."""
    paper = 2**0.5 if staves > 14 else 1
    return min(6.8 if staves <= 2 else 6, max(_HEIGHT * paper * 0.27 / staves, 2)), paper


def _defaults(size: float, paper: float) -> str:
    lengths = (_WIDTH * paper, _HEIGHT * paper, _MARGIN)
    width, height, margin = (round(mm * 40 / size) for mm in lengths)
    sides = ("left", "right", "top", "bottom")
    margins = "".join(f"<{side}-margin>{margin}</{side}-margin>" for side in sides)
    return (
        f"<defaults><scaling><millimeters>{size:.2f}</millimeters><tenths>40</tenths></scaling>"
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


class Page:
    """A score, quantised once, from which the full score and the parts are written."""

    def __init__(self, score: Score, tape_level: Curve | None = None) -> None:
        """`tape_level` is the RMS of the layers that are not written, if it has been measured."""
        listing = score.listing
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
        every = desks(listing, lambda notes: Grid(notes, bars, self.layout))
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

    def _document(self, parts: Sequence[WrittenPart], is_transposed: bool, title: str) -> str:
        composer = plain(self.layout.composer)
        size, paper = _sizes(sum(len(part.staves) for part in parts))
        new_lines = breaks(parts, self._bars, (_WIDTH * paper - 2 * _MARGIN) * 4 / size)
        margins = (_MARGIN, _WIDTH * paper - _MARGIN, _HEIGHT * paper - _MARGIN)
        left, right, top = (mm * 40 / size for mm in margins)
        every = [part.desk for part in parts]
        lines = [
            _OPENING,
            f"<!-- No attack is more than {self.facts()['quantising_error']} s from its time. -->",
            f"<work><work-title>{plain(title)}</work-title></work>",
            "<identification>",
            f'<creator type="composer">{composer}</creator>' if composer else "",
            "<encoding><software>xencs</software></encoding></identification>",
            _defaults(size, paper),
            *heading(title, self.layout.composer, every, left, right, top),
            *part_list(every),
        ]
        for number, part in enumerate(parts, 1):
            above = self._above if number == 1 else ()
            lines += part.lines(f"P{number}", is_transposed, above, new_lines)
        return "\n".join([*filter(None, lines), "</score-partwise>\n"])

    def text(self) -> str:
        moves = any(each.written % 12 for part in self._parts for each in part.desk.players)
        if self.layout.transposed_score and not moves:
            warn("transposed_score has no effect: no player transposes")
        waiting = iter(self._parts)
        staves = [p.shared_with(next(waiting)) if p.desk.person.has_partner else p for p in waiting]
        return self._document([*staves, *self._tape], self.layout.transposed_score, self.title)

    def parts(self) -> list[tuple[str, str]]:
        """The divisions of a string section read one part. Every part has the tape line."""
        books = groupby(self._parts, lambda part: part.desk.person.section or part.desk.name)
        return [
            (n, self._document([*own, *self._tape], True, f"{self.title}: {n}")) for n, own in books
        ]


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

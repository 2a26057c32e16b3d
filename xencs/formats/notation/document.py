"""The score and its parts as MusicXML 4.0 documents."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path

import numpy as np

from xencs.base import limits
from xencs.base.errors import InputError, warn
from xencs.formats.notation.bars import QUARTER, Bars
from xencs.formats.notation.ensemble import Desk, desks
from xencs.formats.notation.heading import heading
from xencs.formats.notation.marks import plain
from xencs.formats.notation.notes import notes_of
from xencs.formats.notation.part import WrittenPart
from xencs.formats.notation.quantise import Grid
from xencs.formats.notation.systems import breaks
from xencs.formats.notation.tempo import Clock
from xencs.score import Score
from xencs.score.layout import Metre

_OPENING = """<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE score-partwise PUBLIC "-//Recordare//DTD MusicXML 4.0 Partwise//EN" \
"http://www.musicxml.org/dtds/partwise.dtd">
<score-partwise version="4.0">"""
_CHANNELS = [channel for channel in range(1, 17) if channel != 10]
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


def _score_part(desk: Desk, number: int) -> Iterator[str]:
    sounds = {f"P{number}-{key}": (kit.name, kit.sound, key) for key, kit in desk.drums.items()}
    sounds = sounds or {f"P{number}-I": (desk.player.name or desk.name, desk.player.sound, -1)}
    yield f'<score-part id="P{number}"><part-name>{plain(desk.name)}</part-name>'
    yield f"<part-abbreviation>{plain(desk.short)}</part-abbreviation>"
    for label, (name, sound, _) in sounds.items():
        inner = f"<instrument-name>{plain(name)}</instrument-name>"
        inner += f"<instrument-sound>{sound}</instrument-sound>"
        yield f'<score-instrument id="{label}">{inner}</score-instrument>'
    for label, (*_, key) in sounds.items():
        channel = 10 if desk.drums else _CHANNELS[(number - 1) % len(_CHANNELS)]
        inner = f"<midi-channel>{channel}</midi-channel>"
        inner += f"<midi-program>{desk.player.program + 1}</midi-program>"
        inner += f"<midi-unpitched>{key + 1}</midi-unpitched>" if desk.drums else ""
        yield f'<midi-instrument id="{label}">{inner}</midi-instrument>'
    yield "</score-part>"


def _part_list(every: Sequence[Desk]) -> Iterator[str]:
    """Neighbours of one family share a bracket."""
    yield "<part-list>"
    for family, same in groupby(enumerate(every, 1), lambda entry: entry[1].player.family):
        members = list(same)
        if is_group := len(members) > 1 and family != "keyboard":
            yield '<part-group type="start" number="1"><group-symbol>bracket</group-symbol>'
            yield "<group-barline>yes</group-barline></part-group>"
        for number, desk in members:
            yield from _score_part(desk, number)
        if is_group:
            yield '<part-group type="stop" number="1"/>'
    yield "</part-list>"


class Page:
    """A score, quantised once, from which the full score and the parts are written."""

    def __init__(self, score: Score) -> None:
        if not (parts := score.staves()):
            raise InputError("there is no note to write: none starts in what is heard")
        count = sum(len(part.notes["start"]) for part in parts)
        limits.check(count, limits.NOTATED, "notes in MusicXML")
        self.layout, self.title = score.listing.layout, score.listing.layout.title or score.title
        in_halves = all(part.staff and part.staff.grid for part in parts)
        usual = Metre((2,), 2) if in_halves else Metre((4,), 4)
        bars, clock = Bars(self.layout.metre or (usual,)), Clock(score)
        sources = [(part, notes_of(part, clock)) for part in parts]
        notes = [note for _, own in sources for note in own]
        length = len(bars.until(int(max(note.end for note in notes)) + 1))
        limits.check(length * len(parts), limits.NOTATED, "bars of all staves in MusicXML")
        every = desks(sources, lambda own, half: Grid(own, bars, self.layout, half))
        grids = [grid for desk in every for grid in desk.grids]
        for grid in grids:
            grid.place()
        end = max(note.off for note in notes)
        self._bars = bars
        self._parts = [WrittenPart(desk, bars, end) for desk in every]
        self._tempos = list(clock.marks(bars.until(end)))
        written = clock.seconds(np.array([note.on for note in notes], float))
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
            *_part_list(every),
        ]
        for number, part in enumerate(parts, 1):
            tempos = self._tempos if number == 1 else ()
            lines += part.lines(f"P{number}", is_transposed, tempos, new_lines)
        return "\n".join([*filter(None, lines), "</score-partwise>\n"])

    def text(self) -> str:
        moves = any(part.desk.player.written % 12 for part in self._parts)
        if self.layout.transposed_score and not moves:
            warn("transposed_score has no effect: no player transposes")
        return self._document(self._parts, self.layout.transposed_score, self.title)

    def parts(self) -> list[tuple[str, str]]:
        named = ((part.desk.name, part) for part in self._parts)
        return [(n, self._document([part], True, f"{self.title}: {n}")) for n, part in named]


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

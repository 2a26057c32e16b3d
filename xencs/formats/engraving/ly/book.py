"""A score or a part as a whole LilyPond file."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path
from xml.etree import ElementTree

from xencs.formats.engraving.ly import front
from xencs.formats.engraving.ly.breaks import TITLE_PAGE, breaks
from xencs.formats.engraving.ly.music import Music
from xencs.formats.engraving.ly.notes import Event, quoted, sequence
from xencs.formats.engraving.ly.staves import NAME_WIDTH, name_markup
from xencs.formats.notation.document import Book
from xencs.formats.notation.sheet import MARGIN, Sheet

_POINTS = 72.27 / 25.4
"""In a millimetre."""
_LETTER, _BRACE = 1.25, 3
"""Widths in staff spaces."""
_ROOM = 4.2
"""Times its height that a staff usually takes in a part."""
_SPARE, _UNFORESEEN = 2.5, 2
"""Staff spaces between systems; and those by which a voice may be higher than LilyPond reckons."""


@cache
def _house_style() -> str:
    return Path(__file__).with_name("house.ily").read_text(encoding="utf-8")


def _truth(value: object) -> str:
    return "##t" if value else "##f"


class Source:
    def __init__(self, book: Book) -> None:
        self.book, self._score = book, ElementTree.fromstring(book.musicxml)
        self._music = music = Music(self._score)
        self.staves = sum(part.count for part in music.parts)
        self._has_names = not book.player or sum(not part.is_tape for part in music.parts) > 1
        # Staves with no notes are hidden, so bars in which all rest would vanish from a score.
        for bar, attacks in zip(music.bars, music.attacks, strict=True):
            if not attacks and not book.player:
                music.parts[0].keep_shown(bar.start)

    def _common(self, sheet: Sheet, width: float) -> list[Event]:
        """What all staves have."""
        music, turns = self._music, self.book.turns
        usual = sum(min(part.count, 2) for part in music.parts)
        rests = [turns.get(music.first_number - 1 + n, 0) for n in range(len(music.bars))]
        ends = breaks(music, width, int(sheet.room() / _ROOM / usual) or 1, rests if turns else ())
        return sorted([*music.metres(), *ends, *music.marks()], key=lambda event: event[0])

    def _staves(self) -> Iterator[str]:
        every = self._music.parts
        parts = iter(every)
        for entry in self._score.iterfind("part-list/*"):
            if entry.tag == "part-group":
                yield "\\new StaffGroup <<" if entry.get("type") == "start" else ">>"
                continue
            part, (name, short) = next(parts), (name_markup(each.text or "") for each in entry[:2])
            is_named = self._has_names or part.is_tape
            settings = f"instrumentName = {name} " * is_named
            settings += f"shortInstrumentName = {short} " * (is_named and len(every) > 1)
            yield part.text(
                settings + "\\alwaysShown " * bool(self.book.player and part is every[0])
            )

    def _indent(self, tag: str) -> float:
        """For the names with this tag, in staff spaces."""
        names = [each.text or "" for each in self._score.iter(tag)][not self._has_names :]
        return min(max(map(len, names), default=0), NAME_WIDTH) * _LETTER + _BRACE

    def text(self, sheet: Sheet, spare: float) -> str:
        """`spare` are staff spaces to be left between systems, beyond the usual."""
        book, music, space = self.book, self._music, sheet.staff / 4
        later = self._indent("part-abbreviation") if len(music.parts) > 1 else _BRACE
        voices = sum(min(len(part.sounds), 2 * part.count) for part in music.parts)
        values = {
            "paperWidth": sheet.width,
            "paperHeight": sheet.height,
            "pageMargin": MARGIN,
            "firstIndent": f"{self._indent('part-name') * space:.1f}",
            "laterIndent": f"{later * space:.1f}",
            "staffPoints": f"{sheet.staff * _POINTS:.2f}",
            "spareRoom": f"{spare + _SPARE + _UNFORESEEN * min(voices, 8):.1f}",
            "plansTurns": _truth(book.turns),
            "endsInSpaceTime": _truth(len(music.bars) - 1 in music.stemless),
            "isPart": _truth(book.player),
            "theTitle": quoted(book.title[:200]),
            "theComposer": quoted(book.composer[:200]),
            "thePlayer": quoted(book.player[:200]),
        }
        lines = ['\\version "2.24.0"', *(f"{name} = {value}" for name, value in values.items())]
        common = self._common(sheet, (sheet.width - 2 * MARGIN) / space - later)
        lines += [_house_style(), *front.matter(book, self._score)]
        lines += ["\\markup\\null \\pageTurn"] * (TITLE_PAGE in common)
        lines.append(
            f"\\score {{ << \\new Devnull {{ \\set Score.currentBarNumber = {music.first_number}"
        )
        lines.append(f'{sequence(common, 0, music.bars[-1].end)} \\bar "|." }}')
        return "\n".join([*lines, *self._staves(), ">> }\n"])

"""A score and its parts as PDFs: by LilyPond where there is one, and else by Verovio."""

from collections.abc import Sequence
from pathlib import Path

from xencs.base import limits
from xencs.base.errors import warn
from xencs.formats.engraving import with_lilypond, with_verovio
from xencs.formats.notation.document import Book

_MISSING, _TOO_LONG = "with no LilyPond 2.24 or later", "in a score too long for LilyPond"


def check() -> None:
    if not with_lilypond.program():
        with_verovio.check(f"{_MISSING}, a PDF")


def engraved(books: Sequence[Book]) -> list[bytes]:
    program, is_long = with_lilypond.program(), books[0].musicxml.count("</note>") > limits.ENGRAVED
    if program and not is_long:
        return with_lilypond.engraved(program, books)
    why = _TOO_LONG if program else _MISSING
    with_verovio.check(f"{why}, a PDF")
    faults = "signs may collide, a page that is too full is shrunk, page turns are not planned"
    warn(f"{why}, {faults}, and the key is only in words")
    return [with_verovio.engraved(book.musicxml) for book in books]


def write(musicxml: str, path: Path) -> None:
    """Bare MusicXML, by Verovio."""
    path.write_bytes(with_verovio.engraved(musicxml))

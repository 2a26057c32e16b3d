"""Notes from any file, whose format is told by what it holds."""

from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element

from xencs.base import limits
from xencs.base.errors import at
from xencs.base.files import decode, read_bytes
from xencs.base.omissions import reading
from xencs.formats.endings import MIDI, MUSICXML
from xencs.formats.midi import smf
from xencs.formats.note_table import NoteTable


class Page(NamedTuple):
    """A MusicXML score, and the <note> of each note that was read from it."""

    score: Element
    notes: list[Element]


def _read(data: bytes, ending: str) -> tuple[NoteTable, Page | None]:
    if ending in MIDI or (ending not in MUSICXML and smf.is_midi(data)):
        from xencs.formats.midi import reader as midi_reader

        limits.check(len(data), limits.MELODY_BYTES, "bytes in a MIDI file")
        return midi_reader.read(data), None
    if ending in MUSICXML or decode(data[:400]).lstrip().startswith("<"):
        from xencs.formats.musicxml import file as musicxml_file
        from xencs.formats.musicxml import reader as musicxml_reader

        score = musicxml_file.parse(data)
        table, notes = musicxml_reader.read(score)
        return table, Page(score, notes)
    from xencs.formats.tables import reader as table_reader
    from xencs.formats.tables.sheets import text_of_table

    return table_reader.read(text_of_table(data)), None


def read_notes(path: Path, *, only_pitches: bool = False) -> tuple[NoteTable, Page | None]:
    """Where `only_pitches` are wanted, nothing is said of what would not be played."""
    data = read_bytes(path, limits.NOTES_BYTES)
    with at(path) if only_pitches else reading(path):
        table, page = _read(data, path.suffix.lower())
        limits.check(len(table), limits.NOTES, "notes")
    return table, page

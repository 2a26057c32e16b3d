"""The melodies of a file of notes: in each part, the notes that are the highest sounding."""

import heapq
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from xml.etree.ElementTree import Element, SubElement

import numpy as np

from xencs.base.arrays import Array
from xencs.base.files import PathLike, locate
from xencs.formats.note_files import Page, read_notes
from xencs.formats.note_table import NoteTable
from xencs.theory.pitch import Pitch

_TOGETHER, _LEGATO = 0.04, 0.15
"""Seconds by which a player's chord may be ragged, and a note may linger over the next."""


@dataclass(frozen=True, slots=True)
class Melody:
    name: str
    pitches: list[Pitch]
    places: list[str]
    """Where each note is: its bar, its beat or its time."""
    notes: Sequence[Element] = ()
    """If the file is MusicXML."""


def _highest(table: NoteTable, rows: Array) -> Iterator[int]:
    lengths = table["held" if "held" in table.columns else "duration"]
    rows = rows[np.argsort(table["start"][rows], kind="stable")]
    notes = list(
        zip(
            *(c[rows].tolist() for c in (table["start"], lengths, table["pitch"])),
            rows.tolist(),
            strict=True,
        )
    )
    sounding: list[tuple[float, float]] = []
    at = 0
    while at < len(notes):
        chord, ragged = [notes[at]], min(_TOGETHER, notes[at][1] / 2)
        while (at := at + 1) < len(notes) and notes[at][0] <= chord[0][0] + ragged:
            chord.append(notes[at])
        start, length, pitch, row = max(chord, key=lambda note: note[2])
        while sounding and sounding[0][1] <= start + min(_LEGATO, length / 2):
            heapq.heappop(sounding)
        if not sounding or -sounding[0][0] <= pitch:
            yield row
        for start, length, pitch, _ in chord:
            heapq.heappush(sounding, (-pitch, start + length))


def read_melodies(source: PathLike) -> tuple[list[Melody], Page | None]:
    """The melodies, and the score if the file is MusicXML."""
    table, page = read_notes(locate(source), only_pitches=True)
    melodies, phrase = [], table["phrase"]
    # The further pieces of one bent note are not notes of their own.
    is_note = (table["drum"] < 0) & ~(
        (phrase > 0) & (phrase == np.roll(phrase, 1)) & ("held" in table.columns)
    )
    is_note[:1] = table["drum"][:1] < 0
    if page:  # Nor are those of a tremolo, after its first two.
        firsts = {note: row for row, note in reversed(list(enumerate(page.notes)))}
        is_note &= np.isin(np.arange(len(table)), list(firsts.values()))
    pitch, step, start, part = (table[name] for name in ("pitch", "step", "start", "part"))
    for rows in table.groups(part) if len(table) else ():
        if line := list(_highest(table, rows[is_note[rows]])):
            pitches = [
                Pitch(float(pitch[n]), int(step[n])) if step[n] >= 0 else Pitch.of(pitch[n])
                for n in line
            ]
            places = [table.places(n) if table.places else f"{start[n]:.6g} s" for n in line]
            melodies.append(
                Melody(
                    str(part[rows[0]]),
                    pitches,
                    places,
                    [page.notes[n] for n in line] if page else (),
                )
            )
    return melodies, page


def label(note: Element, text: str) -> None:
    """As a further line of lyrics, unless it is there already."""
    lines = note.findall("lyric")
    if text not in [line.findtext("text") for line in lines]:
        lyric = Element("lyric", number=str(len(lines) + 1))
        SubElement(lyric, "text").text = text
        note.insert(len([each for each in note if each.tag not in ("play", "listen")]), lyric)

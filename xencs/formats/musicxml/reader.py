"""The notes of a MusicXML score, as they sound."""

import re
from dataclasses import dataclass, field
from itertools import accumulate, pairwise, zip_longest
from xml.etree.ElementTree import Element

import numpy as np

from xencs.base import kinds, limits
from xencs.base.arrays import Array, Floats
from xencs.base.errors import InputError, at
from xencs.base.files import distinct
from xencs.formats.musicxml import repeats as musicxml_form
from xencs.formats.musicxml.marks import Marks, amount
from xencs.formats.note_table import NoteTable, seconds_at
from xencs.theory.pitch import LETTERS, Pitch

_SEMITONES = dict(zip(LETTERS, (0, 2, 4, 5, 7, 9, 11), strict=True))
_GRACE = 0.06
"""Seconds for each grace note. They come before their beat."""
_SNARE = 38
_QUARTER_TONES = {
    "quarter-sharp": 0.5,
    "quarter-flat": -0.5,
    "three-quarters-sharp": 1.5,
    "three-quarters-flat": -1.5,
}


@dataclass(slots=True)
class _Note:
    bar: int
    start: float
    """In quarter notes: from its bar's start, and once the bars are known, from the score's."""
    length: float
    pitch: float
    step: int
    drum: int
    element: Element
    early: int = 0
    """For a grace note, how many there are from it to the main note."""
    goal: float | None = None
    cents: float = 0
    slides: list[tuple[str, str]] = field(default_factory=list)
    """The start or stop, and the number, of each line at it."""


@dataclass
class _Part:
    name: str
    program: int
    drums: dict[str, int]
    """The key of each of its instruments that has one."""
    notes: list[_Note] = field(default_factory=list)
    lengths: list[float] = field(default_factory=list)
    """Of its bars."""
    marks: Marks = field(default_factory=Marks)
    _divisions: float = 1
    _transposed: dict[str, tuple[float, int]] = field(default_factory=dict)
    """Semitones and letters, by staff."""
    _graces: list[list[_Note]] = field(default_factory=list)

    def _length(self, element: Element) -> float:
        return max(amount(element.findtext("duration"), 0), 0) / self._divisions

    def _attributes(self, element: Element) -> None:
        self._divisions = amount(element.findtext("divisions"), 0) or self._divisions
        for move in element.iterfind("transpose"):
            names = ("chromatic", "diatonic", "octave-change")
            semitones, letters, octaves = (amount(move.findtext(name), 0) for name in names)
            if move.find("diatonic") is None:
                letters = semitones * 7 / 12
            by = semitones + 12 * octaves, round(letters + 7 * octaves)
            staff = move.get("number", "")
            self._transposed = {**self._transposed, staff: by} if staff else {"": by}

    def _pitch(self, note: Element) -> tuple[float, int, int]:
        """With its letter, and its key if it is unpitched."""
        if (written := note.find("pitch")) is None:
            player = note.find("instrument")
            usual = next(iter(self.drums.values()), _SNARE)
            key = usual if player is None else self.drums.get(player.get("id", ""), usual)
            return key, -1, key
        letter = kinds.pick((written.findtext("step") or "").strip(), LETTERS)
        octave = round(amount(written.findtext("octave"), 4)) + 1
        semitones, letters = self._transposed.get(note.findtext("staff", "1").strip()) or (
            self._transposed.get("", (0, 0))
        )
        pitch = 12 * octave + _SEMITONES[letter] + amount(written.findtext("alter"), 0)
        return pitch + semitones, 7 * octave + LETTERS.index(letter) + letters, -1

    def _note(self, element: Element, bar: int, start: float, is_chord: bool) -> None:
        is_sounded = element.find("pitch") is not None or element.find("unpitched") is not None
        if not is_sounded or element.find("cue") is not None:
            return
        self.notes.append(
            note := _Note(bar, start, self._length(element), *self._pitch(element), element)
        )
        # MuseScore 3 and xencs keep <alter> whole, and give a quarter tone by its accidental.
        if sign := _QUARTER_TONES.get((element.findtext("accidental") or "").strip()):
            alter = amount(element.findtext("pitch/alter"), 0)
            note.cents = 0 if alter % 1 else 100 * (sign - alter)
        for line in (
            *element.iterfind("notations/glissando"),
            *element.iterfind("notations/slide"),
        ):
            note.slides.append((line.get("type", ""), line.get("number", "1")))
        if element.find("grace") is None:
            self._graces = []
            return
        if not is_chord or not self._graces:
            self._graces.append([])
        self._graces[-1].append(note)
        for early, chord in enumerate(reversed(self._graces[-32:]), 1):
            for each in chord:
                each.early = early

    def read(self, number: int, bar: Element) -> None:
        now = start = reach = 0.0
        for element in bar:
            if element.tag == "note":
                if not (is_chord := element.find("chord") is not None):
                    start = now
                    now += self._length(element) if element.find("grace") is None else 0
                self._note(element, number, start, is_chord)
                self.marks.of_note(element, number, start)
            elif element.tag in ("backup", "forward"):
                now = max(0, now + self._length(element) * (1 if element.tag == "forward" else -1))
                self._graces = []
            elif element.tag == "attributes":
                self._attributes(element)
                self.marks.of_attributes(element)
            elif element.tag in ("direction", "sound"):
                aside = amount(element.findtext("offset"), 0) / self._divisions
                self.marks.of_direction(element, number, max(0, now + aside))
            reach = max(reach, now)
        self.lengths.append(reach or self.marks.bar_length)


def _tied(notes: list[_Note]) -> list[_Note]:
    """A tied note is the first of its notes, made longer. A tie keeps to its voice if it can."""
    kept, ringing = list[_Note](), dict[float, list[_Note]]()

    def ties(note: _Note) -> set[str | None]:
        marks = (*note.element.iterfind("tie"), *note.element.iterfind("notations/tied"))
        return {mark.get("type") for mark in marks}

    for note in sorted(notes, key=lambda n: (round(n.start, 6), -n.early, "stop" not in ties(n))):
        held = [n for n in ringing.get(note.pitch, ()) if n.start + n.length > note.start - 1e-3]
        ending = [n for n in held if n.start + n.length < note.start + 1e-3 and not note.early]
        if ending:
            voice = note.element.findtext("voice")
            first = next((n for n in ending if n.element.findtext("voice") == voice), ending[0])
            first.length += note.length
            first.slides += note.slides
            held.remove(first)
        else:
            kept.append(first := note)
        ringing[note.pitch] = [*held[-16:], first] if ties(note) & {"start", "continue"} else held
    return kept


def _read_words(notes: list[_Note]) -> None:
    """Under a chord's first note xencs writes the cents of all. An arrow gives a slide's goal."""
    for index, note in enumerate(notes):
        for text in (each.text or "" for each in note.element.iterfind("lyric/text")):
            if re.fullmatch(r"((0|[-+]\d{1,2}(\.\d+)?c) ?)+", text) and "c" in text:
                for each, cents in zip(notes[index : index + 128], text.split(), strict=False):
                    each.cents += float(cents.rstrip("c"))
            elif re.fullmatch(r"[↗↘][A-G][#b]?\d", text):
                note.goal = Pitch.read(text[1:]).midi


def _slide(notes: list[_Note]) -> list[_Note]:
    """A line leads a note to another's pitch.

    Bare stems along it are part of that note, as is a goal in brackets. A grace note that only
    ends a line is silent.
    """
    sliding, silent = dict[str, _Note](), set[int]()
    for note in notes:
        note.pitch += note.cents / 100
        head, voice = note.element.find("notehead"), note.element.findtext("voice")
        is_goal = head is not None and head.get("parentheses") == "yes" and len(note.slides) == 1
        is_stem = head is not None and head.text == "none" and not note.slides
        if is_stem or (is_goal and note.slides[0][0] == "stop"):
            under_way = (n for n in sliding.values() if n.element.findtext("voice") == voice)
            if first := next(under_way, None):
                first.length = note.start + note.length - first.start
                silent.add(id(note))
        for kind, number in sorted(note.slides, reverse=True):
            if kind == "start":
                sliding[number] = note
            elif first := sliding.pop(number, None):
                first.goal = note.pitch
                if note.early and len(note.slides) == 1:
                    silent.add(id(note))
    return [note for note in notes if id(note) not in silent]


def _parts(score: Element) -> list[_Part]:
    listed = {each.get("id"): each for each in score.iterfind("part-list/score-part")}
    parts = []
    for number, element in enumerate(score.iterfind("part"), 1):
        about = listed.get(element.get("id"), Element("none"))
        name = " ".join((about.findtext("part-name") or "").split()) or f"part {number}"
        players = about.findall("midi-instrument")
        keys = {each.get("id", ""): amount(each.findtext("midi-unpitched"), 0) for each in players}
        program = round(amount(about.findtext("midi-instrument/midi-program"), 0)) - 1
        parts.append(part := _Part(name, program, {k: round(n) - 1 for k, n in keys.items() if n}))
        for index, bar in enumerate(element.iterfind("measure")):
            with at(f"{name}, bar {bar.get('number', index + 1)}"):
                part.read(index, bar)
        limits.check(sum(len(each.notes) for each in parts), limits.NOTES, "notes")
    return parts


def _columns(
    part: _Part, name: str, edges: list[float], paces: dict[float, float]
) -> dict[str, Array]:
    for note in part.notes:
        note.start += edges[note.bar]
    _read_words(part.notes)
    notes = part.notes = _slide(_tied(part.notes))
    beats, lengths, early = np.array([(n.start, n.length, n.early) for n in notes]).reshape(-1, 3).T
    start = seconds_at(beats, paces)
    duration = np.where(lengths > 0, seconds_at(beats + lengths, paces) - start, _GRACE)
    return {
        "start": np.maximum(start - early * _GRACE, 0),
        "duration": duration,
        "pitch": np.array([note.pitch for note in notes], float),
        "rise": np.array([0 if n.goal is None else n.goal - n.pitch for n in notes], float),
        "step": np.array([note.step for note in notes], int),
        "drum": np.array([note.drum for note in notes], int),
        "part": np.full(len(notes), name),
        "program": np.full(len(notes), part.program),
        **part.marks.columns([note.element for note in notes], beats, beats + lengths, edges),
    }


def _stretches(bars: list[int], times: Floats) -> list[list[float]]:
    """Bars that follow one another are joined. A score that is played straight through has none."""
    found: list[list[float]] = []
    for before, bar in pairwise([-2, *bars]):
        if bar == before + 1:
            found[-1][1] = float(times[bar + 1])
        else:
            found.append([float(times[bar]), float(times[bar + 1])])
    return found if bars != list(range(len(times) - 1)) else []


def read(score: Element) -> tuple[NoteTable, list[Element]]:
    """The notes as they are written, with no repeat played; and each one's <note>."""
    parts = _parts(score)
    if not parts:
        raise InputError("there is no part in it")
    lengths = zip_longest(*(part.lengths for part in parts), fillvalue=0.0)
    edges, paces = [0.0, *accumulate(map(max, lengths))], {0.0: 0.5}
    for part in reversed(parts):
        paces |= {edges[bar] + beat: 60 / tempo for bar, beat, tempo in part.marks.tempos}
    names = distinct((part.name for part in parts), " ")
    tables = [_columns(part, name, edges, paces) for part, name in zip(parts, names, strict=True)]
    notes = [note for part in parts for note in part.notes]
    bars = max((part.findall("measure") for part in score.iterfind("part")), key=len)
    table = NoteTable(
        {key: np.concatenate([each[key] for each in tables]) for key in tables[0]},
        " ".join(
            (score.findtext("work/work-title") or score.findtext("movement-title") or "").split()
        ),
        60 / paces[0],
        _stretches(musicxml_form.order(bars), seconds_at(np.array(edges), paces)),
        places=lambda n: f"bar {bars[notes[n].bar].get('number', notes[n].bar + 1)}",
    )
    return table, [note.element for note in notes]

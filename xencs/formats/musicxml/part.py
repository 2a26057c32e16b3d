"""One part of a score, bar by bar as it is written."""

import re
from dataclasses import dataclass, field, replace
from xml.etree.ElementTree import Element

import numpy as np

from xencs.base import kinds, limits
from xencs.base.errors import at
from xencs.base.omissions import leave_out
from xencs.formats.musicxml import unplayed
from xencs.formats.musicxml.marks import Marks, is_single
from xencs.formats.musicxml.notes import Chord, Note, alternated, harmonic, read_lyrics
from xencs.formats.musicxml.words import amount
from xencs.score.players import known
from xencs.theory.pitch import LETTERS

_SEMITONES = dict(zip(LETTERS, (0, 2, 4, 5, 7, 9, 11), strict=True))
_SNARE = 38
_STRINGS = (32, 40, 41, 42, 43, 44, 45, 48, 49, 50, 51, 110)
"""The General MIDI programs of instruments that have a bow."""
_QUARTER_TONES = {
    "quarter-sharp": 0.5,
    "quarter-flat": -0.5,
    "three-quarters-sharp": 1.5,
    "three-quarters-flat": -1.5,
}
_WHOLE_TONES = re.compile("(double-|triple-)?(sharp|flat|natural)(-sharp|-flat)?|")
_NO_PITCH = ("x", "slash", "cross", "circle-x", "cluster")


@dataclass
class Bar:
    notes: list[Note]
    length: float
    """Of what is in it. 0 if it only rests."""
    rest: float
    """The length that it has if no part has anything in it."""
    metre: float | None
    is_partial: bool
    """Whether it says that it may be shorter than its metre, as an upbeat is."""
    signature: str
    """Its metre as it is printed."""


def _metre(time: Element) -> float | None:
    pairs = zip(time.iterfind("beats"), time.iterfind("beat-type"), strict=False)
    counts = [(re.findall(r"\d{1,4}", a.text or ""), amount(b.text, 4)) for a, b in pairs]
    return sum(4 * sum(map(int, a)) / (b or 4) for a, b in counts) or None


def _is_bar_rest(note: Element, length: float) -> bool:
    """Programs store one as four quarters whatever the metre, or with its true length."""
    if (rest := note.find("rest")) is None:
        return False
    return rest.get("measure") == "yes" or (
        length == 4 and note.findtext("type", "whole") == "whole"
    )


@dataclass
class Part:
    name: str
    programs: dict[str, int]
    """Of each of its instruments, as `drums` has the key of each that has one."""
    drums: dict[str, int]
    marks: Marks
    divisions: float
    instruments: dict[str, str]
    """The names of those that are known and pitched."""
    bars: list[Bar] = field(default_factory=list)
    _metre: float | None = None
    _signature: str = ""
    _clefs: dict[str, str] = field(default_factory=dict)
    _transposed: dict[str, tuple[float, int]] = field(default_factory=dict)
    """Semitones and letters, by staff."""
    _graces: list[Chord] = field(default_factory=list)
    _repeated: int = 0
    """How many bars back an empty bar finds its notes, under a sign that repeats bars."""

    @staticmethod
    def read(element: Element, about: Element, number: int) -> "Part":
        """Its first <divisions> holds for the notes before it too."""
        name = " ".join((about.findtext("part-name") or "").split()) or f"part {number}"
        programs, drums = (
            {
                each.get("id", ""): round(given) - 1
                for each in about.iterfind("midi-instrument")
                if (given := amount(each.findtext(key), 0))
            }
            for key in ("midi-program", "midi-unpitched")
        )
        is_bowed = "arco" in player.timbres if (player := known(name)) else None
        if programs:
            is_bowed = next(iter(programs.values())) in _STRINGS
        divisions = amount(element.findtext("measure/attributes/divisions"), 0) or 1
        listed = about.iterfind("score-instrument")
        named = {each.get("id", ""): known(each.findtext("instrument-name", "")) for each in listed}
        instruments = {key: each.name for key, each in named.items() if each and not each.drums}
        part = Part(name, programs, drums, Marks(is_bowed), divisions, instruments)
        # The words of a part with no notes, such as a tape line, ask for nothing.
        part.marks.is_silent = all(
            element.find(f".//{tag}") is None for tag in ("pitch", "unpitched")
        )
        for index, bar in enumerate(element.iterfind("measure"), 1):
            with at(f"{name}, bar {bar.get('number', index)}"):
                part.bars.append(part._bar(bar))
        unplayed.count(element)
        return part

    def instrument_of(self, note: Note) -> str:
        """Its name, if the note gives one."""
        given = note.element.find("instrument")
        return (
            "" if given is None or note.drum >= 0 else self.instruments.get(given.get("id", ""), "")
        )

    def _length(self, element: Element) -> float:
        return max(amount(element.findtext("duration"), 0), 0) / self.divisions

    def _attributes(self, element: Element) -> None:
        self.divisions = amount(element.findtext("divisions"), 0) or self.divisions
        for time in element.iterfind("time"):
            self._metre = _metre(time)
            self._signature = "".join(
                f"{time.findtext('beats')}/{time.findtext('beat-type')}".split()
            )
        self._clefs |= {
            c.get("number", "1"): c.findtext("sign", "") for c in element.iterfind("clef")
        }
        for sign in element.iterfind("measure-style/measure-repeat"):
            self._repeated = round(amount(sign.text, 1)) if sign.get("type") == "start" else 0
        for move in element.iterfind("transpose"):
            names = ("chromatic", "diatonic", "octave-change")
            semitones, letters, octaves = (amount(move.findtext(name), 0) for name in names)
            if move.find("diatonic") is None:
                letters = semitones * 7 / 12
            by = semitones + 12 * octaves, round(letters + 7 * octaves)
            staff = move.get("number", "")
            self._transposed = {**self._transposed, staff: by} if staff else {"": by}

    def _pitch(self, note: Element) -> tuple[float, int, int, int]:
        """With its letter, its key if it is unpitched, and its program."""
        player = next((each.get("id", "") for each in note.iterfind("instrument")), "")
        program = self.programs.get(player, next(iter(self.programs.values()), -1))
        if (written := note.find("pitch")) is None:
            if own := amount(note.findtext("play/other-play[@type='drum']"), 0):  # Ours.
                return own, -1, round(own), program
            is_named = player in self.drums or len(self.drums) == 1
            leave_out("the instruments of unpitched notes that name no drum", not is_named)
            key = self.drums.get(player, next(iter(self.drums.values()), _SNARE))
            return key, -1, key, program
        letter = kinds.pick((written.findtext("step") or "").strip(), LETTERS)
        octave = round(amount(written.findtext("octave"), 4)) + 1
        semitones, letters = self._transposed.get(note.findtext("staff", "1").strip()) or (
            self._transposed.get("", (0, 0))
        )
        pitch = 12 * octave + _SEMITONES[letter] + amount(written.findtext("alter"), 0)
        return pitch + semitones, 7 * octave + LETTERS.index(letter) + letters, -1, program

    def _note(self, element: Element, start: float) -> Note:
        note = Note(len(self.bars), start, self._length(element), *self._pitch(element), element)
        # Some programs keep <alter> whole, and give a quarter tone only by its accidental.
        sign, alter = element.findtext("accidental", "").strip(), element.findtext("pitch/alter")
        if not _WHOLE_TONES.fullmatch(sign) and not amount(alter, 0) % 1:
            leave_out("microtonal accidentals that give no pitch", sign not in _QUARTER_TONES, sign)
            note.cents = 100 * (_QUARTER_TONES.get(sign, amount(alter, 0)) - amount(alter, 0))
        leave_out(
            "the lengths of notes whose duration is 0",
            not note.length and element.find("grace") is None,
        )
        is_drum = self._clefs.get(element.findtext("staff", "1")) == "percussion"
        leave_out("the drums of pitched notes in a percussion clef", is_drum and note.drum < 0)
        is_noise = note.drum < 0 and element.findtext("notehead") in _NO_PITCH
        leave_out("crosses and slashes, whose notes are played at their pitch", is_noise)
        for mark in (*element.findall("tie"), *element.iterfind("notations/*")):
            if mark.tag in ("tie", "tied"):
                note.ties |= {mark.get("type", "")}
            if mark.tag in ("glissando", "slide"):
                note.slides += ((mark.get("type", ""), mark.get("number", "1")),)
            is_roll = any(map(is_single, mark.iterfind("tremolo"))) and not self.marks.is_bowed
            leave_out("rolls and tremolos that are not bowed", is_roll)
        return note

    def _count_grace(self, chord: Chord) -> None:
        if chord[0].element.find("grace") is None:
            self._graces = []
            return
        self._graces += [chord] if len(chord) == 1 else []
        for early, graces in enumerate(reversed(self._graces[-32:]), 1):
            for each in graces:
                each.early = early

    def _direction(self, element: Element, now: float) -> None:
        """An offset moves only what is printed, unless it is a sound's or says otherwise."""
        heard = element.findtext("sound/offset") or element.findtext("offset[@sound='yes']")
        printed = element.findtext("offset")
        offsets = (printed if element.tag == "sound" else heard, printed)
        beats = (max(0, now + amount(each, 0) / self.divisions) for each in offsets)
        self.marks.of_direction(element, len(self.bars), *beats)

    def _bar(self, bar: Element) -> Bar:
        now = start = reach = rest = 0.0
        chords: list[Chord] = [[]]
        for element in bar:
            if element.tag == "note":
                if element.find("chord") is None:
                    start = now
                    now += self._length(element) if element.find("grace") is None else 0
                    chords.append([])
                self.marks.of_dynamics(
                    element.findall("notations/dynamics/*"), len(self.bars), start
                )
                if not start and _is_bar_rest(element, now):
                    rest = now
                    continue
                is_sounded = any(element.find(tag) is not None for tag in ("pitch", "unpitched"))
                if is_sounded and element.find("cue") is None:
                    chords[-1].append(self._note(element, start))
                    self._count_grace(chords[-1])
                reach = max(reach, now)
            elif element.tag in ("backup", "forward"):
                now = max(0, now + self._length(element) * (1 if element.tag == "forward" else -1))
                reach, self._graces = max(reach, now), []
            elif element.tag == "attributes":
                self._attributes(element)
            elif element.tag in ("direction", "sound"):
                self._direction(element, now)
        read_lyrics([note for chord in chords for note in chord])
        notes = list(alternated([harmonic(chord) for chord in chords if chord]))
        limits.check(len(notes), limits.NOTES, "notes")
        if not notes and 0 < self._repeated <= len(self.bars):
            notes = [replace(n, bar=len(self.bars)) for n in self.bars[-self._repeated].notes]
        metre = self._metre or rest or 4
        rest = metre if rest in (0, 4) else min(rest, metre)
        return Bar(notes, reach, rest, self._metre, bar.get("implicit") == "yes", self._signature)


def bar_length(bars: list[Bar]) -> float:
    """Given one bar of every part. A part that rests does not make it longer than its metre."""
    filled = max(bar.length for bar in bars)
    rests = [bar.rest for bar in bars if not bar.length and not (filled and bar.is_partial)]
    metre = max(bar.metre or np.inf for bar in bars)
    is_overfull = filled > metre + 0.01 and not any(bar.is_partial for bar in bars)
    leave_out("the metre of bars that overflow it", is_overfull)
    return max([filled, *rests])

"""Notes as they are written, and what makes fewer or more of them: ties, lines and ornaments."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from xml.etree.ElementTree import Element

from xencs.base import limits
from xencs.base.omissions import leave_out
from xencs.formats.musicxml.words import UNITS, amount
from xencs.theory.pitch import Interval, Pitch

_PARTIALS = {12: 12, 7: 19, 19: 19, 5: 24, 24: 24, 4: 28, 9: 28, 16: 28, 3: 31}
"""Semitones above a stopped note: where the string is touched, and what then sounds."""


@dataclass(slots=True)
class Note:
    bar: int
    start: float
    """In quarter notes: from its bar's start, and once it is played, from the music's."""
    length: float
    pitch: float
    step: int
    drum: int
    program: int
    element: Element
    early: int = 0
    """For a grace note, how many there are from it to the main note."""
    goal: float | None = None
    cents: float = 0
    slides: tuple[tuple[str, str], ...] = ()
    """The start or stop, and the number, of each line at it."""
    ties: frozenset[str] = frozenset()
    follows_leap: bool = False


Chord = list[Note]


def _role(note: Note) -> str:
    """In a harmonic."""
    roles = [each.tag for each in note.element.iterfind("notations/technical/harmonic/*")]
    usual = "touching-pitch" if note.element.findtext("notehead") == "diamond" else ""
    return next((role for role in roles if role.endswith("-pitch")), usual)


def harmonic(chord: Chord) -> Chord:
    """A stopped note and a touched one give one sound. A note with only a circle is as written."""
    roles = [_role(note) if note.drum < 0 else "" for note in chord]
    if "sounding-pitch" in roles:
        return [note for note, role in zip(chord, roles, strict=True) if role == "sounding-pitch"]
    if not any(roles):
        return chord
    touched = [note for note, role in zip(chord, roles, strict=True) if role == "touching-pitch"]
    stopped = min(chord, key=lambda note: note.pitch)
    rise = _PARTIALS.get(round(touched[0].pitch - stopped.pitch)) if len(touched) == 1 else None
    if not rise:
        leave_out("the sounding pitches of harmonics that do not show their string")
        return chord
    return [
        replace(stopped, pitch=stopped.pitch + rise, step=stopped.step + Interval.of(rise).steps)
    ]


def _tremolo(chord: Chord, kind: str) -> Element | None:
    path = f"notations/ornaments/tremolo[@type='{kind}']"
    return next((mark for note in chord for mark in note.element.iterfind(path)), None)


def alternated(chords: list[Chord]) -> Iterator[Note]:
    """The notes of a bar. In a tremolo, two chords take turns for both their lengths."""
    waiting = list(reversed(chords))
    while waiting:
        chord = waiting.pop()
        mark = _tremolo(chord, "start")
        if mark is None or not waiting or _tremolo(waiting[-1], "stop") is None:
            leave_out("tremolos that lead to no second note", mark is not None)
            yield from chord
            continue
        pair = chord, waiting.pop()
        start, length = chord[0].start, chord[0].length + pair[1][0].length
        # Its strokes are beams, and add to those of an eighth or a shorter note.
        beamed = min(UNITS.get(chord[0].element.findtext("type", ""), 1), 1)
        strokes = min(max(amount(mark.text, 3), 0), 8) or 3
        count = max(round(length / beamed * 2**strokes), 2)
        limits.check(count, limits.NOTES // 100, "notes in a tremolo")
        for turn in range(count):
            for note in pair[turn % 2]:
                yield replace(note, start=start + length * turn / count, length=length / count)


def tied(notes: list[Note]) -> list[Note]:
    """A tied note is the first of its notes, made longer. A tie keeps to its voice if it can.

    Its start is enough, but for a tie across a repeat or a jump, which must also be seen to stop.
    """
    kept, ringing = list[Note](), dict[float, list[Note]]()
    for note in sorted(notes, key=lambda n: (round(n.start, 6), -n.early, "stop" not in n.ties)):
        held = [n for n in ringing.get(note.pitch, ()) if n.start + n.length > note.start - 1e-3]
        ending = [n for n in held if n.start + n.length < note.start + 1e-3 and not note.early]
        if ending and (not note.follows_leap or "stop" in note.ties):
            voice = note.element.findtext("voice")
            first = next((n for n in ending if n.element.findtext("voice") == voice), ending[0])
            first.length += note.length
            first.slides += note.slides
            held.remove(first)
        else:
            leave_out("ties that join no notes", "stop" in note.ties and not note.follows_leap)
            kept.append(first := note)
        ringing[note.pitch] = [*held[-16:], first] if note.ties & {"start", "continue"} else held
    return kept


def read_lyrics(notes: list[Note]) -> None:
    """Under a chord's first note xencs writes the cents of all. An arrow gives a slide's goal."""
    for index, note in enumerate(notes):
        for text in (each.text or "" for each in note.element.iterfind("lyric/text")):
            if re.fullmatch(r"((0|[-+]\d{1,2}(\.\d+)?c) ?)+", text) and "c" in text:
                for each, cents in zip(notes[index : index + 128], text.split(), strict=False):
                    each.cents += float(cents.rstrip("c"))
            elif re.fullmatch(r"[↗↘][A-G][#b]?\d", text):
                note.goal = Pitch.read(text[1:]).midi


def _lines(notes: list[Note]) -> Iterator[tuple[Note, list[Note], Note]]:
    """Each glissando's first note, the notes of its voice on the way, and its last."""
    sliding = dict[str, tuple[Note, list[Note]]]()
    for note in notes:
        voice = note.element.findtext("voice")
        for first, passed in () if note.slides else sliding.values():
            passed += [note] if first.element.findtext("voice") == voice else []
        for kind, number in sorted(note.slides, reverse=True):
            if kind == "start":
                sliding[number] = note, []
            elif number in sliding:
                yield *sliding.pop(number), note


def _is_stem(note: Note, first: Note, last: Note) -> bool:
    """Whether it only marks a beat along the line. MuseScore gives such stems their heads back."""
    low, high = sorted((first.pitch, last.pitch))
    is_between = first.start + 1e-6 < note.start < last.start - 1e-6
    is_bare = note.element.findtext("notehead") == "none"
    return is_between and (is_bare or low - 2.5 <= note.pitch <= high + 2.5)


def slid(notes: list[Note]) -> list[Note]:
    """A line leads a note to another's pitch.

    The stems along it are part of that note, as is a goal in brackets. A grace note that only
    ends a line is silent.
    """
    silent = set[int]()
    for note in notes:
        note.pitch += note.cents / 100
    for first, passed, last in _lines(notes):
        first.goal, only_ends = last.pitch, len(last.slides) == 1
        joined = [note for note in passed if _is_stem(note, first, last)]
        if only_ends and last.element.find("notehead[@parentheses='yes']") is not None:
            joined.append(last)
        if joined:
            first.length = joined[-1].start + joined[-1].length - first.start
        silent.update(map(id, [*joined, last] if only_ends and last.early else joined))
    return [note for note in notes if id(note) not in silent]

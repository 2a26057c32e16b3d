"""The notes of a MIDI file, as a synthesiser would play them."""

from collections import defaultdict, deque
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from xencs.base import curves, limits
from xencs.base.files import decode, distinct
from xencs.formats.midi import smf
from xencs.formats.midi.channel import Channel, Tuning
from xencs.formats.note_table import FULL_VELOCITY, SHORTEST, NoteTable, seconds_at

_DRUMS = 9
_NAME, _PORT, _TEMPO = 0x03, 0x21, 0x51
_STRAIGHT = 0.08
"""Semitones by which a bend may stray from a straight line."""
_COLUMNS = "start end held pitch rise force level_start level_middle level_end pan"
_COLUMNS += " program drum part phrase"


@dataclass(slots=True)
class _Note:
    on: int
    channel: Channel
    part: int
    pitch: float
    velocity: int
    program: int
    pan: float
    drum: int
    released: int = -1
    off: int = -1


class _Synthesiser:
    def __init__(self, file: smf.File) -> None:
        self.file, self.tuning = file, Tuning()
        self.notes: list[_Note] = []
        self.names: dict[int, str] = {}
        self.paces = {0.0: 0.5 if file.has_beats else 1.0}
        self._ports, self._channels = dict[int, int](), dict[int, Channel]()
        self._down = defaultdict[tuple[int, int], deque[_Note]](deque)
        self._pedalled = defaultdict[int, list[_Note]](list)

    def _channel(self, number: int) -> Channel:
        if number not in self._channels:
            self._channels[number] = Channel(is_drums=number % 16 == _DRUMS)
        return self._channels[number]

    def _meta(self, tick: int, track: int, kind: int, data: bytes) -> None:
        if kind == _NAME and track not in self.names:
            self.names[track] = " ".join(decode(data.rstrip(b"\0")).replace("\0", " ").split())
        elif kind == _PORT and data:
            self._ports[track] = data[0]
        elif kind == _TEMPO and self.file.has_beats and (pace := int.from_bytes(data[:3], "big")):
            self.paces[tick / self.file.ticks] = pace / 1e6

    def _release(self, tick: int, number: int, key: int) -> None:
        if down := self._down[number, key]:
            note = down.popleft()
            note.released = note.off = tick
            if note.channel.is_pedalled:
                self._pedalled[number].append(note)

    def _control(self, tick: int, number: int, control: int, value: int) -> None:
        channel = self._channel(number)
        zone = channel.zone
        channel.control(tick, control, value)
        if channel.zone != zone and number % 16 in (0, 15):
            way = -1 if number % 16 else 1
            for member in range(1, min(channel.zone, 15) + 1):
                self._channel(number + way * member).join_zone()
        for key in range(128) if control in (120, 123) else ():
            while self._down[number, key]:
                self._release(tick, number, key)
        if not channel.is_pedalled:
            for note in self._pedalled.pop(number, ()):
                note.off = tick

    def play(self) -> None:
        tick = 0
        for tick, track, status, first, second in self.file.events:
            if isinstance(second, bytes):
                if status == smf.META:
                    self._meta(tick, track, first, second)
                else:
                    self.tuning.hear(second)
                continue
            kind, number = status >> 4, self._ports.get(track, 0) * 16 + status % 16
            if kind == 9 and second:
                own, part = self._channel(number), track if self.file.format else status % 16
                drum, pitch = (first, first) if own.is_drums else (-1, self.tuning.pitch(first))
                self.notes.append(_Note(tick, own, part, pitch, second, own.program, own.pan, drum))
                self._down[number, first].append(self.notes[-1])
            elif kind in (8, 9):
                self._release(tick, number, first)
            elif kind == 0xB:
                self._control(tick, number, first, second)
            elif kind == 0xC:
                self._channel(number).program = first
            elif kind == 0xE:
                self._channel(number).turn(tick, (second * 128 + first - 8192) / 8192)
        limits.check(len(self.notes), limits.NOTES, "notes")
        for note in (note for notes in self._down.values() for note in notes):
            note.released = note.off = tick
        for note in (note for notes in self._pedalled.values() for note in notes):
            note.off = tick

    def part_names(self) -> dict[int, str]:
        parts = list(dict.fromkeys(sorted(note.part for note in self.notes)))
        if not self.file.format:
            return {part: f"channel {part + 1}" for part in parts}
        names = (self.names.get(part) or f"track {part + 1}" for part in parts)
        return dict(zip(parts, distinct(names, " "), strict=True))


def _bends(note: _Note, hold: float) -> list[tuple[float, float]]:
    """The corners of its bend. A value stands until at most `hold` ticks before the next."""
    course = note.channel.bend
    inside = course.within(note.on, note.off)
    points = [(float(note.on), course.at(note.on) if note.drum < 0 else 0)]
    changes = dict(zip(course.ticks[inside], course.values[inside], strict=True))
    for tick, value in changes.items() if note.drum < 0 else ():
        if tick - points[-1][0] > hold:
            points.append((tick - hold, points[-1][1]))
        points.append((tick, value))
    points.append((note.off, points[-1][1]))
    if len(points) == 2:
        return points
    # The last step of a glissando comes just before its end.
    if len(points) > 2 and note.off - points[-2][0] <= hold:
        del points[-2]
    ticks, bends = np.array(points).T
    return [points[n] for n in curves.corners(ticks, bends, _STRAIGHT)]


def _rows(note: _Note, number: int, hold: float) -> Iterator[tuple[float, ...]]:
    """As _COLUMNS, with times in ticks. A bend that is not straight makes a phrase of several."""
    corners, course = _bends(note, hold), note.channel.level
    for (start, low), (end, high) in pairwise(corners):
        levels = (course.at(start), course.at((start + end) / 2), course.at(max(start, end - 1)))
        most = max(levels) or 1
        force = (note.velocity / FULL_VELOCITY) ** 2 * max(levels)
        phrase = number if len(corners) > 2 else 0
        pitch, shares = note.pitch + low, (level / most for level in levels)
        kind = (note.pan, note.program, note.drum, note.part, phrase)
        yield start, end, min(end, note.released), pitch, high - low, force, *shares, *kind


def read(data: bytes) -> NoteTable:
    """`held` is a note's length without the pedal."""
    player = _Synthesiser(file := smf.read(data))
    player.play()
    hold = 0.04 / player.paces[0] * file.ticks
    rows = (row for n, note in enumerate(player.notes, 1) for row in _rows(note, n, hold))
    names = _COLUMNS.split()
    found = dict(zip(names, np.fromiter(rows, np.dtype((float, len(names)))).T, strict=True))
    beats = found["start"] / file.ticks
    start, end, held = (seconds_at(found.pop(n) / file.ticks, player.paces) for n in names[:3])
    found |= {name: found[name].astype(int) for name in ("program", "drum", "part", "phrase")}
    parts = player.part_names()
    found["part"] = np.array(list(parts.values()))[np.searchsorted(list(parts), found["part"])]
    found |= {
        "start": start,
        "duration": np.where(end > start, end - start, SHORTEST),
        "held": held - start,
    }
    return NoteTable(
        found,
        player.names.get(0, "") if 0 not in parts or not file.format else "",
        60 / player.paces[0] if file.has_beats else 120,
        places=lambda n: f"beat {1 + beats[n]:.6g}" if file.has_beats else f"{start[n]:.6g} s",
    )

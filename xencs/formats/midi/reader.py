"""The notes of a MIDI file, as a synthesiser would play them."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

import numpy as np

from xencs.base import curves
from xencs.base.errors import InputError
from xencs.base.omissions import leave_out
from xencs.formats.midi import smf
from xencs.formats.midi.synthesiser import Note, Synthesiser
from xencs.formats.note_table import FULL_VELOCITY, SHORTEST, NoteTable, layout_of, seconds_at
from xencs.score.layout import COMMON_TIME, Layout, Metre

_STRAIGHT = 0.08
"""Semitones by which a bend may stray from a straight line."""
_MARKER, _SIGNATURE = 0x06, 0x58
_COLUMNS = "start end held pitch rise force level_start level_middle level_end pan"
_COLUMNS += " program drum part phrase"


def _bends(note: Note, hold: float) -> list[tuple[float, float]]:
    """The corners of its bend. A value stands until at most `hold` ticks before the next."""
    course = note.channel.bend
    inside = course.within(note.on, note.end.off)
    points = [(float(note.on), course.at(note.on) if note.drum < 0 else 0)]
    changes = dict(zip(course.ticks[inside], course.values[inside], strict=True))
    leave_out("bends of drums", note.drum >= 0 and any([course.at(note.on), *changes.values()]))
    for tick, value in changes.items() if note.drum < 0 else ():
        if tick - points[-1][0] > hold:
            points.append((tick - hold, points[-1][1]))
        points.append((tick, value))
    points.append((note.end.off, points[-1][1]))
    if len(points) == 2:
        return points
    # The last step of a glissando comes just before its end.
    if len(points) > 2 and note.end.off - points[-2][0] <= hold:
        del points[-2]
    ticks, bends = np.array(points).T
    return [points[n] for n in curves.corners(ticks, bends, _STRAIGHT)]


def _rows(note: Note, number: int, hold: float) -> Iterator[tuple[float, ...]]:
    """As _COLUMNS, with times in ticks. A bend that is not straight makes a phrase of several."""
    corners, course = _bends(note, hold), note.channel.level
    for (start, low), (end, high) in pairwise(corners):
        levels = (course.at(start), course.at((start + end) / 2), course.at(max(start, end - 1)))
        most = max(levels) or 1
        force = (note.velocity / FULL_VELOCITY) ** 2 * max(levels)
        phrase = number if len(corners) > 2 else 0
        pitch, shares = note.pitch + low, (level / most for level in levels)
        kind = (note.pan, note.program, note.drum, note.part, phrase)
        yield start, end, min(end, note.end.released), pitch, high - low, force, *shares, *kind


def _layout(file: smf.File, paces: dict[float, float]) -> Layout:
    """A time signature that no score could have leaves the bars as they were."""
    metres, marks = {0.0: COMMON_TIME}, []
    for tick, _, status, kind, data in file.events:
        if status == smf.META and isinstance(data, bytes):
            if kind == _MARKER and (name := smf.text(data)):
                marks.append((tick / file.ticks, name))
            if kind == _SIGNATURE and len(data) > 1:
                with suppress(InputError):
                    metres[tick / file.ticks] = Metre.read(f"{data[0]}/{2 ** data[1]}")
    return layout_of(paces, metres.items(), marks)


def read(data: bytes) -> NoteTable:
    """`held` is a note's length without the pedal."""
    player = Synthesiser(file := smf.read(data))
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
    title = player.names.get(0, "") if 0 not in parts or not file.format else ""
    layout = _layout(file, player.paces) if file.has_beats else Layout()
    return NoteTable(
        found,
        title,
        60 / player.paces[0] if file.has_beats else 120,
        places=lambda n: f"beat {1 + beats[n]:.6g}" if file.has_beats else f"{start[n]:.6g} s",
        layout=replace(layout, title=title, order=tuple(parts.values())),
    )

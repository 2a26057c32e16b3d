"""A part's events as MIDI has them: keys, velocities and programs, with bends and swells."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from xencs.base.arrays import Columns, Floats, Ints
from xencs.formats.note_table import FULL_VELOCITY
from xencs.score import Part
from xencs.score.general_midi import programs_of
from xencs.score.parts import amplitudes_as_written
from xencs.score.pedal import holding
from xencs.score.players import drum_of
from xencs.theory.pitch import midi_number

Clock = Callable[[Floats], Ints]
"""From seconds to ticks."""
Curve = tuple[tuple[int, float], ...]
"""Ticks and values, joined by straight lines. One that never moves is one point, at tick 0."""

_REACHES = (2, 12, 24, 48, 127)
_MPE_REACH = 48
_NEAR = 6
"""Semitones that a slide may go from a key at its start."""
_SLUR = 0.021
"""Seconds by which the notes of a single line may overlap."""
_IN_TUNE = {"legno": 45, "wood": 13}
"""General MIDI's wood block does not follow the keys, so pizzicato and xylophone stand in."""


class Setting(NamedTuple):
    """What a note needs of its channel. Notes that need the same can share one."""

    program: int
    reach: int
    """Semitones of a full bend."""
    bend: Curve
    """In semitones."""
    swell: Curve
    """In decibels below the note's velocity."""


@dataclass(slots=True)
class MidiNote:
    on: int
    off: int
    track: int
    key: int
    velocity: int
    setting: Setting | None
    """None for a drum."""
    volumes: Sequence[tuple[int, int]] = ()
    """The ticks at which its layer's volume changes, and the values."""
    pedal: tuple[int, int] | None = None
    """When the pedal that holds it goes down, and when it lifts."""
    channel: int = -1
    is_guest: bool = False
    """Whether it has to take its channel as another note has set it."""


class _Sound(NamedTuple):
    """A note or a whole phrase."""

    row: int
    ticks: list[int]
    pitches: list[float]
    levels: list[float]
    """Amplitudes at its start, middle and end."""


def _drums(part: Part) -> Ints:
    """Each note's key, or -1. One drum at several pitches becomes its family, from low to high."""
    keys, pitch = part.drum_keys(), part.notes["pitch"]
    found = drum_of(int(keys[0]))
    if not found or np.ptp(keys) or not np.ptp(pitch):
        return keys
    family = np.array([drum.key for drum in found[0].drums])
    places = ((pitch - pitch.min()) / np.ptp(pitch) * len(family)).astype(int)
    return np.asarray(family[places.clip(max=len(family) - 1)])


def _sounds(part: Part, drums: Ints, clock: Clock) -> Iterator[_Sound]:
    notes = part.notes
    on, off = clock(notes["start"]).tolist(), clock(notes["start"] + notes["duration"]).tolist()
    rise = midi_number(notes.get("glide", notes["frequency"])) - midi_number(notes["frequency"])
    pitch, goal = notes["pitch"].tolist(), (notes["pitch"] + rise).tolist()
    amplitude = amplitudes_as_written(notes)
    levels = part.forces().T
    slides = "glide" in notes and "phrase" in notes
    phrases: dict[int, list[int]] = {}
    for row in np.argsort(notes["start"], kind="stable").tolist():
        if slides and notes["phrase"][row] > 0 and drums[row] < 0:
            phrases.setdefault(notes["phrase"][row], []).append(row)
        else:
            yield _Sound(row, [on[row], off[row]], [pitch[row], goal[row]], levels[row].tolist())
    for rows in phrases.values():
        first, last = rows[0], rows[-1]
        ticks = [*(on[row] for row in rows), off[last]]
        pitches = [*(pitch[row] for row in rows), goal[last]]
        swell = amplitude[[first, rows[len(rows) // 2], last]].tolist()
        yield _Sound(first, ticks, pitches, swell)


def _key(pitches: list[float]) -> int:
    """Where it starts; but the middle of a long slide, since a wide bend is the least true."""
    low, high, start = min(pitches), max(pitches), math.ceil(pitches[0] - 0.5)
    key = start if max(high - start, start - low) <= _NEAR else round((low + high) / 2)
    return max(0, min(127, key))


def _curve(ticks: list[int], values: list[float]) -> Curve:
    values = [round(value, 4) for value in values]
    return tuple(zip(ticks, values, strict=True)) if len(set(values)) > 1 else ((0, values[0]),)


def _is_one_line(notes: Columns) -> bool:
    order = np.argsort(notes["start"])
    starts, ends = notes["start"][order], (notes["start"] + notes["duration"])[order]
    return bool((ends[:-1] - starts[1:] <= _SLUR).all())


def _in_ticks(seconds: Floats, clock: Clock) -> list[list[int]]:
    """NaN becomes -1."""
    return list(np.where(np.isnan(seconds), -1, clock(np.nan_to_num(seconds))).tolist())


def notes_of(part: Part, track: int, clock: Clock, *, mpe: bool) -> list[MidiNote]:
    """They have one bend range, since many instruments in a DAW must be told it by hand."""
    events = part.notes
    drums, programs = _drums(part), programs_of(part, events, _IN_TUNE).tolist()
    sounds = list(_sounds(part, drums, clock))
    bent = (sound.pitches for sound in sounds if drums[sound.row] < 0)
    furthest = max((np.abs(np.subtract(each, _key(each))).max() for each in bent), default=0)
    needed = min(max(furthest, _MPE_REACH if mpe else 0), _REACHES[-1])
    reach = next(reach for reach in _REACHES if reach >= needed)
    notes, held = [], np.column_stack(holding(events))
    pedals = [(down, lift) if down >= 0 else None for down, lift in _in_ticks(held, clock)]
    for row, ticks, pitches, levels in sounds:
        on, off, peak = ticks[0], max(ticks[-1], ticks[0] + 1), max(*levels, 1e-9)
        key, setting = int(drums[row]), None
        if key < 0:
            key = _key(pitches)
            bend = _curve(ticks, [pitch - key for pitch in pitches])
            decibels = [20 * math.log10(max(level / peak, 1e-3)) for level in levels]
            swell = _curve([on, (on + off) // 2, off], decibels)
            setting = Setting(programs[row], reach, bend, swell)
        velocity = max(1, min(127, round(FULL_VELOCITY * math.sqrt(peak))))
        notes.append(MidiNote(on, off, track, key, velocity, setting, pedal=pedals[row]))
    notes.sort(key=lambda note: note.on)
    if not mpe and _is_one_line(events):
        # So slight an overlap is not worth a second channel.
        for note, following in pairwise(notes):
            if note.on < following.on < note.off:
                note.off = following.on
    return notes

"""A part's notes, one by one, as notation needs them."""

import re
from dataclasses import dataclass

import numpy as np

from xencs.base.arrays import Floats
from xencs.formats.notation.tempo import Clock
from xencs.score import Part
from xencs.score.parts import LEVELS
from xencs.score.timbres import FORCES, TIMBRES
from xencs.theory.pitch import midi_number

DYNAMICS = ("ppp", "pp", "p", "mp", "mf", "f", "ff", "fff")
_FORCES = np.log([FORCES[name] for name in DYNAMICS[:-1]])
_LEAST_SLIDE = 0.2
"""Semitones."""
_LONG = 2
"""Seconds."""


@dataclass(slots=True, eq=False)
class WrittenNote:
    seconds: float
    start: float
    """In ticks, as is `end`, before they are quantised."""
    end: float
    pitch: float
    step: int
    goal: float | None
    timbre: str
    drum: int
    phrase: int
    levels: tuple[float, ...]
    """At its start, middle and end, as places in DYNAMICS. A layer's fade is in them."""
    is_shaped: bool
    """Whether it has dynamics of its own: chosen by name, or swelling."""
    is_long: bool
    """Whether a player has time to swell in it, however short a slow tempo makes it look."""
    on: int = 0
    off: int = 0
    is_accented: bool = False


def _named(text: str) -> tuple[float, ...] | None:
    names = re.split("[<>]", text)
    if len(names) > 3 or not set(names) <= set(DYNAMICS):
        return None
    first, last = DYNAMICS.index(names[0]), DYNAMICS.index(names[-1])
    return first, DYNAMICS.index(names[1]) if len(names) == 3 else (first + last) / 2, last


def _as_dynamics(amplitudes: Floats) -> Floats:
    return np.asarray(np.interp(np.log(amplitudes.clip(1e-6)), _FORCES, np.arange(len(_FORCES))))


def _fade(part: Part) -> Floats | float:
    """The fader's shares at each note's start, middle and end. A struck note cannot swell."""
    if not (fader := part.staff and part.staff.fader):
        return 1
    notes = part.notes
    shares = fader.at(notes["start"] + notes["duration"] * np.array([[0], [0.5], [1]]))
    is_held = [TIMBRES[name].decay is None for name in notes["timbre"].tolist()]
    return np.where(is_held, shares, shares.max(axis=0))


def notes_of(part: Part, clock: Clock) -> list[WrittenNote]:
    """In the order of time."""
    table = part.notes
    seconds, pitch = table["start"], table["pitch"]

    def column(name: str, usual: object) -> list:  # type: ignore[type-arg]
        return list(table[name].tolist()) if name in table else [usual] * len(seconds)

    goal = midi_number(table["glide"]).round(3) if "glide" in table else pitch
    shape = np.array([column(name, 1.0) for name in LEVELS])
    own = _as_dynamics(shape * table["amplitude"])
    swells = (np.ptp(own, axis=0) > 1).tolist()
    levels = _as_dynamics(shape * table["amplitude"] * _fade(part)).T.tolist()
    are_long = (table["duration"] >= _LONG).tolist()
    texts = column("dynamic", "")
    named = {text: _named(text) for text in set(texts)}
    starts, ends = clock.ticks(seconds).tolist(), clock.ticks(seconds + table["duration"]).tolist()
    key = part.staff.drum if part.staff else None
    drums = column("drum", key) if key is not None else [-1] * len(seconds)
    slides = ((np.abs(goal - pitch) >= _LEAST_SLIDE) & (key is None)).tolist()
    times, pitches, goals = seconds.tolist(), pitch.tolist(), goal.tolist()
    steps, timbres, phrases = column("step", -1), column("timbre", ""), column("phrase", 0)
    return [
        WrittenNote(
            seconds=times[row],
            start=starts[row],
            end=ends[row],
            pitch=pitches[row],
            step=steps[row],
            goal=goals[row] if slides[row] else None,
            timbre=timbres[row],
            drum=drums[row],
            phrase=phrases[row],
            levels=named[texts[row]] or tuple(levels[row]),
            is_shaped=named[texts[row]] is not None or swells[row],
            is_long=are_long[row],
        )
        for row in np.argsort(seconds, kind="stable").tolist()
    ]

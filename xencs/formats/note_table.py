"""Notes as they are read from a file, whatever its format."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from xencs.base.arrays import Array, Floats

# What a note has where its file does not say. Every file gives start, duration and pitch.
USUAL: dict[str, Any] = {
    "part": "notes",
    "force": np.nan,  # From 0 to 1, as a player or a velocity has it.
    "amplitude": np.nan,  # Or as a share of full scale.
    "rise": 0.0,  # Semitones from its start to its end.
    "level_start": 1.0,
    "level_middle": 1.0,
    "level_end": 1.0,
    "phrase": 0,  # Notes of a part with the same number, if not 0, are one unbroken glissando.
    "timbre": "",
    "program": -1,  # General MIDI's.
    "drum": -1,  # General MIDI's key, if it is unpitched.
    "pan": np.nan,
    "azimuth": np.nan,
    "elevation": np.nan,
    "distance": np.nan,
    "step": -1,  # Its letter, as in Pitch, where that is known.
    "dynamic": "",
}
FULL_VELOCITY = 118
"""That of a force of 1 in MIDI. Force goes by the square of velocity."""
SHORTEST = 0.03
"""Seconds, for a note that is written with no length."""


@dataclass(frozen=True, eq=False)
class NoteTable:
    """Times are in seconds, and pitches are MIDI numbers. Other columns than USUAL's may follow."""

    columns: Mapping[str, Array]
    title: str = ""
    tempo: float = 120
    """At the start."""
    played: "NoteTable | None" = None
    """If it has repeats or jumps: the notes as they are then played."""
    places: Any = field(default=None, repr=False)
    """Given a note's index, says where it is in the file: its bar or its beat."""

    def __len__(self) -> int:
        return len(self.columns["start"])

    def __getitem__(self, name: str) -> Array:
        return self.columns[name] if name in self.columns else np.full(len(self), USUAL[name])

    def only(self, rows: Array) -> "NoteTable":
        return NoteTable({k: v[rows] for k, v in self.columns.items()}, self.title, self.tempo)

    def with_(self, **columns: Array) -> "NoteTable":
        return NoteTable({**self.columns, **columns}, self.title, self.tempo)

    def groups(self, keys: Array) -> list[Array]:
        """The rows that share each key, in the order in which the keys first appear."""
        _, firsts, which = np.unique(keys, return_index=True, return_inverse=True)
        rows = np.split(np.argsort(which, kind="stable"), np.cumsum(np.bincount(which))[:-1])
        return [rows[number] for number in np.argsort(firsts)]


def seconds_at(beats: Floats, changes: Mapping[float, float]) -> Floats:
    """By a tempo map: the seconds in a beat, from each beat at which they change; 0 among them."""
    marks = np.array(sorted(changes))
    paces = np.array([changes[mark] for mark in marks.tolist()])
    reached = np.concatenate([[0], np.cumsum(np.diff(marks) * paces[:-1])])
    latest = np.maximum(np.searchsorted(marks, beats, "right") - 1, 0)
    return np.asarray(reached[latest] + (beats - marks[latest]) * paces[latest])

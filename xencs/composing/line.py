"""A line of notes: what a model hands over to be played."""

from dataclasses import field

from xencs.base.arrays import Array, Columns, Floats, Ints
from xencs.base.frozen import frozen
from xencs.score import Staff


@frozen
class Line:
    """One player's notes. A single value stands for the same in every note."""

    name: str
    timbre: str | Array
    start: Floats
    duration: Floats | float
    pitch: Floats | float
    """As MIDI numbers."""
    amplitude: Floats | float = 1.0
    pan: Floats | float = 0.5
    step: Ints | None = None
    """Each pitch's letter, as in Pitch, where the spelling matters."""
    glide: Floats | None = None
    """The pitch at each note's end."""
    levels: Floats | None = None
    """For each note, shares of its amplitude at its start, middle and end."""
    staff: Staff = field(default_factory=Staff)
    more: Columns = field(default_factory=dict)
    """Further columns for the tables of events."""

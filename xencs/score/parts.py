"""Parts: one instrument's notes, or its pages of bulk data."""

from collections.abc import Callable, Iterator
from dataclasses import field

import numpy as np

from xencs.base.arrays import Array, Columns, Floats, Ints
from xencs.base.curves import Curve
from xencs.base.frozen import frozen
from xencs.score.layout import Layout
from xencs.score.players import Player

LEVELS = ("level_start", "level_middle", "level_end")
"""The columns of a note's swell, as shares of its amplitude."""
PLACES = ("azimuth", "elevation", "distance")
"""The columns of its place in a hall."""


@frozen
class Page:
    """A stretch of bulk data (grains, breakpoints) that one note plays. Times are in samples.

    The values are int16 or float32. The note gets where they are as p4, their count as p5, a
    table that is its own while it lasts as p6, and then `fields`.
    """

    start: int
    length: int
    values: Array
    fields: tuple[float, ...] = ()


@frozen
class Staff:
    """How a part is written for players and synthesisers."""

    drum: int | None = None
    """Its General MIDI key, if it is unpitched. The notes' `drum` column has each one's own."""
    grid: int | None = None
    """The divisions of a half note that all its notes fall on, if there is one such number."""
    clefs: tuple[str, ...] = ()
    """Those that its player reads, the usual one first."""
    player: Player | None = None
    """Its instrument, if one was chosen or its name says."""
    fader: Curve | None = None
    """Its layer's level against time, if that moves, as shares of the highest."""
    person: str = ""
    """Who plays it, if a table says so. Parts with the same person share a staff."""
    layer: str = ""
    """In a piece: the name of its layer, whose start and allowed note values follow."""
    entry: float = 0
    layout: Layout | None = None
    words: str = ""
    """What stands above its first note, such as how a string section is divided."""


@frozen
class Part:
    """One instrument's share of a score: a table of notes, or a stream of pages.

    `notes` has the columns `start` and `duration` in seconds; `fields` names those that become
    p4, p5 …. An `instrument` column overrides `instrument`, and a `label` is the line's comment.
    """

    name: str
    instrument: str
    notes: Columns = field(default_factory=dict)
    fields: tuple[str, ...] = ()
    pages: Callable[[int], Iterator[Page]] | None = None
    """Given the control block, yields pages that start on multiples of it."""
    listing: Callable[[], Iterator[Columns]] | None = None
    """In a listing: yields its events in chunks, where they are too many to hold as `notes`."""
    aligned: bool = False
    """Whether the notes must start and end on a control block."""
    standing: bool = False
    """Whether this is one note as long as the score, such as a filter."""
    lingers: bool = False
    """Whether a standing note of a composer's program goes on while its other notes ring."""
    prepares: bool = False
    """Whether it fills tables at the start, for the other parts to play."""
    staff: Staff | None = None
    """In a listing: given if it can go into MIDI and notation, with `pitch` and `timbre`."""

    @property
    def is_drums(self) -> bool:
        return bool(self.staff and self.staff.drum is not None)

    def drum_keys(self) -> Ints:
        """Each note's, or -1 if it is pitched."""
        usual = self.staff.drum if self.staff and self.staff.drum is not None else -1
        return np.broadcast_to(
            self.notes.get("drum", usual) if self.is_drums else -1, self.notes["start"].shape
        )

    def fade(self) -> Floats:
        """Its fader's shares at each note's start, middle and end."""
        times = self.notes["start"] + self.notes["duration"] * np.array([[0], [0.5], [1]])
        return (
            self.staff.fader.at(times) if self.staff and self.staff.fader else np.ones_like(times)
        )

    def forces(self) -> Floats:
        """Each note's level at its start, middle and end, where ff is 1, before any fade."""
        return np.array([amplitudes_as_written(self.notes) * self.notes.get(k, 1) for k in LEVELS])

    def events(self) -> Iterator[Columns]:
        """Chunks of events, with at least start, duration, frequency and amplitude."""
        if self.listing:
            yield from self.listing()
        elif "frequency" in self.notes:
            yield self.notes


def amplitudes_as_written(notes: Columns) -> Array:
    """On the scale of the dynamics, where ff is 1. An `ff` column gives each note's own scale."""
    return notes["amplitude"] / notes["ff"] if "ff" in notes else notes["amplitude"]

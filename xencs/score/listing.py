"""What is written: events, with their players and the tempos and bars that they are written in."""

from collections.abc import Iterator
from dataclasses import field, replace
from typing import NamedTuple

import numpy as np

from xencs.base.arrays import Columns
from xencs.base.curves import Curve
from xencs.base.frozen import frozen
from xencs.score.layout import Layout
from xencs.score.parts import Part


class Inset(NamedTuple):
    """A layer's listing within a piece's."""

    name: str
    listing: "Listing"
    gain: float
    start: float
    fader: Curve

    def events(self) -> Iterator[Columns]:
        """A table says how loud each event is heard, so it has the fader's level at its start."""
        for events in self.listing.events(self.gain):
            amplitude = events["amplitude"] * self.fader.at(events["start"])
            yield {**events, "start": events["start"] + self.start, "amplitude": amplitude}

    def staves(self) -> Iterator[Part]:
        """The notes are as they were composed. A fader that moves goes beside them."""
        times, levels = self.fader
        fader = Curve(times + self.start, levels / levels.max()) if self.fader.moves else None
        for part in self.listing.staves() if levels.any() else ():
            assert part.staff
            notes = {**part.notes, "start": part.notes["start"] + self.start}
            staff = replace(part.staff, fader=fader)
            yield replace(part, name=f"{self.name}: {part.name}", notes=notes, staff=staff)


@frozen
class Listing:
    parts: tuple[Part, ...] = ()
    insets: tuple[Inset, ...] = ()
    tempo: float = 120
    layout: Layout = field(default_factory=Layout)
    passage: tuple[float, float] | None = None
    """The seconds between which it is wanted, if not all of it is."""

    @property
    def has_staves(self) -> bool:
        own = any(part.staff for part in self.parts)
        return own or any(inset.listing.has_staves for inset in self.insets)

    @property
    def _first(self) -> float:
        return self.passage[0] if self.passage else 0

    def written_tempos(self) -> dict[float, float]:
        """Quarter notes a minute in notation and MIDI, from each second of the passage."""
        if self.layout.written_tempo:
            return {0: self.layout.written_tempo}
        changes = self.layout.tempos or ((0, self.tempo),)
        return {max(time - self._first, 0): tempo for time, tempo in changes}

    def _in_passage(self, events: Columns) -> Columns:
        """Those that start in it, timed from its beginning."""
        if not self.passage:
            return events
        first, last = self.passage
        inside = (events["start"] >= first - 1e-9) & (events["start"] < last - 1e-9)
        chosen = {name: column[inside] for name, column in events.items()}
        return chosen | {"start": np.maximum(chosen["start"] - first, 0)}

    def staves(self) -> list[Part]:
        """The parts that can go into MIDI and notation."""
        found = []
        for part in (*self.parts, *(part for inset in self.insets for part in inset.staves())):
            if part.staff and len((notes := self._in_passage(next(part.events())))["start"]):
                fader = part.staff.fader and part.staff.fader.later(-self._first)
                staff = replace(part.staff, fader=fader)
                found.append(replace(part, notes=notes, listing=None, staff=staff))
        return found

    def events(self, gain: float) -> Iterator[Columns]:
        """In chunks, with a `part` column, and in a piece a `layer` column."""
        sources = [("part", part.name, part.events()) for part in self.parts]
        sources += [("layer", inset.name, inset.events()) for inset in self.insets]
        for column, name, chunks in sources:
            for chunk in map(self._in_passage, chunks):
                names = np.full(len(chunk["start"]), name)
                yield {**chunk, "amplitude": chunk["amplitude"] * gain, column: names}

    def columns(self) -> list[str]:
        """The names of all columns that any of the events has."""
        inner = [name for inset in self.insets for name in (*inset.listing.columns(), "layer")]
        return [*inner, *(name for part in self.parts for name in next(part.events(), {})), "part"]

"""What is written: events, with their players and the tempos and bars that they are written in."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import field, replace
from functools import cached_property
from itertools import chain, product
from string import ascii_uppercase
from typing import NamedTuple

import numpy as np

from xencs.base.arrays import Columns
from xencs.base.curves import Curve
from xencs.base.errors import warn
from xencs.base.frozen import frozen
from xencs.score.ensemble.people import Member, Person, as_listed
from xencs.score.ensemble.roles import Clash, Share
from xencs.score.ensemble.seating import seated
from xencs.score.layout import COMMON_TIME, Layout, Marks, Metre
from xencs.score.leading import Entry, Overruled, conducted
from xencs.score.parts import Part
from xencs.score.timeline import NEAR, Timeline, of_layout

Span = tuple[float, float]


class Inset(NamedTuple):
    """A layer's listing within a piece's."""

    name: str
    listing: "Listing"
    gain: float
    start: float
    fader: Curve
    end: float = math.inf
    layer: str = ""
    """The name that it has in common with its other returns."""

    @property
    def is_heard(self) -> bool:
        return bool(self.fader.values.any())

    def opened(self) -> Iterator["Inset"]:
        """Its own insets, as they lie in the outer piece."""
        for inner in self.listing.insets:
            layout = inner.listing.layout.under(self.listing.layout)
            yield Inset(
                f"{self.name}: {inner.name}",
                replace(inner.listing, layout=layout),
                self.gain * inner.gain,
                self.start + inner.start,
                inner.fader.times_by(self.fader.later(-inner.start)),
                self.start + inner.end,
                self.layer,
            )

    def events(self) -> Iterator[Columns]:
        """A table says how loud each event is heard, so it has the fader's level at its start."""
        for events in self.listing.events(self.gain):
            amplitude = events["amplitude"] * self.fader.at(events["start"])
            scale = {"ff": events["ff"] * self.fader.values.max()} if "ff" in events else {}
            yield {**events, "start": events["start"] + self.start, "amplitude": amplitude, **scale}

    def staves(self, layout: Layout | None = None) -> Iterator[Part]:
        """The notes are as they were composed. A fader that moves goes beside them."""
        times, levels = self.fader
        fader = Curve(times + self.start, levels / levels.max()) if self.fader.moves else None
        for part in self.listing.staves():
            assert part.staff
            notes = {**part.notes, "start": part.notes["start"] + self.start}
            staff = replace(
                part.staff, fader=fader, layer=self.name, entry=self.start, layout=layout
            )
            yield replace(part, name=f"{self.name}: {part.name}", notes=notes, staff=staff)


@frozen
class Listing:
    parts: tuple[Part, ...] = ()
    insets: tuple[Inset, ...] = ()
    tempo: float = 120
    layout: Layout = field(default_factory=Layout)
    passage: Span | None = None
    """The seconds between which it is wanted, if not all of it is."""
    members: tuple[Member, ...] = ()
    """A piece's ensemble, if it names one."""
    lead: tuple[str, ...] = ()
    """The layers whose bars count before any others'."""
    sections: tuple[tuple[str, Span], ...] = ()
    layers: tuple[tuple[str, Span], ...] = ()
    """All of them, even a muted one or a piece, which has no inset of its name."""
    only_written: bool | None = None
    """Whether a table has only the written notes, or only the other events; None for all."""
    is_group: bool = False
    """Whether it is that of a piece within a piece."""

    @property
    def has_staves(self) -> bool:
        own = any(part.staff for part in self.parts)
        return own or bool(self.written())

    @property
    def first(self) -> float:
        """The second at which the passage begins."""
        return self.passage[0] if self.passage else 0

    def _in_passage(self, events: Columns) -> Columns:
        """Those that start in it, timed from its beginning."""
        if not self.passage:
            return events
        first, last = self.passage
        inside = (events["start"] >= first - 1e-6) & (events["start"] < last - 1e-6)
        chosen = {name: column[inside] for name, column in events.items()}
        return chosen | {"start": np.maximum(chosen["start"] - first, 0)}

    def _own_staves(self) -> list[Part]:
        staves = (part for part in self.parts if part.staff)
        return [replace(part, notes=next(part.events()), listing=None) for part in staves]

    def heard(self, parts: Iterable[Part]) -> list[Part]:
        """What there is of them in the passage, and in the layers that are not silenced."""
        found, silent = [], {inset.name for inset in self.insets if not inset.is_heard}
        for part in parts:
            notes, staff = self._in_passage(part.notes), part.staff
            if staff and staff.layer not in silent and len(notes["start"]):
                staff = replace(staff, fader=staff.fader and staff.fader.later(-self.first))
                found.append(replace(part, notes=notes, staff=staff))
        return found

    def staves(self) -> list[Part]:
        """The parts that can go into MIDI and notation."""
        return self.heard(chain(self._own_staves(), *(inset.staves() for inset in self.insets)))

    def events(self, gain: float) -> Iterator[Columns]:
        """In chunks, with a `part` column, and in a piece a `layer` column.

        Written notes have an `ff` column: the amplitude that this dynamic would have.
        """
        sources = [("part", part.name, _listed(part)) for part in self.parts]
        sources += [("layer", inset.name, inset.events()) for inset in self.insets]
        for column, name, chunks in sources:
            for chunk in map(self._in_passage, chunks):
                levels = {key: chunk[key] * gain for key in ("amplitude", "ff") if key in chunk}
                yield {**chunk, **levels, column: np.full(len(chunk["start"]), name)}

    def columns(self) -> list[str]:
        """The names of all columns that any of the events has."""
        inner = [name for inset in self.insets for name in (*inset.listing.columns(), "layer")]
        return [*inner, *(name for part in self.parts for name in next(_listed(part), {})), "part"]

    def unwritten(self) -> "Listing":
        """The same events, for no player."""
        parts = tuple(replace(part, staff=None) for part in self.parts)
        insets = tuple(inset._replace(listing=inset.listing.unwritten()) for inset in self.insets)
        return replace(self, parts=parts, insets=insets)

    def written(self) -> list[Inset]:
        return [inset for inset in self.insets if inset.listing.has_staves]

    def tapes(self) -> list[Inset]:
        """The layers, and the parts of written layers, that sound but are not written."""
        within = (
            inset._replace(start=inset.start + own.start, end=inset.start + own.end)
            for inset in self.written()
            for own in inset.listing.tapes()
        )
        return [*(inset for inset in self.insets if not inset.listing.has_staves), *within]

    @cached_property
    def _shares(self) -> list[Share]:
        return [
            Share(
                i.name, i.layer, i.start, i.end, list(i.staves(i.listing.layout.under(self.layout)))
            )
            for i in self.written()
        ]

    @cached_property
    def _seated(self) -> tuple[list[Person], list[Clash]]:
        if not self.insets:
            return as_listed(self._own_staves(), self.layout.order), []
        return seated(self._shares, self.members)

    def people(self) -> list[Person]:
        """In the order of the score. A member who has only rests is there, unless in a solo."""
        is_whole = bool(self.members) and all(inset.is_heard for inset in self.insets)
        found = [person for person in self._seated[0] if is_whole or self.heard(person.parts)]
        return found if is_whole else [replace(person, has_partner=False) for person in found]

    @cached_property
    def end(self) -> float:
        """The second by which the notes and the tape of the passage have ended."""
        ends = [(p.notes["start"] + p.notes["duration"]).max() + self.first for p in self.staves()]
        last = self.passage[1] if self.passage else math.inf
        ends += [min(tape.end, last) for tape in self.tapes() if tape.is_heard]
        return float(max(ends, default=0))

    @property
    def length(self) -> float:
        """With any rests at the end of its layers."""
        return max([self.end, *(inset.end for inset in self.insets)])

    def _entry(self, inset: Inset, share: Share) -> Entry:
        layout = inset.listing.layout.under(self.layout)
        pulsed = [part.notes["start"] for part in share.parts if layout.has_pulse]
        return Entry(
            inset.name,
            inset.start,
            inset.end,
            replace(inset.listing, layout=layout).timeline,
            np.sort(np.concatenate([[], *pulsed])).tolist(),
            bool(inset.listing.layout.given - self.layout.given & {"metre", "written_tempo"}),
            len(self.lead) - self.lead.index(inset.layer) if inset.layer in self.lead else 0,
        )

    @cached_property
    def _conducted(self) -> tuple[Timeline, list[Overruled]]:
        if entries := list(map(self._entry, self.written(), self._shares)):
            return conducted(entries, [(tape.start, tape.end) for tape in self.tapes()])
        staves = [part.staff for part in self.parts if part.staff]
        is_in_halves = bool(staves) and all(staff.grid for staff in staves)
        usual = Metre((2,), 2) if is_in_halves else COMMON_TIME
        return of_layout(self.layout, self.tempo, usual), []

    @property
    def timeline(self) -> Timeline:
        """That of the whole, whatever the passage."""
        return self._conducted[0]

    def written_tempos(self) -> dict[float, float]:
        """Quarter notes a minute in notation and MIDI, from each second of the passage."""
        return {max(time - self.first, 0): tempo for time, tempo in self.timeline.tempos}

    @cached_property
    def marks(self) -> Marks:
        """Those that were given. Else a letter for each bar in which layers enter, if several."""
        if self.layout.marks is not None:
            return self.layout.marks
        timeline, insets = self.timeline, self.insets if self.has_staves else ()
        bars = sorted({timeline.bar_at(inset.start) for inset in insets})
        entries = [float(timeline.seconds(timeline.bars.bar(number).start)) for number in bars]
        letters = map("".join, chain(ascii_uppercase, product(ascii_uppercase, repeat=2)))
        return tuple(zip(entries, letters, strict=False)) if len(entries) > 1 else ()

    def marks_heard(self) -> Marks:
        """Those of the passage, timed from its beginning."""
        first, last = self.passage or (0, math.inf)
        return tuple((max(t - first, 0), name) for t, name in self.marks if first - NEAR < t < last)

    def _warn(self, overlap: Clash | Overruled) -> None:
        warn(overlap.told(self.timeline.bar_at(overlap.time) + 1))

    def check_ensemble(self) -> None:
        """If the piece names one: refuses a layer that it cannot play, and warns of clashes."""
        for clash in self._seated[1] if self.members else ():
            self._warn(clash)

    @cached_property
    def _untold(self) -> list[Clash | Overruled]:
        return [*(() if self.members else self._seated[1]), *self._conducted[1]]

    def warn_of_overlaps(self) -> None:
        """Of those that only change what is written; once, however many files are."""
        while self._untold:
            self._warn(self._untold.pop(0))


def _listed(part: Part) -> Iterator[Columns]:
    for events in part.events():
        count, person = len(events["start"]), part.staff and part.staff.person
        scale = {"ff": events.get("ff", np.ones(count))} if part.staff else {}
        yield {**events, **scale, **({"played_by": np.full(count, person)} if person else {})}

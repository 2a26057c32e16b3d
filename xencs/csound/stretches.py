"""A script cut into stretches of time. Each is a Csound program, and their sounds add up."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from xencs.base.arrays import Floats, Ints
from xencs.base.frozen import frozen
from xencs.csound.statements import Statements
from xencs.csound.writer import Script
from xencs.score import FINE, Synthesis

_NOTES, _BULK, _PREPARED = 24, 40, 90
"""The most seconds in which a stretch's notes start. Where they are cheap, or its tables are slow
to fill, starting Csound again would cost too great a share."""
_SHORTEST = 10
"""Seconds of music that are not worth cutting."""
_SILENCE = 2
"""Seconds of silence that are worth leaving out."""


@frozen
class Stretch:
    """The notes that start from `first` seconds to before `last`, each played to its end."""

    whole: Script
    start: int
    frames: int
    first: float = 0
    last: float = np.inf

    def _own(self, notes: Statements) -> Statements:
        clock = self.whole.clock
        if notes.part.standing or notes.part.prepares:
            longest = self.frames if notes.part.standing else clock.block
            return replace(notes, lengths=np.full(len(notes.starts), round(longest / clock.sr, 6)))
        rows = slice(*np.searchsorted(notes.starts, [self.first, self.last]))
        return notes.only(rows).moved(-self.start // clock.block, clock)

    def script(self) -> Script:
        """With its time counted from `start`."""
        parts, shelves = tuple(map(self._own, self.whole.parts)), self.whole.shelves
        for notes in parts:
            if notes.part.pages:
                shelves = (shelves[0].only(notes.fields["where"], notes.fields["count"]),)
        clock = replace(self.whole.clock, frames=self.frames)
        return replace(self.whole, clock=clock, parts=parts, shelves=shelves)


def _windows(source: Synthesis, starts: Floats) -> Ints:
    """An even number of them, and the same on any number of cores, so that the sound is too."""
    if any(part.prepares for part in source.parts):
        most = _PREPARED
    else:
        most = _NOTES if source.block == FINE else _BULK
    span = starts[-1] - starts[0] + 1e-3
    count = 2 * np.ceil(span / (2 * most)) if span > _SHORTEST else 1
    return np.asarray((starts - starts[0]) * count // span, np.int64)


def stretches(script: Script, source: Synthesis) -> Iterator[Stretch]:
    clock, memory = script.clock, source.memory
    if memory is None:
        yield Stretch(script, 0, clock.frames)
        return
    played = [each for each in script.parts if not (each.part.standing or each.part.prepares)]
    starts = np.concatenate([each.starts for each in played])
    lengths = np.concatenate([each.lengths for each in played])
    ends = starts + np.minimum(lengths + memory, source.longest_note)
    if not len(starts):
        return
    order = np.argsort(starts, kind="stable")
    starts, ends = starts[order], ends[order]
    after_silence = starts[1:] > np.maximum.accumulate(ends)[:-1] + _SILENCE
    cuts = np.flatnonzero(after_silence | (np.diff(_windows(source, starts)) > 0)) + 1
    edges, rate = np.append(starts, np.inf), clock.sr / clock.block
    for first, last in pairwise([0, *cuts.tolist(), len(starts)]):
        # A time is written to a millionth of a second, so it may lie just beside its block.
        start = int((starts[first] + 1e-6) * rate) * clock.block
        end = min(clock.frames, (int(ends[first:last].max() * rate) + 2) * clock.block)
        yield Stretch(script, start, end - start, edges[first], edges[last])

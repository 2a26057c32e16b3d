"""Rests for a wind player to breathe in."""

from collections.abc import Iterator, Sequence
from copy import copy

from xencs.composing.casting import BRIEFEST
from xencs.composing.playable.played import SLACK, PlayedNote, in_time
from xencs.composing.playable.problems import breaths

_BREATH = 2
"""Times the shortest. A breath that is made must outlast the rounding of the page."""


def _breathing(breath: list[PlayedNote]) -> Iterator[PlayedNote]:
    """A breath comes as late as it can, where it costs the fewest notes."""
    while breath:
        start, limits = breath[0].start, breath[0].player.limits
        gap, last = _BREATH * limits.inhale, start + limits.air
        if max(note.end for note in breath) <= last + SLACK:
            break
        entries = [
            note.start for note in breath if start + limits.air / 2 < note.start <= last + gap
        ]
        lost = {t: sum(t - gap - BRIEFEST < n.start < t for n in breath) for t in entries}
        entry = min(reversed(entries), key=lost.__getitem__, default=last + gap)
        done = [note for note in breath if note.start <= entry - gap - BRIEFEST] or breath[:1]
        breath = [note for note in breath if note.start >= entry]
        if (long := done[-1]).end > entry + gap:
            # It is taken up again after the breath, and any glissando is in that part.
            breath.insert(0, again := copy(long))
            again.start, long.rise = entry, 0
        for note in done:
            note.cut(entry - gap)
        yield from done
    yield from breath


def with_breaths(notes: Sequence[PlayedNote]) -> list[PlayedNote]:
    others = [note for note in notes if not note.player.has_limit("air")]
    return in_time([*others, *(note for each in breaths(notes) for note in _breathing(each))])

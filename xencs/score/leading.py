"""Whose bars count: the one timeline of a piece, from the timelines of its written layers."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from xencs.base.errors import quote
from xencs.score.timeline import NEAR, Stretch, Timeline, joined

_LOOSE = 1.0
"""Seconds by which a beat may be stretched or hurried where nobody is keeping time."""


@dataclass(frozen=True, slots=True, eq=False)
class Entry:
    """A written layer, in the piece's seconds."""

    name: str
    start: float
    end: float
    timeline: Timeline
    """From its own start."""
    attacks: Sequence[float]
    """None at all if it has no pulse."""
    is_given: bool
    """Whether the composer gave it a metre or a written tempo."""
    lead: int
    """Higher for an earlier place in the piece's `lead`, and 0 if it is not there."""

    @property
    def has_pulse(self) -> bool:
        return bool(self.attacks)

    @property
    def rank(self) -> tuple[float, ...]:
        """The rule: of layers that overlap, the one for which this is highest has the bars."""
        return self.lead, self.has_pulse, self.is_given, round(self.end, 2), -self.start


class Overruled(NamedTuple):
    """A layer that is written in another's bars, which do not suit it."""

    name: str
    leader: str
    time: float

    def told(self, bar: int) -> str:
        cause = f"layer {quote(self.name)} is written in the tempo and bars of {quote(self.leader)}"
        return f"{cause} from bar {bar}, as the two overlap; lead says whose bars count"


class _Conductor:
    def __init__(self, first: Entry) -> None:
        """Before the first entry, bars of rest have the tempo and metre with which it begins."""
        own = first.timeline
        self.stretches = [Stretch(0, Timeline(own.tempos[:1], own.opening[:1] or own.repeated))]
        self.overruled: dict[str, Overruled] = {}
        self._begin(first, first.start, own)

    def _begin(self, entry: Entry, start: float, timeline: Timeline) -> None:
        earlier = [each for each in self.stretches if each.start < start - NEAR]
        self.stretches = [*earlier, Stretch(start if earlier else 0, timeline, entry.attacks)]
        self.leader = entry

    def _is_in_step(self, entry: Entry) -> bool:
        """Whether it has the leader's tempo, with any pulse starting on one of its eighth notes."""
        if (tempos := entry.timeline.tempos) != self.leader.timeline.tempos:
            return False
        if len(tempos) > 1:
            return entry.start == self.leader.start
        eighths = (entry.start - self.stretches[-1].start) / (eighth := 30 / tempos[0][1])
        return not entry.has_pulse or abs(eighths - round(eighths)) * eighth < NEAR

    def _fits(self, entry: Entry) -> bool:
        """Whether the leader's bars are as good for it as its own."""
        own, other = entry.timeline, self.leader.timeline
        is_aligned = not own.opening or entry.start == self.leader.start
        return own == other and is_aligned and self._is_in_step(entry)

    def _take_over(self, entry: Entry, now: float) -> None:
        """A layer that is under way does so at its own next bar line; with no pulse, at any."""
        if entry.has_pulse:
            into = entry.timeline.next_bar_line(now - entry.start)
            time, timeline = entry.start + into, entry.timeline.since(into)
        else:
            start, running, *_ = self.stretches[-1]
            time, timeline = start + running.next_bar_line(now - start), entry.timeline
        if time < entry.end - NEAR:
            self._begin(entry, time, timeline)

    def _hand_over(self, entry: Entry, now: float) -> None:
        is_new = entry.start > now - NEAR
        is_joining = self.leader.start < now - NEAR and self.leader.end > now + NEAR
        if self._fits(entry) and (not is_new or (is_joining and not entry.lead)):
            self.leader = entry
            self.stretches[-1] = self.stretches[-1]._replace(attacks=entry.attacks)
        elif is_new:
            self._begin(entry, entry.start, entry.timeline)
        else:
            self._take_over(entry, now)

    def follow(self, playing: Sequence[Entry], now: float) -> None:
        if (best := max(playing, key=lambda entry: entry.rank)) is not self.leader:
            self._hand_over(best, now)
        for entry in playing:
            is_awkward = entry.has_pulse and not self._is_in_step(entry)
            is_unheeded = entry.is_given and not self._fits(entry)
            if entry is not self.leader and (is_awkward or is_unheeded):
                self.overruled.setdefault(entry.name, Overruled(entry.name, self.leader.name, now))


def conducted(
    entries: Sequence[Entry], tapes: Sequence[tuple[float, float]]
) -> tuple[Timeline, list[Overruled]]:
    """In a gap, bars of rest go on as they were."""
    conductor = _Conductor(min(entries, key=lambda entry: entry.start))
    for now in sorted({time for entry in entries for time in (entry.start, entry.end)}):
        if playing := [entry for entry in entries if entry.start <= now + NEAR < entry.end]:
            conductor.follow(playing, now)
    timed = [*tapes, *((entry.start, entry.end) for entry in entries if entry.has_pulse)]
    stretches = conductor.stretches
    for number, (end, *_) in enumerate(stretches[1:]):
        if not any(start < end - NEAR and stop > end - _LOOSE for start, stop in timed):
            stretches[number] = stretches[number]._replace(leeway=_LOOSE)
    return joined(stretches), list(conductor.overruled.values())

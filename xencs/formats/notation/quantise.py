"""Notes on a grid: each beat takes the plainest division that fits, and no two attacks merge."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from functools import cache

from xencs.formats.notation.notes import WrittenNote
from xencs.score.bars import QUARTER, Bars, Beat, is_plain
from xencs.score.timbres import TIMBRES
from xencs.score.timeline import ALMOST

_TOGETHER, _ARPEGGIO = 0.0002, 0.07
"""Seconds within which attacks are one chord; and in a keyboard's cloud, if mends have seen to it
that two hands can hold them."""
_EXACT = QUARTER / 5000
_LEGATO = QUARTER / 8
"""A note that lingers no longer than this over the next is written as ending there."""
_END_WEIGHT = 0.3
_SPATIAL_STEP = QUARTER // 16
"""Stemless notes have no values to be read, so all beats are divided alike."""
_TUPLET_EFFORT = {1: 0, 3: 0.025, 5: 0.06, 7: 0.12, 9: 0.15}
"""The error, in quarter notes, that it is worth to avoid each."""


@cache
def written_unit(length: int, division: int) -> int:
    """The value in which a beat of so many equal parts is written: in a tuplet, a longer one."""
    unit = 4 * QUARTER
    while unit // 2 * division >= length or length % unit:
        unit //= 2
    return unit


@cache
def _divisions(length: int, finest: int, tuplets: tuple[int, ...]) -> dict[int, float]:
    """Those allowed, the plainest first, each with its effort in ticks."""
    found = {1: 0.0}
    for division in range(2, length * 16 // QUARTER + 1):
        if length % division:
            continue
        odd = division // (division & -division)
        if is_plain(length // division):
            odd = 1
        elif odd == 1 or (odd == 3 and not is_plain(length)):
            continue
        elif odd == 9 and not is_plain(length):
            odd = 3
        is_allowed = odd == 1 or odd in tuplets
        if is_allowed and written_unit(length, division) * finest >= 4 * QUARTER:
            speed = division * QUARTER / length
            effort = 0.02 * max(speed - 1, 0.1) + _TUPLET_EFFORT[odd] + 0.2 * (speed > 8)
            found[division] = effort * QUARTER
    return dict(sorted(found.items(), key=lambda item: item[1]))


def _is_plucked(note: WrittenNote) -> bool:
    """Or struck with the wood. Such a note dies at once, so it is not tied over."""
    return note.timbre in ("pizzicato", "legno")


def _as_one(note: WrittenNote, latest: float) -> float:
    """The seconds after the latest attack within which it is written in that chord."""
    if note.is_in_cloud and note.layout.playable:
        return _ARPEGGIO
    return ALMOST if note.staff.entry > latest >= 0 else _TOGETHER


def _slots(attacks: Sequence[float], step: float) -> list[int]:
    """The nearest, but each later than the one before."""
    slots, last = [], -1
    for attack in attacks:
        last = max(round(attack / step), last + 1)
        slots.append(last)
    return slots


def _best(length: int, attacks: list[float], ends: list[float], efforts: dict[int, float]) -> int:
    """An exact division if there is one; else that with the least error and effort."""
    ranks = {}
    for division, effort in efforts.items():
        step = length / division
        slots = _slots(attacks, step)
        error = sum(abs(slot * step - at) for slot, at in zip(slots, attacks, strict=True))
        loose = sum(abs(round(end / step) * step - end) for end in ends)
        if error + loose < _EXACT:
            return division
        is_exact = bool(attacks) and error < _EXACT
        ranks[division] = (not is_exact, error + _END_WEIGHT * loose + effort)
    return min(ranks, key=ranks.__getitem__)


class Grid:
    """The division of every beat, for notes that one player must fit together."""

    def __init__(self, notes: Sequence[WrittenNote], bars: Bars) -> None:
        self.notes, self.bars = notes, bars
        self.attacks, self._chords, self._firsts = list[float](), list[int](), list[WrittenNote]()
        latest = -1.0
        for note in notes:
            if note.seconds - latest > _as_one(note, latest):
                self.attacks.append(note.start)
                self._firsts.append(note)
                latest = note.seconds
            self._chords.append(len(self.attacks) - 1)
        self._divisions, self.ticks = dict[int, int](), list[int]()
        self._divide()

    def _ends_at(self, note: WrittenNote, chord: int) -> int | None:
        """The later attack at which a note ends, if there is one."""
        then = max(bisect_left(self.attacks, note.end - _LEGATO), chord + 1)
        near = [
            n for n in range(then, len(self.attacks))[:8] if self.attacks[n] <= note.end + _EXACT
        ]
        return near[-1] if near else None

    def _divide(self) -> None:
        ends = defaultdict[int, list[float]](list)
        for note, chord in zip(self.notes, self._chords, strict=True):
            last = self.bars.index(note.end)
            has_died = _is_plucked(note) and last > self.bars.index(note.start)
            if not note.is_stroke and not has_died and self._ends_at(note, chord) is None:
                ends[last].append(note.end)
        index = -1
        while (done := len(self.ticks)) < len(self.attacks):
            index = max(index + 1, self.bars.index(self.attacks[done] + _EXACT))
            beat = self.bars.beat(self.bars.beats[index - 1].end if index else 0)
            # Attacks that found no room in the beat before are still waiting.
            last = min(bisect_left(self.attacks, beat.end - _EXACT), done + 64)
            attacks = [attack - beat.start for attack in self.attacks[done:last]]
            step = beat.length // self._choose(beat, attacks, ends.pop(index, []))
            places = (beat.start + slot * step for slot in _slots(attacks, step))
            self.ticks += [place for place in places if place < beat.end]
        for index, times in ends.items():
            self._choose(self.bars.beats[index], [], times)

    def _choose(self, beat: Beat, attacks: list[float], ends: list[float]) -> int:
        """By the note values of the layer that has the latest attack."""
        latest = self._firsts[max(bisect_left(self.attacks, beat.end - _EXACT) - 1, 0)]
        staff, layout = latest.staff, latest.layout
        efforts = _divisions(beat.length, layout.finest, layout.tuplets)
        if layout.is_spatial:
            efforts = {max(beat.length // _SPATIAL_STEP, 1): 0}
        if staff.grid and staff.grid in efforts and beat.length == 2 * QUARTER:
            efforts = {**efforts, staff.grid: -QUARTER}
        division = _best(beat.length, attacks, [end - beat.start for end in ends], efforts)
        self._divisions[beat.start] = division
        return division

    def _step(self, beat: Beat) -> int:
        return beat.length // self._divisions.get(beat.start, 1)

    def most_parts(self) -> int:
        """Into which any beat is divided."""
        return max(self._divisions.values())

    def error(self) -> float:
        """The greatest, in ticks."""
        return max(abs(a - b) for a, b in zip(self.attacks, self.ticks, strict=True))

    def _off(self, note: WrittenNote, chord: int) -> int:
        on, beat = self.ticks[chord], self.bars.beat(self.ticks[chord])
        following = self.ticks[chord + 1 : chord + 2]
        if note.layout.is_spatial and (note.drum >= 0 or TIMBRES[note.timbre].decay):
            return on + self._step(beat)
        if note.drum >= 0:
            return min([beat.end, *following])
        if note.is_in_cloud:  # Or until the next in its hand, once that is known.
            return beat.end
        if (then := self._ends_at(note, chord)) is not None:
            off = self.ticks[then]
        else:
            last = self.bars.beat(note.end)
            off = last.start + round((note.end - last.start) / self._step(last)) * self._step(last)
            then = max(bisect_left(self.attacks, note.end), chord + 1)
            off = min([max(off, on + self._step(beat)), *self.ticks[then : then + 1]])
        if _is_plucked(note):
            off = min(off, beat.end)
        return min([off, *following]) if TIMBRES[note.timbre].is_brief else off

    def place(self) -> None:
        """Gives every note its `on` and `off`. A drum's stroke fills its beat, up to the next."""
        for note, chord in zip(self.notes, self._chords, strict=True):
            note.on, note.off = self.ticks[chord], self._off(note, chord)

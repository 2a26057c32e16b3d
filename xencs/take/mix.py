"""From stems to a take's sound: level, fades, placing and the room, a block at a time."""

import math
from collections.abc import Iterable, Iterator
from itertools import starmap
from typing import TYPE_CHECKING

import numpy as np

from xencs.base import limits
from xencs.base.arrays import Floats
from xencs.base.cores import ahead
from xencs.csound.clock import Clock
from xencs.csound.stretches import stretches
from xencs.csound.writer import Writer
from xencs.effects.room import MEMORY, HallRoom, Room, room_of
from xencs.score import ROOM_TAIL, Score, Track
from xencs.score.panning import pan_gains
from xencs.take.stems.stem import OwnStem, Stem, Workshop

if TYPE_CHECKING:
    from xencs.take.playback import Playback
    from xencs.take.stems.programs import ProgramStem

BLOCK = 65536


class Placing:
    """A track's gains from each of its channels to each of the mix's, as MixLayer has them.

    There, level and position are read once in a control block, and the gains reach their new
    values at that block's end.
    """

    def __init__(self, track: Track, clock: Clock, channels: int) -> None:
        self._track, self._channels, self._block = track, channels, clock.block
        self._corners = np.rint(track.times * clock.sr / clock.block)
        self._still = None if track.moves else self._gains(np.zeros(1))

    def _gains(self, blocks: Floats) -> Floats:
        """By block, channel of the track, and channel of the mix."""
        track, held = self._track, np.minimum(blocks, self._corners[-1] - 1)
        level, pan = (np.interp(held, self._corners, each) for each in (track.level, track.pan))
        places = (pan[:, None] + track.asides()).ravel()
        gains = pan_gains(places, self._channels).reshape(len(blocks), -1, self._channels)
        return np.asarray(gains * level[:, None, None], np.float32)

    def add(self, sound: Floats, first: int, mix: Floats) -> None:
        size = self._block
        blocks = np.arange(first // size - 1, (first + len(sound) - 1) // size + 1, dtype=float)
        gains = self._gains(blocks) if self._still is None else self._still
        if (gains == gains[0]).all():
            is_straight = np.array_equal(gains[0], np.eye(self._channels))
            mix += sound if is_straight else sound @ gains[0]
            return
        ramp = np.arange(1, size + 1, dtype=np.float32) / size
        for source, target in zip(*np.nonzero(gains.any(axis=0)), strict=True):
            edges = gains[:, source, target]
            curve = (edges[:-1, None] + np.diff(edges)[:, None] * ramp).ravel()
            mix[:, target] += sound[:, source] * curve[first % size :][: len(sound)]


class Beaming:
    """A track's gains in a hall, as Beam has them: straight lines from corner to corner."""

    def __init__(self, gains: Floats, times: Floats, clock: Clock) -> None:
        self._gains, self._corners = gains.astype(np.float32), clock.samples(times, aligned=True)

    def add(self, sound: Floats, first: int, mix: Floats) -> None:
        low, high = np.searchsorted(self._corners, [first, first + len(sound)], "right")
        near = slice(low - 1, high + 1)
        gains, corners = self._gains[near], self._corners[near]
        if (gains == gains[0]).all():
            mix += sound @ gains[0]
            return
        frames = np.arange(first, first + len(sound))
        for source, target in zip(*np.nonzero(gains.any(axis=0)), strict=True):
            mix[:, target] += sound[:, source] * np.interp(
                frames, corners, gains[:, source, target]
            )


def _placing(track: Track, clock: Clock, channels: int) -> Placing | Beaming:
    if track.gains is None:
        return Placing(track, clock, channels)
    return Beaming(track.gains, track.times, clock)


def _may_ring(score: Score) -> bool:
    return any(each.orchestra.program for each in score.scores())


def most_frames(score: Score, frames: int) -> int:
    """A composer's own instrument may ring on past its score's end."""
    return frames + ((limits.RING + 1) * score.sr if _may_ring(score) else 0)


def with_ring(score: Score, clock: Clock, ends: Iterable[float]) -> int:
    """A mix's frames, given where those of its tracks end that may ring on."""
    tail = ROOM_TAIL * score.sr if score.reverb else 0
    return max(
        [clock.frames, *(math.ceil((end + tail) / clock.block) * clock.block for end in ends)]
    )


class Mix:
    """A score's sound from frame `first` to before `last`, to be read once and in order.

    Only the stems that are heard there are asked for. A room begins to listen some seconds early.
    """

    def __init__(
        self,
        score: Score,
        clock: Clock,
        span: range,
        writer: Writer,
        workshop: Workshop,
        layer: str = "",
    ) -> None:
        self.span, self._score, self._clock = span, score, clock
        self._now = max(0, span.start - MEMORY * score.sr) if score.reverb else span.start
        self._room: Room | HallRoom | None = None
        self._stems: list[Stem] = []
        self._tracks: list[tuple[int, Mix, Placing | Beaming]] = []
        self._guest: ProgramStem | None = None
        if score.orchestra.program:
            from xencs.take.stems import programs as guests

            self._guest = guests.ProgramStem(workshop, layer or "main", score, span.stop)
            self._stems.append(self._guest)
        self._playback: Playback | None = None
        if score.recording:
            from xencs.take import playback

            self._playback = playback.Playback(score, self._now)
        for stretch in stretches(writer.dry(score, clock)) if score.orchestra.files else ():
            if stretch.start < span.stop and stretch.start + stretch.frames > self._now:
                needed = span.stop - stretch.start
                self._stems.append(OwnStem(workshop, layer or "main", stretch, needed))
        for track in score.tracks:
            start = round(track.start * score.sr)
            end = min(span.stop - start, most_frames(track.score, clock.shared(track.score).frames))
            if track.is_heard and (own := range(max(self._now - start, 0), end)):
                apart = clock.apart(track.score)
                inner = Mix(track.score, apart, own, writer, workshop, layer or track.layer)
                self._tracks.append((start, inner, _placing(track, clock, score.channels)))

    def stems(self) -> Iterator[tuple[int, Stem]]:
        """Each with the frame at which it starts."""
        yield from ((stem.start, stem) for stem in self._stems)
        for start, inner, _ in self._tracks:
            yield from ((start + frame, stem) for frame, stem in inner.stems())

    def frames(self) -> int:
        """The length of the whole, once the composer's code that is heard has been rendered."""
        if self._guest:
            return self._guest.length()
        ringing = [(start, inner) for start, inner, _ in self._tracks if _may_ring(inner._score)]
        return with_ring(self._score, self._clock, (at + inner.frames() for at, inner in ringing))

    def _add_stems(self, sound: Floats, first: int, last: int) -> None:
        for stem in [each for each in self._stems if each.start < last]:
            low, high = max(first, stem.start), min(last, stem.start + stem.frames)
            if low < high:
                sound[low - first : high - first] += stem.read(low - stem.start, high - low)
            if high < last or last == self.span.stop:
                stem.finish()
                stem.close()
                self._stems.remove(stem)

    def _add_tracks(self, sound: Floats, first: int, last: int) -> None:
        for start, inner, placing in self._tracks:
            low, high = max(first - start, inner.span.start), min(last - start, inner.span.stop)
            if low < high:
                part = sound[start + low - first : start + high - first]
                placing.add(inner.read(low, high), low, part)

    def _dry(self, last: int) -> tuple[int, Floats]:
        """The next frames without the room, and where they start."""
        first, self._now = self._now, last
        sound = np.zeros((last - first, self._score.channels), np.float32)
        self._add_stems(sound, first, last)
        self._add_tracks(sound, first, last)
        if self._playback:
            self._playback.add(sound)
        if self._score.gain != 1:
            sound *= np.float32(self._score.gain)
        return first, sound

    def _wet(self, first: int, sound: Floats) -> Floats:
        score = self._score
        if score.reverb:
            room = self._room or room_of(score)
            room.add(sound, first)
            self._room = room if first + len(sound) < self.span.stop else None
        return sound

    def _catch_up(self, frame: int) -> None:
        while self._now < frame:
            self._wet(*self._dry(min(frame, self._now + BLOCK)))

    def read(self, first: int, last: int) -> Floats:
        self._catch_up(first)
        return self._wet(*self._dry(last))

    def _blocks(self, span: range) -> Iterator[Floats]:
        """The layers of the next blocks are mixed while this one gets its room."""
        size = BLOCK // -(-self._score.channels // 8)
        ends = [*span[size::size], span.stop] if span else []
        return starmap(self._wet, ahead(self._dry, ends) if self._tracks else map(self._dry, ends))

    def blocks(self) -> Iterator[Floats]:
        """All of it. Only near its end need it be known how long anything rings."""
        first, last = self.span.start, self.span.stop
        self._catch_up(first)
        sure = range(first, min(last, self._clock.frames - self._score.sr))
        middle = first + len(sure) // BLOCK * BLOCK
        yield from self._blocks(range(first, middle))
        yield from self._blocks(range(middle, min(last, self.frames())))
        for _, stem in self.stems():
            stem.finish()

"""From a score to its sound, a block at a time: its source, at its gain, through its chain."""

import math
import sys
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from xencs.base.arrays import Floats
from xencs.base.cores import read_ahead
from xencs.base.inputs import key_of
from xencs.csound.clock import Clock
from xencs.effects.placing import add_placed
from xencs.score import Excerpt, Mix, Program, Recording, Score, Synthesis, Tape, Track
from xencs.score.chain import Link, OwnLink, Process, tail_of
from xencs.score.sources import whole_blocks
from xencs.take.sources import (
    Edges,
    Programmed,
    Recorded,
    Request,
    Source,
    Synthesised,
    edges_of,
    most_frames,
    with_ring,
)
from xencs.take.stems.bounce import Bounce
from xencs.take.stems.stem import Stem
from xencs.take.stems.workshop import Workshop


class _Entry(NamedTuple):
    """A track that is heard. Its start and the frames wanted of it are counted in the mix."""

    start: int
    frames: range
    track: Track
    signal: "Signal"


class _Mixed(Source):
    def __init__(self, request: Request, source: Mix) -> None:
        super().__init__(request)
        score, clock, edges, workshop, layer = request
        self._is_excerpt = isinstance(source, Excerpt)
        last = min(edges[-1], score.bare().frames) if self._is_excerpt else edges[-1]
        self._tracks: list[_Entry] = []
        for track in source.tracks:
            start = round(track.start * score.sr)
            end = start + most_frames(track.score, clock.shared(track.score).frames)
            low, high = max(start, edges[0]), min(end, last)
            if track.is_heard and low < high:
                between = edges[bisect_right(edges, low) : bisect_left(edges, high)]
                own = [edge - start for edge in (low, *between, high)]
                name = (track.layer or layer) if self._is_excerpt else (layer or track.layer)
                signal = Signal.in_mix(track.score, clock, own, workshop, name)
                self._tracks.append(_Entry(start, range(low, high), track, signal))

    def stems(self) -> Iterator[tuple[int, Stem]]:
        for start, _, _, signal in self._tracks:
            yield from ((start + frame, stem) for frame, stem in signal.stems())

    def content(self) -> Iterator[object]:
        for start, _, track, signal in self._tracks:
            yield start, signal.key(), [array.tobytes() for array in track.placing]

    def frames(self) -> int:
        ringing = [] if self._is_excerpt else [e for e in self._tracks if e.track.score.has_program]
        ends = (entry.start + entry.signal.frames() for entry in ringing)
        return with_ring(self.request.score, self.request.clock, ends)

    def blocks(self) -> Iterator[Floats]:
        waiting = {entry.signal: entry.signal.blocks() for entry in self._tracks}
        for first, last, block in self.request.silence():
            for start, frames, track, signal in self._tracks:
                low, high = max(first, frames.start), min(last, frames.stop)
                if low < high:
                    share = block[low - first : high - first]
                    add_placed(next(waiting[signal]), low - start, track.placing, share)
                    if high == frames.stop:
                        del waiting[signal]
            yield block


def _source(request: Request) -> Source:
    match source := request.score.source:
        case Synthesis():
            return Synthesised(request, source, partial(filed, request.workshop, request.layer))
        case Program():
            return Programmed(request)
        case Recording():
            return Recorded(request, source)
        case Tape():
            from xencs.take.linked import Taped

            return Taped(request, source, bounced(request.workshop, request.layer, source.played))
        case Mix():
            return _Mixed(request, source)


def _processed(blocks: Iterable[Floats], first: int, process: Process) -> Iterator[Floats]:
    for block in blocks:
        process(block, first)
        first += len(block)
        yield block


def _scaled(blocks: Iterable[Floats], gain: float) -> Iterator[Floats]:
    for block in blocks:
        yield block if gain == 1 else np.multiply(block, np.float32(gain), out=block)


class Signal:
    """Blocks of a score's sound, to be read once. Only the stems that bear on them are asked for.

    The links at the end of its chain that have a faster form are run here. If there are others
    before them, what comes out of those stands for the source.
    """

    def __init__(self, request: Request, chain_clock: Clock) -> None:
        """The request has the source's clock. The chain has the one that it has in an export."""
        score, _, edges, *_ = self._request = request
        self._clock = chain_clock
        self._shape, before = self._clock.shape(score), list(score.chain)
        self._faster: list[Link] = []
        while before and isinstance(last := before[-1], Link) and last.faster(self._shape):
            self._faster.insert(0, last)
            before.pop()
        self._first = self._early_enough(edges[0], sum(link.memory for link in self._faster))
        self._lead = edges_of(range(self._first, edges[0]), score.channels)[:-1]
        request = request._replace(edges=[*self._lead, *edges])
        self._gain = 1 if before else score.gain
        self._source = self._through(request, before) if before else _source(request)

    @staticmethod
    def alone(score: Score, span: range | None, workshop: Workshop, layer: str = "") -> "Signal":
        """Of a score that is in no mix. With no `span`, all of it."""
        clock = Clock.of(score)
        edges = edges_of(span or range(most_frames(score, clock.frames)), score.channels)
        own = Clock.of(score.bare()) if score.dry else clock
        return Signal(Request(score, own, edges, workshop, layer), clock)

    @staticmethod
    def in_mix(
        score: Score, clock: Clock, edges: Edges, workshop: Workshop, layer: str
    ) -> "Signal":
        """Of a track of a mix that has this clock."""
        own = clock.apart(score.bare())
        return Signal(Request(score, own, edges, workshop, layer), clock.shared(score))

    def _early_enough(self, frame: int, memory: float) -> int:
        if not memory:
            return frame
        block = self._shape.block
        return max(0, frame - math.ceil(min(memory * self._clock.sr, frame))) // block * block

    def _through(self, request: Request, chain: list[Link | OwnLink]) -> Source:
        """A composer's effect, or as many of ours as one Csound can run, and all before them."""
        from xencs.take.linked import ThroughCsound, ThroughProgram

        def before_them(first: int, *, is_padded: bool) -> Bounce:
            duration = request.score.duration - tail_of(request.score.chain[len(chain) :])
            score = replace(request.score, duration=duration, chain=tuple(chain), level=1)
            edges = edges_of(range(first, request.edges[-1]), score.channels)
            clock = replace(self._clock, frames=whole_blocks(score.frames, self._clock.block))
            signal = Signal(request._replace(score=score, edges=edges), clock)
            return Bounce(signal, score, request.workshop, is_padded=is_padded)

        if isinstance(own := chain[-1], OwnLink):
            chain.pop()
            return ThroughProgram(request, own, before_them(0, is_padded=False))
        links: list[Link] = []
        while chain and isinstance(last := chain[-1], Link) and not last.faster(self._shape):
            links.insert(0, last)
            chain.pop()
        # Even a link that remembers nothing must begin on a control block.
        first = self._early_enough(request.edges[0], sum(link.memory for link in links) or 1e-9)
        filer = partial(filed, request.workshop, request.layer)
        before = before_them(first, is_padded=True)
        return ThroughCsound(request, links, before, first, self._shape, filer)

    def stems(self) -> Iterator[tuple[int, Stem]]:
        return self._source.stems()

    def frames(self) -> int:
        frames = self._source.frames()
        return max(frames, self._clock.frames) if self._request.score.dry else frames

    def key(self) -> str:
        """The same for the same sound, as long as no code of a composer's is heard."""
        score, _, edges, *_ = self._request
        makings = [edges[0], edges[-1], self._shape, self._gain, score.level, self._faster]
        with np.printoptions(threshold=sys.maxsize, floatmode="unique"):
            return key_of(repr([*makings, *self._source.content()]))

    def _finished(self, blocks: Iterator[Floats]) -> Iterator[Floats]:
        for process in filter(None, (link.faster(self._shape) for link in self._faster)):
            blocks = _processed(blocks, self._first, process)
        for _ in self._lead:
            next(blocks, None)
        yield from _scaled(blocks, self._request.score.level)

    def blocks(self) -> Iterator[Floats]:
        """One for each that was requested. Silence follows the end of the sound."""
        return self._finished(_scaled(self._source.blocks(), self._gain))

    def _to_the_end(self) -> Iterator[Floats]:
        """Only near the end need it be known how long anything rings."""
        now, sure = self._first, self._clock.frames - self._clock.sr
        for block in self._source.blocks():
            if now + len(block) > sure and now + len(block) >= (end := self.frames()):
                yield from [block[: end - now]] if end > now else []
                break
            now += len(block)
            yield block
        for _, stem in self.stems():
            stem.finish()

    def whole(self) -> Iterator[Floats]:
        """As `blocks`, but ending with the sound. The source and the chain each have a thread."""
        blocks = self._finished(read_ahead(_scaled(self._to_the_end(), self._gain)))
        return read_ahead(blocks) if self._faster else blocks


def bounced(workshop: Workshop, layer: str, score: Score) -> Bounce:
    """All of a score that another one reads."""
    if score.has_program:
        from xencs.take.full_scale import at_full_scale

        score, _ = at_full_scale(score, workshop)
    return Bounce(Signal.alone(score, None, workshop, layer), score, workshop)


def filed(workshop: Workshop, layer: str, score: Score) -> Path:
    """A .wav of it, for Csound to read."""
    bounce = bounced(workshop, layer, score)
    if (key := bounce.key()) not in workshop.filed:
        workshop.filed[key] = bounce.named_wav(score.title)
    return workshop.filed[key]


def samples_of(score: Score, workshop: Workshop | None = None) -> Floats:
    with closing(bounced(workshop or Workshop.open("auto", "", uses_cache=True), "", score)) as own:
        return own.sound().read()

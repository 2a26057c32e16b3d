"""From a score to its sound, a block at a time: its source, at its gain, through its chain."""

import math
import sys
from abc import ABC, abstractmethod
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from xencs.base import limits
from xencs.base.arrays import Floats
from xencs.base.cores import read_ahead
from xencs.base.inputs import key_of
from xencs.csound.clock import Clock
from xencs.csound.stretches import stretches
from xencs.effects.placing import add_placed
from xencs.score import Mix, Program, Recording, Score, Synthesis, Track
from xencs.score.chain import Process, tail_of
from xencs.score.sources import whole_blocks
from xencs.take.stems.stem import Stem, SynthesisStem
from xencs.take.stems.workshop import Workshop

BLOCK = 65536
"""Frames in a block of up to eight channels. A block of more is shorter."""

Edges = Sequence[int]
"""The frames at which blocks begin, and last the frame after their end."""


def edges_of(span: range, channels: int = 1) -> Edges:
    return [*span[:: BLOCK // math.ceil(channels / 8)], span.stop]


def most_frames(score: Score, frames: int) -> int:
    """A composer's own instrument may ring on past its score's end."""
    return frames + ((limits.RING + 1) * score.sr if score.has_program else 0)


def with_ring(score: Score, clock: Clock, ends: Iterable[float]) -> int:
    """A mix's frames, given where those of its tracks end that may ring on."""
    tail = tail_of(score.chain) * score.sr
    return max([clock.frames, *(whole_blocks(end + tail, clock.block) for end in ends)])


class Request(NamedTuple):
    """The blocks that are wanted of a score, and the layer whose stems they count as."""

    score: Score
    clock: Clock
    edges: Edges
    workshop: Workshop
    layer: str = ""

    def silence(self) -> Iterator[tuple[int, int, Floats]]:
        """Each block to be filled, after its first frame and the frame after its last."""
        for first, last in pairwise(self.edges):
            yield first, last, np.zeros((last - first, self.score.channels), np.float32)


class _Source(ABC):
    """Its blocks can be read once."""

    def __init__(self, request: Request) -> None:
        self.request = request

    @abstractmethod
    def blocks(self) -> Iterator[Floats]: ...

    @abstractmethod
    def content(self) -> Iterator[object]:
        """All that its sound depends on."""

    def stems(self) -> Iterator[tuple[int, Stem]]:
        """Those that it needs, each with the frame at which it starts."""
        yield from ()

    def frames(self) -> int:
        """The length of the whole. This waits for any code of a composer's that is heard."""
        return self.request.clock.frames


def _summed(pieces: list[tuple[int, Floats]], frames: int, channels: int) -> Floats:
    """A block of pieces, each with the frame where it starts. Mostly the first one fills it."""
    is_filled = bool(pieces) and len(pieces[0][1]) == frames
    block = pieces.pop(0)[1] if is_filled else np.zeros((frames, channels), np.float32)
    for start, piece in pieces:
        block[start : start + len(piece)] += piece
    return block


class _Stems(_Source):
    _stems: Sequence[Stem]

    def stems(self) -> Iterator[tuple[int, Stem]]:
        return ((stem.start, stem) for stem in self._stems)

    def content(self) -> Iterator[object]:
        return ((stem.start, stem.key) for stem in self._stems)

    def blocks(self) -> Iterator[Floats]:
        waiting, channels = list(self._stems), self.request.score.channels
        for first, last in pairwise(self.request.edges):
            pieces = []
            for stem in [each for each in waiting if each.start < last]:
                low, high = max(first, stem.start), min(last, stem.start + stem.frames)
                if low < high:
                    pieces.append((low - first, stem.read(low - stem.start, high - low)))
                if high < last or last == self.request.edges[-1]:
                    stem.finish()
                    stem.close()
                    waiting.remove(stem)
            yield _summed(pieces, last - first, channels)


class _Synthesised(_Stems):
    def __init__(self, request: Request, source: Synthesis) -> None:
        score, clock, edges, workshop, layer = request
        self._gains = None if source.gains is None else source.gains.astype(np.float32)
        channels = score.channels if source.gains is None else len(source.gains)
        bare = replace(score, channels=channels, gain=1, chain=())
        super().__init__(request._replace(score=bare))
        self._stems = [
            SynthesisStem(workshop, layer or "main", stretch, needed=edges[-1] - stretch.start)
            for stretch in stretches(workshop.writer.script(bare, clock), source)
            if stretch.start < edges[-1] and stretch.start + stretch.frames > edges[0]
        ]

    def blocks(self) -> Iterator[Floats]:
        for block in super().blocks():
            yield block if self._gains is None else block @ self._gains


class _Programmed(_Stems):
    def __init__(self, request: Request) -> None:
        from xencs.take.stems.programs import ProgramStem

        super().__init__(request)
        score, _, edges, workshop, layer = request
        self._stem = ProgramStem(workshop, layer or "main", score, needed=edges[-1])
        self._stems = [self._stem]

    def frames(self) -> int:
        return self._stem.length()


class _Recorded(_Source):
    def __init__(self, request: Request, source: Recording) -> None:
        super().__init__(request)
        self._tape = source

    def content(self) -> Iterator[object]:
        yield self._tape.digest, self._tape.first, self._tape.rate, self._tape.gains.tobytes()

    def blocks(self) -> Iterator[Floats]:
        from xencs.take.playback import Playback

        playback = Playback(self.request.score, self._tape, self.request.edges[0])
        for _, _, block in self.request.silence():
            playback.add(block)
            yield block


class _Entry(NamedTuple):
    """A track that is heard. Its start and the frames wanted of it are counted in the mix."""

    start: int
    frames: range
    track: Track
    signal: "Signal"


class _Mixed(_Source):
    def __init__(self, request: Request, source: Mix) -> None:
        super().__init__(request)
        score, clock, edges, workshop, layer = request
        self._tracks: list[_Entry] = []
        for track in source.tracks:
            start = round(track.start * score.sr)
            end = start + most_frames(track.score, clock.shared(track.score).frames)
            low, high = max(start, edges[0]), min(end, edges[-1])
            if track.is_heard and low < high:
                between = edges[bisect_right(edges, low) : bisect_left(edges, high)]
                own = [edge - start for edge in (low, *between, high)]
                wanted = Request(
                    track.score, clock.apart(track.score), own, workshop, layer or track.layer
                )
                signal = Signal(wanted, clock.shared(track.score))
                self._tracks.append(_Entry(start, range(low, high), track, signal))

    def stems(self) -> Iterator[tuple[int, Stem]]:
        for start, _, _, signal in self._tracks:
            yield from ((start + frame, stem) for frame, stem in signal.stems())

    def content(self) -> Iterator[object]:
        for start, _, track, signal in self._tracks:
            yield start, signal.key(), [array.tobytes() for array in track.placing]

    def frames(self) -> int:
        ends = (at + own.frames() for at, _, track, own in self._tracks if track.score.has_program)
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


def _source(request: Request) -> _Source:
    match source := request.score.source:
        case Synthesis():
            return _Synthesised(request, source)
        case Program():
            return _Programmed(request)
        case Recording():
            return _Recorded(request, source)
        case Mix():
            return _Mixed(request, source)


def _processed(blocks: Iterable[Floats], first: int, process: Process) -> Iterator[Floats]:
    for block in blocks:
        process(block, first)
        first += len(block)
        yield block


class Signal:
    """Blocks of a score's sound, to be read once. Only the stems that bear on them are asked for.

    The source starts as much earlier as the chain remembers.
    """

    def __init__(self, request: Request, chain_clock: Clock | None = None) -> None:
        """`chain_clock` is the one that the chain has in an export, if the source has another."""
        score, clock, edges, *_ = self._request = request
        self._first, self._clock = edges[0], chain_clock or clock
        if memory := sum(link.memory for link in score.chain):
            block = self._clock.shape(score).block
            self._first = max(0, edges[0] - math.ceil(memory * score.sr)) // block * block
        self._lead = edges_of(range(self._first, edges[0]), score.channels)[:-1]
        self._source = _source(request._replace(edges=[*self._lead, *edges]))

    def stems(self) -> Iterator[tuple[int, Stem]]:
        return self._source.stems()

    def frames(self) -> int:
        return self._source.frames()

    def key(self) -> str:
        """The same for the same sound, as long as no code of a composer's is heard."""
        score, _, edges, *_ = self._request
        makings = [edges[0], edges[-1], self._clock.shape(score), score.gain, score.chain]
        with np.printoptions(threshold=sys.maxsize, floatmode="unique"):
            return key_of(repr([*makings, *self._source.content()]))

    def _at_gain(self, blocks: Iterable[Floats]) -> Iterator[Floats]:
        gain = np.float32(self._request.score.gain)
        for block in blocks:
            yield block if gain == 1 else np.multiply(block, gain, out=block)

    def _through_chain(self, blocks: Iterator[Floats]) -> Iterator[Floats]:
        score, _, _, workshop, layer = self._request
        shape = self._clock.shape(score)
        for link in score.chain:
            if process := link.faster(shape):
                blocks = _processed(blocks, self._first, process)
            else:
                from xencs.take.linked import through_csound

                late = link.entered_at(self._first / score.sr)
                blocks = through_csound(blocks, late, shape, workshop, layer or "main")
        for _ in self._lead:
            next(blocks, None)
        yield from blocks

    def blocks(self) -> Iterator[Floats]:
        """One for each that was requested. Silence follows the end of the sound."""
        return self._through_chain(self._at_gain(self._source.blocks()))

    def _to_the_end(self) -> Iterator[Floats]:
        """Only near the end need it be known how long anything rings."""
        now, sure = self._first, self._request.clock.frames - self._clock.sr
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
        blocks = self._through_chain(read_ahead(self._at_gain(self._to_the_end())))
        return read_ahead(blocks) if self._request.score.chain else blocks

"""The sources whose sound is made of no other's, read a block at a time."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from xencs.base import limits
from xencs.base.arrays import Floats
from xencs.csound.clock import Clock
from xencs.csound.stretches import stretches
from xencs.csound.writer import Filer
from xencs.score import Recording, Score, Synthesis
from xencs.score.chain import tail_of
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


class Source(ABC):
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


class Stems(Source):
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


class Synthesised(Stems):
    def __init__(self, request: Request, source: Synthesis, filer: Filer) -> None:
        score, clock, edges, workshop, layer = request
        self._gains = None if source.gains is None else source.gains.astype(np.float32)
        channels = score.channels if source.gains is None else len(source.gains)
        bare = replace(score.bare(), channels=channels)
        super().__init__(request._replace(score=bare))
        self._stems = [
            SynthesisStem(workshop, layer or "main", stretch, needed=edges[-1] - stretch.start)
            for stretch in stretches(workshop.writer.script(bare, clock, filer=filer), source)
            if stretch.start < edges[-1] and stretch.start + stretch.frames > edges[0]
        ]

    def blocks(self) -> Iterator[Floats]:
        for block in super().blocks():
            yield block if self._gains is None else block @ self._gains


class Programmed(Stems):
    def __init__(self, request: Request) -> None:
        from xencs.take.stems.programs import ProgramStem

        super().__init__(request)
        score, _, edges, workshop, layer = request
        self._stem = ProgramStem(workshop, layer or "main", score.bare(), needed=edges[-1])
        self._stems = [self._stem]

    def frames(self) -> int:
        return self._stem.length()


class Recorded(Source):
    def __init__(self, request: Request, source: Recording) -> None:
        super().__init__(request)
        self._tape = source

    def content(self) -> Iterator[object]:
        yield self._tape.digest, self._tape.first, self._tape.rate, self._tape.gains.tobytes()
        yield self.request.score.bare().frames

    def blocks(self) -> Iterator[Floats]:
        from xencs.take.playback import Playback

        playback = Playback(self.request.score.bare(), self._tape, self.request.edges[0])
        for _, _, block in self.request.silence():
            playback.add(block)
            yield block

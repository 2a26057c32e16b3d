"""Score time, and the control block.

Notes start on the nearest block. Csound's --sample-accurate is not used: version 6 ignores it
inside user-defined opcodes, cuts into the attack, and so sounds unlike version 7.
"""

import math

import numpy as np

from xencs.base.arrays import Array, Floats
from xencs.base.frozen import frozen
from xencs.score import FINE, Mix, Recording, Score, Synthesis, Tape, fine_block
from xencs.score.chain import Shape
from xencs.score.sources import mix_block, whole_blocks


def _common(score: Score, unit: int) -> int:
    """The most units that divide all edges of its aligned notes; 0 if it has none."""
    common = 0
    for part in score.parts:
        if part.aligned:
            starts = part.notes["start"]
            edges = np.concatenate([starts, starts + part.notes["duration"]])
            common = math.gcd(common, *set(np.rint(edges * score.sr / unit).astype(int).tolist()))
    return common


def _long_block(score: Score) -> int | None:
    """The block that its instruments wish for, if they make a whole one at once."""
    source = score.source
    return source.block if isinstance(source, Synthesis) and source.block != FINE else None


def _nearest(sizes: Array, wish: int) -> int:
    return int(sizes[np.argmin(np.abs(np.log(sizes / wish)))])


@frozen
class Clock:
    sr: int
    block: int
    frames: int

    @classmethod
    def of(cls, score: Score) -> "Clock":
        """The block nearest the score's wish that divides its length and its aligned notes.

        Csound makes whole blocks. Where no long one fits, a short one is taken, and the edges move
        by under a millisecond.
        """
        if isinstance(score.source, Recording | Tape):
            return cls(score.sr, 1, score.frames)
        if score.dry:  # Effects need a short block, of which the source's is a whole number.
            own = cls.of(score.bare()).block
            block = max(size for size in range(1, score.sr // 880 + 1) if own % size == 0)
            return cls(score.sr, block, whole_blocks(score.frames, block))
        common = math.gcd(score.frames, _common(score, 1))
        sizes = np.arange(16, 32769)
        sizes, block = sizes[common % sizes == 0], fine_block(score.sr, common)
        if isinstance(score.source, Mix):
            block = mix_block(score.sr)
        elif (wish := _long_block(score)) and len(sizes):
            block = _nearest(sizes, wish)
        return cls(score.sr, block, whole_blocks(score.frames, block))

    def shared(self, score: Score) -> "Clock":
        """For a track that plays in the same orchestra as this clock's score."""
        return Clock(self.sr, self.block, whole_blocks(score.frames, self.block))

    def apart(self, score: Score) -> "Clock":
        """For a track that plays alone. A long block is a whole number of this clock's."""
        if not (wish := _long_block(score)):
            return self.shared(score)
        laps = np.arange(1, 32768 // self.block)
        block = _nearest(laps[_common(score, self.block) % laps == 0] * self.block, wish)
        return Clock(self.sr, block, whole_blocks(score.frames, block))

    def shape(self, score: Score) -> Shape:
        """For its chain. A recording needs no control block, but what is done to it does."""
        block = self.block if self.block > 1 else mix_block(self.sr)
        return Shape(self.sr, score.channels, score.hall, block, self.frames)

    def samples(self, seconds: Floats, aligned: bool = False) -> Floats:
        return (
            np.rint(seconds * self.sr / self.block) * self.block if aligned else seconds * self.sr
        )

    def seconds(self, samples: Array) -> Floats:
        return np.round(samples / self.sr, 6)

    @property
    def end(self) -> float:
        return round(self.frames / self.sr, 6)

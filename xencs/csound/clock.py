"""Score time: the control block, and seconds that Csound turns back into the right sample."""

import math
from dataclasses import dataclass

import numpy as np

from xencs.arrays import Floats, Ints
from xencs.score import FINE, Score


@dataclass(frozen=True, slots=True)
class Clock:
    sr: int
    block: int
    frames: int

    @classmethod
    def of(cls, score: Score) -> "Clock":
        """The block nearest the score's wish that divides its length and its aligned notes.

        Csound makes whole blocks, and `grain` drops samples if a note starts inside one. Where no
        block fits, a short one is taken and the edges move by under a millisecond.
        """
        if score.tracks:
            return cls(score.sr, score.block, -(-score.frames // score.block) * score.block)
        common = score.frames
        for part in score.parts:
            if part.aligned:
                starts = part.notes["start"]
                edges = np.concatenate([starts, starts + part.notes["duration"]])
                common = math.gcd(common, *np.unique(np.rint(edges * score.sr).astype(int)))
        sizes = np.arange(16, 65 if score.block == FINE else 32769)
        sizes = sizes[common % sizes == 0]
        block = int(sizes[np.argmin(np.abs(np.log(sizes / score.block)))]) if len(sizes) else FINE
        return cls(score.sr, block, -(-score.frames // block) * block)

    def samples(self, seconds: Floats, aligned: bool = False) -> Ints:
        grid = self.block if aligned else 1
        return np.rint(seconds * self.sr / grid).astype(np.int64) * grid

    def seconds(self, samples: Ints) -> Floats:
        """Times to the microsecond, never below their sample, since Csound rounds down."""
        micro = -(-samples * 1_000_000 // self.sr)
        return np.asarray((micro + (micro / 1e6 * self.sr < samples)) / 1e6)

    @property
    def end(self) -> float:
        return float(self.seconds(np.array(self.frames)))

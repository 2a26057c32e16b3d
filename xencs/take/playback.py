"""A recording as a layer: read from its file as it is mixed, so that its length costs no memory."""

from collections.abc import Iterator

import numpy as np

from xencs.base.arrays import Floats
from xencs.base.errors import at
from xencs.formats.audio import reader as recording
from xencs.score import Recording, Score
from xencs.score.sound import resampled_blocks

_SETTLING = 8192
"""Frames, at the slower of the two rates, in which a resampler that starts late catches up."""


def _played(score: Score, tape: Recording, first: int) -> Iterator[Floats]:
    """Its frames from `first` on. It is entered where a frame of the file meets one of the take."""
    ratio, gains = tape.rate / score.sr, tape.gains.astype(np.float32)
    early = 0 if ratio == 1 else round(_SETTLING / min(float(ratio), 1))
    turns = max(0, first - early) // ratio.denominator
    skipped = first - turns * ratio.denominator
    with at(tape.path):
        blocks: Iterator[Floats] = (
            b @ gains for b in recording.blocks(tape.path, tape.first + turns * ratio.numerator)
        )
        if ratio != 1:
            blocks = resampled_blocks(blocks, float(tape.rate), score.sr, score.channels, "VHQ")
        for block in blocks:
            yield block[skipped:]
            skipped = max(0, skipped - len(block))


class Playback:
    def __init__(self, score: Score, tape: Recording, first: int) -> None:
        self._blocks, self._left = _played(score, tape, first), score.frames - first
        self._held: Floats = np.zeros((0, score.channels), np.float32)

    def add(self, sound: Floats) -> None:
        """Add its next frames, as many as there are."""
        done, wanted = 0, min(len(sound), self._left)
        self._left -= len(sound)
        while done < wanted:
            if not len(self._held):
                if (block := next(self._blocks, None)) is None:
                    return
                self._held = block
            count = min(len(self._held), wanted - done)
            sound[done : done + count] += self._held[:count]
            done, self._held = done + count, self._held[count:]

"""Rendered audio, kept on disk and read in blocks so that its length costs no memory."""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from pathlib import Path
from typing import NamedTuple, TypeVar

import numpy as np

from xencs.base.arrays import Floats
from xencs.base.cores import ahead, cores
from xencs.base.curves import Curve
from xencs.base.frozen import frozen

T = TypeVar("T")


def decibels(amplitude: float) -> float:
    return 20 * math.log10(max(amplitude, 1e-10))


def resampled(samples: Floats, old: int, new: int) -> Floats:
    """From one sample rate to another, along the last axis."""
    if old == new:
        return samples
    # Whole seconds, with silence after the sound, keep the ratio exact and the ends apart.
    size = samples.shape[-1]
    seconds = 1 << math.ceil(math.log2(size / old + 1))
    longer = np.fft.irfft(np.fft.rfft(samples, seconds * old), seconds * new) * (new / old)
    return np.asarray(longer[..., : max(2, round(size * new / old))])


def resampled_blocks(
    blocks: Iterable[Floats], old: float, new: int, channels: int, quality: str = "HQ"
) -> Iterator[Floats]:
    """Frames by channels, as they come."""
    import soxr

    stream = soxr.ResampleStream(old, new, channels, quality=quality)
    yield from map(stream.resample_chunk, blocks)
    yield stream.resample_chunk(np.zeros((0, channels), np.float32), last=True)


class Reel(NamedTuple):
    """Frames of a file of interleaved 32-bit floats."""

    path: Path
    first: int
    frames: int


@frozen
class Sound:
    """Reels that follow one another. Full scale is 1."""

    reels: tuple[Reel, ...]
    sr: int
    channels: int
    known_peak: float | None = None

    @cached_property
    def frames(self) -> int:
        return sum(reel.frames for reel in self.reels)

    @property
    def duration(self) -> float:
        return self.frames / self.sr

    def read(self, start: int = 0, count: int | None = None) -> Floats:
        """Frames by channels."""
        stop = self.frames if count is None else start + count
        pieces = [np.empty(0, np.float32)]
        for reel in self.reels:
            low, high = max(start, 0), min(stop, reel.frames)
            if low < high:
                size, offset = (high - low) * self.channels, 4 * (reel.first + low) * self.channels
                pieces.append(np.fromfile(reel.path, np.float32, size, offset=offset))
            start, stop = start - reel.frames, stop - reel.frames
        return (pieces[1] if len(pieces) == 2 else np.concatenate(pieces)).reshape(
            -1, self.channels
        )

    def blocks(self, size: int = 65536) -> Iterator[Floats]:
        for start in range(0, self.frames, size):
            yield self.read(start, size)

    def mapped(self, work: Callable[[Floats], T]) -> Iterator[T]:
        """The work done on each block in order, a few blocks ahead, on all cores."""
        size = 2**18 // self.channels
        return ahead(lambda at: work(self.read(at, size)), range(0, self.frames, size), cores())

    @cached_property
    def peak(self) -> float:
        """The largest magnitude; NaN if any sample is."""
        if self.known_peak is not None:
            return self.known_peak
        return float(np.max([*self.mapped(lambda block: np.abs(block).max())]))


def rms_of(sound: Sound) -> Curve:
    """Over all its channels and about two seconds, four times a second."""
    step = sound.sr // 4
    powers = np.array([np.square(block, dtype=float).sum() / step for block in sound.blocks(step)])
    smooth = np.convolve(np.pad(powers, 4, "edge"), np.hanning(9) / 4, "valid")
    return Curve((np.arange(len(powers)) + 0.5) * step / sound.sr, np.sqrt(smooth))

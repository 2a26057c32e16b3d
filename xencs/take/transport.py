"""The tape machine: a sound backwards, in a loop, stretched, and at a speed that moves.

The stretch is a phase vocoder whose bins keep to the phase of their peak, after Laroche and Dolson,
"Improved phase vocoder time-scale modification of audio" (1999).
"""

import math
from collections.abc import Callable, Iterator
from functools import cache
from itertools import count as counting
from itertools import pairwise

import numpy as np

from xencs.base.arrays import Array, Floats
from xencs.base.curves import Curve
from xencs.score import Tape
from xencs.score.sound import Sound

Read = Callable[[int, int], Floats]
"""Gives so many frames from a first one, with silence before and after the sound."""

_BLOCK = 16384
_LOBES, _STEPS = 16, 4096
"""On either side of the interpolating sinc, and the values that each is tabulated in."""
_WINDOW, _OVERLAP = 0.07, 4
"""About the seconds in a frame of the vocoder, and how many frames overlap."""


def _padded(sound: Sound) -> Read:
    def read(first: int, count: int) -> Floats:
        block = np.zeros((count, sound.channels), np.float32)
        there, skipped = sound.read(first, count), max(0, -first)
        block[skipped : skipped + len(there)] = there
        return block

    return read


def _backwards(read: Read, frames: int) -> Read:
    return lambda first, count: read(frames - first - count, count)[::-1]


def _looped(read: Read, frames: int, crossfade: int) -> Read:
    """From the second round on, the end fades into the beginning, at a constant power."""
    period = frames - crossfade

    def piece(first: int, count: int) -> Floats:
        at = first % period
        block = read(at, count)
        if first >= period and at < crossfade:
            turn = np.minimum((at + 0.5 + np.arange(count)) / crossfade, 1)[:, None] * np.pi / 2
            return np.asarray(block * np.sin(turn) + read(period + at, count) * np.cos(turn))
        return block

    def looped(first: int, count: int) -> Floats:
        last = first + count
        cuts = [first, *range((first // period + 1) * period, last, period), last]
        return np.concatenate([(read if a < 0 else piece)(a, b - a) for a, b in pairwise(cuts)])

    return looped


def _nearest_peaks(levels: Floats) -> Array:
    """For each bin, the peak on whose slope it lies."""
    edged = np.pad(levels, 1, constant_values=-1)
    peaks = np.flatnonzero((levels > edged[:-2]) & (levels >= edged[2:]))
    return peaks[np.searchsorted((peaks[:-1] + peaks[1:]) / 2, np.arange(len(levels)))]


def _stretched(read: Read, source_of: Callable[[int], int], sr: int) -> Iterator[Floats]:
    """Endless blocks. All channels turn by the same phases, so that the sound keeps its place."""
    size = 2 ** round(math.log2(_WINDOW * sr))
    hop, window = size // _OVERLAP, np.hanning(size + 1)[:-1, None].astype(np.float32)
    last, total = None, np.zeros_like(read(0, size))
    for middle in counting(hop - size // 2, hop):
        # Two frames, a hop apart, tell how far each partial turns in a hop.
        samples = read(source_of(middle) - size // 2 - hop, size + hop)
        earlier, now = np.fft.rfft(np.stack([samples[:size], samples[hop:]]) * window, axis=1)
        if last is not None:
            turns = np.angle((last * earlier.conj()).sum(axis=1))
            peaks = _nearest_peaks(np.square(np.abs(now)).sum(axis=1))
            now *= np.exp(1j * turns)[peaks, None]
        total, last = total + np.fft.irfft(now, axis=0) * window / (3 / 8 * _OVERLAP), now
        if middle >= size // 2:
            yield total[:hop]
        total = np.concatenate([total[hop:], np.zeros_like(total[:hop])])


def _onwards(blocks: Iterator[Floats]) -> Read:
    """For a reader that never turns far back."""
    held, start = np.pad(next(blocks), ((_BLOCK, 0), (0, 0))), -_BLOCK

    def read(first: int, count: int) -> Floats:
        nonlocal held, start
        pieces, end = [held], start + len(held)
        while end < first + count:
            pieces.append(next(blocks))
            end += len(pieces[-1])
        dropped = max(0, first - _BLOCK - start)
        held, start = np.concatenate(pieces)[dropped:], start + dropped
        return held[first - start :][:count]

    return read


@cache
def _sinc() -> Floats:
    """From its middle outwards, with 0 last."""
    x = np.arange(_LOBES * _STEPS + 1) / _STEPS
    return np.asarray(np.sinc(x) * np.kaiser(2 * len(x) - 1, 9)[len(x) - 1 :], np.float32)


def _at_places(read: Read, places: Floats, speeds: Floats) -> Floats:
    """Between the frames. A fast tape has a wider sinc, so that nothing folds over."""
    widths = np.maximum(speeds, 1).astype(np.float32)[:, None]
    reach = math.ceil(_LOBES * widths.max())
    frames = np.floor(places).astype(np.int64)
    samples = read(int(frames[0]) - reach, int(frames[-1] - frames[0]) + 2 * reach + 1)
    asides = np.arange(-reach, reach + 1, dtype=np.float32)
    distances = np.abs(asides - (places - frames).astype(np.float32)[:, None]) * (_STEPS / widths)
    weights = _sinc().take((distances + 0.5).astype(np.int32), mode="clip") / widths
    around = np.lib.stride_tricks.sliding_window_view(samples, len(asides), axis=0)
    return np.asarray(np.einsum("fct,ft->fc", around[frames - frames[0]], weights))


def played(sound: Sound, tape: Tape, frames: int) -> Iterator[Floats]:
    """So many frames, in blocks."""
    read, sr, speed = _padded(sound), sound.sr, tape.speed
    length = tape.played.frames
    if tape.is_reversed:
        read = _backwards(read, length)
    if tape.crossfade is not None:
        read = _looped(read, length, tape.crossfade)
    if (tape.stretch.values != 1).any():
        # The vocoder comes before the speed, so it counts time in what the speed has run through.
        pace = Curve(speed.area(tape.stretch.times), 1 / tape.stretch.values)
        read = _onwards(
            _stretched(read, lambda frame: round(float(pace.area(np.array(frame / sr))) * sr), sr)
        )
    size = int(_BLOCK / max(1, speed.values.max()))
    for first in range(0, frames, size):
        times = np.arange(first, min(first + size, frames)) / sr
        if (speed.values == 1).all():
            yield read(first, len(times))
        else:
            yield _at_places(read, speed.area(times) * sr, speed.at(times))

"""A sound measured for drawing: its outline, and its spectrum on a logarithmic axis."""

import numpy as np

from xencs.base.arrays import Floats
from xencs.score.sound import Sound

LOWEST = 30.0


def outline(sound: Sound, width: int) -> tuple[Floats, Floats, Floats]:
    """Times, and the least and greatest sample around each."""
    step = max(1, sound.frames // width)
    ranges = np.array([(block.min(), block.max()) for block in sound.blocks(step)])
    return np.arange(len(ranges)) * step / sound.sr, ranges[:, 0], ranges[:, 1]


def spectrogram(
    sound: Sound, width: int, height: int, *, rough: bool = False
) -> tuple[Floats, Floats]:
    """Band edges in Hz, and each band's level in dB over time.

    Low bands get long windows to tell them apart, high bands short ones to keep attacks sharp.
    A `rough` one has a single, middling window.
    """
    edges = np.geomspace(LOWEST, min(sound.sr / 2, 20_000), height + 1)
    longest = 2 ** round(np.log2(sound.sr / 10) - rough)
    frames = np.zeros((width, sound.channels, longest), np.float32)
    for column, centre in enumerate((np.arange(width) + 0.5) * sound.frames / width):
        start = int(centre) - longest // 2
        block = sound.read(max(start, 0), longest + min(start, 0))
        frames[column, :, max(-start, 0) :][:, : len(block)] = block.T
    power = np.zeros((height, width))
    for size, above in ((longest, 0), (longest // 2, 350), (longest // 4, 1400))[
        : 1 if rough else 3
    ]:
        window = np.hanning(size).astype(np.float32)
        middle = frames[:, :, (longest - size) // 2 :][:, :, :size]
        bins = (np.abs(np.fft.rfft(middle * window)) ** 2).sum(axis=1) * (4 / size) ** 2
        first = np.minimum(np.rint(edges * size / sound.sr).astype(int), size // 2)
        rows = edges[:-1] >= above
        power[rows] = np.maximum.reduceat(bins, first, axis=1).T[:-1][rows]
    return edges, 10 * np.log10(power + 1e-14)

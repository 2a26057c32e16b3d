"""The gain matrix: how a fader, a pan or a place becomes one, and how it is applied.

templates/placing.orc.j2 applies it in an exported .csd.
"""

from collections.abc import Callable

import numpy as np

from xencs.base.arrays import Floats, Ints
from xencs.base.curves import Curve
from xencs.score.chain import Placing
from xencs.score.panning import pan_gains
from xencs.score.sources import mix_block

FULL, MIDDLE = Curve.level(1), Curve.level(0.5)
_CLOSE, _NEAR = 1e-5, 1e-3
_MANY = 4000
"""Straight lines keep close to a moving pan's cosine; but past so many corners, only near it."""


def _in_blocks(seconds: Floats, sr: int) -> Ints:
    return np.rint(seconds * sr / mix_block(sr)).astype(np.int64)


def of_matrices(times: Floats, gains: Floats, sr: int) -> Placing:
    """`gains` are by time, the sound's channel, and the mix's."""
    routes = np.argwhere(gains.any(axis=0))
    blocks, rows = np.unique(_in_blocks(times, sr), return_index=True)
    return Placing(routes, blocks * mix_block(sr), gains[rows][:, *routes.T])


def _refined(blocks: Ints, gains_at: Callable[[Ints], Floats]) -> Ints:
    """With more corners, wherever the middle of a straight line would miss the gains."""
    while True:
        gains, middles = gains_at(blocks), (blocks[:-1] + blocks[1:]) // 2
        shares = (middles - blocks[:-1]) / np.diff(blocks)
        line = gains[:-1] + np.diff(gains, axis=0) * shares[:, None]
        misses = np.abs(gains_at(middles) - line).max(axis=1) / gains.max()
        if not (is_bent := misses > (_CLOSE if len(blocks) < _MANY else _NEAR)).any():
            return blocks
        blocks = np.union1d(blocks, middles[is_bent])


def panned(
    own: int, channels: int, sr: int, level: Curve = FULL, pan: Curve = MIDDLE, width: float = 1
) -> Placing:
    """A sound of `own` channels along a line of loudspeakers, spread around its pan by `width`."""
    asides = np.linspace(-0.5, 0.5, own) * width if own > 1 else np.zeros(1)
    block, outputs = mix_block(sr), np.arange(channels)
    # Each channel sounds in the loudspeakers on either side of where it ever is.
    ends = np.clip(asides[:, None] + [pan.values.min(), pan.values.max()], 0, 1) * (channels - 1)
    routes = np.argwhere((outputs > ends[:, :1] - 1 + 1e-9) & (outputs < ends[:, 1:] + 1 - 1e-9))
    level, pan = (Curve(_in_blocks(c.times, sr).astype(float), c.values) for c in (level, pan))
    blocks = np.union1d(level.times, pan.times).astype(np.int64)
    last = blocks[-1]

    def gains_at(blocks: Ints) -> Floats:
        # A value is reached at the last frame of its control block, as with Csound's `interp`.
        read = np.minimum(blocks - 1 + 1 / block, last - 1)
        places = pan.at(read if pan.moves else read[:1])[:, None] + asides
        shares = pan_gains(places.ravel(), channels).reshape(len(places), own, channels)
        return np.asarray(shares[:, *routes.T] * level.at(read)[:, None])

    blocks = np.union1d(0, np.minimum(blocks + 1, last)) if level.moves or pan.moves else blocks[:1]
    if pan.moves and level.values.any():
        blocks = _refined(blocks, gains_at)
    return Placing(routes, blocks * block, gains_at(blocks))


def faded(placing: Placing, level: Curve, sr: int, seconds: float) -> Placing:
    """Under one more fader, whose times are counted from the sound's start."""
    block = mix_block(sr)

    def gains_at(blocks: Ints) -> Floats:
        routes = [np.interp(blocks * block, placing.corners, each) for each in placing.gains.T]
        return np.asarray(np.transpose(routes) * level.at(blocks * block / sr)[:, None])

    blocks = np.union1d(placing.corners // block, _in_blocks(level.times.clip(0, seconds), sr))
    if len(blocks) > 1 and gains_at(blocks).any():
        blocks = _refined(blocks, gains_at)
    return Placing(placing.routes, blocks * block, gains_at(blocks))


def add_placed(sound: Floats, first: int, placing: Placing, mix: Floats) -> None:
    """Adds frames of a sound, which start at its frame `first`, to as many frames of a mix."""
    low, high = np.searchsorted(placing.corners, [first, first + len(sound)], "right")
    corners, gains = placing.corners[low - 1 : high + 1], placing.gains[low - 1 : high + 1]
    if (gains == gains[0]).all():
        matrix = np.zeros((sound.shape[1], mix.shape[1]), np.float32)
        matrix[*placing.routes.T] = gains[0]
        mix += sound if np.array_equal(matrix, np.eye(len(matrix))) else np.dot(sound, matrix)
        return
    frames = np.arange(first, first + len(sound), dtype=float)
    for (source, target), course in zip(placing.routes, gains.T, strict=True):
        if course.any():
            mix[:, target] += sound[:, source] * np.interp(frames, corners, course)

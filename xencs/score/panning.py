"""Placing a sound along a line of loudspeakers."""

import numpy as np

from xencs.base.arrays import Floats


def pan_gains(positions: Floats, channels: int) -> Floats:
    """Equal-power gains, a row a position. 0 is the first loudspeaker and 1 the last.

    >>> pan_gains(np.array([0.0, 0.5]), 2).round(3).tolist()
    [[1.0, 0.0], [0.707, 0.707]]
    """
    distance = np.abs(np.clip(positions, 0, 1)[:, None] * (channels - 1) - np.arange(channels))
    return np.where(distance < 1, np.cos(distance * np.pi / 2), 0.0)


def to_stereo(channels: int) -> Floats:
    """Gains that lay channels from left to right, for a preview. One or two stay as they are.

    Each side then has the power of one channel, if the channels are unalike and equally loud.

    >>> to_stereo(3).astype(float).round(2).tolist()
    [[0.82, 0.0], [0.58, 0.58], [0.0, 0.82]]
    """
    if channels <= 2:
        return np.eye(channels, dtype=np.float32)
    gains = pan_gains(np.linspace(0, 1, channels), 2) * np.sqrt(2 / channels)
    return np.asarray(gains, np.float32)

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

"""Clouds and trees, which a player can read only if they are not written to the letter."""

import numpy as np

from xencs.base.arrays import Bools, Columns, Floats
from xencs.score.bars import QUARTER
from xencs.score.layout import Layout
from xencs.score.players import Player
from xencs.score.timbres import TIMBRES

_SHORT = 1
"""Seconds."""
_FEWEST_GAPS, _UNLIKE = 5, 0.9
_LONGEST_STEP = QUARTER // 3


def in_cloud(notes: Columns, player: Player, layout: Layout) -> Bools:
    """Which are a keyboard's short notes at random times, where hardly two gaps are alike."""
    gaps = np.diff(np.unique(notes["start"])).round(5).tolist()
    is_random = len(gaps) >= _FEWEST_GAPS and len(set(gaps)) > _UNLIKE * len(gaps)
    is_cloud = is_random and player.staves == 2 and not (layout.has_pulse or layout.is_spatial)
    is_struck = [TIMBRES[name].decay is not None for name in notes["timbre"].tolist()]
    return np.asarray((notes["duration"] <= _SHORT) & is_struck & is_cloud)


def _move(starts: Floats) -> float:
    step = int(np.gcd.reduce([QUARTER, *np.round(starts - starts[0]).astype(int)]))
    while step > _LONGEST_STEP:
        step //= 2
    return float(round(starts[0] / step) * step - starts[0])


def on_the_pulse(ticks: Floats) -> Floats:
    """The rows are the starts of branches' notes, their ends, and any other times of theirs.

    After a silence, a tree begins at any moment, and then keeps its pace. Written where it falls,
    each of its notes would be tied, so the whole tree goes to the nearest step of its pace.

    >>> (on_the_pulse(np.array([[0.3, 0.55], [0.55, 0.8]]) * QUARTER) / QUARTER).round(6).tolist()
    [[0.25, 0.5], [0.5, 0.75]]
    """
    starts, ends = ticks[:2, np.argsort(ticks[0])]
    firsts = np.flatnonzero(starts[1:] > np.maximum.accumulate(ends)[:-1] + 1) + 1
    moves = np.array([_move(tree) for tree in np.split(starts, firsts)])
    return np.asarray(ticks + moves[np.searchsorted(starts[firsts] - 0.5, ticks)])

"""A score that is a mix of others."""

import math
from collections.abc import Sequence

import numpy as np

from xencs.base.arrays import Floats
from xencs.score import ROOM_TAIL, Score, Track, fine_block


def room_tail(reverb: float) -> float:
    return ROOM_TAIL if reverb else 0


def corners(curves: Floats, tolerance: float) -> list[int]:
    """As few columns as straight lines need to stay close to the rows."""
    corners, waiting = [0], [(0, curves.shape[1] - 1)]
    while waiting:
        first, last = waiting.pop()
        line = np.linspace(curves[:, first], curves[:, last], last - first + 1).T
        if np.abs(curves[:, first : last + 1] - line).max() <= tolerance:
            corners.append(last)
        else:
            waiting += [((first + last) // 2, last), (first, (first + last) // 2)]
    return corners


def block_for(sr: int) -> int:
    """The same for any tracks. Where it can, it divides a hundredth of a second."""
    return fine_block(sr, sr // 100 if sr % 100 == 0 else sr)


def plain_track(name: str, score: Score, level: float = 1) -> Track:
    times = np.array([0, score.duration])
    return Track(name, score, 0, times, np.full(2, level), np.full(2, 0.5), 1, name)


def mixed(title: str, tracks: Sequence[Track], channels: int, reverb: float = 0) -> Score:
    sr = tracks[0].score.sr
    end = max(track.start + track.score.duration for track in tracks) + room_tail(reverb)
    block = block_for(sr)
    return Score(
        title,
        sr,
        (math.ceil(end * sr / block - 1e-6) + 1) * block / sr,
        channels,
        block=block,
        reverb=reverb,
        tempo=next((track.score.tempo for track in tracks if track.score.staves()), 120),
        length=max(track.end for track in tracks),
        tracks=tuple(tracks),
    )

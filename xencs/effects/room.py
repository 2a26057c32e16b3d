"""The room of `reverb`: templates/room.orc.j2 and hall.orc.j2, and their faster form."""

import numpy as np

from xencs.base.arrays import Floats, is_silent
from xencs.base.frozen import frozen
from xencs.base.kernels import kernels
from xencs.score import Orchestra, Part, Synthesis
from xencs.score.chain import Link, Process, Shape
from xencs.score.hall import Hall

_LINES = 8
_ALONE = 0.6
"""A channel that has no partner takes both sides of a room, at this level."""
_STILL = 1e-10
"""The level at which the room is left alone, long before its floats grow slow with smallness."""


@frozen
class Room(Link):
    share: float

    memory = 4
    tail = 1.6

    def csound(self, shape: Shape) -> Synthesis:
        file = "hall.orc.j2" if shape.hall else "room.orc.j2"
        constants = (("giReverb", self.share, "the room's share"),)
        orchestra = Orchestra((file,), constants, shape._asdict())
        return Synthesis((Part("reverb", "Room", standing=True),), orchestra)

    def faster(self, shape: Shape) -> Process:
        """base/kernels/room.c says why Csound's own form will not do for a passage."""
        if shape.hall:
            return _InHall(shape.sr, shape.hall, self.share).add
        return _InPairs(shape.sr, shape.channels, self.share).add


def room_of(share: float) -> tuple[Link, ...]:
    """The chain that `reverb` asks for."""
    return (Room(share),) if share else ()


class _Pair:
    """The room of two channels. It is silent at first."""

    def __init__(self, sr: int, share: float) -> None:
        size = 1 << (sr // 10).bit_length()
        self._state = np.zeros(kernels().room_bytes(), np.uint8)
        self._tapes = np.zeros((_LINES, size + 3), np.float32)
        kernels().open_room(self._state.ctypes.data, sr, size, share)

    def add(self, dry: Floats, first: int, onto: Floats) -> Floats:
        """For frames that follow those it last heard, and start at `first`. `onto` may be `dry`."""
        assert all(each.dtype == np.float32 and each.flags.c_contiguous for each in (dry, onto))
        if not is_silent(dry) or np.abs(self._tapes).max() > _STILL:
            room = self._state.ctypes.data, self._tapes.ctypes.data
            kernels().run_room(*room, first, len(dry), dry.ctypes.data, onto.ctypes.data)
        return onto

    def wet(self, mono: Floats, first: int) -> Floats:
        """Both sides of the room alone, for one channel."""
        dry = mono[:, None].repeat(2, axis=1)
        return self.add(dry, first, np.zeros_like(dry))


class _InPairs:
    """Each pair of channels has a room of its own."""

    def __init__(self, sr: int, channels: int, share: float) -> None:
        self._pairs = [_Pair(sr, share) for _ in range(0, channels, 2)]

    def add(self, sound: Floats, first: int) -> None:
        for number, room in enumerate(self._pairs):
            own = sound[:, 2 * number : 2 * number + 2]
            if own.shape[1] == 1:
                left, right = room.wet(own[:, 0], first).T
                own[:, 0] += (left + right) * _ALONE
            else:
                both = np.ascontiguousarray(own)  # No copy, if these are all the channels.
                own[:] = room.add(both, first, both)


class _InHall:
    """One pair of sides, heard from all round."""

    def __init__(self, sr: int, hall: Hall, share: float) -> None:
        self._room, taps = _Pair(sr, share), hall.room_taps(sr)
        self._feed = hall.room_feed().astype(np.float32)
        self._past = np.zeros((taps[-1][1], 2), np.float32)
        self._places = np.zeros(hall.channels, np.int64)
        self._levels = np.zeros(hall.channels, np.float32)
        for rank, (channel, delay, level) in enumerate(taps):
            self._places[channel] = 2 * (len(self._past) - delay) + rank % 2
            self._levels[channel] = level

    def add(self, sound: Floats, first: int) -> None:
        assert sound.dtype == np.float32 and sound.flags.c_contiguous
        wet = np.concatenate([self._past, self._room.wet(sound @ self._feed, first)])
        arrays = (each.ctypes.data for each in (wet, self._places, self._levels))
        kernels().add_taps(sound.ctypes.data, *sound.shape, *arrays)
        self._past = wet[-len(self._past) :]

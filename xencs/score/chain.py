"""What is done to a sound: a chain of links, and then a placing among the channels of a mix."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from xencs.base.arrays import Floats, Ints
from xencs.base.curves import Curve
from xencs.base.frozen import frozen
from xencs.score.hall import Hall
from xencs.score.sources import Program, Synthesis

Process = Callable[[Floats, int], None]
"""Changes a block of frames in place, given the first one's number. It gets the blocks in order."""


class Shape(NamedTuple):
    """Of the sound that goes through a link."""

    sr: int
    channels: int
    hall: Hall | None
    block: int
    """Csound's control block, in frames."""
    frames: int


class Link(ABC):
    @property
    def feed(self) -> Any:
        """A Score whose sound it reads, as an Orchestra may."""
        return None

    @property
    @abstractmethod
    def memory(self) -> float:
        """Seconds in which it forgets a sound. A passage starts so much earlier."""

    @property
    def tail(self) -> float:
        """Seconds that it is given to die away."""
        return 0

    @abstractmethod
    def csound(self, shape: Shape) -> Synthesis:
        """Instruments that hear all that those above them have played, and change it."""

    def entered_at(self, seconds: float) -> "Link":
        """The same link, with its time counted from that moment."""
        return self

    def faster(self, shape: Shape) -> Process | None:
        """A second form of its Csound code, for rendering. Few links are worth one."""
        return None


@frozen
class OwnLink:
    """A composer's orchestra as an effect. It needs a Csound to itself, and may ring on."""

    name: str
    program: Program
    channels: int
    mix: Curve

    tail = 0.0
    feed = None


Chain = tuple[Link | OwnLink, ...]


def tail_of(chain: Sequence[Link | OwnLink]) -> float:
    return sum(link.tail for link in chain)


class Placing(NamedTuple):
    """The gain matrix from a sound's channels to those of a mix: its level, fades, pan and place.

    The gains move in straight lines from corner to corner, and stay as they are after the last.
    """

    routes: Ints
    """Pairs of a channel of the sound and a channel of the mix. All other pairs are silent."""
    corners: Ints
    """Frames, from 0, each on a control block of the mix."""
    gains: Floats
    """By corner and route."""

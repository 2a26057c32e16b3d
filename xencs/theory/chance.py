"""Random numbers that last.

NumPy promises the bits of PCG64 but not its distributions, so only raw bits are drawn here and
shaped by our own formulas. Drawing n numbers and then m gives the same as drawing n + m.
"""

import hashlib
from collections.abc import Sequence
from typing import TYPE_CHECKING, Protocol, TypeVar

import numpy as np

from xencs.base.arrays import Floats, Ints

if TYPE_CHECKING:
    from xencs.score import Score

T = TypeVar("T")


class Neighbours(Protocol):
    """The other layers of a piece.

    They travel with the generator, which reaches every stream, however late that is opened.
    """

    def __call__(self, name: str, key: str, /) -> tuple[Floats, Floats]:
        """The times of a layer's events, and their values in a column."""

    def sound(self, name: str) -> "Score":
        """A layer as it is heard in the piece, from its own start."""

    def beside(self, name: str) -> "Score":
        """All returns of a layer, as they are heard from the start of the one that asks."""


class Chance:
    """A generator keyed by a seed and a path of names.

    >>> round(Chance(7).child("voice", 1).one(), 6) == round(Chance(7, "voice", 1).one(), 6)
    True
    """

    __slots__ = ("_bits", "_names", "_seed", "neighbours")

    def __init__(self, seed: int, *names: str | int, neighbours: Neighbours | None = None) -> None:
        self._seed, self._names, self.neighbours = seed, names, neighbours
        key = "\0".join(map(str, (seed, *names))).encode("utf-8", "replace")
        self._bits = np.random.PCG64(int.from_bytes(hashlib.sha256(key).digest()[:16], "big"))

    def child(self, *names: str | int) -> "Chance":
        """An independent generator, the same however much this one has been used."""
        return Chance(self._seed, *self._names, *names, neighbours=self.neighbours)

    def uniform(self, count: int) -> Floats:
        """Numbers strictly between 0 and 1."""
        # 52 random bits make a float from 1 to 2, which moves down to the middle of its step.
        bits = self._bits.random_raw(count)
        bits >>= np.uint64(12)
        bits |= np.uint64(0x3FF << 52)
        numbers: Floats = bits.view(np.float64)
        numbers -= 1 - 2.0**-53
        return numbers

    def fill_signed(self, out: Floats) -> None:
        """An even count of numbers from -1 to 1, of 32 bits each: quick, for millions of steps."""
        halves = self._bits.random_raw(len(out) // 2).astype("<u8", copy=False).view("<i4")
        np.multiply(halves, 2.0**-31, out=out)

    def one(self) -> float:
        return ((int(self._bits.random_raw()) >> 12) + 0.5) * 2.0**-52

    def below(self, bound: int) -> int:
        return int(self.one() * bound)

    def pick(self, options: Sequence[T]) -> T:
        return options[self.below(len(options))]

    def between(self, low: float, high: float) -> float:
        return low + (high - low) * self.one()

    def seed(self) -> int:
        """A seed for Csound, which reads 0 as "use the clock" and chokes on 2^31 - 2."""
        return 1 + self.below(2**31 - 4)

    def exponential(self, count: int) -> Floats:
        return -np.log(self.uniform(count))

    def normal(self, count: int) -> Floats:
        radius, angle = self.uniform(2 * count).reshape(count, 2).T
        return np.asarray(np.sqrt(-2 * np.log(radius)) * np.cos(2 * np.pi * angle))

    def permutation(self, size: int) -> Ints:
        return np.argsort(self.uniform(size), kind="stable")

    def weighted(self, weights: Sequence[float] | Floats, count: int) -> Ints:
        """Indices into `weights`, each as likely as its weight."""
        edges = np.cumsum(weights)
        return np.asarray(np.searchsorted(edges, self.uniform(count) * edges[-1]))

    def chain(self, rows: Floats, first: int, count: int) -> Ints:
        """`count` states of a Markov chain; `rows[i]` weighs the successors of state i."""
        from bisect import bisect_left

        edges = np.cumsum(rows, axis=1).tolist()
        states = [first]
        for draw in self.uniform(max(count - 1, 0)).tolist():
            row = edges[states[-1]]
            states.append(bisect_left(row, draw * row[-1]))
        return np.array(states[:count], dtype=np.int64)

"""The kinds of value that only GENDY has."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from xencs.base import kinds, limits
from xencs.base.arrays import Floats
from xencs.base.errors import InputError, quote
from xencs.base.kinds import Kind
from xencs.theory.streams.core import Stream
from xencs.theory.streams.parameter import Varying, each_voice, listed, varying
from xencs.theory.streams.random import LAW
from xencs.theory.streams.syntax import split

POINTS = varying(2, limits.POINTS, "N")
HERTZ = varying(0.1, 96_000, unit=" Hz")
SAMPLES = varying(1, 1_000_000)
SIZE = varying(0, 1_000_000)
FIELD = varying(0.002, limits.SECONDS, "TIME", " s")
GENERATOR = varying(1, limits.GENERATORS + 1, "N")
PRESSURE = varying(-1e9, 1e9)

Shape = Callable[[Floats, Floats], Floats]
SHAPES: dict[str, Shape] = {
    "sine": lambda turn, _: np.sin(2 * np.pi * turn),
    "triangle": lambda turn, _: 1 - 4 * np.abs((turn + 0.25) % 1 - 0.5),
    "square": lambda turn, _: np.where(turn < 0.5, 1.0, -1.0),
    "saw": lambda turn, _: 2 * turn - 1,
    "random": lambda _, z: 2 * z - 1,
    "zero": lambda turn, _: np.zeros_like(turn),
}
"""First amplitudes, from a breakpoint's place in the waveform and a uniform number."""
TIME_SHAPES: dict[str, Shape] = {
    "random": SHAPES["random"],
    "sine": SHAPES["sine"],
    "middle": SHAPES["zero"],
    "shortest": lambda turn, _: -np.ones_like(turn),
    "longest": lambda turn, _: np.ones_like(turn),
}


def each_taker(kind: Kind) -> Kind:
    """Values that the voices take in turn, or the generators of a set."""
    return each_voice(kind, limits.GENERATORS)


class Barriers(NamedTuple):
    low: Stream
    high: Stream


def barriers(kind: Varying) -> Kind:
    """LO:HI for each voice, where either end may be a stream."""

    def read(value: Any) -> Barriers:
        pair = split(value, ":") if isinstance(value, str) else kinds.items(value)
        if len(pair) > 2:
            raise InputError(f"{quote(value)} is not a range; write LO:HI")
        result = Barriers(kind.read(pair[0]), kind.read(pair[-1]))
        low, high = (end.constant(kind.in_hertz) for end in result)
        if low and high and low > high:
            raise InputError(f"{result.low}:{result.high} is reversed; put the lower first")
        return result

    one = Kind(read, "LO:HI~", lambda pair: f"{pair.low}:{pair.high}", kind.schema, kind.limit)
    several = each_taker(one)

    def read_all(value: Any) -> Any:
        is_pair = isinstance(value, list | tuple) and len(value) == 2
        plain = is_pair and not any(isinstance(m, list | tuple) or ":" in str(m) for m in value)
        return several.read([value] if plain else value)

    return Kind(read_all, "LO:HI~", several.store, kind.schema, kind.limit)


def _without_percent(text: str) -> str:
    """The sign may follow the whole stream, or each of its values."""
    bare = re.sub(r"\s*%", "", text)
    if text.rstrip().index("%") < len(text.rstrip()) - 1:
        # A unit stands in for the sign, to show which values have it.
        marked = Stream.read(re.sub(r"\s*%", "s", re.sub(r"\)\s*%", ")", text)))
        if any(each.unit != "s" and each.constant() for each in listed(marked)):
            raise InputError(f"{quote(text)} mixes percentages with plain sizes; give all a %")
    return bare


@dataclass(frozen=True, slots=True)
class Amount:
    """A size in samples or in amplitude, or a percentage of the space that it moves in."""

    stream: Stream
    relative: bool

    @staticmethod
    def read(value: Any) -> "Amount":
        if isinstance(value, Amount):
            return value
        relative = isinstance(value, str) and "%" in value
        return Amount(SIZE.read(_without_percent(value) if relative else value), relative)

    def stored(self) -> str | float:
        return f"{self.stream}%" if self.relative else self.stream.stored()


class Law(NamedTuple):
    """A step law, and its scale as a share of the largest step."""

    name: str
    width: float | None

    @staticmethod
    def read(value: Any) -> "Law":
        if isinstance(value, Law):
            return value
        name, _, width = kinds.text(value).partition(":")
        return Law(LAW.read(name), kinds.real(1e-6, 100).read(width) if width else None)

    def stored(self) -> str:
        return self.name + (f":{kinds.show(self.width)}" if self.width else "")


AMOUNTS = each_taker(Kind(Amount.read, "X[%]~", Amount.stored, SIZE.schema))
LAWS = kinds.several(Kind(Law.read, "LAW", Law.stored, limit=LAW.limit), limits.GENERATORS)

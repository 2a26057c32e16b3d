"""What sounds: parts for our orchestras, a composer's program, or a recording."""

import math
from collections.abc import Mapping
from dataclasses import field, replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from xencs.base.arrays import Floats
from xencs.base.frozen import frozen
from xencs.score.code import Code
from xencs.score.parts import Part

FINE, COARSE = 32, 2205
"""Control blocks in samples: short for shaped notes, long where a whole block is made at once."""

CLASSIC = 32768
"""Full scale in an orchestra that does not set 0dbfs."""


def fine_block(sr: int, whole: int) -> int:
    """About 0.8 ms, and if possible a divisor of `whole` samples."""
    sizes = [size for size in range(sr // 2800, sr // 880 + 1) if whole % size == 0]
    return min(sizes, key=lambda size: abs(size - sr / 1200), default=sr // 1378)


def mix_block(sr: int) -> int:
    """That of any mix, whatever is in it. Where it can, it divides a hundredth of a second."""
    return fine_block(sr, sr // 100 if sr % 100 == 0 else sr)


def whole_blocks(frames: float, block: int) -> int:
    """So many frames, rounded up."""
    return math.ceil(frames / block) * block


@frozen
class Orchestra:
    """The instruments that some parts need."""

    files: tuple[str | Path, ...] = ()
    """Names in orchestras/, or in templates/ if they end in .j2; or the full paths of others."""
    constants: tuple[tuple[str, float, str], ...] = ()
    """Each one's name, value and meaning."""
    data: Mapping[str, Any] = field(default_factory=dict)
    """What the templates draw on."""
    beside: tuple[Path, ...] = ()
    """Files that must be in the same folder as an exported .csd."""
    inputs: Mapping[str, str] = field(default_factory=dict)
    """The digests of the files that it opens, from when it was written."""
    feed: Any = None
    """A Score whose sound it reads from a file. Its templates have that file's name as `feed`."""


@frozen
class Synthesis:
    """Parts for instruments that can share one Csound with those of other layers."""

    parts: tuple[Part, ...]
    orchestra: Orchestra
    block: int = FINE
    memory: float | None = None
    """The most seconds that a note sounds after its end, if its notes owe nothing to one another.
    The sound is then the sum of stretches of time, which can be rendered apart."""
    longest_note: float = math.inf
    """Seconds after its start by which any note is silent, however long it is written."""
    pages_fit_any_block: bool = False
    """Whether pages made for its own block also play on the shorter block of a mix."""
    gains: Floats | None = None
    """From each of its channels to each of the score's, if it has fewer. No export can play it."""

    def with_data(self, **data: Any) -> "Synthesis":
        orchestra = replace(self.orchestra, data={**self.orchestra.data, **data})
        return replace(self, orchestra=orchestra)


@frozen
class Program:
    """A composer's orchestra, which runs as it is written in a Csound of its own, and its notes."""

    parts: tuple[Part, ...]
    code: Code
    tables: str
    """The f statements of its own score."""
    options: tuple[str, ...]
    header: tuple[tuple[str, float], ...]
    """Settings that it leaves open, such as sr."""
    folder: Path | None
    """Where the files that it opens are."""
    has_full_scale: bool
    """False while it is not known whether full scale is 1 or CLASSIC."""
    is_closed: bool
    """Whether it depends on nothing but its notes, its seed and the files that Csound opens."""
    schedules: bool
    """Whether it may start notes of its own."""
    input: Path | None = None
    """The sound that it hears, if it is an effect."""

    def at_full_scale(self, full_scale: float) -> "Program":
        return replace(self, header=(*self.header, ("0dbfs", full_scale)), has_full_scale=True)


@frozen
class Recording:
    """A stretch of a sound file."""

    path: Path
    digest: str
    """Of the file's contents."""
    first: int
    rate: Fraction
    """Its frames that are played in a second."""
    gains: Floats
    """From each of its channels to each of the score's."""

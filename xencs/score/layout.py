"""How a score is to be written for players and for a DAW. None of it changes the sound."""

import re
from dataclasses import replace
from typing import Any, NamedTuple

from xencs.base.errors import InputError, quote
from xencs.base.frozen import frozen
from xencs.score.abilities import Loosened

OF_BARS = ("metre", "written_tempo", "finest", "tuplets", "notation")
"""The keys that each layer of a piece has for itself."""
MOST_BEATS = 64
Tempos = tuple[tuple[float, float], ...]
"""Seconds, and the quarter notes a minute from then on. The first is at 0."""
Marks = tuple[tuple[float, str], ...]
"""Seconds, and the name of that moment, in the order of time."""


class Metre(NamedTuple):
    """A time signature. An additive one has several counts."""

    counts: tuple[int, ...]
    unit: int

    @staticmethod
    def read(value: Any) -> "Metre":
        """From text.

        >>> Metre.read("3+2+2/8")
        Metre(counts=(3, 2, 2), unit=8)
        """
        if isinstance(value, Metre):
            return value
        found = re.fullmatch(r"\(?([1-9]\d?(?:\+[1-9]\d?)*)\)?/(2|4|8|16|32)", str(value))
        if not found:
            cure = "write 3/4 or 3+2+2/8, over 2, 4, 8, 16 or 32"
            raise InputError(f"{quote(value)} is not a metre; {cure}")
        counts = tuple(map(int, found[1].split("+")))
        if sum(counts) > MOST_BEATS:
            raise InputError(f"{quote(value)} has more than {MOST_BEATS} beats in a bar")
        return Metre(counts, int(found[2]))

    def __str__(self) -> str:
        return f"{'+'.join(map(str, self.counts))}/{self.unit}"


COMMON_TIME = Metre((4,), 4)


@frozen
class Layout:
    mpe: bool = False
    metre: tuple[Metre, ...] = ()
    """The bars, in turn."""
    tempos: Tempos = ()
    """The music's own, if its tempo changes."""
    written_tempo: float | None = None
    finest: int = 64
    """The shortest value, as a division of a whole note."""
    tuplets: tuple[int, ...] = (3, 5, 7, 9)
    transposed_score: bool = False
    with_parts: bool = False
    title: str = ""
    composer: str = ""
    has_pulse: bool = False
    """Whether the notes keep a beat, so that they look plain only at their own tempo."""
    metres: tuple[tuple[float, Metre], ...] = ()
    """Those of a file of notes: seconds, and the metre from then on. The first is at 0."""
    marks: Marks | None = None
    order: tuple[str, ...] = ()
    """The names of the parts from the top of the score down, if that is not as they are listed."""
    notation: str = "measured"
    paper: str = ""
    staff_size: float | None = None
    playable: bool = False
    limits: Loosened = ()
    given: frozenset[str] = frozenset()
    """Those of its keys that the composer gave, and that are not usual or taken from a layer."""

    @property
    def is_spatial(self) -> bool:
        """Whether notes are placed by their time, with no note values."""
        return self.notation == "space-time"

    def under(self, outer: "Layout") -> "Layout":
        """Within a piece, whose given keys overrule its own. The piece's note values fill in."""
        keys = (outer.given & {*OF_BARS}) | ({"finest", "tuplets"} - self.given)
        taken = {key: getattr(outer, key) for key in keys}
        taken |= {"playable": self.playable or outer.playable, "limits": self.limits + outer.limits}
        return replace(self, **taken, given=self.given | keys)

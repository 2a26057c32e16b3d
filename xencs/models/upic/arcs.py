"""Arcs, ruled surfaces and voices, and their plain data in a piece file."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, TypeVar

import numpy as np

from xencs.base import kinds, limits
from xencs.base.errors import InputError, at
from xencs.base.files import table
from xencs.base.kinds import Kind
from xencs.composing.casting import PLAYERS
from xencs.models.upic.shapes import ENVELOPE, WAVEFORM, Shape
from xencs.score.players import Player
from xencs.score.timbres import TIMBRE
from xencs.theory.pitch import Pitch

Points = tuple[tuple[float, float], ...]
"""Seconds and MIDI numbers."""
USUAL = "main"


@dataclass(frozen=True, slots=True)
class Arc:
    points: Points
    voice: str = USUAL
    intensity: float = 1
    name: str = ""
    envelope: Shape | None = None
    modulator: str | None = None


@dataclass(frozen=True, slots=True)
class Surface:
    """Straight arcs that join evenly spaced points on two guide lines."""

    first: Points
    second: Points
    lines: int = 12
    voice: str = USUAL
    intensity: float = 1

    def _spaced(self, guide: Points) -> list[tuple[float, float]]:
        places = np.linspace(0, len(guide) - 1, self.lines)
        times, pitches = (np.interp(places, range(len(guide)), c) for c in np.transpose(guide))
        return list(zip(times.tolist(), pitches.tolist(), strict=True))

    def arcs(self) -> list[Arc]:
        ends = zip(self._spaced(self.first), self._spaced(self.second), strict=True)
        return [Arc(pair, self.voice, self.intensity) for pair in ends]


@dataclass(frozen=True, slots=True)
class Voice:
    """What is None is left to the recipe, or to the page."""

    waveform: Shape | None = None
    envelope: Shape | None = None
    timbre: str | None = None
    players: tuple[Player, ...] | None = None
    modulator: str | None = None
    depth: float | None = None
    transpose: float | None = None
    pan: float | None = None

    def over(self, other: "Voice") -> "Voice":
        """A choice of sound replaces all of the other's."""
        own, rest = given(self), given(other)
        if own.keys() & {"waveform", "timbre", "players"}:
            rest = {k: v for k, v in rest.items() if k not in ("waveform", "timbre", "players")}
        return Voice(**rest | own)


Item = TypeVar("Item", Arc, Surface, Voice)
_MOMENT = kinds.seconds(0)


def _points(value: Any) -> Points:
    points = []
    for point in kinds.items(value, limits.ARC_POINTS):
        if isinstance(point, str) or len(pair := kinds.items(point)) != 2:
            raise InputError('a point is seconds and a pitch, as in [[0, "C4"], [2, 67.5]]')
        points.append((_MOMENT.read(pair[0]), float(Pitch.read(pair[1]).midi)))
    return tuple(points)


_POINTS = Kind(_points, "", lambda points: [list(point) for point in points])
_KINDS = {
    **dict.fromkeys(("points", "first", "second"), _POINTS),
    **dict.fromkeys(("voice", "name", "modulator"), kinds.TEXT),
    "intensity": kinds.real(0, 10),
    "lines": kinds.whole(2, limits.ARCS),
    "waveform": WAVEFORM,
    "envelope": ENVELOPE,
    "timbre": TIMBRE,
    "players": PLAYERS,
    "depth": kinds.real(0, 16),
    "transpose": kinds.real(-144, 144),
    "pan": kinds.FRACTION,
}
_NEEDS = {Arc: "points", Surface: "first second", Voice: ""}


def given(item: Arc | Surface | Voice) -> dict[str, Any]:
    values = ((field, getattr(item, field.name)) for field in fields(item))
    return {field.name: value for field, value in values if value != field.default}


def plain(item: Arc | Surface | Voice) -> dict[str, Any]:
    always = {} if isinstance(item, Voice) else {"voice": item.voice, "intensity": item.intensity}
    return always | {key: _KINDS[key].store(value) for key, value in given(item).items()}


def read_item(kind: type[Item], value: Any) -> Item:
    if isinstance(value, kind):
        return value
    values = {}
    for key, each in table(value, [field.name for field in fields(kind)], _NEEDS[kind]).items():
        with at(key):
            values[key] = _KINDS[key].read(each)
    if kind is Arc and len(values["points"]) < 2:
        raise InputError("an arc needs two points or more")
    if "waveform" in values and values.keys() & {"timbre", "players"}:
        raise InputError("a voice has a waveform, or else a timbre or players")
    return kind(**values)


def _list_of(kind: type[Item]) -> Kind:
    def read(value: Any) -> tuple[Item, ...]:
        found = []
        is_empty = isinstance(value, list | tuple) and not value
        for number, item in enumerate([] if is_empty else kinds.items(value, limits.ARCS), 1):
            with at(f"{kind.__name__.lower()} {number}"):
                found.append(read_item(kind, item))
        return tuple(found)

    schema = {"type": "array", "items": {"type": "object"}}
    return Kind(read, "TABLES", lambda items: list(map(plain, items)), schema)


def _voices(value: Any) -> tuple[tuple[str, Voice], ...]:
    if not isinstance(value, Mapping | tuple):
        raise InputError('expected a table of voices, as in { red = { waveform = "saw" } }')
    found = []
    for name, voice in dict(value).items():
        with at(name):
            found.append((kinds.text(name), read_item(Voice, voice)))
    return tuple(found)


ARCS, SURFACES = _list_of(Arc), _list_of(Surface)
VOICES = Kind(_voices, "TABLE", lambda all_: {n: plain(v) for n, v in all_}, {"type": "object"})

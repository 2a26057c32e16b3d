"""What every effect shares: values that are streams, and a link that runs its Csound code."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, ClassVar, NamedTuple, Self

import numpy as np

from xencs.base import kinds, limits
from xencs.base.arrays import Floats
from xencs.base.curves import Curve, corners, in_the_middle, ticks
from xencs.base.errors import InputError, about, at
from xencs.base.files import relative, table
from xencs.base.frozen import frozen
from xencs.base.parameters import Parameters, param
from xencs.effects.sounds import excerpt, quoted
from xencs.score import Orchestra, Part, Score, Synthesis
from xencs.score.chain import Link, Shape
from xencs.theory.streams.core import Draw, Reader, Stream
from xencs.theory.streams.parameter import LEVELS, Varying, varying

_TOLERANCE = 0.001
"""By which straight lines may miss a stream, as a share of its least value or of its range."""
FADED, FORGOTTEN = 80, 110
"""Decibels by which a sound has died away at the end of a tail, and at the end of a memory."""

Courses = dict[str, Floats]
"""Each stream's values, at the same times."""
Curves = Mapping[str, Curve]
HERTZ = varying(20, 20_000, "HZ", " Hz")


class Setting(NamedTuple):
    """Where an effect stands."""

    title: str
    """It names its instrument, and is unlike any other in the chain."""
    draw: Draw
    seconds: float
    """Of the sound that comes to it, with the tails of the effects before."""
    score: Score


class Effect(Parameters):
    """A subclass declares its values. Those of a kind that may be a stream go to its opcode.

    For a class called Name, orchestras/effects/name.orc has an opcode NameChannel. It takes one
    channel and those values in order, all at the audio rate, and gives the changed channel. An
    effect that needs more than that has a `template` of its own in templates/effects/.
    """

    memory: ClassVar[float] = 0
    """As a Link's, besides the time in which it dies away."""
    template: ClassVar[str] = "effect.orc.j2"
    turning: ClassVar[str] = ""
    """A value in Hz that drives a phasor. The opcode is given the phase in its place."""
    mix: Annotated[Stream, LEVELS] = param(1, "its share; 1 is the effect alone")

    @classmethod
    def name(cls) -> str:
        return cls.__name__.lower().removesuffix("effect")

    @classmethod
    def value_names(cls) -> list[str]:
        """In the order in which they are given, which has `mix` last."""
        return sorted(cls.model_fields, key=lambda key: key == "mix")

    @classmethod
    def of(cls, *given: Any, **named: Any) -> Self:
        keys = cls.value_names()
        with at(f"{cls.name()}({', '.join(keys)})"):
            if len(given) > len(keys):
                raise InputError(f"it takes {len(keys)} values, not {len(given)}")
            if twice := [key for key in keys[: len(given)] if key in named]:
                raise InputError("is given twice", key=twice[0])
            return cls(**dict(zip(keys, given, strict=False)), **table(named, keys))

    def _words(self, folder: Path | None) -> list[str]:
        words = []
        for key in self.value_names():
            field, value = self.model_fields[key], getattr(self, key)
            if field.is_required():
                words.append(_word(value, field.kind, folder))
            elif value != field.read(field.default):
                words.append(f"{key}={_word(value, field.kind, folder)}")
        return words

    def text(self, folder: Path | None = None) -> str:
        """As it is typed. The paths of its files start from the `folder`, if one is given."""
        return f"{self.name()}({', '.join(self._words(folder))})"

    def __str__(self) -> str:
        return self.text()

    def _streams(self) -> dict[str, tuple[Varying, Stream]]:
        return {
            key: (kind, getattr(self, key))
            for key in self.value_names()
            if isinstance(kind := self.model_fields[key].kind, Varying) and getattr(self, key)
        }

    def courses(self, times: Floats, values: Courses, sr: int) -> Courses:
        """What its Csound code is given, where that is not just what its streams give."""
        return values

    def reader(self, key: str, setting: Setting) -> Reader:
        kind, stream = self._streams()[key]
        return kind.open(stream, setting.draw, key)

    def curves(self, setting: Setting, keys: Iterable[str] = ()) -> dict[str, Curve]:
        """Of these streams, or else of all."""
        streams, values = self._streams(), {}
        moves = any(stream.name for _, stream in streams.values())
        times = ticks(setting.seconds) if moves else np.zeros(1)
        for key in keys or streams:
            with about(key):
                values[key] = self.reader(key, setting)(times)
        found = self.courses(times, values, setting.score.sr)
        return {key: simplified(times, each) for key, each in found.items()}

    def decay_time(self, values: Courses, sr: int) -> Floats | float:
        """The seconds in which a sound in it falls by 60 dB, for each of these sets of values."""
        return 0

    def link(self, setting: Setting) -> "OpcodeLink":
        curves = self.curves(setting)
        times = np.unique(np.concatenate([curve.times for curve in curves.values()]))
        values = {key: curve.at(times) for key, curve in curves.items()}
        decays = np.atleast_1d(self.decay_time(values, setting.score.sr))
        tail = math.ceil(decays[-1] * FADED / 60 * 100 - 1e-6) / 100
        limits.check(tail, limits.TAIL, "seconds of ringing on")
        memory = self.memory + decays.max() * FORGOTTEN / 60
        return OpcodeLink(type(self), setting.title, curves, memory, tail)


def _word(value: Any, kind: kinds.Kind, folder: Path | None) -> str:
    if isinstance(path := getattr(value, "path", None), Path):
        return quoted(relative(path, folder) if folder else path)
    stored = kind.store(value)
    if kind.metavar in ("SCALE", "NAME") and not stored.isidentifier():
        return quoted(stored)
    return kinds.word(stored).lower() if kind is kinds.SWITCH else kinds.word(stored)


def simplified(times: Floats, values: Floats) -> Curve:
    """Its values are rounded as a score's are, so that Python and Csound count the same turns."""
    if not (span := np.ptp(values)):
        return Curve.level(values[0].round(6))
    scale = np.clip(np.abs(values).min(), span / 100, span)
    kept = corners(times, values, _TOLERANCE * scale, in_the_middle)
    return Curve(times[kept], values[kept].round(6))


def on_blocks(curve: Curve, shape: Shape) -> Curve:
    """With its corners where a note can begin."""
    block = shape.block / shape.sr
    times = np.unique(np.rint(curve.times / block)) * block
    return Curve(times, curve.at(times).round(6))


def lines(curve: Curve, end: float) -> dict[str, Floats]:
    """A note for each straight line from 0 to `end`. A passage may begin or end within one."""
    times = np.concatenate([[0], curve.times[(curve.times > 1e-9) & (curve.times < end)], [end]])
    values = curve.at(times)
    return {"start": times[:-1], "duration": np.diff(times), "from": values[:-1], "to": values[1:]}


@frozen
class OpcodeLink(Link):
    effect: type[Effect]
    title: str
    curves: Curves
    remembered: float
    ringing: float
    data: Mapping[str, Any] | None = None
    """More for its template."""
    heard: Score | None = None
    """Its feed."""
    hears_in_time: bool = False
    """Whether its feed runs beside the sound, and so is entered where that is."""
    notes: Part | None = None
    """For another instrument of its template."""
    entry: float = 0

    @property
    def memory(self) -> float:
        return self.remembered

    @property
    def tail(self) -> float:
        return self.ringing

    @property
    def feed(self) -> Score | None:
        return self.heard

    def entered_at(self, seconds: float) -> Link:
        return replace(self, entry=seconds)

    def _moves(self, key: str, shape: Shape) -> Part:
        curve = on_blocks(self.curves[key], shape).later(-self.entry)
        instrument = self.title + key.capitalize()
        notes = lines(curve, shape.frames / shape.sr)
        return Part(instrument, instrument, notes, ("from", "to"), aligned=True)

    def _entered(self, part: Part, block: float) -> Part:
        """Its notes are put on blocks first, so that a passage has them on the same ones."""
        starts = np.rint(part.notes["start"] / block) * block - self.entry
        lengths = np.ceil(part.notes["duration"] / block) * block
        return replace(part, notes={**part.notes, "start": starts, "duration": lengths})

    def _phase(self, shape: Shape) -> float:
        """Where the phasor is at the entry. It adds up samples, which is not quite the area."""
        curve, entry = on_blocks(self.curves[self.effect.turning], shape), np.array(self.entry)
        return float(curve.area(entry) - (curve.at(entry) - curve.values[0]) / 2 / shape.sr) % 1

    def csound(self, shape: Shape) -> Synthesis:
        moving = [key for key, curve in self.curves.items() if curve.moves]
        data = {
            "title": self.title,
            "opcode": f"{self.effect.name().capitalize()}Channel",
            **shape._asdict(),
            "starts": {key: curve.values[0] for key, curve in self.curves.items()},
            "moving": moving,
            "turning": self.effect.turning,
            "phase": self.effect.turning and self._phase(shape),
            "feed_channels": self.heard.channels if self.heard else 0,
            **(self.data or {}),
        }
        parts = [self._moves(key, shape) for key in moving]
        if self.notes:
            parts.append(self._entered(self.notes, shape.block / shape.sr))
        parts.append(Part(self.title.lower(), self.title, standing=True))
        feed = self.heard
        if feed and self.hears_in_time:
            feed = excerpt(feed, self.entry, shape.frames / shape.sr)
        files = (f"effects/{self.effect.name()}.orc", f"effects/{self.effect.template}")
        return Synthesis(tuple(parts), Orchestra(files, data=data, feed=feed))

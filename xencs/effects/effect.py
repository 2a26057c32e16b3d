"""What every effect shares: values that are streams, and a link that runs its Csound code."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any, ClassVar, Self

import numpy as np

from xencs.base.curves import Curve, corners, in_the_middle, ticks
from xencs.base.errors import InputError, at
from xencs.base.files import table
from xencs.base.frozen import frozen
from xencs.base.parameters import Parameters, param
from xencs.score import Orchestra, Part, Synthesis
from xencs.score.chain import Link, Shape
from xencs.theory.streams.core import Draw, Stream
from xencs.theory.streams.parameter import LEVELS, Varying

_TOLERANCE = 0.001
"""By which straight lines may miss a stream, as a share of its least value that is not 0."""


class Effect(Parameters):
    """A subclass gives its `memory` and its values, each of a kind that may be a stream.

    For a class called Name, orchestras/name.orc has an opcode NameChannel. It takes one channel
    and those values in order, all at the audio rate, and gives the changed channel.
    """

    memory: ClassVar[float]
    """As a Link's."""
    mix: Annotated[Stream, LEVELS] = param(1, "its share; 1 is the effect alone")

    @classmethod
    def name(cls) -> str:
        return cls.__name__.lower()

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

    def __str__(self) -> str:
        words = []
        for key in self.value_names():
            field, value = self.model_fields[key], getattr(self, key)
            if field.is_required():
                words.append(str(value))
            elif value != field.read(field.default):
                words.append(f"{key}={value}")
        return f"{self.name()}({', '.join(words)})"

    def _curve(self, key: str, draw: Draw, seconds: float) -> Curve:
        kind, stream = self.model_fields[key].kind, getattr(self, key)
        assert isinstance(kind, Varying)
        times = ticks(seconds) if stream.name else np.zeros(1)
        values = kind.open(stream, draw, key)(times)
        scale = np.abs(values).min() or np.abs(values).max()
        kept = corners(times, values, _TOLERANCE * scale, in_the_middle)
        return Curve(times[kept], values[kept])

    def link(self, title: str, draw: Draw, seconds: float) -> Link:
        """`title` names its instrument, and is unlike any other in the chain."""
        curves = {key: self._curve(key, draw, seconds) for key in self.value_names()}
        return _OpcodeLink(type(self), title, curves)


@frozen
class _OpcodeLink(Link):
    effect: type[Effect]
    title: str
    curves: Mapping[str, Curve]

    @property
    def memory(self) -> float:
        return self.effect.memory

    def entered_at(self, seconds: float) -> Link:
        return replace(
            self, curves={key: each.later(-seconds) for key, each in self.curves.items()}
        )

    def _moves(self, key: str, shape: Shape) -> Part:
        """A note for each straight line, from the sound's first control block to its last."""
        curve, block = self.curves[key], shape.block / shape.sr
        times, end = np.unique(np.rint(curve.times / block)) * block, shape.frames / shape.sr
        on_blocks = Curve(times, curve.at(times))
        # A passage may begin or end within a line, and must keep to that line.
        times = np.concatenate([[0], times[(times > 0) & (times < end)], [end]])
        values = on_blocks.at(times)
        notes = {"start": times[:-1], "duration": np.diff(times), "from": values[:-1]}
        instrument = self.title + key.capitalize()
        return Part(
            instrument, instrument, notes | {"to": values[1:]}, ("from", "to"), aligned=True
        )

    def csound(self, shape: Shape) -> Synthesis:
        moving = [key for key, curve in self.curves.items() if curve.moves]
        data = {
            "title": self.title,
            "opcode": f"{self.effect.__name__}Channel",
            "channels": shape.channels,
            "starts": {key: curve.values[0] for key, curve in self.curves.items()},
            "moving": moving,
        }
        parts = [self._moves(key, shape) for key in moving]
        parts.append(Part(self.title.lower(), self.title, standing=True))
        files = (f"{self.effect.name()}.orc", "effect.orc.j2")
        return Synthesis(tuple(parts), Orchestra(files, data=data))

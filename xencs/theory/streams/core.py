"""What a stream is: a frozen description, and the reader that it opens into."""

import inspect
import json
import numbers
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, wraps
from importlib import import_module
from typing import Annotated, Any, Concatenate, ParamSpec, get_origin

import numpy as np

from xencs.base import commas, kinds, limits, units
from xencs.base.arrays import Floats
from xencs.base.errors import InputError, at, quote, suggest, warn
from xencs.base.kinds import Kind
from xencs.theory.chance import Chance
from xencs.theory.note_names import is_foreign
from xencs.theory.pitch import Pitch, hertz, is_pitch, midi_number
from xencs.theory.streams.syntax import Quoted, parse

Reader = Callable[[Floats], Floats]
"""Gives the next values, one for each time in seconds. Reading n and then m is reading n + m."""
P = ParamSpec("P")

# The streams by module. Each module loads when one of its streams is first used.
HOMES = {
    "streams.shapes": "line sweep sine hold mask layer",
    "streams.random": "uniform gaussian cauchy logistic hyperbolic arcsine exponential "
    "poisson walk",
    "streams.lists": "cycle oscillate choose shuffle wander markov",
    "streams.selection": "alea series ratio group tendency sequence",
    "streams.paths": "circle spiral roam",
    "sieve.streams": "sieve points widths",
    "scales.streams": "quantise degrees",
    "knets.streams": "knet",
}
NAMES = {name: module for module, names in HOMES.items() for name in names.split()}
_OPERATORS: dict[str, Callable[[Floats, Floats], Floats]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
}
_UNITS = "ms, s, m, h, Hz, kHz, dB and bpm"
PATHS = ("circle", "spiral", "roam")
TIMED = ("line", "sweep", "sine", "hold", "layer", *PATHS)


@dataclass(frozen=True, slots=True)
class Draw:
    """The circumstances in which a stream is read."""

    chance: Chance
    duration: float
    in_hertz: bool = False
    """Whether pitches are wanted as frequencies, not as MIDI numbers."""
    is_elevation: bool = False
    """Whether a path's height is wanted, not its azimuth."""

    def open(self, stream: "Stream", *names: str | int) -> Reader:
        """`names` key the stream's own random numbers."""
        return stream.open(replace(self, chance=self.chance.child(*names)))

    def from_midi(self, midi: Floats) -> Floats:
        return hertz(midi) if self.in_hertz else midi

    def to_midi(self, values: Floats) -> Floats:
        return midi_number(values) if self.in_hertz else values


@dataclass(frozen=True, slots=True, repr=False)
class Stream:
    """Values that may change from one event to the next. Streams nest, add and multiply.

    >>> tune = Stream.read("cycle(C4, E4, G4) + 12")
    >>> tune.values(4).tolist()
    [72.0, 76.0, 79.0, 72.0]
    """

    name: str
    """A function's name, an operator, or nothing for a constant."""
    arguments: tuple[Any, ...]
    unit: str = field(default="", compare=False)
    """What a constant was typed in, so that a parameter can tell whether it belongs."""
    clock: str = field(default="", compare=False)
    """How a range was typed, if that is also minutes and seconds, as 1:30 is."""

    @staticmethod
    def read(value: Any) -> "Stream":
        """From a number, a pitch, a time, a stream's text, or a list to cycle through.

        >>> print(*map(Stream.read, ["C4, 2 * 31", "0.2:line(0.3, 1)", "40ms"]))
        cycle([C4, 62]) uniform(0.2, line([0.3, 1])) 0.04
        """
        if isinstance(value, Stream):
            return value
        if isinstance(value, str):
            return _of_text(value)
        if isinstance(value, Iterable) and not isinstance(value, Mapping):
            return function("cycle")(value)
        return Stream("", (value if isinstance(value, Pitch) else kinds.number(value),))

    @staticmethod
    def word(text: str) -> "Stream":
        """The constant that one word stands for."""
        _refuse_syllable(text)
        unit = units.split(text)[1]
        if is_pitch(text):
            return Stream("", (Pitch.read(text),), unit)
        if unit in ("bpm", "dB"):
            return Stream("", (kinds.measured(text, unit),), unit)
        if re.match(r"[-+]?[\d.]", text):
            if not unit and re.fullmatch(r"[-+]?[\d.]+[A-Za-z]+", text):
                raise InputError(f"{quote(text)} has an unknown unit; there are {_UNITS}")
            is_marked = re.search(f"{units.MINUTE_MARK}|{units.SECOND_MARK}", text)
            return Stream("", (kinds.time(text),), "s" if is_marked else unit)
        raise InputError(f"{quote(text)} is not a number, a pitch or a stream such as walk(0, 1)")

    def open(self, draw: Draw) -> Reader:
        if not self.name:
            value = self.constant(draw.in_hertz)
            return lambda times: np.full(len(times), value)
        if self.name not in _OPERATORS:
            reader: Reader = inspect.unwrap(function(self.name))(draw, *self.arguments)
            return reader
        left, right = (draw.open(side, n) for n, side in enumerate(self.arguments))

        def combine(times: Floats) -> Floats:
            with np.errstate(all="ignore"):
                result = _OPERATORS[self.name](left(times), right(times))
            if not (np.abs(result) < 1e100).all():
                raise InputError(f"{quote(str(self))} divides by zero or overflows")
            return result

        return combine

    def values(self, count: int, *, duration: float = 1, seed: int = 0) -> Floats:
        """A look at the stream: values at even times from 0 to `duration`."""
        return self.open(Draw(Chance(seed), duration))(np.linspace(0, duration, count))

    def constant(self, in_hertz: bool = False) -> float | None:
        """The value, if there is only one."""
        if self.name:
            return None
        value = self.arguments[0]
        if isinstance(value, Pitch):
            return round(value.frequency, 6) if in_hertz else value.midi
        return float(value)

    def warn_of_clock(self, longest: float = np.inf) -> None:
        """For a stream of times. Released pieces have such ranges, so they stay ranges."""
        if self.clock and kinds.time(self.clock) <= longest:
            cure = f"write {kinds.time(self.clock):g}s for the time, or {self} for the range"
            warn(f"{self.clock} is read as a range of seconds, not minutes and seconds; {cure}")
        for stream in self.inner():
            stream.warn_of_clock(longest)

    def inner(self) -> list["Stream"]:
        """The streams directly inside this one."""
        flat = [m for a in self.arguments for m in (a if isinstance(a, tuple) else [a])]
        return [member for member in flat if isinstance(member, Stream)]

    @property
    def is_timed(self) -> bool:
        """Whether a value depends on when it is read, not just on those before it."""
        return self.name in TIMED or any(stream.is_timed for stream in self.inner())

    def stored(self) -> str | float:
        if self.name:
            return str(self)
        value = self.arguments[0]
        if not isinstance(value, Pitch):
            return float(value)
        if isinstance(named := value.stored(), str):
            return named
        short, exact = (f"{kinds.show(round(value.frequency, digits))}Hz" for digits in (4, 8))
        return short if Pitch.read(short) == value else exact

    def __str__(self) -> str:
        if not self.name:
            return kinds.word(self.stored())
        if self.name in _OPERATORS:
            left, right = self.arguments
            loose = left.name in ("+", "-") and self.name in "*/"
            tight = right.name in ("*", "/") and self.name in "+-"
            first = f"({left})" if loose else left
            second = f"({right})" if right.name in _OPERATORS and not tight else right
            return f"{first} {self.name} {second}"
        words = []
        for (key, kind, default), value in zip(parameters(self.name), self.arguments, strict=True):
            if default is inspect.Parameter.empty:
                words.append(_literal(kind.store(value), kind))
            elif value != (None if default is None else kind.read(default)):
                words.append(f"{key}={_literal(kind.store(value), kind)}")
        return f"{self.name}({', '.join(words)})"

    def __repr__(self) -> str:
        return f"Stream.read({str(self)!r})"

    def _with(self, operator: str, other: Any, swap: bool = False) -> "Stream":
        sides = (Stream.read(other), self) if swap else (self, Stream.read(other))
        result = _shallow(Stream(operator, sides))
        if all(not side.name and isinstance(side.arguments[0], float) for side in sides):
            unit = sides[0].unit or sides[1].unit
            # Times may be divided into a plain number, as in 60 / 500ms.
            kept = "" if operator == "/" and sides[1].unit else unit
            return replace(Stream.read(float(result.values(1)[0])), unit=kept)
        return result

    def __add__(self, other: Any) -> "Stream":
        return self._with("+", other)

    def __sub__(self, other: Any) -> "Stream":
        return self._with("-", other)

    def __mul__(self, other: Any) -> "Stream":
        return self._with("*", other)

    def __truediv__(self, other: Any) -> "Stream":
        return self._with("/", other)

    def __radd__(self, other: Any) -> "Stream":
        return self._with("+", other, swap=True)

    def __rsub__(self, other: Any) -> "Stream":
        return self._with("-", other, swap=True)

    def __rmul__(self, other: Any) -> "Stream":
        return self._with("*", other, swap=True)

    def __rtruediv__(self, other: Any) -> "Stream":
        return self._with("/", other, swap=True)


def _refuse_syllable(text: str) -> None:
    """In double quotes, "la" is a string for an instrument's p-field."""
    if isinstance(text, Quoted) and is_foreign(text):
        raise InputError(f"{quote(text)} is text; write a note's name without quotes")


@commas.watched
def _of_text(text: str) -> Stream:
    _refuse_syllable(text)
    parsed: Stream = parse(text, _of_parsed, function)
    return parsed


def _of_parsed(parsed: Any) -> Stream:
    return Stream.word(parsed) if isinstance(parsed, str) else Stream.read(parsed)


def _depth(stream: Stream) -> int:
    return 1 + max(map(_depth, stream.inner()), default=0)


def _shallow(stream: Stream) -> Stream:
    limits.check(_depth(stream), limits.NESTING, "levels of streams")
    return stream


def _literal(stored: Any, kind: Kind) -> str:
    if isinstance(stored, list):
        return f"[{', '.join(_literal(member, kind) for member in stored)}]"
    if isinstance(stored, numbers.Real) or kind.metavar in (VALUE.metavar, VALUES.metavar):
        return kinds.word(stored)
    plain = re.fullmatch(r"[A-Za-z][\w#]*", stored)
    return stored if plain else json.dumps(stored, ensure_ascii=False)


def _members(value: Any) -> tuple[Stream, ...]:
    if isinstance(value, str | Stream):
        value = [value]
    return tuple(map(Stream.read, kinds.items(value)))


VALUE = Kind(Stream.read, "STREAM", Stream.stored)
VALUES = Kind(_members, "LIST", lambda streams: [stream.stored() for stream in streams])
Value = Annotated[Any, VALUE]
"""A stream, or anything that `Stream.read` takes."""
Values = Annotated[Any, VALUES]


def function(name: str) -> Callable[..., Stream]:
    """The stream function of that name."""
    name = name.lower().replace("quantize", "quantise")
    if name not in NAMES:
        raise InputError(f"there is no stream {quote(name)}; {suggest(name, NAMES)}")
    found: Callable[..., Stream] = getattr(import_module(f"xencs.theory.{NAMES[name]}"), name)
    return found


@cache
def parameters(name: str) -> tuple[tuple[str, Kind, Any], ...]:
    """A stream function's parameters: each one's name, kind and default."""
    _, *given = inspect.signature(inspect.unwrap(function(name))).parameters.values()
    assert all(get_origin(each.annotation) is Annotated for each in given)
    return tuple((each.name, each.annotation.__metadata__[0], each.default) for each in given)


def _as_time(value: Any) -> Any:
    """Where no range may stand, 1:30 can only be a time."""
    if isinstance(value, list | tuple):
        return list(map(_as_time, value))
    return value.clock or value if isinstance(value, Stream) else value


def stream(opener: Callable[Concatenate[Draw, P], Reader]) -> Callable[P, Stream]:
    """Turn a function that opens a reader into one that checks its arguments and gives a Stream.

    Each parameter is annotated with its Kind. A first parameter that is a list may be given as
    several arguments.
    """
    name, whole = opener.__name__, inspect.signature(opener)
    signature = whole.replace(parameters=list(whole.parameters.values())[1:])

    @wraps(opener)
    def describe(*given: Any, **named: Any) -> Stream:
        expected = parameters(name)
        gathers = given and expected[0][1] is VALUES
        if gathers and (isinstance(given[0], str) or not isinstance(given[0], Iterable)):
            given = (given,)
        try:
            bound = signature.bind(*given, **named).arguments
        except TypeError as error:
            usage = ", ".join(key for key, _, _ in expected)
            raise InputError(f"{name}({usage}): {error}") from None
        values = []
        for key, kind, default in expected:
            with at(f"{name}({key})"):
                value = bound.get(key, default)
                value = _as_time(value) if kind.metavar.startswith("TIME") else value
                values.append(None if value is None is default else kind.read(value))
        result = _shallow(Stream(name, tuple(values)))
        with at(f"{name}()"):
            result.open(Draw(Chance(0), 1))
        return result

    describe.__signature__ = signature  # type: ignore[attr-defined]
    return describe

"""Streams as a recipe's parameters: kept within limits, and read into times."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from xencs.base import commas, kinds, limits, units
from xencs.base.arrays import Floats
from xencs.base.errors import InputError, quote, warn
from xencs.base.kinds import Kind
from xencs.theory.pitch import HIGHEST, LOWEST, Pitch
from xencs.theory.streams.core import Draw, Reader, Stream
from xencs.theory.streams.syntax import split

T = TypeVar("T")
_CALL = re.compile(r"[a-z]{4}\s*\(")
"""A stream's name and its bracket; not a pitch such as C(-1)."""
_ANY_LENGTH = 300
"""Seconds that might be meant for a time, even in music that is shorter."""
_LISTS = ("cycle", "oscillate", "choose", "shuffle", "wander", "markov", "line", "sweep")


@dataclass(frozen=True, eq=False)
class Varying(Kind):
    """A number that may be a stream. A constant out of range is refused; a stream is clipped."""

    low: float = -1e12
    high: float = 1e12
    in_hertz: bool = False

    def open(self, stream: Stream, draw: Draw, *names: str | int) -> Reader:
        if self.metavar.startswith("TIME"):
            stream.warn_of_clock(max(draw.duration, _ANY_LENGTH))
        reader = replace(draw, in_hertz=self.in_hertz).open(stream, *names)
        return lambda times: np.clip(reader(times), self.low, self.high)


def listed(stream: Stream) -> Iterator[Stream]:
    """The constants that a stream gives as they are."""
    if not stream.name:
        yield stream
    elif stream.name == "hold":
        yield from listed(stream.arguments[0])
    elif stream.name in _LISTS:
        for member in stream.arguments[0]:
            yield from listed(member)


def _units_in(stream: Stream) -> set[str]:
    return {stream.unit}.union(*map(_units_in, stream.inner()))


def _check_units(stream: Stream, unit: str, is_pitched: bool) -> None:
    wanted = "a pitch" if is_pitched else units.MEASURES.get(unit, "a plain number")
    if strange := sorted(_units_in(stream) & {"bpm", "dB"} - {unit}):
        raise InputError(f"takes {wanted}, not {units.MEASURES[strange[0]]}")
    # Times and frequencies are numbers in any stream, so these can only be warned of.
    for member in listed(stream):
        if member.unit not in ("", "Hz" if is_pitched else unit):
            taken = f"{member.constant(unit == 'Hz'):g}"
            warn(f"{units.MEASURES[member.unit]} is given for {wanted}, and is read as {taken}")
            return


def _warn_of_clipping(stream: Stream, low: float, high: float, unit: str) -> None:
    for member in listed(stream):
        value = member.constant(unit == " Hz")
        if value is not None and not low <= value <= high:
            bound = kinds.show(low if value < low else high)
            warn(
                f"{member} in {quote(str(stream))} is outside {kinds.show(low)} to "
                f"{kinds.show(high)}{unit}, and is taken as {bound}{unit}"
            )
            return


def varying(low: float, high: float, metavar: str = "X", unit: str = "") -> Varying:
    in_hertz = unit == " Hz"

    def read(value: Any) -> Stream:
        stream = Stream.read(value)
        _check_units(stream, kinds.unit_of(metavar, unit), metavar == "PITCH")
        if (constant := stream.constant(in_hertz)) is not None:
            if metavar == "PITCH":
                Pitch.read(constant)
            kinds.within(constant, low, high, unit)
        _warn_of_clipping(stream, low, high, unit)
        return stream

    limit = "" if metavar == "PITCH" else f"{kinds.show(low)} to {kinds.show(high)}{unit}"
    schema = {"type": ["number", "string", "array"]}
    careful = commas.watched(read, decimals=metavar != "N")
    return Varying(careful, f"{metavar}~", Stream.stored, schema, limit, (), low, high, in_hertz)


def plain_if_constant(kind: Varying) -> Varying:
    """For a parameter that was released as a number, and so must stay one where it is."""

    def read(value: Any) -> Stream | float:
        stream: Stream = kind.read(value)
        constant = stream.constant(kind.in_hertz)
        return stream if constant is None else constant

    return replace(kind, read=read, store=lambda value: Stream.read(value).stored())


def each_voice(kind: Kind, most: int = limits.VOICES) -> Kind:
    """Streams that the voices take in turn: a list, or text with commas between them."""

    def read(value: Any) -> tuple[Any, ...]:
        if isinstance(value, str):
            value = split(value, ",")
        members = kinds.items(value, most) if isinstance(value, Iterable) else [value]
        return tuple(map(kind.read, members))

    def store(values: Iterable[Any]) -> list[Any]:
        return [kind.store(value) for value in values]

    careful = commas.watched(read, decimals=kind.metavar != "N~")
    return Kind(careful, kind.metavar, store, kind.schema, kind.limit)


def moving(span: Kind, end: Varying) -> Kind:
    """A range LO:HI whose ends may be streams. If neither is, `span` reads it."""

    def read(value: Any) -> tuple[Any, Any]:
        members = value if isinstance(value, list | tuple) else [value]
        if not any(isinstance(m, Stream) or _CALL.search(str(m)) for m in members):
            low, high = span.read(value)
            return low, high
        streams = [Stream.read(member) for member in members]
        if len(streams) == 1:
            streams = list(streams[0].arguments) if streams[0].name == "uniform" else streams * 2
        if len(streams) != 2:
            raise InputError(f"expected two ends, LO:HI, not {len(streams)}")
        low, high = map(end.read, streams)
        return (low, high) if low.name or high.name else read([low.stored(), high.stored()])

    def store(ends: tuple[Any, Any]) -> Any:
        if not isinstance(ends[0], Stream):
            return span.store(ends)
        is_one = ends[0] == ends[1] and ends[0].name != "uniform"
        return str(ends[0]) if is_one else f"uniform({ends[0]}, {ends[1]})"

    return replace(span, read=read, store=store, metavar=f"{span.metavar}~")


def in_turn(values: Sequence[T], voice: int) -> T:
    return values[voice % len(values)]


PITCHES = varying(LOWEST, HIGHEST, "PITCH")
LEVELS = varying(0, 1)
DENSITY = varying(0.01, 2000)


def succession(
    lengths: Reader,
    timed: bool,
    *,
    until: float = np.inf,
    count: int | None = None,
    what: str = "notes",
) -> tuple[Floats, Floats]:
    """The starts and lengths of events that follow one another, up to a time or a count.

    A `timed` reader is asked for each length at the moment when it begins.
    """
    starts: list[Floats] = [np.empty(0)]
    spans: list[Floats] = [np.empty(0)]
    now, done = 0.0, 0
    most = limits.TIMED_EVENTS if timed else limits.NOTES
    while now < until - 1e-9 and (count is None or done < count):
        if done >= most:
            raise InputError(f"this makes more {what} than the limit of {most:,}")
        block = lengths(np.full(1 if timed else 1024, now))
        edges = np.cumsum(np.concatenate([[now], block]))
        starts.append(edges[:-1])
        spans.append(block)
        now, done = float(edges[-1]), done + len(block)
    start, span = np.concatenate(starts)[:count], np.concatenate(spans)[:count]
    return start[start < until - 1e-9], span[start < until - 1e-9]

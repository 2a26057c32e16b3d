"""Streams that follow the clock, or another stream."""

from collections.abc import Callable
from dataclasses import replace
from typing import Annotated, Any

import numpy as np

from xencs.base import kinds, units
from xencs.base.arrays import Floats
from xencs.base.errors import InputError
from xencs.theory.streams.core import VALUE, Draw, Reader, Stream, Value, Values, stream
from xencs.theory.streams.lists import pick_from

Period = Annotated[float, kinds.seconds(1e-5)]


def _read_periods(value: Any) -> Stream:
    (periods := Stream.read(value)).warn_of_clock()
    return periods


_PERIODS = replace(VALUE, read=_read_periods)


_Times = Annotated[tuple[float, ...] | None, kinds.several(kinds.seconds(0))]


def _envelope(
    draw: Draw, values: Values, times: _Times, between: Callable[[Floats, Floats, Floats], Floats]
) -> Reader:
    """`between` is given the values before and after a moment, and the share of the way."""
    marks = np.array(times) if times else np.linspace(0, draw.duration, len(values))
    if len(marks) != len(values) or (np.diff(marks) < 0).any():
        raise InputError("give one time for each value, in rising order")
    before, after = pick_from(draw, values), pick_from(draw, values)

    def read(now: Floats) -> Floats:
        place = np.interp(now, marks, np.arange(len(marks)))
        index = place.astype(np.int64)
        first, last = before(index, now), after(np.minimum(index + 1, len(marks) - 1), now)
        return between(first, last, place - index)

    return read


@stream
def line(draw: Draw, values: Values, times: _Times = None) -> Reader:
    """An envelope: straight lines through the values, spread over the length or at `times`."""
    return _envelope(draw, values, times, lambda first, last, share: first + (last - first) * share)


@stream
def sweep(draw: Draw, values: Values, times: _Times = None) -> Reader:
    """Like `line`, but by equal ratios: a frequency takes as long over each octave."""

    def between(first: Floats, last: Floats, share: Floats) -> Floats:
        if (first <= 0).any() or (last <= 0).any():
            raise InputError("a sweep goes by ratios, so its values must be above 0; use line")
        return np.asarray(first * (last / first) ** share)

    return _envelope(draw, values, times, between)


@stream
def sine(
    draw: Draw,
    low: Value,
    high: Value,
    period: Annotated[Any, _PERIODS],
    phase: Annotated[float, kinds.FRACTION] = 0,
) -> Reader:
    """A wave from `low` to `high` and back every `period` seconds."""
    if period.unit in ("bpm", "dB"):
        raise InputError(f"the period is a time, not {units.MEASURES[period.unit]}")
    lows, highs, periods = (draw.open(each, n) for n, each in enumerate((low, high, period)))
    turns, last = phase, 0.0

    def read(times: Floats) -> Floats:
        nonlocal turns, last
        gained = np.diff(times, prepend=last) / np.maximum(periods(times), 1e-5)
        angles = np.cumsum(np.concatenate([[turns], gained]))[1:]
        if len(times):
            turns, last = float(angles[-1]), float(times[-1])
        floor = lows(times)
        return np.asarray(floor + (highs(times) - floor) * (1 - np.cos(2 * np.pi * angles)) / 2)

    return read


@stream
def hold(draw: Draw, of: Value, seconds: Period) -> Reader:
    """Keeps each value of another stream for a time."""
    source, slot, held = draw.open(of, 0), -1.0, 0.0

    def read(times: Floats) -> Floats:
        nonlocal slot, held
        slots = np.floor(times / seconds + 1e-9)
        fresh = np.diff(slots, prepend=slot) != 0
        values = np.concatenate([[held], source(slots[fresh] * seconds)])[np.cumsum(fresh)]
        if len(times):
            slot, held = float(slots[-1]), float(values[-1])
        return np.asarray(values)

    return read


@stream
def mask(draw: Draw, low: Value, high: Value, of: Value = "uniform(0, 1)") -> Reader:
    """A tendency mask: a stream between 0 and 1, stretched between two moving bounds."""
    lows, highs, shares = (draw.open(each, n) for n, each in enumerate((low, high, of)))

    def read(times: Floats) -> Floats:
        floor = lows(times)
        return np.asarray(floor + (highs(times) - floor) * np.clip(shares(times), 0, 1))

    return read


@stream
def layer(
    draw: Draw, name: Annotated[str, kinds.TEXT], column: Annotated[str, kinds.TEXT] = "pitch"
) -> Reader:
    """In a piece: the pitch, or another column, of the latest event in another layer."""
    neighbour = draw.chance.neighbours

    def read(times: Floats) -> Floats:
        if neighbour is None:
            raise InputError("layer() has a meaning only inside a piece")
        starts, values = neighbour(name, column)
        latest = values[np.maximum(np.searchsorted(starts, times + 1e-6) - 1, 0)]
        return draw.from_midi(latest) if column == "pitch" else latest

    return read

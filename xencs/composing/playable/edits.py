"""Changes to the lines of a model, which is composed once to find them and again to make them."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from typing import Any

import numpy as np

from xencs.base.arrays import Array, Bools, Columns, Floats
from xencs.base.context import holding
from xencs.base.errors import InputError
from xencs.composing.casting import played_as
from xencs.composing.line import Line

Edits = Mapping[int, Columns]
"""By a line's `origin`, its new notes: the `row` that each is made from, and what is changed."""
_OCTAVES = np.arange(11)
ANY_OCTAVE = 2 ** len(_OCTAVES) - 1
_edits = ContextVar[Edits | None]("edits", default=None)


@contextmanager
def making(edits: Edits) -> Iterator[None]:
    with holding(_edits, edits):
        yield


def is_mending() -> bool:
    return _edits.get() is not None


def octaves(pitch: Floats, has: Callable[[Floats], Bools], goal: Floats | None = None) -> Columns:
    """The column that says to which octaves a mend may move each note, if one is being made.

    A glissando that ends in the scale must still do so.
    """
    if not is_mending():
        return {}

    def bits(lowest: Floats) -> Array:
        distinct, which = np.unique(lowest.round(6), return_inverse=True)
        every = distinct[:, None] + 12 * _OCTAVES
        return np.asarray((has(every.ravel()).reshape(every.shape) @ 2**_OCTAVES)[which])

    found = bits(lowest := pitch.round(6) % 12)
    if goal is not None:
        found &= np.where(has(goal), bits(lowest + goal - pitch), ANY_OCTAVE)
    return {"octaves": found}


def _edited(line: Line, new: Columns) -> Line:
    def column(values: Any) -> Array:
        return np.broadcast_to(values, line.start.shape)

    rows = new["row"]
    more = {name: values[rows] for name, values in line.more.items()}
    more |= {name: new[name] for name in ("phrase", "technique", "pedal") if name in new}
    edited = replace(
        line,
        start=line.start[rows] + new["delay"],
        duration=new["duration"],
        pitch=new["pitch"],
        amplitude=column(line.amplitude)[rows],
        pan=column(line.pan)[rows],
        step=None if line.step is None else new["step"],
        glide=None if line.glide is None else new["pitch"] + new["rise"],
        levels=None if line.levels is None else line.levels[rows],
        more=more,
    )
    if np.array_equal(timbre := column(line.timbre)[rows], new["timbre"]):
        return replace(edited, timbre=timbre)
    return played_as(edited, new["timbre"])


def edited(lines: Sequence[Line]) -> list[Line]:
    """While mends are made, each line is numbered in a column, by which it is known again."""
    if (edits := _edits.get()) is None:
        return list(lines)
    found = []
    for number, line in enumerate(lines):
        line = replace(line, more={**line.more, "origin": np.full(len(line.start), number)})
        found.append(_edited(line, edits[number]) if number in edits else line)
    if not any(len(line.start) for line in found):
        cause = "no note is left, as its players are busy in another layer; leave them more time"
        raise InputError(cause, key="playable")
    return found

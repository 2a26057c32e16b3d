"""A part as the i statements of a Csound score, lined up in columns."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xencs.base.arrays import Array
from xencs.base.frozen import frozen
from xencs.csound.clock import Clock
from xencs.csound.pages import Shelf
from xencs.csound.templating import comment
from xencs.score import Part


def _aligned(values: Array) -> list[str]:
    """A column of numbers with as many decimals as any needs, up to nine, all one width."""
    if values.dtype.kind == "U":
        return [f'"{value}"' for value in values.tolist()]
    rounded = np.round(values.astype(float), 9) + 0.0
    places = next(n for n in range(10) if np.array_equal(np.round(rounded, n), rounded))
    width = max(len(f"{end:.{places}f}") for end in (rounded.min(), rounded.max()))
    return [f"{value:{width}.{places}f}" for value in rounded.tolist()]


def _rounded(column: Array) -> Array:
    return column if column.dtype.kind == "U" else np.round(column.astype(float), 6)


def _unambiguous(starts: Array, clock: Clock) -> Array:
    """A note halfway between two blocks must go to the same one wherever it is moved."""
    blocks = starts * clock.sr / clock.block + 0.5
    is_tie = np.abs(blocks - np.rint(blocks)) < 1e-6
    return np.asarray(starts + is_tie * np.where(blocks >= np.rint(blocks), 1e-8, -1e-8))


@frozen
class Statements:
    """Notes in order of time, in seconds."""

    part: Part
    title: str
    instruments: Array
    starts: Array
    lengths: Array
    fields: dict[str, Array]
    labels: Array

    @classmethod
    def of(cls, part: Part, clock: Clock, shelf: Shelf | None) -> "Statements":
        if shelf and part.pages:
            start, length, *columns = shelf.columns
            starts, ends = start, start + length
            fields = dict(zip(["where", "count", "table", *part.fields], columns, strict=False))
        elif part.standing:
            starts, ends = np.array([0]), np.array([clock.frames])
            fields = {name: part.notes[name] for name in part.fields}
        else:
            starts = clock.samples(part.notes["start"], part.aligned)
            ends = clock.samples(part.notes["start"] + part.notes["duration"], part.aligned)
            fields = {name: part.notes[name] for name in part.fields}
        # Csound rounds the start and the length each, and must not be led past the end by that.
        room = clock.frames - np.rint(starts / clock.block) * clock.block
        lengths = np.minimum(ends - starts, room)
        every = cls(
            part,
            part.name,
            part.notes.get("instrument", np.full(len(starts), part.instrument)),
            clock.seconds(starts),
            clock.seconds(lengths),
            {name: _rounded(column) for name, column in fields.items()},
            part.notes.get("label", np.full(len(starts), "")),
        )
        order = np.argsort(starts, kind="stable")
        return every.only(order[(lengths[order] > 0) & (starts[order] >= 0)])

    def only(self, rows: Array | slice) -> "Statements":
        columns = (self.instruments[rows], self.starts[rows], self.lengths[rows])
        fields = {name: column[rows] for name, column in self.fields.items()}
        return Statements(self.part, self.title, *columns, fields, self.labels[rows])

    def moved(self, blocks: int, clock: Clock) -> "Statements":
        if not blocks:
            return self
        starts = _unambiguous(self.starts, clock) + blocks * clock.block / clock.sr
        return replace(self, starts=np.maximum(starts, 0))

    def renamed(self, track: str, suffix: str) -> "Statements":
        names = np.char.add(self.instruments, suffix)
        return replace(self, title=f"{track}: {self.title}", instruments=names)

    def lines(self) -> Iterator[str]:
        titles = [comment(title) for title in ("start", "duration", *self.fields)]
        for at in range(0, len(self.starts), 10_000):
            rows = self.only(slice(at, at + 10_000))
            names = [f"i {n}" if n.isdigit() else f'i "{n}"' for n in rows.instruments.tolist()]
            cells = [_aligned(c) for c in (rows.starts, rows.lengths, *rows.fields.values())]
            widths = (max(map(len, [title, *c])) for title, c in zip(titles, cells, strict=True))
            layout = f"{{:<{max(map(len, names))}}}" + "".join(f"  {{:>{w}}}" for w in widths)
            labels = rows.labels.tolist()
            safe = {label: f"  ; {comment(label)}" if label else "" for label in set(labels)}
            yield layout.format(";", *titles)
            yield "\n".join(map((layout + "{}").format, names, *cells, map(safe.get, labels)))

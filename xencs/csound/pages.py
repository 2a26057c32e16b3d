"""Where a score's bulk data goes: into the .csd when short, into a file beside it when long."""

import heapq
import math
import os
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from pathlib import Path

import numpy as np
import xxhash

from xencs.base.arrays import Array
from xencs.base.frozen import frozen
from xencs.score import Page

INLINE = 60_000
"""The most values that a .csd holds itself."""
TABLE = 1000
"""Values in one f statement. Past about 2,000, Csound misreads them or hangs."""
_WHERE, _TABLE = 2, 4
"""Rows of a shelf's columns: where a page is kept, and the table that it is loaded into."""


@frozen
class Shelf:
    """Pages put away, with the columns of the notes that play them."""

    columns: Array
    """Start and length in samples, then the p-fields."""
    tables: list[tuple[int, Array]]
    file: Path | None
    sixteen_bit: bool
    next_table: int
    """The first table number that is still free."""

    def from_table(self, first: int) -> "Shelf":
        """With its tables numbered from `first`, where they were from 0."""
        columns = self.columns.copy()
        columns[[_TABLE] if self.file else [_WHERE, _TABLE]] += first
        tables = [(first + number, values) for number, values in self.tables]
        return replace(self, columns=columns, tables=tables, next_table=first + self.next_table)

    def only(self, firsts: Array, counts: Array) -> "Shelf":
        """Without the tables that these pages do not use."""
        if not self.tables:
            return self
        pages = zip(firsts.astype(int).tolist(), counts.tolist(), strict=True)
        used = {first + n for first, count in pages for n in range(math.ceil(count / TABLE))}
        return replace(self, tables=[table for table in self.tables if table[0] in used])

    def statements(self) -> Iterator[str]:
        for number, values in self.tables:
            yield f"f {number} 0 -{len(values)} -2 " + " ".join(
                np.format_float_positional(value, trim="-") if value % 1 else str(int(value))
                for value in values
            )


def _turns(starts: Array, ends: Array) -> Array:
    """A small number for each note, such that notes which overlap never share one."""
    turns = np.zeros(len(starts), np.int64)
    busy: list[tuple[float, int]] = []
    for index in np.argsort(starts, kind="stable").tolist():
        turn = heapq.heappop(busy)[1] if busy and busy[0][0] < starts[index] else len(busy)
        heapq.heappush(busy, (ends[index], turn))
        turns[index] = turn
    return turns


def shelve(pages: Iterator[Page], file: Path) -> Shelf:
    held: list[Page] = []
    count = 0
    for page in pages:
        held.append(page)
        count += len(page.values)
        if count > INLINE:
            break
    sixteen_bit = bool(held) and held[0].values.dtype == np.int16
    rows: list[tuple[float, ...]] = []
    tables: list[tuple[int, Array]] = []
    if count <= INLINE:
        for page in held:
            number, size = len(tables), len(page.values)
            rows.append((page.start, page.length, number, size, *page.fields))
            for index, at in enumerate(range(0, size, TABLE)):
                tables.append((number + index, page.values[at : at + TABLE]))
    else:
        spare = file.with_name(os.urandom(8).hex())
        with spare.open("wb") as out:
            offset, checksum = 0, xxhash.xxh3_64()
            for page in chain(held, pages):
                rows.append((page.start, page.length, offset, len(page.values), *page.fields))
                out.write(data := np.ascontiguousarray(page.values).data)
                checksum.update(data)
                offset += len(page.values)
        # Csound looks in the current folder first, where it must not find other data of this name.
        file = spare.replace(file.with_stem(f"{file.stem}-{checksum.hexdigest()}"))
    columns = np.array(rows, dtype=float).T if rows else np.empty((4, 0))
    turns = len(tables) + _turns(columns[0], columns[0] + columns[1])
    next_table = int(turns.max(initial=0)) + 1
    columns = np.insert(columns, _TABLE, turns, axis=0)
    return Shelf(columns, tables, file if count > INLINE else None, sixteen_bit, next_table)

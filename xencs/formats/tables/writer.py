"""A score's events as CSV and JSON, written a chunk at a time."""

import csv
import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from xencs.base.arrays import Array
from xencs.score import Score

FIRST = ("start", "duration", "frequency", "amplitude")
_PRIVATE = ("instrument", "program", "seed", "step")


def _values(column: Array) -> list[Any]:
    values: list[Any] = (np.round(column, 9) if column.dtype.kind == "f" else column).tolist()
    return values


def _chunks(score: Score) -> Iterator[dict[str, list[Any]]]:
    for events in score.events():
        names = [name for name in dict.fromkeys([*FIRST, *events]) if name not in _PRIVATE]
        for at in range(0, len(events["start"]), 20_000):
            yield {name: _values(events[name][at : at + 20_000]) for name in names}


def rows(score: Score) -> Iterator[dict[str, Any]]:
    for chunk in _chunks(score):
        yield from (dict(zip(chunk, row, strict=True)) for row in zip(*chunk.values(), strict=True))


def _inert(text: str) -> str:
    """A spreadsheet runs a cell that starts like a formula; an apostrophe keeps it text."""
    return f"'{text}" if text.startswith(("=", "+", "-", "@", "\t", "\r")) else text


def write_csv(score: Score, path: Path) -> None:
    names = [
        name for name in dict.fromkeys([*FIRST, *score.listing.columns()]) if name not in _PRIVATE
    ]
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(_inert, names))
        for chunk in _chunks(score):
            columns = [chunk.get(name, [""] * len(chunk["start"])) for name in names]
            columns = [list(map(_inert, c)) if isinstance(c[0], str) else c for c in columns]
            writer.writerows(zip(*columns, strict=True))


def write_json(score: Score, path: Path, head: Mapping[str, Any]) -> None:
    """One object: the keys of `head`, then `events`, one to a line."""
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write(json.dumps(head)[:-1] + ', "events": [')
        gap = "\n"
        for row in rows(score):
            file.write(gap + json.dumps(row))
            gap = ",\n"
        file.write("\n]}\n")

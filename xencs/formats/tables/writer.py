"""A score's events as CSV and JSON, written a chunk at a time."""

import csv
import json
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from xencs.base.arrays import Array, Columns
from xencs.formats.tables import timing
from xencs.score import Listing, Score

FIRST = ("start", "duration", "frequency", "amplitude")
_PRIVATE = ("instrument", "program", "seed", "signs", "step")


def _values(column: Array) -> list[Any]:
    values: list[Any] = (np.round(column, 9) if column.dtype.kind == "f" else column).tolist()
    return values


class _Written:
    """The further columns of written notes, from which `xencs notes` makes the same score."""

    def __init__(self, listing: Listing) -> None:
        self._timing = timing.columns(listing)
        heading = {"title": listing.layout.title, "composer": listing.layout.composer}
        self._heading = {name: text for name, text in heading.items() if text}
        self._people = [
            (part.staff.layer, part.name, person.name)
            for person in listing.people()
            for part in person.parts
            if part.staff and not person.is_line
        ]
        self.names = ["ff", *["played_by"] * bool(self._people), *self._timing, *self._heading]

    def added_to(self, events: Columns) -> Columns:
        starts, texts = events["start"], dict(self._heading)
        if "layer" in events:
            layer, ending = events["layer"][0], f": {events['part'][0]}"
            own = (who for at, part, who in self._people if at == layer and part.endswith(ending))
            texts["played_by"] = next(own, "")
        more = {name: np.full(len(starts), text) for name, text in texts.items()}
        return {**events, **more, **{name: cells(starts) for name, cells in self._timing.items()}}


def _chunks(score: Score, written: _Written | None) -> Iterator[dict[str, list[Any]]]:
    silent = {inset.name for inset in score.listing.insets if not inset.is_heard}
    for events in score.events():
        if written and "ff" in events and len(events["start"]):
            is_heard = "layer" not in events or events["layer"][0] not in silent
            events = written.added_to(events) if is_heard else events
        names = _in_order(events, written)
        for at in range(0, len(events["start"]), 20_000):
            yield {name: _values(events[name][at : at + 20_000]) for name in names}


def _in_order(names: Iterable[str], written: _Written | None) -> list[str]:
    last = ["accent", "ff", *(written.names if written else ())]
    shown = [name for name in dict.fromkeys([*FIRST, *names]) if name not in _PRIVATE]
    return sorted(shown, key=lambda name: last.index(name) if name in last else -1)


def _written(score: Score) -> _Written | None:
    return _Written(score.listing) if score.staves() else None


def rows(score: Score) -> Iterator[dict[str, Any]]:
    for chunk in _chunks(score, _written(score)):
        yield from (dict(zip(chunk, row, strict=True)) for row in zip(*chunk.values(), strict=True))


def _inert(text: str) -> str:
    """A spreadsheet runs a cell that starts like a formula; an apostrophe keeps it text."""
    return f"'{text}" if text.startswith(("=", "+", "-", "@", "\t", "\r")) else text


def write_csv(score: Score, path: Path) -> None:
    written = _written(score)
    names = _in_order([*score.listing.columns(), *(written.names if written else ())], written)
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(_inert, names))
        for chunk in _chunks(score, written):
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

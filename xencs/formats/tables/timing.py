"""The columns that hold a score's metres, tempos and marks, with cells such as "5/8 from 12.5".

Each row has the one that is in force, and any others since the attack before. A part's first and
last rows have them all. So rows may be sorted or deleted, and the bars stay.
"""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from xencs.base import kinds
from xencs.base.arrays import Array, Floats
from xencs.base.errors import InputError
from xencs.base.omissions import leave_out
from xencs.score import Listing
from xencs.score.layout import Layout, Metre

READERS: dict[str, Callable[[str], Any]] = {
    "metre": Metre.read,
    "tempo": kinds.real(0.01, 10**9).read,
    "mark": str,
}
_AND = " | "
_LONGEST = 30_000
"""Characters that fit a spreadsheet's cell. A longer list gives only its length."""


def _column(changes: Sequence[tuple[float, object]], attacks: Floats) -> Callable[[Floats], Array]:
    """From the starts of a part's notes to their cells. The last attack has all that follow it."""
    texts = [f"{str(what).replace('|', '/')} from {kinds.show(round(t, 7))}" for t, what in changes]
    ends = np.searchsorted([time for time, _ in changes], attacks + 1e-6)
    firsts = np.minimum(np.append(0, ends[:-1]), ends - 1).clip(0)
    spans, which = np.unique(
        [firsts, np.append(ends[:-1], len(texts))], axis=1, return_inverse=True
    )
    cells = np.array([_AND.join(texts[first:end]) for first, end in spans.T], object)
    every = _AND.join(texts)

    def cells_of(starts: Floats) -> Array:
        found = cells[which.ravel()[np.searchsorted(attacks, starts)]]
        for row in {0, len(found) - 1}:
            found[row] = (
                every if len(every) <= _LONGEST else f"{found[row]}{_AND}{len(texts)} in all"
            )
        return np.asarray(found)

    return cells_of


def columns(listing: Listing) -> dict[str, Callable[[Floats], Array]]:
    """Those that have something to say. It must have written notes."""
    attacks = np.unique(np.concatenate([part.notes["start"] for part in listing.staves()]))
    timeline = listing.timeline.since(listing.first)
    metres = timeline.changes_of_metre(timeline.ticks(listing.end - listing.first))
    changes: dict[str, Sequence[tuple[float, object]]] = {
        "metre": [(float(timeline.seconds(tick)), metre) for tick, metre in metres],
        "tempo": [(time, f"{tempo:.10g}") for time, tempo in timeline.tempos],
        "mark": listing.marks_heard(),
    }
    return {name: _column(own, attacks) for name, own in changes.items() if own}


def _changes(name: str, cells: Iterable[str]) -> list[tuple[float, Any]]:
    """Two cells that disagree about one moment are both marks; of others, the first counts."""
    found: dict[object, tuple[float, Any]] = {}
    stated = 0
    for text in dict.fromkeys(each.strip() for cell in cells for each in cell.split("|")):
        if count := re.fullmatch(r"(\d{1,9}) in all", text):
            stated = int(count[1])
            continue
        change = None
        if said := re.fullmatch(r"(?i)(.+) from (.+)", text):
            with suppress(InputError):
                change = kinds.seconds(0, 10**7).read(said[2]), READERS[name](said[1])
        leave_out(
            f"cells of {name} that are not as xencs writes them", bool(text) and not change, text
        )
        if change and found.setdefault(change if name == "mark" else change[0], change) != change:
            leave_out(f"cells of {name} that disagree with an earlier row", example=text)
    leave_out(f"changes of {name} that only deleted rows held", max(stated - len(found), 0))
    return sorted(found.values(), key=lambda change: change[0])


def layout_of(cells: Mapping[str, Iterable[str]]) -> Layout:
    """The first metre and tempo hold from the start, even if the rows before them are gone."""
    metres, tempos, marks = (_changes(name, cells.get(name, ())) for name in READERS)
    for changes in (metres, tempos):
        changes[:0] = [(0.0, value) for time, value in changes[:1] if time]
    return Layout(
        tempos=tuple(tempos),
        metres=tuple(metres),
        marks=tuple(marks) or None,
        has_pulse=bool(tempos),
    )

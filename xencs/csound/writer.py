"""From a Score to a .csd that people can read, or to an .orc and a .sco."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from xencs.arrays import Array, Ints
from xencs.csound.clock import Clock
from xencs.csound.frames import comment, template
from xencs.csound.pages import Shelf, shelve
from xencs.files import resource
from xencs.score import Part, Score

FIRST_TABLE = 1000


@dataclass(frozen=True, slots=True)
class Script:
    """A score made ready for Csound, with its data files written."""

    clock: Clock
    data_files: tuple[Path, ...]
    context: dict[str, Any]

    def text(self, ending: str, heading: Sequence[str]) -> Iterator[str]:
        """The .csd, .orc or .sco, in pieces."""
        return template(f"piece{ending}.j2").generate(heading=heading, **self.context)


def _aligned(values: Array) -> list[str]:
    """A column of numbers with as many decimals as any needs, up to six, all one width."""
    rounded = np.round(values.astype(float), 6) + 0.0
    places = next(n for n in range(7) if np.array_equal(np.round(rounded, n), rounded))
    width = max(len(f"{end:.{places}f}") for end in (rounded.min(), rounded.max()))
    return [f"{value:{width}.{places}f}" for value in rounded.tolist()]


def _lines(
    clock: Clock, part: Part, names: Array, starts: Ints, ends: Ints, fields: Sequence[Array]
) -> Iterator[str]:
    """The part's i statements under a line of column titles."""
    lengths = np.minimum(ends, clock.frames) - starts
    order = np.argsort(starts, kind="stable")
    order = order[lengths[order] > 0]
    titles = ["start", "duration", *(["where", "count"] if part.pages else []), *part.fields]
    columns = [clock.seconds(starts), clock.seconds(lengths), *fields]
    for at in range(0, len(order), 10_000):
        rows = order[at : at + 10_000]
        cells = [[f'i "{name}"' for name in names[rows]], *(_aligned(c[rows]) for c in columns)]
        widths = [max(map(len, cells[0]))]
        widths += [max(len(t), len(c[0])) for t, c in zip(titles, cells[1:], strict=True)]
        layout = f"{{:<{widths[0]}}}" + "".join(f"  {{:>{width}}}" for width in widths[1:])
        if "label" in part.notes:
            labels = part.notes["label"][rows].tolist()
            safe = {label: f"  ; {comment(label)}" if label else "" for label in set(labels)}
            cells.append([safe[label] for label in labels])
        else:
            cells.append([""] * len(rows))
        yield layout.format(";", *map(comment, titles))
        yield "\n".join(map((layout + "{}").format, *cells))


def _statements(clock: Clock, part: Part, shelf: Shelf | None) -> Iterator[str]:
    if shelf:
        start, length, *fields = shelf.notes.values()
        starts, ends = start.astype(np.int64), (start + length).astype(np.int64)
    else:
        starts = clock.samples(part.notes["start"], part.aligned)
        ends = clock.samples(part.notes["start"] + part.notes["duration"], part.aligned)
        fields = [part.notes[name] for name in part.fields]
    names = part.notes.get("instrument", np.full(len(starts), part.instrument))
    yield from _lines(clock, part, names, starts, ends, fields)


def _code(score: Score, shelf: Shelf | None) -> str:
    """The score's constants and instruments."""
    constants = [("giGain", score.gain, "overall level"), *score.orchestra.constants]
    sections = [template("constants.orc.j2").render(constants=constants)]
    if shelf:
        sections.append(template("pages.orc.j2").render(shelf=shelf))
    for name in score.orchestra.files:
        if name.endswith(".j2"):
            sections.append(template(name).render(score.orchestra.data))
        else:
            sections.append((resource("orchestras") / name).read_text(encoding="utf-8"))
    return "\n".join(sections)


def prepare(score: Score, folder: Path, stem: str) -> Script:
    """Work out the score's clock and put its pages away; data files go to `folder`."""
    clock = Clock.of(score)
    paged = next((part for part in score.parts if part.pages), None)
    shelf = None
    if paged and paged.pages:
        shelf = shelve(paged.pages(clock.block), folder / f"{stem}.data", FIRST_TABLE)

    def sections() -> Iterator[tuple[str, Iterator[str]]]:
        for part in score.parts:
            yield part.name, _statements(clock, part, shelf if part.pages else None)
        if shelf and shelf.tables:
            yield f"The data that {comment(paged and paged.name)} plays", shelf.statements()

    context = {
        "score": score,
        "clock": clock,
        "end": clock.frames / clock.sr,
        "sample_accurate": any(not (part.aligned or part.pages) for part in score.parts),
        "code": _code(score, shelf),
        "sections": sections,
    }
    return Script(clock, (shelf.file,) if shelf and shelf.file else (), context)

"""Books as PDFs, by the LilyPond program, on all cores."""

import os
import re
import shutil
import subprocess
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

from xencs.base.cores import cores
from xencs.base.errors import RenderError, at, warn
from xencs.base.scratch import Scratch
from xencs.formats.engraving.ly.book import Source
from xencs.formats.notation.document import Book
from xencs.formats.notation.sheet import Sheet

_OLDEST = (2, 24)
_HEAP = {"GC_INITIAL_HEAP_SIZE": "400M"}
"""Collecting garbage less often saves a quarter of the time."""
_TRIES = 8
_MOST_ROOM, _MOST_SPARE = 6, 30
"""Times its height that a staff may take; and staff spaces between systems."""


@cache
def _version(program: str) -> tuple[int, ...]:
    with suppress(OSError):
        told = subprocess.run([program, "--version"], capture_output=True, text=True).stdout
        if found := re.search(r"LilyPond (\d+)\.(\d+)\.(\d+)", told):
            return tuple(map(int, found.groups()))
    return ()


def _compiled_code(program: str) -> dict[str, str]:
    """Debian 12's LilyPond does not find its own, and then takes three times as long to start."""
    place = "lib/*/lilypond/{}.{}.{}/ccache".format(*_version(program))
    found = next(Path(program).resolve().parent.parent.glob(place), None)
    return {"GUILE_LOAD_COMPILED_PATH": str(found)} if found else {}


def program() -> str | None:
    """The one that XENCS_LILYPOND names; else the system's."""
    found = shutil.which(os.environ.get("XENCS_LILYPOND") or "lilypond")
    return found if found and _version(found) >= _OLDEST else None


def _shares(sizes: dict[str, int]) -> list[list[str]]:
    """Files for each core, of about equal work. Each process takes a second to start."""
    shares = [list[str]() for _ in range(min(cores(), len(sizes)))]
    for name in sorted(sizes, key=sizes.__getitem__, reverse=True):
        min(shares, key=lambda share: sum(map(sizes.__getitem__, share))).append(name)
    return shares


class _Fit(NamedTuple):
    width: float
    """Of the widest line, as a share of the room."""
    excess: float
    """Staff spaces by which a page is too full."""


def _fits(log: str) -> Iterator[_Fit]:
    """One for each file. house.ily ends its messages with the width."""
    for told, width in re.findall(r"(?s)(.*?)widest line: ([\d.]+)", log):
        excesses = re.findall(r"over-full page by ([\d.]+)", told)
        yield _Fit(float(width), max(map(float, excesses), default=0))


def _warn_of_lost_letters(log: str) -> None:
    for code in sorted(set(re.findall(r"no glyph for character.*?U\+([0-9A-F]+)", log))):
        warn(f"the PDF leaves out {chr(int(code, 16))!r}: install a font that has it")


def _start(program: str, folder: Path, names: Sequence[str]) -> subprocess.Popen[bytes]:
    quicker = _HEAP | _compiled_code(program)
    with (folder / f"{names[0]}.log").open("wb") as log:
        return subprocess.Popen(
            [program, "--loglevel=WARN", *(f"{name}.ly" for name in names)],
            cwd=folder,
            env=quicker | dict(os.environ) | {"SOURCE_DATE_EPOCH": "0", "LANGUAGE": "en"},
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
        )


def _run(program: str, folder: Path, texts: dict[str, str]) -> dict[str, _Fit]:
    """Leaves a .pdf of each name."""
    for name, text in texts.items():
        (folder / f"{name}.ly").write_text(text, encoding="utf-8")
    shares, found = _shares({name: len(text) for name, text in texts.items()}), dict[str, _Fit]()
    with ExitStack() as running:
        processes = [running.enter_context(_start(program, folder, share)) for share in shares]
        for process in processes:
            running.callback(process.kill)
        for process, share in zip(processes, shares, strict=True):
            status, log = process.wait(), (folder / f"{share[0]}.log").read_text("utf-8", "replace")
            if status:
                cause = [*re.findall(r"(?<!programming )error: (.*)", log), f"status {status}"][0]
                raise RenderError(f"LilyPond failed: {cause[:200]}; write a .musicxml instead")
            _warn_of_lost_letters(log)
            found |= dict(zip(share, _fits(log), strict=True))
    return found


def _roomier(source: Source, sheet: Sheet, spare: float, fit: _Fit) -> tuple[Sheet, float]:
    """A page that could hold any one system only needs fewer of them."""
    if fit.width <= 1 and source.staves * _MOST_ROOM < sheet.room() and spare < _MOST_SPARE:
        return sheet, 2 * spare + fit.excess / 3 + 1.5
    with at(source.book.player):
        return sheet.roomier(max(fit.width, 1 + fit.excess / 4 / sheet.room()) + 0.03), spare


def engraved(program: str, books: Sequence[Book]) -> list[bytes]:
    """A book whose music overflows a page is engraved again, with more room."""
    sources = {str(number): Source(book) for number, book in enumerate(books)}
    tries = {name: (each.book.sheet.holding(each.staves), 0.0) for name, each in sources.items()}
    with Scratch() as folder:
        for _ in range(_TRIES):
            fits = _run(program, folder, {n: sources[n].text(*own) for n, own in tries.items()})
            tries = {
                name: _roomier(sources[name], *tries[name], fit)
                for name, fit in fits.items()
                if fit.width > 1 or fit.excess
            }
            if not tries:
                return [_undated((folder / f"{name}.pdf").read_bytes()) for name in sources]
    raise RenderError("the music does not fit its pages; choose larger paper or smaller staves")


def _undated(pdf: bytes) -> bytes:
    """So that the same music gives the same file. Its length must stay as it is."""
    dated = rb"/CreationDate ?\(D:[^)]*\)|/ID \[<\w+><\w+>\]"
    return re.sub(dated, lambda found: b" " * len(found[0]), pdf)

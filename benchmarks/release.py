"""Against release 0.2 (commit 8c2fd39), whose `xencs` command XENCS_RELEASE must name."""

import os
import shutil
import statistics
from collections.abc import Callable, Iterator
from pathlib import Path
from unittest.mock import patch

from benchmarks.harness import XENCS, Result, against, timed
from benchmarks.pieces import PIECE

Job = Callable[[str, int], float]
"""Given the command and the number of the try, the seconds that it takes."""


def _run(xencs: str, line: str, *, warm: bool = False) -> float:
    return timed([xencs, *line.split()], warm=warm)[0]


def _first_gendy(xencs: str, _: int) -> float:
    shutil.rmtree(os.environ["XDG_CACHE_HOME"], ignore_errors=True)
    return _run(xencs, "gendy --seed 1")


def _analogique(xencs: str, _: int) -> float:
    return _run(xencs, "analogique --screens 30 --seed 1")


def _one_gain(xencs: str, turn: int) -> float:
    """The last layer's table is the end of the file."""
    Path("changed.toml").write_text(f"{PIECE}gain = {-1 - turn}\n")
    return _run(xencs, "render changed.toml", warm=True)


def _levelled_passage(xencs: str, _: int) -> float:
    return _run(xencs, "render piece.toml --from 300 --to 330 --loudness -20", warm=True)


def _binaural(xencs: str, _: int) -> float:
    return _run(xencs, "render piece.toml --speakers binaural")


# name, job, tries, target
JOBS: tuple[tuple[str, Job, int, float], ...] = (
    ("the first `gendy` on a machine", _first_gendy, 3, 0.3),
    ("`analogique --screens 30`", _analogique, 21, 0.9),
    ("the ten-minute piece after a change of one gain", _one_gain, 5, 0.65),
    ("a passage of it with `--loudness`, a second time", _levelled_passage, 3, 0.25),
    ("all of it in binaural, empty cache", _binaural, 2, 0.6),
)


def results() -> Iterator[Result]:
    if not (release := os.environ.get("XENCS_RELEASE")):
        return
    Path("piece.toml").write_text(PIECE)
    for name, job, tries, target in JOBS:
        times: dict[str, list[float]] = {XENCS: [], release: []}
        needs_a_first_run = job in (_analogique, _one_gain, _levelled_passage)
        # In turns, so that a busy spell of the machine falls on both. Each has a cache of its own.
        for turn in range(tries + needs_a_first_run):
            for number, (xencs, seconds) in enumerate(times.items()):
                with patch.dict(os.environ, XDG_CACHE_HOME=os.path.abspath(f"cache-{number}")):
                    seconds.append(job(xencs, turn))
        ours, theirs = (statistics.median(each[needs_a_first_run:]) for each in times.values())
        yield Result(f"Over 0.2: {name}", ours / theirs, None, target, against(ours, theirs))

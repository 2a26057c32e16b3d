"""Forty takes of thirty screens, against a shell loop and against one job."""

import shutil
from collections.abc import Iterator

from benchmarks.harness import XENCS, Result, against, best, run, xencs


def _batch(jobs: int) -> None:
    shutil.rmtree("takes", ignore_errors=True)
    run(xencs(f"batch screens.toml --seeds 1:40 --jobs {jobs} --out-dir takes"))


def results() -> Iterator[Result]:
    run(xencs("analogique --screens 30 -o screens.toml"))
    script = f'for n in $(seq 40); do "{XENCS}" analogique --screens 30 --seed $n; done'
    loop = best(lambda: run(["bash", "-ec", script]), 1)
    one, two = best(lambda: _batch(1), 2), best(lambda: _batch(2), 2)
    yield Result("Batch: speed-up over a shell loop", loop / two, 3, None, against(two, loop))
    yield Result("Batch: speed-up of 2 jobs over 1", one / two, 1.7, None, against(two, one))

"""Ten times the usual job; and how long a job past a limit takes to be refused."""

from collections.abc import Iterator
from functools import partial

from benchmarks.harness import Result, against, best, measure, xencs
from tests.past_limits import LINES, prepare, under_a_gigabyte

JOBS = {
    "analogique --grains tape --screens": 60,
    "analogique --part a --screens": 30,
    "gendy --voices 16 --duration": 60,
    **{f"{name} --duration": 30 for name in ("sieve rhythm", "sieve pitch", "scale melody")},
    **{f"{name} --duration": 30 for name in ("tartyp", "knet", "walk", "st")},
}


def results() -> Iterator[Result]:
    pairs = {
        line.removesuffix(" --duration").removesuffix(" --screens"): [
            measure(xencs(f"{line} {size * times} --seed 1"), 1) for times in (1, 10)
        ]
        for line, size in JOBS.items()
    }
    for what, column, unit in (("time", 0, "s"), ("memory", 1, "MB")):
        name = max(pairs, key=lambda name: pairs[name][1][column] / pairs[name][0][column])
        usual, long = (each[column] for each in pairs[name])
        detail = f"{name}: {against(long, usual).replace(' s', ' ' + unit)}"
        yield Result(f"Ten times the job: most growth in {what}", long / usual, None, 11, detail)
    prepare()
    times = {line: best(partial(under_a_gigabyte, line), 1) for line in LINES}
    line = max(times, key=times.__getitem__)
    yield Result("Slowest refusal past a limit", times[line], None, 2, f"`{line[:60]}`", " s")

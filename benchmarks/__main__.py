"""python -m benchmarks [NAME…] prints each ratio beside its target, and fails if one is missed."""

import contextlib
import os
import sys
import tempfile
from importlib import import_module

SUITES = (
    "analogique",
    "analysis",
    "sieve",
    "gendy",
    "scales",
    "osc",
    "live",
    "batch",
    "pieces",
    "effects",
    "reading",
    "notation",
    "growth",
    "sound",
    "upic",
    "studio",
    "release",
)


def main(names: list[str]) -> int:
    if set(names) - set(SUITES):
        sys.exit(f"choose from {', '.join(SUITES)}")
    suites = [import_module(f"benchmarks.{name}") for name in names or SUITES]
    print("| benchmark | measured | target | | times |\n|---|---|---|---|---|")
    missed = 0
    for suite in suites:
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            for result in suite.results():
                print(result, flush=True)
                missed += not result.met
    return int(missed > 0)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as cache:
        os.environ["XDG_CACHE_HOME"] = cache
        sys.exit(main(sys.argv[1:]))

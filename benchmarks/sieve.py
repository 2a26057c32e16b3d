"""A million integers through a sieve, parsing included, against xensieve."""

from collections.abc import Iterator
from functools import partial

import xensieve

from benchmarks.harness import Result, against, best
from xencs import Sieve

NOMOS_ALPHA = "(!(13@3|13@5|13@7|13@9)&11@2)|(!(11@4|11@8)&13@9)|(13@0|13@1|13@6)"


def _ours(formula: str) -> object:
    return Sieve(formula).segment(range(10**6))


def _theirs(formula: str) -> object:
    return list(xensieve.Sieve(formula).iter_value(0, 10**6))


def results() -> Iterator[Result]:
    for name, formula, target in (
        ("Nomos Alpha", NOMOS_ALPHA, 20),
        ("huge period", "997@1|991@2|983@3|977@5", 3),
    ):
        ours, theirs = best(partial(_ours, formula), 9), best(partial(_theirs, formula), 5)
        name = f"Sieve, {name}: speed-up over xensieve"
        yield Result(name, theirs / ours, target, None, against(ours, theirs))

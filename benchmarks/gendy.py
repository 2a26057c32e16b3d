"""Sixteen second-order voices against sixteen of Csound's own `gendy` opcodes."""

from collections.abc import Iterator

from benchmarks.harness import ENGINES, Result, against, measure, stock_csound, xencs

LOAD = "gendy --voices 16 --points 12 --freq 200:400 --order 2 --seed 1"
ORCHESTRA = """
sr = 44100
ksmps = 32
0dbfs = 1
instr 1
  aOut gendy 0.03, 0, 0, 1, 1, 200, 400, 0.1, 0.1, 12, 12
  out aOut
endin
"""


def results() -> Iterator[Result]:
    baseline = stock_csound(ORCHESTRA, "i 1 0 300\n" * 16)
    for engine in ENGINES:
        # In turns, so that a busy spell of the machine falls on both.
        pair = (xencs(f"{LOAD} --duration 300 --engine {engine}"), baseline)
        rounds = [[measure(command, 1)[0] for command in pair] for _ in range(7)]
        ours, theirs = map(min, zip(*rounds, strict=True))
        name = f"GENDY, {engine}: time over `gendy` opcodes"
        yield Result(name, ours / theirs, None, 1.25, against(ours, theirs))
    _, memory = measure(xencs(f"{LOAD} --duration 20m"), 1)
    yield Result("GENDY: memory for 20 minutes", memory, None, 500, unit=" MB")

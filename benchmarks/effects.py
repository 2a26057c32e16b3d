"""The granulator against stock partikkel, and a long piece with effects against its own export."""

import re
from collections.abc import Iterator
from itertools import cycle
from pathlib import Path

from benchmarks.harness import ENGINES, Result, against, measure, run, stock_csound, timed, xencs
from benchmarks.pieces import PIECE, ten_times_as_long

PARTIKKEL = """sr = 44100
ksmps = 32
nchnls = 2
0dbfs = 1
giSound ftgen 0, 0, 0, 1, "source.wav", 0, 0, 1
giCosine ftgen 0, 0, 8193, 9, 1, 1, 90
giWindow ftgen 0, 0, 4096, 20, 2
giFirst ftgen 0, 0, 8, -2, 0, 0, 1, 0, 0, 0, 0
giPans ftgen 0, 0, 8, -2, 0, 4, 0.1, 0.5, 0.9, 0.3, 0.7
instr 1
  aZero = 0
  aPlace line 0, p3, 0.98
  aLeft, aRight partikkel 1000, 0, -1, aZero, 0, giWindow, -1, -1, 1, 0.5, 100, 0.1, -1, \\
    sr / ftlen(giSound), 0.5, -1, -1, aZero, -1, -1, giCosine, 1, 1, 1, giPans, 0, \\
    giSound, giSound, giSound, giSound, giFirst, aPlace, aZero, aZero, aZero, 1, 1, 1, 1, 200
  outs aLeft, aRight
endin
"""
CHAINS = (
    '"highpass(line(60, 400))", "delay(0.3, feedback=0.4)"',
    '"lowpass(sine(800, 6000, 20))", "room(2)"',
    '"eq(1200, -6)", "compress(-24)"',
    '"saturate(9)", "shift(line(0, 90))"',
)


def _with_effects(piece: str) -> str:
    chains = cycle(CHAINS)
    return re.sub(r"(?m)^model = .*", lambda line: f"{line[0]}\neffects = [{next(chains)}]", piece)


def _grains() -> Iterator[Result]:
    run(xencs("gendy --duration 10 --channels 1 --seed 1 -o source.wav"))
    stock, _ = measure(stock_csound(PARTIKKEL, "i 1 0 60\n"))
    line = "grains source.wav --density 1000 --grain-length 0.1 -o grains.wav --duration"
    for engine in ENGINES:
        ours, memory = measure(xencs(f"{line} 60 --engine {engine}"))
        yield Result(f"Grains, {engine}: time", ours / stock, None, 1.25, against(ours, stock))
    _, longer = measure(xencs(f"{line} 600 --engine {ENGINES[-1]}"), 1)
    detail = f"{longer:.0f} MB against {memory:.0f} MB"
    yield Result("Grains ten times as long: memory", longer / memory, None, 1.5, detail)


def _passage(drive: int) -> float:
    """The last layer is saturated, and is heard in this passage."""
    before, _, after = _with_effects(PIECE).rpartition("saturate(9)")
    Path("piece.toml").write_text(f"{before}saturate({drive}){after}")
    return timed(xencs("render piece.toml --from 570 --to 600"), warm=True)[0]


def results() -> Iterator[Result]:
    yield from _grains()
    Path("piece.toml").write_text(_with_effects(PIECE))
    run(xencs("render piece.toml -o piece.csd"))
    stock = run(["csound", "-o", "stock.wav", "piece.csd"])
    fresh, memory = measure(xencs("render piece.toml"), 2)
    passage = min(map(_passage, (10, 11, 12)))
    yield Result("Piece with effects: speed-up", stock / fresh, 1, None, against(fresh, stock))
    name = "30 s of it, one effect changed: speed-up"
    yield Result(name, stock / passage, 10, None, against(passage, stock))
    Path("long.toml").write_text(_with_effects(ten_times_as_long(PIECE)))
    _, longer = measure(xencs("render long.toml -o long.wav"), 1)
    detail = f"{longer:.0f} MB against {memory:.0f} MB"
    yield Result("That piece ten times as long: memory", longer / memory, None, 1.5, detail)

"""A long piece, changes to it and three note models, against stock Csound on the export."""

import re
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import Result, against, measure, run, timed, xencs

PIECE = Path(__file__).with_name("ten-minutes.toml").read_text(encoding="utf-8")
MODELS = ("st", "sieve pitch --texture cloud", "sieve rhythm")


def _stock(csd: str) -> float:
    return run(["csound", "-o", "stock.wav", csd])


def _changed(step: float, options: str = "") -> float:
    """The last layer's table is the end of the file."""
    Path("piece.toml").write_text(f"{PIECE}step = {step}\n")
    return timed(xencs(f"render piece.toml {options}"), warm=True)[0]


def ten_times_as_long(piece: str) -> str:
    return re.sub(r"(?m)^((?:at|duration|screens) = [1-9]\d*)", r"\g<1>0", piece)


def results() -> Iterator[Result]:
    Path("piece.toml").write_text(PIECE)
    run(xencs("render piece.toml -o piece.csd"))
    stock = _stock("piece.csd")
    fresh, memory = measure(xencs("render piece.toml"), 2)
    again = min(_changed(step) for step in (0.5, 0.6, 0.7))
    passage = min(_changed(step, "--from 570 --to 600") for step in (0.2, 0.3, 0.4))
    for name, ours, target in (
        ("empty cache", fresh, 2),
        ("last layer changed", again, 4),
        ("30 s of it after such a change", passage, 10),
    ):
        yield Result(f"Piece, {name}: speed-up", stock / ours, target, None, against(ours, stock))
    yield Result("Piece: memory", memory, None, 500, unit=" MB")
    Path("long.toml").write_text(ten_times_as_long(PIECE))
    _, memory = measure(xencs("render long.toml -o long.wav"), 1)
    yield Result("Piece ten times as long: memory", memory, None, 600, unit=" MB")
    for model in MODELS:
        ours, _ = measure(xencs(f"{model} --duration 120 --seed 1 -o notes.wav -o notes.csd"))
        stock = min(_stock("notes.csd") for _ in range(3))
        yield Result(f"120 s of `{model}`: speed-up", stock / ours, 1, None, against(ours, stock))

"""Reading a million notes, against reading a tenth as many."""

import struct
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from benchmarks.harness import Result, against, best
from xencs.formats.note_files import read_notes


def _table(count: int) -> bytes:
    rows = (f"{n / 100},0.01,{40 + n % 47}\n" for n in range(count))
    return f"start,duration,pitch\n{''.join(rows)}".encode()


def _midi(count: int) -> bytes:
    keys = (40 + n % 47 for n in range(count))
    events = b"".join(bytes([0, 0x90, key, 80, 10, key, 0]) for key in keys) + b"\0\xff\x2f\0"
    return struct.pack(">4sIHHH4sI", b"MThd", 6, 0, 1, 480, b"MTrk", len(events)) + events


def _musicxml(count: int) -> bytes:
    note = "<note><pitch><step>C</step><octave>4</octave></pitch><duration>1</duration></note>"
    first = "<measure><attributes><divisions>50</divisions></attributes></measure>"
    bars = first + f"<measure>{note * 200}</measure>" * (count // 200)
    return f'<score-partwise><part id="P">{bars}</part></score-partwise>'.encode()


def _seconds(ending: str, write: Callable[[int], bytes], count: int) -> float:
    (path := Path(f"notes{ending}")).write_bytes(write(count))
    return best(partial(read_notes, path), 1)


def results() -> Iterator[Result]:
    for ending, write in ((".csv", _table), (".mid", _midi), (".musicxml", _musicxml)):
        few, many = (_seconds(ending, write, count) for count in (100_000, 1_000_000))
        name = f"Reading {ending}: 10× the notes"
        yield Result(name, many / few, None, 13, against(many, few))

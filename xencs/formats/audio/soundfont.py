"""Reading SoundFont 2 files: which samples a key plays, and how. The samples stay in the file."""

import struct
from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum
from itertools import pairwise
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import numpy as np

from xencs.base.arrays import Array
from xencs.base.errors import InputError
from xencs.base.files import reason
from xencs.base.inputs import note_read

KITS = 128
"""The bank of drum kits."""
_MOST_TABLE_BYTES, _MOST_ZONES = 16_000_000, 200_000
_RECORDS = {
    b"phdr": "<20sHHH12x",
    b"pbag": "<H2x",
    b"pgen": "<Hh",
    b"inst": "<20sH",
    b"ibag": "<H2x",
    b"igen": "<Hh",
    b"shdr": "<20sIIIIIBb2xH",
}
_COMPRESSED, _IN_ROM = 0x10, 0x8000


class Gen(IntEnum):
    """The generators that are used, by their numbers in the format."""

    START = 0
    END = 1
    LOOP_START = 2
    LOOP_END = 3
    START_COARSE = 4
    WOBBLE = 5
    VIBRATO = 6
    SWEEP_OF_PITCH = 7
    CUTOFF = 8
    SWEEP = 11
    END_COARSE = 12
    SWEEP_ATTACK = 26
    SWEEP_HOLD = 27
    SWEEP_DECAY = 28
    SWEEP_SUSTAIN = 29
    SWEEP_DECAY_BY_KEY = 32
    DELAY = 33
    ATTACK = 34
    HOLD = 35
    DECAY = 36
    SUSTAIN = 37
    RELEASE = 38
    HOLD_BY_KEY = 39
    DECAY_BY_KEY = 40
    INSTRUMENT = 41
    KEYS = 43
    VELOCITIES = 44
    LOOP_START_COARSE = 45
    KEY = 46
    VELOCITY = 47
    ATTENUATION = 48
    LOOP_END_COARSE = 50
    SEMITONES = 51
    CENTS = 52
    SAMPLE = 53
    MODE = 54
    CENTS_PER_KEY = 56
    ROOT = 58


_TIMES = (Gen.DELAY, Gen.ATTACK, Gen.HOLD, Gen.DECAY, Gen.RELEASE)
_TIMES_OF_SWEEP = (Gen.SWEEP_ATTACK, Gen.SWEEP_HOLD, Gen.SWEEP_DECAY)
_USUAL: dict[int, int] = {Gen.CUTOFF: 13500, Gen.CENTS_PER_KEY: 100}
_USUAL |= dict.fromkeys((Gen.ROOT, Gen.KEY, Gen.VELOCITY), -1)
_USUAL |= dict.fromkeys((*_TIMES, *_TIMES_OF_SWEEP), -12000)
_NOT_FOR_PRESETS = (0, 1, 2, 3, 4, 12, 45, 50, Gen.KEY, Gen.VELOCITY, Gen.MODE, Gen.ROOT)
Generators = dict[int, int]


class Sample(NamedTuple):
    """Places count samples from the first in the file."""

    name: bytes
    start: int
    end: int
    loop_start: int
    loop_end: int
    rate: int
    root: int
    cents: int
    kind: int


def _span(generators: Generators, which: Gen) -> range:
    packed = generators.get(which, 127 << 8)
    return range(packed & 255, (packed >> 8 & 255) + 1)


@dataclass(frozen=True, slots=True, eq=False)
class Zone:
    """A sample, with what its instrument and its preset say of it."""

    sample: Sample
    own: Generators
    added: Generators

    def __getitem__(self, which: Gen) -> int:
        added = 0 if which in _NOT_FOR_PRESETS else self.added.get(which, 0)
        return self.own.get(which, _USUAL.get(which, 0)) + added

    def span(self, which: Gen) -> range:
        first, second = _span(self.own, which), _span(self.added, which)
        return range(max(first.start, second.start), min(first.stop, second.stop))


class Preset(NamedTuple):
    name: str
    zones: list[Zone]


@dataclass(frozen=True, slots=True, eq=False)
class SoundFont:
    path: Path
    first: int
    """Where its samples begin, in 16-bit words from the start of the file."""
    count: int
    presets: dict[tuple[int, int], Preset]
    """By bank and program."""

    def samples(self, start: int, end: int) -> Array:
        try:
            values = np.fromfile(self.path, "<i2", end - start, offset=2 * (self.first + start))
        except OSError as error:
            raise InputError(f"cannot be read: {reason(error)}", place=str(self.path)) from None
        if len(values) < end - start:
            raise _damaged(self.path, "it is cut short")
        return values


def _damaged(path: Path, why: str) -> InputError:
    return InputError(f"this SoundFont is damaged: {why}", place=str(path))


def _compressed(path: Path) -> InputError:
    cure = "use an .sf2, or save it as one with Polyphone"
    return InputError(f"this is a compressed SoundFont (.sf3); {cure}", place=str(path))


def _chunks(file: BinaryIO, size: int, path: Path) -> Iterator[tuple[bytes, int, int]]:
    """Each one's name, place and length, with lists opened."""
    at = 12
    for _ in range(1000):
        if at + 8 > size:
            return
        file.seek(at)
        name, length = struct.unpack("<4sI", file.read(8))
        if at + 8 + length > size:
            raise _damaged(path, "it is cut short")
        yield name, at + 8, length
        at += 12 if name == b"LIST" else 8 + length + length % 2


def _zones(bags: list[Any], generators: list[Any], last: Gen) -> list[Generators]:
    """A first zone that does not end in `last` holds what the others share."""
    zones = [dict(generators[start:end]) for (start,), (end,) in pairwise(bags)]
    shared = zones[0] if zones and last not in zones[0] else {}
    return [shared | zone for zone in zones if last in zone]


def _presets(tables: dict[bytes, list[Any]], path: Path) -> dict[tuple[int, int], Preset]:
    for name, column in ((b"phdr", 3), (b"pbag", 0), (b"inst", 1), (b"ibag", 0)):
        if any(this[column] > after[column] for this, after in pairwise(tables[name])):
            raise _damaged(path, f"its {name.decode()} table is out of order")
    samples = [Sample(*record) for record in tables[b"shdr"]]
    if any(sample.kind & _COMPRESSED for sample in samples):
        raise _compressed(path)
    instruments = [
        _zones(tables[b"ibag"][first : last + 1], tables[b"igen"], Gen.SAMPLE)
        for (_, first), (_, last) in pairwise(tables[b"inst"])
    ]
    presets, count = {}, 0
    for (title, program, bank, first), (*_, last) in pairwise(tables[b"phdr"]):
        zones: list[Zone] = []
        for added in _zones(tables[b"pbag"][first : last + 1], tables[b"pgen"], Gen.INSTRUMENT):
            instrument = instruments[added[Gen.INSTRUMENT] & 0xFFFF]
            if (count := count + len(instrument)) > _MOST_ZONES:
                raise InputError(f"it is past the limit of {_MOST_ZONES:,} zones", place=str(path))
            zones += [Zone(samples[own[Gen.SAMPLE] & 0xFFFF], own, added) for own in instrument]
        zones = [zone for zone in zones if not zone.sample.kind & _IN_ROM and zone.span(Gen.KEYS)]
        if zones:
            presets[bank, program] = Preset(title.split(b"\0")[0].decode("latin-1").strip(), zones)
    return presets


def _read(file: BinaryIO, path: Path) -> SoundFont:
    head = file.read(12)
    if (head[:4], head[8:]) != (b"RIFF", b"sfbk"):
        raise InputError("this is not a SoundFont (.sf2)", place=str(path))
    tables, samples = {}, (0, 0)
    for name, at, length in _chunks(file, path.stat().st_size, path):
        if name == b"ifil" and file.read(2) == b"\3\0":
            raise _compressed(path)
        if name == b"smpl":
            samples = (at // 2, length // 2)
        elif name in _RECORDS:
            if length > _MOST_TABLE_BYTES or length % struct.calcsize(_RECORDS[name]):
                raise _damaged(path, f"its {name.decode()} table has an impossible length")
            tables[name] = list(struct.iter_unpack(_RECORDS[name], file.read(length)))
    if tables.keys() != _RECORDS.keys() or not samples[1]:
        raise _damaged(path, "its samples or its list of presets are missing")
    try:
        presets = _presets(tables, path)
    except IndexError:
        raise _damaged(path, "a preset names a sample that is not there") from None
    if not presets:
        raise InputError("this SoundFont has no preset with samples", place=str(path))
    return SoundFont(path, *samples, presets)


def read(path: Path) -> SoundFont:
    note_read(path)
    try:
        if path.exists() and not path.is_file():
            raise InputError("this is not a file", place=str(path))
        with path.open("rb") as file:
            return _read(file, path)
    except OSError as error:
        raise InputError(f"cannot be read: {reason(error)}", place=str(path)) from None

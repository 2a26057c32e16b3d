"""The events of a Standard MIDI File, read as leniently as players read them."""

import struct
from collections.abc import Iterator
from itertools import islice
from operator import itemgetter
from typing import NamedTuple

from xencs.base import limits
from xencs.base.errors import InputError, warn
from xencs.base.files import decode

META, SYSEX = 0xFF, 0xF0
Event = tuple[int, int, int, int, int | bytes]
"""Tick, track, status, and two data bytes; for META its type and data; for SYSEX 0 and data."""
_SYSTEM_DATA = {0xF1: 1, 0xF2: 2, 0xF3: 1}


class File(NamedTuple):
    format: int
    ticks: float
    """In a beat, or else in a second."""
    has_beats: bool
    events: list[Event]
    """In order of time."""


def is_midi(data: bytes) -> bool:
    return data.startswith(b"MThd") or data[8:12] == b"RMID" or data[128:132] == b"MThd"


def text(data: bytes) -> str:
    """That of a name or a marker, on one line."""
    return " ".join(decode(data.rstrip(b"\0")).replace("\0", " ").split())


def _number(data: bytes, at: int) -> tuple[int, int]:
    """Of variable length; and where it ends."""
    value = 0
    for end in range(at, at + 4):
        value = value << 7 | data[end] & 0x7F
        if data[end] < 0x80:
            break
    return value, end + 1


def _events(data: bytes, track: int, tick: int) -> Iterator[Event]:
    """Running status outlives meta and system events here, as it does in players."""
    at = running = 0
    while at < len(data):
        delta, at = (data[at], at + 1) if data[at] < 0x80 else _number(data, at)
        tick, status = tick + delta, data[at]
        if status < 0x80:
            if not running:
                raise InputError(f"track {track + 1} is damaged: it has data with no status")
            status = running
        else:
            at += 1
        if status < SYSEX:
            running, is_short = status, 0xC0 <= status < 0xE0
            yield tick, track, status, data[at] & 0x7F, 0 if is_short else data[at + 1] & 0x7F
            at += 1 if is_short else 2
        elif status in (META, SYSEX, 0xF7):
            kind = data[at] if status == META else 0
            size, at = _number(data, at + (status == META))
            yield tick, track, META if status == META else SYSEX, kind, data[at : at + size]
            at += size
            if kind == 0x2F:
                return
        else:
            at += _SYSTEM_DATA.get(status, 0)


def _tracks(data: bytes, at: int) -> Iterator[bytes]:
    """Other kinds of chunk are passed over."""
    while at + 8 <= len(data):
        name, size = struct.unpack_from(">4sI", data, at)
        if name == b"MTrk":
            yield data[at + 8 : at + 8 + size]
        at += 8 + size


def read(data: bytes) -> File:
    start = data.find(b"MThd", 0, 4096)
    if start < 0 or len(data) < start + 14:
        raise InputError("cannot be read as MIDI: it has no header")
    size, kind, _, division = struct.unpack_from(">IHHH", data, start + 4)
    frames = 256 - (division >> 8)
    ticks = (29.97 if frames == 29 else frames) * (division & 0xFF) if division >> 15 else division
    if not ticks:
        raise InputError("it is damaged: it has no ticks in a beat")
    events: list[Event] = []
    for track, body in enumerate(_tracks(data, start + 8 + size)):
        # In format 2 the tracks follow one another.
        own = _events(body, track, events[-1][0] if kind == 2 and events else 0)
        try:
            events += islice(own, limits.MIDI_EVENTS + 1 - len(events))
        except IndexError:
            warn(f"track {track + 1} of the MIDI file is cut short; what there is of it is read")
        limits.check(len(events), limits.MIDI_EVENTS, "MIDI events")
    events.sort(key=itemgetter(0))
    return File(kind, ticks, not division >> 15, events)

"""WAV, RF64 and AIFF. libsndfile has no room for a long text, and dates its float files."""

import struct
from collections.abc import Iterable
from pathlib import Path
from typing import BinaryIO, NamedTuple

from xencs.base import limits

_OURS = b"xncs"
_GUID_END = bytes.fromhex("000000001000800000aa00389b71")
_SEE_DS64 = 0xFFFFFFFF


class Shape(NamedTuple):
    frames: int
    channels: int
    sr: int
    bits: int
    """32 means floats."""

    @property
    def frame(self) -> int:
        return self.channels * self.bits // 8

    @property
    def size(self) -> int:
        return self.frames * self.frame


def _chunk(name: bytes, body: bytes, order: str = "<") -> bytes:
    return name + struct.pack(f"{order}I", len(body)) + body + b"\0" * (len(body) % 2)


def _write(path: Path, head: bytes, data: Iterable[bytes], tail: bytes) -> None:
    with path.open("wb") as file:
        file.write(head)
        file.writelines(data)
        file.write(tail)


def _format(shape: Shape, mask: int) -> bytes:
    is_float = shape.bits == 32
    code = struct.pack("<H", 3 if is_float else 1)
    body = struct.pack(
        "<HIIHH", shape.channels, shape.sr, shape.sr * shape.frame, shape.frame, shape.bits
    )
    if shape.channels > 2:
        body = b"\xfe\xff" + body + struct.pack("<HHI", 22, shape.bits, mask) + code + _GUID_END
    else:
        body = code + body
    if not is_float:
        return _chunk(b"fmt ", body)
    # Floats end with the size of an empty extension; sox looks for it after a GUID too.
    fact = struct.pack("<I", min(shape.frames, _SEE_DS64))
    return _chunk(b"fmt ", body + b"\0\0") + _chunk(b"fact", fact)


def write_wav(path: Path, shape: Shape, data: Iterable[bytes], stamp: str, mask: int) -> None:
    """RF64 (EBU Tech 3306) if it is too long for RIFF."""
    size, head = shape.size, _format(shape, mask) + b"data"
    tail = b"\0" * (size % 2) + (_chunk(_OURS, stamp.encode()) if stamp else b"")
    total = 4 + len(head) + 4 + size + len(tail)
    if size <= limits.WAV_BYTES:
        head = b"RIFF" + struct.pack("<I", total) + b"WAVE" + head + struct.pack("<I", size)
    else:
        sizes = _chunk(b"ds64", struct.pack("<QQQI", total + 36, size, shape.frames, 0))
        unknown = struct.pack("<I", _SEE_DS64)
        head = b"RF64" + unknown + b"WAVE" + sizes + head + unknown
    _write(path, head, data, tail)


def write_aiff(path: Path, shape: Shape, data: Iterable[bytes], stamp: str) -> None:
    width = shape.sr.bit_length()
    rate = struct.pack(">HQ", 16382 + width, shape.sr << (64 - width))  # An 80-bit float.
    common = struct.pack(">HIH", shape.channels, shape.frames, shape.bits) + rate
    head = _chunk(b"COMM", common, ">") + b"SSND" + struct.pack(">III", shape.size + 8, 0, 0)
    tail = b"\0" * (shape.size % 2)
    tail += _chunk(b"APPL", _OURS + stamp.encode(), ">") if stamp else b""
    total = struct.pack(">I", 4 + len(head) + shape.size + len(tail))
    _write(path, b"FORM" + total + b"AIFF" + head, data, tail)


def read_stamp(file: BinaryIO, is_aiff: bool) -> bytes:
    """From just after the file's first twelve bytes."""
    long_size = _SEE_DS64
    while len(header := file.read(8)) == 8:
        name, size = struct.unpack(">4sI" if is_aiff else "<4sI", header)
        start, most = file.tell(), min(size, 4 * limits.TEXT_BYTES)
        if name == _OURS or (name == b"APPL" and file.read(4) == _OURS):
            return file.read(max(0, most - (file.tell() - start)))
        if name == b"ds64":
            long_size = min(int.from_bytes(file.read(16)[8:], "little"), 2**40)
        size = long_size if size == _SEE_DS64 else size
        file.seek(start + size + size % 2)
    return b""

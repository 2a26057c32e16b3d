"""Any audio file that libsndfile reads, whole, even where its header does not know its length."""

import io
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np
import soundfile

from xencs.base import limits
from xencs.base.arrays import Floats
from xencs.base.errors import InputError, at
from xencs.base.files import reason
from xencs.base.inputs import note_read
from xencs.base.scratch import Scratch
from xencs.score.sound import Reel, Sound

_BLOCK = 65536
_UNKNOWN = 2**62
"""libsndfile gives more frames than this for a length that it does not know."""


class Shape(NamedTuple):
    sr: int
    channels: int
    frames: int

    @property
    def seconds(self) -> float:
        return self.frames / self.sr


class _File(soundfile.SoundFile):  # type: ignore[misc]
    is_measured = True
    """Whether its header tells its length."""

    def seekable(self) -> bool:
        """soundfile seeks after each read, which fails at the end of a file of unknown length."""
        return False


def _with_length(handle: BinaryIO) -> BinaryIO | None:
    """An MP3 with no Xing frame is cut off at a guess of its length; so it is given a long one."""
    handle.seek(0)
    tag = handle.read(10)
    size = sum(byte << (21 - 7 * n) for n, byte in enumerate(tag[6:]))
    handle.seek(10 + size if tag.startswith(b"ID3") else 0)
    head = handle.read(4096).lstrip(b"\0")
    if (
        head[:1] != b"\xff"
        or head[1] & 0xE6 != 0xE2
        or b"Xing" in head[:48]
        or b"Info" in head[:48]
    ):
        return None
    version, is_mono = head[1] >> 3 & 3, head[3] >> 6 == 3
    sr = (44100, 48000, 32000, 1)[head[2] >> 2 & 3] // {3: 1, 2: 2}.get(version, 4)
    # Bit rate number 9 is 128 kbit/s in MPEG-1, and 80 in the others, with frames half as long.
    length, side = (144 * 128_000 // sr, 32) if version == 3 else (72 * 80_000 // sr, 17)
    side = {32: 17, 17: 9}[side] if is_mono else side
    rest = head + handle.read()
    frame = bytes([0xFF, head[1] | 1, 0x90 | head[2] & 0x0C, head[3]]) + bytes(side)
    frame += b"Xing" + struct.pack(">II", 1, len(rest) // 24)
    return io.BytesIO(frame.ljust(length, b"\0") + rest)


@contextmanager
def _opened(source: Path | bytes) -> Iterator[_File]:
    try:
        with io.BytesIO(source) if isinstance(source, bytes) else source.open("rb") as handle:
            mended = _with_length(handle)
            handle.seek(0)
            with _File(mended or handle) as file:
                file.is_measured = not mended and file.frames < _UNKNOWN
                yield file
    except soundfile.LibsndfileError:
        raise InputError("this is not a sound file, or it is damaged") from None
    except OSError as error:
        raise InputError(f"cannot be read: {reason(error)}") from None


def _blocks(file: _File) -> Iterator[Floats]:
    while len(block := file.read(_BLOCK, "float32", always_2d=True)):
        yield np.nan_to_num(block, posinf=0, neginf=0, copy=False)


def shape_of(source: Path | bytes) -> Shape:
    with _opened(source) as file:
        frames = file.frames if file.is_measured else sum(map(len, _blocks(file)))
        if frames < 2:
            raise InputError("there is no sound in it")
        return Shape(file.samplerate, file.channels, frames)


def blocks(source: Path | bytes, first: int = 0) -> Iterator[Floats]:
    """Frames by channels, from frame `first` to the end."""
    with _opened(source) as file:
        # After a seek, an MP3 decoder lacks what the frames before would have told it.
        if first and file.is_measured and file.format != "MP3":
            first -= file.seek(min(first, file.frames))
        for block in _blocks(file):
            if first < len(block):
                yield block[first:]
            first = max(0, first - len(block))


@contextmanager
def recording(path: Path) -> Iterator[Sound]:
    note_read(path)
    with Scratch() as folder:
        raw = folder / "sound.raw"
        with at(path), raw.open("wb") as out:
            shape = shape_of(path)
            limits.check(shape.seconds, limits.SECONDS + 60, "seconds")
            frames = (
                sum(out.write(block.tobytes()) for block in blocks(path)) // 4 // shape.channels
            )
        yield Sound((Reel(raw, 0, frames),), shape.sr, shape.channels)

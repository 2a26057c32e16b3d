"""FLAC, Ogg Vorbis and MP3, by libsndfile, and the tags that it cannot write."""

import errno
import shutil
import struct
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any, BinaryIO

from xencs.base import limits
from xencs.base.errors import RenderError
from xencs.formats.audio.pcm import Shape

_OWNER = b"xencs\0"
_WITHOUT_LFE = {6: 0x137, 7: 0x637, 8: 0x737}
"""Untold, FLAC takes the fourth of so many channels for an LFE. ffmpeg rejects a mask of 0."""


def _encode(
    path: Path, shape: Shape, blocks: Iterable[Any], tags: dict[str, str], **how: Any
) -> None:
    import soundfile

    try:
        with soundfile.SoundFile(path, "w", shape.sr, shape.channels, **how) as file:
            for name, text in tags.items():
                if text:
                    setattr(file, name, text)
            for block in blocks:
                for at in range(0, len(block), 8192):
                    file.write(block[at : at + 8192])
        # The encoders do not report a failure of their last writes.
        if soundfile.info(path).frames < shape.frames:
            raise OSError(errno.ENOSPC, "the file came out short; is the disk full?")
    except (soundfile.LibsndfileError, AssertionError) as error:
        # libsndfile says only "System error", so a write of our own finds out which.
        with path.open("ab", buffering=0) as damaged:
            for _ in range(16):
                damaged.write(bytes(1 << 16))
        detail = getattr(error, "error_string", "is the disk full?")
        ending = how["format"].lower()
        raise RenderError(f"the .{ending} file could not be written: {detail}") from None


def write_flac(path: Path, shape: Shape, blocks: Iterable[Any], stamp: str, mask: int) -> None:
    tag = ""
    if not mask and shape.channels in _WITHOUT_LFE:
        tag = f"WAVEFORMATEXTENSIBLE_CHANNEL_MASK=0x{_WITHOUT_LFE[shape.channels]:04X}"
    # libsndfile knows only a few tags, so a title of the same length keeps this one's place.
    title = tag[len("title=") :]
    tags = {"title": title, "comment": stamp}
    _encode(path, shape, blocks, tags, format="FLAC", subtype=f"PCM_{shape.bits}")
    if tag:
        with path.open("r+b") as file:
            file.seek(file.read(4096).index(title.encode()) - len("title="))
            file.write(tag.encode())


def write_ogg(path: Path, shape: Shape, blocks: Iterable[Any], stamp: str) -> None:
    _encode(path, shape, blocks, {"comment": stamp}, format="OGG", subtype="VORBIS")


def write_mp3(path: Path, shape: Shape, blocks: Iterable[Any], stamp: str) -> None:
    """At the highest constant rate. The text is a private frame of an ID3v2.3 tag."""
    _encode(path, shape, blocks, {}, format="MP3", compression_level=0, bitrate_mode="CONSTANT")
    if not stamp:
        return
    body = _OWNER + stamp.encode()
    frame = b"PRIV" + struct.pack(">IH", len(body), 0) + body
    size = bytes(len(frame) >> shift & 127 for shift in (21, 14, 7, 0))
    with path.open("r+b") as file, tempfile.TemporaryFile() as sound:
        shutil.copyfileobj(file, sound)
        sound.seek(0)
        file.seek(0)
        file.write(b"ID3\3\0\0" + size + frame)
        shutil.copyfileobj(sound, file)


def read_id3(file: BinaryIO) -> bytes:
    file.seek(10)
    while len(header := file.read(10)) == 10 and header[:4].isalnum():
        size = int.from_bytes(header[4:8], "big")
        body = file.read(min(size, 4 * limits.TEXT_BYTES))
        if header[:4] == b"PRIV" and body.startswith(_OWNER):
            return body.removeprefix(_OWNER)
    return b""

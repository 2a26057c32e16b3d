"""Sound files that carry a text, the recipe, and what each format can hold unharmed."""

import hashlib
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from xencs.base import limits
from xencs.base.arrays import Floats
from xencs.base.errors import InputError
from xencs.base.files import reason
from xencs.formats.audio import channels, encoded, pcm
from xencs.score.hall import Hall
from xencs.score.sound import Sound

LOSSY = (".ogg", ".mp3")
_AIFF = (".aiff", ".aif")
_MP3_RATES = (8000, 11025, 12000, 16000, 22050, 24000, 32000, 44100, 48000)
_VORBIS_5_1 = [0, 2, 1, 4, 5, 3]


def harm(ending: str, count: int, hall: Hall | None) -> str:
    """Why one such file cannot hold these channels, if it cannot."""
    most = {".flac": 8, ".mp3": 2}.get(ending, count)
    if count > most:
        return f"a {ending} holds at most {most} channels, not {count}"
    if ending == ".ogg" and count in (3, 5, 6, 7, 8) and not (hall and hall.name == "5.1"):
        loss = ", and the last would keep only its bass" if count == 6 else ""
        return f"players would reorder the {count} channels of an .ogg{loss}"
    return ""


def check(ending: str, frames: int, count: int, sr: int, bits: str) -> None:
    if bits == "float" and ending in (".flac", *_AIFF):
        raise InputError(f"{ending} holds no floats; choose 16 or 24, or write a .wav", key="bits")
    if ending == ".mp3" and sr not in _MP3_RATES:
        raise InputError(f"an .mp3 cannot have {sr}; choose 44100 or 48000", key="sr")
    if ending in _AIFF:
        size = frames * count * int(bits) // 8
        limits.check(size, limits.AIFF_BYTES, "bytes in an .aiff (a .wav holds more)")


def _as_floats(block: Floats) -> bytes:
    return block.astype("<f4").tobytes()


def _as_24_bits(block: Floats, order: str = "<") -> bytes:
    scaled = block.ravel() * 2**23
    whole = np.rint(scaled.clip(None, 2**23 - 1, out=scaled), out=scaled).astype("<i4")
    fields = [("low", f"{order}u2"), ("high", "i1")]
    packed = np.empty(len(whole), fields if order == "<" else fields[::-1])
    packed["low"], packed["high"] = whole, whole >> 16
    return packed.tobytes()


def _dithered(blocks: Iterator[Floats], numbers: list[int], stamp: str) -> Iterator[Any]:
    """16 bits with triangular dither, seeded by the recipe and the channel. Silence gets none."""
    seed = int.from_bytes(hashlib.sha256(stamp.encode()).digest()[:8], "big")
    sources = [np.random.default_rng([seed, number]) for number in numbers]
    for block in blocks:
        noise = np.column_stack([each.triangular(-1, 0, 1, len(block)) for each in sources])
        whole = np.rint(block * 2**15 + noise * (block != 0))
        yield whole.clip(-(2**15), 2**15 - 1).astype(np.int16)


def write_wav(sound: Sound, path: Path, stamp: str = "", *, floats: bool = False) -> None:
    write(sound, path, ".wav", stamp, bits="float" if floats else "24")


def write(
    sound: Sound,
    path: Path,
    ending: str,
    stamp: str = "",
    *,
    bits: str = "24",
    hall: Hall | None = None,
    channel: int | None = None,
) -> None:
    """All of it, or one channel.

    Past full scale nothing is cut off: a 24-bit .wav turns to floats, and the rest are scaled.
    """
    is_float = ending == ".wav" and (bits == "float" or (bits == "24" and sound.peak > 1))
    level = 0.999 / sound.peak if sound.peak > 1 and not is_float else 1
    mask = channels.mask(hall, sound.channels) if channel is None else 0
    numbers = list(range(sound.channels)) if channel is None else [channel]
    if ending == ".ogg" and mask and len(numbers) == 6:
        numbers = _VORBIS_5_1
    depth = 32 if is_float or ending in LOSSY else int(bits)
    shape = pcm.Shape(sound.frames, len(numbers), sound.sr, depth)
    is_as_it_is = level == 1 and numbers == list(range(sound.channels))

    def chosen(block: Floats) -> Floats:
        return block if is_as_it_is else block.take(numbers, axis=1) * level

    def blocks() -> Iterator[Any]:
        found = sound.mapped(chosen)
        return _dithered(found, numbers, stamp) if depth == 16 else found

    def data(order: str) -> Iterator[bytes]:
        if depth == 16:
            return (block.astype(f"{order}i2").tobytes() for block in blocks())
        pack = _as_floats if is_float else partial(_as_24_bits, order=order)
        return sound.mapped(lambda block: pack(chosen(block)))

    if ending == ".wav":
        pcm.write_wav(path, shape, data("<"), stamp, mask)
    elif ending in _AIFF:
        pcm.write_aiff(path, shape, data(">"), stamp)
    elif ending == ".flac":
        encoded.write_flac(path, shape, blocks(), stamp, mask)
    elif ending == ".mp3":
        encoded.write_mp3(path, shape, blocks(), stamp)
    else:
        encoded.write_ogg(path, shape, blocks(), stamp)


def read_stamp(path: Path) -> str:
    """The text that `write` stored, or nothing."""
    try:
        with path.open("rb") as file:
            kind = file.read(12)[:4]
            if kind in (b"RIFF", b"RF64", b"FORM"):
                return pcm.read_stamp(file, kind == b"FORM").decode("utf-8", "replace")
            if kind.startswith(b"ID3") and (text := encoded.read_id3(file)):
                return text.decode("utf-8", "replace")
    except OSError as error:
        raise InputError(f"cannot be read: {reason(error)}", place=str(path)) from None
    import soundfile

    try:
        with soundfile.SoundFile(path) as sound:
            return str(sound.comment)
    except soundfile.LibsndfileError:
        raise InputError("this is not a sound file", place=str(path)) from None

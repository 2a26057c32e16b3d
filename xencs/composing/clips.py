"""Users' own sounds: read once and held, and given to Csound as a library of tables."""

import hashlib
import io
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from contextvars import ContextVar
from dataclasses import field
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from xencs.base import limits
from xencs.base.arrays import Floats
from xencs.base.context import holding
from xencs.base.errors import InputError, at, warn
from xencs.base.files import locate, read_bytes, reason, table
from xencs.base.frozen import frozen
from xencs.base.inputs import note_read
from xencs.base.kinds import Kind
from xencs.effects.sounds import Footage, LayerSound
from xencs.score import Page, Part, Score
from xencs.score.sound import resampled
from xencs.theory.chance import Chance

_ENDINGS = "aif aifc aiff au avr bwf caf flac htk ircam mp2 mp3 nist oga ogg opus paf pvf rf64 sd2"
_ENDINGS += " sds sf snd sph svx 8svx voc w64 wav wave wve xi"
ENDINGS = tuple(f".{ending}" for ending in _ENDINGS.split())
_UNREADABLE = (".aac", ".m4a", ".mp4", ".wma", ".wv", ".webm")


def _render_alone(score: Score) -> Floats:
    """For a score that no take has asked for. Takes lie above this package, and so load late."""
    samples: Floats = import_module("xencs.take.mix").samples_of(score)
    return samples


_render: ContextVar[Callable[[Score], Floats]] = ContextVar("render", default=_render_alone)
_among: ContextVar[Chance | None] = ContextVar("among", default=None)


def rendering_by(render: Callable[[Score], Floats]) -> AbstractContextManager[None]:
    """Inside, a layer that stands for a clip is rendered by this, with a take's own means."""
    return holding(_render, render)


def among_layers(chance: Chance) -> AbstractContextManager[None]:
    """Inside, `layer(NAME)` is read as the sound of that neighbour."""
    return holding(_among, chance)


@frozen
class Clip:
    name: str
    """Its path within its folder."""
    data: bytes = field(repr=False)

    @staticmethod
    def of_layer(layer: LayerSound, chance: Chance) -> "Clip":
        """A model that looks into its sounds can only be composed once that layer is rendered."""
        import soundfile

        footage = Footage.of(layer, chance)
        limits.check(footage.seconds, limits.CLIP_SECONDS, "seconds of sounds")
        samples = _render.get()(footage.cut(footage.sr, 1))
        soundfile.write(data := io.BytesIO(), samples, footage.sr, "FLOAT", format="WAV")
        return Clip(f"{layer.name}.wav", data.getvalue())

    def seconds(self) -> float:
        from xencs.formats.audio import reader as recording

        with at(self.name):
            return recording.shape_of(self.data).seconds

    def samples(self, sr: int) -> Floats:
        """Mixed to mono, at a sample rate."""
        from xencs.formats.audio import reader as recording

        with at(self.name):
            own = recording.shape_of(self.data).sr
            mono = np.concatenate([block.mean(axis=1) for block in recording.blocks(self.data)])
        return resampled(mono, own, sr)


@frozen
class Clips:
    """A sound file, or all those in a folder and its subfolders."""

    path: Path | None
    clips: tuple[Clip, ...]
    layer: LayerSound | None = None
    """In their place. It has no clip until it is read `among_layers`."""

    def stored(self) -> str | dict[str, str]:
        return (
            self.layer.stored() if self.layer else {"path": str(self.path), "digest": self.digest}
        )

    @property
    def digest(self) -> str:
        parts = (clip.name.encode(errors="replace") + clip.data for clip in self.clips)
        return hashlib.sha256(b"".join(hashlib.sha256(p).digest() for p in parts)).hexdigest()[:16]

    @staticmethod
    def read(value: Any) -> "Clips":
        if isinstance(value, Clips):
            return value
        if layer := LayerSound.named_by(value):
            chance = _among.get()
            return Clips(None, (Clip.of_layer(layer, chance),) if chance else (), layer)
        given = table(value, ["path", "digest"], "path") if isinstance(value, Mapping) else {}
        path = locate(given.get("path", value))
        clips: list[Clip] = []
        for name, file in _files(path):
            limits.check(len(clips) + 1, limits.CLIPS, "sound files")
            size = sum(len(clip.data) for clip in clips)
            clips.append(Clip(name, read_bytes(file, limits.CLIP_BYTES - size)))
        if not clips:
            raise InputError("it holds no sound file, such as a .wav or a .flac", place=str(path))
        limits.check(
            sum(clip.seconds() for clip in clips), limits.CLIP_SECONDS, "seconds of sounds"
        )
        result = Clips(Path(os.path.abspath(path)), tuple(clips))
        if given.get("digest", result.digest) != result.digest:
            warn(f"{path} has changed since this recipe was made, so the take will differ")
        return result


def _files(path: Path) -> Iterator[tuple[str, Path]]:
    if not path.is_dir():
        yield path.name, path
        return
    try:
        for folder in (path, *filter(Path.is_dir, path.glob("*"))):
            note_read(folder, is_folder=True)
        found = sorted([*path.glob("*"), *path.glob("*/*")])
    except OSError as error:
        raise InputError(f"cannot be read: {reason(error)}", place=str(path)) from None
    for file in found:
        if file.suffix.lower() in ENDINGS and not file.name.startswith("."):
            yield file.relative_to(path).as_posix(), file
        elif file.suffix.lower() in _UNREADABLE and not file.name.startswith("."):
            warn(f"{file} is left out, since its format cannot be read; save it as .wav or .flac")


CLIPS = Kind(Clips.read, "PATH", Clips.stored, {"type": ["string", "object"]})


def _pages(tables: Sequence[Floats], block: int) -> Iterator[Page]:
    for index, values in enumerate(tables):
        peak = float(np.abs(values).max()) or 1
        scaled = np.rint(np.append(values, 0) * (32767 / peak)).astype(np.int16)
        yield Page(0, block, scaled, (index, peak))


def library(tables: Sequence[Floats]) -> Part:
    """The part that loads tables for orchestras/library.orc, as 16 bits below each one's peak."""
    pages = partial(_pages, tables)
    return Part("library", "LoadClip", fields=("clip", "peak"), pages=pages, prepares=True)

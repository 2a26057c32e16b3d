"""`xencs audio`: a stretch of any sound file, at any speed."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Annotated, Any

import numpy as np

from xencs.base import kinds, limits
from xencs.base.arrays import Floats
from xencs.base.errors import InputError, at, warn
from xencs.base.files import locate, table
from xencs.base.inputs import note_read
from xencs.base.kinds import Kind
from xencs.composing.recipe import Recipe, param
from xencs.formats.audio.reader import Shape, shape_of
from xencs.score import Recording, Score
from xencs.score.panning import pan_gains
from xencs.theory.chance import Chance


def _digest(path: Path) -> str:
    import xxhash

    state = xxhash.xxh3_64()
    with path.open("rb") as file:
        while data := file.read(1 << 20):
            state.update(data)
    return state.hexdigest()


@dataclass(frozen=True, slots=True)
class SoundFile:
    """It stays on disk, and is read as it is played."""

    path: Path
    digest: str
    shape: Shape = field(repr=False)

    @staticmethod
    def read(value: Any) -> "SoundFile":
        if isinstance(value, SoundFile):
            return value
        given = table(value, ["path", "digest"], "path") if isinstance(value, Mapping) else {}
        note_read(path := locate(given.get("path", value)))
        with at(path):
            shape = shape_of(path)
        found = SoundFile(Path(os.path.abspath(path)), _digest(path), shape)
        if given.get("digest", found.digest) != found.digest:
            warn(f"{path} has changed since this recipe was made, so the take will differ")
        return found

    def stored(self) -> dict[str, str]:
        return {"path": str(self.path), "digest": self.digest}


FILE = Kind(SoundFile.read, "FILE", SoundFile.stored, {"type": ["string", "object"]})


def _fold(own: int, channels: int) -> Floats:
    """Its channels, spread evenly along the loudspeakers. Those that share one are averaged."""
    gains = pan_gains(np.linspace(0, 1, own) if own > 1 else np.array([0.5]), channels)
    return np.asarray(gains / np.maximum(1, gains.sum(axis=0)))


class Audio(Recipe):
    """A recording, or a stretch of one, at any speed. In a piece it lies among the other layers."""

    model = "audio"
    positional = "file"
    examples = ("xencs audio voice.flac --offset 1:30 --length 20 --speed 0.5 -o slow.wav",)

    file: Annotated[SoundFile, FILE] = param(..., "any sound file")
    offset: Annotated[float, kinds.seconds(0, 10**6)] = param(0, "where in it to begin", "Sound")
    length: Annotated[float | None, kinds.seconds(0.001, 10**6)] = param(
        None, "how much of it to play; else all the rest", "Sound"
    )
    speed: Annotated[float, kinds.real(1 / 64, 64)] = param(
        1, "as on a tape: 0.5 is twice as long and an octave lower", "Sound"
    )
    channels: Annotated[int | None, kinds.CHANNELS] = param(
        None, "output channels; else its own", "Sound"
    )

    @property
    def name(self) -> str:
        return self.file.path.stem

    @property
    def channel_count(self) -> int:
        return self.hall.outputs if self.hall else self._own

    @property
    def _own(self) -> int:
        return self.channels or min(self.file.shape.channels, limits.CHANNELS)

    def _seconds(self) -> float:
        """Of the file, from the offset on."""
        return min(self.file.shape.seconds - self.offset, self.length or np.inf)

    def check(self) -> None:
        if self._seconds() * self.sr < self.speed:
            raise InputError(f"the file ends at {self.file.shape.seconds:g} s", key="offset")
        limits.check(self._seconds() / self.speed, limits.SECONDS, "seconds", key="length")

    def compose(self, chance: Chance) -> Score:
        shape, speed = self.file.shape, Fraction(self.speed).limit_denominator(10_000)
        if self.length and self.length > self._seconds() + 0.001:
            warn(f"{self.file.path.name} has only {self._seconds():g} s left to play")
        gains = _fold(shape.channels, self._own)
        first, rate = round(self.offset * shape.sr), shape.sr * speed
        played = Recording(self.file.path, self.file.digest, first, rate, gains)
        duration = self._seconds() / float(speed)
        return Score(self.file.path.name, self.sr, duration, self._own, played)

"""The sound that a model or an effect takes in: a recording, or another layer of the piece."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from xencs.base.arrays import Floats
from xencs.base.errors import InputError, at, warn
from xencs.base.files import locate, table
from xencs.base.inputs import note_read
from xencs.base.kinds import Kind
from xencs.effects.placing import FULL, of_matrices
from xencs.score import Excerpt, Recording, Score, Track
from xencs.score.hall import Hall
from xencs.score.panning import pan_gains
from xencs.theory.chance import Chance

if TYPE_CHECKING:
    from xencs.formats.audio.reader import Shape


def unquoted(text: str) -> str:
    """A backslash stays as it is, since a path on Windows has them."""
    found = re.fullmatch(r"""(?s)\s*(["'])(.*)\1\s*""", text)
    return found[2].replace(f"\\{found[1]}", found[1]) if found else text


def quoted(text: object) -> str:
    return '"' + str(text).replace('"', '\\"') + '"'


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
    shape: "Shape" = field(repr=False)

    @staticmethod
    def read(value: Any) -> "SoundFile":
        from xencs.formats.audio.reader import shape_of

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

    @property
    def name(self) -> str:
        return self.path.name

    def stored(self) -> dict[str, str]:
        return {"path": str(self.path), "digest": self.digest}


@dataclass(frozen=True, slots=True)
class LayerSound:
    """What `layer(NAME)` stands for, where a recording may stand."""

    name: str

    @staticmethod
    def named_by(value: Any) -> "LayerSound | None":
        """
        >>> LayerSound.named_by('Layer( "low drums" )'), LayerSound.named_by("layer(1).wav")
        (LayerSound(name='low drums'), None)
        """
        found = isinstance(value, str) and re.fullmatch(r"(?is)\s*layer\s*\((.*)\)\s*", value)
        if found:
            return LayerSound(unquoted(found[1]).strip())
        return value if isinstance(value, LayerSound) else None

    def stored(self) -> str:
        is_plain = re.fullmatch(r"[\w-]+", self.name)
        return f"layer({self.name if is_plain else quoted(self.name)})"

    def heard(self, chance: Chance, *, in_time: bool = False) -> Score:
        """From its own start; or `in_time` with the layer that asks."""
        if chance.neighbours is None:
            raise InputError(f"{self.stored()} has a meaning only inside a piece")
        return (chance.neighbours.beside if in_time else chance.neighbours.sound)(self.name)


def _read_sound(value: Any) -> SoundFile | LayerSound:
    return LayerSound.named_by(value) or SoundFile.read(value)


SOUND = Kind(_read_sound, "FILE", lambda sound: sound.stored(), {"type": ["string", "object"]})


def fold(own: int, channels: int) -> Floats:
    """Its channels, spread evenly along the loudspeakers. Those that share one are averaged."""
    gains = pan_gains(np.linspace(0, 1, own) if own > 1 else np.array([0.5]), channels)
    return np.asarray(gains / np.maximum(1, gains.sum(axis=0)))


def excerpt(score: Score, offset: float, seconds: float, gains: Floats | None = None) -> Score:
    """So many seconds of it. `gains` lead from its channels to others."""
    matrix = np.eye(score.channels) if gains is None else gains
    placing = of_matrices(np.zeros(1), matrix[None], score.sr)
    source = Excerpt((Track(score.title, score, -offset, placing, FULL),))
    hall = score.hall if gains is None else None
    return Score(score.title, score.sr, seconds, matrix.shape[1], source, hall=hall)


@dataclass(frozen=True, slots=True)
class Footage:
    """A recording or a layer, once its length and its channels are known."""

    title: str
    seconds: float
    channels: int
    sr: int
    """Its own."""
    hall: Hall | None
    origin: SoundFile | Score

    @property
    def length(self) -> float:
        """Where its music ends. A layer may ring on after that."""
        return (isinstance(self.origin, Score) and self.origin.length) or self.seconds

    @staticmethod
    def of(sound: SoundFile | LayerSound, chance: Chance) -> "Footage":
        if isinstance(sound, SoundFile):
            shape = sound.shape
            return Footage(sound.name, shape.seconds, shape.channels, shape.sr, None, sound)
        own = sound.heard(chance)
        return Footage(own.title, own.duration, own.channels, own.sr, own.hall, own)

    def left(self, offset: float, length: float | None) -> float:
        """The seconds that it has of those that are wanted."""
        if offset > self.seconds - 1 / self.sr:
            raise InputError(f"the file ends at {self.seconds:g} s", key="offset")
        return min(self.seconds - offset, length or np.inf)

    def _gains(self, channels: int) -> Floats:
        """A layer's sound mostly lies between two loudspeakers, and there it keeps its power."""
        is_layer = isinstance(self.origin, Score) and self.channels > 1
        if not (self.hall or (is_layer and channels == 1)):
            return fold(self.channels, channels)
        is_field = self.hall and self.hall.order
        shares = np.eye(self.channels, 1) if is_field else np.full((self.channels, 1), 0.5**0.5)
        return np.asarray(shares * fold(1, channels))

    def cut(
        self,
        sr: int,
        channels: int | None,
        offset: float = 0,
        seconds: float | None = None,
        speed: Fraction = Fraction(1),
    ) -> Score:
        """With no `channels`, a layer stays in its place. Only a file can be given a `speed`."""
        seconds = seconds or self.seconds
        if isinstance(self.origin, Score):
            return excerpt(
                self.origin, offset, seconds, self._gains(channels) if channels else None
            )
        file, gains = self.origin, self._gains(channels or self.channels)
        played = Recording(file.path, file.digest, round(offset * self.sr), self.sr * speed, gains)
        return Score(self.title, sr, seconds / float(speed), gains.shape[1], played)

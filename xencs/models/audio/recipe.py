"""`xencs audio`: a stretch of any sound file, on a tape machine."""

from dataclasses import replace
from fractions import Fraction
from typing import Annotated, Any

import numpy as np

from xencs.base import kinds, limits
from xencs.base.curves import Curve, ticks
from xencs.base.errors import InputError, about, warn
from xencs.composing.recipe import PLACE, Recipe, param
from xencs.effects.sounds import SOUND as FILE
from xencs.effects.sounds import Footage, LayerSound, SoundFile
from xencs.score import Score, Tape
from xencs.theory.chance import Chance
from xencs.theory.streams.core import Draw, Stream
from xencs.theory.streams.parameter import plain_if_constant, varying

_SPEED, _STRETCH = varying(1 / 64, 64), varying(1 / 16, 1000)
_TAPE = ("reverse", "loop", "crossfade", "duration", "stretch")
_TRIES = 40
"""Halvings of the range in which the duration of a tape that changes speed is sought."""


def _run(speed: Curve, stretch: Curve) -> float:
    """The seconds of tape that pass while they last."""
    return float(np.trapezoid(speed.values / stretch.values, speed.times))


class Audio(Recipe):
    """A recording on a tape machine: cut, reversed, looped, stretched, or at a speed that moves.

    In a piece it lies among the other layers, and may play one of them.
    """

    model = "audio"
    positional = "file"
    examples = ("xencs audio voice.flac --offset 1:30 --length 20 --speed 0.5 -o slow.wav",)
    _seldom_given = (*Recipe._seldom_given, *_TAPE)

    file: Annotated[SoundFile | LayerSound, FILE] = param(..., "any sound file")
    offset: Annotated[float, kinds.seconds(0, 10**6)] = param(0, "where in it to begin", "Sound")
    length: Annotated[float | None, kinds.seconds(0.001, 10**6)] = param(
        None, "how much of it to play; else all the rest", "Sound"
    )
    speed: Annotated[Any, plain_if_constant(_SPEED)] = param(
        1, "as on a tape: 0.5 is twice as long and an octave lower", "Sound"
    )
    stretch: Annotated[Any, plain_if_constant(_STRETCH)] = param(
        1, "2 is twice as long, at the same pitch", "Sound"
    )
    reverse: Annotated[bool, kinds.SWITCH] = param(False, "backwards", "Sound")
    loop: Annotated[bool, kinds.SWITCH] = param(False, "again and again, for the duration", "Sound")
    crossfade: Annotated[float, kinds.seconds(0)] = param(
        0.05, "of the loop's end into its beginning, in the file's time", "Sound"
    )
    duration: Annotated[float | None, kinds.seconds(0.001)] = param(
        None, "how long it is heard; else until the tape runs out", "Sound"
    )
    channels: Annotated[int | None, kinds.CHANNELS] = param(
        None, "output channels; else its own", "Sound"
    )

    @property
    def name(self) -> str:
        return self.file.path.stem if isinstance(self.file, SoundFile) else self.file.name

    @property
    def follows(self) -> str | None:
        return self.file.name if isinstance(self.file, LayerSound) else None

    @property
    def channel_count(self) -> int:
        return self.hall.outputs if self.hall else self._own() or 1

    def _own(self) -> int | None:
        """None for a layer that stays where it is in the piece."""
        if isinstance(self.file, SoundFile):
            return self.channels or min(self.file.shape.channels, limits.CHANNELS)
        is_moved = any(getattr(self, key) for key in PLACE)
        return (1 if is_moved else None) if self.hall else self.channels

    def idle(self) -> dict[str, str]:
        return {} if self.loop else {"crossfade": "a loop"}

    def check(self) -> None:
        if self.loop and not self.duration:
            raise InputError("a loop needs one, or it would never end", key="duration")
        if isinstance(self.file, SoundFile):
            self._course(Footage.of(self.file, Chance(0)), None)

    def _curves(self, chance: Chance, seconds: float) -> tuple[Curve, Curve]:
        """Its speed and its stretch."""
        times, found = ticks(seconds), []
        for key, kind in (("speed", _SPEED), ("stretch", _STRETCH)):
            with about(key):
                read = kind.open(Stream.read(getattr(self, key)), Draw(chance, seconds), key)
                found.append(Curve(times, read(times)))
        return found[0], found[1]

    def _until_the_end(self, tape: float, chance: Chance) -> float:
        """The seconds in which so much tape runs out, while the streams span just those."""
        low, high = tape / _SPEED.high * _STRETCH.low, min(tape / _SPEED.low * _STRETCH.high, 1e5)
        for _ in range(_TRIES):
            speed, stretch = self._curves(chance, middle := (low * high) ** 0.5)
            low, high = (middle, high) if _run(speed, stretch) < tape else (low, middle)
        return float(high)

    def _course(self, footage: Footage, chance: Chance | None) -> tuple[float, float]:
        """The seconds of tape, and those that are heard. With no `chance`, it only checks."""
        tape = footage.left(self.offset, self.length)
        moves = isinstance(self.speed, Stream) or isinstance(self.stretch, Stream)
        if not moves and tape * self.sr < self.speed:
            raise InputError(f"the file ends at {footage.seconds:g} s", key="offset")
        if self.loop and self.crossfade > tape / 2 and self.is_changed("crossfade"):
            raise InputError(f"can be half of the loop at most, {tape / 2:g} s", key="crossfade")
        if self.duration or (moves and not chance):
            return tape, self.duration or 0
        heard = self._until_the_end(tape, chance) if chance and moves else 0
        heard = heard or tape * self.stretch / self.speed
        limits.check(heard, limits.SECONDS, "seconds", key="length")
        return tape, heard

    def compose(self, chance: Chance) -> Score:
        with about("file"):
            footage = Footage.of(self.file, chance)
        tape, heard = self._course(footage, chance)
        if self.length and self.length > tape + 0.001:
            warn(f"{footage.title} has only {tape:g} s left to play")
        # A file is brought to a steady speed as it is read, which is quicker and needs no stem.
        is_steady = isinstance(self.file, SoundFile) and not isinstance(self.speed, Stream)
        steady = Fraction(self.speed if is_steady else 1).limit_denominator(10_000)
        played = footage.cut(self.sr, self._own(), self.offset, tape, steady)
        is_plain = (is_steady or self.speed == 1) and self.stretch == 1
        if is_plain and not (self.reverse or self.loop or self.duration):
            music = footage.length - self.offset
            return replace(played, length=music if 0 < music < tape else None)
        speed, stretch = self._curves(chance, heard)
        if not self.loop and self.duration and _run(speed, stretch) > tape + 0.001:
            warn(f"{footage.title} runs out before the duration ends; to fill it, give loop")
        crossfade = round(min(self.crossfade / steady * self.sr, played.frames // 2))
        source = Tape(
            played,
            self.reverse,
            crossfade if self.loop else None,
            Curve.level(1) if is_steady else speed,
            stretch,
        )
        return Score(played.title, self.sr, heard, played.channels, source, hall=played.hall)

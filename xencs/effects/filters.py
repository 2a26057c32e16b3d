"""Filters. The Csound code of each is the file of its name in orchestras/effects/."""

from dataclasses import replace
from typing import Annotated, Any

import numpy as np

from xencs.base import limits
from xencs.base.arrays import Floats
from xencs.base.errors import InputError
from xencs.base.kinds import Kind
from xencs.base.parameters import param
from xencs.effects.effect import HERTZ, Courses, Effect, OpcodeLink, Setting
from xencs.theory.pitch import PITCH, PITCH_RANGE, Pitch, split_tonic
from xencs.theory.scales import AbstractScale
from xencs.theory.scales.scale import Scale, read_abstract
from xencs.theory.scales.sources import stored
from xencs.theory.streams.core import Stream
from xencs.theory.streams.parameter import varying

_Q, _DECIBELS = varying(0.1, 1000), varying(-48, 48, "DB", " dB")
_SHORT = 0.05
"""Seconds of ringing that are not worth a tail."""


def _ringing(frequency: Floats, q: Floats) -> Floats:
    """Of two poles, where that is long enough to be heard."""
    seconds = np.log(1000) * np.maximum(q, 1 / (2 * q)) / (np.pi * frequency)
    return np.where(seconds > _SHORT, seconds, 0)


class Lowpass(Effect):
    """Takes away what lies above the cutoff, by 12 dB an octave."""

    memory = 0.25
    cutoff: Annotated[Stream, HERTZ] = param(..., "where it is 3 dB down")


class Highpass(Lowpass):
    """Takes away what lies below the cutoff, by 12 dB an octave."""


class Bandpass(Effect):
    """Keeps a band around the centre, at its full level."""

    memory = 0.25
    centre: Annotated[Stream, HERTZ] = param(..., "the middle of the band")
    q: Annotated[Stream, _Q] = param(2, "the centre divided by the band's width")

    def decay_time(self, values: Courses, sr: int) -> Floats:
        return _ringing(values["centre"], values["q"])


class Eq(Effect):
    """One band of an equaliser: raises or lowers it."""

    memory = 0.25
    centre: Annotated[Stream, HERTZ] = param(..., "the middle of the band")
    gain: Annotated[Stream, _DECIBELS] = param(..., "at the centre")
    q: Annotated[Stream, _Q] = param(1, "the centre divided by the band's width")

    def decay_time(self, values: Courses, sr: int) -> Floats:
        return _ringing(values["centre"], values["q"] * 10 ** (values["gain"] / 40))


class Lowshelf(Effect):
    """Raises or lowers all that lies below the corner."""

    memory = 0.75
    corner: Annotated[Stream, HERTZ] = param(..., "where it has half of its gain")
    gain: Annotated[Stream, _DECIBELS] = param(..., "of the shelf")


class Highshelf(Lowshelf):
    """Raises or lowers all that lies above the corner."""


def _store_scale(scale: AbstractScale) -> str:
    """With no quote within a quote, as it will stand between quotes itself."""
    return stored(scale).replace('\\"', r"\u0022")


class Resonate(Effect):
    """A resonator at each pitch of a scale or a sieve, which the sound sets ringing."""

    memory = 0.25
    template = "resonate.orc.j2"
    scale: Annotated[AbstractScale, Kind(read_abstract, "SCALE", _store_scale)] = param(
        ..., "a name, a sieve or a file"
    )
    range: Annotated[tuple[Pitch, Pitch], PITCH_RANGE] = param("C3:C6", "of their pitches")
    decay: Annotated[Stream, varying(0.05, 60, "TIME", " s")] = param(2, "to fall by 60 dB")
    transpose: Annotated[Stream, varying(-48, 48)] = param(0, "in semitones")
    tonic: Annotated[Pitch, PITCH] = param("C4", "the scale's tonic")

    def __init__(self, /, **values: Any) -> None:
        """A name such as "G major" stands for both `scale` and `tonic`."""
        tonic, scale = split_tonic(values.get("scale"))
        super().__init__(**({"tonic": tonic, **values, "scale": scale} if tonic else values))
        if not (pitches := self._pitches()):
            raise InputError("the scale has no pitch in it", key="range")
        limits.check(len(pitches), limits.RESONATORS, "resonators", key="range")

    def _pitches(self) -> tuple[Pitch, ...]:
        return Scale(self.scale, self.tonic).pitches(*self.range)

    def decay_time(self, values: Courses, sr: int) -> Floats:
        return values["decay"]

    def link(self, setting: Setting) -> OpcodeLink:
        pitches = [(str(pitch), pitch.frequency) for pitch in self._pitches()]
        return replace(super().link(setting), data={"pitches": pitches})

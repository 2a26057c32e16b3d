"""Effects that move a sound's frequencies: ring modulation, a frequency shift and a pitch shift."""

from dataclasses import replace
from typing import Annotated

from xencs.base import kinds
from xencs.base.arrays import Floats
from xencs.base.parameters import param
from xencs.effects.effect import Courses, Effect, OpcodeLink, Setting
from xencs.theory.streams.core import Stream
from xencs.theory.streams.parameter import varying


class Ringmod(Effect):
    """Multiplies the sound by a sine: each partial becomes a sum and a difference."""

    turning = "frequency"
    frequency: Annotated[Stream, varying(0, 20_000, "HZ", " Hz")] = param(..., "of the sine")


class Shift(Effect):
    """Moves all partials by the same number of hertz, so that a harmonic sound is so no longer."""

    memory = 0.5
    turning = "frequency"
    frequency: Annotated[Stream, varying(-20_000, 20_000, "HZ", " Hz")] = param(..., "up or down")


class Pitch(Effect):
    """Transposes at the same speed, as a tape machine with a rotating head does."""

    template = "pitch.orc.j2"
    turning = "turns"
    semitones: Annotated[Stream, varying(-36, 36)] = param(..., "up or down")
    window: Annotated[float, kinds.seconds(0.01, 1)] = param(
        0.1, "the tape that a head passes over; longer is truer in pitch, shorter in time"
    )

    def courses(self, times: Floats, values: Courses, sr: int) -> Courses:
        return {"turns": (1 - 2 ** (values.pop("semitones") / 12)) / self.window, **values}

    def link(self, setting: Setting) -> OpcodeLink:
        seconds = round(self.window + 0.01, 2)
        link = super().link(setting)
        return replace(
            link, data={"window": self.window}, remembered=seconds + 0.05, ringing=seconds
        )

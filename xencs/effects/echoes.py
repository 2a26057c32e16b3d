"""Effects that keep a sound for later: a delay, a room, a convolution and a freeze."""

import math
from dataclasses import replace
from itertools import accumulate
from typing import Annotated, Any

import numpy as np

from xencs.base import kinds, limits
from xencs.base.arrays import Floats
from xencs.base.errors import InputError, about
from xencs.base.parameters import param
from xencs.effects.effect import Courses, Effect, OpcodeLink, Setting
from xencs.effects.sounds import SOUND, Footage, LayerSound, SoundFile
from xencs.score import Part
from xencs.theory.streams.core import Stream
from xencs.theory.streams.parameter import LEVELS, listed, succession, varying

_GLIDE = 0.5
"""The most seconds by which a delay changes in a second. Any faster, and it would click."""


def _refuse_runaway(feedback: Floats) -> None:
    if (most := np.abs(feedback).max(initial=0)) >= 1:
        cause = f"at {most:g} the echoes would never die away; keep it between -1 and 1"
        raise InputError(cause, key="feedback")


class Delay(Effect):
    """Echoes. When the time moves, they glide as on a tape."""

    template = "delay.orc.j2"
    time: Annotated[Stream, varying(0.002, 60, "TIME", " s")] = param(..., "from echo to echo")
    feedback: Annotated[Stream, replace(varying(-1e6, 1e6), limit="between -1 and 1")] = param(
        0, "each echo's level, as a share of the one before"
    )
    mix: Annotated[Stream, LEVELS] = param(0.5, "its share; 1 is the effect alone")

    def __init__(self, /, **values: Any) -> None:
        super().__init__(**values)
        _refuse_runaway(np.array([each.constant() for each in listed(self.feedback)]))

    def courses(self, times: Floats, values: Courses, sr: int) -> Courses:
        """A time that stays is a whole number of samples, so that its echoes are not dulled."""
        _refuse_runaway(values["feedback"])
        samples, step = values.pop("time") * sr, _GLIDE * sr * times[-1] / len(times)
        gliding = accumulate(samples.tolist(), lambda a, b: min(max(b, a - step), a + step))
        return {
            "samples": np.array(list(gliding)) if np.ptp(samples) else samples.round(),
            **values,
        }

    def link(self, setting: Setting) -> OpcodeLink:
        link, sr = super().link(setting), setting.score.sr
        longest = link.curves["samples"].values.max() / sr
        return replace(link, data={"longest": math.ceil(longest * 100 + 1) / 100})

    def decay_time(self, values: Courses, sr: int) -> Floats:
        rounds = math.log(0.001) / np.log(np.maximum(np.abs(values["feedback"]), 1e-30))
        return np.asarray(values["samples"] / sr * (rounds + 0.75))


class RoomEffect(Effect):
    """Reverberation, from a network of twelve delays."""

    memory = 0.5
    template = "room.orc.j2"
    decay: Annotated[Stream, varying(0.2, 120, "TIME", " s")] = param(..., "to fall by 60 dB")
    damping: Annotated[Stream, varying(200, 20_000, "HZ", " Hz")] = param(
        8000, "the frequency that dies away in half of that time"
    )
    mix: Annotated[Stream, LEVELS] = param(0.3, "its share; 1 is the effect alone")

    def decay_time(self, values: Courses, sr: int) -> Floats:
        return values["decay"] + 0.1


class Convolve(Effect):
    """Each sample of the sound plays a recording, such as the response of a hall."""

    template = "convolve.orc.j2"
    file: Annotated[SoundFile | LayerSound, SOUND] = param(..., "any sound file, or a layer")
    normalise: Annotated[bool, kinds.SWITCH] = param(False, "so that noise keeps its level")

    def link(self, setting: Setting) -> OpcodeLink:
        """Channels take the response's in turn. Those of a field must all have the same."""
        score = setting.score
        with about("file"):
            response = Footage.of(self.file, setting.draw.chance)
            limits.check(response.seconds, limits.RESPONSE, "seconds to convolve with")
        is_one = response.channels > score.channels or bool(score.hall and score.hall.order)
        heard = response.cut(score.sr, 1 if is_one else None)
        data = {
            "frames": heard.frames,
            "normalise": self.normalise,
            # At a higher rate a response has more samples, which must add up to no more.
            "level": response.sr / score.sr,
        }
        tail = math.ceil(heard.duration * 100) / 100
        return replace(super().link(setting), data=data, heard=heard, remembered=tail, ringing=tail)


class Freeze(Effect):
    """Holds the spectrum of a moment, by convolving that moment with noise."""

    template = "freeze.orc.j2"
    at: Annotated[float, kinds.seconds(0)] = param(..., "the first moment that is held")
    every: Annotated[Stream | None, varying(0.05, limits.SECONDS, "TIME", " s")] = param(
        None, "from one such moment to the next"
    )
    length: Annotated[Stream | None, varying(0.05, limits.SECONDS, "TIME", " s")] = param(
        None, "of each; else until the next, or the end"
    )
    window: Annotated[float, kinds.seconds(0.02, 2)] = param(
        0.2, "how much sound before the moment is taken; longer is purer"
    )

    def _holds(self, setting: Setting) -> tuple[Floats, Floats]:
        """Their starts and lengths."""
        left = setting.seconds - self.at
        if left < 0:
            raise InputError(f"the sound has ended by then, at {setting.seconds:g} s", key="at")
        starts: Floats = np.zeros(1)
        lengths: Floats = np.array([left])
        if self.every:
            gaps = self.reader("every", setting)
            starts, lengths = succession(
                lambda times: gaps(times + self.at), True, until=left + 1e-6, what="freezes"
            )
            lengths = np.minimum(lengths, left - starts)
        if self.length:
            lengths = self.reader("length", setting)(starts + self.at)
        return starts + self.at, lengths

    def link(self, setting: Setting) -> OpcodeLink:
        starts, lengths = self._holds(setting)
        tail = math.ceil(max(0, (starts + lengths).max() + self.window - setting.seconds) * 100)
        limits.check(tail / 100, limits.TAIL, "seconds of ringing on")
        seeds = setting.draw.chance.child("noise").uniform(len(starts)).round(6)
        notes = {"start": starts, "duration": lengths + self.window, "noise": seeds}
        notes["seconds"] = notes["duration"]  # A passage may cut the note short.
        hold = f"{setting.title}Hold"
        return OpcodeLink(
            type(self),
            setting.title,
            self.curves(setting, ["mix"]),
            lengths.max() + 2 * self.window + 0.01,
            tail / 100,
            {"window": self.window},
            notes=Part(hold, hold, notes, ("noise", "seconds"), aligned=True),
        )

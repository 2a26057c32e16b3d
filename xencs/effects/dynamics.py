"""Effects on a sound's level and shape: a gain, a compressor, a limiter and saturation."""

import re
from dataclasses import replace
from typing import Annotated, Any

from xencs.base import kinds
from xencs.base.arrays import Floats
from xencs.base.errors import about
from xencs.base.kinds import Kind
from xencs.base.parameters import param
from xencs.effects.effect import Courses, Effect, OpcodeLink, Setting, simplified
from xencs.effects.placing import FULL
from xencs.effects.sounds import LayerSound
from xencs.theory.streams.core import Stream
from xencs.theory.streams.parameter import varying

_LEVEL, _TIME = varying(-100, 24, "DB", " dB"), varying(0.0001, 5, "TIME", " s")
_NUMBER = varying(1, 1000)
_RATIO = replace(_NUMBER, read=lambda ratio: _NUMBER.read(_without_its_one(ratio)))
_SETTLED = 12
"""Times its attack and release after which a level owes nothing more to what came before."""
_LAYER = Kind(
    lambda name: LayerSound.named_by(name) or LayerSound(kinds.text(name)),
    "NAME",
    lambda layer: layer.name,
)


def _without_its_one(ratio: Any) -> Any:
    """Engineers write 4:1, which as a stream would be a range."""
    return re.sub(r"^([\d.]+) ?: ?1$", r"\1", ratio) if isinstance(ratio, str) else ratio


class Gain(Effect):
    """A level, at this place among the effects."""

    level: Annotated[Stream, varying(-120, 60, "DB", " dB")] = param(..., "in dB")

    def courses(self, times: Floats, values: Courses, sr: int) -> Courses:
        return {"factor": 10 ** (values.pop("level") / 20), **values}


def fade(times: Floats, factors: Floats) -> OpcodeLink:
    return OpcodeLink(Gain, "Fade", {"factor": simplified(times, factors), "mix": FULL}, 0, 0)


class _Follower(Effect):
    """One gain for all channels, so that the sound keeps its place. Its opcode gives that gain."""

    template = "dynamics.orc.j2"

    def link(self, setting: Setting) -> OpcodeLink:
        link = super().link(setting)
        times = (link.curves[key] for key in ("attack", "release") if key in link.curves)
        return replace(link, remembered=_SETTLED * sum(each.values.max() for each in times))


class Limiter(_Follower):
    """Keeps every sample under a ceiling. It does not look ahead, and so does not delay."""

    ceiling: Annotated[Stream, _LEVEL] = param(-1, "the highest peak")
    release: Annotated[Stream, _TIME] = param(0.15, "to recover")


class Compress(_Follower):
    """Turns the sound down while it, or another layer, is over a threshold."""

    threshold: Annotated[Stream, _LEVEL] = param(..., "of the peaks")
    ratio: Annotated[Stream, _RATIO] = param(4, "decibels over it that come out as one")
    attack: Annotated[Stream, _TIME] = param(0.01, "to turn down")
    release: Annotated[Stream, _TIME] = param(0.15, "to recover")
    knee: Annotated[Stream, varying(0, 48, "DB", " dB")] = param(0, "the width of a gradual onset")
    by: Annotated[LayerSound | None, _LAYER] = param(None, "the layer that it listens to")

    def link(self, setting: Setting) -> OpcodeLink:
        link = super().link(setting)
        with about("by"):
            heard = self.by.heard(setting.draw.chance, in_time=True) if self.by else None
        return replace(link, heard=heard, hears_in_time=True)


class Saturate(Effect):
    """Rounds the peaks off, by a hyperbolic tangent."""

    drive: Annotated[Stream, varying(0, 60, "DB", " dB")] = param(12, "the gain into the curve")

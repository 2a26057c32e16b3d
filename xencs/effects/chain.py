"""The `effects` of a recipe: their names, their text, and the chain that they make."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from xencs.base import kinds, limits
from xencs.base.errors import InputError, at, quote, suggest
from xencs.base.files import distinct
from xencs.effects.dynamics import Compress, Gain, Limiter, Saturate
from xencs.effects.echoes import Convolve, Delay, Freeze, RoomEffect
from xencs.effects.effect import Effect, Setting
from xencs.effects.filters import Bandpass, Eq, Highpass, Highshelf, Lowpass, Lowshelf, Resonate
from xencs.effects.modulation import Pitch, Ringmod, Shift
from xencs.effects.own import Csound
from xencs.effects.sounds import unquoted
from xencs.score import Score
from xencs.score.chain import Link, OwnLink
from xencs.theory.streams.core import Draw
from xencs.theory.streams.syntax import split

_ALL: list[type[Effect]] = [Lowpass, Highpass, Bandpass, Eq, Lowshelf, Highshelf, Resonate]
_ALL += [Delay, RoomEffect, Convolve, Freeze, Gain, Compress, Limiter, Saturate]
_ALL += [Ringmod, Shift, Pitch, Csound]
EFFECTS = {effect.name(): effect for effect in _ALL}
_ELSEWHERE = {"reverb": "room", "echo": "delay", "distortion": "saturate", "transpose": "pitch"}
"""What other programs call them."""


def _one(value: Any) -> Effect:
    """Its values stay text, for their kinds to read as streams.

    >>> print(_one("Lowpass(line(A3, 8 kHz), mix = 0.5)"))
    lowpass(line([A3, 8000Hz]), mix=0.5)
    """
    if isinstance(value, Effect):
        return value
    if not (call := re.fullmatch(r"(?s)\s*(\w+)\s*(?:\((.*)\))?\s*", kinds.text(value))):
        raise InputError(f"{quote(value)} is not an effect; write one such as lowpass(800)")
    if not (effect := EFFECTS.get(call[1].lower())):
        cure = suggest(_ELSEWHERE.get(call[1].lower(), call[1]), EFFECTS)
        raise InputError(f"there is no effect {quote(call[1])}; {cure}")
    given, named = [], {}
    for argument in filter(str.strip, split(call[2] or "", ",")):
        if keyword := re.fullmatch(r"(?s)\s*(\w+)\s*=(.*)", argument):
            named[keyword[1].lower()] = unquoted(keyword[2].strip())
        else:
            given.append(unquoted(argument.strip()))
    return effect.of(*given, **named)


def read(value: Any) -> tuple[Effect, ...]:
    """From a list, or from text with commas between them."""
    listed = split(value, ",") if isinstance(value, str) else value
    if not isinstance(listed, list | tuple):
        listed = [listed]
    limits.check(len(listed), limits.EFFECTS, "effects")
    return tuple(map(_one, listed))


def links(effects: Sequence[Effect], draw: Draw, score: Score) -> Iterator[Link | OwnLink]:
    """Each effect has chance of its own."""
    titles = distinct((type(effect).__name__ for effect in effects), joint="")
    seconds = score.duration
    for effect, title in zip(effects, titles, strict=True):
        setting = Setting(title, replace(draw, chance=draw.chance.child(title)), seconds, score)
        with at(f"{effect.name()}()"):
            link = effect.own_link(setting) if isinstance(effect, Csound) else effect.link(setting)
        seconds += link.tail
        yield link

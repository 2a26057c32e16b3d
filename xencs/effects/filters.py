"""Filters. The Csound code of each is the file of its name in orchestras/."""

from typing import Annotated

from xencs.base.parameters import param
from xencs.effects.effect import Effect
from xencs.theory.streams.core import Stream
from xencs.theory.streams.parameter import varying


class Lowpass(Effect):
    """Takes away what lies above the cutoff, by 12 dB an octave."""

    memory = 0.25
    cutoff: Annotated[Stream, varying(20, 20_000, "HZ", " Hz")] = param(
        ..., "where it is 3 dB down"
    )

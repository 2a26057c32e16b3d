"""The parameters of `xencs gendy`, as the fields and the voices read them."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any

from xencs.base import kinds, limits
from xencs.base.errors import about, at
from xencs.base.files import table
from xencs.base.kinds import Kind
from xencs.composing.recipe import FILE_ONLY, Recipe, param
from xencs.composing.tuned import Tuned
from xencs.models.gendy import parameters as own
from xencs.models.gendy.parameters import AMOUNTS, LAWS, SHAPES, TIME_SHAPES, Amount, Barriers, Law
from xencs.theory.pitch import midi_number
from xencs.theory.streams.core import Stream
from xencs.theory.streams.parameter import LEVELS, PITCHES, each_voice, in_turn

SPACES = ("spread", "delay", "seeds", "amplitudes", "panning")
_WHOLE_PIECE = ("sections", "channels", "space", "walk", "keep_dc", *Recipe.model_fields)
_PRIMARY, _STEP, _LAW = (
    "± barrier of the primary walk",
    "the largest step",
    "with an optional :SCALE",
)
_AMOUNT_KEYS = ("time_primary", "time_step", "amp_primary", "amp_step")
VARYING = {
    "points": own.POINTS,
    "amplitude": LEVELS,
    "pitch": PITCHES,
    "freq": own.HERTZ,
    "segment": own.SAMPLES,
    **dict.fromkeys(_AMOUNT_KEYS, own.SIZE),
}
"""The settings of the walks that may be streams."""
OWN_KEYS = (*VARYING, "order", "time_law", "amp_law")
"""The settings that each GENDY of a set has for itself."""
Streams = tuple[Stream, ...]


def _sections(value: Any) -> tuple[dict[str, Any], ...]:
    keys = [key for key in Settings.model_fields if key not in _WHOLE_PIECE]
    result = []
    for number, entry in enumerate(kinds.items(value, limits.SECTIONS), 1):
        with at(f"section {number}"):
            given = table(entry, keys)
            for key, item in given.items():
                with about(key):
                    kind = Settings.kind(key)
                    given[key] = item if kinds.is_nothing(item) else kind.store(kind.read(item))
        result.append(given)
    return tuple(result)


SECTIONS = Kind(_sections, "", list, {"type": "array", "items": {"type": "object"}})


class Settings(Tuned):
    """Those of a whole piece, or of one of its sections."""

    duration: Annotated[float | None, kinds.seconds(0.01)] = param(
        None, "length; 20, or that of the longest voice with --field-count", "Voices"
    )
    voices: Annotated[int, kinds.whole(1, limits.VOICES)] = param(3, "voices at once", "Voices")
    field: Annotated[Streams | None, each_voice(own.FIELD)] = param(
        None, "time fields: a mean length, or a stream of lengths", "Voices"
    )
    field_count: Annotated[int | None, kinds.whole(1, limits.TIMED_EVENTS)] = param(
        None, "time fields in each voice", "Voices"
    )
    activity: Annotated[Streams, each_voice(LEVELS)] = param(
        0.7, "the chance that a field sounds", "Voices"
    )
    fade: Annotated[float, kinds.seconds(0, 60)] = param(0.01, "at a field's edges", "Voices")
    generators: Annotated[int, kinds.whole(1, limits.GENERATORS)] = param(
        1, "concatenate the waveforms of a set of so many", "Voices"
    )
    set: Annotated[str | None, kinds.choice("bands", "listed", "drawn")] = param(
        None, "bands of --freq, or whole GENDYs from commas or ranges", "Voices"
    )
    pick: Annotated[Stream | None, own.GENERATOR] = param(
        None, "each waveform's generator, from 1", "Voices"
    )
    pick_ahead: Annotated[int, kinds.whole(1, 1000)] = param(
        1, "waveforms picked at each look at the clock", "Voices"
    )
    sections: Annotated[tuple[Mapping[str, Any], ...] | None, SECTIONS] = param(
        None, "a list of tables, each with the keys that differ in one section", FILE_ONLY
    )
    points: Annotated[Streams, own.each_taker(own.POINTS)] = param(12, "breakpoints", "Walks")
    freq: Annotated[tuple[Barriers, ...], own.barriers(own.HERTZ)] = param(
        "60:600", "barriers in Hz", "Walks"
    )
    segment: Annotated[tuple[Barriers, ...] | None, own.barriers(own.SAMPLES)] = param(
        None, "or barriers in samples a segment", "Walks"
    )
    pitch: Annotated[Streams | None, own.each_taker(PITCHES)] = param(
        None, "or an exact pitch", "Walks"
    )
    amplitude: Annotated[Streams, own.each_taker(LEVELS)] = param(1, "± barrier", "Walks")
    order: Annotated[tuple[int, ...], kinds.several(kinds.whole(1, 2), limits.GENERATORS)] = param(
        2, "1 as in 1977, 2 as in 1991", "Walks"
    )
    time_primary: Annotated[tuple[Amount, ...], AMOUNTS] = param("3%", _PRIMARY, "Walks")
    amp_primary: Annotated[tuple[Amount, ...], AMOUNTS] = param("4%", _PRIMARY, "Walks")
    time_step: Annotated[tuple[Amount, ...], AMOUNTS] = param("5%", _STEP, "Walks")
    amp_step: Annotated[tuple[Amount, ...], AMOUNTS] = param("5%", _STEP, "Walks")
    time_law: Annotated[tuple[Law, ...], LAWS] = param("uniform", _LAW, "Walks")
    amp_law: Annotated[tuple[Law, ...], LAWS] = param("uniform", _LAW, "Walks")
    shape: Annotated[str, kinds.choice(*SHAPES)] = param("sine", "first amplitudes", "Walks")
    time_shape: Annotated[str, kinds.choice(*TIME_SHAPES)] = param(
        "random", "first lengths", "Walks"
    )
    fractional: Annotated[bool, kinds.SWITCH] = param(
        False, "segments need not last whole samples", "Walks"
    )
    pressure: Annotated[Streams | None, each_voice(own.PRESSURE)] = param(
        None, "1971: no walks, but each amplitude from this", "Walks"
    )
    spacing: Annotated[Streams, each_voice(own.SAMPLES)] = param(
        8, "and each length in samples from this", "Walks"
    )
    channels: Annotated[int, kinds.CHANNELS] = param(1, "output channels", "Sound")
    space: Annotated[str, kinds.choice(*SPACES)] = param("spread", "how to fill them", "Sound")
    spread: Annotated[float, kinds.FRACTION] = param(1, "width over the channels", "Sound")
    keep_dc: Annotated[bool, kinds.SWITCH] = param(False, "do not remove DC", "Sound")
    walk: Annotated[str, kinds.choice("python", "csound")] = param(
        "python", "who makes the breakpoints", "Sound"
    )

    @property
    def set_kind(self) -> str:
        """Unless it is given, lists too long for the voices must be meant for the generators."""
        if self.generators == 1:
            return "bands"
        longest = max(len(getattr(self, key) or ()) for key in OWN_KEYS)
        return self.set or ("listed" if longest > self.voices else "bands")

    @property
    def takers(self) -> int:
        """How many take the walks' listed values in turn: the voices, or a set's generators."""
        return self.voices if self.set_kind == "bands" else self.generators

    def exact(self, voice: int) -> Stream | None:
        """A voice's pitch, if it is given, or is fixed by equal barriers and is to be tuned."""
        if self.pitch:
            return in_turn(self.pitch, voice)
        points = in_turn(self.points, voice).constant()
        low, high = (
            e.constant(not self.segment) for e in in_turn(self.segment or self.freq, voice)
        )
        if not (self.scale and low and points) or low != high or self.pressure:
            return None
        frequency = self.sr / round(points) / low if self.segment else low
        return Stream.read(float(midi_number(frequency)))

    def steering(self) -> Iterator[tuple[str, Stream]]:
        """Every stream that steers the walks."""
        for key in VARYING:
            for value in getattr(self, key) or ():
                members = (
                    value if isinstance(value, Barriers) else [getattr(value, "stream", value)]
                )
                yield from ((key, stream) for stream in members)

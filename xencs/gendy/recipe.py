"""The parameters of `xencs gendy`, and how they become a Score."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, ClassVar

from xencs import kinds, limits
from xencs.chance import Chance
from xencs.errors import InputError, about, at
from xencs.files import table
from xencs.gendy import fields as parag
from xencs.gendy import opcode, picture
from xencs.gendy import parameters as own
from xencs.gendy.parameters import AMOUNTS, LAWS, Amount, Barriers, Law
from xencs.gendy.playback import DELAY, PAGE, Playback, level
from xencs.gendy.studies import STUDIES
from xencs.gendy.voice import SHAPES, TIME_SHAPES
from xencs.kinds import Kind
from xencs.pitch import hertz, midi_number
from xencs.recipe import FILE_ONLY, Recipe, param
from xencs.score import COARSE, FINE, Orchestra, Part, Score
from xencs.streams.core import Stream
from xencs.streams.parameter import LEVELS, PITCHES, each_voice, in_turn
from xencs.tuned import Tuned

LEVEL = 0.15
"""A waveform between barriers of ±1 is then about as loud as the other models."""
SPACES = ("spread", "delay", "seeds", "amplitudes", "panning")
_WHOLE_PIECE = ("sections", "channels", "space", "walk", "keep_dc", *Recipe.model_fields)
_PRIMARY, _STEP, _LAW = (
    "± barrier of the primary walk",
    "the largest step",
    "with an optional :SCALE",
)
Streams = tuple[Stream, ...]


def _sections(value: Any) -> tuple[dict[str, Any], ...]:
    keys = [key for key in Gendy.model_fields if key not in _WHOLE_PIECE]
    result = []
    for number, entry in enumerate(kinds.items(value, limits.SECTIONS), 1):
        with at(f"section {number}"):
            given = table(entry, keys)
            for key, item in given.items():
                with about(key):
                    kind = Gendy.kind(key)
                    given[key] = item if item in (None, "none") else kind.store(kind.read(item))
        result.append(given)
    return tuple(result)


SECTIONS = Kind(_sections, "", list, {"type": "array", "items": {"type": "object"}})


class Gendy(Tuned):
    """Waveforms whose breakpoints move by random walks. Commas give each voice its own value."""

    model = "gendy"
    examples = (
        "xencs gendy --duration 30 --voices 6 --points 12 --freq 200:400 --order 2 --field 1.5",
        "xencs gendy --preset glissandi -o glissandi.wav -o glissandi.png",
    )
    presets: ClassVar = STUDIES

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
        1, "concatenate waveforms from so many bands of --freq", "Voices"
    )
    pick: Annotated[Stream | None, own.GENERATOR] = param(
        None, "each waveform's generator, from 1", "Voices"
    )
    sections: Annotated[tuple[Mapping[str, Any], ...] | None, SECTIONS] = param(
        None, "a list of tables, each with the keys that differ in one section", FILE_ONLY
    )
    points: Annotated[Streams, each_voice(own.POINTS)] = param(12, "breakpoints", "Walks")
    freq: Annotated[tuple[Barriers, ...], own.barriers(own.HERTZ)] = param(
        "60:600", "barriers in Hz", "Walks"
    )
    segment: Annotated[tuple[Barriers, ...] | None, own.barriers(own.SAMPLES)] = param(
        None, "or barriers in samples a segment", "Walks"
    )
    pitch: Annotated[Streams | None, each_voice(PITCHES)] = param(
        None, "or an exact pitch", "Walks"
    )
    amplitude: Annotated[Streams, each_voice(LEVELS)] = param(1, "± barrier", "Walks")
    order: Annotated[tuple[int, ...], kinds.several(kinds.whole(1, 2), limits.VOICES)] = param(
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

    def parts(self) -> list["Gendy"]:
        """A recipe for each section."""
        if not self.sections:
            return [self]
        shared: dict[str, Any] = dict(self) | {"preset": None, "sections": None, "duration": None}
        result = []
        for number, section in enumerate(self.sections, 1):
            with about("sections"), at(f"section {number}"):
                # A section's own way of giving pitch replaces that of the piece.
                cleared = {"pitch": None, "segment": None} if _PITCH_KEYS & set(section) else {}
                result.append(Gendy(**{**shared, **cleared, **section}))
        return result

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
        for key in ("points", "amplitude", "pitch", "freq", "segment", *_AMOUNT_KEYS):
            for value in getattr(self, key) or ():
                members = (
                    value if isinstance(value, Barriers) else [getattr(value, "stream", value)]
                )
                yield from ((key, stream) for stream in members)

    def _rate(self, voice: int) -> float:
        """About how many breakpoints a second a voice has. Refuses a frequency too high."""
        points = in_turn(self.points, voice).constant()
        if self.pressure:
            return self.sr / (in_turn(self.spacing, voice).constant() or 10)
        if self.segment:
            return 2 * self.sr / sum(end.constant() or 10 for end in in_turn(self.segment, voice))
        if self.pitch:
            midi = in_turn(self.pitch, voice).constant()
            ends = [None if midi is None else float(hertz(midi))]
        else:
            ends = [end.constant(in_hertz=True) for end in in_turn(self.freq, voice)]
        if points and ends[-1] and ends[-1] * round(points) > self.sr * 1.001:
            cause = (
                f"{ends[-1]:g} Hz is too high for {points:g} breakpoints at a sample rate of "
                f"{self.sr}; the highest is {self.sr / round(points):g} Hz"
            )
            raise InputError(cause, key="pitch" if self.pitch else "freq")
        return min(self.sr, (points or 12) * len(ends) / sum(1 / (end or 300) for end in ends))

    def _check_opcode(self) -> None:
        beyond = [key for key, stream in self.steering() if stream.name]
        beyond += ["pressure"] * bool(self.pressure) + ["generators"] * (self.generators > 1)
        for key in beyond + ["space"] * (self.space in ("amplitudes", "panning")):
            cause = "needs the walks made in Python; the Csound opcode has plain walks and numbers"
            raise InputError(cause, key=key)

    def check(self) -> None:
        if self.pitch and self.segment:
            raise InputError("give either a pitch or a segment, not both", key="pitch")
        if self.field_count and not self.field and not self.sections:
            raise InputError("needs the fields' mean length too; give a field", key="field_count")
        if self.space != "spread" and self.channels == 1:
            raise InputError(f"{self.space} needs 2 channels or more", key="space")
        if self.pressure and self.space in ("amplitudes", "panning"):
            raise InputError(f"{self.space} needs walks, which a pressure replaces", key="space")
        if self.walk == "csound":
            self._check_opcode()
        parts = self.parts()
        if self.scale and not any(p.exact(v) for p in parts for v in range(p.voices)):
            raise InputError("tunes fixed pitches; give a pitch, or equal barriers", key="scale")
        lengths = [part.duration or parag.USUAL_LENGTH for part in parts]
        scale = (self.duration or sum(lengths)) / sum(lengths)
        count = sum(
            part._rate(voice) * length * scale * (1 + bool(part.fractional or part.pitch))
            for part, length in zip(parts, lengths, strict=True)
            for voice in range(part.voices)
        )
        copies = 1 if self.space == "spread" else self.channels
        limits.check(count * copies, limits.BREAKPOINTS, "breakpoints", key="duration")

    def compose(self, chance: Chance) -> Score:
        sections = parag.sections(self, chance)
        if not any(len(rows) for section in sections for rows in section.sounding):
            raise InputError(
                "every field came out silent; raise it, or try another seed", key="activity"
            )
        data: dict[str, Any] = {"channels": self.channels}
        in_python = self.walk == "python"
        if in_python:
            playback, fields = Playback(sections), ("skip", "level", "pan")
            parts = [
                Part("breakpoints", "Breakpoints", {}, fields, playback.pages, playback.events)
            ]
            parts.append(Part("tape", "Tape", standing=True))
            files = ["breakpoints.orc.j2"]
            data |= {"loop_length": 2 * PAGE, "usual": level(sections[0])}
        else:
            parts, data["voices"] = opcode.parts(sections)
            files = ["place.orc.j2", "gendy.orc", "voices.orc.j2"]
        if not self.keep_dc:
            parts.append(Part("DC", "RemoveDC", standing=True))
            files.append("dc.orc.j2")
        lag = DELAY * (self.channels - 1) * (self.space == "delay")
        return Score(
            "GENDY",
            self.sr,
            sections[-1].end / self.sr + lag,
            self.channels,
            tuple(parts),
            Orchestra(tuple(files), (), data),
            COARSE if in_python else FINE,
            gain=LEVEL,
            memory=0.5 if in_python else None,
            facts={"voices": max(s.recipe.voices for s in sections), "sections": len(sections)},
            figure=lambda: picture.panels(sections, with_walks=in_python),
        )


_PITCH_KEYS = {"pitch", "segment", "freq"}
_AMOUNT_KEYS = ("time_primary", "time_step", "amp_primary", "amp_step")

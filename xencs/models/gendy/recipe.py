"""`xencs gendy`: which settings go together, and how they become a Score."""

from dataclasses import replace
from functools import partial
from typing import Any, ClassVar

from xencs.base import limits
from xencs.base.errors import InputError, about, at, warn
from xencs.composing.places import Places
from xencs.models.gendy import fields as parag
from xencs.models.gendy import opcode, picture, unused
from xencs.models.gendy.playback import DELAY, PAGE, Playback, level
from xencs.models.gendy.settings import Settings
from xencs.models.gendy.studies import STUDIES
from xencs.score import COARSE, FINE, Listing, Orchestra, Part, Score, Synthesis
from xencs.theory.chance import Chance
from xencs.theory.pitch import hertz
from xencs.theory.streams.parameter import in_turn

LEVEL = 0.15
"""A waveform between barriers of ±1 is then about as loud as the other models."""
_PITCH_KEYS = {"pitch", "segment", "freq"}


class Gendy(Settings):
    """Waveforms whose breakpoints move by random walks. Commas give each voice its own value."""

    model = "gendy"
    examples = (
        "xencs gendy --duration 30 --voices 6 --points 12 --freq 200:400 --order 2 --field 1.5",
        "xencs gendy --preset glissandi -o glissandi.wav -o glissandi.png",
    )
    presets: ClassVar = STUDIES

    def parts(self) -> list["Gendy"]:
        """A recipe for each section."""
        if not self.sections:
            return [self]
        shared: dict[str, Any] = dict(self) | {"preset": None, "sections": None, "duration": None}
        result: list[Gendy] = []
        for number, section in enumerate(self.sections, 1):
            with about("sections"), at(f"section {number}"):
                # A section's own way of giving pitch replaces that of the piece.
                cleared = {"pitch": None, "segment": None} if _PITCH_KEYS & set(section) else {}
                result.append(_Section(**{**shared, **cleared, **section}))
        return result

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

    def _total_rate(self) -> float:
        """That of all voices. In a set, each is taken to spend as long in every generator."""
        rate = sum(map(self._rate, range(self.takers))) / self.takers * self.voices
        return rate * (2 if self.fractional or self.pitch else 1)

    def _check_opcode(self) -> None:
        beyond = [key for key, stream in self.steering() if stream.name]
        if self.pressure:
            beyond.append("pressure")
        if self.generators > 1:
            beyond.append("generators")
        if self.space in ("amplitudes", "panning"):
            beyond.append("space")
        if beyond:
            cause = "needs the walks made in Python; the Csound opcode has plain walks and numbers"
            raise InputError(cause, key=beyond[0])

    def check(self) -> None:
        parts = self.parts()
        self._check_together(parts)
        unused.point_out(self, parts)
        if still := max(map(unused.still_bands, parts)):
            warn(
                f"{still} generators have bands too narrow to move in whole samples; "
                "give fractional, or a drawn set"
            )

    def _check_together(self, parts: list["Gendy"]) -> None:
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
        if self.scale and not any(p.exact(v) for p in parts for v in range(p.takers)):
            raise InputError("tunes fixed pitches; give a pitch, or equal barriers", key="scale")
        lengths = [part.duration or parag.USUAL_LENGTH for part in parts]
        scale = (self.duration or sum(lengths)) / sum(lengths)
        count = sum(
            part._total_rate() * length * scale for part, length in zip(parts, lengths, strict=True)
        )
        copies = 1 if self.space == "spread" else self.channels
        limits.check(count * copies, limits.BREAKPOINTS, "breakpoints", key="duration")

    def compose(self, chance: Chance) -> Score:
        recipes = self.parts()
        unused.point_out_spread(self, recipes)
        sections = parag.sections(self, recipes, chance)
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
        lag = DELAY * (self.channels - 1) if self.space == "delay" else 0
        orchestra = Orchestra(tuple(files), (), data)
        source = Synthesis(
            tuple(parts),
            orchestra,
            COARSE if in_python else FINE,
            memory=0.5,
            pages_fit_any_block=True,
        )
        score = Score(
            "GENDY",
            self.sr,
            sections[-1].end / self.sr + lag,
            self.channels,
            source,
            Listing(source.parts),
            gain=LEVEL,
            facts={"voices": max(s.recipe.voices for s in sections), "sections": len(sections)},
            figure=partial(picture.panels, sections, with_walks=in_python),
        )
        if self.space != "spread":
            return score
        return self.in_hall(score, chance, partial(self._voices_apart, sections, source))

    def _voices_apart(
        self, sections: list[parag.Section], source: Synthesis, score: Score, places: Places
    ) -> Score:
        """In a hall, each voice has a path of its own."""
        from xencs.composing.staging import Voice, as_voices

        def in_mono(*parts: Part) -> Score:
            mono = replace(source.with_data(channels=1), parts=parts)
            return replace(score, channels=1, source=mono)

        if self.walk != "python":
            return as_voices(score, [Voice("voices", in_mono(*source.parts), 0.5)], places)
        count, voices = max(section.recipe.voices for section in sections), []
        breakpoints, *others = source.parts
        for number in range(count):
            if any(len(rows) for each in sections for rows in each.sounding[number : number + 1]):
                own = replace(breakpoints, pages=Playback(sections, number).pages)
                pan = 0.5 + ((number + 0.5) / count - 0.5) * self.spread
                voices.append(Voice(f"voice {number + 1}", in_mono(own, *others), pan))
        return as_voices(score, voices, places)


class _Section(Gendy):
    """It inherits settings that may be meant for other sections, and so may leave some unused."""

    def check(self) -> None:
        self._check_together([self])

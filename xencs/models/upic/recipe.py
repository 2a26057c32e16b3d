"""`xencs upic`: a drawing played as pitch against time."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import compress
from typing import Annotated, Any, ClassVar

import numpy as np

from xencs.base import kinds, limits
from xencs.base.arrays import Floats
from xencs.base.errors import InputError, suggest, warn
from xencs.composing.casting import cast
from xencs.composing.mix import mixed, plain_track
from xencs.composing.notes import Line, Played
from xencs.composing.phrases import with_phrases
from xencs.composing.recipe import FILE_ONLY, param
from xencs.composing.staged_notes import staged
from xencs.composing.staging import Stager, track_by_track
from xencs.composing.tuned import Tuned
from xencs.formats.svg.writer import Sheet
from xencs.models.upic import geometry, shapes
from xencs.models.upic.arcs import ARCS, SURFACES, VOICES, Arc, Surface, Voice, plain
from xencs.models.upic.drawing import DURATION, PAGE, RANGE, Drawing
from xencs.models.upic.geometry import Frame
from xencs.models.upic.playing import Sounding, lanes, line, voices_apart, with_oscillators
from xencs.models.upic.shapes import Shape
from xencs.score import Score, Synthesis
from xencs.score.timbres import TIMBRE
from xencs.theory.chance import Chance
from xencs.theory.pitch import HIGHEST, LOWEST, Pitch, hertz
from xencs.theory.streams.parameter import in_turn

_DURATION, _RANGE = 20, (36.0, 96.0)
"""Of a drawing that does not give its own."""
_WAVEFORMS, _ENVELOPES = map(shapes.for_each_voice, (shapes.WAVEFORM, shapes.ENVELOPE))

# Bars 309 to 314, at 1.2 s a bar, measured from Xenakis's sketch to about a semitone.
_FANS = [
    {"voice": "long", "lines": 17, "first": [[0, 43], [0, 59]], "second": [[1.92, 61], [5.76, 61]]},
    {"voice": "low", "lines": 6, "first": [[0, 37], [0, 42]], "second": [[0.72, 53], [0.72, 49]]},
    {"voice": "upper", "lines": 10, "first": [[3.6, 78], [5.76, 78]], "second": [[6, 79], [6, 88]]},
    {"voice": "lower", "lines": 10, "first": [[4.8, 41], [5.76, 41]], "second": [[6, 42], [6, 51]]},
]


def _is_named(name: str, voice: str) -> bool:
    if name == voice or not voice.startswith("#"):
        return name == voice
    from xencs.formats.svg.reader import colour_of

    return colour_of(name) == voice


def _modulated(arcs: Sequence[Sounding]) -> list[Sounding]:
    """Those that are heard, each with the arc of its modulator that it overlaps most."""
    sources, heard = {}, []
    for name in filter(None, dict.fromkeys(e.arc.modulator or e.voice.modulator for e in arcs)):
        sources[name] = [e for e in arcs if e.arc.name == name or _is_named(name, e.arc.voice)]
        if not sources[name]:
            known = sorted({n for each in arcs for n in (each.arc.voice, each.arc.name) if n})
            raise InputError(f"the modulator {name} is no arc or voice; {suggest(name, known)}")
    spans = {name: np.array([(e.start, e.end) for e in own]).T for name, own in sources.items()}
    silent = {id(each) for own in sources.values() for each in own}
    for each in (each for each in arcs if id(each) not in silent):
        if wanted := each.arc.modulator or each.voice.modulator:
            starts, ends = spans[wanted]
            shared = np.minimum(ends, each.end) - np.maximum(starts, each.start)
            each = each._replace(modulator=sources[wanted][shared.argmax()])
        heard.append(each)
    if not heard:
        raise InputError("every arc is a modulator, so none is heard")
    return heard


class Upic(Tuned, Played):
    """A drawing as sound: every stroke of an SVG page is an arc of pitch against time."""

    model = "upic"
    positional = "page"
    examples = (
        "xencs upic page.svg --duration 30 --range C2:C7 --waveform saw,sine -o page.wav",
        "xencs upic --preset metastaseis -o fans.wav -o fans.page.svg",
    )
    presets: ClassVar = {
        "metastaseis": (
            "the four fans of Metastaseis, bars 309 to 314",
            {"surfaces": _FANS, "timbre": "arco", "channels": 2},
        )
    }

    page: Annotated[Drawing | None, PAGE] = param(None, "a drawing from any vector editor")
    arcs: Annotated[tuple[Arc, ...] | None, ARCS] = param(
        None, "each a voice, an intensity and points", FILE_ONLY
    )
    surfaces: Annotated[tuple[Surface, ...] | None, SURFACES] = param(
        None, "straight arcs between two guide lines", FILE_ONLY
    )
    voices: Annotated[tuple[tuple[str, Voice], ...] | None, VOICES] = param(
        None, "the sound of each, by its name, layer or colour", FILE_ONLY
    )
    duration: Annotated[float | None, DURATION] = param(
        None, "from left to right; else the page's own, or 20 s", "Page"
    )
    range: Annotated[tuple[Pitch, Pitch] | None, RANGE] = param(
        None, "from bottom to top; else the page's own, or C2:C7", "Page"
    )
    voice_by: Annotated[str, kinds.choice("auto", "colour", "layer")] = param(
        "auto", "what picks a stroke's voice", "Page"
    )
    stretch: Annotated[float, kinds.real(0.001, 1000)] = param(
        1, "multiplies all times: 2 is twice as slow", "Page"
    )
    mirror: Annotated[str | None, kinds.choice("time", "pitch", "both")] = param(
        None, "backwards, or upside down", "Page"
    )
    rotate: Annotated[float, kinds.real(-360, 360, "DEGREES")] = param(0, "anticlockwise", "Page")
    waveform: Annotated[tuple[Shape, ...] | None, _WAVEFORMS] = param(
        None, "for each voice: sine, triangle, square, saw, pulse, values or a sound file", "Sound"
    )
    envelope: Annotated[tuple[Shape, ...] | None, _ENVELOPES] = param(
        None, "for each voice: flat, arch, rise, fall, percussive, values or a sound file", "Sound"
    )
    timbre: Annotated[tuple[str, ...] | None, kinds.several(TIMBRE)] = param(
        None, "or an instrument for each voice", "Sound"
    )
    reverb: Annotated[float, kinds.FRACTION] = param(0, "the room's share", "Sound")

    @property
    def name(self) -> str:
        return self.page.path.stem.removesuffix(".page") if self.page else self.model

    def check(self) -> None:
        if not (self.page or self.arcs or self.surfaces):
            raise InputError("there is nothing to play; give an SVG page, arcs, or a preset")
        lines = sum(surface.lines for surface in self.surfaces or ())
        limits.check(lines, limits.ARCS, "arcs", key="surfaces")
        limits.check(self._frame().duration * self.stretch, limits.SECONDS, "seconds")

    def naming_layers(self) -> dict[str, Any]:
        """Arcs may be many, so they are searched only if their text names a layer."""
        values = {key: getattr(self, key) for key in ("waveform", "envelope", "voices", "arcs")}
        return {k: v for k, v in values.items() if v and "layer(" in str(self.kind(k).store(v))}

    def idle(self) -> dict[str, str]:
        idle = super().idle() | ({} if self.page else {"voice_by": "an SVG page"})
        if self.players or self.soundfont:
            idle["waveform"] = "oscillators, which players and a soundfont replace"
        return idle | ({"timbre": "leaving out waveform"} if self.waveform else {})

    def names_players(self) -> bool:
        return super().names_players() or any(each.players for _, each in self.voices or ())

    def _written(self) -> list[Arc]:
        return [*(self.arcs or ()), *(arc for each in self.surfaces or () for arc in each.arcs())]

    def _frame(self) -> Frame:
        """With no drawing, the page is just large enough for the arcs."""
        if self.page:
            duration = self.page.said("duration", DURATION) or _DURATION
            edges = self.range or self.page.said("range", RANGE)
            low, high = _RANGE
        else:
            times, pitches = np.vstack([arc.points for arc in self._written()]).T
            duration, edges = max(float(times.max()), 0.006), self.range
            margin = 0 if np.ptp(pitches) else 6
            low, high = float(pitches.min()) - margin, float(pitches.max()) + margin
        if edges:
            low, high = edges[0].midi, edges[1].midi
        return Frame(self.duration or duration, low, high)

    def _strokes(self, frame: Frame) -> Iterator[tuple[Arc, Floats]]:
        """What is on the page, mirrored, rotated and stretched."""
        matrix = geometry.turning(self.mirror, self.rotate)
        stretched = frame._replace(duration=frame.duration * self.stretch)
        drawn = self.page.arcs(self.voice_by) if self.page else []
        strokes = [(arc, geometry.flattened(stretched.outward(curves))) for arc, curves in drawn]
        strokes += [(arc, np.array(arc.points) * [self.stretch, 1]) for arc in self._written()]
        for arc, points in strokes:
            for piece in geometry.on_page(points, stretched):
                yield arc, stretched.outward((stretched.inward(piece) - 0.5) @ matrix + 0.5)

    def _voices(self, names: Sequence[str]) -> dict[str, Voice]:
        """The table of voices comes before the flags, and those before the page."""
        carried, found = self.page.voices(self.voice_by) if self.page else {}, {}
        for key, _ in self.voices or ():
            if not any(_is_named(key, name) for name in names):
                warn(f"the voice {key} has no effect, as no arc has it; {suggest(key, names)}")
        for number, name in enumerate(names):
            flags: dict[str, Any] = {
                key: in_turn(getattr(self, key), number)
                for key in ("waveform" if self.waveform else "timbre", "envelope")
                if getattr(self, key)
            }
            voice = Voice(**flags).over(carried.get(name, Voice()))
            for key, own in self.voices or ():
                voice = own.over(voice) if _is_named(key, name) else voice
            found[name] = voice
        sources = {voice.modulator for voice in found.values() if voice.modulator}
        heard = [name for name in names if not any(_is_named(key, name) for key in sources)]
        for number, name in enumerate(heard):
            found[name] = found[name].over(Voice(pan=(number + 0.5) / len(heard)))
        return found

    def _sounding(self) -> list[Sounding]:
        pieces, count, upright = [], 0, 0
        grid = np.unique(self.tune(np.arange(LOWEST, HIGHEST, 0.01)).round(6))
        for arc, stroke in self._strokes(self._frame()):
            runs = list(geometry.forward(stroke))
            upright += not runs
            for points in runs if arc.intensity else ():
                pieces.append((arc, geometry.stepped(points, grid) if self.scale else points))
                count += len(pieces[-1][1])
                limits.check(len(pieces), limits.ARCS, "arcs")
                limits.check(count, limits.ARC_POINTS, "points in arcs")
        if not pieces:
            raise InputError("no arc is heard: all are off the page, upright or silent")
        if upright:
            warn(f"strokes that are upright take no time: {upright:,} passed over")
        voices = self._voices(list(dict.fromkeys(arc.voice for arc, _ in pieces)))
        return [Sounding(arc, points, voices[arc.voice]) for arc, points in pieces]

    def sheet(self) -> Sheet:
        """The page as it is heard."""
        arcs, frame = self._sounding(), self._frame()
        voices = {each.arc.voice: plain(each.voice) for each in arcs}
        written = [plain(each.arc) | {"points": each.points.tolist()} for each in arcs]
        is_framed = (self.page or self.range) and not self.scale
        edges = (frame.low, frame.high) if is_framed else None
        return Sheet(frame.duration * self.stretch, voices, written, edges)

    def _is_oscillator(self, voice: Voice) -> bool:
        is_played = self.players or self.soundfont or voice.players
        return not is_played and voice.timbre in (None, "sine")

    def _lines(self, name: str, arcs: Sequence[Sounding]) -> list[Line]:
        voice = arcs[0].voice
        timbre = voice.timbre or ("arco" if self.players or voice.players else "sine")
        if not self._is_oscillator(voice) and any(each.modulator for each in arcs):
            raise InputError(f"only a waveform can be modulated, and {name} is an instrument")
        if self.players:
            return [line(name, arcs, timbre, is_read=True)]
        if voice.players:
            own = cast([line(name, arcs, timbre, is_read=True)], voice.players)
            if len(own) == 1:
                return [replace(own[0], name=name, pan=voice.pan or 0)]
            return [replace(each, name=f"{name}: {each.name}") for each in own]
        is_sliding = any(np.ptp(each.points[:, 1]) for each in arcs)
        staves = lanes(arcs) if is_sliding else [list(arcs)]
        titles = [f"{name} {n + 1}" if len(staves) > 1 else name for n in range(len(staves))]
        return [line(t, own, timbre, is_read=False) for t, own in zip(titles, staves, strict=True)]

    def compose(self, chance: Chance) -> Score:
        arcs = _modulated([each.transposed() for each in self._sounding()])
        pitches = np.concatenate([each.points[:, 1] for each in arcs])
        if pitches.min() < LOWEST - 1 or hertz(pitches.max()) >= self.sr / 2:
            raise InputError("an arc is far below hearing, or above half the sample rate (sr)")
        at_once = len(lanes(arcs))
        limits.check(at_once, limits.ARCS_AT_ONCE, "arcs at once")
        voices: dict[str, list[Sounding]] = {}
        for each in arcs:
            voices.setdefault(each.arc.voice, []).append(each)
        lines = [(own[0].voice, e) for name, own in voices.items() for e in self._lines(name, own)]
        score = self.perform(
            self.name if self.page else "UPIC",
            [each for _, each in lines],
            chance,
            length=self._frame().duration * self.stretch,
            facts={"arcs": len(arcs), "at once": at_once, "voices": list(voices)},
        )
        drawn = [each for each in arcs if self._is_oscillator(each.voice)]
        stage: Stager = partial(voices_apart, drawn, self.spread) if drawn else staged
        if len(drawn) == len(arcs):
            score = with_oscillators(score, drawn, self.spread)
        elif drawn:
            names = {each.name for voice, each in lines if self._is_oscillator(voice)}
            is_drawn = [part.name in names for part in score.listing.parts]
            score = self._together(score, drawn, is_drawn)
            stage = partial(track_by_track, [stage, staged])
        return with_phrases(self.in_hall(score, chance, stage))

    def _together(self, score: Score, drawn: list[Sounding], is_drawn: list[bool]) -> Score:
        """Oscillators and instruments are two programs, at the one gain."""
        source, listing = score.source, score.listing
        assert isinstance(source, Synthesis)

        def share(wanted: list[bool]) -> Score:
            played, listed = (tuple(compress(each.parts, wanted)) for each in (source, listing))
            return replace(
                score, source=replace(source, parts=played), listing=replace(listing, parts=listed)
            )

        tracks = [
            plain_track("arcs", with_oscillators(share(is_drawn), drawn, self.spread)),
            plain_track("instruments", share([not each for each in is_drawn])),
        ]
        whole = mixed(score.title, tracks, score.channels)
        return replace(whole, facts=score.facts, figure=score.figure)

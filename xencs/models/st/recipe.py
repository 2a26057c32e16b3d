"""`xencs st`: sections, then notes, each drawn by its law."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Annotated, Any, ClassVar, NamedTuple

import numpy as np

from xencs.base import kinds, limits
from xencs.base.arrays import Floats
from xencs.composing.casting import cast, titles
from xencs.composing.notes import DURATION, Line, Played
from xencs.composing.recipe import param
from xencs.composing.tuned import Tuned
from xencs.models.st import laws
from xencs.models.st.ensemble import ENSEMBLE, NAMES, Ensemble
from xencs.score import Score, Staff
from xencs.score.figure import Strip
from xencs.score.timbres import DYNAMICS, TIMBRES
from xencs.theory.chance import Chance
from xencs.theory.pitch import Pitch
from xencs.theory.streams.core import Draw, Stream
from xencs.theory.streams.parameter import moving, varying

_SHORTEST = 0.05
RATE = varying(0.001, 500)
Span = tuple[float, float]


def _between(span: Span, place: float) -> float:
    return float(span[0] * (span[1] / span[0]) ** place)


class Section(NamedTuple):
    length: float
    """As drawn. It really lasts until its notes have run out."""
    density: float
    place: float
    """U, as a share of its range."""
    edges: Floats


class DrawnNote(NamedTuple):
    start: float
    duration: float
    pitch: float
    speed: float
    timbre: str
    kind: str
    form: tuple[str, ...]
    section: int


class St(Tuned, Played):
    """Xenakis's Stochastic Music Program: sections of a density, and notes for an ensemble."""

    model = "st"
    _boost: ClassVar[float] = 1.35
    examples = (
        "xencs st --duration 60 -o quartet.wav -o quartet.musicxml -o quartet.png",
        "xencs st --ensemble mine.toml --section-length 10 --density 0.5:30",
    )
    presets: ClassVar = {
        "quartet": ("a string quartet", {"duration": 60, "section_length": 6, "channels": 2}),
        "mixed": (
            "ten players: winds, horn, harp, percussion and strings",
            {
                "ensemble": "mixed",
                "duration": 60,
                "section_length": 6,
                "density": "1.5:25",
                "channels": 2,
            },
        ),
        "book": (
            "the ten players, with the sections and densities of the book's run",
            {
                "ensemble": "mixed",
                "duration": 300,
                "section_length": 40,
                "longest_section": 120,
                "density": "0.05:20.17",
                "channels": 2,
            },
        ),
        "listing": (
            "a quartet by the FORTRAN listing's own laws: sparse sections slide fastest",
            {
                "moves": "redrawn",
                "glissando_law": "falling",
                "duration": 60,
                "section_length": 5,
                "density": "0.7:20",
                "channels": 2,
            },
        ),
    }

    ensemble: Annotated[Ensemble, ENSEMBLE] = param(
        "quartet", f"{', '.join(NAMES)}, or your own TOML"
    )
    duration: Annotated[float, DURATION] = param(20, "length, before the last notes end")
    section_length: Annotated[float, kinds.seconds(0.1)] = param(
        4, "a section's mean length, DELTA"
    )
    longest_section: Annotated[float | None, kinds.seconds(0.1)] = param(
        None, "ALIM; else three means"
    )
    density: Annotated[tuple[Any, Any], moving(kinds.span(kinds.real(0.001, 500)), RATE)] = param(
        "2:20", "notes a second: V3, and V3·e^(KTE-1); or one stream"
    )
    moves: Annotated[str, kinds.choice("turned", "redrawn")] = param(
        "turned", "a move of density or pitch that would leave its range"
    )
    glissando: Annotated[float, kinds.real(0, 200)] = param(6, "deviation, in semitones a second")
    fastest: Annotated[float, kinds.real(0, 1000)] = param(24, "its limit, VITLIM")
    glissando_law: Annotated[str, kinds.choice("steady", "rising", "free", "falling")] = param(
        "steady", "how that deviation goes with the density"
    )

    @cached_property
    def _ensemble(self) -> Ensemble:
        return Ensemble.of(self.players) if self.players else self.ensemble

    def idle(self) -> dict[str, str]:
        return super().idle() | ({"ensemble": "leaving out players"} if self.players else {})

    def names_players(self) -> bool:
        return super().names_players() or self.ensemble.name != "quartet"

    def _cast(self, lines: Sequence[Line]) -> Sequence[Line]:
        """The notes were drawn for their players, who keep them; only drums are left to pick."""
        if not self.players:
            return lines
        named = dict(zip(titles(self.players), self.players, strict=True))
        alone = ((line, cast([line], [named[line.name]])[0]) for line in lines)
        return [replace(played, name=line.name, pan=line.pan) for line, played in alone]

    @property
    def _is_streamed(self) -> bool:
        return isinstance(self.density[0], Stream)

    def check(self) -> None:
        usual = 0 if self._is_streamed else sum(self.density) / 4
        count = self.duration * max(usual, 1 / (self.longest_section or self.section_length))
        limits.check(count, limits.NOTES / 4, "notes", key="duration")

    def fewest_notes(self) -> float:
        return 0 if self._is_streamed else float(self.duration * self.density[0])

    def _bounds(self, chance: Chance) -> Callable[[float], Span]:
        """The least and greatest density at a time."""
        if not self._is_streamed:
            return lambda now: self.density
        # One stream is both ends, and is read once.
        draw, ends = Draw(chance, self.duration), dict.fromkeys(self.density)
        readers = [RATE.open(end, draw, "density", n) for n, end in enumerate(ends)]

        def at(now: float) -> Span:
            values = [float(read(np.array([now]))[0]) for read in readers]
            return min(values), max(values)

        return at

    def sections(self, chance: Chance) -> Iterator[Section]:
        now, place, bounds, total = 0.0, None, self._bounds(chance), 0
        while now < self.duration:
            length = laws.section_length(
                self.section_length, self.longest_section or 3 * self.section_length, chance
            )
            place = laws.moved(place, 0, 1, chance, self.moves)
            density = _between(bounds(now), place)
            count = min(int(length * density + 0.5) + 1, limits.NOTES)
            edges = now + np.cumsum([0, *chance.exponential(count) / density])
            yield Section(length, density, place, edges)
            now, total = float(edges[-1]), total + int((edges < self.duration).sum())
            if self._is_streamed:
                limits.check(total, limits.NOTES / 4, "notes", key="duration")

    def _placed(self, sections: list[Section]) -> tuple[Span, list[Section]]:
        """Under a stream, the densities' range is that which the sections reach."""
        if not self._is_streamed:
            return self.density, sections
        low, high = min(s.density for s in sections), max(s.density for s in sections)
        width = math.log(high / low) or math.inf
        return (low, high), [s._replace(place=math.log(s.density / low) / width) for s in sections]

    def _gaps(self, span: Span, place: float) -> dict[tuple[str, str], float]:
        """The mean seconds between one player's notes of one class."""
        classes, rates = (
            self._ensemble.classes,
            self._ensemble.shares(place) * _between(span, place),
        )
        return {
            (kind, player): sum(each["players"].values()) / weight / rate
            for (kind, each), rate in zip(classes.items(), rates.tolist(), strict=True)
            for player, weight in each["players"].items()
        }

    def notes(self, sections: list[Section], chance: Chance) -> dict[str, list[DrawnNote]]:
        players, classes = self._ensemble.players, self._ensemble.classes
        span, sections = self._placed(sections)
        tables = [self._gaps(span, place) for place in np.linspace(0, 1, 7)]
        widest = {
            key: max((t[key] for t in tables if t[key] < 1e6), default=1) for key in tables[0]
        }
        played, last = defaultdict[str, list[DrawnNote]](list), dict[str, float]()
        for number, section in enumerate(sections, 1):
            gaps, starts = self._gaps(span, section.place), section.edges[:-1]
            own = chance.child("glissando", number)
            width = self.glissando * laws.glissando_width(self.glissando_law, section.place, own)
            starts = starts[starts < self.duration]
            keys = list(gaps)
            picks = chance.weighted([1 / gap for gap in gaps.values()], len(starts)).tolist()
            bells = chance.normal(2 * len(starts)).reshape(-1, 2).tolist()
            for start, pick, (long, fast) in zip(starts.tolist(), picks, bells, strict=True):
                kind, name = key = keys[pick]
                (low, high), breath = players[name]["range"], players[name]["breath"]
                ends = math.ceil(low.midi), math.floor(high.midi)
                last[name] = laws.moved(last.get(name), *ends, chance, self.moves)
                most = laws.longest_note(breath, gaps[key], widest[key])
                timbre = (players[name] | classes[kind])["timbre"]
                is_held = TIMBRES[timbre].decay is None
                speed = fast * width if is_held and classes[kind].get("glissando") else 0.0
                form = chance.pick(laws.FORMS if is_held else laws.FORMS[:4])
                length = min(max(most / 2 + long * most / 4, _SHORTEST), most)
                speed = min(max(speed, -self.fastest), self.fastest)
                note = DrawnNote(start, length, last[name], speed, timbre, kind, form, number)
                played[name].append(note)
        return played

    def _on_grid(self, pitch: Floats, low: Pitch, high: Pitch) -> Floats:
        """On semitones, and from there to any scale, unless that would miss some of its pitches."""
        fine = np.arange(math.ceil(low.midi), math.floor(high.midi), 1 / 64)
        if self.scale and not np.isin(self.tune(fine), self.tune(np.rint(fine))).all():
            return self.tune(pitch)
        return self.tune(np.rint(pitch))

    def _line(self, name: str, notes: list[DrawnNote], pan: float) -> Line:
        """A player leaves a note to begin the next, and ends a glissando at the range's edge."""
        player = self._ensemble.players[name]
        start, duration, pitch, speed = np.array([note[:4] for note in notes]).T
        duration = np.minimum(duration, np.diff(start, append=np.inf).clip(0.02))
        pitch = self._on_grid(pitch, *player["range"])
        room = np.where(speed > 0, player["range"][1].midi - pitch, pitch - player["range"][0].midi)
        rise = np.copysign(np.minimum(np.abs(speed) * duration, room.clip(0)), speed)
        forms = [[DYNAMICS[level] for level in note.form] for note in notes]
        levels = np.array([np.interp([0, 0.5, 1], np.linspace(0, 1, len(f)), f) for f in forms])
        return Line(
            name,
            np.array([note.timbre for note in notes]),
            start,
            duration,
            pitch,
            levels.max(axis=1),
            pan,
            glide=pitch + rise,
            levels=levels / levels.max(axis=1, keepdims=True),
            staff=Staff(player.get("drum"), clefs=player.get("clefs", ())),
            more={
                "dynamic": np.array([laws.marks(note.form) for note in notes]),
                "class": np.array([note.kind for note in notes]),
                "section": np.array([note.section for note in notes]),
            },
        )

    def compose(self, chance: Chance) -> Score:
        sections = list(self.sections(chance.child("sections")))
        played, names = self.notes(sections, chance.child("notes")), list(self._ensemble.players)
        lines = [
            self._line(x, played[x], (n + 0.5) / len(names))
            for n, x in enumerate(names)
            if played[x]
        ]
        edges = np.array([section.edges[[0, -1]] for section in sections]).clip(0, self.duration)
        densities = [float(f"{section.density:.3g}") for section in sections]
        return self.perform(
            "ST",
            lines,
            chance,
            length=self.duration,
            tempo=60,
            facts={"sections": len(sections), "densities": densities},
            above=[Strip("density", edges[:, 0], edges[:, 1], [f"{each:g}" for each in densities])],
        )

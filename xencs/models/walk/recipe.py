"""`xencs walk`: a walk's graph read as time and pitch."""

import math
from dataclasses import replace
from typing import Annotated, Any, ClassVar

import numpy as np

from xencs.base import kinds, limits
from xencs.base.arrays import Floats
from xencs.base.errors import InputError
from xencs.composing.notes import DURATION, Line, Played
from xencs.composing.phrases import with_phrases
from xencs.composing.recipe import param
from xencs.composing.tuned import SCALE, Tuned
from xencs.models.walk.tree import Bud, Steps, grow
from xencs.score import Score
from xencs.score.timbres import TIMBRE, TIMBRES
from xencs.theory.chance import Chance
from xencs.theory.pitch import PITCH_RANGE, nearest
from xencs.theory.streams.core import Draw, Stream
from xencs.theory.streams.parameter import (
    LEVELS,
    PITCHES,
    each_voice,
    in_turn,
    moving,
    succession,
    varying,
)
from xencs.theory.streams.random import BARRIERS, LAW, walk
from xencs.theory.streams.syntax import split

TIME, SIZE = varying(0.01, 600, "TIME", " s"), varying(0, 120)
RATE = varying(0, 100)
Streams = tuple[Stream, ...]


RANGE = moving(PITCH_RANGE, PITCHES)


def _ranges(value: Any) -> tuple[tuple[Any, Any], ...]:
    has_brackets = isinstance(value, str) and "(" in value
    items = kinds.items(split(value, ",") if has_brackets else value, limits.VOICES)
    is_pair = len(items) == 2 and not any(
        isinstance(m, list | tuple) or ":" in str(m) or str(m).startswith("uniform") for m in items
    )
    ranges = tuple(map(RANGE.read, [items] if is_pair else items))
    if any(isinstance(low, Stream) and low == high for low, high in ranges):
        raise InputError("needs two barriers, such as line(C3, C5):line(G3, C7)")
    return ranges


class Walk(Tuned, Played):
    """Random walks read as pitch on a grid, in glissandi. Commas give each voice its own."""

    model = "walk"
    examples = (
        "xencs walk --preset mikka -o mikka.wav -o mikka.musicxml",
        'xencs walk --voices 2 --range C4:C6,C2:C4 --order 1 --step 3 --scale "3@0|4@0"',
    )
    presets: ClassVar = {
        "mikka": (
            "after Mikka: a violin, now calm and now wild",
            {
                "order": 1,
                "step": "sine(1.2, 11, 9)",
                "phrase": "4:9",
                "level": "0.35:1",
                "channels": 2,
            },
        ),
        "nshima": (
            "after N'Shima: two voices and four brass in narrow bands",
            {
                "voices": 6,
                "range": "A3:E4,C4:G4,F3:C4,G3:D4,A2:E3,C3:G3",
                "timbre": "reed,reed,brass,brass,brass,brass",
                "order": 1,
                "step": 1.5,
                "pace": "0.125,0.125,0.25,0.25,0.5,0.5",
                "phrase": "1:3",
                "rest": "0.5:3",
                "channels": 2,
            },
        ),
        "arborescence": (
            "eight second-order strings that sweep between their barriers; `tree` branches",
            {
                "voices": 8,
                "range": "C2:C7",
                "step": 0.3,
                "pace": 0.25,
                "phrase": "6:12",
                "channels": 2,
            },
        ),
        "tree": (
            "twelve strings that branch from one line, in a range that opens",
            {
                "voices": 12,
                "branching": "line(0.7, 0.5, 0.2)",
                "range": "line(G3, C2, C2):line(G4, C7, C7)",
                "barriers": "turning",
                "step": 0.25,
                "phrase": "4:7",
                "channels": 2,
            },
        ),
    }

    duration: Annotated[float, DURATION] = param(20, "length, before the last notes ring", "Walks")
    voices: Annotated[int, kinds.whole(1, limits.VOICES)] = param(1, "voices at once", "Walks")
    order: Annotated[int, kinds.whole(1, 2)] = param(2, "2 if the steps move its speed", "Walks")
    step: Annotated[Streams, each_voice(SIZE)] = param(0.8, "the largest, in semitones", "Walks")
    law: Annotated[str, LAW] = param("uniform", "the steps' law", "Walks")
    barriers: Annotated[str, BARRIERS] = param(
        "elastic", "turning ones reverse its speed, so it does not cling to them", "Walks"
    )
    branching: Annotated[Stream | None, RATE] = param(
        None, "branches a second from each line, while a voice is free", "Walks"
    )
    pace: Annotated[Streams, each_voice(TIME)] = param(0.125, "from step to step", "Walks")
    phrase: Annotated[Streams, each_voice(TIME)] = param("2:6", "from rest to rest", "Walks")
    rest: Annotated[Streams, each_voice(varying(0, 600, "TIME", " s"))] = param(
        "0.1:0.6", "between phrases", "Walks"
    )
    scale: Annotated[Any | None, SCALE] = param(
        "quarter-tone", "the grid: any scale, or none", "Pitch"
    )
    range: Annotated[tuple[tuple[Any, Any], ...], replace(each_voice(RANGE), read=_ranges)] = param(
        "G3:E6", "the barriers", "Pitch"
    )
    glide: Annotated[bool, kinds.SWITCH] = param(True, "slide from step to step", "Pitch")
    timbre: Annotated[tuple[str, ...], kinds.several(TIMBRE)] = param(
        "arco", "the instruments", "Sound"
    )
    level: Annotated[Stream, LEVELS] = param(
        "0.5:1", "at a phrase's start, middle and end", "Sound"
    )

    def _slides(self, timbre: str) -> bool:
        return self.glide and TIMBRES[timbre].decay is None

    def check(self) -> None:
        if self.barriers == "turning" and self.order == 1:
            raise InputError(
                "a first-order walk has no speed to turn; give order 2", key="barriers"
            )
        if self.branching and self.voices == 1:
            raise InputError("a branch needs a voice of its own; give more voices", key="branching")

    def _starts(self, voice: int, draw: Draw, first: float, last: float) -> Floats:
        pace = in_turn(self.pace, voice)
        read = TIME.open(pace, draw, "pace")
        return first + succession(lambda t: read(first + t), pace.is_timed, until=last - first)[0]

    def _pitches(self, voice: int, draw: Draw, edges: Floats, first: float | None = None) -> Floats:
        (low, high), step = in_turn(self.range, voice), in_turn(self.step, voice)
        course = walk(low, high, step, self.order, self.law, barriers=self.barriers, start=first)
        pitch = draw.open(course, "walk")(edges)
        if scale := self.concrete():
            if isinstance(low, Stream):
                return self.tune(pitch)
            grid = np.unique(
                [p.midi for way in ("up", "down") for p in scale.pitches(low, high, way)]
            )
            if not len(grid):
                raise InputError(f"{scale.name} has no pitch in this range", key="range")
            pitch = grid[nearest(grid, pitch)]
        return pitch

    def _phrased(self, voice: int, draw: Draw, start: Floats) -> Steps:
        """One walk from end to end, which is not heard during its rests."""
        phrase, rest = in_turn(self.phrase, voice), in_turn(self.rest, voice)
        pitch = self._pitches(voice, draw, edges := np.append(start, self.duration))
        lengths, rests = TIME.open(phrase, draw, "phrase"), SIZE.open(rest, draw, "rest")
        levels = LEVELS.open(self.level, draw, "level")
        number, level, at = np.zeros(len(start)), np.zeros(len(start)), 0
        while at < len(start):
            now = start[at : at + 1]
            end = max(at + 1, int(np.searchsorted(start, now + lengths(now) - 1e-9)[0]))
            marks = np.linspace(now[0], start[end - 1], 3)
            number[at:end], level[at:end] = at + 1, np.interp(start[at:end], marks, levels(marks))
            at = max(end, int(np.searchsorted(start, edges[end] + rests(now) - 1e-9)[0]))
        columns = (start, np.diff(edges), pitch[:-1], pitch[1:], level, number)
        return Steps(*(column[number > 0] for column in columns))

    def _voices(self, chance: Chance) -> dict[int, Steps]:
        draws = [Draw(chance.child("voice", voice), self.duration) for voice in range(self.voices)]
        starts = []
        for voice, draw in enumerate(draws):
            starts.append(self._starts(voice, draw, 0, self.duration))
            limits.check(sum(map(len, starts)), limits.NOTES, "steps", key="duration")
        return dict(enumerate(map(self._phrased, range(self.voices), draws, starts)))

    def _branch(self, voice: int, draw: Draw, bud: Bud, length: float) -> Steps:
        last = min(bud.time + length, self.duration)
        start = self._starts(voice, draw, bud.time, last)
        edges, is_trunk = np.append(start, last), math.isnan(bud.pitch)
        pitch = self._pitches(voice, draw, edges, None if is_trunk else bud.pitch)
        pitch[0] = pitch[0] if is_trunk else bud.pitch
        marks = np.linspace(start[0], start[-1], 3)
        level = np.interp(start, marks, LEVELS.open(self.level, draw, "level")(marks))
        return Steps(start, np.diff(edges), pitch[:-1], pitch[1:], level, np.full(len(start), last))

    def _tree(self, branching: Stream, chance: Chance) -> dict[int, Steps]:
        draws = [Draw(chance.child("voice", voice), self.duration) for voice in range(self.voices)]
        phrases = [TIME.open(in_turn(self.phrase, n), d, "phrase") for n, d in enumerate(draws)]
        rests = [SIZE.open(in_turn(self.rest, n), d, "rest") for n, d in enumerate(draws)]

        def can_play(voice: int, bud: Bud) -> bool:
            low, high = in_turn(self.range, voice)
            return isinstance(low, Stream) or low.midi <= bud.pitch <= high.midi

        def play(voice: int, bud: Bud, number: int) -> tuple[Steps, float]:
            draw, now = Draw(chance.child("line", number), self.duration), np.array([bud.time])
            steps = self._branch(voice, draw, bud, float(phrases[voice](now)[0]))
            return steps, float(rests[voice](now)[0])

        rates = RATE.open(branching, Draw(chance, self.duration), "branching")
        return grow(self.voices, self.duration, rates, can_play, play, chance.child("buds"))

    def _line(self, voice: int, steps: Steps) -> Line:
        timbre = in_turn(self.timbre, voice)
        return Line(
            f"{timbre} {voice + 1}",
            timbre,
            steps.start,
            steps.duration,
            steps.pitch,
            steps.level,
            (voice + 0.5) / self.voices,
            glide=steps.goal if self._slides(timbre) else None,
            more={"phrase": np.unique(steps.phrase, return_inverse=True)[1] + 1},
        )

    def compose(self, chance: Chance) -> Score:
        played = self._tree(self.branching, chance) if self.branching else self._voices(chance)
        lines = [self._line(voice, steps) for voice, steps in sorted(played.items())]
        score = self.perform("Walks", lines, chance, length=self.duration)
        return with_phrases(self.in_hall(score, chance))

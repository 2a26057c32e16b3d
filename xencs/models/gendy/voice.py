"""One voice's breakpoints, a few seconds at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xencs.base import limits
from xencs.base.arrays import Floats, Ints
from xencs.base.kernels import kernels
from xencs.models.gendy import parameters as kinds
from xencs.models.gendy import sets
from xencs.models.gendy.fields import Section
from xencs.models.gendy.parameters import SHAPES, TIME_SHAPES, Amount, Law
from xencs.models.gendy.settings import Settings
from xencs.theory import laws
from xencs.theory.chance import Chance
from xencs.theory.pitch import hertz
from xencs.theory.streams.core import Draw, Reader, Stream
from xencs.theory.streams.parameter import LEVELS, PITCHES, Varying, in_turn

TICK = 0.01
"""Seconds between readings of the streams."""
WINDOW = 4000
"""The most ticks read at once. Threads get on better with few, large arrays."""
_CHOICES, _BURST, _VALUES = 1024, 131_072, 500_000
_MEMBER_TICKS = 64_000
"""The most ticks read at once, over all the members of a set."""
_PAN_PRIMARY, _PAN_STEP = 0.01, 0.05


class Run(NamedTuple):
    """Breakpoints in a row. The last is also the first of the next run, if the sound goes on."""

    times: Floats
    """In samples."""
    values: Floats
    """A row for each amplitude walk, or an amplitude and a position."""
    points: Ints
    """Each one's place in its waveform."""

    def part(self, which: slice) -> "Run":
        return Run(self.times[which], self.values[:, which], self.points[which])


def _joined(runs: Sequence[Run]) -> Run:
    return Run(*(np.concatenate(columns, -1) for columns in zip(*runs, strict=True)))


def _fade(times: Floats, values: Floats, first: float, last: float, fade: float) -> None:
    middle = (first + last) / 2
    rise, fall = np.searchsorted(times, [min(first + fade, middle), max(last - fade, middle)])
    values[:, :rise] *= (times[:rise] - first) / fade
    values[:, fall:] *= (last - times[fall:]) / fade


@dataclass(frozen=True, slots=True)
class Voice:
    section: Section
    number: int
    channel: int = 0
    """Where each channel has its own seed, which one this is for."""

    def reader(self, kind: Varying, stream: Stream, name: str, *more: int) -> Reader:
        """Takes times in samples."""
        section, sr = self.section, self.section.recipe.sr
        draw = Draw(section.chance, (section.end - section.start) / sr)
        read = kind.open(stream, draw, name, self.number, *more)
        return lambda samples: read((samples - section.start) / sr)

    def chance(self, name: str, *more: int) -> Chance:
        return self.section.chance.child(name, self.number, self.channel, *more)

    @property
    def whole(self) -> bool:
        """Whether every breakpoint is sure to fall on a sample."""
        recipe = self.section.recipe
        if recipe.set_kind != "bands":
            return not (recipe.fractional or recipe.pitch or recipe.scale)
        return not (recipe.fractional or recipe.exact(self.number))

    def members(self) -> list["Member"]:
        section = self.section
        length = (section.end - section.start) / section.recipe.sr
        found = sets.members(section.recipe, Draw(section.chance.child("set", self.number), length))
        return [Member(self, recipe, index) for index, recipe in enumerate(found)]

    def runs(self) -> Iterator[Run]:
        """Each stretch of sound rises from 0 and returns to 0, so that its edges cannot click."""
        recipe = self.section.recipe
        source = _Direct(self) if recipe.pressure else Walks(self)
        fade = max(1, recipe.fade * recipe.sr)
        walks = slice(0, 1 if recipe.space == "panning" else None)
        for first, last in self.section.sounding[self.number].tolist():
            now = float(first)
            parts: list[Run] = []
            while now < last:
                run, now = source.run(now, last)
                _fade(run.times, run.values[walks], first, last, fade)
                parts.append(run.part(slice(np.searchsorted(run.times, last - 0.5))))
                if now >= last - 0.5:
                    now, close = last, run.values[:, -1:].copy()
                    close[walks] = 0
                    parts.append(Run(np.array([float(last)]), close, run.points[:1]))
                run = _joined(parts)
                parts = [run.part(slice(-1, None))]
                if len(run.times) > 1:
                    yield run


class _Direct:
    """1971: each amplitude and each length comes straight from a stream."""

    def __init__(self, voice: Voice) -> None:
        recipe, number = voice.section.recipe, voice.number
        assert recipe.pressure
        self.voice = voice
        draw = Draw(voice.chance("direct"), (voice.section.end - voice.section.start) / recipe.sr)
        self.pressure = kinds.PRESSURE.open(in_turn(recipe.pressure, number), draw, "pressure")
        self.spacing = kinds.SAMPLES.open(in_turn(recipe.spacing, number), draw, "spacing")
        self.limit = voice.reader(LEVELS, in_turn(recipe.amplitude, number), "amplitude")

    def run(self, now: float, last: int) -> tuple[Run, float]:
        section, sr = self.voice.section, self.voice.section.recipe.sr
        stop = min(last, now + WINDOW * TICK * sr)
        rows: list[Floats] = []
        # A length is read at the time when its batch begins.
        batch = 32 if in_turn(section.recipe.spacing, self.voice.number).is_timed else 1024
        while now < stop and len(rows) * batch < _BURST:
            lengths = self.spacing(np.full(batch, (now - section.start) / sr))
            edges = now + np.cumsum([0, *(np.rint(lengths) if self.voice.whole else lengths)])
            now = float(edges[-1])
            rows.append(edges[:-1])
        times = np.concatenate(rows)
        limit = np.maximum(self.limit(times), 1e-9)
        values = laws.reflect(self.pressure((times - section.start) / sr) / limit, -1, 1) * limit
        return Run(times, values[None], np.arange(len(times)) % 2), now


class Member:
    """One GENDY of a voice: its points, barriers, laws and order."""

    def __init__(self, voice: Voice, recipe: Settings, index: int) -> None:
        number = voice.number
        self.voice, self.recipe = voice, recipe
        self.order = in_turn(recipe.order, number)

        def reader(kind: Varying, stream: Stream, name: str) -> Reader:
            return voice.reader(kind, stream, name, *([index] if index else []))

        def amounts(name: str) -> list[Amount]:
            return [
                in_turn(getattr(recipe, f"{name}_{key}"), number) for key in ("primary", "step")
            ]

        loud = recipe.channels if recipe.space == "amplitudes" else 1
        pans = int(recipe.space == "panning")
        pairs = [amounts("time"), *[amounts("amp")] * loud]
        flags = [[each.relative for each in pair] for pair in pairs]
        self.relative = np.array(flags + [[True, True]] * pans, np.int64)
        self.amounts = [
            [reader(kinds.SIZE, each.stream, f"size {walk} {n}") for n, each in enumerate(pair)]
            for walk, pair in enumerate(pairs[:2])
        ]
        self.laws = [in_turn(recipe.time_law, number), *[in_turn(recipe.amp_law, number)] * loud]
        self.laws += [Law("uniform", None)] * pans
        self.points = reader(kinds.POINTS, in_turn(recipe.points, number), "points")
        self.limit = reader(LEVELS, in_turn(recipe.amplitude, number), "amplitude")
        self.exact = recipe.exact(number)
        self.whole = not (recipe.fractional or self.exact)
        self.has_fixed_points = not in_turn(recipe.points, number).name
        if self.exact:
            pitch = reader(PITCHES, self.exact, "pitch")
            self.ends: list[Reader] = [lambda ticks: hertz(voice.section.recipe.tune(pitch(ticks)))]
        else:
            kind = kinds.SAMPLES if recipe.segment else kinds.HERTZ
            pair = in_turn(recipe.segment or recipe.freq, number)
            self.ends = [reader(kind, end, f"end {n}") for n, end in enumerate(pair)]

    def controls(self, ticks: Floats) -> tuple[Ints, Floats]:
        """The points, and each walk's barriers and step, as base/kernels/walks.c takes them."""
        recipe = self.recipe
        points = np.rint(self.points(ticks)).astype(np.int64)
        ends = np.array([read(ticks) for read in self.ends])
        if self.exact or not recipe.segment:
            ends = recipe.sr / points / ends
        table = np.empty((len(ticks), len(self.laws), 4))
        table[:, 0, 0], table[:, 0, 1] = np.maximum([ends.min(axis=0), ends.max(axis=0)], 1)
        table[:, 1:, 1] = self.limit(ticks)[:, None]
        table[:, 1:, 0] = -table[:, 1:, 1]
        for walk, rows in enumerate((slice(0, 1), slice(1, None))):
            for n, read in enumerate(self.amounts[walk]):
                table[:, rows, 2 + n] = read(ticks)[:, None] / (
                    100 if self.relative[walk, n] else 1
                )
        if recipe.space == "panning":
            reach = recipe.spread / 2
            table[:, -1] = 0.5 - reach, 0.5 + reach, _PAN_PRIMARY, _PAN_STEP
        return points, table


class Walks:
    """1977 and 1991: a walk for each breakpoint's length, and one or more for its amplitude."""

    def __init__(self, voice: Voice) -> None:
        recipe = voice.section.recipe
        self.voice, self.hop = voice, TICK * recipe.sr
        self.members = voice.members()
        self.count = len(self.members[0].laws)
        # Members whose walk has the same law take their steps from the same row.
        rows: dict[tuple[int, Law], int] = {}
        self.traits = np.empty((len(self.members), self.count, 5), np.int64)
        for member, traits in zip(self.members, self.traits, strict=True):
            for walk, law in enumerate(member.laws):
                row = rows.setdefault((walk, law), len(rows))
                traits[walk] = *member.relative[walk], member.order, member.whole, row
        self.laws = [law for _, law in rows]
        self.chances = [voice.chance("steps", row) for row in range(len(rows))]
        select = recipe.pick or Stream.read(f"uniform(1, {recipe.generators + 1})")
        self.select = voice.reader(kinds.GENERATOR, select, "select")
        # When a waveform begins is known only once the one before it is made.
        self.ahead = recipe.pick_ahead if select.is_timed else _CHOICES
        self.is_modulated = any(
            stream.name for member in self.members for _, stream in member.recipe.steering()
        )
        self.table: tuple[Ints, Floats] | None = None
        self.state: Floats | None = None
        self.sizes = np.zeros(11, np.int64)
        self.steps: Floats = np.empty((len(rows), 0))
        self.choices: Ints = np.zeros(self.ahead, np.int64)

    def controls(self, ticks: Floats) -> tuple[Ints, Floats]:
        """Those of every member, by tick and then by member."""
        points, tables = zip(*(member.controls(ticks) for member in self.members), strict=True)
        return np.stack(points, axis=1), np.stack(tables, axis=1)

    def first_state(self, points: Ints, barriers: Floats) -> Floats:
        """From the controls at one tick."""
        recipe = self.voice.section.recipe
        is_fixed = all(member.has_fixed_points for member in self.members)
        size = int(points.max()) if is_fixed else limits.POINTS
        state = np.zeros((recipe.generators, self.count, size, 2))
        shapes = [TIME_SHAPES[recipe.time_shape], *[SHAPES[recipe.shape]] * (self.count - 1)]
        turn = (np.arange(size) + 0.5) / points[:, None] % 1
        for walk, shape in enumerate(shapes):
            low, high = barriers[:, walk, 0, None], barriers[:, walk, 1, None]
            z = self.voice.chance("shape", walk).uniform(state[:, 0, :, 0].size).reshape(-1, size)
            state[:, walk, :, 0] = low + (high - low) * (shape(turn, z) + 1) / 2
        return state

    def _refill_steps(self) -> None:
        """Draw more, keeping those not yet used."""
        unused = self.steps[:, self.sizes[1] :]
        left, burst = unused.shape[1], max(_BURST // len(self.laws) * 2, limits.POINTS)
        steps = np.empty((len(self.laws), left + burst))
        steps[:, :left] = unused
        for row, law, chance in zip(steps, self.laws, self.chances, strict=True):
            if law == ("uniform", None):
                chance.fill_signed(row[left:])
            else:
                row[left:] = laws.steps(law.name, chance, burst, law.width)
        self.steps, self.sizes[1], self.sizes[3] = steps, 0, steps.shape[1]

    def _pick(self, now: float) -> None:
        chosen = self.select(np.full(self.ahead, now)).astype(np.int64)
        self.choices[:] = np.minimum(chosen, self.voice.section.recipe.generators) - 1
        self.sizes[2], self.sizes[4] = 0, self.ahead

    def run(self, now: float, last: int) -> tuple[Run, float]:
        shortest = self.table[1][:, :, 0, 0].min() if self.table else 1
        window = min(WINDOW, _MEMBER_TICKS // len(self.members))
        stop = min(last, now + min(window * self.hop, _VALUES * shortest / self.count))
        if not self.table or self.is_modulated:
            ticks = (stop - now) // self.hop + 1 if self.is_modulated else 1
            self.table = self.controls(now + self.hop * np.arange(ticks))
        points, table = self.table
        if self.state is None:
            self.state = self.first_state(points[0], table[0])
        room = int((stop - now) / max(1, table[:, :, 0, 0].min() - 0.5)) + 2 * limits.POINTS
        out, index = np.empty((self.count, room)), np.empty(room, np.int64)
        clock, sizes = np.array([now, stop, now, self.hop]), self.sizes
        generators, walks, most, _ = self.state.shape
        sizes[0] = 0
        sizes[5:] = len(points), walks, generators, most, room, len(self.members)
        inputs = (clock, sizes, points, table, self.traits, self.state, self.choices)
        before, after = ([a.ctypes.data for a in arrays] for arrays in (inputs, (out, index)))
        walk = kernels().advance_walks
        while clock[0] < stop:
            if sizes[3] - sizes[1] < limits.POINTS:
                self._refill_steps()
            if generators > 1 and sizes[2] >= sizes[4]:
                self._pick(clock[0])
            walk(*before, self.steps.ctypes.data, *after)
        return Run(out[0], out[1:], index).part(slice(sizes[0])), float(clock[0])

"""Arcs as lines of notes, and as the pages of UPIC's oscillators."""

import heapq
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from xencs.base import limits
from xencs.base.arrays import Floats
from xencs.composing import staging
from xencs.composing.line import Line
from xencs.composing.places import Places
from xencs.models.upic.arcs import Arc, Voice
from xencs.models.upic.geometry import INSTANT, simplified
from xencs.models.upic.shapes import Shape, envelope_at, wave_table
from xencs.score import Orchestra, Page, Part, Score, Synthesis
from xencs.score.timbres import TIMBRES

_READABLE = 0.25
"""Semitones by which a player's glissandi may leave a curve, so that they are few."""
_CURVED = 8
"""Points past which an arc is taken for a curve."""
_DEPTH = 0.5
_FIELDS = ("amplitude", "pan", "wave", "envelope", "modulator", "depth", "its wave", "its envelope")


class Sounding(NamedTuple):
    """An arc where it is heard: cut to the page, and going forward."""

    arc: Arc
    points: Floats
    voice: Voice
    modulator: "Sounding | None" = None

    @property
    def start(self) -> float:
        return float(self.points[0, 0])

    @property
    def end(self) -> float:
        return float(self.points[-1, 0])

    @property
    def waveform(self) -> Shape:
        return self.voice.waveform or "sine"

    @property
    def envelope(self) -> Shape:
        return self.arc.envelope or self.voice.envelope or "flat"

    def transposed(self) -> "Sounding":
        return self._replace(points=self.points + np.array([0, self.voice.transpose or 0]))


def lanes(arcs: Sequence[Sounding]) -> list[list[Sounding]]:
    """As few as hold the arcs with none overlapping. Of those that start together, high first."""
    found: list[list[Sounding]] = []
    busy: list[tuple[float, int]] = []
    for arc in sorted(arcs, key=lambda arc: (round(arc.start, 4), -arc.points[0, 1])):
        if busy and busy[0][0] <= arc.start + INSTANT:
            lane = heapq.heappop(busy)[1]
        else:
            lane = len(found)
            found.append([])
        found[lane].append(arc)
        heapq.heappush(busy, (arc.end, lane))
    return found


def _steps(each: Sounding, is_struck: bool, is_read: bool) -> Floats:
    """Rows of start, duration, pitch, goal, amplitude, whether it begins a phrase, and levels."""
    points = simplified(each.points, _READABLE) if is_read else each.points
    leaps = np.diff(points[:, 0]) < INSTANT
    if len(points) > _CURVED and not leaps.any():
        # Naming every pitch of a curve is slow, unless they fall on whole cents.
        points = points.copy()
        points[1:-1, 1] = points[1:-1, 1].round(2)
    is_first = np.append(True, (leaps & (np.abs(np.diff(points[:, 1])) > 0.01))[:-1])
    rows = np.flatnonzero(~leaps) if not leaps.all() else np.array([0])
    begins = np.diff(np.cumsum(is_first)[rows], prepend=0) > 0
    if is_struck:
        rows, begins = rows[begins], begins[begins]
    start, pitch = points[rows].T
    edges = np.append(start, each.end)
    shares = (np.linspace(edges[:-1], edges[1:], 3).T - each.start) / (each.end - each.start)
    levels = envelope_at(each.envelope, shares).clip(0.001)
    force = levels.max(axis=1)
    goal = pitch if is_struck else points[rows + 1, 1]
    amplitude, levels = force * each.arc.intensity, levels / force[:, None]
    return np.column_stack([start, np.diff(edges), pitch, goal, amplitude, begins, levels])


def line(name: str, arcs: Sequence[Sounding], timbre: str, is_read: bool) -> Line:
    """An instrument that cannot slide strikes where an arc begins, and where it leaps."""
    is_struck = TIMBRES[timbre].decay is not None
    steps = np.vstack([_steps(each, is_struck, is_read) for each in arcs])
    start, duration, pitch, goal, amplitude, begins = steps[:, :6].T
    phrase = np.cumsum(begins).astype(int)
    phrase[np.bincount(phrase)[phrase] == 1] = 0
    levels = np.where(phrase[:, None] > 0, 1, steps[:, 6:])
    order, pan = np.argsort(start, kind="stable"), arcs[0].voice.pan
    return Line(
        name,
        timbre,
        start[order],
        duration[order],
        pitch[order].round(4),
        amplitude[order],
        0.5 if pan is None else pan,
        glide=goal[order].round(4) if phrase.any() or (goal != pitch).any() else None,
        levels=levels[order] if (levels != 1).any() and not is_struck else None,
        more={"phrase": phrase[order]},
    )


def _pages(
    arcs: Sequence[Sounding],
    waves: Mapping[Shape, int],
    envelopes: Mapping[Shape, int],
    spread: float,
    sr: int,
    block: int,
) -> Iterator[Page]:
    for each in arcs:
        first = int(each.start * sr / block) * block
        pan = 0.5 + ((each.voice.pan or 0) - 0.5) * spread
        fields = [each.arc.intensity, pan, waves[each.waveform], envelopes[each.envelope]]
        points = each.points
        if other := each.modulator:
            depth = (_DEPTH if each.voice.depth is None else each.voice.depth) * other.arc.intensity
            fields += [points.size, depth, waves[other.waveform], envelopes[other.envelope]]
            points = np.vstack([points, other.points])
        else:
            fields += [0, 0, 0, 0]
        values = (points - [first / sr, 0]).round(5).astype(np.float32).ravel()
        length = (int((each.end * sr - first) / block) + 1) * block
        yield Page(first, length, values, tuple(fields))


def _rows(values: Floats) -> list[str]:
    words = [f"{value:.5g}" for value in values.round(5) + 0.0]
    return [", ".join(words[at : at + 16]) for at in range(0, len(words), 16)]


def with_oscillators(score: Score, arcs: Sequence[Sounding], spread: float) -> Score:
    """The notes stay listed for MIDI and notation, but Csound plays the arcs themselves."""
    every = [*arcs, *(each.modulator for each in arcs if each.modulator)]
    waves = {s: n for n, s in enumerate(dict.fromkeys(["sine", *(e.waveform for e in every)]))}
    shapes = {s: n for n, s in enumerate(dict.fromkeys(["flat", *(e.envelope for e in every)]))}
    limits.check(len(waves) - 1, limits.WAVEFORMS, "waveforms")
    limits.check(len(shapes) - 1, limits.ENVELOPES, "envelopes")
    data = {
        "channels": score.channels,
        "waves": [_rows(wave_table(shape)) for shape in list(waves)[1:]],
        "envelopes": [_rows(envelope_at(shape)) for shape in list(shapes)[1:]],
    }
    pages = partial(_pages, arcs, waves, shapes, spread, score.sr)
    orchestra = Orchestra(("place.orc.j2", "arcs.orc.j2"), data=data)
    part = Part("arcs", "Arc", {}, _FIELDS, pages)
    return replace(score, source=Synthesis((part,), orchestra, memory=0))


def voices_apart(arcs: Sequence[Sounding], spread: float, score: Score, places: Places) -> Score:
    """In a hall, each voice of the oscillators has a path of its own, unless they are too many."""
    names = dict.fromkeys(each.arc.voice for each in arcs)
    if len(names) > limits.VOICES:
        return staging.as_a_whole(score, places)
    mono, voices = replace(score, channels=1), []
    for name in names:
        own = [each for each in arcs if each.arc.voice == name]
        pan = 0.5 + ((own[0].voice.pan or 0) - 0.5) * spread
        voices.append(staging.Voice(name, with_oscillators(mono, own, spread), pan))
    return staging.as_voices(score, voices, places)

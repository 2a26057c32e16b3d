"""What is heard in rehearsal: the players alone, the tape alone, or a click."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xencs.base.arrays import Floats, Ints
from xencs.base.curves import Curve
from xencs.base.errors import InputError, hushed
from xencs.score import Mix, Orchestra, Part, Score, Synthesis, Track
from xencs.score.bars import QUARTER, Bar
from xencs.score.sources import mix_block
from xencs.score.timeline import Timeline

_DOWNBEAT, _BEAT = (0.7, 1760), (0.3, 1320)
"""A click's amplitude and frequency."""
_LENGTH = 0.05
"""Seconds; but at most half the time to the next."""
_COUNT_IN, _COUNTED = 2, 3
"""The least seconds and beats of a count-in, which has whole bars."""


def _kept(track: Track, is_written: bool) -> Track:
    listing = track.score.listing
    if listing.has_staves and listing.tapes():
        return replace(track, score=alone(track.score, is_written))
    return track if listing.has_staves == is_written else replace(track, fader=Curve.level(0))


def alone(score: Score, is_written: bool) -> Score:
    """The written layers, or the others. The two add up to the whole, and the score stays."""
    if is_written and not score.listing.has_staves:
        raise InputError("no layer is written for players")
    if not is_written and not score.listing.tapes():
        raise InputError("there is no tape: all the music is written")
    if not score.listing.insets:
        return score
    source = Mix(tuple(_kept(track, is_written) for track in score.tracks))
    return replace(score, source=source, listing=replace(score.listing, only_written=is_written))


def _bars(score: Score) -> list[Bar]:
    """Those of the whole score, from the one in which the passage begins."""
    from xencs.formats.notation import Page

    listing = score.listing
    if not listing.has_staves:
        raise InputError("no layer is written for players, so there are no beats")
    insets = tuple(inset._replace(fader=Curve.level(1)) for inset in listing.insets)
    with hushed():
        shown = Page(replace(score, listing=replace(listing, passage=None, insets=insets))).shown
    if not (numbers := shown[listing.timeline.bar_at(listing.first) :]):
        raise InputError(f"nothing is left from there: the score ends with bar {shown.stop}")
    return [listing.timeline.bars.bar(number) for number in numbers]


def _beats(timeline: Timeline, bar: Bar) -> Ints:
    return np.array([timeline.bars.beats[index].start for index in bar.beats])


def _count_in(timeline: Timeline, bars: Sequence[Bar]) -> list[Floats]:
    """The seconds of each bar's beats, before 0. They are the first bar's that has several."""
    bar = next((bar for bar in bars[:3] if len(bar.beats) > 1), bars[0])
    pace = 60 / QUARTER / timeline.tempo_at(timeline.seconds(bar.start))
    length, beats = (bar.end - bar.start) * pace, (_beats(timeline, bar) - bar.start) * pace
    count = math.ceil(max(_COUNT_IN / length, _COUNTED / len(beats)) - 1e-6)
    return [beats + number * length for number in range(-count, 0)]


def click(score: Score, decibels: float) -> Score:
    """The beats of the passage's bars, after a count-in."""
    bars, timeline = _bars(score), score.listing.timeline
    first, last = score.listing.passage or (0, math.inf)
    counted = [each + timeline.seconds(bars[0].start) for each in _count_in(timeline, bars)]
    by_bar = [*counted, *(timeline.seconds(_beats(timeline, bar)) for bar in bars)]
    times, begins = np.concatenate(by_bar), float(counted[0][0])
    start = times[times < last - 1e-6] - begins
    are_downbeats = np.concatenate([each == each[0] for each in by_bar])[: len(start)]
    amplitude, frequency = np.where(are_downbeats[:, None], _DOWNBEAT, _BEAT).T
    notes = {"start": start, "duration": np.diff(start, append=np.inf).clip(max=2 * _LENGTH) / 2}
    notes |= {"amplitude": amplitude, "frequency": frequency}
    part = Part("click", "Click", notes, ("amplitude", "frequency"))
    end = max(min(last, timeline.seconds(bars[-1].end)) - begins, start[-1] + _LENGTH)
    facts = {key: value for key, value in score.facts.items() if key != "layers"}
    return Score(
        score.title,
        score.sr,
        math.ceil(end * 100 - 1e-6) / 100,
        1,
        Synthesis((part,), Orchestra(("click.orc",)), mix_block(score.sr), memory=0),
        score.listing,
        gain=10 ** (decibels / 20),
        facts=facts | {"count_in": round(first - begins, 6)},
    )

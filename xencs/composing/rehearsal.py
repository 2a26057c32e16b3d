"""What is heard in rehearsal: the players alone, the tape alone, or a click."""

import math
from dataclasses import replace

import numpy as np

from xencs.base.curves import Curve
from xencs.base.errors import InputError, hushed
from xencs.score import Mix, Orchestra, Part, Score, Synthesis, Track
from xencs.score.bars import QUARTER
from xencs.score.sources import mix_block

_DOWNBEAT, _BEAT = (0.7, 1760), (0.3, 1320)
"""A click's amplitude and frequency."""
_LENGTH = 0.05
_COUNT_IN, _COUNTED = 2, 3
"""The least seconds and beats of a count-in, which has whole bars."""


def _kept(track: Track, is_written: bool) -> Track:
    listing = track.score.listing
    if listing.has_staves and listing.tapes():
        return replace(track, score=alone(track.score, is_written))
    return track if listing.has_staves == is_written else replace(track, fader=Curve.level(0))


def alone(score: Score, is_written: bool) -> Score:
    """The written layers, or the others. The two add up to the whole, and the score stays."""
    if not (score.listing.has_staves if is_written else score.listing.tapes()):
        raise InputError(
            "no layer is written for players"
            if is_written
            else "there is no tape: all the music is written"
        )
    if not score.listing.insets:
        return score
    source = Mix(tuple(_kept(track, is_written) for track in score.tracks))
    return replace(score, source=source, listing=replace(score.listing, only_written=is_written))


def click(score: Score, decibels: float) -> Score:
    """The beats of the score's bars, from the bar in which the passage begins, after a count-in."""
    from xencs.formats.notation import Page

    listing, timeline = score.listing, score.listing.timeline
    if not listing.has_staves:
        raise InputError("no layer is written for players, so there are no beats")
    insets = tuple(inset._replace(fader=Curve.level(1)) for inset in listing.insets)
    with hushed():
        shown = Page(replace(score, listing=replace(listing, passage=None, insets=insets))).shown
    first, last = listing.passage or (0, math.inf)
    bars = [timeline.bars.bar(number) for number in shown[timeline.bar_at(first) :]]
    if not bars:
        raise InputError(f"nothing is left from there: the score ends with bar {shown.stop}")
    beats = [timeline.bars.beats[index] for bar in bars for index in bar.beats]
    times = timeline.seconds(np.array([beat.start for beat in beats]))
    are_first = np.array([index == bar.beats[0] for bar in bars for index in bar.beats])

    # The count-in is the first bar over again, at the tempo with which it begins.
    pace = 60 / QUARTER / timeline.tempo_at(times[0])
    lead = np.array([beat.start - bars[0].end for beat in beats[: len(bars[0].beats)]]) * pace
    count = math.ceil(max(_COUNT_IN / -lead[0], _COUNTED / len(lead)) - 1e-6)
    counted = np.concatenate([lead + number * lead[0] for number in reversed(range(count))])
    are_first = np.append(np.arange(len(counted)) % len(lead) == 0, are_first[times < last - 1e-6])
    start = np.append(counted + times[0], times[times < last - 1e-6]) - times[0] - counted[0]

    amplitude, frequency = np.where(are_first[:, None], _DOWNBEAT, _BEAT).T
    notes = {"start": start, "duration": np.full(len(start), _LENGTH)}
    notes |= {"amplitude": amplitude, "frequency": frequency}
    part = Part("click", "Click", notes, ("amplitude", "frequency"))
    source = Synthesis((part,), Orchestra(("click.orc",)), mix_block(score.sr), memory=0)
    lead_in = float(first - times[0] - counted[0])
    end = min(last, float(timeline.seconds(bars[-1].end))) - first + lead_in
    facts = {**score.facts, "count_in": round(lead_in, 6)}
    duration = math.ceil(max(end, start[-1] + _LENGTH) * 100) / 100
    return Score(
        score.title, score.sr, duration, 1, source, listing, 10 ** (decibels / 20), facts=facts
    )

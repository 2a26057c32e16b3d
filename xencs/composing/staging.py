"""A score set in a hall: as a whole, voice by voice, or track by track."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xencs.base.arrays import Columns, Floats
from xencs.base.curves import corners, in_the_middle, ticks
from xencs.composing.mix import mixed, plain_track
from xencs.composing.places import Places
from xencs.effects.placing import FULL, of_matrices
from xencs.score import Score, Track

_MOST_TICKS, _TOLERANCE = 400_000, 0.004
_PAIR = 60
"""Degrees between the channels of a stereo sound that is given no extent."""

Stager = Callable[[Score, Places], Score]
"""A way to set a score in a hall."""


class Voice(NamedTuple):
    """A score in one channel that has a path of its own, and its position within the extent."""

    name: str
    score: Score
    pan: float


def sparse(gains: Floats) -> Columns:
    """As p-fields: pairs of a channel and its gain, as many as any row needs."""
    gains = gains.round(6)
    order = np.argsort(gains == 0, axis=1, kind="stable")[:, : (gains != 0).sum(axis=1).max()]
    columns = {}
    for rank, channels in enumerate(order.T, 1):
        columns[f"channel {rank}"] = channels + 1
        columns[f"gain {rank}"] = gains[np.arange(len(gains)), channels]
    return columns


def _times(score: Score, places: Places) -> Floats:
    most = _MOST_TICKS * 8 // max(8, places.hall.channels * score.channels)
    return ticks(score.duration, most) if places.moves else np.array([0, score.duration])


def _track(name: str, score: Score, times: Floats, gains: Floats) -> Track:
    """`gains` are by time, the score's channel, and the hall's."""
    rows = gains.reshape(len(times), -1).T
    kept = corners(times, rows, _TOLERANCE * np.abs(gains).max(), in_the_middle)
    placing = of_matrices(times[kept], gains[kept].round(5), score.sr)
    return Track(name, replace(score, gain=1, chain=()), 0, placing, FULL)


def _gathered(score: Score, tracks: Sequence[Track], places: Places) -> Score:
    """The tracks become its source. Its gain, its room and its listing stay as they are."""
    mix = mixed(score.title, tracks, places.hall.channels)
    return replace(
        score, source=mix.source, duration=mix.duration, channels=mix.channels, hall=places.hall
    )


def as_voices(score: Score, voices: Sequence[Voice], places: Places) -> Score:
    times, tracks = _times(replace(score, channels=1), places), []
    for number, (name, own, pan) in enumerate(voices):
        places.show(name, times, place := places.of_source(number, times).beside(pan), is_line=True)
        tracks.append(_track(name, own, times, places.hall.gains(*place)[:, None]))
    return _gathered(score, tracks, places)


def as_a_whole(score: Score, places: Places) -> Score:
    """Its channels lie side by side within the extent. A single one is widened to fill that."""
    times, count = _times(score, places), score.channels
    usual = {1: 0, 2: _PAIR}.get(count, places.hall.extent)
    place = places.of_source(0, times, usual)
    # Round a whole circle, the last channel stops short of the first.
    narrowed = place._replace(extent=np.minimum(place.extent, 360 - 360 / count))
    each = [place] if count == 1 else [narrowed.beside(pan) for pan in np.linspace(0, 1, count)]
    for number, own in enumerate(each, 1):
        places.show(f"channel {number}" if count > 1 else "", times, own, is_line=True)
    gains = np.stack([places.hall.gains(*own) for own in each], axis=1)
    return _gathered(score, [_track("sound", score, times, gains)], places)


def track_by_track(stagers: Sequence[Stager], score: Score, places: Places) -> Score:
    """For a mix of plain tracks, each with its own way into the hall."""
    tracks = (
        plain_track(track.name, stage(track.score, places), float(track.fader.values[0]))
        for track, stage in zip(score.tracks, stagers, strict=True)
    )
    return replace(score.with_tracks(tracks), channels=places.hall.channels, hall=places.hall)

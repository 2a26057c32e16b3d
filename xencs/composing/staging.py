"""A score set in a hall: as a whole, source by source, or event by event."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xencs.base.arrays import Columns, Floats
from xencs.composing.mix import corners, mixed
from xencs.composing.places import Places
from xencs.score import Score, Track
from xencs.score.figure import Panel, Plan, Spectrogram

_TICK, _MOST_TICKS, _TOLERANCE = 0.01, 400_000, 0.004
_PAIR = 60
"""Degrees between the channels of a stereo sound that is given no extent."""


class Source(NamedTuple):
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
    is_still = all(not each or not each.name for each in places.streams.values())
    most = _MOST_TICKS * 8 // max(8, places.hall.channels * score.channels)
    count = 2 if is_still else min(round(score.duration / _TICK) + 2, most)
    return np.linspace(0, score.duration, count)


def _track(name: str, score: Score, times: Floats, gains: Floats) -> Track:
    """`gains` are by time, the score's channel, and the hall's."""
    kept = corners(gains.reshape(len(times), -1).T, _TOLERANCE * np.abs(gains).max())
    level, pan = np.ones(len(kept)), np.full(len(kept), 0.5)
    dry = replace(score, reverb=0)
    return Track(name, dry, 0, times[kept], level, pan, 1, gains=gains[kept].round(5))


def _gathered(score: Score, tracks: Sequence[Track], places: Places) -> Score:
    """The room moves from the score into the hall."""
    whole = mixed(score.title, tracks, places.hall.channels)
    return replace(whole, reverb=score.reverb, hall=places.hall, origin=replace(score, gain=1))


def as_sources(score: Score, sources: Sequence[Source], places: Places) -> Score:
    times, tracks = _times(replace(score, channels=1), places), []
    for number, (name, own, pan) in enumerate(sources):
        places.show(name, times, place := places.of_source(number, times).beside(pan), is_line=True)
        gains = places.hall.gains(*place)[:, None]
        tracks.append(_track(name, replace(own, gain=1), times, gains))
    return replace(_gathered(score, tracks, places), gain=score.gain)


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
    whole = _gathered(score, [_track("sound", score, times, gains)], places)
    return replace(whole, origin=score)


def _in_hall(score: Score, places: Places) -> Score:
    if score.staged:
        staged: Score = score.staged(score, places)
        return staged
    if not score.tracks:
        return as_a_whole(score, places)
    tracks = (replace(track, score=_in_hall(track.score, places)) for track in score.tracks)
    return replace(score, tracks=tuple(tracks), channels=places.hall.channels, hall=places.hall)


def staged(score: Score, places: Places) -> Score:
    def figure() -> list[Panel]:
        routes = [route for shown in places.routes for route in shown()]
        return [*(score.figure() or [Spectrogram()]), Plan(places.hall, routes)]

    kept = {key: getattr(score, key) for key in ("facts", "tempo", "length", "layout")}
    return replace(_in_hall(score, places), figure=figure, **kept)

"""Layers set in time: each becomes a Track, once for every time that its section comes round."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from xencs.base import limits
from xencs.base.arrays import Floats
from xencs.base.curves import Curve, corners, in_the_middle, ticks
from xencs.base.errors import InputError, quote, suggest
from xencs.effects.placing import faded, panned
from xencs.effects.room import Room
from xencs.piece.group import Group
from xencs.piece.layer import GAIN, Layer, in_layer
from xencs.piece.order import Item, Step, in_turn
from xencs.score import Excerpt, Score, Track
from xencs.score.sources import mix_block
from xencs.theory.chance import Chance
from xencs.theory.streams.core import Draw, Stream
from xencs.theory.streams.parameter import LEVELS

MAIN = "main"
"""The layer that takes the piece's own seed."""
_STAGE = 60
_TOLERANCE = 0.001


def _fade(since: Floats, seconds: float) -> Floats:
    return np.asarray(np.sin(np.pi / 2 * np.clip(since / seconds, 0, 1)) ** 2)


def _until_the_end(layer: Layer, score: Score, times: Floats) -> Floats:
    """The sound of other layers comes with their tails, so it must have faded before those."""
    plays_layers = isinstance(layer.recipe, Group) or layer.recipe.follows
    return times[::-1] - (times[-1] - score.length if plays_layers and score.length else 0)


def _level_and_pan(layer: Layer, score: Score, chance: Chance) -> tuple[Curve, Curve]:
    moves = layer.gain.name or (layer.pan and layer.pan.name) or layer.fade_in or layer.fade_out
    times = ticks(score.duration) if moves else np.array([0, score.duration])
    draw = Draw(chance, score.length or score.duration)
    level = 10 ** (GAIN.open(layer.gain, draw, "gain")(times) / 20)
    until = _until_the_end(layer, score, times)
    for fade, since in ((layer.fade_in, times), (layer.fade_out, until)):
        level *= _fade(since, fade) if fade else 1
    given = None if layer.recipe.speakers else layer.pan
    pan = LEVELS.open(given, draw, "pan")(times) if given else np.full(len(times), 0.5)
    kept = corners(
        times, np.array([level / max(level.max(), 1e-9), pan]), _TOLERANCE, in_the_middle
    )
    return Curve(times[kept], level[kept].round(6)), Curve(times[kept], pan[kept].round(4))


def _fading_into_effects(layer: Layer, score: Score) -> Score:
    """A fade at the very end of a tail would not be heard, so the sound that feeds it fades."""
    from xencs.effects.dynamics import fade

    times = ticks(score.bare().duration)
    link = fade(times, _fade(_until_the_end(layer, score, times), layer.fade_out))
    own = [each for each in score.chain if isinstance(each, Room)]
    return replace(score, chain=(*own, link, *score.chain[len(own) :]))


def _in_degrees(layer: Layer) -> dict[str, Stream]:
    """In a hall, `pan` and `width` are on the stage between two loudspeakers in front."""
    recipe, place = layer.recipe, {}
    if recipe.speakers and layer.pan and not recipe.azimuth:
        place["azimuth"] = (0.5 - layer.pan) * _STAGE
    if recipe.speakers and layer.width != 1 and not recipe.extent:
        place["extent"] = Stream.read(layer.width * _STAGE)
    return place


class Others:
    """The layers composed so far, timed from the start of the one that listens.

    Of a layer's returns, the last that is given is the one that its name stands for.
    """

    def __init__(self, tracks: Iterable[Track], start: float, channels: int) -> None:
        self._all, self._start, self._channels = list(tracks), start, channels
        self._tracks = {track.layer: track for track in self._all}
        self._columns: dict[tuple[str, str], tuple[Floats, Floats]] = {}

    def __call__(self, name: str, key: str) -> tuple[Floats, Floats]:
        if (name, key) not in self._columns:
            self._columns[name, key] = self._column(name, key)
        return self._columns[name, key]

    def _track(self, name: str) -> Track:
        if name not in self._tracks:
            raise InputError(f"there is no layer {quote(name)}; {suggest(name, self._tracks)}")
        return self._tracks[name]

    def _heard(self, tracks: Iterable[Track], start: float) -> Score:
        moved = tuple(replace(each, start=each.start - start, is_muted=False) for each in tracks)
        own, end = moved[0].score, max(each.start + each.score.duration for each in moved)
        source, hall = Excerpt(moved), own.hall if own.channels == self._channels else None
        return Score(
            moved[0].layer,
            own.sr,
            max(end, 0.01),
            self._channels,
            source,
            hall=hall,
            length=own.length,
        )

    def sound(self, name: str) -> Score:
        return self._heard([track := self._track(name)], track.start)

    def beside(self, name: str) -> Score:
        layer = self._track(name).layer
        turns = {each.name: each for each in self._all if each.layer == layer}
        return self._heard(turns.values(), self._start)

    def _column(self, name: str, key: str) -> tuple[Floats, Floats]:
        track, rows = self._track(name), []
        for events in track.score.events():
            if key in events and events[key].dtype.kind in "fi":
                rows.append(np.array([events["start"], events[key]]))
                limits.check(sum(row.shape[1] for row in rows), limits.NOTES, "events to follow")
        if not rows:
            cure = suggest(key, track.score.listing.columns())
            raise InputError(f"{quote(name)} has no numbers called {quote(key)}; {cure}")
        times, values = np.concatenate(rows, axis=1)
        order = np.argsort(times, kind="stable")
        return times[order] + track.start - self._start, values[order]


def _track(
    item: Item, layer: Layer, start: float, neighbours: Others, seed: int, channels: int
) -> Track:
    own = Chance(seed, "layer", item.name, item.turn).seed() if item.title != MAIN else seed
    own = layer.recipe.seed if "seed" in layer.own else own
    with in_layer(item.name):
        recipe = layer.recipe.model_copy(update={"seed": own, **_in_degrees(layer)})
        score = recipe.score(neighbours)
        chance = Chance(own, "placing", neighbours=neighbours)
        if layer.fade_out and score.dry and score.dry < score.duration:
            written, _ = _level_and_pan(layer, score.bare(), chance)
            level, pan = _level_and_pan(layer.with_(fade_out=0), score, chance)
            score = _fading_into_effects(layer, score)
        else:
            level, pan = _level_and_pan(layer, score, chance)
            written = level
    width = 1 if recipe.speakers else layer.width
    placing = panned(score.channels, channels, score.sr, level, pan, width)
    return Track(item.title, score, start, placing, written, item.name, layer.mute)


class Arranged(NamedTuple):
    tracks: list[Track]
    times: dict[Item, float]
    again: dict[str, Callable[[], Track]]
    """By its name, what composes a track once more, beside the others as they were."""


def arrange(
    layers: Mapping[str, Layer], steps: Mapping[Item, Step], seed: int, sr: int, channels: int
) -> Arranged:
    """Marks, like layers, fall on a control block."""
    block, tracks, times = mix_block(sr), dict[Item, Track](), dict[Item, float]()
    again = dict[str, Callable[[], Track]]()
    for item in in_turn(steps):
        anchor, is_from_end, offset, needs = steps[item]
        time = times[anchor] if anchor else 0
        if is_from_end and anchor in tracks:
            time = tracks[anchor].end
        if item.kind == "close":
            time = max(tracks[each].end for each in needs)
        elif item.kind != "section":
            time = max(0, round((time + offset) * sr / block)) * block / sr
        if item.kind == "layer":
            neighbours = Others((tracks[each] for each in (*tracks, *needs[::-1])), time, channels)
            compose = partial(_track, item, layers[item.name], time, neighbours, seed, channels)
            tracks[item], again[item.title] = compose(), compose
        times[item] = time
    return Arranged([tracks[item] for item in steps if item in tracks], times, again)


def under_fader(score: Score, gain: Stream, chance: Chance) -> Score:
    """A piece whose `gain` moves: it moves the fader of every layer."""
    times = ticks(score.duration)
    draw = Draw(chance, score.length or score.duration)
    level = 10 ** (GAIN.open(gain, draw, "gain")(times) / 20)
    kept = corners(times, level / level.max(), _TOLERANCE, in_the_middle)
    fader, tracks = Curve(times[kept], level[kept].round(6)), []
    for track in score.tracks:
        own = fader.later(-track.start)
        placing = faded(track.placing, own, score.sr, track.score.duration)
        tracks.append(replace(track, placing=placing, fader=track.fader.times_by(own)))
    return score.with_tracks(tracks)

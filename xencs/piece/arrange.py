"""Layers set in time: each becomes a Track, once for every time that its section comes round."""

from collections.abc import Mapping, Sequence
from functools import cache
from graphlib import CycleError, TopologicalSorter

import numpy as np

from xencs.base import limits
from xencs.base.arrays import Floats
from xencs.base.errors import InputError, quote, suggest
from xencs.composing.mix import block_for, corners
from xencs.piece.layer import GAIN, Layer, in_layer
from xencs.score import Score, Track
from xencs.theory.chance import Chance, Neighbours
from xencs.theory.streams.core import Draw, Stream
from xencs.theory.streams.parameter import LEVELS

MAIN = "main"
"""The layer that takes the piece's own seed."""
_STAGE = 60
_TICK, _MOST_TICKS, _TOLERANCE = 0.01, 30_000, 0.001


def in_order(layers: Mapping[str, Layer]) -> list[str]:
    """Each layer after those that it needs."""
    needs = {name: sorted(layer.needs()) for name, layer in layers.items()}
    for name, others in needs.items():
        for other in others:
            with in_layer(name):
                key = "after" if other == layers[name].after else ""
                if other not in layers:
                    cure = suggest(other, layers)
                    raise InputError(f"there is no layer {quote(other)}; {cure}", key=key)
                if layers[other].section not in (None, layers[name].section):
                    raise InputError(f"{quote(other)} is in another section", key=key)
    try:
        return list(TopologicalSorter(needs).static_order())
    except CycleError as error:
        circle = " needs ".join(map(quote, reversed(error.args[1])))
        raise InputError(f"layers depend on each other in a circle: {circle}") from None


def _course(layer: Layer, score: Score, chance: Chance) -> tuple[Floats, Floats, Floats]:
    still = not (
        layer.gain.name or (layer.pan and layer.pan.name) or layer.fade_in or layer.fade_out
    )
    count = 2 if still else min(round(score.duration / _TICK) + 2, _MOST_TICKS)
    times, draw = (
        np.linspace(0, score.duration, count),
        Draw(chance, score.length or score.duration),
    )
    level = 10 ** (GAIN.open(layer.gain, draw, "gain")(times) / 20)
    for fade, since in ((layer.fade_in, times), (layer.fade_out, times[::-1])):
        level *= np.sin(np.pi / 2 * np.minimum(since / fade, 1)) ** 2 if fade else 1
    moves = None if layer.recipe.speakers else layer.pan
    pan = LEVELS.open(moves, draw, "pan")(times) if moves else np.full(count, 0.5)
    kept = corners(np.array([level / max(level.max(), 1e-9), pan]), _TOLERANCE)
    return times[kept], level[kept].round(6), pan[kept].round(4)


def _in_degrees(layer: Layer) -> dict[str, Stream]:
    """In a hall, `pan` and `width` are on the stage between two loudspeakers in front."""
    recipe, place = layer.recipe, {}
    if recipe.speakers and layer.pan and not recipe.azimuth:
        place["azimuth"] = (0.5 - layer.pan) * _STAGE
    if recipe.speakers and layer.width != 1 and not recipe.extent:
        place["extent"] = Stream.read(layer.width * _STAGE)
    return place


def _listening(tracks: Mapping[str, Track], start: float) -> Neighbours:
    @cache
    def column(name: str, key: str) -> tuple[Floats, Floats]:
        rows = []
        for events in tracks[name].score.events():
            if key in events and events[key].dtype.kind in "fi":
                rows.append(np.array([events["start"], events[key]]))
                limits.check(sum(row.shape[1] for row in rows), limits.NOTES, "events to follow")
        if not rows:
            known = tracks[name].score.columns()
            raise InputError(
                f"{quote(name)} has no numbers called {quote(key)}; {suggest(key, known)}"
            )
        times, values = np.concatenate(rows, axis=1)
        order = np.argsort(times, kind="stable")
        return times[order] + tracks[name].start - start, values[order]

    return column


def arrange(
    layers: Mapping[str, Layer], path: Sequence[str], seed: int, sr: int
) -> tuple[list[tuple[str, Track]], list[float]]:
    """The tracks with their layers' names, and the times at which the sections change."""
    block, order = block_for(sr), in_order(layers)
    made: list[tuple[str, Track]] = []
    latest: dict[str, Track] = {}
    edges = [0.0]
    for section in (None, *path):
        names = [name for name in order if layers[name].section == section]
        limits.check(len(made) + len(names), limits.LAYERS, "layers, counting each return")
        for name in names:
            layer, turn = layers[name], 1 + sum(name == other for other, _ in made)
            start = layer.at + (latest[layer.after].end if layer.after else edges[-1])
            start = max(0, round(start * sr / block)) * block / sr
            own = Chance(seed, "layer", name, turn).seed() if (name, turn) != (MAIN, 1) else seed
            own = layer.recipe.seed if "seed" in layer.own else own
            with in_layer(name):
                neighbours = _listening(dict(latest), start)
                recipe = layer.recipe.model_copy(update={"seed": own, **_in_degrees(layer)})
                score = recipe.score(neighbours)
                course = _course(layer, score, Chance(own, "placing", neighbours=neighbours))
            width = 1 if recipe.speakers else layer.width
            title = f"{name} {turn}" if turn > 1 else name
            made.append((name, Track(title, score, start, *course, width, name)))
            latest[name] = made[-1][1]
        if section:
            edges.append(max(latest[name].end for name in names))
    return made, edges

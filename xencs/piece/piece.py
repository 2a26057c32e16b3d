"""A piece: named layers, mixed."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Annotated, Any

import numpy as np

from xencs.base import kinds, limits
from xencs.base.errors import InputError, about, quote, suggest
from xencs.base.files import table
from xencs.base.kinds import Kind
from xencs.composing.mix import mixed
from xencs.composing.notated import SWITCHES, Notated
from xencs.composing.notes import roll
from xencs.composing.recipe import PLACE, param
from xencs.effects.room import room_of
from xencs.piece.arrange import arrange, in_order
from xencs.piece.form import FORM, Form
from xencs.piece.layer import Layer, in_layer
from xencs.score import Score, Track
from xencs.score.figure import Lanes, Panel, Plan, Roll, Route, Spectrogram, Strip, Trace
from xencs.score.hall import Hall
from xencs.theory.chance import Chance

LAYERS = Kind(dict, "", lambda layers: {name: layer.stored() for name, layer in layers.items()})


def named(layers: Any) -> dict[str, Any]:
    """[layers.NAME] tables, or a [[layers]] list in which each has a name."""
    if isinstance(layers, list | tuple):
        if not all(isinstance(each, Mapping) for each in layers):
            raise InputError('give them names, as {"bells": recipe}')
        tables = [table(each, needs="name") for each in layers]
        layers = {str(each.pop("name")): each for each in tables}
        if len(layers) < len(tables):
            raise InputError("two have the same name")
    if not isinstance(layers, Mapping) or not layers:
        raise InputError('give at least one, as [layers.NAME] with a key such as model = "gendy"')
    limits.check(len(layers), limits.LAYERS, "layers")
    return {str(name): value for name, value in layers.items()}


def _names(given: Any, known: Collection[str]) -> list[Any]:
    """Commas or spaces divide names, unless the whole text is a layer's."""
    with about("solo"):
        entries = [given] if isinstance(given, str) else kinds.items(given)
        return [
            name
            for entry in entries
            for name in ([entry] if str(entry) in known else kinds.items(entry))
        ]


class Piece(Notated):
    """Layers of any models, each a recipe or a Layer, under their names."""

    model = "piece"

    title: Annotated[str, kinds.TEXT] = param("", "shown in the .csd, the picture and the score")
    channels: Annotated[int | None, kinds.CHANNELS] = param(
        None, "output channels; else as many as the widest layer has"
    )
    reverb: Annotated[float, kinds.FRACTION] = param(0, "a room around all the layers")
    form: Annotated[Form | None, FORM] = param(
        None, "the sections in order, or a table of the rules, counts and longest of a grammar"
    )
    solo: Annotated[tuple[str, ...] | None, kinds.several(kinds.TEXT)] = param(
        None, "the only layers to be heard"
    )
    layers: Annotated[Mapping[str, Layer], LAYERS] = param(..., "the layers, by name")

    def __init__(self, /, **values: Any) -> None:
        values = table(values, type(self).model_fields)
        shared = []
        for key, default in (("sr", 44100), ("channels", None), ("speakers", None)):
            with about(key):
                given = default if kinds.is_nothing(values.get(key)) else values[key]
                shared.append(given is not None and self.kind(key).read(given))
        with about("layers"):
            layers = named(values.get("layers"))
        for name, value in layers.items():
            with in_layer(name):
                layers[name] = Layer.read(value, *shared)
        if not kinds.is_nothing(values.get("solo")):
            values["solo"] = _names(values["solo"], layers)
        super().__init__(**values | {"layers": layers})

    @property
    def name(self) -> str:
        return self.title or "piece"

    def _channels(self) -> int:
        if self.speakers:
            return self.speakers.channels
        return self.channels or max(
            max(x.recipe.channel_count, 2 if x.pan else 1) for x in self.layers.values()
        )

    def _path(self, chance: Chance) -> list[str]:
        sections = list(dict.fromkeys(x.section for x in self.layers.values() if x.section))
        with about("form"):
            return self.form.path(sections, chance.child("form")) if self.form else sections

    def check(self) -> None:
        for key in PLACE:
            if getattr(self, key):
                raise InputError("belongs to a layer; put it under one", key=key)
        in_order(self.layers)
        self._path(Chance(0))
        with about("solo"):
            for name in self.solo or ():
                self.layer(name)
        for name, layer in self.layers.items():
            with in_layer(name):
                if layer.recipe.channel_count > self._channels() and not self.speakers:
                    own = layer.recipe.channel_count
                    cause = f"it has {own}, but the piece only {self._channels()}"
                    raise InputError(cause, key="channels")

    def switched_off(self) -> list[str]:
        return [key for key in SWITCHES if key in self.model_fields_set and not getattr(self, key)]

    def stored(self) -> dict[str, Any]:
        """Outputs have `false` for a switch that was not given, so one that was given is "off"."""
        return super().stored() | dict.fromkeys(self.switched_off(), "off")

    @classmethod
    def from_stored(cls, data: dict[str, Any]) -> "Piece":
        not_given = [key for key in SWITCHES if data.get(key) is False]
        return cls(**{key: value for key, value in data.items() if key not in not_given})

    def formats(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(f for x in self.layers.values() for f in x.recipe.formats()))

    def command(self) -> None:
        return None

    def layer(self, name: str) -> Layer:
        if name not in self.layers:
            raise InputError(f"there is no layer {quote(name)}; {suggest(name, self.layers)}")
        return self.layers[name]

    def with_layer(self, name: str, **changes: Any) -> "Piece":
        """The same piece with some keys of one layer changed."""
        layer, changes = self.layer(name), table(changes)
        usual = layer.recipe.stored().keys() - layer.recipe.changed().keys() - layer.own
        usual -= {"gain"} if layer.placing()["gain"] else set()
        changed = {k: v for k, v in layer.stored().items() if k not in usual} | changes
        return self.with_(layers={**self.layers, name: changed})

    def compose(self, chance: Chance) -> Score:
        path = self._path(chance)
        tracks, edges = arrange(self.layers, path, self.seed, self.sr, self._channels())
        score = mixed(self.title or "Piece", tracks, self._channels(), room_of(self.reverb))
        score = score.alone(self.solo or self.layers)
        facts = {"layers": list(self.layers)} | ({"form": path} if path else {})
        figure = partial(_panels, score.tracks, self.speakers, path, edges)
        return replace(score, hall=self.speakers, facts=facts, figure=figure)


def _pitches_and_places(track: Track) -> tuple[list[Trace], list[Route]]:
    """Under its layer's name. A track with no notes may have pitches in its own picture."""
    staves = list(track.inset().staves())
    own = track.score.figure() if track.score.hall or not staves else ()
    traces = [trace._replace(name=track.layer) for trace in roll(staves).traces]
    routes: list[Route] = []
    for panel in own:
        if isinstance(panel, Plan):
            routes += [
                r._replace(name=track.layer, times=r.times + track.start) for r in panel.routes
            ]
        if isinstance(panel, Roll) and not staves and track.is_heard:
            for trace in panel.traces:
                starts, ends = trace.starts + track.start, trace.ends + track.start
                traces.append(trace._replace(name=track.layer, starts=starts, ends=ends))
    return traces, routes


def _panels(
    tracks: Sequence[Track], hall: Hall | None, path: list[str], edges: list[float]
) -> list[Panel]:
    spans: dict[str, list[tuple[float, float]]] = {}
    for track in tracks:
        spans.setdefault(track.layer, []).append((track.start, track.end))
    lanes = [(name, np.array(rows)[:, 0], np.array(rows)[:, 1]) for name, rows in spans.items()]
    form = [Strip("section", np.array(edges[:-1]), np.array(edges[1:]), path)] if path else []
    found = [_pitches_and_places(track) for track in tracks]
    traces = [trace for own, _ in found for trace in own]
    routes = [route for _, own in found for route in own]
    notes = [Roll(traces)] if traces else []
    plan = [Plan(hall, routes)] if hall else []
    return [*form, Lanes(lanes, gap=0), *notes, Spectrogram(), *plan]

"""A piece: named layers, mixed."""

from collections import Counter
from collections.abc import Callable, Collection, Mapping
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from typing import Annotated, Any, ClassVar

from xencs.base import kinds, limits
from xencs.base.errors import InputError, about, at, hushed, quote, suggest, warn
from xencs.base.files import table
from xencs.base.kinds import Kind
from xencs.composing.mix import mixed
from xencs.composing.notated import SWITCHES, Notated
from xencs.composing.notes import Played
from xencs.composing.playable import edits
from xencs.composing.recipe import PLACE, Recipe, param
from xencs.effects.room import room_of
from xencs.effects.sounds import LayerSound
from xencs.piece.arrange import Others, arrange, under_fader
from xencs.piece.ensemble import MEMBERS, tutti
from xencs.piece.form import FORM, Form
from xencs.piece.group import Group
from xencs.piece.layer import GAIN, PLACING, Layer, in_layer
from xencs.piece.order import Item, in_turn, steps_of
from xencs.piece.picture import panels
from xencs.score import Listing, Score, Track
from xencs.score.ensemble.people import Member
from xencs.score.ensemble.seating import nobody_plays
from xencs.score.layout import OF_BARS
from xencs.score.moments import or_name
from xencs.theory.chance import Chance
from xencs.theory.streams.core import Stream
from xencs.theory.streams.parameter import plain_if_constant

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
    """Commas or spaces divide names, unless the whole text is a layer's, or no part of it is."""

    def divided(entry: Any) -> list[Any]:
        parts = kinds.items(entry)
        is_one = str(entry) in known or not any(str(part) in known for part in parts)
        return [entry] if is_one and parts else parts

    entries = [given] if isinstance(given, str) else kinds.items(given)
    return [name for entry in entries for name in divided(entry)]


def _read_layer(value: Any, others: Collection[str], *shared: Any) -> Layer:
    try:
        return Layer.read(value, *shared)
    except InputError as error:
        name = value.get(error.key) if isinstance(value, Mapping) else None
        if error.key == "file" and isinstance(name, str) and name in others:
            error.cause += f"; for that layer's sound, write {LayerSound(name).stored()}"
        raise


def _read_marks(given: Any) -> dict[str, float | str]:
    if not isinstance(given, Mapping):
        raise InputError(f'expected a table such as {{ A = 0, B = "2:03" }}, not {quote(given)}')
    limits.check(len(given), limits.MARKS, "marks")
    marks = {}
    for name, moment in given.items():
        with at(quote(str(name))):
            if not (own := " ".join(str(name).split())) or own in marks:
                raise InputError("each mark needs a name of its own")
            marks[own] = or_name(kinds.seconds(0)).read(moment)
    return marks


MARKS = Kind(
    _read_marks,
    "",
    dict,
    {"type": "object", "additionalProperties": {"type": ["number", "string"]}},
)
OF_LAYERS = ("solo", "lead", "tape")
"""The keys that name layers."""


class Piece(Notated):
    """Layers of any models, each a recipe or a Layer, under their names."""

    model = "piece"
    _seldom_given: ClassVar = (*Notated._seldom_given, "players", "marks", "lead", "tape")

    title: Annotated[str, kinds.TEXT] = param("", "shown in the .csd, the picture and the score")
    channels: Annotated[int | None, kinds.CHANNELS] = param(
        None, "output channels; else as many as the widest layer has"
    )
    gain: Annotated[Any, plain_if_constant(GAIN)] = param(
        0, "level in dB, before its effects; may be a stream", "Output"
    )
    reverb: Annotated[float, kinds.FRACTION] = param(0, "a room around all the layers")
    form: Annotated[Form | None, FORM] = param(
        None, "the sections in order, or a table of the rules, counts and longest of a grammar"
    )
    solo: Annotated[tuple[str, ...] | None, kinds.several(kinds.TEXT)] = param(
        None, "the only layers to be heard"
    )
    players: Annotated[tuple[Member, ...] | None, MEMBERS] = param(
        None, "its ensemble, on which the layers draw"
    )
    marks: Annotated[Mapping[str, float | str] | None, MARKS] = param(
        None, 'named moments, such as { A = 0, B = "2:03" }'
    )
    lead: Annotated[tuple[str, ...] | None, kinds.several(kinds.TEXT)] = param(
        None, "the layers whose bars count where layers overlap"
    )
    tape: Annotated[tuple[str, ...] | None, kinds.several(kinds.TEXT)] = param(
        None, "layers of notes that are not for players"
    )
    layers: Annotated[Mapping[str, Layer], LAYERS] = param(..., "the layers, by name")

    def __init__(self, /, **values: Any) -> None:
        if own := [key for key in table(values) if key in PLACING and key != "gain"]:
            raise InputError("belongs to a layer; put it under one", key=own[0])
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
                layers[name] = _read_layer(value, layers, *shared)
        for key in OF_LAYERS:
            if not kinds.is_nothing(values.get(key)):
                with about(key):
                    values[key] = _names(values[key], layers)
        super().__init__(**values | {"layers": layers})

    @property
    def name(self) -> str:
        return self.title or "piece"

    @property
    def channel_count(self) -> int:
        return self.speakers.outputs if self.speakers else self._channels()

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
        path = self._path(Chance(0))
        # A grammar gives other returns with another seed, so its names are checked on composing.
        is_fixed = not self.form or bool(self.form.order)
        is_named = self.marks or any(isinstance(each.at, str) for each in self.layers.values())
        if is_fixed or not is_named:
            in_turn(steps_of(self.layers, self.marks or {}, path if is_fixed else []))
        for key in OF_LAYERS:
            with about(key):
                for name in getattr(self, key) or ():
                    self.layer(name)
        for name in self.lead or ():
            if ".mid" not in self.layers[name].recipe.formats() or name in (self.tape or ()):
                raise InputError(
                    f"{quote(name)} has no notes for players, and so no bars", key="lead"
                )
        for name, layer in self.layers.items():
            with in_layer(name):
                self._check_layer(name, layer.recipe)

    def _check_layer(self, name: str, recipe: Recipe) -> None:
        if recipe.channel_count > self._channels() and not self.speakers:
            cause = f"it has {recipe.channel_count}, but the piece only {self._channels()}"
            raise InputError(cause, key="channels")
        if self.players and isinstance(recipe, Played) and name not in (self.tape or ()):
            for player in recipe.players or ():
                if not any(member.plays(player) for member in self.players):
                    raise InputError(nobody_plays(player.key), key="players")
        for key in OF_BARS:
            own, given = getattr(recipe, key, None), getattr(self, key)
            if own and given and own != given:
                warn(f"layer {quote(name)}: {key} has no effect, as the piece has one too")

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

    def _cast(self, name: str) -> Layer:
        """A layer of notes that names no players is played by all of the piece's."""
        recipe = (layer := self.layers[name]).recipe
        if not self.players or name in (self.tape or ()) or not isinstance(recipe, Played):
            return layer
        if recipe.names_players() or ".mid" not in recipe.formats():
            return layer
        with in_layer(name):
            return layer.changing(players=tutti(self.players))

    def _within_limits(self, layer: Layer) -> Layer:
        """A layer that mends itself must know the piece's. A piece within it mends itself."""
        if self.playable and isinstance(layer.recipe, Group):
            return layer.changing(file=layer.recipe.file.mended(self.limits))
        if not (self.limits and isinstance(layer.recipe, Played) and layer.recipe.playable):
            return layer
        return layer.changing(limits=(*(layer.recipe.limits or ()), *self.limits))

    def compose(self, chance: Chance) -> Score:
        path = self._path(chance)
        layers = {name: self._within_limits(self._cast(name)) for name in self.layers}
        steps = steps_of(layers, self.marks or {}, path)
        with edits.making({}) if self.playable else nullcontext():
            tracks, times, again = arrange(layers, steps, self.seed, self.sr, self._channels())
        tracks = [_on_tape(t) if t.layer in (self.tape or ()) else t for t in tracks]
        soloed = self.solo or ()
        tracks = [replace(t, is_muted=False) if t.layer in soloed else t for t in tracks]
        score = mixed(self.title or "Piece", tracks, self._channels(), room_of(self.reverb))
        facts: dict[str, Any] = {"layers": list(self.layers)} | ({"form": path} if path else {})
        if self.playable:
            score, facts["mended"] = self._mended(score, times, again)
        elif done := [t.score.facts["mended"] for t in tracks if "mended" in t.score.facts]:
            facts["mended"] = dict(sum(map(Counter, done), Counter[str]()))
        heard = Chance(self.seed, neighbours=Others(score.tracks, 0, score.channels))
        if isinstance(self.gain, Stream):
            with about("gain"):
                score = under_fader(score, self.gain, heard)
        else:
            score = replace(score, gain=10 ** (self.gain / 20))
        score = self._with_effects(replace(score, hall=self.speakers), heard)
        score = score.alone(self.solo or self.layers)
        listing = self._timed(score.listing, times)
        if self.marks:
            facts["marks"] = {name: round(time, 6) for time, name in listing.marks}
        edges = [0.0, *(end for _, (_, end) in listing.sections)]
        figure = partial(panels, score.tracks, self.speakers, path, edges)
        return replace(score, listing=listing, facts=facts, figure=figure)

    def _finished(self, score: Score, chance: Chance) -> Score:
        """Its gain and its effects may listen to its layers, so `compose` has applied them."""
        return score

    def _mended(
        self, score: Score, times: Mapping[Item, float], again: Mapping[str, Callable[[], Track]]
    ) -> tuple[Score, dict[str, int]]:
        """All layers are mended together, since a person must get from one to the next."""
        from xencs.composing.playable.mending import mends

        with hushed():
            by_layer, done = mends(self._laid_out(self._timed(score.listing, times)))
            tracks = {track.name: track for track in score.tracks}
            for name in by_layer.keys() & again.keys():
                with edits.making(by_layer[name]):
                    tracks[name] = replace(again[name](), is_muted=False)
        return mixed(score.title, list(tracks.values()), score.channels, room_of(self.reverb)), done

    def _timed(self, listing: Listing, times: Mapping[Item, float]) -> Listing:
        """With its people, sections and marks. With no marks given, it has those of its files."""
        sections = [
            (item.title, (time, times[item._replace(kind="close")]))
            for item, time in times.items()
            if item.kind == "section"
        ]
        marks = [(time, item.name) for item, time in times.items() if item.kind == "mark"]
        for inset in listing.insets if self.marks is None else ():
            marks += [(inset.start + time, name) for time, name in inset.listing.layout.marks or ()]
        has_marks = marks or self.marks is not None
        return replace(
            listing,
            layout=replace(listing.layout, marks=tuple(sorted(marks)) if has_marks else None),
            members=self.players or (),
            lead=self.lead or (),
            sections=tuple(sections),
        )

    def _laid_out(self, listing: Listing) -> Listing:
        """A file that is only one of several written layers gives the piece no heading."""
        listing = super()._laid_out(listing)
        if len(written := listing.written()) > 1:
            first = self.layers[written[0].layer].recipe
            title, composer = (
                getattr(self, k) or getattr(first, k, "") for k in ("title", "composer")
            )
            listing = replace(
                listing, layout=replace(listing.layout, title=title, composer=composer)
            )
        listing.check_ensemble()
        return listing


def _on_tape(track: Track) -> Track:
    return replace(track, score=replace(track.score, listing=track.score.listing.unwritten()))

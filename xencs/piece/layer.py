"""A layer: one model's recipe, and its place in a piece."""

import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from xencs.base import kinds, limits
from xencs.base.errors import InputError, about, quote
from xencs.base.files import plain_key, table
from xencs.base.kinds import Kind
from xencs.base.parameters import within
from xencs.composing.recipe import FINISH, PASSAGE, Recipe
from xencs.effects.sounds import LayerSound
from xencs.models import recipe_class
from xencs.piece.group import Group
from xencs.score.moments import or_name
from xencs.theory.streams.core import Stream
from xencs.theory.streams.parameter import LEVELS, varying

GAIN = varying(-120, 60, "DB", " dB")
_NAME = Kind(str, "NAME")
# key: (kind, default, meaning)
PLACING: dict[str, tuple[Kind, Any, str]] = {
    "at": (
        or_name(kinds.seconds(-limits.SECONDS)),
        0,
        "its start: a time, counted from `after` if that is given; or a mark",
    ),
    "after": (_NAME, None, "the layer at whose end it starts"),
    "section": (Kind(plain_key, "NAME"), None, "the section of the form in which it plays"),
    "gain": (GAIN, 0, "level in dB; may be a stream"),
    "fade_in": (kinds.seconds(0), 0, "from silence"),
    "fade_out": (kinds.seconds(0), 0, "to silence, at the end of its sound"),
    "pan": (LEVELS, None, "position from 0, the first channel, to 1, the last; may be a stream"),
    "width": (kinds.FRACTION, 1, "how far its own channels spread around that position"),
    "mute": (kinds.SWITCH, False, "not heard or written, though other layers may use it"),
}
SHARED = ("sr", "speakers", "only", *PASSAGE, *FINISH)
"""The keys of every model that a layer cannot have."""
_AS_EFFECTS = {"reverb": 'effects = ["room(2)"]', "transpose": 'effects = ["pitch(-12)"]'}
_INHERITED = ("seed", "channels")


@contextmanager
def in_layer(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if error.layer is None:
            error.place = ", ".join(filter(None, [f"layer {quote(name)}", error.place]))
            error.layer = name
        raise


@dataclass(frozen=True, init=False)
class Layer:
    """Unless its recipe was given a seed or channels, it takes them from the piece."""

    recipe: Recipe
    own: frozenset[str]
    at: float | str
    after: str | None
    section: str | None
    gain: Stream
    fade_in: float
    fade_out: float
    pan: Stream | None
    width: float
    mute: bool

    def __init__(self, recipe: Recipe, **placing: Any) -> None:
        if not isinstance(recipe, Recipe):
            raise InputError(f"expected one model's recipe, not {quote(recipe)}")
        if recipe.model == "piece" and not isinstance(recipe, Group):
            recipe = Group(file=recipe)
        _refuse_shared(recipe.stored().keys() & {"only", *PASSAGE, *FINISH})
        own = recipe.model_fields_set & {"seed"} | recipe.changed().keys() & {"channels"}
        self._fill(recipe, own, table(placing, PLACING))

    def _fill(self, recipe: Recipe, own: Any, placing: Mapping[str, Any]) -> "Layer":
        values: dict[str, Any] = {"recipe": recipe, "own": frozenset(own)}
        for key, (kind, default, _) in PLACING.items():
            with about(key):
                value = default if placing.get(key) is None else placing[key]
                values[key] = None if value is None else kind.read(value)
        if recipe.follows and placing.get("at") is None and not values["after"]:
            values["at"] = recipe.follows
        if isinstance(values["at"], str):
            if values["after"]:
                raise InputError("names a moment, so the layer cannot have `after` too", key="at")
        elif values["at"] < 0 and not values["after"]:
            raise InputError("may be below 0 only with `after`", key="at")
        self.__dict__.update(values)
        return self

    @staticmethod
    def read(value: Any, sr: int, channels: int | None, speakers: Any = None) -> "Layer":
        """From a table, a recipe or a Layer. With a `pan`, a layer is one channel wide."""
        if isinstance(value, Recipe):
            value = Layer(value)
        if isinstance(value, Layer):
            model, own = type(value.recipe), set(value.own)
            placing = {key: getattr(value, key) for key in PLACING}
            values = {k: v for k, v in value.recipe if k in value.recipe.model_fields_set}
        else:
            values = table(value, needs="model")
            with about("model"):
                model = layer_class(values.pop("model"))
            if "start" in values and (
                "start" not in model.model_fields or _is_time(values["start"])
            ):
                raise InputError('a layer\'s start time is "at"', key="start")
            _refuse_shared(values)
            for key in values.keys() & _AS_EFFECTS.keys() - model.model_fields.keys():
                raise InputError(f"this model has none; give it {_AS_EFFECTS[key]}", key=key)
            table(values, [*model.model_fields, *PLACING])
            placing = {key: values.pop(key) for key in PLACING if key in values}
            own = values.keys() & _INHERITED
            with about("gain"):
                # It replaces a preset's gain, as the flag does.
                if "gain" in placing:
                    stream = GAIN.read(placing["gain"])
                    gain = stream.constant()
                    values["gain"] = gain or 0
                    placing["gain"] = stream if gain is None else 0
        wanted = channels if placing.get("pan") is None else 1
        if wanted and "channels" in model.model_fields and "channels" not in own:
            values["channels"] = wanted
        return object.__new__(Layer)._fill(
            model(**values | {"sr": sr, "speakers": speakers or None}), own, placing
        )

    def with_(self, **changes: Any) -> "Layer":
        """The same layer in another place."""
        placing = {key: getattr(self, key) for key in PLACING} | table(changes, PLACING)
        return object.__new__(Layer)._fill(self.recipe, self.own, placing)

    def changing(self, **values: Any) -> "Layer":
        """The same layer with some of its recipe's values replaced, which are not checked."""
        placing = {key: getattr(self, key) for key in PLACING}
        return object.__new__(Layer)._fill(self.recipe.model_copy(update=values), self.own, placing)

    def placing(self) -> dict[str, Any]:
        """As plain data, with the model's gain and the layer's as one."""
        values = {key: getattr(self, key) for key in PLACING}
        values["gain"] = self.gain + self.recipe.gain if self.recipe.gain else self.gain
        if not self.mute:
            del values["mute"]
        return {k: None if v is None else PLACING[k][0].store(v) for k, v in values.items()}

    def stored(self) -> dict[str, Any]:
        left_out = {"sr", "speakers", *_INHERITED} - self.own
        values = {k: v for k, v in self.recipe.stored().items() if k not in left_out}
        return {"model": self.recipe.model, **values, **self.placing()}

    def needs(self) -> set[str]:
        """The layers that it follows, or that its streams listen to."""
        values = dict(self.recipe) | {key: getattr(self, key) for key in PLACING}
        keys = (key for key, stored in self.stored().items() if "layer(" in str(stored))
        streams = [each for key in keys for each in within(values[key], Stream)]
        streams += [Stream.read(values["notes"])] if isinstance(values.get("notes"), str) else []
        names = {each.arguments[0] for each in streams if each.name == "layer"}
        return names | ({self.after} if self.after else set())

    def sources(self) -> set[str]:
        """The layers whose sound it uses."""
        values = self.recipe.effects, self.recipe.naming_layers()
        return {each.name for each in within(values, LayerSound)}


def layer_class(model: object) -> type[Recipe]:
    return Group if str(model).lower() == "piece" else recipe_class(model)


def _refuse_shared(keys: Collection[str]) -> None:
    if shared := [key for key in SHARED if key in keys]:
        raise InputError("belongs to the whole piece; put it above the layers", key=shared[0])


def _is_time(value: Any) -> bool:
    return bool(re.fullmatch(r"[\d.:]+ ?[a-z]*", str(value)))

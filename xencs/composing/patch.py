"""A recipe as an endless instrument: its controls, and what its template needs."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from xencs.base.errors import InputError, warn
from xencs.base.frozen import frozen
from xencs.composing.recipe import Recipe
from xencs.theory.chance import Chance
from xencs.theory.streams.core import Stream

WHOLE, LINEAR, EXPONENTIAL = 1, 2, 3
"""Csound's numbers for the kinds of control."""
_ALWAYS = ("preset", "seed", "sr", "gain", "channels", "spread")


class Control(NamedTuple):
    name: str
    default: float
    low: float
    high: float
    help: str
    kind: int = LINEAR

    def held(self, value: float) -> float:
        value = min(max(value, self.low), self.high)
        return round(value) if self.kind == WHOLE else value


@frozen
class Patch:
    title: str
    template: str
    sr: int
    channels: int
    seed: int
    """Csound's."""
    controls: tuple[Control, ...]
    data: Mapping[str, Any]
    timbres: tuple[str, ...] = ()

    @staticmethod
    def of(
        recipe: Recipe,
        title: str,
        template: str,
        controls: Sequence[Control],
        data: Mapping[str, Any],
        timbres: Sequence[str] = (),
    ) -> "Patch":
        """Adds the controls that all have. A range is widened to hold the recipe's own value."""
        every = [
            Control("gain", recipe.gain, -90, 24, "level in dB"),
            *controls,
            Control("spread", dict(recipe)["spread"], 0, 1, "width over the channels"),
        ]
        wide = (c._replace(low=min(c.low, c.default), high=max(c.high, c.default)) for c in every)
        seed = 1 + int(Chance(recipe.seed).child("live").uniform(1)[0] * 2**30)
        channels = dict(recipe)["channels"]
        return Patch(title, template, recipe.sr, channels, seed, tuple(wide), data, tuple(timbres))


def account_for(recipe: Recipe, honoured: str, refused: str) -> None:
    """Of the settings that were changed, refuse some, and warn of the others not honoured."""
    for key, value in recipe.stored().items():
        if key in (*_ALWAYS, *honoured.split()):
            continue
        usual, kind = type(recipe).model_fields[key].default, recipe.kind(key)
        if value == (None if usual is None else kind.store(kind.read(usual))):
            continue
        if key in refused.split():
            raise InputError("cannot be played live; leave it out, or leave out --live", key=key)
        cure = "; --for sets how long it plays" if key in ("duration", "screens") else ""
        warn(f"{key} has no effect with --live{cure}")


def fixed(stream: Stream, key: str, in_hertz: bool = False) -> float:
    value = stream.constant(in_hertz)
    if value is None:
        cause = f"a live control starts from a number, not from the stream {stream}"
        raise InputError(cause, key=key)
    return float(value)

"""`xencs gendy --live`: Csound runs the walks, and a MIDI keyboard plays more of them."""

from typing import Any

import numpy as np

from xencs.base.errors import InputError
from xencs.composing.patch import EXPONENTIAL, WHOLE, Control, Patch, account_for, fixed
from xencs.models.gendy.recipe import LEVEL, Gendy
from xencs.theory import laws
from xencs.theory.pitch import hertz
from xencs.theory.streams.parameter import in_turn

_LAWS = "uniform gaussian cauchy logistic hyperbolic arcsine exponential poisson"
_AMOUNTS = ("time_primary", "time_step", "amp_primary", "amp_step")
_TUNING = ("scale", "tonic", "kbm")
_HONOURED = (
    "voices field activity fade points freq segment pitch amplitude order time_law amp_law "
    "fractional keep_dc walk shape time_shape " + " ".join(_AMOUNTS + _TUNING)
)
_SHAPES = {
    "sine": "sin(2 * $M_PI * kTurn)",
    "triangle": "1 - 4 * abs(frac(kTurn + 0.25) - 0.5)",
    "square": "kTurn < 0.5 ? 1 : -1",
    "saw": "2 * kTurn - 1",
    "random": "random:k(-1, 1)",
    "zero": "0",
    "middle": "0",
    "shortest": "-1",
    "longest": "1",
}
"""The first amplitudes and lengths, from -1 to 1, in Csound's words."""
_VOICES, _POINTS = 8, 64
"""How far the controls reach, unless the recipe goes further."""


class _Live(Gendy):
    """A scale needs no fixed pitch here, since it tunes the keyboard."""

    def check(self) -> None:
        given = self.model_fields_set - set(_TUNING)
        Gendy(**{key: value for key, value in self if key in given})


def _barriers(recipe: Gendy, voice: int, points: int) -> list[float]:
    """In hertz."""
    if exact := recipe.exact(voice):
        return [float(hertz(recipe.tune(np.array([fixed(exact, "pitch")])))[0])] * 2
    if recipe.segment:
        ends = in_turn(recipe.segment, voice)
        return sorted(recipe.sr / points / fixed(end, "segment") for end in ends)
    return [fixed(end, "freq", in_hertz=True) for end in in_turn(recipe.freq, voice)]


def _controls(recipe: Gendy, voice: int) -> list[Control]:
    def number(key: str) -> float:
        return fixed(in_turn(getattr(recipe, key), voice), key)

    points = round(number("points"))
    low, high = _barriers(recipe, voice, points)
    is_fractional = bool(recipe.fractional or recipe.exact(voice))
    controls = [
        Control("low", low, 20, 4000, "barrier in Hz", EXPONENTIAL),
        Control("high", high, 20, 4000, "barrier in Hz", EXPONENTIAL),
        Control("points", points, 2, _POINTS, "breakpoints", WHOLE),
        Control("amplitude", number("amplitude"), 0, 1, "barrier of the amplitudes"),
    ]
    for key in _AMOUNTS:
        amount = in_turn(getattr(recipe, key), voice)
        unit, most = ("samples", 100) if key.startswith("time") else ("amplitude", 2)
        unit, most = ("% of the space it moves in", 100) if amount.relative else (unit, most)
        what = "the largest step" if key.endswith("step") else "the primary walk's barrier"
        controls.append(Control(key, fixed(amount.stream, key), 0, most, f"{what}, in {unit}"))
    for walk in ("time", "amp"):
        law = in_turn(getattr(recipe, f"{walk}_law"), voice)
        scale = law.width or laws.WIDTHS[law.name]
        names = ", ".join(f"{number} {name}" for number, name in enumerate(_LAWS.split()))
        controls += [
            Control(f"{walk}_law", _LAWS.split().index(law.name), 0, 7, names, WHOLE),
            Control(f"{walk}_scale", scale, 0.001, 2, "of the law", EXPONENTIAL),
        ]
    return [
        *controls,
        Control("order", in_turn(recipe.order, voice), 1, 2, "1 as in 1977, 2 as in 1991", WHOLE),
        Control("fractional", int(is_fractional), 0, 1, "0 keeps to whole samples", WHOLE),
        Control("field", number("field") if recipe.field else 0, 0, 10, "mean seconds; 0 for none"),
        Control("activity", number("activity"), 0, 1, "the chance that a field sounds"),
    ]


def _keys(recipe: Gendy) -> list[float]:
    """Successive keys play successive degrees from the tonic's key, unless a map says otherwise."""
    scale = recipe.concrete()
    if scale is None:
        return [round(float(each), 4) for each in hertz(np.arange(128.0))]
    from xencs.theory.scales import KeyboardMap

    key = round(recipe.tonic.midi)
    usual = KeyboardMap(middle=key, reference=key, frequency=float(hertz(recipe.tonic.midi)))
    found = scale.tuning().frequencies(recipe.kbm or usual)
    return [round(float(each), 4) if 1 <= each < recipe.sr / 2 else 0 for each in found]


def _shares(recipe: Gendy) -> list[str]:
    """The amounts that are percentages."""
    for key in _AMOUNTS:
        if len({amount.relative for amount in getattr(recipe, key)}) > 1:
            raise InputError("live voices need all of these in percent, or none", key=key)
    return [key for key in _AMOUNTS if getattr(recipe, key)[0].relative]


def patch(**values: Any) -> Patch:
    recipe = _Live(**values)
    account_for(recipe, _HONOURED, refused="generators sections pressure")
    most = max(_VOICES, recipe.voices)
    controls = [Control("voices", recipe.voices, 0, most, "0 leaves only the keyboard", WHOLE)]
    own = []
    for column in zip(*(_controls(recipe, v) for v in range(recipe.voices)), strict=True):
        if len(set(column)) == 1:
            controls.append(column[0])
        else:
            own.append(column[0].name)
            controls += [c._replace(name=f"{c.name}{n}") for n, c in enumerate(column, 1)]
    controls += [
        Control("fade", recipe.fade, 0, 5, "seconds at a field's edges"),
        Control("key_width", 0, 0, 24, "semitones between the barriers of a key"),
    ]
    data = {
        "own": own,
        "shares": _shares(recipe),
        "voices": recipe.voices,
        "most_voices": most,
        "most_points": max(_POINTS, *(round(fixed(each, "points")) for each in recipe.points)),
        "keys": _keys(recipe),
        "shape": _SHAPES[recipe.shape],
        "time_shape": _SHAPES[recipe.time_shape],
        "level": LEVEL,
        "keep_dc": recipe.keep_dc,
    }
    return Patch.of(recipe, "GENDY", "live-gendy.csd.j2", controls, data)

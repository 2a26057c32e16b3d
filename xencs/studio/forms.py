"""The forms of the page, made from the recipes' own parameters."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from xencs.base import kinds
from xencs.base.errors import InputError, hushed
from xencs.base.parameters import Field
from xencs.composing.groups import FOLDED
from xencs.composing.recipe import PLACE, Recipe
from xencs.piece.layer import PLACING, SHARED, layer_class
from xencs.piece.piece import Piece
from xencs.studio.edits import typed
from xencs.theory.chance import Chance
from xencs.theory.streams.core import Draw, Stream
from xencs.theory.streams.parameter import Varying

_PLACING = {
    key: Field(usual, meaning, "Placing", kind) for key, (kind, usual, meaning) in PLACING.items()
}
_RANKS = {"": -1, "Rhythm": 1, "Sound": 2, "Placing": 3} | dict.fromkeys(FOLDED, 4)
"""A model's own groups come before those that many share."""
_POINTS = 120


def model_of(values: dict[str, Any]) -> type[Recipe] | None:
    with suppress(InputError):
        return layer_class(values.get("model"))
    return None


def fields_of(model: type[Recipe] | None) -> dict[str, Field]:
    if model is None:
        return {"model": Field(..., "what makes the layer")} | _PLACING
    fields = model.model_fields
    if model is Piece:
        first = {key: fields[key]._replace(group="") for key in ("title", "seed")}
        return first | {
            k: f for k, f in fields.items() if k not in (*first, "layers", "preset", *PLACE)
        }
    first = {key: fields[key]._replace(group="") for key in ("preset", "seed")}
    if not model.presets:
        del first["preset"]
    left_out = {"preset", "seed", *SHARED, *PLACING}
    return first | {key: f for key, f in fields.items() if key not in left_out} | _PLACING


def _shown(value: Any) -> str:
    if value is None or value is ... or callable(value):
        return ""
    with suppress(ValueError):
        return typed(list(value) if isinstance(value, tuple) else value)
    return str(value)


def _choices(key: str, field: Field, model: type[Recipe] | None) -> list[tuple[str, str]]:
    if key == "preset" and model:
        return [(name, meaning) for name, (meaning, _) in model.presets.items()]
    names = ("true", "false") if field.kind is kinds.SWITCH else field.kind.choices
    return [(name, "") for name in names]


def _curves(value: Any, field: Field, seconds: float) -> Iterator[list[float]]:
    """What a stream does over the layer. A random one is shown by one draw of it."""
    for stream in value if isinstance(value, tuple) else [value]:
        if isinstance(stream, Stream) and stream.name:
            draw, kind = Draw(Chance(0), seconds), field.kind
            # A stream that follows another layer has nothing to read here.
            with suppress(InputError), hushed():
                reader = kind.open(stream, draw) if isinstance(kind, Varying) else draw.open(stream)
                values = reader(np.linspace(0, seconds, _POINTS))
                yield np.nan_to_num(values).round(4).tolist()


def form(
    model: type[Recipe] | None, values: dict[str, Any], read: dict[str, Any], seconds: float
) -> list[dict[str, Any]]:
    """Groups of fields. `values` are as the file has them, and `read` as the recipe does."""
    preset = model.presets.get(str(values.get("preset")), ("", {}))[1] if model else {}
    if model is not Piece:
        preset = {**preset, "seed": "from the piece", "channels": "from the piece"}
    fields = fields_of(model)
    strays = values.keys() - fields.keys() - {"model", "name", "layers", "xencs"}
    fields |= dict.fromkeys(sorted(strays), Field(None, "empty it to remove it"))
    groups: dict[str, list[dict[str, Any]]] = {}
    for key, field in fields.items():
        groups.setdefault(field.group, []).append(
            {
                "key": key,
                "text": typed(values.get(key)),
                "usual": _shown(preset.get(key, field.default)),
                "help": field.description,
                "limit": "" if field.kind.choices else field.kind.limit,
                "choices": _choices(key, field, model),
                "curves": list(_curves(read.get(key), field, seconds))[:8],
            }
        )
    return [
        {"title": title, "folded": title in FOLDED, "fields": groups[title]}
        for title in sorted(groups, key=lambda title: _RANKS.get(title, 0))
    ]

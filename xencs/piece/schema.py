"""The JSON Schema of piece files."""

from typing import Any

from xencs.composing.recipe import Recipe
from xencs.models import summaries
from xencs.piece import stored
from xencs.piece.layer import PLACING, SHARED, layer_class
from xencs.piece.piece import Piece


def _properties(model: type[Recipe]) -> dict[str, Any]:
    result: dict[str, Any] = {}
    for key, field in model.model_fields.items():
        schema: dict[str, Any] = (
            {"enum": list(model.presets)} if key == "preset" else dict(model.kind(key).schema)
        )
        if field.default is None:
            schema = {"anyOf": [schema, {"const": "none"}]}
        elif isinstance(field.default, str | int | float):
            schema["default"] = field.default
        if key != "preset" or model.presets:
            result[key] = {"description": field.description, **schema}
    return result


def _layer(name: str) -> dict[str, Any]:
    keys = {
        key: value for key, value in _properties(layer_class(name)).items() if key not in SHARED
    }
    keys |= {
        key: {"description": about, **kind.schema} for key, (kind, _, about) in PLACING.items()
    }
    return {
        "if": {"properties": {"model": {"const": name}}, "required": ["model"]},
        "then": {"properties": {"model": {}, **keys}, "additionalProperties": False},
    }


def piece_schema() -> dict[str, Any]:
    models = [*summaries(), "piece"]
    layer = {
        "type": "object",
        "required": ["model"],
        "properties": {"model": {"enum": models}},
        "allOf": [_layer(name) for name in models],
    }
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "A piece for xencs",
        "type": "object",
        "required": ["layers"],
        "additionalProperties": False,
        "properties": {
            "xencs": {"description": "the format of this file", "const": stored.FORMAT},
            **_properties(Piece),
            "layers": {"type": "object", "minProperties": 1, "additionalProperties": layer},
        },
    }

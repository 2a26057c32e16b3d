"""Recipes were pydantic models in release 0.1, and keep the methods that programs called then."""

import json
from collections.abc import Collection
from typing import Any, Self

from xencs.base.errors import InputError, quote
from xencs.base.files import parse_json
from xencs.base.parameters import Parameters

Keys = Collection[str] | None
Data = dict[str, Any]


class PydanticNames(Parameters):
    def stored(self) -> Data:
        raise NotImplementedError

    @classmethod
    def from_stored(cls, data: Data) -> Self:
        """From what `stored` gave."""
        return cls(**data)

    @classmethod
    def model_validate(cls, obj: Any, **_: Any) -> Self:
        """From a dictionary of values, in any spelling that the class itself takes."""
        if isinstance(obj, cls):
            return obj
        if not isinstance(obj, dict):
            raise InputError(f"expected a table of keys and values, not {quote(obj)}")
        return cls(**obj)

    @classmethod
    def model_validate_json(cls, json_data: str | bytes | bytearray, **_: Any) -> Self:
        data = parse_json(json_data)
        return cls.from_stored(data) if isinstance(data, dict) else cls.model_validate(data)

    def model_dump(
        self,
        *,
        mode: str = "python",
        include: Keys = None,
        exclude: Keys = None,
        exclude_unset: bool = False,
        exclude_defaults: bool = False,
        exclude_none: bool = False,
        **_: Any,
    ) -> Data:
        """With `mode="json"`, as plain data that `model_validate` reads back."""

        def is_wanted(key: str) -> bool:
            field, value = self.model_fields[key], getattr(self, key)
            is_drawn = field.is_required() or callable(field.default)
            return not (
                (include is not None and key not in include)
                or key in (exclude or ())
                or (exclude_unset and key not in self.model_fields_set)
                or (exclude_defaults and not is_drawn and value == field.read(field.default))
                or (exclude_none and value is None)
            )

        values = self.stored().items() if mode == "json" else self
        return {key: value for key, value in values if is_wanted(key)}

    def model_dump_json(self, *, indent: int | None = None, **options: Any) -> str:
        data = self.model_dump(mode="json", **options)
        gaps = (",", ":") if indent is None else None
        return json.dumps(data, indent=indent, separators=gaps, ensure_ascii=False)

    @classmethod
    def model_json_schema(cls, *_: Any, **__: Any) -> Data:
        properties = {}
        for key, field in cls.model_fields.items():
            schema = {"title": key.replace("_", " ").title(), "description": field.description}
            schema |= {"x-group": field.group, **field.kind.schema}
            has_default = not field.is_required() and not callable(field.default)
            properties[key] = schema | ({"default": field.default} if has_default else {})
        required = [key for key, field in cls.model_fields.items() if field.is_required()]
        return {
            "title": cls.__name__,
            "description": (cls.__doc__ or "").split("\n\nArgs:")[0],
            "type": "object",
            "additionalProperties": False,
            "properties": properties,
        } | ({"required": required} if required else {})

    # The names of pydantic 1, which pydantic 2 still had.
    parse_obj, parse_raw, schema = model_validate, model_validate_json, model_json_schema
    dict, json, copy = model_dump, model_dump_json, Parameters.model_copy

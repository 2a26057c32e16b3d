"""Any recipe as a commented piece file."""

import json
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from xencs.base.files import relative
from xencs.composing.recipe import FINISH, PASSAGE, Recipe
from xencs.piece import stored
from xencs.piece.arrange import MAIN
from xencs.piece.layer import PLACING, SHARED, Layer
from xencs.piece.piece import Piece


def _key(name: object) -> str:
    return str(name) if re.fullmatch(r"[A-Za-z0-9_-]+", str(name)) else _string(str(name))


def _string(text: str) -> str:
    return (
        json.dumps(text, ensure_ascii=False).replace("\x7f", r"\u007f").replace("\xa0", r"\u00a0")
    )


def _value(value: Any, tall: bool = False) -> str:
    """A long list, or a text of several lines, is `tall`: it takes a line for each."""
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{_key(k)} = {_value(v)}" for k, v in value.items()) + " }"
    if isinstance(value, list | tuple):
        items = [_value(item) for item in value]
        if tall and sum(map(len, items)) > 70 and not isinstance(value[0], int | float):
            return "[\n" + "".join(f"  {item},\n" for item in items) + "]"
        return f"[{', '.join(items)}]"
    if isinstance(value, str) and tall and "\n" in value:
        return '"""\n' + "\n".join(_string(line)[1:-1] for line in value.split("\n")) + '"""'
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return repr(value).removesuffix(".0")
    return _string("none" if value is None else value)


def _line(key: str, value: Any, meaning: str, is_set: bool) -> str:
    text = f"{key} = {_value(value, True)}" if is_set else f"# {key} = {_value(value)}"
    if "\n" in text or len(text) > 60:
        return f"# {meaning}\n{text}"
    return f"{text:<34}  # {meaning}"


def _keys(recipe: Recipe, folder: Path, skip: set[str], keep: frozenset[str]) -> Iterator[str]:
    changed = recipe.changed()
    for key, value in recipe.stored().items():
        path = getattr(getattr(recipe, key), "path", None)
        if isinstance(path, Path) and (path.exists() or "path" in value):
            value = relative(path, folder)
        elif isinstance(value, dict) and "folder" in value:
            value = value | {"folder": relative(value["folder"], folder)}
        elif key == "effects":
            value = [effect.text(folder) for effect in recipe.effects or ()]
        if key not in skip and (key != "preset" or recipe.presets):
            meaning = type(recipe).model_fields[key].description or ""
            yield _line(key, value, meaning, key in changed or key in keep)


def _layer(name: str, layer: Layer, folder: Path) -> Iterator[str]:
    yield from ("", f"[layers.{_key(name)}]", f"model = {_string(layer.recipe.model)}")
    skip = {"sr", "speakers", "gain", "seed"} - layer.own
    if layer.recipe.changed().keys() & {"channels"} - layer.own:
        skip.add("channels")
    yield from _keys(layer.recipe, folder, skip, layer.own)
    for key, value in (layer.placing() | {"mute": layer.mute}).items():
        _, default, meaning = PLACING[key]
        is_set = value != default or (key == "gain" and key in layer.recipe.changed())
        is_set |= key == "at" and bool(layer.recipe.follows)
        yield _line(key, value, meaning.replace("`", ""), is_set)


def piece_text(recipe: Recipe, folder: Path) -> str:
    lines = ["# A piece for xencs render. A key behind a # has its usual value.", ""]
    lines.append(_line("xencs", stored.FORMAT, "the format of this file", True))
    if isinstance(recipe, Piece):
        lines += _keys(recipe, folder, {"layers"}, frozenset())
        layers = recipe.layers
    else:
        lines += _keys(
            recipe, folder, set(type(recipe).model_fields) - {"seed", *SHARED}, frozenset()
        )
        own = recipe.model_fields_set - {"seed", "only", *PASSAGE, *FINISH}
        values = {k: v for k, v in recipe if k in own}
        layers = {MAIN: Layer(type(recipe)(**values))}
    lines += [line for name, layer in layers.items() for line in _layer(name, layer, folder)]
    return "\n".join(lines) + "\n"

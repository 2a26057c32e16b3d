"""Piece files, and the line on which a fault in one lies."""

import re
from pathlib import Path
from typing import Any

from xencs.base.errors import InputError, at
from xencs.base.files import parse_toml, plain_key, read_text, relative_to, table
from xencs.composing.recipe import FINISH, PASSAGE, Recipe
from xencs.piece import stored
from xencs.piece.arrange import MAIN
from xencs.piece.layer import PLACING, SHARED
from xencs.piece.piece import Piece


def _line(text: str, layer: str | None, key: str) -> int | None:
    """Of the key; or else of its layer's heading."""
    inside, heading, is_listed = None, None, False
    for number, line in enumerate(text.split("\n"), 1):
        try:
            ((name, value),) = parse_toml(line, "").items()
        except ValueError:  # Not a line that stands alone; it may open a longer value.
            name, value = re.split(r"[=.]", line)[0].strip(" \t\"'"), None
        if line.lstrip().startswith("[") and isinstance(value, dict | list):
            is_listed = isinstance(value, list)
            inside = (
                next(iter(value), None) if plain_key(name) == "layers" and not is_listed else ""
            )
            if layer is None and plain_key(name) == plain_key(key):
                return number
        elif is_listed and plain_key(name) == "name":
            inside = str(value)
        elif inside == layer and key and plain_key(name) == plain_key(key):
            return number
        heading = heading or (number if layer is not None and inside == layer else None)
    return heading


def _build(data: dict[str, Any]) -> Recipe:
    """A lone layer called main that is not placed is simply its model's recipe."""
    values = table(data)
    stored.check_format(values.pop("xencs", stored.FORMAT))
    if values.get("model") == "piece":
        return Piece(**{key: value for key, value in values.items() if key != "model"})
    if "model" in values:
        return stored.from_data({"xencs": stored.FORMAT, **values})
    piece = Piece(**values)
    if list(piece.layers) != [MAIN] or values.keys() - {"seed", "layers", *SHARED}:
        return piece
    main = piece.layers[MAIN]
    defaults = (d if d is None else kind.read(d) for kind, d, _ in PLACING.values())
    if [getattr(main, key) for key in PLACING] != list(defaults):
        return piece
    keys = {"seed", "only", *PASSAGE, *FINISH} & values.keys() - main.own
    if piece.names_a_moment or keys - main.recipe.model_fields.keys():
        return piece
    handed_down = {key: getattr(piece, key) for key in keys}
    return main.recipe.with_(**handed_down) if handed_down else main.recipe


def read_piece(path: Path) -> Recipe:
    text = read_text(path)
    data = parse_toml(text, path)
    try:
        with relative_to(path.parent):
            return _build(data)
    except InputError as error:
        line = _line(text, error.layer, error.key)
        with at(f"{path}, line {line}" if line else path):
            raise

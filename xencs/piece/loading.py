"""The recipe of a piece file, or the one inside an output."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from xencs.base import limits
from xencs.base.errors import InputError, at
from xencs.base.files import PathLike, locate, read_text, relative_to
from xencs.composing.recipe import Recipe
from xencs.formats.audio import writer as audio
from xencs.formats.endings import AUDIO
from xencs.piece.stored import FORMAT, from_data, split_csd


def _parse(text: str) -> Any:
    try:
        return json.loads(text) if text.startswith("{") else None
    except (ValueError, RecursionError):
        raise InputError("the recipe inside it is damaged") from None


def _json_head(path: Path) -> str:
    """An events file's first line, closed: all of the object but its events."""
    try:
        with path.open(encoding="utf-8-sig", errors="replace") as file:
            line = file.readline(4 * limits.TEXT_BYTES).rstrip()
    except OSError:
        line = ""
    return (
        line + "]}" if line.endswith('"events": [') else read_text(path, limits.NOTES_BYTES).strip()
    )


def load(path: PathLike) -> Recipe:
    """The recipe of a piece file, or the one inside a file that xencs wrote."""
    file = locate(path)
    ending = file.suffix.lower()
    if ending == ".toml":
        from xencs.piece.reading import read_piece

        return read_piece(file)
    if ending in AUDIO:
        text = audio.read_stamp(file)
    elif ending in (".csd", ".orc"):
        text, _ = split_csd(read_text(file, limits.CSD_BYTES))
    elif ending == ".json":
        text = _json_head(file)
    else:
        cause = "expected a piece (.toml), a .csd, or a sound file or .json that xencs wrote"
        raise InputError(cause, place=str(file))
    with at(file), relative_to(file.parent):
        data = _parse(text)
        return from_data(data.get("recipe") if ending == ".json" and data else data)


def of_table(values: Mapping[str, Any]) -> Recipe:
    """A piece that is written out within another."""
    return from_data({"xencs": FORMAT, "model": "piece", **values})

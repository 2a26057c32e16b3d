"""A file of notes given to `render`; above all, an events .json that may have been edited."""

import json
import math
from collections.abc import Iterator
from itertools import starmap, zip_longest
from pathlib import Path
from typing import Any

from xencs.base import limits
from xencs.base.errors import InputError, warn
from xencs.base.files import read_text
from xencs.composing.recipe import Recipe
from xencs.formats.tables import writer as tables
from xencs.models.written.recipe import Notes
from xencs.piece.loading import load


def _events(path: Path) -> Iterator[Any]:
    """One to a line as xencs writes them, so that a long file costs no memory; or in any layout."""
    with path.open(encoding="utf-8-sig", errors="replace") as file:
        if file.readline().rstrip().endswith('"events": ['):
            lines = (line.strip().rstrip(",") for line in file)
            yield from (json.loads(line) for line in lines if line not in ("", "]}"))
            return
    yield from json.loads(read_text(path, limits.NOTES_BYTES))["events"]


def _is_same(found: Any, written: dict[str, Any] | None) -> bool:
    """A later release may have more columns, and the last digits depend on the machine."""
    if not isinstance(found, dict) or not written or not found.keys() <= written.keys():
        return False
    return all(
        value == written[key]
        or (isinstance(value, float) and math.isclose(value, written[key], abs_tol=2e-9))
        for key, value in found.items()
    )


def _is_edited(path: Path, recipe: Recipe) -> bool:
    try:
        return not all(starmap(_is_same, zip_longest(_events(path), tables.rows(recipe.score()))))
    except (ValueError, KeyError, TypeError):
        return True


def recipe_of(path: Path) -> Recipe:
    """For a table, a MIDI file or MusicXML: the recipe that plays it as it stands."""
    if path.suffix.lower() != ".json" or '"recipe"' not in read_text(path, limits.NOTES_BYTES):
        return Notes(path.absolute())
    recipe = load(path)
    if not _is_edited(path, recipe):
        return recipe
    if ".mid" not in recipe.formats():
        cure = "only notes can be played from a table, so edit the recipe instead"
        raise InputError(f"its events are not those of its recipe; {cure}", place=str(path))
    warn(f"the events in {path} were edited, so they are played as they stand, by xencs notes")
    kept = {
        key: getattr(recipe, key, None) for key in ("seed", "sr", "channels", "speakers", "reverb")
    }
    return Notes(
        path.absolute(), **{key: value for key, value in kept.items() if value is not None}
    )

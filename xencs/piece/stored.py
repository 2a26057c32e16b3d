"""Recipes inside outputs: a .wav, .flac, .ogg, .json or .csd says how to make it again."""

import hashlib
import json
import re
from typing import Any

from xencs.base.errors import InputError, about, quote
from xencs.composing.recipe import Recipe
from xencs.models import recipe_class

FORMAT = 1
_FOOTER = re.compile(r"\n; The recipe, for xencs render[^\n]*?(\w{16})\n((?:;\|.*\|[ \t]*\n?)+)")


def to_data(recipe: Recipe) -> dict[str, Any]:
    return {"xencs": FORMAT, "model": recipe.model, **recipe.stored()}


def check_format(version: object) -> None:
    if isinstance(version, bool) or version != FORMAT:
        raise InputError(
            f"format {quote(version)} is not known to this xencs, which reads format {FORMAT}; "
            "a newer release may read it",
            key="xencs",
        )


def from_data(data: Any) -> Recipe:
    if not isinstance(data, dict) or "xencs" not in data:
        raise InputError("it holds no xencs recipe; only files that xencs wrote do")
    values = dict(data)
    check_format(values.pop("xencs"))
    if values.get("model") == "piece":
        from xencs.piece.piece import Piece

        return Piece.from_stored({key: value for key, value in values.items() if key != "model"})
    with about("model"):
        kind = recipe_class(values.pop("model", None))
    return kind(**values)


def stamp(recipe: Recipe) -> str:
    """The recipe as one line of ASCII JSON, in which Csound can see no tag and no comment."""
    text = json.dumps(to_data(recipe))
    return text.replace("<", r"\u003c").replace("*/", r"*\/").replace("/*", r"/\u002a")


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def footer(recipe: Recipe, checksum: str) -> str:
    """The comment that ends a .csd. The checksum tells whether the text above was edited."""
    text = stamp(recipe)
    lines = "".join(f";|{text[at : at + 96]}|\n" for at in range(0, len(text), 96))
    return f"\n; The recipe, for xencs render. Checksum of the text above: {checksum}\n{lines}"


def seal(checksum: str) -> str:
    """The comment that ends a .sco."""
    return f"\n; Checksum of the text above: {checksum}\n"


def is_edited(sco: str) -> bool:
    found = re.search(r"\n; Checksum of the text above: (\w{16})", sco)
    return bool(found and (digest(sco[: found.start()]) != found[1] or sco[found.end() :].strip()))


def split_csd(text: str) -> tuple[str, bool]:
    """A .csd's stamp, if it has one, and whether the file is still as xencs wrote it."""
    found = _FOOTER.search(text)
    if not found:
        return "", False
    body = "".join(line.rstrip()[2:-1] for line in found[2].splitlines())
    return body, digest(text[: found.start()]) == found[1]

"""Moments that are given by name, as in "B", "end of bells" or "bar 12 + 2"."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, Generic, NamedTuple, TypeVar

from xencs.base import kinds
from xencs.base.errors import InputError, quote, suggest
from xencs.base.files import plain_key
from xencs.base.kinds import Kind

T = TypeVar("T")
Names = Mapping[str, Mapping[str, T]]
"""For each kind of name, such as "mark", what the names stand for. An earlier kind comes first."""


class Moment(NamedTuple, Generic[T]):
    named: T
    is_end: bool
    offset: float


def or_name(time: Kind) -> Kind:
    """A time; or else text that begins with a letter, to be looked up later."""

    def read(value: Any) -> Any:
        is_name = isinstance(value, str) and value.strip()[:1].isalpha()
        return " ".join(kinds.tidy(kinds.text(value)).split()) if is_name else time.read(value)

    return replace(time, read=read, metavar="TIME|NAME")


def _look_up(name: str, names: Names[T]) -> T | None:
    """Its kind may stand before it, as in "mark 3". A section's letter case never matters."""
    word, _, rest = re.sub(r"(?i)^bar\W*(?=\d)", "bar ", name).partition(" ")
    readings = [(kind, name) for kind in names] + [(word.lower(), rest), ("mark", name.upper())]
    for kind, text in readings:
        plain: Callable[[str], str] = plain_key if kind == "section" else str
        own = {plain(key): named for key, named in names.get(kind, {}).items()}
        if plain(text) in own:
            return own[plain(text)]
    return None


def split(text: str) -> tuple[str, float]:
    """
    >>> split("B + 1:30"), split("low-bells - 2"), split("low-bells")
    (('B', 90.0), ('low-bells', -2.0), ('low-bells', 0))
    """
    if found := re.fullmatch(r"(.+?) ?([-+]) ?([^-+]+)", text):
        with suppress(InputError):
            return found[1], kinds.seconds(0).read(found[3]) * (1 if found[2] == "+" else -1)
    return text, 0


def find(text: str, names: Names[T]) -> Moment[T]:
    for name, offset in ((text, 0), split(text)):
        for own in dict.fromkeys((name, re.sub("(?i)^(the )?end of ", "", name))):
            if (named := _look_up(own, names)) is not None:
                return Moment(named, own != name, offset)
    every = [name for kind, own in names.items() for name in own if kind != "bar"]
    cure = suggest(split(text)[0], dict.fromkeys(every)) if every else "write 1.5, 2m or 1:30"
    if "bar" not in names and re.match(r"(?i)(end of )?bar\W*\d", text):
        cure = "the bars follow from the layers, so only from and to can name one"
    *first, last = (f"a {kind}" for kind in names)
    raise InputError(f"{quote(text)} is not a time, {', '.join(first)} or {last}; {cure}")

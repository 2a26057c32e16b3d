"""The p-fields of a composer's instrument: streams of numbers, or of strings."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from xencs.base import commas, kinds, limits
from xencs.base.arrays import Array, Columns
from xencs.base.errors import InputError, about, quote
from xencs.base.files import table
from xencs.base.kinds import Kind
from xencs.formats.csound import STRING
from xencs.theory.streams.core import Draw, Stream
from xencs.theory.streams.syntax import split

_TAKEN = ("start", "duration", "instrument", "label", "part", "layer")
_COLUMNS = "amplitude|frequency|pitch|pan|glide"
_FILE = re.compile(
    r"[\w ./~()-]*[^\W\d][\w ./()-]*\.[A-Za-z]\w{1,4}|\d+\.(?:wav|aiff?|flac|ogg|mp3)"
)


def _word(quoted: str) -> str:
    try:
        word = str(json.loads(quoted))
    except ValueError:
        word = quoted[1:-1]  # A Windows path, perhaps.
    if not word.isprintable() or re.search(r'["$]|</', word):
        raise InputError(f'{quote(word)} has a sign that a Csound score would misread: ", $ or </')
    return word.replace("\\", "/")


@dataclass(frozen=True, slots=True)
class Words:
    """Strings, and a stream that picks among them: the text as written, with numbers for them."""

    text: str
    words: tuple[str, ...]
    picks: Stream

    @staticmethod
    def read(text: str) -> "Words":
        words = tuple(map(_word, re.findall(STRING, text)))
        numbers = iter(range(len(words)))
        return Words(text, words, Stream.read(re.sub(STRING, lambda _: str(next(numbers)), text)))

    def stored(self) -> str:
        return self.text


@dataclass(frozen=True, slots=True)
class Column:
    """Of the notes that drive the instrument, times a number."""

    name: str
    times: float = 1

    def stored(self) -> str:
        return self.name if self.times == 1 else f"{self.name} * {kinds.show(self.times)}"


Field = Stream | Words | Column


def _field(value: Any) -> Field:
    """What is no stream is strings, if it is in double quotes or is the name of a file."""
    if isinstance(value, Words | Column):
        return value
    if found := isinstance(value, str) and re.fullmatch(rf"\s*({_COLUMNS})\s*(?:\*(.+))?", value):
        return Column(found[1], kinds.number(found[2] or 1))
    members = value if isinstance(value, list | tuple) else [value]
    texts = [each.strip() for each in members if isinstance(each, str)]
    quoted = [json.dumps(text) if _FILE.fullmatch(text) else text for text in texts]
    if len(texts) < len(members) or not quoted or not all('"' in text for text in quoted):
        return Stream.read(value)
    text = ", ".join(quoted)
    try:
        if not re.fullmatch(r'"\D*"', text):
            return Stream.read(value)
    except InputError:
        if not re.match(r'"|(cycle|oscillate|choose|shuffle|wander|markov)\(', text):
            raise
    return Words.read(text)


def values(field: Field, name: str, draw: Draw, notes: Columns) -> Array:
    times = notes["start"]
    if isinstance(field, Column):
        return np.asarray(notes[field.name] * field.times)
    if isinstance(field, Words):
        picks = np.rint(draw.open(field.picks, "field", name)(times)).astype(int)
        return np.take(field.words, picks, mode="wrap")
    return replace(draw, in_hertz=name != "pitch").open(field, "field", name)(times)


def _fields(value: Any) -> dict[str, Field]:
    """A table, or text such as "amplitude=0.2, frequency=C3:C5", or streams with no names."""
    if not isinstance(value, Mapping):
        words = split(value, ",") if isinstance(value, str) else kinds.items(value, 60)
        named = [re.fullmatch(r"(?s)\s*(\w+)\s*=(.*)", str(word)) for word in words]
        rows = enumerate(zip(named, words, strict=True), 4)
        value = dict(
            (found[1], found[2]) if found else (f"p{n}", word) for n, (found, word) in rows
        )
    limits.check(len(value), 60, "p-fields")
    fields = {}
    for number, (name, stream) in enumerate(table(value).items(), 4):
        if name in _TAKEN or (re.fullmatch(r"p\d+", name) and name != f"p{number}"):
            raise InputError(
                f"{quote(name)} cannot name p{number}; list the fields in order from p4"
            )
        with about(name):
            fields[name] = _field(stream)
            if isinstance(fields[name], Words) and name in ("pitch", "frequency", "amplitude"):
                raise InputError("must be numbers; give a string another name")
    return fields


FIELDS = Kind(
    commas.watched(_fields),
    "NAME=X~,…",
    lambda fields: {name: stream.stored() for name, stream in fields.items()},
    {"type": ["object", "array", "string"]},
)

"""A hall's loudspeakers, from a table, TOML, or the JSON of the IEM plug-ins."""

import json
import math
import re
from collections.abc import Mapping, Sequence
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np

from xencs.base import kinds, limits
from xencs.base.errors import InputError, about, at, warn
from xencs.base.files import parse_toml, read_text
from xencs.formats.tables import cells
from xencs.score.hall import Hall, Speaker
from xencs.score.vbap import angles, directions

Row = dict[str, Any]
_ALIASES = {"azimuth": "az azi azim angle", "elevation": "el ele elev", "channel": "ch output out"}
_NAMES = {alias: name for name, aliases in _ALIASES.items() for alias in aliases.split()}
_NUMBERS = ("channel", "azimuth", "elevation", "x", "y", "z")
_APART = 1
"""Degrees within which two loudspeakers are in one place."""


def _key(text: object) -> str:
    word = "".join(re.findall("[a-z]+", str(text).lower())[:1])
    return _NAMES.get(word, word)


def _degrees(text: str) -> float:
    return kinds.number(re.sub(r"\s*(°|º|deg\w*)$", "", text))


def _rows_of_table(text: str) -> dict[str, Row]:
    """With no heading, the columns are azimuth and elevation."""
    lines = text.split("\n")
    splits = ((n, d) for n in range(min(len(lines), 100)) for d in ";\t,| ")
    for number, delimiter in splits:
        names = [_key(cell) for cell in cells.split(lines[number].lstrip("#"), delimiter)]
        is_whole = delimiter == " " or len(names) > 1
        if is_whole and ("azimuth" in names or {"x", "y"} <= set(names)):
            break
    else:
        number, names = -1, ["azimuth", "elevation"]
        delimiter = next((each for each in ";\t," if each in re.sub("#.*", "", text)), " ")
    rows = {}
    for chunk in cells.chunks("\n".join(lines[number + 1 :]), number + 2, names, delimiter):
        limits.check(len(chunk.places), limits.SPEAKERS, "loudspeakers")
        columns: dict[str, Any] = {
            name: chunk.numbers(name, _degrees) if name in _NUMBERS else chunk.words(name)
            for name in chunk.columns
        }
        for index, place in enumerate(chunk.places):
            given = {name: column[index] for name, column in columns.items()}
            rows[f"line {place}"] = {k: v for k, v in given.items() if v == v}
    return rows


def _rows_of_data(data: Any) -> dict[str, Row]:
    while isinstance(data, Mapping):
        inner = [value for key, value in data.items() if "speaker" in str(key).lower()]
        data = inner[0] if inner else []
    if not isinstance(data, Sequence) or isinstance(data, str):
        raise InputError("expected a list of loudspeakers")
    limits.check(len(data), limits.SPEAKERS + 8, "loudspeakers")
    rows = {}
    for number, entry in enumerate(data, 1):
        if isinstance(entry, Mapping):
            row = {_key(key): value for key, value in entry.items()}
        elif kinds.is_nothing(entry) or _key(entry) == "lfe":
            row = {"name": "lfe"}
        else:
            row = dict(zip(("azimuth", "elevation"), kinds.items(entry, 2), strict=False))
        if not row.get("isimaginary"):
            rows[f"loudspeaker {number}"] = row
    return rows


def _speaker(row: Row) -> Speaker | None:
    words = " ".join(value for value in row.values() if isinstance(value, str))
    if row.get("lfe") is True or re.search(r"(?i)\b(lfe|sub(woofer)?)\d*\b", words):
        return None
    if "azimuth" in row:
        with about("elevation"):
            elevation = kinds.real(-90, 90).read(row.get("elevation", 0))
        with about("azimuth"):
            return Speaker(kinds.real(-360, 360).read(row["azimuth"]), elevation)
    if not {"x", "y"} <= row.keys():
        raise InputError("it needs an azimuth, or x and y")
    point = [kinds.number(row.get(axis, 0)) for axis in "xyz"]
    if not any(point):
        raise InputError("it stands where the listener is")
    return Speaker(*(round(float(angle[0]), 4) for angle in angles(np.array([point]))))


def _check(hall: Hall) -> None:
    placed = {channel: each for channel, each in enumerate(hall.speakers, 1) if each}
    if len(placed) < 2:
        cure = "give at least two, each on a line with its azimuth and elevation"
        raise InputError(f"there is {'only one' if placed else 'no'} loudspeaker; {cure}")
    vectors = dict(zip(placed, directions(*np.array(list(placed.values())).T), strict=True))
    for a, b in combinations(placed, 2):
        if vectors[a] @ vectors[b] > math.cos(math.radians(_APART)):
            where = f"azimuth {placed[a].azimuth:g}, elevation {placed[a].elevation:g}"
            raise InputError(f"channels {a} and {b} are in one place: {where}")
    for azimuth, elevation in hall.panner.gaps()[:1]:
        warn(
            f"the loudspeakers leave a gap of 180° or more around azimuth {azimuth:z.0f}, "
            f"elevation {elevation:z.0f}; a sound there is shared by those at its edges"
        )


def hall_of(data: Any) -> Hall:
    """From the text of a table, or from a list."""
    rows = _rows_of_table(data) if isinstance(data, str) else _rows_of_data(data)
    channels: dict[int, Speaker | None] = {}
    for number, (place, row) in enumerate(rows.items(), 1):
        with at(place):
            with about("channel"):
                channel = kinds.whole(1, limits.SPEAKERS).read(row.get("channel", number))
            if channel in channels:
                raise InputError(f"channel {channel} is given twice")
            channels[channel] = _speaker(row)
    hall = Hall("", tuple(channels.get(n + 1) for n in range(max(channels, default=0))))
    _check(hall)
    return hall


def read_hall(path: Path) -> Hall:
    text = read_text(path)
    data: Any = parse_toml(text, path) if path.suffix.lower() == ".toml" else text
    with at(path):
        if path.suffix.lower() == ".json":
            try:
                data = json.loads(text)
            except (ValueError, RecursionError) as error:
                raise InputError(f"not valid JSON: {error}") from None
        return hall_of(data)

"""A layout of loudspeakers as rows of named values: from a table, from data, or from AmbDec."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from xencs.base import kinds, limits
from xencs.base.errors import InputError, about, at
from xencs.formats.tables import cells

Row = dict[str, Any]
"""Its keys are those of ALIASES, `number`, `lfe`, and the file's others. Angles are degrees."""
Rows = dict[str, Row]
"""By their places in the file."""

# In English, French, German, Italian, Spanish and Portuguese.
ALIASES = {
    "elevation": "el ele elev elevacion elevazione elevacao",
    "azimuth": "az azi azim azimut azimute acimut",
    "distance": "dist radius r abstand distancia distanza rayon",
    "x": "",
    "y": "",
    "z": "",
    "channel": "ch chan output out kanal ausgang canal canale sortie",
}
_NUMBER = {"number", "no", "nr", "num", "id", "speaker", "loudspeaker", "spk", "lautsprecher", "hp"}
_CLOCKWISE, _RADIANS = {"cw", "clockwise"}, {"rad", "radian", "radians"}
_UNITS = {
    "deg",
    "degrees",
    "pos",
    "position",
    "m",
    "cm",
    "metres",
    "meters",
    *_CLOCKWISE,
    *_RADIANS,
}


def _words(heading: object) -> set[str]:
    """
    >>> sorted(_words("PosX")), sorted(_words("Élévation (rad)"))
    (['pos', 'x'], ['elevation', 'rad'])
    """
    text = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", str(heading)))
    text = re.sub("(?i)(anti|counter)[- ]?clockwise", "", text.replace("#", " number "))
    return set(re.findall("[a-z]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", text).lower()))


def _key(heading: object) -> str:
    """
    >>> [_key(each) for each in ("Speaker X (m)", "Speaker no.", "Output gain", "Angle (°)")]
    ['x', 'number', '', 'azimuth']
    """
    words = _words(heading)
    rest = words - _NUMBER - _UNITS
    for key, others in ALIASES.items():
        names = {key, *others.split()}
        if words & names and (rest <= names or key in ("azimuth", "elevation")):
            return key
    return "azimuth" if rest in ({"angle"}, {"winkel"}) else "number" * (not rest and bool(words))


def _keys(headings: Iterable[object]) -> list[str]:
    """A heading that is not known, or that is the second of its kind, is kept in quotes."""
    keys: list[str] = []
    for number, heading in enumerate(headings, 1):
        key = _key(heading)
        keys.append(key if key and key not in keys else f'"{heading or number}"')
    return keys


def _number(value: Any) -> float:
    return kinds.number(
        re.sub(r"\s*(°|º|deg\w*|m)$", "", value) if isinstance(value, str) else value
    )


def _row(given: Mapping[str, Any], headings: Mapping[str, object]) -> Row:
    """Angles are turned into degrees to the left, where their headings say that they are not."""
    row = dict(given)
    for key in row.keys() & {"azimuth", "elevation"}:
        words = _words(headings[key])
        with about(key):
            angle = np.degrees(_number(row[key])) if words & _RADIANS else _number(row[key])
        row[key] = round(float(angle), 2 if words & _RADIANS else 12)
        row[key] *= -1 if key == "azimuth" and words & _CLOCKWISE else 1
    return row


def _cells(chunk: cells.Chunk, key: str) -> list[Any]:
    """Numbers, unless the column may hold names and does. An empty cell is None."""
    try:
        return [None if np.isnan(each) else each for each in chunk.numbers(key, _number).tolist()]
    except InputError:
        if key in ALIASES:
            raise
        return [word or None for word in chunk.words(key)]


def _heading(lines: list[str]) -> tuple[int, str, list[str]]:
    """The number of its line, its delimiter and its cells. With none, the number is 0."""
    for number, line in enumerate(lines[:100], 1):
        for delimiter in cells.DELIMITERS:
            headings = cells.split(re.sub(r"^#+ *(?=\w)", "", line), delimiter)
            keys = _keys(headings)
            is_whole = len(keys) > 1 or (delimiter == " " and keys == ["azimuth"])
            if is_whole and ("azimuth" in keys or {"x", "y"} <= set(keys)):
                is_below = any(re.search(r"\d", each) for each in lines[number : number + 2])
                if is_below or not any(lines[number:]):
                    return number, delimiter, headings
    bare = re.sub("#.*", "", "\n".join(lines))
    delimiter = next((each for each in ";\t," if each in bare), " ")
    first = cells.split(bare.strip().partition("\n")[0], delimiter)
    if len(first) > 1 and not re.search(r"\d", "".join(first)):
        cure = "call the columns channel, azimuth and elevation, or x, y and z"
        raise InputError(f"its heading names no azimuth; {cure}")
    return 0, delimiter, ["azimuth", "elevation", "distance"]


def _check_bare(rows: Rows) -> None:
    """Channels, metres and radians would all be read as azimuths within a few degrees."""
    azimuths = [row.get("azimuth", 0) for row in rows.values()]
    counts_up = len(azimuths) > 2 and np.diff(azimuths).tolist() == [1] * (len(azimuths) - 1)
    if counts_up or (len(set(azimuths)) > 1 and max(map(abs, azimuths)) < 15):
        cure = "add a heading, such as channel,azimuth or x,y,z or azimuth (rad)"
        raise InputError(f"its first column does not look like azimuths in degrees; {cure}")


def of_table(text: str) -> Rows:
    """With no heading, the columns are azimuth, elevation and distance."""
    lines = text.split("\n")
    above, delimiter, headings = _heading(lines)
    keys, rows = _keys(headings), {}
    for chunk in cells.chunks("\n".join(lines[above:]), above + 1, keys, delimiter):
        limits.check(len(chunk.places), limits.SPEAKERS, "loudspeakers")
        columns = {key: _cells(chunk, key) for key in chunk.columns}
        for index, place in enumerate(chunk.places):
            given = {key: each[index] for key, each in columns.items() if each[index] is not None}
            rows[f"line {place}"] = _row(given, dict(zip(keys, headings, strict=True)))
    if not above:
        _check_bare(rows)
    return rows


def of_data(data: Any) -> Rows:
    """Our own lists, and the JSON of the IEM and SPARTA plug-ins."""
    while isinstance(data, Mapping):
        inner = (v for k, v in data.items() if re.search("(?i)speaker|layout|^elements", str(k)))
        data = next((each for each in inner if not isinstance(each, str)), [])
    if not isinstance(data, Sequence) or isinstance(data, str):
        raise InputError("expected a list of loudspeakers")
    limits.check(len(data), limits.SPEAKERS + 8, "loudspeakers")
    rows = {}
    for number, entry in enumerate(data, 1):
        if kinds.is_nothing(entry) or str(entry).strip().lower() == "lfe":
            entry = {"lfe": True}
        elif not isinstance(entry, Mapping):
            entry = dict(zip(("azimuth", "elevation"), kinds.items(entry, 2), strict=False))
        flags = {str(key).lower() for key, value in entry.items() if value is True}
        if "isimaginary" not in flags:
            keys = _keys(entry)
            with at(place := f"loudspeaker {number}"):
                given = dict(zip(keys, entry.values(), strict=True))
                rows[place] = _row(given, dict(zip(keys, entry, strict=True)))
            rows[place]["lfe"] = "lfe" in flags
    return rows


def of_ambdec(text: str) -> Rows:
    """Its loudspeakers are in the order of their outputs, unless all name a port of the card."""
    rows: Rows = {}
    for number, line in enumerate(text.split("\n"), 1):
        if (words := line.partition("#")[0].split())[:1] == ["add_spkr"]:
            keys = ("name", "distance", "azimuth", "elevation")
            row = rows[f"line {number}"] = dict(zip(keys, words[1:], strict=False))
            if port := re.fullmatch(r"system:playback_(\d+)", words[-1]):
                row["channel"] = port[1]
    if not all("channel" in row for row in rows.values()):
        return {place: row | {"channel": n} for n, (place, row) in enumerate(rows.items(), 1)}
    return rows

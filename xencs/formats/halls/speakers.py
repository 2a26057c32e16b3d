"""A hall's loudspeakers, from a table, TOML, or the files of SpatGRIS, AmbDec, IEM and SPARTA."""

import math
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from xencs.base import kinds, limits
from xencs.base.errors import InputError, about, at, warn
from xencs.base.files import parse_json, read_bytes, read_toml
from xencs.base.omissions import leave_out, omissions, reading
from xencs.formats import markup
from xencs.formats.halls import rows as layouts
from xencs.formats.halls import spatgris
from xencs.formats.halls.rows import Row, Rows
from xencs.formats.tables.sheets import text_of_table
from xencs.score.hall import Hall, Speaker
from xencs.score.vbap import angles, directions

_APART = 1
"""Degrees within which two loudspeakers are in one place."""
_SUBWOOFER = re.compile(r"(?i)(?<![a-z])[lrcfb]{0,2}(lfe|sub(woofer|bass)?s?)[lrcfb]{0,2}(?![a-z])")


def _is_silent(row: Row) -> bool:
    words = " ".join(value for value in row.values() if isinstance(value, str))
    return row.get("lfe") is True or bool(_SUBWOOFER.search(re.sub("(?=[A-Z][a-z])", " ", words)))


def _placed(row: Row) -> tuple[Speaker, float]:
    """With its distance, or 0 if that is not given."""
    if "azimuth" in row:
        with about("elevation"):
            elevation = kinds.real(-90, 90).read(row.get("elevation", 0))
        with about("azimuth"):
            azimuth = kinds.real(-360, 360).read(row["azimuth"])
        with about("distance"):
            return Speaker(azimuth, elevation), kinds.real(0, 10**6).read(row.get("distance", 0))
    if not {"x", "y"} <= row.keys():
        raise InputError("it needs an azimuth, or x and y")
    point = [kinds.number(row.get(axis, 0)) for axis in "xyz"]
    if not any(point):
        raise InputError("it stands where the listener is")
    place = (round(float(angle[0]), 4) for angle in angles(np.array([point])))
    return Speaker(*place), math.hypot(*point)


def _channels(rows: list[Row]) -> list[Any]:
    """Where they have no channels, their own numbers stand in, which may count from 0."""
    numbers = [row.get("number") for row in rows]
    own = [each for each in numbers if isinstance(each, int | float)]
    if len(own) < len(rows):
        own = list(range(len(rows)))
    return [row.get("channel", each + (0 in own)) for row, each in zip(rows, own, strict=True)]


def _leave_out_others(rows: list[Row]) -> None:
    """A column is harmless if it holds names, only counts the rows, or is the same for all."""
    applied = {*layouts.ALIASES, "number", "lfe"}
    applied -= {"z"} if any("azimuth" in row and "elevation" not in row for row in rows) else set()
    for key in dict.fromkeys(key for row in rows for key in row if key not in applied):
        with suppress(InputError):
            steps = np.diff([kinds.number(row[key]) for row in rows if row.get(key) is not None])
            is_counted = (steps > 0).all() and np.median(steps if len(steps) else 1) == 1
            if not (steps == 0).all() and not is_counted:
                leave_out("values that differ between loudspeakers", example=key.strip('"'))


def _one_in_each_direction(hall: dict[int, Speaker | None], distances: dict[int, float]) -> None:
    """Of loudspeakers that stand one behind the other, the nearest is played."""
    order = sorted(distances, key=distances.__getitem__)
    places = {channel: speaker for channel in order if (speaker := hall[channel])}
    vectors = directions(*np.array(list(places.values())).T)
    close = np.tril(vectors @ vectors.T > math.cos(math.radians(_APART)), -1)
    for far, near in ((order[a], order[b]) for a, b in np.argwhere(close).tolist()):
        if distances[far] <= 1.01 * distances[near]:
            where = f"azimuth {places[near].azimuth:g}, elevation {places[near].elevation:g}"
            first, second = sorted((near, far))
            raise InputError(f"channels {first} and {second} are in one place: {where}")
        leave_out("loudspeakers that stand behind another", bool(hall[far]))
        hall[far] = None


def _hall(rows: Rows) -> Hall:
    channels, distances = dict[int, Speaker | None](), dict[int, float]()
    sounding = [row for row in rows.values() if not _is_silent(row)]
    limits.check(len(sounding), limits.SPEAKERS, "loudspeakers")
    for (place, row), given in zip(rows.items(), _channels([*rows.values()]), strict=True):
        with at(place):
            with about("channel"):
                channel = kinds.whole(1, 1000 if _is_silent(row) else limits.SPEAKERS).read(given)
            if channel in channels:
                raise InputError(f"channel {channel} is given twice")
            channels[channel] = None
            if not _is_silent(row):
                channels[channel], distances[channel] = _placed(row)
    if len(sounding) < 2:
        cure = "give at least two, each with its azimuth and elevation"
        raise InputError(f"there is {'only one' if sounding else 'no'} loudspeaker; {cure}")
    _one_in_each_direction(channels, distances)
    _leave_out_others(sounding)
    last = max(channel for channel in channels if channel <= limits.SPEAKERS)
    hall = Hall("", tuple(channels.get(n + 1) for n in range(last)))
    for azimuth, elevation in hall.panner.gaps()[:1]:
        warn(
            f"the loudspeakers leave a gap of 180° or more around azimuth {azimuth:z.0f}, "
            f"elevation {elevation:z.0f}; a sound there is shared by those at its edges"
        )
    return hall


def hall_of(data: Any) -> Hall:
    """From the text of a table, or from a list."""
    with omissions("speakers"):
        return _hall(layouts.of_table(data) if isinstance(data, str) else layouts.of_data(data))


def _rows(data: bytes) -> Rows:
    """The format is told by what the file holds."""
    text = text_of_table(data)
    if text.lstrip().startswith("<"):
        return spatgris.of_setup(markup.tree(markup.decoded(data), "a speaker setup"))
    if re.search(r"(?m)^\s*add_spkr\b", text):
        return layouts.of_ambdec(text)
    if not text.lstrip().startswith(("{", "[")):
        return layouts.of_table(text)
    return layouts.of_data(parse_json(text))


def read_hall(path: Path) -> Hall:
    data = read_toml(path) if path.suffix.lower() == ".toml" else read_bytes(path)
    with reading(path):
        return _hall(_rows(data) if isinstance(data, bytes) else layouts.of_data(data))

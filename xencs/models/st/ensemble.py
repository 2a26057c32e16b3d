"""An ensemble: its players, and the classes of timbre in which they play."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from xencs.base import kinds, limits
from xencs.base.arrays import Floats
from xencs.base.errors import InputError, about, at, quote
from xencs.base.files import locate, read_toml, table
from xencs.base.kinds import Kind
from xencs.composing.casting import titles
from xencs.score.players import Player, known
from xencs.score.timbres import CLEFS, TIMBRE
from xencs.theory.pitch import PITCH_RANGE
from xencs.theory.streams.lists import WEIGHTS

NAMES = ("quartet", "mixed")
_QUARTET_SHARES = 12
"""About what the shares of the quartet's classes add up to at any density."""
Entry = dict[str, Any]
_PLAYER = {
    "range": PITCH_RANGE,
    "timbre": TIMBRE,
    "clefs": kinds.several(kinds.choice(*CLEFS)),
    "breath": kinds.seconds(0.1, 600),
    "drum": kinds.whole(0, 127),
}
_CLASS = {"shares": WEIGHTS, "timbre": TIMBRE, "glissando": kinds.SWITCH}


def _entry(given: Mapping[str, Any], keys: Mapping[str, Kind]) -> Entry:
    entry = {}
    for key, value in given.items():
        with about(key):
            entry[key] = keys[key].read(value)
    return entry


def _usual(player: Player | None) -> Entry:
    """What the table of players gives an entry."""
    if not player:
        return {}
    # Drums are picked by pitch, so each needs a semitone of its own.
    span = [player.low, max(player.high, player.low + len(player.drums) - 1)]
    drum = {"drum": player.drums[0].key} if player.drums else {}
    return {"range": span, "timbre": player.timbres[0], "breath": player.breath, **drum}


def _weights(given: Any, players: Mapping[str, Entry]) -> dict[str, float]:
    listed = [given] if isinstance(given, str) else given
    pairs = given if isinstance(given, Mapping) else dict.fromkeys(map(str, kinds.items(listed)), 1)
    return {kinds.pick(name, players): kinds.real(1e-9, 1e9).read(w) for name, w in pairs.items()}


@dataclass(frozen=True, slots=True)
class Ensemble:
    players: Mapping[str, Entry]
    classes: Mapping[str, Entry]
    name: str = ""

    @staticmethod
    def read(source: Any) -> "Ensemble":
        """One of NAMES, a TOML file, or its tables. With no classes, all players are one."""
        if isinstance(source, Ensemble):
            return source
        if isinstance(source, Mapping):
            return _build(source, "")
        if not (path := locate(source)).suffix and not path.is_file():
            name = kinds.pick(source, NAMES)
            return _build(read_toml(Path(__file__).with_name(f"{name}.toml")), name)
        data = read_toml(path)
        with at(path):
            return _build(data, "")

    @staticmethod
    def of(players: Sequence[Player]) -> "Ensemble":
        """Strings have the quartet's classes; any others play as often as a string player."""
        named = dict(zip(titles(players), players, strict=True))
        strings = [name for name, player in named.items() if "arco" in player.timbres]
        others = [name for name in named if name not in strings]
        classes = {}
        for kind, given in Ensemble.read("quartet").classes.items() if strings else ():
            shares = [share * len(strings) for share in given["shares"]]
            classes[kind] = given | {"shares": shares, "players": strings}
        if others:
            classes["others"] = {"shares": _QUARTET_SHARES * len(others), "players": others}
        entries = {name: _usual(player) for name, player in named.items()}
        return _build({"players": entries, "classes": classes}, "")

    def shares(self, place: float) -> Floats:
        """Of the classes, from 0, the lowest density, to 1. They are even where all are 0."""
        rows = [each["shares"] for each in self.classes.values()]
        shares = (
            np.array([np.interp(place, np.linspace(0, 1, len(row)), row) for row in rows]) + 1e-12
        )
        return np.asarray(shares / shares.sum())

    def stored(self) -> Any:
        def plain(entries: Mapping[str, Entry], keys: Mapping[str, Kind]) -> dict[str, Entry]:
            return {
                name: {k: keys[k].store(v) if k in keys else v for k, v in entry.items()}
                for name, entry in entries.items()
            }

        return self.name or {
            "players": plain(self.players, _PLAYER),
            "classes": plain(self.classes, _CLASS),
        }


def _build(source: Mapping[str, Any], title: str) -> Ensemble:
    data: Entry = {"classes": {"all": {}}} | table(source, ["players", "classes"], "players")
    players, classes = {}, {}
    for key, entries in data.items():
        with about(key):
            kinds.within(len(table(entries)), 1, limits.VOICES, " of them")
    for name, given in data["players"].items():
        with at(f"player {quote(name)}"):
            usual = {"timbre": "arco", "breath": 4}
            usual |= {} if "range" in table(given) else _usual(known(name))
            players[name] = entry = _entry(table(usual | table(given), _PLAYER, "range"), _PLAYER)
            if math.ceil(entry["range"][0].midi) > entry["range"][1].midi:
                raise InputError("holds no semitone", key="range")
    for name, given in data["classes"].items():
        with at(f"class {quote(name)}"):
            values: Entry = {"shares": 1} | table(given, [*_CLASS, "players"])
            with about("players"):
                weights = _weights(values.pop("players", list(players)), players)
                kinds.items(list(weights))
            classes[name] = _entry(values, _CLASS) | {"players": weights}
    return Ensemble(players, classes, title)


ENSEMBLE = Kind(Ensemble.read, "FILE", Ensemble.stored, {"type": ["string", "object"]})

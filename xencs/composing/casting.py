"""Giving a model's lines to players, who have ranges, techniques and only two hands."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby, pairwise
from typing import Any

import numpy as np

from xencs.base import kinds, limits
from xencs.base.arrays import Array, Floats, Ints
from xencs.base.errors import warn
from xencs.base.files import numbered
from xencs.base.kinds import Kind
from xencs.composing.line import Line
from xencs.score import Staff
from xencs.score.players import ENSEMBLES, Player, named
from xencs.score.timbres import FORCES, TIMBRES

Notes = dict[str, Array]
BRIEFEST = 0.05
"""Seconds to which a note may be cut."""


def _read(value: Any) -> tuple[Player, ...]:
    """Only commas divide them. "3 violins" is three of them."""
    if isinstance(value, tuple) and all(isinstance(each, Player) for each in value):
        return value
    found: list[Player] = []
    for item in value.split(",") if isinstance(value, str) else kinds.items(value, limits.VOICES):
        counted = re.fullmatch(r"(?s)\s*(?:([1-9]\d{0,5})\s*[x*]?\s*)?(.*?)\s*", str(item))
        assert counted
        names = ENSEMBLES.get(counted[2].lower().replace(" ", "-"), counted[2]).split(",")
        limits.check(len(found) + int(counted[1] or 1) * len(names), limits.VOICES, "players")
        found += [named(name) for name in names] * int(counted[1] or 1)
    return tuple(kinds.items(found))


def _store(players: Sequence[Player]) -> list[str]:
    return [f"{each.key} {each.number}".strip() for each in players]


PLAYERS = Kind(_read, "NAME,…", _store, {"type": ["string", "array"]})


def titles(players: Sequence[Player]) -> list[str]:
    """Numbered where there are several alike."""
    return numbered([player.name for player in players])


def _pooled(lines: Sequence[Line]) -> tuple[Notes, list[str]]:
    """All the notes in order of time, and the names of the further columns that all lines have."""
    more = [key for key in lines[0].more if all(key in line.more for line in lines)]
    tables = []
    for number, line in enumerate(lines):
        own: dict[str, Any] = {
            **{key: line.more[key] for key in more},
            **{key: getattr(line, key) for key in ("start", "duration", "amplitude", "timbre")},
            "pitch": np.asarray(line.pitch, float),
            "rise": 0.0 if line.glide is None else line.glide - line.pitch,
            "step": -1 if line.step is None else line.step,
            "phrase": line.more.get("phrase", 0),
            "line": number,
        }
        columns = {key: np.broadcast_to(value, line.start.shape) for key, value in own.items()}
        levels = np.ones((len(line.start), 3)) if line.levels is None else line.levels
        tables.append(columns | {"levels": levels})
    notes = {key: np.concatenate([table[key] for table in tables]) for key in tables[0]}
    order = np.lexsort((-notes["pitch"], notes["start"].round(6)))
    notes = {key: column[order] for key, column in notes.items()}
    # A gesture is a phrase, or a note that is in none. They are numbered in order of time.
    alone = -1 - np.arange(len(order))
    keys = np.where(notes["phrase"] > 0, notes["phrase"] * len(lines) + notes["line"], alone)
    _, firsts, which = np.unique(keys, return_index=True, return_inverse=True)
    return notes | {"gesture": np.argsort(np.argsort(firsts))[which]}, more


def _extreme(of: np.ufunc, values: Floats, gesture: Ints) -> Floats:
    found = np.zeros(gesture.max() + 1)
    found[gesture] = values
    of.at(found, gesture, values)
    return found


def _compasses(notes: Notes) -> tuple[Floats, Floats]:
    """Each gesture's lowest and highest pitch."""
    ends = np.sort([notes["pitch"], notes["pitch"] + notes["rise"]], axis=0)
    gesture = notes["gesture"]
    return _extreme(np.minimum, ends[0], gesture), _extreme(np.maximum, ends[1], gesture)


def _dealt(notes: Notes, players: Sequence[Player]) -> Ints:
    """Each note's player: one who is free and can reach it, and whose register suits it best."""
    gesture, (lows, highs) = notes["gesture"], _compasses(notes)
    starts = _extreme(np.minimum, notes["start"], gesture).round(6).tolist()
    ends = _extreme(np.maximum, notes["start"] + notes["duration"], gesture).tolist()
    # Registers are compared by rank, so that all get a share of music that lies high or low.
    middles = (lows + highs) / 2
    places = (np.searchsorted(np.sort(middles), middles) / len(middles)).tolist()
    order = sorted(range(len(players)), key=lambda n: (players[n].low + players[n].high, -n))
    homes = {number: (rank + 0.5) / len(players) for rank, number in enumerate(order)}
    free, chosen = [-np.inf] * len(players), []

    def cost(number: int, which: int, place: float) -> float:
        player = players[number]
        is_beyond = not player.drums and (lows[which] < player.low or highs[which] > player.high)
        is_busy = free[number] > starts[which] + 1e-6
        busy = is_busy * (0.2 if player.chords else 8)
        return float(4 * is_beyond + busy + abs(place - homes[number]))

    for _, together in groupby(range(len(starts)), key=starts.__getitem__):
        chord = list(together)
        for rank, which in enumerate(chord):
            place = 1 - (rank + 0.5) / len(chord) if len(chord) >= len(players) else places[which]
            chosen.append(number := min(homes, key=lambda n: cost(n, which, place)))
            free[number] = max(free[number], ends[which])
    return np.array(chosen)[gesture]


def _within_reach(notes: Notes, player: Player) -> tuple[Notes, int]:
    """Gestures are moved by octaves, and one too wide for that is flattened at the edge."""
    gesture = np.unique(notes["gesture"], return_inverse=True)[1]
    lows, highs = _compasses(notes | {"gesture": gesture})
    up, down = np.ceil((player.low - lows) / 12), np.ceil((highs - player.high) / 12)
    octaves = (np.maximum(up, 0) - np.maximum(down, 0)).astype(int)[gesture]
    ends = np.array([notes["pitch"], notes["pitch"] + notes["rise"]]) + 12 * octaves
    pitch, goal = ends.clip(player.low, player.high)
    is_spelled = (notes["step"] >= 0) & (pitch == ends[0])
    step = np.where(is_spelled, notes["step"] + 7 * octaves, -1)
    moved = int((pitch != notes["pitch"]).sum())
    return notes | {"pitch": pitch, "rise": goal - pitch, "step": step}, moved


def _on_drums(notes: Notes, player: Player) -> Notes:
    """The pitches that occur are shared among the drums, from low to high."""
    pitches, rank = np.unique(notes["pitch"], return_inverse=True)
    which = ((rank + 0.5) / len(pitches) * len(player.drums)).astype(int)
    key, timbre, pitch = (np.array(c)[which] for c in list(zip(*player.drums, strict=True))[:3])
    return notes | {"drum": key, "timbre": timbre, "pitch": pitch, "step": np.full(len(key), -1)}


def _has_branches(notes: Notes) -> bool:
    """Whether they are the phrases of several lines."""
    return len(np.unique(notes["line"][notes["phrase"] > 0])) > 1


def _line(name: str, notes: Notes, more: list[str], player: Player, pan: float) -> Line:
    if not player.drums:
        is_own = np.isin(notes["timbre"], player.timbres)
        notes = notes | {"timbre": np.where(is_own, notes["timbre"], player.timbres[0])}
    is_held = np.isin(notes["timbre"], [n for n, each in TIMBRES.items() if each.decay is None])
    rise = notes["rise"] * (is_held & (not player.chords))
    columns: dict[str, Array] = {key: notes[key] for key in more if key != "drum"}
    is_phrased = is_held & (notes["phrase"] > 0) & (not player.chords)
    if "phrase" in columns:
        columns["phrase"] = np.where(is_phrased, notes["gesture"] + 1, 0)
    if player.staves == 2 and _has_branches(notes):
        columns["branch"] = np.where(notes["phrase"] > 0, notes["gesture"] + 1, 0)
    columns |= {"drum": notes["drum"]} if player.drums else {}
    levels = np.where(is_held[:, None], notes["levels"], 1)
    return Line(
        name,
        notes["timbre"],
        notes["start"],
        notes["duration"],
        notes["pitch"],
        notes["amplitude"],
        pan,
        notes["step"] if (notes["step"] >= 0).all() else None,
        notes["pitch"] + rise if rise.any() or is_phrased.any() else None,
        levels if (levels != 1).any() else None,
        Staff(player.drums[0].key if player.drums else None, player=player),
        columns,
    )


def cast(lines: Sequence[Line], players: Sequence[Player]) -> list[Line]:
    """A line to each, if there are as many. Otherwise the notes are dealt among them."""
    notes, more = _pooled(lines)
    is_paired = len(lines) == len(players) or len(players) == 1
    whose = notes["line"] % len(players) if is_paired else _dealt(notes, players)
    result, moved = [], 0
    for number, (name, player) in enumerate(zip(titles(players), players, strict=True)):
        if not (is_own := whose == number).any():
            continue
        own: Notes = {key: column[is_own] for key, column in notes.items()}
        own, count = (_on_drums(own, player), 0) if player.drums else _within_reach(own, player)
        line = _line(name, own, more, player, (number + 0.5) / len(players))
        grid = lines[number].staff.grid if len(lines) == len(players) else None
        result.append(replace(line, staff=replace(line.staff, grid=grid)))
        moved += count
    if moved:
        warn(f"{moved:,} notes are out of their players' ranges, and are moved by octaves")
    return result


def with_time_to_change(line: Line, seconds: float) -> Line:
    """The note before a change is cut short. If that is not enough, the change is not made."""
    if isinstance(line.timbre, str) or len({TIMBRES[name].grip for name in line.timbre}) < 2:
        return line
    timbre, start = line.timbre.astype("U16"), line.start
    duration = np.broadcast_to(line.duration, start.shape).astype(float)
    order = np.argsort(start, kind="stable").tolist()
    for before, now in pairwise(order):
        if TIMBRES[timbre[now]].grip != TIMBRES[timbre[before]].grip:
            if (room := start[now] - seconds - start[before]) >= BRIEFEST:
                duration[before] = min(duration[before], room)
            else:
                timbre[now] = timbre[before]
    return replace(played_as(line, timbre), duration=duration)


def played_as(line: Line, timbre: Array) -> Line:
    """With these timbres. What is now plucked or struck can neither slide nor swell."""
    is_struck = np.array([TIMBRES[name].decay is not None for name in timbre], bool)
    glide = None if line.glide is None else np.where(is_struck, line.pitch, line.glide)
    levels = None if line.levels is None else np.where(is_struck[:, None], 1, line.levels)
    more = dict(line.more)
    if "dynamic" in more:
        loudest = [
            max(re.split("[<>]", marks), key=lambda mark: FORCES.get(mark, 0))
            for marks in more["dynamic"]
        ]
        more["dynamic"] = np.where(is_struck, loudest, more["dynamic"])
    return replace(line, timbre=timbre, glide=glide, levels=levels, more=more)

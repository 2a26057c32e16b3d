"""Notes from a .csv or a .json of events: those that xencs wrote, edited or not, or anyone's."""

import json
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from xencs.base import kinds, limits
from xencs.base.arrays import Array, Floats
from xencs.base.errors import InputError, warn
from xencs.formats.note_table import FULL_VELOCITY, USUAL, NoteTable
from xencs.formats.tables import cells
from xencs.formats.tables.cells import Chunk
from xencs.score.parts import LEVELS
from xencs.score.timbres import FORCES, TIMBRE
from xencs.theory.pitch import HIGHEST, LOWEST, Pitch, hertz, midi_number

_ALIASES = {
    "start": "onset time begin start_time onset_time",
    "duration": "dur length",
    "end": "stop end_time",
    "pitch": "note midi key midi_note note_number",
    "frequency": "freq hz",
    "amplitude": "amp",
    "velocity": "vel",
    "part": "track player",
    "dynamic": "dynamics",
} | dict.fromkeys(("label", "layer", "timbre", "pan", "glide", "phrase", "drum"), "")
_ALIASES |= dict.fromkeys(LEVELS, "")
_NAMES = {alias: name for name, aliases in _ALIASES.items() for alias in aliases.split()}
_BARE = ("start", "duration", "pitch")
_RESTS = ("r", "rest")
_SAME = 0.03
"""Semitones within which two columns give the same pitch, after a spreadsheet has rounded them."""
_CURE = "name its columns start, duration and pitch"


def _names(heading: Iterable[object]) -> list[str]:
    """Ours for each; nothing for one that is not known. Times in milliseconds end in _ms."""
    words = [re.sub(r"[\W_]+", "_", str(each).lower()).strip("_") for each in heading]
    names = []
    for word in words:
        bare = re.sub(r"_(s|secs?|seconds|ms|hz|midi)$", "", word)
        name = bare if bare in _ALIASES else _NAMES.get(bare, "")
        name = "frequency" if name == "pitch" and word.endswith("_hz") else name
        is_taken = name in names or (name != bare and name in words)
        names.append("" if is_taken else name + "_ms" if name and word.endswith("_ms") else name)
    return names


def _is_heading(names: list[str]) -> bool:
    return bool({"start", "start_ms"} & set(names)) and sum(map(bool, names)) > 1


def _of_csv(text: str) -> Iterator[Chunk]:
    limits.check(text.count("\n") - 1000, limits.NOTES, "lines of notes")
    lines = text.split("\n", 100)
    for number, line in enumerate(lines[:100]):
        for delimiter in ";\t,| ":
            if _is_heading(names := _names(cells.split(line.lstrip("#"), delimiter))):
                below = "\n".join(lines[number + 1 :])
                # R names its rows, and gives that column no cell in the heading.
                if below.startswith('"1"') and len(cells.split(lines[number + 1], delimiter)) > len(
                    names
                ):
                    names.insert(0, "")
                return cells.chunks(below, number + 2, names, delimiter)
    first = next((line for line in lines if line.strip() and not line.startswith("#")), "")
    for delimiter in ";\t,| ":
        if len(cells.split(first, delimiter)) == len(_BARE) and re.match(r"\W*\d", first):
            return cells.chunks(text, 1, _BARE, delimiter)
    raise InputError(f"it has no heading that is understood; {_CURE}")


def _of_json(text: str) -> Iterator[Chunk]:
    limits.check(text.count('"start"') - 1000, limits.NOTES, "notes")
    try:
        data = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"not valid JSON: {error}") from None
    if isinstance(data, dict):
        data = data.get("events", data.get("notes", data))
    if isinstance(data, dict) and all(isinstance(each, list | dict) for each in data.values()):
        columns = (
            list(each.values()) if isinstance(each, dict) else each for each in data.values()
        )
        data = [dict(zip(data, row, strict=False)) for row in zip(*columns, strict=False)]
    if not isinstance(data, list) or not all(isinstance(each, dict) for each in data):
        raise InputError('expected "events": a list of objects with start, duration and pitch')
    keys = list(dict.fromkeys(key for event in data for key in event))
    named = {name: key for name, key in zip(_names(keys), keys, strict=True) if name}
    for at in range(0, len(data), 50_000):
        events = data[at : at + 50_000]
        texts = {name: [_cell(event.get(key)) for event in events] for name, key in named.items()}
        yield Chunk(range(at + 1, at + len(events) + 1), dict(texts), ".", "event")


def _cell(value: object) -> str:
    return "" if value is None else str(value)


def _within(chunk: Chunk, name: str, values: Floats, low: float, high: float) -> Floats:
    for row in np.flatnonzero((values < low) | (values > high))[:1].tolist():
        hint = (
            "; a bare number is a MIDI number, so write Hz after a frequency"
            if name == "pitch"
            else ""
        )
        raise chunk.fault(row, name, f"must be from {low:g} to {high:g}, not {values[row]:g}{hint}")
    return values


def _given(chunk: Chunk, name: str, low: float, high: float, read: Any = kinds.number) -> Floats:
    """NaN where it is not."""
    if f"{name}_ms" in chunk.columns:
        return _within(chunk, name, chunk.numbers(f"{name}_ms") / 1000, low, high)
    if name not in chunk.columns:
        return np.full(len(chunk.places), np.nan)
    return _within(chunk, name, chunk.numbers(name, read), low, high)


def _midi(text: str) -> float:
    return -np.inf if text.lower() in _RESTS else Pitch.read(text).midi


def _hertz(text: str) -> float:
    """A bare number is a frequency."""
    return (
        kinds.number(text)
        if re.fullmatch(r"[-+\d.eE]+", text) and text[0] not in "eE"
        else float(hertz(_midi(text)))
    )


def _spelled(chunk: Chunk, name: str) -> list[Pitch | None]:
    """The names in a column. A label may be any text."""
    known: dict[str, Pitch | None] = dict.fromkeys(
        words := chunk.words(name) if name in chunk.columns else [""] * len(chunk.places)
    )
    for word in known:
        with suppress(InputError):
            known[word] = Pitch.read(word) if word[:1].isalpha() else None
    return [known[word] for word in words]


def _pitches(chunk: Chunk) -> dict[str, Array]:
    """Our tables give a pitch three times. One that differs from the others was edited."""
    pitch = (
        chunk.numbers("pitch", _midi)
        if "pitch" in chunk.columns
        else np.full(len(chunk.places), np.nan)
    )
    _within(chunk, "pitch", np.where(np.isinf(pitch), 60, pitch), LOWEST, HIGHEST)
    heard, goal = (
        midi_number(_given(chunk, name, 0, 40_000, _hertz)) for name in ("frequency", "glide")
    )
    names = [
        a or b for a, b in zip(_spelled(chunk, "pitch"), _spelled(chunk, "label"), strict=True)
    ]
    named, steps = np.array([(p.midi, p.step) if p else (np.nan, -1) for p in names]).T
    with np.errstate(invalid="ignore"):
        stands = np.abs(pitch - named) < _SAME
        by_frequency = np.isnan(pitch) | (
            stands & (np.abs(heard - pitch) >= _SAME) & ("label" in chunk.columns)
        )
        by_name = (np.abs(pitch - heard) < _SAME) & (np.abs(named - pitch) >= _SAME)
        before = np.where(
            by_frequency & ~np.isnan(pitch), pitch, np.where(np.isnan(heard), pitch, heard)
        )
        chosen = np.select(
            [by_frequency & ~np.isnan(heard), by_name | np.isnan(pitch)], [heard, named], pitch
        )
        rise = np.nan_to_num(goal - before, posinf=0, neginf=0)
        step = np.where(np.abs(named - chosen) < _SAME, steps, -1).astype(int)
    is_other = np.isnan(pitch) & ("pitch" in chunk.columns) & ("layer" in chunk.columns)
    return {
        "pitch": np.where(is_other | (chosen < LOWEST), -np.inf, chosen),
        "rise": np.where(np.abs(rise) < 1e-3, 0, rise),
        "step": step,
        "is_other": is_other,
    }


def _looked_up(chunk: Chunk, name: str, read: Any) -> Array:
    words = chunk.words(name) if name in chunk.columns else [""] * len(chunk.places)
    known = {}
    for word in dict.fromkeys(words):
        try:
            known[word] = read(word)
        except InputError as error:
            raise chunk.fault(words.index(word), name, str(error)) from None
    return np.array([known[word] for word in words])


def _force(marks: str) -> float:
    """Of the loudest in such as p<ff>f."""
    levels = re.split("[<>]", marks.lower())
    return max(FORCES[kinds.pick(level, FORCES)] for level in levels) if marks else np.nan


def _notes(chunk: Chunk) -> dict[str, Array]:
    start, duration, end = (
        _given(chunk, n, 0, 10**7, kinds.time) for n in ("start", "duration", "end")
    )
    found = {"start": start, "duration": np.where(np.isnan(duration), end - start, duration)}
    found |= _pitches(chunk)
    for name in _BARE:
        for row in np.flatnonzero(np.isnan(found[name]))[:1].tolist():
            raise chunk.fault(
                row, name, f"is missing; {_CURE}" if name not in chunk.columns else "is missing"
            )
    is_note = np.isfinite(found["pitch"])
    _within(chunk, "duration", np.where(is_note, found["duration"], 1), 1e-4, limits.SECONDS)
    velocity, parts = _given(chunk, "velocity", 0, 127), _looked_up(chunk, "part", str)
    layers = _looked_up(chunk, "layer", lambda name: f"{name}: " if name else "")
    found |= {
        "amplitude": np.abs(_given(chunk, "amplitude", -100, 100)),
        "force": np.where(
            np.isnan(velocity),
            _looked_up(chunk, "dynamic", _force),
            (velocity / FULL_VELOCITY) ** 2,
        ),
        "dynamic": _looked_up(chunk, "dynamic", str.lower),
        "timbre": _looked_up(chunk, "timbre", lambda word: word and TIMBRE.read(word)),
        "part": np.char.add(layers, np.where(parts == "", USUAL["part"], parts)),
        "pan": _given(chunk, "pan", 0, 1),
        "phrase": np.nan_to_num(_given(chunk, "phrase", 0, 10**9)).astype(int),
        "drum": np.nan_to_num(_given(chunk, "drum", 0, 127), nan=-1).astype(int),
    }
    return found | {name: np.nan_to_num(_given(chunk, name, 0, 1), nan=1) for name in LEVELS}


def read(text: str) -> NoteTable:
    is_json = text.lstrip()[:1] in ("{", "[")
    tables = [_notes(chunk) for chunk in (_of_json(text) if is_json else _of_csv(text))]
    if not tables:
        return NoteTable({name: np.empty(0) for name in _BARE})
    columns = {name: np.concatenate([each[name] for each in tables]) for name in tables[0]}
    if others := int(columns.pop("is_other").sum()):
        warn(f"{others:,} events are left out: they have no pitch, being grains or the like")
    return NoteTable(columns).only(np.isfinite(columns["pitch"]))

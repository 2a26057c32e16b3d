"""A file of notes as a parameter. A recipe holds a short one itself, and a long one's path."""

import hashlib
import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from xencs.base import kinds, limits
from xencs.base.arrays import Array
from xencs.base.errors import InputError, warn
from xencs.base.files import locate, table
from xencs.base.kinds import Kind
from xencs.formats.note_table import USUAL, NoteTable

_HELD = 10_000
"""The most notes that a recipe holds itself."""
_KEPT = {"start": 0.0, "duration": 0.0, "pitch": 0.0, "is_tremolo": False, **USUAL}


def _says_something(name: str, column: Array) -> bool:
    usual = _KEPT[name]
    is_usual = np.isnan(column) if usual != usual else column == usual
    return name in ("start", "duration", "pitch") or not is_usual.all()


def _tidied(notes: NoteTable, name: str) -> NoteTable:
    kept = {k: v for k, v in notes.columns.items() if k in _KEPT and _says_something(k, v)}
    played = None if notes.played is None else _tidied(notes.played, name)
    return NoteTable(kept, notes.title or name, notes.tempo, played)


def _stored_columns(notes: NoteTable) -> dict[str, list[Any]]:
    return {k: [v if v == v else None for v in c.tolist()] for k, c in notes.columns.items()}


def _columns(stored: Any) -> dict[str, Array]:
    columns = {
        name: np.array(
            [_KEPT[name] if kinds.is_nothing(v) and name != "part" else v for v in values],
            type(_KEPT[name]),
        )
        for name, values in table(stored, _KEPT, "start duration pitch").items()
    }
    if len({column.shape for column in columns.values()}) > 1:
        raise ValueError
    return columns


def _repeated(notes: NoteTable, stretches: Any) -> NoteTable:
    """Releases up to 0.2 stored repeats as the start and the end of each stretch that is played."""
    order, now, taken = np.argsort(notes["start"], kind="stable"), 0.0, []
    for first, last in ((float(first), float(last)) for first, last in stretches):
        rows = order[slice(*np.searchsorted(notes["start"][order], [first - 1e-6, last - 1e-6]))]
        taken.append((rows, np.full(len(rows), now - first)))
        now += last - first
        limits.check(sum(len(rows) for rows, _ in taken), limits.NOTES, "notes, with the repeats")
    rows, shifts = map(np.concatenate, zip(*taken, strict=True))
    return notes.only(rows).with_(start=np.maximum(notes["start"][rows] + shifts, 0))


def _from_stored(given: Mapping[str, Any]) -> NoteTable:
    title, tempo = str(given.get("title", "")), kinds.number(given.get("tempo", 120))
    try:
        notes = NoteTable(_columns(given["columns"]), title, tempo)
        if "played" in given:
            return replace(notes, played=NoteTable(_columns(given["played"]), title, tempo))
        stretches = given.get("repeats")
        return replace(notes, played=_repeated(notes, stretches)) if stretches else notes
    except (TypeError, ValueError, KeyError):
        raise InputError("the notes that it holds are damaged") from None


def _digest(notes: NoteTable, repeats: object = ()) -> str:
    state = hashlib.sha256(repr([notes.tempo, repeats]).encode())
    for name, column in sorted(notes.columns.items()):
        is_text = column.dtype.kind == "U"
        state.update(name.encode())
        state.update("\0".join(column.tolist()).encode() if is_text else column.tobytes())
    state.update(b"" if notes.played is None else _digest(notes.played).encode())
    return state.hexdigest()[:16]


@dataclass(frozen=True, eq=False)
class NoteFile:
    notes: NoteTable = field(repr=False)
    path: Path | None = None

    @staticmethod
    def read(value: Any) -> "NoteFile":
        from xencs.formats.note_files import read_notes

        if isinstance(value, NoteFile):
            return value
        given = table(value) if isinstance(value, Mapping) else {"path": value}
        if "columns" in given:
            return NoteFile(_from_stored(given))
        path = locate(given.get("path"))
        notes, _ = read_notes(path)
        if not len(notes):
            raise InputError("there is no note in it", place=str(path))
        found = NoteFile(_tidied(notes, path.stem), Path(os.path.abspath(path)))
        # Releases up to 0.2 gave a score with no repeats the second of these.
        if "digest" in given and given["digest"] not in (found.digest, _digest(found.notes, [])):
            cause = "has changed since this recipe was made, or is now read more fully"
            warn(f"{path} {cause}, so the take will differ")
        return found

    @cached_property
    def digest(self) -> str:
        return _digest(self.notes)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, NoteFile) and other.digest == self.digest

    def __hash__(self) -> int:
        return hash(self.digest)

    def stored(self) -> dict[str, Any]:
        notes = self.notes
        if len(notes) > _HELD and self.path:
            return {"path": str(self.path), "digest": self.digest}
        stored = {"title": notes.title, "tempo": notes.tempo, "repeats": []}
        played = {} if notes.played is None else {"played": _stored_columns(notes.played)}
        return stored | {"columns": _stored_columns(notes)} | played

    def unfolded(self) -> NoteTable:
        """With its repeats played."""
        return self.notes if self.notes.played is None else self.notes.played


NOTES = Kind(NoteFile.read, "FILE", NoteFile.stored, {"type": ["string", "object"]})

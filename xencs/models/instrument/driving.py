"""Notes for a composer's instrument that come from a file, or from another layer."""

import json
import re
from contextlib import suppress
from typing import Any

import numpy as np

from xencs.base.arrays import Columns
from xencs.base.errors import InputError
from xencs.base.kinds import Kind
from xencs.composing.notefile import NoteFile
from xencs.theory.chance import Chance
from xencs.theory.pitch import hertz, midi_number

_LAYER = re.compile(r"""\s*layer\(("[^"]*"|[\w#]+)\)\s*""")
_FORCE, _FULL = 0.7, 0.25
"""A note's force where its file gives none, and the amplitude of a force of 1."""


def _read(value: Any) -> NoteFile | str:
    return (
        value.strip()
        if isinstance(value, str) and _LAYER.fullmatch(value)
        else NoteFile.read(value)
    )


NOTES = Kind(
    _read, "FILE", lambda n: n if isinstance(n, str) else n.stored(), {"type": ["string", "object"]}
)


def _of_layer(text: str, chance: Chance) -> Columns:
    if not chance.neighbours:
        raise InputError("layer() has a meaning only inside a piece", key="notes")
    name = text[6:-1]
    name = json.loads(name) if name.startswith('"') else name
    start, duration = chance.neighbours(name, "duration")
    found = {"start": start, "duration": duration, "pan": np.full(len(start), 0.5)}
    for key in ("amplitude", "frequency", "pan", "glide"):
        with suppress(InputError):
            if len(values := chance.neighbours(name, key)[1]) == len(start):
                found[key] = values
    found = {"glide": found["frequency"], "pitch": midi_number(found["frequency"]), **found}
    if not (heard := start > -1e-6).any():
        raise InputError(f"{text} has no note after this layer's start", key="notes")
    return {key: column[heard].clip(0) for key, column in found.items()}


def columns(source: NoteFile | str, chance: Chance) -> Columns:
    if isinstance(source, str):
        return _of_layer(source, chance)
    notes = source.unfolded()
    notes = notes.only(np.argsort(notes["start"], kind="stable"))
    by_force = _FULL * np.nan_to_num(notes["force"], nan=_FORCE)
    return {
        **{key: notes[key] for key in ("start", "duration", "pitch")},
        "frequency": hertz(notes["pitch"]),
        "glide": hertz(notes["pitch"] + notes["rise"]),
        "amplitude": np.where(np.isnan(notes["amplitude"]), by_force, notes["amplitude"]),
        "pan": np.nan_to_num(notes["pan"], nan=0.5),
    }

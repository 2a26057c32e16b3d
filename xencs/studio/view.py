"""What the page shows of a version, as plain data."""

import hashlib
import math
from contextlib import suppress
from typing import Any

import numpy as np

from xencs.base.errors import InputError, hushed
from xencs.composing.notes import roll
from xencs.piece.layer import PLACING, Layer
from xencs.piece.piece import Piece
from xencs.score import Track, moments
from xencs.studio import drawings, forms
from xencs.studio.version import Version

_MOST_NOTES = 6000


def _notes(track: Track) -> list[list[float]]:
    """Start, end, and the pitch at each. Of very many, an even share."""
    rows = [
        np.column_stack([trace.starts, trace.ends, trace.pitches, trace.pitches + trace.rise])
        for trace in roll(track.score.staves()).traces
    ]
    notes = np.nan_to_num(np.concatenate(rows)) if rows else np.empty((0, 4))
    return list(notes[:: len(notes) // _MOST_NOTES + 1].round(3).tolist())


def picture_key(version: Version, layer: Layer, track: Track) -> str:
    """The same for as long as the track sounds the same, wherever it is placed."""
    values = layer.recipe.stored() | {"seed": track.score.seed}
    # What another layer gives, or a file that only Csound opens, is not in the recipe.
    is_open = layer.needs() - {layer.after} or layer.sources() or track.score.has_program
    context = (version.text, version.number) if is_open else ""
    return hashlib.sha256(repr((values, context)).encode()).hexdigest()[:20]


def _clip(version: Version, layer: Layer, track: Track) -> dict[str, Any]:
    notes = _notes(track)
    return {
        "start": track.start,
        "length": track.end - track.start,
        "sounding": track.score.duration,
        "notes": notes,
        "picture": None if notes else picture_key(version, layer, track),
    }


def _layer(name: str, values: dict[str, Any], good: Version | None) -> dict[str, Any]:
    shown: dict[str, Any] = {"name": name, "model": str(values.get("model", ""))}
    shown |= {"clips": [], "drawing": None}
    read: dict[str, Any] = {}
    if good and good.made and (layer := good.made[0].layers.get(name)):
        tracks = [track for track in good.made[1].tracks if track.layer == name]
        shown["clips"] = [_clip(good, layer, track) for track in tracks]
        shown |= {key: getattr(layer, key) for key in ("at", "after", "fade_in", "fade_out")}
        if isinstance(layer.at, str):  # Dragging it changes only its distance from that moment.
            is_a_name = layer.at in {*good.made[0].layers, *(good.made[0].marks or ())}
            shown["anchor"], shown["at"] = (layer.at, 0) if is_a_name else moments.split(layer.at)
        read = dict(layer.recipe) | {key: getattr(layer, key) for key in PLACING}
        with suppress(InputError), hushed():
            shown["drawing"] = drawings.drawing(layer.recipe)
    seconds = shown["clips"][0]["length"] if shown["clips"] else 1
    return shown | {"form": forms.form(forms.model_of(values), values, read, seconds)}


def view(latest: Version, readable: Version | None, good: Version | None) -> dict[str, Any]:
    """The forms are those of the last text that was TOML; the music is the last that composed."""
    shown: dict[str, Any] = {"error": latest.error, "warnings": latest.warnings, "layers": []}
    shown |= {"form": [], "title": "", "duration": 0, "solo": [], "formats": [], "passage": None}
    if readable and (draft := readable.draft):
        shown["form"] = forms.form(Piece, draft.values(None), {}, 1)
        shown["layers"] = [_layer(name, draft.values(name), good) for name in draft.layers()]
    if good and good.made:
        piece, score = good.made
        shown |= {"title": piece.title, "duration": score.duration, "solo": piece.solo or []}
        shown["formats"] = piece.formats()
        if piece.passage:
            first, last = piece.passage
            shown["passage"] = [first, score.duration if last == math.inf else last]
    return shown

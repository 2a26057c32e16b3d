"""Parts given to a SoundFont: the samples that they need, each brought to its timbre's level."""

import os
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np
import xxhash

from xencs.base.arrays import Floats, Ints
from xencs.base.omissions import omissions
from xencs.base.scratch import for_csound
from xencs.composing.sampled.choosing import Wish, preset_for, wishes, zones_for
from xencs.composing.sampled.layers import Layer, layer_of
from xencs.formats.audio.soundfont import SoundFont, Zone
from xencs.score import Part
from xencs.score.timbres import TIMBRES

_RATE, _SKETCH = 44100, 1.5
"""A sound's level is judged at this rate, over so many seconds."""
_FADE = 0.02


class Sound(NamedTuple):
    """Layers that sound together. The last three are as in Timbre, with NaN for None."""

    label: str
    layers: list[Layer]
    body: float
    decay: float
    ring: float


class Sampled(NamedTuple):
    parts: list[Part]
    data: dict[str, Any]
    """For templates/sampled.orc.j2."""
    body: Floats
    """Of every note, part after part, as are `decay` and `ring`."""
    decay: Floats
    ring: Floats


def _sound(font: SoundFont, name: str, zones: Sequence[Zone], asked: Sequence[Wish]) -> Sound:
    timbre, is_drum = TIMBRES[asked[0].timbre], asked[0].is_drum
    low, high = min(wish.key for wish in asked), max(wish.key for wish in asked)
    key, rings = (low + high) / 2, is_drum or timbre.is_brief
    layers = [layer_of(font, zone, key, is_drum=is_drum, rings=rings) for zone in zones]
    times = np.arange(_SKETCH * _RATE) / _RATE
    wave = np.sum(
        [each.sketch(font.samples(each.start, each.end), key, times) for each in layers], 0
    )
    # It counts as loud until four fifths of its energy are spent.
    energy = np.cumsum(wave**2)
    loud = int(np.searchsorted(energy, 0.8 * energy[-1])) + 1
    body = max(float(np.sqrt(energy[loud - 1] / loud)), 1e-6)
    scale = min(timbre.body / body, 1 / max(np.abs(wave).max(), 1e-6))
    keys = f"key {low}" if low == high else f"keys {low} to {high}"
    return Sound(
        f"{name}, {keys}",
        [each._replace(level=each.level * scale) for each in layers],
        body * scale,
        max(loud / _RATE, 0.02) if is_drum or timbre.decay else np.nan,
        round(max(each.ring(low - 0.5) for each in layers) + _FADE, 3),
    )


def _quoted(path: os.PathLike[str]) -> str:
    """With octal escapes for all that Csound might take for a macro, a tag or a comment."""
    plain = b"/._-+ :"
    return "".join(
        chr(byte) if bytes([byte]).isalnum() or byte in plain else f"\\{byte:03o}"
        for byte in os.fsencode(path)
    )


class _Table(NamedTuple):
    """A stretch of the font. If it has a loop, it ends with that."""

    start: int
    end: int
    loop_length: int = 0


def _tables(layer: Layer) -> list[_Table]:
    """The one that it begins with, and the whole sample if it goes on to that."""
    whole = _Table(layer.start, layer.end)
    loop_end = layer.start + layer.loop_start + layer.loop_length
    looped = _Table(layer.start, loop_end, layer.loop_length)
    return [looped, whole] if layer.leaves_loop else [looped if layer.loop_length else whole]


def _data(font: SoundFont, sounds: Sequence[Sound]) -> dict[str, Any]:
    """Layers are numbered from 0, and the samples after them."""
    layers = [layer for sound in sounds for layer in sound.layers]
    tables = dict.fromkeys(table for layer in layers for table in _tables(layer))
    numbers = {table: number for number, table in enumerate(tables, len(layers))}
    checksum, rows = xxhash.xxh3_64(), []
    for table in tables:
        checksum.update(font.samples(table.start, table.end).tobytes())
    for sound in sounds:
        for left, layer in zip(reversed(range(len(sound.layers))), sound.layers, strict=True):
            first, last = (numbers[_tables(layer)[at]] for at in (0, -1))
            exact = ", ".join(f"{value:.9g}" for value in (first, left, sound.ring, *layer[2:5]))
            rough = ", ".join(f"{value:.4g}" for value in layer[5:-1])
            label = "".join(c for c in sound.label if c.isascii() and (c.isalnum() or c in " ,.-"))
            rows.append((f"{exact}, {rough}, {last}", label))
    samples = [
        (n, font.first + t.start, t.end - t.start, t.loop_length) for t, n in numbers.items()
    ]
    mark = checksum.hexdigest()
    return {
        "font": _quoted(for_csound(font.path)),
        "checksum": mark,
        "layers": rows,
        "samples": samples,
    }


def _with_sounds(part: Part, first_layers: Ints) -> Part:
    """A sample has no noise to seed, so that p-field says which sound to play."""
    notes = {"instrument": np.full(len(first_layers), "Sampled"), "sound": first_layers}
    fields = tuple("sound" if field == "seed" else field for field in part.fields)
    return replace(part, notes={**part.notes, **notes}, fields=fields)


def sampled(parts: Sequence[Part], font: SoundFont) -> Sampled:
    wished = [wishes(part) for part in parts]
    preset_of = cache(partial(preset_for, font))
    alike: dict[tuple[Any, ...], list[Wish]] = defaultdict(list)
    for wish in sorted({wish for own in wished for wish in own}):
        preset = preset_of(wish.program, wish.timbre)
        drum = wish.key if wish.is_drum else None
        alike[preset.name, zones_for(font, preset, wish), wish.timbre, drum].append(wish)
    with omissions(font.path.name):
        sounds = [_sound(font, name, zones, asked) for (name, zones, *_), asked in alike.items()]
    numbers = {wish: number for number, asked in enumerate(alike.values()) for wish in asked}
    chosen = [np.array([numbers[wish] for wish in own]) for own in wished]
    firsts = np.cumsum([0, *(len(sound.layers) for sound in sounds)])
    played = [_with_sounds(part, firsts[own]) for part, own in zip(parts, chosen, strict=True)]
    traits = np.array([(each.body, each.decay, each.ring) for each in sounds])
    return Sampled(played, _data(font, sounds), *traits[np.concatenate(chosen)].T)

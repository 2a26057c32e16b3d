"""Waveforms and envelopes: named, drawn as a list of values, or cut from a recording."""

from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from xencs.base import kinds, limits
from xencs.base.arrays import Floats
from xencs.base.errors import InputError, about
from xencs.base.files import table
from xencs.base.frozen import frozen
from xencs.base.kinds import Kind
from xencs.composing.clips import ENDINGS, Clips
from xencs.effects.sounds import LayerSound

Shape = str | tuple[float, ...]
"""A name, or evenly spaced values with straight lines between them."""
SIZE = 512
_SR = 48_000
_N = np.arange(1, SIZE // 2)
WAVEFORMS = {
    "sine": 1.0 * (_N == 1),
    "triangle": np.sin(_N * np.pi / 2) / _N**2,
    "square": _N % 2 / _N,
    "saw": 1 / _N,
    "pulse": np.sin(_N * np.pi / 8) / _N,
}
"""The strength of each harmonic."""
_X = np.linspace(0, 1, SIZE)
ENVELOPES = {
    "flat": np.ones(SIZE),
    "arch": np.sin(np.pi * _X),
    "rise": _X,
    "fall": 1 - _X,
    "percussive": 1000**-_X,
}


@frozen
class _OfLayer:
    """A shape that can only be cut once its layer is composed. It is read again then."""

    clips: Clips
    given: tuple[tuple[str, Any], ...]


def _cut(given: Mapping[str, Any], usual: float) -> tuple[Floats, bool]:
    """The samples, and whether their length was given."""
    samples = given["file"].clips[0].samples(_SR)
    with about("length"):
        length = kinds.seconds(0.0001).read(given.get("length", usual))
    middle = max(0, len(samples) / _SR - length) / 2
    with about("at"):
        first = round(kinds.seconds(0).read(given.get("at", middle)) * _SR)
    samples = samples[first : first + round(length * _SR)]
    if len(samples) < 4 or not np.ptp(samples):
        raise InputError("the recording is silent there, or has ended")
    return samples, "length" in given


def _period(samples: Floats) -> float:
    """In samples: the first lag at which the sound is nearly as like itself as at any."""
    half = len(samples) // 2
    unlike = np.array([np.sum((samples[:half] - samples[n : n + half]) ** 2) for n in range(half)])
    share = unlike * np.arange(half) / np.maximum(np.cumsum(unlike), 1e-30)
    dips = 1 + np.flatnonzero((unlike[1:-1] < unlike[:-2]) & (unlike[1:-1] <= unlike[2:]))
    if not len(dips):
        return len(samples)
    lag = dips[share[dips] <= share[dips].min() + 0.05][0]
    before, here, after = unlike[lag - 1 : lag + 2]
    return float(lag + (before - after) / (2 * (before - 2 * here + after)))


def _cycle(value: Mapping[str, Any]) -> Floats:
    samples, is_whole = _cut(value, 0.08)
    period = len(samples) if is_whole else _period(samples)
    size = SIZE * int(np.ceil(period / SIZE))
    cycle = np.interp(np.arange(size) * period / size, np.arange(len(samples)), samples)
    return np.fft.irfft(np.fft.rfft(cycle)[: SIZE // 2], SIZE)


def _contour(value: Mapping[str, Any]) -> Floats:
    samples, _ = _cut(value, limits.CLIP_SECONDS)
    # Windows of 20 ms or more, so that single periods do not show.
    count = int(np.clip(len(samples) // (_SR // 50), 2, SIZE))
    return np.array([np.sqrt(np.mean(each**2)) for each in np.array_split(samples, count)])


def _kind(names: Mapping[str, Floats], cut: Callable[[Any], Floats], lowest: float) -> Kind:
    def read(value: Any) -> Shape | _OfLayer:
        is_file = isinstance(value, str) and value.lower().endswith(ENDINGS)
        if isinstance(value, Path) or is_file or LayerSound.named_by(value):
            value = {"file": value}
        if isinstance(value, _OfLayer):
            return value
        if isinstance(value, Mapping):
            value = table(value, ["file", "at", "length"], "file")
            value["file"] = clips = Clips.read(value["file"])
            if not clips.clips:
                return _OfLayer(clips, tuple((value | {"file": clips.stored()}).items()))
            found = cut(value)
            return tuple((found / (np.abs(found).max() or 1)).round(5).tolist())
        if isinstance(value, str):
            return kinds.pick(value, names)
        values = tuple(map(kinds.real(lowest, 1).read, kinds.items(value, SIZE)))
        if len(values) < 2 or not (np.ptp(values) if lowest else any(values)):
            raise InputError("would be silent; draw it with two or more values")
        return values

    def store(shape: Shape | _OfLayer) -> Any:
        if isinstance(shape, _OfLayer):
            return dict(shape.given)
        return shape if isinstance(shape, str) else list(shape)

    return Kind(read, "NAME|FILE", store, {"type": ["string", "array", "object"]}, ", ".join(names))


WAVEFORM, ENVELOPE = _kind(WAVEFORMS, _cycle, -1), _kind(ENVELOPES, _contour, 0)


def for_each_voice(kind: Kind) -> Kind:
    """Shapes in turn. A list of numbers is one drawn shape."""

    def read(value: Any) -> tuple[Shape, ...]:
        items = kinds.items(value.split(",") if isinstance(value, str) else value, limits.VOICES)
        items = [item.strip() if isinstance(item, str) else item for item in items]
        try:
            kinds.number(items[0])
        except InputError:
            return tuple(map(kind.read, items))
        return (kind.read(items),)

    return Kind(read, "NAME,…", lambda all_: list(map(kind.store, all_)), kind.schema, kind.limit)


@cache
def wave_table(shape: Shape) -> Floats:
    """One period, with no offset and a peak of 1."""
    if isinstance(shape, str):
        spectrum = -1j * WAVEFORMS[shape]
    else:
        phases = np.arange(len(shape)) / len(shape)
        drawn = np.interp(np.arange(8 * SIZE) / (8 * SIZE), phases, shape, period=1)
        spectrum = np.fft.rfft(drawn)[_N]
    wave = np.fft.irfft(np.append(0, spectrum), SIZE)
    return np.asarray(wave / max(np.abs(wave).max(), 1e-9))


def envelope_at(shape: Shape, shares: Floats = _X) -> Floats:
    values = ENVELOPES[shape] if isinstance(shape, str) else shape
    return np.asarray(np.interp(shares, np.linspace(0, 1, len(values)), values))

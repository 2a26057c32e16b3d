"""From an Ambisonic field to two ears.

Each channel has a filter for each ear, fitted to a measured head by magnitude least squares
(Schörkhuber, Zaunschirm and Höldrich, 2018). Unlike virtual loudspeakers, which add up in the bass
and cancel in the treble, that leaves a sound's level and colour steady as it moves or widens.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from xencs.base.arrays import Array, Floats, is_silent
from xencs.formats.halls import sofa as heads
from xencs.score.hall import Hall, harmonics
from xencs.score.vbap import angles, directions

_SECONDS = 0.016
"""The length of a filter."""
_LOWEST, _HIGHEST = 180, 18_000
"""Hertz beyond which a measurement says more of its loudspeaker than of the head."""
_PHASE = 1600
"""Hertz up to which the ears compare phases. Above, only levels are fitted."""
_POINTS = 900


def _sphere() -> Floats:
    """Directions spread evenly, in pairs that mirror left and right."""
    steps = np.arange(_POINTS // 2)
    half = directions(steps * 137.50776, np.degrees(np.arcsin((2 * steps + 1) / len(steps) - 1)))
    return np.concatenate([half, half * [1, -1, 1]])


def _measured(head: heads.Head, points: Floats, hertz: Floats) -> Array:
    """By frequency, point and ear. Where a direction is missing, one as far aside stands in."""
    ours, theirs = points * [1, 3, 1], head.directions * [1, 3, 1]
    nearest = (np.square(theirs).sum(axis=1) - 2 * ours @ theirs.T).argmin(axis=1)
    turns = -2j * np.pi * hertz / head.sr
    waves = np.exp(np.outer(turns, np.arange(head.responses.shape[-1])))
    spectra = np.tensordot(waves, head.responses[nearest], (1, 2))
    return np.asarray(spectra * np.exp(turns[:, None, None] * head.delays[nearest]))


def _wanted(head: heads.Head, points: Floats, hertz: Floats) -> Array:
    """Without the colour and delay that all directions share, such as the ear canal's."""
    known = hertz.clip(_LOWEST, min(_HIGHEST, 0.45 * head.sr))
    spectra = _measured(head, points, known)
    level = np.sqrt(np.mean(np.abs(spectra) ** 2, axis=(1, 2), keepdims=True))
    shared = np.exp(1j * np.angle(spectra.mean(axis=(1, 2), keepdims=True)))
    spectra /= np.maximum(level, level.max() * 1e-9) * shared
    # Towards 0 Hz a head casts no shadow, and its delays stay as they are.
    bass = hertz < _LOWEST
    spectra[bass] **= (hertz[bass] / _LOWEST)[:, None, None] + 1e-9
    return spectra


def _filters(head: heads.Head, order: int, sr: int, size: int) -> Floats:
    """By sample, channel and ear, with the present moment in the middle."""
    points, hertz = _sphere(), np.fft.rfftfreq(size, 1 / sr)
    field = harmonics(*angles(points), order)
    fit, wanted = np.linalg.pinv(field), _wanted(head, points, hertz)
    spectra = fit @ wanted
    for step in np.flatnonzero(hertz > _PHASE):
        phases = np.exp(1j * np.angle(field @ spectra[step - 1]))
        spectra[step] = fit @ (np.abs(wanted[step]) * phases)
    # Averaged over all directions, the two ears together get the sound's own power.
    power = 2 * np.mean(np.abs(field @ spectra) ** 2, axis=(1, 2), keepdims=True)
    filters = np.fft.irfft(spectra / np.sqrt(power + 1e-12), axis=0)
    fade = np.minimum(1, 2 * np.hanning(size + 1)[:-1])
    return np.asarray(np.roll(filters, size // 2, axis=0) * fade[:, None, None])


class Ears:
    def __init__(self, hall: Hall, sr: int) -> None:
        head = heads.read_sofa(hall.sofa) if hall.sofa else heads.kemar()
        self._reach = round(_SECONDS * sr / 2)
        self._size = 1 << (16 * self._reach).bit_length()
        filters = _filters(head, hall.order, sr, 2 * self._reach)
        # `_heard` divides by the size, since NumPy then keeps to single precision, which is quick.
        self._spectra = (np.fft.rfft(filters.T, self._size) * self._size).astype(np.complex64, "C")
        self._padded = np.zeros((self._size, hall.channels), np.float32)

    def needs(self, span: range, frames: int) -> range:
        """The frames of a field, which has so many, that bear on those of the span."""
        return range(max(0, span.start - self._reach), min(frames, span.stop + self._reach))

    def _heard(self, piece: Floats) -> Floats:
        """By ear and frame, for frames that leave room in the transform for the filters."""
        self._padded[: len(piece)], self._padded[len(piece) :] = piece, 0
        spectra: Array = np.empty(self._spectra.shape[1:], np.complex64)
        np.fft.rfft(self._padded.T, norm="forward", out=spectra)
        return np.asarray(np.fft.irfft((self._spectra * spectra).sum(axis=1)))

    def _convolved(self, blocks: Iterable[Floats]) -> Iterator[Floats]:
        """Late by the reach, and longer by as much."""
        overlap = 2 * self._reach
        step, tail = self._size - overlap, np.zeros((2, overlap), np.float32)
        for block in blocks:
            both = np.zeros((2, len(block) + overlap), np.float32)
            both[:, :overlap] = tail
            for at in range(0, len(block), step):
                if not is_silent(piece := block[at : at + step]):
                    length = len(piece) + overlap
                    both[:, at : at + length] += self._heard(piece)[:, :length]
            tail = both[:, len(block) :]
            yield both[:, : len(block)].T
        yield tail[:, : self._reach].T

    def hear(self, blocks: Iterable[Floats], span: range) -> Iterator[Floats]:
        """The span at the ears, from the blocks of the field that it `needs`."""
        now = max(0, span.start - self._reach) - self._reach
        for block in self._convolved(blocks):
            if len(kept := block[max(0, span.start - now) : max(0, span.stop - now)]):
                yield np.ascontiguousarray(kept)
            now += len(block)

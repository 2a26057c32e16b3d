"""A recording as a source of grains: its level and strongest partial at a place, and its bands."""

from dataclasses import dataclass

import numpy as np

from xencs.base.arrays import Array, Floats, Ints
from xencs.base.errors import InputError
from xencs.composing.clips import Clip

_FRAME = 0.05
"""Seconds over which a place in the recording is judged."""
_PAUSE, _QUIETEST = 10 ** (-30 / 20), 10 ** (-70 / 20)
"""A place is a pause if it is this far below the loudest one, or this far below full scale."""
_LOWEST = 40
"""Hertz below which a partial is rumble."""
_OVERSAMPLING = 8
"""Values to a cycle, at which cubic interpolation is clean."""
_STEPS = 16
"""Pieces of a grain, each weighed by its window."""


def _running(power: Floats) -> Floats:
    return np.concatenate([[0], np.cumsum(power, dtype=float)])


@dataclass(frozen=True, slots=True)
class Band:
    """One band of the recording, as a loop with `rate` values a second."""

    values: Floats
    energy: Floats
    """The running sum of its envelope's power."""
    rate: float

    def levels(self, first: Ints, count: Floats, window: Floats) -> Floats:
        """The RMS of each grain, where `window` weighs its pieces."""
        size = len(self.values)
        edges = first[:, None] + count[:, None] * np.linspace(0, 1, len(window) + 1)
        laps, within = np.divmod(edges, size)
        index = within.astype(np.int64)
        before, after = self.energy[index], self.energy[index + 1]
        reached = laps * self.energy[-1] + before + (after - before) * (within - index)
        power = np.diff(reached) * len(window) / count[:, None]
        return np.sqrt(np.maximum(np.average(power, axis=1, weights=window**2), 0))

    def excerpts(self, first: Ints, count: Floats) -> tuple[Floats, Ints]:
        """Only the values that these grains read, and where each grain begins among them."""
        margin = 3  # for interpolation
        last = first + np.ceil(count).astype(np.int64) + 2 * margin
        changes = np.zeros(last.max() + 1, np.int32)
        np.add.at(changes, first, 1)
        np.add.at(changes, last, -1)
        kept = np.flatnonzero(np.cumsum(changes, dtype=np.int32))
        values = self.values[(kept - margin) % len(self.values)]
        return values, np.searchsorted(kept, first) + margin


@dataclass(frozen=True, slots=True)
class Source:
    samples: Floats
    sr: int
    spectrum: Array

    @staticmethod
    def of(clip: Clip, sr: int) -> "Source":
        samples = clip.samples(sr).astype(np.float32)
        if not np.ptp(samples):
            raise InputError(f"{clip.name} is silent, once mixed to mono", key="recording")
        samples -= samples.mean()
        # A length with small factors is quick to transform, and can be halved for the low bands.
        unit = 1 << max(8, len(samples).bit_length() - 5)
        return Source(samples, sr, np.fft.rfft(samples, -(-len(samples) // unit) * unit))

    @property
    def seconds(self) -> float:
        return len(self.samples) / self.sr

    def _frames(self, places: Floats) -> tuple[Ints, int]:
        """The first sample of the frame around each place, and the frames' size."""
        size = min(round(_FRAME * self.sr), len(self.samples))
        first = np.clip(places * self.sr - size / 2, 0, len(self.samples) - size)
        return first.astype(np.int64), size

    def levels(self, places: Floats) -> tuple[Floats, Floats]:
        """The RMS at each place, and a gain that is 1 there unless it is a pause."""
        first, size = self._frames(places)
        energy = _running(self.samples**2)
        power = (energy[size:] - energy[:-size]) / size
        threshold = max(power.max() * _PAUSE**2, _QUIETEST**2)
        return np.sqrt(power[first]), np.minimum(power[first] / threshold, 1)

    def partials(self, places: Floats) -> Floats:
        """The strongest frequency at each place."""
        first, size = self._frames(places)
        hop, points = max(1, size // 8), 1 << round(_FRAME * self.sr).bit_length()
        starts, which = np.unique(first // hop * hop, return_inverse=True)
        frames = np.lib.stride_tricks.sliding_window_view(self.samples, size)
        lowest, found = int(np.ceil(_LOWEST * points / self.sr)), []
        for batch in np.array_split(starts, len(starts) // 256 + 1):
            logs = np.log(np.abs(np.fft.rfft(frames[batch] * np.hanning(size), points)) + 1e-12)
            top = lowest + logs[:, lowest:-1].argmax(axis=1)
            below, peak, above = (logs[np.arange(len(top)), top + side] for side in (-1, 0, 1))
            # The summit of a parabola through three bins.
            shift = (above - below) / (2 * np.maximum(2 * peak - below - above, 1e-9))
            found.append((top + np.clip(shift, -0.5, 0.5)) * self.sr / points)
        return np.asarray(np.concatenate(found)[which])

    def band(self, low: float, high: float) -> Band:
        size = 2 * (len(self.spectrum) - 1)
        halvings = int(np.clip(np.log2(self.sr / (_OVERSAMPLING * high)), 0, 7))
        count = size >> halvings
        hertz = np.arange(count // 2) * self.sr / size
        # Steep edges would ring for long.
        inside = np.minimum(hertz - low, high - hertz) / (0.1 * (high - low))
        response = np.sin(np.pi / 2 * np.clip(inside, 0, 1)).astype(np.float32)
        analytic = np.fft.ifft(self.spectrum[: count // 2] * response, count) * (2 * count / size)
        return Band(
            analytic.real.copy(), _running(np.abs(analytic) ** 2 / 2), self.sr / 2**halvings
        )


def window(name: str) -> Floats:
    """The height of GEN20's window in the middle of each piece of a grain."""
    points = 2 * _STEPS + 1
    across = np.linspace(-1, 1, points)
    shapes = {
        "sinc": np.sinc(across),
        "hann": np.hanning(points),
        "hamming": np.hamming(points),
        "blackman": np.blackman(points),
        "triangle": np.bartlett(points),
        "gaussian": np.exp(-((6 * across) ** 2) / 2),
        "rectangle": np.ones(points),
    }
    return np.asarray(shapes[name][1::2], float)

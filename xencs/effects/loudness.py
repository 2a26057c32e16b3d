"""Integrated loudness and true peak after ITU-R BS.1770."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from xencs.base.arrays import Floats
from xencs.score.sound import Sound

# The standard's two biquads, at 48 kHz: a shelf for the head, and a high-pass.
_STAGES = (
    (
        [1.53512485958697, -2.69169618940638, 1.19839281085285],
        [1, -1.69065929318241, 0.73248077421585],
    ),
    ([1.0, -2.0, 1.0], [1, -1.99004745483398, 0.99007225036621]),
)


def _response(size: int, sr: int) -> Any:
    z = np.exp(2j * np.pi * np.minimum(np.fft.rfftfreq(size, 1 / sr), 24_000) / 48_000)
    return np.prod([np.polyval(b, z) / np.polyval(a, z) for b, a in _STAGES], 0)


def powers(sound: Sound, weights: Sequence[float]) -> Floats:
    """The K-weighted power of each 0.4 s, a tenth of a second apart."""
    tenth = round(sound.sr / 10)
    lead, step = 2 * tenth, 18 * tenth  # The filters forget within the lead.
    response, tenths = _response(lead + step, sound.sr).astype(np.complex64), []
    for start in range(0, sound.frames, step):
        before = min(start, lead)
        block = sound.read(start - before, before + step).T
        heard = np.fft.irfft(np.fft.rfft(block, lead + step) * response, lead + step)
        count = (block.shape[1] - before) // tenth
        power = np.array(weights) @ heard[:, before : before + count * tenth].astype(float) ** 2
        tenths.extend(power.reshape(count, tenth).mean(axis=1))
    return np.convolve(tenths, np.ones(4) / 4, "valid") if len(tenths) >= 4 else np.zeros(0)


def gated(power: Floats) -> float | None:
    """In LUFS; None for silence."""
    power = power[power > 10 ** (-6.9309)]
    if not len(power):
        return None
    return float(10 * np.log10(power[power > power.mean() / 10].mean()) - 0.691)


def true_peak(sound: Sound) -> float:
    """The largest magnitude, between the samples too."""
    import soxr

    finer, peak = soxr.ResampleStream(1, 8, sound.channels), sound.peak
    for block in sound.blocks(2**16 // sound.channels):
        peak = max(peak, np.abs(finer.resample_chunk(block)).max(initial=0))
    rest = finer.resample_chunk(np.zeros((64, sound.channels), np.float32), last=True)
    return float(max(peak, np.abs(rest).max()))


def loudness(sound: Sound) -> float | None:
    """A quick estimate from spectra, all channels weighing the same, as manifests hold it."""
    size = sound.sr // 10
    weights, tenths = np.abs(_response(size, sound.sr)) ** 2 * 2 / size**2, []
    for block in sound.blocks(50 * size):
        frames = np.pad(block, ((0, -len(block) % size), (0, 0))).T.reshape(
            sound.channels, -1, size
        )
        tenths.append((np.abs(np.fft.rfft(frames)) ** 2 @ weights).sum(axis=0))
    return gated(np.convolve(np.concatenate(tenths), np.ones(4) / 4, "valid"))

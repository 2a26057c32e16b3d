"""What the audition page shows of a take: a small spectrogram, and a compressed copy to hear."""

from pathlib import Path

import numpy as np

from xencs.base.arrays import Floats
from xencs.formats.pictures import spectrum
from xencs.score.panning import to_stereo
from xencs.score.sound import Sound, resampled

PICTURE, AUDIO = "preview.png", "preview.mp3"
SECONDS = 180
_HALVED = (44_100, 48_000)
"""Encoding is most of a short take's cost, and is quicker at half these rates."""
_COLOURS = ((0, 0, 4), (70, 18, 115), (180, 54, 122), (250, 135, 97), (252, 253, 191))
_SHADES = 48


def _picture(sound: Sound, path: Path) -> None:
    from PIL import Image

    _, levels = spectrum.spectrogram(sound, 480, 110, rough=True)
    shares = np.clip((levels[::-1] - max(levels.max(), -60)) / 70 + 1, 0, 1)
    image = Image.fromarray((shares * (_SHADES - 1)).astype(np.uint8))
    places = np.linspace(0, len(_COLOURS) - 1, _SHADES)
    palette = [
        np.interp(places, range(len(_COLOURS)), each) for each in zip(*_COLOURS, strict=True)
    ]
    image.putpalette(np.array(palette).T.astype(np.uint8).tobytes())
    image.save(path)


def _halved(samples: Floats) -> Floats:
    """By a half-band filter: the even samples pass as they are, and only the odd need filtering."""
    taps = np.sinc(np.arange(-5.5, 6)) * np.hamming(12)
    odd = np.convolve(
        np.append(samples[1::2], np.float32(0)), (taps / taps.sum()).astype(np.float32)
    )
    return np.asarray((samples[::2] + odd[5:][: len(samples[::2])]) / 2)


def _encode(frames: Floats, sr: int, path: Path) -> None:
    """libsndfile always has LAME take the greatest pains, at five times the cost."""
    try:
        import lameenc
    except ImportError:  # It has no wheel for this platform.
        import soundfile

        with soundfile.SoundFile(path, "w", sr, frames.shape[1], compression_level=0.6) as file:
            for at in range(0, len(frames), sr):
                file.write(frames[at : at + sr])
        return
    lame = lameenc.Encoder()
    lame.set_channels(frames.shape[1])
    lame.set_in_sample_rate(sr)
    lame.set_out_sample_rate(sr)
    lame.set_bit_rate(56 if frames.shape[1] == 1 else 96)
    lame.set_quality(7)
    samples = (frames.clip(-1, 1) * 32767).astype(np.int16)
    path.write_bytes(lame.encode(samples.tobytes()) + lame.flush())


def _audio(sound: Sound, path: Path) -> None:
    heard = (sound.read(0, SECONDS * sound.sr) @ to_stereo(sound.channels)).T / max(1, sound.peak)
    rate = sound.sr if sound.sr in _HALVED else _HALVED[1]
    frames = np.column_stack([_halved(resampled(side, sound.sr, rate)) for side in heard])
    _encode(frames, rate // 2, path)


def write(sound: Sound, folder: Path) -> None:
    _picture(sound, folder / PICTURE)
    _audio(sound, folder / AUDIO)

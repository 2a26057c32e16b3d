"""What the audition page shows of a take: a small spectrogram, and a compressed copy to hear."""

from pathlib import Path

import numpy as np

from xencs.export import spectrum
from xencs.sound import Sound, resampled
from xencs.space import pan_gains

PICTURE, AUDIO = "preview.png", "preview.mp3"
SECONDS = 180
_RATE = 24_000
"""Encoding is most of a short take's cost, and takes half as long at this rate."""
_COLOURS = ((0, 0, 4), (70, 18, 115), (180, 54, 122), (250, 135, 97), (252, 253, 191))
_SHADES = 48


def _picture(sound: Sound, path: Path) -> None:
    from PIL import Image

    _, levels = spectrum.spectrogram(sound, 480, 110)
    shares = np.clip((levels[::-1] - max(levels.max(), -60)) / 70 + 1, 0, 1)
    image = Image.fromarray((shares * (_SHADES - 1)).astype(np.uint8))
    places = np.linspace(0, len(_COLOURS) - 1, _SHADES)
    palette = [
        np.interp(places, range(len(_COLOURS)), each) for each in zip(*_COLOURS, strict=True)
    ]
    image.putpalette(np.array(palette).T.astype(np.uint8).tobytes())
    image.save(path)


def _audio(sound: Sound, path: Path) -> None:
    import soundfile

    channels = min(sound.channels, 2)
    fold = pan_gains(np.linspace(0, 1, sound.channels), channels).astype(np.float32)
    heard = (sound.read(0, SECONDS * sound.sr) @ fold).T / max(1, sound.peak)
    frames = np.column_stack([resampled(side, sound.sr, _RATE) for side in heard])
    with soundfile.SoundFile(path, "w", _RATE, channels, compression_level=0.6) as file:
        for at in range(0, len(frames), _RATE):
            file.write(frames[at : at + _RATE])


def write(sound: Sound, folder: Path) -> None:
    _picture(sound, folder / PICTURE)
    _audio(sound, folder / AUDIO)

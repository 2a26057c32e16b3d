from pathlib import Path

import lameenc
import numpy as np
import pytest
import soundfile

import xencs as x
from xencs.composing.clips import Clips
from xencs.formats.audio import reader as recording

SR = 44100


def sound(seconds=3):
    """Noise and then quiet, so that the first frame's bit rate says nothing of the rest."""
    times = np.arange(seconds * SR) / SR
    noise = np.random.default_rng(1).uniform(-0.4, 0.4, len(times)) * (times < 0.5)
    return noise + 0.2 * np.sin(2 * np.pi * 440 * times)


def frames(path):
    return sum(map(len, recording.blocks(Path(path))))


@pytest.mark.parametrize(("sr", "channels"), [(SR, 1), (48000, 2), (22050, 2), (8000, 1)])
def test_an_mp3_with_no_length_header_is_read_whole(sr, channels):
    audio = np.column_stack([sound()] * channels)
    soundfile.write("a.mp3", audio, sr, bitrate_mode="VARIABLE", compression_level=0)
    data = Path("a.mp3").read_bytes()
    tag = b"ID3\3\0\0\0\0\x21\2" + bytes(33 * 128 + 2)
    Path("bare.mp3").write_bytes(tag + data[data.index(data[:2], data.index(b"Xing") + 100) :])
    assert soundfile.info("bare.mp3").frames < 2 * SR
    assert frames("bare.mp3") == pytest.approx(len(audio), abs=0.06 * SR)


@pytest.mark.parametrize("name", ["a.wav", "a.mp3"])
def test_reading_from_a_later_frame(name):
    soundfile.write(name, sound(), SR)
    whole, rest = (np.vstack([*recording.blocks(Path(name), first)]) for first in (0, 70_000))
    assert len(whole) == 3 * SR and np.array_equal(rest, whole[70_000:])


def test_a_steady_mp3_with_no_header():
    encoder = lameenc.Encoder()
    encoder.set_channels(1)
    data = encoder.encode((sound() * 32767).astype("<i2").tobytes()) + encoder.flush()
    Path("a.mp3").write_bytes(data)
    assert frames("a.mp3") / SR == pytest.approx(3, abs=0.06)


def test_a_flac_of_unknown_length():
    soundfile.write("a.flac", sound(), SR)
    data = bytearray(Path("a.flac").read_bytes())
    data[21] &= 0xF0
    data[22:42] = bytes(20)  # As an encoder leaves the count and the checksum in a pipe.
    Path("a.flac").write_bytes(data)
    assert frames("a.flac") == 3 * SR
    assert x.Audio("a.flac").score().duration == 3


@pytest.mark.parametrize("ending", ["caf", "w64", "au", "aiff", "ogg", "mp3", "rf64"])
def test_a_folder_holds_any_format(ending):
    Path("s").mkdir()
    for name in ("N-1.wav", f"X-1.{ending}"):
        soundfile.write(f"s/{name}", sound(1), SR)
    assert len(Clips.read("s").clips) == 2

"""The headers of our sound files, read by their specifications."""

import struct
from pathlib import Path

import numpy as np
import pytest
import soundfile

import xencs as x
from xencs.base import limits
from xencs.formats.audio import channels
from xencs.score.hall import Hall, Speaker

RAMP = np.linspace(-1, 1, 1001)


@pytest.fixture(autouse=True)
def ramp(in_scratch_folder):
    """An odd number of frames, from one end of full scale to the other."""
    soundfile.write("ramp.wav", RAMP, 8000, "FLOAT")


def saved(name, **values):
    x.render(x.Audio("ramp.wav", sr=8000, seed=1, **values), name)
    return Path(name).read_bytes()


def chunks(data, order, long_size=0):
    """They must fill the file exactly."""
    found, at = {}, 12
    while at < len(data):
        name, size = struct.unpack_from(f"{order}4sI", data, at)
        size = long_size if size == 0xFFFFFFFF else size
        found[name], at = data[at + 8 : at + 8 + size], at + 8 + size + size % 2
    assert at == len(data)
    return found


@pytest.mark.parametrize(("bits", "code", "width"), [(16, 1, 2), (24, 1, 3), ("float", 3, 4)])
def test_a_wav(bits, code, width):
    found = chunks(data := saved("a.wav", bits=bits), "<")
    assert struct.unpack_from("<I", data, 4) == (len(data) - 8,)
    wanted = (code, 1, 8000, 8000 * width, width, 8 * width)
    assert struct.unpack_from("<HHIIHH", found[b"fmt "]) == wanted
    assert found.get(b"fact") == (struct.pack("<I", 1001) if code == 3 else None)
    assert soundfile.read("a.wav")[0] == pytest.approx(RAMP, abs=2 ** (2.7 - 8 * min(width, 3)))


def test_an_rf64(monkeypatch):
    monkeypatch.setattr(limits, "WAV_BYTES", 1000)
    found = chunks(data := saved("a.wav"), "<", 3003)
    assert struct.unpack("<QQQI", found[b"ds64"]) == (len(data) - 8, 3003, 1001, 0)


def test_an_aiff():
    found = chunks(data := saved("a.aiff"), ">")
    assert struct.unpack_from(">I", data, 4) == (len(data) - 8,) and len(found[b"SSND"]) == 3011
    assert found[b"COMM"].hex(" ", -2) == "0001 0000 03e9 0018 400b fa00 0000 0000 0000"
    assert soundfile.read("a.aiff")[0] == pytest.approx(RAMP, abs=2e-7)


def test_what_is_too_long_for_an_aiff_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "AIFF_BYTES", 5000)
    assert saved("a.aiff", channels=2, bits=16) and saved("a.wav", channels=2)
    with pytest.raises(x.InputError, match=r"6,006 bytes in an \.aiff"):
        saved("a.aiff", channels=2)


@pytest.mark.parametrize(
    ("speakers", "names"),
    [("ambix:1", ["01-ACN0", "04-ACN3"]), ("quad", ["01-L", "04-Rs"]), ("ring:3", ["01", "03"])],
)
def test_mono_files_are_named_for_their_channels(speakers, names):
    saved("a.wav", speakers=speakers, split=True)
    first, *_, last = sorted(path.stem[2:] for path in Path().glob("a-*"))
    assert [first, last] == names


def test_a_meter_weighs_loudspeakers_at_the_sides_more():
    places = [(0, 0), (90, 0), (290, 20), (90, 45), (-135, 0)]
    hall = Hall("", (*(Speaker(*each) for each in places), None))
    assert channels.weights(hall, 6) == [1, 1.41, 1.41, 1, 1, 0]
    assert channels.weights(Hall("ambix:1", order=1), 4) == [1, 0, 0, 0]

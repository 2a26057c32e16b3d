"""Finished files, as ffmpeg, sox, flac and Csound find them."""

import json
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
import soundfile

import xencs as x
from xencs.base import limits
from xencs.base.errors import XencsWarning
from xencs.effects.levelling import Reading

CSD = """<CsoundSynthesizer>
<CsInstruments>
sr = 44100
nchnls = 1
0dbfs = 1
instr 1
out oscili(line:a(0.01, p3, 0.3), 33)
endin
</CsInstruments>
<CsScore>
i 1 0 3
</CsScore>
</CsoundSynthesizer>"""


def grains(**values):
    return x.Analogique(**{"screens": 3, "seed": 1, "grains": "poisson"} | values)


@pytest.fixture
def run(program):
    def run(line):
        name, *words = line.split()
        return subprocess.run([program(name), *words], capture_output=True, check=True)

    return run


def metered(run, name):
    text = run(f"ffmpeg -nostats -i {name} -af ebur128=peak=true -f null -").stderr.decode()
    return [float(re.findall(rf"{key}: +(\S+)", text)[-1]) for key in ("I", "Peak")]


@pytest.mark.parametrize("speakers", [None, "stereo", "quad", "5.1"])
def test_ffmpeg_finds_the_loudness(run, speakers):
    take = x.render(grains(speakers=speakers, loudness=-27, gain=-90), "a.wav")
    loudness, peak = metered(run, "a.wav")
    assert loudness == pytest.approx(-27, abs=0.15)
    assert peak == pytest.approx(take.report()["true_peak"], abs=0.2)


@pytest.mark.parametrize("channels", [3, 4, 5])
def test_a_short_line_is_named_as_it_is_measured(run, channels):
    x.render(grains(channels=channels, loudness=-27), "a.wav")
    assert metered(run, "a.wav")[0] == pytest.approx(-27, abs=0.15)
    assert not run("flac -s a.wav").stderr


def test_the_ceiling_holds_and_says_so(run):
    with pytest.warns(XencsWarning, match="not -2: the true peak"):
        x.render(grains(loudness=-2, ceiling=-3), "a.wav")
    assert metered(run, "a.wav")[1] == pytest.approx(-3, abs=0.2)
    with pytest.warns(XencsWarning, match="0.4 s"):
        x.render(x.Audio("a.wav", length=0.2, loudness=-20), "b.wav")


def test_with_only_a_loudness_the_ceiling_is_one_decibel_down(run):
    with pytest.warns(XencsWarning, match="past the ceiling of -1,"):
        x.render(grains(loudness=-2), "a.wav")
    assert metered(run, "a.wav")[1] == pytest.approx(-1, abs=0.2)


def test_a_second_passage_needs_no_new_measurement_unless_the_sound_changes(monkeypatch):
    def passage(piece, **changes):
        """Whether the whole was measured for it. It must be as with no cache."""
        take = x.render(piece, from_=0.5, to=1, **changes)
        readings.clear()
        audio, was_measured = take.audio, bool(readings)
        assert np.array_equal(audio, x.render(take.recipe, cache=False).audio)
        return was_measured

    readings, measure = [], Reading.of
    monkeypatch.setattr(Reading, "of", lambda *given: readings.append(1) or measure(*given))
    layers = {"a": grains(), "b": x.Layer(grains(seed=2), at=1, pan=0.2)}
    piece = x.Piece(layers=layers, loudness=-35, channels=2, seed=1)
    assert passage(piece) and not passage(piece) and not passage(piece, loudness=-30)
    for change in (
        {"gain": -3},
        {"at": 1.1},
        {"pan": 0.9},
        {"seed": 3},
        {"effects": "lowpass(99)"},
    ):
        assert passage(piece.with_layer("b", **change)), change
    for change in ({"reverb": 0.3}, {"gain": -3}, {"speakers": "quad", "channels": None}):
        assert passage(piece.with_(**change)), change


def test_a_foreign_bass_and_its_passage(run, xencs):
    Path("a.csd").write_text(CSD)
    assert xencs("render a.csd --loudness -24 --bits float -o a.wav").status == 0
    assert metered(run, "a.wav")[0] == pytest.approx(-24, abs=0.15)
    part = x.render("a.csd", loudness=-24, to=1).audio[:, 0]
    assert part == pytest.approx(soundfile.read("a.wav")[0][:44100], abs=1e-6)
    assert xencs("batch a.csd --loudness -30 --bits 16 --split --formats aiff").status == 0
    assert metered(run, "renders/a-01.aiff")[0] == pytest.approx(-30, abs=0.15)


def test_csd_stems_and_parts_have_the_level_of_the_whole(run):
    piece = x.Piece(layers={"a": grains(), "b": grains(seed=2)}, loudness=-35, seed=1)
    take = x.render(piece, "mix.wav", "mix.csd", "mix.toml")
    stems = [soundfile.read(path, always_2d=True)[0] for path in take.save_stems("mix.wav")]
    assert np.abs(sum(stems) - take.audio).max() < 1e-6
    assert np.abs(x.render("mix-a.wav").audio - stems[0]).max() < 1e-6
    assert np.abs(x.render("mix.toml", from_=1).audio - take.audio[44100:]).max() < 1e-6
    run("csound -W -f -o stock.wav mix.csd")
    assert metered(run, "stock.wav")[0] == pytest.approx(-35, abs=0.15)


@pytest.mark.parametrize(
    ("name", "speakers", "bits"),
    [
        ("a.wav", "5.1", 24),
        ("a.wav", "ring:8", 16),
        ("a.wav", "ambix:2", "float"),
        ("a.aiff", "quad", 24),
        ("a.aif", "stereo", 16),
        ("a.flac", "ring:6", 16),
        ("a.flac", "ring:8", 24),
        ("a.ogg", "5.1", 24),
        ("a.mp3", "stereo", 24),
    ],
)
def test_others_read_the_channels_in_order(run, name, speakers, bits):
    take = x.render(grains(speakers=speakers, bits=bits, screens=1), name)
    probe = run(f"ffprobe -v warning -show_streams -of json {name}")
    assert not probe.stderr
    layout = json.loads(probe.stdout)["streams"][0].get("channel_layout", "")
    assert (".1" in layout) == (speakers == "5.1")
    found = np.frombuffer(run(f"ffmpeg -i {name} -f f32le -").stdout, "<f4")
    error = found.reshape(-1, take.audio.shape[1])[: len(take.audio)] - take.audio
    assert error.std() < (0.3 * take.audio.std() if name in ("a.ogg", "a.mp3") else 2e-5)
    if name != "a.mp3":
        assert not run(f"sox {name} -n").stderr
    if name == "a.flac":
        assert not run("flac -s -d a.flac").stderr
    elif name == "a.wav" and bits != "float":
        unnamed = "--channel-map=none" if speakers == "ring:8" else ""
        assert not run(f"flac -s {unnamed} a.wav").stderr
    assert x.load(name).stored() == take.recipe.stored()


def test_a_long_wav_is_rf64(run, monkeypatch):
    monkeypatch.setattr(limits, "WAV_BYTES", 1000)
    take = x.render(grains(speakers="quad"), "a.wav")
    assert soundfile.info("a.wav").format == "RF64"
    assert np.abs(soundfile.read("a.wav")[0] - take.audio).max() < 1e-6
    assert not run("sox a.wav -n").stderr + run("ffprobe -v warning a.wav").stderr
    assert x.load("a.wav").seed == 1


def test_dither_is_seeded_and_mono_files_are_the_channels():
    take = x.render(grains(speakers="5.1", bits=16, split=True), "a.wav", "a.toml")
    x.render("a.wav", "b.wav")
    assert Path("a.wav").read_bytes() == Path("b.wav").read_bytes()
    assert x.load("a.toml").stored() == take.recipe.stored()
    whole = soundfile.read("a.wav")[0]
    monos = [soundfile.read(path)[0] for path in sorted(Path().glob("a-*.wav"))]
    assert np.array_equal(np.column_stack(monos), whole)
    assert not soundfile.read("a-04-LFE.wav")[0].any()
    error = (whole - take.audio)[take.audio != 0] * 2**15
    assert error.std() == pytest.approx(0.5, abs=0.03)


@pytest.mark.parametrize(
    ("name", "values", "cause"),
    [
        ("a.ogg", {"channels": 6}, "only its bass"),
        ("a.flac", {"speakers": "ring:9"}, "at most 8"),
        ("a.mp3", {"speakers": "quad"}, "at most 2"),
        ("a.mp3", {"sr": 96000}, "48000"),
        ("a.aiff", {"bits": "float"}, "no floats"),
    ],
)
def test_harm_is_refused(name, values, cause):
    with pytest.raises(x.InputError, match=cause):
        x.render(grains(**values), name)


def test_mono_files_stand_in_where_a_format_is_too_narrow():
    take = x.render(grains(speakers="ring:3", split=True, screens=1), "a.mp3")
    assert [path.name for path in take.files] == ["a-01.mp3", "a-02.mp3", "a-03.mp3"]


def test_a_layer_has_no_finish():
    for layer in (grains(loudness=-20), {"model": "gendy", "bits": 16}):
        with pytest.raises(x.InputError, match="whole piece"):
            x.Piece(layers={"a": layer})


def test_a_binaural_take_splits_into_two_ears(xencs):
    files = xencs("knet --duration 1 --speakers binaural --split -o a.wav --json").json["files"]
    assert [name for name in files if "-" in name] == ["a-01-L.wav", "a-02-R.wav"]

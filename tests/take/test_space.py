from pathlib import Path

import numpy as np
import pytest
import soundfile
from measure import events, rms

import xencs as x

SR = 44100
TONE = "0dbfs = 1\ninstr 1\n  out poscil(0.2, 300)\nendin\n"
STAGED = {
    "notes, each drawn": x.SievePitch(
        texture="cloud", duration=2, azimuth="0:360", elevation="0:80"
    ),
    "phrases, each drawn": x.Walk(voices=2, duration=2, phrase=0.5, azimuth="0:360"),
    "parts that turn": x.Walk(voices=2, duration=2, azimuth="circle(2)", extent=180),
    "notes that turn": x.Knet(duration=2, azimuth="spiral(1)", distance="line(0, 2)"),
    "grains": x.Analogique(screens=3, azimuth="0:360", elevation="line(90, 0)"),
    "cells": x.Analogique(screens=3, places="cells"),
    "strings and tape": x.Analogique(screens=2, part="both"),
    "voices": x.Gendy(duration=1, azimuth="roam(200)"),
    "a whole layer": x.Tartyp(duration=2, azimuth="circle(-1)", extent="line(0, 200)"),
}
DOME = [[45, 0], [-45, 0], "lfe", [135, 0], [-135, 0], [90, 50], [-90, 50]]


def power(audio, frames=None):
    """By channel; or of all channels, in stretches of so many frames."""
    if frames:
        return (
            (audio[: len(audio) // frames * frames] ** 2)
            .reshape(-1, frames * audio.shape[1])
            .sum(1)
        )
    return (audio.astype(float) ** 2).sum(axis=0)


@pytest.fixture
def tone():
    soundfile.write("tone.wav", 0.5 * np.sin(2 * np.pi * 441 * np.arange(4 * SR) / SR), SR, "FLOAT")
    return "tone.wav"


@pytest.mark.parametrize("speakers", ["ring:8", "ring:3", "quad", "5.1", "ring:64", "stereo"])
def test_a_source_circles_twice_at_even_power_with_no_click(tone, speakers):
    audio = x.Take(x.Audio(tone, speakers=speakers, azimuth="line(0, 720)")).audio[: 4 * SR]
    assert np.ptp(10 * np.log10(power(audio, 400))) < 0.5
    # A steady 441 Hz at this level bends by 0.002 from sample to sample.
    assert np.abs(np.diff(audio, 2, axis=0)).max() < 0.0024


def test_it_passes_the_loudspeakers_in_order(tone):
    audio = x.Take(x.Audio(tone, speakers="ring:8", azimuth="circle(2)")).audio
    passes = [power(audio[at : at + 400]).argmax() for at in range(0, len(audio) - 400, SR // 4)]
    assert passes == [*range(8), *range(8)]


@pytest.mark.parametrize(
    ("speakers", "azimuth", "channel"),
    [(None, 90, 0), ("stereo", -100, 1), ("quad", -135, 3), ("5.1", 0, 2), ("5.1", 470, 4)],
)
@pytest.mark.parametrize("model", [x.Gendy, x.Knet, x.Tartyp])
def test_a_place_is_at_its_loudspeaker(model, speakers, azimuth, channel):
    dry = {} if model is x.Gendy else {"reverb": 0}
    shares = power(
        x.Take(model(duration=1, seed=1, speakers=speakers, azimuth=azimuth, **dry)).audio
    )
    assert shares[channel] / shares.sum() > 0.9999


@pytest.mark.parametrize("speakers", ["ambix:2", DOME], ids=["ambix", "dome"])
@pytest.mark.parametrize("name", STAGED)
def test_the_export_plays_the_same(name, speakers, engine, stock):
    take = x.render(STAGED[name].with_(speakers=speakers, seed=1), "a.csd", engine=engine)
    assert not list(Path().glob("*.wav")) and take.peak > 0.02
    assert np.abs(stock("a.csd") - take.audio).max() < 3e-4
    assert speakers != DOME or not take.audio[:, 2].any()


def test_one_piece_serves_every_hall(tone, xencs, engine, stock):
    Path("own.orc").write_text(TONE)
    layers = {
        "tape": x.Layer(x.Audio(tone, length=1, azimuth="circle(1)"), at=0.5, fade_in=0.3),
        "own": x.Instrument("own.orc", duration=1, elevation=40, azimuth="line(0, 90)"),
        "chords": x.Layer(x.Knet(duration=1), pan=0),
        "grains": x.Analogique(screens=2),
    }
    x.render(x.Piece(layers=layers, reverb=0.1, seed=1), "a.toml")
    for speakers, channels in {"5.1": 6, "ring:12": 12}.items():
        line = f"render a.toml --speakers {speakers} --engine {engine} -o a.wav -o a.csd -o b.toml"
        assert xencs(line).status == 0
        audio = soundfile.read("a.wav")[0]
        assert audio.shape[1] == channels and np.abs(stock("a.csd") - audio).max() < 3e-4
        assert x.load("a.wav").stored() == x.load("b.toml").stored()


def test_grains_on_a_ring_are_not_one_signal():
    audio = x.Take(x.Analogique(screens=8, speakers="ring:8", seed=1)).audio
    assert np.ptp(10 * np.log10(power(audio))) < 3
    assert np.abs(np.corrcoef(audio.T)[0, 2:7]).max() < 0.1


def test_a_place_leaves_the_music_as_it_was():
    for recipe in (x.St(duration=5, seed=1), x.Analogique(screens=2, grains="poisson", seed=1)):
        plain, placed = events(recipe), events(recipe.with_(speakers="quad", azimuth="0:360"))
        assert all((plain[key] == placed[key]).all() for key in ("start", "frequency", "part"))
        assert np.ptp(placed["azimuth"]) > 300


def test_the_grains_of_a_cell_share_a_place():
    table = events(x.Analogique(protocol="BB", places="cells", azimuth="0:360", seed=1))
    cells = set(zip(table["start"] // 0.5, table["cell"], strict=True))
    assert len(set(table["azimuth"])) == len(cells) > 15


def test_voices_take_places_in_turn():
    recipe = x.Gendy(pitch="A3,A4,A5", azimuth="cycle(0, 120, 240)", speakers="ring:3", duration=1)
    spectra = np.abs(np.fft.rfft(x.Take(recipe.with_(seed=1, amp_step=0)).audio[:SR], axis=0))
    assert spectra[100:].argmax(axis=0) + 100 == pytest.approx([220, 440, 880], abs=2)


@pytest.mark.parametrize("speakers", ["ring:16", "ambix:1", "5.1"])
def test_the_room_is_diffuse(speakers):
    cloud = {"texture": "cloud", "density": 200, "scale": "quarter-tone", "timbre": "wood"}
    recipe = x.SievePitch(duration=1, reverb=1, azimuth=90, speakers=speakers, seed=1, **cloud)
    tail = x.Take(recipe).audio[int(1.3 * SR) :]
    levels = power(tail) * ([1, 3, 3, 3] if speakers == "ambix:1" else 1)
    assert (levels > 0).sum() == {"ring:16": 16, "ambix:1": 4, "5.1": 5}[speakers]
    assert np.ptp(10 * np.log10(levels[levels > 0])) < 5
    likeness = np.abs(np.corrcoef(tail[:, levels > 0].T))
    assert likeness[np.triu_indices(len(likeness), 1)].mean() < 0.25


def test_distance_and_extent(tone):
    def heard(**place):
        return x.Take(x.Audio(tone, length=0.1, speakers="ring:8", azimuth=0, **place)).audio

    assert rms(heard(distance=2)) / rms(heard()) == pytest.approx(0.5)
    for everywhere in (heard(distance=0), heard(extent=360)):
        assert power(everywhere) / power(heard())[0] == pytest.approx([1 / 8] * 8, 0.05)
    assert (power(heard(extent=80)) > 0).tolist() == [1, 1, 0, 0, 0, 0, 0, 1]


@pytest.mark.parametrize(
    ("elevation", "shares"),
    [
        (0, [1, 0, 0, 0]),
        (30, [1, 0, 0, 0]),
        (90, [0.25] * 4),
        (150, [0, 0, 1, 0]),
        (-170, [0, 0, 1, 0]),
    ],
)
def test_on_a_ring_a_rising_sound_spreads_and_comes_down_behind(tone, elevation, shares):
    found = power(
        x.Take(x.Audio(tone, length=0.1, speakers="ring:4", azimuth=0, elevation=elevation)).audio
    )
    assert found / found.sum() == pytest.approx(shares, abs=1e-4)


def test_it_spreads_gradually_and_at_even_power(tone):
    rising = x.Audio(tone, speakers="ring:4", azimuth=0, elevation="line(30, 90)")
    audio = x.Take(rising).audio[: 4 * SR]
    behind = power(audio[:, 2:3], SR // 10) / power(audio, SR // 10)
    assert (np.diff(behind) > 0).all() and behind[19] == pytest.approx(0.13, abs=0.01)
    assert np.ptp(10 * np.log10(power(audio, SR // 10))) < 0.1


def test_a_walk_on_the_sphere_keeps_its_speed_and_floor():
    from xencs.score.vbap import directions

    (route,) = (
        x.Gendy(voices=1, azimuth="roam(30, -90)", duration=100, seed=1).score().figure()[-1].routes
    )
    steps = np.linalg.norm(np.diff(directions(route.azimuth, route.elevation), axis=0), axis=1)
    assert np.degrees(steps) / np.diff(route.times) == pytest.approx(30, 0.03)
    table = events(x.Analogique(screens=40, azimuth="roam(300, 20) + uniform(0, 1)", seed=1))
    assert 19.9 < table["elevation"].min() < 22 and table["elevation"].max() > 75

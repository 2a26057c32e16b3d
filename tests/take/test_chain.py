"""Render, passage and export agree for everything that is done to a sound.

A new effect is tested here by being listed in EFFECTS, and in SETTINGS with values to try.
"""

import pickle
from pathlib import Path

import numpy as np
import pytest
import soundfile
from measure import rms
from scipy import signal

import xencs as x
from xencs.effects.chain import EFFECTS

SR = 22050
SETTINGS = {"lowpass": ["lowpass(20)", "lowpass(sine(100, 5000, 0.7), mix=line(0.5, 1))"]}
LINKS = {
    **{text: {"effects": text} for name in EFFECTS for text in SETTINGS[name]},
    "two alike": {"effects": ["lowpass(line(4000, 200))", "lowpass(900)"]},
    "room": {"reverb": 0.8},
    "room and effect": {"reverb": 0.8, "effects": "lowpass(700)"},
}
PLACINGS = {
    "fades": {"fade_in": 1, "fade_out": 4, "gain": "sine(-9, 0, 2)"},
    "pan": {"pan": "sine(0, 1, 1.3)"},
    "place": {"azimuth": "circle(2)"},
}
CLOUD = {"model": "sieve pitch", "texture": "cloud", "duration": 6, "reverb": 0}
TONE = "0dbfs = 1\ninstr 1\n  out vco2(0.2, 100 + 9 * p2)\nendin\n"


def piece(layer=(), **more):
    layers = {"a": CLOUD | {"at": 0.123} | dict(layer), "b": {"model": "gendy", "duration": 1}}
    return x.Piece(layers=layers, seed=1, sr=SR, **({"channels": 2} | more))


def cases():
    for name, keys in LINKS.items():
        alone = {key: value for key, value in CLOUD.items() if key != "model"} | keys
        yield pytest.param(x.SievePitch(seed=1, sr=SR, **alone), id=f"{name}, alone")
        yield pytest.param(piece(keys, **keys), id=f"{name}, on a layer and its piece")
        yield pytest.param(piece(keys, speakers="ring:3"), id=f"{name}, on a ring")
    for name, keys in PLACINGS.items():
        yield pytest.param(piece(keys), id=name)
        yield pytest.param(piece(keys, speakers="ambix:1"), id=f"{name}, in a field")


def check_together(recipe, engine, stock):
    whole = x.render(recipe, "a.csd", engine=engine).audio
    assert np.abs(stock("a.csd")[: len(whole)] - whole).max() < 1e-5
    # Longer after the start than any link remembers.
    passage = x.render(recipe, from_=4.7, to=5.5, engine=engine).audio
    wanted = whole[round(4.7 * SR) : round(5.5 * SR)]
    assert np.abs(passage - wanted).max() < 2e-5 and rms(wanted) > 1e-5


@pytest.mark.parametrize("recipe", list(cases()))
def test_render_passage_and_export_agree(recipe, engine, stock):
    check_together(recipe, engine, stock)


@pytest.fixture
def noise():
    samples = np.random.default_rng(1).uniform(-0.4, 0.4, 6 * SR + 7).astype(np.float32)
    soundfile.write("noise.wav", samples, SR, "FLOAT")
    return samples


@pytest.mark.parametrize("source", ["recording", "program", "long blocks"])
def test_so_they_do_for_every_kind_of_source(source, noise, engine, stock):
    Path("a.orc").write_text(TONE)
    keys = {"sr": SR, "seed": 1, "gain": -3, "effects": "lowpass(line(3000, 300))"}
    recipe = {
        "recording": x.Audio("noise.wav", **keys),
        "program": x.Instrument("a.orc", duration=6, **keys),
        "long blocks": x.Gendy(duration=6, voices=1, **keys),
    }[source]
    check_together(recipe, engine, stock)
    check_together(x.Piece(layers={"a": x.Layer(recipe, at=0.3)}, sr=SR, seed=1), engine, stock)


@pytest.mark.parametrize(("cutoff", "mix"), [(20, 1), (440, 1), (6000, 0.25)])
def test_the_lowpass_is_scipys_butterworth(noise, cutoff, mix, engine):
    recipe = x.Audio("noise.wav", sr=SR, effects=f"lowpass({cutoff}, mix={mix})")
    wanted = mix * signal.lfilter(*signal.butter(2, cutoff, fs=SR), noise) + (1 - mix) * noise
    assert np.abs(x.Take(recipe, engine=engine).audio[:, 0] - wanted).max() < 1e-6


def test_a_cutoff_follows_its_stream(noise):
    swept = x.Take(x.Audio("noise.wav", sr=SR, effects="lowpass(line(200, 3200))")).audio[:, 0]
    for second, cutoff in ((1, 700), (5, 2700)):
        near = slice(second * SR - 200, second * SR + 200)
        still = signal.lfilter(*signal.butter(2, cutoff, fs=SR), noise)[near]
        assert rms(swept[near] - still) < 0.01 * rms(still)


def test_an_effect_changes_no_event_and_renders_no_source_again(own_cache):
    plain, filtered = piece(), piece({"effects": "lowpass(300)"})
    x.render(plain, "plain.csv", "plain.wav")
    before = len(list(own_cache.iterdir()))
    x.render(filtered, "filtered.csv", "filtered.wav")
    assert Path("plain.csv").read_bytes() == Path("filtered.csv").read_bytes()
    assert len(list(own_cache.iterdir())) == before + 1
    assert x.load("filtered.wav").stored() == filtered.stored() != plain.stored()


def test_effects_are_kept_in_a_command_and_a_piece_file(xencs):
    effects = "lowpass(line(A3, 2000), 0.5),LowPass(cutoff = 900)"
    assert xencs("knet --duration 1 --seed 1 -o a.toml -o a.csd --effects", effects).status == 0
    stored = ["lowpass(line([A3, 2000]), mix=0.5)", "lowpass(900)"]
    assert x.load("a.toml").stored()["effects"] == x.load("a.csd").stored()["effects"] == stored
    assert (
        "--effects 'lowpass(line([A3, 2000]), mix=0.5),lowpass(900)'" in Path("a.csd").read_text()
    )
    assert x.Knet(effects=[], seed=1) == x.Knet(seed=1) and "effects" not in x.Knet().stored()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("lopass(800)", 'no effect "lopass"; did you mean "lowpass"'),
        ("lowpass", "lowpass(cutoff, mix), cutoff: is missing"),
        ("lowpass(5)", "cutoff: must be at least 20 Hz"),
        ("lowpass(800, 1, 2)", "it takes 2 values, not 3"),
        ("lowpass(800, cutoff=2)", "cutoff: is given twice"),
        ("lowpass(800, mx=1)", 'did you mean "mix"'),
        ("lowpass(800", "is not an effect; write one such as"),
        ("lowpass(800) lowpass(900)", "out of place"),
        (",".join(["lowpass(800)"] * 33), "past the limit of 32"),
    ],
)
def test_a_bad_effect_is_named(refused, text, words):
    said = refused("knet --effects", text)
    assert said.startswith("error: --effects: ") and words in said


@pytest.mark.parametrize("speakers", [None, "quad"])
def test_a_score_is_plain_data(speakers):
    layers = {
        "both": x.Analogique(screens=2, part="both", grains="poisson"),
        "tape": x.Analogique(screens=1, grains="tape"),
        "voices": x.Gendy(duration=1, effects="lowpass(layer(walk, frequency))"),
        "walk": x.Walk(duration=1, phrase=0.5),
        "page": x.Upic(preset="metastaseis", duration=1),
        "objects": x.Tartyp(duration=1),
    }
    score = x.Piece(layers=layers, seed=1, speakers=speakers).score()
    copy = pickle.loads(pickle.dumps(score))
    for ours, theirs in zip(score.events(), copy.events(), strict=True):
        assert all(np.array_equal(ours[key], theirs[key]) for key in ours)
    assert list(map(type, copy.figure())) == list(map(type, score.figure()))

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

SR = 24000
SETTINGS = {
    "lowpass": "lowpass(sine(100, 5000, 0.7), mix=line(0.5, 1))",
    "highpass": "highpass(line(20, 900))",
    "bandpass": "bandpass(sine(200, 900, 2), q=line(1, 40))",
    "eq": "eq(line(200, 900), sine(-12, 12, 1), q=3)",
    "lowshelf": "lowshelf(line(20, 900), line(-20, 12))",
    "highshelf": "highshelf(line(3000, 100), -20)",
    "resonate": "resonate(3@0|4@1, C4:C5, line(0.2, 0.8), sine(0, 1, 2))",
    "delay": "delay(sine(0.05, 0.1, 1.3), line(0.2, 0.6))",
    "room": "room(line(0.4, 1.2), line(2000, 9000))",
    "convolve": "convolve(response.wav, mix=line(1, 0.5))",
    "freeze": "freeze(0.3, every=0.4:0.9, length=0.7)",
    "gain": "gain(sine(-20, 0, 0.3))",
    "compress": "compress(line(-50, -30), line(2, 9), release=0.1, knee=6)",
    "limiter": "limiter(line(-40, -25), 0.1)",
    "saturate": "saturate(line(10, 30))",
    "ringmod": "ringmod(sine(30, 700, 1.7))",
    "shift": "shift(line(-100, 300))",
    "pitch": "pitch(line(-7, 12))",
    "csound": "csound(echo.orc, share=line(0.9, 0.1), mix=line(0.5, 1))",
}
ECHO = """nchnls = 2
0dbfs = 1
instr 1
  aLeft, aRight ins
  outs delay(aLeft, 0.2) * chnget:k("share"), aRight
endin
"""
LINKS = {
    "lowest": {"effects": "lowpass(20)"},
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


@pytest.fixture(autouse=True)
def files(in_scratch_folder):
    Path("echo.orc").write_text(ECHO)
    dying = np.random.default_rng(2).normal(0, 0.03, (SR, 2)) * np.geomspace(1, 0.01, SR)[:, None]
    soundfile.write("response.wav", dying, SR, "FLOAT")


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


@pytest.mark.parametrize("name", EFFECTS)
def test_so_they_do_for_every_effect(name, engine, stock):
    """On a layer in stereo, and on a whole ring, where the third channel has no partner."""
    check_together(piece({"effects": SETTINGS[name], "gain": 4}), engine, stock)
    if name != "csound":
        assert f"instr {name.capitalize()}" in Path("a.csd").read_text()
    check_together(piece(effects=SETTINGS[name], speakers="ring:3"), engine, stock)


@pytest.mark.parametrize("speakers", [None, "ring:5", "ambix:1"])
def test_so_they_do_for_a_chain_with_a_side_chain(speakers, engine, stock):
    chain = ["highpass(300)", "compress(-45, 10, by=key)", "delay(0.1, 0.3)", "room(0.5)"]
    layers = {
        "a": CLOUD | {"at": 0.4, "effects": chain, "fade_out": 1},
        "key": {"model": "sieve rhythm", "duration": 3, "at": 2.5, "mute": True},
        "send": {"model": "audio", "file": "layer(a)", "effects": "pitch(7)", "gain": -9},
    }
    keys = {"effects": ["compress(-40, by=a)", "limiter(-30)"], "gain": "line(0, -6)"}
    recipe = x.Piece(layers=layers, speakers=speakers, seed=1, sr=SR, reverb=0.2, **keys)
    check_together(recipe, engine, stock)
    check_together(recipe.with_(loudness=-30), engine, stock)


def test_effects_go_on_after_a_composers_own(engine, stock):
    chain = ["room(0.3)", "csound(echo.orc, share=1)", "delay(0.2)"]
    check_together(piece({"effects": chain}, effects=chain), engine, stock)


def test_every_effect_reads_back_as_it_was_stored():
    recipe = x.Knet(effects=list(SETTINGS.values()), seed=1)
    assert x.Knet(**recipe.stored()) == recipe
    x.render(recipe, "kept/a.toml")
    assert 'convolve(\\"../response.wav\\"' in Path("kept/a.toml").read_text()
    assert x.load("kept/a.toml").stored() == recipe.stored()


@pytest.fixture
def noise():
    samples = np.random.default_rng(1).uniform(-0.4, 0.4, 6 * SR + 7).astype(np.float32)
    soundfile.write("noise.wav", samples, SR, "FLOAT")
    return samples


@pytest.mark.parametrize(
    "source", ["recording", "program", "long blocks", "screens", "tape", "grains"]
)
def test_so_they_do_for_every_kind_of_source(source, noise, engine, stock):
    Path("a.orc").write_text(TONE)
    keys = {"sr": SR, "seed": 1, "gain": -3, "effects": "lowpass(line(3000, 300)), delay(0.1)"}
    recipe = {
        "recording": x.Audio("noise.wav", **keys),
        "program": x.Instrument("a.orc", duration=6, **keys),
        "long blocks": x.Gendy(duration=6, voices=1, **keys),
        "screens": x.Analogique(screens=12, **keys),
        "tape": x.Audio("noise.wav", reverse=True, speed="line(1, 0.7)", **keys),
        "grains": x.Grains("noise.wav", duration=6, transpose="-5:5", **keys),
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


@pytest.mark.parametrize("model", ["gendy", "analogique", "knet", "grains"])
def test_nor_does_a_longer_tail_or_a_send(model):
    def rendered(effects, gain=0):
        short = {"screens": 2} if model == "analogique" else {"duration": 1}
        layers = {
            "a": {"model": model, "effects": effects, "gain": gain, **short},
            "b": {"model": "audio", "file": "layer(a)", "reverse": True},
        }
        take = x.render(x.Piece(layers=layers, seed=1, sr=SR), "a.wav")
        return take.report()["rendered"]

    assert rendered([]) == ["a"]
    assert rendered("delay(0.1)") == rendered("delay(0.4, 0.5)") == rendered("room(1)", -6) == []


def test_the_same_effect_on_the_same_sound_is_not_run_again(own_cache):
    effects = "room(0.3), csound(echo.orc, share=1), delay(0.1)"
    first = x.render(piece({"effects": effects})).audio
    kept = set(own_cache.iterdir())
    softer = x.render(piece({"effects": effects, "gain": -6}, solo="a")).audio
    assert set(own_cache.iterdir()) == kept
    assert np.allclose(softer[2 * SR :], first[2 * SR :] * 10 ** (-6 / 20), atol=1e-6)
    Path("echo.orc").write_text(ECHO.replace("0.2", "0.3"))
    assert not np.array_equal(x.render(piece({"effects": effects})).audio, first)


@pytest.mark.parametrize("model", [x.Knet, x.Gendy, x.Walk])
def test_an_effect_that_is_not_mixed_in_leaves_the_sound_as_it_was(model):
    plain = x.render(model(duration=1.3, seed=1, gain=-3)).audio
    wet = x.render(model(duration=1.3, seed=1, gain=-3, effects="delay(0.123, mix=0)")).audio
    assert len(wet) > len(plain) and np.abs(wet[: len(plain)] - plain).max() < 1e-6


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
        ("delay(0.3, feedback=1)", "at 1 the echoes would never die away"),
        ("delay(0.3, line(0, -1.2))", "at 1.2 the echoes would never die away"),
        ("delay(0.3, 0.5 + line(0, 0.6))", "at 1.1 the echoes would never die away"),
        ("delay(20, 0.99)", "seconds of ringing on is past the limit of 600"),
        ("convolve(gone.wav)", "gone.wav: cannot be read"),
        ("convolve(layer(a))", "layer(a) has a meaning only inside a piece"),
        ("compress(-20, by=drums)", "layer(drums) has a meaning only inside a piece"),
        ("freeze(10m)", "the sound has ended by then"),
        ("resonate(1@0 by 25c, C1:C8)", "past the limit of 128"),
        ("resonate(major, C#4:C#4)", "the scale has no pitch in it"),
        ("csound(echo.orc, shar=1)", 'no channel "shar"; did you mean "share"'),
        ("csound(echo.orc, instr=2)", "choose from 1"),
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


@pytest.mark.parametrize("place", ["alone", "layer", "piece"])
def test_the_tail_of_an_effect_follows_the_ring_of_a_composers_instrument(place, engine, stock):
    code = "0dbfs = 1\ninstr 1\n  xtratim 2\n  out oscili(0.2, 300)\nendin\n"
    keys, late = {"orc": code, "duration": 0.5, "tail": 0}, {"effects": "delay(3, mix=1)"}
    layer = {"model": "instrument", **keys, **(late if place == "layer" else {})}
    recipe = x.Piece(layers={"a": layer}, sr=SR, seed=1, **(late if place == "piece" else {}))
    recipe = x.Instrument(sr=SR, seed=1, **keys, **late) if place == "alone" else recipe
    audio = x.render(recipe, "a.csd", engine=engine).audio
    assert rms(audio[round(5.2 * SR) : round(5.4 * SR)]) > 0.01 > rms(audio[: 3 * SR])
    assert np.abs(stock("a.csd")[: len(audio)] - audio).max() < 1e-5


def test_the_file_after_a_composers_effect_is_named_for_its_layer_and_has_no_later_tail():
    layer = {"model": "gendy", "duration": 1, "effects": ["csound(echo.orc, share=1)", "delay(9)"]}
    x.render(x.Piece(layers={"pad": layer}, sr=SR, seed=1), "out/a.csd")
    (file,) = Path("out").rglob("*.wav")
    assert "pad" in file.name and 1 < soundfile.info(file).duration < 2


def test_a_passage_renders_only_the_notes_that_reach_it(own_cache):
    recipe = x.SievePitch(texture="cloud", duration=300, reverb=0, sr=SR, seed=1)
    x.render(recipe, from_=150, to=151).audio  # noqa: B018
    few = len(list(own_cache.iterdir()))
    x.render(recipe).audio  # noqa: B018
    assert len(list(own_cache.iterdir())) > 3 * few

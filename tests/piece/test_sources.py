"""Layers as the sources of other layers, mutes, pieces within pieces, and a piece's moving gain."""

import pickle
from pathlib import Path

import numpy as np
import pytest
import soundfile
from measure import events, peak_frequency, rms

import xencs as x

SR = 24000
GENDY = {"model": "gendy", "duration": 1, "voices": 2, "seed": 3}
KNET = {"model": "knet", "duration": 1, "reverb": 0}
SEND = {"model": "audio", "file": "layer(a)"}


def piece(keys=(), **layers):
    return x.Piece(layers=layers, **{"seed": 1, "sr": SR, **dict(keys)})


def heard(keys=(), **layers):
    return x.render(piece(keys, **layers)).audio


def same(first, second):
    """But for silence at the end."""
    both = min(len(first), len(second))
    rest = max(np.abs(each[both:]).max(initial=0) for each in (first, second))
    return np.abs(first[:both] - second[:both]).max() < 1e-6 > rest and rms(first) > 1e-4


@pytest.fixture
def tone():
    soundfile.write("tone.wav", 0.2 * np.sin(2 * np.pi * 440 * np.arange(8 * SR) / SR), SR, "FLOAT")
    return {"model": "audio", "file": "tone.wav"}


@pytest.mark.parametrize(
    ("keys", "place"),
    [({}, {"pan": "line(0, 1)"}), ({"speakers": "ring:5"}, {"azimuth": "circle(1)"})],
)
def test_a_send_is_its_layer_as_that_is_heard_when_and_where_it_is(keys, place):
    a = GENDY | place | {"at": 0.5, "gain": -6, "fade_in": 0.3, "effects": "delay(0.1)"}
    assert same(heard(keys, a=a | {"mute": True}, send=SEND), heard(keys, a=a))


def test_a_layer_can_be_played_at_another_time_in_part_or_from_another_place():
    plain, muted = heard(a=GENDY), GENDY | {"mute": True, "at": 9}
    part = heard(a=muted, b=SEND | {"at": 0, "offset": 0.2, "length": 0.4})
    assert same(part, plain[round(0.2 * SR) : round(0.6 * SR)])
    quad = {"speakers": "quad"}
    moved = heard(quad, a=GENDY | {"azimuth": 45, "mute": True}, b=SEND | {"azimuth": -135})
    assert same(moved * 2**0.5, heard(quad, a=GENDY | {"azimuth": -135}))  # From one loudspeaker.


def test_a_start_at_0_that_is_given_survives_in_files():
    recipe = piece(a=GENDY | {"at": 1}, b=SEND | {"at": 0}, c=SEND)
    x.render(recipe, "a.toml", "a.wav")
    for loaded in map(x.load, ("a.toml", "a.wav")):
        assert [track.start for track in loaded.score().tracks] == [1, 0, 1]


@pytest.mark.parametrize(
    "user",
    [
        lambda file: {"model": "grains", "file": file, "duration": 1},
        lambda file: {"model": "audio", "file": file, "speed": 0.7},
        lambda file: {"model": "audio", "file": file, "stretch": 2, "reverse": True},
        lambda file: {"model": "analogique", "recording": file, "screens": 1},
        lambda file: {"model": "analogique", "tapes": file, "screens": 1},
        lambda file: {"model": "tartyp", "input": file, "duration": 1},
        lambda file: {"model": "upic", "preset": "metastaseis", "duration": 1, "waveform": [file]},
        lambda file: KNET | {"effects": f'convolve("{file}", normalise=true)'},
    ],
    ids=["grains", "speed", "stretch", "recording", "tapes", "input", "waveform", "convolve"],
)
def test_a_layer_stands_wherever_a_recording_of_it_may(user):
    mono = {"channels": 1}
    source = GENDY | {"fade_in": 0.1, "fade_out": 0.1, "effects": "lowpass(1000), lowpass(1000)"}
    soundfile.write("a.wav", heard(mono, a=source)[:SR], SR, "FLOAT")
    recipe = piece(mono, b=user("layer(a)"), a=source | {"mute": True})
    ours, theirs = x.render(recipe, "b.wav").audio, heard(mono, b=user("a.wav"))
    both = min(len(ours), len(theirs))
    assert rms(ours[:both] - theirs[:both]) < 0.01 * rms(theirs)
    assert x.load("b.wav").stored() == recipe.stored()
    assert pickle.loads(pickle.dumps(recipe.score())).duration == recipe.score().duration


def test_a_composers_instrument_is_a_source_at_its_full_scale():
    Path("a.orc").write_text("instr 1\n  out oscil(8000, 440)\nendin\n")
    a = {"model": "instrument", "orc": "a.orc", "duration": 1}
    assert same(heard(a=a | {"mute": True}, b=SEND), heard(a=a))
    grains = heard(a=a | {"mute": True}, b={"model": "grains", "file": "layer(a)", "duration": 1})
    assert peak_frequency(grains, SR) == pytest.approx(440, abs=10) and np.abs(grains).max() < 1


def test_a_pad_ducks_only_under_each_return_of_a_muted_layer(tone):
    hit = tone | {"length": 0.5, "at": 2, "section": "A", "mute": True}
    pad = tone | {"at": 1, "effects": "compress(-34, ratio=1000, release=0.05, by=hit)"}
    audio = heard({"form": "A A"}, pad=pad, hit=hit)
    levels = [rms(audio[int(at * SR) :][: SR // 5]) for at in (1.5, 2.2, 3.5, 4.7, 6)]
    assert 20 * np.log10(np.array(levels) / 0.2 * 2**0.5) == pytest.approx(
        [0, -20, 0, -20, 0], abs=0.3
    )


def test_a_section_may_use_the_sound_of_another():
    audio = heard(a=GENDY | {"section": "A"}, b=SEND | {"section": "B", "at": 0})
    assert same(audio[SR:], audio[:SR])


def test_a_muted_layer_is_not_heard_or_written_and_does_not_lengthen_the_piece():
    muted = KNET | {"duration": 5, "mute": True}
    assert np.array_equal(heard(a=GENDY, b=muted), heard(a=GENDY))
    recipe = piece(a=KNET, b=muted, c=KNET | {"after": "b"})
    assert set(events(recipe)["layer"]) == {"a", "c"} and recipe.score().tracks[-1].start == 5
    assert same(heard({"solo": "b"}, a=GENDY, b=muted), heard(b=muted | {"mute": False}))
    assert [path.name for path in x.render(recipe).save_stems("s.wav")] == ["s-a.wav", "s-c.wav"]
    assert "mute" not in piece(a=KNET).stored()["layers"]["a"]


@pytest.mark.parametrize(
    ("layers", "words"),
    [
        ({"a": SEND}, 'circle: "a" needs "a"'),
        ({"a": GENDY | {"effects": "compress(-9, by=b)"}, "b": SEND}, "in a circle"),
        ({"a": {"model": "analogique", "recording": "layer(b)"}, "b": SEND}, "in a circle"),
        ({"aa": GENDY, "b": SEND}, 'no layer "a"; choose from aa, b'),
        ({"a": GENDY, "b": SEND | {"offset": 5}}, 'layer "b", offset: the file ends at 1'),
    ],
)
def test_a_source_that_cannot_be_is_refused(layers, words):
    with pytest.raises(x.InputError, match=words):
        piece(**layers).score()


def test_tails_do_not_move_what_follows_and_a_fade_out_leaves_them(tone):
    a = tone | {"length": 2, "fade_out": 1, "effects": "delay(3, mix=1)"}
    recipe = piece(a=a, b=KNET | {"after": "a"})
    assert recipe.score().tracks[1].start == 2
    faded = heard(a=tone | {"length": 2, "fade_out": 1})
    assert np.abs(heard(a=a)[3 * SR : 5 * SR] - faded[: 2 * SR]).max() < 1e-3


def test_a_pieces_gain_may_move_and_comes_before_its_effects(tone):
    layers = {"a": tone | {"at": 2, "fade_in": 6}}
    moving, plain = heard({"gain": "line(0, -40)"}, **layers), heard(**layers)
    wanted = plain[:, 0] * 10 ** (-2 * np.minimum(np.arange(len(plain)) / SR / 10, 1))
    assert np.abs(moving[:, 0] - wanted).max() < 3e-4
    limited = heard({"gain": 12, "effects": "limiter(-6)"}, **layers)
    assert np.abs(limited).max() == pytest.approx(10 ** (-6 / 20))
    notes = [events(piece({"gain": gain}, a=KNET)) for gain in ("line(-20, -20)", 0)]
    assert np.allclose(notes[0]["amplitude"], notes[1]["amplitude"] / 10)
    assert piece({"gain": "-3 dB"}, a=KNET).gain == -3


INNER = """gain = 9
reverb = 0.3
effects = ["saturate(20)"]
[layers.x]
model = "knet"
duration = 1
[layers.y]
model = "gendy"
duration = 1
at = 0.5
"""
GROUP = {"model": "piece", "file": "parts/inner.toml"}


@pytest.fixture
def inner():
    Path("parts").mkdir()
    (path := Path("parts/inner.toml")).write_text("seed = 7\n" + INNER)
    return path


@pytest.mark.parametrize("speakers", [None, "ring:4"])
def test_a_piece_is_a_layer_with_its_own_effects_before_the_layers(inner, speakers, engine, stock):
    alone = x.render(inner, sr=SR, speakers=speakers, engine=engine).audio
    recipe = piece(
        {"speakers": speakers}, g=GROUP | {"at": 1, "gain": -20, "effects": "delay(1, mix=1)"}
    )
    audio = x.render(recipe, "a.csd", engine=engine).audio
    assert np.abs(audio[2 * SR :][: len(alone)] * 10 - alone).max() < 1e-5 < rms(alone)
    assert np.abs(stock("a.csd")[: len(audio)] - audio).max() < 1e-5


def test_it_can_be_placed_as_a_whole(inner):
    audio = heard({"speakers": "quad"}, g=GROUP | {"azimuth": 45, "extent": 0})
    assert sum(rms(channel) > 1e-6 for channel in audio.T) == 1


def test_it_keeps_its_own_seed_unless_it_has_none_or_is_given_one(inner):
    def pitches(**keys):
        table = events(piece(g=GROUP | keys, h=GROUP | keys | {"after": "g"}))
        return [table["frequency"][table["layer"] == f"{name}: y"].tolist() for name in "gh"]

    first, again = pitches()
    assert first == again != pitches(seed=8)[0] and pitches(seed=7) == [first, first]
    inner.write_text(INNER)
    assert pitches() == pitches() and pitches()[0] != pitches()[1]


def test_an_output_holds_it_whole_and_a_piece_file_names_it(inner):
    recipe = piece(g=GROUP, h=x.Piece(layers={"a": x.Knet(duration=1)}))
    audio = x.render(recipe, "a.wav", "a.toml").audio
    assert 'file = "parts/inner.toml"' in Path("a.toml").read_text()
    assert np.array_equal(x.render("a.toml").audio, audio)
    inner.unlink()
    assert np.array_equal(x.render("a.wav").audio, audio)


def test_its_layers_are_written_for_the_same_players_as_if_they_were_the_outer_ones():
    line = {"model": "walk", "players": "violin", "duration": 4, "seed": 1}
    section = x.Piece(layers={"a": line, "b": line | {"after": "a"}, "t": GENDY})
    keys = {"players": "violin", "playable": True}
    nested = piece(keys, first=section, again=x.Layer(section, after="first"))
    flat = piece(keys, **{str(n): line | {"at": 4 * n} for n in range(4)})
    (ours,), (theirs,) = (each.score().listing.people() for each in (nested, flat))
    starts = [np.concatenate([p.notes["start"] for p in each.parts]) for each in (ours, theirs)]
    assert np.allclose(*starts) and len(nested.score().listing.tapes()) == 2
    whole, players, tape = (x.render(nested, only=only).audio for only in (None, "players", "tape"))
    assert same(players + tape, whole) and not tape[2 * SR : 7 * SR].any()


def test_pieces_in_a_circle_are_refused_and_a_fault_within_is_named(refused, inner):
    Path("a.toml").write_text('[layers.g]\nmodel = "piece"\nfile = "parts/inner.toml"\n')
    inner.write_text('[layers.h]\nmodel = "piece"\nfile = "../a.toml"\n')
    assert 'circle: "inner.toml" holds "a.toml" holds "inner.toml"' in refused("render a.toml")
    inner.write_text('[layers.h]\nmodel = "knet"\nduratoin = 3\n')
    assert 'inner.toml, line 3, layer "h"' in refused("render a.toml")


def test_what_only_a_take_can_have_is_warned_of(inner):
    inner.write_text("loudness = -20\nto = 0.5\n" + INNER)
    with pytest.warns(x.XencsWarning, match="inner.toml is a layer here, so its to, loudness"):
        assert piece(g=GROUP).score().duration > 3


@pytest.mark.parametrize("own", [{}, {"effects": "delay(5, mix=0)"}])
@pytest.mark.parametrize("is_piece", [True, False])
def test_a_piece_or_a_send_fades_out_with_its_music_and_not_with_its_tail(tone, is_piece, own):
    a = tone | {"length": 2, "effects": "room(3, mix=0)"}
    b = {"model": "piece", "file": piece(a=a)} if is_piece else SEND
    faded = heard(a=a | {"mute": True}, b=b | own | {"fade_out": 1})
    wanted = heard(a=tone | {"length": 2, "fade_out": 1})
    assert np.abs(faded[: 2 * SR] - wanted[: 2 * SR]).max() < 1e-3 > np.abs(faded[2 * SR :]).max()


@pytest.mark.parametrize(
    "keys",
    [{"channels": 1}, {"channels": 2}, *({"speakers": s} for s in ("stereo", "quad", "ambix:1"))],
)
def test_a_layer_in_the_middle_is_as_loud_a_source_in_any_hall(tone, keys):
    a = tone | {"length": 1, "mute": True} | ({"azimuth": 0} if "speakers" in keys else {})
    b = {"model": "grains", "duration": 1, "file": "layer(a)"}
    ours, theirs = heard(keys, a=a, b=b), heard(keys, b=b | {"file": "tone.wav", "length": 1})
    assert rms(ours) == pytest.approx(rms(theirs), rel=0.01)


def test_a_passage_may_be_named_after_a_piece_or_a_muted_layer(inner):
    recipe = piece(g=GROUP | {"at": 2}, m=GENDY | {"at": 1, "mute": True})
    assert recipe.with_(from_="m", to="g").score().listing.passage == (1, 2)
    assert recipe.with_(from_="g: y", to="end of g").score().listing.passage == (2.5, 3.5)


def test_a_steady_gain_says_that_it_replaces_one_that_moves():
    with pytest.warns(x.XencsWarning, match=r'give "line\(\[0, -30\]\) - 3"'):
        x.render(piece({"gain": "line(0, -30)"}, a=KNET), gain=-3)


def test_names_with_spaces_can_be_told_apart_in_the_summary(xencs):
    x.render(piece(**{"low drums": KNET, "pad": KNET}), "a.toml")
    assert "low drums, pad" in xencs("render a.toml -o a.csv").out


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('[layers.b]\nmodel = "grains"\nfile = "Low Drums"', 'write layer("Low Drums")'),
        ('[layers.b]\nmodel = "audio"\nfile = "tone.wav"\nreverb = 0.3', '["room(2)"]'),
        ('effects = ["reverb(3)"]', 'did you mean "room"'),
        ("fade_out = 2", "fade_out: belongs to a layer"),
        ('solo = "low drums"', 'did you mean "Low Drums"'),
        ("[layers.Été]", '[layers."Été"]'),
        ("[layers.high drums]", '[layers."high drums"]'),
        ("to = 1:30", 'put it in quotes: "1:30"'),
    ],
)
def test_a_newcomers_slip_is_told_its_cure(refused, tone, text, words):
    Path("a.toml").write_text(f'{text}\n[layers."Low Drums"]\nmodel = "knet"\n', "utf-8")
    assert words in refused("render a.toml")


def test_a_pieces_gain_moves_over_its_music_and_not_over_its_tail(tone):
    a = tone | {"length": 2, "effects": "room(9, mix=0)"}
    moving, plain = heard({"gain": "line(0, -40)"}, a=a), heard(a=a)
    end = slice(2 * SR - 600, 2 * SR - 300)
    assert rms(moving[end]) / rms(plain[end]) == pytest.approx(0.01, rel=0.06)


@pytest.mark.parametrize("effects", [[], "saturate(3)"])
def test_the_table_of_a_layer_follows_its_models_own_gain(effects):
    def amplitudes(**keys):
        return events(piece(a=x.Layer(x.Knet(duration=1, effects=effects, **keys))))["amplitude"]

    assert np.allclose(amplitudes(gain=-20), amplitudes() / 10)


def test_the_layers_of_an_inner_piece_end_where_they_lie_in_the_outer_one():
    inner = piece(t=GENDY | {"at": 2}, k=KNET | {"at": 4})
    listing = piece(g={"model": "piece", "file": inner, "at": 5}).score().listing
    (tape,) = listing.tapes()
    assert (tape.start, tape.end) == pytest.approx((7, 8), abs=0.01)
    assert listing.insets[-1].end == pytest.approx(10, abs=0.01)


def test_a_send_of_a_layer_that_is_a_recording_keeps_its_channels_apart():
    soundfile.write("left.wav", np.outer(np.sin(np.arange(SR)), [0.2, 0]), SR, "FLOAT")
    left, right = heard(a={"model": "audio", "file": "left.wav", "mute": True}, b=SEND).T
    assert rms(left) > 0.1 and not right.any()

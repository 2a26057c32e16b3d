import subprocess
from pathlib import Path

import numpy as np
import pytest
import soundfile
from hypothesis import given, settings
from hypothesis import strategies as st
from measure import cents, mono, peak_frequency, rms
from scipy import signal
from tiny_font import LENGTH, write_font

from xencs import InputError, Notes, Walk, XencsWarning, render

SR, KEYS, VELOCITIES = 44100, 43, 44
PLAIN = [(440, {})]
KIT = [(1000, {KEYS: 36 + (36 << 8), 58: 36}), (3000, {KEYS: 38 + (38 << 8), 58: 38})]
# Each preset is off by an interval of its own, which tells which one was played.
PRESETS = {(0, 40): PLAIN, (0, 41): [(660, {})], (0, 45): [(880, {})], (0, 0): [(550, {})]}


@pytest.fixture(autouse=True)
def font():
    write_font("a.sf2", {**PRESETS, (128, 0): KIT})


def notes(text, **values):
    Path("a.csv").write_text(text)
    return Notes("a.csv", **{"soundfont": "a.sf2", "reverb": 0, "seed": 1} | values)


def heard(audio, start, end):
    return peak_frequency(mono(audio)[round(start * SR) : round(end * SR)], SR)


def test_microtones_glissandi_and_swells(engine):
    head = "start,duration,pitch,timbre,glide,level_start,level_middle,level_end\n"
    rows = "0,1,69.37,arco,,1,1,1\n2,2,57,arco,440,1,1,1\n5,2,69,arco,,0.1,0.316,1\n"
    take = render(notes(head + rows), engine=engine)
    audio = mono(take.audio)
    assert cents(heard(audio, 0, 1), 440 * 2 ** (0.37 / 12)) < 0.5
    assert cents(heard(audio, 2.95, 3.05), 311.13) < 5
    rise = rms(audio[int(6.45 * SR) : int(6.55 * SR)]) / rms(audio[int(5.45 * SR) : int(5.55 * SR)])
    assert 20 * np.log10(rise) == pytest.approx(10, abs=0.3)
    assert 0.05 < take.peak < 1 and rms(audio[-60:]) < 0.001
    # A loop that did not join would click.
    assert np.abs(np.diff(audio[1000:40000], 2)).max() < 0.005 * take.peak


def test_a_walk_slides_as_it_does_on_our_own_sine(engine):
    write_font("sine.sf2", {(0, 79): PLAIN})
    walk = Walk(duration=3, voices=1, timbre="sine", reverb=0, seed=2)
    assert any(part.name == "phrases" for part in walk.score().parts)
    own, sampled = (
        render(walk.with_(soundfont=f), engine=engine).audio for f in (None, "sine.sf2")
    )
    for at in np.arange(0.2, 2.8, 0.4):
        assert cents(heard(sampled, at, at + 0.05), heard(own, at, at + 0.05)) < 10


@pytest.mark.parametrize(
    ("part", "timbre", "values", "frequency"),
    [
        ("a", "arco", {}, 440),
        ("Viola II", "arco", {}, 660),
        ("a", "arco", {"players": "viola"}, 660),
        ("Viola", "pizzicato", {}, 880),
        ("Viola", "piano", {}, 550),
        ("a", "snare", {}, 3000),
    ],
)
def test_the_preset_follows_the_player_or_the_timbre(part, timbre, values, frequency):
    recipe = notes(f"start,duration,pitch,part,timbre\n0,0.5,69,{part},{timbre}\n", **values)
    assert cents(heard(render(recipe).audio, 0, 0.4), frequency) < 3


def test_each_note_has_its_own_drum():
    audio = render(notes("start,duration,pitch,drum\n0,0.5,50,36\n1,0.5,50,38\n")).audio
    assert cents(heard(audio, 0, 0.4), 1000) < 3 and cents(heard(audio, 1, 1.4), 3000) < 3


def test_force_chooses_among_zones_and_layers_sound_together():
    loud = {VELOCITIES: 90 + (127 << 8)}
    write_font("a.sf2", {(0, 40): [(440, {VELOCITIES: 89 << 8}), (660, loud), (990, loud)]})
    rows = "start,duration,pitch,timbre,dynamic\n0,1,69,arco,pp\n2,1,69,arco,ff\n"
    audio = mono(render(notes(rows)).audio)
    soft, hard = (np.abs(np.fft.rfft(audio[at : at + SR])) for at in (0, 2 * SR))
    assert np.flatnonzero(soft > soft.max() / 4).tolist() == [440]
    assert np.flatnonzero(hard > hard.max() / 4).tolist() == [660, 990]


def test_tuning_and_decay_are_those_of_fluidsynth(program):
    write_font("a.sf2", {(0, 0): [(440, {51: 2, 52: -30, 58: 64, 36: 2400, 37: 1000})]}, cents=17)
    ours = mono(render(notes("start,duration,pitch,timbre\n0,2,60,piano\n"), "a.mid").audio)
    options = ["-ni", "-R0", "-C0", "-r44100", "-O", "float", "-F", "f.wav", "a.sf2", "a.mid"]
    subprocess.run([program("fluidsynth"), *options], check=True, capture_output=True)
    theirs = soundfile.read("f.wav")[0].mean(axis=1)
    assert cents(heard(ours, 0, 1), heard(theirs, 0, 1)) < 1.5
    falls = [20 * np.log10(rms(x[4000:8000]) / rms(x[48100:52100])) for x in (ours, theirs)]
    assert falls[0] == pytest.approx(falls[1], abs=1.5)


def test_a_sample_is_tuned_as_it_asks_and_rises_through_its_attack():
    write_font("a.sf2", {(0, 40): [(440, {34: -1200})]}, cents=40)  # An attack of half a second.
    audio = mono(render(notes("start,duration,pitch,timbre\n0,1,69,arco\n")).audio)
    assert cents(heard(audio, 0.5, 1), 450.28) < 0.5
    first, half, full = (rms(audio[at : at + 980]) for at in (2000, 10535, 30000))
    assert (first / full, half / full) == pytest.approx((0.113, 0.5), abs=0.02)


def test_a_filter_that_leaps_open_does_not_click(engine):
    write_font("a.sf2", {(0, 40): [(440, {8: 4000, 11: 9000, 26: -9000})]})
    audio = render(notes("start,duration,pitch,timbre\n0,1,69,arco\n"), engine=engine).audio
    assert np.abs(audio[:2000]).max() < 1.2 * np.abs(audio[10000:]).max()


def test_a_piece_is_exported_for_stock_csound(xencs, stock, engine):
    write_font('odd $x; "é" <b>/b.sf2', {(0, 40): [(330, {})]})
    layer = (
        '[[layers]]\nmodel = "walk"\nduration = 2\ntimbre = "arco"\nname = "{}"\nsoundfont = {}\n'
    )
    odd = "'odd $x; \"é\" <b>/b.sf2'"
    Path("p.toml").write_text(
        "seed = 1\n" + layer.format("a", '"a.sf2"') + layer.format("b", odd), encoding="utf-8"
    )
    outcome = xencs(f"render p.toml --engine {engine} -o p.csd -o p.wav")
    assert outcome.status == 0, outcome.err
    audio = soundfile.read("p.wav", always_2d=True)[0]
    assert rms(audio) > 0.01 and np.abs(stock("p.csd") - audio).max() < 1e-3


def test_a_passage_is_cut_from_the_whole_and_the_cache_sees_new_samples():
    rows = "start,duration,pitch,timbre\n0,2,69,arco\n"
    whole = render(notes(rows)).audio
    passage = render(notes(rows, from_=1, to=1.5)).audio
    assert np.abs(passage[2000:20000] - whole[SR + 2000 : SR + 20000]).max() < 1e-6
    write_font("a.sf2", {**PRESETS, (0, 40): [(-440, {})], (128, 0): KIT})
    assert np.abs(render(notes(rows)).audio + whole).max() < 1e-4


def test_installed_fonts_are_found(xencs, refused, monkeypatch, tmp_path):
    for name in ("XDG_DATA_HOME", "XDG_DATA_DIRS", "HOME"):
        monkeypatch.setenv(name, str(tmp_path))
    assert "apt install" in refused("walk --soundfont auto")
    assert "apt install" in " ".join(xencs("doctor").out.split())
    write_font("soundfonts/Wide.sf2", PRESETS)
    write_font("sounds/sf2/Large.sf2", {(0, 0): PLAIN * 9})
    assert xencs("doctor --json").json["soundfonts"] == ["Large", "Wide"]
    assert Walk(soundfont="auto").stored()["soundfont"] == "Wide"
    assert "--soundfont Large" in Walk(soundfont="large").command()
    assert "there are Large, Wide" in refused("walk --soundfont other")


def test_what_is_wrong_is_said(refused):
    write_font("a.sf3", PRESETS, version=3)
    Path("short.sf2").write_bytes(Path("a.sf2").read_bytes()[:-100])
    Path("text.sf2").write_text("no font")
    write_font("pitched.sf2", PRESETS)
    for line, cause in {
        "a.sf3": "compressed",
        "short.sf2": "cut short",
        "text.sf2": "not a SoundFont",
        "./none.sf2": "cannot be read",
        "a.sf2 --timbre flute": "no preset 73",
        "a.sf2 --timbre cowbell": "nothing on key 56",
        "pitched.sf2 --timbre snare": "no drum kit",
    }.items():
        assert cause in refused(f"walk --duration 2 -o a.csd --soundfont {line}")
    write_font("one.sf2", {(0, 5): PLAIN})
    with pytest.warns(XencsWarning, match="only one instrument"):
        Walk(duration=2, soundfont="one.sf2").score()


@settings(max_examples=80, derandomize=True, deadline=None)
@given(st.dictionaries(st.integers(1, 900), st.integers(0, 255), min_size=1, max_size=12))
def test_a_damaged_font_is_refused_or_plays_at_a_finite_level(changes):
    data = bytearray(Path("a.sf2").read_bytes())
    for place, byte in changes.items():
        data[-place] = byte
    Path("b.sf2").write_bytes(data)
    try:
        score = Walk(duration=1, timbre="arco", soundfont="b.sf2", seed=1).score()
    except (InputError, XencsWarning) as error:
        assert "b.sf2" in str(error)
    else:
        assert 0 < score.gain < 100 and score.duration < 10


def flute(generators, engine="auto", pitch=76, seconds=1, **shape):
    write_font("a.sf2", {(0, 73): [(440, generators)]}, **shape)
    recipe = notes(f"start,duration,pitch,timbre\n0,{seconds},{pitch},flute")
    return mono(render(recipe, engine=engine).audio)


@pytest.mark.parametrize(
    "loop", [(1012, 4362), (1000, LENGTH), (1000, LENGTH + 1), (0, LENGTH + 999), (-1, 50)]
)
def test_a_loop_has_no_seam_wherever_it_ends(engine, loop):
    generators = {2: loop[0]} if loop[0] < 0 else {}
    audio = flute(generators, engine, loop=(max(loop[0], 0), loop[1]))[4000:40000]
    hertz, power = signal.periodogram(audio.astype(float), SR, ("kaiser", 14), detrend=False)
    assert power[np.abs(hertz - 659.3) > 30].sum() < 1e-8 * power.sum()
    assert rms(audio[-2000:]) == pytest.approx(rms(audio[:2000]), rel=0.01)


def test_a_loop_that_lasts_until_the_release_is_left_then(engine):
    audio = flute({54: 3, 38: 3600}, engine, pitch=57, loop=(100, 600), change=700)
    assert cents(heard(audio, 0.5, 1), 220) < 1 and cents(heard(audio, 1.1, 1.3), 440) < 1
    assert 1.33 < np.flatnonzero(np.abs(audio) > 0.01)[-1] / SR < 1.4 and len(audio) < 1.5 * SR
    assert np.abs(np.diff(audio[int(0.9 * SR) : int(1.1 * SR)], 2)).max() < 0.04 * audio.max()


def test_a_zone_may_fix_its_key():
    assert cents(heard(flute({46: 57}), 0, 1), 220) < 1


@pytest.mark.parametrize(
    ("generators", "told"),
    [
        ({7: -100, 6: 20}, "bends of a semitone or more"),
        ({33: -2400}, "delayed attacks"),
        ({47: 0}, "fixed velocities"),
        ({2: 3000}, "loops that lie outside their sample"),
    ],
)
def test_what_is_not_applied_is_named(generators, told):
    with pytest.warns(XencsWarning, match=rf"^a.sf2: left out: {told} \(1\)$"):
        flute(generators)


def test_the_saxophone_of_the_commonest_font_does_not_click(program):
    program("fluidsynth")  # It comes with that font here.
    audio = mono(
        render(notes("start,end,pitch,part\n0,3,74,Alto Saxophone", soundfont="TimGM6mb")).audio
    )
    treble = signal.sosfiltfilt(signal.butter(8, 15000, "high", fs=SR, output="sos"), audio)
    assert np.abs(treble[SR : int(2.7 * SR)]).max() < 10 ** (-42 / 20) * np.abs(audio).max()


def test_on_windows_its_path_must_have_an_ascii_form(monkeypatch):
    write_font("flûte.sf2", PRESETS)
    recipe = notes("start,end,pitch,timbre\n0,1,69,arco", soundfont="flûte.sf2")
    monkeypatch.setattr("xencs.base.scratch._NEEDS_ASCII", True)
    with pytest.raises(InputError, match=r"flûte\.sf2: Csound cannot open it on Windows"):
        recipe.score()
    monkeypatch.setattr("xencs.base.scratch._short_name", lambda name: name.replace("flûte", "a"))
    assert "/a.sf2" in render(recipe).csd

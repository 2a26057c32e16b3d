"""Composers' own orchestras. Each folder of fixtures/orchestras is an example of one kind."""

import os
import shutil
from pathlib import Path

import numpy as np
import pytest
import soundfile
from measure import band_share, peak_frequency, rms

import xencs as x

CASES = Path(__file__).parents[1] / "fixtures" / "orchestras"
PLAY = "instrument a.orc --duration 1 --pace 1 --seed 1"
PIECE = "render p.toml"
TONE = "instr 1\n out poscil:a(p4, p5)\nendin\n"


def tone(path, hertz, sr=44100):
    Path(path).parent.mkdir(exist_ok=True, parents=True)
    soundfile.write(path, 0.25 * np.sin(2 * np.pi * hertz * np.arange(sr) / sr), sr)


def one_note(orc, **more):
    return x.Instrument(orc, **{"duration": 1, "pace": 1, "seed": 1} | more)


@pytest.mark.parametrize(
    ("case", "line", "hertz", "decibels", "seconds"),
    [
        ("call-piece-wrong-layer", PIECE, [300], -12, None),
        ("call-schedkwhen", PLAY, [300], -12, 2),
        ("call-subinstr", PLAY, [300], -12, 2),
        ("classic-release-burst", PLAY, [330], -12, 3),
        ("instr-comment", PLAY, [330], -12, 2),
        ("instr-explicit-0dbfs", PLAY, [330], -12, 2),
        ("instr-giGain", PLAY, [330], -6, 2),
        ("instr-implicit-0dbfs", PLAY, [330], -12, 2),
        ("instr-ksmps1", PLAY, [441], -12, 2),
        ("instr-number-list", f"{PLAY} --instr 2", [400], -12, 2),
        ("instr-relative-file", PLAY.replace("a.orc", "s/a.orc"), [500], -12, 2),
        ("instr-release", f"{PLAY} --gain=-40", [330], -52, 4),
        ("instr-score-tables", PLAY.replace("orc", "csd"), [330, 660], -12, 2),
        ("instr-setksmps", PLAY, [330], -12, 2),
        ("instr-string-field", f'{PLAY} --fields "abc"', [300], -12, 2),
        ("piece-release", PIECE, [330], -46, 4),
        ("piece-scoreline-string", PIECE, [330], -12, None),
        ("render-0dbfs", "render a.csd", [330], -12, 1),
        ("render-gain-advice", "render a.csd --gain=-6", [330], -18, 1),
        ("render-orc-sco", "render a.orc", [330], -12, 1),
        ("twice-tables", PIECE, [300, 700], -6, 2),
        ("twice-zak", PIECE, [330], -6, 2),
    ],
    ids=lambda value: value if isinstance(value, str) and " " not in value else "",
)
def test_a_case(xencs, engine, stock, case, line, hertz, decibels, seconds):
    shutil.copytree(CASES / case, ".", dirs_exist_ok=True)
    tone("s/t.wav", 500)
    has_recipe = not case.startswith("render")
    outcome = xencs(f"{line} -o x.wav --engine {engine}", *["-o", "x.csd"] * has_recipe)
    assert (outcome.status, outcome.err) == (0, "")
    audio, sr = soundfile.read("x.wav", always_2d=True)
    start = audio[: sr // 2]
    assert band_share(start, sr, [(f - 20, f + 20) for f in hertz]) > 0.99
    assert all(band_share(start, sr, [(f - 20, f + 20)]) > 0.03 for f in hertz)
    heard = audio if seconds else start
    assert 20 * np.log10(np.abs(heard).max()) == pytest.approx(decibels, abs=0.1)
    assert len(audio) / sr == pytest.approx(seconds or len(audio) / sr, abs=0.01)
    if has_recipe:
        assert np.abs(stock("x.csd") - audio).max() < 1e-6


def test_an_instrument_named_like_an_opcode_sounds_as_it_does_alone(engine):
    shutil.copytree(CASES / "piece-instr-named-like-opcode", ".", dirs_exist_ok=True)
    piece = x.load("p.toml").with_layer("a", seed=1).with_layer("b", seed=1)
    alone = x.Take(one_note("a.orc"), engine=engine).audio
    assert rms(alone) > 0.01
    assert np.abs(x.Take(piece, engine=engine).audio[: len(alone)] - 2 * alone).max() < 1e-6


def test_csound_7_syntax(xencs, engine):
    shutil.copytree(CASES / "cs7-auto", ".", dirs_exist_ok=True)
    shutil.copytree(CASES / "cs7-global", "two")
    outcome = xencs(f"{PLAY} --engine {engine}")
    if engine == "ctcsound":
        assert outcome.status == 1 and "a.orc, line 3" in outcome.err
        assert "try --engine bundled" in outcome.err
    else:
        audio = x.render("two/p.toml", engine=engine).audio[:22050]
        assert [round(band_share(audio, 44100, [(f - 20, f + 20)]), 2) for f in (300, 700)] == [
            0.5
        ] * 2


@pytest.mark.parametrize(
    "code",
    [
        (CASES / "instr-seed0" / "a.orc").read_text(),
        "instr 1\n seed 0\n out poscil:a(0.25, random:i(200, 900))\nendin\n",
        "#define S #0#\nseed $S\ninstr 1\n out poscil:a(0.25, random:i(200, 900))\nendin\n",
        "instr 1\n a1 rand 0.2, 2 ; from the clock\n out a1\nendin\n",
        "instr 1\n out rnd31:a(0.2, 0)\nendin\n",
    ],
    ids=range(5),
)
def test_chance_follows_the_takes_seed(engine, code):
    a, b, c = (
        x.Take(one_note(code, seed=seed, pace=0.5), engine=engine, cache=False).audio
        for seed in (1, 1, 2)
    )
    assert np.array_equal(a, b) and not np.array_equal(a, c)
    assert not np.array_equal(a[:10000], a[22050:32050])


def test_full_scale_is_told_stored_and_can_be_settled(xencs, refused):
    Path("a.orc").write_text(TONE)
    for fields, more, scale, peak in (
        ("0.5,440", "", 1, 0.5),
        ("8192,440", "", 32768, 0.25),
        ("line(0,8192),440", "--pace 0.01", 32768, 0.25),
        ("8192,440", "--gain -90", 1, 0.259),
        ("1000,440", "--gain -40", 32768, 0.0003),
    ):
        report = xencs(f"{PLAY} --fields {fields} {more} -o a.wav --json").json
        assert report["full_scale"] == scale
        assert x.load("a.wav").full_scale == (None if fields == "0.5,440" else scale)
        assert report["peak"] == pytest.approx(peak, rel=0.02)
    assert "taken as 32768" in xencs(f"{PLAY} --fields 8192,440").out
    assert xencs(f"{PLAY} --fields 50,440 --full-scale 100 --json").json["peak"] == pytest.approx(
        0.5, 0.01
    )
    piece = x.Piece(layers={"a": one_note(TONE, fields="8192, 440")})
    assert x.render(piece, "b.wav").report()["full_scale"] == {"a": 32768}
    assert x.load("b.wav").layers["a"].recipe.full_scale == 32768
    Path("a.orc").write_text(f"0dbfs = 1\n{TONE}")
    assert "sets its own" in refused(f"{PLAY} --full-scale 32768")


def test_an_old_orchestra_just_plays_and_can_be_listed(xencs):
    Path("old.orc").write_text(
        "sr = 22050\nkr = 2205\nksmps = 10\n instr 3 ; helper\n endin\n"
        " instr 7\nipitch = cpspch(p5)\na1 oscili p4, ipitch, p6\n out a1\n endin\n"
    )
    Path("old.sco").write_text(
        "#define AMP #8192#\nf2 0 4096 10\n  1 ; goes on\ni7 0 .5 $AMP 8.09 2\n"
        "i . + 1 [4096*2] 9.09\ns\nf2 0 4096 10 0 1\ne\ni7 0 9 1 1 1\n"
    )
    assert xencs("instrument old.orc --duration 3 -o a.wav -o a.toml").err == ""
    audio, sr = soundfile.read("a.wav")
    assert sr == 44100 and np.abs(audio[500:20000]).max() == pytest.approx(0.25, abs=0.005)
    notes = [audio[round(at * sr) :][:15000] for at in (0, 0.6, 1.1, 1.6)]
    assert [round(peak_frequency(note, sr)) for note in notes] == [440, 880, 880, 440]
    listed = xencs("orchestra old.orc --json").json
    assert listed["instruments"][1]["fields"][2] == {
        "field": "p5",
        "name": "ipitch",
        "examples": ["8.09", "9.09"],
    }
    assert "instr 7  (old.orc, line 6)" in xencs("orchestra old.orc").out
    os.remove("old.orc"), os.remove("old.sco")
    for again in ("a.wav", "a.toml"):
        assert np.abs(x.render(again).audio[:, 0] - audio).max() < 1e-6


@pytest.mark.parametrize("folder", ["a:b", "c;d", "été n° 1"])
def test_no_folder_and_no_rc_file_changes_a_take(engine, folder, tmp_path, monkeypatch):
    tone(f"{folder}/t.wav", 500)
    Path(folder, "more.inc").write_text('instr 1\n out diskin2:a("t.wav")\nendin\n')
    Path(folder, "a.orc").write_text('0dbfs = 1\n#include "more.inc"\n')
    Path(folder, "a.sco").write_text("i 1 0 1")
    sources = [
        one_note(f"{folder}/a.orc"),
        tmp_path / folder / "a.orc",
        x.Gendy(duration=9, seed=1),
    ]
    before = [x.render(source, engine=engine, cache=False).audio for source in sources]
    for name in (".csound6rc", ".csound7rc"):
        Path(folder, name).write_text("--sample-rate=22050 --control-rate=2205 --nchnls=2 -n")
    monkeypatch.chdir(folder)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / folder))
    for source, audio in zip(sources, before, strict=True):
        assert np.array_equal(x.render(source, engine=engine, cache=False).audio, audio)
    assert peak_frequency(before[0], 44100) == pytest.approx(500, abs=1)


def test_strings_are_fields(refused):
    tone("a b.wav", 300), tone("s/c.wav", 700)
    Path("a.orc").write_text("0dbfs = 1\ninstr 1\n Sfile = p4\n out diskin2:a(Sfile)\nendin\n")
    for field in (["a b.wav", "s/c.wav"], 'cycle("a b.wav", "s/c.wav")'):
        x.render(one_note("a.orc", pace=0.5, fields={"file": field}), "a.toml", "a.csv")
        halves = x.render("a.toml").audio[:44100].reshape(2, -1)
        assert [round(peak_frequency(half, 44100)) for half in halves] == [300, 700]
    assert "would misread" in refused(f'{PLAY} --fields "</CsScore>"')


def test_code_that_reads_files_or_the_clock_is_never_stale(engine):
    def redone(recipe):
        take = x.Take(x.Piece(layers={"a": recipe}), engine=engine)
        return round(peak_frequency(take.audio, 44100)), take.report()["rendered"]

    tone("t.wav", 300)
    Path("a.orc").write_text('0dbfs = 1\ninstr 1\n out diskin2:a("t.wav")\nendin\n')
    assert [redone(one_note("a.orc")) for _ in range(2)] == [(300, ["a"]), (300, [])]
    tone("t.wav", 700)
    assert redone(one_note("a.orc")) == (700, ["a"])
    clock = one_note("0dbfs = 1\ninstr 1\n iNow date\n out poscil:a(0.2, 300)\nendin\n")
    assert redone(clock) == redone(clock) == (300, ["a"])


def test_it_may_schedule_and_ring_up_to_a_limit(engine, stock):
    late = (
        "0dbfs = 1\ninstr 1\n schedule 2, 20, 1\nendin\ninstr 2\n out poscil:a(0.2, 300)\nendin\n"
    )
    piece = x.Piece(layers={"a": x.Layer(one_note(late), at=1)}, reverb=0.3)
    take = x.render(piece, "a.csd", engine=engine)
    assert len(take.audio) / 44100 == pytest.approx(23.6, abs=0.01)
    assert np.abs(stock("a.csd") - take.audio).max() < 1e-6
    passage = x.render(piece, from_=21.5, to=23, engine=engine).audio
    assert np.abs(passage - take.audio[948150:][: len(passage)]).max() < 1e-4 < passage.max()
    with pytest.warns(x.XencsWarning, match="still sounds 60 s after its tail"):
        assert x.Take(one_note(late.replace("20, 1", "0, -1")), engine=engine).audio.shape == (
            88200,
            1,
        )


def test_a_reverb_that_is_always_on_rings_out():
    code = "0dbfs = 1\ngaBus init 0\ninstr 1\n gaBus += poscil:a(0.1, 300)\nendin\n"
    code += "instr 9\n out reverb:a(gaBus, 3) / 4\n clear gaBus\nendin\n"
    audio = x.Take(one_note(code, always=9)).audio
    assert 4 < len(audio) / 44100 < 8 and np.abs(audio[-100:]).max() < 1e-5


def test_another_rate_is_resampled_without_aliases(engine, stock):
    code = (
        "sr = 96000\n0dbfs = 1\ninstr 1\n out poscil:a(0.2, 5000) + poscil:a(0.2, 30000)\nendin\n"
    )
    take = x.render(one_note(code), "a.csd", engine=engine)
    assert take.audio.shape == (88200, 1)
    assert band_share(take.audio[2000:42000], 44100, [(4950, 5050)]) > 0.99999
    assert np.abs(stock("a.csd") - take.audio).max() < 1e-6


def test_errors_cite_the_users_file_and_line_and_layer(xencs, engine):
    Path("lib").mkdir()
    Path("lib/x.inc").write_text("; a library\n\nopcode Fine, 0, 0\n a1 poscil 1, 1, 77\nendop\n")
    Path("p.toml").write_text('[layers.mine]\nmodel = "instrument"\norc = "a.csd"\nduration = 1')
    head = '<CsoundSynthesizer>\n<CsInstruments>\n\n#include "lib/x.inc"\ninstr 1\n'
    for code, place in (("Fine", "lib/x.inc, line 4"), ("a1 wobble 3", "a.csd, line 6")):
        Path("a.csd").write_text(f"{head} {code}\nendin\n</CsInstruments>\n</CsoundSynthesizer>")
        outcome = xencs(f"render p.toml --engine {engine}")
        assert outcome.status == 1 and place in outcome.err and 'layer "mine"' in outcome.err
        assert "xencs-" not in outcome.err


def test_a_crash_is_an_error_of_its_layer(engine):
    code = "0dbfs = 1\nopcode Deep, 0, 0\n Deep\nendop\ninstr 1\n Deep\n out a(0)\nendin\n"
    piece = x.Piece(layers={"fine": x.Knet(duration=1), "mine": one_note(code)})
    with pytest.raises(x.RenderError, match=r'layer "mine": Csound (crashed|stopped)'):
        x.render(piece, "a.wav", engine=engine)
    assert x.render(piece, solo="fine", engine=engine).peak


def test_with_no_engine_its_csd_is_still_written(monkeypatch, stock):
    with monkeypatch.context() as patch, pytest.warns(x.XencsWarning, match="no Csound to try"):
        patch.setattr("xencs.csound.engines._loaded", lambda name: (None, "missing"))
        x.render(one_note(TONE, fields="0.25, 440"), "a.csd")
    assert stock("a.csd").max() == pytest.approx(0.25, abs=0.001)

"""No cache, batch, watcher or studio serves the sound of a file that has changed."""

import os
import time
from pathlib import Path

import numpy as np
import pytest
import soundfile
from measure import peak_frequency
from tiny_font import write_font

import xencs as x
from xencs.base import inputs
from xencs.base.inputs import Inputs, noting
from xencs.csound.process import CsoundProcess
from xencs.studio.session import Session

PIECE = 'seed = 1\n[layers.a]\nmodel = "instrument"\norc = "o.orc"\nduration = 0.5\npace = 1\n'
NAMED = 'instr 1\n out diskin2:a("s.wav")\nendin\n'
WORKED_OUT = 'instr 1\n out diskin2:a(sprintf("%c.%s", 115, "wav"))\nendin\n'
READ = "S1, i1 readfi {}\ngiHz strtod strsub(S1, 0, 3)\ninstr 1\n out poscil(0.3, giHz)\nendin\n"


def tone(path, hertz):
    """The size and the time of a file stay as they were."""
    Path(path).parent.mkdir(exist_ok=True)
    if path.endswith(".txt"):
        Path(path).write_text(f"{hertz}\n")
    else:
        soundfile.write(path, 0.3 * np.sin(2 * np.pi * hertz * np.arange(22050) / 44100), 44100)
    os.utime(path, (1e9, 1e9))


def piece(code):
    Path("own").mkdir(exist_ok=True)
    Path("own/o.orc").write_text("0dbfs = 1\n" + code)
    Path("own/p.toml").write_text(PIECE)


def pitch(path):
    return round(peak_frequency(soundfile.read(path)[0], 44100), -1)


@pytest.fixture(params=["cache", "batch"])
def heard(request, xencs):
    """The pitch that comes out now, and whether anything was rendered for it."""

    def call(engine="auto"):
        if request.param == "cache":
            report = xencs(f"render own/p.toml -o out/p-1.wav --json --engine {engine}").json
        else:
            report = xencs(
                f"batch own/p.toml --formats wav --out-dir out --json --engine {engine}"
            ).json
        return pitch("out/p-1.wav"), bool(report["rendered"])

    return call


@pytest.mark.parametrize(
    ("code", "file"), [(WORKED_OUT, "own/s.wav"), (READ.format('"t.txt"'), "own/t.txt")]
)
def test_a_file_that_csound_reads(heard, code, file):
    piece(code)
    tone(file, 300)
    assert [heard(), heard()] == [(300, True), (300, False)]
    tone(file, 500)
    assert heard() == (500, True)


def test_so_it_is_for_a_passage_that_ends_before_the_program_does(heard):
    piece(WORKED_OUT)
    Path("own/p.toml").write_text("to = 0.4\n" + PIECE.replace("0.5", "40"))
    for hertz in (300, 500):
        tone("own/s.wav", hertz)
        assert heard() == (hertz, True)


def test_code_that_opens_files_unseen_is_never_kept(heard):
    piece('SName strcat "t", ".txt"\n' + READ.format("SName"))
    for hertz in (300, 500):
        tone("own/t.txt", hertz)
        assert heard() == (hertz, True)


@pytest.mark.parametrize("code", [NAMED, WORKED_OUT])
def test_a_file_that_is_now_found_elsewhere(engine, monkeypatch, code):
    piece(code)
    for place, hertz in (("A", 300), ("B", 400), ("own", 500)):
        tone(f"{place}/s.wav", hertz)
        monkeypatch.setenv("SSDIR", os.path.abspath("A" if place == "A" else "B"))
        x.render("own/p.toml", "a.wav", engine=engine)
        assert pitch("a.wav") == hertz


@pytest.mark.parametrize("code", [NAMED, WORKED_OUT])
def test_a_file_that_changes_during_the_render(engine, monkeypatch, code):
    piece(code)
    tone("own/s.wav", 300)
    outcome = CsoundProcess.outcome

    def then_saved_again(*given):
        found = outcome(*given)
        tone("own/s.wav", 500)
        return found

    with monkeypatch.context() as patch, noting(Inputs()) as read:
        patch.setattr(CsoundProcess, "outcome", then_saved_again)
        x.render("own/p.toml", "a.wav", engine=engine)
    x.render("own/p.toml", "b.wav", engine=engine)
    assert (pitch("a.wav"), pitch("b.wav"), read.hold()) == (300, 500, False)


def test_a_soundfont_that_is_replaced(heard):
    Path("own").mkdir()
    Path("own/n.csv").write_text("start,end,pitch,timbre\n0,0.5,A4,flute")
    Path("own/p.toml").write_text(
        'seed = 1\n[layers.a]\nmodel = "notes"\nfile = "n.csv"\nsoundfont = "f.sf2"\n'
    )
    for hertz in (440, 660):
        write_font("own/f.sf2", {(0, 73): [(hertz, {})]})
        assert heard() == (hertz, True)


def test_a_soundfont_that_is_replaced_between_composing_and_rendering():
    notes = {"columns": {"start": [0], "duration": [0.5], "pitch": [69], "timbre": ["flute"]}}
    write_font("f.sf2", {(0, 73): [(440, {})]})
    take = x.Take(recipe := x.Notes(notes, soundfont="f.sf2", seed=1))
    assert take.score
    write_font("f.sf2", {(0, 73): [(660, {})]})
    take.save("a.wav")
    write_font("f.sf2", {(0, 73): [(440, {})]})
    x.render(recipe, "b.wav")
    assert (pitch("a.wav"), pitch("b.wav")) == (660, 440)


@pytest.mark.parametrize("code", [NAMED, WORKED_OUT])
def test_the_studio_hears_and_draws_a_new_sample(code):
    piece(code)
    tone("own/s.wav", 300)
    session, found = Session(Path("own/p.toml")), []
    for hertz in (300, 500, 500):
        state = session.state()
        version = session.version(state["good"])
        found.append(
            (
                pitch(session.sounds.sound(version, None, "page")),
                state["layers"][0]["clips"][0]["picture"],
            )
        )
        assert found[-1][0] == hertz
        tone("own/s.wav", 500)
    assert found[0][1] != found[1][1] == found[2][1]


def test_a_watcher_notices_a_file_that_was_missing_and_a_new_one_in_a_folder():
    piece(NAMED)
    with noting(Inputs()) as read, pytest.raises(x.RenderError):
        x.render("own/p.toml", "a.wav")
    assert read.hold()
    tone("own/s.wav", 300)
    assert not read.hold()
    tone("sounds/N.wav", 300)
    with noting(Inputs()) as read:
        x.Tartyp(sounds="sounds")
    Path("sounds/.hidden").touch()
    assert read.hold()
    tone("sounds/X.wav", 300)
    assert not read.hold()


def test_a_file_that_the_code_writes_is_not_watched():
    piece('instr 1\n out poscil(0.1, 300)\n fprints "log.txt", "a"\nendin\n')
    with noting(Inputs()) as read:
        x.render("own/p.toml", "a.wav")
    assert Path("own/log.txt").exists() and read.hold()


def test_a_file_is_read_again_only_if_it_may_have_changed(monkeypatch):
    counts, checksum = [], inputs.checksum
    monkeypatch.setattr(inputs, "checksum", lambda *given: counts.append(1) or checksum(*given))
    tone("a.txt", 300)
    first = inputs.file_digest("a.txt")
    assert inputs.file_digest("a.txt") == first and len(counts) == 2
    monkeypatch.setattr(inputs, "_SETTLED", 0)
    assert {inputs.file_digest("a.txt") for _ in range(3)} == {first} and len(counts) == 3
    time.sleep(0.02)
    tone("a.txt", 500)
    assert inputs.file_digest("a.txt") not in (first, "")
    assert inputs.file_digest(os.devnull) == inputs.file_digest(".") == ""

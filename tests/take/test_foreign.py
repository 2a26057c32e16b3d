import os
from pathlib import Path

import numpy as np
import pytest
import soundfile
from samples import TONE

from xencs import render


def test_an_edited_csd_is_rendered_as_edited(xencs):
    xencs("analogique --screens 2 --seed 1 -o a.csd -o a.wav")
    Path("a.csd").write_text(Path("a.csd").read_text().replace(") / 10", ") / 20"))
    xencs("render a.csd -o b.wav")
    assert soundfile.read("b.wav")[0] == pytest.approx(soundfile.read("a.wav")[0] / 2, abs=1e-6)
    assert "no xencs recipe" in xencs("render b.wav").err


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "latin-1"])
def test_anyones_csd(xencs, engine, encoding):
    Path("tone.csd").write_bytes(TONE.replace("\n", "\r\n").encode(encoding))
    assert xencs(f"render tone.csd --engine {engine} --json").json["files"] == ["renders/tone.wav"]
    audio, sr = soundfile.read("renders/tone.wav")
    assert (audio.shape, sr) == ((24000, 2), 48000)
    assert audio.max() == pytest.approx(0.5, abs=1e-3)


@pytest.mark.parametrize("fault", ["wobble 0.5, 1000", "poscil 0.5, 1000, 77"])
def test_csounds_error_shows_its_line_and_the_old_output_survives(xencs, engine, fault):
    Path("tone.csd").write_text(TONE.replace("poscil 0.5, 1000", fault), encoding="utf-8")
    Path("kept.wav").write_text("precious")
    outcome = xencs(f"render tone.csd -o kept.wav --engine {engine}")
    assert outcome.status == 1
    assert f"11 | aTone {fault}" in outcome.err
    assert Path("kept.wav").read_text() == "precious"
    assert sorted(os.listdir()) == ["kept.wav", "tone.csd"]


def test_an_endless_csd_needs_a_duration(xencs, refused):
    Path("live.csd").write_text(TONE.replace("i 1 0 0.5", "i 1 0 -1\nf 0 z"), encoding="utf-8")
    assert "never ends" in refused("render live.csd")
    assert xencs("render live.csd --duration 2 --json").json["duration"] == 2


def csd(code, score):
    text = f"<CsInstruments>\n0dbfs = 1\n{code}\n</CsInstruments>\n<CsScore>\n{score}\n</CsScore>"
    Path("a.csd").write_text(f"<CsoundSynthesizer>\n{text}\n</CsoundSynthesizer>\n")


SINE = "instr 1\n out poscil:a(0.25, 330)\nendin\n"


@pytest.mark.parametrize("score", ["", "f 0 z", "i 1 0 z", "f 0 86400"])
def test_a_score_may_end_itself_by_an_event(xencs, engine, score):
    csd(f'{SINE}schedule 1, 0, 1\nevent_i "e", 0, 1.5', score)
    assert xencs(f"render a.csd --json --engine {engine}").json["duration"] == pytest.approx(
        1.5, abs=0.01
    )


@pytest.mark.parametrize(
    ("more", "score", "words"),
    [
        ("", "", "score is empty"),
        ("", "; nothing\nf 1 0 8 10 1\ne", "score is empty"),
        ("schedule 1, 0, 1", "", "never ends"),
        ("", "#define LONG #z#\ni 1 0 $LONG", "never ends"),
        ("", "f0 86400", "never ends"),
        ("instr 2\n turnoff\nendin", "f 0 z", "never ends"),
        ("", "i 1 0 1\ne 99999", "never ends"),
        ('instr 2\n event "e", 0, 0\nendin', "f 0 z", "never ends"),
    ],
)
def test_an_empty_or_endless_score_is_refused(refused, engine, more, score, words):
    csd(SINE + more, score)
    assert words in refused(f"render a.csd --engine {engine}")


def test_a_dropped_note_is_pointed_out(xencs, engine):
    csd(SINE, "i 1 0 1\ni 7 0.5 1")
    outcome = xencs(f"render a.csd --engine {engine}")
    assert outcome.status == 0 and "note deleted. instr 7" in outcome.err


def test_a_pair_a_passage_and_another_rate(xencs, refused, engine):
    Path("a.orc").write_text("instr 1\n out line:a(0, p3, 32768)\nendin\n")
    assert "no a.sco beside it" in refused("render a.orc")
    Path("b.sco").write_text("i 1 0 4")
    line = f"render a.orc b.sco --from 1 --to 2 --sr 48000 --engine {engine} -o a.wav"
    assert xencs(line).status == 0
    assert soundfile.read("a.wav")[0] == pytest.approx(np.linspace(0.25, 0.5, 48000), abs=1e-3)
    assert "nothing is left" in refused("render a.orc b.sco --from 5")
    Path("a.orc").write_text("\n\ninstr 1\n a1 wobble 2\nendin\n")
    assert "a.orc, line 4" in xencs(line).err


def test_an_edited_sco_of_ours_is_rendered_as_edited(xencs):
    xencs("knet --duration 1 --seed 1 -o a.orc")
    assert xencs("render a.orc --json").json["seed"] == 1
    Path("a.sco").write_text(Path("a.sco").read_text().replace("f 0 3.61", "f 0 5"))
    assert xencs("render a.orc --json").json["duration"] == 5


def test_a_note_that_is_held_for_ever_may_end_itself(xencs):
    csd("instr 1\n p3 = 0.5\n out poscil:a(0.25, 330)\nendin", "i 1 0 z")
    assert xencs("render a.csd --json").json["duration"] == pytest.approx(0.5, abs=0.01)


def test_csound_gets_the_file_itself_unless_it_had_to_be_decoded():
    csd(SINE, "i 1 0 1")
    Path("b.csd").write_text(Path("a.csd").read_text(), "utf-16")
    plain, decoded = render("a.csd"), render("b.csd")
    assert plain.music.csd.samefile("a.csd") and decoded.csd == plain.csd


def test_an_error_after_the_end_of_a_passage_is_still_waited_for(xencs):
    csd(SINE, "i 1 0 9\ni 7 1.05 1")
    assert "note deleted. instr 7" in xencs("render a.csd --to 1").err

import subprocess
import sys
from pathlib import Path

import mido
import numpy as np
import pytest
from measure import events

import xencs as x


def test_a_score_and_its_parts(xencs, program):
    line = "st --duration 6 --seed 3 --players flute,horn --with-parts -o a.pdf --json --title"
    files = xencs(line, "<b>#Étude").json["files"]
    assert files == ["a.pdf", "a-flute.pdf", "a-horn-in-f.pdf"]
    score, flute, _ = (
        subprocess.check_output([program("pdftotext"), file, "-"], text=True) for file in files
    )
    assert "<b>#Étude" in score and "Horn" in score and "Flute" in flute and "Horn" not in flute
    assert "(A4)" in subprocess.check_output([program("pdfinfo"), "a.pdf"], text=True)


def test_the_same_music_gives_the_same_file():
    for name in ("a.pdf", "b.pdf"):
        x.render(x.Knet(duration=2, seed=1), name)
    assert Path("a.pdf").read_bytes() == Path("b.pdf").read_bytes()


def test_the_extra_is_named(refused, monkeypatch):
    monkeypatch.setenv("XENCS_LILYPOND", "none")
    monkeypatch.setitem(sys.modules, "verovio", None)
    said = refused("knet -o a.pdf -o a.wav")
    assert "no LilyPond" in said and "xencs[pdf]" in said and not Path("a.wav").exists()


def test_midi_has_the_scores_bars_and_tempo():
    recipe = x.ScaleMelody(tempo="line(60, 180)", metre="5/8,7/16", duration=6, seed=1)
    x.render(recipe, "a.mid")
    conductor, melody = mido.MidiFile("a.mid").tracks
    bars = [(m.numerator, m.denominator) for m in conductor if m.type == "time_signature"]
    assert bars[:3] == [(5, 8), (7, 16), (5, 8)]
    ticks = np.cumsum([m.time for m in melody])[[m.type == "note_on" for m in melody]]
    assert np.diff(ticks) == pytest.approx(240, abs=1)
    assert events(x.Notes("a.mid"))["start"] == pytest.approx(events(recipe)["start"], abs=0.01)

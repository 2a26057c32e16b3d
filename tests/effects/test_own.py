"""A composer's own orchestra as an effect."""

import subprocess
from pathlib import Path

import numpy as np
import pytest
import soundfile

import xencs as x

SR = 44100
NOISE = np.random.default_rng(1).uniform(-0.2, 0.2, (SR // 2, 3)).astype(np.float32)
CLASSIC = """sr = 44100
kr = 4410
nchnls = 2
gaSend init 0
instr 1
  aLeft, aRight ins
  gaSend = tablei:a(aLeft / 32768 * p4, 1, 1, 0.5) * 9000
  outs aRight, aLeft
endin
instr 2
  outs delay(gaSend, p4), a(0)
endin
instr 3
  outs oscil(9000, 440), a(0)
endin
"""
SCORE = "f 1 0 1025 7 -1 400 -0.2 224 0.2 400 1\ni 1 0 3600 2\ni 2 0 3600 1.5\n"


def through(samples, effects, engine="auto", **keys):
    soundfile.write("in.wav", samples, SR, "FLOAT")
    return x.Take(x.Audio("in.wav", effects=effects, **keys), engine=engine).audio


def test_it_gives_what_stock_csound_gives_with_its_score_and_rings_on(engine, program):
    Path("mine.orc").write_text(CLASSIC)
    Path("mine.sco").write_text(SCORE)
    heard = through(NOISE[:, :2], 'csound("mine.orc")', engine)
    Path("short.sco").write_text(SCORE.replace("3600", "2"))
    line = "-d -m0 -3 -W -i in.wav -o out.wav mine.orc short.sco"
    subprocess.run([program("csound"), *line.split()], check=True, capture_output=True)
    assert len(heard) == 2 * SR
    assert np.abs(heard - soundfile.read("out.wav")[0]).max() < 1e-6


@pytest.mark.parametrize(
    ("code", "channels", "gains"),
    [
        ("instr Half\n out in() / 2\nendin", 3, [0.5, 0.5, 0.5]),
        ("instr 1\n a1, a2 ins\n outs a1, a2 / 2\nendin", 3, [1 * 0.5 + 0.25, 0.5, 1]),
        ("instr 1\n a1, a2 ins\n outs a1, a2 / 2\nendin", 1, [0.75]),
        ('sr = 96000\ninstr Fx\n out inch(1) * 2\nendin\nalwayson "Fx"', 1, [2]),
        ("instr 1\n out inch(1) * 2\nendin\nschedule 1, 0, -1", 2, [2, 2]),
    ],
)
def test_it_works_on_any_channels_at_the_takes_rate(code, channels, gains, engine):
    Path("mine.orc").write_text(code + "\n")
    heard = through(NOISE[:, :channels], "csound(mine.orc)", engine)
    assert np.abs(heard[: len(NOISE)] - NOISE[:, :channels] * gains).max() < 1e-6


def test_a_value_goes_to_its_control_channel_and_mix_keeps_some_dry(engine):
    Path("mine.orc").write_text(
        'instr 1\n out inch(1) * chnget:k("Depth")\nendin\ninstr 2\n out inch(1)\nendin\n'
    )
    level = np.full(SR, 0.5)
    assert np.allclose(through(level, "csound(mine.orc, 1, 0.25, depth=-1)", engine)[:SR], 0.25)
    swept = through(level, "csound(mine.orc, instr=1, depth=line(1, 0))", engine)[:SR, 0]
    assert np.abs(swept - np.linspace(0.5, 0, SR)).max() < 1e-3


def test_one_that_does_not_listen_is_refused(refused):
    Path("mine.orc").write_text("instr 1\n out oscil(1, 440) ; no inch here\nendin\n")
    assert "mine.orc: it does not listen" in refused("knet --effects csound(mine.orc)")


def test_a_fault_in_it_is_named_by_its_line(xencs):
    Path("mine.orc").write_text("instr 1\n a1 inch 1\n out nonsense(a1)\nendin\n")
    outcome = xencs("knet --duration 1 -o a.wav --effects csound(mine.orc)")
    assert outcome.status == 1 and "mine.orc, line 3" in outcome.err


def test_p3_is_the_length_of_the_sound():
    Path("rise.orc").write_text("0dbfs = 1\ninstr 1\nout inch(1) * line:a(0, p3, 1)\nendin\n")
    heard = through(np.full(SR, 0.5), 'csound("rise.orc")')[:, 0]
    assert heard == pytest.approx(np.linspace(0, 0.5, SR), abs=1e-3)


def test_a_channel_that_nothing_sets_is_warned_of():
    gains = 'chnget:k("given") * chnget:k("own") * chnget:k("depth")'
    Path("a.orc").write_text(f'0dbfs = 1\nchnset 1, "own"\ninstr 1\nout inch(1) * {gains}\nendin\n')
    soundfile.write("in.wav", NOISE, SR)
    with pytest.warns(x.XencsWarning) as caught:
        x.Audio("in.wav", effects='csound("a.orc", given=1)').score()
    assert [str(each.message).split('"')[1] for each in caught] == ["depth"]

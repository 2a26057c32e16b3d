"""Instruments that need others, Cabbage's widgets, and code that never ends."""

import re
from pathlib import Path

import numpy as np
import pytest
from measure import peak_frequency

import xencs as x

VOICE = "instr 1\n gaBus += poscil:a(p4, p5)\nendin\n"
MASTER = "instr 99\n out gaBus * p4\n gaBus = 0\nendin\n"
SCORE = "i99 0 3 0.5\ni1 0 1 0.4 440\n"


def csd(code, score=SCORE, above=""):
    Path("a.csd").write_text(
        f"{above}<CsoundSynthesizer>\n<CsInstruments>\n0dbfs = 1\ngaBus init 0\n{code}"
        f"</CsInstruments>\n<CsScore>\n{score}</CsScore>\n</CsoundSynthesizer>\n"
    )
    return "a.csd"


def played(code, score=SCORE, **more):
    return x.Instrument(
        csd(code, score), **{"duration": 0.2, "pace": 1, "tail": 0, "seed": 1} | more
    )


def started(recipe):
    return recipe.score().facts.get("always", [])


@pytest.mark.parametrize("always", [None, 99])
def test_what_the_score_keeps_running_is_started_with_its_p_fields(engine, stock, always):
    take = x.render(played(VOICE + MASTER, always=always), "b.csd", engine=engine)
    assert take.peak == pytest.approx(0.2, abs=1e-3)
    assert np.abs(stock("b.csd") - take.audio).max() < 1e-6
    assert x.render("b.csd").peak == pytest.approx(0.2, abs=1e-3)


def test_a_mixer_gets_each_of_its_notes():
    mixer = "zakinit 2, 1\ninstr 1\n zawm poscil:a(p4, p5), 1\nendin\n"
    mixer += "instr 8\n out zar:a(p4) * p5\nendin\ninstr 9\n zacl 0, 2\nendin\n"
    score = "i8 0 9 2 1\ni8 0 9 1 0.25\ni8 9 1 1 1\ni9 0 -1\ni1 0 1 0.4 440\n"
    assert x.render(played(mixer, score)).peak == pytest.approx(0.1, abs=1e-3)


def instr(name, *lines):
    return "".join([f"instr {name}\n", *(f" {line}\n" for line in lines), "endin\n"])


TONE = "poscil:a(p4, p5)"


@pytest.mark.parametrize(
    ("code", "score", "wanted"),
    [
        (instr(1, f"vincr gaBus, {TONE}") + MASTER, SCORE, ["99"]),
        (
            instr(1, f'chnmix {TONE}, "b"') + instr(99, 'aIn chnget "b"', "outs aIn, aIn"),
            SCORE,
            ["99"],
        ),
        (
            instr(1, f"MixerSend {TONE}, 1, 2, 0") + instr(99, "out MixerReceive:a(2, 0)"),
            SCORE,
            ["99"],
        ),
        (
            "opcode Send, 0, a\n gaBus += xin:a()\nendop\n" + instr(1, f"Send {TONE}") + MASTER,
            SCORE,
            ["99"],
        ),
        (
            instr(1, 'schedule "V", 0, p3, p4, p5') + instr("V", f"gaBus += {TONE}") + MASTER,
            SCORE,
            ["99"],
        ),
        (
            instr(1, 'event_i "i", 2, 0, p3, p4') + instr(2, f"gaBus += {TONE}") + MASTER,
            SCORE,
            ["99"],
        ),
        (
            instr(1, "schedkwhen 1, 0, 0, 2, 0, p4") + instr(2, f"gaBus += {TONE}") + MASTER,
            SCORE,
            ["99"],
        ),
        (
            instr(1, "scoreline_i {{i 2 0 1}}", "i1 = p4") + instr(2, f"gaBus += {TONE}") + MASTER,
            SCORE,
            ["99"],
        ),
        (
            VOICE + instr(50, "gaWet = reverb:a(gaBus, 1)") + instr(99, "out gaWet"),
            SCORE + "i50 0 3",
            ["50", "99"],
        ),
        (
            VOICE + instr(2, f"gaBus += {TONE}") + instr(3, f"out {TONE}") + MASTER,
            SCORE + "i2 0 3\ni3 0 3",
            ["99"],
        ),
        (VOICE + instr(50, "out gaBus") + MASTER, SCORE + "i50 0 0.1", ["99"]),
        (
            instr(1, f"out {TONE} * gkLevel") + instr(2, "gkLevel = p4"),
            "i2 0 0.1 1\ni1 0 1 1 9",
            ["2"],
        ),
        (
            instr(1, "giSize = p4") + instr(2, f"out {TONE} * giSize"),
            "i1 0 0.1 1\ni2 0 1 1 9",
            ["1"],
        ),
        (VOICE + MASTER, "i99 0 -1 0.5\ni1 0 5 0.4 440", ["99"]),
        (instr(1, f"gaBus += {TONE}", 'event_i "e", 0, 9') + MASTER, SCORE, ["99"]),
        (
            "gkLevel init 1\ngkDepth init 0\n" + instr(1, f"out {TONE} * (gkLevel + gkDepth)"),
            SCORE,
            [],
        ),
        (VOICE + MASTER + "alwayson 99, 1\n", SCORE, []),
        (instr(1, "gaBus += poscil:a(0.1, 300)") + instr(99, "out gaBus"), "", ["99"]),
        (instr(1, "schedule p1 + 1, 0, p3, p4") + instr(2, f"out {TONE}") + MASTER, SCORE, []),
    ],
)
def test_only_what_it_needs_is_started(code, score, wanted):
    assert started(played(code, score)) == wanted


@pytest.mark.parametrize(
    ("code", "more", "told"),
    [
        (instr(1, f"gaBus += {TONE}", f"out {TONE}") + MASTER, {}, 'would start (1: "99")'),
        (
            "gkA init 1\n" + instr(1, f"out {TONE} * gkA") + instr(99, "gkA = p4"),
            {},
            'would start (1: "99")',
        ),
        (
            VOICE + instr(98, "out gaBus * p4"),
            {},
            'for want of an output that `always` starts (1: "98")',
        ),
        (
            "giT ftgen 1, 0, 8, -2, 0\n"
            + instr(1, f"out {TONE} * table:i(0, 1)")
            + instr(99, "tablew p4, 0, 1"),
            {},
            'would start (1: "99")',
        ),
        (VOICE + MASTER, {"instr": 99}, 'inputs that nothing sets (1: "gaBus")'),
        (instr(1, f'out {TONE} * chnget:k("level")'), {}, 'inputs that nothing sets (1: "level")'),
        (instr(1, "a1 in", "out a1 * p4"), {}, 'inputs that nothing sets (1: "live audio")'),
        (instr(1, "out poscil:a(p4, cpsmidi())"), {}, 'inputs that nothing sets (1: "MIDI")'),
    ],
)
def test_what_it_lacks_is_named(code, more, told):
    with pytest.warns(x.XencsWarning, match=rf"^instr \d+: left out: [^(]*{re.escape(told)}$"):
        assert started(played(code, **more)) == []


def test_lengths_that_are_beats_are_named():
    code = instr(1, f"out {TONE}")
    with pytest.warns(x.XencsWarning, match="beats, taken as seconds"):
        x.Instrument(csd(code, "t 0 60 4 240\n" + SCORE))
    assert x.Instrument(csd(code, "t 0 240\n" + SCORE), pace=3).pace.constant() == 3
    assert x.Instrument(csd(code, "t 0 60\ni1 0 2 .4 440\n")).pace.constant() == 2


WIDGETS = """<Cabbage>
form caption("Tone (mono)") size(300, 200)
rslider bounds(10, 10, 80, 80), channel("level"), range(0, 1, 0.3, 1, 0.01) text("a, b")
; rslider channel("level"), range(0, 1, 1)
xypad channel("hz", "y") \\
  rangeX(100, 900, 440) rangeY(0, 1, 0.5)
hrange channel("low", "high") range(0, 9, 2:4)
checkbox channel("on") value(1)
combobox channel("wave") text("sine", "saw")
</Cabbage>
"""


@pytest.mark.parametrize("get", ["chnget:k", "cabbageGetValue:k", "cabbageGetValue:i"])
def test_a_cabbage_file_has_its_widgets_values(engine, get):
    one = " * ".join(f'{get}("{name}")' for name in ("y", "low", "high", "on", "wave"))
    looks = 'cabbageSet 1, "on", "visible", 0'
    path = csd(
        instr(1, looks, f'out poscil:a({get}("level") * {one} / 4, {get}("hz"))'),
        "i1 0 1\n",
        WIDGETS,
    )
    for source in (path, x.Instrument(path, duration=1, pace=1)):
        take = x.render(source, engine=engine)
        assert (take.peak, peak_frequency(take.audio, 44100)) == pytest.approx((0.3, 440), rel=1e-3)


def test_a_cabbage_file_that_cannot_sound_says_why(xencs, refused):
    csd(instr(1, 'k1 cabbageChanged "a"'), "i1 0 1\n", WIDGETS)
    assert (
        "a.csd: this is a Cabbage file, and only Cabbage has the opcode cabbageChanged"
        in refused("render a.csd")
    )
    csd(instr(1, "out poscil:a(0.1, cpsmidi())"), "f0 1\n", WIDGETS)
    assert "silent: it waits for MIDI" in xencs("render a.csd").err
    csd(instr(1, 'k1, k2 cabbageGetValue "on"', "mistake here"), "i1 0 1\n", WIDGETS)
    for command in ("render", "instrument"):
        assert "a.csd, line 17" in xencs(f"{command} a.csd").err


@pytest.mark.parametrize("counter", ["k1", "i1"])
def test_a_program_that_makes_no_progress_is_stopped(engine, monkeypatch, counter):
    monkeypatch.setenv("XENCS_STALL_LIMIT", "2")
    code = instr(1, f"{counter} = 0", f"while {counter} < 1 do", "od", "out a(0)")
    piece = x.Piece(layers={"fine": x.Knet(duration=1), "mine": played(code)})
    with pytest.raises(x.RenderError, match='layer "mine": Csound made no progress for 2 s'):
        x.render(piece, "a.wav", engine=engine)


def test_but_one_that_is_only_slow_is_not(monkeypatch):
    monkeypatch.setenv("XENCS_STALL_LIMIT", "3")
    wait = "kUntil = rtclock:k() + 0.1", "while rtclock:k() < kUntil do", "od"
    code = "ksmps = 100\n" + instr(1, *wait, f"out {TONE}")
    assert x.render(played(code, pace=0.1, duration=0.1)).peak > 0.1

"""What a model cannot do is refused, and what it leaves out is pointed out, each by its cause."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
import soundfile

import xencs as x
from xencs.models import recipe_class

TONE = "instr 1\n out poscil(0.1, p4)\nendin\n"
ARC = {"points": [[0, 60], [1, 70]]}
CELL = [[1], [2], [3]]
HALVES = [[0.5, 0.5], [0.5, 0.5]]


def svg(body, head='viewBox="0 0 9 9"'):
    return f'<svg {head} fill="none" stroke="red">{body}</svg>'


FILES = {
    "ragged.csv": "0.5,0.5\n0.5,0.25,0.25",
    "words.csv": "none at all",
    "typo.csv": "0.5,0.5\n0.5,o.5",
    "tall.csv": "0.5,0.5\n" * 27,
    "taller.csv": "0.5,0.5\n" * 28,
    "labels.csv": "A,0.5,0.5\nC,0.5,0.5",
    "both.csv": "0,1,0\n0,0,1\n1,0,0",
    "matrix.toml": f"matrix = {HALVES}",
    "notes.csv": "start,duration,pitch\n0,1,60\n1,1,120",
    "heading.csv": "start,duration,pitch\n",
    "sheet.xlsx": "PK\3\4",
    "binary.csv": "a\0b",
    "empty.orc": "sr = 44100",
    "tagged.orc": TONE + 'gSx = "</CsInstruments>"',
    "a.orc": TONE,
    "a.svg": svg('<path d="M1 2 8 5"/>'),
    "upright.svg": svg('<path d="M1 2 8 5"/><path d="M3 1V8"/>'),
    "flat.svg": svg('<path d="M1 2H8"/>', ""),
    "far.svg": svg('<path d="M1 2 1e8 5"/>'),
    "clear.svg": svg('<path d="M1 2 8 5" opacity="0"/>'),
    "other.svg": "<html/>",
}


@pytest.fixture(autouse=True)
def files(in_scratch_folder):
    for name, text in FILES.items():
        Path(name).write_text(text)
    noise = np.random.default_rng(1).uniform(-0.3, 0.3, 4000)
    sounds = {"silent": noise * 0, "short": noise[:1], "some/N-1": noise, "some/odd": noise}
    for name, samples in (sounds | {"odd/odd": noise}).items():
        Path(name).parent.mkdir(exist_ok=True)
        soundfile.write(f"{name}.wav", samples, 8000)


def composed(model, values):
    return recipe_class(model)(seed=1, **values).score()


def table(count):
    return {"screens": dict.fromkeys("ABCDEFGHI"[:count], CELL)}


REFUSED = [
    ("analogique", {"start": "AB"}, "start: .*not one screen's letter"),
    ("analogique", {"protocol": "A1"}, "protocol: .*not a row of screens"),
    ("analogique", {"protocol": "AB", "plan": "E:3"}, "plan: give either"),
    ("analogique", {"tapes": "some", "grains": "poisson"}, "grains: only tape grains"),
    ("analogique", {"screen_table": table(9), "part": "a"}, "part: .*A to H"),
    ("analogique", {"screen_table": table(3)}, "matrix: "),
    ("analogique", {"screen_table": {"screens": {"A": [1, 2]}}}, "frequency, intensity and dens"),
    ("analogique", {"screen_table": "matrix.toml"}, r"there is no \[regions\]"),
    ("analogique", {"matrix": "ragged.csv"}, "2 rows, but row 2 has 3 numbers"),
    ("analogique", {"matrix": "words.csv"}, "no numbers in it"),
    ("analogique", {"matrix": "typo.csv"}, 'line 2.*"o.5" is not a number'),
    ("analogique", {"matrix": "tall.csv"}, "csv: a matrix has at most 26 rows"),
    ("analogique", {"matrix": "taller.csv"}, "line 28.*at most 26 rows"),
    ("analogique", {"matrix": "labels.csv"}, "labels A C are not A B"),
    ("gendy", {"walk": "csound", "pressure": "0:1"}, "pressure"),
    ("gendy", {"walk": "csound", "generators": 2}, "generators"),
    ("gendy", {"walk": "csound", "space": "panning", "channels": 2}, "space"),
    ("gendy", {"pitch": "A4", "segment": 9}, "pitch: give either"),
    ("gendy", {"pressure": "0:1", "space": "panning", "channels": 2}, "space: panning needs walks"),
    ("gendy", {"field": 1, "activity": 0}, "activity: every field came out silent"),
    ("instrument", {"orc": "empty.orc"}, "no instr in it"),
    ("instrument", {"orc": "tagged.orc"}, "a tag that would end a .csd"),
    ("instrument", {"orc": "a.orc", "notes": "layer(a)"}, "notes: .*only inside a piece"),
    ("instrument", {"orc": "a.orc", "fields": "frequency"}, "fields: a column"),
    ("instrument", {"orc": "a.orc", "fields": "p5=1"}, '"p5" cannot name p4'),
    ("instrument", {"orc": "a.orc", "fields": "start=1"}, '"start" cannot name p4'),
    ("instrument", {"orc": "a.orc", "fields": "pitch=a.wav"}, "pitch: must be numbers"),
    ("instrument", {"orc": "a.orc", "fields": 'wobble("a")'}, "wobble"),
    ("knet", {"range": "C4:A#4"}, "range: must span an octave"),
    ("sieve pitch", {"formulas": ["3@0,C2,C5", "4@0"]}, "formulas: give every formula its"),
    ("sieve pitch", {"formulas": "3@0,C2,C5", "ranges": "C1:C2"}, "ranges: the formulas give"),
    ("tartyp", {"signature": "mean"}, "signature: a mean spectrum needs both"),
    ("tartyp", {"sounds": "odd"}, "sounds: no sound belongs to a class"),
    ("tartyp", {"input": "silent.wav"}, "input: .*silent"),
    ("upic", {"arcs": [{"points": [[0, 60]]}]}, "two points or more"),
    ("upic", {"arcs": [{"points": [[0, 60], [1]]}]}, "a point is seconds and a pitch"),
    ("upic", {"arcs": [ARC], "voices": "red"}, "voices: expected a table"),
    (
        "upic",
        {"page": "a.svg", "voices": {"red": {"waveform": "saw", "timbre": "harp"}}},
        "or else",
    ),
    ("upic", {"page": "a.svg", "range": "C4:C4"}, "range: needs a bottom and a top"),
    ("upic", {"arcs": [ARC | {"name": "a", "modulator": "a"}]}, "every arc is a modulator"),
    ("upic", {"arcs": [ARC | {"modulator": "b"}]}, "the modulator b is no arc or voice"),
    ("upic", {"arcs": [ARC], "waveform": "silent.wav"}, "silent there"),
    ("upic", {"arcs": [ARC | {"envelope": [0, 0]}]}, "would be silent"),
    ("upic", {"page": "flat.svg"}, "no width or no height"),
    ("upic", {"page": "far.svg"}, "a million pages away"),
    ("upic", {"page": "clear.svg"}, "all of it is hidden"),
    ("upic", {"page": "other.svg"}, "does not begin with <svg>"),
    ("walk", {"range": "line(C3, C5)"}, "range: needs two barriers"),
    ("walk", {"range": "C#4:D#4", "scale": "12@0"}, "range: .*no pitch in this range"),
    ("notes", {"file": "heading.csv"}, "no note in it"),
    ("notes", {"file": "sheet.xlsx"}, "cannot be read as a spreadsheet"),
    ("notes", {"file": "binary.csv"}, "neither a text file nor a spreadsheet"),
    ("notes", {"file": "notes.csv", "retune": "keys"}, "retune: needs a scale"),
    ("audio", {"file": "short.wav"}, "no sound in it"),
    ("st", {"ensemble": {"players": {"Oboe": {"range": "C4+20c:C4+70c"}}}}, "holds no semitone"),
]
WARNED = [
    ("analogique", {"matrix": "both.csv", "screen_table": table(3)}, "rows and columns both sum"),
    ("tartyp", {"sounds": "some", "duration": 1}, '1 sounds have no class.*"odd'),
    ("upic", {"page": "upright.svg"}, "upright take no time: 1 "),
    ("notes", {"file": "notes.csv", "transpose": 24}, "1 notes outside hearing"),
    ("instrument", {"orc": "a.orc"}, "instr 1 reads p4, but the fields end at p3"),
    ("gendy", {"spread": 0.5}, "spread has no effect: it needs 2 channels"),
    ("gendy", {"spread": 0.5, "channels": 2, "voices": 1}, "needs 2 voices"),
    ("gendy", {"amp_step": 0, "amp_law": "cauchy"}, "amp_law has no effect.*step is 0"),
    ("gendy", {"segment": 9, "fractional": True}, "segments are whole"),
    ("gendy", {"pitch": "A4", "fractional": True}, "never rounded"),
    ("gendy", {"pressure": "0:1", "fractional": True}, "spacing is a whole"),
    ("gendy", {"segment": "9:20", "freq": "99:200"}, "replaced by the segment"),
    ("gendy", {"points": [3, 4, 5], "voices": 2}, "3 values.*only 2"),
    ("gendy", {"points": 5, "sections": [{"duration": 1, "points": 6}]}, "anew by every section"),
    ("gendy", {"sections": [{"duration": 1, "spacing": 6}]}, "spacing in section 1 has no effect"),
]


def named(cases):
    return [pytest.param(*case, id=f"{case[0]} {json.dumps(case[1])[:50]}") for case in cases]


@pytest.mark.parametrize(("model", "values", "words"), named(REFUSED))
def test_it_is_refused(model, values, words):
    with pytest.raises(x.InputError, match=words):
        composed(model, values)


@pytest.mark.parametrize(("model", "values", "words"), named(WARNED))
def test_it_is_pointed_out(model, values, words):
    with pytest.warns(x.XencsWarning) as caught:
        composed(model, values)
    assert any(re.search(words, str(each.message)) for each in caught)


def test_impossible_counts_are_refused_before_anything_is_composed():
    with pytest.raises(x.InputError, match="counts"):
        x.Tartyp(counts="balanced=900,1,1")


def test_a_drawing_that_has_changed_since_the_take_is_pointed_out():
    x.render(x.Upic("a.svg"), "a.json")
    Path("a.svg").write_text(svg('<path d="M1 2 8 6"/>'))
    with pytest.warns(x.XencsWarning, match="has changed since"):
        x.load("a.json")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("analyse some/odd.wav --matrix matrix.toml", "a column for each of 8 screens"),
        ("analyse some/odd.wav --matrix matrix.toml --discover --groups 3", "has 2 screens, not 3"),
        ("gendy --live --amp-step 5%,0.1 -o a.csd", "in percent, or none"),
    ],
)
def test_a_command_is_refused(refused, line, words):
    assert words in refused(line)


def test_given_fields_leave_the_orchestras_own_notes_out_of_it():
    parts = f"<CsInstruments>\n{TONE}</CsInstruments>\n<CsScore>\ni 1 0 3 440\n</CsScore>"
    Path("a.csd").write_text(f"<CsoundSynthesizer>\n{parts}\n</CsoundSynthesizer>")
    paces = [x.Instrument("a.csd", **given).stored()["pace"] for given in ({}, {"fields": "200"})]
    assert paces == [3, 0.25]

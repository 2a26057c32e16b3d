"""Every parameter of every model does something, or says that it cannot."""

import re
import shutil
import warnings
from contextlib import chdir
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import soundfile
from tiny_font import write_font

import xencs
from xencs.models import MODELS, recipe_class

ROOT = Path(xencs.__file__).parent
SCORE = (
    '<score-partwise><part id="a"><measure>{0}<barline><repeat direction="backward"/></barline>'
    '</measure></part><part id="b"><measure>{0}</measure></part></score-partwise>'
).format("<note><pitch><step>E</step><octave>4</octave></pitch><duration>1</duration></note>")
FILES = {
    "a.musicxml": SCORE,
    "a.svg": '<svg viewBox="0 0 9 9" fill="none"><path d="M1 2 8 5" stroke="red"/>'
    '<path d="M1 7 4 6 6 8" stroke="blue"/></svg>',
    "b.svg": '<svg viewBox="0 0 9 9"><path d="M1 4 8 2" stroke="red"/></svg>',
    "b.csv": "start,duration,pitch\n0,1,50\n",
    "a.orc": "instr 1\nout oscil(p4, 200)\nendin\ninstr 2\nout oscil(p4, 300)\nendin\n",
    "b.orc": "instr 1\nout oscil(p4, 900)\nendin\n",
    "a.kbm": "0\n0\n127\n60\n69\n415\n0\n",
    "matrix.csv": "0.125,0.125,0.125,0.125,0.125,0.125,0.125,0.125\n" * 8,
}
# What each model is given to start from.
BASE = {
    "analogique": {"screens": 4},
    "walk": {"duration": 8},
    "knet": {"duration": 12},
    "tartyp": {"duration": 40, "stretch": 0.3},
    "upic": {"page": "a.svg", "duration": 3},
    "notes": {"file": "a.musicxml"},
    "audio": {"file": "a.wav"},
    "instrument": {"orc": "a.orc", "duration": 1, "fields": "0.1", "instr": 1},
}
# Other values, where a choice, a switch or a plain number does not suggest them.
OTHERS = {
    "scale": ["slendro"],
    "page": ["b.svg"],
    "arcs": [[{"points": [[0, 60], [1, 70]]}]],
    "surfaces": [[{"first": [[0, 60], [0, 70]], "second": [[1, 65]]}]],
    "voices": [{"red": {"waveform": "saw"}}],
    "waveform": ["saw"],
    "envelope": ["arch"],
    "tonic": ["C#4+20c"],
    "kbm": ["a.kbm"],
    "timbre": ["bell"],
    "range": ["C4:C5"],
    "pitch": ["cycle(D4, A5)"],
    "origin": ["D3"],
    "pulse": ["3,1,1"],
    "rhythm": ["3@0|4@0"],
    "formulas": ["5@0|7@2"],
    "weights": ["1, 9, 1"],
    "start": ["C", "6,1,7"],
    "end": ["6,1,7", "3,10,4"],
    "set": ["0,4,7"],
    "u": ["5", "11"],
    "j": ["1"],
    "bass": ["1"],
    "graph": ["Tab,Tbc"],
    "ranges": ["C4:C5"],
    "origins": ["D3"],
    "accents": ["3@0"],
    "soundfont": ["a.sf2"],
    "moves": ["P"],
    "speakers": ["quad"],
    "players": ["oboe, bassoon"],
    "metre": ["5/8"],
    "finest": [4],
    "tuplets": [0],
    "paper": ["B4"],
    "limits": ["leap=1, sticks=9, reach=0"],
    "technique": ["mute"],
    "text": ["dolce"],
    "title": ["Study"],
    "composer": ["Anon."],
    "protocol": ["HHGG"],
    "plan": ["P0C:4"],
    "matrix": ["matrix.csv"],
    "screen_table": [{"regions": {"intensity": [40, 50, 60, 70, 80]}}],
    "tapes": ["a.wav"],
    "recording": ["a.wav"],
    "freq": ["200:300"],
    "segment": ["10:20"],
    "time_law": ["cauchy"],
    "amp_law": ["cauchy"],
    "sections": [[{"duration": 1, "voices": 1}]],
    "language": ["language.toml"],
    "grammar": ["balanced"],
    "rules": ["balanced -> IMPULSE"],
    "counts": ["8,2,2"],
    "sounds": ["sounds"],
    "input": ["a.wav"],
    "ensemble": ["mixed"],
    "file": ["b.csv", "sounds/N-1.wav"],
    "orc": ["b.orc"],
    "notes": [3, "b.csv"],
    "parts": ["1"],
    "always": ["2"],
    "fields": ["0.3"],
    "effects": ["lowpass(500)"],
    "loudness": [-40],
    "ceiling": [-50],
    "to": [0.5],
    "from": [0.5],
}
NUMBERS = [2, 3, 1, 0.3, 0.07, 7, 90, 22050]
# Settings in which a parameter has work to do, beside the defaults and presets.
NEEDS = {
    "sieve rhythm mpe": {"timbre": "mallet"},
    "spread": {"channels": 2},
    "tonic": {"scale": "slendro"},
    "kbm": {"scale": "slendro"},
    "retune": {"scale": "slendro"},
    "position": {"recording": "a.wav"},
    "fit": {"recording": "a.wav"},
    "places": {"speakers": "quad"},
    "branching": {"voices": 3},
    "walk spread": {"channels": 2, "voices": 2},
    "analogique spread": {"channels": 2, "grains": "poisson"},
    "gendy activity": {"field": 0.5},
    "gendy spacing": {"pressure": "0:1"},
    "pick": {"generators": 4},
    "gendy set": {"generators": 4},
    "pick_ahead": {"generators": 4, "pick": "line(1, 4)"},
    "sieve rhythm spread": {"channels": 2, "formulas": ["2@0", "3@0"]},
    "pulse_select": {"pulse": "(4,1,1)(4,3,1)(4,2,1)"},
    "gendy tonic": {"scale": "slendro", "pitch": "A4"},
    "gendy kbm": {"scale": "slendro", "pitch": "A4"},
    "scale melody spread": {"channels": 2, "drone": 0.5},
    "pedal": {"players": "piano"},
    "technique": {"players": "violin"},
    "analogique pedal": {"part": "a", "players": "piano"},
    "analogique technique": {"part": "a"},
    "instrument notes": {"duration": 20},
    "grains scale": {"transpose": "0:12"},
    "grains kbm": {"scale": "slendro", "transpose": "0:12"},
    "grains tonic": {"scale": "slendro", "pitch": "A4"},
    "grains offset": {"file": "a.wav"},
    "grains length": {"file": "a.wav"},
    "audio loop": {"duration": 1},
    "audio crossfade": {"duration": 3, "loop": True},
}
# Limits that a plain page is within from the start.
STRAINED = {"tuplets": {"written_tempo": 80}, "finest": {"written_tempo": 80}}
STRAINED |= {f"sieve rhythm {key}": {"formulas": ["2@0"] * 3} for key in ("playable", "limits")}
SHARED = {"transposed_score", "change_time", "playable", "limits"}
"""What all note models take, though only some make music that it bears on."""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """One for all these tests, so that they can share what a recipe gives before it is changed."""
    with chdir(path := tmp_path_factory.mktemp("parameters")):
        write_files()
    return path


@pytest.fixture(autouse=True)
def in_scratch_folder(folder, monkeypatch):
    monkeypatch.chdir(folder)


def write_files():
    for name, text in FILES.items():
        Path(name).write_text(text)
    write_font("a.sf2", {(0, 0): [(440, {})], (128, 0): [(1000, {})]})
    Path("sounds").mkdir()
    for seed, name in enumerate(("a.wav", "sounds/N-1.wav")):
        soundfile.write(name, np.random.default_rng(seed).uniform(-0.3, 0.3, 44100), 44100)
    language = (ROOT / "theory/grammars/language.toml").read_text()
    Path("language.toml").write_text(language.replace('["definite",', '["complex",'))


def others(model, key):
    field = model.model_fields[key]
    switch = [not field.default] if isinstance(field.default, bool) else []
    presets = list(model.presets) if key == "preset" else []
    return [*switch, *presets, *field.kind.choices, *OTHERS.get(key, []), *NUMBERS]


def result(recipe, of_audio):
    """All that is written, less the comments, which quote the recipe."""
    shutil.rmtree("out", ignore_errors=True)
    if of_audio:
        return [soundfile.info(path).subtype for path in xencs.render(recipe, "out/a.wav").files]
    endings = {".csd", ".csv", ".mid", ".musicxml"} & set(recipe.formats())
    take = xencs.render(recipe, *(f"out/a{ending}" for ending in endings))
    csd = Path("out/a.csd")
    csd.write_text(re.sub(r";.*\n?|^seed .*", "", csd.read_text(), flags=re.MULTILINE))
    return [take.report().get("problems"), *map(Path.read_bytes, sorted(Path("out").iterdir()))]


@cache
def result_before(model, stored, of_audio):
    return result(model.model_validate_json(stored), of_audio)


def outcome(base, key):
    """Of the values that the parameter can take: "changes", "objects" or "ignored"."""
    of_audio = key in ("bits", "split")
    stored = base.model_dump_json(exclude_unset=True)
    before, found = result_before(type(base), stored, of_audio), set()
    for value in others(type(base), key):
        try:
            if base.kind(key).read(value) == getattr(base, key):
                continue
        except xencs.InputError:
            continue
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                if result(base.with_(**{key: value}), of_audio) != before:
                    return "changes"
            except xencs.InputError:
                found.add("objects")
                continue
        found.add("objects" if any("no effect" in str(w.message) for w in caught) else "ignored")
    return "objects" if found == {"objects"} else "ignored"


def cases():
    for name in MODELS:
        model = recipe_class(name)
        for key in model.model_fields:
            # A seed has nothing to draw in some recipes, and is given to all of a batch.
            if key != "seed" and (key != "preset" or model.presets):
                yield name, key


@pytest.mark.parametrize(("name", "key"), list(cases()))
def test_a_parameter_has_an_effect_or_says_why_not(name, key):
    model, usual = recipe_class(name), {"seed": 1, **BASE.get(name, {"duration": 3})}
    if key in STRAINED:
        usual |= STRAINED[key] | ({"part": "a"} if name == "analogique" else {})
    usual |= STRAINED.get(f"{name} {key}", {})
    first = outcome(model(**usual), key)
    assert first != "ignored"
    if first != "changes" and key in SHARED:
        assert outcome(xencs.St(seed=1, duration=9, players="horn, violin"), key) == "changes"
    elif first != "changes":
        needed = NEEDS.get(f"{name} {key}", NEEDS.get(key))
        settings = [needed] if needed else [{"preset": preset} for preset in model.presets]
        assert any(outcome(model(**usual | each), key) == "changes" for each in settings)


@pytest.mark.parametrize("name", MODELS)
def test_with_no_change_nothing_changes(name):
    """Or the test above would pass whatever a parameter did."""
    recipe = recipe_class(name)(seed=1, **BASE.get(name, {"duration": 3}))
    stored = recipe.model_dump_json(exclude_unset=True)
    assert result(recipe.with_(), False) == result_before(type(recipe), stored, False)

"""Each limit, at its edge and just past it, as xencs and an independent checker see it."""

import json
from pathlib import Path

import bodies
import pytest
from layers import noise, piece, tune

import xencs as x

PIZZ, MUTE = "timbre=pizzicato", "technique=mute"


def chord(pitches, start=2, duration=1):
    return ";".join(f"{start} {duration} {pitch}" for pitch in pitches.split())


def run(count):
    return ";".join(f"{2 + n * 0.05:.2f} 0.05 {60 + n % 2}" for n in range(count))


def drums(*starts):
    return ";".join(f"{t} 0.1 60 drum={key}" for t, key in zip(starts, (41, 45, 48), strict=True))


# The instrument, notes with a blank, what fills it at the limit and past it, the kind and the bar.
EDGES = [
    ("Violin", "4 1 {}", "G3", "F#3", "range", 3),
    ("Flute", "4 1 {}", "C7", "C#7", "range", 3),
    ("Violin", f"2 1 {{}} {PIZZ}", "C6", "C#6", "pizzicato", 2),
    ("Double Bass", f"0 1 {{}} {PIZZ}", "G3", "G#3", "pizzicato", 1),
    ("Violin", "2 1 {} technique=harmonics", "G4", "G#4", "harmonic", 2),
    ("Violin", "2 1 {} technique=harmonics", "Ab5", "F#5", "harmonic", 2),
    ("Violin", "2 1 G3; 2 1 {}", "D4", "C#4", "stop", 2),
    ("Violin", "2 1 A3; 2 1 {}", "A4", "A#4", "stop", 2),
    ("Cello", "2 1 D2; 2 1 {}", "C#3", "D3", "stop", 2),
    ("Cello", "2 1 C2; 2 1 {}", "G4", "G#4", "stop", 2),
    ("Violin", "1 3 G3; {} 1 A3", "3.96", "3.9", "stop", 2),
    ("Violin", "2 {} G3; 2 0.2 D4; 2 1 E6", "0.2", "1", "stop", 2),
    ("Guitar", "2 1 F2; 2 1 {}", "A4", "A#4", "stop", 2),
    ("Violin", "6 {0} G3; 6 {0} D4; 6 2 B4", "0.25", "0.26", "chord", 4),
    ("Flute", "2 {} C5; 3 1 D5", "1.04", "1.06", "chord", 2),
    ("Flute", "2 0.01 C5; {} 1 D5", "2.03", "2.02", "chord", 2),
    ("Violin", "2 1 G3 glide={}", "G5", "G#5", "glissando", 2),
    ("Violin", "2 1 E7 glide={}", "E5", "D#5", "glissando", 2),
    ("Cello", "1 1 C3 glide=C2 phrase=1; 2 1 C2 glide={} phrase=1", "C4", "C#4", "glissando", 1),
    ("Violin", "2 1 A3 glide=B3; 2 1 E4 glide={}", "B4", "C5", "glissando", 2),
    ("Oboe", "2 1 C5 glide={}", "C#5", "D5", "glissando", 2),
    ("Trombone", "2 1 Bb2 glide={}", "E2", "C3", "glissando", 2),
    ("Trombone", "2 1 F3 glide={}", "B2", "Bb2", "glissando", 2),
    ("Flute", "2 {} C5", "8", "8.01", "breath", 2),
    ("Tuba", "2 {} C2", "6", "6.01", "breath", 2),
    ("Oboe", "2 7 C5; {} 7 D5", "9.25", "9.24", "breath", 2),
    ("Piano", chord("C2 C3 C5 {}"), "D6", "D#6", "reach", 2),
    ("Piano", chord("C2 C5 D5 E5 F5 G5 {}"), "C3", "A5", "reach", 2),
    ("Harp", chord("C2 C5 D5 E5 F5 {}"), "E3", "G5", "reach", 2),
    ("Piano", "2 0.02 C1; 2 0.02 C4; {} 1 C7", "2.08", "2.07", "reach", 2),
    ("Piano", "0 4 C1 pedal={0}; 0 4 C4 pedal={0}; 2 1 C7", "5", "0", "reach", 2),
    ("Marimba", chord("C2 C3 C5 {}"), "C6", "C#6", "reach", 2),
    ("Marimba", chord("C4 D4 E4 F4 {}"), "F4", "G4", "sticks", 2),
    ("Tom-toms", drums(2, 2, "{}"), "2.035", "2.03", "sticks", 2),
    ("Piano", run(18) + "; {} 1 C4", "3", "2.99", "speed", 2),
    ("Horn", "2 0.1 C3; 2.1 1 {}", "E4", "F4", "register", 2),
    ("Cello", "2 0.1 C2; 2.1 1 {}", "A#3", "B3", "register", 2),
    ("Violin", f"1 1 A4; {{}} 1 A4 {PIZZ}", "2.25", "2.24", "technique", 2),
    ("Violin", f"2 1 A4 {PIZZ}; {{}} 1 A4", "2.25", "2.24", "technique", 2),
    ("Violin", f"1 1 A4; {{}} 1 A4 {MUTE}", "4", "3.99", "technique", 2),
    ("Tuba", f"1 1 C2 {MUTE}; {{}} 1 C2", "10", "9.99", "technique", 5),
    ("Flute", "1 1 A5; {} 1 A5 part=Piccolo", "5", "4.99", "instrument", 3),
    ("Marimba", "2 3 A4; {} 1 A4 part=Vibraphone", "3", "2.99", "instrument", 2),
]


def is_known_to_bodies(part, text, kind):
    """It knows no ranges, harmonics, guitars or held keys."""
    return kind not in ("range", "harmonic") and part != "Guitar" and "pedal" not in text


@pytest.mark.parametrize(("part", "text", "at", "past", "kind", "bar"), EDGES)
def test_a_limit(notes, part, text, at, past, kind, bar):
    for value, expected in ((at, []), (past, [("Ann", kind, bar)])):
        take = x.render(notes(part, text.replace("{}", "{0}").format(value)), "out.csv")
        assert [(each.player, each.kind, each.bar) for each in take.problems()] == expected
        if is_known_to_bodies(part, text, kind):
            assert bool(bodies.faults("out.csv")) == bool(expected)


def test_check_lists_them_and_fails(xencs, notes):
    notes("Flute", "2 9 C5; 12 1 B3")
    outcome = xencs("check notes.csv")
    assert outcome.status == 1
    assert outcome.out.splitlines()[:2] == [
        "Ann  bar 2    breath     9 s with no breath, which lasts 8 s",
        "Ann  bar 7    range      B3 is out of range",
    ]
    outcome = xencs("check notes.csv --json --limits air=9")
    assert outcome.status == 1
    assert json.loads(outcome.out)["problems"] == [
        {"player": "Ann", "bar": 7, "kind": "range", "time": 12, "text": "B3 is out of range"}
    ]


def test_the_limits_of_check_are_added_to_those_of_the_file(xencs, notes):
    notes("Flute", "0 9 C5; 10 0.1 C4; 10.1 1 C7")
    layer = '[layers.a]\nmodel = "notes"\nfile = "notes.csv"'
    Path("p.toml").write_text("limits = { air = 9 }\n" + layer)
    for flag, kinds in (("leap=999", []), ("air=8", ["breath", "register"])):
        found = json.loads(xencs("check p.toml --json --limits", flag).out)["problems"]
        assert [each["kind"] for each in found] == kinds


def test_check_passes_a_mended_piece_and_says_what_was_done(xencs, notes):
    notes("Flute", "0 1 B3")
    Path("p.toml").write_text('playable = true\n[layers.a]\nmodel = "notes"\nfile = "notes.csv"')
    found = xencs("check p.toml --json").json
    assert (found["problems"], found["mended"]) == ([], {"moved by octaves": 1})


def test_check_refuses_what_has_no_players(refused):
    Path("p.toml").write_text('[layers.a]\nmodel = "gendy"')
    assert "no notes for players" in refused("check p.toml")


def test_a_problem_may_lie_between_two_layers_but_not_on_tape():
    layers = {"a": tune("flute"), "b": tune("piccolo", after="a", at=2), "c": noise()}
    own = {"players": "flute + piccolo"}
    assert [p[:4] for p in x.Take(piece(own, **layers)).problems()] == [
        ("Flute", 3, "instrument", pytest.approx(6, abs=0.01))
    ]
    assert not x.Take(piece(own | {"tape": "b"}, **layers)).problems()


def test_a_passage_has_only_its_own(notes):
    recipe = notes("Flute", "0 1 B3; 2 1 A3; 4 1 G3", **{"from": 2, "to": 4})
    assert [(each.bar, each.time) for each in x.Take(recipe).problems()] == [(2, 2)]

"""MusicXML, read back by music21, by MuseScore and by our own reader."""

import json
import os
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import music21
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import xencs as x
from xencs.formats import notation
from xencs.formats.musicxml import file as musicxml_file
from xencs.formats.musicxml import reader as musicxml_reader
from xencs.models import recipe_class

GALLERY = Path(x.__file__).parents[1] / "renders"


def given_notes(rows, columns="start,duration,pitch", **more):
    Path("a.csv").write_text("\n".join([columns, *(",".join(map(str, row)) for row in rows)]))
    return recipe_class("notes")(file="a.csv", seed=1, **more)


def tree(recipe):
    return ElementTree.fromstring(notation.text(recipe.score()))


def texts(root, path):
    """But for the blank word that carries a tempo which is not printed."""
    return [each.text for each in root.iterfind(f".//{path}") if each.text != "\u200b"]


def read_back(text):
    return musicxml_reader.read(musicxml_file.parse(text.encode()))[0]


def check_round_trip(score, cents=1.6):
    page = notation.Page(score)
    back = read_back(page.text())
    for part, rows in zip(score.staves(), back.groups(back["part"]), strict=True):
        ours = part.notes
        first = np.lexsort((ours["pitch"], ours["start"].round(4)))
        then = rows[np.lexsort((back["pitch"][rows], back["start"][rows].round(6)))]
        assert back["pitch"][then] == pytest.approx(ours["pitch"][first], abs=cents / 100)
        assert back["start"][then] == pytest.approx(ours["start"][first], abs=page.error + 1e-5)
    return page, back


@pytest.mark.parametrize(
    "recipe",
    [
        x.St(duration=40, density="1:8", seed=3),
        x.St(players="piano, horn, piccolo", duration=12, transposed_score=True, seed=2),
        x.SievePitch("nomos-alpha", unit="50c", texture="cloud", duration=6, seed=1),
        x.SievePitch(texture="chords", scale="slendro", metre="5/8,7/16", duration=6, seed=1),
        x.Analogique(part="a", screens=6, seed=1),
    ],
    ids=lambda recipe: recipe.model,
)
def test_a_round_trip_keeps_every_note_in_order_within_the_reported_error(recipe):
    page, _ = check_round_trip(recipe.score())
    assert page.error < 0.2


@pytest.mark.filterwarnings("ignore:.*(too dense|no voice left)")
@settings(max_examples=40)
@given(
    st.lists(
        st.tuples(st.integers(0, 400), st.integers(2, 300), st.integers(80, 180)),
        min_size=1,
        max_size=25,
        unique_by=lambda note: (note[0], note[2]),
    ),
    st.sampled_from(["4/4", "5/8,7/16", "6/8", "3+2+2/8", "3/2", "1/32,9/16"]),
    st.sampled_from([4, 16, 64]),
    st.sampled_from(["0", "3", "3,5,7,9"]),
)
def test_any_notes_fill_their_bars_and_come_back(notes, metre, finest, tuplets):
    rows = [(start / 100, length / 100, pitch / 2) for start, length, pitch in notes]
    score = given_notes(rows, metre=metre, finest=finest, tuplets=tuplets).score()
    page, _ = check_round_trip(score)
    root = ElementTree.fromstring(page.text())
    quarter = int(root.findtext(".//divisions"))
    for bar in root.iter("measure"):
        if bar.find(".//time") is not None:
            beats = sum(map(int, bar.findtext(".//beats").split("+")))
            length = 4 * quarter * beats // int(bar.findtext(".//beat-type"))
        filled = {}
        for note in bar.iterfind("note"):
            if note.find("chord") is None:
                voice = note.findtext("voice")
                filled[voice] = filled.get(voice, 0) + int(note.findtext("duration"))
        assert set(filled.values()) == {length}
    allowed = {"0": set(), "3": {"3", "6", "9", "12", "18", "24"}}
    assert tuplets not in allowed or set(texts(root, "actual-notes")) <= allowed[tuplets]


def test_a_walk_comes_back_to_the_quarter_tone():
    check_round_trip(x.Walk(duration=8, voices=2, seed=1).score(), cents=36)


def test_close_notes_stay_apart_and_overlaps_get_a_voice():
    rows = [(0, 0.039, 60, "pizzicato"), (0.039, 2, 67, "arco"), (1, 2, 72, "tremolo")]
    root = tree(given_notes(rows, "start,duration,pitch,timbre"))
    assert root.find(".//chord") is None and set(texts(root, "voice")) == {"1", "2"}
    assert texts(root, "words") == ["pizz.", "arco"] and texts(root, "tremolo")


def test_every_glissando_is_a_line_to_its_goal():
    score = x.St(duration=60, density="1:8", seed=3).score()
    page, back = check_round_trip(score)
    rises = np.concatenate(
        [12 * np.log2(part.notes["glide"] / part.notes["frequency"]) for part in score.staves()]
    )
    assert back["rise"] == pytest.approx(rises, abs=0.5)
    assert page.text().count('<slide type="start"') == (abs(rises) >= 0.2).sum() > 10
    assert "<lyric" not in page.text()
    root = ElementTree.fromstring(page.text())
    assert set(texts(root, "words")) == {"pizz.", "arco", "col legno"}
    assert texts(root, "part-abbreviation") == ["Vln. 1", "Vln. 2", "Vla.", "Vc."]
    assert texts(root, "midi-program") == ["41", "41", "42", "43"]
    assert set(texts(root.find("part"), "sign")) == {"G"}


@pytest.mark.parametrize(("goal", "alter"), [("445.5 Hz", "0.5"), ("434.6 Hz", "-0.5")])
def test_the_least_glissando_still_leads_to_another_pitch(goal, alter):
    root = tree(given_notes([(0, 1, "A4", goal)], "start,duration,pitch,glide"))
    assert texts(root, "alter") == [alter]


def test_analogique_a_is_beaten_in_half_notes():
    root = tree(x.Analogique(part="a", screens=2, seed=1))
    assert [texts(root, tag)[0] for tag in ("beat-type", "beat-unit", "per-minute")] == [
        "2",
        "half",
        "54",
    ]


@pytest.mark.parametrize(("pitch", "clef"), [(59, "F"), (60, "G")])
def test_a_line_for_no_instrument_has_the_clef_of_its_register(pitch, clef):
    assert texts(tree(given_notes([(0, 1, pitch)])), "sign") == [clef]


def test_notes_played_in_two_ways_are_no_chord():
    root = tree(
        given_notes([(0, 0.5, 60, "arco"), (0, 0.5, 67, "tremolo")], "start,duration,pitch,timbre")
    )
    assert root.find(".//chord") is None


def test_a_crescendo_is_a_hairpin_and_only_a_note_that_stands_out_has_an_accent():
    root = tree(x.ScaleMelody(level="line(0.2, 1)", duration=4, seed=1))
    assert {each.get("type") for each in root.iter("wedge")} == {"crescendo", "stop"}
    first, *between, last = (each[0].tag for each in root.iter("dynamics"))
    assert (first, last) == ("pp", "ff") and len(between) <= 1
    assert root.find(".//accent") is None
    root = tree(x.SieveRhythm("1@0", accents="8@0", duration=4, seed=1))
    assert len(root.findall(".//accent")) == 4 and len(root.findall(".//dynamics")) == 1


def test_a_changing_tempo_is_marks_and_not_tuplets():
    score = x.ScaleMelody(tempo="line(60, 180)", duration=12, seed=1).score()
    page, _ = check_round_trip(score)
    root = ElementTree.fromstring(page.text())
    marks = list(map(int, texts(root, "per-minute")))
    assert page.error < 1e-4 and root.find(".//tuplet") is None
    assert marks[0] == 60 and marks == sorted(marks) and 2 < len(marks) < 8
    assert texts(root, "words") == ["accel."]


def test_a_tempo_that_turns_is_an_accelerando_and_then_a_ritardando():
    root = tree(x.ScaleMelody(tempo="line(60, 180, 60)", duration=24, seed=1))
    assert texts(root, "words") == ["accel.", "rit."]


def test_the_upper_of_two_voices_has_its_stems_up():
    root = tree(given_notes([(0, 1, 60), (0.5, 1, 79), (1, 1, 60)]))
    stems = {(n.findtext(".//step"), n.findtext("stem")) for n in root.iterfind(".//note[pitch]")}
    assert stems == {("G", "up"), ("C", "down")}


@pytest.mark.parametrize(
    ("metre", "groups"),
    [("5/8", "23"), ("7/8", "223"), ("3+2+2/8", "322"), ("6/8", "33"), ("9/8", "333")],
)
def test_eighths_are_beamed_by_the_beats_of_the_metre(metre, groups):
    count = sum(map(int, groups))
    root = tree(given_notes([(n / 4, 0.25, 60 + n) for n in range(count)], metre=metre))
    beams = {"2": ["begin", "end"], "3": ["begin", "continue", "end"]}
    assert texts(root, "beam") == [beam for group in groups for beam in beams[group]]


@pytest.mark.parametrize(("timbre", "values"), [("pizzicato", 1), ("legno", 1), ("arco", 2)])
def test_only_a_bowed_note_is_tied_over(timbre, values):
    root = tree(given_notes([(1.5, 1.5, 60, timbre)], "start,duration,pitch,timbre"))
    written = [note.findtext("type") for note in root.iterfind(".//note[pitch]")]
    assert written == ["quarter", "half"][:values]


def test_the_written_tempo_and_metre_leave_the_seconds():
    recipe = x.ScaleMelody(duration=6, written_tempo=60, metre="5/8,3+2+2/16", seed=1)
    page = music21.converter.parse(notation.text(recipe.score()))
    bars = page[music21.stream.Measure]
    assert [bar.duration.quarterLength for bar in bars][:3] == [2.5, 1.75, 2.5]
    starts = [float(note.offset) for note in page.stripTies().flatten().notes]
    assert starts == pytest.approx(recipe.score().staves()[0].notes["start"])


def test_drums_share_a_staff_and_keep_their_keys():
    score = x.SieveRhythm(["2@0", "3@0", "5@0", "7@0", "4@1"], duration=4, seed=1).score()
    root, back = ElementTree.fromstring(text := notation.text(score)), read_back(text)
    assert len(root.findall("part")) == 1 and texts(root, "sign") == ["percussion"]
    struck = [(t, p.staff.drum) for p in score.staves() for t in p.notes["start"].tolist()]
    assert sorted(zip(back["start"], back["drum"], strict=True)) == sorted(struck)


def test_drums_in_four_against_three_get_a_voice_each():
    rows = [(n / 8, 0.1, 60, 38) for n in range(16)] + [(n / 6, 0.1, 40, 36) for n in range(12)]
    root = tree(given_notes(rows, "start,duration,pitch,drum"))
    assert len(root.findall("part")) == 1 and set(texts(root, "stem")) == {"up", "down"}
    assert set(texts(root, "actual-notes")) == {"3"}


def test_a_piano_has_a_hand_on_each_staff():
    rows = [(0, 1, pitch) for pitch in (43, 50, 62, 65, 69)] + [(1, 1, 59), (1, 1, 67), (1, 1, 40)]
    root = tree(given_notes(rows, players="piano"))
    staves = [note.findtext("staff") for note in root.iterfind(".//note[pitch]")]
    assert texts(root, "staves") == ["2"] and staves == ["1"] * 5 + ["2"] * 3


def test_parts_are_transposed_and_each_has_the_tempo():
    score = x.St(players="clarinet, horn, double-bass", duration=10, seed=1).score()
    concert = music21.converter.parse(notation.text(score)).toSoundingPitch()
    parts = notation.parts(score)
    for (_, text), whole, up in zip(parts, concert.parts, (2, 7, 12), strict=True):
        own = music21.converter.parse(text)
        assert own.flatten().notes[0].pitch.midi - whole.flatten().notes[0].pitch.midi == up
        assert "<metronome>" in text and own.highestTime == concert.highestTime


def test_high_notes_get_an_octave_sign_and_one_stray_note_no_clef():
    rows = [(n / 2, 0.5, 100) for n in range(8)]
    root = tree(given_notes(rows, players="violin"))
    assert [each.get("type") for each in root.iter("octave-shift")] == ["down", "stop"]
    rows = [(n / 2, 0.5, 67 if n == 4 else 45) for n in range(9)]
    assert texts(tree(given_notes(rows, players="cello")), "sign") == ["F"]


def test_no_octave_sign_ends_within_a_tie_and_each_staffs_has_its_own_number():
    rows = [(n / 4, 0.25, 100) for n in range(7)] + [(1.75, 4, 62), (5.75, 1, 57)]
    notes = [e for bar in tree(given_notes(rows, players="violin")).iter("measure") for e in bar]
    stop = next(
        n for n, e in enumerate(notes) if e.find(".//octave-shift[@type='stop']") is not None
    )
    assert notes[stop - 1].find("tie[@type='start']") is None
    root = tree(
        given_notes([(n / 2, 0.5, p) for n in range(8) for p in (22, 105)], players="piano")
    )
    assert {each.get("number") for each in root.iter("octave-shift")} == {"1", "2"}


def test_the_error_is_reported_and_music21_is_not_needed(xencs, monkeypatch):
    monkeypatch.setitem(sys.modules, "music21", None)
    line = "st --duration 10 --seed 3 -o a.musicxml --json --finest"
    coarse, fine = (json.loads(xencs(f"{line} {n}").out)["quantising_error"] for n in (8, 64))
    assert coarse > fine > 0


@pytest.mark.parametrize("option", ["metre 4/5", "metre 0/4", "finest 12", "tuplets 4"])
def test_bad_options_are_refused(refused, option):
    assert option.split()[0] in refused(f"st --{option} -o a.musicxml")


def test_musescore_opens_the_gallery_and_keeps_every_head(program):
    recipes = [x.load(GALLERY / f"{name}.toml") for name in ("quartet", "piano", "percussion")]
    recipes.append(x.SievePitch("nomos-alpha", unit="50c", duration=3, seed=1))
    jobs = [{"in": f"{n}.musicxml", "out": f"{n}-back.musicxml"} for n in range(len(recipes))]
    for recipe, job in zip(recipes, jobs, strict=True):
        notation.write(recipe.score(), Path(job["in"]))
    Path("jobs.json").write_text(json.dumps(jobs))
    environment = os.environ | {"QT_QPA_PLATFORM": "offscreen"}
    command = [program("musescore3"), "-j", "jobs.json"]
    subprocess.run(command, env=environment, check=True, capture_output=True)
    for job in jobs:
        ours, theirs = (Path(job[end]).read_text(encoding="utf-8") for end in ("in", "out"))
        for sign in ("<pitch>", "<unpitched>", "quarter-sharp", "quarter-flat"):
            assert theirs.count(sign) == ours.count(sign)

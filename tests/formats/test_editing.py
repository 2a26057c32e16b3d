"""A score survives being edited: as our table, as our MusicXML, or in MuseScore."""

import csv
import random
from pathlib import Path
from xml.etree import ElementTree

import mido
import numpy as np
import peers
import pytest
from layers import beat, piece, tune
from measure import events
from peers import by_bar, dynamics_in, metres_in, page_of, tempos_in

import xencs as x
from xencs.formats import notation

SECTIONS = piece(
    {
        "title": "=Trois, «seuils»",
        "composer": "Anon.",
        "marks": {"A": 0, "Lent": "b", "C": "c + 1"},
    },
    a={"model": "st", "players": "violin, cello", "duration": 9.3, "density": 3, "gain": -9},
    b={"model": "walk", "players": "cello", "range": "C2:C4", "order": 1, "step": 5, "pace": 2.5}
    | {"after": "a", "at": 4, "duration": 10, "written_tempo": 48, "metre": "3/4"},
    c=beat("line(60, 120)", 9, after="b", metre="5/8,7/8", accents="3@0", level="line(0.5, 1)"),
    d=tune("violin", after="c", tempo=104.5, level=0.3, fade_in=2),
)


def notation_of(root):
    parts = range(len(root.findall("part")))
    return {
        "heading": [root.findtext(path) for path in (".//work-title", ".//creator")],
        "people": [each.text for each in root.iter("part-name")],
        "metres": metres_in(root),
        "tempos": tempos_in(root),
        "marks": by_bar(root, "rehearsal"),
        "dynamics": [(dynamics_in(root, n), by_bar(root, "dynamics/*", n)) for n in parts],
        "accents": [by_bar(root, "accent", n) for n in parts],
        "glissandi": [by_bar(root, "slide", n) for n in parts],
    }


@pytest.mark.parametrize("road", ["a.csv", "a.json", "a.musicxml", "musescore"])
def test_notes_keeps_the_notation(road, program):
    x.render(SECTIONS, "a.csv", "a.json", "a.musicxml")
    if road == "musescore":
        peers.musescore(program, "a.musicxml", road := "b.musicxml")
    back, ours = x.Notes(road, seed=1), notation_of(page_of(SECTIONS))
    assert all(map(any, ours.values())) and notation_of(page_of(back)) == ours
    assert len(events(back)["start"]) == len(events(SECTIONS)["start"])
    x.render(back, "again.json")
    assert notation_of(page_of(x.load("again.json"))) == ours


def test_midi_keeps_bars_marks_and_the_order_of_its_tracks():
    x.render(SECTIONS, "a.mid")
    ours, back = (notation_of(page_of(each)) for each in (SECTIONS, x.Notes("a.mid")))
    assert [back[key] for key in ("metres", "tempos", "marks")] == [
        ours[k] for k in ("metres", "tempos", "marks")
    ]
    assert back["people"] == ["Tom-toms", "Violin", "Cello"]


def rewritten(change):
    with open("a.csv", encoding="utf-8", newline="") as file:
        rows = change(list(csv.DictReader(file)))
    with open("b.csv", "w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), delimiter=";")
        writer.writeheader()
        writer.writerows(rows)
    return x.Notes("b.csv", seed=1)


def test_the_bars_stay_when_rows_are_shuffled_and_deleted():
    x.render(SECTIONS, "a.csv")

    def thinned(rows):
        kept = [
            row for n, row in enumerate(rows) if n % 5 and row["layer"] != "b" and not 40 < n < 70
        ]
        return random.Random(1).sample(kept, len(kept))

    ours, back = (notation_of(page_of(each)) for each in (SECTIONS, rewritten(thinned)))
    assert all(back[key] == ours[key] for key in ("heading", "people", "metres", "tempos", "marks"))


def test_tempos_too_many_for_one_cell_are_counted_if_rows_are_deleted():
    x.render(x.SieveRhythm("1@0", tempo="line(100, 200)", duration=200, seed=1), "a.csv")
    assert notation.Page(rewritten(list).score()).error < 1e-5
    with pytest.warns(x.XencsWarning, match="tempo that only deleted rows held .3.$"):
        rewritten(lambda rows: rows[:9] + rows[12:])


def test_a_dynamic_follows_an_edited_or_an_emptied_amplitude():
    x.render(piece(a=tune(level=0.3, gain=-12)), "a.csv")

    def louder(rows):
        rows[0]["dynamic"], rows[1]["amplitude"] = "", float(rows[1]["ff"]) * 0.65
        return [*rows[:3], rows[3] | {"amplitude": "", "ff": "", "dynamic": "ff"}]

    back = rewritten(louder)
    assert dynamics_in(page_of(back)) == "p f p ff"
    amplitudes = events(back)["amplitude"]
    assert amplitudes / amplitudes[3] == pytest.approx([0.3, 0.65, 0.3, 1], abs=0.001)


def test_a_named_dynamic_that_was_edited_is_on_the_page():
    x.render(x.St(players="piano", duration=2, seed=1), "a.csv")
    with pytest.warns(x.XencsWarning, match="an amplitude overrules"):
        back = rewritten(lambda rows: [rows[0] | {"dynamic": "mp"}, *rows[1:]])
    assert dynamics_in(page_of(back)).startswith("mp ")


def test_a_table_of_a_table_still_says_who_plays():
    x.render(piece(a=tune(), b=tune(after="a")), "a.csv")
    x.render(x.Notes("a.csv"), "b.csv")
    assert len(page_of(x.Notes("b.csv")).findall("part")) == 1


def test_a_tables_midi_has_the_velocities_of_its_piece_and_a_note_may_change_hands():
    recipe = piece(a=tune("violin 1", level=0.3), b=tune("violin 2", gain=-30))
    x.render(recipe, "a.csv", "a.mid")
    x.render(x.Notes("a.csv"), "b.mid")
    first, second = (
        [m.velocity for m in mido.MidiFile(f) if m.type == "note_on"] for f in ("a.mid", "b.mid")
    )
    assert first == second
    root = page_of(rewritten(lambda rows: [rows[0] | {"played_by": "Viola"}, *rows[1:]]))
    assert [len(by_bar(root, "pitch", n)) for n in range(3)] == [3, 4, 1]


def test_cells_that_are_not_ours_are_counted_and_passed_over():
    rows = ["0,1,C4,Allegro,3/4 from 2,x", "3,1,C4,90 from 1,2/4 from 2,"]
    Path("a.csv").write_text("\n".join(["start,duration,pitch,tempo,metre,accent", *rows]))
    with pytest.warns(x.XencsWarning, match='"accent".*metre that disagree.*tempo .*"Allegro"'):
        root = page_of(x.Notes("a.csv"))
    assert (tempos_in(root), metres_in(root)) == ([(1, 90)], {1: "3/4"})


def test_a_stretch_keeps_the_bars_and_a_given_metre_or_tempo_replaces_them():
    x.render(
        piece({"marks": {"B": 6}}, a=beat(duration=6), b=beat(90, after="a", metre="3/8")),
        "a.musicxml",
    )

    def read(**more):
        root = page_of(x.Notes("a.musicxml", **more))
        return list(metres_in(root).values()), tempos_in(root), by_bar(root, "rehearsal")

    assert read(stretch=2) == (["4/4", "2/4", "3/8"], [(1, 30), (3, 45)], [(3, "B")])
    assert read(metre="6/4") == (["6/4"], [(1, 60), (2, 90)], [(2, "B")])
    assert read(written_tempo=120) == (["4/4"], [(1, 120)], [(4, "B")])
    assert read(stretch=30)[:2] == (["4/4"], [(1, 10)])


def test_a_piece_has_the_bars_and_marks_of_a_file_and_its_printed_dynamics():
    x.render(
        piece({"marks": {"X": 2}}, a=tune(metre="2/4,3/4", level="line(0.3, 1)", duration=5)),
        "a.musicxml",
    )
    quoted = {"model": "notes", "file": "a.musicxml", "at": 4}
    root = page_of(piece(a=tune(level=0.5), b=quoted))
    assert metres_in(root) == {1: "4/4", 2: "2/4", 3: "3/4"} and by_bar(root, "rehearsal") == [
        (3, "X")
    ]
    assert dynamics_in(root) == "mf " + dynamics_in(ElementTree.parse("a.musicxml").getroot())


def test_a_piece_that_quotes_a_score_is_not_by_its_composer():
    x.render(piece({"title": "Old", "composer": "Anon."}, a=tune()), "a.musicxml")
    quoted = {"model": "notes", "file": "a.musicxml"}
    pieces = [
        piece(a=quoted),
        piece(a=quoted, b=beat()),
        piece(a=quoted | {"title": "New"}, b=beat()),
    ]
    headings = [notation_of(page_of(each))["heading"] for each in pieces]
    assert headings == [["Old", "Anon."], ["Piece", None], ["New", None]]


def score(*bars, time="<beats>2</beats><beat-type>4</beat-type>"):
    opening = f"<attributes><divisions>1</divisions><time>{time}</time></attributes>"
    inner = "".join(f"<measure>{opening * (not n)}{bar}</measure>" for n, bar in enumerate(bars))
    Path("a.musicxml").write_text(f"<score-partwise><part>{inner}</part></score-partwise>")
    return x.Notes("a.musicxml", timbre="arco")


NOTE = "<note><pitch><step>C</step><octave>5</octave></pitch><duration>{}</duration></note>".format
SIGN = "<direction><direction-type>{}</direction-type></direction>".format


def test_an_upbeat_and_a_repeat_have_their_bars_marks_and_dynamics():
    start, end = (
        f'<barline><repeat direction="{way}"/></barline>' for way in ("forward", "backward")
    )
    marked = SIGN("<rehearsal>A</rehearsal>") + SIGN("<dynamics><pppp/></dynamics>")
    recipe = score(
        NOTE(1), start + marked + NOTE(2), SIGN("<dynamics><f/></dynamics>") + NOTE(2) + end
    )
    root = page_of(recipe)
    assert metres_in(root) == {1: "1/4", 2: "2/4"} and by_bar(root, "rehearsal") == [(2, "A")]
    assert dynamics_in(root) == "mf pppp f pppp f"
    assert dynamics_in(page_of(recipe.with_(repeats=False))) == "mf pppp f"
    assert dynamics_in(page_of(recipe.with_(players="oboe"))) == "mf pppp f pppp f"
    assert "pppp" not in notation.text(recipe.with_(players="2 oboes").score())


def test_a_crescendo_before_a_subito_piano_stays_on_the_page():
    swell = SIGN('<wedge type="crescendo"/>') + NOTE(2) + SIGN('<wedge type="stop"/>')
    recipe = score(
        SIGN("<dynamics><mf/></dynamics>") + swell, SIGN("<dynamics><p/></dynamics>") + NOTE(2)
    )
    assert dynamics_in(page_of(recipe)) == "mf < p"


def test_music21_hears_quarter_tones_and_names_the_instruments():
    recipe = x.SievePitch("1@0", unit="50c", range="C4:C5", players="viola", duration=4, seed=1)
    x.render(recipe, "a.musicxml")
    part = peers.Read("a.musicxml").score.parts[0]
    assert [note.pitch.ps for note in part.flatten().notes] == events(recipe)["pitch"].tolist()
    assert (
        np.any(events(recipe)["pitch"] % 1)
        and part.getInstrument().instrumentSound == "strings.viola"
    )

"""The geometry of engraved pages. XENCS_TEST_WORKS may name a folder of further pieces to try."""

import os
import random
import subprocess
from collections import Counter
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

import mido
import numpy as np
import pytest
from conftest import lacking
from pages import COLOURED, Ink, ink_of, pages, shared_ink

import xencs as x
from xencs.formats import notation
from xencs.formats.engraving import with_lilypond
from xencs.formats.engraving.ly.book import Source
from xencs.formats.engraving.ly.breaks import turns
from xencs.score.players import players

pytestmark = pytest.mark.filterwarnings("ignore:.*(out of their players|too dense)")
GALLERY = Path(x.__file__).parents[1] / "renders"
WORKS = [GALLERY / f"{name}.toml" for name in ("quartet", "piano", "percussion", "tides")]
WORKS += sorted(Path(os.environ.get("XENCS_TEST_WORKS", GALLERY / "none")).glob("*.toml"))
PRINTS = 12
"""Millimetres from the paper's edge, which any printer reaches."""


@pytest.fixture(autouse=True)
def engraver(program, monkeypatch):
    program("pdftocairo")
    text, start = Source.text, "\\score { <<"
    monkeypatch.setattr(Source, "text", lambda *a: text(*a).replace(start, COLOURED + start))
    return with_lilypond.program() or lacking("LilyPond")


def table(rows, columns="start,duration,pitch,part", **more):
    Path("a.csv").write_text("\n".join([columns, *(",".join(map(str, row)) for row in rows)]))
    return x.Notes("a.csv", **{"seed": 1, "written_tempo": 60} | more)


def engraved(recipe, name="a.pdf", **changes):
    x.render(recipe, "a.pdf", **changes)
    return pages(name)


def assert_sound(files):
    """All ink is inside the margins, no signs overlap, and dynamics and glissandi can be read."""
    for path in (each for each in files if each.suffix == ".pdf"):
        own, root = pages(path), ElementTree.parse(path.with_suffix(".musicxml"))
        assert min(page.margin() for page in own) > PRINTS, path
        assert [each for page in own for each in page.overlaps()] == [], path
        written = Counter(each.tag for each in root.iterfind(".//dynamics/*"))
        assert Counter(word for page in own for word in page.dynamics()) == written, path
        slides = [length for page in own for length in page.lengths("Glissando") if length > 0.7]
        assert len(slides) >= len(root.findall(".//slide[@type='start']")), path
        five_lined = sum(min(int(each.text), 2) for each in root.iter("staves"))
        five_lined -= len(root.findall(".//staff-lines"))
        assert sum(len(page.staves) for page in own[:2]) >= five_lined, path


@pytest.mark.timeout(3000)
@pytest.mark.parametrize("work", WORKS, ids=lambda path: path.stem)
def test_a_whole_piece_is_inside_the_margins_with_no_signs_overlapping(work):
    assert_sound(x.render(work, "a.pdf", "a.musicxml", playable=True).files)


def random_piece(seed):
    chance = random.Random(seed)
    names = chance.sample(list(players()), chance.choice([2, 3, 5, 9, 24]))
    layers = {
        "a": {"model": "st", "density": f"1:{2 * len(names)}", "duration": 5},
        "b": {"model": "walk", "voices": len(names), "order": 1, "step": 3, "pace": 0.5},
    }
    layers["a"] |= {"notation": chance.choice(["measured", "measured", "space-time"])}
    layers["b"] |= {"after": "a", "at": chance.choice([0, 12]), "duration": 5, "text": "dolce"}
    how = {"paper": [None, "A4", "letter", "B4", "A3 landscape"], "finest": [16, 32]}
    how |= {"metre": ["4/4", "5/8,7/16", "3+2+2/8"], "written_tempo": [60, 96]}
    given = {key: chance.choice(values) for key, values in how.items()}
    given |= {"playable": True, "with_parts": len(names) < 5, "seed": seed}
    return x.Piece(layers=layers, players=names, **given)


@pytest.mark.parametrize("seed", range(int(os.environ.get("XENCS_TEST_ENSEMBLES", 4))))
def test_so_is_a_piece_for_a_random_ensemble(seed):
    assert_sound(x.render(random_piece(seed), "a.pdf", "a.musicxml").files)


def test_the_reader_of_pages_finds_what_is_wrong(monkeypatch):
    square = np.array([(0, 0), (2, 0), (2, 2), (0, 2)], float)
    assert shared_ink(ink_of([square]), ink_of([square + 1])) == pytest.approx(1, abs=0.1)
    assert shared_ink(ink_of([square]), Ink([square + 2], (2, 2, 4, 4), 0)) == 0
    crushed = r"""\layout { \context { \Signs \override TextSpanner.springs-and-rods = ##f
        \override DynamicText.extra-spacing-width = #'(+inf.0 . -inf.0)
        \override DynamicLineSpanner.outside-staff-priority = ##f } } \score { <<"""
    text = Source.text
    monkeypatch.setattr(Source, "text", lambda *a: text(*a).replace("\\score { <<", crushed))
    rows = [(n / 8, 1 / 8, 72, ("ppp", "ff")[n % 2]) for n in range(128)]
    page = engraved(table(rows, "start,duration,pitch,dynamic", players="flute"))[0]
    assert page.overlaps() and set(page.dynamics()) - {"ppp", "ff"}


@pytest.mark.parametrize(
    ("fault", "kinds"),
    [
        ("Hairpin.extra-offset = #'(0 . 3.5)", ("Hairpin", "Stem")),
        ("Glissando.bound-details.right.padding = -1", ("Glissando", "Parentheses")),
        ("TimeSignature.whiteout = ##f", ("Tie", "TimeSignature")),
    ],
)
def test_it_finds_lines_that_cross_other_signs(monkeypatch, fault, kinds):
    rows = [(n, 1, 65, "", 0.14 * 1.5**n) for n in range(3)]
    rows += [(3, 2, 71, "", 0.5), (5, 1, 65, 880, 0.7)]
    recipe = table(rows, "start,duration,pitch,glide,amplitude", players="violin", metre="4/4,3/4")
    assert engraved(recipe)[0].overlaps() == []
    text, spoilt = Source.text, f"\\layout {{ \\override Score.{fault} }} \\score {{ <<"
    monkeypatch.setattr(Source, "text", lambda *a: text(*a).replace("\\score { <<", spoilt))
    assert kinds in [each[:2] for each in engraved(recipe)[0].overlaps()]


def test_lilypond_has_the_notes_of_the_musicxml(engraver):
    """By its own MIDI file. It has stems along glissandi, and goals, as notes too."""
    layers = {"a": {"model": "st", "duration": 8, "density": "4:9"}}
    layers["b"] = {"model": "sieve pitch", "texture": "chords", "after": "a", "duration": 3}
    piece = x.Piece(
        layers=layers, players="2 horns in pairs, piano, cello", metre="5/8,3/4", seed=4
    )
    book = notation.Page(piece.score()).score()
    played = "\\midi { \\context { \\type Performer_group \\name Signs \\alias Voice }"
    played += (
        " \\context { \\Staff \\accepts Signs } \\context { \\Score midiMergeUnisons = ##f } } }"
    )
    Path("a.ly").write_text(Source(book).text(book.sheet, 0).removesuffix("}\n") + played, "utf-8")
    subprocess.run([engraver, "a.ly"], check=True, capture_output=True)
    file, theirs, ours = mido.MidiFile(next(Path().glob("a.mid*"))), set(), set()
    for track in file.tracks:
        ticks = np.cumsum([each.time for each in track]) / file.ticks_per_beat
        theirs |= {
            (t, m.note) for t, m in zip(ticks, track, strict=True) if getattr(m, "velocity", 0)
        }
    for part in ElementTree.fromstring(book.musicxml).iter("part"):
        now = start = 0
        for each in (each for bar in part for each in bar if each.find("duration") is not None):
            if each.find("chord") is None:
                length = int(each.findtext("duration")) / 20160
                start, now = now, now + length * (-1 if each.tag == "backup" else 1)
            if each.find("pitch") is not None and each.find("tie[@type='stop']") is None:
                key = "C D EF G A B".index(each.findtext(".//step")) + float(
                    each.findtext(".//alter", 0)
                )
                ours.add((start, key + 12 * int(each.findtext(".//octave")) + 12))
    assert len(ours) > 100
    for some, others in ((ours, theirs), (theirs, ours)):
        assert all(any(abs(t - u) < 0.01 and abs(p - q) <= 0.5 for u, q in others) for t, p in some)


def test_empty_staves_are_hidden_after_the_first_system_but_no_bar_is():
    rows = [(n / 4, 0.25, 60 + n % 12, "Violin") for n in range(96)] + [(0, 1, 50, "Cello")]
    (page,) = engraved(table([*rows, (184, 1, 72, "Violin")]))
    assert (page.text.count("Cello"), page.text.count("Vc.")) == (2, 0)
    assert page.text.count("Vln.") == len(page.staves) - 2 >= 5


def test_a_branchs_staff_is_shown_only_where_it_is_needed():
    rows = [(n / 4, 0.25, 60 + n % 7, "Piano", 0) for n in range(96)]
    rows += [
        (24 + n, 1, 40 + 20 * branch, "Piano", branch) for n in range(4) for branch in (1, 2, 3)
    ]
    (page,) = engraved(
        table(rows, "start,duration,pitch,part,branch", with_parts=True), "a-piano.pdf"
    )
    assert len(page.staves) % 2 == 1 and len(page.staves) < 12


def test_music_that_is_higher_than_was_reckoned_is_engraved_again_smaller():
    rows = [
        (n, 1, (55, 100)[n % 2], f"Violin {who}", "molto " * 30)
        for n in range(4)
        for who in range(12)
    ]
    recipe = table(rows, "start,duration,pitch,part,text", paper="A4")
    own = engraved(recipe)
    assert min(page.margin() for page in own) > PRINTS and own[-1].space < 5 / 4 - 0.1
    assert sum(len(page.staves) for page in own) == 12 and round(own[0].width) == 210


def test_music_that_cannot_fit_is_refused(refused):
    line = "st --duration 4 --density 90 --paper A4 --staff-size 7 -o a.pdf -o a.mid --seed 1"
    assert "does not fit on A4 with staves of 7 mm" in refused(line, "--players", "40 violins")
    assert not list(Path().iterdir())


def test_a_bar_that_is_wider_than_the_page_is_broken():
    rows = [(n / 8, 1 / 8, 61 + n % 9, ("ppp", "ff")[n % 2]) for n in range(96)]
    (page,) = engraved(table(rows, "start,duration,pitch,dynamic", metre="12/4", players="flute"))
    assert page.margin() > PRINTS and page.space == pytest.approx(6.8 / 4, abs=0.05)
    assert len(page.staves) > 3


@pytest.mark.parametrize(("resting", "first_page"), [({13, 38, 63}, True), ({27, 52}, False)])
def test_pages_are_turned_at_rests(resting, first_page):
    bars = (n for n in range(16 * 75) if n // 16 + 1 not in resting)
    own = engraved(table([(n / 4, 0.25, 62 + n * 7 % 15, "Oboe") for n in bars]))
    assert len(own) >= 5 and bool(own[0].staves) == first_page
    for page in own[1 if first_page else 3 :: 2]:
        left, top, *_ = page.staves[0]
        digits = (e for e in page.letters if e.text.isdigit() and not e.is_music)
        number = "".join(e.text for e in digits if abs(e.box[0] - left) < 9 and 20 < e.box[3] < top)
        assert int(number) - 1 in resting


def test_a_turn_with_no_rest_is_dear_only_where_a_rest_is_near():
    offers = dict(turns([0, 0, 0.5, 0, 1, 0, 0, 0, 0, 0, 4, 0], [10] * 12, 80))
    assert offers[10] < offers[4] < 20 < 100 < offers[2] < offers[1] == offers[7]
    assert 0 not in offers and [0 in dict(turns([0] * n, [10] * n, 80)) for n in (4, 5, 8, 9)] == [
        False,
        True,
        True,
        False,
    ]
    assert max(dict(turns([0] * 12, [10] * 12, 80)).values()) < 20
    assert [number for number, _ in turns([0, 9, 9, 9], [10, 10, 0, 10], 80)] == [1, 3]


def test_in_space_time_each_second_is_as_wide_as_the_next():
    times = [0.5, 1, 2.25, 2.5, 3.75, 4.5, 7.25, 8, 9.5, 10.25, 13, 15.5]
    rows = [(time, 0.1, 71, "Xylophone") for time in times]
    (page,) = engraved(table(rows, notation="space-time"))
    top = page.staves[0][1]
    shapes = Counter(ink.glyph for ink in page.inks if ink.glyph and ink.box[1] > top)
    head = next(glyph for glyph, count in shapes.items() if count == len(times))
    places = sorted(
        (round(i.box[1]), i.box[0]) for i in page.inks if i.glyph == head and i.box[1] > top
    )
    steps = pairwise(zip(places, times, strict=True))
    speeds = [(b[1] - a[1]) / (u - t) for (a, t), (b, u) in steps if a[0] == b[0]]
    assert len(speeds) >= 9 and np.ptp(speeds) < 0.25 * np.median(speeds)


def test_the_first_page_has_the_preface_and_a_key_to_what_the_score_has():
    layers = {"a": {"model": "st", "duration": 9, "density": "3:6", "technique": "harmonics"}}
    piece = x.Piece(layers=layers, players="horn, toms + claves, cello", with_parts=True, seed=3)
    text = engraved(piece, transposed_score=True)[0].text
    for words in (
        "Instruments: Horn in F;",
        "Duration: 0:",
        "is transposed",
        "Tom-toms",
        "A harmonic",
    ):
        assert words in text
    assert "Space is time" not in text and "branch" not in text
    part = pages("a-percussion.pdf")[0].text
    assert part.count("Claves") == 2 and "Instruments" not in part
    assert "A harmonic" in pages("a-cello.pdf")[0].text and "A harmonic" not in part


def test_a_composers_text_stays_text():
    text = '" } #(display 1) \\include "x" %{ é'
    (page,) = engraved(
        table([(0, 1, 60, text[:9])], title=text, text="rit. " + text, composer="\\")
    )
    assert page.text.count('#(display 1) \\include "x" %{ é') == 2


def test_a_letter_that_no_font_has_is_not_left_out_in_silence():
    with pytest.warns(x.XencsWarning, match="leaves out .*install a font"):
        (page,) = engraved(table([(0, 1, 60, "Flute")], title="Dvořák \U00030001"))
    assert "Dvořák" in page.text


def test_a_lilypond_that_fails_is_reported(xencs, monkeypatch):
    fails = "[ $1 = --version ] || { echo a: error: no font; exit 1; }"
    Path("ly").write_text(f"#!/bin/sh\necho GNU LilyPond 2.24.0\n{fails}")
    Path("ly").chmod(0o755)
    monkeypatch.setenv("XENCS_LILYPOND", str(Path("ly").resolve()))
    done = xencs("knet --duration 2 -o a.pdf")
    assert (
        done.status == 1 and "LilyPond failed: no font" in done.err and not Path("a.pdf").exists()
    )


def test_with_no_lilypond_verovio_keeps_every_staff_on_the_page(monkeypatch):
    monkeypatch.setenv("XENCS_LILYPOND", "none")
    rows = [(n, 1, (55, 96)[n % 2], f"Violin {who + 1}") for n in range(4) for who in range(40)]
    with pytest.warns(x.XencsWarning, match="no LilyPond"):
        (page,) = engraved(table(rows, paper="A4", staff_size=4))
    assert len(page.staves) == 40 and page.staves[-1][3] < page.height - 5


def test_a_score_too_long_for_lilypond_is_still_engraved(monkeypatch):
    monkeypatch.setattr("xencs.base.limits.ENGRAVED", 3)
    with pytest.warns(x.XencsWarning, match="too long for LilyPond"):
        (page,) = engraved(table([(n, 1, 60, "Flute") for n in range(8)]))
    assert "Flute" in page.text and not any(letter.is_music for letter in page.letters)


@pytest.mark.filterwarnings("ignore:with no LilyPond")
def test_verovio_keeps_the_tape_line_and_the_marks_over_long_rests(monkeypatch):
    monkeypatch.setenv("XENCS_LILYPOND", "none")
    layers = {
        "a": {"model": "st", "at": 60, "duration": 20},
        "b": {"model": "gendy", "duration": 1},
    }
    piece = x.Piece(
        layers=layers, players="2 flutes, oboe", marks={"Q": 8}, with_parts=True, seed=1
    )
    text = " ".join(page.text for page in engraved(piece))
    assert text.count("Tape") > text.count("Ob.") > 1
    assert "Q" in pages("a-oboe.pdf")[0].text


def test_every_page_has_its_letters_and_tempos_and_each_percussionist_a_key():
    drums = {"model": "sieve rhythm", "formulas": ["2@0", "3@0"], "drums": 2, "duration": 6}
    layers = {"a": drums | {"players": "toms, toms", "tempo": "line(60, 120)"}}
    piece = x.Piece(layers=layers, players="toms, toms", marks={"Zed": 2}, with_parts=True, seed=1)
    score, part = engraved(piece)[0].text, pages("a-tom-toms-2.pdf")[0].text
    assert all(words in text for words in ("Zed", "accel.", "= 60") for text in (score, part))
    assert "Tom-toms 1:" in score and "Tom-toms 2:" in score


def test_the_last_line_of_a_cloud_is_not_stretched():
    (page,) = engraved(
        table([(n + 0.5, 0.1, 71, "Xylophone") for n in range(12)], notation="space-time")
    )
    first, last = page.staves
    assert last[2] - last[0] < 0.75 * (first[2] - first[0])


@pytest.mark.parametrize(("step", "word"), [(1 / 4, True), (1 / 2, False)])
def test_a_hairpin_over_very_many_notes_is_a_word(step, word):
    rows = [(at, step, 72, 0.39 + 0.01 * at, 1) for at in np.arange(0, 11.5, step)]
    (page,) = engraved(table(rows, "start,duration,pitch,amplitude,ff", players="flute"))
    assert ("cresc." in page.text, bool(page.lengths("Hairpin"))) == (word, not word)


def test_a_line_in_space_time_ends_before_the_next_layers_tie():
    table([(0, 4, 77, "flute")], "start,duration,pitch,timbre")
    Path("b.csv").write_text("start,duration,pitch,timbre\n0,5,76,flute")
    layers = {name: {"model": "notes", "file": f"{name}.csv"} for name in "ab"}
    layers["a"] |= {"notation": "space-time"}
    layers["b"] |= {"after": "a"}
    page = engraved(x.Piece(layers=layers, players="flute", written_tempo=60, seed=1))[0]
    line, tie = (
        max((ink.box for ink in page.inks if ink.kind == kind), key=lambda box: box[2] - box[0])
        for kind in ("DurationLine", "Tie")
    )
    assert line[2] < tie[0] and line[2] - line[0] > 40


def test_in_space_time_every_held_note_has_a_line_as_long_as_it_lasts():
    rows = [(0, 1, 72), (1, 0.5, 74), (2, 2, 72), (4.25, 1.25, 76), (6, 1.5, 72), (7.5, 0.5, 74)]
    how = {"notation": "space-time", "columns": "start,duration,pitch,timbre"}
    (page,) = engraved(table([(*row, "flute") for row in rows], **how))
    lines = sorted(page.lengths("DurationLine"))
    second, head = (lines[-1] + 1.9) / 2, 1.9
    assert [(each + head) / second for each in lines] == pytest.approx(
        sorted(row[1] for row in rows), rel=0.15
    )
    (page,) = engraved(table([(*row, "piano") for row in rows], **how))
    assert page.lengths("DurationLine") == []


@pytest.mark.parametrize(("hertz", "way"), [(466.16, "down"), (508.36, "up")])
def test_a_glissando_along_a_staffs_line_slants_the_way_it_goes(hertz, way):
    (page,) = engraved(table([(0, 2, "B4", hertz)], "start,duration,pitch,glide", players="violin"))
    line = [ink for ink in page.inks if ink.kind == "Glissando"][-1]
    (_, left), (_, right) = sorted(line.outlines[0].tolist())
    assert (left - right) / page.space * {"up": 1, "down": -1}[way] > 0.3


def test_a_tuplets_bracket_clears_an_accidental_beyond_its_beam():
    rows = [(0, 1 / 3, "E4", 293.66), (1 / 3, 2 / 3, "Ab5", "")]
    (page,) = engraved(table(rows, "start,duration,pitch,glide", players="violin"))
    flat, *_ = (ink for ink in page.inks if ink.kind == "Accidental")
    brackets = [ink for ink in page.inks if ink.kind == "TupletBracket"]
    grown = flat._replace(pen=0.4, box=tuple(np.add(flat.box, (-0.2, -0.2, 0.2, 0.2))))
    assert brackets and not any(shared_ink(grown, each) for each in brackets)

"""Players with tape: the tape line, and what is heard in rehearsal."""

import json
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import peers
import pytest
import soundfile
from layers import beat, noise, piece, tune
from peers import by_bar, dynamics_in, names_in, page_of

import xencs as x
from xencs.formats import notation

MIXED = {"flute": tune(at=4), "hiss": noise(9.5, fade_in=6), "late": noise(4, at=16, gain=-3)}


def test_the_score_and_each_part_have_a_tape_line_to_the_tapes_end():
    files = x.render(piece({"with_parts": True}, **MIXED), "a.musicxml").files
    assert [names_in(path) for path in files] == [["Flute", "Tape"]] * 2
    root = ElementTree.parse("a-flute.musicxml").getroot()
    assert by_bar(root, "words", 1) == [
        (1, "0:00 hiss"),
        (2, "0:04"),
        (3, "0:09.5 end of hiss"),
        (4, "0:12"),
        (5, "0:16 late"),
        (5, "0:20 end of late"),
    ]
    assert [bar for bar, _ in by_bar(root, "rest[@measure]", 1)] == [4]
    assert by_bar(root, "staff-lines", 1) == [(1, "1")] and not by_bar(root, "unpitched", 1)
    assert dynamics_in(root, 1).startswith(("ppp <", "pp <"))


def test_a_parts_tape_has_the_scores_dynamics_but_for_those_within_a_long_rest():
    recipe = piece({"marks": {}}, flute=tune(at=40), hiss=noise(60, fade_in=30, fade_out=12))
    part = ElementTree.fromstring(notation.parts(recipe.score())[0][1])
    ours, whole = (by_bar(r, "dynamics/*", 1) for r in (part, page_of(recipe)))
    assert by_bar(part, "multiple-rest")[0] == (1, "10") and whole[0] == (1, "ppp")
    assert ours[0] == (11, [name for bar, name in whole if bar < 11][-1])
    assert not [bar for bar, _ in by_bar(part, "wedge", 1) if bar < 11]


def test_the_sketch_follows_the_sound_of_a_recording():
    times = np.arange(24 * 8000) / 8000
    soundfile.write("a.wav", np.sin(2000 * times) * np.where(times < 12, 0.5, 0.5 / 8), 8000)
    x.render(piece(flute=tune(), tape={"model": "audio", "file": "a.wav"}), "a.musicxml")
    signs = dynamics_in(ElementTree.parse("a.musicxml").getroot(), 1).split()
    assert (signs[0], signs[-1]) == ("ff", "mp")  # 18 dB are three steps.


def test_a_tape_that_cannot_be_rendered_does_not_stop_the_score():
    Path("a.orc").write_text("0dbfs = 1\ninstr 1\nout nosuchopcode(1)\nendin")
    recipe = piece(flute=tune(), tape={"model": "instrument", "orc": "a.orc", "duration": 2})
    with pytest.warns(x.XencsWarning, match="tape line shows only the faders"):
        x.render(recipe, "a.musicxml")
    assert names_in("a.musicxml") == ["Flute", "Tape"]


def test_a_click_is_counted_in_by_a_whole_bar_though_the_first_is_short():
    times, _ = peers.clicks(x.Take(piece({"only": "click"}, a=beat(at=0.3))))
    assert times[:6] == pytest.approx([0, 1, 2, 3, 4, 4.3], abs=0.001)


def test_a_last_click_is_not_cut_off():
    take = x.Take(piece({"only": "click", "to": 2.001}, a=beat()))
    assert take.duration == 6.05 and np.abs(take.audio[-200:]).max() < 0.002


def test_unmeasured_the_sketch_follows_the_faders():
    signs = dynamics_in(page_of(piece(flute=tune(), hiss=noise(12, fade_out=8))), 1).split()
    assert (signs[0], signs[-1]) == ("ff", "ppp") and ">" in signs and "<" not in signs


def test_an_excerpt_has_its_share_of_the_tape_line_and_a_solo_none():
    root = page_of(piece({"from": 4, "to": 12}, **MIXED))
    assert by_bar(root, "words", 1) == [(2, "0:04 (hiss)"), (3, "0:09.5 end of hiss")]
    assert len(page_of(piece({"solo": "flute"}, **MIXED)).findall("part")) == 1


@pytest.mark.parametrize(
    "recipe",
    [
        piece(
            {"reverb": 0.3, "loudness": -20, "tape": "b"}, a=tune(), b=beat(duration=2), c=noise(2)
        ),
        piece(a={"model": "analogique", "part": "both", "screens": 2, "at": 1}),
        x.Analogique(part="both", screens=2, seed=1),
    ],
    ids=["layers", "within a layer", "one model"],
)
def test_players_and_tape_add_up_to_the_whole_from_any_moment(recipe):
    whole, players, tape = (x.Take(recipe.with_(only=o)).audio for o in (None, "players", "tape"))
    assert players + tape == pytest.approx(whole, abs=2e-4)
    assert min(np.abs(players).max(), np.abs(tape).max()) > 0.02
    assert x.Take(recipe.with_(only="tape", from_=1.5)).audio == pytest.approx(
        tape[66150:], abs=2e-4
    )


@pytest.mark.parametrize(("only", "layers"), [("players", {"flute"}), ("tape", {"hiss", "late"})])
def test_a_table_has_the_events_that_are_heard(only, layers):
    x.render(piece({"only": only}, **MIXED), "a.json")
    assert {event["layer"] for event in json.loads(Path("a.json").read_text())["events"]} == layers


def test_the_tape_has_no_player_in_it():
    recipe = piece(**MIXED)
    assert np.array_equal(
        x.Take(recipe.with_(only="players")).audio, x.Take(recipe.with_(solo="flute")).audio
    )


TWO = {"a": beat(duration=6), "b": beat(120, 3, after="a", metre="5/8,7/8")}
BEATS = [0, 1, 2, 3, 4, 5, 6, 6.5, 7.25, 7.75, 8.25]
DOWNBEATS = [0, 4, 6, 7.25]


@pytest.mark.parametrize(
    ("passage", "count_in", "beats", "downbeats"),
    [
        ({}, 4, [-4, -3, -2, -1, *BEATS], [-4, *DOWNBEATS]),
        ({"from": "b"}, 2.5, [3.5, 4, 4.75, 5.25, *BEATS[6:]], [3.5, 4.75, 6, 7.25]),
        ({"from": 1.5, "to": "b"}, 5.5, [-4, -3, -2, -1, *BEATS[:6]], [-4, 0, 4]),
    ],
)
def test_the_click_counts_in_and_gives_every_beat(engine, passage, count_in, beats, downbeats):
    recipe = piece({"only": "click", "speakers": "binaural", "reverb": 0.5, **passage}, **TWO)
    take = x.Take(recipe, engine=engine)
    times, peaks = peers.clicks(take)
    times += (recipe.passage or [0])[0] - count_in
    assert take.report()["count_in"] == count_in and take.audio.shape[1] == 1
    assert times == pytest.approx(beats, abs=0.001)
    assert times[peaks > 0.5] == pytest.approx(downbeats, abs=0.001)


def test_the_click_lasts_as_long_as_the_tape_and_is_a_csd_too(stock, xencs):
    x.render(piece(**MIXED), "p.toml")
    done = xencs("render p.toml --only click --from C --gain -6")
    assert "count_in   4 s" in done.out and "renders/p-1-C-end-click.csd" in done.out
    ours = soundfile.read("renders/p-1-C-end-click.wav", always_2d=True)[0]
    assert len(ours) == 8 * 44100 and np.abs(ours).max() == pytest.approx(0.35, abs=0.01)
    assert stock("renders/p-1-C-end-click.csd")[: len(ours)] == pytest.approx(ours, abs=1e-3)


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("knet --only tape", "only: there is no tape"),
        ("render tape.toml --only players", "only: no layer is written"),
        ("render tape.toml --only click", "no beats"),
        ("render one.toml --only click", "it is all tape"),
        ("knet --duration 4 --only click --from 9", "the score ends with bar 2"),
        ("render both.toml --only click --stems", "a click has no stems"),
        ("render layer.toml", "only: belongs to the whole piece"),
    ],
)
def test_what_cannot_be_heard_alone_is_refused(refused, line, said):
    for name, recipe in (("tape", piece(a=noise())), ("both", piece(a=tune())), ("one", x.Gendy())):
        x.render(recipe, f"{name}.toml")
    Path("layer.toml").write_text('[layers.a]\nmodel = "knet"\nonly = "click"')
    assert said in refused(line)


def test_only_is_kept_by_a_piece_file_and_is_idle_without_sound():
    x.render(x.Knet(only="click", seed=1), "a.toml")
    assert x.load("a.toml") == x.Knet(only="click", seed=1)
    with pytest.warns(x.XencsWarning, match="only has no effect without sound"):
        x.render(piece({"only": "tape"}, **MIXED), "a.mid")

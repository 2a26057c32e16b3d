"""A piece's tempos, bars and marks, in its score, its MIDI file and its click."""

import re
import warnings
from pathlib import Path

import numpy as np
import peers
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from layers import beat, cloud, noise, piece, tune
from peers import by_bar, metres_in, page_of, tempos_in

import xencs as x
from xencs.formats import notation


def starts(recipe):
    return {track.name: round(track.start, 3) for track in recipe.score().tracks}


def test_each_section_has_its_own_tempo_and_metre_and_plain_values():
    recipe = piece(a=beat(), b=beat(92, players="bongos", after="a", metre="5/8"))
    take, root = x.render(recipe, "a.mid", "a.musicxml"), page_of(recipe)
    assert metres_in(root) == {1: "4/4", 3: "5/8"} and tempos_in(root) == [(1, 60), (3, 92)]
    assert {kind for _, kind in by_bar(root, "note[unpitched]/type")} == {"16th"}
    assert root.find(".//tuplet") is None and take.report()["quantising_error"] == 0
    told = [(round(at, 6), m) for at, m in peers.midi_messages("a.mid") if m.is_meta]
    assert [(at, m.numerator) for at, m in told if m.type == "time_signature"] == [(0, 4), (8, 5)]
    assert [(at, m.tempo) for at, m in told if m.type == "set_tempo"] == [(0, 10**6), (8, 652174)]


@pytest.mark.parametrize(
    ("first", "at", "metres"),
    [
        (beat(duration=6), 0, "1:4/4 2:2/4 3:3/4"),
        (beat(duration=6), 3, "1:4/4 3:1/4 4:3/4"),
        (beat(duration=6), 2.7, "1:4/4 3:1/4 4:3/4"),  # Nobody counts a silence.
        (beat(duration=6), 0.5, "1:4/4 2:2/4 3:1/8 4:3/4"),
        (beat(duration=6, pulse=1), 0.08, "1:4/4 2:2/4 3:3/4"),
        (beat(duration=6, pulse=1), 0.2, "1:4/4 2:2/4 3:1/16 4:3/4"),
        (beat(duration=6.05), 0, "1:4/4 2:2/4 3:1/32 4:3/4"),  # The last stroke needs a place.
        (beat(duration=6, metre="3+2+2/8"), 0, "1:3+2+2/8 2:3+2/8 3:3/4"),
        (beat(duration=5.5, metre="7/8"), 0, "1:7/8 2:4/8 3:3/4"),
        (cloud(duration=6.3), 0, "1:4/4 2:2/4 3:3/4"),
    ],
)
def test_the_bar_before_a_section_is_cut_to_the_plainest_length_that_will_do(first, at, metres):
    recipe = piece(a=first, b=tune(after="a", at=at, tempo=90, metre="3/4"))
    root = page_of(recipe)
    assert " ".join(f"{bar}:{metre}" for bar, metre in metres_in(root).items()) == metres
    assert [tempo for _, tempo in tempos_in(root)] == [60, 90] and not by_bar(root, "words")


@pytest.mark.parametrize("players", ["toms", "flute"])
def test_a_last_stroke_that_is_almost_on_the_next_downbeat_stands_there(players):
    page = notation.Page(
        piece(a=beat(duration=4.02), b=beat(90, 2, players, after="a", pitch="C5")).score()
    )
    assert page.error == pytest.approx(0.02) and page.shown == range(2)
    assert "<tuplet" not in page.text() and "32nd" not in page.text()


def test_a_gap_under_a_tape_is_counted_closely():
    layers = {"a": beat(duration=6), "b": tune(after="a", at=2.75, metre="3/4")}
    assert "3/16" in metres_in(page_of(piece(**layers, tape=noise(10)))).values()
    assert "3/16" not in metres_in(page_of(piece(**layers, tape=noise(7)))).values()


def test_a_first_layer_that_enters_late_begins_a_bar():
    root = page_of(piece(a=beat(at=5, metre="3/4"), tape=noise()))
    assert metres_in(root) == {1: "3/4", 2: "2/4", 3: "3/4"} and tempos_in(root) == [(1, 60)]
    assert tempos_in(page_of(piece(a=beat(at=0.3)))) == [(1, 60)]


def test_a_later_accelerando_has_its_marks_and_the_next_section_has_its_own():
    recipe = piece(a=tune(), b=beat("line(60, 120)", after="a"), c=tune(after="b", tempo=50))
    root = page_of(recipe)
    assert by_bar(root, "words") == [(2, "accel.")]
    first, *rising, last = (tempo for _, tempo in tempos_in(root))
    assert (first, rising[0], last) == (60, 60, 50) and rising == sorted(rising)
    assert max(rising) <= 120 and root.find(".//tuplet") is None


OVERLAPS = {
    "a pulse before none": ({}, cloud(duration=12), beat(90, 4, at=2), [60, 90, 60], None),
    "a metre before none": (
        {},
        beat(duration=12),
        tune(at=4, tempo=90, metre="3/4"),
        [60, 90, 60],
        "a",
    ),
    "the last to end": ({}, beat(duration=6), tune(at=4, tempo=90), [60, 90], "a"),
    "the first to begin": ({}, beat(duration=8), tune(at=4, tempo=90), [60], "b"),
    "the lead": ({"lead": "b"}, beat(duration=12), tune(at=4, tempo=90), [60, 90, 60], "a"),
    "the lead's order": (
        {"lead": ["a", "b"]},
        beat(),
        tune(duration=9, at=4, tempo=90),
        [60, 90],
        "b",
    ),
    "the piece's tempo": ({"written_tempo": 30}, beat(), tune(at=8, tempo=120), [30], None),
}


@pytest.mark.parametrize("rule", OVERLAPS)
def test_one_rule_says_whose_bars_count(rule):
    own, a, b, tempos, overruled = OVERLAPS[rule]
    with warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always")
        root = page_of(piece(own, a=a, b=b))
    assert [tempo for _, tempo in tempos_in(root)] == tempos
    assert [str(each.message)[:9] for each in told] == [f'layer "{overruled}"'] * bool(overruled)


def test_a_pulse_that_gave_way_is_plain_again_from_its_own_next_bar_line():
    recipe = piece({"lead": "b"}, a=beat(duration=20, metre="3/4,2/4"), b=tune(at=3, tempo=90))
    with pytest.warns(x.XencsWarning, match='"a" is written in .* of "b" from bar 2'):
        root = page_of(recipe)
    # The tune ends at 7 s. The drums' next bar line is at 8 s, and begins a bar of 2/4.
    assert list(metres_in(root).items())[:6] == list(
        enumerate(["3/4", "4/4", "3/4", "1/8", "2/4", "3/4"], 1)
    )
    assert {kind for bar, kind in by_bar(root, "note[unpitched]/type", 1) if bar > 4} == {"16th"}


@pytest.mark.parametrize(("at", "metres"), [(1, ["4/4"]), (1.5, ["4/4"]), (1.3, ["1/4", "4/4"])])
def test_a_layer_that_joins_in_step_leaves_the_bars(at, metres):
    assert list(metres_in(page_of(piece(a=cloud(), b=beat(at=at)))).values()) == metres


def test_sections_over_a_drone_begin_on_downbeats_unless_they_join_in():
    layers = {"drone": cloud(duration=20), "a": beat(duration=6), "b": beat(after="a")}
    assert metres_in(page_of(piece(**layers))) == {1: "4/4", 2: "2/4", 3: "4/4"}
    assert len(metres_in(page_of(piece(a=beat(), b=tune(at=6))))) == 1
    assert metres_in(page_of(piece({"lead": "b"}, a=beat(), b=tune(at=6))))[2] == "2/4"


def test_a_layer_named_like_anothers_return_is_written_too():
    layers = {"a": tune(section="s"), "a 2": tune("oboe")}
    assert len(page_of(piece({"form": "s s"}, **layers)).findall(".//pitch")) == 12


def test_a_layer_that_misses_its_beat_by_a_control_block_is_plain():
    late = beat(91, 6, "flute", at=60 / 91, formulas="14@2", pulse=7, pitch="C5")
    score = piece(a=beat(91, 12), b=late).score()
    assert 1e-4 < notation.Page(score).error < 1e-3
    assert set(re.findall(r"<actual-notes>(\d+)", notation.text(score))) == {"7"}


def test_two_accelerandi_share_their_bars_only_if_they_start_together():
    first, second = (beat("line(60, 90)", players=name) for name in ("toms", "claves"))
    assert page_of(piece(a=first, b=second)).find(".//tuplet") is None
    with pytest.warns(x.XencsWarning, match='"a" is written in the tempo and bars of "b"'):
        page_of(piece(a=first, b=second | {"at": 4}))


def test_a_passage_from_a_bar_line_keeps_that_bars_metre():
    x.render(x.SieveRhythm("1@0", metre="6/8", duration=6, from_="bar 2", seed=1), "a.mid")
    signatures = [m for _, m in peers.midi_messages("a.mid") if m.type == "time_signature"]
    assert [(m.numerator, m.denominator) for m in signatures] == [(6, 8)]


def test_a_lone_layer_called_main_can_be_named():
    Path("a.toml").write_text(
        'from = "end of main - 1"\n[layers.main]\nmodel = "gendy"\nduration = 3'
    )
    assert x.load("a.toml").passage[0] == 2


def test_a_pieces_metre_holds_within_a_layer_that_has_a_tape_of_its_own():
    both = {"model": "analogique", "part": "both", "screens": 2}
    assert metres_in(page_of(piece({"metre": "3/4"}, a=both))) == {1: "3/4"}
    assert metres_in(page_of(piece(a=both | {"metre": "5/4"}))) == {1: "5/4"}


def test_note_values_are_the_pieces_or_else_the_layers_or_else_the_first_layers():
    def shortest(own, first, second):
        root = page_of(piece(own, a=cloud("flute", **first), b=cloud(at=8, density=9, **second)))
        kinds = {kind for _, kind in by_bar(root, "note/type", 1)}
        return next(kind for kind in ("64th", "32nd", "16th") if kind in kinds)

    fine, coarse = {"finest": 32}, {"finest": 16}
    assert [shortest({}, coarse, {}), shortest({}, coarse, fine)] == ["16th", "32nd"]
    with pytest.warns(x.XencsWarning, match='layer "b": finest has no effect'):
        assert shortest(coarse, {}, fine) == "16th"


def test_moving_a_mark_moves_all_that_hangs_on_it():
    layers = {"a": tune(), "b": tune(at="B"), "c": tune(after="b"), "d": tune(at="low-C - 0.5")}
    marks = {"B": "0:05", "low-C": "end of c + 1"}
    assert starts(piece({"marks": marks}, **layers)) == {"a": 0, "b": 5, "c": 9, "d": 13.5}
    moved = piece({"marks": marks | {"B": 12}}, **layers)
    assert starts(moved) == {"a": 0, "b": 12, "c": 16, "d": 20.5}
    x.render(moved, "a.toml", "a.json")
    assert x.load("a.toml").stored() == x.load("a.json").stored() == moved.stored()
    assert x.Take(moved).report()["marks"] == {"B": 12, "low-C": 21}


FORM = {
    "a": tune(section="Theme"),
    "echo": tune("oboe", 1, section="Theme", at="a + 2"),
    "b": beat(duration=6, section="drums", metre="3/4"),
    "tape": noise(1, at="end of theme 2"),
}
RONDO = {"form": ["theme", "drums", "theme"], "marks": {"3": 1, "b": "layer b + 3", "Z": "theme 2"}}


def test_a_layer_hangs_on_a_section_or_on_this_turn_of_its_neighbour():
    found = starts(piece(RONDO, **FORM))
    assert found == {"tape": 14, "a": 0, "echo": 2, "b": 4, "a 2": 10, "echo 2": 12}


@pytest.mark.parametrize(
    ("first", "last", "passage"),
    [
        ("Z", None, (10, np.inf)),
        ("z", "end of a 2", (10, 14)),
        ("mark 3", 3, (1, 3)),
        ("b", "b", (7, 10)),
        ("layer b", "layer b", (4, 10)),
        (None, "Drums", (0, 4)),
        ("Theme 2", "theme 2", (10, 14)),
        ("bar 2", "bar 4", (4, 10)),
        ("bar3", "bar3", (7, 10)),
        ("a - 5", "the end of Bar 2 + 1", (0, 8)),
    ],
)
def test_a_passage_takes_a_mark_a_layer_a_section_or_a_bar(first, last, passage):
    assert piece(RONDO | {"from": first, "to": last}, **FORM).passage == pytest.approx(passage)


def test_a_named_passage_is_that_slice_of_the_sound_and_is_made_again(xencs):
    x.render(piece(RONDO, **FORM), "p.toml")
    assert xencs("render p.toml --json --from Z --to", "Z + 1").json["files"] == [
        "renders/p-1-Z-Z-1.wav"
    ]
    part, whole = x.render("renders/p-1-Z-Z-1.wav").audio, x.render("p.toml").audio
    assert part == pytest.approx(whole[441000:485100], abs=1e-4)
    assert x.Knet(duration=8, from_="bar 2", to="bar 3").passage == (2, 4)


@pytest.mark.parametrize(
    ("own", "at", "said"),
    [
        ({"marks": {"Coda": 1}}, "Cdoa", 'layer "b", at: "Cdoa" is not a time, .* mean "Coda"'),
        ({"marks": {"A": "B", "B": "A + 1"}}, 0, 'circle: "A" needs "B" needs "A"'),
        ({"marks": {"A": "end of b"}}, "A", "layers and marks depend on each other"),
        ({"marks": {"A": 1}}, "end of A", "is a mark, and has no end"),
        (
            {"marks": {"A": "bar 2"}},
            0,
            'marks: "A": "bar 2" is not .* only from and to can',
        ),
        ({"marks": {"A": -1}}, 0, 'marks: "A": must be at least 0'),
        ({"marks": {"A": 1, " A": 2}}, 0, "a name of its own"),
        ({"marks": [0, 1]}, 0, "expected a table"),
        ({"marks": dict.fromkeys(range(501), 0)}, 0, "past the limit of 500"),
        ({"lead": "c"}, 0, 'lead: there is no layer "c"'),
        ({"lead": "a"}, 0, 'lead: "a" has no notes'),
        ({"from": "b", "to": "a"}, 5, "to: must be later than the start, 5 s"),
        ({"from": "bar 3"}, 4, "from: there is no bar 3: the last is 2"),
        ({"from": "bar 0"}, 0, 'from: "bar 0" is not a time'),
    ],
)
def test_a_bad_name_is_refused(own, at, said):
    with pytest.raises(x.InputError, match=said):
        piece(own, a=noise(), b=tune(at=at)).score()


def test_other_misplaced_names_are_refused(refused):
    with pytest.raises(x.InputError, match="cannot have `after` too"):
        piece(a=tune(), b=tune(at="a", after="a"))
    with pytest.raises(x.InputError, match="section comes again"):
        piece({"form": "s s", "marks": {"A": 0}}, a=tune(section="s", at="A"))
    with pytest.raises(x.InputError, match="to: must be later"):
        x.Knet(from_=2, to=1)
    Path("a.csd").write_text("<CsoundSynthesizer></CsoundSynthesizer>")
    assert '"B" is not a time;' in refused("render a.csd --from B")


def test_marks_are_in_every_part_in_midi_and_in_the_picture():
    marks = {"A": 0, "<Coda>": 5.9, "late": 99}
    own = {"marks": marks, "with_parts": True}
    with pytest.warns(x.XencsWarning, match='mark "late" is not in the score, .* 99 s'):
        x.render(piece(own, a=tune(duration=8), b=beat()), "a.musicxml", "a.mid", "a.svg")
    for path in ("a.musicxml", "a-flute.musicxml", "a-tom-toms.musicxml"):
        letters = peers.Read(path).score.flatten()["RehearsalMark"]
        assert [(each.offset, each.content) for each in letters] == [(0, "A"), (6, "<Coda>")]
    markers = {m.text: at for at, m in peers.midi_messages("a.mid") if m.type == "marker"}
    assert markers == pytest.approx(marks, abs=0.001)
    picture = Path("a.svg").read_text()
    assert "&lt;Coda&gt;" in picture and ">late<" not in picture and "stroke-dasharray" in picture


def test_entries_get_letters_unless_there_are_marks():
    layers = {
        "a": tune(duration=12),
        "tape": noise(at=5),
        "b": beat(at=6, duration=2),
        "c": noise(at=8),
    }
    assert by_bar(page_of(piece(**layers)), "rehearsal") == [(1, "A"), (2, "B"), (3, "C")]
    assert piece({"from": "B"}, **layers).passage[0] == 4
    assert not by_bar(page_of(piece({"marks": {}}, **layers)), "rehearsal")
    assert not by_bar(page_of(piece(a=tune(), b=beat())), "rehearsal")
    assert piece({"from": "B"}, **layers, B=noise(at=9)).passage[0] == 9


def test_an_excerpt_keeps_the_bar_lines_and_numbers():
    recipe = x.SieveRhythm("1@0", tempo=60, duration=24, metre="4/4,3/4,5/4", seed=1, from_=17.3)
    root = page_of(recipe)
    assert metres_in(root) == {5: "3/4", 6: "5/4"} and tempos_in(root) == [(5, 60)]
    assert len(by_bar(root, "unpitched")) == 26 and peers.dynamics_in(root) == "ff"
    x.render(recipe, "a.mid")
    assert peers.midi_downbeats("a.mid") == pytest.approx([0, 1.7, 6.7], abs=0.001)
    assert peers.midi_attacks("a.mid")[:2] == pytest.approx([0.2, 0.45], abs=0.001)


def test_an_excerpt_of_an_accelerando_has_the_marks_of_the_whole():
    recipe = x.SieveRhythm("1@0", tempo="line(60, 120)", duration=24, seed=1)
    whole, root = tempos_in(page_of(recipe)), page_of(recipe.with_(from_="bar 4"))
    (bar, _), *later = tempos_in(root)
    assert bar == 4 and later == [mark for mark in whole if mark[0] > 4] and later
    assert by_bar(root, "words") == [(4, "accel.")]


def test_a_mark_among_the_last_rests_has_its_bar():
    root = page_of(piece({"marks": {"Z": 9}}, a=beat(duration=12, formulas="99@0")))
    assert by_bar(root, "rehearsal") == [(3, "Z")]


def test_a_solo_keeps_the_bars_of_the_whole():
    root = page_of(piece({"solo": "b"}, a=beat(duration=6), b=tune(after="a", metre="3/4")))
    assert metres_in(root) == {1: "4/4", 2: "2/4", 3: "3/4"} and len(root.findall("part")) == 1


TEMPOS = st.sampled_from([44, 60, 92, 133.3, "line(70, 130)"])
LAYERS = st.fixed_dictionaries(
    {
        "make": st.sampled_from([beat, tune, cloud]),
        "players": st.sampled_from(["flute", "piccolo", "piano", "violin", "toms", "claves"]),
        "tempo": TEMPOS,
        "duration": st.integers(150, 600).map(lambda n: n / 100),
        "at": st.sampled_from([0, 0, 0.013, 0.4, 1, 2.77, -0.6, -1.5]),
        "metre": st.sampled_from([None, "3/4", "5/8,7/16", "3/2"]),
    }
)


@pytest.mark.filterwarnings("ignore::xencs.errors.XencsWarning")
@settings(max_examples=25)
@given(st.lists(LAYERS, min_size=2, max_size=4), st.booleans(), st.integers(0, 99))
def test_any_piece_is_in_time_in_its_score_its_midi_and_its_click(drawn, has_tape, seed):
    layers = {"tape": noise(1, at=3)} if has_tape else {}
    for n, own in enumerate(map(dict, drawn)):
        layers[f"n{n}"] = own.pop("make")(
            **own | ({"after": f"n{n - 1}"} if n else {"at": abs(own["at"])})
        )
    recipe = piece({"seed": seed}, **layers)
    take = x.render(recipe, "a.musicxml", "a.mid")
    page, listing = peers.Read("a.musicxml"), take.score.listing
    error, read = take.report()["quantising_error"] + 1e-4, page.attacks()
    for person in listing.people():
        ours = np.sort(np.concatenate([part.notes["start"] for part in person.parts]))
        assert read[person.name] == pytest.approx(ours, abs=error)
    every = np.sort(np.concatenate([part.notes["start"] for part in listing.staves()]))
    assert peers.midi_attacks("a.mid") == pytest.approx(every, abs=0.003)
    downbeats, in_midi = page.downbeats(), peers.midi_downbeats("a.mid")
    shared = min(len(downbeats), len(in_midi))
    assert in_midi[:shared] == pytest.approx(downbeats[:shared], abs=0.001)
    for track in take.score.tracks:
        others = (t for t in take.score.tracks if t.name not in ("tape", track.name))
        if track.name != "tape" and not any(t.start <= track.start < t.end - 0.002 for t in others):
            assert np.abs(downbeats - track.start).min() < 1e-4
    click = x.Take(recipe.with_(only="click"))
    times, peaks = peers.clicks(click)
    times -= click.report()["count_in"]
    assert times[(peaks > 0.5) & (times > -0.01)] == pytest.approx(downbeats, abs=0.002)

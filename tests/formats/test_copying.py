"""What a copyist adds and keeps to, as it stands in the MusicXML."""

from collections import Counter
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

import music21
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from measure import events
from peers import by_bar, dynamics_in, musescore, page_of

import xencs as x
from xencs.formats import notation
from xencs.formats.engraving.ly.book import Source

QUARTER = 20160


def table(rows, columns="start,duration,pitch", name="a.csv", **more):
    Path(name).write_text("\n".join([columns, *(",".join(map(str, row)) for row in rows)]))
    return x.Notes(name, **{"seed": 1, "written_tempo": 60} | more)


def parts_of(recipe):
    return {name: ElementTree.fromstring(text) for name, text in notation.parts(recipe.score())}


def timed(root, path, part=0):
    """The quarter note at which each of these elements stands, and the element."""
    found, now, start = [], 0, 0
    for element in (each for bar in root.findall("part")[part] for each in bar):
        length = int(element.findtext("duration", 0))
        if element.tag == "note" and element.find("chord") is None:
            start, now = now, now + length
        now += length * {"forward": 1, "backup": -1}.get(element.tag, 0)
        holder = ElementTree.Element("bar")
        holder.append(element)
        at = start if element.tag == "note" else now
        found += [(at / QUARTER, each) for each in holder.iterfind(f".//{path}")]
    return sorted(found, key=lambda each: each[0])


def kinds(root, path):
    return [(at, each.get("type") or each.text) for at, each in timed(root, path)]


def credits(root, kind):
    own = (each for each in root.iter("credit") if each.findtext("credit-type") == kind)
    return " ".join(each.findtext("credit-words") for each in own)


@pytest.mark.filterwarnings("ignore:.*too dense")
@pytest.mark.parametrize("finest", [4, 8, 16, 32])
def test_no_value_is_shorter_than_finest_and_every_glissando_comes_back(finest):
    how = {"duration": 20, "density": "1:3", "tuplets": 0, "written_tempo": 72, "seed": 1}
    recipe = x.St(players="violin", finest=finest, **how)
    x.render(recipe, "a.musicxml")
    score = music21.converter.parse("a.musicxml", forceSource=True)
    lengths = [n.quarterLength for n in score.flatten().notesAndRests if not n.duration.isGrace]
    assert min(lengths) == 4 / finest
    ours, back = events(recipe), events(x.Notes("a.musicxml"))
    assert back["pitch"].tolist() == ours["pitch"].tolist()
    assert back["glide"] == pytest.approx(ours["glide"], rel=0.035)


def test_a_goal_takes_half_of_a_value_that_can_be_halved_and_is_else_a_grace_note():
    rows = [(0, 0.5, 60, "E4", "arco"), (1, 0.25, 60, "E4", "arco")]
    root = page_of(table(rows, "start,duration,pitch,glide,timbre", finest=16))
    goals = timed(root, "notehead[@parentheses='yes']/..")
    assert [(at, each.find("grace") is not None) for at, each in goals] == [
        (0.25, False),
        (1.25, True),
    ]


@pytest.mark.parametrize(
    ("player", "rest", "hairpins"),
    [("flute", 0, [(0, 7)]), ("flute", 0.5, [(0, 3.5), (4, 7)]), ("marimba", 0.5, [(0, 7)])],
)
def test_a_hairpin_stops_at_a_rest_that_is_heard(player, rest, hairpins):
    rows = [(n, 1 - rest * (n == 3), 72, round(0.2 * 1.2**n, 3), 1) for n in range(8)]
    root = page_of(table(rows, "start,duration,pitch,amplitude,ff", players=player))
    ends = [at for at, _ in kinds(root, "wedge")]
    assert list(zip(ends[::2], ends[1::2], strict=True)) == hairpins


def test_each_phrase_of_a_walk_has_its_own_hairpins():
    recipe = x.Walk(
        players="oboe", range="C4:C6", rest="1:2", level="0.15:0.9", duration=40, seed=2
    )
    root = page_of(recipe)
    rests = [at for at, note in timed(root, "rest/..")]
    ends = [at for at, _ in kinds(root, "wedge")]
    assert len(ends) > 10 and len(rests) > 10
    assert not [
        at for at in rests for a, b in zip(ends[::2], ends[1::2], strict=True) if a <= at < b
    ]


def test_an_octave_line_covers_only_the_notes_that_need_it():
    pitches = ["C5", "A6", "B6", "C7", "D5", "B6", "C7", "B6"]
    rows = [(n / 4 + (n == 7), 0.25, pitch) for n, pitch in enumerate(pitches)]
    assert kinds(page_of(table(rows, players="violin")), "octave-shift") == [
        *[(0.25, "down"), (1, "stop"), (1.25, "down"), (1.75, "stop")],
        *[(2.75, "down"), (3, "stop")],
    ]


@settings(max_examples=15, derandomize=True)
@given(st.integers(0, 999), st.sampled_from(["violin", "piano", "harp"]))
def test_no_note_under_an_octave_line_would_have_stood_on_the_staff(seed, player):
    how = {"texture": "cloud", "density": 5, "duration": 6, "range": "G3:E7", "written_tempo": 60}
    root = page_of(x.SievePitch("1@0", players=player, seed=seed, **how))
    shifts = [(at, e.get("type")) for at, e in timed(root, "octave-shift[@number='1']")]
    tops = {}
    for at, note in timed(root, "pitch/.."):
        if note.findtext("staff") == "1":
            place = "CDEFGAB".index(note.findtext(".//step")) + 7 * int(note.findtext(".//octave"))
            tops[at] = max(tops.get(at, 0), place)
    for (start, kind), (end, _) in pairwise(shifts):
        covered = [top for at, top in tops.items() if start <= at < end]
        assert kind != "down" or min(covered) >= 6 + 7 * 5  # B5


DUO = "start,duration,pitch,part"


def duo(entry, **more):
    rows = [(n, 1, 60 + n % 5, "Viola") for n in range(entry + 4)]
    return table([*rows, (0, 1, 72, "Clarinet"), (entry, 1, 74, "Clarinet")], DUO, **more)


def test_a_part_has_a_multi_bar_rest_and_then_a_cue_in_its_own_key():
    root = parts_of(duo(24))["Clarinet"]
    assert by_bar(root, "multiple-rest") == [(2, "4")]
    cues = timed(root, "cue/..")
    assert [(at, n.findtext(".//step"), n.findtext(".//octave")) for at, n in cues] == [
        (20, "D", "4"),
        (21, "D", "4"),
        (22, "E", "4"),
        (23, "F", "4"),
    ]
    assert kinds(root, "words") == [(20, "Viola")]
    assert by_bar(root, "rest[@measure='yes']")[-1] == (6, "rest")
    Path("a.musicxml").write_text(dict(notation.parts(duo(24).score()))["Clarinet"])
    assert events(x.Notes("a.musicxml"))["pitch"].tolist() == [72, 74]
    assert not page_of(duo(24)).findall(".//multiple-rest") + page_of(duo(24)).findall(".//cue")


@pytest.mark.parametrize(("entry", "has_cue"), [(8, False), (12, True)])
def test_only_a_long_rest_has_a_cue(entry, has_cue):
    assert bool(parts_of(duo(entry))["Clarinet"].findall(".//cue")) == has_cue


def test_a_cue_is_the_clearest_line_moved_into_the_readers_register():
    rows = [(n, 1, 38, "Cello") for n in range(20)] + [(16, 1, 84, "Flute")]
    rows += [(n / 8, 1 / 8, 30 + n % 24, "Tuba") for n in range(160)]
    root = parts_of(table(rows, DUO))["Flute"]
    assert kinds(root, "words") == [(12, "Cello (15mb)")]
    assert {note.findtext(".//octave") for _, note in timed(root, "cue/..")} == {"4"}


def test_a_percussionist_is_cued_with_a_rhythm():
    rows = [(n, 1, 60 + n, "Viola", "") for n in range(20)] + [(16, 1, 50, "Toms", 45)]
    (root,) = (
        each for name, each in parts_of(table(rows, DUO + ",drum")).items() if name != "Viola"
    )
    cues = [
        (n.findtext(".//display-step"), n.findtext("notehead")) for _, n in timed(root, "cue/..")
    ]
    assert cues == [("G", "x")] * 4


def test_a_mark_or_a_new_metre_begins_another_multi_bar_rest(program):
    layer = {"model": "notes", "file": str(duo(48).file.path), "written_tempo": 60}
    root = parts_of(x.Piece(layers={"a": layer}, marks={"A": 16, "B": 29}, seed=1))[
        "Clarinet in B♭"
    ]
    assert by_bar(root, "multiple-rest") == [(2, "3"), (5, "3"), (9, "3")]
    assert by_bar(root, "rehearsal") == [(5, "A"), (8, "B")]
    text = dict(notation.parts(duo(35, metre="3/4,2/4").score()))["Clarinet"]
    root = ElementTree.fromstring(text)
    assert by_bar(root, "multiple-rest") == [(2, "12")]
    assert by_bar(root, "words")[0] == (2, "2/4, 3/4 in turn")
    Path("a.musicxml").write_text(text)
    musescore(program, "a.musicxml", "b.musicxml")
    assert ElementTree.parse("b.musicxml").findall(".//cue")


def test_the_time_to_turn_a_page_is_the_rest_around_each_bar_line():
    rows = [(0, 2.5, 60), (5, 4, 62), (12, 1, 64), (13, 3, 65), (16, 1, 67)]
    (book,) = notation.Page(table(rows, players="flute").score()).books()
    assert book.turns == {1: 1.75, 2: 0, 3: 3, 4: 0}


def test_a_score_opens_with_its_instruments_duration_and_pitch():
    players = (
        "2 horns, flute + piccolo, toms + vibraphone, section of 6 violins, section of 6 violins"
    )
    layers = {"a": {"model": "st", "duration": 64.2, "density": "1:2"}}
    piece = x.Piece(layers=layers, players=players, seed=1)
    listed, rest = credits(page_of(piece), "preface").split(" Duration: 1:0")
    assert listed == (
        "Instruments: Flute; 2 × Horn in F; Percussion (Tom-toms); "
        "Violin I (6 players); Violin II (6 players)"
    )
    assert rest[1:] == " The score is at concert pitch."
    assert "The score is transposed." in credits(
        page_of(piece.with_(transposed_score=True)), "preface"
    )
    bass = credits(page_of(table([(0, 2.5, 40)], players="double-bass")), "preface")
    assert bass.endswith(
        "Duration: 0:03 The score is at concert pitch, but for the usual octaves of Double Bass."
    )


def test_skins_woods_and_metals_have_different_heads():
    heads = {}
    for family, names in (
        ("skin", "bass-drum snare toms congas bongos"),
        ("wood", "wood-blocks claves maracas"),
        ("metal", "cowbell triangle hi-hat cymbals tam-tam"),
    ):
        pages = (
            page_of(x.SieveRhythm("4@0", players=n, duration=1, seed=1)) for n in names.split()
        )
        heads[family] = {root.findtext(".//notehead", "normal") for root in pages}
    assert heads == {
        "skin": {"normal"},
        "wood": {"triangle"},
        "metal": {"x", "diamond", "circle-x"},
    }


def sheet(root):
    staff = float(root.findtext(".//millimeters"))
    sides = (round(float(root.findtext(f".//page-{s}")) * staff / 40) for s in ("width", "height"))
    return *sides, staff


@pytest.mark.parametrize(
    ("players", "given", "score", "part"),
    [
        ("flute", {}, (210, 297, 6.8), (210, 297, 7)),
        ("string-quartet", {"paper": "letter"}, (216, 279, 5.6), (216, 279, 7)),
        ("8 violins", {}, (297, 420, 5), (210, 297, 7)),
        ("8 violins", {"paper": "a3 landscape", "staff_size": 4}, (420, 297, 4), (210, 297, 7)),
        ("2 violins", {"paper": "240 x 320 mm", "staff_size": "8mm"}, (240, 320, 8), (240, 320, 8)),
        ("30 violins", {}, (297, 420, 3.73), (210, 297, 7)),
        ("30 violins", {"paper": "A4"}, (210, 297, 2.56), (210, 297, 7)),
        ("30 violins", {"staff_size": 5}, (420, 594, 5), (210, 297, 7)),
        ("60 violins", {}, (594, 841, 3.87), (210, 297, 7)),
    ],
)
def test_paper_and_staves_are_chosen_or_follow_from_the_ensemble(players, given, score, part):
    count = {"f": 1, "s": 4}.get(players[0]) or int(players.split()[0])
    recipe = table([(0, 1, 72, n) for n in range(count)], DUO, players=players, **given)
    assert sheet(page_of(recipe)) == score
    assert {sheet(root) for root in parts_of(recipe).values()} == {part}


@pytest.mark.parametrize("paper", ["A7", "10x10", "4000x300", "A4 sideways"])
def test_paper_that_there_is_not_is_refused(refused, paper):
    assert refused("knet -o a.pdf --paper", paper).startswith("error: --paper: ")


def test_the_pedal_goes_down_changes_and_lifts_with_the_notes():
    rows = [(0, 0.5, 40, 2), (1, 0.5, 72, ""), (2, 0.5, 50, 1.5), (6, 1, 60, 2)]
    recipe = table(rows, "start,duration,pitch,pedal", players="piano")
    root = page_of(recipe)
    assert kinds(root, "pedal") == [
        (0, "start"),
        (2, "change"),
        (3.5, "stop"),
        (6, "start"),
        (8, "stop"),
    ]
    assert {each.findtext("staff") for _, each in timed(root, "pedal/../..")} == {"2"}
    x.render(recipe, "a.musicxml")
    assert events(x.Notes("a.musicxml"))["duration"].tolist() == [2, 1, 1.5, 2]


def test_one_key_has_one_head():
    rows = [(0, 1, 60), (0, 2, 60), (0, 1, 64)]
    heads = timed(page_of(table(rows, players="piano")), "pitch/..")
    assert sorted((n.findtext(".//step"), n.findtext("type")) for _, n in heads) == [
        ("C", "half"),
        ("E", "quarter"),
    ]
    assert len(page_of(table(rows[:2], players="violin")).findall(".//pitch")) == 2


@pytest.mark.parametrize(("voices", "staves"), [(2, 2), (5, 5), (9, 6)])
def test_each_branch_keeps_a_voice_and_a_key_has_heads_on_one_staff(voices, staves):
    how = {"scale": "chromatic", "step": 1, "pace": 0.25, "phrase": "choose(2, 3)", "rest": 0.25}
    recipe = x.Walk(players="piano", voices=voices, branching=3, duration=8, seed=1, **how)
    root, notes = page_of(recipe.with_(written_tempo=60)), events(recipe)
    assert root.findtext(".//staves") == str(staves)
    lines, headed = {}, Counter()
    for at, note in timed(root, "pitch/.."):
        step, octave = note.findtext(".//step"), int(note.findtext(".//octave"))
        key = "C D EF G A B".index(step) + int(note.findtext(".//alter", 0)) + 12 * octave + 12
        lines.setdefault(note.findtext("voice"), set()).add((at, key))
        headed[at, key, note.findtext("staff")] += note.findtext("notehead") != "none"
    assert set(Counter(place[:2] for place in +headed).values()) == {1}
    for branch in set(notes["branch"]):
        rows = notes["branch"] == branch
        own = set(zip(notes["start"][rows].tolist(), notes["pitch"][rows].tolist(), strict=True))
        assert any(own <= line for line in lines.values())
    x.render(recipe.with_(written_tempo=60), "a.csv")
    assert page_of(x.Notes("a.csv")).findtext(".//staves") == str(staves)


def test_a_branch_takes_the_staff_that_keeps_the_lines_in_order():
    rows = [
        (n, 1, pitch, branch)
        for branch, pitch in ((1, 84), (2, 90), (3, 40))
        for n in range(branch, 6)
    ]
    root = page_of(table(rows, "start,duration,pitch,branch", players="piano"))
    staves = {
        n.findtext(".//octave") + n.findtext(".//step"): n.findtext("staff")
        for _, n in timed(root, "pitch/..")
    }
    assert staves["2E"] == "3" and {staves["6C"], staves["6F"]} == {"1", "2"}


def test_space_time_has_no_stems_rests_or_tuplets_and_keeps_the_times():
    recipe = x.St(
        players="flute, piano, toms", notation="space-time", duration=9, density="2:4", seed=3
    )
    root = page_of(recipe)
    assert {each.text for each in root.iter("stem")} == {"none"}
    assert not [each for tag in ("beam", "tuplet", "tied") for each in root.iter(tag)]
    shown = [note for note in root.iter("note") if note.get("print-object") != "no"]
    assert all(note.find("rest") is None or note.find("rest").get("measure") for note in shown)
    assert [text for _, text in by_bar(root, "per-minute")] == ["60"]
    clocks = [each.text for each in root.iter("words") if ":" in each.text]
    assert sorted(clocks) == ["0:00", "0:04", "0:08"]
    x.render(recipe, "a.musicxml")
    back = events(x.Notes("a.musicxml"))
    assert sorted(back["start"]) == pytest.approx(sorted(events(recipe)["start"]), abs=0.07)


def test_only_the_layer_that_asks_is_in_space_time():
    cloud = {"model": "sieve pitch", "texture": "cloud", "players": "piano", "duration": 4}
    layers = {"a": cloud | {"notation": "space-time"}, "b": cloud | {"at": 5}}
    notes = timed(page_of(x.Piece(layers=layers, seed=1)), "pitch/..")
    assert {(at < 5, note.findtext("stem") == "none") for at, note in notes} == {
        (True, True),
        (False, False),
    }


def test_techniques_are_written_where_they_change():
    ways = ["", "con sord.", "mute + sul pont", "sul tasto", "", "harmonics", "ponticello", ""]
    timbres = ["arco"] * 6 + ["pizzicato"] * 2
    rows = [(3 * n, 1, 84, *each) for n, each in enumerate(zip(ways, timbres, strict=True))]
    root = page_of(table(rows, "start,duration,pitch,technique,timbre", players="violin"))
    assert kinds(root, "words") == [
        *[(1, "mute on"), (3, "con sord."), (6, "sul pont."), (7, "mute off")],
        *[(9, "senza sord."), (9, "sul tasto"), (12, "ord.")],
        *[(18, "sul pont."), (18, "pizz."), (21, "ord."), (21, "pizz.")],
    ]
    assert [at for at, _ in timed(root, "harmonic")] == [15]
    assert dynamics_in(root) == "f"


@pytest.mark.filterwarnings("ignore:.*moved by octaves")
def test_a_layers_words_stand_once_above_each_player():
    text = {0: "secco <b> & co", "0:02": "poi"}
    recipe = x.SieveRhythm(
        ["4@0", "4@2", "8@1"], players="toms, bongos, timpani", text=text, duration=4, seed=1
    )
    root = page_of(recipe)
    for part in (0, 1):
        words = [each.text for _, each in timed(root, "words", part)]
        assert [each for each in words if each in text.values()] == [*text.values()]


def test_an_accidental_is_given_again_under_an_octave_line():
    pitches = ["F#5", "Bb5", "Bb5", "F6", "Bb6", "D7", "E7"]
    root = page_of(
        table([(n / 4, 0.25, p) for n, p in enumerate(pitches)], players="violin", metre="2/4")
    )
    assert kinds(root, "octave-shift")[0] == (0.75, "down")
    assert kinds(root, "accidental") == [
        (0, "sharp"),
        (0.25, "flat"),
        (0.75, "natural"),
        (1, "flat"),
    ]


@pytest.mark.parametrize(
    ("rows", "naturals"),
    [
        ([(1, 1, "F#4", ""), (2, 1, "F5", ""), (3, 1, "F4", "")], [3]),
        ([(0, 1, "F#4", ""), (1, 1, "G4", ""), (2, 1, "F4", "")], []),
        ([(0, 1, "F#4", ""), (2, 1, "F4", "")], []),
        ([(0, 2, "F#4", 349.23), (2, 1, "F4", "")], [2]),
    ],
)
def test_the_accidental_of_a_bars_last_note_is_cancelled_in_the_next(rows, naturals):
    root = page_of(table(rows, "start,duration,pitch,glide", players="violin", metre="2/4"))
    assert [time for time, kind in kinds(root, "accidental") if kind == "natural"] == naturals


def test_a_part_is_written_in_the_key_that_its_name_gives():
    names = ["Trumpet in C", "Clarinet in A", "Horn in Eb 2", "Bass Clarinet in Bb", "Flute in C"]
    parts = parts_of(table([(0, 1, "C4", name) for name in names], DUO))
    written = [parts[n].findtext(".//step") + parts[n].findtext(".//octave") for n in names]
    assert written == ["C4", "E4", "A4", "D5", "C4"]


def test_two_players_on_one_staff_are_told_once():
    layer = {"model": "sieve pitch", "texture": "chords", "range": "C4:C6", "text": "rauco"}
    root = page_of(
        x.Piece(
            layers={"a": layer | {"voices": 2, "duration": 2}}, players="2 oboes in pairs", seed=1
        )
    )
    assert kinds(root, "words") == [(0, "rauco")]


def test_a_division_that_is_silent_throughout_an_excerpt_needs_no_cue():
    rows = [(0, 1, 80, "a"), (20, 1, 60, "b")]
    high = {"model": "notes", "file": str(table(rows, DUO).file.path), "players": "2 violins"}
    layers = {"a": high, "b": {"model": "sieve pitch", "players": "flute", "range": "C4:C6"}}
    piece = x.Piece(layers=layers, players="flute, section of 4 violins", seed=1, from_=2)
    assert not parts_of(piece)["Violin"].findall(".//cue")


@pytest.mark.parametrize("ending", ["musicxml", "mid", "csv"])
def test_the_summary_counts_what_cannot_be_played(xencs, ending):
    table([(0, 1, 36), (0, 1, 38), (2, 1, 37), (2, 1, 39)])
    line = f"notes a.csv --players cello -o b.{ending}"
    assert xencs(line, "--json").json["problems"] == 2
    assert "problems   2 for the players; xencs check" in xencs(line).out
    assert xencs(line, "--playable", "--json").json["problems"] == 0


def test_only_a_soloists_score_has_its_page_turns_planned():
    solo = table([(0, 1, 72), (6, 1, 74)], players="flute")
    assert notation.Page(solo.score()).score().turns == {1: 3.5}
    assert not notation.Page(duo(8).score()).score().turns


@pytest.mark.parametrize(("last", "cued"), [(19, 16), (11, 8), (7, None)])
def test_a_cue_is_sought_three_bars_back(last, cued):
    rows = [(n, 1, 67, "Viola") for n in range(last + 1)] + [(20, 1, 72, "Oboe")]
    assert [at for at, _ in kinds(parts_of(table(rows, DUO))["Oboe"], "words")] == [cued] * bool(
        cued
    )


def test_a_cue_is_moved_by_as_few_octaves_as_will_do_and_drums_give_only_a_rhythm():
    columns, entry = DUO + ",drum", (16, 1, 72, "Oboe", "")
    viola = [(n, 1, 58, "Viola", "") for n in range(16)]
    assert kinds(parts_of(table([*viola, entry], columns))["Oboe"], "words") == [
        (12, "Viola (8vb)")
    ]
    toms = [(n, 1, 41 + n, "Toms", 45) for n in range(16)]
    cues = timed(parts_of(table([*toms, entry], columns))["Oboe"], "cue/..")
    assert [note.findtext(".//step") for _, note in cues] == ["B"] * 4


def test_two_unlike_metres_are_no_cycle_and_a_whole_second_is_not_rounded_up():
    assert not parts_of(duo(7, metre="2/4,2/4,3/4,4/4"))["Clarinet"].findall(".//multiple-rest")
    assert "Duration: 0:03 " in credits(page_of(table([(0, 3, 72)], players="flute")), "preface")


def test_a_clef_may_change_within_a_bar_and_each_hand_keeps_its_side():
    rows = [(n / 2, 0.5, 38 if n < 4 else 79) for n in range(8)]
    assert kinds(page_of(table(rows, players="cello")), "clef/sign") == [(0, "F"), (2, "G")]
    notes = timed(page_of(table([(0, 1, 84), (1, 1, 36)], players="piano")), "pitch/..")
    assert [note.findtext("staff") for _, note in notes] == ["1", "2"]


def test_no_page_is_turned_between_a_cue_and_its_entry():
    book = next(b for b in notation.Page(duo(24).score()).books() if b.player == "Clarinet")
    assert (book.turns[5], book.turns[6]) == (20, 0)


@pytest.mark.filterwarnings("ignore:.*too dense")
@pytest.mark.parametrize("mended", ["piece", "layer", ""])
def test_a_pianists_cloud_has_one_voice_to_a_hand_and_if_playable_keeps_up(mended):
    layer = {"model": "sieve pitch", "texture": "cloud", "density": 12, "range": "C2:C7"}
    layer |= {"duration": 12, "players": "piano", "playable": mended == "layer"}
    how = {"written_tempo": 60, "finest": 32, "playable": mended == "piece", "seed": 1}
    piece = x.Piece(layers={"a": layer}, **how)
    root, notes = page_of(piece), events(piece)
    voices = {(n.findtext("staff"), n.findtext("voice")) for n in root.iter("note")}
    assert voices == {("1", "1"), ("2", "5")} and not root.findall(".//tie")
    assert bool(root.findall(".//chord")) == bool(mended)
    x.render(piece, "a.musicxml")
    back = events(x.Notes("a.musicxml"))
    late = [
        abs(back["start"][back["pitch"] == pitch] - start).min()
        for start, pitch in zip(notes["start"], notes["pitch"], strict=True)
    ]
    assert (max(late) < 0.14) == bool(mended)


@pytest.mark.filterwarnings("ignore:.*(too dense|moved by octaves)")
def test_long_notes_an_organs_and_those_with_a_beat_keep_their_values():
    times = [0, 0.37, 1.21, 1.72, 2.66, 3.3, 4.51]
    for length, player, count, is_tied in (
        (0.9, "piano", 7, False),
        (1.1, "piano", 7, True),
        (0.9, "organ", 7, True),
        (0.9, "piano", 5, True),
    ):
        rows = [(time, length, 72 + n) for n, time in enumerate(times[:count])]
        assert bool(page_of(table(rows, players=player)).findall(".//tie")) == is_tied
    rows = [(n + 0.5, 1, 72) for n in range(8)]
    assert page_of(table(rows, players="piano")).findall(".//tie")
    rows = [(time, 0.9, 72 + n, "60 from 0") for n, time in enumerate(times)]
    assert page_of(table(rows, "start,duration,pitch,tempo", players="piano")).findall(".//tie")


@pytest.mark.parametrize(("pace", "first"), [(1 / 4, 5.5), (1 / 3, 16 / 3), (1, 5.5)])
def test_a_tree_that_begins_between_the_beats_is_written_on_its_pulse(pace, first):
    starts = [0, 1, *(5.41 + n * pace for n in range(6))]
    rows = [(at, pace, 60 + 12 * b, b + 2 * (at > 2), "") for at in starts for b in (1, 2)]
    rows[4] = (*rows[4][:-1], 2 * pace)
    root = page_of(table(rows, "start,duration,pitch,branch,pedal", players="piano"))
    attacks = {at for at, note in timed(root, "pitch/..") if note.find("tie[@type='stop']") is None}
    assert sorted(attacks) == pytest.approx([0, 1, *(first + n * pace for n in range(6))])
    assert [at for at, _ in timed(root, "pedal")] == pytest.approx([first, first + 2 * pace])


def test_each_drum_is_named_at_its_first_stroke():
    formulas = ["2@0", "8@0", "8@5"]
    layer = {"model": "sieve rhythm", "formulas": formulas, "players": "toms, tam-tam, claves"}
    root = page_of(x.Piece(layers={"a": layer | {"duration": 4}}, seed=1))
    assert kinds(root, "words") == [(0, "Tom-toms + Tam-tam"), (1.25, "Claves")]


def lilypond_music(book):
    return Source(book).text(book.sheet, 0).partition("\\score { <<")[2]


def test_a_stemless_notes_line_runs_into_the_next_note_and_ends_at_a_silence():
    rows = [(0, 1.5, 72), (1.5, 1.5, 74), (3.5, 1.25, 76)]
    recipe = table(rows, players="flute", notation="space-time")
    words = lilypond_music(notation.Page(recipe.score()).score()).split()
    steps = [
        each[:1] if "''4" in each else each for each in words if "''4" in each or "End" in each
    ]
    assert steps == ["c", "d", "\\lineEnd", "e", "\\lineEnd"]


def test_only_a_tuplet_that_no_beam_joins_has_a_bracket_to_keep_clear():
    rows = [
        (0, 1 / 3, 72),
        (1 / 3, 1 / 3, 72),
        (2 / 3, 1 / 3, 72),
        (1, 2 / 3, 72),
        (5 / 3, 1 / 3, 74),
    ]
    music = lilypond_music(notation.Page(table(rows, players="flute").score()).score())
    assert [each.endswith("\\clear ") for each in music.split("\\tuplet")[:-1]] == [False, True]


def test_a_cue_is_engraved_small_and_the_players_own_notes_are_not():
    books = {book.player: book for book in notation.Page(duo(24).score()).books()}
    voices = [each.split() for each in lilypond_music(books["Clarinet"]).split("\\new ")[1:]]
    heads = {own[0]: sum("'" in word for word in own) for own in voices if "Voice" in own[0]}
    assert heads == {"Voice": 2, "CueVoice": 4}


@pytest.mark.filterwarnings("ignore:layers .* both need")
@pytest.mark.parametrize(
    ("first", "entry", "second", "starts"),
    [(0.98, 1, 0, [1, 1]), (0, 0.02, 0, [0, 0]), (1, 1, 0.02, [1, 1.125])],
)
def test_an_attack_just_before_a_layer_enters_is_in_its_first_chord(first, entry, second, starts):
    table([(first, 0.5, 60)], name="a.csv")
    table([(second, 0.5, 64)], name="b.csv")
    layers = {name: {"model": "notes", "file": f"{name}.csv", "players": "piano"} for name in "ab"}
    layers["b"]["at"] = entry
    root = page_of(x.Piece(players="piano", written_tempo=60, layers=layers))
    assert [at for at, _ in timed(root, "pitch")] == starts

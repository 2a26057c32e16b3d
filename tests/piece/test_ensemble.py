"""Who plays a piece: one staff, one part and one MIDI track to a person."""

from pathlib import Path

import mido
import music21
import peers
import pytest
from layers import beat, noise, piece, tune
from measure import events
from peers import by_bar, names_in, page_of

import xencs as x
from xencs.formats import notation
from xencs.score.players import players

pytestmark = pytest.mark.filterwarnings("ignore:.*moved by octaves")


def chords(players, **more):
    """With a note for each of up to six players."""
    return tune(players, texture="chords", voices=6, range="G4:G5", **more)


def who(recipe):
    """Each person's name, and the layers that they play in."""
    people = recipe.score().listing.people()
    return {each.name: "".join(dict.fromkeys(p.staff.layer for p in each.parts)) for each in people}


def words(root, part=0):
    return [text for _, text in by_bar(root, "words", part)]


def test_sections_for_the_same_players_give_each_one_staff_part_and_track():
    a = {"model": "st", "players": "cello, violin, viola, violin", "duration": 6}
    recipe = piece({"with_parts": True}, a=a, b=chords("string-quartet", after="a"))
    names = ["Violin 1", "Violin 2", "Viola", "Cello"]
    files = x.render(recipe, "q.musicxml", "q.mid").files
    assert (
        names_in("q.musicxml")
        == [track.name for track in mido.MidiFile("q.mid").tracks[1:]]
        == names
    )
    assert [names_in(path) for path in files[1:-1]] == [[name] for name in names]
    assert set(who(recipe).values()) == {"ab"}


@pytest.mark.parametrize(
    ("ensemble", "layers", "people"),
    [
        (None, ["violin 2", "violin 1", "violin"], {"Violin 1": "bc", "Violin 2": "a"}),
        (None, ["violin 2"], {"Violin 2": "a"}),
        (None, ["toms", "bongos, claves", "marimba"], {"Marimba": "c", "Percussion": "ab"}),
        (None, ["2 toms", "toms"], {"Tom-toms 1": "ab", "Tom-toms 2": "a"}),
        (None, ["cello", "horn", "flute"], {"Flute": "c", "Horn in F": "b", "Cello": "a"}),
        ("oboe, flute + piccolo", ["piccolo", "flute"], {"Flute": "ab", "Oboe": ""}),
        ("flute/piccolo, flute", ["flute", "piccolo, flute"], {"Flute 1": "b", "Flute 2": "ab"}),
        (
            "3 horns",
            ["horn 3", "horn II, horn"],
            {"Horn in F 1": "b", "Horn in F 2": "b", "Horn in F 3": "a"},
        ),
        ("horn", ["horn 1"], {"Horn in F": "a"}),
        ("toms, timpani, claves", ["claves, toms", "timpani"], {"Timpani": "b", "Percussion": "a"}),
        ("toms, toms, claves", ["toms 2", "claves"], {"Percussion": "b", "Tom-toms": "a"}),
        ("percussion", ["toms, claves", "vibraphone"], {"Percussion": "ab"}),
        (
            "2 percussionists",
            ["toms, marimba", "toms"],
            {"Percussion 1": "a", "Percussion 2": "ab"},
        ),
        (
            "xylophone + toms, percussion",
            ["toms", "claves"],
            {"Percussion 1": "a", "Percussion 2": "b"},
        ),
        (
            "violin, section of 4 violins",
            ["violin", "2 violins"],
            {"Violin solo": "ab", "Violin": "b"},
        ),
        (
            ["section of 4 violins"] * 2,
            ["violin II", "violin"],
            {"Violin I": "b", "Violin II": "a"},
        ),
    ],
)
def test_layers_draw_on_the_people_there_are(ensemble, layers, people):
    own = {"abc"[n]: chords(names, at=4 * n) for n, names in enumerate(layers)}
    assert list(who(piece({"players": ensemble}, **own)).items()) == list(people.items())


def test_a_wind_quintet_keeps_its_order_and_a_second_violin_its_chair():
    recipe = piece({"players": "wind-quintet"}, a=chords(None))
    assert list(who(recipe)) == ["Flute", "Oboe", "Clarinet in B♭", "Horn in F", "Bassoon"]
    Path("a.csv").write_text("start,duration,pitch,part\n0,1,C5,Violin 2\n")
    notes = {"model": "notes", "file": "a.csv"}
    assert who(piece({"players": "2 violins, viola"}, a=notes)) == {
        "Violin 1": "",
        "Violin 2": "a",
        "Viola": "",
    }
    assert who(piece({"players": "violin"}, a=notes)) == {"Violin": "a"}


def test_lines_for_no_instrument_keep_to_their_layer_and_its_returns():
    recipe = piece({"form": "s t s"}, a=tune(None, section="s"), b=tune(None, section="t"))
    assert who(recipe) == {"a: mallet": "aa 2", "b: mallet": "b"}


def test_a_layer_with_no_players_has_them_all_and_naming_them_changes_no_event():
    ensemble = "flute + piccolo, 2 horns in pairs, toms + claves + marimba, section of 8 violas"
    own = {"model": "st", "duration": 9}
    ours = events(piece({"players": ensemble}, a=own))
    named = own | {"players": "flute, 2 horns, toms, claves, viola"}
    for theirs in (events(piece(a=named)), events(piece({"players": ensemble}, a=named))):
        assert all((ours[key] == theirs[key]).all() for key in ("start", "pitch", "amplitude"))


def test_layers_that_are_not_for_the_ensemble_are_left_alone():
    own = {"players": "oboe", "tape": "a"}
    grains = {"model": "analogique", "screens": 1}
    recipe = piece(own, a=tune(None), b=tune(None), c=grains)
    assert who(recipe) == {"Oboe": "b"}
    assert [
        set(part.notes["timbre"]) for t in recipe.score().tracks[:2] for part in t.score.parts
    ] == [{"mallet"}, {"reed"}]


def test_overlapping_layers_get_a_person_each_and_a_warning_with_the_bar():
    recipe = piece(a=tune(duration=12), b=tune(at=9))
    assert who(recipe) == {"Flute 1": "a", "Flute 2": "b"}
    with pytest.warns(
        x.XencsWarning, match='"a" and "b" both need Flute in bar 3, so the score has'
    ):
        page_of(recipe)
    page_of(
        piece(a=tune("flute 1", 12), b=tune("flute 2", at=9), c=beat(), d=beat(players="claves"))
    )


def test_one_person_needed_twice_at_once_is_told_once_with_the_bar(xencs):
    late = tune("piccolo", at=5, rhythm="8@4|8@5", duration=6)
    x.render(piece({"players": "flute + piccolo"}, a=tune(duration=12), b=late), "p.toml")
    said = xencs("render p.toml -o a.musicxml -o a.mid").err
    assert said == 'warning: layers "a" and "b" both need Flute in bar 3\n'
    assert len(x.Notes("a.musicxml").file.notes) == 14


def test_layers_that_take_turns_or_only_ring_on_do_not_clash():
    hocket = piece({"players": "toms"}, a=beat(formulas="2@0"), b=beat(formulas="2@1"))
    assert [way for _, way in by_bar(page_of(hocket), "stem")] == ["up"] * 32
    ringing = {"model": "st", "players": "oboe", "duration": 3, "density": 0.6}
    recipe = piece({"players": "oboe"}, a=ringing, b=tune("oboe", after="a"))
    notes = events(recipe)
    assert (notes["start"] + notes["duration"])[notes["layer"] == "a"].max() > 3.2
    assert {voice for _, voice in by_bar(page_of(recipe), "voice")} == {"1"}


@pytest.mark.parametrize(
    ("ensemble", "named", "said"),
    [
        ("oboe", "flute", 'layer "a", players: none of .* plays "flute"'),
        ("2 oboes", "oboe 3", 'none of .* plays "oboe 3"'),
        (
            "2 oboes",
            "3 oboes",
            r"needs 3 for oboe; the piece has 2 \(Oboe 1, Oboe 2\)$",
        ),
        ("flute + piccolo", "flute, piccolo", "who must play something else"),
        ("toms + marimba", "toms, marimba", "who must play something else"),
        ("section of 2 violas", "3 violas", "needs 3 for viola; the piece has 2"),
        ("toms", "claves", 'plays "claves"'),
        ("section of 4 horns", "horn", "is no string section"),
        ("section of 2 string-trio", "viola", "is unknown"),
        ("section of 1 viola", "viola", "is no string section"),
        ("2 violas in pairs", "viola", "can share staves"),
        ("horn in pairs", "horn", "can share staves"),
        ("2 flutes + piccolo in pairs", "flute", "can share staves"),
        ("flute + picolo", "flute", 'players: "picolo" is unknown; did you mean "piccolo"'),
        ("150 violins, section of 51 violas", "viola", "201 players is past the limit of 200"),
        ("65 violins", None, "65 players in one layer is past the limit"),
        (" , ", "viola", "empty"),
    ],
)
def test_what_an_ensemble_cannot_do_is_refused(ensemble, named, said):
    with pytest.raises(x.InputError, match=said):
        piece({"players": ensemble}, a=chords(named)).score()


def test_an_ensemble_is_stored_whole():
    typed = [
        "Flute & piccolo, 3 Horns in pairs",
        "toms, claves, percussion",
        "a section of 8 violas",
    ]
    recipe = piece({"players": typed}, a=tune("horn 2"))
    x.render(recipe, "a.toml", "a.json")
    assert x.load("a.toml").stored() == x.load("a.json").stored() == recipe.stored()
    assert x.load("a.toml").players == recipe.players
    assert who(x.load("a.json"))["Horn in F 2"] == "a" and len(who(recipe)) == 7


DOUBLING = {"a": tune(), "b": tune("piccolo", at=8), "c": tune("alto-flute", after="b")}


def test_a_doubler_is_told_to_change_and_reads_each_instruments_transposition():
    recipe = piece({"players": "flute + piccolo + alto-flute"}, **DOUBLING)
    ((_, text),) = notation.parts(recipe.score())
    part = music21.converter.parse(text)
    written = [note.pitch.midi for note in part.flatten().notes]
    heard = events(recipe)["pitch"]
    assert (written - heard).tolist() == [0] * 4 + [-12] * 4 + [5] * 4
    Path("a.musicxml").write_text(text)
    assert events(x.Notes("a.musicxml"))["pitch"].tolist() == heard.tolist()
    root = page_of(recipe)
    assert by_bar(root, "words") == [
        (1, "Flute"),
        (2, "to Piccolo"),
        (3, "Piccolo"),
        (4, "Alto Flute"),
    ]
    assert [each.text.split(".")[-1] for each in root.iter("instrument-sound")] == [
        "flute",
        "piccolo",
        "alto",
    ]
    assert words(page_of(x.Notes("a.musicxml"))) == words(root)
    assert words(page_of(recipe.with_(from_="bar 2")))[:2] == ["take Piccolo", "Piccolo"]
    x.render(recipe, "a.mid")
    (track,) = mido.MidiFile("a.mid").tracks[1:]
    assert [m.program for m in track if m.type == "program_change"] == [73, 72, 73]


def test_a_percussionist_changes_clef_and_keeps_every_note_in_musescore(program):
    layers = {
        "a": beat(duration=2, drums=3),
        "b": chords("marimba", at=4),
        "c": beat(at=8, players="claves"),
    }
    recipe = piece({"players": "percussion"}, **layers)
    root = page_of(recipe)
    assert by_bar(root, "clef[@number='1']/sign") == [
        (1, "percussion"),
        (2, "G"),
        (3, "percussion"),
    ]
    assert words(root) == ["Tom-toms", "to Marimba", "Marimba", "Claves"]
    x.render(recipe, "a.musicxml")
    back, struck = (
        x.Notes("a.musicxml").file.notes,
        [p for p in recipe.score().staves() if p.is_drums],
    )
    assert back["drum"][back["drum"] >= 0].tolist() == [k for p in struck for k in p.notes["drum"]]
    assert list(who(x.Notes("a.musicxml"))) == ["Percussion"]
    peers.musescore(program, "a.musicxml", "b.musicxml")
    copy = Path("b.musicxml").read_text()
    with pytest.warns(x.XencsWarning, match="drums of pitched notes in a percussion clef .40"):
        x.Notes("b.musicxml")
    assert "Instrument change" not in copy and copy.count("<pitch>") == len(back)


def test_the_drums_have_one_layout_in_all_layers_and_in_an_excerpt():
    def places(recipe):
        notes = page_of(recipe).iterfind(".//note[unpitched]")
        return {
            (n.find("instrument").get("id"), "".join(n.find("unpitched").itertext())) for n in notes
        }

    recipe = piece(
        a=beat(drums=4),
        b=beat(players="wood-blocks", drums=5, at=8),
        c=beat(players="bongos", drums=2, at=16),
    )
    whole = places(recipe)
    assert len(whole) == len({place for _, place in whole}) == 11
    assert places(recipe.with_(from_="c")) < whole


def test_three_crossing_rhythms_are_exact_on_one_staff_and_thirteen_drums_need_two():
    rows = [
        f"{n / per},0.1,60,{key}" for key, per in ((36, 8), (38, 6), (42, 10)) for n in range(per)
    ]
    Path("a.csv").write_text("\n".join(["start,duration,pitch,drum", *rows]))
    page = notation.Page(piece(a={"model": "notes", "file": "a.csv"}).score())
    assert len(page.parts()) == 1 and page.error < 1e-6
    layers = {"a": beat(drums=8), "b": beat(players="wood-blocks", drums=5, at=8)}
    assert list(who(piece(**layers))) == ["Tom-toms", "Wood Blocks"]
    with pytest.warns(x.XencsWarning, match="13 drums on its 12 places"):
        page_of(piece({"players": "percussion"}, **layers))


@pytest.mark.parametrize("name", [key for key, each in players().items() if each.more])
def test_a_set_has_as_many_drums_as_are_asked_for(name):
    most = len(players()[name].drums + players()[name].more)
    recipe = x.SieveRhythm("1@0", players=name, drums=most, duration=2, seed=1)
    notes, usual = events(recipe), {(d.key, d.pitch) for d in players()[name].drums}
    drums = set(zip(notes["drum"].tolist(), notes["pitch"].tolist(), strict=True))
    assert len({key for key, _ in drums}) == len({pitch for _, pitch in drums}) == most
    assert usual < drums
    with pytest.warns(x.XencsWarning, match=f"{name} has at most {most}, not {most + 1}"):
        recipe.with_(drums=most + 1, timbre="skin").score()


def test_no_two_instruments_share_a_drums_key():
    keys = [drum.key for each in players().values() for drum in each.drums + each.more]
    assert len(keys) == len(set(keys))


def test_a_string_section_is_divided_evenly_down_to_single_players():
    own = {"players": ["section of 8 violins", "section of 4 violins"]}
    recipe = piece(
        own, a=chords("2 violins"), b=chords("6 violins", at=4), c=chords("4 violins II", at=8)
    )
    root = page_of(recipe)
    assert list(who(recipe)) == [
        f"Violin {section}/{n}" for section in ("I", "II") for n in range(1, 5)
    ]
    assert words(root) == ["tutti", "div. a 4: players 1-2"]
    assert words(root, 5) == ["div. a 2: players 3-4", "div. a 4: player 2"]
    books = notation.parts(recipe.score())
    assert [(name, text.count("<part ")) for name, text in books] == [
        ("Violin I", 4),
        ("Violin II", 4),
    ]


def test_a_table_keeps_the_sections_in_order_with_one_part_each():
    own = {"players": ["section of 8 violins"] * 2}
    x.render(piece(own, a=tune("violin II"), b=chords("2 violins I")), "a.csv")
    score = x.Notes("a.csv").score()
    assert [person.name for person in score.listing.people()] == [
        "Violin I/1",
        "Violin I/2",
        "Violin II",
    ]
    assert [name for name, _ in notation.parts(score)] == ["Violin I", "Violin II"]


def test_a_player_who_is_not_there_is_refused_with_the_line(refused):
    Path("a.toml").write_text('players = "oboe"\n[layers.a]\nmodel = "knet"\nplayers = "harp"')
    assert 'a.toml, line 4, layer "a", players: none' in refused("render a.toml")


def test_layers_that_overlap_divide_a_section_between_them():
    recipe = piece(
        {"players": "section of 6 violas"},
        a=tune("viola", 8),
        b=chords("2 violas", at=4),
        c=tune("viola", at=8),
    )
    assert who(recipe) == {"Viola/1": "ac", "Viola/2": "b", "Viola/3": "b"}
    assert words(page_of(recipe)) == ["div. a 3: players 1-2", "tutti"]


def test_a_pair_shares_a_staff_of_the_score_and_nothing_else():
    layers = {
        "a": tune("oboe 1", 8, level=0.3),
        "b": tune("oboe 2", at=4, range="G5:A5"),
        "c": tune("oboe 3"),
    }
    recipe = piece({"players": "3 oboes in pairs", "with_parts": True}, **layers)
    files = x.render(recipe, "a.musicxml", "a.mid").files
    assert names_in("a.musicxml") == ["Oboe 1, 2", "Oboe 3"] and len(files) == 5
    assert len(mido.MidiFile("a.mid").tracks) == 4
    staff = page_of(recipe).find("part")
    stems = {(n.findtext("voice"), n.findtext("stem")) for n in staff.iterfind(".//note[pitch]")}
    assert stems == {("1", "up"), ("2", "down")} and staff[0].findtext("note[rest]/voice") == "2"
    marked = [
        (d.get("placement"), d.findtext("voice"), d[0][0][0].tag)
        for d in staff.iterfind(".//dynamics/../..")
    ]
    assert staff.find(".//forward") is None and [e.tag for e in staff[1]][5:7] == [
        "backup",
        "direction",
    ]
    assert marked == [("above", "1", "p"), ("below", "2", "ff")]
    assert [each.text for each in page_of(recipe.with_(solo="a")).iter("part-name")] == ["Oboe 1"]


def test_a_persons_track_has_one_bend_range_and_each_layers_own_fade():
    slide = {"model": "walk", "players": "violin", "order": 1, "step": 9, "duration": 4, "at": 5}
    x.render(piece(a=tune("violin", fade_out=3, reverb=0), b=slide, tape=noise()), "a.mid")
    told = peers.midi_messages("a.mid")
    assert len({m.value for _, m in told if m.is_cc(6)}) == 1
    volumes = [(at, m.value) for at, m in told if m.is_cc(7) and m.channel == 0]
    assert min(value for _, value in volumes) < 50 and volumes[-1] == (pytest.approx(5), 100)

import re
import zipfile
from pathlib import Path

import numpy as np
import pytest
from measure import events

from xencs import InputError, Notes, XencsWarning
from xencs.composing.notefile import NoteFile
from xencs.formats.melodies import read_melodies
from xencs.formats.note_files import read_notes


def note(name, length=1, more="", before=""):
    pitch = f"<pitch><step>{name[0]}</step><octave>{name[1]}</octave></pitch>"
    return f"<note>{before}{pitch}<duration>{length}</duration>{more}</note>"


def direction(mark):
    return f"<direction><direction-type>{mark}</direction-type></direction>"


def words(text):
    return direction(f"<words>{text}</words>")


def marked(name, length, marks, more=""):
    return note(name, length, f"{more}<notations>{marks}</notations>")


def metre(beats, unit=4):
    return (
        f"<attributes><time><beats>{beats}</beats><beat-type>{unit}</beat-type></time></attributes>"
    )


def saved(*bars, name="Oboe", about="", second=(), divisions=1):
    """A bar that begins with ~ is an upbeat."""
    head = f"<attributes><divisions>{divisions}</divisions></attributes>" if divisions else ""
    parts = ""
    for key, own in (("P", bars), ("Q", second)):
        measures = "".join(
            f'<measure number="{n}" implicit="{"yes" if bar[:1] == "~" else "no"}">'
            f"{head * (n == 1)}{bar}</measure>"
            for n, bar in enumerate(own, 1)
        )
        parts += f'<part id="{key}">{measures}</part>' if own else ""
    Path("a.musicxml").write_text(
        f'<score-partwise><part-list><score-part id="P"><part-name>{name}</part-name>{about}'
        f"</score-part></part-list>{parts}</score-partwise>"
    )
    return Path("a.musicxml")


def read(*bars, **more):
    return read_notes(saved(*bars, **more))[0]


def played(*bars, **more):
    """Each note's letter, start and length."""
    found = NoteFile.read(saved(*bars, **more)).unfolded()
    rows = zip(found["step"], found["start"].round(3), found["duration"].round(3), strict=True)
    return " ".join(f"{'CDEFGAB'[step % 7]}{start:g}+{length:g}" for step, start, length in rows)


def test_tempo_marks_ties_and_chords():
    dotted = "<beat-unit>quarter</beat-unit><beat-unit-dot/><per-minute>c. 40</per-minute>"
    found = read(
        '<sound tempo="240"/>' + note("C4", 4, '<tie type="start"/>'),
        direction(f"<metronome>{dotted}</metronome>")
        + note("C4", 2, '<tie type="stop"/>')
        + note("E4", 2)
        + note("G4", 2, before="<chord/>"),
    )
    assert found["pitch"].tolist() == [60, 64, 67]
    assert (found["start"].tolist(), found["duration"].tolist()) == ([0, 3, 3], [3, 2, 2])


def test_a_glissando_leads_to_its_goal():
    start, stop = (f'<notations><slide type="{way}"/></notations>' for way in ("start", "stop"))
    assert read(note("C4", 2, start) + note("A4", 2, stop))["rise"].tolist() == [9, 0]


def test_a_hairpin_leads_from_one_dynamic_to_the_next():
    found = read(
        direction("<dynamics><pp/></dynamics>")
        + direction('<wedge type="crescendo"/>')
        + note("C4") * 4,
        direction('<wedge type="stop"/>') + direction("<dynamics><ff/></dynamics>") + note("C4", 4),
    )
    forces = found["force"].tolist()
    assert forces[0] < forces[1] < forces[2] < forces[3] == pytest.approx(forces[4], 1e-3)


SIGNS = {
    "|:": '<barline location="left"><repeat direction="forward"/></barline>',
    "then|:": '<barline location="right"><repeat direction="forward"/></barline>',
    ":|": '<barline><repeat direction="backward"/></barline>',
    ":|3": '<barline><repeat direction="backward" times="3"/></barline>',
    "DC": '<sound dacapo="yes"/>',
    "fine": '<sound fine="yes"/>',
    "segno": '<sound segno="a"/>',
    "other": '<sound segno="b"/>',
    "DS": '<sound dalsegno="a"/>',
    "to": '<sound tocoda="c"/>',
    "coda": '<sound coda="c"/>',
}
ENDING = '<barline><ending number="{}" type="{}"/></barline>'.format
SIGNS |= {f"[{n}": ENDING(n, "start") for n in ("1", "2", "3", "1,2", "1-2")}
SIGNS |= {f"{n}]": ENDING(n, "stop") for n in ("1", "2", "3", "1,2")}
SIGNS |= {
    ":|always": '<barline><repeat direction="backward" after-jump="yes"/></barline>',
    "unseen|:": '<sound forward-repeat="yes"/>',
    "[text": '<barline><ending number="1" type="start">1.–2.</ending></barline>',
    "DS2": '<sound dalsegno="b"/>',
    "to2": '<sound tocoda="d"/>',
    "coda2": '<sound coda="d"/>',
    "noDC": '<sound dacapo="no"/>',
    "%": direction("<segno/>"),
    "+": direction("<coda/>"),
    "|%": '<barline location="left" segno="a"/>',
}


def bars_of(written):
    """A letter is a bar's note, and words have _ for a space."""

    def element(word):
        is_note = len(word) == 1
        return SIGNS.get(word) or (
            note(f"{word}4", 4) if is_note else words(word.replace("_", " "))
        )

    return ["".join(map(element, bar.split())) for bar in written.split(";")]


def letters(written, **more):
    return re.sub("[^A-G]", "", played(*bars_of(written), **more))


@pytest.mark.parametrize(
    ("written", "heard"),
    [
        ("C; [1 D 1] :|; [2 E 2]", "CDCE"),
        ("C; |: D; E :|3; F :|", "CDEDEDEFF"),
        ("C then|:; D :|; E", "CDDE"),
        ("C; [1 D; E 1] :|; [2 F 2]; G :|", "CDECFGG"),
        ("C; [1,2 D 1,2] :|; [3 E 3]", "CDCDCE"),
        ("C; [1-2 D :|; [3 E; F", "CDCDCEF"),
        ("C; [text D 1] :|; [3 E 3]", "CDCDCE"),
        ("C; [1 D :|; E", "CDCE"),
        ("C :|; D fine; E DC", "CCDECD"),
        ("C; [1 D 1] :|; [2 E 2]; F DC", "CDCEFCEF"),
        ("other C; segno D; E to; F DS; coda A", "CDEFDEA"),
        ("|: C :|always; D fine; E DC", "CCDECCD"),
        ("C; [1 D 1] :|always; [2 E 2] DC", "CDCECDCE"),
        ("C; segno D to; E DS; coda |: F :|; G", "CDEDFFG"),
        ("C to; D DC; coda |: E; [1 F 1] :|; [2 G 2]", "CDCEFEG"),
        ("segno C to; D DS; coda other E to2; F DS2; coda2 G", "CDCEFEG"),
        ("C; unseen|: D; E :|", "CDEDE"),
        ("C noDC; D", "CD"),
        ("C Fine; D D.C._al_Fine", "CDC"),
        ("C :|; D Da_Capo_con_ripetizione", "CCDCCD"),
        ("C; % D To_Coda; E D.S._al_Coda; Coda F", "CDEDF"),
        ("C; % D +; E D.S._al_Coda; + F", "CDEDF"),
        ("C; |% D; E Dal_Segno", "CDEDE"),
    ],
)
def test_repeats_endings_and_jumps(written, heard):
    wanted = " ".join(f"{letter}{2 * n}+2" for n, letter in enumerate(heard))
    assert played(*bars_of(written)) == wanted


def test_a_jump_counts_in_whichever_part_it_stands():
    assert letters("C; D; E", second=bars_of("G :|; A fine; B DC")) == "CCDECD" + "GGABGA"


@pytest.mark.parametrize(
    ("written", "heard", "told"),
    [
        ("C; D DS; E", "CDCDE", "jumps to a segno that is not marked (1)"),
        ("C to; D DC; E", "CDCDE", "jumps to a coda that is not marked (1)"),
        ("C to; D DC; G; coda A", "CDCA", "bars that no repeat or jump leads to (1)"),
        ("C; |: D", "CD", "repeats that open and do not close (1)"),
    ],
)
def test_a_form_that_leads_nowhere_is_named(written, heard, told):
    with pytest.warns(XencsWarning, match=f"left out: {re.escape(told)}$"):
        assert letters(written) == heard


START, STOP = '<tie type="start"/>', '<tie type="stop"/>'
FIRST, SECOND = (SIGNS["[1"] + "{}" + SIGNS["1]"] + SIGNS[":|"]).format, (SIGNS["[2"] + "{}").format


def test_ties_join_the_notes_that_meet_in_playing():
    held, on = note("C4", 4, START), note("C4", 4, STOP)
    assert played(held, FIRST(on), SECOND(note("D4", 4))) == "C0+4 C4+2 D6+2"
    assert played(held, FIRST(on), SECOND(on)) == "C0+4 C4+4"
    assert played(held, FIRST(on), SECOND(note("C4", 4))) == "C0+4 C4+2 C6+2"


def test_a_grace_note_stays_with_its_note_on_each_pass():
    graced = note("A5", 0, "", "<grace/>") + note("D4", 4)
    bars = (
        note("C4", 4),
        SIGNS["|:"] + graced + SIGNS[":|"],
        note("B5", 0, "", "<grace/>") + note("F4", 4),
    )
    assert played(*bars) == "C0+2 A1.94+0.06 D2+2 A3.94+0.06 D4+2 B5.94+0.06 F6+2"


def test_grace_notes_at_the_very_start_make_their_note_wait():
    graces = note("D4", 0, "", "<grace/>") + note("E4", 0, "", "<grace/>")
    bass = "<backup><duration>4</duration></backup>" + note("G3", 4, "<voice>2</voice>")
    assert played(graces + note("C4", 4) + bass) == "D0+0.06 E0.06+0.06 C0.12+1.88 G0+2"


def test_a_leap_finds_the_tempo_and_the_dynamic_that_are_written_there():
    soft, slow = direction("<dynamics><pp/></dynamics>"), '<sound tempo="60"/>'
    bars = note("C4", 4), soft + slow + note("D4", 4) + SIGNS[":|"]
    assert played(*bars) == "C0+2 D2+4 C6+2 D8+4"
    assert NoteFile.read("a.musicxml").unfolded()["force"] == pytest.approx([0.5, 0.2, 0.5, 0.2])


def test_a_recipe_holds_the_notes_with_their_repeats_and_without():
    recipe = Notes(saved(*bars_of("C; [1 D 1] :|; [2 E 2]")), seed=1)
    again = Notes(**recipe.stored())
    assert again == recipe and events(again)["pitch"].tolist() == [60, 62, 60, 64]
    assert events(again.with_(repeats=False))["pitch"].tolist() == [60, 62, 64]


def test_a_released_recipe_has_its_repeats_as_stretches():
    columns = {"start": [0, 2, 4], "duration": [2, 2, 2], "pitch": [60, 62, 64]}
    stored = {"title": "a", "tempo": 120, "repeats": [[0, 4], [0, 2], [4, 6]], "columns": columns}
    found = events(Notes(stored))
    assert (found["pitch"].tolist(), found["start"].tolist()) == ([60, 62, 60, 64], [0, 2, 4, 6])


def test_divisions_hold_for_the_notes_before_them():
    late = "<attributes><divisions>64</divisions></attributes>"
    assert played(note("C5", 128) + note("D5", 128) + late, note("E5", 256), divisions=0) == (
        "C0+1 D1+1 E2+2"
    )


@pytest.mark.parametrize("beats", [3, 6])
@pytest.mark.parametrize("rest", ['<rest measure="yes"/>', "<rest/>"])
def test_a_bar_rest_is_as_long_as_its_bar(beats, rest):
    silent = metre(beats) + f"<note>{rest}<duration>4</duration></note>"
    assert read(silent, note("G3"))["start"].tolist() == [beats / 2]
    found = read(metre(beats) + note("C4", beats), note("D4"), second=[silent, note("G3")])
    assert found["start"].tolist() == [0, beats / 2, beats / 2]


def test_but_an_upbeat_stays_short():
    rest = '<note><rest measure="yes"/><duration>{}</duration></note>'.format
    assert played("~" + metre(3) + note("C4"), note("D4"), second=["~" + metre(3) + rest(3)]) == (
        "C0+0.5 D0.5+0.5"
    )
    assert played(metre(3) + rest(1), note("D4")) == "D0.5+0.5"
    assert played("~" + metre(3) + rest(1), note("D4")) == "D0.5+0.5"
    assert played(metre(3) + note("C4"), note("D4"), second=[metre(3) + rest(3)]) == (
        "C0+0.5 D1.5+0.5"
    )


def test_a_sign_that_repeats_a_bar():
    sign = '<measure-repeat type="{}">{}</measure-repeat>'
    sign = f"<attributes><measure-style>{sign}</measure-style></attributes>"
    bars = (
        note("C4", 4),
        note("D4", 4),
        sign.format("start", 2),
        "",
        sign.format("stop", ""),
        note("E4"),
    )
    assert played(*bars) == "C0+2 D2+2 C4+2 D6+2 E10+0.5"


UNIT = "<beat-unit>{}</beat-unit>".format
VALUE = "<metronome-note><metronome-type>eighth</metronome-type>{}</metronome-note>".format
TRIPLET = "<metronome-tuplet><actual-notes>3</actual-notes>"
TRIPLET += "<normal-notes>2</normal-notes></metronome-tuplet>"


def metronome(*inner):
    return direction(f"<metronome>{''.join(inner)}</metronome>")


@pytest.mark.parametrize(
    ("mark", "tempo"),
    [
        (words("Lento (q = 60)"), 60),
        (words("Allegro ♩. = ca. 88-92"), 132),
        (words("h=54"), 108),
        (words("Dotted quarter note = 40"), 60),
        (words("\ueca7 = 100"), 50),
        (words("72 BPM"), 72),
        (direction("<words>Largo </words><symbol>metNoteHalfUp</symbol><words> = 25</words>"), 50),
        (words("♩ = ♪"), 45),
        (words("Tempo I"), 150),
        (metronome(UNIT("quarter"), UNIT("half")), 180),
        (metronome(UNIT("quarter"), "<beat-unit-dot/>", UNIT("quarter")), 60),
        (metronome(UNIT("half"), "<beat-unit-dot/>" * 2, "<per-minute>20</per-minute>"), 70),
        (
            metronome(
                UNIT("half"),
                f"<beat-unit-tied>{UNIT('eighth')}</beat-unit-tied><per-minute>20</per-minute>",
            ),
            50,
        ),
        (metronome(VALUE(TRIPLET), VALUE("<metronome-dot/>")), 202.5),
        (words("q = 60").replace("</direction>", '<sound tempo="80"/></direction>'), 80),
    ],
)
def test_a_tempo_in_words_or_as_a_relation(mark, tempo):
    bars = (
        '<sound tempo="150"/>' + note("C4"),
        '<sound tempo="90"/>' + note("C4"),
        mark + note("C4"),
    )
    assert 60 / read(*bars, second=bars)["duration"][2] == pytest.approx(tempo)


@pytest.mark.parametrize(
    ("inner", "seconds"),
    [
        ('<offset>1</offset><sound tempo="60"/>', 2),
        ('<offset sound="yes">1</offset><sound tempo="60"/>', 1.5),
        ('<sound tempo="60"><offset>1</offset></sound>', 1.5),
    ],
)
def test_an_offset_moves_the_sound_only_if_it_says_so(inner, seconds):
    assert read(f"<direction>{inner}</direction>" + note("C4", 2))["duration"] == [seconds]


def test_but_a_hairpin_is_where_it_is_printed():
    wedge = direction('<wedge type="{}"/>').replace(
        "</direction>", "<offset>{}</offset></direction>"
    )
    found = read(wedge.format("crescendo", 2) + wedge.format("stop", 4) + note("C4", 4))
    assert found["level_start"] == found["level_middle"] == pytest.approx([1 / 1.6], abs=1e-3)


def test_a_note_or_a_sound_may_give_a_velocity():
    def at(percent):
        return note("C4").replace("<note>", f'<note dynamics="{percent}">')

    both = direction("<dynamics><p/></dynamics>").replace(
        "</direction>", '<sound dynamics="54"/></direction>'
    )
    found = read(at(20) + at(130) + '<sound dynamics="50"/>' + note("C4") + both + note("C4"))
    assert np.sqrt(found["force"][:3]) * 118 == pytest.approx([18, 117, 45])
    assert found["force"][3] == pytest.approx(0.3)


@pytest.mark.parametrize("by_sound", [False, True])
def test_the_pedal_holds_notes_until_it_is_lifted_or_changed(by_sound):
    down, change, up = (
        f'<sound damper-pedal="{value}"/>' if by_sound else direction(f'<pedal type="{kind}"/>')
        for kind, value in (("start", "yes"), ("change", "100"), ("stop", "no"))
    )
    first = note("B3") + down + note("C4") + note("D4") + change + note("E4")
    assert played(first, note("F4") + note("G4") + up + SIGNS[":|"], note("A4")).startswith(
        "B0+0.5 C0.5+1 D1+0.5 E1.5+1.5 F2+1 G2.5+0.5 B3+0.5 C3.5+1"
    )
    assert played(down + note("C4") + note("D4") + up) == "C0+1 D0.5+0.5"


ROLE = "<technical><harmonic><artificial/><{}-pitch/></harmonic></technical>".format
DIAMOND = "<notehead>diamond</notehead>"


@pytest.mark.parametrize(("touched", "sounding"), [("D5", 93), ("E5", 88), ("A5", 81), ("C5", 100)])
def test_an_artificial_harmonic_is_one_note(touched, sounding):
    by_roles = marked("A4", 4, ROLE("base")) + marked(touched, 4, ROLE("touching"), "<chord/>")
    by_head = note("A4", 4) + note(touched, 4, DIAMOND, "<chord/>")
    assert read(by_roles, by_head)["pitch"].tolist() == [sounding] * 2
    assert read(by_head + marked("G6", 4, ROLE("sounding"), "<chord/>"))["pitch"].tolist() == [91]
    assert read(marked("A5", 4, "<technical><harmonic/></technical>"))["pitch"].tolist() == [81]


def test_two_notes_or_chords_alternate_in_a_tremolo():
    stroke = '<ornaments><tremolo type="{}">{}</tremolo></ornaments>'.format
    first = marked("F4", 1, stroke("start", 1)) + note("A4", 1, "", "<chord/>")
    assert played(first + marked("C5", 1, stroke("stop", 1)) + note("D4")) == (
        "F0+0.25 A0+0.25 C0.25+0.25 F0.5+0.25 A0.5+0.25 C0.75+0.25 D1+0.5"
    )
    for kind, strokes, count in (("whole", 3, 32), ("half", 0, 32), ("eighth", 1, 16)):
        ends = (
            marked(n, 2, stroke(way, strokes), f"<type>{kind}</type>")
            for n, way in (("F4", "start"), ("C5", "stop"))
        )
        found = read("".join(ends), name="Violin")
        assert found["pitch"].tolist() == [65, 72] * (count // 2) and not found["is_tremolo"].any()
    assert [len(melody.pitches) for melody in read_melodies("a.musicxml")[0]] == [2]


def test_swing():
    swing = "<sound><swing>{}</swing></sound>".format
    two = "<first>2</first><second>1</second>"
    pair, tuplet = note("C4", 6) + note("D4", 6), note("E4", 4, "<time-modification/>")
    found = played(
        "~" + metre(2) + swing(two) + note("B3", 6),
        pair + tuplet * 3,
        swing("<straight/>")
        + pair
        + swing(two + "<swing-type>16th</swing-type>")
        + note("F4", 3)
        + note("G4", 9),
        second=["~" + note("A3", 6)],
        divisions=12,
    )
    assert found.startswith("B0.083+0.167 C0.25+0.333 D0.583+0.167 E0.75+0.167 E0.917+0.167")
    assert "C1.25+0.25 D1.5+0.25 F1.75+0.167 G1.917+0.333" in found
    upbeat = "~" + metre(2) + swing(two) + note("A3", 3) + note("B3", 6)
    assert played(upbeat, pair, divisions=12).startswith("A0.042+0.167 B0.208+0.167 C0.375")


def test_one_part_swings_for_all():
    swing = "<sound><swing><first>3</first><second>1</second></swing></sound>"
    found = played(swing + note("C4", 2), second=[note("D4") + note("E4")], divisions=2)
    assert found == "C0+0.5 D0+0.375 E0.375+0.125"


def test_the_first_tempo_is_kept_for_writing_the_notes_again():
    assert read('<sound tempo="72"/>' + note("C4"), '<sound tempo="90"/>').tempo == 72


def test_our_own_lyrics_give_a_chords_cents_and_a_slides_goal():
    lyric = "<lyric><text>{}</text></lyric>".format
    chord = note("C4", 1, lyric("+14c -30c")) + note("E4", before="<chord/>")
    found = read(chord + note("G4", 1, lyric("↗B4")) + note("A4", 1, lyric("pace")))
    assert found["pitch"] == pytest.approx([60.14, 63.7, 67, 69])
    assert found["rise"].tolist() == [0, 0, 4, 0]


def test_a_stem_along_a_line_is_part_of_its_note_with_a_head_or_without():
    first, last = (f'<slide type="{kind}"/>' for kind in ("start", "stop"))
    stem, other = (note("D4", 1, f"<notehead>{head}</notehead>") for head in ("none", "normal"))
    assert played(marked("C4", 1, first) + stem + marked("E4", 1, last)) == "C0+1 E1+0.5"
    assert played(marked("C4", 1, first) + other + marked("E4", 1, last)) == "C0+1 E1+0.5"
    off_the_line, unended = note("A4", 1), note("E4", 1)
    assert "A0.5+0.5" in played(marked("C4", 1, first) + off_the_line + marked("E4", 1, last))
    assert "D0.5+0.5" in played(marked("C4", 1, first) + other + unended)


PROGRAM = '<midi-instrument id="a"><midi-program>{}</midi-program></midi-instrument>'.format


@pytest.mark.parametrize(
    ("name", "about", "timbres"),
    [
        ("Flute", "", "flute flute flute"),
        ("Violin", "", "arco arco tremolo"),
        ("Solo", PROGRAM(34), "pizzicato pizzicato pizzicato"),
        ("Solo", "", "mallet mallet mallet"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*tremolos that are not bowed")
def test_ord_gives_an_instrument_its_own_sound(name, about, timbres):
    trembling = marked("E5", 1, "<ornaments><tremolo>3</tremolo></ornaments>")
    path = saved(note("C5") + words("ord.") + note("D5") + trembling, name=name, about=about)
    assert events(Notes(path))["timbre"].tolist() == timbres.split()


def test_strings_are_plucked_by_words_sounds_and_notes():
    one = note("C4").replace("<note>", '<note pizzicato="yes">')
    on, off = '<sound pizzicato="yes"/>', '<sound pizzicato="no"/>'
    bar = (
        words("pizz.")
        + note("C4")
        + words("ord.")
        + note("C4")
        + one
        + on
        + note("C4")
        + off
        + note("C4")
    )
    for name in ("Cello", "Solo"):
        assert [word[0] for word in read(bar, name=name)["timbre"]] == list("pappa")


def test_a_note_has_the_program_of_its_own_instrument():
    about = PROGRAM(69) + PROGRAM(70).replace('"a"', '"b"')
    found = read(note("C4") + note("C4", 1, '<instrument id="b"/>'), about=about)
    assert found["program"].tolist() == [68, 69]


@pytest.mark.parametrize(
    ("bar", "told"),
    [
        (
            marked("C4", 1, "<fermata/><ornaments><trill-mark/></ornaments>") * 2,
            "fermatas (2), trills (2)",
        ),
        (marked("C4", 1, "<articulations><scoop/></articulations>"), "scoop marks (1)"),
        (
            "<harmony><root/></harmony><something-new/>",
            "chord symbols (1), something new marks (1)",
        ),
        (direction("<dynamics><sfp/></dynamics>"), "other dynamics (1)"),
        (
            words("pizz.") + words("Allegro") * 2 + words("3x") + words("4"),
            'words (4: "Allegro", "pizz.", "3x")',
        ),
        (words("poco rit.") + '<sound tempo="9"/>', 'gradual changes of tempo (1: "poco rit.")'),
        (words("cresc."), "crescendos and diminuendos that are only words (1)"),
        (metronome(VALUE("") * 4), "metronome marks that give no tempo (1)"),
        ('<sound soft-pedal="yes" sostenuto-pedal="no"/>', "settings of soft-pedal (1)"),
        (direction('<pedal type="sostenuto"/>'), "sostenuto pedals (1)"),
        (direction('<pedal type="start"/>'), "pedals that are never lifted (1)"),
        ('<sound tempo="60" time-only="2"/>', "limits to certain times through a repeat (1)"),
        (marked("C4", 1, '<tied type="let-ring"/>'), "ties that let a note ring (1)"),
        (note("D4", 1, STOP) + SIGNS[":|"], "ties that join no notes (1)"),
        (
            note("C4").replace("<note>", '<note attack="-2">'),
            "early or late attacks and releases (1)",
        ),
        (note("C4", 1, DIAMOND), "harmonics that do not show their string (1)"),
        (note("C4", 1, "<notehead>x</notehead>"), "played at their pitch (1)"),
        (note("C4", 1, "<accidental>koron</accidental>"), 'that give no pitch (1: "koron")'),
        (note("C4", 0), "the lengths of notes whose duration is 0 (1)"),
        ("<note><unpitched/><duration>1</duration></note>", "that name no drum (1)"),
        (marked("C4", 1, "<ornaments><tremolo>3</tremolo></ornaments>"), "not bowed (1)"),
        (marked("C4", 1, '<ornaments><tremolo type="start"/></ornaments>'), "no second note (1)"),
        (metre(2) + note("C4", 3), "the metre of bars that overflow it (1)"),
    ],
    ids=lambda text: text[-25:],
)
def test_what_is_not_played_is_named_in_one_warning(bar, told):
    with pytest.warns(
        XencsWarning, match=f"^a.musicxml: left out: [a-z ,]*{re.escape(told)}$"
    ) as caught:
        read(bar, note("C4"))
    assert len(caught) == 1


def test_what_only_concerns_the_page_or_the_fingers_draws_no_warning():
    fingering = "<slur/><technical><fingering>1</fingering><up-bow/></technical>"
    tempos = '<sound tempo="90"/>' + note("C4") + '<sound tempo="80"/>'
    page = "<print/>" + direction("<rehearsal>A</rehearsal>") + direction("<octave-shift/>")
    assert len(read(page + words("rit.") + marked("C4", 1, fingering, "<stem/>"), tempos)) == 2


def test_grace_notes_come_before_their_beat_and_cues_are_silent():
    grace, both = "<grace/>", "<grace/><chord/>"
    graces = note("D4", 0, "", grace) + note("E4", 0, "", grace) + note("G4", 0, "", both)
    found = read(
        note("C4", 2, "", "<cue/>") + graces + note("F4") + note("A4", 0, "", grace) + note("B4")
    )
    assert found["pitch"].tolist() == [62, 64, 67, 65, 69, 71]
    assert found["start"] == pytest.approx([0.88, 0.94, 0.94, 1, 1.44, 1.5])
    assert found["duration"] == pytest.approx([0.06, 0.06, 0.06, 0.5, 0.06, 0.5])


def test_a_transposing_part_sounds_at_pitch_and_keeps_its_spelling():
    def by(inner, staff=""):
        return f"<attributes><transpose{staff}>{inner}</transpose></attributes>"

    tone = "<chromatic>-2</chromatic>"
    found = read(
        by(f"<diatonic>-1</diatonic>{tone}<octave-change>-1</octave-change>") + note("C4"),
        by(tone) + by("<chromatic>7</chromatic>", ' number="2"') + note("F4"),
        note("C4", 1, "<staff>2</staff>"),
    )
    assert found["pitch"].tolist() == [46, 63, 67]
    assert ["CDEFGAB"[step % 7] + str(step // 7 - 1) for step in found["step"]] == [
        "B2",
        "E4",
        "G4",
    ]


def test_an_empty_bar_has_its_metres_length_and_voices_may_go_back():
    moves = "<backup><duration>2</duration></backup><forward><duration>1</duration></forward>"
    late = '<direction><offset sound="yes">1</offset><sound tempo="60"/></direction>'
    found = read(metre("3+2", 8), note("C4", 2) + moves + note("E4"), late + note("G4", 2))
    assert found["start"].tolist() == [1.25, 1.75, 2.25] and found["duration"][-1] == 1.5


def test_accents_and_hairpins_that_lead_nowhere():
    wedge, accent = '<wedge type="{}"/>'.format, "<articulations><strong-accent/></articulations>"
    found = read(
        note("C4") + note("C4", 1, f"<notations>{accent}</notations>"),
        note("C4", 1, "<notations><dynamics><sfz/></dynamics></notations>"),
        direction(wedge("diminuendo")) + note("C4", 2) + direction(wedge("stop")) + note("C4"),
        direction(wedge("crescendo")) + note("C4", 2) + direction(wedge("stop")) + note("C4"),
    )
    assert found["force"] / found["force"][0] == pytest.approx(
        [1, 1.3, 1.3, 1, 1 / 1.6, 1, 1], 1e-3
    )
    swell = [found[f"level_{moment}"][3] for moment in ("start", "middle", "end")]
    assert np.diff(np.log(swell)) == pytest.approx([-0.235] * 2, abs=0.001)


def test_a_tie_keeps_to_its_voice():
    def tied(voice, way, length):
        return note("C4", length, f'<tie type="{way}"/><voice>{voice}</voice>')

    back = "<backup><duration>{}</duration></backup>".format
    found = read(
        tied(1, "start", 2) + back(1) + tied(2, "start", 1),
        tied(2, "stop", 1) + back(1) + tied(1, "stop", 4),
    )
    assert found["duration"].tolist() == [3, 1]


def test_a_score_may_be_zipped_by_time_in_a_namespace_and_in_its_own_encoding():
    bars = "".join(f'<measure><part id="P">{note(name)}</part></measure>' for name in ("C4", "D4"))
    text = (
        '<?xml version="1.0" encoding="windows-1251"?><score-timewise xmlns="urn:x"><part-list>'
        f'<score-part id="P"><part-name>Альт</part-name></score-part></part-list>{bars}'
        "</score-timewise>"
    )
    with zipfile.ZipFile("a.mxl", "w") as bundle:
        bundle.writestr("cover.txt", "")
        bundle.writestr("META-INF/container.xml", '<c><rootfile full-path="s/b.xml"/></c>')
        bundle.writestr("s/b.xml", text.encode("cp1251"))
    found = read_notes(Path("a.mxl"))[0]
    assert found["start"].tolist() == [0, 0.5] and found["part"].tolist() == ["Альт"] * 2


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"PK\3\4 and no more", "damaged"),
        (b"PK\5\6" + bytes(18), "no score in it"),
        (b"<opus/>", "opens with <opus>"),
        (b"<score-partwise/>", "no part"),
        (b'<!DOCTYPE a [<!ENTITY b "c">]><score-partwise/>', "entities"),
    ],
)
def test_what_is_no_score_is_refused(data, cause):
    Path("a.mxl").write_bytes(data)
    with pytest.raises(InputError, match=cause):
        read_notes(Path("a.mxl"))


def test_a_fault_names_its_bar():
    with pytest.raises(InputError, match=r"a\.musicxml.*bar 2"):
        read(note("C4", 4), note("X4", 4))

import zipfile
from pathlib import Path

import numpy as np
import pytest

from xencs import InputError
from xencs.composing.notefile import NoteFile
from xencs.formats.note_files import read_notes


def note(name, length=1, more="", before=""):
    pitch = f"<pitch><step>{name[0]}</step><octave>{name[1]}</octave></pitch>"
    return f"<note>{before}{pitch}<duration>{length}</duration>{more}</note>"


def direction(mark):
    return f"<direction><direction-type>{mark}</direction-type></direction>"


def saved(*bars):
    bars = ("<attributes><divisions>1</divisions></attributes>" + bars[0], *bars[1:])
    Path("a.musicxml").write_text(
        '<score-partwise><part-list><score-part id="P"><part-name>Oboe</part-name></score-part>'
        '</part-list><part id="P">'
        + "".join(f'<measure number="{n}">{bar}</measure>' for n, bar in enumerate(bars, 1))
        + "</part></score-partwise>"
    )
    return Path("a.musicxml")


def read(*bars):
    return read_notes(saved(*bars))[0]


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
SIGNS |= {f"[{n}": ENDING(n, "start") for n in ("1", "2", "3", "1,2")}
SIGNS |= {f"{n}]": ENDING(n, "stop") for n in ("1", "2", "3", "1,2")}


@pytest.mark.parametrize(
    ("written", "played"),
    [
        ("C; [1 D 1] :|; [2 E 2]", "CDCE"),
        ("C; |: D; E :|3; F :|", "CDEDEDEFF"),
        ("C then|:; D :|; E", "CDDE"),
        ("C; [1 D; E 1] :|; [2 F 2]; G :|", "CDECFGG"),
        ("C; [1,2 D 1,2] :|; [3 E 3]", "CDCDCE"),
        ("C :|; D fine; E DC", "CCDECD"),
        ("C; [1 D 1] :|; [2 E 2]; F DC", "CDCEFCEF"),
        ("other C; segno D; E to; F DS; G; coda A", "CDEFDEA"),
        ("C; D DS; E", "CDCDE"),
    ],
)
def test_repeats_endings_and_jumps(written, played):
    bars = [[SIGNS.get(w) or note(f"{w}4", 4) for w in bar.split()] for bar in written.split(";")]
    found = NoteFile.read(saved(*map("".join, bars))).unfolded()
    assert "".join("C D EF G A"[round(pitch) - 60] for pitch in found["pitch"]) == played
    assert found["start"].tolist() == list(range(0, 2 * len(played), 2))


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
    metre = "<attributes><time><beats>3+2</beats><beat-type>8</beat-type></time></attributes>"
    moves = "<backup><duration>2</duration></backup><forward><duration>1</duration></forward>"
    late = '<direction><offset>1</offset><sound tempo="60"/></direction>'
    found = read(metre, note("C4", 2) + moves + note("E4"), late + note("G4", 2))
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

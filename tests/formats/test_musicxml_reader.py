from pathlib import Path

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


def test_repeats_and_endings():
    ending = '<barline location="{}"><ending number="{}" type="{}"/>{}</barline>'.format
    file = saved(
        note("C4", 4),
        ending("left", 1, "start", "")
        + note("D4", 4)
        + ending("right", 1, "stop", '<repeat direction="backward"/>'),
        ending("left", 2, "start", "") + note("E4", 4) + ending("right", 2, "discontinue", ""),
    )
    played = NoteFile.read(file).unfolded()
    assert played["pitch"].tolist() == [60, 62, 60, 64] and played["start"].tolist() == [0, 2, 4, 6]


def test_a_fault_names_its_bar():
    with pytest.raises(InputError, match=r"a\.musicxml.*bar 2"):
        read(note("C4", 4), note("X4", 4))

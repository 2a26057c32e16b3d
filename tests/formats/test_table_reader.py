from pathlib import Path

import pytest

from xencs import InputError
from xencs.formats.note_files import read_notes

SAME = {
    "typed": "start,duration,pitch\n0,0.5,C4\n1.5,2,Eb4\n",
    "no heading": "0 0.5 60\n1.5 2 63\n",
    "German spreadsheet": "\ufeffStart;Duration;Pitch\r\n0;0,5;C4\r\n1,5;2;Es4\r\n;;\r\n",
    "a title": "My tune\n\nonset\tend\tnote\n0\t0.5\t60\n1.5\t3.5\t63\n",
    "pandas": ",start,duration,pitch\n0,0.0,0.5,60.0\n1,1.5,2.0,63.0\n",
    "R": '"","start","duration","pitch"\n"1",0,0.5,60\n"2",1.5,2,63\n',
    "R's table": '"start" "duration" "pitch"\n"1" 0 0.5 60\n"2" 1.5 2 63\n',
    "units": "Start (ms),Duration (s),Frequency (Hz)\n0,500 ms,261.6256\n1500,2,311.127\n",
    "a rest": "start,duration,pitch\n0,0.5,60\n0.5,1,rest\n1.5,2,63\n",
    "JSON": '[{"start":0,"duration":0.5,"pitch":"C4"},{"start":1.5,"duration":2,"pitch":63}]',
    "JSON by column": '{"start":[0,1.5],"duration":[0.5,2],"pitch":[60,63]}',
}


def read(text, encoding="utf-8"):
    Path("a.csv").write_bytes(text.encode(encoding))
    return read_notes(Path("a.csv"))[0]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("way", SAME)
def test_the_same_two_notes(way, encoding):
    found = read(SAME[way], encoding)
    assert (found["start"].tolist(), found["duration"].tolist()) == ([0, 1.5], [0.5, 2])
    assert found["pitch"] == pytest.approx([60, 63], abs=1e-4)


@pytest.mark.parametrize("row", ["293.6648,60,C4", "261.6256,62,C4", "261.6256,60,D4"])
def test_the_pitch_column_that_was_edited_counts(row):
    found = read(f"start,duration,frequency,pitch,label\n0,1,{row}\n")
    assert found["pitch"] == pytest.approx([62], abs=1e-4)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("0,1,60\n1,1,X9", "line 3.*pitch"),
        ("0,,60", "line 2.*duration.*missing"),
        ("-1,1,60", "line 2.*start"),
        ("0,1,440", "write Hz"),
        ("0,0,5,60", "line 2.*decimal comma"),
        ('"1,250",1,60', "thousands or a decimal"),
        ('"0,5",1,60.5\n1.253,1,60', "line 3.*thousands or a decimal"),
        ("#DIV/0!,1,60", "line 2.*start"),
    ],
)
def test_faults_are_placed(rows, message):
    with pytest.raises(InputError, match=message):
        read(f"start,duration,pitch\n{rows}\n")

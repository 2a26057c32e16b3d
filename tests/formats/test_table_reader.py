from pathlib import Path

import pytest

from xencs import InputError, XencsWarning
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
    "bars and comments": "# start|dur|note\n0|0.5|C4\n# a breath\n'1.5|2|63\n",
    "names of our own first": "time,start,duration,midi\n7,0,0.5,60\n8,1.5,2,63\n",
    "pitches in hertz": "start,duration,pitch (Hz)\n0,0.5,261.6256\n1.5,2,Eb4\n",
    "thousands by points": "start_ms;duration;pitch\n0;0,5;60\n1.500;2;63\n",
    "thousands by spaces": "start_ms;duration_ms;pitch\n0;500;60\n1 500;2'000,0;63\n",
    "both signs in a number": 'start_ms,duration,pitch\n0,0.5,60\n"1,500.0",2,63\n',
    "pandas' JSON": '{"start":{"0":0,"1":1.5},"end":{"0":0.5,"1":3.5},"key":{"0":60,"1":63}}',
    "JSON with gaps": '{"notes":[{"start":0,"end":0.5,"hz":261.6256},'
    '{"start":1.5,"end":null,"dur":2,"hz":"Eb4"}]}',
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
        ("0,0,60", "line 2.*duration"),
        ("0,1,60\n" + "9" * 200_000, "line 3.*field larger"),
        ("#DIV/0!,1,60", "line 2.*start"),
    ],
    ids=lambda text: text[:30],
)
def test_faults_are_placed(rows, message):
    with pytest.raises(InputError, match=message):
        read(f"start,duration,pitch\n{rows}\n")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b,c\n0,1,60", "no heading"),
        ("start,duration\n0,1", "line 2.*pitch.*name its columns"),
        ("start,duration,pitch,timbre\n0,1,60,harp\n1,1,60,hrap", "line 3.*timbre"),
        ('[{"start":0,"end":1,"pitch":60},{"start":0,"end":1}]', "event 2.*pitch"),
        ("[1, 2]", "a list of objects"),
        ('{"start": 1}', "a list of objects"),
    ],
)
def test_so_are_those_of_the_whole_table(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_force_comes_from_a_velocity_or_else_a_dynamic():
    found = read("start,end,pitch,vel,dynamic\n0,1,60,40,ff\n0,1,60,80,\n0,1,60,,p<FF\n0,1,60,,ff")
    soft, loud, swelling, full = found["force"]
    assert loud == pytest.approx(4 * soft) and swelling == full == 1


def test_a_pieces_table_names_its_layers_and_its_grains_are_left_out():
    text = "start,duration,frequency,pitch,glide,layer,part\n0,1,900,,,a,x\n0,1,220,58,440,b,y"
    with pytest.warns(XencsWarning, match="1 events are left out"):
        found = read(text)
    assert (found["part"].tolist(), found["pitch"].tolist()) == (["b: y"], [58])
    assert found["rise"].tolist() == [12]

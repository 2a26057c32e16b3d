import datetime
import re
from pathlib import Path

import odf.opendocument
import odf.table
import odf.text
import openpyxl
import pytest

from xencs import InputError, XencsWarning
from xencs.formats.note_files import read_notes

SAME = {
    "typed": "start,duration,pitch\n0,0.5,C4\n1.5,2,Eb4\n",
    "no heading": "0 0.5 60\n1.5 2 63\n",
    "German spreadsheet": "\ufeffStart;Duration;Pitch\r\n0;0,5;C4\r\n1,5;2;Es4\r\n;;\r\n",
    "a title": "My tune\n\nonset\tend\tnote\n0\t0.5\t60\n1.5\t3.5\t63\n",
    "a title that names a column": "Start,,\nstart,duration,pitch\n0,0.5,60\n1.5,2,63\n",
    "pandas": ",start,duration,pitch\n0,0.0,0.5,60.0\n1,1.5,2.0,63.0\n",
    "R": '"","start","duration","pitch"\n"1",0,0.5,60\n"2",1.5,2,63\n',
    "R's table": '"start" "duration" "pitch"\n"1" 0 0.5 60\n"2" 1.5 2 63\n',
    "units": "Start (ms),Duration (s),Frequency (Hz)\n0,500 ms,261.6256\n1500,2,311.127\n",
    "ends as well": "start,duration,end,pitch\n0,0.5,0.5,60\n1.5,2,3.5,63\n",
    "a rest": "start,duration,pitch\n0,0.5,60\n0.5,1,rest\n1.5,2,63\n",
    "bars and comments": "# start|dur|note\n0|0.5|C4\n# a breath\n'1.5|2|63\n",
    "remarks": "No.,Bar,start,duration,midi,Comment,spare\n1,7,0,0.5,60,soft,\n2,8,1.5,2,63,,\n",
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


SPELLINGS = ["D4", "d4", "re4", "C##4", "293.665Hz", "293.665 Hz", "0.293665kHz", "C4+200c"]
EDITS = [f"{word},60,C4" for word in (*SPELLINGS, "293.6648")]
EDITS += [f"261.6256,{word},C4" for word in (*SPELLINGS, "62", "62.0")]
EDITS += [f"261.6256,60,{word}" for word in (*SPELLINGS, "62")]
EDITS += ["261.6256,D4,D4"]


@pytest.mark.parametrize("row", EDITS)
@pytest.mark.parametrize(("glide", "rise"), [("", 0), ("261.6256", 0), ("523.2511", 12)])
def test_the_pitch_column_that_was_edited_counts_and_the_note_keeps_its_shape(row, glide, rise):
    found = read(f"start,duration,frequency,pitch,label,glide\n0,1,{row},{glide}\n")
    assert [*found["pitch"], *found["rise"]] == pytest.approx([62, rise], abs=1e-4)


@pytest.mark.parametrize(("glide", "rise"), [("G5", 7), ("C5", 0), ("880 Hz", 9)])
def test_a_glide_that_was_typed_is_where_the_note_ends(glide, rise):
    found = read(f"start,duration,frequency,pitch,label,glide\n0,1,440,72,A4,{glide}\n")
    assert [*found["pitch"], *found["rise"]] == pytest.approx([72, rise])


def test_a_glissando_may_be_transposed_to_its_own_end_along_with_others():
    rows = "".join(f"0,1,440,81,A4,{glide}\n" for glide in (880, 440, 220))
    found = read("start,duration,frequency,pitch,label,glide\n" + rows)
    assert [*found["pitch"], *found["rise"]] == pytest.approx([81, 81, 81, 12, 0, -12])


@pytest.mark.parametrize("row", ["rest,60,C4", "261.6256,rest,C4", "261.6256,60,rest"])
def test_a_rest_may_be_typed_in_any_of_them(row):
    found = read(f"start,duration,frequency,pitch,label\n0,1,{row}\n1,1,,,Eb4\n")
    assert (found["pitch"].tolist(), found["step"].tolist()) == ([63], [37])


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("pitch,frequency,label\n62,440,C4", r"labels that disagree with the pitch \(1\)"),
        ("pitch,frequency\n62,440", "disagree with the pitch"),
        ("pitch,frequency,label,glide\n62,440,D4,440", "disagree with the pitch"),
        ("pitch,frequency,label,glide\n62,440,A4,293.66", "disagree with the pitch"),
        ("pitch,frequency,label,glide\n62,293.66,A4,440", "disagree with the pitch"),
        ("pitch,frequency,glide\n62,587.33,293.66", "disagree with the pitch"),
        ("pitch,frequency,label\nD4,293.66,E4", "disagree with the pitch"),
        ("pitch,frequency,label\n62,293.66,X#4", r'no pitch \(1: "X#4"\)'),
        ("pitch,Volume (dB),time\n62,-6,7", r'not known \(2: "Volume \(dB\)", "time"\)'),
        ("pitch,pitch\n62,64", r'not known \(1: "pitch"\)'),
        ("pitch,end\n62,3", r"ends that disagree with the duration \(1\)"),
    ],
)
def test_what_is_not_applied_is_named(text, told):
    with pytest.warns(XencsWarning, match=f"^a.csv: left out: .*{told}") as caught:
        found = read("start,duration," + text.replace("\n", "\n0,1,"))
    assert len(caught) == 1
    assert [*found["start"], *found["duration"], *found["pitch"], *found["rise"]] == [0, 1, 62, 0]


def test_a_pitch_that_is_a_number_has_no_letter():
    assert read("start,duration,pitch,label\n0,1,60,C4\n1,1,61,soft")["step"].tolist() == [35, -1]


def test_a_heading_that_was_sorted_in_among_the_notes_is_noticed():
    with pytest.warns(XencsWarning, match=r"rows of numbers above the heading \(1\)"):
        assert len(read("Take 2,,\n0,1,60\nstart,duration,pitch\n1,1,62")) == 1


DYNAMIC = "start,duration,pitch,amplitude,dynamic,level_start,level_middle,level_end,layer\n"
DYNAMIC += "0,1,60,0.4,ff,1,1,1,{0}\n1,1,60,0.12,p,1,1,1,{0}\n2,1,60,0.26,f,1,1,1,{0}\n"


@pytest.mark.parametrize("layer", ["", "strings"])
@pytest.mark.parametrize(("cells", "heard"), [("0.4,pp", 0.4), ("0.2,ff", 0.2)])
def test_an_amplitude_overrules_a_dynamic_and_that_is_said(layer, cells, heard):
    with pytest.warns(XencsWarning, match=r"an amplitude overrules until you empty its cell \(1\)"):
        found = read(DYNAMIC.format(layer) + f"3,1,60,{cells},1,1,1,{layer}")
    assert found["amplitude"].tolist() == [0.4, 0.12, 0.26, heard]


@pytest.mark.parametrize("layer", ["", "strings"])
def test_so_it_is_where_every_dynamic_was_replaced(layer):
    with pytest.warns(XencsWarning, match=r"an amplitude overrules .* \(2\)"):
        read(re.sub(",(ff|p|f),", ",pp,", DYNAMIC.format(layer)))


def test_each_layer_has_its_own_level():
    text = DYNAMIC.format("a") + "3,1,60,0.9,ff,,,,b\n4,1,60,0.45,mf,,,,b"
    assert read(text)["amplitude"].tolist() == [0.4, 0.12, 0.26, 0.9, 0.45]


def test_a_layers_fade_is_no_edit():
    fading = DYNAMIC.format("a") + "3,1,60,0.33,ff,1,1,1,a\n4,1,60,0.2,ff,1,1,1,a"
    assert read(fading)["amplitude"][3:].tolist() == [0.33, 0.2]


def test_a_swell_that_was_turned_round_is_named():
    rows = "3,1,60,0.4,p<ff,0.3,0.65,1,\n4,1,60,0.4,ff>p,0.3,0.65,1,\n"
    rows += "5,1,60,0.26,p<f>ppp,0.462,1,0.215,"
    with pytest.warns(XencsWarning, match=r"swells that the level columns do not have \(1\)"):
        read(DYNAMIC.format("") + rows)


def workbook(*sheets):
    book = openpyxl.Workbook()
    for number, rows in enumerate(sheets):
        sheet = book.create_sheet(f"Sheet {number + 1}")
        for row in rows:
            sheet.append(row)
    book.save("a.xlsx")
    return Path("a.xlsx")


HEADING = ["start", "duration", "pitch"]


def test_a_workbook_has_numbers_text_and_times():
    times = [datetime.time(0, 1, 30, 500_000), datetime.timedelta(milliseconds=250)]
    rows = [["My\ntune"], [], HEADING, [0.1 + 0.2, "1,5", "Eb4"], [*times, 60], [1.125, 1, 61]]
    with pytest.warns(XencsWarning, match=r'further sheets \(1: "Sheet 2"\)'):
        found = read_notes(workbook(rows[:4], [["more"]]))[0]
    assert [*found["start"], *found["duration"], *found["pitch"]] == [0.3, 1.5, 63]
    found = read_notes(workbook([HEADING, *rows[4:]]))[0]
    assert (found["start"].tolist(), found["duration"].tolist()) == ([90.5, 1.125], [0.25, 1])


def test_an_open_document():
    document, table = odf.opendocument.OpenDocumentSpreadsheet(), odf.table.Table(name="Notes")
    for values in (HEADING, [0.25, 2, "Eb4"]):
        table.addElement(row := odf.table.TableRow())
        for value in values:
            is_text = isinstance(value, str)
            kind = {"valuetype": "string"} if is_text else {"valuetype": "float", "value": value}
            row.addElement(cell := odf.table.TableCell(**kind))
            cell.addElement(odf.text.P(text=value if is_text else "as it is shown"))
    document.spreadsheet.addElement(table)
    document.save("a.ods")
    found = read_notes(Path("a.ods"))[0]
    assert [*found["start"], *found["duration"], *found["pitch"]] == [0.25, 2, 63]


@pytest.mark.parametrize("cell", ["#DIV/0!", "=1/2"])
def test_a_cell_with_no_value_is_named(cell):
    with pytest.warns(XencsWarning, match=r"cells with an error or with no result \(1\)"):
        read_notes(workbook([[*HEADING, "pan"], [0, 1, 60, cell]]))


def test_so_are_cells_that_are_merged_downwards():
    path = workbook([["Tune"], [*HEADING, "part"], [0, 1, 60, "Cello"], [1, 1, 60], [2, 1, 60]])
    book = openpyxl.load_workbook(path)
    for block in ("A1:D1", "D3:D5"):
        book["Sheet 1"].merge_cells(block)
    book.save(path)
    with pytest.warns(XencsWarning, match=r"merged with one above \(2\)"):
        read_notes(path)


def test_a_workbook_that_cannot_be_read(monkeypatch):
    for time in (datetime.time(1, 30), datetime.timedelta(hours=25, minutes=30)):
        with pytest.raises(InputError, match=r"line 3, start: .* may be hours"):
            read_notes(workbook([HEADING, [0, 1, 60], [time, 1, 60]]))
    Path("b.xlsx").write_bytes(Path("a.xlsx").read_bytes()[:-40])
    with pytest.raises(InputError, match=r"b\.xlsx: it cannot be read as a spreadsheet"):
        read_notes(Path("b.xlsx"))
    monkeypatch.setattr("xencs.base.limits.CELLS", 55)
    with pytest.raises(InputError, match="56 cells is past the limit"):
        read_notes(workbook([[1] * 28] * 2))
    monkeypatch.setattr("xencs.base.limits.NOTES_BYTES", 50_000)
    with pytest.raises(InputError, match="bytes when unpacked"):
        read_notes(workbook([["a" * 30_000, "b" * 30_000]]))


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
        ("01:30:00,1,60", "line 2.*may be hours"),
    ],
    ids=lambda text: text[:30],
)
def test_faults_are_placed(rows, message):
    with pytest.raises(InputError, match=message):
        read(f"start,duration,pitch\n{rows}\n")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("start_ms;end_ms;pitch\n500;1.500;60", "line 2.*thousands or a decimal"),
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
    text = "start,end,pitch,vel,dynamic\n0,1,60,40,ff\n0,1,60,80,\n0,1,60,,p<FF\n0,1,60,,ff"
    with pytest.warns(XencsWarning, match=r"swells that the level columns do not have \(1\)"):
        found = read(text)
    soft, loud, swelling, full = found["force"]
    assert loud == pytest.approx(4 * soft) and swelling == full == 1


def test_a_pieces_table_names_its_layers_and_its_grains_are_left_out():
    text = "start,duration,frequency,pitch,glide,layer,part\n0,1,900,,,a,x\n0,1,220,58,440,b,y"
    with pytest.warns(XencsWarning, match=r"events with no pitch, such as grains \(1\)"):
        found = read(text)
    assert (found["part"].tolist(), found["pitch"].tolist()) == (["b: y"], [58])
    assert found["rise"].tolist() == [12]

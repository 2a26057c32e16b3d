"""Files are written by mido, which also says when each message falls."""

from pathlib import Path

import mido
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from mido import Message, MetaMessage

from xencs import InputError
from xencs.formats.note_files import read_notes


def saved(*tracks):
    mido.MidiFile(tracks=[mido.MidiTrack(track) for track in tracks]).save("a.mid")
    return Path("a.mid")


def read(*tracks):
    return read_notes(saved(*tracks))[0]


def note(key, ticks=480, after=0, **more):
    return [
        Message("note_on", note=key, time=after, **more),
        Message("note_off", note=key, time=ticks, **more),
    ]


def control(*pairs, time=0):
    return [Message("control_change", control=c, value=v, time=time) for c, v in pairs]


@given(
    st.lists(st.tuples(st.integers(20, 110), st.integers(1, 900), st.integers(0, 900)), min_size=1),
    st.lists(st.tuples(st.integers(10**5, 2 * 10**6), st.integers(0, 2000))),
)
def test_a_tempo_map(notes, tempos):
    conductor = [MetaMessage("set_tempo", tempo=tempo, time=wait) for tempo, wait in tempos]
    found = read(conductor, [message for each in notes for message in note(*each)])
    messages = list(mido.MidiFile("a.mid"))
    times = np.cumsum([message.time for message in messages])
    kinds = np.array([message.type for message in messages])
    assert found["start"] == pytest.approx(times[kinds == "note_on"])
    assert found["start"] + found["duration"] == pytest.approx(times[kinds == "note_off"])
    assert found["pitch"].tolist() == [key for key, _, _ in notes]


def test_registered_tuning():
    coarse, fine = control((101, 0), (100, 2), (6, 66)), control((101, 0), (100, 1), (6, 96))
    assert read([*coarse, *note(60), *fine, *note(60)])["pitch"].tolist() == [62, 62.5]


def test_a_key_retuned_by_the_tuning_standard():
    retune = Message("sysex", data=[0x7F, 0x7F, 8, 2, 0, 1, 60, 61, 64, 0])
    assert read([retune, *note(60), *note(62)])["pitch"].tolist() == [61.5, 62]


def test_a_steady_bend_is_one_glissando():
    wheel = [Message("pitchwheel", pitch=n * 64, time=10) for n in range(1, 97)]
    on, off = note(60, 5)
    found = read([*control((101, 0), (100, 0), (6, 12)), on, *wheel, off])
    assert (found["pitch"].tolist(), found["rise"].tolist()) == ([60], [9])


def test_the_pedal_holds_notes():
    found = read([*control((64, 127)), *note(60), *note(62), *control((64, 0), time=480)])
    assert found["duration"].tolist() == [1.5, 1]


def test_expression_is_a_swell():
    on, off = note(60, 100)
    found = read([*control((11, 32)), on, *control((11, 64), (11, 127), time=400), off])
    assert found["level_start"] < found["level_middle"] < found["level_end"] == 1


def test_tracks_are_parts_and_channel_ten_is_drums():
    found = read([MetaMessage("track_name", name="Oboe"), *note(70)], note(38, channel=9))
    assert found["part"].tolist() == ["Oboe", "track 2"] and found["drum"].tolist() == [-1, 38]


def test_an_unknown_chunk_is_passed_over():
    data = saved(note(60)).read_bytes()
    Path("a.mid").write_bytes(data[:14] + b"XFIH\0\0\0\3abc" + data[14:])
    assert read_notes(Path("a.mid"))[0]["pitch"].tolist() == [60]


@pytest.mark.filterwarnings("ignore:.*cut short")
@given(st.integers(0, 40))
def test_a_file_cut_anywhere_is_read_or_refused(length):
    Path("cut.mid").write_bytes(saved([*note(60), *note(62)]).read_bytes()[:length])
    try:
        assert read_notes(Path("cut.mid"))[0]["pitch"].tolist() in ([], [60], [60, 62])
    except InputError as error:
        assert "cut.mid" in str(error)

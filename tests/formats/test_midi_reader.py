"""Files are written by mido, which also says when each message falls."""

import re
from pathlib import Path

import mido
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from mido import Message, MetaMessage

from xencs import InputError, Notes, XencsWarning, render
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


def control(*pairs, **more):
    return [Message("control_change", control=c, value=v, **more) for c, v in pairs]


def program(number, **more):
    return Message("program_change", program=number, **more)


def left_out(told):
    return pytest.warns(XencsWarning, match=f"^a.mid: left out: [a-z ,]*{re.escape(told)}$")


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


EVERY_KEY_UP = [byte for key in range(128) for byte in (min(key + 1, 127), 32, 0)]
NAME = [32] * 16


@pytest.mark.parametrize(
    ("data", "pitches"),
    [
        ([8, 2, 0, 1, 60, 61, 64, 0], [61.5, 62]),
        ([8, 2, 0, 2, 60, 127, 127, 127, 62, 59, 0, 64], [60, 59 + 1 / 256]),
        ([8, 7, 0, 0, 1, 62, 61, 64, 0], [60, 61.5]),
        ([8, 1, 0, *NAME, *EVERY_KEY_UP, 0], [61.25, 63.25]),
        ([8, 4, 0, 0, *NAME, *EVERY_KEY_UP, 0], [61.25, 63.25]),
        ([8, 8, 3, 127, 127, 74, 64, 39, *[64] * 9], [60.1, 61.75]),
        ([8, 9, 3, 127, 127, 96, 0, 64, 0, 48, 64, *[64, 0] * 9], [60.5, 61.75 + 1 / 128]),
        ([8, 5, 0, 0, *NAME, 74, 64, 39, *[64] * 9, 0], [60.1, 61.75]),
        ([8, 6, 0, 0, *NAME, 96, 0, 64, 0, 48, 0, *[64, 0] * 9, 0], [60.5, 61.75]),
        ([4, 3, 64, 96], [60.5 + 1 / 128, 62.5 + 1 / 128]),
        ([4, 4, 0, 61], [57, 59]),
        ([4, 1, 0, 61], [60, 62]),  # The master volume.
    ],
)
def test_the_messages_of_the_tuning_standard(data, pitches):
    retune, of_a_maker = (Message("sysex", data=[first, 0x7F, *data]) for first in (0x7F, 0x41))
    assert read([retune, *note(60), *note(62)])["pitch"] == pytest.approx(pitches)
    with left_out("system-exclusive messages (1)"):
        assert read([of_a_maker, *note(60), *note(62)])["pitch"].tolist() == [60, 62]


def test_a_bend_range_has_cents_and_is_not_set_by_a_makers_parameter():
    reach = control((101, 0), (100, 0), (6, 4), (38, 50), (99, 1), (98, 8), (6, 90))
    down, reset = Message("pitchwheel", pitch=-4096), control((121, 0))
    with left_out("a synthesiser's own parameters (1)"):
        found = read([*reach, down, *note(60), *reset, *note(60)])
    assert found["pitch"].tolist() == [57.75, 60]


@pytest.mark.parametrize(("master", "member", "outside"), [(0, 9, 10), (15, 6, 5)])
def test_an_mpe_zone_bends_its_members_by_four_octaves(master, member, outside):
    zone = [each.copy(channel=master) for each in control((101, 0), (100, 6), (6, 9))]
    wheels = [Message("pitchwheel", pitch=2048, channel=n) for n in (member, outside)]
    found = read([*zone, *wheels, *note(60, channel=member), *note(60, channel=outside)])
    assert found["pitch"].tolist() == [72, 60.5] and found["drum"].tolist() == [-1, -1]


def test_volume_pan_and_program_and_what_a_reset_leaves():
    setting = [Message("program_change", program=40), *control((7, 50), (11, 64), (10, 127))]
    found = read([*note(60), *setting, *note(60), *control((121, 0), (10, 64)), *note(60)])
    # General MIDI asks for 40 log(value) dB.
    assert 20 * np.log10(found["force"] / found["force"][0]) == pytest.approx(
        [0, -23.95, -12.04], abs=0.01
    )
    assert found["pan"][1:].tolist() == [1, 0.5] and found["program"].tolist() == [-1, 40, 40]


def test_a_drum_bank_makes_drums_which_do_not_bend():
    on, off = note(38)
    bend = Message("pitchwheel", pitch=8191, time=9)
    with left_out("bends of drums (1)"):
        found = read([*note(38), *control((0, 120)), on, bend, off])
    assert found["drum"].tolist() == [-1, 38] and found["rise"].tolist() == [0, 0]


def test_notes_end_with_all_notes_off_or_with_the_file():
    on, silent = Message("note_on", note=60), Message("note_on", note=64, velocity=0)
    late = MetaMessage("end_of_track", time=960)
    with left_out("notes that are never released (1)"):
        found = read([on, *control((123, 0), time=480), silent, on, late])
    assert found["duration"].tolist() == [0.5, 1]
    found = read([*control((64, 127)), *note(60), late])
    assert (found["duration"].tolist(), found["held"].tolist()) == ([1.5], [0.5])


def test_each_port_has_channels_of_its_own():
    bent = [MetaMessage("midi_port", port=1), Message("pitchwheel", pitch=4096), *note(60)]
    assert read(bent, note(60, after=9))["pitch"].tolist() == [61, 60]


def test_a_bend_that_waits_and_turns_is_a_phrase():
    def ramp(values):
        return [Message("pitchwheel", pitch=value, time=10) for value in values]

    on, off = note(60, 1)
    first, *up = ramp(range(0, 4097, 64))
    found = read([on, first.copy(pitch=1, time=480), *up, *ramp(range(4032, -1, -64)), off])
    assert found["pitch"] == pytest.approx([60, 60, 61], abs=0.02)
    assert found["rise"] == pytest.approx([0, 1, -1], abs=0.02) and set(found["phrase"]) == {1}
    assert found["start"] == pytest.approx([0, 0.5, 1.167], abs=0.02)


def of_bytes(head, *tracks):
    chunks = (b"MTrk" + len(body).to_bytes(4, "big") + body for body in map(bytes, tracks))
    Path("a.mid").write_bytes(b"MThd\0\0\0\6" + bytes(head) + b"".join(chunks))
    return read_notes(Path("a.mid"))[0]


NOTE = [0, 0x91, 60, 99, 100, 60, 0]


@pytest.mark.parametrize(("frames", "seconds"), [(25, 1), (29, 100 / 119.88)])
def test_time_may_be_counted_in_frames(frames, seconds):
    found = of_bytes([0, 0, 0, 1, 256 - frames, 4], [0, 0xFF, 0x51, 3, 1, 0, 0, *NOTE])
    assert found["duration"] == pytest.approx([seconds]) and found["part"].tolist() == ["channel 2"]


def test_in_format_2_tracks_follow_one_another_and_each_stops_at_its_end():
    clock, end = [0, 0xF2, 1, 1], [0, 0xFF, 0x2F, 0]
    found = of_bytes([0, 2, 0, 2, 0, 100], [*clock, *NOTE, *end, *NOTE], NOTE)
    assert found["start"].tolist() == [0, 0.5]


def test_damage_is_named():
    with pytest.raises(InputError, match="track 2 is damaged"):
        of_bytes([0, 1, 0, 2, 0, 100], NOTE, [0, 60, 99])
    with pytest.raises(InputError, match="no ticks"):
        of_bytes([0, 1, 0, 1, 0, 0], NOTE)
    with pytest.warns(XencsWarning, match="track 2 of the MIDI file is cut short"):
        assert len(of_bytes([0, 1, 0, 2, 0, 100], NOTE, [*NOTE, 0, 0x90])["start"]) == 2


def test_the_limit_on_events_counts_all_tracks(monkeypatch):
    monkeypatch.setattr("xencs.base.limits.MIDI_EVENTS", 4)
    assert len(of_bytes([0, 1, 0, 2, 0, 100], NOTE, NOTE)["start"]) == 2
    with pytest.raises(InputError, match="MIDI events"):
        of_bytes([0, 1, 0, 2, 0, 100], NOTE, NOTE * 2)


def test_a_steady_bend_is_one_glissando():
    wheel = [Message("pitchwheel", pitch=n * 64, time=10) for n in range(1, 97)]
    on, off = note(60, 5)
    found = read([*control((101, 0), (100, 0), (6, 12)), on, *wheel, off])
    assert (found["pitch"].tolist(), found["rise"].tolist()) == ([60], [9])


def test_so_it_is_if_its_last_step_comes_just_before_its_end():
    wheel = [Message("pitchwheel", pitch=n * 512, time=30) for n in range(1, 13)]
    wheel[-1].time = 20
    on, off = note(60, 10)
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


@pytest.mark.filterwarnings("ignore:.*(cut short|never released)")
@given(st.integers(0, 40))
def test_a_file_cut_anywhere_is_read_or_refused(length):
    Path("cut.mid").write_bytes(saved([*note(60), *note(62)]).read_bytes()[:length])
    try:
        assert read_notes(Path("cut.mid"))[0]["pitch"].tolist() in ([], [60], [60, 62])
    except InputError as error:
        assert "cut.mid" in str(error)


def test_a_bend_that_ends_early_is_followed_by_a_held_note():
    on, off = note(60, 480)
    wheel = [Message("pitchwheel", pitch=n * 256, time=10) for n in range(1, 17)]
    found = read([on, *wheel, off])
    assert found["rise"].tolist() == [1, 0] and found["duration"] == pytest.approx([1 / 6, 0.5])


ZONE = control((101, 0), (100, 6), (6, 15))


def test_a_zones_manager_bends_sustains_and_sets_all_its_members():
    setting = [
        program(73),
        *control((64, 127), (10, 127), (11, 64)),
        Message("pitchwheel", pitch=4096),
    ]
    own = Message("pitchwheel", pitch=2048, channel=2)
    notes = [*note(60, channel=1), own, *note(64, channel=2), *control((64, 0), time=960)]
    found = read([*ZONE, *setting, *notes])
    assert (found["pitch"].tolist(), found["duration"].tolist()) == ([61, 77], [2, 1.5])
    assert (found["program"].tolist(), found["pan"].tolist()) == ([73, 73], [1, 1])
    assert found["force"] / read(note(60))["force"] == pytest.approx([(64 / 127) ** 2] * 2)


def test_a_range_for_one_member_holds_for_all_until_the_zone_ends():
    reach = control((101, 0), (100, 0), (6, 24), channel=1)
    wheel = Message("pitchwheel", pitch=4096, channel=2)
    found = read(
        [*ZONE, *reach, wheel, *note(60, channel=2), *control((6, 0)), *note(60, channel=2)]
    )
    assert found["pitch"].tolist() == [72, 61]


def test_the_manager_ends_the_notes_of_its_zone():
    on = Message("note_on", note=60, channel=3)
    assert read([*ZONE, on, *control((123, 0), time=480), *note(62)])["duration"][0] == 0.5


def test_a_zone_is_one_part_unless_its_members_have_programs_of_their_own():
    tracks = [[program(9), *ZONE], note(60, channel=1), note(64, channel=2)]
    found = read(*tracks)
    assert (found["part"].tolist(), found["program"].tolist()) == (["track 2"] * 2, [9, 9])
    assert len(set(read(*tracks, [program(40, channel=3), *note(67, channel=3)])["part"])) == 2
    merged = mido.MidiFile(type=0, tracks=[mido.merge_tracks(map(mido.MidiTrack, tracks))])
    merged.save("a.mid")
    assert read_notes(Path("a.mid"))[0]["part"].tolist() == ["channel 1"] * 2


def gs(*data):
    return Message("sysex", data=[0x41, 0x10, 0x42, 0x12, *data, -sum(data) % 128])


def xg(*data):
    return Message("sysex", data=[0x43, 0x10, 0x4C, *data])


GS, XG, GM2 = gs(0x40, 0, 0x7F, 0), xg(0, 0, 0x7E, 0), Message("sysex", data=[0x7E, 0x7F, 9, 3])


@pytest.mark.parametrize(
    ("messages", "drums"),
    [
        ([GS, gs(0x40, 0x1A, 0x15, 2)], [10, 11]),
        ([GS, gs(0x40, 0x11, 0x15, 1), gs(0x40, 0x10, 0x15, 0)], [1]),
        ([GS, *control((0, 127)), *control((0, 121), channel=9)], [10]),
        ([XG, *control((0, 127)), *control((0, 0), channel=9)], [1]),
        ([XG, xg(8, 10, 7, 2), xg(8, 9, 7, 0)], [11]),
        ([GM2, *control((0, 120)), *control((0, 121), channel=9)], [1]),
        ([*control((0, 127), (0, 0)), *control((0, 120), (0, 0), channel=9)], [10]),
        (
            [GS, gs(0x40, 1, 0x30, 4), gs(0x40, 0x11, 0x22, 9), xg(2, 1, 0, 1), xg(8, 0, 0x13, 9)],
            [10],
        ),
    ],
)
def test_each_standard_has_its_way_to_drums(messages, drums):
    found = read([*messages, *(each for n in (0, 9, 10) for each in note(38, channel=n))])
    assert [n for n, key in zip((1, 10, 11), found["drum"], strict=True) if key == 38] == drums


def universal(*data):
    return Message("sysex", data=[0x7F, 0x7F, *data])


@pytest.mark.parametrize(
    ("messages", "pitches"),
    [
        ([universal(8, 8, 0, 0, 1, *[114] * 12)], [60.5, 60, 60]),
        ([universal(8, 8, 2, 0, 2, *[14] * 12)], [60, 59.5, 59.5]),
        (
            [universal(8, 2, n, 1, 60, 60 + n, 64, 0) for n in (0, 1)]
            + control((101, 0), (100, 3), (6, 0)),
            [60.5, 60, 60],
        ),
        (
            [
                universal(8, 7, 2, 5, 1, 60, 62, 0, 0),
                *control((101, 0), (100, 4), (6, 2), (100, 3), (6, 5), channel=1),
            ],
            [60, 62, 60],
        ),
        ([gs(0x40, 0x12, 0x40, 89, *[64] * 11), gs(0x40, 0x1F, 0x16, 66)], [60, 60.25, 62]),
        ([xg(8, 0, 0x41, 39), xg(8, 15, 8, 52)], [59.75, 60, 48]),
        ([gs(0x40, 0, 0, 0, 4, 6, 4), gs(0x40, 0, 5, 65)], [61.1] * 3),
        ([xg(0, 0, 0, 0, 3, 9, 12), xg(0, 0, 6, 62)], [57.9] * 3),
    ],
)
def test_tuning_by_channel(messages, pitches):
    found = read([*messages, *(each for n in (0, 1, 15) for each in note(60, channel=n))])
    assert found["pitch"] == pytest.approx(pitches)


def test_a_reset_begins_another_song_but_wipes_out_nothing_before_the_first():
    setting = [program(40), Message("pitchwheel", pitch=4096), universal(4, 4, 0, 66)]
    found = read([*setting, GS, *note(60), GS, *note(60)])
    assert (found["pitch"].tolist(), found["program"].tolist()) == ([63, 60], [40, -1])


@pytest.mark.parametrize(
    ("strokes", "ends"), [("vv^", [1, 2]), ("vv^^", [2, 3]), ("vv^v^", [1, 2, 4]), ("^v^^", [2])]
)
def test_a_key_that_is_struck_twice_and_released_once_stops(strokes, ends):
    kinds = {"v": "note_on", "^": "note_off"}
    messages = [Message(kinds[each], note=60, time=960 * bool(n)) for n, each in enumerate(strokes)]
    found = read([*messages, MetaMessage("end_of_track", time=9600)])
    assert (found["start"] + found["duration"]).tolist() == ends


@pytest.mark.parametrize(("first", "second"), [(0, 73), (68, 71)])
def test_a_track_keeps_its_changes_of_program(first, second):
    render(Notes(saved([program(first), *note(60), program(second), *note(72)])), "b.mid", "b.csv")
    sent = [each for each in mido.MidiFile("b.mid") if each.type in ("program_change", "note_on")]
    assert [each.bytes()[1] for each in sent] == [first, 60, second, 72]
    assert "program" not in Path("b.csv").read_text()


def test_a_bend_that_its_instrument_cannot_make_is_named():
    on, off = note(60, 5)
    path = saved(
        [program(25), on, *(Message("pitchwheel", pitch=n * 64, time=9) for n in range(99)), off]
    )
    with pytest.warns(XencsWarning, match='"track 1": its timbre is struck or plucked'):
        Notes(path).score()
    assert Notes(path, timbre="arco").score().facts["notes"] == 1


@pytest.mark.parametrize(
    ("messages", "told"),
    [
        (control((1, 0), (1, 30), (1, 60)), "the modulation wheel (2)"),
        (control((66, 127), (66, 63), (5, 9), (91, 40), (74, 9), (39, 1)), "sostenuto pedal (1)"),
        (control((16, 1)), "controller 16 (1)"),
        ([Message("aftertouch", value=9), Message("polytouch", note=9, value=0)], "aftertouch (1)"),
        (control((10, 0), time=9), "changes of pan within a note (1)"),
        ([universal(8, 2, 0, 1, 60, 61, 0, 0)], "notes that already sound (1)"),
        ([universal(4, 1, 0, 90), gs(0x40, 0, 4, 90), xg(0, 0, 4, 20)], "master volume (1)"),
        ([gs(0x40, 0x11, 2, 5), xg(8, 0, 4, 5), universal(6, 1)], "system-exclusive messages (3)"),
        ([program(122), *note(70)], "played as notes (1)"),
    ],
)
def test_what_is_not_applied_is_named_in_one_warning(messages, told):
    on, off = note(60)
    with left_out(told) as caught:
        read([on, *messages, off])
    assert len(caught) == 1

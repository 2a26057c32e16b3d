"""What a take says of itself, and what it does when it is asked twice or asked amiss."""

import json
import re
import threading
from pathlib import Path
from unittest import mock

import numpy as np
import pytest
import soundfile

import xencs as x
from xencs.base.errors import collected_warnings
from xencs.base.inputs import Inputs, noting
from xencs.take import edited, notebook
from xencs.take.foreign import Foreign
from xencs.take.recorder import Recorder
from xencs.take.take import open_take

TUNE = x.ScaleMelody(duration=2, reverb=0, seed=4)
PIECE = x.Piece(layers={"a": TUNE, "b": x.Layer(TUNE, at=4)}, seed=5, title="Two")
ORC = "sr = 44100\n0dbfs = 1\ninstr 1\nout poscil(0.1, 200)\nendin\n"


def test_default_names_tell_passages_and_solos_from_the_whole():
    x.render(PIECE, "mine.toml", "mine.csd")
    changes = [{}, {"from_": 1}, {"to": 2.5}, {"solo": "b"}]
    names = ["mine-5", "mine-5-1s-end", "mine-5-0s-2.5s", "mine-b-5"]
    assert [open_take("mine.toml", **each).name for each in changes] == names
    assert open_take("mine.csd").name == x.Take(PIECE).name != "mine-5"
    assert repr(x.Take(x.Gendy(duration=2, seed=3))) == "<Take gendy-3, 2 s>"


@pytest.mark.parametrize("passage", [{}, {"from_": 1}, {"from_": 0.5, "to": 1.5}, {"to": 900}])
def test_its_length_is_known_before_its_sound(passage):
    take = x.render(PIECE, "a.json", **passage)
    said = json.loads(Path("a.json").read_text())["duration"]
    assert "peak" not in take.report() and take.duration == pytest.approx(said)
    assert said == pytest.approx(len(take.audio) / 44100) and "peak" in take.report()


def test_progress_rises_to_the_length():
    told = []
    take = x.Take(PIECE, progress=told.append)
    assert len(take.audio) / 44100 == told[-1] and told == sorted(set(told)) and len(told) > 2


def test_closing_frees_its_files_and_it_can_be_asked_again():
    with x.Take(PIECE.with_(loudness=-30), cache=False) as take:
        audio, text, folder = take.audio, take.csd, take.music.scratch.folder
        take.save_stems("a.wav")
        # Only the finished sound is left, and not that before levelling or those of the stems.
        assert sum(path.stat().st_size for path in folder.glob("*.raw")) < 1.1 * audio.nbytes
    assert not folder.exists() and [path.name for path in take.files] == ["a-a.wav", "a-b.wav"]
    assert np.array_equal(take.audio, audio) and take.csd == text


def test_stems_follow_a_solo_and_may_be_silent_or_too_loud():
    assert [p.name for p in x.render(PIECE, solo="b").save_stems("a.wav")] == ["a-b.wav"]
    x.render(PIECE, to=1).save_stems("a.wav")
    assert not soundfile.read("a-b.wav")[0].any()
    with pytest.warns(x.XencsWarning, match="past full scale"):
        x.render(PIECE, gain=40).save_stems("a.wav")


def test_silence_and_a_peak_past_full_scale_are_told():
    with pytest.warns(x.XencsWarning, match="the take is silent"):
        x.render(PIECE, "a.wav", solo="b", to=1)
    soundfile.write("low.wav", np.full(99, -0.5), 44100)
    with pytest.warns(x.XencsWarning, match=r"is 3\.1 dB past full scale"):
        x.render(x.Audio("low.wav", gain=9.03), "a.wav")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("render a.toml --from 99", "ends at"),
        ("render a.toml --solo b", 'only one layer, "main"'),
        ("render a.toml --stems", "only a piece"),
        ("render a.toml --duration 1", "only for a .csd"),
        ("render a.toml a.sco", "only an .orc"),
        ("render a.toml -o b", "no ending"),
        ("render a.toml --from 1.95 -o b.mid", "no note to write"),
        ("render a.toml --from 1.95 -o b.musicxml", "no note to write"),
        ("render a.orc", "no a.sco beside it; give both files, or let xencs instrument"),
        ("render b.sco", "no b.orc beside it; give both files\n"),
        ("render a.csd", "no <CsoundSynthesizer>"),
        ("render a.orc b.sco --seed 2", "--seed: is set by the file itself"),
        ("render a.orc b.sco --from 5", "the sound has ended"),
        ("render a.orc b.sco -o b.mid", ".mid is not a format of this music"),
    ],
)
def test_what_cannot_be_done_is_refused(refused, line, words):
    x.render(TUNE, "a.toml")
    for name, text in {"a.orc": ORC, "b.sco": "i 1 0 0.1", "a.csd": ORC}.items():
        Path(name).write_text(text)
    assert words in refused(line)


def test_only_a_recipe_or_a_file_is_rendered_and_a_foreign_file_has_no_recipe():
    with pytest.raises(x.InputError, match="expected a recipe"):
        x.render(x.Gendy)
    assert x.render(TUNE, solo="main").recipe == TUNE
    Path("a.orc").write_text(ORC), Path("a.sco").write_text("i 1 0 0.1")
    with pytest.raises(AttributeError, match="no recipe"):
        _ = x.render("a.sco").recipe


@pytest.mark.parametrize(
    ("options", "idle"),
    [
        ("--bits 16 -o a.ogg -o a.mid", "bits"),
        ("--split -o a.mid", "split"),
        ("--bits 16 --split -o a.toml", ""),
        ("--bits 16 --split -o a.ogg -o a.flac", ""),
    ],
)
def test_an_option_that_no_output_uses_is_pointed_out(xencs, options, idle):
    said = xencs(f"knet --duration 0.2 --reverb 0 --quiet {options}").err
    assert said.partition(" has no effect")[0] == (idle and f"warning: {idle}")


def test_an_orc_brings_its_sco_and_both_are_ours_until_edited():
    assert [path.name for path in x.render(TUNE, "a.orc").files] == ["a.orc", "a.sco"]
    assert [path.name for path in x.render(TUNE, "b.orc", "c.sco").files] == ["b.orc", "c.sco"]
    assert x.render("a.orc").recipe == TUNE
    Path("a.sco").write_text(Path("a.sco").read_text().replace("\ni", "\n;i", 1))
    assert not hasattr(x.render("a.orc"), "recipe")


def test_an_events_file_is_its_recipe_in_any_layout_until_an_event_changes():
    def opened(change):
        data = json.loads(Path("a.json").read_text())
        change(data["events"])
        Path("b.json").write_text(json.dumps(data, indent=2))
        return open_take("b.json").recipe

    x.render(recipe := TUNE.with_(channels=2, sr=22050), "a.json")
    for harmless in (list, lambda e: e[1].pop("pan"), lambda e: e[1].update(start=0.125 + 1e-10)):
        assert opened(harmless) == recipe
    for edit in (list.pop, lambda e: e[1].update(start=0.2), lambda e: e[1].update(mine=1)):
        with collected_warnings() as told:
            notes = opened(edit)
        assert "were edited" in told[0]
        assert (notes.model, notes.channels, notes.sr, notes.reverb) == ("notes", 2, 22050, 0)
    x.render(x.Gendy(duration=1), "a.json")
    with pytest.raises(x.InputError, match="edit the recipe instead"):
        opened(list.pop)


def test_a_player_can_follow_a_recording_through_its_silences():
    recorder, lengths = Recorder(Path("a.raw")), []
    follower = recorder.follow()

    def blocks():
        for value in (0.5, 0, -0.75, 0):
            yield np.full((10, 2), value, np.float32)
            lengths.append(len((sound := next(follower)).read()))
            assert sound.read()[-1, 0] == value

    assert recorder.record(blocks(), 8000).peak == 0.75 and lengths == [10, 20, 30, 40]
    recorder.end()
    assert not list(follower)


def orchestra(line, head="0dbfs = 1", **values):
    code = f"{head}\ninstr 1\n{line}\nendin\n"
    return x.Instrument(code, **{"duration": 0.2, "tail": 0, "seed": 1} | values)


def test_a_sco_of_ours_that_is_asked_for_is_played_as_it_stands():
    x.render(TUNE, "a.orc")
    assert not hasattr(x.render("a.sco"), "recipe")
    Path("a.orc").write_text(ORC), Path("a.sco").write_text("i 1 0 0.5")
    assert x.render("a.sco").duration == x.render("a.orc").duration == pytest.approx(0.5, abs=0.01)


def test_a_table_and_a_midi_file_are_played_as_notes():
    x.render(TUNE, "a.csv", "a.mid")
    Path("a.json").write_text('[{"start": 0, "duration": 1, "pitch": 60}]')
    assert {x.render(name).recipe.model for name in ("a.csv", "a.mid", "a.json")} == {"notes"}


def test_a_picture_of_a_passage_has_the_times_of_the_whole():
    x.render(x.Knet(duration=1, reverb=0, seed=1), "a.wav")
    x.render(x.Piece(layers={"a": x.Layer(x.Audio("a.wav"), at=70)}), "a.svg", from_=70, to=71)
    assert ">70.4<" in Path("a.svg").read_text()


def test_limits_are_checked_before_anything_is_rendered(monkeypatch):
    monkeypatch.setattr("xencs.csound.run.Run", None)
    with pytest.raises(x.InputError, match=r"bytes in an \.aiff"):
        x.render(x.Analogique(screens=20_000, channels=8), "a.aiff")
    monkeypatch.setattr("xencs.base.limits.NOTATED", 100)
    long = x.St(duration=100, density=5, seed=1)
    with pytest.raises(x.InputError, match="notes in MusicXML"):
        x.render(long, "a.musicxml")
    assert x.render(long, "a.musicxml", to=4).files


@pytest.mark.parametrize(
    "make",
    [
        lambda seconds: x.Gendy(duration=seconds, voices=1, walk="csound", sr=8000, seed=1),
        lambda seconds: orchestra("out poscil(0.1, 200)", duration=seconds, pace=5, sr=8000),
    ],
    ids=["ours", "a composer's"],
)
@pytest.mark.parametrize(("seconds", "again"), [(10, []), (400, ["a"])])
def test_a_passage_finishes_and_keeps_a_stem_only_if_little_is_left(make, seconds, again):
    piece = x.Piece(layers={"a": make(seconds)}, sr=8000, seed=1)
    first, second = (x.render(piece, "a.wav", to=1) for _ in range(2))
    assert second.report()["rendered"] == again and second.duration == 1
    assert np.array_equal(first.audio, second.audio) and np.abs(first.audio[-99:]).max() > 0.01
    assert len(list(first.music.scratch.folder.glob("*.raw"))) == 1  # No stem is left there.


@pytest.mark.parametrize(
    ("level", "gain", "scale"),
    [(0.5, 0, 1), (800, -60, 1), (800, -59, 32768), (2000, -60, 32768), (800, -110, 32768)],
)
def test_a_loud_orchestra_means_1_only_if_a_layers_gain_makes_up_for_it(level, gain, scale):
    layer = x.Layer(orchestra(f"out poscil({level}, 200)", head=""), gain=gain)
    take = x.render(x.Piece(layers={"a": layer, "b": TUNE}), "a.wav")
    assert take.report()["full_scale"] == {"a": scale}


def test_an_export_leaves_out_what_is_not_heard_and_mixes_what_is_too_wide():
    layers = {"a": TUNE, "b": orchestra("out poscil(0.1, 200)")}
    assert len(x.render(x.Piece(layers=layers, solo="a"), "a.csd").files) == 1
    soundfile.write("wide.wav", np.full((999, 3), 0.1), 44100)
    assert "more channels than the hall" in x.Take(x.Audio("wide.wav", speakers="stereo")).csd


def test_with_no_engine_only_a_program_that_needs_none_is_exported(monkeypatch):
    monkeypatch.setattr("xencs.csound.engines._loaded", lambda name: (None, "missing"))
    assert x.render(TUNE, "a.csd").files
    for finish in ({"gain": -3}, {"loudness": -20}):
        with pytest.raises(x.RenderError) as caught:
            x.render(orchestra("out poscil(0.1, 200)", **finish), "b.csd")
        assert "wrote" not in str(caught.value)
    with pytest.raises(x.RenderError, match=r"wrote a\.mid, but not a\.wav"):
        x.render(TUNE, "a.wav", "a.mid")


@pytest.mark.parametrize(
    ("recipe", "words"),
    [
        (orchestra("out a(1) / a(0) * 0"), "not numbers"),
        (
            orchestra("out a(0.1)", head="0dbfs = 1\n#ifdef NO\nnchnls = 2\n#end"),
            "nchnls to a plain number",
        ),
    ],
)
def test_a_program_that_gives_no_usable_sound_fails(recipe, words):
    with pytest.raises(x.XencsError, match=words):
        x.render(recipe, "a.wav")


def test_a_player_on_another_thread_gets_all_of_the_sound_and_then_an_end(monkeypatch):
    heard, grown = [], threading.Semaphore(0)

    class Listener(threading.Thread):
        """In the place of the sound card's thread."""

        def __init__(self, sounds, *_):
            super().__init__(daemon=True)
            self.sounds, self.wait, self.stop = sounds, self.join, lambda: heard.append("stopped")

        def run(self):
            for sound in self.sounds:
                heard.append(sound.frames)
                grown.release()

    def progress(seconds):
        """Before each block but the first, the one before it must have reached the player."""
        assert seconds < 2 or grown.acquire(timeout=20)

    monkeypatch.setattr("xencs.csound.player.Player", Listener)
    (take := x.Take(PIECE, progress=progress)).play()
    assert heard == [*range(65536, len(take.audio), 65536), len(take.audio), "stopped"]
    take.play()
    assert heard[-3:] == ["stopped", len(take.audio), "stopped"]


def test_a_notebook_plays_many_channels_in_stereo():
    for channels, played in ((2, 2), (4, 4), (6, 2)):
        take = x.Take(TUNE.with_(channels=channels))
        assert notebook._playable(take.music).channels == played


def test_the_files_that_csound_reads_are_known_so_that_they_can_be_watched():
    soundfile.write("t.wav", np.full(999, 0.1), 44100)
    Path("a.orc").write_text('0dbfs = 1\ninstr 1\nout diskin2:a("t.wav")\nendin\n')
    Path("a.sco").write_text("i 1 0 0.1")
    for source in ("a.orc", x.Instrument("a.orc", duration=0.1)):
        with noting(Inputs()) as read:
            x.render(source, "a.wav")
        assert read.digests[str(Path("t.wav").absolute())] and read.hold()


@pytest.mark.parametrize(
    ("changes", "count"), [({}, 1), ({"gain": -3}, 3), ({"effects": "lowpass(900)"}, 3)]
)
def test_a_program_that_nothing_is_done_to_is_exported_as_itself(changes, count):
    take = x.render(orchestra("out poscil(0.1, 234)", **changes), "a.csd")
    assert len(take.files) == count and ("\nout poscil(0.1, 234)" in take.csd) == (count == 1)


@pytest.mark.parametrize(("passage", "runs"), [({}, 1), ({"to": 0.2}, 2)])
def test_a_foreign_file_is_run_again_for_its_loudness_only_if_a_passage_is_asked_for(passage, runs):
    Path("a.orc").write_text(ORC)
    Path("a.sco").write_text("i 1 0 0.5")
    with mock.patch.object(Foreign, "perform", autospec=True, side_effect=Foreign.perform) as spy:
        x.render("a.orc", "a.wav", loudness=-30, **passage)
    assert spy.call_count == runs


def test_silence_cannot_be_brought_to_a_loudness():
    with pytest.warns(x.XencsWarning) as caught:
        assert not x.render(orchestra("out a(0)", duration=1, loudness=-20)).audio.any()
    assert "silence has no loudness" in [str(each.message) for each in caught]


@pytest.mark.parametrize(("formula", "squares"), [("3@0", 49), ("60@0", 61)])
def test_a_notebook_shows_a_whole_period_of_a_sieve_and_its_return(formula, squares):
    _, (paper,) = notebook._panels(x.Sieve(formula))
    assert paper.marks.shape[1] == squares and paper.marks[-1, -1]


def test_closing_frees_the_files_even_while_a_stem_still_knows_them():
    take = x.render(PIECE, "a.wav")
    layer = take.music.alone("a")
    take.close()
    assert not layer.scratch.folder.exists()


def test_a_programs_files_are_named_after_its_layer_and_its_stem_is_that_of_the_mix():
    layers = {"Düse 1": orchestra("out poscil(0.1, 200)")}
    take = x.render(x.Piece(layers=layers, seed=1), "a.csd", "a.wav")
    assert [path.name.rpartition("-")[0] for path in take.files[1:3]] == ["Dse-1"] * 2
    assert list(take.music.workshop.rendered) == take.report()["rendered"] == ["Düse 1"]


@pytest.mark.parametrize(
    ("values", "line"), [({}, "0dbfs = 1"), ({"full_scale": 99}, "0dbfs = 99")]
)
def test_with_no_engine_to_try_it_full_scale_is_1_unless_it_is_given(monkeypatch, values, line):
    monkeypatch.setattr("xencs.csound.engines._loaded", lambda name: (None, "missing"))
    with pytest.warns(x.XencsWarning, match="no Csound to try"):
        text = x.Take(orchestra("out poscil(0.1, 200)", head="", **values)).csd
    assert re.findall(r"(?m)^0dbfs = \d+", re.sub(" +", " ", text)) == [line]


def test_an_events_file_as_we_write_it_is_compared_line_by_line():
    x.render(TUNE, "a.json")
    with mock.patch("xencs.take.edited.json.loads", side_effect=json.loads) as spy:
        assert not edited._is_edited(Path("a.json"), TUNE)
    assert max(len(call.args[0]) for call in spy.call_args_list) < 400


@pytest.mark.parametrize("speed", [1, 0.7, 1.5])
def test_a_passage_of_a_recording_is_that_of_the_whole(speed):
    soundfile.write("n.wav", np.random.default_rng(1).uniform(-0.3, 0.3, 150_000), 44100)
    whole, part = (x.render(x.Audio("n.wav", speed=speed, **p)).audio for p in ({}, {"from_": 1}))
    assert np.abs(part - whole[44100:]).max() < 1e-5 and len(whole) == round(150_000 / speed)


def test_a_player_is_let_go_if_the_work_beside_it_fails(monkeypatch):
    monkeypatch.setattr("xencs.csound.player.Player", player := mock.Mock())
    with pytest.raises(ZeroDivisionError), x.Take(TUNE).music.playing(None, None):
        raise ZeroDivisionError
    assert list(player.call_args.args[0]) == [] and player.return_value.stop.called


def test_a_render_that_is_given_up_stops_its_stems():
    def give_up(seconds):
        raise ZeroDivisionError

    take = x.Take(x.Gendy(duration=3000, walk="csound", seed=1), progress=give_up)
    with pytest.raises(ZeroDivisionError):
        _ = take.audio
    assert [path.stat().st_size for path in take.music.scratch.folder.glob("*.raw")] == [0]

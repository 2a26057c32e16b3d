"""Values as people type them."""

import warnings

import pytest
import soundfile
from hypothesis import given, settings
from hypothesis import strategies as st

from xencs import Piece
from xencs.base import kinds
from xencs.base.errors import InputError, XencsWarning, suggest
from xencs.models import MODELS, recipe_class
from xencs.models.instrument.fields import Words, _field
from xencs.piece.layer import GAIN
from xencs.piece.stored import from_data, to_data
from xencs.theory.pitch import Pitch, split_tonic
from xencs.theory.streams.core import Stream


def make(model, **values):
    return recipe_class(model)(seed=1, **values)


@pytest.mark.parametrize(
    ("model", "key", "text", "decimal"),
    [
        ("scale melody", "level", "0,5", "0.5"),
        ("scale melody", "level", "0,2:0,8", "0.2:0.8"),
        ("scale melody", "level", "line(0,5, 1)", "line(0.5, 1)"),
        ("scale melody", "tempo", "92,5", "92.5"),
        ("analogique", "screen_length", "1,5 s", "1.5 s"),
        ("gendy", "field", "1,5", "1.5"),
    ],
)
def test_a_comma_that_could_be_a_point_warns_once(model, key, text, decimal):
    with pytest.warns(XencsWarning) as caught:
        recipe = make(model, **{key: text})
    said = [str(each.message) for each in caught if "decimal" in str(each.message)]
    assert len(said) == 1
    assert f'"{decimal}"' in said[0]
    with warnings.catch_warnings(record=True) as again:
        warnings.simplefilter("always")
        assert from_data(to_data(recipe)) == recipe
    assert not [each for each in again if "decimal" in str(each.message)]


def test_gains_and_python_strings_warn_and_stay_lists():
    for read in (GAIN.read, Stream.read):
        with pytest.warns(XencsWarning, match='"-6.5".*"-6, 5"'):
            assert read("-6,5").values(2).tolist() == [-6, 5]


@pytest.mark.filterwarnings("error")
def test_plain_lists_are_quiet():
    recipe = make("gendy", order="1,2", points="5,17", freq="100:200,300:400", field="1, 5")
    assert recipe.order == (1, 2)
    assert "--field '1, 5'" in recipe.command()
    for text in ("1,2,3", "[1,5]", "0.5,1", "1/2,1/4", "line(0,5)", "C4,60", "mask(line(0,1), 1)"):
        assert Stream.read(text).name


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("model", [name for name in MODELS if recipe_class(name).presets])
def test_presets_are_quiet(model):
    for preset in recipe_class(model).presets:
        recipe = make(model, preset=preset)
        assert from_data(to_data(recipe)).stored() == recipe.stored()


@pytest.mark.parametrize("level", ["0, 5", [0, 5], "hold(choose(0, cycle(1, 5)), 1)"])
def test_a_listed_value_is_not_clipped_in_silence(level):
    with pytest.warns(XencsWarning, match="5 in .* is taken as 1"):
        make("scale melody", level=level)


def test_units():
    recipe = make("scale melody", tempo="120bpm", gain="−6 dB", duration="1'30\"")
    assert (recipe.tempo.constant(), recipe.gain, recipe.duration) == (120, -6, 90)
    assert make("gendy", freq="440 Hz:1.2 kHz") == make("gendy", freq="440Hz:1200Hz")
    assert GAIN.read("line(-6 dB, 0dB)") == GAIN.read("line(-6, 0)")
    for text in ("1'30\"", "1′30″", "1'30", "1'30''", '90"', "1m30s", "1.5 min", "90 sec"):
        assert kinds.time(text) == Stream.read(text).constant() == 90


@pytest.mark.parametrize(
    ("key", "text", "cause"),
    [
        ("duration", "120bpm", "a tempo, not a time"),
        ("duration", "1,5", '"1.5"'),
        ("duration", "", "not a time"),
        ("gain", "440 Hz", "a frequency, not a level"),
        ("tempo", "line(60, 6 dB)", "a tempo, not a level"),
        ("tempo", "120bmp", "unknown unit"),
        ("level", "-6dB", "a plain number"),
        ("tonic", "3 s", "not a pitch"),
    ],
)
def test_a_unit_belongs_to_its_parameter(key, text, cause):
    with pytest.raises(InputError, match=cause):
        make("scale melody", **{key: text})


def test_a_time_for_a_tempo_warns():
    with pytest.warns(XencsWarning, match="a time is given for a tempo"):
        make("scale melody", tempo="2m")


def test_german_and_latin_names():
    typed = "Sib3 H3 B3 Cis4 Es4 As2 Ais2 Heses3 Do4 Ré#5 Solb2 fa Fis4+25c C#-1 Eb-1 E-4"
    meant = "Bb3 B3 B3 C#4 Eb4 Ab2 A#2 Bbb3 C4 D#5 Gb2 F4 F#4+25c C#(-1) Eb(-1) Eb4"
    for text, name in zip(typed.split(), meant.split(), strict=True):
        assert str(Pitch.read(text)) == name
        assert Stream.read(text).constant() == Pitch.read(name).midi
    assert split_tonic("Sib major") == ("Sib", "major")
    assert split_tonic("Harmonic minor") == (None, "Harmonic minor")
    assert Stream.read("sine(Si3, La4, 2)").name == "sine"
    assert isinstance(_field('cycle("la", "si")'), Words)


def test_a_hyphen_before_1_is_a_flat_with_a_warning():
    with pytest.warns(XencsWarning, match=r"C\(-1\)"):
        assert Pitch.read("C-1").midi == 23
    assert Pitch.read("C(-1)").midi == 0


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.integers(-24_000, 144_000), st.integers(-4, 4))
def test_every_printed_pitch_reads_back(thousandths, letters):
    usual = Pitch.of(thousandths / 1000)
    pitch = Pitch(usual.midi, usual.step + letters)
    assert Pitch.read(str(pitch)) == pitch
    assert Stream.read(str(pitch)).constant() == pitch.midi


def test_only_a_near_name_is_suggested():
    names = ["screens", "start", "tempo", "Lead"]
    for typed, meant in [("scerens", "screens"), ("temp", "tempo"), ("laed", "Lead")]:
        assert suggest(typed, names) == f'did you mean "{meant}"?'
    for typed in ("stereo", "scheme", "strata", "template"):
        assert suggest(typed, names).startswith("choose from")


@pytest.mark.parametrize(
    ("model", "values"),
    [
        ("knet", {"level": "sine(0, 1, 1:30)"}),
        ("walk", {"pace": "1:30"}),
        ("gendy", {"field": "cycle(2, 1:30)", "duration": 0.1}),
    ],
)
def test_minutes_and_seconds_are_never_quietly_a_range(model, values):
    with pytest.warns(XencsWarning, match=r"write 90s for the time, or uniform\(1, 30\) for the"):
        (recipe := make(model, **values)).score()
    from_data(to_data(recipe)).score()


def test_unless_they_would_outlast_the_music():
    make("walk", phrase="6:12", pace="1:2", duration=370).score()
    with pytest.warns(XencsWarning, match="write 372s"):
        make("walk", phrase="6:12", pace=9, duration=372).score()


def test_where_no_range_may_stand_they_are_a_time():
    assert Stream.read("hold(circle(1:30), 0:02)") == Stream.read("hold(circle(90), 2)")
    assert Stream.read("line([0, 1], times=[0, 1:30])") == Stream.read(
        "line([0, 1], times=[0, 90])"
    )


@pytest.mark.parametrize("text", ["line(1%, 60%)", "line(1 %, 60 %)%", "line(1, 60)%"])
def test_each_value_of_a_stream_may_be_a_percentage(text):
    assert make("gendy", time_step=text).stored()["time_step"] == ["line([1, 60])%"]
    assert make("gendy", time_step="line(0, 9%)").time_step[0].relative
    with pytest.raises(InputError, match="mixes percentages with plain sizes"):
        make("gendy", time_step="line(1%, 60)")


def test_an_unknown_key_gets_its_nearest_neighbours():
    with pytest.raises(
        InputError, match=r"unknown key; the nearest of the \d+ are (\w+, ){4}\w+$"
    ) as error:
        make("gendy", step_of_time=1)
    assert "time_step" in str(error.value) or "amp_step" in str(error.value)


def test_only_streams_are_searched_for_layers():
    soundfile.write("top layer(2).wav", [0.1] * 99, 44100)
    code = "instr 1\n out diskin2:a(strget(p4)) ; layer(3)\nendin\n"
    layers = {
        "a": {"model": "audio", "file": "top layer(2).wav"},
        "b": {"model": "knet", "title": "layer(4)", "effects": "lowpass(layer(c, frequency))"},
        "c": {"model": "instrument", "orc": code, "fields": {"file": "top layer(2).wav"}},
        "e": {"model": "instrument", "orc": code, "notes": "layer(d)"},
        "d": {
            "model": "gendy",
            "time_step": "layer(b)%",
            "freq": "layer(c):900",
            "pan": "layer(a)",
        },
    }
    needs = {name: layer.needs() for name, layer in Piece(layers=layers).layers.items()}
    assert needs == {"a": set(), "b": {"c"}, "c": set(), "d": {"a", "b", "c"}, "e": {"d"}}

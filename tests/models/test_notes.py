import csv
import json
from pathlib import Path

import numpy as np
import pytest
import soundfile
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from measure import cents, events, peak_frequency, rms

import xencs as x
from xencs.models import MODELS, recipe_class

TAKES = [
    x.St(duration=6, seed=3),
    x.Walk(duration=4, seed=1),
    x.SieveRhythm(duration=3, seed=1),
    x.SievePitch(duration=3, texture="cloud", seed=1),
    x.ScaleMelody("slendro", duration=3, seed=1),
    x.Knet(duration=3, seed=1),
]
each_take = pytest.mark.parametrize("recipe", TAKES, ids=lambda recipe: recipe.model)
ORC = "0dbfs = 1\ninstr 1\n  out poscil(p4, p5)\nendin\n"


@pytest.fixture
def tune():
    Path("tune.csv").write_text("start,duration,pitch\n0,1,C4\n1,1,E4\n2,2,A4\n")
    return "tune.csv"


def pitches(recipe):
    return 69 + 12 * np.log2(events(recipe)["frequency"] / 440)


@each_take
@pytest.mark.parametrize("ending", ["csv", "json"])
def test_our_own_table_gives_the_same_music(recipe, ending):
    first = x.render(recipe, f"a.{ending}")
    again = x.Notes(f"a.{ending}", seed=recipe.seed, channels=recipe.channels, reverb=recipe.reverb)
    before, after = events(recipe), events(again)
    for key in ("start", "duration", "frequency", "amplitude"):
        assert np.sort(after[key]) == pytest.approx(np.sort(before[key]), rel=1e-4, abs=1e-6)
    assert rms(x.Take(again).audio - first.audio) < 0.01 * rms(first.audio)


NOTE_MODELS = {
    "analogique": {"part": "a", "screens": 2},
    "knet": {"duration": 3},
    "notes": {"file": Path(__file__).parent.parent / "formats/cases/clarinet.musicxml"},
    "scale melody": {"scale": "slendro", "duration": 2},
    "sieve pitch": {"texture": "cloud", "unit": "50c", "duration": 2},
    "sieve rhythm": {"duration": 2},
    "st": {"preset": "mixed", "density": "4:20", "duration": 3},
    "upic": {"preset": "metastaseis"},
    "walk": {"duration": 3},
}
HEARD = "start duration frequency amplitude pitch timbre pan part drum dynamic glide"
HEARD += " level_start level_middle level_end azimuth elevation distance"


def test_those_are_all_the_models_of_notes():
    assert {name for name in MODELS if "players" in recipe_class(name).model_fields} == {
        *NOTE_MODELS
    }


def columns_of(path):
    """With what a note has where its table has no such column."""
    rows = list(csv.DictReader(Path(path).read_text().splitlines()))
    usual = dict.fromkeys(("level_start", "level_middle", "level_end"), "1")
    rows = [usual | {"glide": r["frequency"]} | {k: v for k, v in r.items() if v} for r in rows]
    rows.sort(key=lambda row: (row["part"], float(row["start"]), float(row["pitch"])))
    return {key: [row.get(key, "nan") for row in rows] for key in HEARD.split()}


@pytest.mark.filterwarnings("ignore:.*out of their players' ranges")
@pytest.mark.parametrize("model", NOTE_MODELS)
@settings(max_examples=6, phases=[Phase.generate])
@given(
    seed=st.integers(0, 10**6),
    players=st.sampled_from([None, "string-quartet", "piano,flute,toms"]),
    place=st.sampled_from([{}, {"azimuth": "0:360", "elevation": "0:80", "distance": "0.5:2"}]),
    ending=st.sampled_from(["csv", "json"]),
)
def test_every_note_model_goes_through_a_table_and_back(model, seed, players, place, ending):
    hall = {"speakers": "ambix:1"} if place else {}
    recipe = recipe_class(model)(**NOTE_MODELS[model], **place, **hall, seed=seed, players=players)
    x.render(recipe, "first.csv", f"a.{ending}")
    x.render(x.Notes(f"a.{ending}", **hall), "again.csv")
    first, again = columns_of("first.csv"), columns_of("again.csv")
    for key in ("timbre", "part", "dynamic"):
        assert again.pop(key) == first.pop(key), key
    for key, cells in first.items():
        wanted = pytest.approx(np.array(cells, float), rel=1e-5, abs=1e-4, nan_ok=True)
        assert np.array(again[key], float) == wanted, key


def test_notes_sound_at_their_places(xencs):
    Path("a.csv").write_text("start,end,pitch,azimuth\n0,0.5,C4,90\n1,1.5,E4,180°\n2,2.5,G4,\n")

    def loudest(**more):
        audio = x.render(x.Notes("a.csv", speakers="ring:8", reverb=0, **more)).audio
        return [1 + np.abs(audio[n * 44100 :][:9000]).max(axis=0).argmax() for n in range(3)]

    assert loudest() == [3, 5, 1] and loudest(azimuth=45) == [2, 2, 2]
    assert "azimuth has no effect without speakers" in xencs("notes a.csv -o b.csv").err


def test_a_raised_note_is_raised_on_headphones_too():
    Path("a.csv").write_text("start,end,pitch,elevation\n0,0.3,C6,60\n")
    Path("b.csv").write_text("start,end,pitch\n0,0.3,C6\n")
    shared = {"speakers": "binaural", "reverb": 0, "seed": 1, "azimuth": "cycle(30, 30)"}
    listed, given = x.Notes("a.csv", **shared), x.Notes("b.csv", elevation=60, **shared)
    assert x.render(listed).audio == pytest.approx(x.render(given).audio, abs=1e-5)


def test_an_added_note_leaves_the_others_their_dynamics():
    x.render(TAKES[0], "a.csv")
    Path("b.csv").write_text(Path("a.csv").read_text() + "9,1,,,C4" + "," * 11 + "Cello\n")
    marks = events(x.Notes("b.csv", change_time=0.1))["dynamic"].tolist()
    assert marks.count("") == 1 and len(marks) == len(events(TAKES[0])["start"]) + 1


def test_the_grains_of_a_recording_are_refused(refused):
    soundfile.write("a.wav", np.sin(np.arange(44100) / 9), 44100)
    x.render(x.Analogique(recording="a.wav", screens=1), "a.csv")
    assert "these are grains of a recording" in refused("notes a.csv")


@each_take
def test_our_own_midi_keeps_its_onsets(recipe):
    x.render(recipe, "a.mid")
    before, after = events(recipe)["start"], events(x.Notes("a.mid"))["start"]
    assert np.abs(after[:, None] - before).min(axis=1).max() < 0.05


def test_deleted_rows_are_not_heard():
    x.render(TAKES[0], "a.csv")
    rows = list(csv.reader(Path("a.csv").read_text().splitlines()))
    Path("a.csv").write_text("\n".join(";".join(r).replace(".", ",") for r in rows[:-3]))
    assert len(events(x.Notes("a.csv"))["start"]) == len(rows) - 4


def test_render_plays_edited_events_and_says_so(xencs):
    x.render(TAKES[-1], "a.json")
    assert "edited" not in xencs("render a.json -o same.csv").err
    data = json.loads(Path("a.json").read_text())
    del data["events"][:3]
    Path("a.json").write_text(json.dumps(data, indent=2))
    assert "edited" in xencs("render a.json -o less.csv").err
    same, less = (Path(name).read_text().count("\n") for name in ("same.csv", "less.csv"))
    assert less == same - 3


def test_transposing_and_stretching(tune, engine):
    recipe = x.Notes(tune, transpose="-M2", stretch=0.5, timbre="sine", reverb=0)
    assert events(recipe)["start"].tolist() == [0, 0.5, 1]
    heard = x.Take(recipe, engine=engine).audio[int(1.1 * 44100) : int(1.9 * 44100)]
    assert cents(peak_frequency(heard, 44100), 391.995) < 1


def test_retuning_by_a_scala_file(tune):
    Path("just.scl").write_text("just\n7\n9/8\n5/4\n4/3\n3/2\n5/3\n15/8\n2/1\n")
    ratios = events(x.Notes(tune, scale="just.scl"))["frequency"] / 261.6256
    assert ratios == pytest.approx([1, 5 / 4, 5 / 3], 1e-5)
    ratios = events(x.Notes(tune, scale="just.scl", retune="keys"))["frequency"] / 261.6256
    assert ratios == pytest.approx([1, 3 / 2, 2 * 5 / 4], 1e-5)


def test_parts_are_chosen_and_voiced(refused):
    Path("a.csv").write_text("start,duration,pitch,part\n0,1,60,Violin I\n0,1,48,Cello\n")
    assert pitches(x.Notes("a.csv", parts="2")) == pytest.approx([48])
    assert events(x.Notes("a.csv", timbre="bell,harp"))["timbre"].tolist() == ["bell", "harp"]
    assert "Cello" in refused("notes a.csv --parts Celo")


@pytest.mark.parametrize("ending", ["csd", "wav", "json"])
def test_a_recipe_holds_its_notes(tune, ending):
    recipe = x.Notes(tune, transpose="P5", seed=1)
    x.render(recipe, f"a.{ending}")
    Path(tune).unlink()
    assert pitches(x.load(f"a.{ending}")) == pytest.approx([67, 71, 76])


def test_another_layer_listens_to_it(tune):
    echo = x.Walk(duration=4, voices=1, pace=1, level="layer(tune, amplitude)")
    own = x.Instrument(ORC, notes="layer(tune)")
    piece = x.Piece(layers={"tune": x.Notes(tune), "echo": echo, "own": own}, seed=1)
    table = events(piece)
    assert table["frequency"][table["layer"] == "own"] == pytest.approx([261.63, 329.63, 440], 1e-4)


def test_it_drives_a_composers_instrument(tune, xencs):
    Path("my.orc").write_text(ORC)
    assert xencs(f"instrument my.orc --notes {tune} -o a.toml").status == 0
    heard = x.Take(x.load("a.toml")).audio[2 * 44100 : 4 * 44100]
    assert cents(peak_frequency(heard, 44100), 440) < 1


def test_a_program_names_the_player():
    import mido

    oboe = [mido.Message("program_change", program=68), mido.Message("note_on", note=70)]
    mido.MidiFile(tracks=[[*oboe, mido.Message("note_off", note=70, time=480)]]).save("a.mid")
    assert x.Notes("a.mid").score().staves()[0].staff.player.key == "oboe"

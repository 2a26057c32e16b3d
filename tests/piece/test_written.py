"""What a piece does, and does not do, to the notes that its layers write."""

import re
from pathlib import Path

import mido
import pytest

import xencs as x
from xencs.piece import stored

CHORD = {"model": "sieve pitch", "texture": "chords", "players": "organ", "tempo": 4, "duration": 3}
RUN = {"model": "sieve rhythm", "formulas": "1@0", "timbre": "mallet", "duration": 16}


def written(layer, **more):
    """The MIDI file's messages with their seconds, and the MusicXML."""
    x.render(x.Piece(layers={"a": layer}, seed=1, **more), "a.mid", "a.musicxml")
    messages, now = [], 0
    for message in mido.MidiFile("a.mid"):
        messages.append((now := now + message.time, message))
    return messages, Path("a.musicxml").read_text()


def notes(messages):
    return [(round(at, 3), m.note, m.velocity) for at, m in messages if m.type == "note_on"]


def volumes(messages):
    return [(at, message.value) for at, message in messages if message.is_cc(7)]


def marks(musicxml):
    return re.findall(r'<dynamics><(\w+)/>|<wedge type="(crescendo|diminuendo)', musicxml)


@pytest.mark.parametrize("fader", [{"fade_in": 0.5}, {"fade_out": 9}, {"gain": "line(-120, -20)"}])
@pytest.mark.parametrize("layer", [CHORD, RUN], ids=["chord", "run"])
def test_a_fader_changes_no_note(layer, fader):
    (plain, plain_page), (faded, faded_page) = written(layer), written(layer | fader)
    assert notes(faded) == notes(plain) and len(notes(plain)) > 2
    pitches = r"<pitch>.*?</pitch>"
    assert re.findall(pitches, faded_page) == re.findall(pitches, plain_page)
    assert not volumes(plain) and volumes(faded)


def test_a_chord_under_a_fade_in_swells_from_nothing():
    messages, page = written(CHORD | {"fade_in": 0.5})
    times, values = zip(*volumes(messages), strict=True)
    assert (times[0], values[0], values[-1]) == (0, 0, 100) and list(values) == sorted(values)
    # Halfway, the level is a half, which General MIDI's square law makes 71 of 100.
    assert times[values.index(min(values, key=lambda v: abs(v - 71)))] == pytest.approx(
        0.25, abs=0.01
    )
    assert 0.4 < times[-1] <= 0.5
    assert marks(page)[:2] == [("ppp", ""), ("", "crescendo")]


def test_a_long_fade_over_short_notes_is_a_hairpin():
    assert ("", "diminuendo") not in marks(written(RUN)[1])
    found = marks(written(RUN | {"fade_out": 12})[1])
    assert ("", "diminuendo") in found and found[-1] == ("ppp", "")


def test_a_late_layer_and_a_passage_keep_the_fader_in_its_place():
    late = CHORD | {"fade_in": 0.5, "at": 2}
    assert volumes(written(late)[0])[-1][0] == pytest.approx(2.47, abs=0.03)
    assert volumes(written(late, from_=1.5)[0])[-1][0] == pytest.approx(0.97, abs=0.03)


def test_a_constant_gain_is_only_mixing():
    chord = x.SievePitch(**{key: value for key, value in CHORD.items() if key != "model"})
    assert written(x.Layer(chord, gain=-30)) == written(chord)


@pytest.mark.parametrize("switch", ["mpe", "with_parts", "transposed_score"])
@pytest.mark.parametrize(("given", "wanted"), [(None, True), (False, False), (True, True)])
def test_a_pieces_switch_overrules_a_layers_in_every_stored_form(switch, given, wanted):
    own = "" if given is None else f"{switch} = {str(given).lower()}"
    Path("a.toml").write_text(f'{own}\n[layers.a]\nmodel = "knet"\nduration = 1\n{switch} = true')
    x.render("a.toml", "b.toml", "b.json", "b.csd", seed=1)
    for name in ("a.toml", "b.toml", "b.json", "b.csd"):
        assert getattr(x.load(name).score().listing.layout, switch) is wanted


def test_in_a_released_output_false_means_not_given():
    data = {"xencs": 1, "model": "piece", "mpe": False, "layers": {"a": CHORD | {"mpe": True}}}
    assert stored.from_data(data).score().listing.layout.mpe

from collections import Counter
from pathlib import Path

import music21
import numpy as np
import pytest
from measure import events, midi_notes, mono
from scipy import signal, stats

from xencs import Layer, Piece, Scale, St, Take, Walk, render
from xencs.chance import Chance
from xencs.st import laws


@pytest.mark.parametrize("scale", ["quarter-tone", "asawari", "5@0|7@0 by 50c"])
def test_a_walk_keeps_to_its_grid_and_barriers(scale):
    pitches = events(Walk(scale=scale, order=1, step=5, range="C3:C5", duration=600, seed=1))[
        "pitch"
    ]
    assert set(pitches) == {pitch.midi for pitch in Scale(scale).pitches("C3", "C5", "down")}


def test_the_orders_of_a_walk():
    def pitches(**values):
        return events(Walk(scale=None, rest=0, duration=2000, range="C2:C7", seed=1, **values))[
            "pitch"
        ]

    first, second = pitches(order=1, step=1), pitches(order=2, step=0.3)
    assert stats.kstest(np.diff(first)[abs(first[:-1] - 66) < 29], "uniform", (-1, 2)).pvalue > 0.01
    moves = np.diff(second)[np.abs(second[:-1] - 66) < 28]
    assert np.corrcoef(moves[1:], moves[:-1])[0, 1] > 0.8
    assert np.mean(np.abs(second - 66) > 27) > 1.5 * 0.1


@pytest.mark.parametrize("in_piece", [False, True])
def test_a_phrase_is_one_unbroken_glissando(engine, in_piece):
    recipe = Walk(
        timbre="sine", order=1, step=6, pace=0.25, phrase=9, level=1, duration=4, reverb=0, seed=1
    )
    table = events(recipe)
    music = Piece(layers={"a": Layer(recipe, at=1)}) if in_piece else recipe
    wave = signal.hilbert(mono(Take(music, engine=engine).audio)[44100 * in_piece :].astype(float))
    heard = 69 + 12 * np.log2(
        np.diff(np.unwrap(np.angle(wave)))[4410:160000] * 44100 / 2 / np.pi / 440
    )
    wanted = np.interp(np.arange(4410, 160000) / 44100, table["start"], table["pitch"])
    assert np.abs(heard - wanted).max() < 0.1
    assert np.ptp(np.abs(wave[4410:160000])) < 0.005


def test_a_walk_in_midi():
    recipe = Walk(duration=5, seed=1)
    render(recipe, "a.mid", "a.musicxml")
    table, notes = events(recipe), midi_notes("a.mid")
    assert np.allclose(notes[:, 2], table["pitch"], atol=0.01)
    assert np.allclose(notes[:, 3], 69 + 12 * np.log2(table["glide"] / 440), atol=0.01)
    assert "<slide" in Path("a.musicxml").read_text()


def test_sections_follow_their_laws():
    recipe = St(section_length=4, longest_section=12, density="0.5:10", duration=14000)
    sections = list(recipe.sections(Chance(1)))
    lengths, densities = np.array([section[:2] for section in sections]).T
    assert stats.kstest(lengths, stats.truncexpon(3, scale=4).cdf).pvalue > 0.01
    assert densities.min() >= 0.5 and densities.max() <= 10
    assert [len(s.edges) - 1 for s in sections] == list((lengths * densities + 0.5).astype(int) + 1)
    gaps = np.concatenate([np.diff(section.edges) * section.density for section in sections])
    assert stats.kstest(gaps, "expon").pvalue > 0.01


def test_a_move_is_one_less_a_square_root():
    chance = Chance(1)
    moves = [laws.moved(0, 0, 10, chance) / 10 for _ in range(5000)]
    assert stats.kstest(moves, lambda step: 1 - (1 - step) ** 2).pvalue > 0.01


def test_notes_follow_their_laws():
    ensemble = {
        "players": {"a": {"range": "C2:C7", "breath": 4}, "b": {"range": "C4:C5"}},
        "classes": {
            "slide": {"shares": [1, 0], "glissando": True, "players": {"a": 3, "b": 1}},
            "pluck": {"shares": [0, 1], "timbre": "pizzicato"},
        },
    }
    recipe = St(ensemble=ensemble, duration=6000, density="2:2", glissando=5, fastest=12)
    sections = [s._replace(place=0.25) for s in recipe.sections(Chance(1))]
    played = recipe.notes(sections, Chance(2))
    slides = [note for note in played["a"] if note.kind == "slide"]
    assert len(slides) / sum(map(len, played.values())) == pytest.approx(0.75 * 0.75, abs=0.02)
    speeds, lengths = np.array([(note.speed, note.duration) for note in slides]).T
    assert np.abs(speeds).max() == 12 and stats.kstest(speeds, "norm", (0, 5)).statistic < 0.02
    most = 4 * np.log(10 / (2 * 0.75 * 0.75)) / np.log(10 / (2 / 6 * 0.75))
    assert stats.kstest(lengths, "norm", (most / 2, most / 4)).statistic < 0.035
    forms = Counter(note.form for note in slides)
    assert len(forms) == 44 and stats.chisquare(list(forms.values())).pvalue > 0.01
    assert {note.pitch for note in played["b"]} == set(range(60, 73))


@pytest.mark.parametrize(("ensemble", "size"), [("quartet", 4), ("mixed", 10)])
def test_every_player_keeps_within_range(ensemble, size):
    recipe = St(ensemble=ensemble, density="10:20", duration=12, seed=1)
    table = events(recipe)
    for name, player in recipe.ensemble.players.items():
        hertz = np.concatenate(
            [table[key][table["part"] == name] for key in ("frequency", "glide")]
        )
        low, high = (end.frequency for end in player["range"])
        assert low - 0.01 < hertz.min() and hertz.max() < high + 0.01
    render(recipe, "a.musicxml", "a.csd")
    assert len(music21.converter.parse("a.musicxml").parts) == size


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('[players]\nV = { range = "C5:C4" }', 'player "V", range: C5:C4 is reversed'),
        ('[players]\nV = { range = "C4:C5" }\n[classes]\nx.players = ["W"]', 'class "x", players'),
        ("[classes]", "players: is missing"),
    ],
)
def test_a_bad_ensemble(refused, text, words):
    Path("a.toml").write_text(text)
    assert words in refused("st --ensemble a.toml")

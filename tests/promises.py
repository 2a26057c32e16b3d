"""What the manual says that its examples give. test_docs.py calls these after running each page."""

import csv
import json
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pyloudnorm
import pytest
import soundfile
from measure import band_share, events, peak_frequency, rms
from peers import metres_in, names_in, tempos_in

import xencs as x


def audio(path):
    return soundfile.read(path, always_2d=True)[0]


def table(path):
    return list(csv.DictReader(Path(path).read_text().splitlines()))


def same_sound(first, second, within=1e-5):
    return audio(first) == pytest.approx(audio(second), abs=within)


def there(*names):
    return all(Path(name).stat().st_size for name in names)


def tutorial():
    assert np.abs(audio("mine.wav") - audio("cloud.wav")).max() < 2e-3
    notes = events(x.load("rising.toml").with_(solo="main"))
    early, late = (
        notes["frequency"][(notes["start"] // 2 == n) & (notes["layer"] == "main")] for n in (0, 2)
    )
    assert len(late) > 2 * len(early) and np.median(late) > np.median(early)
    assert there(*(f"takes/rising-{seed}.wav" for seed in (1, 2, 3)), "takes/index.html")
    assert soundfile.info("chosen.flac").samplerate == 48000 and x.load("chosen.toml").seed == 2


def how_to():
    assert there(
        "quartet.pdf", "quartet-violin-1.pdf", "quartet-cello.pdf", "solo.pdf", "piano.pdf"
    )
    assert audio("ring.wav").shape[1] == 8
    assert pyloudnorm.Meter(44100).integrated_loudness(audio("headphones.wav")) == pytest.approx(
        -23, abs=0.2
    )
    assert soundfile.info("passage.wav").duration == 4
    before, after = (x.load(f"{name}.toml").score().tracks for name in ("long", "denser"))
    starts = [
        [next(track.score.events())["start"].tolist() for track in each] for each in (before, after)
    ]
    assert [a == b for a, b in zip(*starts, strict=True)] == [True, False, True]
    take, edited = table("take.csv"), events(x.Notes("edited.csv"))
    first = np.flatnonzero(np.isclose(edited["start"], float(take[0]["start"])))[0]
    assert (edited["frequency"][first], edited["glide"][first]) == (440, 440)
    assert not np.isclose(edited["start"], float(take[1]["start"])).any()
    (added,) = np.flatnonzero((edited["start"] == 0) & (edited["duration"] == 0.5))
    assert [edited[key][added] for key in ("label", "part", "dynamic")] == ["C3", "Cello", "ff"]
    assert edited["amplitude"][added] == edited["amplitude"].max()
    assert names_in("edited.musicxml") == ["Violin 1", "Violin 2", "Viola", "Cello"]
    assert soundfile.info("rehearsal.wav").duration == 2


def material():
    assert (
        len(events(x.Notes("edited.mid"))["start"])
        >= len(table("take.csv")) - 3
        == len(table("edited.csv"))
    )
    assert events(x.load("tune.wav"))["pitch"].tolist() == [60, 64.5, 69]
    lower = events(x.load("lower.wav"))
    assert [*lower["pitch"], *lower["start"]] == pytest.approx(
        [58, 62.5, 67, 0, 1.5, 2.25], abs=0.01
    )
    assert soundfile.info("slow.wav").duration == 4
    assert peak_frequency(audio("slow.wav")[50000:100000], 44100) == pytest.approx(220, abs=1)
    assert peak_frequency(audio("plain.wav")[80000:140000], 44100) == pytest.approx(440, abs=1)


def orchestras():
    assert np.abs(audio("bus.wav")).max() == pytest.approx(0.2, abs=0.001)


def rendering():
    assert soundfile.info("passage.wav").duration == 5 and same_sound("again.wav", "passage.wav", 0)


def csound():
    assert np.abs(audio("stock.wav") - audio("take.wav")).max() < 2e-3
    assert Path("again.wav").read_bytes() == Path("take.wav").read_bytes()
    assert rms(audio("another.wav") - audio("take.wav")) > rms(audio("take.wav")) / 2


def batches():
    takes = json.loads(Path("takes/manifest.json").read_text())["takes"]
    assert [(each["settings"]["grains"], each["seed"]) for each in takes] == [
        (grains, seed) for grains in ("opcode", "poisson") for seed in (1, 2, 3)
    ]


def delivery():
    film = soundfile.info("film.wav")
    assert (film.channels, film.samplerate, soundfile.info("disc.aiff").subtype) == (
        6,
        48000,
        "PCM_16",
    )
    assert pyloudnorm.Meter(48000).integrated_loudness(
        audio("film.wav")[:, [0, 1, 2, 4, 5]]
    ) == pytest.approx(-23, abs=0.2)
    assert len(list(Path("hall").glob("ring-*.wav"))) == 8


def effects():
    early, late = (
        band_share(half, 44100, [(2000, 22050)])
        for half in np.array_split(audio("opening.wav")[: 4 * 44100], 8)[::7]
    )
    assert late > 10 * early


def gendy():
    assert band_share(audio("shards.wav"), 44100, [(2000, 22050)]) > 0.25


def pieces():
    stems = [audio(f"gates-{name}.wav") for name in x.load("gates.csd").layers]
    assert len(stems) > 1 and np.abs(sum(stems) - x.render("gates.csd").audio).max() < 1e-5


def scores():
    assert "<work-title>Study<" in Path("study.musicxml").read_text()
    assert all(word in Path("far.musicxml").read_text() for word in ("con sord.", "lontano"))
    assert there("cloud.pdf", "tree.pdf", "tree.mid")


def pages():
    assert there("trio.pdf", "trio-flute.pdf", "chords.pdf")


def playable():
    assert x.render("duo.toml", playable=False).problems() and there("duo.musicxml")


def space():
    assert [
        audio(name).shape[1] for name in ("around.wav", "turning.wav", "rain.wav", "film.wav")
    ] == [8, 4, 16, 6]
    assert audio("hall.wav").any(axis=0).tolist() == [1, 1, 0, 1, 1, 1]
    assert audio("test.wav").any(axis=0).tolist() == [1, 1, 1, 0, 1, 1]


def upic():
    tree, roots = events(x.Upic("tree.page.svg")), events(x.load("roots.wav"))
    assert np.ptp(np.sort(tree["pitch"]) + np.sort(roots["pitch"])[::-1]) < 0.01


def analogique():
    assert {"position", "speed"} <= table("filtered.csv")[0].keys()
    assert len(names_in("a.musicxml")) == 9


def sieves():
    assert [
        len({row["pitch"] for row in table("drums.csv") if row["part"] == part})
        for part in dict.fromkeys(row["part"] for row in table("drums.csv"))
    ] == [5, 3]


def players():
    assert names_in("band.musicxml")[:3] == ["Flute", "Horn in F 1, 2", "Percussion"]
    assert names_in("band-violin.musicxml") == ["Violin/1", "Violin/2", "Violin/3"]


def timeline():
    whole, end = (ElementTree.parse(f"{name}.musicxml").getroot() for name in ("three", "end"))
    assert [tempo for _, tempo in tempos_in(whole)] == [60, 92, 48]
    assert next(iter(metres_in(end).items())) == (5, "5/8")
    assert soundfile.info("dance.wav").duration == 8


def tape():
    assert names_in("duo-cello.musicxml") == ["Cello", "Tape"]
    assert audio("tape.wav") + audio("players.wav") == pytest.approx(
        x.render("duo.toml").audio, abs=1e-4
    )


KEPT = {
    f"{check.__name__.replace('_', '-')}.md": check
    for check in (
        *(tutorial, how_to, material, orchestras, rendering, csound, batches, delivery, effects),
        *(gendy, pieces, scores, space, upic, analogique, sieves, players, timeline, tape),
        *(pages, playable),
    )
}

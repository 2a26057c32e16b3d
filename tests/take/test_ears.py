import sys
from pathlib import Path

import h5py
import numpy as np
import pytest
import soundfile

import xencs as x
from xencs.formats.halls import sofa as heads
from xencs.score.vbap import angles, directions

OCTAVES = (500, 1000, 2000, 4000)


def heard(azimuth, elevation=0, sr=44100, speakers="binaural"):
    """The response at the ears to a click in the middle of a quarter of a second."""
    soundfile.write("click.wav", np.eye(1, sr // 4, sr // 8)[0] / 2, sr, "FLOAT")
    place = {"azimuth": azimuth, "elevation": elevation}
    return 2 * x.Take(x.Audio("click.wav", speakers=speakers, sr=sr, **place)).audio.T


def lead(ears, sr=44100):
    """The microseconds by which the left ear is first, in the bass."""
    left, right = np.fft.rfft(ears, sr // 4)[:, :350]
    cross = np.exp(1j * np.angle(right * left.conj())) * (np.arange(350) > 50)
    return (np.fft.irfft(cross, 250_000).argmax() + 1000) % 250_000 - 1000


def levels(ears, sr=44100, octaves=OCTAVES):
    """In dB, by octave and ear."""
    power = np.abs(np.fft.rfft(ears, sr)) ** 2
    return 10 * np.log10([power[:, low : 2 * low].mean(axis=1) for low in octaves])


def write_sofa(keep=slice(None), convention="SimpleFreeFieldHRIR", is_cartesian=False, **changes):
    head = heads.kemar()
    places = head.directions[keep]
    spherical = np.column_stack([*angles(places), np.ones(len(places))])
    data = {"Data.IR": head.responses[keep], "Data.SamplingRate": [head.sr]}
    data |= {"SourcePosition": places if is_cartesian else spherical}
    with h5py.File("own.sofa", "w") as file:
        file.attrs["SOFAConventions"] = np.bytes_(convention)
        for key, value in (data | {f"Data.{k}": v for k, v in changes.items()}).items():
            if value is not None:
                file[key] = value
        file["SourcePosition"].attrs["Type"] = "cartesian" if is_cartesian else "spherical"
    return "own.sofa"


@pytest.mark.parametrize(
    ("azimuth", "elevation"),
    [(0, 0), (15, 0), (-45, 0), (75, 0), (90, 0), (-110, 0), (165, 0), (45, 40), (-60, -20)],
)
def test_differences_are_those_of_the_head(azimuth, elevation):
    head, ears = heads.kemar(), heard(azimuth, elevation)
    (toward,) = directions(np.array([azimuth]), np.array([elevation]))
    measured = head.responses[(head.directions @ toward).argmax()]
    aside = np.arcsin(toward[1])
    woodworth = 0.0875 / 343 * (aside + np.sin(aside)) * 1e6
    assert lead(ears) == pytest.approx(lead(measured), abs=45)
    assert lead(ears) == pytest.approx(woodworth, rel=0.3, abs=2)
    ours, its = (-np.diff(levels(each)).ravel() for each in (ears, measured))
    assert np.abs(ours - its).mean() < 3.5 and (ours * aside >= 0).all()


@pytest.mark.parametrize("sr", [8000, 48000, 192_000])
def test_any_rate_sounds_the_same_and_on_time(sr):
    ears, usual = heard(50, sr=sr), heard(50)
    assert ears.shape == heard(50, sr=sr, speakers="stereo").shape
    assert abs(np.abs(ears[0]).argmax() / sr - 1 / 8) < 0.001
    assert lead(ears, sr) == pytest.approx(lead(usual), abs=5)
    assert levels(ears, sr, (60, 1000)) == pytest.approx(levels(usual, octaves=(60, 1000)), abs=0.3)


def test_all_directions_together_are_uncoloured():
    places = [(a, e) for a in range(20, 360, 60) for e in (-42, 0, 42)]
    bands = [levels(heard(*place), octaves=(30, 125, *OCTAVES, 8000)) for place in places]
    total = 10 * np.log10((10 ** (np.array(bands) / 10)).sum(axis=2).mean(axis=0))
    assert np.abs(total).max() < 1


def test_passages_stems_and_the_export(xencs, engine, stock):
    layers = {"a": x.Gendy(duration=2, azimuth="circle(1)"), "b": x.Knet(duration=1, azimuth=70)}
    x.render(x.Piece(layers=layers, speakers="ring:8", reverb=0.2, seed=1, gain=-6), "p.toml")
    line = f"render p.toml --speakers binaural --engine {engine}"
    assert xencs(f"{line} --stems -o p.wav -o p.csd").status == 0
    assert xencs(f"{line} --from 0.5 --to 1.7 -o part.wav").status == 0
    whole, a, b, part = (soundfile.read(f"{n}.wav")[0] for n in ("p", "p-a", "p-b", "part"))
    assert whole.shape[1] == 2 and np.abs(whole).max() > 0.05
    for one, other in ((a + b, whole), (part, whole[22050:74970]), (stock("p.csd"), whole)):
        assert np.abs(one - other).max() < 1e-4


def test_the_room_is_diffuse():
    cloud = {"texture": "cloud", "density": 200, "scale": "quarter-tone", "timbre": "wood"}
    recipe = x.SievePitch(duration=1, reverb=1, azimuth=90, speakers="binaural", seed=1, **cloud)
    tail = x.Take(recipe).audio[57000:].T
    assert abs(20 * np.log10(tail[0].std() / tail[1].std())) < 3
    assert abs(np.corrcoef(tail)[0, 1]) < 0.5


@pytest.mark.parametrize("is_cartesian", [False, True])
def test_a_sofa_file_is_heard(is_cartesian):
    own = heard(60, speakers=write_sofa(is_cartesian=is_cartesian))
    assert np.abs(own - heard(60)).max() < 0.01
    later = heard(0, speakers=write_sofa(Delay=[[0, 4.41]]))
    assert lead(later) == pytest.approx(100, abs=5)


def test_a_sparse_file_draws_warnings(xencs):
    level = np.flatnonzero(heads.kemar().directions[:, 2] == 0)
    told = xencs(f"gendy --duration 0.1 --speakers {write_sofa(level[::9])} -o a.wav")
    assert told.status == 0 and "blurred" in told.err and "height" in told.err


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"convention": "SimpleFreeFieldHRTF"}, "its convention is"),
        ({"IR": None}, "no Data.IR"),
        ({"IR": np.ones((710, 3, 4))}, "2 ears"),
        ({"IR": np.ones((9, 2, 4))}, "9 rows of 3"),
        ({"IR": np.zeros((710, 2, 4))}, "silent"),
        ({"IR": np.full((710, 2, 4), np.nan)}, "not numbers"),
        ({"SamplingRate": [0]}, "one rate"),
        ({"SamplingRate": "fast"}, "not numbers"),
        ({"keep": slice(3)}, "surround the head"),
    ],
)
def test_a_bad_file_is_refused(refused, fault, message):
    told = refused(f"gendy --speakers {write_sofa(**fault)} -o a.wav")
    assert message in told and "own.sofa" in told


def test_what_is_no_sofa_file_or_is_not_installed(refused, monkeypatch):
    Path("own.sofa").write_text("a settee")
    assert "cannot be read as a SOFA file" in refused("gendy --speakers own.sofa -o a.wav")
    for package, speakers in {"slab": "binaural", "h5py": "own.sofa"}.items():
        monkeypatch.setitem(sys.modules, package, None)
        assert "xencs[binaural]" in refused(f"gendy --speakers {speakers} -o a.wav")


@pytest.mark.parametrize(
    "recipe",
    [
        x.Analogique(screens=2, azimuth="0:360"),
        x.SievePitch(texture="cloud", duration=1, azimuth="0:360", reverb=0),
    ],
    ids=lambda recipe: recipe.model,
)
def test_a_level_field_in_seven_channels_is_that_in_sixteen(recipe):
    level = recipe.with_(speakers="binaural", seed=1)
    raised = level.with_(elevation=1e-6)
    assert len(level.score().source.gains) == 7 and raised.score().source.gains is None
    assert np.abs(x.Take(level).audio - x.Take(raised).audio).max() < 1e-5 < x.Take(level).peak


@pytest.mark.parametrize(
    ("given", "kind", "moved"),
    [
        ({"ListenerView": [[0, 1, 0]]}, "cartesian", lambda x, y, z: (-y, x, z)),
        ({"ListenerView": [[90, 0, 1]]}, "spherical", lambda x, y, z: (-y, x, z)),
        ({"ListenerUp": [[0, 0, -2]]}, "cartesian", lambda x, y, z: (x, -y, -z)),
        ({"ListenerPosition": [[1, 2, 3]]}, "cartesian", lambda x, y, z: (x + 1, y + 2, z + 3)),
    ],
)
def test_a_head_may_stand_anywhere_and_face_any_way(given, kind, moved):
    with h5py.File(write_sofa(is_cartesian=True), "r+") as file:
        file["SourcePosition"][...] = np.column_stack(moved(*file["SourcePosition"][()].T))
        for key, value in given.items():
            file[key] = value
            file[key].attrs["Type"] = kind
    found = heads.read_sofa(Path("own.sofa"))
    assert found.directions == pytest.approx(heads.kemar().directions, abs=1e-9)

"""The granulator."""

import numpy as np
import pytest
import soundfile
from measure import band_share, events, peak_frequency, rms
from scipy import signal, stats

import xencs as x

SR = 22050
TIMES = np.arange(4 * SR) / SR
NOISE = np.random.default_rng(1).normal(0, 0.05, 4 * SR)


def sine(hertz):
    return 0.1 * np.sin(2 * np.pi * hertz * TIMES)


def grains(samples=NOISE, **keys):
    soundfile.write("in.wav", samples, SR, "FLOAT")
    return x.Grains("in.wav", **{"sr": SR, "seed": 1, "duration": 4, "channels": 1, **keys})


def heard(samples=NOISE, engine="auto", **keys):
    return x.render(grains(samples, **keys), engine=engine).audio.squeeze()


@pytest.mark.parametrize("reverse", [0, 1])
def test_each_grain_is_the_source_under_its_window_at_its_sample(reverse, engine):
    keys = {"density": 300, "grain_length": 0.02, "position": "0:1", "reverse": reverse}
    table, audio = events(grains(**keys)), heard(engine=engine, **keys)
    wanted, size = np.zeros(len(audio)), 441
    window = signal.get_window("hann", size)
    for start, position, level in zip(
        table["start"], table["position"], table["amplitude"] * table["polarity"], strict=True
    ):
        first = round(position * len(NOISE) + (size if reverse else -size) / 2)
        cut = np.pad(NOISE, (0, 1))[first + np.arange(size) * (-1 if reverse else 1)]
        wanted[round(start * SR) :][:size] += cut * window * level
    assert np.abs(audio - wanted).max() < 1e-4 < rms(wanted)


def test_regular_grains_that_continue_one_another_give_the_source_back(engine):
    position = "0.0125 + line(0, 1)"
    for density in (50, 210):
        keys = {"onsets": "regular", "scatter": 0, "density": density, "position": position}
        audio = heard(engine=engine, **keys)
        assert (
            np.abs(audio - np.pad(NOISE, (0, len(audio) - len(NOISE))))[SR : 3 * SR].max() < 0.002
        )


def test_the_source_keeps_its_spectrum():
    low = signal.sosfilt(signal.butter(8, 1500, fs=SR, output="sos"), NOISE)
    audio = heard(low, density=200)
    assert band_share(audio, SR, [(4000, SR / 2)]) < 1e-6
    bands = [[(0, 500)], [(500, 1000)], [(1000, 2000)]]
    assert [band_share(audio, SR, b) for b in bands] == pytest.approx(
        [band_share(low, SR, b) for b in bands], abs=0.03
    )


@pytest.mark.parametrize("source", [NOISE, sine(440)], ids=["noise", "sine"])
@pytest.mark.parametrize(
    "keys", [{}, {"onsets": "regular"}, {"position": 0.5, "scatter": 0}, {"window": "percussive"}]
)
def test_the_level_does_not_follow_the_density_unless_it_is_asked_to(source, keys):
    for density in (120, 2000):
        level = rms(heard(source, density=density, **keys)[SR // 4 : 4 * SR]) / rms(source)
        assert abs(20 * np.log10(level)) < 1.5


def test_grains_that_accumulate_add_their_powers_and_none_is_louder_than_the_source():
    thin, thick = (rms(heard(density=density, accumulate=True)) for density in (20, 320))
    assert thick / thin == pytest.approx(4, rel=0.15)
    assert set(events(grains(density=2, level=-20))["amplitude"]) == {0.1}


def test_poisson_onsets_follow_a_density_that_moves():
    starts = events(grains(density="line(0, 100)", duration=400))["start"]
    assert len(starts) == pytest.approx(20_000, abs=500)
    # Counted in expected grains, the gaps are exponential.
    assert stats.kstest(np.diff(starts**2 / 8), "expon").pvalue > 0.01


def test_regular_onsets_and_a_sieves_have_the_density_too():
    regular = events(grains(onsets="regular", density=10))["start"]
    assert np.allclose(regular, np.arange(40) / 10, atol=1 / SR)
    sieved = events(grains(onsets="3@0|4@1", density=6, duration=2))["start"]
    assert np.allclose(sieved * 12, [0, 1, 3, 5, 6, 9, 12, 13, 15, 17, 18, 21], atol=0.001)
    many = events(grains(onsets="3@1", density=5000))["start"]
    assert len(many) == 20_000 and np.allclose(np.diff(many), 0.0002, atol=1 / SR)


def test_grains_that_are_regular_from_one_place_have_the_pitch_of_their_density():
    audio = heard(onsets="regular", density=210, position=0.5, scatter=0, grain_length=0.01)
    assert band_share(audio, SR, [(n * 210 - 20, n * 210 + 20) for n in range(53)]) > 0.99


def test_the_position_moves_through_the_part_that_is_chosen():
    steps = 0.1 * np.sin(2 * np.pi * 500 * (1 + TIMES // 1) * TIMES)
    audio = heard(steps, position="line(1, 0)", offset=1, length=2, duration=8)
    found = [peak_frequency(audio[at * SR :][: 2 * SR], SR) for at in (1, 5)]
    assert found == pytest.approx([1500, 1000], abs=15)
    places = events(grains(position=0.5, scatter=0.4, density=500))["position"] * 4
    assert (places.min(), places.max()) == pytest.approx((1.6, 2.4), abs=0.01)


def test_a_transposition_is_free_or_keeps_to_a_scale():
    assert peak_frequency(heard(sine(440), transpose=7, grain_length=0.4), SR) == pytest.approx(
        659.3, abs=3
    )
    keys = {"transpose": "-12:12", "grain_length": 0.4}
    audio = heard(sine(440), scale="12@0|12@4", pitch="A4", **keys)
    assert (
        band_share(audio, SR, [(f - 8, f + 8) for f in (261.6, 329.6, 523.3, 659.3, 1046.5)]) > 0.99
    )
    speeds = events(grains(scale="5@0", **keys))["speed"]
    assert set(np.round(12 * np.log2(speeds), 3)) == {-10, -5, 0, 5, 10}


def test_length_direction_and_spread_are_streams():
    keys = {"grain_length": "line(0.01, 0.5)", "reverse": "line(0, 1)", "spread": "line(0, 1)"}
    table = events(recipe := grains(density=1000, channels=2, **keys))
    assert np.allclose(table["duration"], np.interp(table["start"], [0, 4], [0.01, 0.5]), atol=1e-5)
    early = table["start"] < 1
    assert np.mean(table["speed"][early] < 0) == pytest.approx(0.125, abs=0.04)
    assert np.ptp(table["pan"][early]) < 0.25 < 0.9 < np.ptp(table["pan"])
    assert recipe.score().length == 4 and recipe.score().duration == pytest.approx(4.5, abs=0.02)


@pytest.mark.parametrize("azimuth", ["choose(45, -135)", "45", "circle(2)"])
def test_grains_take_their_places_in_a_hall(azimuth, engine, stock):
    recipe = grains(speakers="quad", azimuth=azimuth, duration=12, reverb=0)
    audio = x.render(recipe, "a.csd", "a.png", engine=engine).audio
    sounding = sum(rms(channel) > 1e-4 for channel in audio.T)
    assert sounding == {"choose(45, -135)": 2, "45": 1, "circle(2)": 4}[azimuth]
    assert rms(audio) * 2 == pytest.approx(rms(NOISE), rel=0.1)
    assert np.abs(stock("a.csd")[: len(audio)] - audio).max() < 1e-5


def test_concret_ph_needs_no_file_and_is_bright():
    audio = x.render(x.Grains(preset="concret-ph", duration=8, seed=1)).audio
    assert band_share(audio, 44100, [(1000, 16_000)]) > 0.85 and 0.1 < np.abs(audio).max() < 1


def test_no_grain_at_all_is_silence():
    with pytest.warns(x.XencsWarning, match="silent"):
        assert len(heard(density=0)) >= 4 * SR


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--onsets poison", 'did you mean "poisson"'),
        ("--onsets 2@0&2@1", "has no point"),
        ("--offset 9", "the file ends at 4 s"),
        ("--density 10000 --duration 4h", "grains is past the limit"),
    ],
)
def test_what_it_cannot_do_is_refused(refused, flags, words):
    grains()
    assert words in refused(f"grains in.wav {flags}")


def test_reverse_may_be_a_switch():
    assert [x.Grains(reverse=each).reverse.constant() for each in (True, False)] == [1, 0]


def test_an_offset_past_the_end_is_refused_before_anything_is_composed():
    grains()
    with pytest.raises(x.InputError, match="the file ends at 4 s"):
        x.Grains("in.wav", offset=9)

"""`audio` reversed, looped, stretched, and at a speed that moves."""

import numpy as np
import pytest
import soundfile
from hypothesis import given, settings
from hypothesis import strategies as st
from measure import band_share, cents, peak_frequency, rms
from scipy import signal

import xencs as x

SR = 22050
TIMES = np.arange(2 * SR) / SR
NOISE = np.random.default_rng(1).uniform(-0.3, 0.3, (SR, 2)).astype(np.float32)


def played(samples, **keys):
    soundfile.write("in.wav", samples, SR, "FLOAT")
    return x.render(x.Audio("in.wav", sr=SR, seed=1, **keys)).audio.squeeze()


def sine(hertz):
    return 0.3 * np.sin(2 * np.pi * hertz * TIMES)


def test_reversed_it_is_the_same_part_backwards():
    part = played(NOISE, reverse=True, offset=0.2, length=0.6)
    assert np.array_equal(part, NOISE[SR // 5 : 4 * SR // 5][::-1])
    assert np.array_equal(played(NOISE, reverse=True, speed=2), played(NOISE, speed=2)[::-1])


def test_a_duration_cuts_it_short_or_adds_silence():
    assert np.array_equal(played(NOISE, duration=0.5), NOISE[: SR // 2])
    with pytest.warns(x.XencsWarning, match="runs out before the duration ends"):
        assert np.array_equal(played(NOISE, duration=2), np.pad(NOISE, ((0, SR), (0, 0))))


@settings(max_examples=12)
@given(frames=st.integers(50, SR), is_reversed=st.booleans())
def test_a_loop_with_no_crossfade_is_the_sound_again_and_again(frames, is_reversed):
    keys = {"length": frames / SR, "reverse": is_reversed, "crossfade": 0}
    once = NOISE[:frames][:: -1 if is_reversed else 1]
    assert np.array_equal(
        played(NOISE, loop=True, duration=2, **keys), np.resize(once, (2 * SR, 2))
    )


def test_a_crossfade_hides_the_joint_and_keeps_the_level():
    def click(**keys):
        heard = played(sine(100.3), loop=True, duration=5, length=0.777, **keys)
        return np.abs(np.diff(heard)).max()

    assert click() < 0.015 and click(crossfade=0) > 0.1
    heard = played(NOISE, loop=True, duration=4, crossfade=0.4)
    period = round(0.6 * SR)
    assert np.array_equal(heard[:period], NOISE[:period])
    assert np.allclose(heard[period : 2 * period], heard[2 * period : 3 * period])
    assert all(rms(each) == pytest.approx(rms(NOISE), 0.05) for each in np.split(heard, 20))


def test_a_speed_that_moves_spans_the_tape_and_makes_a_sine_a_chirp():
    heard = played(sine(1000), speed="line(0.5, 1.5)")
    assert len(heard) == pytest.approx(2 * SR, abs=1)
    assert (
        np.abs(heard[: 2 * SR - 99] - 0.3 * signal.chirp(TIMES, 500, 2, 1500, phi=-90)[:-99])[
            99:
        ].max()
        < 1e-3
    )
    assert len(played(sine(1000), speed="line(1, 0.25)")) == pytest.approx(3.2 * SR, abs=1)


def test_a_fast_tape_folds_nothing_over():
    assert rms(played(sine(7000), speed="line(2, 3)")[99:-99]) < 1e-4
    assert rms(played(sine(3000), speed="line(2, 3)")) == pytest.approx(rms(sine(3000)), 0.01)


@pytest.mark.parametrize("stretch", [0.5, 1.5, 8])
def test_a_stretch_keeps_the_pitches_the_level_and_the_place(stretch):
    chord = sine(220) + sine(331) / 2 + sine(1234) / 4
    heard = played(np.column_stack([chord, -chord / 2]), stretch=stretch)
    assert len(heard) == 2 * SR * stretch
    left, right = heard[len(heard) // 5 : -len(heard) // 5].T
    assert all(cents(peak_frequency(left, SR, hertz), hertz) < 1 for hertz in (220, 331, 1234))
    assert band_share(left, SR, [(210, 230), (321, 341), (1224, 1244)]) > 0.999
    assert rms(left) == pytest.approx(rms(chord), rel=0.02)
    assert np.abs(right + left / 2).max() < 1e-5


@pytest.mark.parametrize(
    ("keys", "middle", "end", "factor"),
    [
        ({"stretch": 3}, 3, 6, 1),
        ({"stretch": 3, "speed": 2}, 1.5, 3, 2),
        ({"stretch": 4, "speed": "line(2, 2)"}, 2, 4, 2),
        # The tape runs as a logarithm: 2 s of it take 6 / ln 4 s, and 1 s a third of that.
        ({"stretch": "line(1, 4)"}, 2 / np.log(4), 6 / np.log(4), 1),
    ],
)
def test_a_stretch_moves_each_moment_to_its_time(keys, middle, end, factor):
    heard = played(np.where(TIMES < 1, sine(400), sine(1500)), **keys)
    assert len(heard) / SR == pytest.approx(end, abs=0.001)
    hertz, times, power = signal.spectrogram(heard, SR, nperseg=512, noverlap=448)
    strongest = hertz[power.argmax(axis=0)] / factor
    assert times[np.argmax(strongest > 1000)] == pytest.approx(middle, abs=0.03)
    assert np.median(strongest[times > middle]) == pytest.approx(1500, abs=25)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--loop", "--duration: a loop needs one"),
        ("--loop --duration 3 --crossfade 0.6", "half of the loop at most, 0.5 s"),
        ("--speed 0", "must be at least"),
        ("--stretch 1000 --speed 0.02", "past the limit"),
    ],
)
def test_what_a_tape_cannot_do_is_refused(refused, flags, words):
    soundfile.write("in.wav", NOISE, SR)
    assert words in refused(f"audio in.wav {flags}")


def test_a_steady_speed_is_stored_as_it_was_released():
    soundfile.write("in.wav", NOISE, SR)
    recipe = x.Audio("in.wav", speed="0.5")
    assert recipe.speed == recipe.stored()["speed"] == 0.5 and "loop" not in recipe.stored()


def test_a_file_keeps_its_channels_unless_it_is_given_others():
    soundfile.write("in.wav", np.tile(NOISE, 2)[:, :3], SR)
    assert x.Audio("in.wav").channel_count == 3 and x.Audio("in.wav", channels=1).channel_count == 1


def test_between_the_frames_a_tape_is_read_truly():
    heard = played(sine(3000), speed="line(0.7, 0.7)")[999:-999]
    wanted = 0.3 * np.sin(2 * np.pi * 2100 * (999 + np.arange(len(heard))) / SR)
    assert np.abs(heard - wanted).max() < 1e-4

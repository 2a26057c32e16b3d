"""Each effect is measured against its definition, on both engines."""

from pathlib import Path

import numpy as np
import pytest
import soundfile
from measure import band_share, cents, peak_frequency, rms
from scipy import signal

import xencs as x

SR = 44100
TIMES = np.arange(2 * SR) / SR
NOISE = np.random.default_rng(1).uniform(-0.1, 0.1, 2 * SR).astype(np.float32)
CLICK = np.eye(1, SR // 10, dtype=np.float32)[0] / 2


def sine(hertz, level=0.2):
    return level * np.sin(2 * np.pi * hertz * TIMES)


def decibels(value):
    return 20 * np.log10(value)


@pytest.fixture
def through(engine):
    def run(samples, effects, **keys):
        soundfile.write("in.wav", samples, SR, "FLOAT")
        audio = x.Take(x.Audio("in.wav", effects=effects, seed=1, **keys), engine=engine).audio
        return audio[:, 0] if audio.shape[1] == 1 else audio

    return run


def analogue(numerator, denominator, hertz):
    """A filter in s, with 1 at that frequency, as SciPy makes it digital."""
    warped = 2 * SR * np.tan(np.pi * hertz / SR)
    return signal.bilinear(*signal.lp2lp(numerator, denominator, warped), SR)


A, ROOT2 = 10 ** (9 / 40), 2**0.5
FILTERS = {
    "highpass(30)": signal.butter(2, 30, "high", fs=SR),
    "highpass(5000)": signal.butter(2, 5000, "high", fs=SR),
    "bandpass(A5, 12)": analogue([1 / 12, 0], [1, 1 / 12, 1], 880),
    "eq(2000, 9, 3)": analogue([1, A / 3, 1], [1, 1 / (3 * A), 1], 2000),
    "lowshelf(300, 9)": analogue([A, A**1.5 * ROOT2, A**2], [A, A**0.5 * ROOT2, 1], 300),
    "highshelf(9000, 9)": analogue([A**2, A**1.5 * ROOT2, A], [1, A**0.5 * ROOT2, A], 9000),
    "eq(500, 15), eq(500, -15)": ([1], [1]),
    "gain(-20)": ([0.1], [1]),
}


@pytest.mark.parametrize("effect", FILTERS)
def test_a_filter_is_scipys(effect, through):
    wanted = signal.lfilter(*FILTERS[effect], NOISE)
    assert np.abs(through(NOISE, effect)[: len(NOISE)] - wanted).max() < 1e-6


@pytest.mark.parametrize(("time", "samples"), [(0.3, 13230), (0.01234, 544), (0.002, 88)])
def test_a_delay_is_right_to_the_sample_until_it_has_died_away(time, samples, through):
    heard = through(CLICK, f"delay({time}, feedback=-0.5, mix=1)")
    wanted, echoes = np.zeros(len(heard)), np.arange(samples, len(heard), samples)
    wanted[echoes] = 0.5 * (-0.5) ** np.arange(len(echoes))
    assert np.abs(heard - wanted).max() < 1e-6 and abs(wanted[echoes[-1]]) < 1e-4


def test_a_delay_with_no_feedback_keeps_its_one_echo_beside_the_sound(through):
    heard = through(NOISE, "delay(1)")
    wanted = (np.pad(NOISE, (0, SR)) + np.pad(NOISE, (SR, 0))) / 2
    assert np.abs(heard[: 3 * SR] - wanted).max() < 1e-6 and len(heard) < 3.5 * SR


def reverberation_time(response, low, high):
    """T20 of ISO 3382, by Schroeder's backward sum."""
    band = signal.sosfilt(signal.butter(3, [low, high], "band", fs=SR, output="sos"), response)
    left = 10 * np.log10(np.cumsum(band[::-1] ** 2)[::-1] / np.sum(band**2) + 1e-30)
    falling = np.flatnonzero((left < -5) & (left > -25))
    return -60 / np.polyfit(falling / SR, left[falling], 1)[0]


@pytest.mark.parametrize("decay", [0.5, 2, 10])
def test_a_room_has_its_decay_time_and_half_of_it_where_it_is_damped(decay, through):
    response = through(CLICK, f"room({decay}, 5000, mix=1)")
    assert reverberation_time(response, 300, 1200) == pytest.approx(decay, rel=0.1)
    assert reverberation_time(response, 4500, 5500) == pytest.approx(decay / 2, 0.15, 0.07)
    assert np.abs(response[-SR // 10 :]).max() < 1e-4 * np.abs(response).max()


@pytest.mark.parametrize("decay", [0.5, 6])
def test_a_room_is_about_as_loud_as_the_sound_and_lies_on_both_sides(decay, through):
    low = signal.lfilter(*signal.butter(2, 2000, fs=SR), NOISE)
    heard = through(np.column_stack([low, 0 * low]), f"room({decay}, mix=1)")
    assert abs(decibels(np.linalg.norm(heard) / np.linalg.norm(low))) < 2
    assert abs(decibels(rms(heard[:, 0]) / rms(heard[:, 1]))) < 4
    assert abs(np.corrcoef(heard.T)[0, 1]) < 0.2


@pytest.mark.parametrize("frames", [2, 64, 65, 1024, 1025, 16384, 16385, 50_001])
def test_convolution_is_scipys(frames, through):
    response = np.random.default_rng(frames).normal(0, frames**-0.5, frames).astype(np.float32)
    soundfile.write("a hall.wav", response, SR, "FLOAT")
    wanted, heard = signal.fftconvolve(NOISE, response), through(NOISE, 'convolve("a hall.wav")')
    assert np.abs(heard[: len(wanted)] - wanted).max() < 1e-6


def test_channels_take_those_of_the_response_in_turn(through):
    soundfile.write("two.wav", [[1, 0], [0, 0.5], [0, 0]], SR, "FLOAT")
    heard = through(np.tile(CLICK[:, None], 3), "convolve(two.wav)")
    assert np.allclose(heard[:2], [[0.5, 0, 0.5], [0, 0.25, 0]], atol=1e-6)
    assert np.allclose(through(CLICK, "convolve(two.wav)")[:2], [0.25, 0.125], atol=1e-6)


def test_a_response_keeps_its_gain_at_another_rate_and_can_be_normalised(through):
    soundfile.write("slow.wav", np.roll(np.eye(1, 4000)[0], 2000) / 2, SR // 2, "FLOAT")
    assert rms(through(sine(440), "convolve(slow.wav)")[SR : 2 * SR]) == pytest.approx(0.0707, 0.01)
    soundfile.write("loud.wav", NOISE[::-3] * 9, SR, "FLOAT")
    heard = through(NOISE, "convolve(loud.wav, normalise=true)")
    assert rms(heard[SR : 2 * SR]) == pytest.approx(rms(NOISE), rel=0.05)


def square(levels):
    return np.asarray(levels) * np.sign(np.sin(2 * np.pi * 1000 * TIMES + 0.01))


@pytest.mark.parametrize(
    ("knee", "curve"),
    [(0, {-40: -40, -20: -20, -12: -18, 0: -15}), (10, {-26: -26, -20: -20.94, -12: -18})],
)
def test_a_compressor_keeps_to_its_curve(knee, curve, through):
    for level, wanted in curve.items():
        heard = through(square(10 ** (level / 20)), f"compress(-20, ratio=4, knee={knee})")
        assert decibels(np.abs(heard[SR:]).max()) == pytest.approx(wanted, abs=0.01)


def test_a_compressor_has_its_times_and_one_gain_for_all_channels(through):
    burst = square(np.where((TIMES >= 0.5) & (TIMES < 1), 1, 0.01))
    steady = np.full(len(TIMES), 0.001)
    heard = through(np.column_stack([burst, steady]), "compress(-20, 2, attack=20ms, release=0.3)")
    cut = -decibels(heard[:, 1] / 0.001)
    assert cut[SR // 2 - 1] == pytest.approx(0, abs=1e-4) and cut[SR - 1] == pytest.approx(10, 1e-3)
    assert np.argmax(cut > 10 * (1 - 1 / np.e)) / SR - 0.5 == pytest.approx(0.02, rel=0.02)
    assert np.argmax(cut[SR:] < 10 / np.e) / SR == pytest.approx(0.3 + 0.02, rel=0.02)


def test_a_limiter_holds_its_ceiling_before_the_gain_and_leaves_soft_sound_alone(through):
    sound = NOISE * np.where((TIMES > 0.5) & (TIMES < 0.6), 9, 1)
    heard = through(sound, "limiter(-12, release=0.05)", gain=6) / 10 ** (6 / 20)
    assert np.abs(heard).max() == pytest.approx(10 ** (-12 / 20), rel=1e-5)
    assert np.abs(heard - sound)[(TIMES < 0.5) | (TIMES > 1.5)].max() < 1e-6
    assert through(CLICK, "limiter(-12)")[0] == pytest.approx(10 ** (-12 / 20))


def test_saturation_is_a_hyperbolic_tangent(through):
    assert np.abs(through(NOISE, "saturate(40)") - np.tanh(100 * NOISE) / 10).max() < 1e-6


def test_ring_modulation_multiplies_by_a_sine(through):
    assert np.abs(through(NOISE, "ringmod(A4)") - NOISE * sine(440, 1)).max() < 1e-6
    chirp = signal.chirp(TIMES, 100, 2, 300, phi=-90)
    assert np.abs(through(NOISE, "ringmod(line(100, 300))") - NOISE * chirp).max() < 0.01


@pytest.mark.parametrize(("hertz", "by"), [(100, 30), (1000, 250), (1000, -250), (8000, 1000)])
def test_a_frequency_shift_has_one_sideband(hertz, by, through):
    heard = through(sine(hertz), f"shift({by})")[SR:]
    assert peak_frequency(heard, SR) == pytest.approx(hertz + by, abs=0.1)
    assert band_share(heard, SR, [(hertz - by - 5, hertz - by + 5)]) < 1e-3
    assert rms(heard) == pytest.approx(rms(sine(hertz)), rel=0.02)


@pytest.mark.parametrize("semitones", [-12, -1, 0, 7, 12])
def test_a_pitch_shift_keeps_the_length_and_the_level(semitones, through):
    heard = through(sine(437), f"pitch({semitones})")
    assert cents(peak_frequency(heard, SR), 437 * 2 ** (semitones / 12)) < 35
    assert abs(decibels(rms(heard[: 2 * SR]) / rms(sine(437)))) < 3 and len(heard) < 2.2 * SR
    truer = through(sine(437), f"pitch({semitones}, window=0.5)")
    assert cents(peak_frequency(truer, SR), 437 * 2 ** (semitones / 12)) < 8


def test_a_pitch_shift_folds_nothing_over(through):
    assert rms(through(sine(18_000), "pitch(12)")) < 0.03 * rms(sine(18_000))


def test_a_freeze_holds_the_spectrum_and_the_level_of_its_moment(through):
    sound = np.where(TIMES < 1, sine(500) + sine(1300, 0.1), sine(3000))
    heard = through(sound, "freeze(0.8, length=30)")
    assert np.abs(heard - np.pad(sound, (0, len(heard) - len(sound))))[: SR * 3 // 4].max() < 1e-6
    held = heard[int(1.2 * SR) : 30 * SR]
    assert band_share(held, SR, [(485, 515)]) == pytest.approx(0.8, abs=0.05)
    assert band_share(held, SR, [(485, 515), (1285, 1315)]) > 0.999
    assert rms(held) == pytest.approx(rms(sound[:SR]), rel=0.15)
    assert len(heard) == pytest.approx(31 * SR, abs=SR // 50) and abs(heard[-10:]).max() < 0.01


def test_freezes_follow_one_another_and_let_the_sound_through_between_them(through):
    rising = signal.chirp(TIMES, 1000, 2, 3000) / 5
    heard = through(rising, "freeze(0.5, every=0.6, length=0.3, window=0.05)")
    for moment in (0.5, 1.1, 1.7):
        held = heard[int((moment + 0.1) * SR) : int((moment + 0.3) * SR)]
        assert peak_frequency(held, SR) == pytest.approx(1000 + 1000 * (moment - 0.025), abs=35)
    between = slice(int(0.9 * SR), int(1.09 * SR))
    assert np.abs(heard[between] - rising[between]).max() < 1e-6


@pytest.mark.parametrize(
    ("scale", "keys"),
    [
        ('"5@0|7@2", C4:C5', [60, 62, 65, 69, 70]),
        ("D major, D4:A4, transpose=0.5", [62.5, 64.5, 66.5, 67.5, 69.5]),
        ("mine.scl, A4:A5, tonic=A4", [69, 69 + 12 * np.log2(1.25), 76.5, 81]),
    ],
)
def test_resonators_ring_at_the_pitches_of_their_scale_for_their_decay(scale, keys, through):
    Path("mine.scl").write_text('! mine\nThe "best" one\n3\n5/4\n750.0\n2/1\n')
    effects = x.Knet(effects=f"resonate({scale}, decay=3)").stored()["effects"]
    Path("mine.scl").unlink()
    heard, hertz = through(CLICK, effects), 440 * 2 ** ((np.array(keys) - 69) / 12)
    assert all(cents(peak_frequency(heard, SR, each), each) < 1 for each in hertz)
    assert band_share(heard, SR, [(each - 6, each + 6) for each in hertz]) > 0.9
    assert reverberation_time(heard, 100, 2000) == pytest.approx(3, rel=0.05)


def test_pink_noise_keeps_its_level_in_resonators(through):
    hertz = np.fft.rfftfreq(4 * SR, 1 / SR).clip(1)
    pink = np.fft.irfft(np.fft.rfft(NOISE, 4 * SR) * np.sqrt(50 / hertz) * (hertz > 20))
    heard = through(pink, "resonate(chromatic, decay=0.5)")
    assert abs(decibels(np.linalg.norm(heard) / np.linalg.norm(pink))) < 1.5


LEAP = "hold(cycle({}, {}), 0.25)"


@pytest.mark.parametrize(
    "effect",
    [
        f"lowpass({LEAP.format(100, 5000)})",
        f"highpass({LEAP.format(100, 1000)})",
        f"bandpass({LEAP.format(200, 900)})",
        f"eq(300, {LEAP.format(-12, 6)})",
        f"lowshelf(600, {LEAP.format(-12, 6)})",
        f"gain({LEAP.format(-60, 0)})",
        f"delay({LEAP.format(0.01, 0.11)}, {LEAP.format(0, 0.5)})",
        f"room({LEAP.format(0.3, 3)}, {LEAP.format(500, 9000)})",
        f"ringmod({LEAP.format(30, 200)})",
        f"shift({LEAP.format(-100, 200)})",
        f"pitch({LEAP.format(-7, 7)})",
        f"resonate(major, C4:C5, transpose={LEAP.format(0, 5)})",
        f"compress({LEAP.format(-40, 0)})",
        f"ringmod(50, mix={LEAP.format(0, 1)})",
        "freeze(0.4, every=0.3, length=0.2, window=0.05)",
    ],
)
def test_a_value_that_leaps_does_not_click(effect, through):
    """A true leap in a sine of this level would leave over 0.05 above 4 kHz."""
    heard = through(sine(300) * signal.windows.tukey(len(TIMES), 0.1), effect)
    high = signal.sosfilt(signal.butter(8, 4000, "high", fs=SR, output="sos"), heard)
    assert np.abs(high).max() < 1e-3 < rms(heard)


def test_a_ratio_may_be_written_as_engineers_write_it():
    typed = [x.Gendy(effects=f"compress(-30, {ratio})").effects[0] for ratio in ("2.5:1", "2:6")]
    assert [str(each.ratio) for each in typed] == ["2.5", "uniform(2, 6)"]

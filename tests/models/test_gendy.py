import shutil

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from measure import cents, events, mono, peak_frequency, rms
from scipy import stats

from xencs import Gendy, Take
from xencs.models.gendy import voice
from xencs.theory import laws
from xencs.theory.chance import Chance


def interpolated(recipe, frames):
    """The exported breakpoints, joined by NumPy."""
    table, result = events(recipe), np.zeros((frames, recipe.channels))
    tracks = np.column_stack([table["section"], table["voice"], table["pan"]])
    for track in np.unique(tracks, axis=0):
        rows = (tracks == track).all(axis=1)
        wave = np.interp(
            np.arange(frames), table["start"][rows] * recipe.sr, table["amplitude"][rows], 0, 0
        )
        # A speaker has all the power at its own place, and none at its neighbour's.
        distance = np.abs(track[2] * (recipe.channels - 1) - np.arange(recipe.channels))
        result += wave[:, None] * np.cos(np.pi / 2 * np.minimum(distance, 1))
    return result


def walks(**values):
    """Lengths and amplitudes of one voice: a row a waveform, a column a breakpoint."""
    recipe = Gendy(**{"voices": 1, "seed": 1, "fade": 0, "keep_dc": True, "points": 5, **values})
    table, points = events(recipe), int(recipe.points[0].constant())
    rows = slice(points, (len(table["start"]) // points - 1) * points)
    lengths = (table["duration"][rows] * recipe.sr).reshape(-1, points)
    return lengths, table["amplitude"][rows].reshape(-1, points) / recipe.score().gain


@pytest.mark.parametrize(
    "values",
    [
        {"duration": 0.3, "voices": 1},
        {"duration": 4, "field": 0.3, "order": 1},
        {"duration": 4, "fractional": True, "channels": 2},
        {"duration": 130, "voices": 2, "freq": "200:400"},
        {"duration": 5, "voices": 1, "points": 2, "freq": "0.5:0.6"},
        {"duration": 2, "preset": "microsound-1"},
        *[
            {"duration": 2, "channels": 3, "space": space}
            for space in ("delay", "seeds", "amplitudes", "panning")
        ],
    ],
    ids=str,
)
def test_audio_is_the_breakpoints_joined_by_lines(engine, values):
    recipe = Gendy(seed=2, keep_dc=True, **values)
    audio = Take(recipe, engine=engine).audio
    assert rms(audio) > 0.01
    assert np.abs(audio - interpolated(recipe, len(audio))).max() < 1e-4


@pytest.mark.parametrize(
    ("points", "samples", "hertz"), [(16, 1, 2756.25), (13, 8, 424.04), (51, 19, 45.51)]
)
def test_equal_barriers_give_a_fixed_pitch(points, samples, hertz):
    recipe = Gendy(
        voices=1, points=points, segment=samples, amp_primary="0.02%", duration=3, seed=1
    )
    assert cents(peak_frequency(Take(recipe).audio, 44100), hertz) < 1


def test_the_cluster_has_the_periods_of_gendy3s_fourteen_fixed_voices():
    table = events(Gendy(preset="cluster", activity=1, duration=0.5, seed=1))
    periods = [44100 / np.median(table["frequency"][table["voice"] == n + 1]) for n in range(14)]
    hoffmann = [16, 24, 39, 40, 90, 96, 104, 130, 221, 247, 360, 520, 969, 1160]
    assert sorted(periods) == pytest.approx(hoffmann)


def test_an_exact_pitch():
    recipe = Gendy(voices=1, pitch="A4+30c", amp_primary="0.02%", duration=2, seed=1)
    assert cents(peak_frequency(Take(recipe).audio, 44100, 447), 440 * 2 ** (30 / 1200)) < 1


def test_the_papers_example_of_barriers():
    lengths, _ = walks(points=3, freq="368:735", time_step="50%", order=1, duration=2)
    assert (lengths.min().round(6), lengths.max().round(6)) == (20, 40)


@given(
    order=st.sampled_from([1, 2]),
    law=st.sampled_from(list(laws.WIDTHS)),
    low=st.integers(1, 30),
    width=st.integers(0, 30),
    size=st.floats(0.001, 5000),
    limit=st.floats(0.01, 1),
)
def test_no_walk_leaves_its_barriers(order, law, low, width, size, limit):
    values = {}
    for walk in ("time", "amp") if width else ("amp",):
        values |= {f"{walk}_step": size, f"{walk}_law": law}
        values |= {f"{walk}_primary": size} if order == 2 else {}
    lengths, amplitudes = walks(
        order=order,
        segment=(low, low + width),
        amplitude=limit,
        duration=0.2,
        **values,
    )
    assert low - 1e-6 < lengths.min() <= lengths.max() < low + width + 1e-6
    assert np.abs(amplitudes).max() < limit + 1e-4


def test_only_the_second_order_gravitates_to_its_barriers():
    def near(**values):
        return np.mean(np.abs(walks(duration=60, **values)[1]) > 0.8)

    assert near(order=1, amp_step="10%") == pytest.approx(0.2, abs=0.04)
    assert near(order=2) > 0.6


def test_a_ratio_is_a_share_of_the_space():
    common = {"segment": "20:40", "duration": 1, "amplitude": 0.5}
    by_ratio = walks(time_primary="50%", time_step="10%", amp_primary="10%", **common)
    by_number = walks(time_primary=10, time_step=2, amp_primary=0.1, **common)
    assert np.allclose(by_ratio, by_number)


def _signed(law):
    return lambda x: 0.5 + np.sign(x) * law.cdf(np.abs(x)) / 2


@pytest.mark.parametrize(
    ("law", "cdf"),
    [
        ("uniform", stats.uniform(-1, 2).cdf),
        ("gaussian", stats.norm.cdf),
        ("cauchy", stats.cauchy.cdf),
        ("logistic", stats.logistic.cdf),
        ("hyperbolic", stats.hypsecant.cdf),
        ("arcsine", _signed(stats.arcsine)),
        ("exponential", _signed(stats.expon)),
    ],
)
def test_each_law_fits_its_distribution_and_moves_the_walk(law, cdf):
    assert stats.kstest(laws.draw(law, Chance(1), 20_000), cdf).pvalue > 0.01
    _, amplitudes = walks(order=1, amp_law=f"{law}:0.05", amp_step=0.4, duration=20)
    steps = np.diff(amplitudes, axis=0)[np.abs(amplitudes[:-1]) < 0.6] / 0.02
    assert stats.kstest(steps, cdf).statistic < 0.04


def test_poisson_steps():
    steps = laws.draw("poisson", Chance(1), 50_000)
    shares = np.bincount(np.abs(steps).astype(int))[:6] / len(steps)
    assert np.allclose(shares, stats.poisson(2).pmf(range(6)), atol=0.006)
    assert abs(steps.mean()) < 0.03


def _sounding(recipe):
    from xencs.models.gendy.fields import sections

    return [
        [rows / recipe.sr for rows in s.sounding]
        for s in sections(recipe, recipe.parts(), Chance(1))
    ]


def test_fields_are_exponential_and_silent_by_bernoulli_trials():
    ((rows,),) = _sounding(Gendy(voices=1, duration=2000, field=0.5, activity=0.3))
    lengths = rows[:, 1] - rows[:, 0]
    assert lengths.sum() / 2000 == pytest.approx(0.3, abs=0.03)
    # A geometric number of exponential fields in a row is exponential too.
    assert stats.kstest(lengths, stats.expon(scale=0.5 / 0.7).cdf).pvalue > 0.01


def test_a_section_lasts_as_long_as_its_longest_voice_and_the_next_follows():
    section = {"field": "cycle(1, 1), cycle(2, 1)", "field_count": 3, "voices": 2, "activity": 1}
    recipe = Gendy(sections=[section, {"duration": 2, "voices": 1}], keep_dc=True)
    first, second = _sounding(recipe)
    assert [rows.tolist() for rows in first + second] == [[[0, 3]], [[0, 5]], [[5, 7]]]


def test_fields_do_not_click_and_dc_is_removed():
    slow = {"voices": 1, "points": 4, "segment": 200, "field": 0.2, "duration": 6, "seed": 3}
    recipe = Gendy(keep_dc=True, **slow)
    audio = mono(Take(recipe).audio)
    assert (audio == 0).mean() > 0.1
    steepest = 2 * recipe.score().gain / 200
    assert np.abs(np.diff(audio)).max() < 1.5 * steepest
    stuck = {"voices": 1, "points": 3, "shape": "square", "amp_step": 0, "duration": 3, "seed": 1}
    assert abs(Take(Gendy(keep_dc=True, **stuck)).audio.mean()) > 0.01
    assert abs(Take(Gendy(**stuck)).audio.mean()) < 1e-4


def test_streams_move_the_parameters():
    recipe = Gendy(voices=1, freq="line(100, 800):line(100, 800)", points="line(4, 8)", duration=4)
    table = events(recipe.with_(fractional=True, seed=1))
    assert np.allclose(table["frequency"][9:-9], 100 + 175 * table["start"][9:-9], rtol=0.04)
    assert (table["point"][:99].max(), table["point"][-99:].max()) == (4, 8)


def test_spaces():
    def stereo(space):
        return Take(Gendy(voices=1, duration=4, channels=2, space=space, seed=4)).audio.T

    left, right = stereo("delay")
    assert np.allclose(left[:-4410], right[4410:], atol=1e-3)
    assert abs(np.corrcoef(stereo("seeds"))[0, 1]) < 0.2
    table = events(Gendy(voices=1, duration=4, channels=2, space="amplitudes", seed=4))
    one, other = (table["pan"] == pan for pan in (0, 1))
    assert np.array_equal(table["start"][one], table["start"][other])
    assert abs(np.corrcoef(table["amplitude"][one], table["amplitude"][other])[0, 1]) < 0.5


def test_each_waveform_lies_in_the_band_that_was_picked():
    lengths, _ = walks(generators=3, freq="100:800", pick="3, 1, 1, 2", fractional=True, duration=1)
    octaves = np.floor(np.log2(44100 / 5 / lengths / 100))
    # The helper drops the first waveform.
    assert (octaves == np.resize([0, 0, 1, 2], len(octaves))[:, None]).all()


def test_concatenation_by_a_markov_chain():
    chain = "markov([1, 2], [[0, 1], [1, 0]])"
    lengths, _ = walks(generators=2, segment="10:90", pick=chain, fractional=True, duration=1)
    assert (np.diff(lengths[:, 0] > 30)).all()


def test_cores_and_block_sizes_change_nothing(monkeypatch):
    recipe = Gendy(duration=125, voices=2, field=3, seed=5)
    audio = Take(recipe).audio
    monkeypatch.setenv("XENCS_CORES", "1")
    assert np.array_equal(Take(recipe).audio, audio)
    monkeypatch.setattr(voice, "WINDOW", 333)
    monkeypatch.setattr(voice, "_BURST", 1000)
    monkeypatch.setattr("xencs.models.gendy.recipe.COARSE", 441)
    assert np.abs(Take(recipe).audio - audio).max() < 1e-6


@pytest.mark.parametrize(("duration", "files"), [(1, 1), (20, 2)])
def test_the_csd_plays_in_stock_csound_after_a_move(engine, stock, duration, files):
    take = Take(Gendy(duration=duration, channels=2, seed=1), engine=engine)
    assert len(take.save("here/take.csd")) == files
    shutil.move("here", "there")
    assert np.abs(stock("there/take.csd") - take.audio).max() < 1e-6


@pytest.mark.parametrize("order", [1, 2])
def test_the_csound_opcode_has_the_same_statistics(engine, order):
    def profile(walk):
        recipe = Gendy(voices=1, points=6, segment="10:30", order=order, walk=walk, keep_dc=True)
        take = Take(
            recipe.with_(amp_step="20%", time_step="20%", duration=8, seed=1), engine=engine
        )
        audio = mono(take.audio)[500:-500].astype(float)
        corners = np.flatnonzero(np.abs(np.diff(audio, 2)) > 1e-6) + 1
        return np.diff(corners).mean(), np.diff(corners).std(), audio[corners].std(), take.csd

    *ours, _ = profile("python")
    *theirs, text = profile("csound")
    assert theirs == pytest.approx(ours, rel=0.08)
    assert "opcode Gendy" in text and len(text) < 9000


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("--freq 400:200", "reversed"),
        ("--freq 200:9000 --points 12", "the highest is 3675 Hz"),
        ("--freq nan:400", "nan"),
        ("--duration -1", "at least"),
        ("--duration nan", "not a time"),
        ("--field -2", "at least"),
        ("--space delay", "2 channels"),
        ("--walk csound --freq line(100,200):400", "made in Python"),
        ("--duration 4h --voices 64 --freq 3000", "past the limit"),
    ],
)
def test_bad_input(refused, line, words):
    assert words in refused(f"gendy {line}")

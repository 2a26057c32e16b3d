import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from xencs import InputError, Interval, Pitch, Stream, streams
from xencs.theory.chance import Chance
from xencs.theory.streams.core import Draw

EXAMPLES = [
    "line(0, 1:2, 5)",
    "sweep(1, 2:3, 9)",
    "sine(0, walk(1, 2), 0.3)",
    "hold(0:1, 100ms)",
    "mask(line(0, 1), 3, of=arcsine(0, 1))",
    "gaussian(C4, 2) + cauchy(0, 1) * logistic(0, 1) - hyperbolic(0, 1)",
    "exponential(2) / (1 + poisson(3))",
    "walk(0, 10, step=3, order=2, law=cauchy)",
    "cycle(1, shuffle(2, 3, 4), oscillate(5, 6, 7), wander(8, 9, 10))",
    "choose([1, 2], weights=[1, 3])",
    "markov([1, 2], [[0, 1], [1, 1]])",
    "sieve('3@0|4@1', 0, line(1, 9), select=shuffle)",
    "points(psappha) * widths('5@0|7@1', 0.5)",
]


def values(text, count):
    return Stream.read(text).values(count).tolist()


@pytest.mark.parametrize("text", EXAMPLES)
def test_a_stream_reads_the_same_in_pieces_and_from_its_text(text):
    stream, times = Stream.read(text), np.linspace(0, 1, 200)
    assert Stream.read(str(stream)) == stream
    reader = stream.open(Draw(Chance(0), 1))
    pieces = np.concatenate([reader(part) for part in np.split(times, [1, 1, 8, 90])])
    assert pieces == pytest.approx(stream.values(200))
    assert np.ptp(pieces) > 0


def test_the_five_selection_methods():
    assert values("cycle(1, 2, 3)", 5) == [1, 2, 3, 1, 2]
    assert values("oscillate(1, 2, 3)", 6) == [1, 2, 3, 2, 1, 2]
    rounds = np.reshape(values("shuffle(1, 2, 3, 4)", 400), (100, 4))
    assert (np.sort(rounds) == [1, 2, 3, 4]).all() and len(np.unique(rounds, axis=0)) > 18
    assert set(np.diff(values("wander(1, 2, 3, 4)", 400))) == {-1, 1}
    assert np.mean(values("choose([0, 1], weights=[1, 3])", 4000)) == pytest.approx(0.75, abs=0.03)


def test_value_sieve_under_a_mask():
    assert values("sieve('3@2', 0, 12, length=13)", 5) == pytest.approx([2, 5, 8, 11, 2])
    found = np.array(values("sieve(psappha, line(0, 10), line(1, 12), select=choose)", 500))
    share = (found - np.linspace(0, 10, 500)) / np.linspace(1, 2, 500) * 39
    assert np.allclose(share, np.rint(share)) and 2 not in np.rint(share)


@pytest.mark.parametrize(
    ("text", "law"),
    [
        ("2:5", stats.uniform(2, 3)),
        ("gaussian(1, 2)", stats.norm(1, 2)),
        ("cauchy(1, 2)", stats.cauchy(1, 2)),
        ("logistic(1, 2)", stats.logistic(1, 2)),
        ("hyperbolic(1, 2)", stats.hypsecant(1, 2)),
        ("arcsine(1, 3)", stats.arcsine(1, 2)),
        ("exponential(2)", stats.expon(0, 2)),
    ],
)
def test_distributions(text, law):
    assert stats.kstest(values(text, 5000), law.cdf).pvalue > 0.005


def test_python_and_text_agree():
    assert streams.walk("C3", streams.line("C4", "C6")) + 1 == Stream.read("walk(C3,line(C4,C6))+1")


@given(st.lists(st.sampled_from([*"()[],:+-*/='\"", "1", "C4", "walk", "line", "sieve", "x"])))
def test_garbage_is_read_or_refused(words):
    try:
        assert np.isfinite(Stream.read("".join(words)).values(3)).all()
    except InputError as error:
        assert str(error)


def test_pitches_and_intervals():
    assert {Pitch.read(text) for text in ("E-4", "Eb4", "e♭4", 63)} == {Pitch.of(63)}
    assert Pitch.read("440Hz").midi == 69 and Pitch.read("F#5+25c").midi == 78.25
    assert str(Pitch.read("C#4") + Interval.read("A4")) == "F##4"
    assert str(Pitch.read("Gb4") - Pitch.read("C4")) == "d5"
    with pytest.raises(InputError, match="write Hz after a frequency"):
        Pitch.read(440)


def test_a_sweep_takes_as_long_over_each_octave_and_cannot_pass_0():
    read = Draw(Chance(1), 4).open(Stream.read("sweep([100, 800, 400], times=[0, 3, 4])"))
    assert read(np.arange(6.0)) == pytest.approx([100, 200, 400, 800, 400, 400])
    for text in ("sweep(0, 1)", "sweep(1, 0)"):
        with pytest.raises(InputError, match="above 0"):
            values(text, 3)

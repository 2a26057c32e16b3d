# Made by docs/update.py.
from typing import Any, Literal

from xencs.theory.streams.core import Stream as Stream

def line(values: Any, *more: Any, times: Any = None) -> Stream:
    """An envelope: straight lines through the values, spread over the length or at `times`."""

def sweep(values: Any, *more: Any, times: Any = None) -> Stream:
    """Like `line`, but by equal ratios: a frequency takes as long over each octave."""

def sine(low: Any, high: Any, period: Any, phase: float | str = 0) -> Stream:
    """A wave from `low` to `high` and back every `period` seconds."""

def hold(of: Any, seconds: Any) -> Stream:
    """Keeps each value of another stream for a time."""

def mask(low: Any, high: Any, of: Any = "uniform(0, 1)") -> Stream:
    """A tendency mask: a stream between 0 and 1, stretched between two moving bounds."""

def layer(name: Any, column: Any = "pitch") -> Stream:
    """In a piece: the pitch, or another column, of the latest event in another layer."""

def uniform(low: Any, high: Any) -> Stream:
    """Any value between the two, all equally likely. LO:HI is short for it."""

def gaussian(centre: Any, width: Any) -> Stream:
    """The normal law; `width` is the standard deviation."""

def cauchy(centre: Any, width: Any) -> Stream:
    """Half the values within `width` of the centre, and a few very far from it."""

def logistic(centre: Any, width: Any) -> Stream:
    """The logistic law."""

def hyperbolic(centre: Any, width: Any) -> Stream:
    """Xenakis's hyperbolic cosine law."""

def arcsine(low: Any, high: Any) -> Stream:
    """Values between the two that crowd towards both."""

def exponential(mean: Any) -> Stream:
    """The gaps between events that fall by pure chance."""

def poisson(mean: Any) -> Stream:
    """Whole numbers by Poisson's law, with a mean of up to 500."""

def walk(
    low: Any,
    high: Any,
    step: Any = None,
    order: int | str = 1,
    law: Literal[
        "uniform",
        "gaussian",
        "cauchy",
        "logistic",
        "hyperbolic",
        "arcsine",
        "exponential",
        "poisson",
    ]
    | str = "uniform",
    speed: Any = None,
    pull: float | str = 0,
    barriers: Literal["elastic", "turning"] | str = "elastic",
    start: Any = None,
) -> Stream:
    """A random walk between elastic barriers, by steps of at most `step` (a tenth of the room).

    In a second-order walk the steps move its speed, which stays within `speed` (three steps).
    `pull` is an elastic force towards the middle. Barriers that are `turning` reverse its speed.
    """

def cycle(values: Any, *more: Any) -> Stream:
    """The values in order, round and round. A plain list is short for it."""

def oscillate(values: Any, *more: Any) -> Stream:
    """The values forwards, then backwards."""

def choose(values: Any, *more: Any, weights: Any = None) -> Stream:
    """Any of the values, evenly or by `weights`."""

def shuffle(values: Any, *more: Any) -> Stream:
    """Every value once, in random order, and then again in another."""

def wander(values: Any, *more: Any) -> Stream:
    """A step up or down the list each time, turning back at its ends."""

def markov(values: Any, *more: Any, rows: Any) -> Stream:
    """A Markov chain from the first value. Row i weighs what may follow value i."""

def alea(low: int | str, high: int | str) -> Stream:
    """SSP: any whole number from `low` to `high`."""

def series(low: int | str, high: int | str) -> Stream:
    """SSP: the whole numbers from `low` to `high`, none again until all have come."""

def ratio(values: Any, *more: Any, counts: Any) -> Stream:
    """SSP: a series in which each value comes its count of times."""

def group(of: Any, size: Any) -> Stream:
    """SSP: each value of another stream, `size` times in a row (at least once)."""

def tendency(low: Any, high: Any) -> Stream:
    """SSP: any whole number between two moving bounds, both included."""

def sequence(values: Any, *more: Any) -> Stream:
    """SSP: the values as they are written out, like `cycle`."""

def circle(period: Any, start: float | str = 0) -> Stream:
    """An azimuth that turns left once every `period` seconds; right, if that is below 0."""

def spiral(period: Any, first: float | str = 0, last: float | str = 90) -> Stream:
    """A circle whose elevation goes from `first` to `last` over the length."""

def roam(speed: float | str = 45, lowest: float | str = 0) -> Stream:
    """A random walk on the sphere, at `speed` degrees a second, that keeps above `lowest`."""

def sieve(
    formula: Any,
    low: Any = 0,
    high: Any = 1,
    length: int | str | None = None,
    select: Literal["cycle", "oscillate", "choose", "shuffle", "wander"] | str = "cycle",
) -> Stream:
    """Ariza's valueSieve: the unit segment, read by `select`, under a tendency mask."""

def points(
    formula: Any,
    length: int | str | None = None,
    select: Literal["cycle", "oscillate", "choose", "shuffle", "wander"] | str = "cycle",
) -> Stream:
    """1 for each point and 0 for each slot: a gate."""

def widths(
    formula: Any,
    unit: Any = 1,
    length: int | str | None = None,
    select: Literal["cycle", "oscillate", "choose", "shuffle", "wander"] | str = "cycle",
) -> Stream:
    """The distances from point to point, times `unit`: durations, or intervals."""

def quantise(of: Any, scale: Any, tonic: Any = "C4") -> Stream:
    """The scale's nearest pitch to each value of another stream."""

def degrees(of: Any, scale: Any, tonic: Any = "C4") -> Stream:
    """The pitches of the degrees that another stream gives, from 1."""

def knet(
    set: Any, u: Any = None, j: Any = None, bass: Any = None, near: Any = "F#4", graph: Any = None
) -> Stream:
    """The members of each set along an endless K-net path, in the octave around `near`."""

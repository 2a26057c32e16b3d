"""Where lines and pages may end, or must. LilyPond chooses. Widths are in staff spaces."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby, pairwise

from xencs.formats.engraving.ly.music import Music
from xencs.formats.engraving.ly.notes import Event
from xencs.score.bars import QUARTER

_BAR, _ATTACK = 4, 3.4
"""Usual widths."""
_CROWDED = 0.6
"""With its dynamics, a bar that seems to take this share of a line may need more than all of it."""
_LEAST_BEAT, _STEMLESS, _CLEF = 12, 2.4, 8
_STEP = 3.2
"""The width that LilyPond gives to the unit of its proportional spacing."""
_TO_TURN, _AT_EASE = 1, 3
"""Seconds: the least in which a page can be turned, and plenty."""
_TURN, _NO_TIME = 10, 150
"""Penalties: for a turn; and for no rest, where one was near."""
_TIGHT = 1.1
"""Times its usual load that a page can be made to hold."""
TITLE_PAGE: Event = (0, 0, "% After a title page.")
_OFFERS = 30
"""Of turns without a rest, in two pages. Each takes time to try."""


def _penalty(seconds: float) -> float:
    return _TURN + max(_AT_EASE - seconds, 0) ** 2


def turns(
    seconds: Sequence[float], widths: Sequence[float], spread: float
) -> Iterator[tuple[int, float]]:
    """Bars and penalties, given the rest before each bar, its width, and what two pages hold.

    Where the music has no rest for longer than that, a turn without one must come cheap, or
    LilyPond would crush the notes together to avoid it.

    Bar 0 is among them if the music needs two pages up to its first rest, and so a title page.

    >>> list(turns([0, 0, 3, 0, 0, 0, 0], [10] * 7, 40))
    [(1, 169), (2, 10), (3, 19), (4, 19), (5, 19), (6, 19)]
    """
    places = list(accumulate(widths, initial=0))
    rests = [n for n, time in enumerate(seconds) if n and time >= _TO_TURN and widths[n]]
    for first, end in pairwise([0, *rests, len(seconds)]):
        pages = 2 * (places[end] - places[first]) / spread
        is_needed = pages > 2 * _TIGHT
        if first or (pages > _TIGHT and not is_needed):
            yield first, _penalty(seconds[first])
        bars = (number for number in range(first + 1, end) if widths[number])
        for _, near in groupby(bars, lambda number: places[number] * _OFFERS // spread):
            best = max(near, key=seconds.__getitem__)
            yield best, _penalty(seconds[best]) + _NO_TIME * (not is_needed)


def _stemless_passages(music: Music) -> list[range]:
    """With the silent bars between, unless those are in a multi-bar rest."""
    found = list[range]()
    for number in sorted(music.stemless):
        between = range(found[-1].stop, number) if found else ()
        if found and not any(music.attacks[each] or each in music.unseen for each in between):
            found[-1] = range(found[-1].start, number + 1)
        else:
            found.append(range(number, number + 1))
    return found


def _line_starts(music: Music, passage: range, width: float) -> range:
    """Space is time only if all lines have as many beats. They have whole bars if they can."""
    counts = Counter(music.beats.index(tick) for n in passage for tick in music.attacks[n])
    crowded = sorted(counts.values())[len(counts) * 9 // 10]
    fitting = max(int((width - _CLEF) / max(_STEMLESS * crowded, _LEAST_BEAT)), 1)
    first, last = music.bars[passage[0]].beats, music.bars[passage[-1]].beats
    return range(first.start, last.stop, fitting // len(first) * len(first) or fitting)


def _of_stemless(music: Music, passage: range, starts: range, width: float) -> Iterator[Event]:
    """The last line is not stretched, so the spacing must by itself nearly fill the others."""
    beat = music.beats.beats[starts.start]
    steps = (width - _CLEF) / _STEP / starts.step * 4 * QUARTER / beat.length
    yield beat.start, 0, f"\\spaceTime #{max(int(steps), 1)}"
    for number in passage:
        for place, index in enumerate(music.bars[number].beats):
            end = "\\break" if index in starts else "\\noBreak"
            yield music.beats.beats[index].start, 0, "\\tick " * bool(place) + end * bool(index)
    yield music.bars[passage[-1]].end, 0, "\\measured"


def breaks(music: Music, width: float, lines: int, rests: Sequence[float]) -> Iterator[Event]:
    """For pages of so many `lines`. `rests` are the seconds before each bar, if turns matter."""
    widths = [_BAR + _ATTACK * len(ticks) for ticks in music.attacks]
    widths = [0 if number in music.unseen else each for number, each in enumerate(widths)]
    stemless = set[int]()
    for passage in _stemless_passages(music):
        starts = _line_starts(music, passage, width)
        yield from _of_stemless(music, passage, starts, width)
        stemless.update(passage)
        since = 0
        for number in passage:
            # The width is given to the bars that begin lines, so that only they are offered.
            if (beats := music.bars[number].beats).start in starts:
                since = number
            widths[number] = 0
            widths[since] += width * len(beats) / starts.step
    for number, bar in enumerate(music.bars):
        if widths[number] > width * _CROWDED and number not in stemless:
            yield from ((music.beats.beats[n].start, 0, "\\mayBreak") for n in bar.beats[1:])
    for number, penalty in turns(rests, widths, 2 * width * lines) if rests else ():
        yield (music.bars[number].start, 0, f"\\mayTurn #{penalty:.1f}") if number else TITLE_PAGE

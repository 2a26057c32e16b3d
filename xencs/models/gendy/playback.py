"""Breakpoints as pages for Csound to play, and as events to export."""

from collections import deque
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from xencs.base.arrays import Array, Columns, Floats
from xencs.base.cores import cores
from xencs.models.gendy.fields import Section
from xencs.models.gendy.voice import Run, Voice
from xencs.score import Page
from xencs.score.panning import pan_gains

FULL = 32767
"""Amplitudes and lengths are stored as 16-bit integers."""
PAGE = 2**17
"""The most samples in a page. The loop of tape that Csound draws on holds twice as many."""
DELAY = 0.1
"""Seconds between the two runs of GENDY3."""


def voices(section: Section) -> list[Voice]:
    recipe = section.recipe
    seeds = range(recipe.channels if recipe.space == "seeds" else 1)
    return [Voice(section, number, channel) for number in range(recipe.voices) for channel in seeds]


def level(section: Section) -> float:
    """A voice's share of a channel, such that all sections are about as loud."""
    recipe = section.recipe
    copies = 1 if recipe.space in ("spread", "panning") else recipe.channels
    return round(float((recipe.voices * copies) ** -0.5), 4)


def outlets(voice: Voice) -> list[tuple[float, int]]:
    """The position and the delay in samples of each of a voice's tracks."""
    recipe = voice.section.recipe
    if recipe.space == "spread":
        return [(round(0.5 + ((voice.number + 0.5) / recipe.voices - 0.5) * recipe.spread, 3), 0)]
    lag = round(DELAY * recipe.sr) if recipe.space == "delay" else 0
    channels = [voice.channel] if recipe.space == "seeds" else range(recipe.channels)
    return [(round(channel / (recipe.channels - 1), 6), channel * lag) for channel in channels]


def _tracks(voice: Voice, run: Run) -> Iterator[tuple[Floats, Floats, float]]:
    """Times, amplitudes in 16-bit units, and a position."""
    recipe, rows = voice.section.recipe, run.values
    if recipe.space == "panning":
        rows = rows[0] * pan_gains(rows[1], recipe.channels).T
    for index, (pan, delay) in enumerate(outlets(voice)):
        yield (
            run.times + delay if delay else run.times,
            np.rint(rows[index % len(rows)] * FULL),
            pan,
        )


def _on_samples(times: Floats, amplitudes: Floats) -> tuple[Floats, Floats]:
    """Breakpoints on whole samples, and not too far apart, that give just the same samples."""
    first, last = np.ceil(times[0]), np.ceil(times[-1])
    marks = np.zeros(int(last - first) + 1, bool)
    marks[(np.ceil(times) - first).astype(np.int64)] = True
    marks[(times[1:] - first).astype(np.int64)] = True
    marks[::FULL] = True
    # The last mark belongs to the next page. With one just before it, its value is never heard.
    marks[-2:] = True
    knots = np.flatnonzero(marks) + first
    return knots, np.rint(np.interp(knots, times, amplitudes))


def _pages(voice: Voice, block: int) -> Iterator[list[Page]]:
    for run in voice.runs():
        pages = []
        for times, amplitudes, pan in _tracks(voice, run):
            lengths = np.diff(times)
            if not voice.whole or lengths.max() > FULL:
                times, amplitudes = _on_samples(times, amplitudes)
                lengths = np.diff(times)
            first, last = 0, 0
            while last < len(lengths):
                first, last = last, int(np.searchsorted(times, times[last] + PAGE, "right")) - 1
                values = np.empty(2 * (last - first) + 1, np.int16)
                values[::2], values[1::2] = amplitudes[first : last + 1], lengths[first:last]
                start, skip = divmod(int(times[first]), block)
                length = -(-int(times[last]) // block) - start
                fields = (skip, level(voice.section), pan)
                pages.append(Page(start * block, length * block, values, fields))
        yield pages


def _events(voice: Voice, section: int) -> Iterator[Columns]:
    sr, is_open = voice.section.recipe.sr, False
    ends = set(voice.section.sounding[voice.number][:, 1].tolist())
    for run in voice.runs():
        # A run's last breakpoint opens the next run, unless it closes the field.
        is_open = run.times[-1] not in ends
        lengths = np.diff(run.times, append=run.times[-1])
        cycle = np.cumsum(run.points == 0)
        periods, sizes = np.bincount(cycle, lengths), np.bincount(cycle)
        # A waveform cut short takes the period of the nearest whole one.
        inner = np.clip(cycle, cycle[0] + (run.points[0] > 0), cycle[-1] - 1 - (not is_open))
        inner = np.where((inner >= cycle[0]) & (sizes[inner] > 0), inner, cycle)
        for times, amplitudes, pan in _tracks(voice, run):
            columns: dict[str, Array] = {
                "start": times / sr,
                "duration": lengths / sr,
                "frequency": sr / np.maximum(periods[inner], 2),
                "amplitude": amplitudes * level(voice.section) / FULL,
                "section": np.full(len(times), section),
                "voice": np.full(len(times), voice.number + 1),
                "point": run.points + 1,
                "pan": np.full(len(times), pan),
            }
            yield {name: column[: len(times) - is_open] for name, column in columns.items()}


@dataclass(frozen=True, slots=True)
class Playback:
    sections: list[Section]
    only: int | None = None
    """The number of the one voice that is played."""

    def pages(self, block: int) -> Iterator[Page]:
        """The voices take turns, on all cores, so that the pages' order is always the same."""
        with ThreadPoolExecutor(cores()) as pool:
            for section in self.sections:
                played = (v for v in voices(section) if self.only in (None, v.number))
                sources = [_pages(voice, block) for voice in played]
                waiting = deque((source, pool.submit(next, source, None)) for source in sources)
                while waiting:
                    source, future = waiting.popleft()
                    if (pages := future.result()) is not None:
                        waiting.append((source, pool.submit(next, source, None)))
                        yield from pages

    def events(self) -> Iterator[Columns]:
        for number, section in enumerate(self.sections, 1):
            for voice in voices(section):
                yield from _events(voice, number)

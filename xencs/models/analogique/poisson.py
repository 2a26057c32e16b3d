"""Every grain chosen here: Poisson onsets, true phons, and a place among the loudspeakers."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from xencs.base.arrays import Columns, Floats, Ints
from xencs.composing.places import Place, Places
from xencs.models.analogique.cloud import Cloud
from xencs.models.analogique.phons import sound_pressure
from xencs.score import COARSE, Listing, Page, Part, Score, Synthesis
from xencs.score.figure import Route
from xencs.score.panning import pan_gains
from xencs.score.sources import whole_blocks
from xencs.theory.chance import Chance
from xencs.theory.pitch import hertz, midi_number

_BATCH = 16384
_FAINT = 1e-6


def pressure(frequency: Floats, phons: Floats) -> Floats:
    return 10 ** (sound_pressure(frequency, phons) / 20)


@dataclass(frozen=True, slots=True)
class Grains:
    cloud: Cloud
    channels: int
    spread: float
    chance: Chance
    tune: Callable[[Floats], Floats] | None = None
    places: Places | None = None
    by_cell: bool = False
    """Whether the grains of one cell in one screen share a place."""

    def _placer(self, places: Places) -> Callable[[Floats, Floats, Ints, Ints], Place]:
        """Given grains' starts, pans, screens and cells."""
        read, cloud = places.of_events(), self.cloud
        if not self.by_cell:
            return lambda start, pan, screen, cell: read(start).beside(pan)
        size = cloud.cell_table()[1].shape[1]
        pans = 0.5 + (np.tile(np.arange(size) + 0.5, len(cloud.starts)) / size - 0.5) * self.spread
        cells = read(np.repeat(cloud.starts / cloud.sr, size)).beside(pans)
        return lambda start, pan, screen, cell: Place(*(c[screen * size + cell] for c in cells))

    def gains(self, events: Columns) -> Floats:
        """By grain and channel."""
        if not self.places:
            return pan_gains(events["pan"], self.channels)
        return self.places.event_gains(events["azimuth"], events["elevation"], events["distance"])

    def in_hall(self, places: Places) -> "Grains":
        grains = replace(self, channels=places.played_channels, places=places)

        places.routes.append(grains._routes)
        return grains

    def _routes(self) -> Iterator[Route]:
        step = math.ceil(self.cloud.ends[-1] / self.cloud.sr / 4)
        for events in self.events():
            keys = ("start", "azimuth", "elevation", "distance")
            start, azimuth, elevation, distance = (events[key][::step] for key in keys)
            yield Route("grains", start, azimuth, elevation, distance, is_line=False)

    def events(self) -> Iterator[Columns]:
        """The grains in order of time, a batch at once.

        One unit-rate Poisson process is stretched over the screens by their total densities, and
        each point given to a cell by that cell's share: the same as a process for each cell.
        """
        cloud, chance = self.cloud, self.chance.child()
        regions, density = cloud.cell_table()
        shares, states = np.cumsum(density, axis=1), cloud.states()
        rates = shares[states, -1] / cloud.sr
        expected = np.concatenate([[0], np.cumsum(rates * (cloud.ends - cloud.starts))])
        bands, levels = np.array(cloud.screens.frequency), np.array(cloud.screens.intensity)
        letters = np.array(list(cloud.protocol))
        full_scale = cloud.expected_peak(pressure)
        spread = self.spread if self.channels > 1 else 0
        placer = self._placer(self.places) if self.places else None
        reached, last = 0.0, -1
        while reached < expected[-1]:
            draws = chance.uniform(5 * _BATCH).reshape(_BATCH, 5)
            points = reached - np.cumsum(np.log(draws[:, 0]))
            reached = points[-1]
            points = points[points < expected[-1]]
            if not len(points):
                return
            _, which, where, how_loud, side = draws[: len(points)].T
            screen = np.searchsorted(expected, points, side="right") - 1
            onset = cloud.starts[screen] + ((points - expected[screen]) / rates[screen]).astype(int)
            # A generator starts one grain a sample, so a grain that meets another waits for it.
            count = np.arange(len(onset))
            onset = np.maximum.accumulate(np.maximum(onset - count, last + 1)) + count
            last = onset[-1]
            share = shares[states[screen]]
            cell = (share < (which * share[:, -1])[:, None]).sum(axis=1)
            low, high = bands[regions[states[screen], cell, 0]].T
            soft, loud = levels[regions[states[screen], cell, 1]].T
            frequency = np.round(low + (high - low) * where, 2)
            if self.tune:
                tuned = hertz(self.tune(midi_number(frequency))).round(3)
                frequency = np.where(tuned < cloud.sr / 2, tuned, frequency)
            phons = np.round(soft + (loud - soft) * how_loud, 2)
            events = {
                "start": onset / cloud.sr,
                "duration": np.full(len(onset), cloud.grain_length),
                "frequency": frequency,
                "amplitude": np.round(pressure(frequency, phons) / full_scale, 7),
                "phons": phons,
                "pan": np.round(0.5 + (side - 0.5) * spread, 4),
                "screen": letters[screen],
                "cell": cell + 1,
            }
            if placer:
                events |= placer(events["start"], events["pan"], screen, cell).columns()
            yield events

    def pages(self, block: int) -> Iterator[Page]:
        """Up to two seconds of one channel's grains each, ringing on past the page's end."""
        cloud = self.cloud
        size = whole_blocks(2 * cloud.sr, block)
        ring = whole_blocks(int(cloud.grain_length * cloud.sr + 2), block)
        for events in self.events():
            onsets = np.rint(events["start"] * cloud.sr).astype(np.int64)
            for channel, gains in enumerate(self.gains(events).T):
                heard = np.flatnonzero(np.abs(gains) > (_FAINT if self.places else 0))
                own, amplitude = (
                    onsets[heard],
                    np.round(events["amplitude"][heard] * gains[heard], 7),
                )
                rows = np.column_stack([own, events["frequency"][heard], amplitude])
                # See grains.orc for why a grain at the start of a block opens a page.
                cuts = np.flatnonzero((np.diff(own // size) > 0) | (own[1:] % block == 0)) + 1
                for page in np.split(rows, cuts) if len(rows) else ():
                    start = int(page[0, 0]) // block * block
                    page[:, 0] -= start
                    length = whole_blocks(int(page[-1, 0]), block) + ring
                    yield Page(start, length, page.astype(np.float32).ravel(), (channel + 1,))


def sound(grains: Grains) -> Score:
    cloud = grains.cloud
    part = Part("grains", "Grains", fields=("channel",), pages=grains.pages, listing=grains.events)
    # The last grains ring out; whole twentieths of a second keep the control block long.
    tail = np.ceil(cloud.grain_length * 20 + 0.01) / 20
    duration = cloud.ends[-1] / cloud.sr + tail
    source = Synthesis((part,), cloud.orchestra("grains.orc"), COARSE, memory=0)
    return Score("Analogique B", cloud.sr, duration, grains.channels, source, Listing((part,)))

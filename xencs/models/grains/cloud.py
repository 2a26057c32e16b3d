"""Every grain is chosen here, a batch at a time, and played by templates/granulator.orc.j2."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from xencs.base import limits
from xencs.base.arrays import Array, Columns, Floats
from xencs.base.curves import Curve, ticks
from xencs.base.errors import about
from xencs.base.frozen import frozen
from xencs.composing.places import Places
from xencs.composing.staging import sparse
from xencs.composing.tuned import Tuned
from xencs.score import Listing, Orchestra, Page, Part, Score, Synthesis
from xencs.score.figure import Route
from xencs.score.panning import pan_gains
from xencs.score.sources import whole_blocks
from xencs.theory.pitch import hertz
from xencs.theory.sieve.sieve import Sieve
from xencs.theory.sieve.streams import one_round, some_points
from xencs.theory.streams.core import Draw, Reader
from xencs.theory.streams.parameter import Varying

_X = np.linspace(0, 1, 257)
_STRUCK = np.minimum(_X * 64, 1) * (100**-_X - 0.01) / 0.99
WINDOWS = {
    "hann": np.sin(np.pi * _X) ** 2,
    "flat": np.sin(np.pi / 2 * np.minimum(8 * np.minimum(_X, 1 - _X), 1)) ** 2,
    "percussive": _STRUCK,
    "swell": _STRUCK[::-1],
}
_OF_EACH = ("grain_length", "position", "scatter", "reverse", "transpose", "level", "spread")
_BATCH, _PAGE = 8192, 256
"""The grains that are chosen at once, and the most that one note starts."""
_PAGE_SECONDS = 2
_SPLIT = 4096
"""A place in the source is given as so many samples and the rest, as 32 bits cannot hold it."""


@frozen
class Cloud:
    source: Score
    recipe: Tuned
    """It has the streams and the scale."""
    draw: Draw
    onsets: str | Sieve
    window: str
    pitch: float
    accumulates: bool
    channels: int
    places: Places | None = None

    def _reader(self, key: str) -> Reader:
        kind = self.recipe.kind(key)
        assert isinstance(kind, Varying)
        reader = kind.open(getattr(self.recipe, key), self.draw, key)

        def read(times: Floats) -> Floats:
            with about(key):
                return reader(times)

        return read

    @cached_property
    def _density(self) -> Curve:
        times = ticks(self.draw.duration)
        return Curve(times, self._reader("density")(times))

    def _counts(self) -> Iterator[Floats]:
        """When grains begin, counted in grains: on average they are 1 apart."""
        chance, reached = self.draw.chance.child("onsets"), 0.0
        points: Array = np.zeros(1)
        period = 1
        if isinstance(self.onsets, Sieve):
            with about("onsets"):
                points = some_points(self.onsets, z := one_round(self.onsets, None))
            period = len(z)
        for first in range(0, limits.GRAINS, _BATCH):
            if self.onsets == "poisson":
                yield (counts := reached + np.cumsum(chance.exponential(_BATCH)))
                reached = counts[-1]
            else:
                rounds, which = np.divmod(first + np.arange(_BATCH), len(points))
                yield (rounds + points[which] / period) * len(points)

    def _starts(self) -> Iterator[Floats]:
        """In batches, each on a sample."""
        times = self._density.times
        expected = self._density.area(times)
        limits.check(expected[-1], limits.GRAINS / 2, "grains", key="density")
        for counts in self._counts():
            if not len(counts := counts[counts < expected[-1] - 1e-6]):
                return
            yield np.rint(np.interp(counts, expected, times) * self.source.sr) / self.source.sr

    def _share(self, overlap: Floats, in_phase: Floats) -> Floats:
        """Of the source's level that a grain has, so that together they have just that level.

        Grains that continue one another add up as amplitudes, and all others as powers.
        """
        if self.accumulates:
            return np.ones(len(overlap))
        window = WINDOWS[self.window]
        sums = np.where(in_phase, overlap * window.mean(), np.sqrt(overlap * np.mean(window**2)))
        return np.asarray(1 / np.maximum(sums, 1))

    def events(self) -> Iterator[Columns]:
        read = {key: self._reader(key) for key in _OF_EACH}
        chance, seconds = self.draw.chance.child("each"), self.source.duration
        place = self.places.of_events() if self.places else None
        for start in self._starts():
            aside, turn, side, sign = chance.uniform(4 * len(start)).reshape(-1, 4).T
            pitch = self.recipe.tune(self.pitch + read["transpose"](start))
            speed, length = 2 ** ((pitch - self.pitch) / 12), read["grain_length"](start)
            half, scatter = np.minimum(speed * length, seconds) / 2, read["scatter"](start)
            middle = read["position"](start) * seconds + (2 * aside - 1) * scatter
            speed *= np.where(turn < read["reverse"](start), -1, 1)
            # Only a regular stream from exact places keeps its phases, and so has a pitch.
            is_exact = (scatter == 0) & (self.onsets != "poisson")
            lag = np.gradient(middle - speed * start) if len(start) > 1 else np.ones(1)
            in_phase = is_exact & (np.abs(lag) < 1 / self.source.sr)
            share = self._share(self._density.at(start) * length, in_phase)
            spread = read["spread"](start) * (self.channels > 1)
            events = {
                "start": start,
                "duration": length.round(6),
                "frequency": hertz(pitch).round(3),
                "amplitude": (10 ** (read["level"](start) / 20) * share).round(7),
                "position": np.clip(middle, half, seconds - half) / seconds,
                "speed": speed.round(7),
                "polarity": np.where(is_exact | (sign < 0.5), 1, -1),
                "pan": (0.5 + (side - 0.5) * spread).round(4),
            }
            yield events | (place(start).beside(events["pan"]).columns() if place else {})

    def in_hall(self, places: Places) -> "Cloud":
        cloud = replace(self, channels=places.played_channels, places=places)
        places.routes.append(cloud._routes)
        return cloud

    def _routes(self) -> Iterator[Route]:
        step = math.ceil(self._density.area(self._density.times[-1:])[0] / 3000) or 1
        for events in self.events():
            keys = ("start", "azimuth", "elevation", "distance")
            start, azimuth, elevation, distance = (events[key][::step] for key in keys)
            yield Route("grains", start, azimuth, elevation, distance, is_line=False)

    def _outputs(self, events: Columns) -> Columns:
        """Pairs of a channel and the grain's amplitude there."""
        if self.places:
            place = (events[key] for key in ("azimuth", "elevation", "distance"))
            gains = self.places.event_gains(*place)
        else:
            gains = pan_gains(events["pan"], self.channels)
        level = events["amplitude"] * events["polarity"]
        return {key: each * level if "gain" in key else each for key, each in sparse(gains).items()}

    @cached_property
    def _extent(self) -> tuple[float, int]:
        """When the last grain ends, and the most channels that any is in."""
        end, outputs = self.draw.duration, 1
        for events in self.events():
            end = max(end, (events["start"] + events["duration"]).max())
            outputs = max(outputs, len(self._outputs(events)) // 2)
        return float(end), outputs

    def _rows(self, events: Columns) -> Floats:
        """As the orchestra reads them. A grain at its own speed reads whole samples."""
        sr, outputs = self.source.sr, np.tile([1.0, 0.0], (len(events["start"]), self._extent[1]))
        own = np.column_stack(list(self._outputs(events).values()) or [outputs])
        outputs[:, : own.shape[1]] = own
        length = events["duration"] * sr
        first = np.rint(
            events["position"] * self.source.duration * sr - events["speed"] * length / 2
        )
        columns = [
            np.rint(events["start"] * sr),
            length,
            *np.divmod(first, _SPLIT),
            events["speed"],
        ]
        return np.column_stack([*columns, outputs])

    def pages(self, block: int) -> Iterator[Page]:
        for rows in map(self._rows, self.events()):
            is_later = np.diff(rows[:, 0] // (_PAGE_SECONDS * self.source.sr)) > 0
            is_full = np.arange(1, len(rows)) % _PAGE == 0
            for page in np.split(rows, np.flatnonzero(is_later | is_full) + 1):
                start = int(page[0, 0]) // block * block
                page[:, 0] -= start
                length = whole_blocks((page[:, 0] + page[:, 1]).max(), block)
                yield Page(start, length, page.astype(np.float32).ravel())

    def score(self) -> Score:
        part = Part("grains", "StartGrains", pages=self.pages, listing=self.events)
        end, outputs = self._extent
        data = {
            "frames": self.source.frames,
            "outputs": outputs,
            "split": _SPLIT,
            "shape": self.window,
            "window": WINDOWS[self.window].round(5).tolist(),
        }
        orchestra = Orchestra(("granulator.orc.j2",), data=data, feed=self.source)
        source = Synthesis((part,), orchestra, memory=0)
        title, duration = f"Grains of {self.source.title}", math.ceil(end * 100 + 0.5) / 100
        listing, length = Listing((part,)), self.draw.duration
        return Score(title, self.source.sr, duration, self.channels, source, listing, length=length)

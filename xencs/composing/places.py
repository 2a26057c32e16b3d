"""Where a recipe's sounds are: its streams of place, read for events or for moving sources."""

import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import field, replace
from typing import NamedTuple

import numpy as np

from xencs.base.arrays import Floats
from xencs.base.errors import about
from xencs.base.frozen import frozen
from xencs.score import Score, Synthesis
from xencs.score.figure import Panel, Plan, Route, Spectrogram
from xencs.score.hall import Hall
from xencs.theory.streams.core import PATHS, TIMED, Draw, Reader, Stream
from xencs.theory.streams.parameter import varying

AZIMUTH, ELEVATION = varying(-1e9, 1e9, "DEG"), varying(-1e9, 1e9, "DEG")
DISTANCE, EXTENT = varying(0, 1000), varying(0, 360, "DEG")
KINDS = {"azimuth": AZIMUTH, "elevation": ELEVATION, "distance": DISTANCE, "extent": EXTENT}
_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_LEVEL = [0, 1, 3, 4, 8, 9, 15]
"""The channels of a third-order field that go round the horizon."""
_SHOWN = 1500
"""The most events of a batch that a picture shows."""


class Place(NamedTuple):
    azimuth: Floats
    elevation: Floats
    distance: Floats
    extent: Floats

    def beside(self, pan: Floats | float) -> "Place":
        """Of a point that lies within the extent, from 0 at its left to 1 at its right."""
        azimuth = self.azimuth + (0.5 - pan) * self.extent
        return Place(azimuth, self.elevation, self.distance, np.zeros(len(azimuth)))

    def columns(self) -> dict[str, Floats]:
        """For the tables of events."""
        azimuth = 180 - (180 - self.azimuth) % 360
        named = {"azimuth": azimuth, "elevation": self.elevation, "distance": self.distance}
        return {name: column.round(3) for name, column in named.items()}


def _terms(stream: Stream) -> Iterator[Stream]:
    if stream.name in _OPERATORS:
        yield from (term for side in stream.arguments for term in _terms(side))
    else:
        yield stream


def _opened(stream: Stream, of_term: Callable[[Stream, str], Reader], key: str) -> Reader:
    if stream.name not in _OPERATORS:
        return of_term(stream, key)
    left, right = (_opened(side, of_term, f"{key} {n}") for n, side in enumerate(stream.arguments))
    return lambda times: _OPERATORS[stream.name](left(times), right(times))


@frozen
class Places:
    hall: Hall
    streams: dict[str, Stream | None]
    """By the names of KINDS, as they were given."""
    draw: Draw
    routes: list[Route | Callable[[], Iterable[Route]]] = field(default_factory=list)
    """What has been placed, should a picture ask. A function stands for routes that are slow."""
    are_listed: bool = False
    """Whether notes bring places of their own."""

    @property
    def moves(self) -> bool:
        return any(each and each.name for each in self.streams.values())

    @property
    def is_drawn(self) -> bool:
        """Whether they give a new value to each event, rather than only following the clock."""
        terms = (term for each in self.streams.values() if each for term in _terms(each))
        return self.are_listed or any(term.name not in ("", *TIMED) for term in terms)

    @property
    def is_point(self) -> bool:
        """Whether a model's sounds, however it pans them, are all in one place."""
        extent = self.streams["extent"]
        return extent.constant() == 0 if extent else self.streams["azimuth"] is not None

    @property
    def _is_level_field(self) -> bool:
        """A level sound needs 7 of a field's 16 channels, and the rest follow from them.

        That halves the time of a take for headphones, whose export holds no instruments.
        """
        if not self.hall.is_binaural or self.streams["distance"] or self.are_listed:
            return False
        return self._filled(0)["elevation"].constant() == 0

    @property
    def played_channels(self) -> int:
        """How many Csound must play, for events that each have a place."""
        return len(_LEVEL) if self._is_level_field else self.hall.channels

    def event_gains(self, *place: Floats) -> Floats:
        """By event and played channel."""
        gains = self.hall.gains(*place)
        return gains[:, _LEVEL] if self._is_level_field else gains

    def heard(self, score: Score) -> Score:
        """A score whose source sounds in the played channels, as the whole hall has it."""
        source = score.source
        if self._is_level_field and isinstance(source, Synthesis):
            ring = self.hall.gains(np.arange(0.0, 360, 30), np.zeros(12), np.ones(12))
            source = replace(source, gains=np.linalg.lstsq(ring[:, _LEVEL], ring)[0].round(9))
        return replace(score, source=source, channels=self.hall.channels, hall=self.hall)

    def _filled(self, extent: float | None) -> dict[str, Stream]:
        azimuth = self.streams["azimuth"]
        paths = [term for term in _terms(azimuth) if term.name in PATHS] if azimuth else []
        if extent is None:
            extent = 0 if azimuth else self.hall.extent
        usual = {
            "azimuth": 0,
            "elevation": paths[0] if paths else 0,
            "distance": 1,
            "extent": extent,
        }
        return {key: given or Stream.read(usual[key]) for key, given in self.streams.items()}

    def _reader(
        self, of_term: Callable[[Stream, Draw, str], Reader], extent: float | None
    ) -> Callable[[Floats], Place]:
        def opened(key: str, stream: Stream) -> Reader:
            draw = replace(self.draw, is_elevation=key == "elevation")
            # A path's two angles come from the same chance.
            return _opened(stream, lambda t, k: of_term(t, draw, "" if t.name in PATHS else k), key)

        readers = {key: opened(key, stream) for key, stream in self._filled(extent).items()}

        def read(times: Floats) -> Place:
            columns = []
            for key, reader in readers.items():
                with about(key), np.errstate(all="ignore"):
                    kind = KINDS[key]
                    columns.append(np.nan_to_num(reader(times)).clip(kind.low, kind.high))
            return Place(*columns)

        return read

    def of_events(self) -> Callable[[Floats], Place]:
        """Given their starts, in order."""
        return self._reader(lambda term, draw, key: draw.open(term, key), None)

    def of_source(self, number: int, times: Floats, extent: float | None = None) -> Place:
        """A sound that goes on follows the clock, and walks. Any other value it draws once."""

        def of_term(term: Stream, draw: Draw, key: str) -> Reader:
            if term.name in (*TIMED, "walk"):
                return draw.open(term, key, number)
            value = draw.open(term, key)(np.zeros(number + 1))[-1]
            return lambda times: np.full(len(times), value)

        return self._reader(of_term, extent)(times)

    def show(self, name: str, times: Floats, place: Place, *, is_line: bool) -> None:
        kept = slice(None, None, 1 if is_line else len(times) // _SHOWN + 1)
        azimuth, elevation, distance, _ = (column[kept] for column in place)
        self.routes.append(Route(name, times[kept], azimuth, elevation, distance, is_line))

    def with_plan(self, figure: Callable[[], Sequence[Panel]]) -> list[Panel]:
        """A figure's panels, and under them all that has been placed."""
        routes = [route for each in self.routes for route in (each() if callable(each) else [each])]
        return [*(figure() or [Spectrogram()]), Plan(self.hall, routes)]

"""A Score: what sounds, what is done to it, and what is written. Models make it, as plain data."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import field, replace
from typing import Any

from xencs.base.arrays import Columns
from xencs.base.curves import Curve
from xencs.base.frozen import frozen
from xencs.score.chain import Link, Placing
from xencs.score.figure import Figure, Panel
from xencs.score.hall import Hall
from xencs.score.listing import Inset, Listing
from xencs.score.parts import Part
from xencs.score.released import also_as_released
from xencs.score.sources import Program, Recording, Synthesis


@frozen
class Track:
    """A score within a mix."""

    name: str
    score: "Score"
    start: float
    placing: Placing
    fader: Curve
    """Its level, from its start. The placing includes it."""
    layer: str = ""
    """The name that it shares with its other returns."""

    @property
    def end(self) -> float:
        return self.start + (self.score.length or self.score.duration)

    @property
    def is_heard(self) -> bool:
        return bool(self.fader.values.any())

    def inset(self) -> Inset:
        listing, gain = self.score.listing, self.score.gain
        return Inset(self.name, listing, gain, self.start, self.fader, self.end, self.layer)


@frozen
class Mix:
    tracks: tuple[Track, ...]


Source = Synthesis | Program | Recording | Mix


@also_as_released
@frozen
class Score:
    title: str
    sr: int
    duration: float
    channels: int
    source: Source
    listing: Listing = field(default_factory=Listing)
    gain: float = 1.0
    """Of the source, before the chain."""
    chain: tuple[Link, ...] = ()
    hall: Hall | None = None
    """What its channels are, if they are not a line of loudspeakers."""
    length: float | None = None
    """Where the music ends, if it rings on after that."""
    seed: int = 1
    """For the chance that is left to Csound."""
    facts: Mapping[str, Any] = field(default_factory=dict)
    """What the summary and --json report."""
    figure: Callable[[], Sequence[Panel]] = field(default_factory=Figure)

    @property
    def frames(self) -> int:
        return max(1, round(self.duration * self.sr))

    @property
    def parts(self) -> tuple[Part, ...]:
        """Those that its source plays. The listing has those that are written."""
        return self.source.parts if isinstance(self.source, Synthesis | Program) else ()

    @property
    def tracks(self) -> tuple[Track, ...]:
        return self.source.tracks if isinstance(self.source, Mix) else ()

    @property
    def has_program(self) -> bool:
        """Whether a composer's own code is heard in it, which may ring on past its end."""
        return any(isinstance(score.source, Program) for score in self.scores())

    def scores(self) -> Iterator["Score"]:
        """Itself, and all that are heard in it."""
        yield self
        for track in self.tracks:
            yield from track.score.scores() if track.is_heard else ()

    def with_tracks(self, tracks: Iterable[Track]) -> "Score":
        """A mix of these instead, in what sounds and in what is written."""
        mix = Mix(tuple(tracks))
        listing = replace(self.listing, insets=tuple(track.inset() for track in mix.tracks))
        return replace(self, source=mix, listing=listing)

    def with_each_track(self, change: Callable[[Track], "Score"]) -> "Score":
        """Each track of a mix plays another score. What is written stays as it is."""
        tracks = (replace(track, score=change(track)) for track in self.tracks)
        return replace(self, source=Mix(tuple(tracks)))

    def alone(self, layers: Collection[str]) -> "Score":
        """With its other layers silent, and as long as before."""
        return self.with_tracks(
            track if track.layer in layers else replace(track, fader=Curve.level(0))
            for track in self.tracks
        )

    def events(self) -> Iterator[Columns]:
        """All that is listed, in chunks, at the score's gain."""
        return self.listing.events(self.gain)

    def staves(self) -> list[Part]:
        return self.listing.staves()

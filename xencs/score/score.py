"""A Score: what sounds, what is done to it, and what is written. Models make it, as plain data."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import field, replace
from typing import Any

from xencs.base.arrays import Columns
from xencs.base.curves import Curve
from xencs.base.frozen import frozen
from xencs.score.chain import Chain, OwnLink, Placing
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
    is_muted: bool = False
    """Whether it is there only for other layers to use, and is neither heard nor written."""

    @property
    def end(self) -> float:
        return self.start + (self.score.length or self.score.duration)

    @property
    def is_heard(self) -> bool:
        return not self.is_muted and bool(self.fader.values.any())

    def inset(self) -> Inset:
        listing, gain = self.score.listing, self.score.gain * self.score.level
        return Inset(self.name, listing, gain, self.start, self.fader, self.end, self.layer)

    def insets(self) -> Sequence[Inset]:
        """The layers of a piece within a piece are written as if they were the outer one's."""
        if self.is_muted:
            return ()
        whole = self.inset()
        return list(whole.opened()) if whole.listing.is_group else [whole]


@frozen
class Mix:
    tracks: tuple[Track, ...]


@frozen
class Excerpt(Mix):
    """A mix that may begin and end within its tracks: what a layer hears of other layers."""


@frozen
class Tape:
    """Another score's sound, on a tape machine. The curves are against the time that is heard."""

    played: "Score"
    is_reversed: bool
    crossfade: int | None
    """In frames, if it is a loop."""
    speed: Curve
    stretch: Curve


Source = Synthesis | Program | Recording | Tape | Mix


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
    chain: Chain = ()
    hall: Hall | None = None
    """What its channels are, if they are not a line of loudspeakers."""
    length: float | None = None
    """Where the music ends, if it rings on after that."""
    seed: int = 1
    """For the chance that is left to Csound."""
    facts: Mapping[str, Any] = field(default_factory=dict)
    """What the summary and --json report."""
    figure: Callable[[], Sequence[Panel]] = field(default_factory=Figure)
    dry: float | None = None
    """If it has effects: its duration without their tails, which is all that its source knows."""
    level: float = 1.0
    """After the chain."""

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
        return any(score.programs for score in self.scores())

    @property
    def programs(self) -> list[Program]:
        """Its source, if that is a composer's own code, and any such effects."""
        effects = [link.program for link in self.chain if isinstance(link, OwnLink)]
        return [self.source, *effects] if isinstance(self.source, Program) else effects

    def bare(self) -> "Score":
        """Its source alone."""
        duration = self.dry or self.duration
        return replace(self, duration=duration, gain=1, chain=(), dry=None, level=1)

    def scores(self) -> Iterator["Score"]:
        """Itself, and all that are heard in it."""
        yield self
        for track in self.tracks:
            yield from track.score.scores() if track.is_heard else ()

    def all_needed(self) -> Iterator["Score"]:
        """Those that are heard in it, and those whose sound they read."""
        for score in self.scores():
            yield score
            source, read = score.source, [link.feed for link in score.chain]
            read += [source.played] if isinstance(source, Tape) else []
            read += [source.orchestra.feed] if isinstance(source, Synthesis) else []
            for other in filter(None, read):
                yield from other.all_needed()

    def with_tracks(self, tracks: Iterable[Track]) -> "Score":
        """A mix of these instead, in what sounds and in what is written."""
        mix = Mix(tuple(tracks))
        insets = tuple(inset for track in mix.tracks for inset in track.insets())
        return replace(self, source=mix, listing=replace(self.listing, insets=insets))

    def with_each_track(self, change: Callable[[Track], "Score"]) -> "Score":
        """Each track of a mix plays another score. What is written stays as it is."""
        assert isinstance(self.source, Mix)
        tracks = tuple(replace(track, score=change(track)) for track in self.tracks)
        return replace(self, source=replace(self.source, tracks=tracks))

    def alone(self, layers: Collection[str]) -> "Score":
        """With its other layers silent, and as long as before."""
        return self.with_tracks(
            track if track.layer in layers else replace(track, fader=Curve.level(0))
            for track in self.tracks
        )

    def events(self) -> Iterator[Columns]:
        """All that is listed, in chunks, at the score's gain."""
        return self.listing.events(self.gain * self.level)

    def staves(self) -> list[Part]:
        return self.listing.staves()

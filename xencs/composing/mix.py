"""A score that is a mix of others."""

import math
from collections.abc import Sequence

from xencs.base.curves import Curve
from xencs.effects.placing import panned
from xencs.score import Listing, Mix, Score, Track
from xencs.score.chain import Link, tail_of
from xencs.score.sources import mix_block


def plain_track(name: str, score: Score, level: float = 1) -> Track:
    """From the start of the mix, with each channel in its own place."""
    fader = Curve.level(level)
    return Track(
        name, score, 0, panned(score.channels, score.channels, score.sr, fader), fader, name
    )


def mixed(title: str, tracks: Sequence[Track], channels: int, chain: Sequence[Link] = ()) -> Score:
    """It has the tempo of the first track that has written notes, and ends with those not muted."""
    sr = tracks[0].score.sr
    counted = [track for track in tracks if not track.is_muted] or tracks
    end = max(track.start + track.score.duration for track in counted) + tail_of(chain)
    block, insets = mix_block(sr), tuple(inset for track in tracks for inset in track.insets())
    tempo = next((each.listing.tempo for each in insets if each.listing.has_staves), 120)
    spans = tuple((track.name, (track.start, track.end)) for track in tracks)
    return Score(
        title,
        sr,
        (math.ceil(end * sr / block - 1e-6) + 1) * block / sr,
        channels,
        Mix(tuple(tracks)),
        Listing(insets=insets, tempo=tempo, layers=spans),
        chain=tuple(chain),
        length=max(track.end for track in counted),
    )

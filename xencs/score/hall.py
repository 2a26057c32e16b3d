"""What the music is heard through: loudspeakers, an Ambisonic field, or headphones."""

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from xencs.base.arrays import Floats
from xencs.base.frozen import frozen
from xencs.score.vbap import Dome, Ring, directions, of_unit_power

_FLAT = 10
"""Degrees of elevation within which loudspeakers count as one ring."""
_RAYS = 25
"""The directions that stand for a wide sound."""


class Speaker(NamedTuple):
    """In degrees: 0 is in front, and 90 is to the left."""

    azimuth: float
    elevation: float = 0


def harmonics(azimuth: Floats, elevation: Floats, order: int) -> Floats:
    """AmbiX: real spherical harmonics in ACN order, with SN3D weights."""
    x, y, z = directions(azimuth, elevation).T
    r3, r15, r38, r58 = np.sqrt([3, 15, 3 / 8, 5 / 8])
    first = [np.ones(len(x)), y, z, x]
    second = [r3 * x * y, r3 * y * z, (3 * z**2 - 1) / 2, r3 * x * z, r3 / 2 * (x**2 - y**2)]
    third = [r58 * y * (3 * x**2 - y**2), r15 * x * y * z, r38 * y * (5 * z**2 - 1)]
    third += [z * (5 * z**2 - 3) / 2, r38 * x * (5 * z**2 - 1), r15 / 2 * z * (x**2 - y**2)]
    third += [r58 * x * (x**2 - 3 * y**2)]
    return np.column_stack([*first, *second, *third][: (order + 1) ** 2])


@frozen
class Hall:
    name: str
    """As `speakers` takes it, such as ring:8; nothing if it came from a file."""
    speakers: tuple[Speaker | None, ...] = ()
    """By channel. None stays silent: an LFE, or one that is not connected."""
    order: int = 0
    """If it is AmbiX, which has no loudspeakers. Binaural sound is mixed as such a field too."""
    sofa: Path | None = None
    """The listener's own responses."""

    @property
    def is_binaural(self) -> bool:
        return self.name == "binaural"

    @property
    def channels(self) -> int:
        """Those in which the music is mixed."""
        return len(self.speakers) or (self.order + 1) ** 2

    @property
    def outputs(self) -> int:
        return 2 if self.is_binaural else self.channels

    @property
    def extent(self) -> float:
        """The degrees that music fills when it is given no place."""
        return 60 if self.name == "stereo" else 360

    @cached_property
    def _sounding(self) -> list[int]:
        return [channel for channel, speaker in enumerate(self.speakers) if speaker]

    @cached_property
    def panner(self) -> Ring | Dome:
        azimuths, elevations = np.array([each for each in self.speakers if each], float).T
        is_flat = np.ptp(elevations) <= _FLAT and len(set(azimuths % 360)) == len(azimuths)
        return Ring(azimuths) if is_flat else Dome(directions(azimuths, elevations))

    def _towards(self, azimuth: Floats, elevation: Floats) -> Floats:
        if self.order:
            return harmonics(azimuth, elevation, self.order)
        if self.name == "stereo":  # Only how far it is to one side can be told.
            side = np.degrees(np.arcsin(directions(azimuth, elevation)[:, 1]))
            azimuth, elevation = side.clip(-30, 30), np.zeros(len(side))
        found = self.panner.gains(azimuth, elevation)
        if len(self._sounding) == self.channels:
            return found
        gains = np.zeros((len(azimuth), self.channels))
        gains[:, self._sounding] = found
        return gains

    def _everywhere(self) -> Floats:
        """The gains of a sound with no direction."""
        if self.order:
            return np.eye(1, self.channels)
        return of_unit_power(np.array([[float(bool(each)) for each in self.speakers]]))

    def _blend(self, gains: list[Floats], shares: Sequence[Floats | float]) -> Floats:
        """Fields add as they are; loudspeakers share out a constant power."""
        pairs = zip(gains, shares, strict=True)
        if self.order:
            return np.asarray(sum(each * share for each, share in pairs))
        return np.asarray(np.sqrt(sum(each**2 * share for each, share in pairs)))

    def gains(
        self, azimuth: Floats, elevation: Floats, distance: Floats, extent: Floats | None = None
    ) -> Floats:
        """A row for each place. Nearer than the loudspeakers, at 1, a sound has less direction."""
        if extent is not None and extent.any():
            asides = (np.arange(_RAYS) + 0.5) / _RAYS - 0.5
            rays = [self._towards(azimuth + aside * extent, elevation) for aside in asides]
            gains = self._blend(rays, [1 / _RAYS] * _RAYS)
        else:
            gains = self._towards(azimuth, elevation)
        if (distance == 1).all():
            return gains
        out = np.minimum(distance, 1)[:, None]
        gains = self._blend([gains, self._everywhere()], [out, 1 - out])
        return np.asarray(gains / np.maximum(distance, 1)[:, None])

    def room_feed(self) -> Floats:
        """The share of each channel that the room hears."""
        return np.asarray((self._everywhere()[0] > 0) * 0.5**0.5)

    def room_taps(self, sr: int) -> list[tuple[int, int, float]]:
        """Each sounding channel, its delay in samples, and its level.

        They take the room's two sides in turn, each pair later than the last, so no two are alike.
        """
        if self.order:
            levels = {n: (2 / (2 * int(n**0.5) + 1)) ** 0.5 for n in range(self.channels)}
        else:
            levels = dict.fromkeys(self._sounding, (2 / len(self._sounding)) ** 0.5)
        step = round(sr * min(0.011, 0.2 / len(levels)))
        return [(n, 1 + rank // 2 * step, levels[n]) for rank, n in enumerate(levels)]

"""Vector base amplitude panning (Pulkki, 1997): a sound is shared by the nearest two or three."""

from itertools import combinations

import numpy as np

from xencs.base.arrays import Floats, Ints
from xencs.base.frozen import frozen

WIDEST = 179
"""Degrees between neighbours, beyond which no image forms between them."""
_BATCH = 4096


def directions(azimuth: Floats, elevation: Floats) -> Floats:
    """Unit vectors, by rows: to the front, to the left, and up."""
    around, up = np.radians(azimuth), np.radians(elevation)
    return np.column_stack([np.cos(around) * np.cos(up), np.sin(around) * np.cos(up), np.sin(up)])


def angles(vectors: Floats) -> tuple[Floats, Floats]:
    x, y, z = vectors.T
    return np.degrees(np.arctan2(y, x)), np.degrees(np.arctan2(z, np.hypot(x, y)))


def of_unit_power(gains: Floats) -> Floats:
    return np.asarray(gains / np.sqrt(np.square(gains).sum(axis=1, keepdims=True)))


@frozen
class Ring:
    """Loudspeakers at one height."""

    azimuths: Floats

    def _arcs(self) -> tuple[Ints, Floats, Floats]:
        """The loudspeakers from right to left, their angles, and the angle to each one's next."""
        order = np.argsort(self.azimuths % 360)
        edges = self.azimuths[order] % 360
        return order, edges, np.diff(edges, append=edges[0] + 360)

    def gaps(self) -> list[tuple[float, float]]:
        """The azimuth and elevation of the middle of each."""
        _, edges, arcs = self._arcs()
        return [((middle + 180) % 360 - 180, 0) for middle in (edges + arcs / 2)[arcs > WIDEST]]

    def gains(self, azimuth: Floats, elevation: Floats) -> Floats:
        """A gap is crossed at even power. A sound that rises spreads round the whole ring."""
        order, edges, arcs = self._arcs()
        azimuth = (azimuth + 180 * (np.cos(np.radians(elevation)) < 0)) % 360
        first = np.searchsorted(edges, azimuth, "right") - 1
        arc, past = arcs[first], (azimuth - edges[first]) % 360
        scale = np.where(arc > WIDEST, 90 / arc, 1)
        gains: Floats = np.zeros((len(azimuth), len(order)))
        rows = np.arange(len(azimuth))
        gains[rows, order[first]] += np.sin(np.radians((arc - past) * scale))
        gains[rows, order[(first + 1) % len(order)]] += np.sin(np.radians(past * scale))
        gains = of_unit_power(gains)
        if not elevation.any():
            return gains
        overhead = np.clip(np.abs(np.sin(np.radians(elevation))) * 2 - 1, 0, 1)[:, None] ** 2
        return np.asarray(np.sqrt((1 - overhead) * gains**2 + overhead / len(order)))


def _faces(points: Floats) -> tuple[Ints, Floats, Floats]:
    """Of their convex hull: the corners, the outward normals, and the distances from the centre."""
    # Four in one plane could be cut either way; a slight unevenness settles it.
    points = points * (1 + 1e-6 * (np.arange(len(points)) ** 2 * 0.618034 % 1))[:, None]
    corners = np.array(list(combinations(range(len(points)), 3)))
    a, b, c = points[corners].transpose(1, 0, 2)
    normals = of_unit_power(np.cross(b - a, c - a))
    heights = normals @ points.T - (normals * a).sum(axis=1, keepdims=True)
    faces_out, faces_in = heights.max(axis=1) < 1e-11, heights.min(axis=1) > -1e-11
    corners = np.concatenate([corners[faces_out], corners[faces_in]])
    normals = np.concatenate([normals[faces_out], -normals[faces_in]])
    return corners, normals, (normals * points[corners[:, 0]]).sum(axis=1)


class Dome:
    """Where real ones do not surround the listener, imaginary loudspeakers are added, whose sound
    goes to their neighbours."""

    def __init__(self, points: Floats) -> None:
        self._real = len(points)
        poles = [[0, 0, way] for way in (-1, 1) if (way * points[:, 2]).max() < 0.3]
        points, self._fillers = np.array([*points, *poles]), list[Floats]()
        corners, normals, distances = _faces(points)
        while distances.min() < np.cos(np.radians(WIDEST / 2)):
            self._fillers.append(normals[distances.argmin()])
            corners, normals, distances = _faces(points := np.array([*points, self._fillers[-1]]))
        self._corners, self._inverses = corners, np.linalg.inv(points[corners])
        self._shares = np.eye(len(points), self._real)
        for imaginary in range(self._real, len(points)):
            near = np.unique(corners[(corners == imaginary).any(axis=1)])
            near = near[near < self._real] if near.min() < self._real else np.arange(self._real)
            self._shares[imaginary, near] = len(near) ** -0.5

    def gaps(self) -> list[tuple[float, float]]:
        return list(zip(*angles(np.array(self._fillers)), strict=True)) if self._fillers else []

    def _batch(self, vectors: Floats) -> Floats:
        weights = (vectors @ self._inverses).transpose(1, 0, 2)
        rows, face = np.arange(len(vectors)), weights.min(axis=2).argmax(axis=1)
        gains = np.zeros((len(vectors), len(self._shares)))
        gains[rows[:, None], self._corners[face]] = weights[rows, face].clip(0)
        return of_unit_power(gains @ self._shares)

    def gains(self, azimuth: Floats, elevation: Floats) -> Floats:
        vectors = directions(azimuth, elevation)
        batches = np.split(vectors, range(_BATCH, len(vectors), _BATCH))
        return np.concatenate([self._batch(batch) for batch in batches])

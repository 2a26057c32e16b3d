"""Areas of a page, and the parts of a stroke that lie inside or outside them."""

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np

from xencs.base.arrays import Array, Floats
from xencs.formats.svg.shapes import Curves

Test = Callable[[Array], Array]
"""Says of each point whether it is kept."""
_CHORDS, _HALVINGS, _AT_ONCE = 16, 20, 1_000_000
_LOOKS, _MOST_LOOKS = 256, 4096
"""Points at which a stroke is tried: on each curve, and in all."""


def points_at(curves: Curves, places: Floats) -> Array:
    """A place counts curves from the first: 1.5 is halfway along the second."""
    index = np.minimum(places.astype(int), len(curves) - 1)
    t, (a, b, c, d) = places - index, curves[index].T
    return np.asarray((1 - t) ** 3 * a + 3 * t * (1 - t) * ((1 - t) * b + t * c) + t**3 * d)


def box_of(points: Array) -> Floats:
    """Left, top, right and bottom."""
    return np.array([points.real.min(), points.imag.min(), points.real.max(), points.imag.max()])


class Region:
    """What a shape would fill."""

    def __init__(self, outlines: Sequence[Curves], rule: str = "nonzero") -> None:
        self._outlines, self._is_even_odd = outlines, rule == "evenodd"
        self.box = box_of(np.concatenate(outlines))

    @cached_property
    def _edges(self) -> Array:
        corners = []
        for curves in self._outlines:
            is_straight = np.allclose(np.diff(curves, 2), 0, atol=1e-9 * np.ptp(self.box))
            count = len(curves) * (1 if is_straight else _CHORDS)
            corners.append(points_at(curves, np.linspace(0, len(curves), count + 1)))
        return np.concatenate([[each, np.roll(each, -1)] for each in corners], axis=1)

    def _holds(self, points: Array) -> Array:
        """By the edges that cross a level line from each point; no others are looked at."""
        order, (first, last) = np.argsort(points.imag), self._edges
        low, high = np.searchsorted(points.imag[order], np.sort([first.imag, last.imag], axis=0))
        turns = np.zeros(len(points))
        for edges in np.array_split(np.arange(len(low)), 1 + (high - low).sum() // _AT_ONCE):
            counts = (high - low)[edges]
            edge = np.repeat(edges, counts)
            within = np.arange(len(edge)) - np.repeat(np.cumsum(counts) - counts, counts)
            point, way = order[low[edge] + within], np.sign((last - first).imag)[edge]
            side = ((first[edge] - points[point]).conj() * (last[edge] - points[point])).imag
            turns += np.bincount(point, way * (side * way > 0), len(points))
        return np.asarray((turns % 2 if self._is_even_odd else turns) != 0)

    def holds(self, points: Array, *, with_edge: bool) -> Array:
        """A stroke often runs along an edge, and rounding must not decide which side it is on."""
        step = 1e-6 * np.ptp(self.box.reshape(2, 2), axis=0).max()
        around = np.add.outer(step * np.array([1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j]), points)
        (left, top, right, bottom), x, y = self.box, around.real, around.imag
        found = (left <= x) & (x <= right) & (top <= y) & (y <= bottom)
        if found.any():
            found[found] = self._holds(around[found])
        return np.asarray(found.any(axis=0) if with_edge else found.all(axis=0))


def _between(curves: Curves, first: float, last: float) -> Curves:
    """The pieces of curves keep their shape: a cubic is fixed by its ends and its slopes there."""
    edges = np.unique([first, *range(int(first) + 1, int(np.ceil(last))), last])
    index, spans = edges[:-1].astype(int), np.diff(edges)
    a, b, c = np.diff(curves[index]).T

    def slope(t: Floats) -> Array:
        return np.asarray(((1 - t) ** 2 * a + 2 * t * (1 - t) * b + t**2 * c) * spans)

    starts, ends = points_at(curves, edges[:-1]), points_at(curves, edges[1:])
    inner = starts + slope(edges[:-1] - index), ends - slope(edges[1:] - index)
    return np.column_stack([starts, *inner, ends])


def cut(curves: Curves, keeps: Test) -> list[Curves]:
    """The pieces that are kept."""
    looks = min(_LOOKS, max(_MOST_LOOKS // len(curves), 2))
    places = np.linspace(0, len(curves), len(curves) * looks + 1)
    kept = keeps(points_at(curves, places))
    if kept.all() or not kept.any():
        return [curves] * bool(kept[0])
    turns = np.flatnonzero(kept[1:] != kept[:-1])
    low, high = places[turns], places[turns + 1]
    for _ in range(_HALVINGS):
        is_same = keeps(points_at(curves, middle := (low + high) / 2)) == kept[turns]
        low, high = np.where(is_same, middle, low), np.where(is_same, high, middle)
    spans = list(pairwise([0, *low.tolist(), len(curves)]))[not kept[0] :: 2]
    return [_between(curves, first, last) for first, last in spans if last - first > 1e-4]

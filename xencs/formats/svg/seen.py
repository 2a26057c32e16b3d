"""What can be seen of shapes that are painted over one another.

A shape in the colour of what lies under it is not seen. One in the paper's erases strokes.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from xencs.base.arrays import Array, Floats
from xencs.base.omissions import leave_out
from xencs.formats.svg.regions import box_of, cut, points_at
from xencs.formats.svg.scene import Shape
from xencs.formats.svg.shapes import Curves

_MOST_COVERS = 24
"""Of the filled shapes over one stroke, so many are looked at."""


def _hides(shape: Shape, points: Array, with_edge: bool = False) -> Array:
    assert shape.cover
    return shape.cover.holds(points, with_edge=with_edge) & shape.shows(points)


def _has_area(curves: Curves) -> bool:
    """A straight line fills nothing."""
    arms = curves.ravel() - curves[0, 0]
    longest = arms[np.abs(arms).argmax()]
    return bool(np.abs((arms * longest.conj()).imag).max() > 1e-9 * abs(longest) ** 2)


def _is_clear(shape: Shape, erasers: list[Shape], points: Array) -> Array:
    hidden = [_hides(eraser, points) for eraser in erasers]
    return np.asarray(shape.shows(points) & ~np.any(hidden, axis=0))


class Painting:
    def __init__(self, shapes: list[Shape], paper: str) -> None:
        self._shapes, self._paper = shapes, paper
        self._filled = np.flatnonzero([bool(shape.fill) for shape in shapes])
        boxes = [box_of(np.concatenate(shapes[number].outlines)) for number in self._filled]
        self._boxes = np.array(boxes).reshape(-1, 4).T
        self._grounds: dict[int, set[str]] = {}

    def _fills_at(self, box: Floats) -> Array:
        """The numbers of the filled shapes that may reach into it."""
        left, top, right, bottom = self._boxes
        is_flat = (left == right) | (top == bottom)
        meets = (left < box[2]) & (right > box[0]) & (top < box[3]) & (bottom > box[1])
        return np.asarray(self._filled[meets & ~is_flat])

    def _ground(self, number: int) -> set[str]:
        """The colours under a shape, or enough of them to tell that there are several."""
        if number not in self._grounds:
            outlines, found = np.concatenate(self._shapes[number].outlines), set[str]()
            fills = self._fills_at(box_of(outlines))
            for under in (self._shapes[n] for n in fills[fills < number][::-1][:_MOST_COVERS]):
                found.add(under.fill)
                if len(found) > 1 or (under.cover and _hides(under, outlines[:, 0], True).all()):
                    break
            else:
                found.add(self._paper)
            self._grounds[number] = found
        return self._grounds[number]

    def _pieces(self, number: int, curves: Curves, is_outline: bool) -> list[Curves]:
        """Filled shapes share their edges with one another, so an outline is not cut by those."""
        fills, shape = self._fills_at(box_of(curves)), self._shapes[number]
        above = [self._shapes[n] for n in fills[fills > number].tolist() if self._shapes[n].cover]
        leave_out("shapes that may hide a stroke, where there are many", len(above) > _MOST_COVERS)
        erasers, others = list[Shape](), list[Shape]()
        for cover in above[-_MOST_COVERS:]:
            (erasers if cover.fill == self._paper and not is_outline else others).append(cover)
        pieces = [curves]
        if erasers or shape.clips:
            pieces = cut(curves, partial(_is_clear, shape, erasers))
            is_cut = is_outline and not any(piece is curves for piece in pieces)
            leave_out("the edges that clipping paths cut into filled shapes", is_cut)
        return [piece for piece in pieces if not others or not self._is_covered(piece, others)]

    def _is_covered(self, curves: Curves, covers: list[Shape]) -> bool:
        points = points_at(curves, np.linspace(0, len(curves), 4 * len(curves) + 33))
        hidden = np.any([_hides(cover, points) for cover in covers], axis=0)
        leave_out("the gaps in strokes that pass behind a shape", hidden.any() and not hidden.all())
        return bool(hidden.all())

    def strokes(self) -> Iterator[tuple[Shape, str, float, Curves]]:
        """With their colours and widths. A shape that is only filled has width 0."""
        for number, shape in enumerate(self._shapes):
            paints = ((shape.stroke, shape.width), (shape.fill, 0.0))
            seen = [each for each in paints if each[0] and self._ground(number) != {each[0]}]
            for paint in seen[:1]:
                for curves in shape.outlines if paint[1] else filter(_has_area, shape.outlines):
                    for piece in self._pieces(number, curves, is_outline=not paint[1]):
                        yield shape, *paint, piece

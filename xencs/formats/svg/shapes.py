"""The geometry of SVG's shapes and viewports. A point is a complex number, x + yj."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import svgelements as svg

from xencs.base.arrays import Array
from xencs.base.units import NUMBER
from xencs.formats.svg.styles import Style

Curves = Array
"""Cubic Béziers end to end: by curve and control point."""
SHAPES = ("path", "line", "polyline", "polygon", "rect", "circle", "ellipse")
_PIXELS = {"": 1, "px": 1, "pt": 4 / 3, "pc": 16, "in": 96, "cm": 96 / 2.54, "mm": 96 / 25.4}
_PIXELS |= {"q": 96 / 101.6, "rem": 16}


class Frame(NamedTuple):
    """What lengths are measured against."""

    width: float
    height: float
    em: float = 16

    def length(self, text: str, axis: str = "") -> float:
        """`axis` is x or y, or nothing for a length in any direction."""
        diagonal = float(np.hypot(self.width, self.height) / 2**0.5)
        whole = {"x": self.width, "y": self.height}.get(axis, diagonal)
        units = _PIXELS | {"%": whole / 100, "em": self.em, "ex": self.em / 2}
        found = re.fullmatch(rf"({NUMBER})\s*(\D*)", text.strip().lower())
        if not found or found[2] not in units:
            raise ValueError(f"{text} is no length")
        return float(found[1]) * units[found[2]]

    def lengths(self, style: Style, keys: str, usual: str = "0") -> list[float]:
        """Of properties that go across and down in turn, as x and y or width and height do."""
        texts = (style.get(key, "auto") for key in keys.split())
        return [self.length(usual if t == "auto" else t, "xy"[n % 2]) for n, t in enumerate(texts)]


def numbers(text: str) -> list[float]:
    return [float(each) for each in re.findall(NUMBER, text)]


def fitted(style: Style, frame: Frame) -> tuple[Any, Frame]:
    """From an element's viewBox into a viewport of that size; and the frame that is then inside."""
    if len(box := numbers(style.get("viewBox", ""))) != 4:
        return svg.Matrix(), frame
    if min(box[2:]) <= 0:
        raise ValueError("a viewBox has no width or no height")
    sizes, fit = np.array(frame[:2]), style.get("preserveAspectRatio", "")
    scale = sizes / box[2:]
    if "none" not in fit:
        scale[:] = scale.max() if "slice" in fit else scale.min()
    shares = [0 if f"{axis}Min" in fit else 1 if f"{axis}Max" in fit else 0.5 for axis in "xY"]
    shift = (sizes - scale * box[2:]) * shares - scale * box[:2]
    return svg.Matrix(scale[0], 0, 0, scale[1], *shift), Frame(box[2], box[3], frame.em)


def is_stretched(outlines: list[Curves], matrix: Any) -> bool:
    """Whether their length grows by another factor than their area's root, by 2 dB or more."""
    if (matrix.a, matrix.b) == (matrix.d, -matrix.c):
        return False
    steps = np.diff(np.concatenate(outlines))
    length = np.abs(moved(steps, matrix) - complex(matrix.e, matrix.f)).sum()
    even = np.abs(steps).sum() * abs(matrix.determinant) ** 0.5
    return not 0.8 * even <= length <= 1.25 * even


def moved(curves: Curves, matrix: Any) -> Curves:
    x, y, m = curves.real, curves.imag, matrix
    return np.asarray(m.a * x + m.c * y + m.e + 1j * (m.b * x + m.d * y + m.f))


def _cubics(segment: Any) -> list[list[complex]]:
    if isinstance(segment, svg.Arc) and segment.sweep:
        return [cubic for each in segment.as_cubic_curves() for cubic in _cubics(each)]
    start, end = (complex(point.x, point.y) for point in (segment.start, segment.end))
    if isinstance(segment, svg.CubicBezier):
        return [[start, complex(*segment.control1), complex(*segment.control2), end]]
    if isinstance(segment, svg.QuadraticBezier):
        control = complex(*segment.control)
        return [[start, (start + 2 * control) / 3, (end + 2 * control) / 3, end]]
    return [[start, start + (end - start) / 3, end - (end - start) / 3, end]]


def _shape(tag: str, style: Style, frame: Frame) -> Any:
    if tag == "path":
        data = re.sub(r"""^none$|^path\(\s*["']|["']\s*\)$""", "", style.get("d", ""))
        return svg.Path(data)
    if tag in ("polyline", "polygon"):
        return (svg.Polygon if tag == "polygon" else svg.Polyline)(style.get("points", ""))
    if tag == "line":
        return svg.SimpleLine(*frame.lengths(style, "x1 y1 x2 y2"))
    if tag == "circle":
        radius = frame.length(style.get("r", "0"))
        return svg.Ellipse(*frame.lengths(style, "cx cy"), radius, radius)
    radii = frame.lengths(
        style, "rx ry", style.get("rx", style.get("ry", "0")).replace("auto", "0")
    )
    if tag == "ellipse":
        return svg.Ellipse(*frame.lengths(style, "cx cy"), *radii)
    return svg.Rect(*frame.lengths(style, "x y width height"), *radii)


def subpaths(tag: str, style: Style, frame: Frame) -> Iterator[Curves]:
    runs: list[list[list[complex]]] = [[]]
    for segment in _shape(tag, style, frame).segments(transformed=False):
        if isinstance(segment, svg.Move):
            runs.append([])
        elif segment.start is not None and segment.end is not None:
            runs[-1] += _cubics(segment)
    return (np.array(run) for run in runs if run)

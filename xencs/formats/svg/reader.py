"""The strokes of an SVG drawing, as curves on a page that runs from 0 to 1 each way."""

import io
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any
from xml.etree.ElementTree import Element, tostring

import numpy as np

from xencs.base.arrays import Floats
from xencs.base.errors import InputError, warn
from xencs.formats.svg.tree import tree

OURS = "data-xencs-"
"""What our attributes begin with. Editors keep such attributes as they are."""
INKSCAPE = "http://www.inkscape.org/namespaces/inkscape"
_LABEL, _MODE = f"{{{INKSCAPE}}}label", f"{{{INKSCAPE}}}groupmode"
_WORDS = {"text": "text", "flowRoot": "text", "image": "images"}
_UNDRAWN = ("marker", "mask", "symbol", "clipPath", "pattern", "font", "foreignObject", "metadata")


@dataclass(frozen=True, slots=True)
class Stroke:
    curves: Floats
    """Cubic Béziers end to end: by curve, control point, and x or y. y is 0 at the bottom."""
    colour: str
    layer: str
    width: float
    """As a share of the page's height; 0 for the outline of a shape that is only filled."""
    name: str
    marks: Mapping[str, str]
    """Our attributes on it, on its layer and on the page, without their prefix."""


def colour_of(name: str) -> str:
    """As #rrggbb; or the text itself, if it is no colour."""
    from svgelements import Color

    if not re.fullmatch(r"#[0-9a-fA-F]{3}|#[0-9a-fA-F]{6}|[a-zA-Z]+", name):
        return name
    found = str(Color(name).hexrgb)
    # The library takes any unknown word for black.
    is_unknown = found in ("#000000", "None") and name[0] != "#" and name.lower() != "black"
    return name if is_unknown else found


def _mark_layers(root: Element) -> None:
    """Inkscape says which groups are layers. In Illustrator they are the outermost ones."""
    layers = [each for each in root.iter("g") if each.get(_MODE) == "layer"]
    for layer in layers or [*root.findall("g"), *root.findall("switch/g/g")]:
        plain = re.sub("_x(00[2-7][0-9A-F]|[2-7][0-9A-F])_", _letter, layer.get("id", ""))
        if name := layer.get(_LABEL) or layer.get("data-name") or plain:
            layer.set(OURS + "layer", name)


def _letter(code: re.Match[str]) -> str:
    return chr(int(code[1], 16))


def _prepare(root: Element) -> None:
    """Mends what the library would draw otherwise than a browser."""
    _mark_layers(root)
    for parent in list(root.iter()):
        for index, child in enumerate(parent):
            if child.tag in _WORDS:
                # An empty shape still learns from the styles whether it is hidden.
                kept = {key: child.get(key, "") for key in ("class", "style", "display")}
                parent[index] = Element("g", kept | {OURS + "words": _WORDS[child.tag]})
            elif child.tag in _UNDRAWN:
                parent[index] = Element("defs")
                parent[index].append(child)
            if child.tag == "symbol":
                corner = re.split(r"[\s,]+", child.attrib.pop("viewBox", "0 0").strip())[:2]
                child.set("transform", "translate({}, {})".format(*(-float(n) for n in corner)))
            elif child.tag == "path":
                child.attrib.setdefault("d", "")
    # A style sheet holds for what comes before it too.
    sheets = [each.text or "" for each in root.iter("style")]
    root.insert(0, Element("style"))
    root[0].text = "\n".join(sheets)


def _cubics(segment: Any) -> list[list[Any]]:
    import svgelements as svg

    if isinstance(segment, svg.Arc) and segment.sweep:
        return [cubic for each in segment.as_cubic_curves() for cubic in _cubics(each)]
    start, end = (complex(point.x, point.y) for point in (segment.start, segment.end))
    if isinstance(segment, svg.CubicBezier):
        return [[start, complex(*segment.control1), complex(*segment.control2), end]]
    if isinstance(segment, svg.QuadraticBezier):
        control = complex(*segment.control)
        return [[start, (start + 2 * control) / 3, (end + 2 * control) / 3, end]]
    return [[start, start + (end - start) / 3, end - (end - start) / 3, end]]


def _subpaths(shape: Any) -> Iterator[Floats]:
    from svgelements import Move

    runs: list[list[list[complex]]] = [[]]
    for segment in shape.segments(transformed=False):
        if isinstance(segment, Move):
            runs.append([])
        elif segment.start is not None and segment.end is not None:
            runs[-1] += _cubics(segment)
    m = shape.transform
    for run in filter(None, runs):
        x, y = np.real(run), np.imag(run)
        yield np.stack([m.a * x + m.c * y + m.e, m.b * x + m.d * y + m.f], axis=-1)


def _paint(shape: Any) -> tuple[str, float] | None:
    """Its colour and width, if it can be seen."""
    if shape.values.get("opacity") in ("0", "0.0"):
        return None
    for colour, width in ((shape.stroke, shape.implicit_stroke_width), (shape.fill, None)):
        if colour is not None and colour.value is not None and colour.alpha and width != 0:
            return str(colour.hexrgb), float(width or 0)
    return None


def _strokes(drawing: Any) -> Iterator[Stroke]:
    from svgelements import Shape

    passed = Counter[str]()
    for element in drawing.elements():
        values = element.values
        marks = {key[len(OURS) :]: v for key, v in values.items() if key.startswith(OURS)}
        if "guide" in marks or values.get("visibility") in ("hidden", "collapse"):
            continue
        if "words" in marks:
            passed[marks["words"]] += 1
        elif isinstance(element, Shape) and (paint := _paint(element)):
            name = values["attributes"].get(_LABEL) or element.id or ""
            for curves in _subpaths(element):
                yield Stroke(curves, paint[0], marks.get("layer", ""), paint[1], name, marks)
    for what, count in passed.items():
        warn(f"the page's {what} cannot be played: {count:,} passed over")


def _drawn(root: Element) -> tuple[list[Stroke], Floats]:
    from svgelements import SVG

    try:
        _prepare(root)
        drawing = SVG.parse(io.BytesIO(tostring(root)), reify=False, on_error="raise")
        return list(_strokes(drawing)), np.array([float(drawing.width), float(drawing.height)])
    except (ValueError, TypeError, LookupError, AttributeError, ArithmeticError) as error:
        cause = f": {str(error)[:80]}" if str(error) else ""
        raise InputError(f"a path, a length or a transform cannot be read{cause}") from None


def read(data: bytes) -> list[Stroke]:
    """What can be seen. A drawing that gives no size is its own page."""
    root = tree(data)
    strokes, size = _drawn(root)
    corner, placed = np.zeros(2), []
    if strokes and "viewBox" not in root.attrib and root.get("width", "%").endswith("%"):
        ends = np.concatenate([stroke.curves.reshape(-1, 2) for stroke in strokes])
        corner, size = ends.min(axis=0), np.ptp(ends, axis=0)
    if not (np.isfinite(size).all() and (size > 0).all()):
        raise InputError("the page has no width or no height")
    for stroke in strokes:
        curves = (stroke.curves - corner) / size * [1, -1] + [0, 1]
        if not (np.abs(curves).max() < 1e6 and 0 <= stroke.width < np.inf):
            raise InputError("a stroke is a million pages away, or of no possible width")
        is_paper = not stroke.width and len(curves) <= 5 and np.ptp(curves, (0, 1)).min() > 0.98
        if not is_paper:
            placed.append(replace(stroke, curves=curves, width=stroke.width / size[1]))
    if not placed:
        raise InputError("nothing is drawn on this page, or all of it is hidden")
    return placed

"""The strokes of an SVG drawing, as curves on a page that runs from 0 to 1 each way."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from xml.etree.ElementTree import Element

import numpy as np

from xencs.base.arrays import Floats
from xencs.base.errors import InputError
from xencs.formats.svg.names import LABEL, MODE, OURS
from xencs.formats.svg.regions import box_of
from xencs.formats.svg.scene import Scene, Shape
from xencs.formats.svg.seen import Painting
from xencs.formats.svg.shapes import Frame
from xencs.formats.svg.styles import colour
from xencs.formats.svg.tree import tree

_WHITE = "#ffffff"
_SOME_PAGE = Frame(1000, 1000)
"""What percentages are of, in a drawing that gives no size."""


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
    is_plain = re.fullmatch(r"#[0-9a-fA-F]{3}|#[0-9a-fA-F]{6}|[a-zA-Z]+", name)
    return found[0] if is_plain and (found := colour(name)) and found[1] else name


def _mark_layers(root: Element) -> None:
    """Inkscape says which groups are layers. In Illustrator they are the outermost ones."""
    layers = [each for each in root.iter("g") if each.get(MODE) == "layer"]
    for layer in layers or [*root.findall("g"), *root.findall("switch/g/g")]:
        plain = re.sub("_x(00[2-7][0-9A-F]|[2-7][0-9A-F])_", _letter, layer.get("id", ""))
        if name := layer.get(LABEL) or layer.get("data-name") or plain:
            layer.set(OURS + "layer", name)


def _letter(code: re.Match[str]) -> str:
    return chr(int(code[1], 16))


def _is_paper(shape: Shape, size: Floats) -> bool:
    """A plain rectangle that is as large as the page."""
    curves = np.concatenate(shape.outlines)
    left, top, right, bottom = box_of(curves)
    is_large = (
        min(right - left, bottom - top) > 0
        and (np.array([right - left, bottom - top]) / size).min() > 0.98
    )
    return bool(shape.fill) and len(curves) <= 5 and bool(is_large)


def _paper(scene: Scene, shapes: list[Shape], size: Floats) -> str:
    """Its colour. With none given it is white, unless all that is drawn is white."""
    given = scene.style.get("background-color", scene.style.get("background", ""))
    papers = [found[0]] if (found := colour(given)) and found[1] else []
    papers += [shape.fill for shape in shapes if shape.cover and _is_paper(shape, size)]
    is_all_white = all((shape.stroke or shape.fill) == _WHITE for shape in shapes)
    return papers[-1] if papers else "" if is_all_white else _WHITE


def read(data: bytes) -> list[Stroke]:
    """What can be seen. A drawing that gives no size is its own page."""
    _mark_layers(root := tree(data))
    try:
        page = (scene := Scene(root)).page()
        shapes = scene.painted(page or _SOME_PAGE)
    except InputError:
        raise
    except (ValueError, TypeError, LookupError, RecursionError) as error:
        raise InputError(f"its size or its styles cannot be read: {str(error)[:80]}") from None
    corner, size = np.array([(0, 0), (page or _SOME_PAGE)[:2]], float)
    if shapes and not page:
        box = box_of(np.concatenate([each for shape in shapes for each in shape.outlines]))
        corner, size = box[:2], box[2:] - box[:2]
    if shapes and not (np.isfinite(size).all() and (size > 0).all()):
        raise InputError("the page has no width or no height")
    for shape in shapes:
        reach = max(np.abs(curves).max() for curves in shape.outlines) / size.min()
        if not (reach < 1e6 and 0 <= shape.width < np.inf):
            raise InputError("a stroke is a million pages away, or of no possible width")
    strokes = []
    for shape, paint, width, curves in Painting(shapes, _paper(scene, shapes, size)).strokes():
        if width or not _is_paper(shape, size):
            shares = (np.stack([curves.real, curves.imag], axis=-1) - corner) / size
            placed = shares * np.array([1, -1]) + np.array([0, 1])
            layer = shape.marks.get("layer", "")
            strokes.append(Stroke(placed, paint, layer, width / size[1], shape.name, shape.marks))
    if not strokes:
        raise InputError("nothing is drawn on this page, or all of it is hidden")
    return strokes

"""An SVG tree as the shapes that it paints, in order, in the page's own coordinates."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from xml.etree.ElementTree import Element

import numpy as np
from svgelements import Matrix

from xencs.base.arrays import Array
from xencs.base.errors import InputError, quote
from xencs.base.omissions import leave_out
from xencs.formats.svg import shapes
from xencs.formats.svg.names import LABEL, OURS
from xencs.formats.svg.regions import Region, box_of
from xencs.formats.svg.shapes import Curves, Frame
from xencs.formats.svg.styles import INITIAL, Style, Styles, colour
from xencs.formats.svg.tree import by_link, link_of

_UNPAINTED = """defs symbol clipPath mask marker pattern filter linearGradient radialGradient
    solidColor title desc metadata style view font font-face color-profile cursor"""
_HARMLESS = set(_UNPAINTED.split())
"""These paint nothing where they stand."""
_NAMES = {"text": "texts", "flowRoot": "texts", "foreignObject": "texts", "image": "images"}
_NAMES |= dict.fromkeys(("animate", "animateTransform", "animateMotion", "set"), "animations")
_UNAPPLIED = {"mask": "masks", "filter": "filters", "animation": "animations"}
_UNAPPLIED |= dict.fromkeys(
    ("transform-box", "rotate", "scale", "translate"), "transforms by style"
)
_OF_STROKES = {"stroke-dasharray": "the gaps in dashed strokes"}
_OF_STROKES |= {f"marker{at}": "markers" for at in ("", "-start", "-mid", "-end")}
_LINK = re.compile(r"""url\(\s*["']?([^"')]*?)["']?\s*\)\s*(.*)""")

Clip = Sequence[Region]
"""What lies in any of them is seen."""


@dataclass(frozen=True, slots=True)
class Shape:
    outlines: list[Curves]
    stroke: str
    """Its colour, or nothing; as is `fill`."""
    width: float
    fill: str
    cover: Region | None
    """What its fill hides, if that is opaque."""
    clips: tuple[Clip, ...]
    name: str
    marks: Mapping[str, str]

    def shows(self, points: Array) -> Array:
        """Whether they are within its clipping paths."""
        inside = np.ones(len(points), bool)
        for clip in self.clips:
            inside &= np.any([region.holds(points, with_edge=True) for region in clip], axis=0)
        return inside


@dataclass(frozen=True, slots=True)
class _State:
    """What an element gets from those around it."""

    style: Style
    matrix: Matrix
    frame: Frame
    marks: Mapping[str, str]
    opacity: float = 1
    clips: tuple[Clip, ...] = ()
    is_clip: bool = False


def _share(text: str) -> float:
    return next(iter(shapes.numbers(text)), 1) / (100 if text.endswith("%") else 1)


def _is_for_us(element: Element) -> bool:
    languages = element.get("systemLanguage", "en")
    return not element.get("requiredExtensions") and bool(re.search(r"\ben\b", languages))


def _count(style: Style, kinds: Mapping[str, str]) -> None:
    found = (what for key, what in kinds.items() if re.search("[^0, ]", _set(style, key)))
    for what in dict.fromkeys(found):
        leave_out(what)


def _set(style: Style, key: str) -> str:
    return "" if (value := style.get(key, "")) in ("none", "initial", "unset") else value


class Scene:
    def __init__(self, root: Element) -> None:
        self._root, self._styles, self._named = root, Styles(root), by_link(root)
        self.style = self._styles.of(root, INITIAL)

    def _stops(self, gradient: Element | None, depth: int = 8) -> list[tuple[str, float]]:
        """A swatch is a gradient of one stop. One with none borrows those that it links to."""
        if gradient is None or not depth:
            return []
        around = self._styles.of(gradient, INITIAL)
        styles = [self._styles.of(stop, around) for stop in gradient.iterfind("stop")]
        stops = [self._colour(each.get("stop-color", "black"), each) for each in styles]
        shares = (_share(each.get("stop-opacity", "1")) for each in styles)
        found = [(name, own * share) for (name, own), share in zip(stops, shares, strict=True)]
        return found or self._stops(self._named.get(link_of(gradient)), depth - 1)

    def _colour(self, text: str, style: Style) -> tuple[str, float]:
        """With its opacity. A gradient is named by all its colours, and a pattern by its id."""
        if not (link := _LINK.match(text)):
            return colour(style["color"] if text.lower() == "currentcolor" else text) or ("", 0)
        if (paint := self._named.get(link[1])) is None:
            return self._colour(link[2], style)
        if not paint.tag.endswith("Gradient"):
            return link[1][1:], 0.5
        names, shares = zip(*self._stops(paint) or [("", 0)], strict=True)
        return " to ".join(dict.fromkeys(names)), float(np.mean(shares))

    def _shape(self, element: Element, state: _State) -> Iterator[Shape]:
        style, paints = state.style, {}
        for key in ("stroke", "fill"):
            name, own = self._colour(style[key], style)
            paints[key] = name, own * _share(style.get(f"{key}-opacity", "1")) * state.opacity
        stroke, fill = (name if opacity > 0 else "" for name, opacity in paints.values())
        width = state.frame.length(style["stroke-width"]) if stroke else 0
        is_hidden = style.get("visibility") in ("hidden", "collapse")
        if is_hidden or not (width or fill or state.is_clip):
            return
        _count(style, _OF_STROKES if width else {})
        outlines = list(shapes.subpaths(element.tag, style, state.frame))
        if outlines_on_page := [shapes.moved(curves, state.matrix) for curves in outlines]:
            if width and style.get("vector-effect") != "non-scaling-stroke":
                width *= abs(state.matrix.determinant) ** 0.5
                is_off = shapes.is_stretched(outlines, state.matrix)
                leave_out("the true widths of strokes that are stretched one way", is_off)
            rule = style.get("clip-rule" if state.is_clip else "fill-rule", "")
            is_opaque = state.is_clip or paints["fill"][1] >= 1
            cover = Region(outlines_on_page, rule) if is_opaque else None
            name, stroke = element.get(LABEL) or element.get("id", ""), stroke if width else ""
            yield Shape(
                outlines_on_page, stroke, width, fill, cover, state.clips, name, state.marks
            )

    def _viewport(self, element: Element, state: _State, given: Style) -> Iterator[Shape]:
        """Of an inner <svg> or a <symbol>, whose size a <use> may have `given`."""
        style = {**state.style, **{key: given[key] for key in ("width", "height") if key in given}}
        width, height = state.frame.lengths(style, "width height", "100%")
        frame = Frame(width, height, state.frame.em)
        matrix = Matrix.translate(*state.frame.lengths(style, "x y")) * state.matrix
        clips = state.clips
        if style.get("overflow") not in ("visible", "auto"):
            edges = shapes.subpaths("rect", {"width": "100%", "height": "100%"}, frame)
            if not (outlines := [shapes.moved(each, matrix) for each in edges]):
                return
            clips += ([Region(outlines)],)
        fit, frame = shapes.fitted(style, frame)
        yield from self._within(
            element, replace(state, matrix=fit * matrix, frame=frame, clips=clips)
        )

    def _copy(self, element: Element, state: _State) -> Iterator[Shape]:
        if (copied := self._named.get(link_of(element))) is None:
            leave_out("links to other files", not link_of(element).startswith("#"))
            return
        matrix = Matrix.translate(*state.frame.lengths(state.style, "x y")) * state.matrix
        yield from self._painted(copied, replace(state, matrix=matrix), is_copy=True)

    def _clip(self, state: _State, painted: list[Shape]) -> Clip | None:
        """None if it names no clipping path."""
        link = _LINK.match(state.style["clip-path"])
        path = self._named.get(link[1]) if link else None
        if path is None or path.tag != "clipPath" or state.is_clip:
            leave_out("clipping paths of other kinds", not link or state.is_clip)
            return None
        style, matrix = self._styles.of(path, INITIAL), state.matrix
        if style.get("clipPathUnits") == "objectBoundingBox":
            own = [shapes.moved(each, ~matrix) for shape in painted for each in shape.outlines]
            left, top, right, bottom = box_of(np.concatenate(own))
            matrix = Matrix(right - left, 0, 0, bottom - top, left, top) * matrix
        matrix = Matrix(_set(style, "transform")) * matrix
        inner = self._within(path, _State(style, matrix, state.frame, {}, is_clip=True))
        return [shape.cover for shape in inner if shape.cover]

    def _entered(self, element: Element, state: _State) -> _State:
        style, frame = self._styles.of(element, state.style), state.frame
        with suppress(ValueError):  # A size may be a word, such as medium.
            em = Frame(frame.em, frame.em, frame.em).length(style.get("font-size", "1em"))
            frame = frame._replace(em=em)
        matrix = Matrix(_set(style, "transform"))
        if origin := _set(style, "transform") and _set(style, "transform-origin"):
            shares = {"left": "0", "top": "0", "center": "50%", "right": "100%", "bottom": "100%"}
            words = [*sorted(origin.split(), key=lambda w: w in ("top", "bottom")), "center"]
            x, y = (
                frame.length(shares.get(w, w), axis) for w, axis in zip(words, "xy", strict=False)
            )
            matrix = Matrix.translate(-x, -y) * matrix * Matrix.translate(x, y)
        own = {k.removeprefix(OURS): v for k, v in element.attrib.items() if k.startswith(OURS)}
        opacity, marks = state.opacity * _share(style.get("opacity", "1")), {**state.marks, **own}
        changes = {"matrix": matrix * state.matrix, "frame": frame, "marks": marks}
        return replace(state, style=style, opacity=opacity, **changes)

    def _contents(self, element: Element, state: _State, given: Style) -> Iterator[Shape]:
        if element.tag in shapes.SHAPES:
            yield from self._shape(element, state)
            yield from self._within(element, state)  # Where an animation would be.
        elif element.tag in ("svg", "symbol"):
            yield from self._viewport(element, state, given)
        elif element.tag == "use":
            yield from self._copy(element, state)
        elif element.tag == "switch":
            able = (each for each in element if _is_for_us(each) and each.tag not in _HARMLESS)
            for chosen in list(able)[:1]:
                yield from self._painted(chosen, state)
        elif element.tag in ("g", "a"):
            yield from self._within(element, state)
        else:
            leave_out(
                _NAMES.get(element.tag, "unknown elements"),
                example="" if element.tag in _NAMES else element.tag,
            )

    def _painted(self, element: Element, around: _State, is_copy: bool = False) -> list[Shape]:
        is_harmless = element.tag in _HARMLESS and not (is_copy and element.tag == "symbol")
        if is_harmless or element.tag.startswith("{") or not _is_for_us(element):
            return []
        try:
            state = self._entered(element, around)
            is_unseen = state.opacity <= 0 and not state.is_clip
            if state.style.get("display") == "none" or is_unseen or "guide" in state.marks:
                return []
            _count(state.style, _UNAPPLIED)
            painted = list(self._contents(element, state, around.style if is_copy else {}))
            clip = (
                self._clip(state, painted) if painted and _set(state.style, "clip-path") else None
            )
        except InputError:
            raise
        except (ValueError, TypeError, LookupError, AttributeError, ArithmeticError) as error:
            cause = "a path, a length or a transform cannot be read"
            name = f" {quote(element.get('id'))}" if element.get("id") else ""
            detail = f": {str(error)[:80]}" if str(error) else ""
            raise InputError(cause + detail, place=f"<{element.tag[:40]}>{name}") from None
        if clip is None:
            return painted
        return [replace(shape, clips=(*shape.clips, clip)) for shape in painted if clip]

    def _within(self, element: Element, state: _State) -> Iterator[Shape]:
        for child in element:
            yield from self._painted(child, state)

    def page(self) -> Frame | None:
        """None if the drawing gives no size. One that is missing follows from the viewBox."""
        box = shapes.numbers(self.style.get("viewBox", ""))[2:]
        texts = [self.style.get(key, "%") for key in ("width", "height")]
        width, height = (
            None if text.endswith("%") or text == "auto" else Frame(0, 0).length(text)
            for text in texts
        )
        if len(box) != 2 or min(box) <= 0:
            return None if width is None or height is None else Frame(width, height)
        scale = width / box[0] if width else height / box[1] if height else 1
        return Frame(
            box[0] * scale if width is None else width, box[1] * scale if height is None else height
        )

    def painted(self, page: Frame) -> list[Shape]:
        fit, frame = shapes.fitted(self.style, page)
        state = self._entered(self._root, _State(INITIAL, fit, frame, {}))
        return list(self._within(self._root, state))

"""An SVG file as a tree that is safe to draw: bounded in size and depth, its copies counted."""

import re
import zlib
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from xencs.base import limits
from xencs.base.errors import InputError
from xencs.formats import markup

_SVG = "http://www.w3.org/2000/svg}"
_HREF = "{http://www.w3.org/1999/xlink}href"
_LONGEST_ENTITY = 1000
_GEOMETRY = ("d", "points")


def _unzipped(data: bytes) -> bytes:
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        data = zlib.decompressobj(wbits=31).decompress(data, limits.SVG_BYTES + 1)
    except zlib.error:
        raise InputError("this compressed file is damaged") from None
    limits.check(len(data), limits.SVG_BYTES, "bytes when unpacked")
    return data


def _name(name: str) -> str:
    name = name.removeprefix(_SVG)
    return "{" + name if "}" in name else name


def _parsed(data: bytes) -> Element:
    builder, parser = TreeBuilder(), expat.ParserCreate(namespace_separator="}")
    depth = count = size = 0

    def grow(letters: int) -> None:
        nonlocal size
        size += letters
        limits.check(size, limits.SVG_BYTES, "characters")

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth, count
        depth, count = depth + 1, count + 1
        limits.check(depth, limits.SVG_NESTING, "levels of nesting")
        limits.check(count, limits.SVG_ELEMENTS, "elements")
        grow(sum(map(len, attributes.values())))
        builder.start(_name(tag), {_name(key): value for key, value in attributes.items()})

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(_name(tag))

    def text(letters: str) -> None:
        grow(len(letters))
        builder.data(letters)

    def entity(name: str, is_parameter: bool, value: str | None, *_: object) -> None:
        """Illustrator names its namespaces and styles by short entities."""
        if value is None or is_parameter or "&" in value or len(value) > _LONGEST_ENTITY:
            raise InputError(f"the entity {name[:40]} is not a short plain text, so it is refused")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.EntityDeclHandler = text, entity
    try:
        parser.Parse(markup.decoded(data), True)
    except InputError:
        raise
    except (expat.ExpatError, ValueError, LookupError) as error:
        raise InputError(f"this is not SVG: {error}") from None
    return builder.close()


def link_of(element: Element) -> str:
    return element.get("href", element.get(_HREF, "")).strip()


def by_link(root: Element) -> dict[str, Element]:
    """Of two with one id, the first counts."""
    return {f"#{each.get('id')}": each for each in reversed([*root.iter()]) if each.get("id")}


def _check_copies(root: Element) -> None:
    """A few <use> elements can stand for millions, or for themselves."""
    named = by_link(root)
    known: dict[Element, tuple[int, int, int]] = {}

    def measure(element: Element, depth: int) -> tuple[int, int, int]:
        """Its elements, the numbers in their paths, and its levels."""
        limits.check(depth, limits.SVG_NESTING, "levels of nesting")
        if element not in known:
            inner = list(element)
            if element.tag == "use" and (copied := named.get(link_of(element))) is not None:
                inner.append(copied)
            sizes = [measure(each, depth + 1) for each in inner]
            counts, numbers, levels = zip((0, 0, 0), *sizes, strict=True)
            geometry = " ".join(element.get(key, "") for key in _GEOMETRY)
            own = re.subn(r"\d*\.\d+|\d+", "", geometry, count=limits.SVG_NUMBERS + 1)[1]
            known[element] = 1 + sum(counts), own + sum(numbers), 1 + max(levels)
        count, number, level = known[element]
        limits.check(count, limits.SVG_ELEMENTS, "elements, with their copies,")
        limits.check(number, limits.SVG_NUMBERS, "numbers in paths")
        limits.check(depth + level - 1, limits.SVG_NESTING, "levels of nesting")
        return known[element]

    measure(root, 1)


def tree(data: bytes) -> Element:
    """Its tags are without SVG's namespace. Nothing outside `data` is read."""
    root = _parsed(_unzipped(data))
    if root.tag != "svg":
        raise InputError("this is not SVG: it does not begin with <svg>")
    _check_copies(root)
    return root

"""The cascade: each element's properties, from its attributes, the style sheets and its parents."""

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from typing import Any
from xml.etree.ElementTree import Element

import cssselect2
import tinycss2
from tinycss2.color4 import parse_color

from xencs.base.omissions import leave_out

Style = Mapping[str, str]
_Declaration = tuple[int, str, str]
"""Its rank, its name and its value."""

INITIAL = {"fill": "black", "stroke": "none", "color": "black", "stroke-width": "1"}
_INHERITED = re.compile(r"fill.*|stroke.*|color|visibility|clip-rule|marker.*|--.*")
_PAINTS = ("fill", "stroke", "color", "stop-color")
_UNREAD, _PLAIN, _IMPORTANT = range(3)
"""A colour outside sRGB counts only where there is no other."""
_ON_SCREEN = re.compile(r"(?i)\b(all|screen)\s*(,|$)|^\s*$")
_UNSEEN = re.compile(r"(?i)^\s*print\s*$|prefers-color-scheme\s*:\s*dark")


@lru_cache(4096)
def colour(text: str) -> tuple[str, float] | None:
    """As #rrggbb, with its opacity. One with no such form keeps its text. None if it is no colour.

    >>> colour("hsl(120 100% 25% / 0.5)"), colour("color(display-p3 1 0 0)"), colour("rot")
    (('#008000', 0.5), ('#ff0000', 1.0), None)
    """
    text = re.sub(r"\s*(icc-color|device-cmyk)\(.*", "", text)
    if pair := re.fullmatch(r"light-dark\(((?:[^,(]|\([^)]*\))*),.*", text):
        text = pair[1]
    if (found := parse_color(text)) is None or isinstance(found, str):
        return None
    found = found.to("srgb") if found.space in ("hsl", "hwb") else found
    if "rgb" not in found.space and "p3" not in found.space:
        return " ".join(text.split()), found.alpha
    shares = (min(max(share or 0, 0), 1) for share in found.coordinates)
    return "#" + bytes(round(255 * share) for share in shares).hex(), found.alpha


def _declaration(name: str, value: str, is_important: bool = False) -> Iterator[_Declaration]:
    """A paint that is none is passed over, as browsers pass it over."""
    is_other = re.match(r"(?i)(none|inherit|currentcolor|context-\w+)$|(url|var)\(", value)
    if name in _PAINTS and not is_other:
        if colour(value):
            is_wide = re.match(r"(color|lab|lch|oklab|oklch)\(", value)
            yield _UNREAD if is_wide else _PLAIN + is_important, name, value
    elif value:
        yield _PLAIN + is_important, name, value


def _declarations(css: Any) -> list[_Declaration]:
    return [
        each
        for item in tinycss2.parse_blocks_contents(css, skip_comments=True)
        if item.type == "declaration"
        for each in _declaration(
            item.name if item.name.startswith("--") else item.lower_name,
            tinycss2.serialize(item.value).strip(),
            item.important,
        )
    ]


def _add_rules(matcher: Any, rules: Iterable[Any]) -> None:
    for rule in rules:
        if rule.type == "qualified-rule":
            try:
                for selector in cssselect2.compile_selector_list(rule.prelude):
                    matcher.add_selector(selector, _declarations(rule.content))
            except (cssselect2.SelectorError, NotImplementedError):
                leave_out("rules of style", example=tinycss2.serialize(rule.prelude).strip())
        elif rule.type == "at-rule" and rule.lower_at_keyword not in ("font-face", "charset"):
            query = tinycss2.serialize(rule.prelude)
            if rule.lower_at_keyword == "media" and _ON_SCREEN.search(query):
                _add_rules(matcher, tinycss2.parse_rule_list(rule.content or []))
            else:
                is_font = "font" in query or rule.lower_at_keyword == "namespace"
                is_harmless = is_font or _UNSEEN.search(query)
                leave_out("rules of style", not is_harmless, f"@{rule.lower_at_keyword}")


class Styles:
    def __init__(self, root: Element) -> None:
        self._inline = lru_cache(None)(_declarations)
        self._matched: dict[Element, list[_Declaration]] = {}
        if sheets := "\n".join("".join(each.itertext()) for each in root.iter("style")):
            _add_rules(matcher := cssselect2.Matcher(), tinycss2.parse_stylesheet(sheets))
            for each in cssselect2.ElementWrapper.from_xml_root(root).iter_subtree():
                rules = (found for _, _, pseudo, found in matcher.match(each) if not pseudo)
                self._matched[each.etree_element] = [one for found in rules for one in found]

    def of(self, element: Element, parent: Style) -> Style:
        """All its attributes are among them, since a style may give a shape's geometry too."""
        given = [
            each
            for name, value in element.attrib.items()
            for each in _declaration(name, value.strip())
        ]
        given += [*self._matched.get(element, ()), *self._inline(element.get("style", ""))]
        own = {name: value for _, name, value in sorted(given, key=lambda each: each[0])}
        style = {name: value for name, value in parent.items() if _INHERITED.fullmatch(name)}
        style |= {name: value for name, value in own.items() if name.startswith("--")}

        def variable(found: re.Match[str]) -> str:
            return style.get(found[1], found[2] or "inherit")

        for name, value in own.items():
            value = re.sub(r"var\(\s*(--[\w-]+)\s*(?:,\s*(.*))?\)", variable, value)
            if value != "inherit" or name in parent:
                style[name] = parent[name] if value == "inherit" else value
        return style

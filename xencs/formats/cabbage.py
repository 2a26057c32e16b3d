"""A .csd that was written for Cabbage, whose widgets give its channels their first values."""

import re
from collections.abc import Iterator

from xencs.base.errors import InputError
from xencs.base.files import resource
from xencs.base.units import NUMBER

_USUAL = {"combobox": "1"}
_OURS = ("cabbageGetValue", "cabbageSetValue")
_LOOKS = re.compile(r"(?m)^[ \t]*cabbageSet\b(?:.*\\\n)*.*")
"""A statement that only changes how a widget looks."""


def _given(line: str, key: str) -> str:
    found = re.search(rf'(?i)\b{key}\s*\(((?:"[^"]*"|[^)"])*)\)', line)
    return found[1] if found else ""


def _values(line: str) -> list[str]:
    """The third number of a range; two, for a slider with two thumbs or for a pad."""
    ranges = (_given(line, key).split(",")[2:3] for key in ("range", "rangeX", "rangeY"))
    given = " ".join(value for each in ranges for value in each)
    value = re.findall(NUMBER, re.sub('"[^"]*"', "", _given(line, "value")))
    return value or re.findall(NUMBER, given) or _USUAL.get(line.split()[0], "").split()


def _defaults(widgets: str) -> Iterator[str]:
    for line in filter(str.strip, re.sub(r"\\[ \t]*\n", " ", widgets).split("\n")):
        names = re.findall(r'"([^"\\$]+)"', _given(line, "channels?"))
        if '"string"' not in _given(line, "channelType") and not line.lstrip().startswith(";"):
            pairs = zip(names, _values(line), strict=False)
            yield from (f'chnset {float(value)!r}, "{name}"' for name, value in pairs)


def preamble(text: str, code: str) -> str:
    """What must stand before the orchestra of a .csd, which is `code` without its comments."""
    if not (widgets := re.search(r"(?is)<Cabbage>(.*?)</Cabbage>", text)):
        return ""
    used = set(re.findall(r"\bcabbage[A-Z]\w*", _LOOKS.sub("", code)))
    if others := sorted(used - set(_OURS)):
        raise InputError(f"this is a Cabbage file, and only Cabbage has the opcode {others[0]}")
    opcodes = (resource("orchestras") / "cabbage.orc").read_text(encoding="utf-8") if used else ""
    lines = ["; The first values of its Cabbage widgets.", *_defaults(widgets[1])]
    return opcodes + "".join(f"{line}\n" for line in lines)


def without_looks(text: str) -> str:
    """Its lines keep their numbers."""
    return _LOOKS.sub(lambda found: "\n" * found[0].count("\n"), text)

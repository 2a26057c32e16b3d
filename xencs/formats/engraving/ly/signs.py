"""The clefs, dynamics, words and lines of one staff, which stand in a voice of their own."""

import re
from bisect import bisect_left
from collections.abc import Container, Sequence
from itertools import pairwise
from xml.etree.ElementTree import Element

from xencs.formats.engraving.ly.notes import Event, quoted
from xencs.formats.notation.clefs import SIGNS
from xencs.score.bars import QUARTER

_CLEFS = {f"{sign}{line}": name for name, (sign, line, octaves) in SIGNS.items() if not octaves}
_OCTAVES = {"": "", "1": "^8", "-1": "_8"}
_WEDGES = {"crescendo": "\\<", "diminuendo": "\\>", "stop": "\\!"}
_PEDALS = {"start": "\\sustainOn", "stop": "\\sustainOff", "change": "\\sustainOff\\sustainOn"}
_IN_WORDS = {"\\<": "\\cresc", "\\>": "\\dim"}
_LONGEST_HAIRPIN, _MOST_UNDER_A_HAIRPIN = 20 * QUARTER, 40
"""Ticks, and attacks."""
_HAIRPIN_END, _OCTAVE_END = "<>\\!", "\\ottava #0"
_DYNAMIC = re.compile(r"<>.\\([mpf]+)")
_LETTER, _BETWEEN = 1.35, 1.9
"""Staff spaces: for a letter of a dynamic, and between two dynamics."""
_EARLY = QUARTER // 16


def clef(element: Element) -> str:
    name = _CLEFS.get(element.findtext("sign", "") + element.findtext("line", ""))
    octave = _OCTAVES[element.findtext("clef-octave-change", "")]
    return f'\\clef "{name}{octave}"' if name else "\\drumClef"


def direction(sign: Element, side: str) -> str:
    """`side` is ^ or _."""
    kind = sign.get("type", "")
    if sign.tag == "dynamics":
        return f"<>{side}\\{sign[0].tag}"
    if sign.tag == "wedge":
        return f"<>{side * (kind != 'stop')}{_WEDGES[kind]}"
    if sign.tag == "pedal":
        return f"<>{_PEDALS[kind]}"
    if sign.tag == "octave-shift":
        octaves = {"down": 1, "up": -1, "stop": 0}[kind] * (int(sign.get("size", 8)) // 7)
        return f"\\ottava #{octaves}"
    size = "\\smaller" if sign.get("font-size") else ""
    return f"<>{side}\\markup{size}\\words{quoted(sign.text or '')}"


def _with_words(events: Sequence[Event], attacks: Sequence[int]) -> list[Event]:
    """A very long hairpin would be two parallel lines, so it is a word."""
    found, opened = list(events), 0
    for index, (tick, _, text) in enumerate(events):
        if text[-2:] in _IN_WORDS:
            opened = index
        elif text == _HAIRPIN_END:
            start, _, hairpin = events[opened]
            count = bisect_left(attacks, tick) - bisect_left(attacks, start)
            if tick - start > _LONGEST_HAIRPIN or count > _MOST_UNDER_A_HAIRPIN:
                found[opened] = start, 0, hairpin[:-2] + _IN_WORDS[hairpin[-2:]]
    return found


def _before_the_line(events: Sequence[Event], silent: Container[int]) -> list[Event]:
    """The dynamic that ends a hairpin stays with its note, if the next bar begins with a rest."""
    ends = {event for event in events if event[2] == _HAIRPIN_END and event[0] in silent}
    dynamics = {e for e in events if _DYNAMIC.fullmatch(e[2]) and (e[0], 0, _HAIRPIN_END) in ends}
    early = dynamics | {(tick, 0, _HAIRPIN_END) for tick, _, _ in dynamics}
    return [(event[0] - _EARLY * (event in early), *event[1:]) for event in events]


def _kept_apart(events: Sequence[Event]) -> list[Event]:
    """Among the notes of other staves, LilyPond lets "ff" and "f" run together."""
    found, texts = list(events), (_DYNAMIC.fullmatch(text) for _, _, text in events)
    dynamics = [(index, len(text[1])) for index, text in enumerate(texts) if text]
    for (first, letters), (second, more) in pairwise(dynamics):
        if 0 < events[second][0] - events[first][0] <= QUARTER:
            spaces = _LETTER * (letters + more) / 2 + _BETWEEN
            for index, sign in ((first, f"\\apart #{spaces:.1f}"), (second, "\\stopTextSpan")):
                found[index] = found[index][0], 0, found[index][2] + sign
    return found


def arranged(
    events: Sequence[Event], attacks: Sequence[int], silent: Container[int]
) -> list[Event]:
    """In the order of time. `silent` are the ticks of the bars that begin with a rest."""
    in_time = sorted(
        _before_the_line(events, silent),
        key=lambda event: (event[0], event[2] not in (_HAIRPIN_END, _OCTAVE_END)),
    )
    return _with_words(_kept_apart(in_time), attacks)

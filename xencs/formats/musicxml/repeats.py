"""The order in which a score's bars are played: repeats, endings, and jumps."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise, takewhile
from xml.etree.ElementTree import Element

from xencs.base.omissions import leave_out
from xencs.formats.musicxml.words import JUMPS, jump_in, words_of

_MOST_TIMES = 100
_LEAPS = {"dacapo", "dalsegno"}


@dataclass
class _Signs:
    """Those of one bar, in any part."""

    opens: bool = False
    times: int = 0
    """If a repeat closes here, how often its bars are played."""
    is_always: bool = False
    """Whether its repeat is taken after a jump too."""
    takes_repeats: bool = False
    """Whether all repeats are, after its jump."""
    endings: set[int] = field(default_factory=set)
    jumps: dict[str, str] = field(default_factory=dict)
    has_coda_sign: bool = False
    opening: int = 0
    """The bar to which a repeat that closes here goes back."""


def _numbers(ending: Element) -> set[int]:
    """Some programs give all of 1.-3. only as the text."""
    text = f"{ending.get('number', '')} {ending.text or ''}"
    spans = re.findall(r"(\d{1,2})(?:\.? ?[-–] ?(\d{1,2}))?", text)
    return {number for a, b in spans for number in range(int(a), int(b or a) + 1)}


def _read_barlines(bars: Sequence[Element], found: list[_Signs]) -> None:
    ending = set[int]()
    for number, bar in enumerate(bars):
        signs, own = found[number], set(ending)
        for line in bar.iterfind("barline"):
            for mark in line.iterfind("ending"):
                is_start = mark.get("type") == "start"
                own = _numbers(mark) if is_start or not own else own
                ending = own if is_start else set()
            for repeat in line.iterfind("repeat"):
                if repeat.get("direction") == "backward":
                    times = repeat.get("times", "")
                    signs.times = min(int(times), _MOST_TIMES) if times.isdecimal() else 2
                    signs.is_always |= repeat.get("after-jump") == "yes"
                    ending = set()
                else:
                    found[number + (line.get("location") == "right")].opens = True
        signs.endings = signs.endings or own


def _read_jumps(bar: Element, signs: _Signs) -> None:
    """What <sound> says comes before words and signs."""
    for element in bar:
        if element.tag not in ("direction", "sound", "barline"):
            continue
        given = {k: v for e in (element, *element.iter("sound")) for k, v in e.attrib.items()}
        jumps = {key: value for key, value in given.items() if key in JUMPS and value != "no"}
        signs.opens |= given.get("forward-repeat") == "yes"
        words = words_of(element)
        if not jumps and (jump := jump_in(words)):
            jumps[jump] = ""
        if not jumps and element.find(".//segno") is not None:
            jumps["segno"] = ""
        signs.has_coda_sign |= not jumps and element.find(".//coda") is not None
        signs.takes_repeats |= bool(jumps and re.search(r"(?i)\b(con|with|avec) (rep|rip)", words))
        signs.jumps |= {key: signs.jumps.get(key) or name for key, name in jumps.items()}


def _settle_codas(signs: list[_Signs]) -> None:
    """One sign marks both the leap and its goal. The goal is the one after the jump back."""
    leap = next((n for n, each in enumerate(signs) if each.jumps.keys() & _LEAPS), len(signs))
    for number, each in enumerate(signs):
        if each.has_coda_sign and not each.jumps.keys() & {"coda", "tocoda"}:
            each.jumps["coda" if number > leap else "tocoda"] = ""


def _signs(parts: Sequence[Sequence[Element]]) -> list[_Signs]:
    found = [_Signs() for _ in range(max(map(len, parts)) + 1)]
    for bars in parts:
        _read_barlines(bars, found)
        for bar, signs in zip(bars, found, strict=False):
            _read_jumps(bar, signs)
    _settle_codas(found := found[:-1])
    for number, (before, signs) in enumerate(pairwise(found), 1):
        has_closed = not signs.endings and bool(before.times or before.endings)
        signs.opening = number if signs.opens or has_closed else before.opening
    return found


class _Reading:
    """After a jump back, no repeat that has been played is taken again, unless it says so."""

    def __init__(self, signs: list[_Signs]) -> None:
        self.signs, self.path = signs, list[int]()
        self._turn, self._returns = 1, Counter[int]()
        self._leaps, self._before_leap = set[int](), set[int]()
        self._takes_all = False

    def _marked(self, kind: str, name: str, bars: range) -> int | None:
        marked = [number for number in bars if kind in self.signs[number].jumps]
        named = [number for number in marked if self.signs[number].jumps[kind] == name]
        leave_out(f"jumps to a {kind} that is not marked", not marked)
        return next(iter(named or marked), None)

    def _repeats(self, now: int) -> bool:
        """Whether the repeat that this bar belongs to is taken."""
        opening = self.signs[now].opening
        own = takewhile(lambda n: self.signs[n].opening == opening, range(opening, len(self.signs)))
        closing = next((number for number in own if self.signs[number].times), now)
        is_spent = closing in self._before_leap and not self.signs[closing].is_always
        return self._takes_all or not is_spent

    def _is_passed_over(self, now: int) -> bool:
        """Where a repeat is not taken, its last ending is."""
        if self._repeats(now):
            return self._turn not in self.signs[now].endings
        later = takewhile(lambda each: each.endings, self.signs[now:])
        return any(each.endings != self.signs[now].endings for each in later)

    def _after(self, now: int) -> int:
        bar, is_second_time = self.signs[now], now in self._before_leap
        most = max(bar.times, max(bar.endings, default=0) + 1)
        if bar.times and self._turn < most and self._repeats(now):
            self._returns[now] += 1
            if self._returns[now] < _MOST_TIMES:
                self._turn += 1
                return bar.opening
        if is_second_time and "fine" in bar.jumps:
            return len(self.signs)
        if is_second_time and "tocoda" in bar.jumps:
            later = range(now + 1, len(self.signs))
            return self._marked("coda", bar.jumps["tocoda"], later) or now + 1
        if now not in self._leaps and bar.jumps.keys() & _LEAPS:
            self._leaps.add(now)
            self._before_leap, self._turn, self._takes_all = set(self.path), 1, bar.takes_repeats
            if "dalsegno" not in bar.jumps:
                return 0
            return self._marked("segno", bar.jumps["dalsegno"], range(now + 1)) or 0
        return now + 1

    def play(self) -> list[int]:
        now = opening = 0
        while now < len(self.signs):
            if self.signs[now].opening != opening:
                opening, self._turn = self.signs[now].opening, 1
            if self.signs[now].endings and self._is_passed_over(now):
                now += 1
            else:
                self.path.append(now)
                now = self._after(now)
        return self.path


def order(parts: Sequence[Sequence[Element]]) -> list[int]:
    """Given each part's bars."""
    signs = _signs(parts)
    path = _Reading(signs).play()
    closed = {each.opening for each in signs if each.times}
    unclosed = [n for n, each in enumerate(signs) if each.opens and n not in closed]
    leave_out("repeats that open and do not close", len(unclosed))
    leave_out("bars that no repeat or jump leads to", len(signs) - len(set(path)))
    return path

"""The order in which a score's bars are played: repeats, endings, and jumps."""

import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import takewhile
from xml.etree.ElementTree import Element

_MOST_TIMES = 100


@dataclass
class _Signs:
    """Those of one bar."""

    opens: bool = False
    times: int = 0
    """If a repeat closes here, how often its bars are played."""
    endings: set[int] = field(default_factory=set)
    jumps: dict[str, str] = field(default_factory=dict)


def _signs(bars: list[Element]) -> list[_Signs]:
    found, ending, opens_next = list[_Signs](), set[int](), False
    for bar in bars:
        signs, opens_next = _Signs(opens_next, endings=set(ending)), False
        for line in bar.iterfind("barline"):
            for repeat in line.iterfind("repeat"):
                if repeat.get("direction") == "backward":
                    times = repeat.get("times", "")
                    signs.times = min(int(times), _MOST_TIMES) if times.isdecimal() else 2
                elif line.get("location") == "right":
                    opens_next = True
                else:
                    signs.opens = True
            for mark in line.iterfind("ending"):
                numbers = set(map(int, re.findall(r"\d{1,2}", mark.get("number", ""))))
                signs.endings |= numbers
                ending = numbers if mark.get("type") == "start" else set()
        for sound in bar.iter("sound"):
            signs.jumps |= sound.attrib
        found.append(signs)
    return found


def _marked(signs: list[_Signs], kind: str, name: str) -> int | None:
    bars = [number for number, each in enumerate(signs) if kind in each.jumps]
    return next((n for n in bars if signs[n].jumps[kind] == name), bars[0] if bars else None)


def order(bars: list[Element]) -> list[int]:
    """After a da capo or a dal segno, nothing is repeated, and the last endings are taken."""
    signs, path, returns = _signs(bars), list[int](), Counter[int]()
    now = opening = 0
    turn, jumped = 1, set[int]()
    while now < len(signs):
        bar, then = signs[now], now + 1
        if not bar.endings and now and signs[now - 1].endings and now != opening:
            opening, turn = now, 1
        if bar.opens and now != opening:
            opening, turn = now, 1
        if bar.endings and _is_passed_over(signs, now, turn, bool(jumped)):
            now = then
            continue
        path.append(now)
        most = max(bar.times, max(bar.endings, default=0) + 1 if bar.endings else 0)
        if bar.times and not jumped and turn < most and returns[now] < _MOST_TIMES:
            returns[now] += 1
            then, turn = opening, turn + 1
        elif jumped and "fine" in bar.jumps:
            break
        elif jumped and "tocoda" in bar.jumps:
            then = max(then, _marked(signs, "coda", bar.jumps["tocoda"]) or 0)
        elif now not in jumped and (bar.jumps.get("dacapo") == "yes" or "dalsegno" in bar.jumps):
            jumped.add(now)
            then = (
                _marked(signs, "segno", bar.jumps["dalsegno"]) or 0
                if "dalsegno" in bar.jumps
                else 0
            )
        elif bar.times and not bar.endings:
            opening, turn = then, 1
        now = then
    return path


def _is_passed_over(signs: list[_Signs], now: int, turn: int, has_jumped: bool) -> bool:
    if not has_jumped:
        return turn not in signs[now].endings
    later = takewhile(lambda each: each.endings, signs[now:])
    return any(each.endings != signs[now].endings for each in later)

"""What the marks around a part's notes ask for: tempo, dynamics, hairpins and techniques."""

import re
from dataclasses import dataclass, field
from typing import TypeVar
from xml.etree.ElementTree import Element

import numpy as np

from xencs.base import kinds
from xencs.base.arrays import Array, Floats
from xencs.score.timbres import FORCES

T = TypeVar("T")
Timed = list[tuple[int, float, T]]
"""A bar, quarter notes from its start, and what is written there."""

_UNITS = {
    "breve": 8,
    "whole": 4,
    "half": 2,
    "quarter": 1,
    "eighth": 0.5,
    "16th": 0.25,
    "32nd": 0.125,
}
_SUDDEN = ("sf", "sfz", "sffz", "fz", "rf", "rfz")
_WORDS = {
    "pizz": "pizzicato",
    "col legno": "legno",
    "trem": "tremolo",
    "arco": "arco",
    "ord": "arco",
}
_ACCENT, _HAIRPIN = 1.3, 1.6
"""Times the force: of an accent, and of a hairpin that leads to no dynamic."""


def amount(text: str | None, usual: float) -> float:
    return kinds.number(text.replace(",", ".")) if text and text.strip() else usual


def _tempo(mark: Element) -> float:
    """In quarter notes a minute; 0 if it gives no number."""
    number = re.search(r"\d{1,4}([.,]\d+)?", mark.findtext("per-minute") or "")
    unit = _UNITS.get((mark.findtext("beat-unit") or "").strip(), 1)
    dots = len(mark.findall("beat-unit-dot"))
    return amount(number[0], 0) * unit * (2 - 0.5**dots) if number else 0


@dataclass
class Marks:
    bar_length: float = 4
    tempos: Timed[float] = field(default_factory=list)
    _dynamics: Timed[str] = field(default_factory=list)
    _wedges: Timed[tuple[str, str]] = field(default_factory=list)
    _techniques: Timed[str] = field(default_factory=list)

    def of_attributes(self, element: Element) -> None:
        for time in element.iterfind("time"):
            pairs = zip(time.iterfind("beats"), time.iterfind("beat-type"), strict=False)
            counts = [(re.findall(r"\d{1,4}", a.text or ""), amount(b.text, 4)) for a, b in pairs]
            self.bar_length = sum(4 * sum(map(int, a)) / (b or 4) for a, b in counts) or 4

    def of_note(self, note: Element, bar: int, beat: float) -> None:
        self._dynamics += [(bar, beat, mark.tag) for mark in note.iterfind("notations/dynamics/*")]

    def of_direction(self, element: Element, bar: int, beat: float) -> None:
        tempos = [amount(sound.get("tempo"), 0) for sound in element.iter("sound")]
        steps = element.iterfind("play/other-play[@type='tempo']")  # Ours, within an accelerando.
        tempos += [amount(step.text, 0) for step in steps]
        tempos += map(_tempo, element.iter("metronome"))
        self.tempos += [(bar, beat, tempo) for tempo in tempos if tempo > 0][:1]
        self._dynamics += [(bar, beat, mark.tag) for mark in element.iterfind(".//dynamics/*")]
        for wedge in element.iter("wedge"):
            self._wedges.append((bar, beat, (wedge.get("type", ""), wedge.get("number", "1"))))
        for words in ((each.text or "").strip().lower() for each in element.iter("words")):
            self._techniques += [(bar, beat, v) for k, v in _WORDS.items() if words.startswith(k)]
            if swell := re.fullmatch(r"([mpf]+)([<>][mpf]+)+", words):
                self._dynamics.append((bar, beat, swell[1]))

    def _course(self, edges: list[float]) -> tuple[Floats, Floats]:
        """Beats, and the logarithm of the force, which moves in straight lines between them."""
        levels = {edges[bar] + beat: FORCES[m] for bar, beat, m in self._dynamics if m in FORCES}
        starts, hairpins = dict[str, tuple[float, str]](), dict[float, tuple[float, str]]()
        for bar, beat, (kind, number) in sorted(
            self._wedges, key=lambda w: (*w[:2], w[2][0] != "stop")
        ):
            if kind in ("crescendo", "diminuendo"):
                starts[number] = edges[bar] + beat, kind
            elif kind == "stop" and number in starts:
                start, way = starts.pop(number)
                hairpins[start] = edges[bar] + beat, way
        marked = sorted(levels)
        points = [(-1.0, levels.get(0, FORCES["mf"]))]
        for beat in sorted({*levels, *hairpins}):
            if beat < points[-1][0] - 1e-6:  # Within a hairpin that is under way.
                continue
            force = levels.get(beat, points[-1][1])
            points += [(beat - 1e-6, points[-1][1]), (beat, force)]
            if beat in hairpins and (end := hairpins[beat][0]) > beat:
                after = marked[np.searchsorted(marked, max(end - 0.26, beat + 1e-6)) :][:1]
                usual = force * _HAIRPIN ** (1 if hairpins[beat][1] == "crescendo" else -1)
                goal = levels[after[0]] if after and after[0] <= end + 1 else min(usual, 1.3)
                points.append((end - 2e-6, goal))
        beats, forces = np.array(points).T
        return np.maximum.accumulate(beats), np.log(forces)

    def columns(
        self, notes: list[Element], first: Floats, last: Floats, edges: list[float]
    ) -> dict[str, Array]:
        """For notes that start and end at those beats."""
        times = np.array([first, (first + last) / 2, np.maximum(first, last - 1e-5)])
        levels = np.exp(np.interp(times + 1e-7, *self._course(edges)))
        sudden = [edges[bar] + beat for bar, beat, mark in self._dynamics if mark in _SUDDEN]
        accents = [
            any("accent" in m.tag for m in n.iterfind("notations/articulations/*")) for n in notes
        ]
        force = levels.max(axis=0) * np.where(
            np.array(accents, bool) | np.isin(first, sudden), _ACCENT, 1
        )
        changes = sorted((edges[bar] + beat, word) for bar, beat, word in self._techniques)
        latest = np.searchsorted([beat for beat, _ in changes], first + 1e-6)
        timbres = np.array(["", *(word for _, word in changes)], "U12")[latest]
        strokes = [note.find("notations/ornaments/tremolo") is not None for note in notes]
        start, middle, end = (levels / levels.max(axis=0)).round(4)
        return {
            "force": force,
            "level_start": start,
            "level_middle": middle,
            "level_end": end,
            "timbre": timbres,
            "is_tremolo": np.array(strokes, bool),
        }

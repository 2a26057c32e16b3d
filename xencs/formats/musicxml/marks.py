"""What the marks around a part's notes ask for: dynamics, techniques, the pedal and swing."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar
from xml.etree.ElementTree import Element

import numpy as np

from xencs.base.arrays import Array, Floats
from xencs.base.omissions import leave_out
from xencs.formats.musicxml.route import Route
from xencs.formats.musicxml.tempo import Change, change_in
from xencs.formats.musicxml.unplayed import SUDDEN
from xencs.formats.musicxml.words import amount, jump_in, words_of
from xencs.formats.note_table import FULL_VELOCITY
from xencs.score.players import known
from xencs.score.timbres import FORCES

T = TypeVar("T")
Timed = list[tuple[int, float, T]]
"""A bar, quarter notes from its start, and what is written there."""

_TECHNIQUES = {"pizz": "pizzicato", "col legno": "legno", "trem": "tremolo", "arco": "arco"}
_GRADUAL = re.compile(r"\b(rit|rall|accel|string|allarg|slent|cedez|cédez)")
_DIVIDED = re.compile(r"tutti|div\. a \d+: players? [-\d]+")
_ACCENT, _HAIRPIN = 1.3, 1.6
"""Times the force: of an accent, and of a hairpin that leads to no dynamic."""
_FORTE = 90
"""The velocity of which MusicXML gives dynamics as percentages."""


class Swing(NamedTuple):
    pair: float
    """The quarter notes in two notes."""
    share: float
    """Of those, the first note's."""


def _force(percent: str | None) -> float:
    """As a MIDI file would have it. NaN if none is given."""
    return (min(max(amount(percent, np.nan), 1) * _FORTE / 100, 127) / FULL_VELOCITY) ** 2


def _swing(element: Element) -> Swing:
    first, second = (max(amount(element.findtext(key), 1), 1) for key in ("first", "second"))
    return Swing(0.5 if element.findtext("swing-type") == "16th" else 1, first / (first + second))


def in_beats(marks: Timed[T], edges: Sequence[float]) -> list[tuple[float, T]]:
    """In order of time, counted from the start of the score."""
    return sorted(((edges[bar] + beat, mark) for bar, beat, mark in marks), key=lambda m: m[0])


@dataclass
class Marks:
    is_bowed: bool | None
    """None if nothing says what the instrument is."""
    tempos: Timed[Change] = field(default_factory=list)
    swings: Timed[Swing] = field(default_factory=list)
    gradual: Timed[str] = field(default_factory=list)
    """Words such as rit."""
    letters: Timed[str] = field(default_factory=list)
    """Rehearsal marks."""
    is_silent: bool = False
    _levels: Timed[float] = field(default_factory=list)
    _printed: Timed[str] = field(default_factory=list)
    _sudden: Timed[str] = field(default_factory=list)
    _wedges: Timed[tuple[str, str]] = field(default_factory=list)
    _techniques: Timed[str] = field(default_factory=list)
    _pedals: Timed[bool] = field(default_factory=list)
    """Whether it goes down. It is lifted first in any case."""

    def of_dynamics(self, marks: list[Element], bar: int, beat: float) -> None:
        self._levels += [(bar, beat, FORCES[mark.tag]) for mark in marks if mark.tag in FORCES]
        self._printed += [(bar, beat, mark.tag) for mark in marks if mark.tag in FORCES]
        self._sudden += [(bar, beat, mark.tag) for mark in marks if mark.tag in SUDDEN]

    def _of_words(self, words: str, bar: int, beat: float) -> None:
        plain = words.lower()
        technique = next((v for k, v in _TECHNIQUES.items() if plain.startswith(k)), "")
        if technique and self.is_bowed is not False:
            self._techniques.append((bar, beat, technique))
        elif plain.startswith("ord"):
            self._techniques += [(bar, beat, "arco")] if self.is_bowed or self._techniques else []
        elif swell := re.fullmatch(r"([mpf]+)([<>][mpf]+)+", plain):
            self._levels += [(bar, beat, FORCES[swell[1]])] if swell[1] in FORCES else []
        elif re.match(r"cresc|decresc|dim", plain):
            leave_out("crescendos and diminuendos that are only words")
        elif _GRADUAL.search(plain):
            self.gradual.append((bar, beat, words))
        elif re.search(r"[^\W\d]{2}|\d ?x|x ?\d|^[pf]$", plain) and not jump_in(words):
            names = re.sub("^(to|take) ", "", words).split(" + ")
            is_ours = all(map(known, names)) or _DIVIDED.fullmatch(words)
            leave_out("words", not is_ours and not self.is_silent, words)

    def _of_pedal(self, direction: Element, bar: int, beat: float) -> None:
        given = [sound.get("damper-pedal") for sound in direction.iter("sound")]
        kinds = [mark.get("type") for mark in direction.iter("pedal")]
        if "sostenuto" in kinds:
            leave_out("sostenuto pedals")
        elif moves := [each for each in kinds if each in ("start", "change", "stop")]:
            self._pedals += [(bar, beat, move != "stop") for move in moves]
        else:
            self._pedals += [(bar, beat, value not in ("no", "0")) for value in given if value]

    def of_direction(self, direction: Element, bar: int, beat: float, printed: float) -> None:
        """It is heard at `beat`. A hairpin has no other place than where it is `printed`."""
        words, sound = words_of(direction), next(direction.iter("sound"), Element("sound"))
        swings = [_swing(each) for each in sound.iter("swing")]
        self.swings += [(bar, beat, swing) for swing in swings]
        if change := change_in(direction, words):
            self.tempos.append((bar, beat, change))
        elif not swings:
            leave_out("metronome marks that give no tempo", len(direction.findall(".//metronome")))
            self._of_words(words, bar, beat)
        self.of_dynamics(marks := direction.findall(".//dynamics/*"), bar, beat)
        if "dynamics" in sound.attrib and not any(m.tag in (*FORCES, *SUDDEN) for m in marks):
            self._levels.append((bar, beat, _force(sound.get("dynamics") or "100")))
        if "pizzicato" in sound.attrib and not words:
            self._of_words("pizz." if sound.get("pizzicato") == "yes" else "ord.", bar, beat)
        for wedge in direction.iter("wedge"):
            self._wedges.append((bar, printed, (wedge.get("type", ""), wedge.get("number", "1"))))
        self._of_pedal(direction, bar, beat)
        names = (" ".join((each.text or "").split()) for each in direction.iter("rehearsal"))
        self.letters += [(bar, printed, name) for name in names if name]

    def pedal(self, edges: list[float]) -> dict[float, float]:
        """From each beat on: 0 if it is up, or else a number that is new whenever it is taken."""
        moves = sorted(in_beats(self._pedals, edges))
        if moves and moves[-1][1]:
            leave_out("pedals that are never lifted")
            moves[-1] = (moves[-1][0], False)
        return {0.0: 0} | {beat: n * is_down for n, (beat, is_down) in enumerate(moves, 1)}

    def _hairpins(self, edges: list[float]) -> dict[float, tuple[float, str]]:
        """From the beat at which each starts, to that of its end and the way that it goes."""
        starts, hairpins = dict[str, tuple[float, str]](), dict[float, tuple[float, str]]()
        for bar, beat, (kind, number) in sorted(
            self._wedges, key=lambda w: (*w[:2], w[2][0] != "stop")
        ):
            if kind in ("crescendo", "diminuendo"):
                starts[number] = edges[bar] + beat, kind
            elif kind == "stop" and number in starts:
                start, way = starts.pop(number)
                hairpins[start] = edges[bar] + beat, way
        return hairpins

    def signs(self, route: Route) -> list[tuple[str, float, float]]:
        """The dynamics and hairpins as they are printed, between the beats that are played."""
        found = [(beat, beat, name) for beat, name in in_beats(self._printed, route.edges)]
        found += [(start, end, way) for start, (end, way) in self._hairpins(route.edges).items()]
        found.sort(key=lambda sign: sign[:2])
        starts, played = [start for start, *_ in found], []
        for bar, shift, _ in route.visits:
            first, last = (bisect_left(starts, edge - 1e-6) for edge in route.edges[bar : bar + 2])
            played += [(name, start + shift, end + shift) for start, end, name in found[first:last]]
        return played

    def _course(self, edges: list[float]) -> tuple[Floats, Floats]:
        """Beats, and the logarithm of the force, which moves in straight lines between them."""
        levels, hairpins = dict(in_beats(self._levels, edges)), self._hairpins(edges)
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
        self, notes: list[Element], first: Floats, last: Floats, route: Route
    ) -> dict[str, Array]:
        """For notes that are played between those beats."""
        played = np.array([first, (first + last) / 2, np.maximum(first, last - 1e-5)])
        times = route.written(played + 1e-7)
        levels = np.exp(np.interp(times, *self._course(route.edges)))
        sudden = [round(beat + 1e-7, 5) for beat, _ in in_beats(self._sudden, route.edges)]
        accents = [
            any("accent" in m.tag for m in n.iterfind("notations/articulations/*")) for n in notes
        ]
        is_accented = np.array(accents, bool) | np.isin(times[0].round(5), sudden)
        own = np.array([_force(note.get("dynamics")) for note in notes])
        force = levels.max(axis=0) * np.where(is_accented, _ACCENT, 1)
        changes = sorted(in_beats(self._techniques, route.edges))
        latest = np.searchsorted([beat for beat, _ in changes], times[0] + 1e-6)
        timbres = np.array(["", *(word for _, word in changes)], "U12")[latest]
        is_plucked = np.array([note.get("pizzicato") == "yes" for note in notes], bool)
        strokes = [note.find("notations/ornaments/tremolo") for note in notes]
        start, middle, end = (levels / levels.max(axis=0)).round(4)
        return {
            "force": np.where(np.isnan(own), force, own),
            "accent": np.where(is_accented & np.isnan(own), _ACCENT, 1),
            "level_start": start,
            "level_middle": middle,
            "level_end": end,
            "timbre": np.where(is_plucked & (self.is_bowed is not False), "pizzicato", timbres),
            "is_tremolo": np.array(
                [each is not None and is_single(each) for each in strokes], bool
            ),
        }


def is_single(tremolo: Element) -> bool:
    return tremolo.get("type") not in ("start", "stop")

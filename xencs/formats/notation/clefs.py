"""Clefs and octave signs: the choice that saves most ledger lines for the fewest changes."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from xencs.formats.notation import marks
from xencs.formats.notation.noteheads import sounding
from xencs.formats.notation.values import Value
from xencs.score.timbres import CLEFS

Voice = Mapping[int, list[Value]]
_SIGNS = {
    "treble": ("G", 2, 0),
    "alto": ("C", 3, 0),
    "tenor": ("C", 4, 0),
    "bass": ("F", 4, 0),
    "treble8va": ("G", 2, 1),
    "treble8vb": ("G", 2, -1),
    "bass8vb": ("F", 4, -1),
}
_EASY = 13
"""Semitones from the middle line that cost nothing: up to two ledger lines."""
_NEW_CLEF, _NEW_OCTAVE, _WITHIN_BAR = 5, 2.5, 1
"""Costs, where a third ledger line is about 1 and a fifth is 12."""


class _Reading(NamedTuple):
    clef: str
    octaves: int


class _Stretch(NamedTuple):
    """Values within which nothing may change."""

    bar: int
    values: list[Value]
    opens_bar: bool


def clef_xml(name: str, staff: int) -> str:
    if name == "percussion":
        return "<clef><sign>percussion</sign></clef>"
    sign, line, octaves = _SIGNS[name]
    change = f"<clef-octave-change>{octaves}</clef-octave-change>" if octaves else ""
    return f'<clef number="{staff}"><sign>{sign}</sign><line>{line}</line>{change}</clef>'


def _stretches(voices: Sequence[Voice]) -> list[_Stretch]:
    """Beats; but whole bars where there are several voices."""
    found = []
    for bar in sorted({bar for voice in voices for bar in voice}):
        if any(bar in voice for voice in voices[1:]):
            values = [value for voice in voices for value in voice.get(bar, ())]
            found.append(_Stretch(bar, values, True))
            continue
        sounded = (value for value in voices[0][bar] if value.chord)
        for number, (_, beat) in enumerate(groupby(sounded, lambda value: value.beat)):
            found.append(_Stretch(bar, list(beat), number == 0))
    return found


def _choose(
    stretches: Sequence[_Stretch], readings: Sequence[_Reading], written: int
) -> list[_Reading]:
    """The cheapest path, by Viterbi's method. The first reading is the usual one."""
    changes = [
        [_NEW_CLEF * (a.clef != b.clef) + _NEW_OCTAVE * (a.octaves != b.octaves) for a in readings]
        for b in readings
    ]
    rents = [0.2 * (r.clef != readings[0].clef) + 1.2 * abs(r.octaves) for r in readings]
    middles = [CLEFS[reading.clef] + 12 * reading.octaves - written for reading in readings]
    costs, trail = [2 * rent for rent in rents], []
    for stretch in stretches:
        pitches = [pitch for value in stretch.values for pitch in sounding(value)]
        extra = 0 if stretch.opens_bar else _WITHIN_BAR
        if (chord := stretch.values[0].chord) and stretch.values[0].start > chord.on:
            extra += _NEW_CLEF
        before, costs, sources = costs, [], []
        for middle, rent, change in zip(middles, rents, changes, strict=True):
            ways = [
                old + new + extra if new else old for old, new in zip(before, change, strict=True)
            ]
            # Nobody takes a higher clef, or an octave sign, to read far below the staff.
            lowest = middle - (_EASY if middle <= middles[0] else _EASY - 5)
            beyond = [max(pitch - middle - _EASY, lowest - pitch) for pitch in pitches]
            costs.append(min(ways) + rent + sum((far / 3) ** 2 for far in beyond if far > 0))
            sources.append(ways.index(min(ways)))
        trail.append(sources)
    path, at = [], costs.index(min(costs))
    for sources in reversed(trail):
        path.append(readings[at])
        at = sources[at]
    return path[::-1]


@dataclass
class Signs:
    """Those of one staff."""

    first: str
    at_bar: dict[int, str] = field(default_factory=dict)
    before: dict[Value, str] = field(default_factory=lambda: defaultdict(str))
    after: dict[Value, str] = field(default_factory=lambda: defaultdict(str))

    def add_octave(self, run: Sequence[_Stretch], octaves: int, staff: int) -> None:
        place, way = ("above", "down") if octaves > 0 else ("below", "up")
        size = 1 + 7 * abs(octaves)
        start, stop = (f'<octave-shift type="{kind}" size="{size}"/>' for kind in (way, "stop"))
        self.before[run[0].values[0]] += marks.direction(place, start, staff=staff)
        self.after[run[-1].values[-1]] += marks.direction(place, stop, staff=staff)


def signs(
    voices: Sequence[Voice], clefs: Sequence[str], written: int, staff: int, has_octaves: bool
) -> Signs:
    if clefs[0] == "percussion" or not (stretches := _stretches(voices)):
        return Signs(clefs[0])
    readings = [_Reading(clef, 0) for clef in clefs]
    if has_octaves and "treble" in clefs:
        readings += [_Reading("treble", 1), _Reading("treble", 2)]
    if has_octaves and "bass" in clefs:
        readings.append(_Reading("bass", -1))
    path = _choose(stretches, readings, written)
    found, clef, octaves, run = Signs(path[0].clef), path[0].clef, 0, list[_Stretch]()
    for stretch, reading in zip(stretches, path, strict=True):
        if run and (reading.octaves != octaves or stretch.bar > run[-1].bar + 1):
            found.add_octave(run, octaves, staff)
            run = []
        if reading.clef != clef and stretch.opens_bar:
            found.at_bar[stretch.bar] = clef_xml(reading.clef, staff)
        elif reading.clef != clef:
            change = f"<attributes>{clef_xml(reading.clef, staff)}</attributes>"
            found.before[stretch.values[0]] += change
        clef, octaves = reading
        if octaves:
            run.append(stretch)
    if run:
        found.add_octave(run, octaves, staff)
    return found

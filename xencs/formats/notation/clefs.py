"""Clefs and octave signs: the choice that saves most ledger lines for the fewest changes."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from xencs.formats.notation import marks
from xencs.formats.notation.noteheads import sounding
from xencs.formats.notation.values import Value
from xencs.score.players import Player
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
_NEW_CLEF, _NEW_OCTAVE, _WITHIN_BAR, _WITHIN_TIE = 5, 2.5, 1, 1000
"""Costs, where a third ledger line is about 1 and a fifth is 12."""


class _Reading(NamedTuple):
    clef: str
    octaves: int


class _Stretch(NamedTuple):
    """Values within which nothing may change."""

    bar: int
    values: list[Value]
    opens_bar: bool
    player: Player


def clef_xml(name: str, staff: int) -> str:
    if name == "percussion":
        return f'<clef number="{staff}"><sign>percussion</sign></clef>'
    sign, line, octaves = _SIGNS[name]
    change = f"<clef-octave-change>{octaves}</clef-octave-change>" if octaves else ""
    return f'<clef number="{staff}"><sign>{sign}</sign><line>{line}</line>{change}</clef>'


def _stretches(voices: Sequence[Voice]) -> list[_Stretch]:
    """Beats; but whole bars where there are several voices. Another instrument begins a new one."""
    found = []
    for bar in sorted({bar for voice in voices for bar in voice}):
        values = [value for voice in voices for value in voice.get(bar, ())]
        sounded = sorted(((v, v.chord.player) for v in values if v.chord), key=lambda s: s[0].start)
        is_shared = any(bar in voice for voice in voices[1:])
        if is_shared and all(player is sounded[0][1] for _, player in sounded):
            found.append(_Stretch(bar, values, True, sounded[0][1]))
            continue
        keyed = [(player, is_shared or value.beat, value) for value, player in sounded]
        for number, ((player, _), run) in enumerate(groupby(keyed, lambda each: each[:2])):
            found.append(_Stretch(bar, [value for *_, value in run], number == 0, player))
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
        begins = min(value.start for value in stretch.values)
        for chord in {v.chord for v in stretch.values if v.chord and v.chord.on < begins}:
            extra += _WITHIN_TIE if chord.goal is None else _NEW_CLEF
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
        start, stop = (
            f'<octave-shift type="{kind}" size="{size}" number="{staff}"/>'
            for kind in (way, "stop")
        )
        self.before[run[0].values[0]] += marks.direction(place, start, staff=staff)
        self.after[run[-1].values[-1]] += marks.direction(place, stop, staff=staff)


def _readings(player: Player, written: int, staff: int) -> list[_Reading]:
    """The usual one first. A low wind needs a bass clef at concert pitch, and no wind an 8va."""
    clefs = player.clefs
    if staff == 2 or player.staves == 2:
        clefs = ("treble", "bass") if staff == 1 else ("bass", "treble")
    elif player.written - written > 7 and "bass" not in clefs:
        clefs = (*clefs, "bass")
    readings = [_Reading(clef, 0) for clef in clefs]
    if player.family not in ("woodwind", "brass"):
        readings += [_Reading("treble", 1), _Reading("treble", 2)] * ("treble" in clefs)
        readings += [_Reading("bass", -1)] * ("bass" in clefs)
    return readings


def signs(
    voices: Sequence[Voice], usual: Player, written: Callable[[Player], int], staff: int
) -> Signs:
    if not (stretches := _stretches(voices)):
        return Signs(_readings(usual, written(usual), staff)[0].clef)
    path = []
    for player, same in groupby(stretches, lambda stretch: stretch.player):
        turn, readings = list(same), _readings(player, written(player), staff)
        is_drums = readings[0].clef == "percussion"
        path += readings * len(turn) if is_drums else _choose(turn, readings, written(player))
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

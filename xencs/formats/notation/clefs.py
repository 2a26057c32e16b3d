"""Clefs and octave signs: the choice that saves most ledger lines for the fewest changes."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from math import inf
from operator import itemgetter
from typing import NamedTuple

from xencs.formats.notation import marks
from xencs.formats.notation.marks import Mark
from xencs.formats.notation.noteheads import is_stem, sounding
from xencs.formats.notation.values import Value
from xencs.score.bars import QUARTER
from xencs.score.players import Player
from xencs.score.timbres import CLEFS

Voice = Mapping[int, list[Value]]
SIGNS = {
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
_WITHIN_BEAT, _NEEDLESS, _NEVER = 3, 100, 10_000
_LEDGER = 12
"""Semitones from the middle line. No note as near as the first ledger line needs an octave line."""


class _Reading(NamedTuple):
    clef: str
    octaves: int


class _Attack(NamedTuple):
    """The values that begin together."""

    bar: int
    values: list[Value]
    player: Player
    opens_bar: bool
    for_a_clef: float
    """What a new clef costs here, beyond what it costs at a bar line."""

    @property
    def start(self) -> int:
        return self.values[0].start


def clef_xml(name: str, staff: int) -> str:
    if name == "percussion":
        return f'<clef number="{staff}"><sign>percussion</sign></clef>'
    sign, line, octaves = SIGNS[name]
    change = f"<clef-octave-change>{octaves}</clef-octave-change>" if octaves else ""
    return f'<clef number="{staff}"><sign>{sign}</sign><line>{line}</line>{change}</clef>'


def _attacks(voices: Sequence[Voice], is_pair: bool) -> list[_Attack]:
    """Where there are several voices, a clef is changed only at a bar line."""
    found = list[_Attack]()
    for bar in sorted({bar for voice in voices for bar in voice}):
        values = (value for voice in voices for value in voice.get(bar, ()))
        sounded = sorted(
            ((v.start, v.chord.player, v) for v in values if v.chord), key=itemgetter(0)
        )
        is_shared = is_pair or sum(bar in voice for voice in voices) > 1
        for number, ((_, player), same) in enumerate(groupby(sounded, itemgetter(0, 1))):
            own = [value for *_, value in same]
            is_in_beat = number and found[-1].values[0].beat == own[0].beat
            extra = _NEVER if is_shared else _WITHIN_BEAT if is_in_beat else _WITHIN_BAR
            found.append(_Attack(bar, own, player, number == 0, extra * bool(number)))
    return found


def _is_needless(octaves: int, heads: Sequence[float], middle: float) -> bool:
    """Whether these heads would stand on the staff with an octave less. `middle` is with it."""
    way = 1 if octaves > 0 else -1
    return bool(octaves and heads) and max(way * (h - middle) for h in heads) + 12 < _LEDGER


def _choose(
    attacks: Sequence[_Attack], readings: Sequence[_Reading], written: int
) -> list[_Reading]:
    """The cheapest path, by Viterbi's method. The first reading is the usual one."""
    rents = [0.1 * (r.clef != readings[0].clef) + 0.6 * abs(r.octaves) for r in readings]
    middles = [CLEFS[reading.clef] + 12 * reading.octaves - written for reading in readings]
    costs, trail = [2 * rent for rent in rents], []
    for attack in attacks:
        pitches = [pitch for value in attack.values for pitch in sounding(value)]
        heads = [pitch for v in attack.values if not is_stem(v) for pitch in sounding(v)]
        held = (v.chord for v in attack.values if v.chord and (v.chord.on < v.start or v.is_goal))
        extra = sum(_WITHIN_TIE if chord.goal is None else _NEW_CLEF for chord in held)
        for_clef, for_octave = _NEW_CLEF + attack.for_a_clef + extra, _NEW_OCTAVE + extra
        before, costs, sources = costs, [], []
        for new, middle, rent in zip(readings, middles, rents, strict=True):
            ways = [
                cost + for_clef * (old.clef != new.clef) + for_octave * (old.octaves != new.octaves)
                for cost, old in zip(before, readings, strict=True)
            ]
            # Nobody takes a higher clef, or an octave sign, to read far below the staff.
            lowest = middle - (_EASY if middle <= middles[0] else _EASY - 5)
            beyond = [max(pitch - middle - _EASY, lowest - pitch) for pitch in pitches]
            own = rent + _NEEDLESS * _is_needless(new.octaves, heads, middle)
            costs.append(min(ways) + own + sum((far / 3) ** 2 for far in beyond if far > 0))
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
    octaves: list[Mark] = field(default_factory=list)
    readings: dict[Value, object] = field(default_factory=dict)
    """The clef and the octave line under which each note stands."""

    def add_octave(self, run: Sequence[_Attack], octaves: int, staff: int, until: float) -> None:
        """`until` is the tick of the next attack."""
        place, way = ("above", "down") if octaves > 0 else ("below", "up")
        size, end = 1 + 7 * abs(octaves), min(max(value.end for value in run[-1].values), until)
        for kind, tick in ((way, run[0].start), ("stop", int(end))):
            sign = f'<octave-shift type="{kind}" size="{size}" number="{staff}"/>'
            self.octaves.append(
                Mark(tick, marks.direction(place, sign, staff=staff), kind == "stop")
            )


def _readings(player: Player, written: int, staff: int) -> list[_Reading]:
    """The usual one first. A low wind needs a bass clef at concert pitch, and no wind an 8va."""
    clefs = player.clefs
    if staff > 1 or player.staves == 2:
        clefs = ("treble", "bass") if staff == 1 else ("bass", "treble")
    elif player.written - written > 7 and "bass" not in clefs:
        clefs = (*clefs, "bass")
    readings = [_Reading(clef, 0) for clef in clefs]
    if player.family not in ("woodwind", "brass"):
        readings += [_Reading("treble", 1), _Reading("treble", 2)] * ("treble" in clefs)
        readings += [_Reading("bass", -1)] * ("bass" in clefs)
    return readings


def signs(
    voices: Sequence[Voice],
    usual: Player,
    written: Callable[[Player], int],
    staff: int,
    is_pair: bool,
) -> Signs:
    if not (attacks := _attacks(voices, is_pair)):
        return Signs(_readings(usual, written(usual), staff)[0].clef)
    path = []
    for player, same in groupby(attacks, lambda attack: attack.player):
        turn, readings = list(same), _readings(player, written(player), staff)
        has_choice = len(readings) > 1
        path += _choose(turn, readings, written(player)) if has_choice else readings * len(turn)
    found, clef, octaves, run = Signs(path[0].clef), path[0].clef, 0, list[_Attack]()
    for attack, reading in zip(attacks, path, strict=True):
        has_rested = run and attack.start - max(v.end for v in run[-1].values) >= QUARTER
        if run and (reading.octaves != octaves or has_rested):
            found.add_octave(run, octaves, staff, attack.start)
            run = []
        if reading.clef != clef and attack.opens_bar:
            found.at_bar[attack.bar] = clef_xml(reading.clef, staff)
        elif reading.clef != clef:
            change = f"<attributes>{clef_xml(reading.clef, staff)}</attributes>"
            found.before[attack.values[0]] += change
        clef, octaves = reading
        found.readings |= dict.fromkeys(attack.values, reading)
        if octaves:
            run.append(attack)
    if run:
        found.add_octave(run, octaves, staff, inf)
    return found

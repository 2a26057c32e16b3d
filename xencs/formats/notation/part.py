"""One player's music as a <part>."""

from bisect import bisect_right
from collections import deque
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import replace
from functools import partial
from itertools import chain, groupby
from statistics import fmean

from xencs.formats.notation import clefs, dynamics, keyboard, marks, voices
from xencs.formats.notation.desks import Desk
from xencs.formats.notation.drums import Kit
from xencs.formats.notation.elements import Scribe
from xencs.formats.notation.instructions import instructions, pedal_marks
from xencs.formats.notation.marks import Mark
from xencs.formats.notation.noteheads import heads_in_bar
from xencs.formats.notation.notes import WrittenNote
from xencs.formats.notation.values import Value, values
from xencs.score.bars import QUARTER, Bars
from xencs.score.players import Player, number_in
from xencs.theory.pitch import Interval

_CUE = Kit("", "G5", "x", "", 0)
"""On a percussion staff, a cue shows only its rhythm."""


def _move(ticks: int) -> str:
    way = "forward" if ticks > 0 else "backup"
    return f"<{way}><duration>{abs(ticks)}</duration></{way}>"


def _due(waiting: deque[Mark], now: int, is_bar_end: bool = False) -> Iterator[str]:
    """The marks up to now. One that fell within the last value is reached by going back."""
    while waiting and waiting[0].tick <= now:
        if is_bar_end and waiting[0].tick == now and not waiting[0].closes:
            return
        tick, xml, *_ = waiting.popleft()
        yield xml if tick == now else _move(tick - now) + xml + _move(now - tick)


def _transposition(written: int) -> str:
    octaves = int(-written / 12)
    rest = -written - 12 * octaves
    xml = f"<diatonic>{Interval.of(rest).steps}</diatonic><chromatic>{rest}</chromatic>"
    xml += f"<octave-change>{octaves}</octave-change>" if octaves else ""
    return f"<transpose>{xml}</transpose>"


def _height(bar: Sequence[Value]) -> float:
    return fmean(value.chord.notes[0].pitch for value in bar if value.chord)


def _staves(desk: Desk) -> list[list[list[voices.Chord]]]:
    """The voices of each. All are on the first, but for a left hand and for branches."""
    every = desk.grids[0].notes if desk.grids else ()
    forks = keyboard.branch_voices(
        [note for note in every if note.branch and note.player.staves == 2]
    )
    keys = {(note.on, note.pitch) for staff in forks for voice in staff for note in voice}
    others = keyboard.struck_once([note for note in every if (note.on, note.pitch) not in keys])
    upper, lower = list[WrittenNote](), list[WrittenNote]()
    for player, turn in groupby(others, lambda note: note.player):
        notes = list(turn)
        right, left = keyboard.hands(notes, player.written) if player.staves == 2 else (notes, [])
        upper += right
        lower += left
    first = [*voices.voices(upper), *(voices.voices(grid.notes)[0] for grid in desk.grids[1:])]
    if all(player.staves == 1 for player in desk.players):
        return [first]
    staves = [first, *([] for _ in forks[2:]), voices.voices(lower)]
    for staff, own in zip(staves, forks, strict=True):
        staff += [chords for voice in own if voice for chords in voices.voices(voice)]
    return staves


class WrittenPart:
    _lines = ""
    """What the staff's attributes say of its lines, if they are not five."""

    def __init__(self, desk: Desk, bars: Bars, shown: range) -> None:
        """`shown` are the numbers of the bars that are written, counted from 0."""
        self.desk, self.bars, self.shown, self._is_pair = desk, bars.bars, shown, False
        notes, staves, last = desk.notes, _staves(desk), bars.bars[shown[-1]]
        self.notes, self._second_marks, self.cued = notes, list[Mark](), set[int]()
        chords = [chord for staff in staves for voice in staff for chord in voice]
        self.shortened = sum(note.off > chord.off for chord in chords for note in chord.notes)
        self.unslid = sum(
            note.goal is not None for chord in chords if chord.goal is None for note in chord.notes
        )
        places = {tick for chord in chords for tick in (chord.on, chord.off)}
        places |= {beat.start for beat in bars.beats[: last.beats.stop]}
        self.marks = dynamics.dynamics(notes, [*sorted(places), last.end])
        # An engraver can hang a mark only on a note or a rest, so values are cut at the marks.
        cuts = {mark.tick for mark in self.marks}
        self.staves = [[values(voice, bars, cuts) for voice in staves[0]]]
        self.staves += [[values(voice, bars, ()) for voice in staff] for staff in staves[1:]]
        self.marks += instructions(desk, notes, self.bars[shown[0]].start)
        self.marks += pedal_marks(notes, last.end, len(staves))

    def played_bars(self) -> set[int]:
        return {number for staff in self.staves for voice in staff for number in voice}

    def with_marks(self, more: Sequence[Mark]) -> "WrittenPart":
        marked = copy(self)
        marked.marks = [*self.marks, *more]
        return marked

    def with_cues(self, cues: Mapping[int, list[Value]], names: Sequence[Mark]) -> "WrittenPart":
        """With these notes of others in bars in which it rests."""
        cued, (first, *others) = self.with_marks(names), self.staves[0]
        cued.staves = [[first, {**next(iter(others), {}), **cues}, *others[1:]], *self.staves[1:]]
        cued.cued = set(cues)
        return cued

    def shared_with(self, second: "WrittenPart") -> "WrittenPart":
        """Two players on one staff, the first with stems up and the second with stems down."""
        both, number = copy(self), number_in(second.desk.name)
        name, short = f"{self.desk.name}, {number}", f"{self.desk.short}, {number}"
        both.desk, both._is_pair = replace(self.desk, name=name, short=short), True
        (upper, *more), (lower, *others) = self.staves[0], second.staves[0]
        both.staves = [[upper, lower, *more, *others]]
        both.marks = [marks.in_voice(mark, 1) for mark in self.marks]
        shared = {mark for mark in self.marks if "<words" in mark.xml}
        both._second_marks = [
            marks.in_voice(mark, 2) for mark in second.marks if mark not in shared
        ]
        return both

    def _attributes(
        self, number: int, signs: Sequence[clefs.Signs], written: int, rests: int
    ) -> str:
        metre, is_first, xml = self.bars[number].metre, number == self.shown[0], ""
        if is_first:
            xml += f"<divisions>{QUARTER}</divisions><key><fifths>0</fifths></key>"
        if is_first or metre != self.bars[number - 1].metre:
            counts = "+".join(map(str, metre.counts))
            xml += f"<time><beats>{counts}</beats><beat-type>{metre.unit}</beat-type></time>"
        if is_first:
            xml += f"<staves>{len(signs)}</staves>"
            xml += "".join(clefs.clef_xml(each.first, n) for n, each in enumerate(signs, 1))
            xml += self._lines + (_transposition(written) if written else "")
        xml += "".join(each.at_bar.get(number, "") for each in signs)
        if rests:
            xml += f"<measure-style><multiple-rest>{rests}</multiple-rest></measure-style>"
        return f"<attributes>{xml}</attributes>" if xml else ""

    def _voices(
        self,
        name: str,
        staff: int,
        number: int,
        written: Callable[[Player], int],
        signs: clefs.Signs,
    ) -> Iterator[tuple[int, list[tuple[Value, str]]]]:
        """Those of one staff that sound in a bar; else a bar's rest. Of a pair, both are shown."""
        bar, first = (
            self.bars[number],
            1 + sum(max(len(own), 4) for own in self.staves[: staff - 1]),
        )
        is_cued = number in self.cued and staff == 1
        present = {n: v[number] for n, v in enumerate(self.staves[staff - 1], first) if number in v}
        before = (voice[number - 1][-1] for voice in self.staves[staff - 1] if number - 1 in voice)
        heads = heads_in_bar(chain(*present.values()), written, signs.readings, before)
        highest = max(present, key=lambda voice: _height(present[voice]), default=first)
        always = {1, 2} if (self._is_pair and present) or is_cued else {min(present, default=first)}
        for voice in sorted(always | present.keys()):
            is_up = voice == (first if self._is_pair else highest)
            stem = "" if len(always | present.keys()) == 1 else "up" if is_up else "down"
            instrument = partial(self._instrument, name)
            is_cue, is_extra = is_cued and voice in present, voice not in always
            drums = dict.fromkeys(self.desk.drums, _CUE) if is_cue else self.desk.drums
            scribe = Scribe(name, staff, voice, stem, is_extra, heads, drums, instrument, is_cue)
            yield (
                voice,
                list(scribe.write(present[voice])) if voice in present else [scribe.rest(bar)],
            )

    def _in_hand(self, tick: int) -> Player:
        latest = max(bisect_right(self.notes, tick, key=lambda note: note.on) - 1, 0)
        return self.notes[latest].player if self.notes else self.desk.players[0]

    def _instrument(self, name: str, value: Value) -> str:
        """A rest names the one in hand, or MuseScore would print a change after every rest."""
        if not self.desk.doubles:
            return ""
        player = value.chord.player if value.chord else self._in_hand(value.start)
        return f'<instrument id="{name}-{self.desk.label(player)}"/>'

    def lines(
        self,
        name: str,
        is_transposed: bool,
        above: Sequence[Mark],
        breaks: Container[int],
        rests: Mapping[int, int],
    ) -> Iterator[str]:
        """`above` are the marks of the whole system. `rests` has each multi-bar rest's length."""

        def written(player: Player) -> int:
            """Instruments that sound whole octaves away are written so even at concert pitch."""
            return player.written if is_transposed or player.written % 12 == 0 else 0

        usual = self._in_hand(0)
        signs = [
            clefs.signs(own, usual, written, n, self._is_pair)
            for n, own in enumerate(self.staves, 1)
        ]
        firsts = [*above, *self.marks, *signs[0].octaves]
        seconds, *by_staff = (
            deque(sorted(own, key=lambda mark: (mark.tick, not mark.closes)))
            for own in (self._second_marks, firsts, *(each.octaves for each in signs[1:]))
        )
        in_force = written(usual)
        yield f'<part id="{name}">'
        for number in self.shown:
            bar = self.bars[number]
            yield f'<measure number="{number + 1}">'
            if number in breaks:
                yield '<print new-system="yes"/>'
            yield self._attributes(number, signs, in_force, rests.get(number, 0))
            lines = [
                # Marks go with a staff's first voice only, but for those of a second player.
                (own, line, waiting if not rank else seconds if voice == 2 else deque[Mark]())
                for staff, (own, waiting) in enumerate(zip(signs, by_staff, strict=True), 1)
                for rank, (voice, line) in enumerate(
                    self._voices(name, staff, number, written, own)
                )
            ]
            for index, (own, line, carried) in enumerate(lines):
                yield _move(bar.start - bar.end) if index else ""
                for value, xml in line:
                    yield from _due(carried, value.start) if value.length else ()
                    if value.chord and written(value.chord.player) != in_force:
                        in_force = written(value.chord.player)
                        yield f"<attributes>{_transposition(in_force)}</attributes>"
                    yield own.before.get(value, "") + xml
                yield from _due(carried, bar.end, is_bar_end=True)
            yield from _due(seconds, bar.end, is_bar_end=True)
            if number == self.shown[-1]:
                if in_force != written(usual):  # MuseScore 3 takes the last for the first.
                    yield f"<attributes>{_transposition(written(usual))}</attributes>"
                yield '<barline location="right"><bar-style>light-heavy</bar-style></barline>'
            yield "</measure>"
        yield "</part>"

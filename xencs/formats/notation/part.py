"""One player's music as a <part>."""

from collections import deque
from collections.abc import Container, Iterator, Sequence
from statistics import fmean

from xencs.formats.notation import clefs, dynamics, marks, voices
from xencs.formats.notation.bars import QUARTER, Bar, Bars, Beat
from xencs.formats.notation.elements import Scribe
from xencs.formats.notation.ensemble import Desk
from xencs.formats.notation.marks import Mark
from xencs.formats.notation.noteheads import heads_in_bar
from xencs.formats.notation.values import Value, values
from xencs.theory.pitch import Interval


def _move(ticks: int) -> str:
    way = "forward" if ticks > 0 else "backup"
    return f"<{way}><duration>{abs(ticks)}</duration></{way}>"


def _due(waiting: deque[Mark], now: int, is_bar_end: bool = False) -> Iterator[str]:
    """The marks up to now. One that fell within the last value is reached by going back."""
    while waiting and waiting[0].tick <= now:
        if is_bar_end and waiting[0].tick == now and not waiting[0].closes:
            return
        tick, xml, _ = waiting.popleft()
        yield xml if tick == now else _move(tick - now) + xml + _move(now - tick)


def _transposition(written: int) -> str:
    octaves = int(-written / 12)
    rest = -written - 12 * octaves
    xml = f"<diatonic>{Interval.of(rest).steps}</diatonic><chromatic>{rest}</chromatic>"
    xml += f"<octave-change>{octaves}</octave-change>" if octaves else ""
    return f"<transpose>{xml}</transpose>"


def _height(bar: Sequence[Value]) -> float:
    return fmean(value.chord.notes[0].pitch for value in bar if value.chord)


class WrittenPart:
    def __init__(self, desk: Desk, bars: Bars, end: int) -> None:
        self.desk, self.bars, notes = desk, bars.until(end), desk.notes
        if desk.drums:
            staves = [[voices.voices(grid.notes)[0] for grid in desk.grids]]
        elif desk.player.staves == 2:
            staves = [voices.voices(hand) for hand in voices.hands(notes, desk.player.written)]
        else:
            staves = [voices.voices(notes)]
        chords = [chord for staff in staves for voice in staff for chord in voice]
        self.shortened = sum(note.off > chord.off for chord in chords for note in chord.notes)
        self.unslid = sum(
            note.goal is not None for chord in chords if chord.goal is None for note in chord.notes
        )
        places = {tick for chord in chords for tick in (chord.on, chord.off)}
        places |= {beat.start for beat in bars.beats[: self.bars[-1].beats.stop]}
        self.marks = dynamics.dynamics(notes, [*sorted(places), self.bars[-1].end])
        # An engraver can hang a mark only on a note or a rest, so values are cut at the marks.
        cuts = {mark.tick for mark in self.marks}
        self.staves = [[values(voice, bars, cuts) for voice in staves[0]]]
        self.staves += [[values(voice, bars, ()) for voice in staff] for staff in staves[1:]]
        self.marks += dynamics.techniques(notes)
        self.marks += self._drum_names()

    def _drum_names(self) -> Iterator[Mark]:
        """Each instrument of a shared staff is named early on, if possible where it plays alone."""
        notes, drums = self.desk.notes, self.desk.drums
        names = dict.fromkeys(kit.name for kit in drums.values())
        for name in names if len(names) > 1 else ():
            own = [note.on for note in notes if drums[note.drum].name == name][:4]
            others = {note.on for note in notes if drums[note.drum].name != name}
            yield Mark(next((on for on in own if on not in others), own[0]), marks.words(name))

    def _signs(self, written: int) -> list[clefs.Signs]:
        player = self.desk.player
        choices = [player.clefs]
        if len(self.staves) == 2:
            choices = [("treble", "bass"), ("bass", "treble")]
        elif player.written - written > 7 and "bass" not in player.clefs:
            choices = [(*player.clefs, "bass")]
        has_octaves = player.family not in ("woodwind", "brass")
        return [
            clefs.signs(staff, choice, written, number, has_octaves)
            for number, (staff, choice) in enumerate(zip(self.staves, choices, strict=True), 1)
        ]

    def _attributes(self, number: int, signs: Sequence[clefs.Signs], written: int) -> str:
        metre, xml = self.bars[number].metre, ""
        if number == 0:
            xml += f"<divisions>{QUARTER}</divisions><key><fifths>0</fifths></key>"
        if number == 0 or metre != self.bars[number - 1].metre:
            counts = "+".join(map(str, metre.counts))
            xml += f"<time><beats>{counts}</beats><beat-type>{metre.unit}</beat-type></time>"
        if number == 0:
            xml += f"<staves>{len(signs)}</staves>"
            xml += "".join(clefs.clef_xml(each.first, n) for n, each in enumerate(signs, 1))
            xml += _transposition(written) if written else ""
        xml += "".join(each.at_bar.get(number, "") for each in signs)
        return f"<attributes>{xml}</attributes>" if xml else ""

    def _voices(
        self, name: str, staff: int, number: int, written: int
    ) -> Iterator[list[tuple[Value, str]]]:
        """Those of one staff that sound in a bar; else a bar's rest."""
        bar, first = self.bars[number], 4 * staff - 3
        present = {n: v[number] for n, v in enumerate(self.staves[staff - 1], first) if number in v}
        if not present:
            yield [self._silence(bar, staff, first)]
            return
        every = [value for voice in present.values() for value in voice]
        heads = {} if self.desk.drums else heads_in_bar(every, written)
        highest = max(present, key=lambda voice: _height(present[voice]))
        for voice, own in present.items():
            stem = "up" if self.desk.drums else ""
            if len(present) > 1:
                stem = "up" if voice == highest else "down"
            hides_rests = voice != min(present)
            scribe = Scribe(name, staff, voice, stem, hides_rests, heads, self.desk.drums)
            yield list(scribe.write(own))

    def _silence(self, bar: Bar, staff: int, voice: int) -> tuple[Value, str]:
        length = bar.end - bar.start
        inner = f"<duration>{length}</duration><voice>{voice}</voice><staff>{staff}</staff>"
        value = Value(None, bar.start, length, Beat(bar.start, length, 0))
        return value, f'<note><rest measure="yes"/>{inner}</note>'

    def lines(
        self, name: str, is_transposed: bool, tempos: Sequence[Mark], breaks: Container[int]
    ) -> Iterator[str]:
        """Instruments that sound whole octaves away are written so even at concert pitch."""
        written = self.desk.player.written
        written = written if is_transposed or written % 12 == 0 else 0
        signs = self._signs(written)
        waiting = deque(sorted([*tempos, *self.marks], key=lambda m: (m.tick, not m.closes)))
        yield f'<part id="{name}">'
        for number, bar in enumerate(self.bars):
            yield f'<measure number="{number + 1}">'
            if number in breaks:
                yield '<print new-system="yes"/>'
            yield self._attributes(number, signs, written)
            carried = waiting
            for staff, own in enumerate(signs, 1):
                for voice in self._voices(name, staff, number, written):
                    if carried is not waiting:
                        yield _move(bar.start - bar.end)
                    for value, xml in voice:
                        yield from _due(carried, value.start)
                        yield own.before.get(value, "") + xml + own.after.get(value, "")
                    yield from _due(carried, bar.end, is_bar_end=True)
                    carried = deque()  # The marks go with the first voice only.
            if bar is self.bars[-1]:
                yield '<barline location="right"><bar-style>light-heavy</bar-style></barline>'
            yield "</measure>"
        yield "</part>"

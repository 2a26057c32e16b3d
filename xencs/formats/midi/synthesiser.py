"""A MIDI file's events, played into notes."""

from collections import defaultdict, deque
from dataclasses import dataclass

from xencs.base import limits
from xencs.base.files import distinct
from xencs.base.omissions import leave_out
from xencs.formats.midi import smf
from xencs.formats.midi.channel import DRUMS, ZONE, Channel
from xencs.formats.midi.system import System

_NAME, _PORT, _TEMPO = 0x03, 0x21, 0x51
_ALL_OFF = (120, 123, 124, 125, 126, 127)
_EFFECTS = 120
"""From this program on, General MIDI has noises."""
_EFFECT_BANKS = (64, 126)
"""And so has XG in these."""


@dataclass(slots=True)
class End:
    """When a key comes up, and when the pedal then lets its note stop."""

    released: int
    off: int


@dataclass(slots=True)
class Note:
    on: int
    channel: Channel
    part: int
    pitch: float
    velocity: int
    program: int
    pan: float
    drum: int
    end: End


Stroke = tuple[Note | None, End]
"""A key that goes down or comes up, and the end that this could be for a note before it."""


def _pair(strokes: list[Stroke], last: End) -> list[Note]:
    """Ends notes in the order of their striking, and gives those that only `last` could end.

    A note that no release is left for stops when its key is struck again.
    """
    unreleased: list[int] = []
    for index, (note, _) in enumerate(strokes):
        if note:
            unreleased.append(index)
        elif unreleased:
            unreleased.pop()
    down, lost, ends = deque[Note](), set(unreleased), [*(end for _, end in strokes[1:]), last]
    for index, (note, end) in enumerate(strokes):
        if note and index in lost:
            note.end = ends[index]
        elif note:
            down.append(note)
        elif down:
            down.popleft().end = end
    return [note for note, _ in strokes[-1:] if note]


class Synthesiser:
    def __init__(self, file: smf.File) -> None:
        self.file, self.system = file, System()
        self.notes: list[Note] = []
        self.names: dict[int, str] = {}
        self.paces = {0.0: 0.5 if file.has_beats else 1.0}
        self._ports, self._channels = dict[int, int](), dict[int, Channel]()
        self._strokes = defaultdict[Channel, dict[int, list[Stroke]]](lambda: defaultdict(list))
        self._pedalled = defaultdict[Channel, list[End]](list)
        self._zones: dict[Channel, int] = {}
        """The part of each manager's zone."""

    def _channel(self, number: int) -> Channel:
        if number not in self._channels:
            self._channels[number] = Channel(number, is_drums=number % 16 == DRUMS)
        return self._channels[number]

    def _meta(self, tick: int, track: int, kind: int, data: bytes) -> None:
        if kind == _NAME and track not in self.names:
            self.names[track] = smf.text(data)
        elif kind == _PORT and data:
            self._ports[track] = data[0]
        elif kind == _TEMPO and self.file.has_beats and (pace := int.from_bytes(data[:3], "big")):
            self.paces[tick / self.file.ticks] = pace / 1e6

    def _end(self, tick: int, channel: Channel) -> End:
        end = End(tick, tick)
        if channel.is_pedalled:
            self._pedalled[channel].append(end)
        return end

    def _pitch(self, channel: Channel, key: int) -> float:
        own = channel.classes[key % 12] + channel.shift
        return self.system.tunings.pitch(key, channel.tuning) + own

    def _part(self, track: int, channel: Channel) -> int:
        """A zone is one instrument, unless its members are given programs of their own."""
        own = track if self.file.format else channel.number % 16
        manager = channel if channel.members else channel.manager
        if not manager or (channel.manager and channel.has_own_program):
            return own
        return self._zones.setdefault(manager, own if self.file.format else manager.number % 16)

    def _strike(self, tick: int, track: int, channel: Channel, key: int, velocity: int) -> None:
        drum, pitch = (key, key) if channel.is_drums else (-1, self._pitch(channel, key))
        part, end = self._part(track, channel), self._end(tick, channel)
        note = Note(tick, channel, part, pitch, velocity, channel.program, channel.pan, drum, end)
        self.notes.append(note)
        self._strokes[channel][key].append((note, end))
        is_effect = self.system.standard == "XG" and channel.controls.get(0) in _EFFECT_BANKS
        is_effect |= channel.program >= _EFFECTS and not channel.is_drums
        leave_out("sound effects, which are played as notes", is_effect)

    def _release_all(self, channel: Channel, end: End) -> list[Note]:
        keys = self._strokes.pop(channel, {})
        return [note for strokes in keys.values() for note in _pair(strokes, end)]

    def _sounding(self, channel: Channel) -> list[Note]:
        return [note for each in self._strokes[channel].values() if (note := each[-1][0])]

    def _control(self, tick: int, channel: Channel, control: int, value: int) -> None:
        pan = channel.pan
        channel.control(tick, control, value, self.system.standard)
        self.system.tunings.is_chosen |= channel.tuning is not None
        is_entry = control == 6 and (channel.controls[101], channel.controls[100]) == ZONE
        if is_entry and channel.number % 16 in (0, 15) and not channel.manager:
            way = -1 if channel.number % 16 else 1
            numbers = (channel.number + way * n for n in range(1, min(value, 15) + 1))
            channel.manage(tick, [each for each in map(self._channel, numbers) if not each.members])
        for each in (channel, *channel.members):
            if control in _ALL_OFF:
                self._release_all(each, self._end(tick, each))
            for end in () if each.is_pedalled else self._pedalled.pop(each, ()):
                end.off = tick
        if control == 10 and channel.pan != pan:
            is_moved = any(note.on < tick for note in self._sounding(channel))
            leave_out("changes of pan within a note", is_moved)

    def _stop(self, tick: int) -> None:
        """Whatever still sounds ends here."""
        for channel in self._channels.values():
            stuck = self._release_all(channel, End(tick, tick))
            leave_out("the ends of notes that are never released", sum(n.drum < 0 for n in stuck))
            for end in self._pedalled.pop(channel, ()):
                end.off = tick

    def _exclusive(self, tick: int, port: int, message: bytes) -> None:
        held = [(each, key) for each, keys in self._strokes.items() for key in keys]
        held = [(each, key) for each, key in held if self._strokes[each][key][-1][0]]
        before = [self._pitch(*each) for each in held]
        self.system.hear(message, lambda number: self._channel(port + number))
        # Tracks are merged in no agreed order, so a reset before the music wipes out nothing.
        if self.system.has_reset and self.notes and self.notes[0].on < tick:
            self._stop(tick)
            self._channels, self.system = {}, System(self.system.standard)
        else:
            moved = (self._pitch(*each) != was for each, was in zip(held, before, strict=True))
            leave_out("retunings of notes that already sound", sum(moved))

    def play(self) -> None:
        tick = 0
        for tick, track, status, first, second in self.file.events:
            port = self._ports.get(track, 0) * 16
            if isinstance(second, bytes):
                if status == smf.META:
                    self._meta(tick, track, first, second)
                else:
                    self._exclusive(tick, port, second)
                continue
            kind, channel = status >> 4, self._channel(port + status % 16)
            if kind == 9 and second:
                self._strike(tick, track, channel, first, second)
            elif kind in (8, 9):
                self._strokes[channel][first].append((None, self._end(tick, channel)))
            elif kind == 0xB:
                self._control(tick, channel, first, second)
            elif kind == 0xC:
                channel.choose(first)
            elif kind == 0xE:
                channel.turn(tick, (second * 128 + first - 8192) / 8192)
            else:
                leave_out("messages for aftertouch", (second if kind == 0xA else first) > 0)
        limits.check(len(self.notes), limits.NOTES, "notes")
        self._stop(tick)

    def part_names(self) -> dict[int, str]:
        parts = list(dict.fromkeys(sorted(note.part for note in self.notes)))
        if not self.file.format:
            return {part: f"channel {part + 1}" for part in parts}
        names = (self.names.get(part) or f"track {part + 1}" for part in parts)
        return dict(zip(parts, distinct(names, " "), strict=True))

"""System-exclusive messages: the universal ones, Roland's GS and Yamaha's XG."""

from collections.abc import Callable
from dataclasses import dataclass, field

from xencs.base.omissions import leave_out
from xencs.formats.midi.channel import DRUMS, Channel
from xencs.formats.midi.tuning import Tunings, semitones

Channels = Callable[[int], Channel]
"""By their numbers, from 0 to 15, on the port of a message."""
_GS, _XG = (0x41, 0x42, 0x12), (0x43, 0x4C)
_GS_PARTS = (DRUMS, *range(DRUMS), *range(DRUMS + 1, 16))
_GS_DISPLAY = (0x41, 0x45)


@dataclass
class System:
    standard: str = "GM"
    tunings: Tunings = field(default_factory=Tunings)
    volume: int | None = None
    has_reset: bool = False
    """Whether the latest message asked for one."""

    def _reset(self, standard: str) -> bool:
        self.standard, self.has_reset = standard, True
        return True

    def _master_volume(self, value: int) -> bool:
        """A steady one is only a level."""
        leave_out("changes of the master volume", self.volume not in (None, value))
        self.volume = value
        return True

    def _universal(self, group: int, kind: int, data: bytes, channel: Channels) -> bool:
        if group == 9 and kind in (1, 3) and not data:
            return self._reset("GM")
        if (group, kind, len(data)) in ((8, 8, 15), (8, 9, 27)):
            mask = data[0] << 14 | data[1] << 7 | data[2]
            for number in filter(lambda number: mask >> number & 1, range(16)):
                channel(number).classes = semitones(data[3:])
        elif (group, kind, len(data)) == (4, 3, 2):
            self.tunings.fine = (data[1] * 128 + data[0] - 8192) / 8192
        elif (group, kind, len(data)) == (4, 4, 2):
            self.tunings.coarse = data[1] - 64
        elif (group, kind, len(data)) == (4, 1, 2):
            return self._master_volume(data[1])
        else:  # The fifth of that group sets reverb and chorus.
            return (
                self.tunings.hear(kind, data) if group == 8 else (group, kind) in ((4, 5), (9, 2))
            )
        return True

    def _master(self, address: int, data: bytes, transposes: int) -> bool:
        """The first addresses of GS and XG are alike."""
        if address == 0 and len(data) >= 4:
            self.tunings.fine = (int("".join(f"{n & 15:x}" for n in data[:4]), 16) - 1024) / 1000
        elif address == transposes:
            self.tunings.coarse = data[0] - 64
        elif address == 4:
            return self._master_volume(data[0])
        return address in (0, transposes)

    def _gs(self, address: bytes, data: bytes, channel: Channels) -> bool:
        area, block, at = address
        if address in (b"\x40\0\x7f", b"\0\0\x7f"):
            return self._reset("GS")
        if area != 0x40 or block >> 4 != 1:  # Blocks 1 to 3 are effects.
            is_master = (area, block) == (0x40, 0)
            return self._master(at, data, 5) if is_master else area == 0x40 and block < 4
        part = channel(_GS_PARTS[block & 15])
        if at == 0x15:
            part.is_drums = data[0] > 0
        elif at == 0x16:
            part.shift = data[0] - 64
        elif 0x40 <= at <= 0x4C - len(data):
            part.classes[at - 0x40 : at - 0x40 + len(data)] = [(n - 64) / 100 for n in data]
        else:  # Its sends to the effects, and its tone colour.
            return at in (0x21, 0x22, *range(0x30, 0x38))
        return True

    def _xg(self, address: bytes, data: bytes, channel: Channels) -> bool:
        area, block, at = address
        if address in (b"\0\0\x7e", b"\0\0\x7f"):
            return self._reset("XG")
        if area != 8 or block > 15:  # Areas 2 and 3 are effects; 6 and 7 are the display.
            return self._master(at, data, 6) if (area, block) == (0, 0) else area in (2, 3, 6, 7)
        if at == 7:
            channel(block).is_drums = data[0] > 0
        elif at == 8:
            channel(block).shift = data[0] - 64
        elif 0x41 <= at <= 0x4C:
            channel(block).classes[at - 0x41] = (data[0] - 64) / 100
        else:
            return 0x11 <= at <= 0x1C
        return True

    def hear(self, message: bytes, channel: Channels) -> None:
        self.has_reset, is_known = False, False
        body = message.removesuffix(b"\xf7")
        if len(body) >= 4 and body[0] in (0x7E, 0x7F):
            is_known = self._universal(body[2], body[3], body[4:], channel)
        elif len(body) >= 9 and (body[0], *body[2:4]) == _GS:
            is_known = self._gs(body[4:7], body[7:-1], channel)
        elif len(body) >= 7 and (body[0], body[2]) == _XG:
            is_known = self._xg(body[3:6], body[6:], channel)
        is_known |= tuple(body[0:3:2]) == _GS_DISPLAY
        leave_out("system-exclusive messages", not is_known)

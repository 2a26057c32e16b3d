"""What a MIDI channel's controllers, parameters and tuning messages do to its notes."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field

_RANGE, _FINE, _COARSE, _ZONE = (0, 0), (0, 1), (0, 2), (0, 6)
_DRUM_BANKS = (120, 127)
_USUAL = {7: 100, 11: 127, 64: 0, 100: 127, 101: 127}


@dataclass
class Course:
    """A value that changes by steps."""

    ticks: list[int]
    values: list[float]

    def set(self, tick: int, value: float) -> None:
        if value != self.values[-1]:
            self.ticks.append(tick)
            self.values.append(value)

    def at(self, tick: float) -> float:
        return self.values[bisect_right(self.ticks, tick) - 1]

    def within(self, first: int, last: int) -> slice:
        """The changes after one tick and before another."""
        return slice(bisect_right(self.ticks, first), bisect_left(self.ticks, last))


@dataclass
class Channel:
    is_drums: bool
    program: int = -1
    controls: dict[int, int] = field(default_factory=_USUAL.copy)
    parameters: dict[tuple[int, int], list[int]] = field(
        default_factory=lambda: {_RANGE: [2, 0], _FINE: [64, 0], _COARSE: [64, 0], _ZONE: [0, 0]}
    )
    wheel: float = 0
    bend: Course = field(default_factory=lambda: Course([-1], [0.0]))
    """In semitones, its tuning included."""
    level: Course = field(default_factory=lambda: Course([-1], [1.0]))

    @property
    def is_pedalled(self) -> bool:
        return self.controls[64] >= 64

    @property
    def pan(self) -> float:
        return max(self.controls[10] - 1, 0) / 126 if 10 in self.controls else float("nan")

    @property
    def zone(self) -> int:
        """The channels beside it that it has made an MPE zone."""
        return self.parameters[_ZONE][0]

    def join_zone(self) -> None:
        self.parameters[_RANGE], self.is_drums = [48, 0], False

    def turn(self, tick: int, wheel: float) -> None:
        (semitones, cents), (high, low) = self.parameters[_RANGE], self.parameters[_FINE]
        tuning = self.parameters[_COARSE][0] - 64 + (high * 128 + low - 8192) / 8192
        self.wheel = wheel
        self.bend.set(tick, wheel * (semitones + cents / 100) + tuning)

    def control(self, tick: int, number: int, value: int) -> None:
        self.controls[number] = value
        chosen = self.parameters.get((self.controls[101], self.controls[100]))
        if number in (98, 99):  # Data entry is now for a maker's own parameter.
            self.controls[100] = self.controls[101] = 127
        elif number == 0 and value in _DRUM_BANKS:
            self.is_drums = True
        elif number in (6, 38) and chosen:
            chosen[:] = [value, 0] if number == 6 else [chosen[0], value]
            self.turn(tick, self.wheel)
        elif number == 121:
            self.controls |= {key: usual for key, usual in _USUAL.items() if key != 7}
            self.turn(tick, 0)
        if number in (7, 11, 121):
            self.level.set(tick, (self.controls[7] / 100 * self.controls[11] / 127) ** 2)


@dataclass
class Tuning:
    """By the universal system messages, for all channels."""

    keys: list[float] = field(default_factory=lambda: [float(key) for key in range(128)])
    fine: float = 0
    coarse: float = 0

    def pitch(self, key: int) -> float:
        return self.keys[key] + self.fine + self.coarse

    def _tune(self, key: int, data: bytes) -> None:
        if key < 128 and len(data) == 3 and data != b"\x7f\x7f\x7f":
            self.keys[key] = data[0] + (data[1] * 128 + data[2]) / 16384

    def hear(self, message: bytes) -> None:
        if len(message) < 6 or message[0] not in (0x7E, 0x7F):
            return
        kind, data = (message[2], message[3]), message[4:].removesuffix(b"\xf7")
        if kind == (4, 3) and len(data) == 2:
            self.fine = (data[1] * 128 + data[0] - 8192) / 8192
        elif kind == (4, 4) and len(data) == 2:
            self.coarse = data[1] - 64
        elif kind in ((8, 1), (8, 4)):  # Every key, after a program and a name; perhaps a bank.
            for key in range(128):
                self._tune(key, data[(17 if kind == (8, 1) else 18) + 3 * key :][:3])
        elif kind in ((8, 2), (8, 7)):  # Some keys, after a program and their count.
            for at in range(2 if kind == (8, 2) else 3, len(data), 4):
                self._tune(data[at], data[at + 1 : at + 4])
        elif kind == (8, 8) and len(data) == 15:  # Cents for each pitch class.
            self.keys = [key + (data[3 + key % 12] - 64) / 100 for key in range(128)]
        elif kind == (8, 9) and len(data) == 27:
            steps = [data[at] * 128 + data[at + 1] - 8192 for at in range(3, 27, 2)]
            self.keys = [key + steps[key % 12] / 8192 for key in range(128)]

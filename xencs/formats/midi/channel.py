"""What a MIDI channel's controllers and parameters do to its notes."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field

from xencs.base.omissions import leave_out

DRUMS = 9
_RANGE, _FINE, _COARSE, _TUNING, _TUNING_BANK, _VIBRATO, ZONE = ((0, n) for n in range(7))
_NONE = (127, 127)
_USUAL = {7: 100, 11: 127, 64: 0, 100: 127, 101: 127}
_APPLIED = {0, 6, 7, 10, 11, 38, 64, 98, 99, 100, 101, 120, 121, 123, 124, 125}
_HARMLESS = {*range(32, 64), *range(70, 80), 88, *range(91, 96), 122, 127}
"""Fine steps of the others; a synthesiser's own tone colour and its effects."""
_NAMES = {
    1: "the modulation wheel",
    2: "the breath controller",
    65: "portamento",
    66: "the sostenuto pedal",
    67: "the soft pedal",
    84: "portamento",
    126: "mono mode",
}
_SWITCHES = range(65, 70)
_PORTAMENTO_TIME, _MONO = 5, 126
_DRUM_BANKS = {"GM": (120, 127), "GS": (), "XG": (120, 126, 127)}
_MELODIC_BANK = 121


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


def _parameters() -> dict[tuple[int, int], list[int]]:
    usual = {_RANGE: [2, 0], _FINE: [64, 0], _COARSE: [64, 0], _TUNING: [-1, 0]}
    return usual | {key: [0, 0] for key in (_TUNING_BANK, _VIBRATO, ZONE)}


@dataclass(eq=False)
class Channel:
    """In an MPE zone, what is sent to the manager holds for every member too."""

    number: int
    is_drums: bool
    program: int = -1
    has_own_program: bool = False
    controls: dict[int, int] = field(default_factory=_USUAL.copy)
    parameters: dict[tuple[int, int], list[int]] = field(default_factory=_parameters)
    wheel: float = 0
    shift: int = 0
    classes: list[float] = field(default_factory=lambda: [0.0] * 12)
    """Semitones that are added to each pitch class, as `shift` is to all."""
    manager: "Channel | None" = None
    members: "list[Channel]" = field(default_factory=list)
    bend: Course = field(default_factory=lambda: Course([-1], [0.0]))
    """In semitones, its tuning included."""
    level: Course = field(default_factory=lambda: Course([-1], [1.0]))

    @property
    def is_pedalled(self) -> bool:
        return self.controls[64] >= 64 or bool(self.manager and self.manager.is_pedalled)

    @property
    def pan(self) -> float:
        if 10 in self.controls:
            return max(self.controls[10] - 1, 0) / 126
        return self.manager.pan if self.manager else float("nan")

    @property
    def tuning(self) -> tuple[int, int] | None:
        """The bank and the program of the one that it has chosen."""
        if (program := self.parameters[_TUNING][0]) >= 0:
            return self.parameters[_TUNING_BANK][0], program
        return self.manager.tuning if self.manager else None

    def manage(self, tick: int, members: "list[Channel]") -> None:
        for former in self.members:
            former.manager, former.parameters[_RANGE] = None, [2, 0]
        for member in members:
            if member.manager:
                member.manager.members.remove(member)
            member.manager, member.parameters[_RANGE], member.is_drums = self, [48, 0], False
            member.program = member.program if member.has_own_program else self.program
        former_members, self.members, self.parameters[_RANGE] = self.members, members, [2, 0]
        for channel in (self, *former_members):
            channel._follow(tick)

    def _follow(self, tick: int) -> None:
        """Brings its bend and its level up to date, and its members'."""
        (semitones, cents), (high, low) = self.parameters[_RANGE], self.parameters[_FINE]
        tuning = self.parameters[_COARSE][0] - 64 + (high * 128 + low - 8192) / 8192
        bend = self.wheel * (semitones + cents / 100) + tuning
        level = (self.controls[7] / 100 * self.controls[11] / 127) ** 2
        self.bend.set(tick, bend + (self.manager.bend.values[-1] if self.manager else 0))
        self.level.set(tick, level * (self.manager.level.values[-1] if self.manager else 1))
        for member in self.members:
            member._follow(tick)

    def turn(self, tick: int, wheel: float) -> None:
        self.wheel = wheel
        self._follow(tick)

    def choose(self, program: int) -> None:
        self.has_own_program = True
        for channel in (self, *self.members):
            channel.program = program

    def _bank(self, bank: int, standard: str) -> None:
        """Under GS only a system message makes drums. Under XG every bank decides."""
        if bank in _DRUM_BANKS[standard]:
            self.is_drums = True
        elif standard == "XG" or (standard == "GM" and bank == _MELODIC_BANK):
            self.is_drums = False
        elif standard == "GM" and self.controls.get(0) in _DRUM_BANKS[standard]:
            self.is_drums = self.number % 16 == DRUMS

    def _enter(self, tick: int, value: int, is_fine: bool) -> None:
        name = self.controls[101], self.controls[100]
        if name not in self.parameters:
            is_makers = name == _NONE and 99 in self.controls
            leave_out("settings of a synthesiser's own parameters", is_makers and not is_fine)
            return
        entered = [self.parameters[name][0], value] if is_fine else [value, 0]
        for channel in self.manager.members if self.manager and name == _RANGE else [self]:
            channel.parameters[name] = entered
            channel._follow(tick)

    def control(self, tick: int, number: int, value: int, standard: str) -> None:
        if number == 0:
            self._bank(value, standard)
        self.controls[number] = value
        if number in (98, 99):  # Data entry is now for a maker's own parameter.
            self.controls[101], self.controls[100] = _NONE
        elif number in (100, 101):
            self.controls.pop(99, None)
        elif number in (6, 38):
            self._enter(tick, value, number == 38)
        elif number == 121:
            self.controls |= {key: usual for key, usual in _USUAL.items() if key != 7}
            self.turn(tick, 0)
        elif number in (7, 11):
            self._follow(tick)
        elif number not in _APPLIED and number not in _HARMLESS:
            is_on = value >= (64 if number in _SWITCHES else 1) or number == _MONO
            name = _NAMES.get(number, f"controller {number}")
            leave_out(f"messages for {name}", is_on and number != _PORTAMENTO_TIME)

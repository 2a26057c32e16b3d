"""The MIDI Tuning Standard, and the other messages that retune a synthesiser."""

from collections import defaultdict
from dataclasses import dataclass, field

Keys = list[float]
"""The pitch of each."""
_NAME = 16
"""Bytes in the name of a dump."""


def _equal() -> Keys:
    return [float(key) for key in range(128)]


def semitones(data: bytes) -> list[float]:
    """For each pitch class: one byte of cents, or two that span a semitone either way."""
    if len(data) == 12:
        return [(cents - 64) / 100 for cents in data]
    return [
        (high * 128 + low - 8192) / 8192 for high, low in zip(data[::2], data[1::2], strict=True)
    ]


def _tune(keys: Keys, key: int, data: bytes) -> None:
    if key < 128 and len(data) == 3 and data != b"\x7f\x7f\x7f":
        keys[key] = data[0] + (data[1] * 128 + data[2]) / 16384


@dataclass
class Tunings:
    """Stored by bank and program, for channels to choose from."""

    fine: float = 0
    coarse: float = 0
    is_chosen: bool = False
    """Until some channel chooses one, all follow whatever is sent, as most files expect."""
    _stored: dict[tuple[int, int], Keys] = field(default_factory=lambda: defaultdict(_equal))
    _latest: Keys = field(default_factory=_equal)

    def pitch(self, key: int, chosen: tuple[int, int] | None) -> float:
        tuned = (
            self._stored[chosen][key] if chosen else key if self.is_chosen else self._latest[key]
        )
        return tuned + self.fine + self.coarse

    def hear(self, kind: int, data: bytes) -> bool:
        """A message of the standard that is for no channel. False if it is not known."""
        data = b"\0" + data if kind in (1, 2) else data  # These two name no bank.
        if kind not in (1, 2, 4, 5, 6, 7) or len(data) < 3:
            return False
        for keys in (self._stored[data[0], data[1]], self._latest):
            dump = data[2 + _NAME :]
            if kind in (1, 4):
                for key in range(128):
                    _tune(keys, key, dump[3 * key :][:3])
            elif kind in (2, 7):
                for at in range(3, len(data), 4):
                    _tune(keys, data[at], data[at + 1 : at + 4])
            elif len(dump) > (size := 12 if kind == 5 else 24):
                steps = semitones(dump[:size])
                keys[:] = [key + steps[key % 12] for key in range(128)]
        return True

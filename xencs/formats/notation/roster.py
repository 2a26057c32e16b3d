"""The list of parts at the head of a document, with their instruments."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from xencs.formats.notation.desks import Desk
from xencs.formats.notation.marks import plain

_DRUM_CHANNEL = 10
_CHANNELS = [channel for channel in range(1, 17) if channel != _DRUM_CHANNEL]


class _Instrument(NamedTuple):
    label: str
    name: str
    sound: str
    channel: int
    program: int
    key: int | None = None


def _instruments(desk: Desk, channel: int) -> list[_Instrument]:
    """Each drum is one of its own, unless the part has a pitched instrument too.

    MuseScore 3 would then make all of its notes into drums, or else print every change of drum.
    """
    if desk.drums and not desk.doubles:
        drums = desk.drums.items()
        return [
            _Instrument(str(key), kit.name, kit.sound, _DRUM_CHANNEL, 0, key) for key, kit in drums
        ]
    return [
        _Instrument(desk.label(each), each.name or desk.name, each.sound, channel, each.program)
        for each in desk.players
    ]


def _score_part(desk: Desk, number: int) -> Iterator[str]:
    instruments = _instruments(desk, _CHANNELS[(number - 1) % len(_CHANNELS)])
    yield f'<score-part id="P{number}"><part-name>{plain(desk.name)}</part-name>'
    yield f"<part-abbreviation>{plain(desk.short)}</part-abbreviation>"
    for each in instruments:
        inner = f"<instrument-name>{plain(each.name)}</instrument-name>"
        inner += f"<instrument-sound>{each.sound}</instrument-sound>"
        yield f'<score-instrument id="P{number}-{each.label}">{inner}</score-instrument>'
    for each in instruments:
        inner = f"<midi-channel>{each.channel}</midi-channel>"
        inner += f"<midi-program>{each.program + 1}</midi-program>"
        inner += "" if each.key is None else f"<midi-unpitched>{each.key + 1}</midi-unpitched>"
        yield f'<midi-instrument id="P{number}-{each.label}">{inner}</midi-instrument>'
    yield "</score-part>"


def part_list(every: Sequence[Desk]) -> Iterator[str]:
    """Neighbours of one family share a bracket."""
    yield "<part-list>"
    for family, same in groupby(enumerate(every, 1), lambda entry: entry[1].players[0].family):
        members = list(same)
        if is_group := len(members) > 1 and family != "keyboard":
            yield '<part-group type="start" number="1"><group-symbol>bracket</group-symbol>'
            yield "<group-barline>yes</group-barline></part-group>"
        for number, desk in members:
            yield from _score_part(desk, number)
        if is_group:
            yield '<part-group type="stop" number="1"/>'
    yield "</part-list>"

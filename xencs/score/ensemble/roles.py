"""What the layers ask of their players, and where two ask the same of one."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xencs.base.arrays import Floats
from xencs.base.errors import quote
from xencs.score.ensemble.people import as_number, player_of
from xencs.score.parts import Part
from xencs.score.players import number_in
from xencs.score.timeline import NEAR


class Share(NamedTuple):
    """A written layer, in the piece's seconds."""

    name: str
    layer: str
    """The name that it has in common with its other returns."""
    start: float
    end: float
    parts: Sequence[Part]

    def overlaps(self, other: "Share") -> bool:
        return other is not self and self.start < other.end - NEAR and other.start < self.end - NEAR


class Role:
    """What one person has to play in one layer."""

    def __init__(self, share: Share, name: str, parts: Sequence[Part]) -> None:
        self.share, self.name, self.parts = share, name, parts
        self.players = tuple({each.key: each for each in map(player_of, parts) if each}.values())
        self.keys = tuple(each.key for each in self.players)
        self.is_drums = all(part.is_drums for part in parts)
        self.drums = {key for part in parts if part.is_drums for key in part.drum_keys().tolist()}
        self.number = self.players[0].number if self.players else ""
        """Which of several players the composer asked for."""
        self.rank = as_number(number_in(name)) or 1
        """Among its like in the layer."""

    def column(self, name: str) -> Floats:
        return np.concatenate([part.notes[name] for part in self.parts])


def roles_of(share: Share) -> list[Role]:
    """One for each part, unless a table gives several to one person."""
    found = defaultdict[tuple[str, int], list[Part]](list)
    for index, part in enumerate(share.parts):
        person = part.staff.person if part.staff else ""
        found[(person, -1) if person else (part.name, index)].append(part)
    return [Role(share, name, parts) for (name, _), parts in found.items()]


class Clash(NamedTuple):
    """Two layers that need one player at once."""

    time: float
    first: str
    second: str
    player: str
    outcome: str = ""

    def told(self, bar: int) -> str:
        layers = f"layers {quote(self.first)} and {quote(self.second)}"
        return f"{layers} both need {self.player} in bar {bar}{self.outcome}"


def first_together(*roles: Role) -> float | None:
    """The first attack in one of two while the other sounds. What rings on does not count."""
    found = []
    for held, struck in (roles, roles[::-1]):
        starts, attacks = held.column("start"), struck.column("start")
        order = np.argsort(starts)
        ends = np.maximum.accumulate((starts + held.column("duration"))[order])
        reach = np.append(-1, ends).clip(max=held.share.end)
        latest = np.searchsorted(starts[order], attacks + NEAR)
        found += attacks[reach[latest] > attacks + NEAR].tolist()
    return min(found, default=None)

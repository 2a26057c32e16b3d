"""Analogique A: screens of four clouds of notes, shared among nine strings."""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from xencs.base.arrays import Floats
from xencs.composing.notes import Line
from xencs.models.analogique.protocols import STRINGS_SCREEN
from xencs.score import Staff
from xencs.score.timbres import DYNAMICS
from xencs.theory.chance import Chance
from xencs.theory.streams.lists import Selector

EDGES = (28, 40, 50, 61, 72, 83, 93)
"""Of the six regions, as MIDI numbers."""
# For f, g and d: set 0 and set 1, each over the four clouds. Densities are sounds a second.
REGIONS = ((1, 2, 5, 6), (3, 3, 3, 4))
INTENSITIES = (("f", "pp", "pp", "ff"), ("pp", "f", "f", "pp"))
DENSITIES = ((3, 1, 1, 9), (9, 3, 3, 1))
SCREENS = dict(zip("ABCDEFGH", product(REGIONS, INTENSITIES, DENSITIES), strict=True))
_FAMILIES = {
    "Violin": (55, 100, ("treble", "treble8va")),
    "Cello": (36, 76, ("bass", "tenor", "treble")),
    "Bass": (28, 60, ("bass8vb", "treble8vb")),
}


class Player(NamedTuple):
    name: str
    grid: int
    low: int
    high: int
    clefs: tuple[str, ...]


PLAYERS = [
    Player(f"{family} {number}", grid, *compass)
    for family, compass in _FAMILIES.items()
    for number, grid in enumerate((4, 3, 5), 1)
]
_SLOTS = [(n, place) for n, player in enumerate(PLAYERS) for place in range(player.grid)]


def _screen(letter: str, chance: Chance) -> list[tuple[int, int, int, str, int]]:
    """Each note's player, place on that player's grid, pitch, dynamic and cloud."""
    notes = [
        (EDGES[region - 1] + chance.below(EDGES[region] - EDGES[region - 1]), dynamic, cloud)
        for cloud, (region, dynamic, density) in enumerate(zip(*SCREENS[letter], strict=True), 1)
        for _ in range(int(density * STRINGS_SCREEN + chance.one()))
    ]

    def able(pitch: int, slots: list[tuple[int, int]]) -> list[tuple[int, int]]:
        return [slot for slot in slots if PLAYERS[slot[0]].low <= pitch <= PLAYERS[slot[0]].high]

    free, placed = list(_SLOTS), []
    # Notes that fewest can reach go first; then there is always a place left for the rest.
    for pitch, dynamic, cloud in sorted(notes, key=lambda note: len(able(note[0], _SLOTS))):
        free.remove(slot := chance.pick(able(pitch, free)))
        placed.append((*slot, pitch, dynamic, cloud))
    return sorted(placed)


def lines(
    protocol: str, edges: Floats, timbres: Sequence[str], is_steady: bool, chance: Chance
) -> list[Line]:
    """All nine change technique together, every four to eight screens."""
    spans = 4 + (5 * chance.child("passages").uniform(len(protocol))).astype(int)
    turns = Selector("shuffle", len(timbres), chance.child("techniques"))(len(spans))
    technique = np.array(timbres)[np.repeat(turns, spans)]
    rows = [(n, *note) for n, letter in enumerate(protocol) for note in _screen(letter, chance)]
    screen, who, place, pitch, dynamic, cloud = map(np.array, zip(*rows, strict=True))
    result = []
    for number, player in enumerate(PLAYERS):
        own = who == number
        step = np.diff(edges)[screen[own]] / player.grid
        more = {"dynamic": dynamic[own], "screen": np.array(list(protocol))[screen[own]]}
        result.append(
            Line(
                player.name,
                technique[screen[own]],
                edges[screen[own]] + step * place[own],
                step,
                pitch[own].astype(float),
                np.array([DYNAMICS[each] for each in dynamic[own]]),
                0.1 + 0.1 * number,
                staff=Staff(grid=player.grid if is_steady else None, clefs=player.clefs),
                more=more | {"cloud": cloud[own]},
            )
        )
    return result

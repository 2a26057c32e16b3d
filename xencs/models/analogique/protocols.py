"""Protocols: sequences of screens, in equilibrium or perturbed."""

import re
from typing import Any

from xencs.base import kinds, limits
from xencs.base.errors import InputError, quote
from xencs.base.frozen import frozen
from xencs.models.analogique.matrix import Matrix
from xencs.theory.chance import Chance

TAPE = "ADFFECDDDCFFFBDGCHCCHDEDFFECEB"
"""The first 15 seconds of the tape, as Arcella and Silvestri read them from sonograms."""
STRINGS_SCREEN = 1.11
"""Seconds in a screen of Analogique A: a half note."""
XENAKIS = "E P0A P'A E P'C P0C P0B P'B E P'A"
"""The plan of the piece (Formalized Music, chapter III)."""


@frozen
class Stage:
    """One protocol of a plan. E iterates the matrix, P0X repeats X, P'X draws from column X."""

    mode: str
    screen: str = ""
    count: int | None = None

    @property
    def name(self) -> str:
        return self.mode + self.screen

    def __str__(self) -> str:
        return self.name + (f":{self.count}" if self.count else "")


def read_letters(value: Any) -> str:
    """A protocol as typed, or pasted with arrows between its letters.

    >>> read_letters("a--> D, f")
    'ADF'
    """
    text = value if isinstance(value, str) else "".join(map(kinds.text, kinds.items(value)))
    if text.strip().lower() == "tape":
        return TAPE
    letters = re.sub(r"[-\s,>→]", "", kinds.tidy(text)).upper()
    limits.check(len(letters), limits.SCREENS, "screens")
    if not re.fullmatch("[A-Z]+", letters):
        raise InputError(f'{quote(value)} is not a row of screens such as ADFFE, nor "tape"')
    return letters


def read_plan(value: Any) -> tuple[Stage, ...]:
    """A plan such as "E:30 P0A:10 P'C", where a count follows a colon.

    >>> [str(stage) for stage in read_plan("e:12, P⁰a P′C")]
    ['E:12', 'P0A', "P'C"]
    """
    if isinstance(value, str) and value.strip().lower() == "xenakis":
        value = XENAKIS
    stages = []
    for item in kinds.items(value, 1000):
        word = str(item).upper().translate(str.maketrans("⁰°′’", "00''"))
        found = re.fullmatch(r"(?:E|(P[0'1])([A-Z]))(?::(.+))?", word)
        if not found:
            raise InputError(f"{quote(str(item))} is not E, P0X or P'X, with an optional :COUNT")
        count = kinds.whole(1, limits.SCREENS).read(found[3]) if found[3] else None
        stages.append(Stage((found[1] or "E").replace("1", "'"), found[2] or "", count))
    return tuple(stages)


def unfold(
    plan: tuple[Stage, ...], matrix: Matrix, start: str, count: int, chance: Chance
) -> list[str]:
    """Each stage's screens. An equilibrium goes on from the screen before it."""
    letters, columns = matrix.letters, matrix.array.T
    protocols: list[str] = []
    for index, stage in enumerate(plan):
        size, own = stage.count or count, chance.child(index)
        if stage.mode == "P0":
            states = [letters.index(stage.screen)] * size
        elif stage.mode == "P'":
            states = own.weighted(columns[letters.index(stage.screen)], size).tolist()
        elif protocols:
            states = own.chain(columns, letters.index(protocols[-1][-1]), size + 1)[1:].tolist()
        else:
            states = own.chain(columns, letters.index(start), size).tolist()
        protocols.append("".join(letters[state] for state in states))
    return protocols

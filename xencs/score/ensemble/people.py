"""The members of an ensemble, and the people who each get a staff, a part and a MIDI track."""

import re
from collections.abc import Sequence
from dataclasses import replace

from xencs.base.files import numbered
from xencs.base.frozen import frozen
from xencs.score.parts import Part
from xencs.score.players import ENSEMBLES, Player, drum_of, known, number_in, players

ROMAN = ("I", "II", "III", "IV")
PERCUSSION = "Percussion"


@frozen
class Member:
    """One entry of a piece's `players`."""

    players: tuple[Player, ...]
    """The instruments, the main one first. A percussionist who has none plays any."""
    size: int = 1
    """Of a string section; or 2 for winds who share a staff."""
    is_section: bool = False

    @property
    def title(self) -> str:
        is_percussion = all(each.family == "percussion" for each in self.players)
        return PERCUSSION if is_percussion and len(self.players) != 1 else self.players[0].name

    @property
    def main(self) -> Player:
        """The instrument that gives the place in the score."""
        return players()["toms"] if self.title == PERCUSSION else self.players[0]

    def plays(self, player: Player | None) -> bool:
        """None is a drum that has no name."""
        if not self.players:
            return not player or player.family == "percussion"
        return any(each.key == player.key if player else each.drums for each in self.players)

    def __str__(self) -> str:
        name = " + ".join(each.key for each in self.players) or "percussion"
        if self.is_section:
            return f"section of {self.size} {name}"
        return f"{self.size} {name} in pairs" if self.size > 1 else name


@frozen
class Person:
    """Or one division of a string section."""

    name: str
    parts: tuple[Part, ...]
    """All that they play in the whole piece."""
    main: Player | None = None
    """Their main instrument, if they are a member of a piece's ensemble."""
    section: str = ""
    """The string section whose part they read."""
    has_partner: bool = False
    """Whether they share a staff of the score with the next person."""
    is_line: bool = False
    """Whether this is only one line of a lone model, whose drums may be gathered."""


def player_of(part: Part) -> Player | None:
    """Its instrument, if it was given one, or its name or its drum says."""
    assert part.staff
    player, drum = part.staff.player or known(part.name), part.staff.drum
    if player and bool(player.drums) == (drum is not None):
        return player
    found = None if drum is None else drum_of(drum)
    return found[0] if found else None


def as_number(label: str) -> int:
    return ROMAN.index(label) + 1 if label in ROMAN else int(label or 0)


def score_order(instruments: Sequence[Player | None]) -> list[int]:
    """Their indices from the top of the page down. What is no known instrument comes last."""
    given = [each.key if each else "" for each in instruments]
    usual = (
        keys for text in ENSEMBLES.values() if sorted(keys := text.split(",")) == sorted(given)
    )
    ranks = [*next(usual, players()), ""]
    return sorted(range(len(given)), key=lambda index: ranks.index(given[index]))


def in_score_order(names: Sequence[str]) -> list[str]:
    """
    >>> in_score_order(["Cello", "Violin 10", "Percussion", "Violin 9", "Flute"])
    ['Flute', 'Percussion', 'Violin 9', 'Violin 10', 'Cello']
    >>> in_score_order(["Violin II", "Violin I/2", "Violin I/1"])
    ['Violin I/1', 'Violin I/2', 'Violin II']
    """

    def numbers(name: str) -> list[int]:
        return [as_number(number_in(piece)) for piece in name.split("/")]

    names, drum = sorted(names, key=numbers), Member(()).main
    instruments = [drum if n.startswith(PERCUSSION) else known(n.split("/")[0]) for n in names]
    return [names[index] for index in score_order(instruments)]


def names_of(members: Sequence[Member]) -> list[list[str]]:
    """The name of each section, with a Roman number; or those of its one or two people."""
    sections = [each.title for each in members if each.is_section]
    singles = [each.title for each in members if not each.is_section for _ in range(each.size)]
    of_singles = iter(f"{n} solo" if n in sections else n for n in numbered(singles))
    of_sections = iter(map(_in_roman, numbered(sections)))
    return [
        [next(of_sections)] if each.is_section else [next(of_singles) for _ in range(each.size)]
        for each in members
    ]


def _in_roman(name: str) -> str:
    number = as_number(label := number_in(name))
    return name.removesuffix(label) + ROMAN[number - 1] if 0 < number <= len(ROMAN) else name


def as_listed(parts: Sequence[Part], order: Sequence[str]) -> list[Person]:
    """The parts of a lone model. Each is a person, unless a table has said who plays it."""
    people: dict[object, Person] = {}
    for number, part in enumerate(parts):
        name = part.staff.person if part.staff else ""
        section = found[1] if (found := re.fullmatch(r"(.+)/\d+", name)) else ""
        new = Person(name or part.name, (), section=section, is_line=not name)
        person = people.get(name or number, new)
        people[name or number] = replace(person, parts=(*person.parts, part))
    ranks = {name: rank for rank, name in enumerate(order)}
    return sorted(people.values(), key=lambda person: ranks.get(person.name, len(ranks)))

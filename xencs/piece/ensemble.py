"""A piece's `players`, as they are typed."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from xencs.base import kinds, limits
from xencs.base.errors import InputError, quote
from xencs.base.kinds import Kind
from xencs.composing.casting import PLAYERS
from xencs.score.ensemble.people import Member
from xencs.score.players import ENSEMBLES, Player, named, players

_ENTRY = re.compile(
    r"(?is)(?P<section>(?:a )?section of )?(?:(?P<count>[1-9]\d{0,5}) ?[x*]? ?)?"
    r"(?P<names>.*?)(?P<pairs> in pairs)?"
)


def _instruments(text: str) -> tuple[Player, ...]:
    if re.fullmatch(r"(?i)percussion(ist)?s?( \d+)?", text):
        return ()
    return tuple(
        dict.fromkeys(players()[named(name.strip()).key] for name in re.split("[+/&]", text))
    )


def _members(entry: str) -> Iterator[Member]:
    found = _ENTRY.fullmatch(" ".join(kinds.tidy(entry).split()))
    assert found
    count = int(found["count"] or 1)
    limits.check(count, limits.PLAYERS, "players")
    if found["names"].lower().replace(" ", "-") in ENSEMBLES:
        yield from (Member((player,)) for player in PLAYERS.read(entry))
        return
    own = _instruments(found["names"])
    family = own[0].family if len(own) == 1 else ""
    if found["section"]:
        if family != "strings" or found["pairs"] or count < 2:
            raise InputError(
                f'{quote(entry)} is no string section; write one as "section of 8 violas"'
            )
        yield Member(own, count, is_section=True)
    elif found["pairs"]:
        if family not in ("woodwind", "brass") or count < 2:
            cause = "only two or more of one wind instrument can share staves"
            raise InputError(f'{quote(entry)}: {cause}, as in "4 horns in pairs"')
        yield from [Member(own, 2)] * (count // 2) + [Member(own)] * (count % 2)
    else:
        yield from [Member(own)] * count


def _read(value: Any) -> tuple[Member, ...]:
    """Drums that are listed one by one are one percussionist's, as they are in a layer."""
    if isinstance(value, tuple) and value and all(isinstance(each, Member) for each in value):
        return value
    texts = (
        [value] if isinstance(value, str) else map(kinds.text, kinds.items(value, limits.PLAYERS))
    )
    found, kits = list[Member](), list[int]()
    for entry in kinds.items([e.strip() for text in texts for e in text.split(",") if e.strip()]):
        for member in _members(entry):
            drum = (
                member.players[0] if len(member.players) == 1 and member.players[0].drums else None
            )
            host = next((n for n in kits if drum and not found[n].plays(drum)), None)
            if host is None:
                kits += [len(found)] if drum else []
                found.append(member)
            else:
                found[host] = Member(found[host].players + member.players)
        limits.check(sum(member.size for member in found), limits.PLAYERS, "players")
    return tuple(found)


MEMBERS = Kind(_read, "NAME,…", lambda given: list(map(str, given)), {"type": ["string", "array"]})


def tutti(members: Sequence[Member]) -> tuple[Player, ...]:
    """A line for each person's main instrument or each of their drums, and one for a section."""
    found = list[Player]()
    for member in members:
        main, *others = member.players or [member.main]
        found += [main] * (1 if member.is_section else member.size)
        found += [each for each in others if main.drums and each.drums]
    limits.check(len(found), limits.VOICES, "players in one layer", key="players")
    return tuple(found)

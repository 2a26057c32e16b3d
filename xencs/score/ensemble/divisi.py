"""A string section as the staves into which it is divided."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from xencs.score.ensemble.people import Member, Person
from xencs.score.ensemble.roles import Role
from xencs.score.timeline import NEAR


def _words(place: int, count: int, size: int) -> str:
    """
    >>> _words(0, 1, 12), _words(1, 3, 12), _words(11, 12, 12)
    ('tutti', 'div. a 3: players 5-8', 'div. a 12: player 12')
    """
    before, last = (math.ceil(n * size / count) for n in (place, place + 1))
    who = f"player {last}" if before + 1 == last else f"players {before + 1}-{last}"
    return "tutti" if count == 1 else f"div. a {count}: {who}"


def _counts(staves: Sequence[Sequence[Role]]) -> dict[str, int]:
    """Its number of divisions in each layer. Layers that overlap divide it together."""
    used = [(role.share, count) for count, roles in enumerate(staves, 1) for role in roles]
    passages, end = list[list[tuple[str, int]]](), -math.inf
    for share, count in sorted(used, key=lambda each: each[0].start):
        if share.start >= end - NEAR:
            passages.append([])
        passages[-1].append((share.name, count))
        end = max(end, share.end)
    return {name: max(n for _, n in passage) for passage in passages for name, _ in passage}


def divisions(name: str, member: Member, staves: Sequence[Sequence[Role]]) -> Iterator[Person]:
    """Given the roles on each staff that it might have, those that it ever needs."""
    counts = _counts(staves)
    if (most := max(counts.values(), default=1)) == 1:
        yield Person(name, tuple(part for role in staves[0] for part in role.parts), member.main)
        return
    for place, roles in enumerate(staves[:most]):
        parts = (
            replace(
                part,
                staff=replace(
                    part.staff, words=_words(place, counts[role.share.name], member.size)
                ),
            )
            for role in roles
            for part in role.parts
            if part.staff
        )
        yield Person(f"{name}/{place + 1}", tuple(parts), member.main, section=name)

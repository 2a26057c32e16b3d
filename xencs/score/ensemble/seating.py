"""Who takes each role: a member of the piece's ensemble or, if it names none, whoever is free."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations, groupby

from xencs.base import limits
from xencs.base.errors import InputError, quote
from xencs.score.ensemble.divisi import divisions
from xencs.score.ensemble.people import Member, Person, as_number, names_of, score_order
from xencs.score.ensemble.roles import Clash, Role, Share, first_together, roles_of
from xencs.score.parts import Part
from xencs.score.players import number_in

MOST_DRUMS = 12
"""The places on a percussion staff."""
_ONE_MORE = ", so the score has one more; a piece's players says who there are"


@dataclass(eq=False)
class _Chair:
    member: Member
    name: str
    place: int = 0
    """In a pair, or among the divisions of a string section."""
    roles: list[Role] = field(default_factory=list)

    def plays(self, role: Role) -> bool:
        if not role.players:
            return role.is_drums and self.member.plays(None)
        return all(map(self.member.plays, role.players))

    def is_busy(self, role: Role) -> bool:
        return any(role.share.overlaps(own.share) for own in self.roles)

    def has_a_hand_for(self, role: Role) -> bool:
        """Within one layer, a person has one instrument, or drums that all differ."""
        beside = (own for own in self.roles if own.share is role.share)
        return all(role.is_drums and own.is_drums and not own.drums & role.drums for own in beside)

    def cost(self, role: Role) -> tuple[float, ...]:
        """Whoever is free comes first. Sections are divided evenly, and a doubler is spared."""
        return (
            self.is_busy(role),
            not self.member.players and all(own.keys != role.keys for own in self.roles),
            all(own.share is not role.share for own in self.roles),
            self.place / self.member.size if self.member.is_section else 0,
            len(self.member.players) or math.inf,
        )


def _called(chairs: Sequence[_Chair], role: Role) -> list[_Chair]:
    """Those who play it and have its number. Failing that, 2 is II, or else the second of them."""
    able = [chair for chair in chairs if chair.plays(role)]
    if not (number := as_number(role.number)):
        return able
    names = list(dict.fromkeys(chair.name for chair in able))
    exact = [name for name in names if number_in(name) == role.number]
    alike = [name for name in names if as_number(number_in(name)) == number]
    return [chair for chair in able if chair.name in (exact or alike or names[number - 1 : number])]


def _chosen(chairs: Sequence[_Chair], role: Role, count: int) -> list[_Chair]:
    """The best for so many roles like this one, in the order in which they sit."""
    able = [chair for chair in _called(chairs, role) if chair.has_a_hand_for(role)]
    return sorted(sorted(able, key=lambda chair: chair.cost(role))[:count], key=able.index)


def _engaged(chairs: list[_Chair], role: Role, count: int) -> list[_Chair]:
    """With no ensemble, those who are free; and new ones, who play only this or only drums."""
    member = Member(() if role.is_drums else role.players)

    def alike() -> list[_Chair]:
        return [c for c in chairs if c.plays(role) and bool(c.member.players) != role.is_drums]

    def engage() -> _Chair:
        chairs.append(_Chair(member, str(len(alike()) + 1)))
        return chairs[-1]

    def is_free(chair: _Chair) -> bool:
        drums = role.drums.union(*(own.drums for own in chair.roles))
        return len(drums) <= MOST_DRUMS and (bool(role.number) or not chair.is_busy(role))

    while len(alike()) < as_number(role.number):
        engage()
    found = _chosen([*filter(is_free, alike())], role, count)
    return found + [engage() for _ in range(count - len(found))]


def _groups(roles: Sequence[Role]) -> list[list[Role | None]]:
    """Those that are seated together. A layer's second violin stays second if its first rests."""
    alike = defaultdict[object, list[Role]](list)
    for role in roles:
        alike[role if role.number or role.is_drums else role.keys].append(role)
    groups, numbered = list[list[Role | None]](), {role.keys for role in roles if role.number}
    for same in alike.values():
        ranks = {role.rank: role for role in same}
        is_counted = len(ranks) == len(same) and max(ranks) <= limits.VOICES
        has_gaps = is_counted and same[0].keys not in numbered and not same[0].is_drums
        groups.append([ranks.get(n + 1) for n in range(max(ranks))] if has_gaps else [*same])
    return groups


def _refusal(chairs: Sequence[_Chair], role: Role, roles: Sequence[Role]) -> InputError:
    name = f"{' + '.join(role.keys)} {role.number}".strip() or role.name.rpartition(": ")[2]
    cause = nobody_plays(name)
    if able := _called(chairs, role):
        count = sum((each.keys, each.number) == (role.keys, role.number) for each in roles)
        who = ", ".join(list(dict.fromkeys(chair.name for chair in able))[:6])
        cause = f"it needs {count} for {name}; the piece has {len(able)} ({who})"
        cause += ", who must play something else in it" * (count <= len(able))
    error = InputError(cause, place=f"layer {quote(role.share.layer)}", key="players")
    error.layer = role.share.layer
    return error


def nobody_plays(name: str) -> str:
    cure = "add to the piece's players, or list the layer in its tape"
    return f"none of the piece's players is or plays {quote(name)}; {cure}"


def _seat(chairs: list[_Chair], roles: Sequence[Role], is_open: bool) -> None:
    """Players who are named come first; then the instruments that few play, and the drums last."""

    def turn(group: list[Role | None]) -> tuple[bool, bool, int]:
        role = group[-1]
        assert role
        return role.is_drums, not role.number, len(_called(chairs, role))

    for group in sorted(_groups(roles), key=turn):
        real = [role for role in group if role]
        found = (_engaged if is_open else _chosen)(chairs, real[0], len(group))
        if len(found) < len(real):
            raise _refusal(chairs, real[0], roles)
        for chair, role in zip(found, group if len(found) == len(group) else real, strict=False):
            chair.roles += [role] if role else []


def _name(chairs: Sequence[_Chair]) -> None:
    """Those who were engaged. A percussionist who has come to play one instrument has its name."""
    for chair in chairs:
        if not chair.member.players and len({role.keys for role in chair.roles}) == 1:
            chair.member = Member(chair.roles[0].players)
    for chair, (name,) in zip(chairs, names_of([chair.member for chair in chairs]), strict=True):
        chair.name = name


def _people(chairs: Sequence[_Chair]) -> Iterator[Person]:
    for name, same in groupby(chairs, lambda chair: chair.name):
        first, *others = same
        if (member := first.member).is_section:
            yield from divisions(name, member, [chair.roles for chair in (first, *others)])
        else:
            parts = tuple(part for role in first.roles for part in role.parts)
            yield Person(name, parts, member.main, has_partner=member.size == 2 and not first.place)


def _clashes(chairs: Sequence[_Chair], is_open: bool) -> Iterator[Clash]:
    for chair in chairs:
        for a, b in combinations(chair.roles, 2):
            if a.share.overlaps(b.share) and (time := first_together(a, b)) is not None:
                yield Clash(time, a.share.name, b.share.name, chair.name)
    asked = {(r.share.name, r.keys): r for c in chairs for r in c.roles if r.keys and not r.number}
    in_time = sorted(asked.values() if is_open else (), key=lambda role: role.share.start)
    for a, b in combinations(in_time, 2):
        if a.keys == b.keys and a.share.overlaps(b.share):
            yield Clash(b.share.start, a.share.name, b.share.name, a.players[0].name, _ONE_MORE)


def seated(shares: Sequence[Share], members: Sequence[Member]) -> tuple[list[Person], list[Clash]]:
    """The people in the order of a score, and the first clash of each two layers."""
    chairs = [
        _Chair(member, names[min(place, len(names) - 1)], place)
        for member, names in zip(members, names_of(members), strict=True)
        for place in range(member.size)
    ]
    lines = defaultdict[str, list[Part]](list)
    for share in sorted(shares, key=lambda share: share.start):
        roles = roles_of(share)
        # With no ensemble, a line for no known instrument is its layer's alone.
        for role in [] if members else [r for r in roles if not r.players and not r.is_drums]:
            lines[f"{share.layer}: {role.name.removeprefix(share.name + ': ')}"] += role.parts
            roles.remove(role)
        _seat(chairs, roles, is_open=not members)
    if not members:
        _name(chairs)
    people = [*_people(chairs), *(Person(name, tuple(parts)) for name, parts in lines.items())]
    firsts = dict[frozenset[str], Clash]()
    for clash in sorted(_clashes(chairs, is_open=not members), key=lambda clash: clash.time):
        firsts.setdefault(frozenset((clash.first, clash.second)), clash)
    return [people[n] for n in score_order([each.main for each in people])], [*firsts.values()]

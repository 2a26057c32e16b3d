"""What stands above the first system: the title, the composer and a key to the drums."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from xencs.formats.notation.desks import Desk
from xencs.formats.notation.drums import Kit
from xencs.formats.notation.marks import plain

_PLACES = {"D4": "below the staff", "E4": "line 1", "F4": "space 1", "G4": "line 2"}
_PLACES |= {"A4": "space 2", "B4": "line 3", "C5": "space 3", "D5": "line 4", "E5": "space 4"}
_PLACES |= {"F5": "line 5", "G5": "above the staff", "A5": "ledger line"}


def _key(desks: Sequence[Desk]) -> Iterator[str]:
    """A line for each instrument on a staff of several drums, with its drums from low to high."""
    for desk in desks:
        instruments = defaultdict[str, list[Kit]](list)
        for kit in desk.drums.values():
            instruments[kit.name].append(kit)
        staff = f"{desk.name}, " if sum(bool(each.drums) for each in desks) > 1 else ""
        for name, kits in instruments.items() if len(desk.drums) > 1 else ():
            yield f"{staff}{name}: {', '.join(_PLACES[kit.place] for kit in kits)}"


def _credit(kind: str, text: str, x: float, y: float, side: str, style: str) -> str:
    place = f'default-x="{x:.0f}" default-y="{y:.0f}" justify="{side}" {style}'
    words = f"<credit-words {place}>{plain(text)}</credit-words>"
    return f'<credit page="1"><credit-type>{kind}</credit-type>{words}</credit>'


def heading(
    title: str, composer: str, desks: Sequence[Desk], left: float, right: float, top: float
) -> Iterator[str]:
    """The margins are in tenths of a staff's space. A lone title needs no heading."""
    key = list(_key(desks))
    if not composer and not key:
        return
    yield _credit("title", title, (left + right) / 2, top, "center", 'valign="top" font-size="18"')
    small = 'valign="bottom" font-size="10"'
    if composer:
        yield _credit("composer", composer, right, top - 80, "right", small)
    for number, line in enumerate(key):
        yield _credit("drum key", line, left, top - 80 - 25 * number, "left", small)

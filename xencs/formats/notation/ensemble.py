"""Who reads which notes: the parts of a score as players, with drums gathered on shared staves."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from statistics import fmean

from xencs.formats.notation.bars import QUARTER
from xencs.formats.notation.notes import WrittenNote
from xencs.formats.notation.quantise import Grid
from xencs.score import Part, Staff
from xencs.score.players import Player, drum_of, known, players
from xencs.score.timbres import TIMBRES

Quantiser = Callable[[Sequence[WrittenNote], int | None], Grid]
_PLACES = ("C5", "A4", "E5", "F4", "G5", "D4", "B4", "D5", "G4", "F5", "E4", "A5")
_UPWARDS = ("D4", "E4", "F4", "G4", "A4", "B4", "C5", "D5", "E5", "F5", "G5", "A5")
_EXACT = QUARTER / 100
_HEADS = {"wood": "triangle", "metal": "x"}


@dataclass(slots=True)
class Kit:
    """One drum on a staff."""

    name: str
    place: str
    head: str
    sound: str = "drum.group"
    height: tuple[float, float] = (0, 0)
    """The middle pitch of its player's drums, and its own."""


@dataclass(slots=True)
class Desk:
    """One part of the written score."""

    name: str
    short: str
    player: Player
    grids: list[Grid]
    """One; or on a percussion staff two, for rhythms that cross."""
    drums: dict[int, Kit] = field(default_factory=dict)

    @property
    def notes(self) -> list[WrittenNote]:
        return sorted((n for grid in self.grids for n in grid.notes), key=lambda note: note.on)


def _guessed(notes: Sequence[WrittenNote], staff: Staff) -> Player:
    """An instrument with no name, which suits the notes' timbre and range."""
    timbre = Counter(note.timbre for note in notes).most_common(1)[0][0]
    pitches = sorted(note.pitch for note in notes)
    low, middle, high = pitches[0], pitches[len(pitches) // 2], pitches[-1]
    has_chords = len({note.start for note in notes}) < len(notes)
    is_wide = low < 55 and high > 67 and (has_chords or high - low > 36)
    slides = any(note.goal is not None for note in notes)
    is_grand = is_wide and not slides and not staff.clefs
    clefs: tuple[str, ...] = ("treble", "bass") if middle >= 60 or is_grand else ("bass", "treble")
    family, program = "keyboard" if is_grand else "", TIMBRES[timbre].program
    if TIMBRES[timbre].word and not is_grand:
        strings = [each for each in players().values() if each.family == "strings"]
        like = next((each for each in strings if each.low <= low), strings[-1])
        family, program = like.family, like.program
        clefs = like.clefs if like.key != "viola" else clefs
    staves = 2 if is_grand else 1
    sound = next((p.sound for p in players().values() if p.program == program), "synth.tone.sine")
    guess = Player("", family, "", "", low, high, (timbre,), clefs)
    return replace(guess, staves=staves, program=program, sound=sound)


def _short(name: str, player: Player | None) -> str:
    own = name.rpartition(": ")[2]
    number = re.search(r"( [IV]+)?( ?\d+)?$", own)
    suffix = number[0] if number else ""
    if player and player.short:
        return player.short + suffix
    stem = own.removesuffix(suffix)
    return (stem if len(stem) <= 7 else stem[:4].strip() + ".") + suffix


def _pitched(part: Part, staff: Staff, notes: list[WrittenNote], quantised: Quantiser) -> Desk:
    player = staff.player or known(part.name)
    if not player or player.drums:
        player = _guessed(notes, staff)
    if staff.clefs and not player.key:
        player = replace(player, clefs=staff.clefs)
    return Desk(part.name, _short(part.name, player), player, [quantised(notes, staff.grid)])


def _take_in(desk: Desk, notes: list[WrittenNote], own: Grid, quantised: Quantiser) -> bool:
    """Puts a drum's notes in a voice of the staff whose rhythm they fit, or in a second voice."""
    keys = {note.drum for note in notes}
    if keys & desk.drums.keys() or len(keys) + len(desk.drums) > len(_PLACES):
        return False
    for number, grid in enumerate(desk.grids):
        both = quantised(sorted([*grid.notes, *notes], key=lambda note: note.start), None)
        apart = max(grid.error(), own.error())
        if apart > _EXACT:
            fits = both.error() <= max(1.5 * apart, QUARTER / 5)
        else:
            most = max(grid.most_parts(), own.most_parts(), 8)
            fits = both.error() <= _EXACT and both.most_parts() <= most
        if fits:
            desk.grids[number] = both
            return True
    if len(desk.grids) == 1:
        desk.grids.append(own)
        return True
    return False


def _add_drums(desk: Desk, name: str, notes: Sequence[WrittenNote]) -> None:
    """Each at its usual place on the staff."""
    strokes = {note.drum: note for note in notes}
    middle = fmean(note.pitch for note in strokes.values())
    for key, note in sorted(strokes.items()):
        kit = Kit(name, _PLACES[0], _HEADS.get(note.timbre, "normal"))
        if found := drum_of(key):
            kit = Kit(found[0].name, found[1].place, found[1].head, found[0].sound)
        desk.drums[key] = replace(kit, height=(middle, note.pitch))


def _part_drums(desk: Desk) -> None:
    """If two want one place, all stand from low to high, and in the spaces if those are enough."""
    kits = sorted(desk.drums.values(), key=lambda kit: kit.height)
    if len({kit.place for kit in kits}) == len(kits):
        return
    places = _UPWARDS[::2] if len(kits) <= len(_UPWARDS) // 2 else _UPWARDS
    lowest = max((len(places) - len(kits) + 1) // 2, 0)
    for number, kit in enumerate(kits, lowest):
        kit.place = places[number % len(places)]


def desks(parts: Sequence[tuple[Part, list[WrittenNote]]], quantised: Quantiser) -> list[Desk]:
    found, open_kits = list[Desk](), dict[str, Desk]()
    for part, notes in parts:
        staff = part.staff or Staff()
        if staff.drum is None:
            found.append(_pitched(part, staff, notes, quantised))
            continue
        layer, colon, name = part.name.rpartition(": ")
        grid, desk = quantised(notes, staff.grid), open_kits.get(layer)
        if desk and _take_in(desk, notes, grid, quantised):
            desk.name, desk.short = f"{layer}{colon}Percussion", "Perc."
        else:
            player = Player("", "percussion", "", "", 0, 127, (), ("percussion",))
            desk = Desk(part.name, _short(name, staff.player or known(name)), player, [grid])
            found.append(desk)
            open_kits[layer] = desk
        _add_drums(desk, name, notes)
    for desk in found:
        _part_drums(desk)
    _name(found)
    return found


def _name(found: Sequence[Desk]) -> None:
    """A layer's name is left out where instruments need none, and namesakes are numbered."""
    own = [desk.name.rpartition(": ")[2] for desk in found]
    for desk, name in zip(found, own, strict=True):
        if own.count(name) == 1 and (desk.player.key or desk.drums):
            desk.name = name
    counts, seen = Counter(desk.name for desk in found), Counter[str]()
    for desk in found:
        if counts[desk.name] > 1:
            seen[desk.name] += 1
            number = seen[desk.name]
            desk.name, desk.short = f"{desk.name} {number}", f"{desk.short} {number}"

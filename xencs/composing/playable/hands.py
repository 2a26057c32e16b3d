"""What one player can hold at once, slide through, or reach in time."""

from collections.abc import Iterable, Sequence
from itertools import combinations, permutations

from xencs.composing.playable.played import SLACK, PlayedNote
from xencs.score.players import Player
from xencs.score.timbres import TIMBRES

_PARTIALS = (12, 19, 24, 28, 31)
"""Semitones from an open string to its natural harmonics. A stopped string gives the third."""


def courses(player: Player) -> list[tuple[float, float]]:
    """The lowest and the highest pitch on each string, or on each harmonic of a trombone."""
    if player.family == "brass":
        return [(top - player.limits.slide, top) for top in player.strings]
    found = [(low, low + player.limits.fingerboard) for low in player.strings]
    return [*found[:-1], *((low, max(top, player.high)) for low, top in found[-1:])]


def _is_a_stop(player: Player, pitches: Sequence[float]) -> bool:
    """A bow needs adjacent strings. An open string needs no finger."""
    strings, count = courses(player), len(pitches)
    adjacent = (strings[first : first + count] for first in range(len(strings) - count + 1))
    for chosen in combinations(strings, count) if player.chords else adjacent:
        for order in permutations(pitches) if count == 2 else [pitches]:
            placed = list(zip(order, chosen, strict=True))
            if all(low <= pitch <= top for pitch, (low, top) in placed):
                fingers = [pitch - low for pitch, (low, _) in placed if pitch > low]
                if not fingers or max(fingers) - min(fingers) <= player.limits.stretch + SLACK:
                    return True
    return False


def _is_in_two_hands(player: Player, places: Sequence[float]) -> bool:
    most, reach = min(player.limits.fingers, player.limits.sticks / 2), player.limits.reach

    def fits(hand: Sequence[float]) -> bool:
        """With an odd number of sticks, one hand has one more."""
        return not hand or (len(hand) <= most + 0.5 and hand[-1] - hand[0] <= reach + SLACK)

    return len(places) <= 2 * most and any(
        fits(places[:split]) and fits(places[split:]) for split in range(len(places) + 1)
    )


def has_two_hands(player: Player) -> bool:
    """Whether each of them sounds notes of its own."""
    return player.family in ("keyboard", "percussion") and not player.strings


def can_hold(player: Player, places: Iterable[float]) -> bool:
    """Pitches, or drums by their keys.

    >>> from xencs.score.players import named
    >>> can_hold(named("cello"), [36, 45]), can_hold(named("cello"), [36, 40])
    (True, False)
    """
    distinct = sorted(set(places))
    if len(distinct) < 2:
        return True
    if has_two_hands(player):
        return _is_in_two_hands(player, distinct)
    return player.has_limit("stretch") and _is_a_stop(player, distinct)


def can_slide(player: Player, pitches: Sequence[float]) -> bool:
    """Through all of them, without a break."""
    low, high = min(pitches) + SLACK, max(pitches) - SLACK
    by_lips = player.limits.bend if player.has_limit("bend") else 0
    return high - low <= by_lips or any(a <= low and high <= b for a, b in courses(player))


def can_leap(player: Player, before: Sequence[PlayedNote], time: float, pitch: float) -> bool:
    """From the nearest note of the attack before."""
    if not before or not player.has_limit("leap"):
        return True
    leap = min(abs(pitch - note.goal) for note in before)
    return leap <= 12 + player.limits.leap * (time - before[0].start) + SLACK


def is_a_harmonic(player: Player, pitch: float) -> bool:
    if player.family != "strings":
        return True
    is_natural = any(abs(pitch - low - rise) < 0.2 for low in player.strings for rise in _PARTIALS)
    return is_natural or pitch > player.strings[0] + _PARTIALS[2]


def fault_of(note: PlayedNote, pitch: float) -> str:
    """The kind of problem that it would have at that pitch, even alone; or nothing."""
    player, is_harmonic = note.player, "harmonics" in note.technique
    if note.drum >= 0:
        return ""
    if pitch < player.low - SLACK or pitch > player.high + 12 * is_harmonic + SLACK:
        return "range"
    if note.timbre == "pizzicato" and pitch > player.limits.pizzicato + SLACK:
        return "pizzicato"
    return "harmonic" if is_harmonic and not is_a_harmonic(player, pitch) else ""


def change(before: PlayedNote, note: PlayedNote) -> tuple[str, float]:
    """What must be changed between two notes, and the seconds that it takes."""
    limits = note.player.limits
    if before.player.key != note.player.key and not (before.player.drums and note.player.drums):
        return "instrument", max(limits.instrument_time, before.player.limits.instrument_time)
    if ("mute" in before.technique) != ("mute" in note.technique):
        return "mute", limits.mute_time
    if TIMBRES[before.timbre].grip != TIMBRES[note.timbre].grip:
        return "technique", limits.technique_time
    return "", 0

"""What the players of a score cannot do."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from xencs.composing.playable import hands
from xencs.composing.playable.played import (
    LEGATO,
    SLACK,
    Chord,
    PlayedNote,
    by_person,
    chords,
    glissandi,
)
from xencs.score import Listing
from xencs.theory.pitch import Pitch

_Found = Iterator[tuple[float, str, str]]
"""The time, the kind, and what is wrong."""
_ALONE = {
    "range": "{} is out of range",
    "pizzicato": "{} is too high to ring when it is plucked",
    "harmonic": "{} is no harmonic of any string",
}


class Problem(NamedTuple):
    player: str
    bar: int
    """As the score numbers it."""
    kind: str
    time: float
    text: str


def _names(pitches: Sequence[float]) -> str:
    return " ".join(str(Pitch.of(round(2 * pitch) / 2)) for pitch in pitches[:12])


def still_in_hand(earlier: Sequence[PlayedNote], chord: Chord) -> list[PlayedNote]:
    """Those that are held at its attack, or were struck too recently for the hand to have moved."""
    time = chord[0].start
    return [note for note in earlier if note.is_held_at(time) or note.is_recent_at(time)]


def drift_apart(held: Sequence[PlayedNote]) -> bool:
    """Whether they slide from under the hand, or one ends and leaves a string between two."""
    if len(held) < 2 or hands.has_two_hands(player := held[-1].player):
        return False
    ends = {note.release for note in held}
    grasps = ([n.place(end) for n in held if n.release > end - LEGATO] for end in ends)
    return not all(hands.can_hold(player, places) for places in grasps)


def _of_grasp(notes: Sequence[PlayedNote], time: float) -> tuple[str, str] | None:
    player, places = notes[-1].player, sorted({note.place(time) for note in notes})
    if hands.can_hold(player, places):
        if len(places) < 3 or not player.has_limit("held_chord"):
            return None
        held = sorted(note.release - time for note in notes)[-3]
        text = f"{_names(places)} are held together for {held:.2g} s"
        return ("chord", text) if held > player.limits.held_chord + SLACK else None
    if len(places) > player.limits.sticks:
        return "sticks", f"{len(places)} strokes at once, for {player.limits.sticks:g} sticks"
    if hands.has_two_hands(player):
        return "reach", f"{_names(places)} are out of two hands' reach"
    if player.has_limit("stretch"):
        return "stop", f"{_names(places)} do not lie under the hand, on a string each"
    return "chord", f"{_names(places)} at once, on an instrument that plays one note"


def _of_attacks(attacks: Sequence[Chord]) -> _Found:
    held, before = list[PlayedNote](), list[PlayedNote]()
    for chord in attacks:
        time = chord[0].start
        held = [*still_in_hand(held, chord), *chord]
        if fault := _of_grasp(held, time):
            yield time, *fault
        elif drift_apart(held):
            pitches = _names(sorted(note.place(time) for note in held))
            kind = "glissando" if any(note.rise for note in held) else "stop"
            yield time, kind, f"{pitches} do not stay under the hand"
        if far := [n for n in chord if not hands.can_leap(n.player, before, time, n.pitch)]:
            leap = " to ".join(_names([pitch]) for pitch in (before[0].goal, far[0].pitch))
            yield time, "register", f"{time - before[0].start:.2g} s to leap from {leap}"
        before = chord


def _of_changes(notes: Sequence[PlayedNote]) -> _Found:
    free = 0.0
    for before, note in pairwise(notes):
        free = max(free, before.release)
        what, needed = hands.change(before, note)
        if needed and (room := max(note.start - free, 0)) < needed - SLACK:
            kind = "instrument" if what == "instrument" else "technique"
            yield note.start, kind, f"{room:.2g} s to change the {what}, which takes {needed:g} s"


def _of_glissandi(notes: Sequence[PlayedNote]) -> _Found:
    for phrase in glissandi(notes):
        player, pitches = phrase[0].player, [p for n in phrase for p in (n.pitch, n.goal)]
        if not hands.can_slide(player, pitches):
            cause = "leaves its string" if player.family == "strings" else "cannot be slid"
            between = " and ".join(_names([end(pitches)]) for end in (min, max))
            yield phrase[0].start, "glissando", f"a glissando between {between} {cause}"


def breaths(notes: Sequence[PlayedNote]) -> list[list[PlayedNote]]:
    """The notes from each breath to the next."""
    found, end = list[list[PlayedNote]](), -float("inf")
    for note in (note for note in notes if note.player.has_limit("air")):
        if note.start - end >= note.player.limits.inhale - SLACK:
            found.append([])
        found[-1].append(note)
        end = max(end, note.end)
    return found


def _of_breaths(notes: Sequence[PlayedNote]) -> _Found:
    for breath in breaths(notes):
        start, air = breath[0].start, breath[0].player.limits.air
        if (length := max(note.end for note in breath) - start) > air + SLACK:
            yield start, "breath", f"{length:.3g} s with no breath, which lasts {air:g} s"


def is_too_fast(earlier: Sequence[float], chord: Chord) -> bool:
    """Given the times of the attacks before it."""
    most = chord[0].player.limits.speed
    return len(earlier) >= most and chord[0].start - earlier[-int(most)] < 1 - SLACK


def _of_speed(attacks: Sequence[Chord]) -> _Found:
    times, was_fast = list[float](), False
    for chord in attacks:
        if (is_fast := is_too_fast(times, chord)) and not was_fast:
            yield chord[0].start, "speed", f"over {chord[0].player.limits.speed:g} attacks a second"
        times.append(chord[0].start)
        was_fast = is_fast


def of_person(notes: Sequence[PlayedNote]) -> _Found:
    for note in notes:
        if kind := hands.fault_of(note, note.pitch):
            yield note.start, kind, _ALONE[kind].format(_names([note.pitch]))
    yield from _of_attacks(attacks := chords(notes))
    yield from _of_speed(attacks)
    for other in (_of_changes, _of_glissandi, _of_breaths):
        yield from other(notes)


def problems(listing: Listing) -> list[Problem]:
    """Those that begin in its passage, person by person in the order of the score."""
    first, last = listing.passage or (0, float("inf"))
    return [
        Problem(name, listing.timeline.bar_at(time) + 1, kind, round(time, 3), text)
        for name, notes in by_person(listing)
        for time, kind, text in sorted(of_person(notes))
        if first - SLACK <= time < last
    ]

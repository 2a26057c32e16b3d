"""A keyboard's notes on its staves: between the hands, or with a voice for each branch."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate, groupby, product
from statistics import fmean

import numpy as np

from xencs.formats.notation.notes import WrittenNote

Branch = list[WrittenNote]
_HOMES = (72, 48)
"""Where the right and the left hand rest."""
_STRETCH = 12
_MOST_STAVES = 6
_SHARED, _CROSSED = 1000, 60
"""Costs, in semitones from a staff's home: to share a staff; to be on a branch's wrong side."""


def _strain(pitches: Sequence[float], place: float, is_busy: bool) -> float:
    if not pitches:
        return 0
    too_wide = max(pitches[-1] - pitches[0] - _STRETCH, 0)
    travel = sum(abs(pitch - place) for pitch in pitches)
    return travel + 12 * is_busy + 20 * too_wide + 50 * (len(pitches) > 5)


def _end_strokes(hand: Sequence[WrittenNote]) -> None:
    """Each at the hand's next attack, so that a cloud needs only one voice."""
    ons = [note.on for note in hand]
    for note in hand:
        if note.is_stroke and (then := bisect_right(ons, note.on)) < len(ons):
            note.off = min(note.off, ons[then])


def hands(notes: Sequence[WrittenNote], written: int) -> list[list[WrittenNote]]:
    """Right and left. Each chord is split where the hands move and stretch least."""
    shares, places = [list[WrittenNote](), list[WrittenNote]()], [float(home) for home in _HOMES]
    free = [0, 0]
    for on, together in groupby(notes, lambda note: note.on):
        chord = sorted(together, key=lambda note: note.pitch)
        pitches = [note.pitch + written for note in chord]
        strains = [
            _strain(pitches[split:], places[0], free[0] > on)
            + _strain(pitches[:split], places[1], free[1] > on)
            for split in range(len(chord) + 1)
        ]
        split = strains.index(min(strains))
        for hand, taken in enumerate((chord[split:], chord[:split])):
            shares[hand] += taken
            now = taken[len(taken) // 2].pitch + written if taken else places[hand]
            places[hand] = (2 * now + _HOMES[hand]) / 3
            free[hand] = max([free[hand], *(note.off for note in taken if not note.is_stroke)])
    for share in shares:
        _end_strokes(share)
    return shares


def struck_once(notes: Sequence[WrittenNote]) -> list[WrittenNote]:
    """Of the notes that begin together on one key, the longest."""
    by_key = defaultdict[object, list[WrittenNote]](list)
    for note in notes:
        has_keys = note.drum < 0 and note.player.family in ("keyboard", "percussion")
        by_key[(note.on, note.pitch, note.player.key) if has_keys else note].append(note)
    return [max(same, key=lambda note: note.off) for same in by_key.values()]


def _is_above(branch: Branch, other: Branch) -> float:
    """For what share of the time that they have together."""
    own = [note for note in branch if note.on < other[-1].off]
    theirs = np.interp([n.on for n in own], [n.on for n in other], [n.pitch for n in other])
    return float(np.mean(np.sign([note.pitch for note in own] - theirs) + 1) / 2)


def _staff_count(branches: Sequence[Branch]) -> int:
    edges = sorted(edge for own in branches for edge in ((own[0].on, 1), (own[-1].off, -1)))
    return min(max(2, *accumulate((step for _, step in edges), initial=0)), _MOST_STAVES)


def branch_voices(notes: Sequence[WrittenNote]) -> list[list[list[WrittenNote]]]:
    """Two for each staff. A branch keeps one from end to end, on a staff of its own if it can.

    Xenakis too spreads a pianist's lines over further staves. Past twelve, a branch gets no voice.
    """
    branches = defaultdict[object, Branch](list)
    for note in notes:
        branches[id(note.staff), note.branch].append(note)
    homes = np.linspace(*_HOMES, _staff_count(list(branches.values()))).tolist()
    found: list[list[Branch]] = [[[], []] for _ in homes]
    growing = dict[tuple[int, int], Branch]()
    for branch in branches.values():
        growing = {place: own for place, own in growing.items() if own[-1].off > branch[0].on}
        sides = [(staff, _is_above(branch, own)) for (staff, _), own in growing.items()]
        height = fmean(note.pitch for note in branch) + branch[0].player.written
        costs = {
            (staff, voice): abs(height - homes[staff])
            + sum(
                _SHARED if staff == theirs else _CROSSED * abs((staff < theirs) - share)
                for theirs, share in sides
            )
            for staff, voice in product(range(len(homes)), (0, 1))
            if (staff, voice) not in growing
        }
        if costs:
            staff, voice = min(costs, key=costs.__getitem__)
            growing[staff, voice] = branch
            found[staff][voice] += branch
    _show_each_key_once(found)
    return found


def _show_each_key_once(staves: Sequence[Sequence[Sequence[WrittenNote]]]) -> None:
    """On one staff, two stems share a head. On another, a branch has only its stem."""
    shown = dict[tuple[int, float], int]()
    for number, staff in enumerate(staves):
        for note in (note for voice in staff for note in voice):
            note.is_doubled = shown.setdefault((note.on, note.pitch), number) != number

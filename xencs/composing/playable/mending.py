"""The least changes that make a score playable."""

from bisect import bisect
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from copy import copy
from itertools import count
from typing import NamedTuple

import numpy as np

from xencs.base.arrays import Columns
from xencs.composing.casting import BRIEFEST
from xencs.composing.playable import hands
from xencs.composing.playable.breathing import with_breaths
from xencs.composing.playable.chords import dealt_again, under_the_hand
from xencs.composing.playable.played import SLACK, PlayedNote, by_person, in_time
from xencs.composing.playable.problems import of_person
from xencs.composing.playable.sliding import on_one_string
from xencs.score import Listing

_MOST_TURNS = 4
_LONGEST_PEDAL = 3
"""Seconds after which a pedal that a mend has added is changed."""


class Mends(NamedTuple):
    edits: dict[str, dict[int, Columns]]
    """By layer."""
    done: dict[str, int]
    """The number of notes that had each kind of change."""


def _with_time_to_change(notes: Sequence[PlayedNote]) -> list[PlayedNote]:
    """What comes before a change is cut short. With no room for that, a technique is not changed,
    and the last notes on another instrument are left out, unless that one is needed again."""
    kept, sounding = list[PlayedNote](), list[PlayedNote]()
    for index, note in enumerate(notes):
        what, needed = hands.change(kept[-1], note) if kept else ("", 0)
        if what == "instrument" and kept[-1].start > note.start - needed - BRIEFEST:
            soon = notes[index : bisect(notes, note.start + needed, key=lambda each: each.start)]
            if any(each.player.key == kept[-1].player.key for each in soon):
                continue
        while needed and kept[-1].start > note.start - needed - BRIEFEST:
            if what == "instrument":
                kept.pop()
            elif what == "mute":
                note.technique = kept[-1].technique
            else:
                note.timbre = kept[-1].timbre
                if note.is_struck:
                    note.rise = note.phrase = 0
            what, needed = hands.change(kept[-1], note) if kept else ("", 0)
        while needed and sounding:
            sounding.pop().cut(note.start - needed)
        kept.append(note)
        sounding += [] if note.is_struck else [note]
    return kept


def _mended(notes: list[PlayedNote]) -> list[PlayedNote]:
    """One person's. A mend may cause another problem, so they are made until there is none.

    Where mends keep undoing each other, a note is left out.
    """
    for turn in count(1):
        notes = with_breaths(_with_time_to_change(under_the_hand(notes)))
        notes = on_one_string(notes)
        if not (times := {time for time, _, _ in of_person(notes)}):
            break
        if turn >= _MOST_TURNS:
            lost = set({note.start: note for note in notes if note.start in times}.values())
            notes = [note for note in notes if note not in lost]
    return notes


def _change_pedal(notes: Sequence[PlayedNote]) -> None:
    """The notes that the hands had to leave are held in short pedallings, not in one long blur."""
    held, down = list[PlayedNote](), 0.0
    for note in notes:
        if note.start >= down + _LONGEST_PEDAL:
            for earlier in held:
                earlier.lift = max(min(earlier.lift, note.start), earlier.end)
            held = []
        is_added = "pedal" not in note.part.notes or not note.part.notes["pedal"][note.row]
        if is_added and note.lift > note.end:
            down = down if held else note.start
            held.append(note)


def _columns(notes: Sequence[PlayedNote], table: Columns) -> Columns:
    def column(name: str, kind: type = float) -> np.ndarray:
        return np.array([getattr(note, name) for note in notes], kind)

    start, rows, lift = column("start"), column("row", int), column("lift")
    found = {name: column(name) for name in ("pitch", "rise")}
    found |= {"row": rows, "step": column("step", int), "timbre": column("timbre", str)}
    found |= {"delay": start - table["start"][rows], "duration": column("end") - start}
    if "phrase" in table and "glide" in table:
        found["phrase"] = column("phrase", int)
    if "technique" in table or any(note.technique for note in notes):
        found["technique"] = column("technique", str)
    pedal = np.where(lift > column("end") + SLACK, lift - start, 0)
    if pedal.any():  # The composer's own pedalling stands.
        own = table["pedal"][rows] if "pedal" in table else 0 * pedal
        found["pedal"] = np.where(own > 0, own - found["delay"], pedal)
    return found


def _changes(old: PlayedNote, new: PlayedNote) -> Iterator[str]:
    found = {
        "moved by octaves": abs(new.pitch - old.pitch) > SLACK,
        "spread": new.start > old.start,
        "shortened": new.lift < old.end - SLACK,
        "held by the pedal": new.end < old.end <= new.lift,
        "with less glissando": new.rise != old.rise,
        "kept in the technique before": (new.timbre, new.technique) != (old.timbre, old.technique),
    }
    return (name for name, is_so in found.items() if is_so)


def mends(listing: Listing) -> Mends:
    people = [notes for _, notes in by_person(listing)]
    composed = {note: copy(note) for notes in people for note in notes}
    parts = {id(note.part): note.part for note in composed}
    by_part, done = defaultdict[int, list[PlayedNote]](list), Counter[str]()
    done["left out"] = len(composed)
    for dealt in dealt_again(list(map(_with_time_to_change, people))):
        before = {note: composed.get(note) or copy(note) for note in dealt}
        done["dealt again"] += sum(note not in composed for note in dealt)
        notes = _mended(in_time(dealt))
        _change_pedal(notes)
        done["glissandi broken"] += _broken(notes, before)
        for note in notes:
            by_part[id(note.part)].append(note)
            done.update(_changes(before[note], note) if note in before else ["taken up again"])
            done["left out"] -= note in before
    edits = defaultdict[str, dict[int, Columns]](dict)
    for key, part in parts.items() if +done else ():
        own = edits[part.staff.layer if part.staff else ""]
        own[int(part.notes["origin"][0])] = _columns(by_part[key], part.notes)
    return Mends(dict(edits), dict((+done).most_common()))


def _broken(notes: Sequence[PlayedNote], before: dict[PlayedNote, PlayedNote]) -> int:
    """The phrases that are now in pieces."""
    olds = (before[note] for note in notes if note in before and note.phrase != before[note].phrase)
    return len({(id(old.part), old.phrase) for old in olds})

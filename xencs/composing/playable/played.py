"""A score's notes as each person has to play them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import groupby

import numpy as np

from xencs.composing.playable.edits import ANY_OCTAVE
from xencs.score import Listing, Part
from xencs.score.ensemble.people import PERCUSSION, player_of
from xencs.score.pedal import ringing
from xencs.score.players import Player
from xencs.score.timbres import TIMBRES
from xencs.theory.pitch import midi_number

SLACK = 0.001
"""Seconds or semitones by which a limit may be missed, as tables round their numbers."""
LEGATO = 0.05
"""Seconds by which a note may linger over the next."""
_loosened = cache(Player.loosened)


@dataclass(slots=True, eq=False)
class PlayedNote:
    part: Part
    row: int
    player: Player
    start: float
    end: float
    pitch: float
    rise: float
    step: int
    timbre: str
    technique: str
    phrase: int
    drum: int
    octaves: int
    """A bit for each octave in which its pitch belongs to its sieve or scale."""
    lift: float
    """When it stops sounding: at its end, or later if the pedal holds it."""

    @property
    def layer(self) -> str:
        return self.part.staff.layer if self.part.staff else ""

    @property
    def goal(self) -> float:
        return self.pitch + self.rise

    @property
    def is_struck(self) -> bool:
        """Whether it needs no finger, bow or breath once it has begun."""
        is_plucked = self.player.key in ("harp", "guitar")
        return TIMBRES[self.timbre].is_brief or self.player.family == "percussion" or is_plucked

    @property
    def release(self) -> float:
        """When the player is free of it."""
        return self.start if self.is_struck else self.end

    def cut(self, end: float) -> None:
        if self.end > end:
            self.end = self.lift = end

    def shifts(self) -> list[int]:
        """The octaves by which it can move within its sieve or scale, the nearest first."""
        own = int(round(self.pitch, 2) // 12)
        every = sorted(range(-own, 9), key=lambda shift: (abs(shift), shift))
        return [shift for shift in every if not shift or self.octaves >> (own + shift) & 1]

    def place(self, time: float) -> float:
        """Where the hand is: on its pitch at that time, or on its drum."""
        share = min(max((time - self.start) / max(self.end - self.start, SLACK), 0), 1)
        return self.drum if self.drum >= 0 else round(self.pitch + share * self.rise, 2)

    def is_recent_at(self, time: float) -> bool:
        """Whether the hand has had no time to move since its attack. A phrase's steps have none."""
        return not self.phrase and self.start > time - self.player.limits.at_once + SLACK

    def is_held_at(self, time: float) -> bool:
        return self.release > time + LEGATO and self.lift <= self.end + SLACK


Chord = list[PlayedNote]


def _notes(part: Part, listing: Listing) -> Iterator[PlayedNote]:
    if not (player := player_of(part)):
        return
    layout = (part.staff and part.staff.layout) or listing.layout
    player, table = _loosened(player, layout.limits), part.notes
    start, pitch = table["start"], table["pitch"]
    rise = (midi_number(table["glide"]) - pitch).round(3) if "glide" in table else 0
    columns = (
        *(start, start + table["duration"], pitch, rise, table["step"], table["timbre"]),
        *(table.get("technique", ""), table.get("phrase", 0) * ("glide" in table)),
        *(part.drum_keys(), table.get("octaves", ANY_OCTAVE), start + ringing(table)),
    )
    rows = zip(*(np.broadcast_to(each, start.shape).tolist() for each in columns), strict=True)
    yield from (PlayedNote(part, row, player, *values) for row, values in enumerate(rows))


def in_time(notes: Sequence[PlayedNote]) -> list[PlayedNote]:
    return sorted(notes, key=lambda note: (round(note.start, 4), -note.pitch))


def chords(notes: Sequence[PlayedNote]) -> list[Chord]:
    return [list(same) for _, same in groupby(notes, lambda note: round(note.start, 4))]


def glissandi(notes: Sequence[PlayedNote]) -> list[list[PlayedNote]]:
    """Each unbroken phrase, and each other note alone."""
    found = dict[object, list[PlayedNote]]()
    for note in notes:
        found.setdefault((id(note.part), note.phrase) if note.phrase else note, []).append(note)
    return list(found.values())


def by_person(listing: Listing) -> list[tuple[str, list[PlayedNote]]]:
    """Of the whole music. The drums of a lone model are one percussionist's.

    A line for no known instrument has no limits, and is left out.
    """
    found, drums = list[tuple[str, list[PlayedNote]]](), list[PlayedNote]()
    for person in replace(listing, passage=None).people():
        notes = [note for part in person.parts for note in _notes(part, listing)]
        if person.is_line and person.parts[0].is_drums:
            drums += notes
        else:
            found.append((person.name, notes))
    return [(name, in_time(notes)) for name, notes in (*found, (PERCUSSION, drums)) if notes]

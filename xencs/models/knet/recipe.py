"""`xencs knet`: a path through a family of K-nets, as chords or arpeggios."""

from itertools import combinations
from typing import Annotated, Any, ClassVar

import numpy as np

from xencs.base import kinds, limits
from xencs.base.arrays import Floats
from xencs.base.errors import InputError, warn
from xencs.composing.notes import Line
from xencs.composing.pulses import PULSES, Paced, Pulse
from xencs.composing.recipe import param
from xencs.models.knet import picture
from xencs.score import Score
from xencs.score.figure import Strip
from xencs.score.timbres import TIMBRE
from xencs.theory.chance import Chance
from xencs.theory.knets.family import STEPS, KnetFamily
from xencs.theory.knets.graph import CLASSES, GRAPH, SET, US, KnetGraph, Set, show
from xencs.theory.pitch import PITCH_RANGE, Pitch
from xencs.theory.streams.core import Draw
from xencs.theory.streams.lists import METHOD, Selector


class Reported(dict[str, Any]):
    """A hyper-relation: a table in JSON, and a word such as 1↔2:⟨I2⟩ in the summary."""

    def __str__(self) -> str:
        first, second = self["sets"]
        return f"{first + 1}{'↔' if self['both_ways'] else '→'}{second + 1}:{self['name']}"


def _relations(family: KnetFamily, both_ways: bool) -> list[Reported]:
    places = combinations(range(len(family.sets)), 2)
    return [
        Reported(
            first=list(first),
            second=list(second),
            sets=list(pair),
            u=by.u,
            j=by.j,
            name=str(by),
            both_ways=both_ways or by.u != 1,
        )
        for pair, (first, second, by) in zip(places, family.relations, strict=True)
    ]


class Knet(Paced):
    """A random path through isographic pitch-class sets. The defaults are Neuman's example."""

    model = "knet"
    examples = (
        "xencs knet --set 3,10,4 --u 11,1 --j 2,6 --bass 4,6 -o knet.wav -o knet.png",
        "xencs knet --start 3,10,4 --end 6,1,7 --horizon 4 --repeats 2 --texture arpeggios",
    )
    presets: ClassVar = {
        "chorale": (
            "tetrachords on the organ, in a sieve's rhythm",
            {
                "set": "0,4,7,11",
                "u": "1,11,1,11,11,1",
                "j": "3,4,9,1,6,10",
                "bass": "5,9,2,7,4,10",
                "rhythm": "3@0|5@2",
                "pulse": "1,1,1",
                "timbre": "organ",
                "reverb": 0.4,
                "channels": 2,
            },
        ),
        "arpeggios": (
            "pentachords under all four isographies, on the harp",
            {
                "set": "2,9,4,0,7",
                "u": "11,1,5,7,11,1",
                "j": "1,4,0,6,9,7",
                "bass": "10,7,5,0,3,8",
                "texture": "arpeggios",
                "pulse": "1,3,1",
                "notes": 9,
                "range": "C2:C6",
                "timbre": "harp",
                "channels": 2,
            },
        ),
    }

    set: Annotated[Set, SET] = param("3,10,4", "the first set, bass first", "Network")
    u: Annotated[Set | None, US] = param(None, "for each new set: 1, 11, 5 or 7", "Network")
    j: Annotated[Set | None, CLASSES] = param(None, "what its I labels gain", "Network")
    bass: Annotated[Set | None, CLASSES] = param(None, "its first member", "Network")
    graph: Annotated[KnetGraph | None, GRAPH] = param(None, "edges, as Tac,Iab,Ibc", "Network")
    start: Annotated[Set | None, SET] = param(None, "the path's first set", "Path")
    end: Annotated[Set | None, SET] = param(None, "its last", "Path")
    horizon: Annotated[int | None, STEPS] = param(
        None, "its most steps; else the duration's", "Path"
    )
    repeats: Annotated[int | None, STEPS] = param(None, "its most copies of a set", "Path")
    both_ways: Annotated[bool, kinds.SWITCH] = param(False, "hyper-T may go backwards", "Path")
    pulse: Annotated[tuple[Pulse, ...], PULSES] = param(
        "1,2,1", "of the sets: divisor,multiplier,accent", "Rhythm"
    )
    texture: Annotated[str, kinds.choice("chords", "arpeggios")] = param(
        "chords", "what to play", "Pitch"
    )
    notes: Annotated[int, kinds.whole(1, 64)] = param(6, "in an arpeggio", "Pitch")
    select: Annotated[str, METHOD] = param("oscillate", "their order", "Pitch")
    range: Annotated[tuple[Pitch, Pitch], PITCH_RANGE] = param("C3:C6", "the pitches", "Pitch")
    timbre: Annotated[str, TIMBRE] = param("mallet", "the instrument", "Sound")

    def family(self) -> KnetFamily:
        return KnetFamily(self.set, self.u, self.j, self.bass, self.graph)

    def check(self) -> None:
        family = self.family()
        if self.texture == "chords":
            self.warn_of_idle("notes select", "unless the texture is arpeggios")
        if self.both_ways and not family.has_one_way_steps:
            warn("both_ways has no effect: every step in this network leads both ways already")
        if self.range[1].midi - self.range[0].midi < 12:
            raise InputError("must span an octave, to hold every pitch class", key="range")

    def _voiced(self, path: list[Set]) -> Floats:
        """The bass lies lowest, and each other voice keeps to a register of its own."""
        low, high = np.ceil(self.range[0].midi), np.floor(self.range[1].midi)
        classes = np.array(path)
        floors = np.rint(np.linspace(low, high - 11, classes.shape[1]))
        pitches = floors + (classes - floors) % 12
        under = (pitches < pitches[:, :1]) & (pitches + 12 <= high)
        return np.sort(pitches + 12 * under)

    def compose(self, chance: Chance) -> Score:
        draw, family = Draw(chance, self.duration), self.family()
        rhythm = self.onsets(draw)
        horizon = min(self.horizon or limits.NOTES, max(1, len(rhythm.start) - 1))
        limits.check(
            horizon * max(self.notes, len(self.set)), limits.NOTES, "notes", key="duration"
        )
        options = {key: getattr(self, key) for key in ("start", "end", "repeats", "both_ways")}
        path = family.wander(chance.child("path"), horizon=horizon, **options)[: len(rhythm.start)]
        start, span, level = (
            c[: len(path), None] for c in (rhythm.start, rhythm.duration, rhythm.accent)
        )
        pitches, onsets, lengths = self._voiced(path), start, span
        if self.texture == "arpeggios":
            order = Selector(self.select, len(self.set), chance.child("order"))
            again = self.select in ("cycle", "oscillate")
            which = order(self.notes * (1 if again else len(path))).reshape(-1, self.notes)
            pitches, places = np.take_along_axis(pitches, which, 1), np.arange(self.notes)
            onsets, lengths = start + span * places / self.notes, span / self.notes
            level = level * np.where(places, 0.75, 1)
        pan = 0.5 + 0.8 * (pitches - pitches.mean()) / (self.range[1].midi - self.range[0].midi)
        notes = [c.ravel() for c in np.broadcast_arrays(onsets, lengths, pitches, level, pan)]
        strip = Strip("set", start.ravel(), (start + span).ravel(), list(map(show, path)))
        return self.perform(
            "K-net path",
            [Line(self.timbre, self.timbre, notes[0], notes[1], notes[2], notes[3], notes[4])],
            chance,
            tempo=self.tempos(draw),
            facts={
                "sets": list(map(list, family.sets)),
                "relations": _relations(family, self.both_ways),
                "path": list(map(list, path)),
            },
            above=[strip],
            below=[picture.networks(family), picture.relations(family, path)],
        )

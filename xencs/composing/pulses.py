"""Rhythms from sieves: Ariza's pulseSieve and rhythmSieve, for every model that keeps a beat."""

import re
from dataclasses import field
from typing import Annotated, Any, NamedTuple

import numpy as np

from xencs.base import kinds, limits
from xencs.base.arrays import Floats, Ints
from xencs.base.errors import InputError, about, quote, warn
from xencs.base.frozen import frozen
from xencs.base.kinds import Kind
from xencs.composing.notes import DURATION, Played
from xencs.composing.recipe import param
from xencs.score.layout import Tempos
from xencs.theory.sieve.sieve import SIEVE, Sieve
from xencs.theory.sieve.streams import one_round, round_widths, some_points
from xencs.theory.streams.core import Draw, Stream
from xencs.theory.streams.lists import Selector
from xencs.theory.streams.parameter import LEVELS, succession, varying

TEMPO = varying(4, 2000, "BPM")


class Pulse(NamedTuple):
    """A beat divided by `divisor` and taken `multiplier` times. An accent of 0 is a rest."""

    divisor: int
    multiplier: int = 1
    accent: float = 1

    def __str__(self) -> str:
        return f"({self.divisor},{self.multiplier},{kinds.show(self.accent)})"


def read_pulses(value: Any) -> tuple[Pulse, ...]:
    """One pulse, or several in brackets.

    >>> [str(pulse) for pulse in read_pulses("(4,3,1) (4, 1, 0.5)") + read_pulses(2)]
    ['(4,3,1)', '(4,1,0.5)', '(2,1,1)']
    """
    if isinstance(value, str):
        rows = [row for row in re.split(r"[()\[\];]", value) if row.strip(", \n")] or [value]
    else:
        rows = kinds.items(value)
        rows = rows if isinstance(rows[0], list | tuple) or "," in str(rows[0]) else [rows]
    pulses = []
    for row in kinds.items(rows):
        terms = kinds.items(row.strip("()") if isinstance(row, str) else row)
        if len(terms) > 3:
            cure = "write divisor,multiplier,accent, and several as (4,1,1)(4,3,0.5)"
            raise InputError(f"{quote(row)} is not a pulse; {cure}")
        readers = (kinds.whole(1, 1000), kinds.whole(1, 1000), kinds.FRACTION)
        pulses.append(Pulse(*(kind.read(t) for kind, t in zip(readers, terms, strict=False))))
    if not any(pulse.accent for pulse in pulses):
        raise InputError("every pulse is a rest; give one an accent above 0")
    return tuple(pulses)


PULSES = Kind(
    read_pulses,
    "D,M,A",
    lambda pulses: "".join(map(str, pulses)),
    {"type": ["string", "array", "integer"]},
)


@frozen
class Rhythm:
    start: Floats
    duration: Floats
    accent: Floats
    pulse: Ints = field(default_factory=lambda: np.empty(0, np.int64))
    """The number of the pulse that each note falls on, where there are pulses."""
    stress: Floats | None = None
    """If the pulses' accents differ: how many times louder each note is than the weakest."""

    def accents(self, rows: Ints) -> dict[str, Floats]:
        """The column that tells a page which of these notes have an accent."""
        return {} if self.stress is None else {"accent": self.stress[rows]}


class Pulsed(Played):
    """A recipe whose notes fall on pulses."""

    duration: Annotated[float, DURATION] = param(20, "length, before the last notes ring", "Rhythm")
    tempo: Annotated[Stream, TEMPO] = param(120, "beats a minute", "Rhythm")
    pulse: Annotated[tuple[Pulse, ...], PULSES] = param(
        "4,1,1", "divisor,multiplier,accent; several as (4,1,1)(4,3,0.5)", "Rhythm"
    )
    level: Annotated[Stream, LEVELS] = param(1, "each note's amplitude", "Sound")

    def warn_of_idle(self, keys: str, setting: str) -> None:
        """Of those of `keys` that were changed, as they do nothing in this setting."""
        for key in keys.split():
            if key in self.model_fields_set and self.is_changed(key):
                warn(f"{key} has no effect {setting}")

    def warn_of_surplus(self, keys: str, formulas: int) -> None:
        """Of lists that are longer than the formulas which take them in turn."""
        for key in keys.split():
            if len(getattr(self, key) or ()) > formulas and self.is_changed(key):
                warn(f"{key} has no effect past value {formulas}: there is one to a formula")

    def beat(self, draw: Draw) -> float:
        """The tempo that MIDI and notation are written in."""
        return float(TEMPO.open(self.tempo, draw, "tempo")(np.zeros(1))[0])

    def tempos(self, draw: Draw, pulse_select: str = "cycle") -> Tempos:
        """The tempo at each of the first voice's pulses where it changes."""
        if self.tempo.constant():
            return ((0.0, self.beat(draw)),)
        start, span, pulses = self._pulses(draw, 0, pulse_select)
        tempo = (pulses[:, 1] / pulses[:, 0] * 60 / span).round(9)
        changes = np.diff(tempo, prepend=0) != 0
        return tuple(zip(start[changes].tolist(), tempo[changes].tolist(), strict=True))

    def _pulses(self, draw: Draw, voice: int, pulse_select: str) -> tuple[Floats, Floats, Floats]:
        """Each one's start, its length, and its divisor, multiplier and accent."""
        pulses, tempo = np.array(self.pulse, float), TEMPO.open(self.tempo, draw, "tempo")
        beats = pulses[:, 1] / pulses[:, 0]
        if fixed := self.tempo.constant():
            count = self.duration * fixed / 60 / beats.mean()
            limits.check(count, limits.NOTES, "pulses", key="duration")

        def chooser() -> Selector:
            return Selector(pulse_select, len(beats), draw.chance.child("pulse", voice))

        which = chooser()
        start, span = succession(
            lambda times: beats[which(len(times))] * 60 / tempo(times),
            self.tempo.is_timed,
            until=self.duration,
            what="pulses",
        )
        return start, span, pulses[chooser()(len(start))]

    def sift(
        self,
        sieve: Sieve,
        draw: Draw,
        voice: int = 0,
        *,
        sustain: bool = True,
        length: int | None = None,
        select: str = "cycle",
        pulse_select: str = "cycle",
    ) -> Rhythm:
        """Pulses in turn, sounded on the sieve's points and rested or held through its slots."""
        start, span, pulses = self._pulses(draw, voice, pulse_select)
        accent, edges = pulses[:, 2], np.append(start, start[-1] + span[-1])
        z, chance = one_round(sieve, length), draw.chance.child("select", voice)
        first = some_points(sieve, z)[0]
        if sustain:
            widths = round_widths(sieve, z)
            held = widths[Selector(select, len(widths), chance)(len(start))]
            at = (first if select == "cycle" else 0) + np.cumsum(held) - held
            at, held = at[at < len(start)], held[at < len(start)]
        else:
            at = np.flatnonzero(
                sieve.segment(z, "bin")[Selector(select, len(z), chance)(len(start))]
            )
            held = np.ones_like(at)
        at, held = at[accent[at] > 0], held[accent[at] > 0]
        level = LEVELS.open(self.level, draw, "level", voice)(start[at])
        lengths = edges[np.minimum(at + held, len(start))] - start[at]
        given = {pulse.accent for pulse in self.pulse if pulse.accent}
        stress = accent[at] / min(given) if len(given) > 1 else None
        return Rhythm(start[at], lengths, accent[at] * level, at, stress)


class Paced(Pulsed):
    """A recipe with one rhythm, to which it sets pitches."""

    rhythm: Annotated[Sieve, SIEVE] = param("1@0", "the sieve of pulses that sound", "Rhythm")

    def onsets(self, draw: Draw) -> Rhythm:
        with about("rhythm"):
            some_points(self.rhythm, one_round(self.rhythm, None))
        return self.sift(self.rhythm, draw)

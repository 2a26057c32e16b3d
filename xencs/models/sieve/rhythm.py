"""`xencs sieve rhythm`: sieves in time, one to a drum."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Any, ClassVar

import numpy as np

from xencs.base import kinds, limits
from xencs.base.arrays import Floats, Ints
from xencs.base.errors import about, warn
from xencs.base.kinds import Kind
from xencs.composing.casting import cast
from xencs.composing.notes import Line
from xencs.composing.pulses import Pulsed, Rhythm
from xencs.composing.recipe import param
from xencs.models.sieve.kit import MOST_DRUMS, share_out
from xencs.score import Score, Staff
from xencs.score.figure import Lanes
from xencs.score.timbres import TIMBRE
from xencs.theory.chance import Chance
from xencs.theory.sieve.picture import paper
from xencs.theory.sieve.repertoire import NAMED
from xencs.theory.sieve.sieve import SIEVE, Sieve
from xencs.theory.sieve.streams import one_round, some_points
from xencs.theory.streams.core import Draw, Stream
from xencs.theory.streams.lists import METHOD, METHODS, Selector
from xencs.theory.streams.parameter import PITCHES, each_voice, in_turn


def _formulas(value: Any) -> tuple[Sieve, ...]:
    several = isinstance(value, list | tuple)
    return tuple(map(SIEVE.read, kinds.items(value, limits.VOICES) if several else [value]))


FORMULAS = Kind(
    _formulas, "FORMULA…", lambda sieves: [str(s) for s in sieves], {"type": ["string", "array"]}
)


def _accents(value: Any) -> tuple[Sieve, ...]:
    if isinstance(value, str):
        # The commas inside brackets are those of Xenakis's pairs, such as (5,2).
        value = re.split(r",(?![^(,]*\))", value)
    return _formulas(value)


ACCENTS = replace(FORMULAS, read=_accents, metavar="FORMULA,…")


class SieveRhythm(Pulsed):
    """Sieves as a polyrhythm, each on a skin, a wood or a metal."""

    model = "sieve rhythm"
    positional = "formulas"
    examples = (
        'xencs sieve rhythm "3@0|4@0" "5@1|7@3" 16@0 --channels 2',
        "xencs sieve rhythm --preset psappha -o psappha.wav -o psappha.mid",
    )
    presets: ClassVar = {
        "psappha": (
            "the opening sieve of Psappha, with its slots on wood",
            {
                "formulas": ["psappha", f"-{{{NAMED['psappha']}}}", "40@0"],
                "tempo": 152,
                "pulse": "(2,1,1)(2,1,0.6)",
                "channels": 2,
            },
        ),
        "nomos-alpha": (
            "the sieve of Nomos Alpha against its two moduli",
            {"formulas": ["nomos-alpha", "11@2|11@4|11@8", "13@0"], "tempo": 108, "channels": 2},
        ),
        "major": (
            "the major scale as a bell pattern over three and four",
            {
                "formulas": ["major", "3@0", "4@0"],
                "timbre": "metal,skin,wood",
                "pulse": "(3,1,1)(3,1,0.55)(3,1,0.7)",
                "channels": 2,
            },
        ),
        "polyrhythm": (
            "three players on eleven drums, accented in fives, sevens and elevens",
            {
                "formulas": ["psappha", "7@0|7@2|7@3|9@5", "11@0|11@4|13@7"],
                "accents": ["5@0", "7@0", "11@0"],
                "drums": [5, 3, 3],
                "tempo": 104,
                "channels": 2,
            },
        ),
    }

    formulas: Annotated[tuple[Sieve, ...], FORMULAS] = param(
        "psappha", f"one for each voice; or {', '.join(NAMED)}"
    )
    articulation: Annotated[str, kinds.choice("attack", "sustain")] = param(
        "attack", "slots are rests, or lengthen the note", "Rhythm"
    )
    length: Annotated[int | None, kinds.whole(1, limits.NOTES)] = param(
        None, "integers in the segment; one period if not given", "Rhythm"
    )
    select: Annotated[str, METHOD] = param("cycle", "how to read the segment", "Rhythm")
    pulse_select: Annotated[str, METHOD] = param("cycle", "how to read the pulses", "Rhythm")
    accents: Annotated[tuple[Sieve, ...] | None, ACCENTS] = param(
        None, "sieves of the accented pulses, for the voices in turn", "Rhythm"
    )
    unaccented: Annotated[float, kinds.real(0.01, 1)] = param(
        0.35, "the force of the other strokes", "Rhythm"
    )
    drums: Annotated[tuple[int, ...], kinds.several(kinds.whole(1, MOST_DRUMS))] = param(
        1, "how many drums the voices have, in turn", "Sound"
    )
    drum_select: Annotated[str, kinds.choice("width", *METHODS.values())] = param(
        "width", "which is struck; by width, a lower one before a longer gap", "Sound"
    )
    timbre: Annotated[tuple[str, ...], kinds.several(TIMBRE)] = param(
        "skin,wood,metal", "the voices' instruments, in turn", "Sound"
    )
    pitch: Annotated[tuple[Stream, ...] | None, each_voice(PITCHES)] = param(
        None, "the voices' pitches, in turn", "Sound"
    )

    def check(self) -> None:
        with about("formulas"):
            for sieve in self.formulas:
                some_points(sieve, one_round(sieve, self.length))
        self.warn_of_surplus("timbre pitch accents drums", len(self.formulas))
        if len(self.pulse) == 1:
            self.warn_of_idle("pulse_select", "on a single pulse")
        if not self.accents:
            self.warn_of_idle("unaccented", "without accents")
        if max(self.drums) == 1:
            self.warn_of_idle("drum_select", "with one drum to a voice")
        with about("drums"):
            share_out(self._each_voice(self.timbre), self._each_voice(self.drums))

    def _each_voice(self, values: tuple[Any, ...]) -> list[Any]:
        return [in_turn(values, voice) for voice in range(len(self.formulas))]

    def _cast(self, lines: Sequence[Line]) -> Sequence[Line]:
        """A player who has a voice of several drums gets a set of so many."""
        counts = self._each_voice(self.drums)
        if not self.players or len(self.players) not in (1, len(counts)):
            return super()._cast(lines)
        wanted = counts if len(self.players) > 1 else [max(counts)]
        sets = [player.with_drums(n) for player, n in zip(self.players, wanted, strict=True)]
        for player, count in zip(sets, wanted, strict=True):
            if 0 < len(player.drums) < count:
                warn(f"drums: a set of {player.key} has at most {len(player.drums)}, not {count}")
        return cast(lines, sets)

    def _shares(self, rhythm: Rhythm, voice: int) -> Floats:
        """Of each stroke's force, by the voice's sieve of accents."""
        if not self.accents or not len(rhythm.pulse):
            return np.ones(len(rhythm.pulse))
        marks = in_turn(self.accents, voice).segment(range(rhythm.pulse[-1] + 1), "bin")
        return np.where(marks[rhythm.pulse], 1, self.unaccented)

    def _struck(self, rhythm: Rhythm, drums: int, chance: Chance) -> Ints:
        """For each stroke, which of the voice's drums takes it, counted from the lowest."""
        count = len(rhythm.pulse)
        if drums == 1 or count < 2:
            return np.zeros(count, np.int64)
        if self.drum_select != "width":
            return Selector(self.drum_select, drums, chance)(count)
        gaps = np.diff(rhythm.pulse)
        gaps = np.append(gaps, gaps.max())
        widths, struck = np.unique(gaps)[::-1], np.zeros(count, np.int64)
        for rank, width in enumerate(widths):
            # Where there are more drums than widths, a width goes round several of them.
            first = rank * drums // len(widths)
            own = max((rank + 1) * drums // len(widths) - first, 1)
            strokes = np.flatnonzero(gaps == width)
            struck[strokes] = first + np.arange(len(strokes)) % own
        return struck

    def compose(self, chance: Chance) -> Score:
        draw, count = Draw(chance, self.duration), len(self.formulas)
        timbres = self._each_voice(self.timbre)
        kits = share_out(timbres, self._each_voice(self.drums))
        lines: list[Line] = []
        for voice, (sieve, timbre) in enumerate(zip(self.formulas, timbres, strict=True)):
            rhythm = self.sift(
                sieve,
                draw,
                voice,
                sustain=self.articulation == "sustain",
                length=self.length,
                select=self.select,
                pulse_select=self.pulse_select,
            )
            name, kit = f"{timbre} {timbres[:voice].count(timbre) + 1}", kits[voice]
            struck = self._struck(rhythm, len(kit), chance.child("drums", voice))
            pitch, drum = np.array([each.pitch for each in kit], float)[struck], kit[0].key
            if self.pitch:
                stream = in_turn(self.pitch, voice)
                lowest = PITCHES.open(stream, draw, "pitch", voice)(rhythm.start)
                pitch = lowest + (pitch - kit[0].pitch)
            keys = {} if drum is None else {"drum": np.array([each.key for each in kit])[struck]}
            # The first voice stands in the middle, and the others ever further out.
            pan = 0.5 + (-1) ** voice * ((voice + 1) // 2) / (count + 1)
            shares, more = self._shares(rhythm, voice), keys | rhythm.accents(np.arange(len(pitch)))
            if self.accents:
                more["accent"] = more.get("accent", 1) * shares / self.unaccented
            notes = (rhythm.start, rhythm.duration, pitch, rhythm.accent * shares, pan)
            lines.append(Line(name, timbre, *notes, staff=Staff(drum=drum), more=more))
            limits.check(sum(len(line.start) for line in lines), limits.NOTES, "notes")
        lanes = Lanes([(line.name, line.start, line.start + line.duration) for line in lines])
        return self.perform(
            "Sieve rhythm",
            lines,
            chance,
            length=self.duration,
            tempo=self.tempos(draw, self.pulse_select),
            facts={"periods": [sieve.period for sieve in self.formulas]},
            panels=[lanes] if max(self.drums) == 1 else None,
            below=[
                paper(s, range(max(40, len(one_round(s, self.length))))) for s in self.formulas[:4]
            ],
        )

"""`xencs sieve rhythm --live`: Csound counts the pulses, and sifts them."""

from typing import Any

import numpy as np

from xencs.base import limits
from xencs.composing.patch import EXPONENTIAL, WHOLE, Control, Patch, account_for, fixed
from xencs.composing.pulses import Rhythm
from xencs.models.sieve.kit import share_out
from xencs.models.sieve.rhythm import SieveRhythm
from xencs.theory.chance import Chance
from xencs.theory.sieve.sieve import Sieve
from xencs.theory.sieve.streams import one_round
from xencs.theory.streams.parameter import in_turn

_HONOURED = "formulas tempo pulse level length accents unaccented drums timbre pitch reverb"
_LONGEST = 4000
"""Pulses in one round, which is one line of the file: Csound 6 reads none much longer."""


def _round(recipe: SieveRhythm, sieve: Sieve, length: int | None, drums: int, key: str) -> str:
    """A dot for each slot, and its drum's letter for each point."""
    span = one_round(sieve, length)
    limits.check(len(span), _LONGEST, "pulses in one round of a live sieve", key=key)
    points = np.flatnonzero(sieve.segment(span, "bin"))
    # The last point's gap reaches to the first of the next round.
    pulses, nothing = np.append(points, points[:1] + len(span)), np.zeros(0)
    struck = recipe._struck(Rhythm(nothing, nothing, nothing, pulses), drums, Chance(recipe.seed))
    marks = ["."] * len(span)
    for point, drum in zip(points, struck, strict=False):
        marks[point] = chr(ord("a") + drum)
    return "".join(marks)


def patch(**values: Any) -> Patch:
    recipe = SieveRhythm(**values)
    account_for(recipe, _HONOURED, refused="select pulse_select drum_select soundfont")
    count = len(recipe.formulas)
    timbres = [in_turn(recipe.timbre, voice) for voice in range(count)]
    kits = share_out(timbres, [in_turn(recipe.drums, voice) for voice in range(count)])
    controls = [
        Control("tempo", fixed(recipe.tempo, "tempo"), 20, 600, "beats a minute", EXPONENTIAL),
        Control("level", fixed(recipe.level, "level"), 0, 1, "the force of every stroke"),
        Control("unaccented", recipe.unaccented, 0, 1, "the force of strokes with no accent"),
        Control("reverb", recipe.reverb, 0, 1, "the room's share"),
    ]
    voices = []
    for voice, (sieve, kit) in enumerate(zip(recipe.formulas, kits, strict=True)):
        points, accents = _round(recipe, sieve, recipe.length, len(kit), "formulas"), "a"
        if recipe.accents:
            accents = _round(recipe, in_turn(recipe.accents, voice), None, 1, "accents")
        pitch = fixed(in_turn(recipe.pitch, voice), "pitch") if recipe.pitch else kit[0].pitch
        number, last = voice + 1, max(1, len(points) - 1)
        controls += [
            Control(f"level{number}", 1, 0, 1, f"the force of voice {number}"),
            Control(f"shift{number}", 0, 0, last, "pulses by which its sieve is moved", WHOLE),
            Control(f"pitch{number}", pitch, 24, 108, "its lowest drum, as a MIDI number"),
        ]
        voices.append(
            {
                "formula": str(sieve),
                "points": points,
                "accents": accents,
                "drums": [drum.pitch - kit[0].pitch for drum in kit],
                "instrument": timbres[voice].capitalize(),
                "pan": round(0.5 + (-1) ** voice * ((voice + 1) // 2) / (count + 1), 3),
            }
        )
    data = {
        "voices": voices,
        "beats": [f"{pulse.multiplier} / {pulse.divisor}" for pulse in recipe.pulse],
        "forces": [pulse.accent for pulse in recipe.pulse],
        "level": round(0.5 / count**0.5, 3),
    }
    return Patch.of(recipe, "Sieve rhythm", "live-sieve.csd.j2", controls, data, timbres)

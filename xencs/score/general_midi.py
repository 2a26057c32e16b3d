"""The General MIDI program that plays a part's notes, in a MIDI file and in a SoundFont alike."""

from collections.abc import Mapping

import numpy as np

from xencs.base.arrays import Columns, Ints
from xencs.score.parts import Part
from xencs.score.players import known
from xencs.score.timbres import TIMBRES

_VAGUE = ("mallet", "bell", "skin", "reed", "brass")
"""Timbres that stand for a family of instruments."""


def program_of(part: Part, timbre: str) -> int:
    """The player's, unless the timbre is a technique or plainly another instrument."""
    sound, player = TIMBRES[timbre], (part.staff and part.staff.player) or known(part.name)
    is_technique = sound.word and timbre != "arco"
    if not player or player.drums or is_technique:
        return sound.program
    is_alike = (TIMBRES[player.timbres[0]].decay is None) == (sound.decay is None)
    is_own = timbre in player.timbres or (is_alike and timbre in _VAGUE)
    return player.program if is_own else sound.program


def programs_of(part: Part, notes: Columns, stand_ins: Mapping[str, int] | None = None) -> Ints:
    """Each note's: its own, if a file gave it one; or that of its timbre or a stand-in."""
    timbres, which = np.unique(notes["timbre"], return_inverse=True)
    usual = [(stand_ins or {}).get(name, program_of(part, name)) for name in timbres.tolist()]
    own = notes.get("program", np.array(-1))
    return np.where(own >= 0, own, np.array(usual)[which])

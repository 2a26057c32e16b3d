"""Where each drum stands on a percussion staff."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

import numpy as np

from xencs.base.errors import warn
from xencs.score import Part
from xencs.score.players import drum_of

_UPWARDS = ("D4", "E4", "F4", "G4", "A4", "B4", "C5", "D5", "E5", "F5", "G5", "A5")
_HEADS = {"wood": "triangle", "metal": "x"}


@dataclass(slots=True)
class Kit:
    """One drum on a staff."""

    name: str
    place: str
    head: str
    sound: str
    pitch: float


def _kit(part: Part, key: int, timbre: str, pitch: float) -> Kit:
    """At its usual place."""
    player = part.staff and part.staff.player
    own = [(player, drum) for drum in player.drums if drum.key == key] if player else []
    if found := next(iter(own), None) or drum_of(key):
        return Kit(found[0].name, found[1].place, found[1].head, found[0].sound, pitch)
    return Kit(
        part.name.rpartition(": ")[2], "C5", _HEADS.get(timbre, "normal"), "drum.group", pitch
    )


def laid_out(parts: Sequence[Part]) -> dict[int, Kit]:
    """By key. If two want one place, all stand from low to high, an instrument's side by side."""
    found = {}
    for part in (part for part in parts if part.is_drums):
        keys, rows = np.unique(part.drum_keys(), return_index=True)
        for key, row in zip(keys.tolist(), rows, strict=True):
            found[key] = _kit(part, key, part.notes["timbre"][row], part.notes["pitch"][row])
    kits = list(found.values())
    middles = {kit.name: fmean(k.pitch for k in kits if k.name == kit.name) for kit in kits}
    order = sorted(
        found, key=lambda key: (middles[found[key].name], found[key].name, found[key].pitch)
    )
    if len(kits) > len(_UPWARDS):
        warn(f"one staff has {len(kits)} drums on its {len(_UPWARDS)} places; add a percussionist")
    if len({kit.place for kit in kits}) < len(kits):
        places = _UPWARDS[::2] if len(kits) <= len(_UPWARDS) // 2 else _UPWARDS
        for number, key in enumerate(order, max((len(places) - len(kits) + 1) // 2, 0)):
            found[key].place = places[number % len(places)]
    return {key: found[key] for key in order}

"""Which preset of a SoundFont, and which of its zones, a note is played by."""

from typing import NamedTuple

import numpy as np

from xencs.base.errors import InputError, warn
from xencs.formats.audio.soundfont import KITS, Gen, Preset, SoundFont, Zone
from xencs.score import Part
from xencs.score.general_midi import programs_of
from xencs.score.players import drum_of
from xencs.score.timbres import TIMBRES
from xencs.theory.pitch import midi_number

_KIT = -1
_MOST_LAYERS = 16


class Wish(NamedTuple):
    """What a note asks of a font."""

    timbre: str
    program: int
    key: int
    velocity: int

    @property
    def is_drum(self) -> bool:
        return self.program == _KIT


def wishes(part: Part) -> list[Wish]:
    """A note or phrase that slides takes the sample for the middle of its way."""
    notes, found = part.notes, []
    pitch = (notes["pitch"] + midi_number(notes.get("glide", notes["frequency"]))) / 2
    if "phrase" in notes and "glide" in notes:
        _, which, counts = np.unique(notes["phrase"], return_inverse=True, return_counts=True)
        pitch = np.where(notes["phrase"] > 0, (np.bincount(which, pitch) / counts)[which], pitch)
    keys = np.rint(pitch).clip(0, 127).astype(int)
    velocities = np.rint(127 * np.sqrt(notes["amplitude"].clip(1e-4, 1))).astype(int)
    drums = notes.get("drum", np.full(len(keys), -1))
    columns = (notes["timbre"], programs_of(part, notes), keys, velocities, drums)
    for name, program, key, velocity, drum in zip(*(c.tolist() for c in columns), strict=True):
        if drum < 0 and (usual := TIMBRES[name].drum):
            drum = usual[0]
        program, key = (_KIT, int(drum)) if drum >= 0 else (program, key)
        found.append(Wish(name, program, key, velocity))
    return found


def preset_for(font: SoundFont, program: int, timbre: str) -> Preset:
    """From the lowest bank that has it. A font of one instrument plays every pitched note."""
    kits = sorted(place for place in font.presets if place[0] == KITS)
    pitched = sorted(place for place in font.presets if place[0] != KITS)
    if fitting := kits if program == _KIT else [each for each in pitched if each[1] == program]:
        return font.presets[fitting[0]]
    if program != _KIT and len(pitched) == 1:
        only = font.presets[pitched[0]]
        warn(f"{font.path.name} has only one instrument, {only.name!r}, which plays for {timbre}")
        return only
    wanted = "drum kit" if program == _KIT else f"preset {program} (counted from 0)"
    some = ", ".join(f"{place[1]} {font.presets[place].name!r}" for place in pitched[:6])
    has = f"it has {some or 'only drums'}{' …' if len(pitched) > 6 else ''}"
    cause = f"{font.path.name} has no {wanted} for {timbre}; {has}; use a General MIDI font"
    raise InputError(cause, key="soundfont")


def _nearest(zones: list[Zone], which: Gen, value: int) -> list[Zone]:
    spans = [zone.span(which) for zone in zones]
    distances = [max(span.start - value, value - span.stop + 1, 0) for span in spans]
    least = min(distances)
    return [zone for zone, distance in zip(zones, distances, strict=True) if distance == least]


def zones_for(font: SoundFont, preset: Preset, wish: Wish) -> tuple[Zone, ...]:
    """Beyond an instrument's compass, its nearest sample is stretched."""
    zones = _nearest(preset.zones, Gen.KEYS, wish.key)
    if wish.is_drum and wish.key not in zones[0].span(Gen.KEYS):
        name = found[0].name if (found := drum_of(wish.key)) else wish.timbre
        cause = f"the drum kit of {font.path.name} has nothing on key {wish.key} ({name})"
        raise InputError(cause, key="soundfont")
    return tuple(_nearest(zones, Gen.VELOCITIES, wish.velocity)[:_MOST_LAYERS])

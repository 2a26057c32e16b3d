"""The names that modules were released under. Importing one gives the module where it is now."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

# {(package then, package now): modules that kept their names}
_KEPT = {
    ("", "base."): "arrays cores errors extras files kinds limits",
    ("", "score."): "figure sound timbres",
    ("", "theory."): "chance knets laws pitch scales sieve streams",
    ("", "models."): "analogique gendy instrument st walk",
    ("", "composing."): "clips mix notes recipe tuned",
    ("models.", "composing."): "casting clips halls line mix notated notefile notes patch phrases "
    "places pulses recipe sampled signature staged_notes staging tuned",
    ("instrument.", "formats.orchestra."): "examples orc seeds",
    ("models.instrument.", "formats.orchestra."): "examples orc seeds",
    ("formats.", "formats.audio."): "channels encoded pcm soundfont",
    ("formats.", "formats.pictures."): "painters plan sheet spectrum",
}
MOVED = {then + n: now + n for (then, now), names in _KEPT.items() for n in names.split()} | {
    "csound.apart": "csound.process",
    "csound.frames": "csound.templating",
    "csound.trouble": "csound.diagnosis",
    "export": "formats",
    "formats.cells": "formats.tables.cells",
    "formats.heads": "formats.halls.sofa",
    "formats.loudness": "effects.loudness",
    "formats.midi_channel": "formats.midi.channel",
    "formats.midi_notes": "formats.midi.notes",
    "formats.midi_reader": "formats.midi.reader",
    "formats.midi_seating": "formats.midi.seating",
    "formats.musicxml_file": "formats.musicxml.file",
    "formats.musicxml_form": "formats.musicxml.repeats",
    "formats.musicxml_marks": "formats.musicxml.marks",
    "formats.musicxml_reader": "formats.musicxml.reader",
    "formats.notation.bars": "score.bars",
    "formats.notation.ensemble": "formats.notation.desks",
    "formats.notation.heads": "formats.notation.noteheads",
    "formats.notes": "formats.note_table",
    "formats.page": "formats.svg.writer",
    "formats.picture": "formats.pictures.drawing",
    "formats.reading": "formats.note_files",
    "formats.recording": "formats.audio.reader",
    "formats.smf": "formats.midi.smf",
    "formats.speakers": "formats.halls.speakers",
    "formats.svg_reader": "formats.svg.reader",
    "formats.svg_tree": "formats.svg.tree",
    "formats.table_reader": "formats.tables.reader",
    "knets.picture": "models.knet.picture",
    "knets.recipe": "models.knet.recipe",
    "piece.foreign": "take.take",
    "piece.hearing": "take.analysis",
    "piece.take": "take.take",
    "scales.melodies": "formats.melodies",
    "scales.melody": "models.melody.recipe",
    "score.program": "score.code",
    "score.space": "score.panning",
    "sieve.pitches": "models.sieve.pitches",
    "sieve.pulses": "composing.pulses",
    "sieve.rhythm": "models.sieve.rhythm",
    "space": "score.panning",
    "take.cache": "take.stems.cache",
    "take.ears": "effects.binaural",
    "take.guests": "take.stems.programs",
    "take.hearing": "take.analysis",
    "take.level": "effects.levelling",
    "take.room": "effects.room",
    "take.scratch": "base.scratch",
    "take.settling": "take.full_scale",
    "tartyp": "theory.grammars",
    "tartyp.picture": "models.tartyp.picture",
    "tartyp.recipe": "models.tartyp.recipe",
    "tartyp.sounds": "models.tartyp.sounds",
}


def now_at(name: str) -> str | None:
    """A module inside one that moved has moved with it.

    >>> now_at("xencs.gendy.studies"), now_at("xencs.cli")
    ('xencs.models.gendy.studies', None)
    """
    if not name.startswith("xencs."):
        return None
    path = name.split(".")[1:]
    for depth in range(len(path), 0, -1):
        if home := MOVED.get(".".join(path[:depth])):
            return ".".join(["xencs", home, *path[depth:]])
    return None


class Finder:
    """For sys.meta_path. Both names give the one module, so its classes exist only once."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        return ModuleSpec(name, self) if now_at(name) else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(now_at(module.__name__) or "")


def forwarded(package: str, home: str) -> Callable[[str], Any]:
    """A `__getattr__` for a package whose released names are now in the module `home`."""

    def find(name: str) -> Any:
        # Importing a submodule asks for its name first, and must not load `home` by that.
        is_own = name.startswith("_") or find_spec(f"{package}.{name}") is not None
        if is_own or not hasattr(import_module(home), name):
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(import_module(home), name)

    return find

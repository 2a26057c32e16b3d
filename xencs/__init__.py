"""Compose with Xenakis's formal systems and render them through Csound."""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from xencs import moved

__version__ = "0.3.0"

sys.meta_path.insert(0, moved.Finder())

if TYPE_CHECKING:
    from xencs import scales as scales
    from xencs import streams as streams
    from xencs.base import kinds as kinds
    from xencs.base.errors import InputError, RenderError, XencsError, XencsWarning
    from xencs.models.analogique import Matrix, Screens
    from xencs.piece.layer import Layer
    from xencs.piece.loading import load
    from xencs.recipes import (
        Analogique,
        Audio,
        Gendy,
        Grains,
        Instrument,
        Knet,
        Notes,
        Piece,
        ScaleMelody,
        SievePitch,
        SieveRhythm,
        St,
        Tartyp,
        Upic,
        Walk,
    )
    from xencs.take import Take, render
    from xencs.take.analysis import analyse
    from xencs.theory.grammars import Language, RuleSet
    from xencs.theory.knets import Isography, KnetFamily, KnetGraph
    from xencs.theory.pitch import Interval, Pitch
    from xencs.theory.scales import AbstractScale, KeyboardMap, Scale, Tuning, read_kbm, read_scl
    from xencs.theory.scales.search import passages
    from xencs.theory.sieve import Sieve, WeightedSieve, metabolae
    from xencs.theory.streams import Stream

# Names load on first use, so that `xencs --help` imports neither NumPy nor a model.
_HOMES = {
    "base.errors": "InputError RenderError XencsError XencsWarning",
    "models.analogique": "Analogique Matrix Screens",
    "models.audio.recipe": "Audio",
    "models.written.recipe": "Notes",
    "models.gendy": "Gendy",
    "models.grains.recipe": "Grains",
    "models.instrument.recipe": "Instrument",
    "models.knet.recipe": "Knet",
    "models.melody.recipe": "ScaleMelody",
    "models.sieve.pitches": "SievePitch",
    "models.sieve.rhythm": "SieveRhythm",
    "models.st.recipe": "St",
    "models.tartyp.recipe": "Tartyp",
    "models.upic.recipe": "Upic",
    "models.walk.recipe": "Walk",
    "piece.layer": "Layer",
    "piece.loading": "load",
    "piece.piece": "Piece",
    "take": "Take render",
    "take.analysis": "analyse",
    "theory.grammars": "Language RuleSet",
    "theory.knets": "Isography KnetFamily KnetGraph",
    "theory.pitch": "Interval Pitch",
    "theory.scales": "AbstractScale KeyboardMap Scale Tuning read_kbm read_scl",
    "theory.scales.search": "passages",
    "theory.sieve": "Sieve WeightedSieve metabolae",
    "theory.streams": "Stream",
}

__all__ = [
    "AbstractScale",
    "Analogique",
    "Audio",
    "Gendy",
    "Grains",
    "InputError",
    "Instrument",
    "Interval",
    "Isography",
    "KeyboardMap",
    "Knet",
    "KnetFamily",
    "KnetGraph",
    "Language",
    "Layer",
    "Matrix",
    "Notes",
    "Piece",
    "Pitch",
    "RenderError",
    "RuleSet",
    "Scale",
    "ScaleMelody",
    "Screens",
    "Sieve",
    "SievePitch",
    "SieveRhythm",
    "St",
    "Stream",
    "Take",
    "Tartyp",
    "Tuning",
    "Upic",
    "Walk",
    "WeightedSieve",
    "XencsError",
    "XencsWarning",
    "analyse",
    "load",
    "metabolae",
    "passages",
    "read_kbm",
    "read_scl",
    "render",
]


def __getattr__(name: str) -> Any:
    if name in moved.MOVED:
        return import_module(f"xencs.{name}")
    for module, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(f"xencs.{module}"), name)
    raise AttributeError(f"module 'xencs' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]

"""Compose with Xenakis's formal systems and render them through Csound."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

if TYPE_CHECKING:
    from xencs.analogique import Analogique, Matrix, Screens
    from xencs.errors import InputError, RenderError, XencsError, XencsWarning
    from xencs.gendy import Gendy
    from xencs.instrument.recipe import Instrument
    from xencs.knets import Isography, KnetFamily, KnetGraph
    from xencs.knets.recipe import Knet
    from xencs.piece import Take, load, render
    from xencs.piece.hearing import analyse
    from xencs.piece.layer import Layer
    from xencs.piece.piece import Piece
    from xencs.pitch import Interval, Pitch
    from xencs.scales import AbstractScale, KeyboardMap, Scale, Tuning, read_kbm, read_scl
    from xencs.scales.melody import ScaleMelody
    from xencs.scales.search import passages
    from xencs.sieve import Sieve, WeightedSieve, metabolae
    from xencs.sieve.pitches import SievePitch
    from xencs.sieve.rhythm import SieveRhythm
    from xencs.st.recipe import St
    from xencs.streams import Stream
    from xencs.tartyp import Language, RuleSet
    from xencs.tartyp.recipe import Tartyp
    from xencs.walk.recipe import Walk

# Names load on first use, so that `xencs --help` imports neither NumPy nor a model.
_HOMES = {
    "analogique": "Analogique Matrix Screens",
    "errors": "InputError RenderError XencsError XencsWarning",
    "gendy": "Gendy",
    "instrument.recipe": "Instrument",
    "knets": "Isography KnetFamily KnetGraph",
    "knets.recipe": "Knet",
    "piece": "Take load render",
    "piece.hearing": "analyse",
    "piece.layer": "Layer",
    "piece.piece": "Piece",
    "pitch": "Interval Pitch",
    "scales": "AbstractScale KeyboardMap Scale Tuning read_kbm read_scl",
    "scales.melody": "ScaleMelody",
    "scales.search": "passages",
    "sieve": "Sieve WeightedSieve metabolae",
    "sieve.pitches": "SievePitch",
    "sieve.rhythm": "SieveRhythm",
    "st.recipe": "St",
    "streams": "Stream",
    "tartyp": "Language RuleSet",
    "tartyp.recipe": "Tartyp",
    "walk.recipe": "Walk",
}

__all__ = [
    "AbstractScale",
    "Analogique",
    "Gendy",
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
    if name in ("streams", "scales"):
        return import_module(f"xencs.{name}")
    for module, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(f"xencs.{module}"), name)
    raise AttributeError(f"module 'xencs' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]

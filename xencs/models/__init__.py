"""The models by name. Adding a line here gives a model its command and its place in pieces."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from xencs.composing.recipe import Recipe

# name: (module, recipe class, summary)
MODELS = {
    "analogique": ("analogique", "Analogique", "Markov screens of grains, after Analogique B"),
    "gendy": ("gendy", "Gendy", "Dynamic stochastic synthesis"),
    "sieve rhythm": ("sieve.rhythm", "SieveRhythm", "Sieves as a polyrhythm"),
    "sieve pitch": ("sieve.pitches", "SievePitch", "Sieves as scales, chords or clouds"),
    "scale melody": ("melody.recipe", "ScaleMelody", "A melody that walks a scale"),
    "tartyp": ("tartyp.recipe", "Tartyp", "Schaeffer's sound objects, ordered by grammars"),
    "knet": ("knet.recipe", "Knet", "Paths through Klumpenhouwer networks"),
    "walk": ("walk.recipe", "Walk", "Random walks as glissandi, after Mikka and N'Shima"),
    "upic": ("upic.recipe", "Upic", "A drawing as sound: arcs on a page, after UPIC"),
    "st": ("st.recipe", "St", "The ST program: stochastic music for an ensemble"),
    "notes": ("written.recipe", "Notes", "Your own notes: a table, MIDI or MusicXML"),
    "audio": ("audio.recipe", "Audio", "A recording, or a stretch of one, at any speed"),
    "instrument": ("instrument.recipe", "Instrument", "Notes for your own Csound instrument"),
}


def recipe_class(name: object) -> "type[Recipe]":
    from xencs.base.kinds import pick

    module, title, _ = MODELS[pick(name, MODELS)]
    found: type[Recipe] = getattr(import_module(f"xencs.models.{module}"), title)
    return found

"""The models by name: ours, and those that other packages register in the group xencs.models."""

from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING

from xencs.base.errors import InputError, warn

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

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
    "audio": ("audio.recipe", "Audio", "A recording on a tape machine"),
    "grains": ("grains.recipe", "Grains", "A recording as a cloud of grains; after Concret PH"),
    "instrument": ("instrument.recipe", "Instrument", "Notes for your own Csound instrument"),
}


def _loaded(entry: "EntryPoint") -> "type[Recipe]":
    from xencs.composing.recipe import Recipe

    found = entry.load()
    if not (isinstance(found, type) and issubclass(found, Recipe)):
        raise TypeError(f"{entry.value} is not a subclass of xencs.composing.Recipe")
    if vars(found).get("model") != entry.name:
        raise ValueError(f'its class must say model = "{entry.name}"')
    if found.compose is Recipe.compose:
        raise TypeError("its class has no compose method")
    return found


@cache
def others() -> "dict[str, type[Recipe]]":
    """Looking for them is slow, so it is left until a name is not ours or all are to be listed."""
    from importlib.metadata import entry_points

    found: dict[str, type[Recipe]] = {}
    for entry in entry_points(group="xencs.models"):
        try:
            if entry.name in (*MODELS, "piece", *found):
                raise ValueError("another model has that name")
            found[entry.name] = _loaded(entry)
        except (Exception, SystemExit) as error:  # Another's code may raise anything.
            package = entry.dist.name if entry.dist else entry.module
            cause = f"{type(error).__name__}: {error}"
            warn(f'the model "{entry.name}" of the package {package} is left out ({cause})')
    return found


def summaries() -> dict[str, str]:
    """Every model's name, and a line about it."""
    theirs = {name: model.summary().partition("\n")[0] for name, model in others().items()}
    return {name: summary for name, (_, _, summary) in MODELS.items()} | theirs


def recipe_class(name: object) -> "type[Recipe]":
    from xencs.base.kinds import pick

    try:
        known = str(name) if str(name) in MODELS else pick(name, [*MODELS, *others()])
    except InputError as error:
        error.cause += (
            "" if "did you mean" in error.cause else "; or install the package that has it"
        )
        raise
    if known not in MODELS:
        return others()[known]
    module, title, _ = MODELS[known]
    found: type[Recipe] = getattr(import_module(f"xencs.models.{module}"), title)
    return found

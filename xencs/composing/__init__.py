"""What the models share: recipes, notes, players, pulses, tuning, clips and places.

Another package's model needs only the names here. They load on first use.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from xencs.composing.line import Line
    from xencs.composing.notes import Played
    from xencs.composing.recipe import Recipe, param

__all__ = ["Line", "Played", "Recipe", "param"]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module("xencs.composing.notes"), name)

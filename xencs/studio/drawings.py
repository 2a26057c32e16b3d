"""What the drawn editors show of a recipe, as plain data. They are in static/editors/."""

from typing import Any

import numpy as np

from xencs.base import limits
from xencs.base.errors import InputError
from xencs.composing.recipe import Recipe
from xencs.models.analogique import Analogique, Matrix, Screens
from xencs.models.analogique.screens import MOST_CELLS
from xencs.models.sieve.pitches import SievePitch
from xencs.models.upic.arcs import plain
from xencs.models.upic.recipe import Upic
from xencs.theory.pitch import Pitch
from xencs.theory.sieve.picture import MOST_SQUARES
from xencs.theory.sieve.repertoire import NAMED
from xencs.theory.sieve.sieve import Sieve

_LEAST_SQUARES = 48
_MOST_HEARD, _MOST_POINTS = 2000, 200
"""Arcs, and points in each, that are shown behind those that can be edited."""


def drawing(recipe: Recipe) -> dict[str, Any] | None:
    """None if the recipe has nothing that is better drawn than typed."""
    if isinstance(recipe, Upic):
        return _arcs(recipe)
    if isinstance(recipe, Analogique):
        return _screens(recipe)
    return _sieves(recipe)


def _heard(recipe: Upic) -> list[list[list[float]]]:
    """The strokes of an SVG page, and what mirroring, rotating and tuning make of the arcs."""
    if not (recipe.page or recipe.mirror or recipe.rotate or recipe.scale):
        return []
    try:
        arcs = recipe.sheet().arcs
    except InputError:  # Nothing is heard, which drawing can mend.
        return []
    strokes = []
    for arc in arcs[:_MOST_HEARD]:
        points = np.array(arc["points"]) / [recipe.stretch, 1]
        kept = np.linspace(0, len(points) - 1, min(len(points), _MOST_POINTS)).astype(int)
        strokes.append(points[kept].round(3).tolist())
    return strokes


def _arcs(recipe: Upic) -> dict[str, Any]:
    frame = recipe._frame()
    return {
        "kind": "arcs",
        "arcs": [plain(arc) for arc in recipe.arcs or ()],
        "surfaces": [plain(surface) for surface in recipe.surfaces or ()],
        "voices": [name for name, _ in recipe.voices or ()],
        "heard": _heard(recipe),
        "duration": float(frame.duration),
        "range": [float(frame.low), float(frame.high)],
        "has_page": bool(recipe.page),
        "has_duration": bool(recipe.page or recipe.duration),
        "has_range": bool(recipe.page or recipe.range),
    }


def _screens(recipe: Analogique) -> dict[str, Any]:
    table = (recipe.screen_table or Screens.xenakis()).stored()
    matrix = recipe.matrix or Matrix.xenakis()
    return {
        "kind": "screens",
        "regions": table["regions"],
        "has_own_regions": table["regions"] != Screens.xenakis().stored()["regions"],
        "screens": table["screens"],
        "most_cells": MOST_CELLS,
        "matrix": np.round(matrix.rows, 12).tolist(),
        "has_protocol": bool(recipe.protocol),
    }


def _paper(recipe: Recipe, key: str, index: int, sieve: Sieve) -> dict[str, Any]:
    """The integers to show, and for pitches the name of each."""
    if isinstance(recipe, SievePitch) and key == "formulas":
        grid = recipe._grids()[index]
        z = grid.z[:MOST_SQUARES]
        names = [str(Pitch.read(round(grid.zero + grid.unit * n, 2))) for n in z]
        return {"first": z.start, "count": len(z), "pitches": names}
    length = getattr(recipe, "length", None) if key == "formulas" else None
    count = length or max(sieve.period, _LEAST_SQUARES)
    return {"first": 0, "count": min(count, MOST_SQUARES), "pitches": None}


def _sieves(recipe: Recipe) -> dict[str, Any] | None:
    named = {name: str(Sieve(formula)) for name, formula in NAMED.items()}
    names = {formula: name for name, formula in named.items()}
    sieves = []
    for key, value in sorted(recipe, key=lambda pair: pair[0] != "formulas"):
        is_list = isinstance(value, tuple)
        for index, sieve in enumerate(value if is_list else [value]):
            if isinstance(sieve, Sieve):
                formula = names.get(str(sieve), str(sieve))
                place = {"key": key, "index": index if is_list else None, "formula": formula}
                sieves.append(place | _paper(recipe, key, index, sieve))
    if not sieves:
        return None
    # A formula may have carried its range and origin, which must outlive its rewriting.
    bounds = {
        key: recipe.kind(key).store(value)
        for key, value in recipe
        if key in ("ranges", "origins") and value
    }
    return {
        "kind": "sieves",
        "sieves": sieves,
        "named": named,
        "bounds": bounds,
        "most_modulus": min(limits.MODULUS, 2**40),
    }

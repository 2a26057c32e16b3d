"""What a recipe leaves to a trial: the full scale of an orchestra that sets none."""

from dataclasses import replace

from xencs.composing.recipe import Recipe
from xencs.piece.piece import Piece
from xencs.score import Score
from xencs.take.stems.programs import tried_full_scale, with_full_scale
from xencs.take.stems.stem import Workshop


def _is_open(score: Score) -> bool:
    return bool(score.orchestra.program and not score.orchestra.program.has_full_scale)


def settled(recipe: Recipe, score: Score, workshop: Workshop) -> tuple[Recipe, Score]:
    """Both with what was found, which the score's facts tell too.

    A recipe whose orchestra plainly means 1 stays as it was: so it was stored by the first release.
    """
    found: dict[str, int | None] = {}

    def settle(score: Score, gain: float, layer: str) -> Score:
        gain *= score.gain
        if _is_open(score):
            if (layer := layer or "main") not in found:
                found[layer] = tried_full_scale(score, gain, workshop, layer)
            return with_full_scale(score, found[layer] or 1)
        tracks = (
            replace(t, score=settle(t.score, gain * float(t.level.max()), layer or t.layer))
            if t.is_heard
            else t
            for t in score.tracks
        )
        return replace(score, tracks=tuple(tracks))

    score = settle(score, 1, "")
    if not found:
        return recipe, score
    if not isinstance(recipe, Piece):
        scale = found["main"]
        recipe = recipe.model_copy(update={"full_scale": float(scale)}) if scale else recipe
        return recipe, replace(score, facts={**score.facts, "full_scale": scale or 1})
    layers = dict(recipe.layers)
    layers |= {name: layers[name].changing(full_scale=float(n)) for name, n in found.items() if n}
    facts = {**score.facts, "full_scale": {name: n or 1 for name, n in found.items()}}
    return recipe.model_copy(update={"layers": layers}), replace(score, facts=facts)

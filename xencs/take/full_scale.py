"""What a recipe leaves to a trial: the full scale of an orchestra that sets none."""

from dataclasses import replace

import numpy as np

from xencs.composing.recipe import Recipe
from xencs.piece.piece import Piece
from xencs.score import Mix, Program, Score, Track
from xencs.score.sources import CLASSIC
from xencs.take.stems.programs import ProgramStem
from xencs.take.stems.stem import Crew
from xencs.take.stems.workshop import Workshop

_TRIAL_NOTES, _TRIAL_SECONDS = 8, 12
_LOUDEST = 32
"""An orchestra that is meant for 0dbfs = 1 peaks under this, and a classic one over it."""


def _trial(score: Score, program: Program) -> Score:
    """The first few notes and a few from all along, close together, at a full scale of 1."""
    played, *others = program.parts
    count, half = len(played.notes["start"]), _TRIAL_NOTES // 2
    rows = sorted({*range(min(half, count)), *np.linspace(0, count - 1, half).astype(int).tolist()})
    notes = {name: column[rows] for name, column in played.notes.items()}
    notes["start"] = np.arange(len(rows)) / 4
    duration = float((notes["start"] + notes["duration"]).max()) + 1
    program = replace(program.at_full_scale(1), parts=(replace(played, notes=notes), *others))
    return replace(score, source=program, duration=duration, seed=1)


def _tried(trial: Score, gain: float, workshop: Workshop, layer: str) -> int | None:
    """None if the orchestra plainly means 1.

    One that is loud means 32768, as Csound does, unless a gain of -60 dB or less makes up for it.
    """
    unreported = replace(workshop, rendered={}, notices={})
    with Crew([stem := ProgramStem(unreported, layer, trial, _TRIAL_SECONDS * trial.sr)]):
        stem.finish()
    if (peak := stem.facts["peak"]) <= _LOUDEST:
        return None
    return 1 if gain <= 0.001 and 0.01 < peak * gain <= 1 else CLASSIC


def at_full_scale(score: Score, workshop: Workshop) -> tuple[Score, dict[str, int | None]]:
    """With what the trials found, which is also given by layer."""
    found: dict[str, int | None] = {}
    tried: dict[tuple[str, str], int | None] = {}

    def scaled(score: Score, gain: float, layer: str) -> Score:
        source, gain = score.source, gain * score.gain * score.level

        def of_track(track: Track) -> Score:
            level = gain * float(track.fader.values.max()) * track.is_heard
            return scaled(track.score, level, layer or track.layer) if level else track.score

        if isinstance(source, Mix):
            return score.with_each_track(of_track)
        if not isinstance(source, Program) or source.has_full_scale:
            return score
        if (own := (name := layer or "main", source.code.text)) not in tried:
            found[name] = tried[own] = _tried(_trial(score.bare(), source), gain, workshop, name)
        return replace(score, source=source.at_full_scale(tried[own] or 1))

    return scaled(score, 1, ""), found


def with_full_scales(recipe: Recipe, score: Score, workshop: Workshop) -> tuple[Recipe, Score]:
    """Both with what was found, which the score's facts tell too.

    A recipe whose orchestra plainly means 1 stays as it was: so it was stored by the first release.
    """
    score, found = at_full_scale(score, workshop)
    if not found:
        return recipe, score
    if not isinstance(recipe, Piece):
        scale = found["main"]
        recipe = recipe.model_copy(update={"full_scale": float(scale)}) if scale else recipe
        return recipe, replace(score, facts={**score.facts, "full_scale": scale or 1})
    layers = dict(recipe.layers)
    for name, scale in found.items():
        if scale and "full_scale" in layers[name].recipe.model_fields:
            layers[name] = layers[name].changing(full_scale=float(scale))
    facts = {**score.facts, "full_scale": {name: n or 1 for name, n in found.items()}}
    return recipe.model_copy(update={"layers": layers}), replace(score, facts=facts)

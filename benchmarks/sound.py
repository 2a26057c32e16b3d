"""Every default, preset and gallery piece with 20 seeds: silence, clipping, DC and abrupt ends."""

import os
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

from benchmarks.harness import Result
from xencs import Take, load
from xencs.composing.recipe import Recipe
from xencs.effects.loudness import loudness
from xencs.models import MODELS, recipe_class
from xencs.score.sound import decibels

SEEDS = range(1, 1 + int(os.environ.get("SEEDS", 20)))
GALLERY = Path(__file__).parent.parent / "renders"


def recipes() -> Iterator[tuple[str, Recipe]]:
    for name in MODELS:
        if name not in ("instrument", "notes", "audio"):
            model = recipe_class(name)
            if name != "upic":  # It has nothing to play but for a page or a preset.
                yield name, model()
            yield from ((f"{name} --preset {each}", model(preset=each)) for each in model.presets)
    yield from ((path.name, load(path)) for path in sorted(GALLERY.glob("*.toml")))


def measured(recipe: Recipe) -> tuple[float, float, float, float]:
    """LUFS, and in dB: the peak, the mean, and the last samples."""
    with Take(recipe) as take:
        sound = take.music.sound
        mean = sum(block.sum(axis=0, dtype=float) for block in sound.blocks()) / sound.frames
        levels = sound.peak, np.abs(mean).max(), np.abs(sound.read(sound.frames - 2)).max()
        return loudness(sound) or -99, *map(decibels, levels)


def results() -> Iterator[Result]:
    with ProcessPoolExecutor() as pool:
        takes = {
            name: np.array([*pool.map(measured, [recipe.with_(seed=seed) for seed in SEEDS])])
            for name, recipe in recipes()
        }
    for title, column, sign, target in (
        ("softest take", 0, -1, -36),
        ("highest peak", 1, 1, -0.1),
        ("most DC", 2, 1, -60),
        ("loudest last samples", 3, 1, -30),
    ):
        name = max(takes, key=lambda name: (sign * takes[name][:, column]).max())
        worst, unit = sign * (sign * takes[name][:, column]).max(), " dB" if column else " LUFS"
        ends = (None, target) if sign > 0 else (target, None)
        yield Result(f"Sound: {title}", worst, *ends, f"{name}, of {len(takes) * len(SEEDS)}", unit)
    usual = [np.median(rows[:, 0]) for name, rows in takes.items() if name in MODELS]
    span = f"{min(usual):.1f} to {max(usual):.1f} LUFS"
    yield Result("Sound: spread of the defaults' loudness", np.ptp(usual), None, 6, span, " LU")

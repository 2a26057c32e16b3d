"""The studio's way: a sparse tape for each frequency region, cut, overlaid and scaled."""

import re
from collections.abc import Iterator
from functools import partial

import numpy as np

from xencs.base.arrays import Columns, Floats
from xencs.composing.clips import Clips, library
from xencs.models.analogique import opcode
from xencs.models.analogique.cloud import WINDOWS, Cloud
from xencs.score import COARSE, Listing, Part, Score, Synthesis
from xencs.theory.chance import Chance

SECONDS, DENSITY = 20, 1.3
"""Of each tape, which is a loop."""
_GRAINS = round(SECONDS * DENSITY)
_MODULUS, _FACTOR = 2**31 - 1, 16807
"""Lehmer's generator, which tapes.orc.j2 runs too: so the grains are known here."""


def _overlays(cloud: Cloud) -> dict[str, list[tuple[int, int, float]]]:
    """For each screen's cells: the tape from 0, the number of cuts, and the amplitude."""
    table = cloud.screens
    levels = opcode.amplitude(np.zeros(1), np.array(table.intensity)).mean(axis=1).round(6).tolist()
    return {
        letter: [
            (f - 1, max(1, round(table.density[d - 1] / DENSITY)), levels[g - 1])
            for f, g, d in cells
        ]
        for letter, cells in table.cells.items()
    }


def _grains(cloud: Cloud, seeds: list[int], onsets: Floats, hertz: Floats) -> Iterator[Columns]:
    """Those that begin within a cut."""
    overlays, size = _overlays(cloud), SECONDS * cloud.sr
    most = max(sum(count for _, count, _ in cells) for cells in overlays.values())
    powers = np.array([pow(_FACTOR, n, _MODULUS) for n in range(1, most + 1)], np.int64)
    for letter, state, start, end in zip(
        cloud.protocol, seeds, cloud.starts, cloud.ends, strict=True
    ):
        tapes, counts, levels = np.array(overlays[letter]).reshape(-1, 3).T
        cell = np.repeat(np.arange(len(tapes)), counts.astype(int))
        tape, cuts = tapes[cell].astype(int), state * powers[: len(cell)] % _MODULUS % size
        turns = size * np.arange((end - start) // size + 1)
        offsets = (onsets[tape] - cuts[:, None])[:, :, None] % size + turns
        cut, grain, _ = np.nonzero(heard := offsets < end - start)
        order = np.argsort(offsets[heard], kind="stable")
        yield {
            "start": (start + offsets[heard][order]) / cloud.sr,
            "duration": np.full(len(cut), cloud.grain_length),
            "frequency": hertz[tape[cut], grain][order],
            "amplitude": levels[cell[cut]][order],
            "screen": np.full(len(cut), letter),
            "cell": cell[cut][order] + 1,
        }


def _own(cloud: Cloud, clips: Clips) -> list[Floats]:
    """In the order of their names, and no louder than a tape of grains."""

    def natural(name: str) -> list[str]:
        return [
            word.zfill(20) if word.isdigit() else word for word in re.split(r"(\d+)", name.lower())
        ]

    rms = (DENSITY * cloud.grain_length * WINDOWS[cloud.window][1] / 2) ** 0.5
    sounds = [clip.samples(cloud.sr) for clip in sorted(clips.clips, key=lambda c: natural(c.name))]
    # Hundreds of cuts would add up the least DC.
    sounds = [sound - sound.mean() for sound in sounds]
    return [sound / max(sound.std() / rms, np.abs(sound).max(), 1e-9) for sound in sounds]


def sound(cloud: Cloud, channels: int, clips: Clips | None, chance: Chance) -> Score:
    bands, notes = np.array(cloud.screens.frequency), opcode.screen_notes(cloud, chance)
    listed = partial(opcode.cells, cloud)
    if clips:
        first, files = library(_own(cloud, clips)), ["library.orc"]
    else:
        when, where = (
            chance.child("tapes").uniform(2 * len(bands) * _GRAINS).reshape(2, -1, _GRAINS)
        )
        onsets = np.floor(np.sort(when) * SECONDS * cloud.sr)
        hertz = (bands[:, :1] + np.diff(bands) * where).round(2)
        splices: Columns = {
            "start": np.zeros(onsets.size),
            "duration": np.full(onsets.size, notes["duration"][0]),
            "tape": np.repeat(np.arange(len(bands)), _GRAINS),
            "sample": onsets.ravel(),
            "Hz": hertz.ravel(),
        }
        fields = ("tape", "sample", "Hz")
        first, files = Part("tapes", "Splice", splices, fields, aligned=True, prepares=True), []
        listed = partial(_grains, cloud, notes["seed"].tolist(), onsets, hertz)
    orchestra = cloud.orchestra(
        *files,
        "tapes.orc.j2",
        overlays=_overlays(cloud),
        regions=len(bands),
        own=len(clips.clips) if clips else 0,
        seconds=SECONDS,
        longest=int((cloud.ends - cloud.starts).max()),
        channels=channels,
    )
    gain = min(1.0, round(1 / cloud.expected_peak(opcode.amplitude), 4))
    duration = cloud.ends[-1] / cloud.sr
    screens = Part("screens", "", notes, ("seed",), listing=listed, aligned=True)
    source = Synthesis((first, screens), orchestra, COARSE, memory=0)
    return Score("Analogique B", cloud.sr, duration, channels, source, Listing((screens,)), gain)

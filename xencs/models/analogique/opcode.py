"""The paper's design: an instrument a screen, whose `grain` generators choose the grains."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from xencs.base.arrays import Columns, Floats
from xencs.models.analogique.cloud import Cloud
from xencs.score import COARSE, Listing, Part, Score, Synthesis
from xencs.theory.chance import Chance


def gain(phons: Floats) -> Floats:
    """In 16-bit units: the paper's 2000 at 50 phons and 4000 at 60, doubled on from there."""
    return 2000 * 2 ** ((phons - 50) / 10)


def amplitude(frequency: Floats, phons: Floats) -> Floats:
    """The same at every frequency."""
    return np.broadcast_arrays(gain(phons) / 32768 / 10, frequency)[0]


def cells(cloud: Cloud) -> Iterator[Columns]:
    """Csound picks these grains, so the events are the cells, each with its mean grain."""
    regions, density = cloud.cell_table()
    states = cloud.states()
    screen, cell = np.nonzero(density[states])
    chosen = regions[states[screen], cell]
    band = np.array(cloud.screens.frequency)[chosen[:, 0]]
    phons = np.array(cloud.screens.intensity)[chosen[:, 1]]
    yield {
        "start": cloud.starts[screen] / cloud.sr,
        "duration": (cloud.ends - cloud.starts)[screen] / cloud.sr,
        "frequency": band.mean(axis=1),
        "amplitude": amplitude(band, phons).mean(axis=1),
        "density": density[states[screen], cell],
        "screen": np.array(list(cloud.protocol))[screen],
        "cell": cell + 1,
    }


def screen_notes(cloud: Cloud, chance: Chance) -> Columns:
    return {
        "start": cloud.starts / cloud.sr,
        "duration": (cloud.ends - cloud.starts) / cloud.sr,
        "instrument": np.array([f"Screen{letter}" for letter in cloud.protocol]),
        "seed": np.array([chance.seed() for _ in cloud.protocol]),
        "label": np.array(list(cloud.protocol)),
    }


def sound(cloud: Cloud, channels: int, chance: Chance) -> Score:
    notes = screen_notes(cloud, chance)
    gains = gain(np.array(cloud.screens.intensity)).round(1).tolist()
    part = Part("screens", "", notes, ("seed",), listing=partial(cells, cloud), aligned=True)
    data = {"screens": cloud.screens, "gains": gains, "channels": channels}
    return Score(
        "Analogique B",
        cloud.sr,
        cloud.ends[-1] / cloud.sr,
        channels,
        Synthesis((part,), cloud.orchestra("screens.orc.j2", **data), COARSE, memory=0),
        Listing((part,)),
        # The paper's level stands, unless longer or denser grains would clip at it.
        gain=min(1.0, round(1.1 / cloud.expected_peak(amplitude), 4)),
    )

"""The Poisson grains, cut from one recording and filtered or transposed into their cells."""

from dataclasses import dataclass, replace

import numpy as np

from xencs.base.arrays import Columns, Floats, Ints
from xencs.composing.clips import Clip, library
from xencs.composing.staging import sparse
from xencs.models.analogique import poisson
from xencs.models.analogique.cloud import Cloud
from xencs.models.analogique.source import Source, window
from xencs.score import Listing, Part, Score, Synthesis
from xencs.theory.streams.core import Reader

_MOST_BOOST = 10 ** (70 / 20)
"""How far a band may be raised against the whole sound at its place."""
_MOST_RANGE = 10 ** (60 / 20)
"""And against its own peak, since its table has 16 bits."""
_HEADROOM = 0.708
"""3 dB, since a voice has higher peaks than sines of the same power."""
_SPARE = 0.002
"""Seconds by which a note outlasts its grain, since its end is rounded to a control block."""


@dataclass(frozen=True, slots=True)
class Fit:
    """For each grain: the band that it reads, its speed, and where that puts it."""

    edges: Floats
    band: Ints
    speed: Floats
    frequency: Floats


def _filtered(cloud: Cloud, events: Columns) -> Fit:
    edges, regions = np.array(cloud.screens.frequency), cloud.cell_table()[0]
    states = np.searchsorted(list(cloud.screens.letters), events["screen"])
    band = regions[states, events["cell"] - 1, 0]
    return Fit(edges, band, np.ones(len(band)), edges.mean(axis=1)[band])


def _transposed(partials: Floats, events: Columns) -> Fit:
    """Only the half octave around the partial is moved: the rest would fill the other regions."""
    quarters, band = np.unique(np.rint(4 * np.log2(partials)), return_inverse=True)
    edges = 2 ** ((quarters[:, None] + [-1, 1]) / 4)
    return Fit(edges, band, events["frequency"] / partials, events["frequency"])


def _outputs(gains: Floats, level: Floats) -> Columns:
    """Pairs of a channel and its gain."""
    columns = sparse(gains).items()
    return {key: column * level if key.startswith("gain") else column for key, column in columns}


def sound(grains: poisson.Grains, clip: Clip, position: Reader, transposes: bool) -> Score:
    cloud, sines = grains.cloud, poisson.sound(grains)
    source, batches = Source.of(clip, cloud.sr), list(grains.events())
    if not batches:
        return sines
    events = {name: np.concatenate([batch[name] for batch in batches]) for name in batches[0]}
    count, positions = len(events["start"]), position(events["start"])
    places = positions * source.seconds
    fit = _transposed(source.partials(places), events) if transposes else _filtered(cloud, events)
    spans = cloud.grain_length * fit.speed
    offsets = np.maximum(np.minimum(places - spans / 2, source.seconds - spans), 0)
    whole, presence = source.levels(places)

    tables: list[Floats] = []
    notes = {name: np.zeros(count) for name in ("band", "first", "rate")}
    gain, share = np.zeros(count), np.zeros(count)
    for number in np.unique(fit.band):
        own, band = np.flatnonzero(fit.band == number), source.band(*fit.edges[number])
        first, lengths = np.rint(offsets[own] * band.rate).astype(np.int64), spans[own] * band.rate
        table, notes["first"][own] = band.excerpts(first, lengths)
        notes["band"][own], notes["rate"][own] = len(tables), fit.speed[own] * band.rate
        peak = max(float(np.abs(table).max()), 1e-12)
        tables.append(table / peak)
        level = band.levels(first, lengths, window(cloud.window))
        assumed = np.maximum(level, np.maximum(whole[own] / _MOST_BOOST, peak / _MOST_RANGE))
        # A grain has the power of the sine that it stands for.
        gain[own] = presence[own] * peak / (assumed * np.sqrt(2))
        share[own] = presence[own] * level / assumed

    # Grains from one place would add up in phase, and a dense cell be too loud.
    signs = np.where(grains.chance.child("signs").uniform(count) < 0.5, -1, 1)
    notes |= (outputs := _outputs(grains.gains(events), events["amplitude"] * gain * signs))
    times = {"start": events["start"], "duration": events["duration"] + _SPARE}
    listed = events | {
        "frequency": fit.frequency,
        "amplitude": np.round(events["amplitude"] * share, 7),
        "position": np.round(positions, 6),
        "speed": np.round(fit.speed, 6),
    }
    parts = (library(tables), Part("grains", "Granule", times | notes, tuple(notes)))
    orchestra = cloud.orchestra("library.orc", "granulate.orc.j2", outputs=len(outputs) // 2)
    return replace(
        sines,
        source=Synthesis(parts, orchestra, memory=0),
        listing=Listing((Part("grains", "", listed),)),
        gain=_HEADROOM,
    )

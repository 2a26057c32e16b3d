"""Our tables say some things twice or three times. Where they disagree, one cell was edited."""

import re
from typing import NamedTuple

import numpy as np

from xencs.base import kinds
from xencs.base.arrays import Array, Floats
from xencs.base.omissions import leave_out
from xencs.score.timbres import FORCES

_SAME = 0.03
"""Semitones within which two columns give the same pitch, after a spreadsheet has rounded them."""
_AS_LOUD = 0.002
"""The share by which two amplitudes may differ for the same reason."""


def agree(one: Floats, other: Floats) -> Array:
    with np.errstate(invalid="ignore"):
        return np.asarray(np.abs(one - other) < _SAME)


def differ(one: Floats, other: Floats) -> Array:
    """An empty cell neither agrees nor differs."""
    with np.errstate(invalid="ignore"):
        return np.asarray(np.abs(one - other) >= _SAME)


class Pitches(NamedTuple):
    """A table's columns as MIDI numbers, with NaN for an empty cell."""

    pitch: Floats
    frequency: Floats
    label: Floats
    glide: Floats
    is_typed: Array
    """Whether `pitch` is no plain number, which is all that we write there."""

    def settled(self) -> tuple[Floats, Floats]:
        """Each note's pitch, and the one that it had before any edit."""
        pitch, frequency, label, glide, is_typed = self
        given = np.array([pitch, frequency, label])
        first = np.choose(np.isnan(given).argmin(axis=0), given)
        odd_frequency = agree(pitch, label) & differ(pitch, frequency) & ~is_typed
        odd_label = agree(pitch, frequency) & differ(pitch, label) & ~is_typed
        odd_pitch = agree(frequency, label) | (is_typed & agree(pitch, label))
        chosen = np.select([odd_frequency, odd_label], [frequency, label], first)
        before = np.where(odd_frequency | np.isnan(frequency), first, frequency)
        is_edited = differ(given, chosen).any(axis=0)
        # A steady note has its frequency once more, as its glide, which may make two against two.
        # Where most edits are plain, those are rather glissandi that were moved to their own end.
        is_tied = is_edited & agree(chosen, glide) & ~is_typed
        is_tied &= 2 * is_tied.sum() >= is_edited.sum()
        is_doubtful = is_tied | (is_edited & ~(odd_frequency | odd_label | odd_pitch))
        leave_out("frequencies or labels that disagree with the pitch", is_doubtful.sum())
        return np.where(is_tied, first, chosen), np.where(is_tied, glide, before)


def forces(marks: str) -> list[float]:
    """
    >>> forces("p<FF>f")
    [0.3, 1.0, 0.65]
    """
    return [FORCES[kinds.pick(mark, FORCES)] for mark in re.split("[<>]", marks)] if marks else []


def _are_marks(amplitude: Floats) -> bool:
    """Whether they stand to one another as dynamics do, which they do not in a fade."""
    known = np.array([*FORCES.values()])
    shares = np.unique(amplitude / amplitude.max())
    return any(
        np.isclose(top * shares[:, None], known, _AS_LOUD).any(axis=1).all() for top in known
    )


def count_overruled(amplitude: Floats, force: Floats, layers: Array) -> None:
    """An amplitude is always played. Which of the two was edited cannot be told."""
    has_both = (amplitude > 0) & (force > 0)
    for layer in np.unique(layers[has_both]):
        rows = has_both & (layers == layer)
        ratios = amplitude[rows] / force[rows]
        full = np.quantile(ratios, 0.5, method="lower")
        if not layer or _are_marks(amplitude[rows]):
            what = "dynamics or velocities that an amplitude overrules until you empty its cell"
            leave_out(what, (~np.isclose(ratios, full, _AS_LOUD)).sum())

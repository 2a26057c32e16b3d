"""Our tables say some things twice or three times. Where they disagree, one cell was edited."""

import re
from typing import NamedTuple

import numpy as np

from xencs.base import kinds
from xencs.base.arrays import Array, Columns, Floats
from xencs.base.omissions import leave_out
from xencs.score.parts import LEVELS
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
        # A note that does not slide has its frequency once more, so that is two against two.
        by_frequency = odd_frequency & ~agree(frequency, glide)
        chosen = np.select([by_frequency, odd_label], [frequency, label], first)
        is_doubtful = differ(given, chosen).any(axis=0) & ~(by_frequency | odd_label | odd_pitch)
        leave_out("frequencies or labels that disagree with the pitch", is_doubtful.sum())
        return chosen, np.where(by_frequency | np.isnan(frequency), first, frequency)


def forces(marks: str) -> list[float]:
    """
    >>> forces("p<FF>f")
    [0.3, 1.0, 0.65]
    """
    return [FORCES[kinds.pick(mark, FORCES)] for mark in re.split("[<>]", marks)] if marks else []


def _edited_dynamics(amplitude: Floats, force: Floats, may_fade: bool) -> tuple[Array, float]:
    """The rows whose amplitude is that of another dynamic than theirs; and the amplitude of ff."""
    full = float(np.median(amplitude / force))

    def is_at(forces: Floats) -> Array:
        return np.asarray(np.abs(amplitude[:, None] - full * forces) <= _AS_LOUD * full * forces)

    fits, fits_any = is_at(force[:, None])[:, 0], is_at(np.array([*FORCES.values()])).any(axis=1)
    follows_dynamics = fits.mean() > 0.5 and (fits_any.all() or not may_fade)
    return fits_any & ~fits & follows_dynamics, full


def follow_dynamics(notes: Columns, layers: Array) -> None:
    """Where a model's amplitudes are its dynamics, one whose dynamic was edited follows that."""
    amplitude, force = notes["amplitude"], notes["force"]
    has_both = (notes["dynamic"] != "") & (amplitude > 0) & (force > 0)
    for layer in np.unique(layers[has_both]):
        rows = np.flatnonzero(has_both & (layers == layer))
        is_edited, full = _edited_dynamics(amplitude[rows], force[rows], bool(layer))
        for row in rows[is_edited].tolist():
            course = np.array(forces(notes["dynamic"][row]))
            levels = np.interp([0, 0.5, 1], np.linspace(0, 1, len(course)), course)
            amplitude[row] = full * levels.max()
            for name, level in zip(LEVELS, levels / levels.max(), strict=True):
                notes[name][row] = level
        leave_out("amplitudes of notes whose dynamic was changed", is_edited.sum())

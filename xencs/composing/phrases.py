"""Notes that slide into one another, played as one unbroken note."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from xencs.base.arrays import Columns
from xencs.composing.notes import LEVELS
from xencs.score import Page, Part, Score, Synthesis
from xencs.theory.pitch import midi_number


def _pages(
    lines: Sequence[Columns], timbres: list[str], kept: Sequence[str], sr: int, block: int
) -> Iterator[Page]:
    """`kept` are the fields that a phrase takes from its first note: pan, seed, and any gains."""
    for notes in lines:
        order = np.argsort(notes["phrase"], kind="stable")
        for rows in np.split(order, np.flatnonzero(np.diff(notes["phrase"][order])) + 1):
            first, last = rows[0], rows[-1]
            times = np.append(notes["start"][rows], notes["start"][last] + notes["duration"][last])
            pitches = np.append(notes["pitch"][rows], midi_number(notes["glide"][last]))
            course = np.column_stack([times - times[0], pitches]).round(4).astype(np.float32)
            swell = notes["amplitude"][[first, rows[len(rows) // 2], last]].clip(1e-4)
            which = timbres.index(notes["instrument"][first]) + 1
            pan, seed, *outputs = (notes[key][first] for key in kept)
            levels = (swell / swell.max()).round(3)
            fields = (which, times[-1] - times[0], swell.max(), pan, seed, *levels, *outputs)
            length = round((times[-1] - times[0] + 0.2) * sr / block) * block
            yield Page(round(times[0] * sr / block) * block, length, course.ravel(), fields)


def _chosen(notes: Columns, is_sliding: bool) -> Columns:
    rows = (notes["phrase"] > 0) == is_sliding
    return {name: column[rows] for name, column in notes.items()} if rows.any() else {}


def with_phrases(score: Score) -> Score:
    """The steps stay listed for MIDI and notation, but Csound plays each phrase as one note.

    A phrase is the notes of a part that glide and have the same `phrase`, if that is not 0.
    A score that goes into a hall must be there first.
    """
    source = score.source
    if not isinstance(source, Synthesis):
        return score.with_each_track(lambda track: with_phrases(track.score))
    sliding, parts = [], []
    for part in source.parts:
        if {"glide", "phrase"} <= part.notes.keys() and (notes := _chosen(part.notes, True)):
            sliding.append(notes)
            part = replace(part, notes=_chosen(part.notes, False))
        parts.append(part)
    if not sliding:
        return score
    timbres = list(dict.fromkeys(name for each in sliding for name in each["instrument"].tolist()))
    _, _, pan, seed, *later = source.parts[0].fields
    outputs = [key for key in later if key.startswith(("channel ", "gain "))]
    fields = ("timbre", "length", "amplitude", pan, seed, *LEVELS, *outputs)
    pages = partial(_pages, sliding, timbres, (pan, seed, *outputs), score.sr)
    source = source.with_data(timbres=timbres)
    orchestra = replace(source.orchestra, files=("phrases.orc.j2", *source.orchestra.files))
    parts.insert(0, Part("phrases", "Phrase", {}, fields, pages))
    return replace(score, source=replace(source, parts=tuple(parts), orchestra=orchestra))

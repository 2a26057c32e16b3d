"""Notes that slide into one another, played as one unbroken note."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from xencs.base.arrays import Columns
from xencs.composing.notes import LEVELS
from xencs.score import Page, Part, Score
from xencs.theory.pitch import midi_number


def _pages(
    lines: Sequence[Columns], timbres: list[str], outputs: list[str], sr: int, block: int
) -> Iterator[Page]:
    for notes in lines:
        order = np.argsort(notes["phrase"], kind="stable")
        for rows in np.split(order, np.flatnonzero(np.diff(notes["phrase"][order])) + 1):
            first, last = rows[0], rows[-1]
            times = np.append(notes["start"][rows], notes["start"][last] + notes["duration"][last])
            pitches = np.append(notes["pitch"][rows], midi_number(notes["glide"][last]))
            course = np.column_stack([times - times[0], pitches]).round(4).astype(np.float32)
            swell = notes["amplitude"][[first, rows[len(rows) // 2], last]].clip(1e-4)
            which = timbres.index(notes["instrument"][first]) + 1
            fields = (which, times[-1] - times[0], swell.max())
            more = (notes["pan"][first], notes["seed"][first], *(swell / swell.max()).round(3))
            more += tuple(notes[key][first] for key in outputs)
            length = round((times[-1] - times[0] + 0.2) * sr / block) * block
            yield Page(
                round(times[0] * sr / block) * block, length, course.ravel(), (*fields, *more)
            )


def _chosen(notes: Columns, is_sliding: bool) -> Columns:
    rows = (notes["phrase"] > 0) == is_sliding
    return {name: column[rows] for name, column in notes.items()} if rows.any() else {}


def with_phrases(score: Score) -> Score:
    """The steps stay listed for MIDI and notation, but Csound plays each phrase as one note.

    A phrase is the notes of a part that glide and have the same `phrase`, if that is not 0.
    """
    if staged := score.staged:
        plain = replace(score, staged=None)
        return replace(with_phrases(plain), staged=lambda _, at: with_phrases(staged(plain, at)))
    if score.tracks:
        tracks = (replace(each, score=with_phrases(each.score)) for each in score.tracks)
        return replace(score, tracks=tuple(tracks))
    sliding, parts = [], []
    for part in score.parts:
        if {"glide", "phrase"} <= part.notes.keys() and (notes := _chosen(part.notes, True)):
            sliding.append(notes)
            part = replace(part, notes=_chosen(part.notes, False), listing=part.events)
        parts.append(part)
    if not sliding:
        return score
    timbres = list(dict.fromkeys(name for each in sliding for name in each["instrument"].tolist()))
    outputs = [key for key in score.parts[0].fields if key.startswith(("channel ", "gain "))]
    fields = ("timbre", "length", "amplitude", "pan", "seed", *LEVELS, *outputs)
    phrases = Part(
        "phrases", "Phrase", {}, fields, partial(_pages, sliding, timbres, outputs, score.sr)
    )
    old = score.orchestra
    new = replace(old, files=("phrases.orc.j2", *old.files), data={**old.data, "timbres": timbres})
    return replace(score, parts=(phrases, *parts), orchestra=new)

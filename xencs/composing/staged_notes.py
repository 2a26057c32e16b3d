"""Notes in a hall. Each keeps the place of its start, unless its whole part is on the move."""

from dataclasses import replace

import numpy as np

from xencs.composing.places import Place, Places
from xencs.composing.staging import Source, as_sources, sparse
from xencs.score import Part, Score
from xencs.score.score import LEVELS


def _with_data(score: Score, **data: int) -> Score:
    orchestra = replace(score.orchestra, data={**score.orchestra.data, **data})
    return replace(score, orchestra=orchestra)


def _sources(score: Score, places: Places) -> list[Source] | None:
    """One, if all are in one place. Otherwise each part, if it keeps to one position."""
    mono = _with_data(replace(score, channels=1), channels=1)
    if places.is_point:
        return [Source("notes", mono, 0.5)]
    is_moving = any(each and each.name for each in places.streams.values())
    if not is_moving or any(np.ptp(part.notes["pan"]) for part in score.parts):
        return None
    return [
        Source(part.name, replace(mono, parts=(part,)), float(part.notes["pan"][0]))
        for part in score.parts
    ]


def _in_full(part: Part) -> Part:
    """With all the p-fields that a note may have, so that further ones are always in one place."""
    usual = {
        "glide": part.notes["frequency"],
        **dict.fromkeys(LEVELS, np.ones(len(part.notes["pan"]))),
    }
    return replace(part, notes={**usual, **part.notes}, fields=(*part.fields[:4], "glide", *LEVELS))


def _each(score: Score, places: Places) -> Score:
    starts, pans = (np.concatenate([p.notes[k] for p in score.parts]) for k in ("start", "pan"))
    order = np.argsort(starts, kind="stable")
    back = np.argsort(order)
    place = Place(*(column[back] for column in places.of_events()(starts[order]))).beside(pans)
    shown, outputs = place.columns(), sparse(places.hall.gains(*place))
    listed, played, first = [], [], 0
    for part in score.parts:
        rows = slice(first, first := first + len(part.notes["start"]))
        places.show(part.name, starts[rows], Place(*(c[rows] for c in place)), is_line=False)
        listed.append(replace(part, notes={**part.notes, **{k: c[rows] for k, c in shown.items()}}))
        full = _in_full(part)
        notes = {**full.notes, **{key: column[rows] for key, column in outputs.items()}}
        played.append(replace(full, notes=notes, fields=(*full.fields, *outputs)))
    origin = replace(score, parts=tuple(listed), gain=1)
    staged = replace(score, parts=tuple(played), channels=places.hall.channels, origin=origin)
    return _with_data(replace(staged, hall=places.hall), outputs=len(outputs) // 2)


def staged_notes(score: Score, places: Places) -> Score:
    sources = None if places.is_drawn else _sources(score, places)
    return as_sources(score, sources, places) if sources else _each(score, places)

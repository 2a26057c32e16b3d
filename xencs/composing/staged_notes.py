"""Notes in a hall. Each keeps the place of its start, unless its whole part is on the move."""

from dataclasses import replace

import numpy as np

from xencs.composing.places import Place, Places
from xencs.composing.staging import Voice, as_a_whole, as_voices, sparse
from xencs.score import Part, Score, Synthesis
from xencs.score.parts import LEVELS, PLACES


def _voices(score: Score, source: Synthesis, places: Places) -> list[Voice]:
    """One, if all are in one place. Otherwise each part, if it keeps to one position."""

    def in_mono(*parts: Part) -> Score:
        return replace(score, channels=1, source=replace(source.with_data(channels=1), parts=parts))

    if places.is_point:
        return [Voice("notes", in_mono(*source.parts), 0.5)]
    if not places.moves or any(np.ptp(part.notes["pan"]) for part in source.parts):
        return []
    return [Voice(part.name, in_mono(part), float(part.notes["pan"][0])) for part in source.parts]


def _in_full(part: Part) -> Part:
    """With all the p-fields that a note may have, so that further ones are always in one place."""
    usual = {
        "glide": part.notes["frequency"],
        **dict.fromkeys(LEVELS, np.ones(len(part.notes["pan"]))),
    }
    return replace(part, notes={**usual, **part.notes}, fields=(*part.fields[:4], "glide", *LEVELS))


def _note_by_note(score: Score, source: Synthesis, places: Places) -> Score:
    """Each note is played with its own gains, and listed with its place."""
    starts, pans = (np.concatenate([p.notes[k] for p in source.parts]) for k in ("start", "pan"))
    order = np.argsort(starts, kind="stable")
    back = np.argsort(order)
    place = Place(*(column[back] for column in places.of_events()(starts[order]))).beside(pans)
    for key in source.parts[0].notes.keys() & PLACES:
        own = np.concatenate([part.notes[key] for part in source.parts])
        place = place._replace(**{key: np.where(np.isnan(own), getattr(place, key), own)})
    shown, outputs = place.columns(), sparse(places.event_gains(*place))
    listed, played, first = [], [], 0
    for written, part in zip(score.listing.parts, map(_in_full, source.parts), strict=True):
        rows = slice(first, first := first + len(part.notes["start"]))
        places.show(part.name, starts[rows], Place(*(c[rows] for c in place)), is_line=False)
        notes = {**written.notes, **{key: column[rows] for key, column in shown.items()}}
        listed.append(replace(written, notes=notes))
        notes = {**part.notes, **{key: column[rows] for key, column in outputs.items()}}
        played.append(replace(part, notes=notes, fields=(*part.fields, *outputs)))
    source = replace(source.with_data(outputs=len(outputs) // 2), parts=tuple(played))
    listing = replace(score.listing, parts=tuple(listed))
    return places.heard(replace(score, source=source, listing=listing))


def staged(score: Score, places: Places) -> Score:
    """The usual way into a hall. Only notes for orchestras/notes.orc are taken apart."""
    source = score.source
    if not isinstance(source, Synthesis) or "notes.orc" not in source.orchestra.files:
        return as_a_whole(score, places)
    places = replace(places, are_listed=any(part.notes.keys() & PLACES for part in source.parts))
    if not places.is_drawn and (voices := _voices(score, source, places)):
        return as_voices(score, voices, places)
    return _note_by_note(score, source, places)

"""The picture of a piece: its sections, its layers, their pitches and their places."""

from collections.abc import Sequence

import numpy as np

from xencs.composing.notes import roll
from xencs.score import Track
from xencs.score.figure import Lanes, Panel, Plan, Roll, Route, Spectrogram, Strip, Trace
from xencs.score.hall import Hall


def _pitches_and_places(track: Track) -> tuple[list[Trace], list[Route]]:
    """Under its layer's name. A track with no notes may have pitches in its own picture."""
    staves = list(track.inset().staves()) if track.is_heard else []
    own = track.score.figure() if track.score.hall or not staves else ()
    traces = [trace._replace(name=track.layer) for trace in roll(staves).traces]
    routes: list[Route] = []
    for panel in own:
        if isinstance(panel, Plan):
            routes += [
                r._replace(name=track.layer, times=r.times + track.start) for r in panel.routes
            ]
        if isinstance(panel, Roll) and not staves and track.is_heard:
            for trace in panel.traces:
                starts, ends = trace.starts + track.start, trace.ends + track.start
                traces.append(trace._replace(name=track.layer, starts=starts, ends=ends))
    return traces, routes


def panels(
    tracks: Sequence[Track], hall: Hall | None, path: list[str], edges: list[float]
) -> list[Panel]:
    spans: dict[str, list[tuple[float, float]]] = {}
    for track in (tracks := [track for track in tracks if not track.is_muted]):
        spans.setdefault(track.layer, []).append((track.start, track.end))
    lanes = [(name, np.array(rows)[:, 0], np.array(rows)[:, 1]) for name, rows in spans.items()]
    form = [Strip("section", np.array(edges[:-1]), np.array(edges[1:]), path)] if path else []
    found = [_pitches_and_places(track) for track in tracks]
    traces = [trace for own, _ in found for trace in own]
    routes = [route for _, own in found for route in own]
    notes = [Roll(traces)] if traces else []
    plan = [Plan(hall, routes)] if hall else []
    return [*form, Lanes(lanes, gap=0), *notes, Spectrogram(), *plan]

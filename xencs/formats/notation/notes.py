"""A part's notes, one by one, as notation needs them."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from math import isnan
from typing import NamedTuple

import numpy as np

from xencs.base.arrays import Array, Bools, Columns, Floats
from xencs.formats.notation.textures import in_cloud, on_the_pulse
from xencs.score import Listing, Part, Staff
from xencs.score.bars import QUARTER
from xencs.score.layout import Layout
from xencs.score.pedal import holding
from xencs.score.players import Player
from xencs.score.timbres import FORCES, TIMBRES
from xencs.score.timeline import NEAR, Timeline
from xencs.theory.pitch import midi_number

DYNAMICS = ("ppp", "pp", "p", "mp", "mf", "f", "ff", "fff")
_FORCES = np.log([FORCES[name] for name in DYNAMICS])
_LEAST_ACCENT, _MOST_ACCENT = 1.28, 3
"""Times the level of the other notes. A greater contrast is written as two dynamics."""
_LEAST_SLIDE = 0.2
"""Semitones."""
_LONG = 2
"""Seconds."""


class Sign(NamedTuple):
    """A dynamic or a hairpin, in ticks."""

    name: str
    start: float
    end: float


@dataclass(slots=True, eq=False)
class WrittenNote:
    seconds: float
    start: float
    """In ticks, as is `end`, before they are quantised."""
    end: float
    pitch: float
    step: int
    goal: float | None
    timbre: str
    drum: int
    phrase: int
    levels: tuple[float, ...]
    """At its start, middle and end, as places in DYNAMICS. A layer's fade is in them."""
    is_shaped: bool
    """Whether its dynamics are chosen by name, so that it is no step in a longer course."""
    is_long: bool
    """Whether a player has time to swell in it, however short a slow tempo makes it look."""
    is_accented: bool | None
    """None if its model does not say."""
    signs: list[Sign] | None
    """Those that a score printed from here to the next note, if the note is from such a score."""
    player: Player
    staff: Staff
    layout: Layout
    """Its layer's."""
    branch: int
    technique: str
    text: str
    pedal: tuple[float, float] | None
    """The ticks of the pedalling that holds it."""
    is_in_cloud: bool
    """Whether it is a keyboard's short note among others at random times."""
    is_doubled: bool = False
    """Whether a branch on another staff has the head for its key."""
    on: int = 0
    off: int = 0

    @property
    def is_stroke(self) -> bool:
        """Whether only its attack is written exactly. It then fills its beat, up to the next."""
        return self.drum >= 0 or self.is_in_cloud


def _named(text: str) -> tuple[float, ...]:
    """The forces at the start, middle and end; or NaN."""
    forces = [FORCES[name] if name in DYNAMICS else np.nan for name in re.split("[<>]", text)]
    middle = forces[1] if len(forces) == 3 else (forces[0] * forces[-1]) ** 0.5
    return (np.nan,) * 3 if len(forces) > 3 else (forces[0], middle, forces[-1])


def _as_dynamics(amplitudes: Floats) -> Floats:
    return np.asarray(np.interp(np.log(amplitudes.clip(1e-6)), _FORCES, np.arange(len(_FORCES))))


def _is_a_dynamic(levels: Floats) -> Bools:
    return np.asarray(np.abs(levels - levels.round()) < 0.02)


def _three(texts: Array, read: Callable[[str], tuple[float, ...]]) -> Floats:
    distinct, which = np.unique(texts, return_inverse=True)
    return np.array([read(text) for text in distinct.tolist()])[which].T


def _faded(text: str) -> tuple[float, ...]:
    is_ours = re.fullmatch(r"(\d+(\.\d+)?( |$)){3}", text)
    return tuple(map(float, text.split())) if is_ours else (np.nan,) * 3


def _accents(table: Columns) -> Floats:
    accents = np.nan_to_num(table.get("accent", 0 * table["start"])).clip(1)
    return accents if accents.max() <= _MOST_ACCENT else np.ones(len(accents))


def _levels(part: Part) -> tuple[Floats, bool]:
    """Each note's three levels beneath any accent, and whether its model names its dynamics."""
    table, forces, is_shaped = part.notes, part.forces(), False
    is_fading = np.full(len(table["start"]), bool(part.staff and part.staff.fader))
    if "dynamic" in table:
        is_named = ~np.isnan(named := _three(table["dynamic"], _named)).any(axis=0)
        is_shaped = bool(is_named.any())
        # In a table that has a scale, an amplitude between the dynamics was faded or edited.
        is_named &= _is_a_dynamic(_as_dynamics(forces.max(axis=0))) | ("ff" not in table)
        forces = np.where(is_named, named, forces)
    if "faded" in table:
        faded = _three(table["faded"], _faded)
        is_unedited = np.isclose(faded[0], part.forces()[0], atol=0.005)
        forces, is_fading = np.where(is_unedited, faded, forces), is_fading | is_unedited
    forces = forces * part.fade() / _accents(table)
    # A struck note cannot follow a fade.
    is_struck = [TIMBRES[name].decay is not None for name in table["timbre"].tolist()]
    return _as_dynamics(np.where(is_fading & is_struck, forces.max(axis=0), forces)), is_shaped


def _signs(text: str, start: float, duration: float, timeline: Timeline) -> list[Sign]:
    found = re.findall(r"(crescendo|diminuendo|[mpf]{1,4}) (-?\d+\.\d+) (-?\d+\.\d+);", text)
    return [
        Sign(name, *(float(timeline.ticks(start + float(share) * duration)) for share in shares))
        for name, *shares in found
    ]


def _nudge(entry: float, timeline: Timeline) -> float:
    """The seconds by which a layer missed a sixteenth note, as it starts on a control block."""
    step = QUARTER // 4
    missed = float(timeline.seconds(round(timeline.ticks(entry) / step) * step)) - entry
    return missed if abs(missed) < NEAR else 0


def notes_of(part: Part, player: Player, listing: Listing) -> list[WrittenNote]:
    """In the order of time. The part is timed from the start of the listing's passage."""
    timeline, first = listing.timeline, listing.first
    table, staff = part.notes, part.staff or Staff()
    seconds, pitch = table["start"] + first, table["pitch"]

    def column(name: str, usual: object) -> list:  # type: ignore[type-arg]
        return list(table[name].tolist()) if name in table else [usual] * len(seconds)

    goal = midi_number(table["glide"]).round(3) if "glide" in table else pitch
    levels, is_shaped = _levels(part)
    own_levels = levels.T.tolist()
    are_long = (table["duration"] >= _LONG).tolist()
    accents = (_accents(table) > _LEAST_ACCENT).tolist()
    meant = seconds + _nudge(staff.entry, timeline)
    moments = np.array([meant, meant + table["duration"], *np.add(holding(table), first)])
    ticks = on_the_pulse(timeline.ticks(moments)) if "branch" in table else timeline.ticks(moments)
    starts, ends, downs, lifts = ticks.tolist()
    layout = staff.layout or listing.layout
    are_in_cloud = in_cloud(table, player, layout).tolist()
    drums = part.drum_keys().tolist()
    slides = ((np.abs(goal - pitch) >= _LEAST_SLIDE) & (staff.drum is None)).tolist()
    times, pitches, goals = seconds.tolist(), pitch.tolist(), goal.tolist()
    steps, timbres, phrases = column("step", -1), column("timbre", ""), column("phrase", 0)
    signs, durations = column("signs", None), table["duration"].tolist()
    branches, techniques, texts = column("branch", 0), column("technique", ""), column("text", "")
    has_signs = "signs" in table and not staff.fader
    return [
        WrittenNote(
            seconds=times[row],
            start=starts[row],
            end=ends[row],
            pitch=pitches[row],
            step=steps[row],
            goal=goals[row] if slides[row] else None,
            timbre=timbres[row],
            drum=drums[row],
            phrase=phrases[row],
            levels=tuple(own_levels[row]),
            is_shaped=is_shaped,
            is_long=are_long[row],
            is_accented=accents[row] if "accent" in table else None,
            signs=_signs(signs[row], times[row], durations[row], timeline) if has_signs else None,
            player=player,
            staff=staff,
            layout=layout,
            branch=branches[row],
            technique=techniques[row],
            text=texts[row],
            pedal=None if isnan(downs[row]) else (downs[row], lifts[row]),
            is_in_cloud=are_in_cloud[row],
        )
        for row in np.argsort(seconds, kind="stable").tolist()
    ]

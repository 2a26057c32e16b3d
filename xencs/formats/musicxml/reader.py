"""The notes of a MusicXML score, as they sound."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from itertools import accumulate
from xml.etree.ElementTree import Element

import numpy as np

from xencs.base import limits
from xencs.base.arrays import Array, Floats
from xencs.base.errors import InputError, hushed
from xencs.base.files import distinct
from xencs.base.omissions import leave_out, omissions
from xencs.formats.musicxml import repeats, tempo
from xencs.formats.musicxml.marks import Swing, Timed, in_beats
from xencs.formats.musicxml.notes import Note, slid, tied
from xencs.formats.musicxml.part import Part, bar_length
from xencs.formats.musicxml.route import Route
from xencs.formats.note_table import NoteTable, layout_of, seconds_at
from xencs.score.bars import QUARTER, length_of, metre_lasting
from xencs.score.layout import Metre

_GRACE = 0.06
"""Seconds for each grace note. They come before their beat."""
_MOST_SIGNS = 200
"""Characters of them on one note."""


def _swing(part: Part, swings: Timed[Swing], edges: list[float]) -> None:
    """Tuplets stay as they are. An upbeat is counted back from its bar's end."""
    marks = in_beats(swings, edges)
    beats = [beat for beat, _ in marks]
    for number, bar in enumerate(part.bars if marks else ()):
        missing = 0 if number or not bar.metre else bar.metre - edges[1]
        for note in bar.notes:
            latest = int(np.searchsorted(beats, edges[number] + note.start + 1e-6)) - 1
            if latest >= 0 and note.element.find("time-modification") is None:
                pair, share = marks[latest][1]
                pairs, rest = np.divmod(missing + note.start + np.array([0, note.length]), pair)
                first, last = pair * (pairs + np.interp(rest / pair, [0, 0.5, 1], [0, share, 1]))
                note.start, note.length = max(first - missing, 0), last - max(first, missing)


def _damped(last: Floats, pedal: dict[float, float], route: Route) -> Floats:
    """The beats at which notes stop sounding. One that ends as the pedal goes down is not held."""
    played = {0.0: 0.0} | dict(route.played(pedal))
    beats, is_down = np.array([*played, route.end]), np.array([*played.values()]) > 0
    latest = np.maximum(np.searchsorted(beats[:-1], last - 1e-6) - 1, 0)
    return np.where(is_down[latest], np.maximum(beats[latest + 1], last), last)


def _timed(notes: list[Note], ends: Floats, paces: dict[float, float]) -> tuple[Floats, Floats]:
    """Starts and lengths in seconds. Grace notes with no room before them make their note wait."""
    beats, lengths, early = np.array([(n.start, n.length, n.early) for n in notes]).reshape(-1, 3).T
    on_beat = seconds_at(beats, paces)
    start, end = on_beat - early * _GRACE, seconds_at(ends, paces)
    voices = np.array([note.element.findtext("voice", "") for note in notes])
    for voice in np.unique(voices[start < 0]):
        is_first = (voices == voice) & (beats == beats[(voices == voice) & (start < 0)].min())
        start[is_first] -= start[is_first].min()
    start = np.maximum(start, 0)
    length = np.where(start > on_beat, np.maximum(end - start, _GRACE), end - on_beat)
    return start, np.where(lengths > 0, length, _GRACE)


def _signs(
    signs: list[tuple[str, float, float]],
    start: Floats,
    duration: Floats,
    paces: dict[float, float],
) -> Array:
    """Each goes with the latest note, as the column of that name has them."""
    order, texts = np.argsort(start, kind="stable"), [""] * len(start)
    times = seconds_at(np.array([sign[1:] for sign in signs]).reshape(-1, 2), paces)
    rows = order[(np.searchsorted(start[order], times[:, 0] + 1e-6) - 1).clip(0)] if texts else []
    for (name, *_), (first, last), row in zip(signs, times, rows, strict=False):
        shares = (f"{(time - start[row]) / duration[row]:.5f}" for time in (first, last))
        texts[row] += f"{name} {' '.join(shares)};" * (len(texts[row]) < _MOST_SIGNS)
    return np.array(texts, str)


def _played(part: Part, route: Route) -> list[Note]:
    """The bars are laid out first, so that ties and lines join the notes that then meet."""
    notes = []
    for bar, shift, is_leap in route.visits:
        for note in part.bars[bar].notes if bar < len(part.bars) else ():
            start = note.start + route.edges[bar] + shift
            notes.append(replace(note, start=start, follows_leap=is_leap and not note.start))
    return slid(tied(notes))


@lru_cache(256)
def _metre(signature: str, ticks: int) -> Metre:
    with suppress(InputError):
        if abs(length_of(metre := Metre.read(signature)) - ticks) < QUARTER / 50:
            return metre
    return metre_lasting(ticks)


class _Score:
    def __init__(self, score: Element) -> None:
        listed = {each.get("id"): each for each in score.iterfind("part-list/score-part")}
        self.parts = [
            Part.read(element, listed.get(element.get("id"), Element("none")), number)
            for number, element in enumerate(score.iterfind("part"), 1)
        ]
        if not (count := max((len(part.bars) for part in self.parts), default=0)):
            raise InputError("there is no part in it, or no bar")
        across = ([p.bars[n] for p in self.parts if n < len(p.bars)] for n in range(count))
        self.edges = edges = [0.0, *accumulate(map(bar_length, across))]
        changes = [each for part in reversed(self.parts) for each in part.marks.tempos]
        self.tempos = tempo.tempos(in_beats(changes, edges))
        self.pedals = [part.marks.pedal(edges) for part in self.parts]
        shared = next((part.marks.swings for part in self.parts if part.marks.swings), [])
        for part in self.parts:
            _swing(part, part.marks.swings or shared, edges)
        self._count_gradual()

    def _count_gradual(self) -> None:
        """A word such as rit. is harmless where the tempos that follow spell it out."""
        beats = sorted(self.tempos)
        for bar, _, words in dict.fromkeys(m for part in self.parts for m in part.marks.gradual):
            two_bars = self.edges[bar : bar + 3]
            first, last = np.searchsorted(beats, [two_bars[0], two_bars[-1]], "right")
            leave_out("gradual changes of tempo", last - first < 2, words)

    def table(self, bars: Sequence[int]) -> tuple[NoteTable, list[Note]]:
        count = sum(len(p.bars[n].notes) for p in self.parts for n in bars if n < len(p.bars))
        limits.check(count, limits.NOTES, "notes, with any repeats,")
        route, tables, every = Route(bars, self.edges), list[dict[str, Array]](), list[Note]()
        paces = {0.0: 60 / self.tempos[0]} | {b: 60 / bpm for b, bpm in route.played(self.tempos)}
        names = distinct((part.name for part in self.parts), " ")
        for part, name, pedal in zip(self.parts, names, self.pedals, strict=True):
            every += (notes := _played(part, route))
            first, last = np.array([(n.start, n.start + n.length) for n in notes]).reshape(-1, 2).T
            start, held = _timed(notes, last, paces)
            duration = _timed(notes, _damped(last, pedal, route), paces)[1]
            in_hand = [part.instrument_of(note) for note in notes]
            doubles = len({note.drum < 0 for note in notes}) > 1 or len({*in_hand} - {""}) > 1
            tables.append(
                {
                    "start": start,
                    "duration": duration,
                    "signs": _signs(part.marks.signs(route), start, duration, paces),
                    "played_by": np.full(len(notes), name if doubles else ""),
                    "played_on": np.array(in_hand if doubles else [""] * len(notes), str),
                    "held": held,
                    "pitch": np.array([note.pitch for note in notes], float),
                    "rise": np.array([0.0 if n.goal is None else n.goal - n.pitch for n in notes]),
                    **{
                        key: np.array([getattr(note, key) for note in notes], int)
                        for key in ("step", "drum", "program")
                    },
                    "part": np.full(len(notes), name),
                    **part.marks.columns([note.element for note in notes], first, last, route),
                }
            )
        columns = {key: np.concatenate([each[key] for each in tables]) for key in tables[0]}
        layout = layout_of(paces, self._metres(route), self._marks(route))
        return NoteTable(columns, tempo=60 / paces[0], layout=layout), every

    def _metres(self, route: Route) -> Iterator[tuple[float, Metre]]:
        """A bar that is not as long as it says, such as an upbeat, gets a metre of its length."""
        bars = max((part.bars for part in self.parts), key=len)
        for bar, shift, _ in route.visits:
            if ticks := (self.edges[bar + 1] - self.edges[bar]) * QUARTER:
                yield self.edges[bar] + shift, _metre(bars[bar].signature, round(ticks))

    def _marks(self, route: Route) -> Iterator[tuple[float, str]]:
        """Each where it is first played."""
        shifts = {bar: shift for bar, shift, _ in reversed(route.visits)}
        found = {mark for part in self.parts for mark in part.marks.letters if mark[0] in shifts}
        return iter(
            sorted((self.edges[bar] + beat + shifts[bar], name) for bar, beat, name in found)
        )


def read(score: Element) -> tuple[NoteTable, list[Element]]:
    """The notes from the first bar to the last, with no repeat played; and each one's <note>."""
    music, parts = _Score(score), [part.findall("measure") for part in score.iterfind("part")]
    bars, order = max(parts, key=len), repeats.order(parts)
    played, notes = music.table(order or range(len(bars)))
    straight = played
    if order and order != list(range(len(bars))):
        with hushed(), omissions(""):  # They have been counted.
            straight, notes = music.table(range(len(bars)))
    title = score.findtext("work/work-title") or score.findtext("movement-title") or ""
    composer = score.findtext("identification/creator[@type='composer']", "")
    title, composer = (" ".join(text.split()) for text in (title, composer))

    def headed(table: NoteTable) -> NoteTable:
        layout = replace(table.layout, title=title, composer=composer)
        return replace(table, title=layout.title, layout=layout)

    table = replace(
        headed(straight),
        played=None if played is straight else headed(played),
        places=lambda n: f"bar {bars[notes[n].bar].get('number', notes[n].bar + 1)}",
    )
    return table, [note.element for note in notes]

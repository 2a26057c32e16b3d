"""`xencs instrument`: notes for your own instrument, with a stream for each p-field."""

import re
from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import zip_longest
from typing import Annotated, Any

import numpy as np

from xencs.base import kinds, limits
from xencs.base.arrays import Array, Columns
from xencs.base.errors import InputError, about, warn
from xencs.base.kinds import Kind
from xencs.base.omissions import omissions
from xencs.composing.notes import DURATION
from xencs.composing.recipe import Recipe, param
from xencs.formats.orchestra.orc import ORC, Instr, Orc
from xencs.models.instrument import driving
from xencs.models.instrument.fields import FIELDS, Column, Field, values
from xencs.models.instrument.wiring import Wiring
from xencs.score import Listing, Part, Score
from xencs.score.figure import Figure, Lanes, Plot, Plots, Spectrogram
from xencs.theory.chance import Chance
from xencs.theory.pitch import hertz, midi_number
from xencs.theory.streams.core import Draw, Stream
from xencs.theory.streams.parameter import DENSITY, succession, varying

TIME = varying(0.0005, limits.SECONDS, "TIME", " s")
_NAME = Kind(str, "NAME", schema={"type": ["string", "integer"]})


def _typical(notes: list[tuple[str, ...]], count: int) -> dict[str, Array]:
    """The fields of an orchestra's own notes, in turn."""
    fields = {}
    for number, column in enumerate(zip_longest(*(note[1:] for note in notes), fillvalue="0"), 4):
        words = [field.strip('"') for field in column if field.startswith('"')]
        fields[f"p{number}"] = np.resize(
            np.array(words) if words else np.array(column, float), count
        )
    return fields


class Instrument(Recipe):
    """Notes for your own Csound instrument, with a stream for each p-field."""

    model = "instrument"
    positional = "orc"
    examples = (
        "xencs instrument old.orc",
        'xencs instrument pluck.orc --density 8 --fields "amplitude=0.2, frequency=walk(C3,C6)"',
        'xencs instrument bells.orc --instr 2 --pace "widths(3@0|4@0, 0.2)" --always Reverb',
    )

    orc: Annotated[Orc, ORC] = param(..., "your .orc or .csd; xencs orchestra lists what it has")
    instr: Annotated[str | None, _NAME] = param(None, "the one to play; else the first", "Notes")
    duration: Annotated[float, DURATION] = param(20, "length, before the last notes end", "Notes")
    pace: Annotated[Stream, TIME] = param(0.25, "from one note's start to the next", "Notes")
    density: Annotated[Stream | None, DENSITY] = param(
        None, "or notes a second, by chance", "Notes"
    )
    note_length: Annotated[Stream | None, TIME] = param(
        None, "p3; else until the next note", "Notes"
    )
    notes: Annotated[Any | None, driving.NOTES] = param(
        None, "or the notes of a file, or in a piece of layer(NAME)", "Notes"
    )
    fields: Annotated[Mapping[str, Field] | None, FIELDS] = param(
        None,
        "p4 onwards; else as in its own score. Pitches come as Hz, or as MIDI numbers in a "
        "field named pitch",
        "Notes",
    )
    always: Annotated[tuple[str, ...] | None, kinds.several(_NAME, 20)] = param(
        None, "instruments that run throughout, such as a reverb; else those that it needs", "Sound"
    )
    tail: Annotated[float, kinds.seconds(0, 600)] = param(
        1, "after the last note's end; longer if it still rings", "Sound"
    )
    full_scale: Annotated[float | None, kinds.real(1e-6, 2**31)] = param(
        None, "its 0dbfs, if it sets none: 1 or 32768; else found by a trial", "Sound"
    )

    def __init__(self, /, *given: Any, **settings: Any) -> None:
        """Notes that take their fields from the orchestra's score take their lengths too."""
        super().__init__(*given, **settings)
        is_timed = self.model_fields_set & {"pace", "density", "note_length", "notes"}
        lengths = [abs(float(note[0])) for note in self._examples() if '"' not in note[0]]
        if not is_timed and (lengths := [min(each, 60) for each in lengths if each >= 0.01]):
            if self.orc.examples.has_tempo:
                warn("the notes' lengths are the score's beats, taken as seconds; else give a pace")
            pace = lengths[0] if len(set(lengths)) == 1 else lengths
            super().__init__(
                **{key: getattr(self, key) for key in self.model_fields_set}, pace=pace
            )

    @property
    def channels(self) -> int:
        return self.orc.channels

    @cached_property
    def _wiring(self) -> Wiring:
        return Wiring(self.orc)

    def _played(self) -> Instr:
        """Unless told: the first that can sound, or the first such in the score."""
        if self.instr:
            return self.orc.instr(self.instr)
        every = self.orc.instruments.values()
        first, *others = [each for each in every if self._wiring.can_sound(each.name)] or every
        needs_nothing = first.last_field < 4 and not self.orc.examples.tables(first.name)
        if self.fields or (needs_nothing and re.search(r"\bout", first.body)):
            return first
        return next((i for i in (first, *others) if self.orc.examples.notes(i.name)), first)

    def _examples(self) -> list[tuple[str, ...]]:
        """The notes of its own score, if they are needed."""
        played = self._played()
        notes = [] if self.fields or self.notes else self.orc.examples.notes(played.name)
        reads_fields = played.last_field > 3 or re.search(r"\b(passign|pindex|p\()", played.body)
        return notes if reads_fields else []

    def check(self) -> None:
        if not self.notes and any(isinstance(f, Column) for f in (self.fields or {}).values()):
            raise InputError("a column such as frequency needs notes to come from", key="fields")
        if self.notes and (timed := self.changed().keys() & {"pace", "density", "duration"}):
            raise InputError("has no meaning where the notes are given", key=min(timed))
        own = self.orc.header.get("0dbfs")
        if own and self.full_scale:
            raise InputError(f"the orchestra sets its own, 0dbfs = {own}", key="full_scale")
        for key, names in (("instr", [self.instr]), ("always", self.always or ())):
            with about(key):
                for name in filter(None, names):
                    self.orc.instr(name)

    def _timed(self, draw: Draw) -> Columns:
        gaps, pace = draw.chance.child("gaps"), self.density or self.pace
        read = (DENSITY if self.density else TIME).open(pace, draw, "step")
        steps = (lambda times: gaps.exponential(len(times)) / read(times)) if self.density else read
        start, span = succession(steps, pace.is_timed, until=self.duration)
        return {"start": start, "duration": span}

    def _standing(self, played: Instr) -> Iterator[Part]:
        """One that shapes itself by p3 ends with the tail. Any other goes on while notes ring."""
        names = [
            self.orc.instr(name).name for name in self.always or self._wiring.needed(played.name)
        ]
        with omissions(f"instr {played.name}"):
            self._wiring.leave_out_rest(played.name, set(names))
        for instr in map(self.orc.instr, names):
            lingers = not instr.uses_duration
            for note in self._wiring.running_notes(instr.name):
                fields = _typical([("0", *note)], 1)
                yield Part(
                    instr.name, instr.name, fields, tuple(fields), standing=True, lingers=lingers
                )

    def compose(self, chance: Chance) -> Score:
        given = driving.columns(self.notes, chance) if self.notes else None
        length = float((given["start"] + given["duration"]).max()) if given else self.duration
        draw = Draw(chance, length)
        given = given or self._timed(draw)
        start, span = given["start"], given["duration"]
        if self.note_length:
            span = TIME.open(self.note_length, draw, "length")(start)
        usual = {name: Column(name) for name in ("amplitude", "frequency") if self.notes}
        fields = {name: values(f, name, draw, given) for name, f in (self.fields or usual).items()}
        fields = fields or _typical(self._examples(), len(start))
        heard = (
            hertz(fields["pitch"])
            if "pitch" in fields
            else given.get("frequency", np.zeros(len(start)))
        )
        notes = {
            "start": start,
            "duration": span,
            "frequency": heard,
            "amplitude": np.ones(len(start)),
        }
        notes |= {"pitch": midi_number(fields["frequency"])} if "frequency" in fields else {}
        played = self._played()
        name = f"Instr{played.name}" if played.name.isdigit() else played.name
        if (last := played.last_field) > 3 + len(fields) and not self._examples():
            warn(f"instr {played.name} reads p{last}, but the fields end at p{3 + len(fields)}")
        standing = list(self._standing(played))
        always = {"always": list(dict.fromkeys(each.name for each in standing))} if standing else {}
        numbers = {key: column for key, column in fields.items() if column.dtype.kind == "f"}
        plots = [Plot(key, [("", start, column)], "seconds") for key, column in numbers.items()]
        part = Part(name, played.name, notes | fields, tuple(fields))
        return Score(
            name,
            self.sr,
            round(float((start + span).max()) + self.tail + 0.005, 2),
            self.channels,
            self.orc.program((part, *standing), played, self.sr, self.full_scale),
            Listing((part,)),
            length=length,
            facts={"notes": len(start)} | ({} if self.always else always),
            figure=Figure(
                Lanes([(name, start, start + span)]),
                Spectrogram(),
                *(Plots(plots[at : at + 3]) for at in range(0, min(len(plots), 9), 3)),
            ),
        )

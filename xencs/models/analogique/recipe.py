"""The parameters of `xencs analogique`, and how they become a Score."""

from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING, Annotated, Any, ClassVar

import numpy as np

from xencs.base import kinds, limits
from xencs.base.arrays import Floats
from xencs.base.errors import InputError, quote
from xencs.base.kinds import Kind
from xencs.composing.clips import CLIPS, Clips
from xencs.composing.groups import SCORE, SPACE
from xencs.composing.notes import Played, roll
from xencs.composing.places import Places
from xencs.composing.recipe import param
from xencs.composing.tuned import Tuned
from xencs.formats.endings import SOUND
from xencs.models.analogique import opcode
from xencs.models.analogique.cloud import WINDOWS, Cloud
from xencs.models.analogique.matrix import Matrix
from xencs.models.analogique.protocols import (
    STRINGS_SCREEN,
    TAPE,
    XENAKIS,
    Stage,
    read_letters,
    read_plan,
    unfold,
)
from xencs.models.analogique.screens import Screens
from xencs.score import Score
from xencs.score.figure import Figure, Panel, Spectrogram
from xencs.score.timbres import TIMBRE
from xencs.theory.chance import Chance
from xencs.theory.streams.core import Draw, Stream
from xencs.theory.streams.parameter import LEVELS, succession, varying


def _letter(value: Any) -> str:
    letter = kinds.text(value).strip().upper()
    if len(letter) != 1:
        raise InputError(f"{quote(value)} is not one screen's letter")
    return letter


if TYPE_CHECKING:
    from xencs.composing.staging import Stager
    from xencs.models.analogique.poisson import Grains

Stages = list[tuple[str, str]]
LENGTH = varying(0.01, 60, "TIME", " s")
PLAN = Kind(read_plan, "PLAN", lambda plan: " ".join(map(str, plan)))
MATRIX = Kind(Matrix.read, "FILE", Matrix.stored, {"type": ["string", "array"]})
SCREENS = Kind(Screens.read, "FILE", Screens.stored, {"type": ["string", "object"]})
RECORDING = replace(CLIPS, metavar="FILE")


def _panels(cloud: Cloud, stages: list[tuple[str, str]]) -> list[Panel]:
    from xencs.models.analogique import picture

    strips = picture.strips("screen", cloud.starts / cloud.sr, cloud.ends / cloud.sr, stages)
    return [*strips, Spectrogram(), picture.grids(cloud.screens)]


class Analogique(Tuned, Played):
    """Screens of sine grains or of strings, chained by Xenakis's matrix of transitions."""

    model = "analogique"
    _boost: ClassVar[float] = 1.35
    examples = (
        "xencs analogique --screens 30",
        "xencs analogique --protocol tape --grains poisson -o tape.wav -o tape.png",
        'xencs analogique --part both --plan "E:20 P0A:6 P1C" -o ab.wav -o a.mid',
    )
    presets: ClassVar = {
        "tape": ("the tape's first 30 screens, as the paper reads them", {"protocol": TAPE}),
        "plan": ("Xenakis's ten protocols", {"plan": XENAKIS}),
        "strings": ("one protocol of Analogique A", {"part": "a", "channels": 2}),
        "a-et-b": (
            "the whole plan, for strings and tape",
            {"plan": XENAKIS, "part": "both", "grains": "poisson", "channels": 2},
        ),
    }

    screens: Annotated[int | None, kinds.whole(1, limits.SCREENS)] = param(
        None, "screens in a protocol; 30, or as many as --protocol has", "Protocol"
    )
    start: Annotated[str, Kind(_letter, "LETTER")] = param("A", "the first screen", "Protocol")
    protocol: Annotated[str | None, Kind(read_letters, "LETTERS")] = param(
        None, 'play these screens, or "tape"; repeats to fill --screens', "Protocol"
    )
    plan: Annotated[tuple[Stage, ...] | None, PLAN] = param(
        None, 'protocols in turn, such as "E:30 P0A P1C", or "xenakis"', "Protocol"
    )
    matrix: Annotated[Matrix | None, MATRIX] = param(
        None, "your own transition matrix, in CSV or TOML", "Protocol"
    )
    screen_table: Annotated[Screens | None, SCREENS] = param(
        None, "your own regions and screens, in TOML", "Protocol"
    )
    screen_length: Annotated[Stream | None, LENGTH] = param(
        None, "0.5 s for grains, 1.11 s for strings", "Protocol"
    )
    part: Annotated[str, kinds.choice("a", "b", "both")] = param("b", "strings, or grains", "Sound")
    timbre: Annotated[tuple[str, ...], kinds.several(TIMBRE)] = param(
        "arco,pizzicato,legno", "the strings' techniques", "Sound"
    )
    grains: Annotated[str | None, kinds.choice("opcode", "poisson", "tape", "recording")] = param(
        None, "opcode, unless a scale, a place or your sounds call for another", "Sound"
    )
    tapes: Annotated[Clips | None, CLIPS] = param(None, "your own sounds, low to high", "Sound")
    grain_length: Annotated[float, kinds.seconds(0.001, 1)] = param(
        0.04, "length of a grain", "Sound"
    )
    window: Annotated[str, kinds.choice(*WINDOWS)] = param("sinc", "a grain's envelope", "Sound")
    reverb: Annotated[float, kinds.FRACTION] = param(
        0.2, "the room's share of the strings", "Sound"
    )
    recording: Annotated[Clips | None, RECORDING] = param(
        None, "one sound file to cut the grains from", "Sound"
    )
    position: Annotated[Stream | None, LEVELS] = param(
        None, "where in the recording; line(0, 1) if not given", "Sound"
    )
    fit: Annotated[str | None, kinds.choice("filter", "transpose")] = param(
        None, "how its grains reach their regions; filter if not given", "Sound"
    )
    places: Annotated[str, kinds.choice("grains", "cells")] = param(
        "grains", "which of them each have a place of their own", SPACE
    )

    def formats(self) -> tuple[str, ...]:
        return SOUND if self.part == "b" else super().formats()

    def fewest_notes(self) -> float:
        return 14 * sum(stage.count or self._each() for stage in self._plan())

    def idle(self) -> dict[str, str]:
        written = [key for key in self.model_fields if self.group(key) == SCORE]
        of_strings = dict.fromkeys(("timbre", "reverb", *written), "the strings, part a or both")
        of_grains = dict.fromkeys(("grains", "tapes", "grain_length", "window"), "part b or both")
        is_drawn = self.hall and self._mode() in ("poisson", "recording") and self.part != "a"
        of_places = {} if is_drawn else {"places": "poisson grains, and speakers or an azimuth"}
        return super().idle() | of_places | {"a": of_grains, "b": of_strings}.get(self.part, {})

    def _mode(self) -> str:
        if self.recording:
            return self.grains or "recording"
        usual = "poisson" if self.scale or self.hall else "opcode"
        return self.grains or ("tape" if self.tapes else usual)

    def _length(self, part: str) -> Stream:
        return self.screen_length or Stream.read(0.5 if part == "b" else STRINGS_SCREEN)

    def _table(self) -> Screens:
        return self.screen_table or Screens.xenakis()

    def _plan(self) -> tuple[Stage, ...]:
        return self.plan or (Stage("E"),)

    def _each(self) -> int:
        return self.screens or (len(self.protocol) if self.protocol else 30)

    def _check_recording(self) -> None:
        if not self.recording:
            if self.grains == "recording":
                raise InputError("these grains need a sound file to be cut from", key="recording")
            for key in ("position", "fit"):
                if getattr(self, key) is not None:
                    raise InputError("is only for the grains of a recording", key=key)
            return
        if self.tapes:
            raise InputError("give either a recording or tapes, not both", key="recording")
        if self._mode() != "recording":
            raise InputError(f"{self.grains} grains are not cut from a recording", key="grains")
        if self.part == "a":
            raise InputError("the strings play no recording; choose b or both", key="part")
        if (count := len(self.recording.clips)) > 1:
            raise InputError(f"this folder holds {count} sounds; name one", key="recording")
        if self.scale and self.fit != "transpose":
            raise InputError("filtered grains cannot be tuned; choose transpose", key="fit")

    def check(self) -> None:
        table = self._table()
        self._check_recording()
        if self.scale and self._mode() not in ("poisson", "recording"):
            raise InputError("only poisson grains can be tuned to a scale", key="grains")
        if self.tapes and self._mode() != "tape":
            raise InputError("only tape grains are cut from tapes", key="grains")
        if self.part != "b" and len(table.letters) > 8:
            raise InputError("the strings have only the screens A to H", key="part")
        if self.protocol and self.plan:
            raise InputError("give either a plan or a protocol, not both", key="plan")
        planned = "".join(stage.screen for stage in self._plan())
        for key, used in (("start", self.start), ("protocol", self.protocol), ("plan", planned)):
            if unknown := set(used or "") - set(table.letters):
                cure = f"choose from A to {table.letters[-1]}"
                raise InputError(f"there is no screen {quote(min(unknown))}; {cure}", key=key)
        size = len((self.matrix or Matrix.xenakis()).rows)
        if size != len(table.letters) and not self.protocol:
            cause = f"the matrix is {size} by {size}, but there are {len(table.letters)} screens"
            raise InputError(cause, key="matrix")
        top = max((cell.frequency for cells in table.cells.values() for cell in cells), default=1)
        if self.part != "a" and self.sr <= 2 * (highest := table.frequency[top - 1][1]):
            raise InputError(
                f"{self.sr} is too low for frequency region {top}, which reaches {highest:g} Hz; "
                f"use more than {2 * highest:g}",
                key="sr",
            )
        count = sum(stage.count or self._each() for stage in self._plan())
        limits.check(count, limits.SCREENS, "screens", key="screens")
        seconds = count * (self._length(self.part).constant() or 0)
        limits.check(seconds, limits.SECONDS, "seconds", key="screens")
        rate = max(map(table.rate, table.letters))
        limits.check(rate, self.sr / 4, "grains a second in one screen", key="screen_table")
        limits.check(rate * seconds, limits.GRAINS, "grains", key="screens")

    def _stages(self, chance: Chance) -> Stages:
        """Each protocol's name and letters."""
        if self.protocol:
            return [("", (self.protocol * -(-self._each() // len(self.protocol)))[: self._each()])]
        matrix = self.matrix or Matrix.xenakis()
        protocols = unfold(self._plan(), matrix, self.start, self._each(), chance)
        return [(stage.name, each) for stage, each in zip(self._plan(), protocols, strict=True)]

    def _lengths(self, part: str, count: int, chance: Chance) -> Floats:
        """In whole samples. A stream that follows the clock spans the usual length."""
        stream, usual = self._length(part), 0.5 if part == "b" else STRINGS_SCREEN
        read = LENGTH.open(stream, Draw(chance, usual * count), "lengths", part)
        lengths = succession(read, stream.is_timed, count=count, what="screens")[1]
        limits.check(lengths.sum(), limits.SECONDS, "seconds", key="screens")
        return np.rint(lengths * self.sr)

    def _staged(self, grains: "Grains", _: Score, places: Places) -> Score:
        """Grains that all keep to one path go into the hall as one sound."""
        from xencs.composing.staging import as_a_whole

        by_cell = self.places == "cells"
        if places.is_point and not places.is_drawn and not by_cell:
            return as_a_whole(self._sound(replace(grains, channels=1)), places)
        placed = replace(grains, by_cell=by_cell).in_hall(places)
        return places.heard(self._sound(placed))

    def _sound(self, grains: "Grains") -> Score:
        from xencs.models.analogique import poisson

        cloud = grains.cloud
        if not self.recording:
            return poisson.sound(grains)
        from xencs.models.analogique import granulate

        rates = cloud.cell_table()[1].sum(axis=1)[cloud.states()]
        expected = float(rates @ (cloud.ends - cloud.starts)) / self.sr
        limits.check(expected, limits.NOTES, "grains of a recording", key="screens")
        draw = Draw(grains.chance, cloud.ends[-1] / self.sr)
        position = LEVELS.open(self.position or Stream.read("line(0, 1)"), draw, "position")
        return granulate.sound(grains, self.recording.clips[0], position, self.fit == "transpose")

    def _grains(self, chance: Chance, entries: list[int]) -> "tuple[Score, Stager | None]":
        """With its own way into a hall, if it has one.

        `entries` are samples before which the protocols may not start.
        """
        stages = self._stages(chance.child("protocol"))
        protocol = "".join(letters for _, letters in stages)
        lengths = self._lengths("b", len(protocol), chance).astype(np.int64)
        starts, first = np.cumsum(lengths) - lengths, 0
        for entry, (_, letters) in zip(entries, stages, strict=False):
            starts[first:] += max(0, entry - starts[first])
            first += len(letters)
        table, own = self._table(), chance.child("grains")
        cloud = Cloud(
            table, protocol, starts, starts + lengths, self.sr, self.grain_length, self.window
        )
        stage = None
        if self._mode() == "opcode":
            score = opcode.sound(cloud, self.channels, own)
        elif self._mode() == "tape":
            from xencs.models.analogique import tape

            score = tape.sound(cloud, self.channels, self.tapes, own)
        else:
            from xencs.models.analogique import poisson

            tune = self.tune if self.scale else None
            grains = poisson.Grains(cloud, self.channels, self.spread, own, tune)
            # For a hall only the length is wanted yet, so a recording is not cut up twice.
            score = poisson.sound(grains) if self.hall else self._sound(grains)
            stage = partial(self._staged, grains)
        figure, length = partial(_panels, cloud, stages), cloud.ends[-1] / self.sr
        return replace(score, length=length, facts={"protocol": protocol}, figure=figure), stage

    def compose(self, chance: Chance) -> Score:
        if self.part == "b":
            b, stage = self._grains(chance, [])
            return self.in_hall(b, chance, stage)
        from xencs.composing.mix import mixed, plain_track
        from xencs.composing.staged_notes import staged
        from xencs.composing.staging import track_by_track
        from xencs.models.analogique import picture, strings

        stages = self._stages(chance.child("protocol of the strings"))
        protocol = "".join(letters for _, letters in stages)
        edges = np.cumsum([0, *self._lengths("a", len(protocol), chance)]) / self.sr
        is_steady = self._length("a").constant() is not None
        lines = strings.lines(protocol, edges, self.timbre, is_steady, chance.child("strings"))
        above = picture.strips("strings", edges[:-1], edges[1:], stages)
        a = self.perform(
            "Analogique A",
            [replace(line, pitch=self.tune(np.asarray(line.pitch))) for line in lines],
            chance,
            length=float(edges[-1]),
            tempo=((0.0, 120 / float(edges[1])),),
            facts={"protocol": protocol},
            above=above,
        )
        if self.part == "a":
            return a
        # The tape enters halfway through each of the strings' protocols, to the nearest 10 ms.
        marks = edges[np.cumsum([0] + [len(letters) for _, letters in stages])]
        entries = [round(round((x + y) / 2, 2) * self.sr) for x, y in pairwise(marks)]
        b, stage = self._grains(chance, entries)
        both = replace(
            mixed("Analogique A et B", [plain_track("A", a), plain_track("B", b, 0.5)], a.channels),
            facts={**a.facts, **b.facts, "strings": protocol},
            figure=Figure(*above, roll(a.parts), *b.figure()[-3:-1]),
        )
        return self.in_hall(both, chance, partial(track_by_track, [staged, stage or staged]))

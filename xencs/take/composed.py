"""A recipe on its way to a score, a .csd and sound."""

import hashlib
import textwrap
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from xencs.base.arrays import Floats
from xencs.base.errors import hushed, warn
from xencs.base.files import slug
from xencs.composing.recipe import Recipe
from xencs.csound import engines
from xencs.csound.clock import Clock
from xencs.csound.writer import Writer
from xencs.piece import stored
from xencs.score import Score
from xencs.score.figure import Panel, Spectrogram
from xencs.score.sound import Sound
from xencs.take.exporting import Export, exported, of_passage, of_sound, untried, why_not_live
from xencs.take.mix import Mix, most_frames
from xencs.take.music import Means, Music, frames_of, passage_name
from xencs.take.scratch import in_scratch
from xencs.take.stems.stem import Crew, Stem

if TYPE_CHECKING:
    from xencs.effects.binaural import Ears
    from xencs.formats.notation import Page

_LONG = 100
"""Seconds."""


class Composed(Music):
    def __init__(self, recipe: Recipe, means: Means, name: str = "") -> None:
        super().__init__(means)
        self.given, self.formats, self.passage = recipe, recipe.formats(), recipe.passage
        stem = f"{slug(name or recipe.name)}-{str(recipe.seed)[:60]}"
        self.name = stem + passage_name(self.passage)

    @cached_property
    def written(self) -> Score:
        """The score as it was composed, which needs no engine."""
        return self.given.score()

    @cached_property
    def _settled(self) -> tuple[Recipe, Score]:
        if not any(score.orchestra.program for score in self.written.scores()):
            return self.given, self.written
        from xencs.take.full_scale import settled

        return settled(self.given, self.written, self.workshop)

    @property
    def recipe(self) -> Recipe:
        return self._settled[0] if "_settled" in self.__dict__ else self.given

    @property
    def score(self) -> Score:
        """Ready to be played."""
        return self._settled[1]

    @property
    def title(self) -> str:
        return f"{self.written.title}, seed {self.given.seed}"

    @property
    def sr(self) -> int:
        return self.given.sr

    @property
    def duration(self) -> float:
        if self.has_sound:
            return self.sound.duration
        frames = self.written.frames
        if self.passage:
            frames = min(
                frames, len(frames_of(self.passage, most_frames(self.written, frames), self.sr))
            )
        return frames / self.sr

    @property
    def channels(self) -> int:
        return self.hall.outputs if self.hall else self.written.channels

    def whole(self) -> "Composed | None":
        parts = self.given.changed().keys() & {"from", "to", "solo"}
        if not parts:
            return None
        music = Composed(self.given.with_(**dict.fromkeys(parts)), self.means)
        music.workshop = self.workshop
        with hushed():
            _ = music.written
        return music

    def facts(self) -> dict[str, Any]:
        score = self.score if "_settled" in self.__dict__ else self.written
        return {"model": self.given.model, "seed": self.given.seed, **score.facts}

    def panels(self) -> Sequence[Panel]:
        return self.written.figure() or [Spectrogram()]

    def stamp(self) -> str:
        return stored.stamp(self._settled[0])

    @cached_property
    def page(self) -> "Page":
        from xencs.formats.notation import Page

        return Page(self.written)

    @cached_property
    def writer(self) -> Writer:
        return Writer(self.scratch.folder, slug(self.given.model))

    def _must_go_untried(self) -> bool:
        """A composer's orchestra alone can be written out even where there is no engine."""
        is_plain = (
            self.written.orchestra.program and self.written.gain == 1 and not self.is_levelled
        )
        return bool(is_plain) and not engines.is_there(self.engine)

    @cached_property
    def script(self) -> Export:
        with in_scratch():
            if self.passage:
                return self.writer.whole(of_passage(self.score, self.sound, self.scratch))
            if why_not_live(self.written):
                return self.writer.whole(of_sound(self.score, self.sound, self.scratch))
            if self._must_go_untried():
                warn(
                    "with no Csound to try it, the .csd ends with its tail, and 0dbfs is 1 if unset"
                )
                return untried(self.written)
            score = replace(self.score, gain=self.score.gain * self.level.gain)
            return exported(score, self.writer, self.scratch, lambda: self.workshop)

    @cached_property
    def csd(self) -> Path:
        path = self.scratch.new(".csd")
        with in_scratch():
            self.write_csound(path, ".csd")
        return path

    def write_csound(self, path: Path, ending: str) -> None:
        script = self.script
        command = self.recipe.command() or "xencs render, from the recipe at the end of the file"
        heading = [f"{self.title[:200]}: {script.score.duration:g} seconds.", "", "Made by"]
        heading += textwrap.wrap(command, 400, initial_indent="  ", subsequent_indent="    ")
        checksum = hashlib.sha256()
        with path.open("wb") as file:
            for text in script.text(ending, heading):
                checksum.update(data := text.encode())
                file.write(data)
            mark = checksum.hexdigest()[:16]
            end = stored.seal(mark) if ending == ".sco" else stored.footer(self.recipe, mark)
            file.write(end.encode())

    def _ears(self) -> "Ears | None":
        if not (hall := self.given.hall) or not hall.is_binaural:
            return None
        from xencs.effects.binaural import Ears

        return Ears(hall, self.sr)

    def perform(self, record: Callable[[Iterable[Floats], int], Sound]) -> Sound:
        ears = self._ears()
        clock = Clock.of(self.score)
        span = frames_of(self.passage, frames := most_frames(self.score, clock.frames), clock.sr)
        self.scratch.check_room(4 * min(len(span), clock.frames) * self.given.channel_count)
        mixed = ears.needs(span, frames) if ears else span
        mix = Mix(self.score, clock, mixed, self.writer, self.workshop)

        def turn(entry: tuple[int, Stem]) -> tuple[int, int]:
            """In the order of need; but a long stem that is begun last would hold up the end."""
            start, stem = entry
            is_long = stem.frames > _LONG * clock.sr and not self.is_awaited
            return -stem.frames if is_long else 0, start

        with Crew(stem for _, stem in sorted(mix.stems(), key=turn)):
            return record(ears.hear(mix.blocks(), span) if ears else mix.blocks(), clock.sr)

    def alone(self, layer: str) -> "Composed":
        """One layer of a piece, from the same score and stems."""
        music = _Layer(self._settled[0].with_(solo=[layer]), replace(self.means, progress=None))
        music._settled = music.given, self.score.alone([layer])
        music.written, music.level = music.score, self.level
        music.writer, music.workshop = self.writer, self.workshop
        return music


class _Layer(Composed):
    def _judge(self, peak: float) -> None:
        """A layer may well be silent in a passage."""
        if peak:
            super()._judge(peak)

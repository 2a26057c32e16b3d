"""A recipe on its way to a score, a .csd and sound."""

import hashlib
import textwrap
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from xencs.base.arrays import Floats
from xencs.base.curves import Curve
from xencs.base.errors import RenderError, hushed, warn
from xencs.base.files import slug
from xencs.base.inputs import file_digest, note_digests
from xencs.base.scratch import in_scratch
from xencs.composing.clips import rendering_by
from xencs.composing.recipe import Recipe
from xencs.csound import engines
from xencs.csound.clock import Clock
from xencs.piece import stored
from xencs.score import Score
from xencs.score.figure import Moments, Panel, Spectrogram
from xencs.score.hall import Hall
from xencs.score.sound import Sound, rms_of
from xencs.take import exporting
from xencs.take.mix import Signal, samples_of
from xencs.take.music import SILENT, Means, Music, frames_of, passage_name
from xencs.take.sources import most_frames
from xencs.take.stems.stem import Crew, Stem

if TYPE_CHECKING:
    from xencs.composing.playable.problems import Problem
    from xencs.effects.binaural import Ears
    from xencs.formats.notation.document import Book, Page

_LONG = 100
"""Seconds from which a stem is begun before its turn."""


class Composed(Music):
    def __init__(
        self, recipe: Recipe, means: Means, name: str = "", written: Score | None = None
    ) -> None:
        """`written` is the recipe's score, if that has been composed already."""
        super().__init__(recipe, means)
        self.formats = recipe.formats()
        seeded = f"{slug(name or recipe.name)}-{str(recipe.seed)[:60]}"
        self._only: str | None = getattr(recipe, "only", None)
        self.name = seeded + passage_name(recipe) + (f"-{self._only}" if self._only else "")
        self.recipe = recipe
        """As it was given; and once `score` is there, with what a trial had to find."""
        self._written = written
        self._playable: Score | None = None
        self._notation: Page | None = None
        self._export: exporting.Export | None = None

    @property
    def written(self) -> Score:
        """The score as it was composed, which needs no engine unless it cuts up a layer's sound."""
        self._written = self._written or self._composed(self.given)
        return self._written

    def _composed(self, recipe: Recipe) -> Score:
        with rendering_by(lambda score: samples_of(score, self.workshop)):
            return recipe.score()

    @property
    def score(self) -> Score:
        """Ready to be played."""
        if not self._playable and self.written.has_program:
            from xencs.take.full_scale import with_full_scales

            self.recipe, self._playable = with_full_scales(self.given, self.written, self.workshop)
        return self._playable or self.written

    @property
    def passage(self) -> tuple[float, float] | None:
        """A click is made for its passage alone, so all of its sound is wanted."""
        if self._only == "click":
            return None
        return self.written.listing.passage if self.given.names_a_moment else self.given.passage

    @property
    def hall(self) -> Hall | None:
        return None if self._only == "click" else self.given.hall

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
        parts = self.given.changed().keys() & {"from", "to", "solo", "only"}
        if not parts or self._only == "click":
            return None
        recipe = self.given.with_(**dict.fromkeys(parts))
        with hushed():
            written = self._composed(recipe) if parts & {"solo", "only"} else self.written
        music = Composed(recipe, self.means, written=written)
        music._workshop = self.workshop
        return music

    @property
    def is_closed(self) -> bool:
        return all(own.is_closed for each in self.written.all_needed() for own in each.programs)

    def facts(self) -> dict[str, Any]:
        score = self._playable or self.written
        return {"model": self.given.model, "seed": self.given.seed, **score.facts}

    def panels(self) -> Sequence[Panel]:
        marks = self.written.listing.layout.marks if self._only != "click" else None
        return [*(self.written.figure() or [Spectrogram()]), *([Moments(marks)] if marks else [])]

    def stamp(self) -> str:
        _ = self.score
        return stored.stamp(self.recipe)

    @property
    def notation(self) -> "Page":
        from xencs.formats.notation import Page

        self._notation = self._notation or Page(self.written, self._tape_level())
        return self._notation

    @cached_property
    def books(self) -> "list[Book]":
        """The score, and then any parts."""
        has_parts = self.written.listing.layout.with_parts
        return [self.notation.score(), *(self.notation.books() if has_parts else ())]

    @cached_property
    def pdfs(self) -> list[bytes]:
        """Of the books, which are engraved side by side."""
        from xencs.formats.engraving import pdf

        return pdf.engraved(self.books)

    @cached_property
    def problems(self) -> "list[Problem]":
        from xencs.composing.playable.problems import problems

        return problems(self.written.listing)

    def _tape_level(self) -> Curve | None:
        """It takes a render of the tape, whose stems the cache keeps for the mix."""
        if not self.written.listing.tapes() or not engines.is_there(self.engine):
            return None
        try:
            with hushed():
                recipe = self.given.with_(only="tape", loudness=None, ceiling=None)
                with closing(Composed(recipe, replace(self.means, progress=None))) as tape:
                    return rms_of(tape.sound).later(self.written.listing.first)
        except RenderError as error:
            warn(f"the tape line shows only the faders, as the tape cannot be rendered: {error}")
            return None

    def _exported(self) -> exporting.Export:
        title, workshop = self.written.title, self.workshop
        if self.passage:
            why = "Csound can only start at the beginning, and this is a passage of a longer take."
            return exporting.of_sound(title, self.sound, workshop, "passage", why)
        if why := exporting.why_mixed_beforehand(self.written):
            return exporting.of_sound(title, self.sound, workshop, "mix", why)
        is_bare = exporting.is_bare_program(self.written) and not self.is_levelled
        if is_bare and not engines.is_there(self.engine):
            warn("with no Csound to try it, the .csd ends with its tail, and 0dbfs is 1 if unset")
            return exporting.untried(self.written)
        score, gain = self.score, self.level.gain
        if score.dry:
            return exporting.of_score(replace(score, level=score.level * gain), workshop)
        return exporting.of_score(replace(score, gain=score.gain * gain), workshop)

    @property
    def script(self) -> exporting.Export:
        with in_scratch():
            self._export = self._export or self._exported()
        note_digests(self.workshop.inputs.digests)
        return self._export

    def _make_csd(self) -> Path:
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
        if not (hall := self.hall) or not hall.is_binaural:
            return None
        from xencs.effects.binaural import Ears

        return Ears(hall, self.sr)

    def content_key(self) -> str:
        if self.score.has_program:
            return ""
        clock, hall = Clock.of(self.score), self.hall
        span = frames_of(self.passage, clock.frames, clock.sr)
        with in_scratch():
            sound = Signal.alone(self.score, span, self.workshop).key()
        return self.workshop.key(sound, file_digest(hall.sofa) if hall and hall.sofa else "")

    def perform(self, record: Callable[[Iterable[Floats], int], Sound]) -> Sound:
        ears, clock = self._ears(), Clock.of(self.score)
        span = frames_of(self.passage, frames := most_frames(self.score, clock.frames), clock.sr)
        self.scratch.check_room(4 * min(len(span), clock.frames) * self.given.channel_count)
        signal = Signal.alone(self.score, ears.needs(span, frames) if ears else span, self.workshop)

        def turn(entry: tuple[int, Stem]) -> tuple[int, int]:
            """In the order of need; but a long stem that is begun last would hold up the end."""
            start, stem = entry
            is_long = stem.frames > _LONG * clock.sr and not self.is_awaited
            return -stem.frames if is_long else 0, start

        with Crew(stem for _, stem in sorted(signal.stems(), key=turn)):
            return record(ears.hear(signal.whole(), span) if ears else signal.whole(), clock.sr)

    def alone(self, layer: str) -> "Composed":
        """One layer of a piece, from the same score and stems."""
        score, means = self.score.alone([layer]), replace(self.means, progress=None)
        music = _Layer(self.recipe.with_(solo=[layer]), means, written=score)
        music._playable, music._level, music._workshop = score, self.level, self.workshop
        return music

    def close(self) -> None:
        super().close()
        self._export = None


class _Layer(Composed):
    def _judge(self, peak: float) -> None:
        """A layer may well be silent in a passage."""
        if peak >= SILENT:
            super()._judge(peak)

    def close(self) -> None:
        """The workshop is the whole piece's, so only this layer's sound goes."""
        if self._sound:
            self._sound.reels[0].path.unlink()
        self._workshop = self._sound = None

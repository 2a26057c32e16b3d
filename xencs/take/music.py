"""What a take is made of, whether xencs composed it or not. Each thing is made when needed."""

import math
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import copy_context
from pathlib import Path
from typing import Any

import numpy as np

from xencs.base.arrays import Floats
from xencs.base.errors import InputError, RenderError, XencsError, quote, warn
from xencs.base.files import slug
from xencs.base.frozen import frozen
from xencs.base.inputs import note_digests
from xencs.base.scratch import Scratch, in_scratch
from xencs.composing.recipe import Recipe
from xencs.csound import engines
from xencs.effects.levelling import Level, Reading, find
from xencs.score.figure import Panel, Spectrogram
from xencs.score.hall import Hall
from xencs.score.sound import Sound, decibels
from xencs.take.recorder import Recorder
from xencs.take.stems.workshop import Workshop

Progress = Callable[[float], None]
"""Told the seconds of sound made so far."""
SILENT = 1e-9
"""Effects add a trace of noise, to keep their sums quick."""


@frozen
class Means:
    """How a take is rendered. None of it but the engine bears on the sound."""

    engine: str = "auto"
    progress: Progress | None = None
    cache: bool = True


def frames_of(passage: tuple[float, float] | None, frames: int, sr: int) -> range:
    """Those of a sound that lie in the passage."""
    first, last = passage or (0, math.inf)
    span = range(round(first * sr), round(min(last * sr, frames)))
    if not span:
        raise InputError(f"nothing is left from there: it ends at {frames / sr:g} s", key="from")
    return span


def passage_name(recipe: Recipe) -> str:
    """For the end of a file's name, so that a passage does not replace the whole."""
    if recipe.from_ is None and recipe.to is None:
        return ""
    edges = (recipe.from_ or 0, "end" if recipe.to is None else recipe.to)
    return "".join(f"-{slug(edge)}" if isinstance(edge, str) else f"-{edge:g}s" for edge in edges)


class Music(ABC):
    name: str
    """The default name of its files."""
    formats: Sequence[str]

    def __init__(self, given: Recipe, means: Means) -> None:
        self.given = given
        """What was asked for. Of a foreign file, only the keys that all recipes share."""
        self.means = means
        self.reported: dict[str, Any] = {}
        """What writers found, for the summary."""
        self.is_awaited = False
        """Whether someone is listening, so that the beginning is wanted first."""
        self._workshop: Workshop | None = None
        self._recorder: Recorder | None = None
        self._unlevelled: Sound | None = None
        self._level: Level | None = None
        self._sound: Sound | None = None
        self._csd: Path | None = None
        self._making_csd = threading.Lock()

    @property
    def passage(self) -> tuple[float, float] | None:
        """The seconds of the whole sound that are wanted, if not all are."""
        return self.given.passage

    @property
    def engine(self) -> str:
        return engines.choose(self.means.engine)

    @property
    def workshop(self) -> Workshop:
        if not self._workshop:
            name = slug(getattr(self.given, "model", ""))
            self._workshop = Workshop.open(self.means.engine, name, uses_cache=self.means.cache)
        return self._workshop

    @property
    def scratch(self) -> Scratch:
        return self.workshop.scratch

    @property
    def csd(self) -> Path:
        with self._making_csd:
            self._csd = self._csd or self._make_csd()
        return self._csd

    def begin_csd(self) -> None:
        """On another thread, while this one writes the finished sound."""

        def make() -> None:
            with suppress(XencsError):  # It is tried again when it is asked for, and fails there.
                _ = self.csd

        threading.Thread(target=copy_context().run, args=[make], daemon=True).start()

    @property
    @abstractmethod
    def title(self) -> str: ...

    @abstractmethod
    def _make_csd(self) -> Path: ...

    @abstractmethod
    def perform(self, record: Callable[[Iterable[Floats], int], Sound]) -> Sound:
        """Give `record` the blocks of sound and their rate."""

    @abstractmethod
    def facts(self) -> dict[str, Any]:
        """What the summary and --json report."""

    @abstractmethod
    def whole(self) -> "Music | None":
        """What it is a passage or some layers of, if it is. The two share a workshop."""

    @property
    def hall(self) -> Hall | None:
        return self.given.hall

    @property
    def channels(self) -> int:
        return self.sound.channels

    def panels(self) -> Sequence[Panel]:
        return [Spectrogram()]

    def stamp(self) -> str:
        """The text by which its audio can be made again."""
        return ""

    def content_key(self) -> str:
        """The same whenever its sound is, before any levelling; empty if that cannot be told."""
        return ""

    @property
    @abstractmethod
    def is_closed(self) -> bool:
        """Whether it depends on nothing but its recipe and the files that it is seen to read."""

    @property
    def has_sound(self) -> bool:
        return self._sound is not None

    @property
    def sr(self) -> int:
        return self.sound.sr

    @property
    def duration(self) -> float:
        return self.sound.duration

    def _told(self, blocks: Iterable[Floats], sr: int) -> Iterator[Floats]:
        frames = 0
        for block in blocks:
            frames += len(block)
            if self.means.progress:
                self.means.progress(frames / sr)
            yield block

    def _performed(self, recorder: Recorder) -> Sound:
        with in_scratch():
            return self.perform(lambda blocks, sr: recorder.record(self._told(blocks, sr), sr))

    @property
    def is_levelled(self) -> bool:
        return self.given.loudness is not None or self.given.ceiling is not None

    def _before_levelling(self) -> Sound:
        self._unlevelled = self._unlevelled or self._performed(Recorder(self.scratch.new(".raw")))
        return self._unlevelled

    def _metered(self) -> Reading:
        """It is kept in the cache, so that a passage does not wait for the whole a second time."""
        cache, key = self.workshop.cache, self.content_key()
        if key and (facts := cache.facts(key)):
            return Reading(np.array(facts["powers"]), facts["true_peak"])
        reading = Reading.of(self._before_levelling(), self.hall)
        if key:
            (nothing := self.scratch.new(".raw")).touch()
            cache.keep(key, nothing, reading._asdict() | {"powers": reading.powers.tolist()})
        return reading

    @property
    def level(self) -> Level:
        """It is found on the whole, so that a part is as loud as it is there."""
        if not self.is_levelled:
            return Level()
        if not self._level:
            whole = self.whole() or self
            self._level = find(whole._metered(), self.given.loudness, self.given.ceiling)
            if whole is not self:
                whole._drop_unlevelled()
            if self._level.shortfall:
                warn(self._level.shortfall)
            self.reported |= self._level.facts()
        return self._level

    def _drop_unlevelled(self) -> None:
        if self._unlevelled:
            self._unlevelled.reels[0].path.unlink()
        self._unlevelled = None

    def _levelled(self, recorder: Recorder) -> Sound:
        gain, plain = self.level.gain, self._before_levelling()
        with in_scratch():
            sound = recorder.record((block * gain for block in plain.blocks()), plain.sr)
        self._drop_unlevelled()
        return sound

    def _start_recorder(self) -> Recorder:
        """A player may have begun to follow it before the sound is asked for."""
        self._recorder = self._recorder or Recorder(self.scratch.new(".raw"))
        return self._recorder

    def _end_recorder(self) -> None:
        if self._recorder:
            self._recorder.end()
        self._recorder = None

    @property
    def sound(self) -> Sound:
        if not self._sound:
            recorder = self._start_recorder()
            try:
                sound = self._levelled(recorder) if self.is_levelled else self._performed(recorder)
            finally:
                self._end_recorder()
                note_digests(self.workshop.inputs.digests)
            self._report(sound)
            self._sound = sound
        return self._sound

    def _report(self, sound: Sound) -> None:
        self.workshop.cache.trim()
        for layer, notice in self.workshop.notices:
            warn(notice if layer == "main" else f"layer {quote(layer)}: {notice}")
        self.workshop.notices.clear()
        self._judge(sound.peak)

    def _why_silent(self) -> str:
        return ""

    def _judge(self, peak: float) -> None:
        if not math.isfinite(peak):
            raise RenderError("Csound's output holds samples that are not numbers")
        if peak < SILENT:
            warn(f"the take is silent{self._why_silent()}")
        if peak > 1:
            over = math.ceil(decibels(peak) * 10) / 10
            warn(
                f"the peak is {over} dB past full scale and would clip: a .wav keeps it as floats, "
                f"but 16 bits and other formats are scaled to fit. Lower the gain by {over} dB."
            )

    @contextmanager
    def playing(self, driver: str | None, device: str | int | None) -> Iterator[None]:
        """Inside, the sound plays from the moment that it begins to exist. Leaving waits for it."""
        from xencs.csound.devices import Output
        from xencs.csound.player import Player

        output, self.is_awaited = Output.of(driver, device), True
        sounds = iter([self._sound]) if self._sound else self._start_recorder().follow()
        player = Player(sounds, output, self.engine, self.scratch.new(".csd"))
        player.start()
        try:
            yield
            _ = self.sound
            player.wait()
        finally:
            self._end_recorder()
            player.stop()

    def close(self) -> None:
        """Its files go. Whatever is asked for afterwards is made again."""
        if self._workshop:
            self._workshop.scratch.remove()
        self._workshop = self._recorder = self._unlevelled = self._sound = self._csd = None

"""What a take is made of, whether xencs composed it or not. Each thing is made when needed."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from xencs.base.arrays import Floats
from xencs.base.errors import InputError, RenderError, quote, warn
from xencs.base.files import note_read
from xencs.composing.recipe import Recipe
from xencs.csound import engines
from xencs.effects.levelling import Level, find
from xencs.score.figure import Panel, Spectrogram
from xencs.score.hall import Hall
from xencs.score.sound import Sound, decibels
from xencs.take.recorder import Recorder
from xencs.take.scratch import Scratch, in_scratch
from xencs.take.stems.cache import Cache
from xencs.take.stems.stem import Workshop

Progress = Callable[[float], None]
"""Told the seconds of sound made so far."""


@dataclass(frozen=True, slots=True)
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


def passage_name(passage: tuple[float, float] | None) -> str:
    """For the end of a file's name, so that a passage does not replace the whole."""
    if not passage:
        return ""
    return f"-{passage[0]:g}s-" + ("end" if passage[1] == math.inf else f"{passage[1]:g}s")


class Music(ABC):
    name: str
    """The default name of its files."""
    formats: Sequence[str]
    passage: tuple[float, float] | None
    given: Recipe
    """What was asked for. Of a foreign file, only the keys that all recipes share."""

    def __init__(self, means: Means) -> None:
        self.reported: dict[str, Any] = {}
        """What writers found, for the summary."""
        self.means, self.is_awaited = means, False
        """Whether someone is listening, so that the beginning is wanted first."""

    @property
    def engine(self) -> str:
        return engines.choose(self.means.engine)

    @cached_property
    def scratch(self) -> Scratch:
        return Scratch()

    @cached_property
    def workshop(self) -> Workshop:
        own = Cache(self.scratch.folder / "stems")
        return Workshop(self.engine, self.scratch, Cache() if self.means.cache else own, own)

    @cached_property
    def recorder(self) -> Recorder:
        return Recorder(self.scratch.new(".raw"))

    @property
    @abstractmethod
    def title(self) -> str: ...

    @property
    @abstractmethod
    def csd(self) -> Path: ...

    @abstractmethod
    def perform(self, record: Callable[[Iterable[Floats], int], Sound]) -> Sound:
        """Give `record` the blocks of sound and their rate."""

    @abstractmethod
    def facts(self) -> dict[str, Any]:
        """What the summary and --json report."""

    @abstractmethod
    def whole(self) -> "Music | None":
        """What it is a passage or some layers of, if it is."""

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

    @property
    def has_sound(self) -> bool:
        return "sound" in self.__dict__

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

    @cached_property
    def _unlevelled(self) -> Sound:
        return self._performed(Recorder(self.scratch.new(".raw")))

    def _measured(self) -> Level:
        return find(self._unlevelled, self.hall, self.given.loudness, self.given.ceiling)

    @cached_property
    def level(self) -> Level:
        """It is found on the whole, so that a part is as loud as it is there."""
        if not self.is_levelled:
            return Level()
        if whole := self.whole():
            with closing(whole):
                level = whole._measured()
        else:
            level = self._measured()
        if level.shortfall:
            warn(level.shortfall)
        self.reported |= level.facts()
        return level

    def _levelled(self, recorder: Recorder) -> Sound:
        gain, plain = self.level.gain, self._unlevelled
        with in_scratch():
            sound = recorder.record((block * gain for block in plain.blocks()), plain.sr)
        del self._unlevelled
        plain.reels[0].path.unlink()
        return sound

    @cached_property
    def sound(self) -> Sound:
        recorder = self.recorder
        try:
            sound = self._levelled(recorder) if self.is_levelled else self._performed(recorder)
        finally:
            recorder.end()
            del self.recorder
        self.workshop.cache.trim()
        for path in self.workshop.files:
            note_read(path)
        for layer, notice in self.workshop.notices:
            warn(notice if layer == "main" else f"layer {quote(layer)}: {notice}")
        self.workshop.notices.clear()
        self._judge(sound.peak)
        return sound

    def _judge(self, peak: float) -> None:
        if not math.isfinite(peak):
            raise RenderError("Csound's output holds samples that are not numbers")
        if not peak:
            warn("the take is silent")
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
        sounds = iter([self.sound]) if self.has_sound else self.recorder.follow()
        player = Player(sounds, output, self.engine, self.scratch.new(".csd"))
        player.start()
        try:
            yield
            _ = self.sound
            player.wait()
        finally:
            if "recorder" in self.__dict__:
                self.__dict__.pop("recorder").end()
            player.stop()

    def close(self) -> None:
        if "scratch" in self.__dict__:
            self.scratch.remove()
        sounds = ("sound", "_unlevelled")
        for made in ("scratch", "workshop", "recorder", "writer", "script", "csd", *sounds):
            self.__dict__.pop(made, None)

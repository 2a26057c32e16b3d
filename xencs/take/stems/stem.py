"""A stem, that of our own instruments, and the threads that render stems."""

import os
import threading
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from xencs.base.arrays import Floats
from xencs.base.cores import cores
from xencs.base.errors import RenderError
from xencs.base.inputs import Inputs
from xencs.base.scratch import in_scratch
from xencs.csound import run
from xencs.csound.stretches import Stretch
from xencs.csound.writer import Script
from xencs.score import Synthesis
from xencs.take.stems.cache import Cache
from xencs.take.stems.workshop import Workshop

_GLANCE = 0.02
"""Seconds between looks at a file that is growing."""
WORTH_FINISHING = 45
"""Seconds past the end of a passage that are rendered all the same, so that a stem can be kept."""


class Stem(ABC):
    """Frames of floats. They can be read while they are still being made."""

    start: int
    """Its first frame's place in its layer."""
    frames: int
    channels: int
    is_source = True
    """Whether its layer counts as rendered when it is made."""

    def __init__(self, workshop: Workshop, layer: str) -> None:
        self.workshop, self.layer = workshop, layer
        self.is_stopped, self._key = False, ""
        self.facts: Mapping[str, Any] = {}
        self._path = workshop.scratch.new(".raw")
        self._file: BinaryIO | None = None
        self._is_begun, self._done = False, threading.Event()
        self._error: Exception | None = None

    @abstractmethod
    def _makings(self) -> tuple[str, ...]:
        """All that its sound depends on, besides the engine and the release."""

    @property
    def key(self) -> str:
        self._key = self._key or self.workshop.key(*self._makings())
        return self._key

    @abstractmethod
    def _render(self, path: Path) -> Mapping[str, Any]:
        """Write the samples, and give facts about them.

        They are kept only if `is_whole`, and beyond this take only if `is_lasting` too.
        """

    def _accepts(self, facts: Mapping[str, Any]) -> bool:
        """Whether an entry of the cache still stands for it."""
        return True

    def _caches(self) -> tuple[Cache, Cache]:
        return self.workshop.own_cache, self.workshop.cache

    def prepare(self) -> None:
        """On a thread of the crew: render it, unless the cache has it."""
        self._make(trusts_cache=True)

    def _make(self, trusts_cache: bool = False) -> None:
        try:
            with in_scratch(), self.workshop.turn_at(self.key):
                if not (trusts_cache and any(cache.facts(self.key) for cache in self._caches())):
                    self._render_and_keep()
        except Exception as error:
            self._error = error
        finally:
            self._done.set()

    def _render_and_keep(self) -> None:
        self._is_begun = True
        if self.is_source:
            self.workshop.rendered[self.layer] = None
        self.facts = self._render(self._path)
        if self.facts["is_whole"]:
            own, lasting = self._caches()
            (lasting if self.facts["is_lasting"] else own).keep(self.key, self._path, self.facts)

    def _perform(self, script: Script, path: Path, *options: str) -> None:
        """Has Csound write its frames."""
        csd = path.with_suffix(".csd")
        csd.write_text("".join(script.text(".csd")), encoding="utf-8")
        given = [*run.TO_FILE, *options, *script.file_options(), f"-o{path}"]
        with run.Run(self.workshop.engine, given, csd) as csound:
            while csound.frames < self.frames and not self.is_stopped and csound.advance():
                pass
        csd.unlink()

    def _found(self) -> bool:
        for entry in filter(None, (cache.open(self.key) for cache in self._caches())):
            if self._accepts(entry.facts):
                self._file, self.facts = entry.file, entry.facts
                return True
            entry.file.close()
        return False

    def _is_over(self) -> bool:
        """Waits a moment for it. A call into Csound cannot be interrupted, but this wait can."""
        is_over = self._done.wait(_GLANCE)
        if self._error:
            raise self._error
        if is_over and self.facts:
            return True
        if self.is_stopped:
            raise RenderError("the render was stopped")
        if is_over and not self._found():
            self._done.clear()
            threading.Thread(target=self._make, daemon=True).start()
            return False
        return is_over

    def wait_until(self, condition: Callable[[], bool]) -> None:
        """Or until it has been made."""
        while not condition() and not self._is_over():
            pass

    def finish(self) -> None:
        """Waits until it has been made."""
        while not self._is_over():
            pass

    def _size(self) -> int:
        if not self._file and self._is_begun:
            with suppress(FileNotFoundError):
                # Csound 7 makes an empty file, and then replaces it.
                self._file = (
                    self._path.open("rb", buffering=0) if self._path.stat().st_size else None
                )
        return os.fstat(self._file.fileno()).st_size if self._file else 0

    def ready(self, frames: int) -> int:
        """Waits for so many frames, and gives how many there are."""
        self.wait_until(lambda: self._size() >= 4 * self.channels * frames)
        return self._size() // (4 * self.channels)

    def read(self, first: int, count: int) -> Floats:
        frames, width = np.empty((count, self.channels), np.float32), 4 * self.channels
        if self.ready(first + count) and self._file:
            self._file.seek(first * width)
            if self._file.readinto(frames.data) == frames.nbytes:  # type: ignore[attr-defined]
                return frames
        raise RenderError("Csound's output came out short; is the temporary folder full?")

    def close(self) -> None:
        self.is_stopped = True
        if self._file:
            self._file.close()
        with suppress(OSError):
            self._path.unlink()


class SynthesisStem(Stem):
    """A stretch of a score for the instruments of xencs, of which `needed` frames are heard."""

    def __init__(self, workshop: Workshop, layer: str, stretch: Stretch, needed: int) -> None:
        super().__init__(workshop, layer)
        self._stretch, score = stretch, stretch.whole.score
        self.start, self.frames, self.channels = stretch.start, stretch.frames, score.channels
        if self.frames - needed > WORTH_FINISHING * score.sr:
            self.frames = needed

    def _makings(self) -> tuple[str, ...]:
        return (self._stretch.script().digest(),)

    def _render(self, path: Path) -> Mapping[str, Any]:
        self._perform(self._stretch.script(), path)
        is_whole = path.stat().st_size >= 4 * self.channels * self._stretch.frames
        source = self._stretch.whole.score.source
        inputs = source.orchestra.inputs if isinstance(source, Synthesis) else {}
        return {"is_whole": is_whole, "is_lasting": Inputs(inputs).hold()}


class Crew:
    """Threads that prepare stems in the order given. Leaving it stops them."""

    def __init__(self, stems: Iterable[Stem]) -> None:
        self._stems = list(stems)
        self._waiting = deque(self._stems)
        self._threads = [threading.Thread(target=self._work, daemon=True) for _ in range(cores())]

    def _work(self) -> None:
        with suppress(IndexError):
            while True:
                self._waiting.popleft().prepare()

    def __enter__(self) -> "Crew":
        for thread in self._threads:
            thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._waiting.clear()
        for stem in self._stems:
            stem.close()
        for thread in self._threads:
            thread.join(0.3)

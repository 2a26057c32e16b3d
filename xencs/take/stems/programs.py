"""A composer's own code as a stem."""

import os
from collections.abc import Mapping
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import numpy as np

from xencs.base import limits
from xencs.base.arrays import Floats
from xencs.base.errors import RenderError, quote
from xencs.base.inputs import Inputs
from xencs.csound import program
from xencs.csound.process import CsoundProcess, Order
from xencs.formats.csound import strings
from xencs.score import Program, Score
from xencs.score.code import Code
from xencs.score.sources import whole_blocks
from xencs.take.stems.stem import WORTH_FINISHING, Stem
from xencs.take.stems.workshop import Workshop

_PATIENCE = 10
"""Seconds of silence after which an orchestra that schedules nothing has no more to say."""


class ProcessStem(Stem):
    """Sound from a process of its own. How long it is, is known only when it has been made."""

    start = 0
    _process: CsoundProcess | None = None

    def __init__(self, workshop: Workshop, layer: str) -> None:
        super().__init__(workshop, layer)
        self._inputs = Inputs()

    def _run(self, order: Order, source: Code) -> dict[str, Any]:
        """Some opcodes open a file without saying so, so every name in the code counts too."""
        self._inputs.add_sought(strings(source.text), order.folder)
        self._process = CsoundProcess(order)
        if self.is_stopped:
            self._process.stop()
        return self._process.outcome(source, partial(self._heard, order.folder))

    def _heard(self, folder: str, news: Mapping[str, Any]) -> None:
        if "opened" not in news:
            self._started(news)
        elif news["digest"] is None:  # It writes that file.
            self._inputs.digests.pop(news["opened"], None)
        else:
            self._inputs.add_found(news["opened"], news["digest"], folder)

    def _started(self, shape: Mapping[str, int]) -> None:
        self.channels = shape["channels"]

    def close(self) -> None:
        if self._process:
            self._process.stop()
        self.workshop.inputs.update(self._inputs.digests)
        super().close()


class ProgramStem(ProcessStem):
    """A score for a composer's orchestra, of which at most `needed` frames are heard."""

    def __init__(self, workshop: Workshop, layer: str, score: Score, needed: float) -> None:
        super().__init__(workshop, layer)
        assert isinstance(score.source, Program)
        self._score, self._program, self.channels = score, score.source, score.channels
        self.frames = score.frames + limits.RING * score.sr
        self._is_cut = score.frames - needed > WORTH_FINISHING * score.sr
        self._most = needed / score.sr + 0.1 if self._is_cut else self.frames / score.sr

    @cached_property
    def _text(self) -> str:
        return program.text(self._score, self._score.duration + limits.RING)

    def _makings(self) -> tuple[str, ...]:
        heard = [self._program.input.name] if self._program.input else []
        return self._text, str(self._score.sr), str(self._program.folder), *heard

    def _accepts(self, facts: Mapping[str, Any]) -> bool:
        if is_current := "inputs" in facts and Inputs(facts["inputs"]).hold():
            self._inputs.update(facts["inputs"])
        return is_current

    def _started(self, shape: Mapping[str, int]) -> None:
        if shape["channels"] != self.channels:
            cure = "set nchnls to a plain number"
            raise RenderError(f"it has {shape['channels']} channels, not {self.channels}; {cure}")

    def _end(self, outcome: Mapping[str, Any]) -> tuple[int, bool]:
        """In its own frames: with its tail or when it falls silent. And whether it never does."""
        rate, block, sounded = outcome["own_sr"], outcome["block"], outcome["sounded"]
        least = int(self._score.duration * rate / block + 0.5) * block
        is_endless = sounded > (self._score.duration + limits.RING - 1) * rate
        return least if is_endless else max(least, whole_blocks(sounded, block)), is_endless

    def _render(self, path: Path) -> Mapping[str, Any]:
        score, own, csd = self._score, self._program, path.with_suffix(".csd")
        csd.write_text(self._text, encoding="utf-8")
        order = Order(
            self.workshop.engine,
            str(csd),
            str(own.folder if own.folder and own.folder.is_dir() else Path.cwd()),
            str(path),
            self._most,
            score.duration,
            limits.RING if own.schedules else _PATIENCE,
            score.sr,
            tuple(program.search_options(Path.cwd())),
            str(own.input or ""),
        )
        try:
            outcome = self._run(order, own.code.within(self._text))
        except RenderError as error:
            where = "" if self.layer == "main" else f"layer {quote(self.layer)}: "
            raise RenderError(f"{where}{error}") from None
        end, is_endless = self._end(outcome)
        frames = round(end * score.sr / outcome["own_sr"])
        frames = frames if outcome["own_sr"] == score.sr else max(frames, score.frames)
        if not self._is_cut:
            os.truncate(path, 4 * self.channels * frames)
        is_sure = outcome["is_repeatable"] and self._inputs.hold()
        notices = [f"Csound says: {notice}" for notice in outcome["notices"]]
        if is_endless and not any(part.lingers for part in score.parts):
            notices.append(
                f"it still sounds {limits.RING} s after its tail, so it is cut at the tail"
            )
        return {
            "frames": frames,
            "seconds": end / outcome["own_sr"],
            "own_sr": outcome["own_sr"],
            "peak": outcome["peak"],
            "notices": notices,
            "inputs": self._inputs.digests,
            "is_whole": not self._is_cut,
            "is_lasting": own.is_closed and is_sure and not outcome["notices"],
        }

    def finish(self) -> None:
        super().finish()
        for notice in self.facts["notices"]:
            self.workshop.notices[self.layer, notice] = None

    def length(self) -> int:
        """Its frames. This waits for it."""
        self.finish()
        return int(self.facts["frames"])

    def read(self, first: int, count: int) -> Floats:
        """Silence follows its end."""
        is_near_end = first + count > self._score.frames - self._score.sr
        there = min(count, self.length() - first) if is_near_end else count
        frames = np.zeros((count, self.channels), np.float32)
        if there > 0:
            frames[:there] = super().read(first, there)
        return frames

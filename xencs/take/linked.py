"""Sources that are made of other sound: by our effects, by a composer's, or on a tape machine."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from xencs.base.arrays import Floats
from xencs.csound.clock import Clock
from xencs.csound.writer import Filer, Script
from xencs.formats.audio.writer import write_wav
from xencs.score import Orchestra, Part, Score, Synthesis, Tape
from xencs.score.chain import Link, OwnLink, Shape, tail_of
from xencs.score.sources import whole_blocks
from xencs.take.recorder import Recorder
from xencs.take.sources import Request, Source, Stems
from xencs.take.stems.bounce import Bounce, MadeStem, named_wav
from xencs.take.stems.stem import Stem


def playing(channels: int, why: str = "", path: Path | None = None) -> Synthesis:
    """An instrument that plays a .wav. With no `path`, Csound is told of it when it starts."""
    data = {"file": path and path.name, "channels": channels, "why": why}
    orchestra = Orchestra(("recording.orc.j2",), data=data, beside=(path,) if path else ())
    return Synthesis((Part("recording", "Recording", standing=True),), orchestra)


class _EffectStem(MadeStem):
    script: Script

    def _makings(self) -> tuple[str, ...]:
        return self.script.digest(), self._bounce.key()

    def _render(self, path: Path) -> Mapping[str, Any]:
        write_wav(self._bounce.sound(), wav := path.with_suffix(".wav"), floats=True)
        self._bounce.close()
        self._perform(self.script, path, f"--strset1={wav}")
        wav.unlink()
        return self._facts(path)


class ThroughCsound(Stems):
    """After the Csound code that an export has for the links. They begin at the frame `first`."""

    def __init__(
        self,
        request: Request,
        links: Sequence[Link],
        before: Bounce,
        first: int,
        shape: Shape,
        filer: Filer,
    ) -> None:
        super().__init__(request)
        _, _, edges, workshop, layer = request
        span, sr = range(first, edges[-1]), shape.sr
        self._before, self._tail, self._block = before, tail_of(links) * sr, shape.block
        chain = tuple(link.entered_at(first / sr) for link in links)
        source = playing(shape.channels)
        score = Score("", sr, len(span) / sr, shape.channels, source, chain=chain, hall=shape.hall)
        clock = Clock(sr, shape.block, whole_blocks(len(span), shape.block))
        self._stems = [stem := _EffectStem(workshop, layer or "main", before, span)]
        stem.script = workshop.writer.script(score, clock, filer=filer)

    def frames(self) -> int:
        if not self._before.score.has_program:
            return self.request.clock.frames
        self._stems[0].finish()
        return whole_blocks(self._before.signal.frames() + self._tail, self._block)


class ThroughProgram(Source):
    """After a composer's effect. It runs once for each group of as many channels as it has."""

    def __init__(self, request: Request, link: OwnLink, before: Bounce) -> None:
        from xencs.take.stems.programs import ProgramStem

        super().__init__(request)
        score, _, edges, workshop, layer = request
        self._link, self._dry = link, before.sound()
        self._groups = np.resize(
            np.arange(score.channels), whole_blocks(score.channels, link.channels)
        ).reshape(-1, link.channels)
        self._stems = []
        for group in self._groups:
            chosen = (np.ascontiguousarray(block[:, group]) for block in self._dry.blocks())
            sound = Recorder(raw := workshop.scratch.new(".raw")).record(chosen, score.sr)
            program = replace(link.program, input=named_wav(sound, workshop.scratch, "input"))
            raw.unlink()
            own = Score(
                link.name, score.sr, sound.duration, link.channels, program, seed=score.seed
            )
            self._stems.append(ProgramStem(workshop, layer or "main", own, needed=edges[-1]))
            self._stems[-1].is_source = False

    def stems(self) -> Iterator[tuple[int, Stem]]:
        return ((0, stem) for stem in self._stems)

    def content(self) -> Iterator[object]:
        return (stem.key for stem in self._stems)

    def frames(self) -> int:
        return max(stem.length() for stem in self._stems)

    def blocks(self) -> Iterator[Floats]:
        """A channel that was heard twice, to fill a group, is the mean of what came of it."""
        back = np.eye(self._dry.channels, dtype=np.float32)[self._groups.ravel()]
        back /= back.sum(axis=0)
        for first, last in pairwise(self.request.edges):
            wet = np.hstack([stem.read(first, last - first) for stem in self._stems]) @ back
            mix = self._link.mix.at(np.arange(first, last) / self._dry.sr)[:, None]
            dry, wet = self._dry.read(first, last - first), wet * mix.astype(np.float32)
            wet[: len(dry)] += dry * (1 - mix[: len(dry)])
            yield wet


class _TapeStem(MadeStem):
    tape: Tape

    def _makings(self) -> tuple[str, ...]:
        tape = self.tape
        curves = (array.tobytes().hex() for curve in (tape.speed, tape.stretch) for array in curve)
        return self._bounce.key(), repr([tape.is_reversed, tape.crossfade, self.frames]), *curves

    def _render(self, path: Path) -> Mapping[str, Any]:
        from xencs.take.transport import played

        with path.open("wb", buffering=0) as file:
            for block in played(self._bounce.sound(), self.tape, self.frames):
                if self.is_stopped:
                    break
                file.write(np.ascontiguousarray(block, np.float32).data)
        return self._facts(path)


class Taped(Stems):
    def __init__(self, request: Request, tape: Tape, before: Bounce) -> None:
        super().__init__(request)
        score, _, _, workshop, layer = request
        span = range(score.bare().frames)
        self._stems = [stem := _TapeStem(workshop, layer or "main", before, span)]
        stem.tape = tape

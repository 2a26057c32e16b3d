"""Playing a sound through Csound while it is still being made."""

import threading
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

import numpy as np

from xencs.base.arrays import Floats
from xencs.base.errors import RenderError
from xencs.csound.devices import Output, jack_rate, without_stderr
from xencs.csound.run import Run
from xencs.csound.templating import template
from xencs.score.sound import Sound, resampled_blocks

_BLOCK, _BUFFER = 2048, 16384
"""Frames sent at once, and held by the device: enough to ride out a busy moment of the renderer."""


def _within_full_scale(sounds: Iterable[Sound]) -> Iterator[Floats]:
    """Each sound is the one before it and more. What comes next is scaled by the peak so far."""
    now = 0
    for sound in sounds:
        if not np.isfinite(sound.peak):
            return
        while now < sound.frames:
            block = sound.read(now, 8 * _BLOCK) / max(1, sound.peak)
            now += len(block)
            yield block.repeat(2, axis=1) if sound.channels == 1 else block


def _evenly(blocks: Iterable[Floats], channels: int) -> Iterator[Floats]:
    """In control blocks, and then silence until the device has played all."""
    held, silence = (np.zeros((size, channels), np.float32) for size in (0, _BUFFER + _BLOCK))
    for block in chain(blocks, [silence]):
        held = np.concatenate([held, block])
        while len(held) >= _BLOCK:
            yield held[:_BLOCK]
            held = held[_BLOCK:]


class Player(threading.Thread):
    def __init__(self, sounds: Iterator[Sound], output: Output, engine: str, csd: Path) -> None:
        super().__init__(daemon=True)
        self._sounds, self._output, self._engine, self._csd = sounds, output, engine, csd
        self._is_stopping = False
        self._error: Exception | None = None

    def _open(self, sr: int, channels: int) -> Run:
        text = template("play.csd.j2").render(sr=sr, block=_BLOCK, channels=channels)
        self._csd.write_text(text, encoding="utf-8")
        options = ["-d", "-m0", "-s", f"-b{_BLOCK}", f"-B{_BUFFER}", "-+jack_client=xencs"]
        with without_stderr():
            return Run(self._engine, options + self._output.options(), self._csd)

    def _device(self, sr: int, channels: int) -> Run:
        """At the sound's rate, or else at the one that JACK insists on."""
        try:
            return self._open(sr, channels)
        except RenderError as error:
            if rate := jack_rate(error):
                return self._open(rate, channels)
            detail = "".join(str(error).splitlines()[1:2]).split("Failed to")[0].strip(" *")
            cause = f"no sound device could be opened ({self._output}): {detail}"
            raise RenderError(f"{cause}. `xencs devices` lists them") from None

    def _play(self, first: Sound) -> None:
        self._output.check(self._engine)
        channels = max(2, first.channels)
        blocks = _within_full_scale(chain([first], self._sounds))
        with self._device(first.sr, channels) as device:
            if device.sr != first.sr:
                blocks = resampled_blocks(blocks, first.sr, device.sr, channels)
            for block in _evenly(blocks, channels):
                for number, samples in enumerate(np.clip(block, -1, 0.99997).T, 1):
                    device.csound.send(f"out {number}", np.ascontiguousarray(samples, float))
                if self._is_stopping or not device.advance():
                    return

    def run(self) -> None:
        try:
            if first := next(self._sounds, None):
                self._play(first)
        except Exception as error:
            self._error = error

    def stop(self) -> None:
        self._is_stopping = True
        self.join(0.5)

    def wait(self) -> None:
        while self.is_alive():
            self.join(0.1)
        if self._error:
            raise RenderError(f"cannot play: {self._error}")

"""Playing a patch in this process, and keeping what was played."""

import math
import re
import socket
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, field, replace
from pathlib import Path

from xencs.base.errors import RenderError
from xencs.base.files import Staging
from xencs.composing.patch import Patch
from xencs.csound.devices import Output, jack_rate, without_stderr
from xencs.csound.run import Run
from xencs.formats.audio import writer as audio
from xencs.live import script
from xencs.live.desk import Desk
from xencs.score.sound import Reel, Sound

_BLOCK, _LARGEST_BUFFER = 128, 16384


class _Run(Run):
    def heard(self, news: str) -> None:
        """Without the line for each MIDI channel, which would crowd out the cause of a failure."""
        super().heard(re.sub(r"(?m)^.*(MIDI channel \d+ muted|chnl \d+ using instr).*\n", "", news))


@dataclass
class Performer:
    """With no `output` it plays on no device, as fast as it can. `folder` takes its own files."""

    patch: Patch
    engine: str
    folder: Path
    output: Output | None = None
    knobs: script.Knobs | None = None
    midi: list[str] = field(default_factory=list)
    """Csound's options for MIDI input."""
    records: bool = False
    buffer: int = 768
    frames: int = 0
    """How many it has played."""

    @property
    def tape(self) -> Path:
        return self.folder / "tape.raw"

    def _start(self) -> Run:
        csd = self.folder / "live.csd"
        code = script.text(self.patch, self.knobs, self.tape if self.records else None)
        csd.write_text(code, encoding="utf-8")
        where = self.output.options() if self.output else ["-n", "-+rtaudio=null"]
        sizes = [f"-b{_BLOCK}", f"-B{self.buffer}", "-+jack_client=xencs"]
        with without_stderr():
            return _Run(self.engine, [*sizes, *where, *(self.midi or ["-+rtmidi=null"])], csd)

    def open(self) -> Run:
        """JACK insists on its own rate, and on a buffer larger than its period."""
        if self.output:
            self.output.check(self.engine)
        while True:
            try:
                return self._start()
            except RenderError as error:
                if (rate := jack_rate(error)) and rate != self.patch.sr:
                    self.patch = replace(self.patch, sr=rate)
                elif "too small" in str(error) and self.buffer < _LARGEST_BUFFER:
                    self.buffer *= 2
                elif self.output:
                    cure = "`xencs devices` lists devices; --offline records without one"
                    cause = f"cannot play on {self.output} ({cure})"
                    raise RenderError(f"{cause}. {error}") from None
                else:
                    raise

    def play(
        self,
        seconds: float = math.inf,
        door: socket.socket | None = None,
        reply_port: int | None = None,
        started: Callable[[], object] = tuple,
    ) -> None:
        """Until the time is up, or Ctrl-C."""
        stopping = threading.Event()

        def perform() -> None:
            with self.open() as run:
                desk = Desk(self.patch, run)
                started()
                while self.frames < seconds * run.sr and not stopping.is_set() and run.advance():
                    self.frames = run.frames
                    if door:
                        desk.attend(door, reply_port)

        if door:
            door.setblocking(False)
        # Csound makes its thread round tiny floats to zero, so it is not run on the caller's.
        with ThreadPoolExecutor(1) as pool:
            work = pool.submit(perform)
            try:
                while not work.done():
                    wait([work], 0.1)
            except KeyboardInterrupt:
                stopping.set()
            work.result()

    def save(self, path: Path, seconds: float = math.inf) -> None:
        """The recording, written as a take's sound is."""
        sr, channels = self.patch.sr, self.patch.channels
        frames = round(min(self.tape.stat().st_size // (4 * channels), seconds * sr))
        sound = Sound((Reel(self.tape, 0, frames),), sr, channels)
        with Staging() as staging, staging.file(path) as spare:
            audio.write(sound, spare, path.suffix.lower())

"""The process in which a composer's code runs, so that a crash there is only an error here.

It reads an Order from standard input, and answers in lines of JSON: the shape of the sound as soon
as that is known, each file that it opens, how far it has come, and then its outcome. It ends when
its standard input does.
"""

import json
import os
import re
import signal
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from xencs.base.arrays import Floats
from xencs.base.cores import every
from xencs.base.errors import RenderError
from xencs.base.inputs import file_digest
from xencs.csound import engines
from xencs.csound.pipes import private_pipes
from xencs.csound.process import Order
from xencs.csound.run import TO_FILE, Run

_SILENT = 1e-6
_NOTICE = re.compile(r"note deleted\..* undefined|ftable \d+: \w.*")
_WARNINGS = "-m4"
Tell = Callable[[dict[str, Any]], None]


class _ForeignRun(Run):
    """Stock Csound plays on past a table that it cannot make, or a note for no instrument."""

    faults = re.compile(r"INIT ERROR|PERF ERROR|note aborted|returned \d+ b")

    def __init__(self, order: Order, raw: Path, tell: Tell) -> None:
        self.notices: dict[str, None] = {}
        self.is_repeatable, self._began, self._tell = True, time.time_ns(), tell
        self._frames_told = 0
        self._told: set[tuple[str, bool]] = set()
        self._ours = {os.path.abspath(path) for path in (order.csd, order.input, raw) if path}
        options = [*TO_FILE, _WARNINGS, *order.options, f"-o{raw}"]
        options += [f"-i{order.input}"] if order.input else []
        super().__init__(order.engine, options, Path(order.csd))

    def opened(self) -> None:
        self.csound.watch_files(self._opens)

    def _opens(self, name: str, writes: bool) -> None:
        """It is told at once, since a process may be stopped when enough has been heard."""
        if (path := os.path.abspath(name)) in self._ours or (path, writes) in self._told:
            return
        self._told.add((path, writes))
        self._tell({"opened": path, "digest": None if writes else file_digest(path)})
        # If it has only just changed, Csound may hold the file that was there before.
        with suppress(OSError):
            self.is_repeatable &= not writes and os.stat(path).st_ctime_ns < self._began

    def tell_progress(self) -> None:
        """A buffer may take long, so the control blocks within it are watched."""
        if (frames := self.frames) != self._frames_told:
            self._frames_told = frames
            self._tell({"progress": frames / self.sr})

    def heard(self, news: str) -> None:
        super().heard(news)
        self.notices |= dict.fromkeys(_NOTICE.findall(news)[: 20 - len(self.notices)])
        self.is_repeatable &= "Seeding from current time" not in news


class _Copier:
    """From Csound's raw output, which 0dbfs does not scale, to full scale 1 at the wanted rate."""

    def __init__(self, run: Run, order: Order, raw: BinaryIO, out: BinaryIO) -> None:
        self._raw, self._out, self._channels = raw, out, run.channels
        self._scale, self.sr = 1 / run.csound.full_scale(), order.sr or run.sr
        self.frames = self.sounded = 0
        """Those read so far, and those up to the last that was not silent; at Csound's rate."""
        self.peak, self._resampler = np.float32(0), None
        if self.sr != run.sr:
            import soxr

            self._resampler = soxr.ResampleStream(run.sr, self.sr, run.channels, quality="VHQ")

    def copy(self, *, last: bool = False) -> None:
        width = 4 * self._channels
        ready = os.fstat(self._raw.fileno()).st_size // width - self.frames
        block: Floats = np.frombuffer(self._raw.read(ready * width), np.float32)
        block = block.reshape(-1, self._channels) * np.float32(self._scale)
        levels = np.abs(block).max(axis=1, initial=0)
        if len(loud := np.flatnonzero(~(levels < _SILENT))):
            self.sounded = self.frames + int(loud[-1]) + 1
        self.frames, self.peak = self.frames + ready, np.maximum(self.peak, levels.max(initial=0))
        if self._resampler:
            block = self._resampler.resample_chunk(block, last=last)
        if block.any():
            self._out.write(block.tobytes())
        else:  # A hole in the file reads as silence, and takes no room.
            self._out.seek(self._out.truncate(self._out.tell() + block.nbytes))


def _play(order: Order, tell: Tell) -> dict[str, Any]:
    raw = Path(order.out).with_suffix(".csound")
    run = _ForeignRun(order, raw, tell)
    if not raw.exists():
        raise RenderError("Csound stopped:\n  its options ask for no sound")
    with raw.open("rb", buffering=0) as source, open(order.out, "wb", buffering=0) as out:
        with run, every(0.2, run.tell_progress):
            copier, goes_on = _Copier(run, order, source, out), True
            tell({"sr": copier.sr, "channels": run.channels})
            least, patience = order.least * run.sr, order.patience * run.sr
            while goes_on and copier.frames < order.most * run.sr:
                goes_on = run.advance()
                copier.copy()
                if copier.frames > max(least, copier.sounded) + patience:
                    break
        copier.copy(last=True)
    raw.unlink()
    return {
        "own_sr": run.sr,
        "block": run.block,
        "frames": copier.frames,
        "sounded": copier.sounded,
        "peak": float(copier.peak),
        "has_ended": not goes_on,
        "is_repeatable": run.is_repeatable,
        "notices": list(run.notices),
    }


def _end_with_input(pipe: BinaryIO) -> None:
    with suppress(OSError):
        while pipe.read(1):
            pass
    os._exit(0)


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    orders, answers = private_pipes()
    order = Order(**json.loads(orders.readline()))
    threading.Thread(target=_end_with_input, args=(orders,), daemon=True).start()

    def tell(news: dict[str, Any]) -> None:
        answers.write(json.dumps(news).encode() + b"\n")
        answers.flush()

    try:
        # An engine may be looked for by a relative path, so it is loaded before moving.
        engines.version(order.engine)
        os.chdir(order.folder)
        tell({"outcome": _play(order, tell)})
    except (RenderError, OSError) as error:
        tell({"error": str(error)})
    os._exit(0)


if __name__ == "__main__":
    main()

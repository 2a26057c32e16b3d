"""Running a .csd: quietly, with progress, and so that Ctrl-C is heard at once."""

import os
import re
import sys
import threading
from collections.abc import Callable, Sequence
from pathlib import Path

from xencs import limits
from xencs.csound import engines
from xencs.errors import RenderError
from xencs.sound import Sound

Progress = Callable[[float], None]
"""Told the seconds of sound made so far."""

# Csound skips a note that fails and carries on, and version 7 does not count it: only the
# messages tell.
_FAULT = re.compile(
    r"INIT ERROR|PERF ERROR|note deleted|note aborted|ftable \d+: .+|returned \d+ b"
)
_CHATTER = re.compile(
    r"--Csound version|\[commit|libsndfile|UnifiedCSD|STARTING FILE|Creating (options|orch|score)"
    r"|closing tag|0dBFS|sr = |audio buffered|writing \d|SECTION|overall|Elapsed|end of"
    r"|non-deferred|rtaudio:|rtmidi:|sample rate|resetting|sorting score|\.\.\. done|ftable \d+:$"
    r"|inactive allocs|\d+ errors in perf|Stopping on parser|displays suppressed|new alloc|^\W*$"
)


class _Run(threading.Thread):
    """Csound's side. A call into it cannot be interrupted, so the main thread only waits."""

    def __init__(self, engine: str, arguments: Sequence[str], longest: float) -> None:
        super().__init__(daemon=True)
        self.performance = engines.open_performance(engine)
        self.arguments, self.longest = arguments, longest
        self.sr, self.channels, self.frames = 1, 1, 0
        self.said = ""
        self.failed = self.stopping = False
        self.done = threading.Event()

    def run(self) -> None:
        try:
            self.failed = True
            self.failed = not self.perform()
        finally:
            self.performance.close()
            self.done.set()

    def listen(self) -> bool:
        news = self.performance.messages()
        self.said = (self.said + news)[-20_000:]
        return not _FAULT.search(news)

    def perform(self) -> bool:
        started = self.performance.start(self.arguments)
        if not self.listen() or not started:
            return False
        self.sr, self.channels, block = self.performance.shape()
        step, burst = self.performance.step, range(max(1, min(256, 4096 // block)))
        while not self.stopping and self.frames < self.longest * self.sr:
            for _ in burst:
                if status := step():
                    return self.listen() and status > 0
                self.frames += block
            if not self.listen():
                return False
        return True


def _complaint(said: str) -> str:
    lines = [line.rstrip() for line in said.splitlines() if not _CHATTER.search(line.strip())]
    first = next((i for i, line in enumerate(lines) if re.search("(?i)error|fail", line)), 0)
    return "\n".join("  " + line[:200] for line in lines[max(0, first - 1) :][:14])


def perform(
    engine: str, arguments: Sequence[str], longest: float, progress: Progress | None = None
) -> tuple[int, int]:
    """Run Csound for at most `longest` seconds of sound; give its sample rate and channels."""
    run = _Run(engine, arguments, longest)
    run.start()
    try:
        while not run.done.wait(0.1):
            if progress:
                progress(run.frames / run.sr)
    except BaseException:
        run.stopping = True
        run.done.wait(0.3)
        raise
    if run.failed:
        raise RenderError(f"Csound stopped:\n{_complaint(run.said)}")
    return run.sr, run.channels


def render(
    csd: Path,
    raw: Path,
    engine: str,
    progress: Progress | None = None,
    *,
    options: Sequence[str] = (),
    longest: float = limits.SECONDS + 60,
) -> Sound:
    """Render `csd` to raw floats, whatever its own options say of output and devices."""
    arguments = ["-d", "-m0", "-+rtaudio=null", "-+rtmidi=null", *options]
    arguments += ["-h", "-f", "-o", str(raw), os.path.abspath(csd)]
    sr, channels = perform(engine, arguments, longest, progress)
    if not raw.exists() or not raw.stat().st_size:
        raise RenderError("Csound made no sound: the score is empty")
    frames = min(raw.stat().st_size // (4 * channels), round(longest * sr))
    return Sound(raw, sr, channels, frames)


def play(sound: Sound, engine: str) -> None:
    """Play through the sound card, by a small .csd written beside the sound."""
    from xencs.csound.frames import template

    player = sound.path.with_name("play.csd")
    player.write_text(template("play.csd.j2").render(sound=sound), encoding="utf-8")
    # ALSA and JACK complain straight to the standard error file, past Csound's messages.
    sys.stderr.flush()
    kept = os.dup(2)
    try:
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), 2)
        driver = ["-+rtaudio=alsa"] if sys.platform == "linux" else []
        perform(engine, ["-d", "-m0", *driver, "-odac", str(player)], sound.duration + 1)
    except RenderError as error:
        detail = "".join(str(error).splitlines()[1:2]).split("Failed to")[0].strip(" *")
        raise RenderError(f"cannot play: no sound device could be opened. {detail}") from None
    finally:
        os.dup2(kept, 2)
        os.close(kept)
